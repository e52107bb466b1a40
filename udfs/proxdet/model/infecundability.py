"""Ci, the index of postpartum infecundability. durations.py has the means and medians that it starts from."""

from dataclasses import dataclass, replace

import numpy as np

from proxdet.constants import Constants
from proxdet.model.arrays import AGE_GROUPS, Mask, Schedule, Values, alike, first_known, known
from proxdet.model.determinants import Flag, Index
from proxdet.model.durations import LONGEST_MEDIAN
from proxdet.model.inputs import Inputs, Method
from proxdet.model.printed import printed, printed_or

# The input that each building block starts from.
DURATION_OF = {
    "mean_insusceptible": "mean_insusceptible_months",
    "median_insusceptible": "median_insusceptible_months",
    "prevalence_incidence": "amenorrhea_months",
    "breastfeeding": "median_breastfeeding_months",
    "longest": "longest_postpartum_months",
}
# The blocks that rest on a median, and the state that it is the median of.
MEDIAN_OF = {"median_insusceptible": "insusceptible", "breastfeeding": "breastfeeding"}


@dataclass(frozen=True)
class Infecundability:
    index: Index
    # i from the inputs; the i behind the index, which a printed index implies; and i(a).
    months: Values
    months_of_index: Values
    months_by_age: Schedule


def index_infecundability(months: Values, *, constants: Constants) -> Values:
    """Ci is the shortest birth interval over one with i months of infecundability, and at most 1."""
    return np.minimum(constants.shortest_birth_interval / (constants.interval_without_infecundability + months), 1.0)


def months_from_index(ci: Values, *, constants: Constants) -> Values:
    """The i that a Ci implies."""
    return constants.shortest_birth_interval / ci - constants.interval_without_infecundability


def months_from_breastfeeding(median_months: Values, *, constants: Constants) -> Values:
    """i = a exp(b B - c B^2)."""
    exponent = constants.breastfeeding_linear * median_months - constants.breastfeeding_quadratic * median_months**2
    return constants.breastfeeding_scale * np.exp(exponent)


def fallbacks(method: Method, inputs: Inputs) -> tuple[Mask, Mask]:
    """Where a mean of insusceptibility gives way to that of amenorrhea, and where to breastfeeding."""
    if method.infecundability != "mean_insusceptible":
        return np.array([False]), np.array([False])
    is_printed = known(inputs.given_months) | known(printed("ci", inputs))
    asks_both = (inputs.asks_amenorrhea == 1) & (inputs.asks_abstinence == 1)
    falls_back = alike(~known(inputs.mean_insusceptible_months) & ~asks_both & ~is_printed)
    lacks_amenorrhea = ~known(inputs.mean_amenorrhea_months) & (inputs.asks_amenorrhea != 1)
    return alike(falls_back & ~lacks_amenorrhea), alike(falls_back & lacks_amenorrhea)


def median_behind(method: Method, inputs: Inputs) -> str | None:
    """The building block whose median the method's Ci rests on, for any of these populations."""
    if fallbacks(method, inputs)[1].any():
        return "breastfeeding"
    return method.infecundability if method.infecundability in MEDIAN_OF else None


def with_duration(block: str, inputs: Inputs, duration: Values) -> Inputs:
    """The inputs with another value of the duration that a building block starts from."""
    return replace(inputs, **{DURATION_OF[block]: duration})


def infecundability(method: Method, inputs: Inputs) -> Infecundability:
    constants = method.constants
    duration: Values = getattr(inputs, DURATION_OF[method.infecundability])
    from_amenorrhea, from_breastfeeding = fallbacks(method, inputs)
    if from_amenorrhea.any() or from_breastfeeding.any():
        durations = [inputs.mean_amenorrhea_months, inputs.median_breastfeeding_months]
        duration = np.select([from_amenorrhea, from_breastfeeding], durations, duration)
    is_breastfeeding = from_breastfeeding | (method.infecundability == "breastfeeding")
    months = (
        np.where(is_breastfeeding, months_from_breastfeeding(duration, constants=constants), duration)
        if is_breastfeeding.any()
        else duration
    )
    months = first_known(months, inputs.given_months)
    of_index = first_known(months_from_index(printed("ci", inputs), constants=constants), months)
    by_age = np.broadcast_to(of_index, (AGE_GROUPS, len(of_index)))
    if method.infecundability == "longest":
        by_age = np.where(inputs.longest_support > 1 - 1e-9, inputs.longest_months_by_age, by_age)
    is_counted = known(inputs.women[0]) & (is_breastfeeding | (method.infecundability in MEDIAN_OF))
    flags = [
        Flag("ci_from_amenorrhea", from_amenorrhea),
        Flag("ci_from_breastfeeding", from_breastfeeding),
        Flag("ci_capped", months < constants.shortest_infecundability),
        Flag("median_not_reached", is_counted & (duration == LONGEST_MEDIAN)),
    ]
    sources = {"given": ~known(duration), "mean_amenorrhea": from_amenorrhea, "breastfeeding": is_breastfeeding}
    computed = index_infecundability(months, constants=constants)
    index = printed_or(computed, "ci", inputs, flags, sources | {method.infecundability: known(months)})
    return Infecundability(index, months, of_index, by_age)
