"""Tables and views in DuckDB: in a file of the user's, or in the database that dbt builds."""

import secrets
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb
import polars as pl

from proxdet.errors import ProxdetError, did_you_mean, first_line
from proxdet.quoting import quoted_name, quoted_text
from proxdet.reading.formats.table import CELLS_AT_ONCE, ColumnReader, Table

_TABLES = """
    select table_catalog, table_schema, table_name, table_type = 'BASE TABLE' from information_schema.tables
    where table_catalog != 'temp' order by all
"""
# Polars cannot take these types, or Parquet would round them.
_READ_AS_TEXT = ("uuid", "interval", "blob", "bignum", "hugeint", "uhugeint", "time with time zone")
_SIGNS_OF_USE = ("conflict", "already open", "another process", "already attached")


@dataclass(frozen=True)
class DbtDatabase:
    """dbt's own connection, and the relation in it behind each `source` and `model` of the settings."""

    connection: duckdb.DuckDBPyConnection
    relations: dict[str, str] = field(default_factory=dict)


def _quoted(*names: str) -> str:
    return ".".join(map(quoted_name, names))


def with_plain_types(rows: duckdb.DuckDBPyRelation) -> duckdb.DuckDBPyRelation:
    """The same rows, in types that leave DuckDB whole."""
    columns = (
        f"#{number}{'::varchar' if kind.id in _READ_AS_TEXT else ''} as {quoted_name(name)}"
        for number, (name, kind) in enumerate(zip(rows.columns, rows.types, strict=True), 1)
    )
    return rows.project(", ".join(columns)) if any(kind.id in _READ_AS_TEXT for kind in rows.types) else rows


class DatabaseTable(Table):
    """Only the columns that a reader asks for leave the database."""

    def __init__(self, name: str, connection: duckdb.DuckDBPyConnection, relation: str) -> None:
        super().__init__(name)
        self._connection, self._relation = connection, relation
        rows = connection.sql(f"from {relation}")
        self.columns, self._types = rows.columns, rows.types
        ((self.height, keeps_order),) = connection.execute(
            f"select count(*), current_setting('preserve_insertion_order') from {relation}"
        ).fetchall()
        # Columns that are fetched apart must come in one order of rows.
        self._order = "" if keeps_order else "order by rowid"

    def _fetch(self, positions: Sequence[int]) -> dict[int, pl.Series]:
        columns = ", ".join(_quoted(self.columns[position]) for position in positions)
        frame = with_plain_types(self._connection.sql(f"select {columns} from {self._relation} {self._order}")).pl()
        # A table keeps no time zone. DuckDB lends it this computer's, which must not move anyone's dates.
        frame = frame.with_columns(pl.selectors.datetime(time_zone="*").dt.convert_time_zone("UTC"))
        return dict(zip(positions, frame, strict=True))

    def read(self, positions: Sequence[int]) -> ColumnReader:
        wanted = list(dict.fromkeys(positions))
        if wanted and (self.height or 0) * len(wanted) <= CELLS_AT_ONCE:
            return self._fetch(wanted).__getitem__
        return lambda position: self._fetch([position])[position]

    def text_labels(self, position: int) -> dict[str, str]:
        kind = self._types[position]
        levels: Any = kind.children[0][1] if kind.id == "enum" else []
        return {level: level for level in levels if level}


@contextmanager
def _open_relation(name: str, connection: duckdb.DuckDBPyConnection, relation: str) -> Iterator[Table]:
    """A view is copied first, since it may give its rows in another order each time that it is read."""
    stored = {_quoted(*path).lower() for *path, is_table in connection.execute(_TABLES).fetchall() if is_table}
    copy = None if relation.lower() in stored else f"proxdet_{secrets.token_hex(6)}"
    try:
        if copy:
            connection.execute(f"create temporary table {copy} as from {relation}")
        yield DatabaseTable(name, connection, copy or relation)
    except duckdb.Error as error:
        raise ProxdetError(f"Cannot read {name} ({first_line(error)}). Check that a query of it runs.") from None
    if copy:
        connection.execute(f"drop table {copy}")


def _find_table(file: str, connection: duckdb.DuckDBPyConnection, database: str, wanted: str | None) -> tuple[str, str]:
    """The schema and name of `name` or `schema.name`, in any case, or else of the file's only table."""
    tables = [(schema, name) for own, schema, name, _ in connection.execute(_TABLES).fetchall() if own == database]
    names = {table: ".".join(table).removeprefix("main.") for table in tables}
    text = (wanted or "").lower()
    found = [table for table in tables if text in (".".join(table).lower(), names[table].lower())]
    found = found or [table for table in tables if text in ("", table[1].lower())]
    if len(found) == 1:
        return found[0]
    if not tables:
        raise ProxdetError(f"{file} holds no table. Check the path.")
    if not found:
        advice = did_you_mean(text, names.values())
        choices = f" It has {', '.join(list(names.values())[:40])}." if advice.startswith("Did") else ""
        raise ProxdetError(f"{file} has no table {wanted}. {advice}{choices}")
    choices = ", ".join(names[table] for table in found[:40])
    raise ProxdetError(f"{file} has several tables: {choices}. Name one under `table`, in a config file.")


def is_database(path: Path) -> bool:
    # Windows lets nobody else read a file that dbt has open.
    if path.suffix.lower() in (".duckdb", ".ddb"):
        return True
    with path.open("rb") as file:
        return file.read(12)[8:] == b"DUCK"


def attached_as(path: Path, dbt: DbtDatabase | None) -> str | None:
    """The name under which dbt has a file open. No second connection could open it, nor see its latest rows."""
    files = dbt.connection.execute("select database_name, path from duckdb_databases()").fetchall() if dbt else []
    return next((name for name, own in files if own and Path(own).exists() and path.samefile(own)), None)


@contextmanager
def _read_only(file: str, path: Path, scratch: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    options: Any = {"autoinstall_known_extensions": False, "temp_directory": str(scratch), "memory_limit": "1GB"}
    with closing(duckdb.connect(config=options)) as connection:
        try:
            # Under its usual name, which its views may use.
            connection.execute(f"attach {quoted_text(path)} (type duckdb, read_only)")
        except duckdb.Error as error:
            if any(sign in str(error).replace(str(path), "").lower() for sign in _SIGNS_OF_USE):
                raise ProxdetError(
                    f"{file} is open for writing in another program or connection. Close it there. In Python, you can "
                    "give the table itself instead: proxdet.build(connection.table('women'))."
                ) from None
            raise ProxdetError(f"{file} cannot be opened ({first_line(error)}). Copy or export it again.") from None
        connection.execute(f"use {_quoted(attached_as(path, DbtDatabase(connection)) or '')}")
        yield connection


@contextmanager
def open_table(file: str, path: Path, wanted: str | None, dbt: DbtDatabase | None, scratch: Path) -> Iterator[Table]:
    """A table of a DuckDB file."""
    if dbt and (database := attached_as(path, dbt)):
        schema, name = _find_table(file, dbt.connection, database, wanted)
        with _open_relation(f"{file} ({name})", dbt.connection, _quoted(database, schema, name)) as table:
            yield table
        return
    with (
        _read_only(file, path, scratch) as connection,
        open_table(file, path, wanted, DbtDatabase(connection), scratch) as table,
    ):
        yield table


@contextmanager
def open_dbt_relation(name: str, dbt: DbtDatabase | None) -> Iterator[Table]:
    """`name` is as "the source raw.women" or "the model clean_women"."""
    if not dbt:
        raise ProxdetError(
            f"{name} can be read only by `dbt build`, in the project that has it. For `proxdet build` or `check`, "
            "give its DuckDB file under `path`, and its name under `table`."
        )
    if name not in dbt.relations:
        raise ProxdetError(
            f"{name} is named in a config file, which dbt does not read when it orders the models. "
            "Move that entry to the var `surveys`."
        )
    relation = dbt.relations[name]
    known = {_quoted(*path): ".".join(path[1:]) for *path, _ in dbt.connection.execute(_TABLES).fetchall()}
    # A source with an external location is a query of a file, and is in no list of tables.
    if relation.startswith('"') and relation.lower() not in map(str.lower, known):
        choices = (table for table in known.values() if not table.split(".")[0].endswith(("_work", "_reference")))
        wanted = ".".join(relation.replace('"', "").split(".")[1:])
        raise ProxdetError(
            f"{name} stands for the table {wanted}, which is not in the database. Build or load it first. "
            f"{did_you_mean(wanted, choices)}"
        )
    with _open_relation(name, dbt.connection, relation) as table:
        yield table
