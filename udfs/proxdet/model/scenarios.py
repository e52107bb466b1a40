"""Scenarios: edits of a population's unpooled inputs, passed through the same function as its estimate.

Each lever gives two variants, one as things are and one as asked, and moves its own index by their ratio. The other
indices and implied fecundity are held. So a lever that changes nothing moves nothing, whatever was stated or floored.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from proxdet.model.abortion import REPRODUCTIVE_YEARS
from proxdet.model.arrays import UNKNOWN, Mask, Schedule, Values, first_known, known, only, ratio
from proxdet.model.contraception import STERILITY_CORRECTION
from proxdet.model.determinants import INDICES, Flag
from proxdet.model.infecundability import with_duration
from proxdet.model.inputs import Inputs, Method
from proxdet.model.marriage import marital_fertility
from proxdet.model.methods import Result, apply_method
from proxdet.model.stated import stated_index


@dataclass(frozen=True)
class Edit:
    """new = times x old + plus, so that 0 sets and 1 shifts. Both are unknown where the lever is not touched."""

    times: Values
    plus: Values

    def of(self, old: Values) -> Values:
        return self.times * old + self.plus

    @property
    def scales(self) -> Mask:
        return np.where(self.plus == 0, self.times > 0, False)


@dataclass(frozen=True)
class Scenario:
    married: Edit
    # 1 for the age groups whose share married is edited.
    married_ages: Schedule
    prevalence: Edit
    meets_unmet_need: Values
    # A shift of the method mix adds to effectiveness. A new mix sets it, and keeps the differences between ages in
    # the proportion of users whom it leaves with their contraceptive.
    effectiveness: Edit
    effectiveness_by_age: Schedule
    users_kept: Values
    # 1 where a shift takes more from a contraceptive than its share of users.
    overdraws: Values
    infecundable_months: Edit
    # Per 1,000 women.
    abortion_rate: Edit

    @property
    def moves(self) -> dict[str, Mask]:
        """Where each index is moved."""
        use = known(self.prevalence.times) | known(self.effectiveness.plus) | (self.meets_unmet_need == 1)
        edits = {"cm": self.married, "ca": self.abortion_rate, "ci": self.infecundable_months}
        return {index: known(edit.times) for index, edit in edits.items()} | {"cc": use}


class Lever(NamedTuple):
    before: Inputs
    after: Inputs
    flags: list[Flag]


def _bounded(values: Values, highest: float = np.inf) -> tuple[Values, Flag]:
    beyond = (values < -1e-12) | (values > highest + 1e-12)
    return np.clip(values, 0, highest), Flag("scenario_bounded", np.asarray(np.atleast_2d(beyond).any(axis=0)))


def _unstated(index: str, method: Method, inputs: Inputs) -> Inputs:
    """The inputs without this index stated, so that it follows from them."""
    stated = [UNKNOWN if other == index else stated_index(other, method, inputs) for other in INDICES]
    return replace(inputs, given_indices=np.stack(np.broadcast_arrays(*stated)), printed_tfr=UNKNOWN)


def _marriage(method: Method, inputs: Inputs, estimate: Result, scenario: Scenario) -> Lever:
    """g(a) is held. So is the share exposed among women who are not in a union."""
    edit = scenario.married
    # Scaling m(a) at every age scales Cm, so for that a bare index will do.
    is_bare = ~known((inputs.exposed_by_age * marital_fertility(method, inputs)).sum(axis=0))
    is_bare = is_bare & edit.scales & (edit.times != 1) & scenario.married_ages.all(axis=0)
    married, exposed = (
        np.where(is_bare, estimate.indices["cm"].value, shares)
        for shares in (inputs.married_by_age, inputs.exposed_by_age)
    )
    before = replace(
        _unstated("cm", method, inputs),
        exposed_by_age=exposed,
        given_marital_fertility=np.where(is_bare, 1, inputs.given_marital_fertility),
        total_marital_fertility=UNKNOWN,
    )
    asked, bounded = _bounded(np.where(scenario.married_ages == 1, edit.of(married), married), 1)
    after = replace(before, exposed_by_age=asked + (1 - asked) * ratio(exposed - married, 1 - married, 0))
    return Lever(before, after, [bounded, Flag("scenario_from_index", is_bare)])


def _use_behind_index(method: Method, inputs: Inputs, estimate: Result) -> tuple[Inputs, Mask]:
    """1 - Cc is in proportion to use, so where there is only an index, any use that gives it will do."""
    averted, before = 1 - estimate.indices["cc"].value, _unstated("cc", method, inputs)
    if not method.is_revised:
        is_bare = ~known(inputs.prevalence)
        effectiveness = np.where(
            known(stated_index("cc", method, inputs)), estimate.effectiveness, inputs.effectiveness
        )
        prevalence = np.where(is_bare, averted / STERILITY_CORRECTION, inputs.prevalence)
        return replace(before, prevalence=prevalence, effectiveness=np.where(is_bare, 1, effectiveness)), is_bare
    is_bare = ~known(inputs.prevalence_by_age[0])
    return replace(
        before,
        prevalence_by_age=np.where(
            is_bare, np.minimum(averted / method.fecundity_adjustments, 1), inputs.prevalence_by_age
        ),
        effectiveness_by_age=np.where(is_bare, 1, inputs.effectiveness_by_age),
        overlap_by_age=np.where(is_bare, 0, inputs.overlap_by_age),
    ), is_bare


def _contraception(method: Method, inputs: Inputs, estimate: Result, scenario: Scenario) -> Lever:
    """Use and its overlap move in proportion at every age, except that unmet need is met at the ages where it lies."""
    before, is_bare = _use_behind_index(method, inputs, estimate)
    edit, mix, meets_need = scenario.prevalence, scenario.effectiveness, scenario.meets_unmet_need == 1
    own, overdraws = inputs.union_prevalence, scenario.overdraws == 1
    asked, bounded = _bounded(np.where(meets_need, own + inputs.unmet_need, edit.of(own)), 1)
    factor = np.where(known(edit.times) | meets_need, first_known(ratio(asked, own), only(edit.scales, edit.times)), 1)

    def moved(use: Values) -> Values:
        return np.where((own == 0) & known(asked), asked, use * factor)

    need = inputs.unmet_need_by_age * ratio(inputs.married_by_age, inputs.exposed_by_age, 0)
    with_need = only(meets_need & ~is_bare, before.prevalence_by_age + need)
    use_by_age, bounded_by_age = _bounded(first_known(with_need, moved(before.prevalence_by_age)), 1)

    def mixed(effectiveness: Values, plus: Values) -> Values:
        apart = np.where(scenario.users_kept > 0, effectiveness - inputs.union_effectiveness, 0)
        new = plus + np.where(mix.times == 1, effectiveness, scenario.users_kept * apart)
        return np.where(known(mix.plus), only(~is_bare & ~overdraws, np.clip(new, 0, 1)), effectiveness)

    after = replace(
        before,
        prevalence=np.minimum(moved(before.prevalence), 1),
        prevalence_by_age=use_by_age,
        overlap_by_age=ratio(before.overlap_by_age, before.prevalence_by_age, 0) * use_by_age,
        effectiveness=mixed(before.effectiveness, mix.plus),
        effectiveness_by_age=mixed(before.effectiveness_by_age, scenario.effectiveness_by_age),
    )
    flags = [bounded, Flag("scenario_from_index", is_bare), Flag("scenario_overdrawn", overdraws)]
    flags += [bounded_by_age] if method.is_revised else []
    return Lever(before, after, flags)


def _abortion(method: Method, inputs: Inputs, estimate: Result, scenario: Scenario) -> Lever:
    """Each abortion fewer adds b births, so Ca is taken at the TFR that this gives."""
    edit, abortions = scenario.abortion_rate, estimate.abortions
    per_1000 = 1000 / REPRODUCTIVE_YEARS
    implied = inputs.tfr * (1 / estimate.indices["ca"].value - 1) / abortions.births_averted
    own = first_known(abortions.total_rate, implied)
    # Reported, residual and assumed abortions are no measure of the level that a rate would replace.
    has_no_level = (edit.times == 0) & ~abortions.come_from("rate", "given_total_rate")
    asked, bounded = _bounded(only(~has_no_level, edit.of(own * per_1000) / per_1000))
    tfr = inputs.tfr + abortions.births_averted * (own - asked)
    before = replace(_unstated("ca", method, inputs), given_total_abortion_rate=own)
    after = replace(before, tfr=only(tfr > 0, tfr), given_total_abortion_rate=np.nan_to_num(asked))
    flags = [bounded, Flag("scenario_needs_rate", has_no_level), Flag("scenario_no_births", tfr <= 0)]
    return Lever(before, after, flags)


def _infecundability(method: Method, inputs: Inputs, estimate: Result, scenario: Scenario) -> Lever:
    """The months behind the index move as far as the population's own are asked to."""
    edit, own = (
        scenario.infecundable_months,
        first_known(estimate.measures["infecundable_months"], estimate.months_of_index),
    )
    asked, bounded = _bounded(edit.of(own))
    before = with_duration(method.infecundability, _unstated("ci", method, inputs), UNKNOWN)
    after = replace(before, given_months=np.maximum(estimate.months_of_index + asked - own, 0))
    return Lever(replace(before, given_months=estimate.months_of_index), after, [bounded])


_LEVERS = {"cm": _marriage, "cc": _contraception, "ca": _abortion, "ci": _infecundability}
_REASONS = ("scenario_overdrawn", "scenario_needs_rate", "scenario_no_births")
_BOUNDS = {"cc_floored": "scenario_floored", "cc_floored_by_age": "scenario_floored", "ci_capped": "scenario_capped"}


def apply_scenario(
    method: Method, inputs: Inputs, pooled: bool, scenario: Scenario
) -> tuple[dict[str, Values], list[Flag]]:
    """The scenario's indices and `tfr_scenario`, and its flags."""
    estimate = apply_method(method, inputs, pooled)
    # A residual Ca would take up whatever the levers did.
    method = replace(method, abortion="rate") if method.abortion == "residual" else method
    figures, flags, tfr = {}, [], only(known(estimate.product), inputs.tfr)
    for index in INDICES:
        figures[index] = own = estimate.indices[index].value
        if (is_moved := scenario.moves[index]).any():
            lever = _LEVERS[index](method, inputs, estimate, scenario)
            before, after = (
                apply_method(method, variant, pooled).indices[index] for variant in (lever.before, lever.after)
            )
            figures[index] = np.where(is_moved, np.minimum(own * (after.value / before.value), 1), own)
            bounds = [flag._replace(code=_BOUNDS[flag.code]) for flag in after.flags if flag.code in _BOUNDS]
            flags += [flag._replace(where=flag.where & is_moved) for flag in (*lever.flags, *bounds)]
        tfr = tfr * (figures[index] / own)
    lacks_input = ~known(tfr)
    for flag in flags:
        lacks_input = lacks_input & ~(flag.where & (flag.code in _REASONS))
    # What would have touched a result is beside the point where there is none.
    flags = [flag if flag.code in _REASONS else flag._replace(where=flag.where & known(tfr)) for flag in flags]
    return figures | {"tfr_scenario": tfr}, [*flags, Flag("scenario_lacks_input", lacks_input)]
