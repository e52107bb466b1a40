"""Postpartum durations from current status, as DHS reports compute them.

Each row holds 18 two-month groups of deliveries, and how many of them are still in the state.
`exact_ages` is true where children's ages come from b19, and false where they are differences of month codes,
which makes the first group a month and a half wide.
"""

import numpy as np
from numpy.typing import NDArray

from proxdet.model.formulas import Schedules, Values

LONGEST_MEDIAN = 36.0


def mean_duration(in_state: Schedules, deliveries: Schedules, exact_ages: NDArray[np.bool_]) -> Values:
    """The area under p(g). An empty group has p = 0."""
    shares = in_state / np.where(deliveries == 0, 1, deliveries)
    first_width = np.where(exact_ages, 2.0, 1.5)
    mean = first_width / 2 + first_width * shares[:, 0] + 2 * shares[:, 1:].sum(axis=1)
    return np.where(deliveries.any(axis=1), mean, np.nan)


def _smooth(counts: Schedules) -> Schedules:
    """Three-group sums. The ends stay as they are; the divisor of 3 would cancel in the ratio."""
    smoothed = counts.copy(order="K")
    smoothed[:, 1:-1] += counts[:, :-2] + counts[:, 2:]
    return smoothed


def median_duration(in_state: Schedules, deliveries: Schedules, exact_ages: NDArray[np.bool_]) -> Values:
    """Where the smoothed p(g) first falls below one half; 36 if it never does."""
    numerators, denominators = _smooth(in_state), _smooth(deliveries)
    filled = denominators > 0
    shares = numerators / np.where(filled, denominators, 1)
    # Exactly one half is not below it, whichever way the sums were rounded.
    below = filled & (shares < 0.5 - 1e-12)
    rows, groups = np.arange(len(shares)), np.arange(shares.shape[1])
    after = below.argmax(axis=1)
    before = np.where(filled & (groups < after[:, None]), groups, -1).max(axis=1)

    def midpoint(group: np.ndarray) -> Values:
        return np.where(exact_ages, 2 * group + 1, np.maximum(2 * group + 0.5, 0.75))

    start_month = np.where(before < 0, 0, midpoint(before))
    start_share = np.where(before < 0, 1, shares[rows, before])
    crosses = below.any(axis=1)
    fall = np.where(crosses, start_share - shares[rows, after], 1)
    median = start_month + (start_share - 0.5) / fall * (midpoint(after) - start_month)
    return np.where(filled.any(axis=1), np.where(crosses, median, LONGEST_MEDIAN), np.nan)
