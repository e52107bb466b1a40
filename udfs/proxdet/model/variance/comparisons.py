"""The jackknife of L ln(C2 / C1), for any two populations.

Two populations of one survey can share clusters, so their difference is one statistic over the clusters that hold
either. Two surveys are independent: each is jackknifed with the other held, and the variances add. Either way the sum
of squares has a part for each side's clusters, and a cluster that moves both counts in the base's part alone.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from proxdet.model.arrays import Mask, Positions, Values
from proxdet.model.decomposition import logarithmic_mean
from proxdet.model.variance import jackknife
from proxdet.model.variance.replicates import Replicates

# So many replicates of pairs at a time stay in the processor's cache.
_STEP = 1500


@dataclass(frozen=True)
class Pairs:
    own: Positions
    base: Positions
    in_one_survey: Mask
    # Whether the base holds the other population, and so all its clusters.
    is_nested: Mask


class Logs(NamedTuple):
    """TFRs, and the logarithms of any number of factors, with a row for each population or replicate."""

    tfr: Values
    # Subgroups' ages may be pooled. A total that is set against one is then pooled too, and has a further row here.
    factors: Values


class PairSquares(NamedTuple):
    """By pair. They add across batches."""

    # For the base's clusters and for the other's, a row for each factor, and a last one for the TFR.
    squares: Values
    shared_clusters: Values


def _deletions_of(population: Positions, replicates: Replicates) -> tuple[Positions, Positions, Positions]:
    """For each cluster that moves one of these populations: its place among them, the cluster and the replicate."""
    deletions = replicates.deletions
    starts = np.searchsorted(deletions.population, np.arange(replicates.populations + 1))
    counts = np.diff(starts)[population]
    place = np.repeat(np.arange(len(population)), counts)
    rows = (starts[population] - np.cumsum(counts) + counts)[place] + np.arange(len(place))
    return place, deletions.cluster[rows], deletions.replicate[rows]


def pair_squares(pairs: Pairs, totals: int, estimates: Logs, logs: Logs, replicates: Replicates) -> PairSquares:
    """One batch's sums of squared deviations. The first `totals` populations are totals."""
    everyone, count = len(estimates.tfr), len(logs.tfr)
    # A side's figures are a replicate's, or its estimate's where the cluster does not move it.
    factors, tfr = np.vstack([logs.factors, estimates.factors]), np.concatenate([logs.tfr, estimates.tfr])
    sides = np.stack([pairs.base, pairs.own])
    is_pooled = (sides < totals) & (sides[::-1] >= totals)
    unmoved = len(logs.factors) + sides + everyone * is_pooled
    squares, shared = np.zeros((2, len(pairs.own), factors.shape[1] + 1)), np.zeros(len(pairs.own))
    for side, other in ((0, 1), (1, 0)):
        chosen = np.flatnonzero(~pairs.is_nested | (side == 0))
        place, cluster, dropped = _deletions_of(sides[side, chosen], replicates)
        pair = chosen[place]
        within = replicates.place(sides[other, pair], cluster)
        if side == 0:
            holds_both = (within >= 0) & replicates.holds_women[dropped] & replicates.holds_women[within]
            shared = np.bincount(pair[holds_both], minlength=len(shared)).astype(float)
        else:
            alone = within < 0
            pair, cluster, dropped, within = pair[alone], cluster[alone], dropped[alone], within[alone]
        coefficient = replicates.coefficient[cluster]
        rows = dropped + count * is_pooled[side, pair]
        other_rows = np.where(within < 0, unmoved[other, pair], within + count * is_pooled[other, pair])
        tfrs = tfr[dropped], tfr[np.where(within < 0, count + sides[other, pair], within)]
        usual_tfrs = estimates.tfr[sides[side]], estimates.tfr[sides[other]]
        scale, usual_scale = logarithmic_mean(*tfrs)[:, None], logarithmic_mean(*usual_tfrs)[:, None]
        moved = tfrs[0] - tfrs[1] - (usual_tfrs[0] - usual_tfrs[1])[pair]
        squares[side, :, -1] = np.bincount(pair, coefficient * moved**2, len(shared))
        for start in range(0, len(pair), _STEP):
            step = slice(start, start + _STEP)
            firsts = np.flatnonzero(np.diff(pair[step], prepend=-1))
            these = pair[step][firsts]
            usual = usual_scale[these] * (factors[unmoved[side, these]] - factors[unmoved[other, these]])
            births = factors.take(rows[step], axis=0)
            births -= factors.take(other_rows[step], axis=0)
            births *= scale[step]
            births -= np.repeat(usual, np.diff(firsts, append=len(births)), axis=0)
            np.square(births, out=births)
            if replicates.has_strata:
                births *= coefficient[step, None]
            squares[side, these, :-1] += np.add.reduceat(births, firsts)
    return PairSquares(squares.transpose(0, 2, 1), shared)


def pair_variance(
    pairs: Pairs, squares: Values, shared_clusters: Values, clusters: Values, is_stratified: Mask
) -> tuple[Values, Values]:
    """The variances, and the clusters that they rest on: of the union, or of the smaller of two surveys' sides."""
    of_base, of_own = clusters[pairs.base], clusters[pairs.own]
    either = of_base + of_own - shared_clusters
    together = jackknife.variance(squares.sum(axis=0), either, is_stratified[pairs.base])
    apart = jackknife.variance(squares[0], of_base, is_stratified[pairs.base])
    apart += jackknife.variance(squares[1], of_own, is_stratified[pairs.own])
    return (
        np.where(pairs.in_one_survey, together, apart),
        np.where(pairs.in_one_survey, either, np.minimum(of_base, of_own)),
    )
