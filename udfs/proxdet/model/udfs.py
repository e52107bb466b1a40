"""Gives the formulas to DuckDB as vectorised Arrow UDFs."""

import inspect
from collections.abc import Callable
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa
from duckdb.func import FunctionNullHandling, PythonUDFType
from duckdb.sqltypes import DOUBLE, DuckDBPyType

from proxdet.model import formulas
from proxdet.model.arrow import to_arrow, to_schedules, to_values, whole
from proxdet.model.formulas import Schedules, Values
from proxdet.model.population_udfs import INPUTS_TYPE, RESULTS_TYPE, apply_methods, model_inputs

Formula = Callable[..., Values]
_LIST = duckdb.list_type(DOUBLE)

FORMULAS: tuple[Formula, ...] = (
    formulas.index_marriage,
    formulas.index_contraception,
    formulas.index_infecundability,
    formulas.index_abortion,
    formulas.log_share,
    formulas.weighted_index,
    formulas.index_contraception_at_age,
    formulas.index_from_share,
    formulas.months_from_index,
    formulas.births_from_change,
    formulas.prevalence_for_target,
    formulas.effectiveness_from_index,
    formulas.log_shares,
)


def _arguments(arrays: dict[str, pa.Array]) -> dict[str, Values]:
    lists = {name: array for name, array in arrays.items() if pa.types.is_list(array.type)}
    lengths = [array.value_lengths().to_numpy(zero_copy_only=False) for array in lists.values()]
    if any((np.abs(lengths[0] - other) > 0).any() for other in lengths[1:]):
        raise ValueError(f"{' and '.join(lists)} must have the same length")
    width = int(max((np.fmax.reduce(length, initial=1) for length in lengths), default=1))
    return {
        name: to_schedules(name, array, width) if name in lists else to_values(name, array)
        for name, array in arrays.items()
    }


def _register(connection: duckdb.DuckDBPyConnection, formula: Formula) -> None:
    signature = inspect.signature(formula)

    def udf(*columns: pa.ChunkedArray) -> pa.Array:
        return to_arrow(formula(**_arguments(dict(zip(signature.parameters, map(whole, columns), strict=True)))))

    # DuckDB counts the parameters of the signature.
    udf.__signature__ = signature  # type: ignore[attr-defined]
    types = [_LIST if parameter.annotation is Schedules else DOUBLE for parameter in signature.parameters.values()]
    _create(connection, formula.__name__, udf, types, _LIST if signature.return_annotation is Schedules else DOUBLE)


def _create(
    connection: duckdb.DuckDBPyConnection,
    name: str,
    udf: Callable[..., pa.Array],
    parameters: list[Any] | None,
    result: DuckDBPyType,
) -> None:
    try:
        connection.create_function(
            name, udf, parameters, result, type=PythonUDFType.ARROW, null_handling=FunctionNullHandling.SPECIAL
        )
    except (duckdb.NotImplementedException, duckdb.CatalogException) as error:
        if "already" not in str(error):
            raise


def register(connection: duckdb.DuckDBPyConnection) -> None:
    """Add proxdet's functions to a DuckDB connection. Calling it again does no harm."""
    for formula in FORMULAS:
        _register(connection, formula)
    _create(connection, "model_inputs", model_inputs, None, duckdb.sqltype(INPUTS_TYPE))
    _create(connection, "apply_methods", apply_methods, None, duckdb.sqltype(RESULTS_TYPE))
