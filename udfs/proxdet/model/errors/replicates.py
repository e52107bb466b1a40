"""Jackknife replicates: a population's sums less those of one cluster."""

from dataclasses import dataclass, fields
from typing import Any, Generic

import numpy as np

from proxdet.model.arrays import Positions, Record, Schedule, Values
from proxdet.model.counts import AgeSums, Counts, DeliverySums, ExposedSums


@dataclass(frozen=True)
class Cells(Generic[Record]):
    """Each cluster's part of a population's sums in one age group or group of months. `sums` has an entry per cell."""

    population: Positions
    cluster: Positions
    group: Positions
    sums: Record


@dataclass(frozen=True)
class Batch:
    """The cells of some clusters. Clusters are numbered from 0 within the batch."""

    clusters: int
    ages: Cells[AgeSums]
    exposed: dict[str, Cells[ExposedSums]]
    deliveries: Cells[DeliverySums]


class Replicates:
    """One replicate for each population and cluster that holds women of it, by population and then by cluster."""

    def __init__(self, populations: int, clusters: int, cells: Cells[Any]) -> None:
        self.populations, self._clusters = populations, clusters
        held = np.zeros(populations * clusters, bool)
        held[cells.population * clusters + cells.cluster] = True
        keys = np.flatnonzero(held)
        self.population, self.cluster = np.divmod(keys, clusters)
        self._place = np.full(len(held), -1, np.int32)
        self._place[keys] = np.arange(len(keys))
        # The replicates of population p are those from starts[p] up to starts[p + 1].
        self.starts = np.searchsorted(self.population, np.arange(populations + 1))

    def place(self, population: Positions | int, cluster: Positions) -> Positions:
        """The replicate of a population without a cluster, or -1 if the cluster holds none of it."""
        return self._place[population * self._clusters + cluster].astype(np.intp)

    def without_cluster(self, totals: Schedule, cells: Cells[Any], places: Positions, parts: Values) -> Schedule:
        sums = np.repeat(totals, np.diff(self.starts), axis=1)
        # A cluster can have a delivery and yet nobody aged 15 to 49, and so no replicate.
        filled = np.flatnonzero((parts != 0) & (places >= 0))
        flat, spots = sums.reshape(-1), cells.group[filled] * len(self.population) + places[filled]
        whole = flat[spots]
        np.subtract.at(flat, spots, parts[filled])
        # Where the cluster holds all there is, the rest must be 0 and not the rounding error of two sums.
        flat[spots[flat[spots] <= 1e-10 * whole]] = 0
        return sums

    def sums(self, totals: Record, cells: Cells[Record]) -> Record:
        places = self.place(cells.population, cells.cluster)

        def rest(total: Any, parts: Any) -> Any:
            if isinstance(total, list):
                return list(map(rest, total, parts))
            return self.without_cluster(total, cells, places, parts)

        names = [field.name for field in fields(totals)]
        return type(totals)(**{name: rest(getattr(totals, name), getattr(cells.sums, name)) for name in names})  # type: ignore[no-any-return]

    def counts(self, totals: Counts, batch: Batch) -> Counts:
        return Counts(
            self.sums(totals.ages, batch.ages),
            {exposure: self.sums(sums, batch.exposed[exposure]) for exposure, sums in totals.exposed.items()},
            self.sums(totals.deliveries, batch.deliveries),
            totals.exact_ages[self.population],
            totals.reports_abortions[self.population],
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
