"""Scenarios: what the model would say if the women themselves were changed.

In each age group, women in a union and women outside one each have their own exposure, use, mix and overlap. All levers
edit those, before any pooling, and the edited inputs pass through the model once. With k the new product of Cm, Cc and
Ci over the old, and A = b TAR the births that abortions avert now, the TFR becomes k (TFR + A) - A'.
"""

from dataclasses import dataclass, replace

import numpy as np

from proxdet.model.arrays import AGE_GROUPS, UNKNOWN, Mask, Schedule, Values, first_known, known, only, ratio
from proxdet.model.determinants import INDICES, Flag, Index
from proxdet.model.infecundability import with_duration
from proxdet.model.inputs import Inputs, Method
from proxdet.model.methods import Result, apply_method
from proxdet.model.printed import printed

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


def _as_counted(method: Method, inputs: Inputs, estimate: Result) -> Inputs:
    """The inputs with no index printed but Ca, so that the model follows an edit. An index without inputs is then
    unknown.

    A table has one set of figures on use for all exposed women, and its classic Cc rests on those for all ages.
    """
    is_table = ~known(inputs.women[0])
    use, effectiveness = inputs.prevalence_by_age, inputs.effectiveness_by_age
    overlap = np.zeros_like(use) if method.overlap == "none" else inputs.overlap_by_age
    if not method.is_revised:
        overall = np.where(known(printed("cc", inputs)), estimate.effectiveness, inputs.effectiveness)
        use, effectiveness = np.where(is_table, inputs.prevalence, use), np.where(is_table, overall, effectiveness)
    return replace(
        with_duration(method.infecundability, inputs, UNKNOWN),
        printed_indices=np.where(np.array(INDICES)[:, None] == "ca", inputs.printed_indices, np.nan),
        total_marital_fertility=UNKNOWN,
        given_months=np.maximum(estimate.months_of_index, method.constants.shortest_infecundability),
        prevalence_by_age=use,
        effectiveness_by_age=effectiveness,
        overlap_by_age=overlap,
        union_prevalence_by_age=np.where(is_table, use, inputs.union_prevalence_by_age),
        union_effectiveness_by_age=np.where(is_table, effectiveness, inputs.union_effectiveness_by_age),
        union_overlap_by_age=np.where(is_table, overlap, inputs.union_overlap_by_age),
        unmet_need_by_age=only(method.is_revised | ~is_table, inputs.unmet_need_by_age),
        effectiveness=np.where(is_table, effectiveness[0], inputs.effectiveness),
        women_asked_method=first_known(inputs.women_asked_method, np.ones((AGE_GROUPS, 1))),
    )


def _married(inputs: Inputs, scenario: Scenario, flags: list[Flag]) -> tuple[Schedule, Schedule]:
    """The share in a union, before and after. A table without it counts all exposed women as in one."""
    now, edit = first_known(inputs.married_by_age, inputs.exposed_by_age), scenario.married
    can_move = known(inputs.married_by_age[0]) | ~known(edit.times)
    return now, only(can_move, _bounded(np.where(scenario.married_ages == 1, edit.of(now), now), flags, 1))


def _use_factor(inputs: Inputs, scenario: Scenario, flags: list[Flag]) -> tuple[Values, Values]:
    """The prevalence in unions that is asked for, and how many times the present one that is."""
    edit, meets_need, now = scenario.prevalence, scenario.meets_unmet_need == 1, inputs.union_prevalence
    asked = _bounded(np.where(meets_need, now + inputs.unmet_need, edit.of(now)), flags, 1)
    return asked, np.where(
        known(edit.times) | meets_need, first_known(ratio(asked, now), only(edit.scales, edit.times)), 1
    )


def _use_in_unions(
    inputs: Inputs, scenario: Scenario, asked: Values, factor: Values, flags: list[Flag]
) -> tuple[Schedule, Schedule, Schedule]:
    """u(a), o(a) and e(a). New users are like the present ones of their age, or of all ages where it has none."""
    now, by_age, meets_need = inputs.union_prevalence, inputs.union_prevalence_by_age, scenario.meets_unmet_need == 1
    scaled = np.where(now == 0, asked, by_age * factor)
    use = _bounded(first_known(only(meets_need, by_age + inputs.unmet_need_by_age), scaled), flags, 1)

    effectiveness = np.where(by_age > 0, inputs.union_effectiveness_by_age, only(now > 0, inputs.union_effectiveness))
    mixed = np.clip(np.where(scenario.mix_is_set == 1, 0, effectiveness) + scenario.mix_effect, 0, 1)
    has_mix, overdraws = known(scenario.mix_effect[0]), scenario.overdraws == 1
    effectiveness = np.where(has_mix, only(~overdraws, mixed), effectiveness)
    flags.append(Flag("scenario_overdrawn", overdraws))
    return use, ratio(inputs.union_overlap_by_age, by_age, 0) * use, np.where(use == 0, 0, effectiveness)


def _with_women(
    method: Method, inputs: Inputs, married: tuple[Schedule, Schedule], use: tuple[Schedule, ...]
) -> Inputs:
    """Women who change kind take on the ways of the kind that they join. g(a) is held, as are the age
    weights of a classic u and e."""

    def per_exposed(users: Schedule, overlap: Schedule, effectiveness: Schedule) -> Values:
        return np.stack([np.ones_like(users), users, overlap, method.users_behind_e(users, overlap) * effectiveness])

    # Where it is unknown who is exposed, the women in a union are all that use is known of.
    (now, then), was_exposed = (np.nan_to_num(share, nan=1) for share in married), inputs.exposed_by_age
    was_exposed, union = first_known(was_exposed, now), per_exposed(*use)
    everyone = was_exposed * per_exposed(inputs.prevalence_by_age, inputs.overlap_by_age, inputs.effectiveness_by_age)
    in_unions = now * per_exposed(
        inputs.union_prevalence_by_age, inputs.union_overlap_by_age, inputs.union_effectiveness_by_age
    )
    outside = np.where(was_exposed - now < 1e-12, 0, ratio(everyone - in_unions, 1 - now, 0))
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
        exposed_by_age=only(known(married[1]) & known(inputs.exposed_by_age), exposed),
        prevalence_by_age=users,
        overlap_by_age=overlap,
        effectiveness_by_age=effectiveness,
        women_asked_method=weights * ratio(exposed, was_exposed, 1),
        prevalence=ratio((weights * users).sum(axis=0), weights.sum(axis=0)),
        effectiveness=ratio((weights_of_e * effectiveness).sum(axis=0), weights_of_e.sum(axis=0), 0),
    )


def _moved_alone(own: dict[str, Values], scenario: Scenario, factor: Values) -> dict[str, Values]:
    """Where a table gives an index and nothing behind it. Cm and 1 - Cc are in proportion to their inputs."""
    scales_all_ages = scenario.married.scales & scenario.married_ages.all(axis=0)
    return {
        "cm": only(scales_all_ages, scenario.married.times * own["cm"]),
        "cc": only(~known(scenario.mix_effect[0]), 1 - factor * (1 - own["cc"])),
        "ci": UNKNOWN,
    }


def _with_months(method: Method, inputs: Inputs, estimate: Result, edit: Edit, flags: list[Flag]) -> Inputs:
    """The months behind the index, and those at each age, move as far as the population's own are asked to."""
    own = first_known(estimate.measures["infecundable_months"], estimate.months_of_index)
    asked = estimate.months_of_index + _bounded(edit.of(own), flags) - own
    flags.append(Flag("scenario_capped", known(edit.times) & (asked < method.constants.shortest_infecundability)))
    months = np.maximum(asked, method.constants.shortest_infecundability)
    by_age = np.maximum(inputs.longest_months_by_age + months - inputs.given_months, 0)
    return replace(inputs, given_months=months, longest_months_by_age=by_age)


def _after_abortions(
    method: Method, tfr: Values, estimate: Result, k: Values, scenario: Scenario, flags: list[Flag]
) -> dict[str, Values]:
    """A' = k A, since abortions follow pregnancies, and `scale` multiplies that. `set` and `shift` fix the rate."""
    edit, abortions, averted = scenario.abortion_rate, estimate.abortions, tfr * (1 / estimate.indices["ca"].value - 1)
    years = method.constants.reproductive_years
    rate, is_fixed = 1000 * abortions.total_rate / years, scenario.fixes_abortion_rate == 1
    # Reported, residual, printed and assumed abortions are no measure of the level that a rate would replace.
    needs_rate = is_fixed & ~edit.scales & ~abortions.come_from("rate", "given_total_rate")
    factor = first_known(edit.times, np.ones(1)) * np.where(is_fixed, 1, k)
    new_rate = _bounded(only(~needs_rate, rate * factor + np.nan_to_num(edit.plus)), flags)
    at_that_rate = abortions.births_averted * new_rate * years / 1000
    new_averted = np.where(is_fixed & ~edit.scales, at_that_rate, averted * factor)
    # Abortions that only follow pregnancies cancel out, and need not be known.
    births = np.where(known(edit.times), k * (tfr + averted) - new_averted, k * tfr)
    flags += [Flag("scenario_needs_rate", needs_rate), Flag("scenario_no_births", births <= 0)]
    births = only(births > 0, births)
    return {
        "ca": births / (births + new_averted),
        "tfr_scenario": births,
        "abortion_rate": only(known(births), new_rate),
    }


@dataclass(frozen=True)
class Baseline:
    """What every scenario on a population starts from."""

    estimate: Result
    # The inputs as they follow an edit, and the indices that they give without one.
    inputs: Inputs
    indices: dict[str, Index]


def baseline_of(method: Method, inputs: Inputs, pooled: bool) -> Baseline:
    estimate = apply_method(method, inputs, pooled)
    counted = _as_counted(method, inputs, estimate)
    return Baseline(estimate, counted, apply_method(method, counted, pooled).indices)


def apply_scenario(
    method: Method, baseline: Baseline, pooled: bool, scenario: Scenario
) -> tuple[dict[str, Values], list[Flag]]:
    """The scenario's indices, abortion rate and TFR, and its flags."""
    estimate, inputs = baseline.estimate, baseline.inputs
    flags, of_women = list[Flag](), {"cm": list[Flag](), "cc": []}
    asked, factor = _use_factor(inputs, scenario, flags)
    married = _married(inputs, scenario, of_women["cm"])
    edited = _with_women(method, inputs, married, _use_in_unions(inputs, scenario, asked, factor, of_women["cc"]))
    edited = _with_months(method, edited, estimate, scenario.infecundable_months, flags)
    before, after = baseline.indices, apply_method(method, edited, pooled).indices

    edits_use = known(scenario.prevalence.times) | known(scenario.mix_effect[0]) | (scenario.meets_unmet_need == 1)
    is_edited = {"cm": known(scenario.married.times), "cc": edits_use, "ci": known(scenario.infecundable_months.times)}
    own = {index: estimate.indices[index].value for index in is_edited}
    alone, figures, k = _moved_alone(own, scenario, factor), {}, np.ones(1)
    for index, value in own.items():
        is_counted = known(before[index].value)
        is_alone = ~is_counted & is_edited[index]
        lowest = np.minimum(method.constants.cc_floor, value) if index == "cc" else 0
        moved = np.where(is_alone, np.clip(alone[index], lowest, 1), value)
        # A printed index may differ from what its inputs give, so it moves in proportion. For all others that is exact.
        figures[index] = np.where(is_counted, np.minimum(value * after[index].value / before[index].value, 1), moved)
        # An index that no lever touches cancels out, and need not be known.
        k = k * np.where(is_counted | is_edited[index], figures[index] / value, 1)
        flags += [flag._replace(where=flag.where & is_counted) for flag in of_women.get(index, [])]
        flags += [Flag("scenario_from_index", is_alone), Flag("scenario_bounded", is_alone & (alone[index] > 1))]
        flags.append(Flag("scenario_floored", is_alone & (alone[index] < lowest)))
    # With sexual exposure, women who marry change Cc too.
    k = only(~(is_edited["cm"] & ~known(own["cc"]) & known(inputs.women[0]) & (method.exposure == "sexual")), k)
    figures |= _after_abortions(method, inputs.tfr, estimate, k, scenario, flags)

    moves_cc, has_result = np.abs(figures["cc"] - own["cc"]) > 1e-12, known(figures["tfr_scenario"])
    floors = [flag.where for flag in after["cc"].flags if flag.code.startswith("cc_floored")]
    flags += [Flag("scenario_floored", where & (moves_cc | edits_use)) for where in floors]
    reasons = [flag for flag in flags if flag.code in _REASONS]
    lacks_input = ~has_result & ~np.any(np.broadcast_arrays(*(flag.where for flag in reasons)), axis=0)
    # What would have touched a result is beside the point where there is none.
    remarks = [flag._replace(where=flag.where & has_result) for flag in flags if flag.code not in _REASONS]
    return figures, [*reasons, *remarks, Flag("scenario_lacks_input", lacks_input)]
