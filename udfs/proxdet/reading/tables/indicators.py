"""The DHS Program's published indicators, from however many files, as one summary table for each survey."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

import polars as pl

from proxdet.errors import NotASurveyError, ProxdetError, Row, finding
from proxdet.project import seed, seed_column, seed_row
from proxdet.reading.areas import standard_region
from proxdet.reading.formats.names import column_name, label_key
from proxdet.reading.formats.numbers import parse_numbers
from proxdet.reading.layer import Survey
from proxdet.reading.tables.cells import unmarked
from proxdet.reading.tables.summary import MIX_ROUNDING, Population, record_areas
from proxdet.settings.schema import SurveyFile


class Round(NamedTuple):
    """A survey as DHS's downloads name it. `country` is its DHS code, or its name if it has none that we know."""

    country: str
    nation: str
    year: int
    kind: str


class Figure(NamedTuple):
    indicator: Row
    # The characteristic's category and label, such as Residence and Urban, and the region that it lies within.
    category: str
    label: str
    within: str | None
    text: str
    # Whether the figure rests on so few cases that a report would bracket it.
    is_small: bool
    place: str


@dataclass
class Download:
    """What one file holds of one survey."""

    round: Round
    file_name: str
    figures: list[Figure] = field(default_factory=list)
    passed_over: dict[str, None] = field(default_factory=dict)
    findings: list[Row] = field(default_factory=list)


@cache
def find_indicator(identifier: str, label: str) -> Row | None:
    """By its id, else by one of its names."""
    rows = seed("dhs_indicators")
    by_id = (row for row in rows if row["indicator_id"] == identifier.upper())
    by_name = (row for row in rows if label_key(label) in map(label_key, row["names"].split("|")))
    return next(by_id, None) or next(by_name, None)


class NoInputsError(NotASurveyError):
    """A download holds other indicators. Among other files it is passed over."""


def with_inputs(name: str, downloads: list[Download], entry: SurveyFile) -> list[Download]:
    if unused := sorted(
        entry.model_fields_set & {"weight", "cluster", "calendar", "codes", "columns", "recode", "decimal"}
    ):
        raise ProxdetError(f"{name} holds published indicators, for which `{unused[0]}` would do nothing. Remove it.")
    useful = [download for download in downloads if any(unmarked(figure.text)[0] for figure in download.figures)]
    if not useful:
        held = "; ".join(list({indicator: None for download in downloads for indicator in download.passed_over})[:8])
        raise NoInputsError(
            f"{name} holds none of the indicators that proxdet uses, such as the total fertility rate. It has: "
            f"{held or 'no figures'}. The manual's page on published indicators lists those to download."
        )
    if entry.id and len(useful) > 1:
        raise ProxdetError(f"{name} holds several surveys, so `id` cannot name it. Remove that setting.")
    return useful


def _value(figure: Figure) -> tuple[float | None, bool]:
    text, is_in_brackets = unmarked(figure.text)
    if not text:
        return None, False
    definition = seed_row("summary_columns", "column_name", figure.indicator["column_name"])
    number = (
        float(text)
        if re.fullmatch(r"\d+(\.\d+)?([eE][+-]?\d+)?", text)
        else parse_numbers(pl.Series([text]), ",", ",")[0]
    )
    if number is None or not float(definition["lowest"]) <= number <= float(definition["highest"]):
        raise ProxdetError(
            f"{figure.place}: {figure.indicator['indicator_id']} is {figure.text!r}, which is no number from "
            f"{definition['lowest']} to {definition['highest']}. Download the file again."
        )
    return number, is_in_brackets or figure.is_small


def _locate(figure: Figure, survey: Survey) -> tuple[Population, str | None] | None:
    """The population and age group, or None for a characteristic that is neither, such as ages 15-24."""
    nation, category, age_group = survey.about["nation"], column_name(figure.category), figure.indicator["age_group"]
    whole = Population("national", nation, None, "total", "all")
    level = seed_row("summary_columns", "column_name", figure.indicator["column_name"])["level"]
    if level == "age" and not age_group and not category.startswith("age"):
        return None
    if category in ("total", "total_15_49"):
        return whole, age_group or None
    if category.startswith(("age", "total")):
        return (
            (whole, figure.label)
            if level != "population" and figure.label in seed_column("fecundity", "age_group")
            else None
        )
    if category != "region":
        label = figure.label.lower() if category == "residence" else figure.label
        return whole._replace(dimension=category, category=label), age_group or None
    if figure.within:
        return Population("district", figure.label, figure.within, "total", "all"), age_group or None
    area = standard_region(survey.about["country"], figure.label) or figure.label
    return Population("region", area, nation, "total", "all"), age_group or None


def _add_other_users(cells: dict[str, tuple[float, bool, Figure]]) -> bool:
    """Users of contraceptives that are not listed count as `other`. With none listed, the mix is unknown."""
    listed, any_method = (
        [cell for name, cell in cells.items() if name.startswith("use_")],
        "contraceptive_prevalence_pct",
    )
    if listed and any_method not in cells:
        # Without the total, those listed would pass for all users.
        for name in [name for name in cells if name.startswith("use_")]:
            del cells[name]
    if not listed or any_method not in cells:
        return False
    rest = cells[any_method][0] - sum(value for value, _, _ in listed)
    if rest < -100 * MIX_ROUNDING:
        raise ProxdetError(
            f"{cells[any_method][2].place}: the users of single contraceptives outnumber those of any. Download the "
            "files again."
        )
    cells["use_other_pct"] = (max(rest, 0), *cells[any_method][1:])
    return rest > 0.5


def _still_needed(held: set[tuple[str, bool]]) -> Iterator[str]:
    """For each method, the indicators that the nation lacks. `held` has each id, and whether it is held by age."""
    for method in seed("methods"):
        blocks = {method[block] for block in ("marital_fertility", "contraception", "infecundability")}
        served, lacking = set(), []
        for row in seed("dhs_indicators"):
            for column, by_age in (("needed_for", False), ("needed_by_age_for", True)):
                served |= (needs := blocks & set(row[column].split()))
                if needs and (row["indicator_id"], by_age) not in held:
                    lacking.append(row["indicator_id"] + " by age" * by_age)
        if served != blocks or method["subtract_overlap"] == "true":
            yield f"{method['label']} needs figures that DHS does not publish"
        elif lacking:
            yield f"{method['label']} needs {', '.join(lacking)}"


def _findings(downloads: list[Download], used: list[Row], held: set[tuple[str, bool]]) -> Iterator[Row]:
    yield from {row["message"]: row for download in downloads for row in download.findings}.values()
    if passed_over := list({name: None for download in downloads for name in download.passed_over}):
        message = f"These indicators and breakdowns are not inputs, and were passed over: {'; '.join(passed_over)}."
        yield finding("indicator_passed_over", "info", message, len(passed_over))
    if unconfirmed := sorted({row["indicator_id"] for row in used if row["is_confirmed"] != "true"}):
        message = (
            f"Check that these mean what the manual says, since we could not confirm them: {', '.join(unconfirmed)}."
        )
        yield finding("unconfirmed_indicator", "warning", message)
    needs = list(_still_needed(held))
    runs_none = len(needs) == len(seed("methods"))
    message = f"For the nation's four indices, {'; '.join(needs)}. A single contraceptive is needed only if it is used."
    yield finding("indicator_needed", "warning" if runs_none else "info", message)


def merge_downloads(survey_id: str, downloads: list[Download]) -> Survey:
    first = downloads[0].round
    about = {"country": first.country, "nation": first.nation, "year": first.year, "series": first.country}
    about["has_official_figures"] = True
    names = ", ".join(dict.fromkeys(Path(download.file_name).name for download in downloads))
    citation = "The DHS Program (ICF), published indicators"
    survey = Survey(survey_id, about | {"source": "summary", "file_name": names, "citation": citation})
    rows: dict[tuple[Population, str | None], dict[str, tuple[float, bool, Figure]]] = defaultdict(dict)
    for download in downloads:
        for figure in download.figures:
            if not (place := _locate(figure, survey)):
                download.passed_over[f"{figure.indicator['indicator_id']} by {figure.category}"] = None
                continue
            value, is_in_brackets = _value(figure)
            if value is not None:
                earlier = rows[place].setdefault(figure.indicator["column_name"], (value, is_in_brackets, figure))
                if earlier[0] != value:
                    raise ProxdetError(
                        f"{figure.place} gives {figure.indicator['indicator_id']} for {figure.label} as {value:g}, and "
                        f"{earlier[2].place} as {earlier[0]:g}. Name only one of the two downloads."
                    )
    used = [(place, cell[2].indicator) for place, cells in rows.items() for cell in cells.values()]
    held = {
        (indicator["indicator_id"], bool(age_group and not indicator["age_group"]))
        for (population, age_group), indicator in used
        if population.area_level == "national" and population.dimension == "total"
    }
    if any([_add_other_users(cells) for cells in rows.values()]):  # noqa: C419
        survey.flag("unlisted_as_other")
    for position, ((population, age_group), cells) in enumerate(rows.items()):
        survey.figures += [
            population._asdict()
            | {
                "age_group": age_group,
                "column_name": name,
                "value": value,
                "is_in_brackets": marked,
                "position": position,
            }
            for name, (value, marked, _) in cells.items()
        ]
    record_areas(survey, (population for population, _ in rows))
    survey.findings += _findings(downloads, [indicator for _, indicator in used], held)
    return survey
