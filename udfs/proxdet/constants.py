"""seeds/constants.csv, checked, for the formulas and for the sentences that quote it."""

import re
from dataclasses import dataclass, fields
from functools import cache
from math import isfinite
from statistics import NormalDist
from typing import Any

from proxdet.errors import ProxdetError
from proxdet.project import seed


@dataclass(frozen=True)
class Constants:
    """The seed says what each one means. A tuple has a row for each of its values."""

    teen_fertility_ratio: float
    sterility_correction: float
    cc_floor: float
    shortest_birth_interval: float
    interval_without_infecundability: float
    breastfeeding_scale: float
    breastfeeding_linear: float
    breastfeeding_quadratic: float
    births_averted_without_contraception: float
    interval_after_abortion: float
    reproductive_years: float
    sterility_intercept: float
    sterility_slope: float
    sterility_divisor: float
    interval_z: float
    suppress_below_married: float
    caution_up_to_married: float
    suppress_below_mothers: float
    caution_up_to_mothers: float
    age_suppress_below_married: float
    age_caution_below_married: float
    age_suppress_below_years: float
    age_caution_below_years: float
    fewest_women_for_age_duration: float
    share_gap_points: float
    abortion_rate_max_years: float
    plausible_fecundity_low: float
    plausible_fecundity_high: float
    poor_fit_pct: float
    low_abortion_pct: float
    many_births_outside_unions_pct: float
    age_heaping_index: float
    birth_displacement_ratio: float
    stillbirth_allowance_months: float
    tfr_band_edge: tuple[float, ...]
    trial_fecundity: tuple[float, ...]

    @property
    def interval_level(self) -> str:
        """Such as 95%. It has the fewest decimals that give interval_z back to its second decimal."""
        normal = NormalDist()
        level = 200 * normal.cdf(self.interval_z) - 100
        for rounded in (round(level, decimals) for decimals in range(4)):
            if rounded < 100 and abs(normal.inv_cdf(0.5 + rounded / 200) - self.interval_z) < 0.0055:
                break
        return f"{rounded:g}%"

    @property
    def shortest_infecundability(self) -> float:
        """The months at which Ci is 1."""
        return self.shortest_birth_interval - self.interval_without_infecundability

    def quoted_in(self, text: str) -> str:
        """The text with each {name} of a constant replaced by its value. Other braces stay."""
        values = {name: f"{value:.12g}" for name, value in vars(self).items() if isinstance(value, float)}
        values["interval_level"] = self.interval_level
        return re.sub(r"\{(\w+)\}", lambda found: values.get(found[1], found[0]), text)


# In each pair, the first cannot be above the second.
_ORDERED = (
    ("interval_without_infecundability", "shortest_birth_interval"),
    ("plausible_fecundity_low", "plausible_fecundity_high"),
    ("suppress_below_married", "caution_up_to_married"),
    ("suppress_below_mothers", "caution_up_to_mothers"),
    ("age_suppress_below_married", "age_caution_below_married"),
    ("age_suppress_below_years", "age_caution_below_years"),
)


def _fault(problem: str) -> ProxdetError:
    return ProxdetError(f"seeds/constants.csv: {problem}")


def _number(row: dict[str, str], column: str) -> float:
    text = row.get(column) or ""
    try:
        if isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise _fault(f"{row['name']} has {text!r} under `{column}`. Write a number, with a point for decimals.")


def _value(row: dict[str, str]) -> float:
    if None in row:
        raise _fault(f"the row of {row['name']} has too many commas. Use a point for decimals, and quote a text.")
    value, lowest, highest = (_number(row, column) for column in ("value", "lowest", "highest"))
    if not lowest <= value <= highest:
        raise _fault(f"{row['name']} is {value:g}. Give a value from {lowest:g} to {highest:g}.")
    return value


def checked(rows: list[dict[str, str]]) -> Constants:
    if rows and "name" not in rows[0]:
        raise _fault("it has no column `name`. Save it with its headings, and with commas between the columns.")
    values: dict[str, Any] = {}
    for field in fields(Constants):
        own = tuple(_value(row) for row in rows if row["name"] == field.name)
        if not own:
            raise _fault(f"{field.name} is missing. Put its row back.")
        if len(own) > (1 if field.type is float else len(set(own))):
            raise _fault(f"{field.name} is given twice. Keep one row.")
        values[field.name] = own[0] if field.type is float else own
    for low, high in _ORDERED:
        if values[low] > values[high]:
            raise _fault(f"{low} ({values[low]:g}) is above {high} ({values[high]:g}). Change one of them.")
    return Constants(**values)


@cache
def constants(of_study: bool = False) -> Constants:
    """The five studies' own figures are recomputed with the formulas' constants as they were published."""
    rows, fixed = seed("constants"), seed("study_constants")
    if of_study:
        names = {row["name"] for row in fixed}
        rows = [row for row in rows if row["name"] not in names]
        rows += [row | {"lowest": row["value"], "highest": row["value"]} for row in fixed]
    return checked(rows)


def with_constants(text: str, of_study: bool = False) -> str:
    return constants(of_study).quoted_in(text)
