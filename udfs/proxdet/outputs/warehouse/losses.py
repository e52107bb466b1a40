"""What a rebuild would take from the earlier warehouse: the user's changes to our tables, and surveys.

The connection uses the warehouse that is being written.
"""

from collections.abc import Iterator, Sequence

import duckdb

_FINGERPRINTS = "meta.table_fingerprints"
_COLUMNS = """
    select table_name, list(column_name order by column_index) from duckdb_columns()
    where database_name = ? and schema_name = 'main' group by table_name
"""
_MOST_NAMED = 12


def _columns(connection: duckdb.DuckDBPyConnection, database: str) -> dict[str, list[str]]:
    return dict(connection.execute(_COLUMNS, [database]).fetchall())


def _fingerprints(tables: Sequence[str]) -> str:
    return " union all ".join(
        f"select '{name}' as table_name, coalesce(sum(hash(own)), 0)::varchar as fingerprint from \"{name}\" as own"
        for name in tables
    )


def record_tables(connection: duckdb.DuckDBPyConnection, tables: Sequence[str]) -> None:
    connection.execute(
        f"create or replace table {_FINGERPRINTS} as select *, version() as duckdb_version, "
        f"(select any_value(built_at_utc) from build_info) as built_at_utc from ({_fingerprints(tables)});"
        f"comment on table {_FINGERPRINTS} is 'The tables as written. A rebuild keeps a copy of one that differs.';"
        f"comment on column {_FINGERPRINTS}.table_name is 'Name of the table.';"
        f"comment on column {_FINGERPRINTS}.fingerprint is 'The sum of its rows'' hashes.';"
        f"comment on column {_FINGERPRINTS}.duckdb_version is 'The DuckDB that made the hashes.';"
        f"comment on column {_FINGERPRINTS}.built_at_utc is 'That of the build that wrote it.'"
    )


def _with_changed_rows(connection: duckdb.DuckDBPyConnection, tables: Sequence[str]) -> set[str]:
    """Another DuckDB may hash in another way, and an earlier release that has built here since has left the list."""
    try:
        changed = connection.execute(
            f"select table_name from {_FINGERPRINTS} semi join build_info using (built_at_utc) "
            f"join ({_fingerprints(tables)}) as today using (table_name) "
            "where duckdb_version = version() and today.fingerprint != table_fingerprints.fingerprint"
        ).fetchall()
    except (duckdb.CatalogException, duckdb.BinderException):
        # Releases up to 1.3.0 kept no list.
        return set()
    return {name for (name,) in changed}


def keep_changed_tables(connection: duckdb.DuckDBPyConnection, stamp: str) -> Iterator[str]:
    """Copies each to the schema `edited`, and says so. Ours never lose a column, so any other is the user's."""
    earlier, ours = _columns(connection, "target"), _columns(connection, "source")
    tables = sorted(earlier.keys() & ours.keys())
    changed = _with_changed_rows(connection, tables) if tables else set()
    for name in tables:
        added = [column for column in earlier[name] if column not in ours[name]]
        if added or name in changed:
            copy = f"edited.{name}_{stamp}"
            connection.execute(f'create schema if not exists edited; create table {copy} as from "{name}"')
            lacked = f"your column{'s' * (len(added) > 1)} {', '.join(added)}" if added else "your changes"
            yield f"The new table {name} lacks {lacked}. The earlier table is kept in the warehouse, as {copy}."


def dropped_surveys(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    if "survey_id" not in _columns(connection, "target").get("surveys", ()):
        return
    query = "select distinct survey_id from surveys anti join source.main.surveys using (survey_id) order by all"
    if names := [str(name) for (name,) in connection.execute(query).fetchall()]:
        more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        yield (
            f"This build dropped {len(names)} survey{'s' * (len(names) > 1)} of the earlier results: "
            f"{', '.join(names[:_MOST_NAMED])}{more}. To have surveys together, name them all in one build."
        )
