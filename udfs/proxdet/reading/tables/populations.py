"""The populations that a table's figures are of, and the rules that hold for them in any table."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from proxdet.reading.draft import Draft
from proxdet.reading.findings import Finding

# Dimensions that choose women by union, births, pregnancy or contraception.
_OUTCOME = r"marital|^(in_?)?union|parity|(living|number_?of)_?children|children_?ever|pregnan|contracep"
# Rounding in a printed method mix can add up to this.
MIX_ROUNDING = 0.02


class Population(NamedTuple):
    area_level: str
    area: str
    parent_area: str | None
    dimension: str
    category: str


def unlisted_users(prevalence: float, uses: list[float], place: str, severity: str, draft: Draft) -> float:
    """Users whom a method mix leaves out count as using other methods, however few. All are proportions."""
    if not uses or (rest := prevalence - sum(uses)) < 1e-9:
        return 0
    is_first = not any(row["check_name"] == "method_mix_short" for row in draft.survey.findings)
    severity = severity if rest > MIX_ROUNDING else "info"
    if severity == "warning" or is_first:
        message = (
            f"{place}: the single contraceptives sum to {sum(uses):.1%}, which is {100 * rest:.1f} points short of "
            "prevalence. The rest count as other methods. If a figure is wrong or missing, correct it."
        )
        draft.take([Finding("method_mix_short", severity, message)])
    draft.flag("unlisted_as_other")
    return rest


def record_areas(draft: Draft, populations: Iterable[Population]) -> None:
    areas: list[tuple[str, str | None]] = []
    for place in populations:
        if re.search(_OUTCOME, place.dimension, re.IGNORECASE):
            draft.flag("chosen_by_outcome", dimension=place.dimension)
        if place.area_level == "district":
            areas += [(place.area, place.parent_area), (str(place.parent_area), None)]
        areas += [(place.area, None)] if place.area_level == "region" else []
    draft.add(areas=dict.fromkeys(areas))
