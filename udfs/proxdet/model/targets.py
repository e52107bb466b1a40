"""The prevalence at which the `prevalence` scenario gives a target TFR.

A revised Cc is a mean of Cc(a), each with a floor and with use bounded at 1, so no formula gives it.
"""

import numpy as np

from proxdet.model.arrays import UNKNOWN, UNKNOWN_BY_AGE, Values, known, only, ratio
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


def reach_target(method: Method, inputs: Inputs, pooled: bool, target: Values) -> tuple[dict[str, Values], list[Flag]]:
    """By the secant method, from no use upwards. A step that would leave the bracket halves it instead."""
    baseline = baseline_of(method, inputs, pooled)

    def excess(prevalence: Values) -> tuple[Values, list[Flag]]:
        figures, flags = apply_scenario(method, baseline, pooled, _at_prevalence(prevalence))
        return figures["tfr_scenario"] - target, flags

    low, high = np.zeros_like(target), np.ones_like(target)
    (with_no_use, _), (with_full_use, flags) = excess(low), excess(high)
    is_reached = (with_no_use >= 0) & (with_full_use <= 0)
    # The TFR falls in a nearly straight line at first, so a small prevalence is a good second point.
    earlier, earlier_miss, prevalence = low, with_no_use, np.full_like(target, 0.05)
    for _ in range(_MOST_STEPS if is_reached.any() else 0):
        miss, flags = excess(prevalence)
        is_open = is_reached & (np.abs(miss) > _TOLERANCE)
        if not is_open.any():
            break
        low, high = np.where(miss > 0, prevalence, low), np.where(miss > 0, high, prevalence)
        step = prevalence - miss * ratio(prevalence - earlier, miss - earlier_miss)
        step = np.where((step >= low) & (step <= high), step, (low + high) / 2)
        earlier, earlier_miss, prevalence = prevalence, miss, np.where(is_open, step, prevalence)
    renamed = {"scenario_bounded": "target_bounded"}
    return {"prevalence_needed": only(is_reached, prevalence), "tfr_at_full_use": with_full_use + target}, [
        *(Flag(renamed.get(flag.code, flag.code), flag.where & is_reached) for flag in flags),
        Flag("target_out_of_reach", with_full_use > 0),
        Flag("target_already_met", with_no_use < 0),
        Flag("target_lacks_input", ~known(with_full_use)),
    ]
