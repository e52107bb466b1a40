"""Feeds the jackknife from DuckDB's tables, and gives its results as one table. int_errors.py calls it."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from proxdet.model.arrays import AGE_GROUPS, Positions, Record
from proxdet.model.bridge.arrow import (
    flag_lists,
    to_arrow,
    to_counts,
    to_method,
    to_schedule,
    to_sums,
    to_values,
    whole,
)
from proxdet.model.counts import AgeSums, DeliverySums, ExposedSums, Questionnaire
from proxdet.model.variance.comparisons import Pairs
from proxdet.model.variance.estimates import Estimate, Populations
from proxdet.model.variance.intervals import Errors, method_errors, pair_errors
from proxdet.model.variance.medians import bound_medians, curve_squares
from proxdet.model.variance.replicates import Batch, Cells, Design
from proxdet.model.variance.squares import add_up, tally_batch

_Done = TypeVar("_Done")
# Replicates in a batch. More would fall out of the processor's cache, and fewer would leave the time to Python.
_REPLICATES = 24_000
_SCHEMA = pa.schema(
    dict.fromkeys(("population_key", "base_key", "method_key", "age_position"), pa.int32())
    | {"measure": pa.string()}
    | dict.fromkeys(("standard_error", "margin_below", "margin_above"), pa.float64())
    | {"clusters": pa.int64(), "flags": pa.list_(pa.string())}
)


@dataclass(frozen=True)
class Sources:
    """The tables of dbt, by what they hold."""

    populations: DuckDBPyRelation
    methods: DuckDBPyRelation
    comparisons: DuckDBPyRelation
    slices: DuckDBPyRelation
    strata: DuckDBPyRelation
    age_sums: DuckDBPyRelation
    exposed_sums: DuckDBPyRelation
    delivery_sums: DuckDBPyRelation


def _rows(relation: DuckDBPyRelation) -> pa.StructArray:
    return whole(relation.to_arrow_table().to_struct_array())


def _integers(rows: Any, name: str) -> Positions:
    column = rows.field(name) if isinstance(rows, pa.StructArray) else rows[name]
    values: Positions = column.to_numpy(zero_copy_only=False).astype(np.intp)
    return values


def _shared(survey: Questionnaire) -> Questionnaire:
    """What all populations share is kept once, so that their replicates need no copy of it."""
    alike = {name: values[..., :1] for name, values in vars(survey).items() if (values == values[..., :1]).all()}
    return replace(survey, **alike)


class _ClusterSums:
    """Reads the sums of a batch of clusters at a time. A batch may end inside a stratum, however large that is."""

    def __init__(self, sources: Sources, position: Positions, replicates: float) -> None:
        self._sources = sources
        ((last_with_women,),) = sources.age_sums.max("cluster_key").fetchall()
        self._size = max(1, int(_REPLICATES * last_with_women / replicates))

        # The populations of slice p are members[starts[p]] up to members[starts[p + 1]].
        slices = sources.slices.order("slice_key").to_arrow_table()
        self._members = position[_integers(slices, "population_key")]
        self._starts = np.searchsorted(_integers(slices, "slice_key"), np.arange(len(position) + 1))

        # By cluster_key, the first and last cluster and the size of its stratum. Without one, itself and 0.
        strata = sources.strata.to_arrow_table()
        keys = _integers(strata, "cluster_key")
        self._firsts = range(1, keys.max(initial=last_with_women) + 1, self._size)
        everyone = np.arange(self._firsts[-1] + self._size)
        self._first, self._last, self._stratum_clusters = everyone, everyone.copy(), np.zeros(len(everyone))
        self._first[keys], self._last[keys] = _integers(strata, "first_cluster"), _integers(strata, "last_cluster")
        self._stratum_clusters[keys] = _integers(strata, "stratum_clusters")

    def _design(self, first: int) -> Design:
        keys = slice(first, first + self._size)
        return Design(np.maximum(self._first[keys] - first, 0), self._stratum_clusters[keys])

    def _to_cells(self, kind: type[Record], sums: DuckDBPyRelation, first: int) -> Cells[Record]:
        rows = sums.to_arrow_table().combine_chunks()
        values = {field.name: rows[field.name].to_numpy() for field in rows.schema if field.type == pa.float64()}
        slice_key, starts = _integers(rows, "slice_key"), self._starts
        counts = starts[slice_key + 1] - starts[slice_key]
        row = np.repeat(np.arange(len(slice_key)), counts)
        population = self._members[(starts[slice_key] - np.cumsum(counts) + counts)[row] + np.arange(len(row))]
        cluster, group = (_integers(rows, "cluster_key") - first)[row], (_integers(rows, "place") - 1)[row]
        return Cells(population, cluster, group, row, to_sums(kind, values))

    def _cells(self, kind: type[Record], sums: DuckDBPyRelation, first: int) -> Cells[Record]:
        last = first + self._size - 1
        cells = self._to_cells(kind, sums.filter(f"cluster_key between {first} and {last}"), first)
        if not self._design(first).is_stratified.any():
            return cells
        of_strata = (
            sums.filter(f"cluster_key between {self._first[first]} and {self._last[last]}")
            .join(self._sources.strata, "cluster_key")
            .aggregate(
                f"greatest(first_cluster, {first}) as cluster_key, slice_key, place, {_sums_of(sums)}",
                "first_cluster, slice_key, place",
            )
        )
        return replace(cells, strata=self._to_cells(kind, of_strata, first))

    def deliveries(self) -> Iterator[tuple[Design, Cells[DeliverySums]]]:
        for first in self._firsts:
            yield self._design(first), self._cells(DeliverySums, self._sources.delivery_sums, first)

    def batches(self) -> Iterator[tuple[Batch]]:
        for first, (design, deliveries) in zip(self._firsts, self.deliveries(), strict=True):
            union, outside = (
                self._cells(ExposedSums, self._sources.exposed_sums.filter(f"kind = '{kind}'"), first)
                for kind in ("union", "outside")
            )
            ages = self._cells(AgeSums, self._sources.age_sums, first)
            if len(ages.cluster) or (ages.strata and len(ages.strata.cluster)):
                yield (Batch(design, ages, union, outside, deliveries),)


def _sums_of(relation: DuckDBPyRelation) -> str:
    names = [name for name, kind in zip(relation.columns, relation.types, strict=True) if str(kind) == "DOUBLE"]
    return ", ".join(f"sum({name}) as {name}" for name in names)


def _in_batches(work: Callable[..., _Done], batches: Iterator[tuple[Any, ...]], threads: int) -> Iterator[_Done]:
    """Reads the next batches while NumPy works on the last, but no further ahead than that."""
    with ThreadPoolExecutor(threads) as pool:
        jobs: deque[Future[_Done]] = deque()
        for batch in batches:
            jobs.append(pool.submit(work, *batch))
            if len(jobs) > threads:
                yield jobs.popleft().result()
        yield from (job.result() for job in jobs)


def _table(errors: Errors, method_key: int, keys: Positions) -> pa.Table:
    shape, count = errors.standard_error.shape, errors.standard_error.size

    def column(values: Any) -> Any:
        return np.broadcast_to(values, shape).ravel()

    measure, age = np.divmod(np.arange(shape[0])[:, None], AGE_GROUPS if errors.by_age else 1)
    columns = [
        column(keys[errors.population]),
        pa.nulls(count) if errors.base is None else column(keys[errors.base]),
        column(method_key),
        column(age + errors.by_age),
        pa.array(errors.measures).take(column(measure)),
        *(to_arrow(values.ravel(), count) for values in (errors.standard_error, errors.below, errors.above)),
        column(errors.clusters),
        flag_lists(errors.flags, shape),
    ]
    return pa.table(columns, _SCHEMA.names).cast(_SCHEMA)


def sampling_errors(sources: Sources, z: float, threads: int) -> pa.Table:
    rows = _rows(sources.populations.order("kind, population_key"))
    if not len(rows):
        return _SCHEMA.empty_table()
    keys, kinds = _integers(rows, "population_key"), _integers(rows, "kind")
    position = np.zeros(keys.max() + 1, np.intp)
    position[keys] = np.arange(len(keys))
    counts = to_counts(rows)
    populations = Populations(
        counts=replace(counts, survey=_shared(counts.survey)),
        whole_areas=int((kinds == 0).sum()),
        totals=int((kinds <= 1).sum()),
        clusters=to_values(rows.field("clusters")),
        is_stratified=to_values(rows.field("is_stratified")) == 1,
        mothers=to_values(rows.field("mothers")),
        area=position[_integers(rows, "area_key")],
        nation=position[_integers(rows, "nation_key")],
        abortion_rate=to_values(rows.field("abortion_rate")),
        abortion_pattern=to_schedule(rows.field("abortion_pattern"), AGE_GROUPS),
        longest_support=to_schedule(rows.field("longest_support"), AGE_GROUPS),
        rate_follows_need=to_values(rows.field("rate_follows_need")) == 1,
    )
    compared = sources.comparisons.to_arrow_table()
    own, base = (position[_integers(compared, name)] for name in ("population_key", "base_key"))
    pairs = Pairs(own, base, *(_integers(compared, name) == 1 for name in ("in_one_survey", "is_nested")))
    sums = _ClusterSums(sources, position, populations.clusters.sum())

    # One core is left to read the batches and run dbt's other models. Without it the threads only wait for each other.
    threads = max(min(threads, os.cpu_count() or 1) - 1, 1)
    squares = _in_batches(partial(curve_squares, populations.counts), sums.deliveries(), threads)
    medians = bound_medians(populations.counts, squares, populations.clusters, populations.is_stratified, z)
    estimates = [Estimate(to_method(row), populations, medians) for row in _rows(sources.methods).to_pylist()]
    tally = add_up(_in_batches(partial(tally_batch, estimates, populations, pairs), sums.batches(), threads))
    of_pairs = pair_errors(estimates, tally, populations, pairs, z)
    return pa.concat_tables(
        _table(errors, estimate.method.method_key, keys)
        for estimate, squares, of_pair in zip(estimates, tally.methods, of_pairs, strict=True)
        for errors in (*method_errors(estimate, squares, tally, populations, z), of_pair)
    )
