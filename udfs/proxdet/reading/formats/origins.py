"""Opens the table that an entry of `surveys` names: in a file, in a database, or in a frame."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from proxdet.errors import ProxdetError, Row
from proxdet.reading.formats.archives import Chooser
from proxdet.reading.formats.database import DbtDatabase, attached_as, is_database, open_dbt_relation, open_table
from proxdet.reading.formats.files import fingerprinting, open_file
from proxdet.reading.formats.parquet import ParquetTable
from proxdet.reading.formats.table import Hints, Table
from proxdet.settings.schema import DataFile


@contextmanager
def open_origin(
    entry: DataFile, hints: Hints, choose: Chooser, work: Path, dbt: DbtDatabase | None
) -> Iterator[tuple[Table, list[Row]]]:
    """The table, and a list that holds its rows of `input_files` once the block has ended."""
    path, listed = Path(entry.path).expanduser().absolute(), [{"file_name": entry.file_name}]
    if entry.path and not is_database(path):
        if entry.table:
            raise ProxdetError(
                f"{entry.path} is no DuckDB file, so it has no table {entry.table}. Correct the path, or remove "
                "`table`. A workbook's sheet is named under `sheet`."
            )
        with open_file(entry.path, hints, choose, work) as opened:
            yield opened
    elif hints.sheet or hints.dictionary:
        unused = "sheet" if hints.sheet else "dictionary"
        raise ProxdetError(f"{entry.name} is a table, so `{unused}` would do nothing. Remove that setting.")
    elif entry.data:
        yield ParquetTable(entry.name, Path(entry.data.parquet_file)), listed
    elif not entry.path:
        with open_dbt_relation(entry.name, dbt) as table:
            yield table, listed
    elif attached_as(path, dbt):
        # dbt may be writing to it, so it has no fingerprint.
        with open_table(entry.path, path, entry.table, dbt, work) as table:
            yield table, listed
    else:
        with (
            fingerprinting(entry.path, [path]) as listed,
            open_table(entry.path, path, entry.table, None, work) as table,
        ):
            yield table, listed
