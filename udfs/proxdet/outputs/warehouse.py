"""The published warehouse: the marts alone, with their comments and the `calc` macros."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import duckdb
import jinja2
import polars as pl

from proxdet.errors import ProxdetError
from proxdet.project import project_dir
from proxdet.version import WAREHOUSE_FORMAT

_OWNED = "meta.owned_tables"


def _text(value: object) -> str:
    return "'" + str(value).replace("'", "''") + "'"


@contextmanager
def _attached(source: Path, target: Path | None = None) -> Iterator[duckdb.DuckDBPyConnection]:
    # BI drivers still carry DuckDB 1.x, which cannot open the default format of 2.0.
    config: dict[str, Any] = {"storage_compatibility_version": "v1.0.0", "autoinstall_known_extensions": False}
    with closing(duckdb.connect(config=config)) as connection:
        connection.execute("set enable_progress_bar = false")
        connection.execute(f"attach {_text(source)} as source (type duckdb, read_only)")
        if target:
            connection.execute(f"attach {_text(target)} as target (type duckdb); use target")
        yield connection


def _relations(connection: duckdb.DuckDBPyConnection) -> list[tuple[str, str]]:
    query = "select table_schema, table_name from information_schema.tables where table_catalog = 'source' order by all"
    return connection.execute(query).fetchall()


def _marts(connection: duckdb.DuckDBPyConnection) -> list[str]:
    return [name for schema, name in _relations(connection) if schema == "main"]


def _calc_functions() -> str:
    """The SQL of dbt's own macro, so that both warehouses have the same functions."""
    namespace = jinja2.utils.Namespace()
    text = (project_dir() / "macros" / "calc.sql").read_text(encoding="utf-8")
    macros: Any = jinja2.Template(text).make_module({"proxdet": namespace})
    namespace["calc_check"] = macros.calc_check
    return str(macros.calc_functions())


def read_marts(database: Path) -> dict[str, pl.DataFrame]:
    with _attached(database) as connection:
        return {name: connection.sql(f'from source.main."{name}"').pl() for name in _marts(connection)}


def copy_marts(source: Path, target: Path) -> None:
    """Put the source's marts into the target, in place of any of the same name. All else in the target stays."""
    with _attached(source, target) as connection:
        marts = _marts(connection)
        comments = connection.execute(
            """
            select printf('table "%s"', table_name), comment from duckdb_tables()
            where database_name = 'source' and schema_name = 'main' and comment is not null
            union all
            select printf('column "%s"."%s"', table_name, column_name), comment from duckdb_columns()
            where database_name = 'source' and schema_name = 'main' and comment is not null
            """
        ).fetchall()
        statements = [
            "begin",
            *(f'create or replace table "{name}" as from source.main."{name}"' for name in marts),
            *(f"comment on {subject} is {_text(comment)}" for subject, comment in comments),
            "create schema if not exists meta",
            f"create or replace table {_OWNED} as select unnest([{', '.join(map(_text, marts))}]) as table_name",
            f"comment on table {_OWNED} is 'The tables of schema main that a rebuild replaces. All others are kept.'",
            f"comment on column {_OWNED}.table_name is 'Name of the table.'",
            _calc_functions(),
            "commit",
            "checkpoint target",
        ]
        connection.execute(";\n".join(statements))


def check_replaceable(warehouse: Path) -> None:
    """Refuse a warehouse that a rebuild would damage, or that another program is writing to."""
    try:
        with _attached(warehouse) as connection:
            relations = _relations(connection)
            owned, version = [], WAREHOUSE_FORMAT
            if tuple(_OWNED.split(".")) in relations:
                owned = [name for (name,) in connection.execute(f"from source.{_OWNED}").fetchall()]
            if "build_info" in owned and ("main", "build_info") in relations:
                version = (
                    connection.execute("select max(format_version) from source.build_info").fetchall()[0][0] or version
                )
    except duckdb.Error as error:
        if any(sign in str(error).lower() for sign in ("lock", "conflict", "already open", "another process")):
            raise ProxdetError(
                f"{warehouse} is open in another program, such as a BI tool or a notebook. Close it there."
            ) from None
        raise ProxdetError(
            f"{warehouse} cannot be opened ({str(error).splitlines()[0]}). Move it aside, or choose another --out."
        ) from None
    if version > WAREHOUSE_FORMAT:
        raise ProxdetError(
            f"{warehouse} has format {version}, and this proxdet writes format {WAREHOUSE_FORMAT}. "
            "Upgrade proxdet, or choose another --out."
        )
    if ("main_work", "stg_women") in relations:
        raise ProxdetError(
            f"{warehouse} comes from a plain `dbt build` and holds respondents' rows, which must not be among "
            "published results. Choose another --out."
        )
    ours = {path.stem for path in (project_dir() / "models" / "marts").rglob("*.sql")}
    if taken := [name for schema, name in relations if schema == "main" and name.lower() in ours and name not in owned]:
        raise ProxdetError(
            f"{warehouse} has a table or view of yours named {taken[0]}, a name that proxdet needs. Rename it."
        )
