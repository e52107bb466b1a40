"""The rows of a table of figures, as summary tables and DHS's downloads both read them."""

import re
from collections.abc import Iterable
from itertools import islice

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.reading.formats.names import label_key, tidy
from proxdet.reading.formats.numbers import clean
from proxdet.reading.formats.table import Table
from proxdet.settings.schema import SurveyFile

# A row's number in its file, and its cells, of which a missing one is None.
NumberedRow = tuple[int, list[str | None]]


def filled_rows(table: Table, limit: int) -> list[NumberedRow]:
    """Each is at least as long as the header."""
    rows = list(islice(table.rows(), limit + 1))
    if len(rows) > limit:
        raise ProxdetError(f"{table.name} has more than the limit of {limit:,} rows. Split it.")
    padded = [[*row, *[""] * (len(table.columns) - len(row))] for row in rows]
    cells = iter(clean(pl.Series([cell for row in padded for cell in row], dtype=pl.String)).to_list())
    cleaned = ([cell and tidy(cell) for cell in islice(cells, len(row))] for row in padded)
    return [(table.row_number(index), row) for index, row in enumerate(cleaned) if any(row)]


def _key(heading: str) -> str:
    """`Married %` is not the proportion `married`, though the two differ in punctuation alone."""
    return label_key(heading.replace("%", "pct"))


def known_headings(table: Table, entry: SurveyFile, known: Iterable[str], others: dict[str, str]) -> dict[str, int]:
    """The position of each known column, whatever its case and punctuation. `others` are other spellings of them."""
    spellings = {name: name for name in known} | others | {str(theirs): ours for ours, theirs in entry.columns.items()}
    by_key = {_key(name): name for name in known}
    names = {_key(spelling): by_key.get(_key(name)) for spelling, name in spellings.items()}
    positions: dict[str, int] = {}
    for position, heading in enumerate(table.columns):
        if (name := names.get(_key(heading))) and positions.setdefault(name, position) != position:
            raise ProxdetError(f"{table.name} has the column {name} twice. Remove one.")
    return positions


def unmarked(text: str | None) -> tuple[str | None, bool]:
    """A figure, and whether it is in brackets, as reports mark one from few cases. They print * or a dash for none."""
    if not text or re.fullmatch(r"[*\-–—−]+", text):
        return None, False
    bracketed = re.fullmatch(r"\((.+)\)(%?)", text)
    return ("".join(bracketed.groups()).strip(), True) if bracketed else (text, False)
