"""The setting `where`: the rows of a file that are this survey."""

from collections.abc import Iterable

import polars as pl

from proxdet.errors import ProxdetError, did_you_mean
from proxdet.reading.decoding.codes import Codes
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.decoding.values import Value
from proxdet.reading.draft import Draft
from proxdet.reading.formats.names import variable_name
from proxdet.reading.formats.table import Table
from proxdet.reading.formats.views import SelectedRows
from proxdet.reading.survey import Survey
from proxdet.settings.schema import SurveyFile

_MOST_SHOWN = 12


def as_choice(value: Value) -> str:
    """As `where` takes it."""
    return str(value) if value.number is None else f"{value.number:.15g}"


def choices(values: Iterable[Value]) -> str:
    shown = [as_choice(v) + (f" ({v.label})" if v.label and v.number is not None else "") for v in values]
    return ", ".join(shown[:_MOST_SHOWN]) + (", ..." if shown[_MOST_SHOWN:] else "")


def own_columns(table: Table, entry: SurveyFile, names: list[str]) -> Columns:
    """These columns, loaded, under the file's own names."""
    columns = Columns(table, entry, {}, (), Draft(Survey(table.name)))
    columns.load(names)
    return columns


def holders(columns: Columns, name: str, wanted: list[str]) -> pl.Series:
    """The rows with one of these values, each of which is matched as a key of `codes` is."""
    raw, cells = columns.raw(name), []
    values, heading = columns.values(name, raw), columns.heading(name)
    for key in wanted:
        if not (found := Codes(heading, {key: True}, columns.table.name).match(values, columns.is_logical(name))):
            raise ProxdetError(
                f"{columns.table.name}: no row has {key!r} in {heading}, which `where` asks for. "
                f"Choose from: {choices(dict.fromkeys(values.values()))}."
            )
        cells += list(found)
    return raw.is_in([cell for cell in cells if cell is not None]).fill_null(None in cells)


def select_rows(table: Table, entry: SurveyFile) -> Table:
    if not entry.where:
        return table
    for name in entry.where:
        if variable_name(name) not in map(variable_name, table.columns):
            advice = did_you_mean(name, table.columns)
            raise ProxdetError(f"{table.name} has no column {name!r}, which `where` names. {advice}")
    columns = own_columns(table, entry, list(map(variable_name, entry.where)))
    kept = (holders(columns, variable_name(name), wanted) for name, wanted in entry.where.items())
    is_selected = pl.select(pl.all_horizontal(kept)).to_series()
    if not is_selected.any():
        raise ProxdetError(
            f"{table.name}: no row has all that `where` asks of {' and '.join(entry.where)}. Correct it."
        )
    return SelectedRows(table, is_selected)
