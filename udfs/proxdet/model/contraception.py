"""Cc, the index of contraception."""

from dataclasses import dataclass

import numpy as np

from proxdet.constants import Constants
from proxdet.model.arrays import UNKNOWN_BY_AGE, Mask, Schedule, Values, known, only, ratio, weighted_index
from proxdet.model.determinants import Flag, Index
from proxdet.model.inputs import Inputs, Method
from proxdet.model.printed import printed, printed_or


@dataclass(frozen=True)
class Contraception:
    index: Index
    by_age: Schedule
    is_floored_by_age: Mask
    # The e behind the index: a printed index implies its own.
    effectiveness: Values


def index_contraception(prevalence: Values, effectiveness: Values, *, constants: Constants) -> Values:
    """Classic: Cc = 1 - s u e, where s is the sterility correction. It has a floor."""
    return np.maximum(1 - constants.sterility_correction * prevalence * effectiveness, constants.cc_floor)


def index_contraception_at_age(
    prevalence: Values, overlap: Values, effectiveness: Values, fecundity_adjustment: Values, *, constants: Constants
) -> Values:
    """Revised: Cc(a) = 1 - r(a) (u(a) - o(a)) e(a). It has a floor, as it turns negative at India's oldest ages."""
    return np.maximum(
        1 - fecundity_adjustment * np.maximum(prevalence - overlap, 0) * effectiveness, constants.cc_floor
    )


def effectiveness_from_index(cc: Values, prevalence: Values, *, constants: Constants) -> Values:
    """The e that a classic Cc implies; unknown when no e up to 1 gives it."""
    effectiveness = ratio(1 - cc, constants.sterility_correction * prevalence)
    return only(effectiveness <= 1, effectiveness)


def prevalence_for_target(
    cc: Values, effectiveness: Values, tfr: Values, target_tfr: Values, *, constants: Constants
) -> Values:
    """u = (1 - Cc target / TFR) / (s e)."""
    return ratio(1 - ratio(cc * target_tfr, tfr), constants.sterility_correction * effectiveness)


def contraception(method: Method, inputs: Inputs, ca_by_age: Schedule, ci_by_age: Schedule) -> Contraception:
    """A revised Cc is the mean of Cc(a), weighted by ff(a), or by natural fertility, Ci(a) Ca(a) ff(a)."""
    constants = method.constants
    if method.is_revised:
        overlap = np.zeros(1) if method.overlap == "none" else inputs.overlap_by_age
        by_age = index_contraception_at_age(
            inputs.prevalence_by_age,
            overlap,
            inputs.effectiveness_by_age,
            method.fecundity_adjustments,
            constants=constants,
        )
        weights = method.fecundity_rates * (ci_by_age * ca_by_age if method.age_weights == "natural" else 1)
        # An age group that the survey does not cover takes no weight.
        is_surveyed = inputs.surveyed_ages != 0
        computed = weighted_index(by_age, weights if is_surveyed.all() else weights * is_surveyed)
        is_floored = by_age == constants.cc_floor
        lacks_a_state = (inputs.asks_amenorrhea == 0) | (inputs.asks_abstinence == 0)
        flags = [
            Flag("cc_floored_by_age", is_floored.any(axis=0)),
            Flag("overlap_incomplete", lacks_a_state & (method.overlap != "none")),
        ]
    else:
        by_age, is_floored = UNKNOWN_BY_AGE, known(UNKNOWN_BY_AGE)
        computed = index_contraception(inputs.prevalence, inputs.effectiveness, constants=constants)
        flags = [Flag("cc_floored", computed == constants.cc_floor)]
    effectiveness = np.where(
        known(printed("cc", inputs)),
        effectiveness_from_index(printed("cc", inputs), inputs.prevalence, constants=constants),
        only(inputs.prevalence > 0, inputs.effectiveness),
    )
    return Contraception(printed_or(computed, "cc", inputs, flags), by_age, is_floored, effectiveness)
