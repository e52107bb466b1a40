"""The model's formulas as SQL functions, which name an argument that is out of range."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa

from proxdet.constants import constants
from proxdet.model import abortion, contraception, decomposition, infecundability, marriage, printed
from proxdet.model.arrays import Schedule, Values, weighted_index
from proxdet.model.bridge.arrow import list_lengths, to_arrow, to_schedule, to_values, whole
from proxdet.model.bridge.calc import HIGHEST, ROUNDING

FORMULAS: tuple[Callable[..., Values], ...] = (
    marriage.index_marriage,
    contraception.index_contraception,
    contraception.index_contraception_at_age,
    contraception.effectiveness_from_index,
    contraception.prevalence_for_target,
    infecundability.index_infecundability,
    infecundability.months_from_index,
    abortion.index_abortion,
    decomposition.log_share,
    decomposition.log_shares,
    decomposition.births_from_change,
    printed.index_from_share,
    weighted_index,
)


def _check(name: str, array: pa.Array) -> None:
    values = to_values(array.drop_null())
    if np.isnan(values).any():
        raise ValueError(f"{name} must be a number, not NaN")
    if name in HIGHEST and len(values):
        low, high, highest = values.min(), values.max(), HIGHEST[name]
        if low < 0 or high > highest + ROUNDING or high == np.inf:
            bounds = "0 or more" if highest == np.inf else f"from 0 to {highest:g}"
            raise ValueError(f"{name} must be {bounds}, not {low if low < 0 else high:g}")


def _arguments(arrays: dict[str, pa.Array]) -> dict[str, Values]:
    lists = {name: array for name, array in arrays.items() if pa.types.is_list(array.type)}
    lengths = [array.value_lengths().to_numpy(zero_copy_only=False) for array in lists.values()]
    if any((np.abs(lengths[0] - other) > 0).any() for other in lengths[1:]):
        raise ValueError(f"{' and '.join(lists)} must have the same length")
    for name, array in arrays.items():
        _check(name, array.flatten() if name in lists else array)
    groups = max((int(list_lengths(array).max(initial=1)) for array in lists.values()), default=1)
    return {name: to_schedule(array, groups) if name in lists else to_values(array) for name, array in arrays.items()}


def as_udf(formula: Callable[..., Values]) -> tuple[Callable[..., pa.Array], list[str], str]:
    """The function that DuckDB calls, and the SQL types of its parameters and its result."""
    signature = inspect.signature(formula)
    takes_constants = "constants" in signature.parameters
    signature = signature.replace(parameters=[p for p in signature.parameters.values() if p.name != "constants"])

    def udf(*columns: pa.ChunkedArray) -> pa.Array:
        arguments = _arguments(dict(zip(signature.parameters, map(whole, columns), strict=True)))
        of_seed = {"constants": constants()} if takes_constants else {}
        return to_arrow(formula(**arguments, **of_seed), len(columns[0]))

    def sql_type(annotation: Any) -> str:
        return "double[]" if annotation is Schedule else "double"

    # DuckDB counts the parameters of the signature.
    udf.__signature__ = signature  # type: ignore[attr-defined]
    types = [sql_type(parameter.annotation) for parameter in signature.parameters.values()]
    return udf, types, sql_type(signature.return_annotation)
