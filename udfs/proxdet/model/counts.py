"""A population's inputs from its weighted sums, which macros/sums.sql defines under the same names.

A rate's denominator holds the women who were asked. With none in an age group the rate counts as 0, and with none at
any age it is unknown.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from proxdet.model import durations
from proxdet.model.arrays import Mask, Schedule, Values, only, ratio
from proxdet.model.durations import State
from proxdet.model.inputs import Inputs, Method

STATES = ("amenorrhea", "abstinence", "insusceptible", "breastfeeding")


@dataclass(frozen=True)
class AgeSums:
    """Of all women."""

    women: Schedule
    asked_union: Schedule
    births: Schedule
    woman_years: Schedule
    recent_births: Schedule
    abortions: Schedule
    asked_need: Schedule
    unmet_need: Schedule
    longest_women: Schedule
    longest_months: Schedule


@dataclass(frozen=True)
class ExposedSums:
    """Of the women who count as able to conceive."""

    women: Schedule
    births: Schedule
    woman_years: Schedule
    asked_method: Schedule
    users: Schedule
    overlapping_mothers: Schedule
    overlapping_others: Schedule
    # One for each table of effectiveness.
    effective_users: list[Schedule]


@dataclass(frozen=True)
class DeliverySums:
    deliveries: Schedule
    amenorrhea: Schedule
    asked_amenorrhea: Schedule
    abstinence: Schedule
    asked_abstinence: Schedule
    insusceptible: Schedule
    asked_insusceptible: Schedule
    breastfeeding: Schedule
    asked_breastfeeding: Schedule

    def state(self, name: str) -> State:
        return State(getattr(self, name), getattr(self, f"asked_{name}"))


def _rate(numerator: Schedule, denominator: Schedule) -> Schedule:
    return only(denominator.any(axis=0), ratio(numerator, denominator, 0))


def _share(part: Schedule, whole: Schedule) -> Schedule:
    """Taking a heavy cluster from a total leaves a rounding error, which could lift a share above 1."""
    return np.minimum(_rate(part, whole), 1)


def _overall(part: Schedule, whole: Schedule, if_empty: float = np.nan) -> Values:
    return ratio(part.sum(axis=0), whole.sum(axis=0), if_empty)


@dataclass(frozen=True)
class Counts:
    ages: AgeSums
    # By exposure. `sexual` is absent where no survey can tell it.
    exposed: dict[str, ExposedSums]
    deliveries: DeliverySums
    exact_ages: Mask
    reports_abortions: Mask

    @cached_property
    def curves(self) -> dict[str, Schedule]:
        """The smoothed p(g) of the states whose medians the methods use."""
        return {
            name: durations.smoothed_shares(self.deliveries.state(name)) for name in ("insusceptible", "breastfeeding")
        }

    @cached_property
    def married(self) -> Values:
        return _overall(self.exposed["union"].women, self.ages.asked_union)

    @cached_property
    def need_per_woman(self) -> Values:
        """Women with unmet need per woman, in a union or not."""
        return np.where(self.married == 0, 0, _overall(self.ages.unmet_need, self.ages.asked_need) * self.married)

    @cached_property
    def of_all_women(self) -> Inputs:
        """The inputs that are the same whoever counts as exposed."""
        ages, deliveries, union = self.ages, self.deliveries, self.exposed["union"]
        asfr = _rate(ages.births, ages.woman_years)
        births_of_those_asked = ages.births.sum(axis=0) * _overall(ages.asked_union, ages.women)
        return Inputs(
            tfr=5 * asfr.sum(axis=0),
            asfr=asfr,
            recent_fertility=ratio(ages.recent_births / 3, ages.women, 0),
            births_outside_unions=np.maximum(1 - ratio(union.births.sum(axis=0), births_of_those_asked), 0),
            married_by_age=_share(union.women, ages.asked_union),
            union_prevalence=np.minimum(_overall(union.users, union.asked_method), 1),
            unmet_need=_overall(ages.unmet_need, ages.asked_need),
            unmet_need_by_age=_rate(ages.unmet_need, ages.asked_need),
            mean_insusceptible_months=durations.mean_duration(deliveries.state("insusceptible"), self.exact_ages),
            median_insusceptible_months=durations.median_duration(self.curves["insusceptible"], self.exact_ages),
            amenorrhea_months=durations.duration_from_prevalence(deliveries.state("amenorrhea")),
            median_breastfeeding_months=durations.median_duration(self.curves["breastfeeding"], self.exact_ages),
            longest_postpartum_months=_overall(ages.longest_months, ages.longest_women),
            longest_months_by_age=ratio(ages.longest_months, ages.longest_women),
            abortions_per_birth=only(self.reports_abortions, _overall(ages.abortions, ages.recent_births, 0)),
            women=ages.women,
            women_asked_union=ages.asked_union,
            woman_years=ages.woman_years,
            women_with_longest=ages.longest_women,
        )

    def _of_exposed(self, exposure: str) -> Inputs:
        sums, deliveries = self.exposed[exposure], self.deliveries
        if exposure == "union":
            exposed = self.of_all_women.married_by_age
        else:
            exposed = only(sums.women.any(axis=0), _share(sums.women, self.ages.asked_union))
        # Recent mothers who were asked about their state stand for those who were not.
        for_each_asked = np.where(
            deliveries.deliveries.any(axis=0), _overall(deliveries.deliveries, deliveries.asked_insusceptible), 1
        )
        return replace(
            self.of_all_women,
            exposed_by_age=exposed,
            observed_exposure=exposed,
            exposed_fertility=only(~np.isnan(exposed[0]), ratio(sums.births, sums.woman_years, 0)),
            prevalence=np.minimum(_overall(sums.users, sums.asked_method), 1),
            prevalence_by_age=_share(sums.users, sums.asked_method),
            overlap_by_age=_rate(
                sums.overlapping_others + for_each_asked * sums.overlapping_mothers, sums.asked_method
            ),
            exposed_years=sums.woman_years,
            women_asked_method=sums.asked_method,
        )

    @cached_property
    def by_exposure(self) -> dict[str, Inputs]:
        return {exposure: self._of_exposed(exposure) for exposure in self.exposed}

    def inputs(self, method: Method) -> Inputs:
        """Among the women whom the method counts as exposed, and with its table of effectiveness."""
        if method.exposure not in self.exposed:
            return self.of_all_women
        sums, union, table = self.exposed[method.exposure], self.exposed["union"], method.table_position - 1
        inputs = replace(
            self.by_exposure[method.exposure],
            effectiveness=np.minimum(_overall(sums.effective_users[table], sums.users, 0), 1),
            union_effectiveness=_overall(union.effective_users[table], union.users, 0),
        )
        if not method.is_revised:
            return inputs
        return replace(inputs, effectiveness_by_age=np.minimum(ratio(sums.effective_users[table], sums.users, 0), 1))
