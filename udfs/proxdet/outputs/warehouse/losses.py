"""What a rebuild would take from the earlier warehouse: the user's changes to our tables, and surveys.

The connection uses the warehouse that is being written, as `target`. The new results are `source`.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import duckdb
import pyarrow.parquet as pq

from proxdet.quoting import quoted_name, quoted_text

_FINGERPRINTS = "meta.table_fingerprints"
_COLUMNS = """
    select table_name, list(column_name order by column_index) from duckdb_columns()
    where database_name = ? and schema_name = 'main' group by table_name
"""
_COMMENTS = """
    select table_name, column_name, comment
    from (from duckdb_columns() union all by name from duckdb_tables())
    where database_name = 'target' and schema_name = 'main' and comment is not null
"""
_INDEXES = "select index_name, sql from duckdb_indexes() where database_name = 'target' and schema_name = 'main'"
_MOST_NAMED = 12


def _columns(connection: duckdb.DuckDBPyConnection, database: str) -> dict[str, list[str]]:
    return dict(connection.execute(_COLUMNS, [database]).fetchall())


def _hashes(tables: Sequence[str]) -> str:
    return " union all ".join(
        f"select '{name}' as table_name, sum(hash(own)) as part from \"{name}\" as own" for name in tables
    )


def _fingerprints(tables: Sequence[str]) -> str:
    """A query. Should a later DuckDB hash in another way, tables are kept that need not be, and none is lost."""
    return f"""
        select table_name, coalesce(sum(part), 0)::varchar as fingerprint
        from ({_hashes(tables)} union all select table_name, hash(column_name, comment) from ({_COMMENTS}))
        where table_name in ({", ".join(map(quoted_text, tables))}) group by table_name
    """


def record_tables(connection: duckdb.DuckDBPyConnection, tables: Sequence[str]) -> None:
    connection.execute(
        f"create or replace table {_FINGERPRINTS} as "
        f"select *, (select any_value(built_at_utc) from build_info) as built_at_utc from ({_fingerprints(tables)});"
        f"comment on table {_FINGERPRINTS} is 'The tables as written. A rebuild keeps a copy of one that differs.';"
        f"comment on column {_FINGERPRINTS}.table_name is 'Name of the table.';"
        f"comment on column {_FINGERPRINTS}.fingerprint is 'The sum of the hashes of its rows and comments.';"
        f"comment on column {_FINGERPRINTS}.built_at_utc is 'That of the build that wrote it.'"
    )


def _written(connection: duckdb.DuckDBPyConnection) -> dict[str, str]:
    """Releases up to 1.3.0 keep no list, and one that has built here since has left ours behind."""
    query = f"select table_name, fingerprint from {_FINGERPRINTS} semi join build_info using (built_at_utc)"
    with suppress(duckdb.CatalogException, duckdb.BinderException):
        return dict(connection.execute(query).fetchall())
    return {}


def _differs(connection: duckdb.DuckDBPyConnection, name: str, export: Path) -> bool:
    # DuckDB would take a bracket in the path for a pattern.
    with export.open("rb") as file:
        connection.register("exported", pq.ParquetFile(file).read())
    sums = connection.execute(f"select part from ({_hashes([name, 'exported'])})").fetchall()
    return bool(sums[0] != sums[1])


def _changed(connection: duckdb.DuckDBPyConnection, tables: Sequence[str], exports: Sequence[Path]) -> set[str]:
    if tables and (written := _written(connection)):
        today = connection.execute(_fingerprints(tables)).fetchall()
        return {name for name, fingerprint in today if written.get(name, fingerprint) != fingerprint}
    return {path.stem for path in exports if path.stem in tables and _differs(connection, path.stem, path)}


def _copy(connection: duckdb.DuckDBPyConnection, name: str, copy: str) -> None:
    connection.execute(f'create schema if not exists edited; create table {copy} as from "{name}"')
    for _, column, comment in connection.execute(f"{_COMMENTS} and table_name = ?", [name]).fetchall():
        subject = f"column {copy}.{quoted_name(column)}" if column else f"table {copy}"
        connection.execute(f"comment on {subject} is {quoted_text(comment)}")


def keep_changed_tables(connection: duckdb.DuckDBPyConnection, exports: Sequence[Path], stamp: str) -> Iterator[str]:
    """Copies each to the schema `edited`, and says so. Ours never lose a column, so any other is the user's.

    `exports` are the Parquet files that were written with the tables. They stand in where there are no fingerprints.
    """
    earlier, ours = _columns(connection, "target"), _columns(connection, "source")
    tables = sorted(earlier.keys() & ours.keys())
    changed = _changed(connection, tables, exports)
    for name in tables:
        added = [column for column in earlier[name] if column not in ours[name]]
        if added or name in changed:
            _copy(connection, name, copy := f"edited.{name}_{stamp}")
            lacked = f"your column{'s' * (len(added) > 1)} {', '.join(added)}" if added else "your changes"
            yield f"The new table {name} lacks {lacked}. The earlier table is kept in the warehouse, as {copy}."


def indexes(connection: duckdb.DuckDBPyConnection) -> dict[str, str]:
    """The statement of each. We make none, and replacing a table drops the user's."""
    return dict(connection.execute(_INDEXES).fetchall())


def restore_indexes(connection: duckdb.DuckDBPyConnection, earlier: dict[str, str]) -> Iterator[str]:
    for name in sorted(earlier.keys() - indexes(connection).keys()):
        try:
            connection.execute(earlier[name])
        except (duckdb.BinderException, duckdb.ConstraintException):
            yield f"Your index {name} does not fit the new table, and is dropped. It was: {earlier[name]}"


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
