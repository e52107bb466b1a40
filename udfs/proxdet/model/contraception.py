"""Cc, the index of contraception."""

from dataclasses import dataclass

import numpy as np

from proxdet.model.arrays import UNKNOWN_BY_AGE, Mask, Schedule, Values, known, only, ratio, weighted_index
from proxdet.model.determinants import Flag, Index
from proxdet.model.inputs import Inputs, Method
from proxdet.model.printed import printed, printed_or

# The formula turns negative at India's oldest ages.
FLOOR = 0.1
STERILITY_CORRECTION = 1.08


@dataclass(frozen=True)
class Contraception:
    index: Index
    by_age: Schedule
    is_floored_by_age: Mask
    # The e behind the index: a printed index implies its own.
    effectiveness: Values


def index_contraception(prevalence: Values, effectiveness: Values) -> Values:
    """Classic: Cc = 1 - 1.08 u e, at least 0.1."""
    return np.maximum(1 - STERILITY_CORRECTION * prevalence * effectiveness, FLOOR)


def index_contraception_at_age(
    prevalence: Values, overlap: Values, effectiveness: Values, fecundity_adjustment: Values
) -> Values:
    """Revised: Cc(a) = 1 - r(a) (u(a) - o(a)) e(a), at least 0.1."""
    return np.maximum(1 - fecundity_adjustment * np.maximum(prevalence - overlap, 0) * effectiveness, FLOOR)


def effectiveness_from_index(cc: Values, prevalence: Values) -> Values:
    """The e that a classic Cc implies; unknown when no e up to 1 gives it."""
    effectiveness = ratio(1 - cc, STERILITY_CORRECTION * prevalence)
    return only(effectiveness <= 1, effectiveness)


def prevalence_for_target(cc: Values, effectiveness: Values, tfr: Values, target_tfr: Values) -> Values:
    """u = (1 - Cc target / TFR) / (1.08 e)."""
    return ratio(1 - ratio(cc * target_tfr, tfr), STERILITY_CORRECTION * effectiveness)


def contraception(method: Method, inputs: Inputs, ca_by_age: Schedule, ci_by_age: Schedule) -> Contraception:
    """A revised Cc is the mean of Cc(a), weighted by ff(a), or by natural fertility, Ci(a) Ca(a) ff(a)."""
    if method.is_revised:
        overlap = np.zeros(1) if method.overlap == "none" else inputs.overlap_by_age
        by_age = index_contraception_at_age(
            inputs.prevalence_by_age, overlap, inputs.effectiveness_by_age, method.fecundity_adjustments
        )
        weights = method.fecundity_rates * (ci_by_age * ca_by_age if method.age_weights == "natural" else 1)
        # An age group that the survey does not cover takes no weight.
        is_surveyed = inputs.surveyed_ages != 0
        computed = weighted_index(by_age, weights if is_surveyed.all() else weights * is_surveyed)
        is_floored = by_age == FLOOR
        lacks_a_state = (inputs.asks_amenorrhea == 0) | (inputs.asks_abstinence == 0)
        flags = [
            Flag("cc_floored_by_age", is_floored.any(axis=0)),
            Flag("overlap_incomplete", lacks_a_state & (method.overlap != "none")),
        ]
    else:
        by_age, is_floored = UNKNOWN_BY_AGE, known(UNKNOWN_BY_AGE)
        computed = index_contraception(inputs.prevalence, inputs.effectiveness)
        flags = [Flag("cc_floored", computed == FLOOR)]
    effectiveness = np.where(
        known(printed("cc", inputs)),
        effectiveness_from_index(printed("cc", inputs), inputs.prevalence),
        only(inputs.prevalence > 0, inputs.effectiveness),
    )
    return Contraception(printed_or(computed, "cc", inputs, flags), by_age, is_floored, effectiveness)
