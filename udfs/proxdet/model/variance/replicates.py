"""Jackknife replicates: a population's sums less those of one cluster."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Generic

import numpy as np

from proxdet.model.arrays import Positions, Record, Schedule, Values, take
from proxdet.model.counts import AgeSums, Counts, DeliverySums, ExposedSums


@dataclass(frozen=True)
class Cells(Generic[Record]):
    """Each cluster's own sums for a population in one age group or group of months.

    A cell counts towards several populations, so `row` gives its place in `sums`.
    """

    population: Positions
    cluster: Positions
    group: Positions
    row: Positions
    sums: Record


@dataclass(frozen=True)
class Batch:
    """The cells of some clusters. Clusters are numbered from 0 within the batch."""

    clusters: int
    ages: Cells[AgeSums]
    union: Cells[ExposedSums]
    outside: Cells[ExposedSums]
    deliveries: Cells[DeliverySums]


class Replicates:
    """One replicate for each population and cluster that holds women of it, by population and then by cluster."""

    def __init__(self, populations: int, clusters: int, cells: Cells[Any]) -> None:
        self.populations, self._clusters = populations, clusters
        is_present = np.zeros(populations * clusters, bool)
        is_present[cells.population * clusters + cells.cluster] = True
        keys = np.flatnonzero(is_present)
        self.population, self.cluster = np.divmod(keys, clusters)
        self._place = np.full(len(is_present), -1, np.int32)
        self._place[keys] = np.arange(len(keys))
        # The replicates of population p are those from starts[p] up to starts[p + 1].
        self.starts = np.searchsorted(self.population, np.arange(populations + 1))

    def place(self, population: Positions | int, cluster: Positions) -> Positions:
        """The replicate of a population without a cluster, or -1 if the cluster holds none of it."""
        return self._place[population * self._clusters + cluster].astype(np.intp)

    def of_population(self, values: Values) -> Values:
        """For each replicate, its population's column. With columns for only the first populations, for theirs."""
        return np.repeat(values, np.diff(self.starts)[: values.shape[-1]], axis=-1)

    def without_cluster(self, cells: Cells[Any], pairs: Iterable[tuple[Schedule, Values]]) -> Iterator[Schedule]:
        """Each replicate's sums, for each pair of the populations' totals and the cells' own sums."""
        places = self.place(cells.population, cells.cluster)
        # A cluster can have a delivery and yet nobody aged 15 to 49, and so no replicate.
        present = np.flatnonzero(places >= 0)
        spots, rows = (cells.group * len(self.population) + places).take(present), cells.row.take(present)
        for totals, own in pairs:
            sums = self.of_population(totals)
            flat = sums.reshape(-1)
            np.subtract.at(flat, spots, own.take(rows, mode="clip"))
            # Where the cluster holds all there is, the rest must be 0 and not the rounding error of two sums.
            small = spots[flat.take(spots, mode="clip") < 1e-10 * totals.max()]
            group, replicate = np.divmod(small, len(self.population))
            flat[small[flat[small] < 1e-10 * totals[group, self.population[replicate]]]] = 0
            yield sums

    def sums(self, totals: Record, cells: Cells[Record]) -> Record:
        def arrays_of(sums: Any) -> list[Any]:
            return sums if isinstance(sums, list) else [sums]

        def arrays(record: Record) -> list[Any]:
            return [array for sums in vars(record).values() for array in arrays_of(sums)]

        rest = self.without_cluster(cells, zip(arrays(totals), arrays(cells.sums), strict=True))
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


def by_population(values: Values, population: Positions, populations: int) -> Values:
    """Sums over each population's replicates, which lie side by side. An unknown value makes its sum unknown."""
    sums = np.zeros((*values.shape[:-1], populations))
    if len(population):
        starts = np.flatnonzero(np.diff(population, prepend=-1))
        sums[..., population[starts]] = np.add.reduceat(values, starts, axis=-1)
    return sums


def jackknife_variance(squares: Values, clusters: Values) -> Values:
    """(k - 1) / k times the sum of squared deviations. Unknown with one cluster."""
    return np.where(clusters > 1, (clusters - 1) / np.maximum(clusters, 1) * np.maximum(squares, 0), np.nan)
