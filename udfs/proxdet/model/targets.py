"""The prevalence that gives a target TFR, as use in unions is scaled by the `prevalence` scenario.

A revised Cc is a mean of Cc(a), each with a floor and with use bounded at 1, so no formula gives it. That bound also
keeps the scenario short of full use, even when it sets a prevalence of 1.
"""

import numpy as np

from proxdet.model.arrays import UNKNOWN, UNKNOWN_BY_AGE, Values, first_known, known, only, ratio
from proxdet.model.determinants import Flag
from proxdet.model.inputs import Inputs, Method
from proxdet.model.scenarios import Edit, Scenario, apply_scenario, baseline_of

# In births per woman. Halving alone would reach it within the most steps.
_TOLERANCE, _MOST_STEPS = 1e-9, 50


def _at_prevalence(prevalence: Values) -> Scenario:
    untouched = Edit(UNKNOWN, UNKNOWN)
    return Scenario(
        married=untouched,
        married_ages=np.ones_like(UNKNOWN_BY_AGE),
        prevalence=Edit(np.zeros(1), prevalence),
        meets_unmet_need=UNKNOWN,
        mix_effect=UNKNOWN_BY_AGE,
        mix_is_set=UNKNOWN,
        overdraws=UNKNOWN,
        infecundable_months=untouched,
        abortion_rate=untouched,
        fixes_abortion_rate=UNKNOWN,
    )


def _prevalence_at(inputs: Inputs, asked: Values, further: Values) -> Values:
    """The share of women in a union who then use a method. It is less than was asked where an age group is full."""
    now, by_age = inputs.union_prevalence, inputs.union_prevalence_by_age
    wives = inputs.women_asked_method * ratio(inputs.married_by_age, inputs.exposed_by_age, 1)
    scaled = by_age * ratio(asked, now)
    held = asked * ratio((wives * np.minimum(scaled, 1)).sum(axis=0), (wives * scaled).sum(axis=0))
    return first_known(held + further * (1 - held), asked)


def reach_target(method: Method, inputs: Inputs, pooled: bool, target: Values) -> tuple[dict[str, Values], list[Flag]]:
    """By the secant method, from no use upwards. A step that would leave the bracket halves it instead.

    A point up to 1 is the prevalence that the scenario sets. From 1 to 2, those whom that leaves without a method take
    one up.
    """
    baseline = baseline_of(method, inputs, pooled)

    def levers(point: Values) -> tuple[Values, Values]:
        return np.minimum(point, 1), np.maximum(point - 1, 0)

    def excess(point: Values) -> tuple[Values, list[Flag]]:
        asked, further = levers(point)
        figures, flags = apply_scenario(method, baseline, pooled, _at_prevalence(asked), further)
        return figures["tfr_scenario"] - target, flags

    low, high = np.zeros_like(target), np.full_like(target, 2)
    (with_no_use, _), (with_full_use, flags) = excess(low), excess(high)
    is_reached = (with_no_use >= 0) & (with_full_use <= 0)
    # The TFR falls in a nearly straight line at first, so a small prevalence is a good second point.
    earlier, earlier_miss, point = low, with_no_use, np.full_like(target, 0.05)
    for _ in range(_MOST_STEPS if is_reached.any() else 0):
        miss, flags = excess(point)
        is_open = is_reached & (np.abs(miss) > _TOLERANCE)
        if not is_open.any():
            break
        low, high = np.where(miss > 0, point, low), np.where(miss > 0, high, point)
        step = point - miss * ratio(point - earlier, miss - earlier_miss)
        step = np.where((step >= low) & (step <= high), step, (low + high) / 2)
        earlier, earlier_miss, point = point, miss, np.where(is_open, step, point)
    prevalence, renamed = _prevalence_at(baseline.inputs, *levers(point)), {"scenario_bounded": "target_bounded"}
    return {"prevalence_needed": only(is_reached, prevalence), "tfr_at_full_use": with_full_use + target}, [
        *(Flag(renamed.get(flag.code, flag.code), flag.where & is_reached) for flag in flags),
        Flag("target_out_of_reach", with_full_use > 0),
        Flag("target_already_met", with_no_use < 0),
        Flag("target_lacks_input", ~known(with_full_use)),
    ]
