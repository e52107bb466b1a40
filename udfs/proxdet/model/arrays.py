"""The arrays that the model works on. NaN stands for unknown, and NaN in gives NaN out.

The last axis runs over populations or replicates. A schedule has a row per age group, or per group of months.
"""

from dataclasses import fields, replace
from typing import Annotated, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
Schedule = Annotated[NDArray[np.float64], "a row per group"]
Mask = NDArray[np.bool_]
Positions = NDArray[np.intp]
Record = TypeVar("Record", bound=Any)

AGE_GROUPS, MONTH_GROUPS = 7, 18
# These stand for any number of populations.
UNKNOWN: Values = np.full(1, np.nan)
UNKNOWN_BY_AGE: Schedule = np.full((AGE_GROUPS, 1), np.nan)


def ratio(numerator: Values, denominator: Values, if_empty: float = np.nan) -> Values:
    with np.errstate(divide="ignore", invalid="ignore"):
        quotient = np.asarray(numerator / denominator)
    if (empty := denominator == 0).any():
        np.copyto(quotient, if_empty, where=empty)
    return quotient


def known(values: Values) -> Mask:
    return ~np.isnan(values)


def alike(where: Mask) -> Mask:
    """One value for all populations if they agree, which makes all that follows from it cheap."""
    return where[:1] if where.all() or not where.any() else where


def first_known(preferred: Values, fallback: Values) -> Values:
    unknown = np.isnan(preferred)
    if not unknown.any():
        return preferred
    return fallback if unknown.all() else np.where(unknown, fallback, preferred)


def only(where: Mask | np.bool_, values: Values) -> Values:
    """The values where the condition holds, and unknown elsewhere."""
    return values if where.all() else np.where(where, values, np.nan)


def weighted_index(indices: Schedule, weights: Schedule) -> Values:
    """The weighted mean of an index over age groups."""
    weighted = np.einsum("a...,a...->...", *np.broadcast_arrays(indices, weights))
    return np.minimum(ratio(weighted, weights.sum(axis=0)), 1.0)


def take(record: Record, places: Positions | slice) -> Record:
    """A dataclass of arrays, for some of its populations."""
    arrays = {field.name: getattr(record, field.name) for field in fields(record)}
    return replace(record, **{name: array[..., places] for name, array in arrays.items() if array.shape[-1] > 1})
