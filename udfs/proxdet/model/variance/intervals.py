"""Standard errors and the margin of intervals, from the jackknife's sums of squares."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from proxdet.model.arrays import AGE_GROUPS, Mask, Positions, Values, first_known, known, only
from proxdet.model.determinants import FACTORS, INDICES, SHARES, Flag
from proxdet.model.variance import jackknife
from proxdet.model.variance.comparisons import Pairs, pair_variance
from proxdet.model.variance.estimates import (
    AGE_MEASURES,
    MEASURES,
    PAIRS,
    SHARE_ROWS,
    WITH_ABORTION,
    Estimate,
    Figures,
    Populations,
    log_ratios,
)
from proxdet.model.variance.rare_events import bound_rate
from proxdet.model.variance.squares import Squares, Tally

# With fewer clusters than this, 1.96 standard errors cover under 93% even of a plain mean.
FEW_CLUSTERS = 15


class Errors(NamedTuple):
    """A row per measure, or per measure and age group, and a column per population."""

    population: Positions
    # For a comparison, the population that it is set against.
    base: Positions | None
    measures: tuple[str, ...]
    by_age: bool
    standard_error: Values
    # How far the interval reaches below and above the estimate.
    below: Values
    above: Values
    clusters: Values
    flags: list[Flag]


def _margins(estimate: Values, ends: list[Values], variance: Values, z: float) -> tuple[Values, Values]:
    """z errors either way, but with an input's error as lopsided as the model is at its bounds, which come in pairs."""
    rest, below, above = z**2 * variance, np.zeros(1), np.zeros(1)
    for one, other in zip(ends[::2], ends[1::2], strict=True):
        rest = rest - ((other - one) / 2) ** 2
        below = below + np.maximum(estimate - np.minimum(one, other), 0) ** 2
        above = above + np.maximum(np.maximum(one, other) - estimate, 0) ** 2
    # The root of what rounding leaves of a difference would be far larger than that rounding.
    rest = np.where(rest < 1e-9 * variance, 0, rest)
    return np.sqrt(rest + below), np.sqrt(rest + above)


def _at_bounds(estimate: Estimate, tally: Tally, populations: Populations, z: float) -> list[Figures]:
    """The figures at each bound of the method's median, and of its reported abortions."""
    if estimate.method.abortion != "reported":
        return list(estimate.ends)
    rate = populations.counts.of_all_women.abortions_per_birth
    variance = jackknife.variance(tally.abortions, populations.clusters, populations.is_stratified)
    bounds = bound_rate(rate, variance, populations.mothers, z)
    return [*estimate.ends, *(estimate.with_abortions(first_known(bound, rate), populations) for bound in bounds)]


def _flags(has_error: Mask, clusters: Values, fewest: Values, losses: Values) -> list[Flag]:
    return [
        Flag("one_cluster", clusters == 1),
        Flag("undefined_replicate", ~has_error & (clusters > 1)),
        Flag("age_group_in_one_cluster", has_error & (losses > 0)),
        Flag("few_clusters", has_error & (fewest < FEW_CLUSTERS)),
    ]


def pair_errors(
    estimates: list[Estimate], tally: Tally, populations: Populations, pairs: Pairs, z: float
) -> Iterator[Errors]:
    """For each method, of the terms of each pair and of its difference in TFR."""
    variances, clusters = pair_variance(pairs, *tally.compared, populations.clusters, populations.is_stratified)
    fewest = np.minimum(populations.clusters[pairs.own], populations.clusters[pairs.base])
    losses, start = tally.losses[pairs.own] + tally.losses[pairs.base], 0
    for estimate in estimates:
        # Where no pair has an assumed Ca on one side alone, implied fecundity has the same error with Ca in it.
        count = len(estimate.compared)
        rows = np.array([*range(len(FACTORS)), count - 1])
        plain, smooth = (variances[[*(start + skipped + rows), -1]] for skipped in (0, count * bool(estimate.state)))
        start += count * (1 + bool(estimate.state))
        has_error = known(plain) & known(smooth)
        error, margin = only(has_error, np.sqrt(plain)), only(has_error, z * np.sqrt(smooth))
        measures, flags = (*FACTORS, WITH_ABORTION, "tfr_observed"), _flags(has_error, clusters, fewest, losses)
        yield Errors(pairs.own, pairs.base, measures, False, error, margin, margin, clusters, flags)


def method_errors(
    estimate: Estimate, squares: Squares, tally: Tally, populations: Populations, z: float
) -> Iterator[Errors]:
    def errors(
        population: Positions,
        base: Positions | None,
        measures: tuple[str, ...],
        plain: Values,
        smooth: Values,
        figures: list[Values] | None = None,
    ) -> Errors:
        dropped = population if base is None else base
        clusters, fewest = populations.clusters[dropped], populations.clusters[population]
        is_stratified = populations.is_stratified[dropped]
        error = np.sqrt(jackknife.variance(plain, clusters, is_stratified))
        variance = jackknife.variance(smooth, clusters, is_stratified)
        below, above = _margins(figures[0], figures[1:], variance, z) if figures else [z * np.sqrt(variance)] * 2
        has_error = known(error) & known(below)
        flags = _flags(
            has_error, clusters, np.minimum(clusters, fewest), tally.losses[population] + tally.losses[dropped]
        )
        error, below, above = (only(has_error, values) for values in (error, below, above))
        return Errors(population, base, measures, len(plain) > len(measures), error, below, above, clusters, flags)

    everyone = np.arange(len(populations.clusters))
    variants = [estimate.figures, *_at_bounds(estimate, tally, populations, z)]
    smooth = squares.smooth + 2 * estimate.per_need * squares.with_need + estimate.per_need**2 * tally.need
    yield errors(everyone, None, MEASURES, squares.plain, smooth, [each.own for each in variants])

    if len(squares.plain_by_age) == len(AGE_MEASURES) * AGE_GROUPS:
        areas = everyone[: populations.whole_areas]
        by_age = squares.plain_by_age[:, areas], squares.smooth_by_age[:, areas]
        yield errors(areas, None, AGE_MEASURES, *by_age, [each.by_age for each in variants])

    totals, names = everyone[: populations.totals], tuple(f"{INDICES[one]}/{INDICES[other]}" for one, other in PAIRS)
    ratios = squares.ratios[:, totals]
    yield errors(totals, None, names, ratios, ratios, [log_ratios(each.own[:, totals]) for each in variants])

    # A share less the nation's, over the nation's clusters. Their unmet need is taken to err independently.
    subnational = np.flatnonzero(populations.nation != everyone)
    nations, shares = populations.nation[subnational], smooth[SHARE_ROWS]
    difference = shares[:, subnational] + shares[:, nations] - 2 * squares.with_nation[:, subnational]
    yield errors(subnational, nations, SHARES, difference, difference)
