"""The published warehouse: the marts alone, with their comments and the `calc` macros."""

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import duckdb

from proxdet.disks import scratch_folder
from proxdet.errors import ProxdetError
from proxdet.model.bridge.calc import calc_macros
from proxdet.outputs.warehouse.losses import (
    dropped_surveys,
    indexes,
    keep_changed_tables,
    record_tables,
    restore_indexes,
)
from proxdet.project import mart_names
from proxdet.quoting import quoted_name, quoted_text
from proxdet.version import WAREHOUSE_FORMAT

WAREHOUSE = "proxdet.duckdb"
WRITE_AHEAD_LOG = f"{WAREHOUSE}.wal"
_SIGNS_OF_USE = ("conflict", "already open", "another process", "temporarily unavailable")
# DuckDB's words for a fault in the file itself. Any other failure may be the machine's.
_SIGNS_OF_DAMAGE = ("not a valid duckdb", "corrupt", "serializ", "version number", "could not read enough", "replaying")
# BI drivers still carry DuckDB 1.x, which cannot open the default format of 2.0. We write only to files aside, which
# need no log to recover from.
_OPTIONS = "type duckdb, storage_version 'v1.0.0', recovery_mode no_wal_writes"
_OWNED, _FILES = "meta.owned_tables", "meta.owned_files"
_COMMENTS = """
    select printf('table "%s"', table_name), comment from duckdb_tables()
    where database_name = $1 and schema_name = 'main' and comment is not null
    union all
    select printf('table "%s"', view_name), comment from duckdb_views()
    where database_name = $1 and schema_name = 'main' and comment is not null
    union all
    select printf('column "%s"."%s"', table_name, column_name), comment from duckdb_columns()
    where database_name = $1 and schema_name = 'main' and comment is not null
"""
_VIEW_COMMENTS = """
    select 'view', schema_name, view_name, null, comment from duckdb_views()
    where database_name = 'target' and comment is not null
    union all
    select 'column', schema_name, table_name, column_name, comment from duckdb_columns()
    where database_name = 'target' and comment is not null
"""


@contextmanager
def _connected() -> Iterator[duckdb.DuckDBPyConnection]:
    with closing(duckdb.connect(config={"autoinstall_known_extensions": False})) as connection:
        # In a notebook without ipywidgets, DuckDB can show no bar, and refuses even to turn it off.
        with suppress(duckdb.InvalidInputException):
            connection.execute("set enable_progress_bar = false")
        yield connection


@contextmanager
def attached(source: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    with _connected() as connection:
        connection.execute(f"attach {quoted_text(source)} as source (type duckdb, read_only)")
        yield connection


def _write_to(connection: duckdb.DuckDBPyConnection, target: Path) -> None:
    connection.execute(f"attach {quoted_text(target)} as target ({_OPTIONS}); use target")


def _relations(connection: duckdb.DuckDBPyConnection, database: str = "source") -> list[tuple[str, str]]:
    query = "select table_schema, table_name from information_schema.tables where table_catalog = ? order by all"
    return connection.execute(query, [database]).fetchall()


def _marts(connection: duckdb.DuckDBPyConnection, database: str = "source") -> list[str]:
    return [name for schema, name in _relations(connection, database) if schema == "main"]


def _copy_marts(connection: duckdb.DuckDBPyConnection, source: str) -> None:
    """Put a database's marts into the file in use, in place of any of the same name. All else in the file stays."""
    marts = _marts(connection, source)
    comments = connection.execute(_COMMENTS, [source]).fetchall()
    statements = [
        "begin",
        *(f'create or replace table "{name}" as from {source}.main."{name}"' for name in marts),
        *(f"comment on {subject} is {quoted_text(comment)}" for subject, comment in comments),
        "create schema if not exists meta",
        f"create or replace table {_OWNED} as select unnest([{', '.join(map(quoted_text, marts))}]) as table_name",
        f"comment on table {_OWNED} is 'The tables of schema main that a rebuild replaces. All others are kept.'",
        f"comment on column {_OWNED}.table_name is 'Name of the table.'",
        calc_macros(),
        "commit",
    ]
    connection.execute(";\n".join(statements))
    record_tables(connection, marts)


def save_marts(connection: duckdb.DuckDBPyConnection, target: Path) -> None:
    """As a new warehouse, from dbt's database in memory."""
    _write_to(connection, target)
    _copy_marts(connection, "memory")
    connection.execute("checkpoint target; use memory; detach target")


def _renew_views(connection: duckdb.DuckDBPyConnection) -> None:
    """DuckDB 1.x refuses a view whose `*` has gained a column since it was made, so each is made again as it was."""
    views = "select schema_name, view_name, sql from duckdb_views() where database_name = 'target' order by view_oid"
    comments = connection.execute(_VIEW_COMMENTS).fetchall()
    for schema, name, sql in connection.execute(views).fetchall():
        # A view that reads a file or an extension that is not here cannot be made again, and stays as it is.
        with suppress(duckdb.Error):
            connection.execute(f"use target.{quoted_name(schema)}; {sql.replace('CREATE', 'CREATE OR REPLACE', 1)}")
            for kind, *path, comment in comments:
                if path[:2] == [schema, name]:
                    connection.execute(
                        f"comment on {kind} {'.'.join(map(quoted_name, filter(None, path)))} is {quoted_text(comment)}"
                    )


def _list_files(connection: duckdb.DuckDBPyConnection, fingerprints: dict[str, str]) -> None:
    connection.execute(
        f"create or replace table {_FILES} as select unnest(?::varchar[]) as file_name, "
        "unnest(?::varchar[]) as xxh128, (select any_value(built_at_utc) from build_info) as built_at_utc",
        [list(fingerprints), list(fingerprints.values())],
    )
    connection.execute(
        f"comment on table {_FILES} is 'The files written with this warehouse. A rebuild replaces no others.';"
        f"comment on column {_FILES}.file_name is 'Its path from the warehouse''s folder.';"
        f"comment on column {_FILES}.xxh128 is 'Its fingerprint.';"
        f"comment on column {_FILES}.built_at_utc is 'That of the build that wrote it.'"
    )


def record_files(warehouse: Path, fingerprints: dict[str, str]) -> None:
    """List the files that were written with a new warehouse."""
    with _connected() as connection:
        _write_to(connection, warehouse)
        _list_files(connection, fingerprints)
        connection.execute("checkpoint target")


def replace_marts(
    source: Path, target: Path, fingerprints: dict[str, str], exports: Sequence[Path], stamp: str
) -> list[str]:
    """Gives what the user should know of what was replaced. `stamp` ends the names of the copies that are kept."""
    with attached(source) as connection:
        _write_to(connection, target)
        notices = [*dropped_surveys(connection), *keep_changed_tables(connection, exports, stamp)]
        users_indexes = indexes(connection)
        _copy_marts(connection, "source")
        notices += restore_indexes(connection, users_indexes)
        _list_files(connection, fingerprints)
        _renew_views(connection)
        connection.execute("checkpoint target")
    return notices


@contextmanager
def local_copy(warehouse: Path) -> Iterator[Path]:
    """DuckDB opens no file that it cannot lock, and some network drives have no locks."""
    with scratch_folder(Path(tempfile.gettempdir()), "proxdet-copy-") as folder:
        for name in (WAREHOUSE, WRITE_AHEAD_LOG):
            if warehouse.with_name(name).exists():
                shutil.copyfile(warehouse.with_name(name), folder / name)
        yield folder / WAREHOUSE


class _Contents(NamedTuple):
    relations: list[tuple[str, str]]
    # The tables that are ours, and the fingerprints of the files that were written with them.
    tables: list[str]
    files: dict[str, str]
    version: int


def _contents(warehouse: Path) -> _Contents:
    with attached(warehouse) as connection:
        relations, owned, version = _relations(connection), [], None
        files: dict[str, str] = {}
        if tuple(_OWNED.split(".")) in relations:
            owned = [name for (name,) in connection.execute(f"from source.{_OWNED}").fetchall()]
        if "build_info" in owned and ("main", "build_info") in relations:
            ((version,),) = connection.execute("select max(format_version) from source.build_info").fetchall()
            if tuple(_FILES.split(".")) in relations:
                # An earlier release that has built here since has left the list behind.
                query = (
                    f"select file_name, xxh128 from source.{_FILES} semi join source.build_info using (built_at_utc)"
                )
                files = dict(connection.execute(query).fetchall())
    return _Contents(relations, owned, files, version or WAREHOUSE_FORMAT)


def _contents_unless_in_use(warehouse: Path) -> _Contents:
    try:
        return _contents(warehouse)
    except duckdb.Error as error:
        if any(sign in str(error).replace(str(warehouse), "").lower() for sign in _SIGNS_OF_USE):
            raise ProxdetError(
                f"{warehouse} is open in another program, such as a BI tool or a notebook. Close it there."
            ) from None
    with local_copy(warehouse) as copy:
        try:
            return _contents(copy)
        except duckdb.Error as error:
            cause = str(error).splitlines()[0].replace(str(copy), WAREHOUSE)
    if any(sign in cause.lower() for sign in _SIGNS_OF_DAMAGE):
        raise ProxdetError(f"{warehouse} cannot be opened ({cause}). Move it aside, or choose another --out.")
    raise ProxdetError(
        f"DuckDB failed while it read {warehouse}, and did not report the file as damaged ({cause}). "
        "Remove that cause and try again, or choose another --out."
    )


def check_replaceable(warehouse: Path) -> dict[str, str]:
    """Refuse a warehouse that a rebuild would damage, or that another program is writing to. Gives its files."""
    if not warehouse.exists():
        return {}
    relations, owned, files, version = _contents_unless_in_use(warehouse)
    if version > WAREHOUSE_FORMAT:
        raise ProxdetError(
            f"{warehouse} has format {version}, and this proxdet writes format {WAREHOUSE_FORMAT}. "
            "Upgrade proxdet, or choose another --out."
        )
    if ("main_work", "stg_births") in relations:
        raise ProxdetError(
            f"{warehouse} comes from a plain `dbt build` and holds respondents' rows, which must not be among "
            "published results. Choose another --out."
        )
    ours = mart_names()
    if taken := [name for schema, name in relations if schema == "main" and name.lower() in ours and name not in owned]:
        raise ProxdetError(
            f"{warehouse} has a table or view of yours named {taken[0]}, a name that proxdet needs. Rename it."
        )
    return files
