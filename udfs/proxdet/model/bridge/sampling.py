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
from proxdet.model.variance.replicates import Batch, Cells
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
    ((last_cluster,),) = sources.age_sums.max("cluster_key").fetchall()
    size = max(1, int(_REPLICATES * last_cluster / populations.clusters.sum()))

    # The populations of slice p are members[starts[p]] up to members[starts[p + 1]].
    slices = sources.slices.order("slice_key").to_arrow_table()
    members = position[_integers(slices, "population_key")]
    starts = np.searchsorted(_integers(slices, "slice_key"), np.arange(len(position) + 1))

    def cells(kind: type[Record], sums: DuckDBPyRelation, first: int, size: int) -> Cells[Record]:
        rows = sums.filter(f"cluster_key between {first} and {first + size - 1}").to_arrow_table().combine_chunks()
        values = {field.name: rows[field.name].to_numpy() for field in rows.schema if field.type == pa.float64()}
        slice_key = _integers(rows, "slice_key")
        counts = starts[slice_key + 1] - starts[slice_key]
        row = np.repeat(np.arange(len(slice_key)), counts)
        population = members[(starts[slice_key] - np.cumsum(counts) + counts)[row] + np.arange(len(row))]
        cluster, group = (_integers(rows, "cluster_key") - first)[row], (_integers(rows, "place") - 1)[row]
        return Cells(population, cluster, group, row, to_sums(kind, values))

    def batches() -> Iterator[tuple[Batch]]:
        for first in range(1, last_cluster + 1, size):
            union, outside = (
                cells(ExposedSums, sources.exposed_sums.filter(f"kind = '{kind}'"), first, size)
                for kind in ("union", "outside")
            )
            ages = cells(AgeSums, sources.age_sums, first, size)
            if len(ages.cluster):
                yield (Batch(size, ages, union, outside, cells(DeliverySums, sources.delivery_sums, first, size)),)

    # One core is left to read the batches and run dbt's other models. Without it the threads only wait for each other.
    threads = max(min(threads, os.cpu_count() or 1) - 1, 1)
    deliveries = ((size, cells(DeliverySums, sources.delivery_sums, n, size)) for n in range(1, last_cluster + 1, size))
    squares = _in_batches(partial(curve_squares, populations.counts), deliveries, threads)
    medians = bound_medians(populations.counts, squares, populations.clusters, z)
    estimates = [Estimate(to_method(row), populations, medians) for row in _rows(sources.methods).to_pylist()]
    tally = add_up(_in_batches(partial(tally_batch, estimates, populations, pairs), batches(), threads))
    of_pairs = pair_errors(estimates, tally, populations, pairs, z)
    return pa.concat_tables(
        _table(errors, estimate.method.method_key, keys)
        for estimate, squares, of_pair in zip(estimates, tally.methods, of_pairs, strict=True)
        for errors in (*method_errors(estimate, squares, tally, populations, z), of_pair)
    )
