"""What the model takes: a method, and a population's inputs.

An estimate, a jackknife replicate, a scenario and an end of the abortion range are all `Inputs`.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from proxdet.constants import Constants, constants
from proxdet.model.arrays import UNKNOWN, UNKNOWN_BY_AGE, Schedule, Values
from proxdet.model.determinants import DETERMINANTS


@dataclass(frozen=True)
class Method:
    """A row of the methods seed, or a user's own. No branch in the model knows a method by its name."""

    method_key: int
    exposure: str
    marital_fertility: str
    teen_rule: bool
    contraception: str
    overlap: str
    age_weights: str | None
    # Which sum of effective users is its own.
    sum_position: int
    infecundability: str
    abortion: str
    total_fecundity: float
    pool_subgroups: bool
    # r(a) and ff(a).
    fecundity_adjustments: Schedule
    fecundity_rates: Schedule
    constants: Constants = field(default_factory=constants)

    def users_behind_e(self, users: Schedule, overlapping: Schedule) -> Schedule:
        """The users whose mean effectiveness is e(a). With Bongaarts' overlap, they are those outside it."""
        return users - overlapping if self.overlap == "insusceptible" else users

    @property
    def is_revised(self) -> bool:
        return self.contraception == "revised"


def _unknown(default: Values = UNKNOWN) -> Any:
    return field(default_factory=lambda: default)


@dataclass(frozen=True)
class Inputs:
    """Unpooled inputs of many populations. Exposed women are those whom the method counts as able to conceive."""

    tfr: Values = _unknown()
    # f(a); the same among exposed women; and a year's births per woman by her age now.
    asfr: Schedule = _unknown(UNKNOWN_BY_AGE)
    exposed_fertility: Schedule = _unknown(UNKNOWN_BY_AGE)
    recent_fertility: Schedule = _unknown(UNKNOWN_BY_AGE)
    births_outside_unions: Values = _unknown()

    # m(a); m(a) as it was when that fertility was observed, which no scenario changes; and the share in a union.
    exposed_by_age: Schedule = _unknown(UNKNOWN_BY_AGE)
    observed_exposure: Schedule = _unknown(UNKNOWN_BY_AGE)
    married_by_age: Schedule = _unknown(UNKNOWN_BY_AGE)

    # u, e, u(a), e(a) and o(a), among exposed women. The overlap is the method's own, and so are the users behind e.
    prevalence: Values = _unknown()
    effectiveness: Values = _unknown()
    prevalence_by_age: Schedule = _unknown(UNKNOWN_BY_AGE)
    effectiveness_by_age: Schedule = _unknown(UNKNOWN_BY_AGE)
    overlap_by_age: Schedule = _unknown(UNKNOWN_BY_AGE)
    # Among women in a union, in whose terms scenarios are set.
    union_prevalence: Values = _unknown()
    union_effectiveness: Values = _unknown()
    union_prevalence_by_age: Schedule = _unknown(UNKNOWN_BY_AGE)
    union_effectiveness_by_age: Schedule = _unknown(UNKNOWN_BY_AGE)
    union_overlap_by_age: Schedule = _unknown(UNKNOWN_BY_AGE)
    unmet_need: Values = _unknown()
    unmet_need_by_age: Schedule = _unknown(UNKNOWN_BY_AGE)

    mean_insusceptible_months: Values = _unknown()
    median_insusceptible_months: Values = _unknown()
    mean_amenorrhea_months: Values = _unknown()
    # By prevalence and incidence.
    amenorrhea_months: Values = _unknown()
    median_breastfeeding_months: Values = _unknown()
    longest_postpartum_months: Values = _unknown()
    longest_months_by_age: Schedule = _unknown(UNKNOWN_BY_AGE)
    # The unweighted women behind it, as a multiple of the fewest that it may rest on.
    longest_support: Schedule = _unknown(UNKNOWN_BY_AGE)

    # 1 where the survey asks about the state, and 0 where it does not.
    asks_amenorrhea: Values = _unknown()
    asks_abstinence: Values = _unknown()

    abortions_per_birth: Values = _unknown()
    # An outside rate per woman a year, and its ratio at each age to that of all ages.
    abortion_rate: Values = _unknown()
    abortion_pattern: Schedule = _unknown(UNKNOWN_BY_AGE)

    # 0 for an age group of which the whole survey has no woman.
    surveyed_ages: Schedule = _unknown(UNKNOWN_BY_AGE)

    # The denominators of the schedules, which weight them when ages are pooled.
    women: Schedule = _unknown(UNKNOWN_BY_AGE)
    women_asked_union: Schedule = _unknown(UNKNOWN_BY_AGE)
    woman_years: Schedule = _unknown(UNKNOWN_BY_AGE)
    exposed_years: Schedule = _unknown(UNKNOWN_BY_AGE)
    women_asked_method: Schedule = _unknown(UNKNOWN_BY_AGE)
    women_with_longest: Schedule = _unknown(UNKNOWN_BY_AGE)

    # What a summary table may give in place of the above. The first two have a row per determinant: an index, and 1
    # where that was recovered from printed shares.
    printed_indices: Schedule = _unknown(np.full((len(DETERMINANTS), 1), np.nan))
    is_recovered: Schedule = _unknown(np.full((len(DETERMINANTS), 1), np.nan))
    given_marital_fertility: Schedule = _unknown(UNKNOWN_BY_AGE)
    total_marital_fertility: Values = _unknown()
    given_months: Values = _unknown()
    given_total_abortion_rate: Values = _unknown()
