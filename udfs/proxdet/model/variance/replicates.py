"""The sums of each replicate in a batch of clusters. jackknife.py has the formulas, and the symbols used here."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Generic, NamedTuple

import numpy as np

from proxdet.model.arrays import Mask, Positions, Record, Schedule, Values, take
from proxdet.model.counts import AgeSums, Counts, DeliverySums, ExposedSums
from proxdet.model.variance import jackknife


@dataclass(frozen=True)
class Design:
    """The stratum of each cluster in a batch. The clusters of a stratum follow one another."""

    # A stratum bears the number of its first cluster in the batch.
    stratum: Positions
    # k_h, which counts its clusters in other batches too. It is 0 where the survey is not stratified.
    stratum_clusters: Values

    @property
    def is_stratified(self) -> Mask:
        return self.stratum_clusters > 0

    def of_strata(self, formula: Callable[[Values], Values]) -> Values:
        """For each cluster, a function of its k_h, or 1 without strata."""
        values = np.ones(len(self.stratum))
        values[self.is_stratified] = formula(self.stratum_clusters[self.is_stratified])
        return values


@dataclass(frozen=True)
class Cells(Generic[Record]):
    """Each cluster's own sums for a population in one age group or group of months. Clusters are numbered from 0.

    A cell counts towards several populations, so `row` gives its place in `sums`.
    """

    population: Positions
    cluster: Positions
    group: Positions
    row: Positions
    sums: Record
    # The same of whole strata, each in the place of its first cluster, if the batch has any.
    strata: "Cells[Record] | None" = None


@dataclass(frozen=True)
class Batch:
    design: Design
    ages: Cells[AgeSums]
    union: Cells[ExposedSums]
    outside: Cells[ExposedSums]
    deliveries: Cells[DeliverySums]


class Deletions(NamedTuple):
    """Each population with each cluster whose deletion moves it, in that order, and the replicate that results."""

    population: Positions
    cluster: Positions
    replicate: Positions


def _is_in(populations: int, clusters: int, *cells: Cells[Any] | None) -> Mask:
    """A row per population and a column per cluster."""
    is_in = np.zeros(populations * clusters, bool)
    for each in filter(None, cells):
        is_in[each.population * clusters + each.cluster] = True
    return is_in.reshape(populations, clusters)


class Replicates:
    """By population and then by cluster.

    A cluster that holds women of the population has a replicate of its own. In a stratum that holds some, the clusters
    that hold none all give Y + (a_h - 1) Y_h, so they share one, which counts once for each. Other clusters have none.
    """

    def __init__(self, populations: int, design: Design, women: Cells[Any], *others: Cells[Any]) -> None:
        self.populations, self.design, self._clusters = populations, design, len(design.stratum)
        self.has_strata = bool(design.is_stratified.any())
        holds = moves = has_sums = _is_in(populations, self._clusters, women)
        if self.has_strata:
            has_sums = holds | (_is_in(populations, self._clusters, *others) & design.is_stratified)
            in_strata = _is_in(populations, self._clusters, *(cells.strata for cells in (women, *others)))
            moves = has_sums | in_strata[:, design.stratum]
        keys = np.flatnonzero(moves)
        population, cluster = np.divmod(keys, self._clusters)

        # The first of a stratum's clusters without the population stands for them all.
        stands_for, empty = np.arange(len(keys)), np.flatnonzero(~has_sums.ravel()[keys])
        strata = population[empty] * self._clusters + design.stratum[cluster[empty]]
        _, first, which = np.unique(strata, return_index=True, return_inverse=True)
        stands_for[empty] = empty[first[which]]
        is_kept = stands_for == np.arange(len(keys))
        self.deletions = Deletions(population, cluster, (np.cumsum(is_kept) - 1)[stands_for])

        self.population, self.cluster = population[is_kept], cluster[is_kept]
        self.holds_women = holds.ravel()[keys[is_kept]]
        self._place = np.full(moves.size, -1, np.int32)
        self._place[keys] = self.deletions.replicate
        self._count = np.bincount(self.deletions.replicate)
        # By cluster. Without strata the coefficient depends on the population, and jackknife.variance applies it.
        self.coefficient = design.of_strata(jackknife.coefficient)
        self._multiplier = self._count * self.coefficient[self.cluster]
        self._per_population = np.bincount(self.population, minlength=populations)

    def place(self, population: Positions, cluster: Positions) -> Positions:
        """The replicate of a population without a cluster, or -1 if that leaves the population as it is."""
        return np.asarray(self._place[population * self._clusters + cluster].astype(np.intp))

    def of_population(self, values: Values) -> Values:
        """For each replicate, its population's column. With columns for only the first populations, for theirs."""
        return np.repeat(values, self._per_population[: values.shape[-1]], axis=-1)

    def summed(self, values: Values) -> Values:
        """Sums over each population's replicates, as jackknife.variance takes them."""
        columns = values.shape[-1]
        if self.has_strata:
            values = values * self._multiplier[:columns]
        return _sums_of_runs(values, self.population[:columns], self.populations)

    def mean_over_clusters(self, values: Values) -> Values:
        """From a column per deletion, the mean of those that share each replicate."""
        if not self.has_strata:
            return values
        rows = [np.bincount(self.deletions.replicate, row) for row in np.atleast_2d(values)]
        return np.reshape(rows, (*values.shape[:-1], -1)) / self._count

    def _reweighted(
        self, strata: Cells[Any], arrays: Callable[[Any], Sequence[Any]], totals: Any
    ) -> Iterator[Schedule]:
        """Y + (a_h - 1) Y_h. It is worked out once for each population and stratum, whose replicates are adjacent."""
        keys = self.population * self._clusters + self.design.stratum[self.cluster]
        keys, first, replicates = np.unique(keys, return_index=True, return_counts=True)
        spots = strata.group * len(keys) + np.searchsorted(keys, strata.population * self._clusters + strata.cluster)
        gain = self.design.of_strata(jackknife.weight_factor)[strata.cluster] - 1
        for total, own in zip(arrays(totals), arrays(strata.sums), strict=True):
            sums = total.take(self.population[first], axis=1)
            np.add.at(sums.reshape(-1), spots, gain * own.take(strata.row))
            yield np.repeat(sums, replicates, axis=1)

    def without_cluster(
        self, totals: Any, cells: Cells[Any], arrays: Callable[[Any], Sequence[Any]]
    ) -> Iterator[Schedule]:
        """Y_j or Y_hj, for each of the sums that `arrays` picks from the populations' totals and from the cells."""
        places = self.place(cells.population, cells.cluster)
        # Without strata a cluster can have a delivery and yet nobody aged 15 to 49, and so no replicate.
        present = np.flatnonzero(places >= 0)
        spots, rows = (cells.group * len(self.population) + places).take(present), cells.row.take(present)
        if cells.strata is None:
            before: Iterator[Schedule] = map(self.of_population, arrays(totals))
            dropped = (own.take(rows, mode="clip") for own in arrays(cells.sums))
        else:
            factor = self.design.of_strata(jackknife.weight_factor)[cells.cluster.take(present)]
            before = self._reweighted(cells.strata, arrays, totals)
            dropped = (factor * own.take(rows, mode="clip") for own in arrays(cells.sums))
        for total, sums, own in zip(arrays(totals), before, dropped, strict=True):
            flat = sums.reshape(-1)
            np.subtract.at(flat, spots, own)
            # Where the cluster holds all there is, the rest must be 0 and not the rounding error of two sums.
            small = spots[flat.take(spots, mode="clip") < 1e-10 * total.max()]
            group, replicate = np.divmod(small, len(self.population))
            flat[small[flat[small] < 1e-10 * total[group, self.population[replicate]]]] = 0
            yield sums

    def sums(self, totals: Record, cells: Cells[Record]) -> Record:
        def arrays_of(sums: Any) -> list[Any]:
            return sums if isinstance(sums, list) else [sums]

        def arrays(record: Record) -> list[Any]:
            return [array for sums in vars(record).values() for array in arrays_of(sums)]

        rest = self.without_cluster(totals, cells, arrays)
        shaped: dict[str, Any] = {}
        for name, sums in vars(totals).items():
            own = list(islice(rest, len(arrays_of(sums))))
            shaped[name] = own if isinstance(sums, list) else own[0]
        return replace(totals, **shaped)

    def counts(self, totals: Counts, batch: Batch) -> Counts:
        return Counts(
            self.sums(totals.ages, batch.ages),
            self.sums(totals.union, batch.union),
            self.sums(totals.outside, batch.outside),
            self.sums(totals.deliveries, batch.deliveries),
            take(totals.survey, self.population),
        )


def _sums_of_runs(values: Values, population: Positions, populations: int) -> Values:
    """Sums over each population's replicates, which lie side by side. An unknown value makes its sum unknown."""
    sums = np.zeros((*values.shape[:-1], populations))
    if len(population):
        starts = np.flatnonzero(np.diff(population, prepend=-1))
        sums[..., population[starts]] = np.add.reduceat(values, starts, axis=-1)
    return sums
