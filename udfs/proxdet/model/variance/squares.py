"""Passes every replicate through the model, a batch of clusters at a time, and keeps only sums of squares.

The standard error is always the jackknife's. The interval is z standard errors either way, except where a figure
rests on a median (medians.py), on reported abortions (rare_events.py), or on a subgroup's unmet need, which that
jackknife holds fixed. docs/intervals.md, under Derivations, derives the plain and smooth sums.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from proxdet.model.arrays import Positions, Values, ratio
from proxdet.model.counts import Counts
from proxdet.model.determinants import FACTORS
from proxdet.model.variance.comparisons import Logs, Pairs, PairSquares, pair_squares
from proxdet.model.variance.estimates import (
    FACTOR_ROWS,
    SHARE_ROWS,
    WITH_ABORTION,
    Estimate,
    Figures,
    Populations,
    log_ratios,
)
from proxdet.model.variance.replicates import Batch, Replicates


class Squares(NamedTuple):
    """One method's sums over replicates, with a column per population. They add across batches."""

    plain: Values
    smooth: Values
    plain_by_age: Values
    smooth_by_age: Values
    # Smooth deviations times those of relative unmet need, and those of the shares times the nation's.
    with_need: Values
    with_nation: Values
    # Of the logarithm of each ratio of two indices, for totals.
    ratios: Values


class Tally(NamedTuple):
    methods: list[Squares]
    # By population: the squared deviations of relative unmet need and of reported abortions per birth, and the
    # replicates that lose a whole age group.
    need: Values
    abortions: Values
    losses: Values
    # The factors are those of each method in turn: plain, and then smooth if it rests on a median.
    compared: PairSquares


def _need_deviations(counts: Counts, populations: Populations, replicates: Replicates) -> tuple[Values, Values]:
    """Of a subgroup's unmet need relative to its area's, in proportion. Clusters outside it move the area's alone."""
    of, deletions = replicates.population, replicates.deletions
    relative = np.nan_to_num(ratio(counts.need_per_woman, populations.counts.need_per_woman[of]), nan=1)
    of_area = relative[replicates.place(populations.area[deletions.population], deletions.cluster)]
    moved = ratio(relative[deletions.replicate], of_area, 1) - 1
    # The sum as if only the area ever moved, corrected for the clusters that move the subgroup too.
    area_alone = replicates.summed((ratio(np.ones(1), relative, 1) - 1) ** 2)[populations.area]
    correction = replicates.mean_over_clusters(moved**2 - (ratio(np.ones(1), of_area, 1) - 1) ** 2)
    return replicates.mean_over_clusters(moved), replicates.summed(correction) + area_alone


def _compared(figures: Figures, estimate: Estimate) -> Values:
    """A column for each population or replicate, and then one for each total as it is when pooled."""
    factors = np.hstack([figures.own[FACTOR_ROWS], figures.pooled[FACTOR_ROWS]])
    with_abortion = factors[FACTORS.index("implied_fecundity")] * factors[FACTORS.index("ca")]
    return np.vstack([factors, with_abortion]) if WITH_ABORTION in estimate.compared else factors


def _logs(tfr: Values, variants: list[Values]) -> Logs:
    with np.errstate(divide="ignore", invalid="ignore"):
        return Logs(tfr, np.log(np.vstack(variants).T, order="C"))


def _empty_ages(counts: Counts) -> Positions:
    empty: Positions = (counts.ages.women == 0).sum(axis=0) + (counts.ages.woman_years == 0).sum(axis=0)
    return empty


def tally_batch(estimates: list[Estimate], populations: Populations, pairs: Pairs, batch: Batch) -> Tally:
    replicates = Replicates(len(populations.clusters), batch.design, batch.ages, batch.deliveries)
    counts, of, summed = replicates.counts(populations.counts, batch), replicates.population, replicates.summed
    need, need_squares = _need_deviations(counts, populations, replicates)
    in_nation = replicates.place(populations.nation[replicates.deletions.population], replicates.deletions.cluster)

    sums, at_estimate, at_replicates = [], [], []
    for estimate in estimates:
        plain, smooth = estimate.deviations(counts, populations, replicates)
        squares = [(summed(each.own**2), summed(each.by_age**2)) for each in _distinct(plain, smooth)]
        shares = smooth.own[SHARE_ROWS]
        with_need = summed(smooth.own * need) if estimate.method.abortion == "rate" else np.zeros(1)
        with_nation = summed(shares * replicates.mean_over_clusters(shares.take(in_nation, axis=1)))
        totals = replicates.of_population(estimate.figures.own[:, : populations.totals])
        ratios = summed((log_ratios(totals + smooth.own[:, : totals.shape[1]]) - log_ratios(totals)) ** 2)
        sums.append(
            Squares(squares[0][0], squares[-1][0], squares[0][1], squares[-1][1], with_need, with_nation, ratios)
        )
        for each in _distinct(plain, smooth):
            at_estimate.append(_compared(estimate.figures, estimate))
            own, pooled = (
                by + replicates.of_population(at) for by, at in zip(each[:2], estimate.figures[:2], strict=True)
            )
            at_replicates.append(_compared(Figures(own, pooled, each.by_age), estimate))

    logs = _logs(populations.counts.of_all_women.tfr, at_estimate), _logs(counts.of_all_women.tfr, at_replicates)
    compared = pair_squares(pairs, populations.totals, *logs, replicates)
    loses = _empty_ages(counts) > _empty_ages(populations.counts)[of]
    abortions = counts.of_all_women.abortions_per_birth - populations.counts.of_all_women.abortions_per_birth[of]
    return Tally(sums, need_squares, summed(abortions**2), summed(loses.astype(float)), compared)


def _distinct(plain: Figures, smooth: Figures) -> list[Figures]:
    return [plain] if smooth is plain else [plain, smooth]


def add_up(tallies: Iterator[Tally]) -> Tally:
    total = next(tallies)
    for tally in tallies:
        methods = [Squares(*map(np.add, a, b)) for a, b in zip(total.methods, tally.methods, strict=True)]
        need, abortions, losses = map(np.add, total[1:-1], tally[1:-1])
        total = Tally(methods, need, abortions, losses, PairSquares(*map(np.add, total.compared, tally.compared)))
    return total
