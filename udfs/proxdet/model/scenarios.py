"""Scenarios: what the model would say if the women themselves were changed.

In each age group, women in a union and women outside one each have their own exposure, use, mix and overlap. All levers
edit those, before any pooling, and the edited inputs pass through the model once. With k the new product of Cm, Cc and
Ci over the old, and A = b TAR the births that abortions avert now, the TFR becomes k (TFR + A) - A'.
"""

from dataclasses import dataclass, replace

import numpy as np

from proxdet.model.abortion import REPRODUCTIVE_YEARS
from proxdet.model.arrays import Mask, Schedule, Values, first_known, known, only, ratio
from proxdet.model.determinants import Flag
from proxdet.model.infecundability import SHORTEST_INFECUNDABILITY
from proxdet.model.inputs import Inputs, Method
from proxdet.model.methods import Result, apply_method
from proxdet.model.stand_ins import StandIns, stand_ins

_REASONS = ("scenario_overdrawn", "scenario_needs_rate", "scenario_no_births")


@dataclass(frozen=True)
class Edit:
    """new = times x old + plus, so that 0 sets and 1 shifts. Both are unknown where the lever is not touched."""

    times: Values
    plus: Values

    def of(self, old: Values) -> Values:
        return np.where(known(self.times), self.times * old + self.plus, old)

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
    # e(a) of a new method mix, or what a shift of the mix adds to it; and 1 where that takes more from a
    # contraceptive than its share of users.
    mix_effect: Schedule
    mix_is_set: Values
    overdraws: Values
    infecundable_months: Edit
    # Per 1,000 women. 1 for `set` and `shift`, since a shift of 0 is no scale of 1 once another lever moves.
    abortion_rate: Edit
    fixes_abortion_rate: Values


def _bounded(values: Values, flags: list[Flag], highest: float = np.inf) -> Values:
    beyond = (values < -1e-12) | (values > highest + 1e-12)
    flags.append(Flag("scenario_bounded", np.asarray(np.atleast_2d(beyond).any(axis=0))))
    return np.clip(values, 0, highest)


def _married(behind: StandIns, scenario: Scenario, flags: list[Flag]) -> tuple[Schedule, Schedule]:
    """The share in a union, before and after. A table without it counts all exposed women as in one."""
    inputs, edit = behind.inputs, scenario.married
    now, is_edited = first_known(inputs.married_by_age, inputs.exposed_by_age), known(edit.times)
    can_move = known(inputs.married_by_age[0]) & (~behind.for_cm | (edit.scales & scenario.married_ages.all(axis=0)))
    flags.append(Flag("scenario_from_index", is_edited & behind.for_cm))
    return now, only(can_move | ~is_edited, _bounded(np.where(scenario.married_ages == 1, edit.of(now), now), flags, 1))


def _use_in_unions(behind: StandIns, scenario: Scenario, flags: list[Flag]) -> tuple[Schedule, Schedule, Schedule]:
    """u(a), o(a) and e(a). New users are like the present ones of their age, or of all ages where it has none."""
    inputs, edit, meets_need = behind.inputs, scenario.prevalence, scenario.meets_unmet_need == 1
    now, by_age, is_edited = inputs.union_prevalence, inputs.union_prevalence_by_age, known(edit.times) | meets_need
    asked = _bounded(np.where(meets_need, now + inputs.unmet_need, edit.of(now)), flags, 1)
    factor = np.where(is_edited, first_known(ratio(asked, now), only(edit.scales, edit.times)), 1)
    scaled = np.where(is_edited & (now == 0), asked, by_age * factor)
    use = _bounded(first_known(only(meets_need, by_age + inputs.unmet_need_by_age), scaled), flags, 1)

    effectiveness = np.where(by_age > 0, inputs.union_effectiveness_by_age, only(now > 0, inputs.union_effectiveness))
    mixed = np.clip(np.where(scenario.mix_is_set == 1, 0, effectiveness) + scenario.mix_effect, 0, 1)
    has_mix, overdraws = known(scenario.mix_effect[0]), scenario.overdraws == 1
    effectiveness = np.where(has_mix, only(~behind.for_cc & ~overdraws, mixed), effectiveness)
    flags += [Flag("scenario_from_index", is_edited & behind.for_cc), Flag("scenario_overdrawn", overdraws)]
    return use, ratio(inputs.union_overlap_by_age, by_age, 0) * use, np.where(use == 0, 0, effectiveness)


def _with_women(
    method: Method, inputs: Inputs, married: tuple[Schedule, Schedule], use: tuple[Schedule, ...]
) -> Inputs:
    """Women who change kind take on the ways of the kind that they join. g(a) is held, as are the age
    weights of a classic u and e."""

    def per_exposed(users: Schedule, overlap: Schedule, effectiveness: Schedule) -> Values:
        return np.stack([np.ones_like(users), users, overlap, method.users_behind_e(users, overlap) * effectiveness])

    (now, then), union = married, per_exposed(*use)
    everyone = inputs.exposed_by_age * per_exposed(
        inputs.prevalence_by_age, inputs.overlap_by_age, inputs.effectiveness_by_age
    )
    in_unions = now * per_exposed(
        inputs.union_prevalence_by_age, inputs.union_overlap_by_age, inputs.union_effectiveness_by_age
    )
    outside = np.where(inputs.exposed_by_age - now < 1e-12, 0, ratio(everyone - in_unions, 1 - now, 0))
    exposed = then + (1 - then) * outside[0]
    # A share of exposed women is in a union, and the rest are like those outside one.
    _, users, overlap, effective = union + ratio((1 - then) * outside[0], exposed, 0) * (
        ratio(outside, outside[0], 0) - union
    )
    effectiveness = np.clip(ratio(effective, method.users_behind_e(users, overlap), 0), 0, 1)
    weights, present_users = inputs.women_asked_method, inputs.women_asked_method * inputs.prevalence_by_age
    weights_of_e = np.where(present_users.sum(axis=0) > 0, present_users, weights)
    return replace(
        inputs,
        exposed_by_age=exposed,
        prevalence_by_age=users,
        overlap_by_age=overlap,
        effectiveness_by_age=effectiveness,
        women_asked_method=weights * ratio(exposed, inputs.exposed_by_age, 1),
        prevalence=ratio((weights * users).sum(axis=0), weights.sum(axis=0)),
        effectiveness=ratio((weights_of_e * effectiveness).sum(axis=0), weights_of_e.sum(axis=0), 0),
    )


def _with_months(inputs: Inputs, estimate: Result, edit: Edit, flags: list[Flag]) -> Inputs:
    """The months behind the index, and those at each age, move as far as the population's own are asked to."""
    own = first_known(estimate.measures["infecundable_months"], estimate.months_of_index)
    asked = estimate.months_of_index + _bounded(edit.of(own), flags) - own
    flags.append(Flag("scenario_capped", known(edit.times) & (asked < SHORTEST_INFECUNDABILITY)))
    months = np.maximum(asked, SHORTEST_INFECUNDABILITY)
    by_age = np.maximum(inputs.longest_months_by_age + months - inputs.given_months, 0)
    return replace(inputs, given_months=months, longest_months_by_age=by_age)


def _after_abortions(
    tfr: Values, estimate: Result, k: Values, scenario: Scenario, flags: list[Flag]
) -> dict[str, Values]:
    """A' = k A, since abortions follow pregnancies, and `scale` multiplies that. `set` and `shift` fix the rate."""
    edit, abortions, averted = scenario.abortion_rate, estimate.abortions, tfr * (1 / estimate.indices["ca"].value - 1)
    rate, is_fixed = 1000 * abortions.total_rate / REPRODUCTIVE_YEARS, scenario.fixes_abortion_rate == 1
    # Reported, residual, printed and assumed abortions are no measure of the level that a rate would replace.
    needs_rate = is_fixed & ~edit.scales & ~abortions.come_from("rate", "given_total_rate")
    factor = first_known(edit.times, np.ones(1)) * np.where(is_fixed, 1, k)
    new_rate = _bounded(only(~needs_rate, rate * factor + np.nan_to_num(edit.plus)), flags)
    at_that_rate = abortions.births_averted * new_rate * REPRODUCTIVE_YEARS / 1000
    new_averted = np.where(is_fixed & ~edit.scales, at_that_rate, averted * factor)
    births = k * (tfr + averted) - new_averted
    flags += [Flag("scenario_needs_rate", needs_rate), Flag("scenario_no_births", births <= 0)]
    births = only(births > 0, births)
    return {
        "ca": births / (births + new_averted),
        "tfr_scenario": births,
        "abortion_rate": only(known(births), new_rate),
    }


def apply_scenario(
    method: Method, inputs: Inputs, pooled: bool, scenario: Scenario
) -> tuple[dict[str, Values], list[Flag]]:
    """The scenario's indices, abortion rate and TFR, and its flags."""
    estimate, flags = apply_method(method, inputs, pooled), list[Flag]()
    behind = stand_ins(method, inputs, estimate)
    married, use = _married(behind, scenario, flags), _use_in_unions(behind, scenario, flags)
    edited = _with_months(
        _with_women(method, behind.inputs, married, use), estimate, scenario.infecundable_months, flags
    )
    before, after = (apply_method(method, variant, pooled).indices for variant in (behind.inputs, edited))

    # A printed index may differ from what its inputs give, so each moves in proportion. For all others that is exact.
    own = {index: estimate.indices[index].value for index in ("cm", "cc", "ci")}
    figures = {index: np.minimum(own[index] * after[index].value / before[index].value, 1) for index in own}
    k = np.prod(np.broadcast_arrays(*(figures[index] / own[index] for index in own)), axis=0)
    figures |= _after_abortions(inputs.tfr, estimate, k, scenario, flags)

    moves_cc, has_result = np.abs(figures["cc"] - own["cc"]) > 1e-12, known(figures["tfr_scenario"])
    is_edited = known(scenario.prevalence.times) | known(scenario.mix_effect[0]) | (scenario.meets_unmet_need == 1)
    floors = [flag.where for flag in after["cc"].flags if flag.code.startswith("cc_floored")]
    flags += [Flag("scenario_floored", where & (moves_cc | is_edited)) for where in floors]
    reasons = [flag for flag in flags if flag.code in _REASONS]
    lacks_input = ~has_result & ~np.any(np.broadcast_arrays(*(flag.where for flag in reasons)), axis=0)
    # What would have touched a result is beside the point where there is none.
    remarks = [flag._replace(where=flag.where & has_result) for flag in flags if flag.code not in _REASONS]
    return figures, [*reasons, *remarks, Flag("scenario_lacks_input", lacks_input)]
