"""Each method's estimates θ, and the deviations θ_j - θ of their replicates."""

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
from proxdet.model.variance.medians import Median
from proxdet.model.variance.replicates import Replicates

MEASURES = ("tfr_observed", *INDICES, "infecundable_months", "tfr_predicted", "implied_fecundity", *SHARES)
# The pairs of indices whose ratio tells which of two determinants leads.
PAIRS = tuple(combinations(range(len(INDICES)), 2))
AGE_MEASURES = (*INDICES, *SHARES)
WITH_ABORTION = "fecundity_with_abortion"
FACTOR_ROWS, SHARE_ROWS = [MEASURES.index(factor) for factor in FACTORS], [MEASURES.index(share) for share in SHARES]


@dataclass(frozen=True)
class Populations:
    """The populations with microdata: first nations and regions, then districts, then subgroups."""

    counts: Counts
    whole_areas: int
    totals: int
    clusters: Values
    is_stratified: Mask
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
        logs = np.log(figures[FACTOR_ROWS[: len(INDICES)]])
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
