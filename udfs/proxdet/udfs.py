"""Gives the formulas to DuckDB as vectorised Arrow UDFs."""

import inspect
from collections.abc import Callable

import duckdb
import numpy as np
import pyarrow as pa
from duckdb.func import FunctionNullHandling, PythonUDFType
from duckdb.sqltypes import DOUBLE

from proxdet import durations, formulas
from proxdet.formulas import Schedules, Values

Formula = Callable[..., Values]

FORMULAS: tuple[Formula, ...] = (
    formulas.index_marriage,
    formulas.index_contraception,
    formulas.index_infecundability,
    formulas.index_abortion,
    formulas.log_share,
    formulas.weighted_index,
    formulas.index_contraception_at_age,
    formulas.index_abortion_residual,
    formulas.index_from_share,
    formulas.months_from_breastfeeding,
    formulas.births_from_change,
    formulas.prevalence_for_target,
    formulas.effectiveness_from_index,
    durations.mean_duration,
    durations.median_duration,
)


def _values(name: str, array: pa.Array) -> Values:
    values: Values = array.to_numpy(zero_copy_only=False)
    if np.count_nonzero(np.isnan(values)) != array.null_count:
        raise ValueError(f"{name} must be a number, not NaN")
    return values


def _schedules(lists: dict[str, pa.ListArray]) -> dict[str, Schedules]:
    """One matrix per list argument. Short lists are padded with zeros, and a null list is a row of NaN."""
    lengths = {name: array.value_lengths().to_numpy(zero_copy_only=False) for name, array in lists.items()}
    first, *others = lengths.values()
    if any((np.abs(first - other) > 0).any() for other in others):
        raise ValueError(f"{' and '.join(lists)} must have the same length")
    width = int(max(np.fmax.reduce(length, initial=1) for length in lengths.values()))
    matrices = {}
    for name, array in lists.items():
        values = _values(name, array.flatten())
        if len(values) == len(array) * width:
            matrices[name] = values.reshape(-1, width)
        else:
            matrices[name] = matrix = np.zeros((len(array), width))
            matrix[np.isnan(lengths[name])] = np.nan
            matrix[np.arange(width) < lengths[name][:, None]] = values
    return matrices


def _register(connection: duckdb.DuckDBPyConnection, formula: Formula) -> None:
    parameters = inspect.signature(formula).parameters
    is_list = {name: parameter.annotation is Schedules for name, parameter in parameters.items()}

    def udf(*columns: pa.ChunkedArray) -> pa.Array:
        arrays = {
            name: column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
            for name, column in zip(is_list, columns, strict=True)
        }
        arguments = {name: _values(name, array) for name, array in arrays.items() if not is_list[name]}
        if lists := {name: array for name, array in arrays.items() if is_list[name]}:
            arguments |= _schedules(lists)
        result = formula(**arguments)
        return pa.array(result, mask=np.isnan(result))

    # DuckDB counts the parameters of the signature.
    udf.__signature__ = inspect.signature(formula)  # type: ignore[attr-defined]
    connection.create_function(
        formula.__name__,
        udf,
        [duckdb.list_type(DOUBLE) if listed else DOUBLE for listed in is_list.values()],
        DOUBLE,
        type=PythonUDFType.ARROW,
        null_handling=FunctionNullHandling.SPECIAL,
    )


def register(connection: duckdb.DuckDBPyConnection) -> None:
    """Add proxdet's functions to a DuckDB connection. Calling it again does no harm."""
    for formula in FORMULAS:
        try:
            _register(connection, formula)
        except (duckdb.NotImplementedException, duckdb.CatalogException) as error:
            if "already" not in str(error):
                raise
