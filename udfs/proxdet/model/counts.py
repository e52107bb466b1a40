"""A population's inputs from its weighted sums, which macros/sums.sql defines under the same names.

A rate's denominator holds the women who were asked. With none in an age group the rate counts as 0, and with none at
any age it is unknown.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from proxdet.model import durations
from proxdet.model.arrays import AGE_GROUPS, Mask, Schedule, Values, only, ratio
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
    insusceptible_users: Schedule
    # One for each `sum_position` of the methods.
    effective_users: list[Schedule]

    def __add__(self, other: "ExposedSums") -> "ExposedSums":
        added = {name: sums + getattr(other, name) for name, sums in vars(self).items() if name != "effective_users"}
        return ExposedSums(**added, effective_users=list(map(np.add, self.effective_users, other.effective_users)))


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


def _share(counted: Schedule, whole: Schedule) -> Schedule:
    """Taking a heavy cluster from a total leaves a rounding error, which could lift a share above 1."""
    return np.minimum(_rate(counted, whole), 1)


def _overall(counted: Schedule, whole: Schedule, if_empty: float = np.nan) -> Values:
    return ratio(counted.sum(axis=0), whole.sum(axis=0), if_empty)


@dataclass(frozen=True)
class Questionnaire:
    """What each population's survey records, as 1 or 0."""

    has_exact_ages: Values
    reports_abortions: Values
    has_amenorrhea: Values
    has_abstinence: Values
    # Whether the mothers of some group of months were not asked, which leaves the state's mean unknown.
    skips_amenorrhea: Values
    skips_abstinence: Values
    skips_breastfeeding: Values
    surveyed_ages: Schedule


@dataclass(frozen=True)
class Counts:
    ages: AgeSums
    # Of women in a union, and of the sexually exposed women outside one.
    union: ExposedSums
    outside: ExposedSums
    deliveries: DeliverySums
    survey: Questionnaire

    @cached_property
    def exact_ages(self) -> Mask:
        return np.broadcast_to(self.survey.has_exact_ages == 1, self.ages.women.shape[1])

    @cached_property
    def sexually_exposed(self) -> ExposedSums:
        return self.union + self.outside

    @cached_property
    def curves(self) -> dict[str, Schedule]:
        """The smoothed p(g) of the states whose medians the methods use."""
        return {
            name: durations.smoothed_shares(self.deliveries.state(name)) for name in ("insusceptible", "breastfeeding")
        }

    def is_whole(self, state: str) -> Mask:
        """Whether a state is known at every month."""
        states = ("amenorrhea", "abstinence") if state == "insusceptible" else (state,)
        return np.asarray(sum(getattr(self.survey, f"skips_{name}") == 1 for name in states) == 0)

    def mean_duration(self, state: str) -> Values:
        return only(self.is_whole(state), durations.mean_duration(self.deliveries.state(state), self.exact_ages))

    @cached_property
    def married(self) -> Values:
        return _overall(self.union.women, self.ages.asked_union)

    @cached_property
    def need_per_woman(self) -> Values:
        """Women with unmet need per woman, in a union or not."""
        return np.where(self.married == 0, 0, _overall(self.ages.unmet_need, self.ages.asked_need) * self.married)

    @cached_property
    def of_all_women(self) -> Inputs:
        """The inputs that are the same whoever counts as exposed."""
        ages, deliveries, union = self.ages, self.deliveries, self.union
        asfr = _rate(ages.births, ages.woman_years)
        births_of_those_asked = ages.births.sum(axis=0) * _overall(ages.asked_union, ages.women)
        return Inputs(
            tfr=5 * asfr.sum(axis=0),
            asfr=asfr,
            recent_fertility=ratio(ages.recent_births, ages.women, 0),
            births_outside_unions=np.maximum(1 - ratio(union.births.sum(axis=0), births_of_those_asked), 0),
            married_by_age=_share(union.women, ages.asked_union),
            union_prevalence=np.minimum(_overall(union.users, union.asked_method), 1),
            unmet_need=_overall(ages.unmet_need, ages.asked_need),
            unmet_need_by_age=_rate(ages.unmet_need, ages.asked_need),
            mean_insusceptible_months=self.mean_duration("insusceptible"),
            median_insusceptible_months=durations.median_duration(self.curves["insusceptible"], self.exact_ages),
            mean_amenorrhea_months=self.mean_duration("amenorrhea"),
            asks_amenorrhea=self.survey.has_amenorrhea,
            asks_abstinence=self.survey.has_abstinence,
            surveyed_ages=self.survey.surveyed_ages,
            amenorrhea_months=only(
                self.is_whole("amenorrhea"), durations.duration_from_prevalence(deliveries.state("amenorrhea"))
            ),
            median_breastfeeding_months=durations.median_duration(self.curves["breastfeeding"], self.exact_ages),
            longest_postpartum_months=_overall(ages.longest_months, ages.longest_women),
            longest_months_by_age=ratio(ages.longest_months, ages.longest_women),
            abortions_per_birth=only(
                self.survey.reports_abortions == 1, _overall(ages.abortions, ages.recent_births, 0)
            ),
            women=ages.women,
            women_asked_union=ages.asked_union,
            woman_years=ages.woman_years,
            women_with_longest=ages.longest_women,
        )

    @cached_property
    def _for_each_asked(self) -> Values:
        """Recent mothers who were asked about their state stand for those who were not."""
        deliveries, (amenorrhea, abstinence) = self.deliveries, (self.survey.has_amenorrhea, self.survey.has_abstinence)
        both = deliveries.asked_insusceptible.sum(axis=0)
        # Where a survey has one of the two questions, nobody was asked the other.
        one = (deliveries.asked_amenorrhea + deliveries.asked_abstinence).sum(axis=0)
        everyone = deliveries.deliveries.sum(axis=0)
        is_asked = (everyone > 0) & (amenorrhea + abstinence > 0)
        return np.where(is_asked, ratio(everyone, np.where(amenorrhea * abstinence == 1, both, one)), 1)

    def _among(self, sums: ExposedSums, exposed: Schedule) -> Inputs:
        return replace(
            self.of_all_women,
            exposed_by_age=exposed,
            observed_exposure=exposed,
            exposed_fertility=only(~np.isnan(exposed[0]), ratio(sums.births, sums.woman_years, 0)),
            prevalence=np.minimum(_overall(sums.users, sums.asked_method), 1),
            prevalence_by_age=_share(sums.users, sums.asked_method),
            exposed_years=sums.woman_years,
            women_asked_method=sums.asked_method,
        )

    @cached_property
    def in_unions(self) -> Inputs:
        return self._among(self.union, self.of_all_women.married_by_age)

    @cached_property
    def among_sexually_exposed(self) -> Inputs:
        sums = self.sexually_exposed
        return self._among(sums, only(sums.women.any(axis=0), _share(sums.women, self.ages.asked_union)))

    def _effectiveness(self, method: Method, sums: ExposedSums, by_age: bool) -> Values:
        effective = sums.effective_users[method.sum_position - 1]
        users = method.users_behind_e(sums.users, sums.insusceptible_users)
        return np.clip(ratio(effective, users, 0) if by_age else _overall(effective, users, 0), 0, 1)

    def _overlap(self, method: Method, sums: ExposedSums) -> Schedule:
        if method.overlap == "none":
            return np.zeros((AGE_GROUPS, 1))
        if method.overlap == "insusceptible":
            return _rate(self._for_each_asked * sums.insusceptible_users, sums.asked_method)
        return _rate(sums.overlapping_others + self._for_each_asked * sums.overlapping_mothers, sums.asked_method)

    def inputs(self, method: Method, for_scenarios: bool = False) -> Inputs:
        """Among the women whom the method counts as exposed, and with its table of effectiveness.

        Scenarios need every schedule, and those of women in a union apart. Replicates are too many for that.
        """
        is_sexual = method.exposure == "sexual"
        sums, inputs = (
            (self.sexually_exposed, self.among_sexually_exposed) if is_sexual else (self.union, self.in_unions)
        )
        own = {}
        if for_scenarios or not method.is_revised:
            own["effectiveness"] = self._effectiveness(method, sums, by_age=False)
        if for_scenarios or method.is_revised:
            own["effectiveness_by_age"] = self._effectiveness(method, sums, by_age=True)
            own["overlap_by_age"] = self._overlap(method, sums)
        if for_scenarios:
            own["union_prevalence_by_age"] = self.in_unions.prevalence_by_age
            own["union_effectiveness"] = self._effectiveness(method, self.union, by_age=False)
            own["union_effectiveness_by_age"] = self._effectiveness(method, self.union, by_age=True)
            own["union_overlap_by_age"] = self._overlap(method, self.union)
        return replace(inputs, **own)
