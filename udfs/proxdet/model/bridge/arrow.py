"""Between Arrow's arrays and NumPy's, with NaN for null."""

from dataclasses import fields, is_dataclass
from typing import Any, get_origin

import numpy as np
import pyarrow as pa

from proxdet.constants import constants
from proxdet.model.arrays import AGE_GROUPS, MONTH_GROUPS, Positions, Record, Schedule, Values, known
from proxdet.model.counts import AgeSums, Counts, DeliverySums, ExposedSums, Questionnaire
from proxdet.model.determinants import Flag
from proxdet.model.inputs import Method


def whole(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def to_values(array: pa.Array) -> Values:
    values: Values = array.cast(pa.float64()).to_numpy(zero_copy_only=False)
    return values


def list_lengths(lists: pa.ListArray) -> Positions:
    lengths: Positions = lists.value_lengths().fill_null(0).to_numpy().astype(np.intp)
    return lengths


def to_schedule(lists: pa.ListArray, groups: int) -> Schedule:
    """A column per list. A short list is padded with zeros, and a null list is unknown."""
    if lists.null_count == len(lists):
        return np.full((groups, len(lists)), np.nan)
    items = to_values(lists.flatten())
    if len(items) == groups * len(lists):
        return items.reshape(-1, groups).T.copy()
    matrix = np.zeros((len(lists), groups))
    matrix[lists.is_null().to_numpy(zero_copy_only=False)] = np.nan
    matrix[np.arange(groups) < list_lengths(lists)[:, None]] = items
    return np.ascontiguousarray(matrix.T)


def to_record(kind: type[Record], rows: pa.StructArray) -> Record:
    """A dataclass of arrays from a struct that has each of its fields, as a list where the field is a schedule."""
    columns = dict(zip(rows.type.names, rows.flatten(), strict=True))
    values: dict[str, Any] = {}
    for field in fields(kind):
        column = columns[field.name]
        if isinstance(field.type, type) and is_dataclass(field.type):
            values[field.name] = to_record(field.type, column)
        elif field.type is Schedule:
            groups = len(field.default_factory()) if callable(field.default_factory) else AGE_GROUPS
            values[field.name] = to_schedule(column, groups)
        else:
            values[field.name] = to_values(column)
    return kind(**values)  # type: ignore[no-any-return]


def to_sums(kind: type[Record], columns: dict[str, Any]) -> Record:
    """Sums by name. A field that is a list takes the columns name_1, name_2 and so on."""

    def numbered(name: str) -> list[Any]:
        return [columns[f"{name}_{n}"] for n in range(1, 1 + sum(other.startswith(f"{name}_") for other in columns))]

    values = {f.name: numbered(f.name) if get_origin(f.type) is list else columns[f.name] for f in fields(kind)}
    return kind(**values)  # type: ignore[no-any-return]


def _dense(kind: type[Record], lists: pa.ListArray, groups: int) -> Record:
    """Sums from lists of cells, in which a group without women is not listed."""
    cells, columns = lists.flatten(), {}
    places = cells.field("place").to_numpy() - 1, np.repeat(np.arange(len(lists)), list_lengths(lists))
    for name in cells.type.names:
        columns[name] = np.zeros((groups, len(lists)))
        columns[name][places] = to_values(cells.field(name))
    return to_sums(kind, columns)


def to_counts(rows: pa.StructArray) -> Counts:
    """From rows of int_population_sums."""
    return Counts(
        _dense(AgeSums, rows.field("age_sums"), AGE_GROUPS),
        _dense(ExposedSums, rows.field("union_sums"), AGE_GROUPS),
        _dense(ExposedSums, rows.field("outside_sums"), AGE_GROUPS),
        _dense(DeliverySums, rows.field("delivery_sums"), MONTH_GROUPS),
        to_record(Questionnaire, rows),
    )


def to_method(row: dict[str, Any]) -> Method:
    """From a row of stg_methods or stg_survey_methods."""
    row = row | {"constants": constants(row.get("is_of_study", False))}
    values = {f.name: np.array(row[f.name])[:, None] if f.type is Schedule else row[f.name] for f in fields(Method)}
    return Method(**values)  # type: ignore[arg-type]


def to_lists(items: pa.Array, lengths: Positions) -> pa.ListArray:
    return pa.ListArray.from_arrays(np.append(0, np.cumsum(lengths)).astype(np.int32), items)


def to_arrow(values: Values, rows: int) -> pa.Array:
    """A schedule becomes a list per population, which is null where none of it is known."""
    values = np.broadcast_to(values, (*values.shape[:-1], rows))
    if values.ndim == 1:
        return pa.array(values, mask=~known(values))
    offsets = pa.array(np.arange(rows + 1, dtype=np.int32) * len(values))
    items = to_arrow(values.T.ravel(), values.size)
    return pa.ListArray.from_arrays(offsets, items, mask=pa.array(~known(values).any(axis=0)))


def to_struct(columns: dict[str, pa.Array]) -> pa.StructArray:
    return pa.StructArray.from_arrays(list(columns.values()), list(columns))


def flag_lists(flags: list[Flag], shape: tuple[int, ...], with_figures: bool = False) -> pa.ListArray:
    """The codes that touch each entry of an array of this shape; or structs of them and their figures as text."""
    touched = np.stack([np.broadcast_to(flag.where, shape).ravel() for flag in flags], axis=1)
    rows, which = np.nonzero(touched)
    items = pa.array([flag.code for flag in flags]).take(which)
    if with_figures:
        figures = np.stack([np.broadcast_to(flag.figure, shape) for flag in flags], axis=1)[rows, which]
        texts = [None if x != x else f"{x:.{flags[n].decimals}f}" for x, n in zip(figures.tolist(), which, strict=True)]
        items = to_struct({"code": items, "detail": pa.array(texts, pa.string())})
    return to_lists(items, touched.sum(axis=1))
