"""A better interval for a median.

A median jumps when a cluster is dropped, so its jackknife error is often far too small. The smoothed shares p(g) that
it is read from do not. Its bounds are therefore where the curves p - z SE(p) and p + z SE(p) cross one half.
docs/intervals.md, under Derivations, has the steps.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from operator import methodcaller

import numpy as np

from proxdet.model.arrays import MONTH_GROUPS, Mask, Positions, Schedule, Values, known, ratio
from proxdet.model.counts import Counts, DeliverySums
from proxdet.model.durations import State, crossing, median_duration, smoothed_shares
from proxdet.model.variance import jackknife
from proxdet.model.variance.replicates import Cells, Design, Replicates


@dataclass(frozen=True)
class Curve:
    """Each population's smoothed p(g) for one state."""

    shares: Schedule
    exact_ages: Mask

    def at_median(self, shares: Schedule, population: Positions) -> Values:
        """How far replicates' curves lie above their population's, in the month of its median."""
        before, after, fraction = crossing(self.shares)
        fraction, columns = np.nan_to_num(fraction, nan=1)[population], np.arange(len(population))

        def rise(group: Positions) -> Values:
            return np.nan_to_num(shares[group, columns] - self.shares[group, population]) * (group >= 0)

        return (1 - fraction) * rise(before[population]) + fraction * rise(after[population])

    def squares(self, shares: Schedule, replicates: Replicates) -> Schedule:
        """The sums of squared deviations in each group, and in a last row those at the median."""
        population = replicates.population
        deviations = np.vstack([shares - self.shares.take(population, axis=1), self.at_median(shares, population)])
        # A group that a replicate leaves empty is skipped, as it is in the median.
        return replicates.summed(np.fmax(deviations**2, 0))


@dataclass(frozen=True)
class Median:
    curve: Curve
    lower: Values
    upper: Values
    # Months for each unit by which p moves at the median, such that the moves' jackknife error fits the interval.
    months_per_share: Values

    def smooth_deviations(self, shares: Schedule, population: Positions) -> Values:
        """What stands in for replicates' jumps. It keeps their covariance with everything else."""
        return self.months_per_share[population] * self.curve.at_median(shares, population)


def curve_squares(totals: Counts, design: Design, cells: Cells[DeliverySums]) -> dict[str, Schedule]:
    """One batch's sums of squares. To a curve, a cluster without a delivery is one without the population."""
    replicates = Replicates(len(totals.exact_ages), design, cells)
    squares = {}
    for name, shares in totals.curves.items():
        state = State(*replicates.without_cluster(totals.deliveries, cells, methodcaller("state", name)))
        squares[name] = Curve(shares, totals.exact_ages).squares(smoothed_shares(state), replicates)
    return squares


def bound_medians(
    totals: Counts, batches: Iterable[dict[str, Schedule]], clusters: Values, is_stratified: Mask, z: float
) -> dict[str, Median]:
    squares = {name: np.zeros((MONTH_GROUPS + 1, len(clusters))) for name in totals.curves}
    for batch in batches:
        squares = {name: squares[name] + batch[name] for name in squares}
    medians = {}
    for name, shares in totals.curves.items():
        margin = z * np.sqrt(jackknife.variance(squares[name], clusters, is_stratified))
        lower, upper = (median_duration(shares + side * margin[:-1], totals.exact_ages) for side in (-1, 1))
        # Where no cluster moves the curve at its median, what rounding leaves of that must not be scaled up.
        months_per_share = ratio((upper - lower) / 2, np.where(margin[-1] < 1e-9, 0, margin[-1]), 0)
        medians[name] = Median(
            Curve(shares, totals.exact_ages), lower, upper, np.where(known(lower), months_per_share, 0)
        )
    return medians
