"""Frames given in Python. dbt runs in another process, so each waits for it in the work folder as a Parquet file."""

from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from proxdet.errors import ProxdetError, first_line
from proxdet.reading.formats.database import with_plain_types


def _is_frame(value: Any) -> bool:
    return hasattr(type(value), "__arrow_c_stream__") or isinstance(value, pl.LazyFrame)


def _as_array(column: Any) -> pa.Array:
    """As text where Arrow has no type of its own: for periods, pandas.cut's bands, and read_stata's mixed labels."""
    with suppress(pa.ArrowException, TypeError, OverflowError):
        array = pa.array(column, from_pandas=True)
        if not isinstance(
            array.type.value_type if pa.types.is_dictionary(array.type) else array.type, pa.ExtensionType
        ):
            return array
    return pa.array(column.astype(object).map(str, na_action="ignore"), pa.string(), from_pandas=True)


def _from_series(column: Any) -> pl.Series:
    """A categorical of words keeps those that no row has, which show that regions were cut from a survey."""
    series = pl.Series(_as_array(column))
    if column.dtype != "category" or series.dtype not in (pl.String, pl.Categorical):
        return series
    return series.cast(pl.String).cast(pl.Enum(list(dict.fromkeys(map(str, column.cat.categories.astype(object))))))


def _refuse_repeats(name: str, columns: list[str]) -> None:
    if repeated := [column for column, times in Counter(columns).items() if times > 1]:
        raise ProxdetError(f"{name} has two columns named {repeated[0]}. Remove or rename one.")


def _from_pandas(frame: Any, name: str) -> pl.DataFrame:
    if keys := [key for key in frame.index.names if key is not None and key not in frame.columns]:
        frame = frame.reset_index(keys)
    _refuse_repeats(name, list(map(str, frame.columns)))
    return pl.DataFrame({str(heading): _from_series(column) for heading, column in frame.items()})


def _write(frame: Any, name: str, path: Path) -> None:
    if isinstance(frame, duckdb.DuckDBPyRelation):
        with_plain_types(frame).write_parquet(str(path))
    elif isinstance(frame, pl.DataFrame | pl.LazyFrame):
        frame.lazy().sink_parquet(path)
    elif hasattr(frame, "reset_index"):
        _from_pandas(frame, name).write_parquet(path)
    else:
        table = pa.table(frame)
        _refuse_repeats(name, table.column_names)
        pq.write_table(table, path)


def _entries(surveys: Any) -> list[Any]:
    is_several = isinstance(surveys, Iterable) and not (isinstance(surveys, str | Mapping) or _is_frame(surveys))
    return list(surveys) if is_several else [] if surveys is None else [surveys]


def store_frames(lists: list[Any], work: Path) -> list[list[Any]]:
    """Values of `surveys` as lists, in which each frame, bare or under `data` or `births`, gives way to its file."""
    numbers, stored = count(1), dict[int, dict[str, str]]()

    def store(frame: Any) -> dict[str, str]:
        # One frame that is given twice is one table, as a long table of women and births is.
        if id(frame) not in stored:
            number = next(numbers)
            name, path = "frame" if number == 1 else f"frame {number}", work / f"frame {number}.parquet"
            try:
                _write(frame, f"The {name}", path)
            except (pa.ArrowException, pl.exceptions.PolarsError, duckdb.Error, AttributeError, TypeError) as error:
                raise ProxdetError(
                    f"Cannot read the {name} ({first_line(error)}). "
                    "Give a table whose columns hold numbers, text or dates."
                ) from None
            stored[id(frame)] = {"name": name, "parquet_file": str(path)}
        return stored[id(frame)]

    def with_files(entry: Any) -> Any:
        if _is_frame(entry):
            return {"data": store(entry)}
        if not isinstance(entry, Mapping):
            return entry
        own = {"data": store(entry["data"])} if _is_frame(entry.get("data")) else {}
        return dict(entry) | own | ({"births": with_files(entry["births"])} if "births" in entry else {})

    return [list(map(with_files, entries)) for entries in list(map(_entries, lists))]
