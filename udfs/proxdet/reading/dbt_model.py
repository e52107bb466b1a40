"""The body of the dbt model read_surveys: from the vars to the input layer, as one table."""

import json
from typing import Any

import duckdb
from dbt_common.events.functions import fire_event
from dbt_common.events.types import Note

from proxdet.errors import ProxdetError
from proxdet.progress import printable
from proxdet.reading.formats.database import DbtDatabase
from proxdet.reading.layer_tables import threads_of
from proxdet.reading.one_table import of_fault, read_as_one_table
from proxdet.settings.config import gather_settings
from proxdet.settings.schema import Settings, parse_settings


def _log(text: str) -> None:
    fire_event(Note(msg=f"proxdet: {printable(text)}"))


def _settings(given: dict[str, Any]) -> Settings:
    config = given.pop("config", None)
    return gather_settings([], config, given) if config else parse_settings(given, "dbt vars")


def _log_vars_taken(given: dict[str, Any]) -> None:
    """A host's global var may have a setting's name by chance."""
    taken = (name if isinstance(value, list | dict) else f"{name} ({value})" for name, value in given.items())
    _log(
        f"took these vars as its settings: {', '.join(taken) or 'none'}. To keep your project's own vars from it, "
        "put all its settings under the one var proxdet_settings."
    )


def _set_limits(session: duckdb.DuckDBPyConnection, settings: Settings, is_package: bool) -> None:
    """They hold for the whole database, so in another project only those that the user gives are set."""
    for name, value in {"memory_limit": settings.memory_limit, "threads": threads_of(settings)}.items():
        if name in settings.model_fields_set or not is_package:
            session.execute(f"set global {name} = '{value}'")


def read_surveys(entries: duckdb.DuckDBPyRelation, session: duckdb.DuckDBPyConnection) -> duckdb.DuckDBPyRelation:
    """`entries` is the model survey_entries. An error that the user can correct is given in the column `fault`."""
    ((variables, relations, is_package, is_from_any_var),) = entries.fetchall()
    given = json.loads(variables)
    if is_package and is_from_any_var:
        _log_vars_taken(given)
    try:
        settings = _settings(given)
        if "outputs" in given:
            _log("`outputs` does nothing here: dbt writes the warehouse alone, and `proxdet build` the other outputs.")
        _set_limits(session, settings, is_package)
        table = read_as_one_table(settings, _log, DbtDatabase(session, json.loads(relations)))
    except (ProxdetError, OSError) as error:
        table = of_fault(error)
    return session.from_arrow(table.to_arrow())
