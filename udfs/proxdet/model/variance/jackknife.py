"""Passes every replicate through the model, a batch of clusters at a time, and keeps only sums of squares.

The standard error is always the DHS jackknife. The interval is z standard errors either way, except where a figure
rests on a median (medians.py), on reported abortions (rare_events.py), or on a subgroup's unmet need, which that
jackknife holds fixed. docs/intervals.md, under Derivations, derives the plain and smooth sums.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from proxdet.model.arrays import Mask, Positions, Schedule, Values, known, ratio, take
from proxdet.model.counts import Counts
from proxdet.model.determinants import FACTORS, INDICES, SHARES
from proxdet.model.infecundability import DURATION_OF, MEDIAN_OF, median_behind, with_duration
from proxdet.model.inputs import Inputs, Method
from proxdet.model.methods import apply_method
from proxdet.model.variance.comparisons import Logs, Pairs, PairSquares, pair_squares
from proxdet.model.variance.medians import Median
from proxdet.model.variance.replicates import Batch, Replicates, by_population

MEASURES = ("tfr_observed", *INDICES, "infecundable_months", "tfr_predicted", "implied_fecundity", *SHARES)
# The pairs of indices whose ratio tells which of two determinants leads.
PAIRS = tuple(combinations(range(len(INDICES)), 2))
AGE_MEASURES = (*INDICES, *SHARES)
WITH_ABORTION = "fecundity_with_abortion"
_FACTOR_ROWS, SHARE_ROWS = [MEASURES.index(factor) for factor in FACTORS], [MEASURES.index(share) for share in SHARES]


@dataclass(frozen=True)
class Populations:
    """The populations with microdata: first nations and regions, then districts, then subgroups."""

    counts: Counts
    whole_areas: int
    totals: int
    clusters: Values
    mothers: Values
    # The total of the population's area, and the nation's population of the same subgroup, by position.
    area: Positions
    nation: Positions
    # What stays fixed across replicates.
    abortion_rate: Values
    abortion_pattern: Schedule
    longest_support: Schedule
    rate_follows_need: Mask


class Figures(NamedTuple):
    """A row per measure, and a column per population or replicate."""

    own: Values
    # Of totals, with their ages pooled as their subgroups' are.
    pooled: Values
    # Of nations and regions, with a row per measure and age group. Classic methods have none.
    by_age: Values


def run(method: Method, inputs: Inputs, populations: Populations, of: Positions) -> Figures:
    """`of` gives the population of each column of the inputs."""

    def measures(figures: dict[str, Values], columns: int) -> Values:
        return np.stack([np.broadcast_to(figures[name], columns) for name in MEASURES])

    whole_areas, totals = map(int, np.searchsorted(of, [populations.whole_areas, populations.totals]))
    result = apply_method(method, take(inputs, slice(totals)) if method.pool_subgroups else inputs)
    if method.pool_subgroups:
        pooled = measures(apply_method(method, inputs, pooled=True).measures, len(of))
        own = np.hstack([measures(result.measures, totals), pooled[:, totals:]])
    else:
        own = pooled = measures(result.measures, len(of))
    by_age = np.empty((0, whole_areas))
    if result.by_age:
        figures = result.by_age.figures(slice(whole_areas))
        by_age = np.vstack([np.broadcast_to(figures[name], (len(figures[name]), whole_areas)) for name in AGE_MEASURES])
    return Figures(own, pooled[:, :totals], by_age)


def log_ratios(figures: Values) -> Values:
    """ln(C1 / C2) for each of PAIRS, from a row per measure."""
    first, second = np.array(PAIRS).T
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.log(figures[_FACTOR_ROWS[: len(INDICES)]])
    return logs[first] - logs[second]  # type: ignore[no-any-return]


def _inputs(method: Method, counts: Counts, populations: Populations, of: Positions) -> Inputs:
    inputs = replace(counts.inputs(method), abortion_rate=populations.abortion_rate[of])
    if not method.is_revised:
        return inputs
    pattern, support = (fixed.take(of, axis=1) for fixed in (populations.abortion_pattern, populations.longest_support))
    return replace(inputs, abortion_pattern=pattern, longest_support=support)


class Estimate:
    """A method's figures for every population, and how they move with its median and its abortion rate."""

    def __init__(self, method: Method, populations: Populations, medians: dict[str, Median]) -> None:
        everyone = np.arange(len(populations.clusters))
        inputs = _inputs(method, populations.counts, populations, everyone)
        self.method, self.figures = method, run(method, inputs, populations, everyone)
        self.block = median_behind(method, inputs) or method.infecundability
        self.duration: Values = getattr(inputs, DURATION_OF[self.block])
        self.state = MEDIAN_OF.get(self.block)
        self._inputs = inputs
        # A pair of which one side's Ca is assumed needs the error of implied fecundity with Ca in it.
        has_figure = known(inputs.abortion_rate if method.abortion == "rate" else inputs.abortions_per_birth)
        is_mixed = method.abortion != "residual" and has_figure.any() and not has_figure.all()
        self.compared = (*FACTORS, WITH_ABORTION) if is_mixed else FACTORS
        self.ends = (self.figures, self.figures)
        if self.state:
            self.median = median = medians[self.state]
            low, high = (
                run(method, with_duration(self.block, inputs, end), populations, everyone)
                for end in (median.lower, median.upper)
            )
            width = median.upper - median.lower
            self.ends = (low, high)
            # A figure that does not move with the median keeps its error where there is no median.
            self.per_month = [
                np.where(a == b, 0, ratio(b - a, width[: a.shape[1]], 0)) for a, b in zip(low, high, strict=True)
            ]
        less, more = (
            run(method, replace(inputs, abortion_rate=inputs.abortion_rate * factor), populations, everyone).own
            for factor in (0.99, 1.01)
        )
        self.per_need: Values = np.where(populations.rate_follows_need, (more - less) / 0.02, 0)

    def with_abortions(self, per_birth: Values, populations: Populations) -> Figures:
        inputs = replace(self._inputs, abortions_per_birth=per_birth)
        return run(self.method, inputs, populations, np.arange(len(per_birth)))

    def deviations(self, counts: Counts, populations: Populations, replicates: Replicates) -> tuple[Figures, Figures]:
        """Of each replicate from its estimate: as the jackknife has them, and with the median's jumps made smooth."""
        of = replicates.population

        def of_variant(inputs: Inputs) -> Figures:
            pairs = zip(run(self.method, inputs, populations, of), self.figures, strict=True)
            return Figures(*(values - replicates.of_population(estimate) for values, estimate in pairs))

        inputs = _inputs(self.method, counts, populations, of)
        plain = of_variant(inputs)
        if not self.state:
            return plain, plain
        at_median = of_variant(with_duration(self.block, inputs, self.duration[of]))
        months = self.median.smooth_deviations(counts.curves[self.state], of)
        for values, per_month in zip(at_median, self.per_month, strict=True):
            values += replicates.of_population(per_month) * months[: values.shape[1]]
        return plain, at_median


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
    of, everyone = replicates.population, replicates.populations
    relative = np.nan_to_num(ratio(counts.need_per_woman, populations.counts.need_per_woman[of]), nan=1)
    of_area = relative[replicates.place(populations.area[of], replicates.cluster)]
    inside, outside = ratio(relative, of_area, 1) - 1, (ratio(np.ones(1), relative, 1) - 1) ** 2
    squares = by_population(inside**2 - (ratio(np.ones(1), of_area, 1) - 1) ** 2, of, everyone)
    return inside, squares + by_population(outside, of, everyone)[populations.area]


def _compared(figures: Figures, estimate: Estimate) -> Values:
    """A column for each population or replicate, and then one for each total as it is when pooled."""
    factors = np.hstack([figures.own[_FACTOR_ROWS], figures.pooled[_FACTOR_ROWS]])
    with_abortion = factors[FACTORS.index("implied_fecundity")] * factors[FACTORS.index("ca")]
    return np.vstack([factors, with_abortion]) if WITH_ABORTION in estimate.compared else factors


def _logs(tfr: Values, variants: list[Values]) -> Logs:
    with np.errstate(divide="ignore", invalid="ignore"):
        return Logs(tfr, np.log(np.vstack(variants).T, order="C"))


def _empty_ages(counts: Counts) -> Positions:
    empty: Positions = (counts.ages.women == 0).sum(axis=0) + (counts.ages.woman_years == 0).sum(axis=0)
    return empty


def tally_batch(estimates: list[Estimate], populations: Populations, pairs: Pairs, batch: Batch) -> Tally:
    everyone = len(populations.clusters)
    replicates = Replicates(everyone, batch.clusters, batch.ages)
    counts, of = replicates.counts(populations.counts, batch), replicates.population
    need, need_squares = _need_deviations(counts, populations, replicates)
    in_nation = replicates.place(populations.nation[of], replicates.cluster)

    def summed(values: Values) -> Values:
        return by_population(values, of[: values.shape[1]], everyone)

    sums, at_estimate, at_replicates = [], [], []
    for estimate in estimates:
        plain, smooth = estimate.deviations(counts, populations, replicates)
        squares = [(summed(each.own**2), summed(each.by_age**2)) for each in _distinct(plain, smooth)]
        shares = smooth.own[SHARE_ROWS]
        with_need = summed(smooth.own * need) if estimate.method.abortion == "rate" else np.zeros(1)
        with_nation = summed(shares * shares.take(in_nation, axis=1))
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
    return Tally(sums, need_squares, summed(abortions[None] ** 2)[0], summed(loses[None].astype(float))[0], compared)


def _distinct(plain: Figures, smooth: Figures) -> list[Figures]:
    return [plain] if smooth is plain else [plain, smooth]


def add_up(tallies: Iterator[Tally]) -> Tally:
    total = next(tallies)
    for tally in tallies:
        methods = [Squares(*map(np.add, a, b)) for a, b in zip(total.methods, tally.methods, strict=True)]
        need, abortions, losses = map(np.add, total[1:-1], tally[1:-1])
        total = Tally(methods, need, abortions, losses, PairSquares(*map(np.add, total.compared, tally.compared)))
    return total
