"""Ci, the index of postpartum infecundability. durations.py has the means and medians that it starts from."""

from dataclasses import dataclass, replace

import numpy as np

from proxdet.model.arrays import AGE_GROUPS, Schedule, Values, first_known, known
from proxdet.model.determinants import Flag, Index
from proxdet.model.durations import LONGEST_MEDIAN
from proxdet.model.inputs import Inputs, Method
from proxdet.model.stated import settle, stated_index

# A birth interval without, and apart from, infecundability, in months.
SHORTEST_INTERVAL, INTERVAL_APART = 20, 18.5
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
    # i from the inputs; the i behind the index, which a stated index implies; and i(a).
    months: Values
    months_of_index: Values
    months_by_age: Schedule


def index_infecundability(months: Values) -> Values:
    """Ci = 20 / (18.5 + i), at most 1."""
    return np.minimum(SHORTEST_INTERVAL / (INTERVAL_APART + months), 1.0)


def months_from_index(ci: Values) -> Values:
    """The i that a Ci implies."""
    return SHORTEST_INTERVAL / ci - INTERVAL_APART


def months_from_breastfeeding(median_months: Values) -> Values:
    """i = 1.753 exp(0.1396 B - 0.001872 B^2)."""
    return 1.753 * np.exp(0.1396 * median_months - 0.001872 * median_months**2)


def with_duration(method: Method, inputs: Inputs, duration: Values) -> Inputs:
    """The inputs with another value of the duration that the method starts from."""
    return replace(inputs, **{DURATION_OF[method.infecundability]: duration})


def infecundability(method: Method, inputs: Inputs) -> Infecundability:
    duration: Values = getattr(inputs, DURATION_OF[method.infecundability])
    months = months_from_breastfeeding(duration) if method.infecundability == "breastfeeding" else duration
    months = first_known(months, inputs.given_months)
    of_index = first_known(months_from_index(stated_index("ci", method, inputs)), months)
    by_age = np.broadcast_to(of_index, (AGE_GROUPS, len(of_index)))
    if method.infecundability == "longest":
        by_age = np.where(inputs.longest_support > 1 - 1e-9, inputs.longest_months_by_age, by_age)
    is_counted = known(inputs.women[0]) & (method.infecundability in MEDIAN_OF)
    flags = [
        Flag("ci_capped", months < SHORTEST_INTERVAL - INTERVAL_APART),
        Flag("median_not_reached", is_counted & (duration == LONGEST_MEDIAN)),
    ]
    return Infecundability(settle("ci", method, inputs, index_infecundability(months), flags), months, of_index, by_age)
