"""Frames given in Python. dbt runs in another process, so each waits for it in the work folder as a Parquet file."""

from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path
from typing import Any

import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from proxdet.errors import ProxdetError


def _is_frame(value: Any) -> bool:
    return hasattr(type(value), "__arrow_c_stream__") or isinstance(value, pl.LazyFrame)


def _from_pandas(frame: Any) -> pa.Table:
    """Column by column, since one that mixes numbers and labels, as pandas.read_stata gives, has no Arrow type."""
    if keys := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(keys)
    columns = []
    for _, column in frame.items():
        try:
            columns.append(pa.array(column, from_pandas=True))
        except (pa.ArrowException, TypeError, OverflowError):
            columns.append(pa.array(column.astype(object).map(str, na_action="ignore"), pa.string(), from_pandas=True))
    return pa.table(columns, names=list(map(str, frame.columns)))


def _write(frame: Any, name: str, path: Path) -> None:
    if isinstance(frame, duckdb.DuckDBPyRelation):
        frame.write_parquet(str(path))
    elif isinstance(frame, pl.DataFrame | pl.LazyFrame):
        frame.lazy().sink_parquet(path)
    else:
        table = _from_pandas(frame) if hasattr(frame, "reset_index") else pa.table(frame)
        if repeated := [column for column in table.column_names if table.column_names.count(column) > 1]:
            raise ProxdetError(f"{name} has two columns named {repeated[0]}. Remove or rename one.")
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
                cause = str(error).splitlines()[0][:200]
                raise ProxdetError(
                    f"Cannot read the {name} ({cause}). Give a table whose columns hold numbers, text or dates."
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
