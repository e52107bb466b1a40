"""proxdet's functions on a user's own connection: by their bare names, and in schema `calc` as in a warehouse."""

from contextlib import closing, suppress
from pathlib import Path
from tempfile import gettempdir

import duckdb

from proxdet.disks import scratch_folder
from proxdet.model.bridge import udfs
from proxdet.model.bridge.calc import calc_macros
from proxdet.quoting import quoted_name, quoted_text

_DATABASE = "proxdet_functions"


def _attach_macros(connection: duckdb.DuckDBPyConnection) -> None:
    """DuckDB has no temporary schemas. A database in memory would take a user's `create table calc.x` and lose it,
    so this one is a file, which can be read-only. It stays open once it is deleted."""
    with scratch_folder(Path(gettempdir()), "proxdet-") as folder:
        path = folder / f"{_DATABASE}.duckdb"
        with closing(duckdb.connect(path)) as writer:
            writer.execute(f"begin; {calc_macros()}; commit")
        connection.execute(f"attach {quoted_text(path)} as {_DATABASE} (read_only)")


def _add_to_search_path(connection: duckdb.DuckDBPyConnection) -> None:
    """Last, so that every name that the connection knows keeps its meaning, those of its own `calc` among them."""
    ((path, database, schema, has_calc),) = connection.execute(
        "select current_setting('search_path'), current_database(), current_schema(), count(*) > 0 "
        "from duckdb_schemas() where database_name = current_database() and lower(schema_name) = 'calc'"
    ).fetchall()
    if _DATABASE not in path:
        own_calc = [f"{quoted_name(database)}.calc"] if has_calc else []
        places = [path or f"{quoted_name(database)}.{quoted_name(schema)}", "system.main", *own_calc]
        connection.execute(f"set search_path = {quoted_text(','.join([*places, f'{_DATABASE}.calc']))}")


def register(connection: duckdb.DuckDBPyConnection) -> None:
    """Add proxdet's functions to a DuckDB connection, as `x()` and as `calc.x()`. Nothing is written to its database.

    Calling it again does no harm, and brings `calc` back after a `use`.
    """
    udfs.register(connection)
    databases = {name.lower() for (name,) in connection.execute("show databases").fetchall()}
    # A database named calc would clash with the schema, and a connection may be barred from files.
    if "calc" not in databases:
        with suppress(duckdb.PermissionException):
            if _DATABASE not in databases:
                _attach_macros(connection)
            _add_to_search_path(connection)
