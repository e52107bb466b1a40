"""The setting `columns`: which of a file's columns stand for each name of ours.

A name that takes several has a part for each, as "woman_id 2", "date year" or "date 3 month". No column's own name has
a space.
"""

import re
from collections.abc import Collection, Iterable, Mapping

from proxdet.errors import ProxdetError, did_you_mean
from proxdet.reading.formats.names import column_name, variable_name
from proxdet.reading.formats.table import Table
from proxdet.settings.fields import Source
from proxdet.settings.schema import SurveyFile


def whole_name(part: str) -> str:
    return part.partition(" ")[0]


def headings(source: Source) -> list[str]:
    """The names and patterns in it."""
    if isinstance(source, dict):
        return [name for part in source.values() for name in headings(part)]
    return [source] if isinstance(source, str) else source


def _matches(table: Table, pattern: str) -> list[str]:
    """The columns that a name or pattern fits, in the order of what its ? and * stand for, so that two patterns pair
    up.

    A column of that very name wins.
    """
    if variable_name(pattern) in map(variable_name, table.columns):
        return [pattern]
    wild = re.compile(re.escape(column_name(pattern)).replace(r"\?", "(.)").replace(r"\*", "(.*)"))
    places = {name: "".join(found.groups()) for name in table.columns if (found := wild.fullmatch(column_name(name)))}
    return sorted(places, key=lambda name: places[name].zfill(20))


def is_in(table: Table, source: Source) -> bool:
    return all(_matches(table, name) for name in headings(source))


def is_repeated(table: Table, source: Source) -> bool:
    """Whether it is a list or a pattern."""
    if isinstance(source, dict):
        return any(is_repeated(table, part) for part in source.values())
    return isinstance(source, list) or (bool({"?", "*"} & set(source)) and source not in _matches(table, source))


def _columns(table: Table, ours: str, source: Source) -> list[str]:
    columns: list[str] = []
    for name in headings(source):
        if not (found := _matches(table, name)):
            advice = did_you_mean(name, table.columns)
            raise ProxdetError(f"{table.name} has no column {name!r}, which the settings name for {ours}. {advice}")
        if twice := set(map(variable_name, found)) & set(map(variable_name, columns)):
            raise ProxdetError(f"{table.name}: the settings name {min(twice)} twice for {ours}. Name it once.")
        columns += found
    return columns


def _parts(table: Table, ours: str, source: Source) -> dict[str, str]:
    sources = {f" {unit}": part for unit, part in source.items()} if isinstance(source, dict) else {"": source}
    found = {unit: _columns(table, ours, part) for unit, part in sources.items()}
    if len({len(columns) for columns in found.values()}) > 1:
        counts = " and ".join(f"{len(columns)} for the{unit}" for unit, columns in found.items())
        raise ProxdetError(f"{table.name}: the columns of {ours} are {counts}. Name a year and a month for each birth.")
    return {
        f"{ours}{f' {place}' if is_repeated(table, source) else ''}{unit}": name
        for unit, columns in found.items()
        for place, name in enumerate(columns, start=1)
    }


def in_parts(table: Table, mapping: Mapping[str, Source]) -> dict[str, str]:
    """The file's column for each of our names, or for each of its parts."""
    parts = (_parts(table, variable_name(ours), source) for ours, source in mapping.items())
    return {name: column for part in parts for name, column in part.items()}


def column_names(table: Table, entry: SurveyFile) -> set[str]:
    """The file's names, and those of ours that the user maps onto them."""
    mapped = (ours for ours, source in entry.columns.items() if is_in(table, source))
    return set(map(variable_name, (*table.columns, *mapped)))


def refuse_unknown_names(table: Table, entry: SurveyFile, known: Collection[str], own: Iterable[str] = ()) -> None:
    """`codes` may also go by the name of a column that is read: one that `columns` gives, or one of `own`."""
    mapped = (name for source in entry.columns.values() for name in headings(source))
    read = set(map(variable_name, (*mapped, *own)))
    for name in (*entry.columns, *(name for name in entry.codes if variable_name(name) not in read)):
        if variable_name(name) not in known:
            advice = did_you_mean(name, known)
            raise ProxdetError(f"{table.name}: the settings map {name!r}, which proxdet does not read. {advice}")
