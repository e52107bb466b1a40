"""The inputs of the model, from the weighted sums of macros/sums.sql.

A sum is a matrix with one row per estimate or replicate, and one column per age group or per two-month group
since delivery. Each input is worked out when first asked for, and is NaN where the file lacks a variable for it.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from proxdet.model.durations import mean_duration, median_duration
from proxdet.model.formulas import Schedules, Values

Sums = Mapping[str, Schedules]
Flags = Mapping[str, NDArray[np.bool_]]

AGE_GROUPS, MONTH_GROUPS = 7, 18

# Each state after a birth: its sum, and the answers that the file must hold.
_STATES = {
    "amenorrhea": ("amenorrheic", ("amenorrhea",)),
    "abstinence": ("abstaining", ("abstinence",)),
    "insusceptible": ("insusceptible", ("amenorrhea", "abstinence")),
    "breastfeeding": ("breastfeeding", ("breastfeeding",)),
}
_AVERAGES = {"mean": mean_duration, "median": median_duration}
DURATIONS = {f"{average}_{state}_months": (average, state) for state in _STATES for average in _AVERAGES}

# Each ratio of two sums: numerator, denominator, its value when the denominator is 0, and the answers it needs.
FOR_ALL_AGES = {
    "prevalence": ("users", "married", np.nan, ("union", "contraception")),
    "effectiveness": ("effective_users_{table}", "users", 0, ("union", "contraception")),
    "abortions_per_birth": ("abortions", "births_by_current_age", 0, ()),
    "longest_postpartum_months": ("longest_months", "longest_women", np.nan, ("durations",)),
}
BY_AGE = {
    "asfr": ("births", "woman_years", 0, ()),
    "married_by_age": ("married", "women", 0, ("union",)),
    "fertility_of_married_women": ("married_births", "married_years", 0, ("union",)),
    "births_per_married_woman": ("births_by_current_age", "married", 0, ("union",)),
    "prevalence_by_age": ("users", "married", 0, ("union", "contraception")),
    "overlap_by_age": ("overlapping_users", "married", 0, ("amenorrhea", "abstinence")),
    "effectiveness_by_age": ("effective_users_{table}", "users", 0, ("union", "contraception")),
    "longest_months_by_age": ("longest_months", "longest_women", np.nan, ("durations",)),
}
# Taking a heavy cluster from a total leaves a rounding error, which could lift one of these above 1.
_SHARES = ("married_by_age", "prevalence", "prevalence_by_age", "effectiveness", "effectiveness_by_age")
NAMES = {"tfr", "amenorrhea_months", "empty_age_groups", *DURATIONS, *FOR_ALL_AGES, *BY_AGE}


def without_cluster(total: Values, part: Values) -> Values:
    """Where the cluster holds all there is, the rest must be 0 and not the rounding error of two sums."""
    return np.where(part >= total * (1 - 1e-10), 0.0, total - part)


def _pool(sums: Schedules) -> Schedules:
    """Ages 15-24, 25-34 and 35-49."""
    return np.stack([sums[:, :2].sum(axis=1), sums[:, 2:4].sum(axis=1), sums[:, 4:].sum(axis=1)]).T


def _divide(numerator: Values, denominator: Values, if_empty: float) -> Values:
    with np.errstate(divide="ignore", invalid="ignore"):
        rates = numerator / denominator
    rates[denominator == 0] = if_empty
    return rates


class Rates:
    def __init__(self, ages: Sums, months: Sums, flags: Flags) -> None:
        self._ages, self._months, self._flags = ages, months, flags
        self._known: dict[tuple[str, int, bool], Values] = {}

    def get(self, name: str, table: int = 1, pooled: bool = False) -> Values:
        """`table` is the position of a table of effectiveness. Only rates by age are pooled."""
        key = (name, table if name.startswith("effectiveness") else 1, pooled and name in BY_AGE)
        if key not in self._known:
            rates, needs = self._work_out(*key)
            for need in needs:
                rates[~self._flags[f"has_{need}"]] = np.nan
            self._known[key] = np.minimum(rates, 1, out=rates) if name in _SHARES else rates
        return self._known[key]

    def _work_out(self, name: str, table: int, pooled: bool) -> tuple[Values, tuple[str, ...]]:
        ages, months = self._ages, self._months
        if name in BY_AGE or name in FOR_ALL_AGES:
            numerator, denominator, if_empty, needs = (BY_AGE | FOR_ALL_AGES)[name]
            sums = ages[numerator.format(table=table)], ages[denominator]
            if name in FOR_ALL_AGES:
                return _divide(sums[0].sum(axis=1), sums[1].sum(axis=1), if_empty), needs
            if pooled:
                # A pool stands once for each age group in it, which weights it by its width.
                return _divide(_pool(sums[0]), _pool(sums[1]), if_empty).T[[0, 0, 1, 1, 2, 2, 2]].T, needs
            return _divide(*sums, if_empty), needs
        if name in DURATIONS:
            average, state = DURATIONS[name]
            in_state, needs = _STATES[state]
            return _AVERAGES[average](months[in_state], months["deliveries"], self._flags["exact_ages"]), needs
        if name == "amenorrhea_months":
            prevalence = _divide(months["amenorrheic"].sum(axis=1), months["deliveries"].sum(axis=1), np.nan)
            return 36 * prevalence, ("amenorrhea",)
        if name == "tfr":
            return np.where(ages["woman_years"].any(axis=1), 5 * self.get("asfr").sum(axis=1), np.nan), ()
        return (ages["woman_years"] == 0).sum(axis=1, dtype=np.float64) + (ages["women"] == 0).sum(axis=1), ()
