"""Postpartum durations from current status, as DHS reports compute them.

A schedule here has 18 two-month groups of deliveries. `exact_ages` is true where children's ages were recorded, and
false where they are differences of month codes, which makes the first group a month and a half wide.
"""

from typing import NamedTuple

import numpy as np

from proxdet.model.arrays import MONTH_GROUPS, Mask, Schedule, Values, known, only, ratio

LONGEST_MEDIAN = 36.0
_GROUPS = np.arange(MONTH_GROUPS)[:, None]


class State(NamedTuple):
    """The deliveries whose mothers are still in a state, and those whose mothers were asked."""

    still: Schedule
    asked: Schedule


def mean_duration(state: State, exact_ages: Mask) -> Values:
    """The area under p(g). An empty group has p = 0."""
    shares = ratio(state.still, state.asked, 0)
    first_width = np.where(exact_ages, 2.0, 1.5)
    return only(state.asked.any(axis=0), first_width / 2 + first_width * shares[0] + 2 * shares[1:].sum(axis=0))


def duration_from_prevalence(state: State) -> Values:
    """36 times the share of all deliveries that are still in the state."""
    return 2 * MONTH_GROUPS * ratio(state.still.sum(axis=0), state.asked.sum(axis=0))


def smoothed_shares(state: State) -> Schedule:
    """p(g), with numerator and denominator summed over three groups. The ends stay as they are."""
    still, asked = (counts.copy() for counts in state)
    for smoothed, counts in zip((still, asked), state, strict=True):
        smoothed[1:-1] += counts[:-2]
        smoothed[1:-1] += counts[2:]
    with np.errstate(invalid="ignore"):
        return still / asked


class Crossing(NamedTuple):
    """Where a curve first falls below one half: between two groups, a fraction of the way. -1 is month 0."""

    before: np.ndarray
    after: np.ndarray
    fraction: Values


def crossing(shares: Schedule) -> Crossing:
    """The curve starts from 1 at month 0, and empty groups are skipped. The fraction is unknown if it never falls."""
    # Exactly one half is not below it, whichever way the sums were rounded.
    below = shares < 0.5 - 1e-12
    after = np.where(below, _GROUPS.astype(np.int8), MONTH_GROUPS).min(axis=0)
    before = np.where(known(shares) & (after > _GROUPS.astype(np.int8)), _GROUPS.astype(np.int8), -1).max(axis=0)
    falls, after, columns = after < MONTH_GROUPS, np.minimum(after, MONTH_GROUPS - 1), np.arange(shares.shape[1])
    start = np.where(before < 0, 1, shares[before, columns])
    return Crossing(before, after, only(falls, ratio(start - 0.5, start - shares[after, columns])))


def median_duration(shares: Schedule, exact_ages: Mask) -> Values:
    """The month in which the smoothed p(g) first falls below one half; 36 if it never does."""

    def midpoint(group: np.ndarray) -> Values:
        return np.where(group < 0, 0, np.where(exact_ages, 2.0 * group + 1, np.maximum(2.0 * group + 0.5, 0.75)))

    before, after, fraction = crossing(shares)
    median = midpoint(before) + fraction * (midpoint(after) - midpoint(before))
    return np.where(known(median), median, np.where(before < 0, np.nan, LONGEST_MEDIAN))
