"""Between Arrow's arrays and NumPy's, with NaN for null."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from proxdet.model.formulas import Schedules, Values

Positions = NDArray[np.int64]


def whole(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def to_values(name: str, array: pa.Array) -> Values:
    values: Values = array.cast(pa.float64()).to_numpy(zero_copy_only=False)
    if np.count_nonzero(np.isnan(values)) != array.null_count:
        raise ValueError(f"{name} must be a number, not NaN")
    return values


def list_lengths(lists: pa.ListArray) -> Positions:
    lengths: Positions = lists.value_lengths().fill_null(0).to_numpy().astype(np.int64)
    return lengths


def to_schedules(name: str, lists: pa.ListArray, width: int) -> Schedules:
    """A short list is padded with zeros, and a null list is a row of NaN."""
    values = to_values(name, lists.flatten())
    if len(values) == len(lists) * width:
        return values.reshape(-1, width)
    matrix = np.zeros((len(lists), width))
    matrix[lists.is_null().to_numpy(zero_copy_only=False)] = np.nan
    matrix[np.arange(width) < list_lengths(lists)[:, None]] = values
    return matrix


def to_lists(items: pa.Array, lengths: Positions) -> pa.ListArray:
    return pa.ListArray.from_arrays(np.append(0, np.cumsum(lengths)).astype(np.int32), items)


def to_arrow(values: Values) -> pa.Array:
    """A matrix becomes one list per row."""
    if values.ndim == 2:
        return to_lists(to_arrow(values.ravel()), np.full(len(values), values.shape[1]))
    unknown = np.isnan(values)
    return pa.array(values, mask=unknown if unknown.any() else None)


def to_struct(columns: dict[str, pa.Array]) -> pa.StructArray:
    return pa.StructArray.from_arrays(list(columns.values()), list(columns))
