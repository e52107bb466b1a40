"""The .xlsx file: its sheets, its styles, and the rows of its tables.

XlsxWriter makes the file, but takes some 8 µs over a cell, and a national survey has 400,000. So a table's rows are
written here, as SpreadsheetML (ECMA-376, part 1, 18.3.1). XlsxWriter gets one stand-in row for them, with a blank cell
in each of their styles. Saving reads the styles' numbers from that row, and puts the rows in its place.
"""

import html
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from proxdet.version import __version__

FONT_SIZE = 9
_A4 = 9
# Excel's limits. It counts an emoji as two characters.
_LONGEST_SHEET_NAME, _LONGEST_TEXT = 31, 32_767 // 2
# What XML cannot hold is written as _xHHHH_, and so is an underscore that would be read as the start of that.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ROW = re.compile(r'<row r="(\d+)"[^>]*(?<!/)>(.*?)</row>')
# A finite number or a text, and its style.
Cell = tuple[float | str, Any] | None


@lru_cache(maxsize=4096)
def _text(text: str) -> str:
    """The end of a text's cell. It is an inline string, so that no label can become a formula or a link."""
    safe = html.escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text[:_LONGEST_TEXT]))
    space = ' xml:space="preserve"' if "\n" in text or text != text.strip() else ""
    return f' t="inlineStr"><is><t{space}>{safe}</t></is></c>'


def _rows(first: int, heights: Sequence[float], columns: Sequence[Sequence[Cell]], places: dict[Any, int]) -> str:
    """A style stands as # and its place in the stand-in row. No text can look so, since quotes are escaped."""
    numbers = [str(first + 1 + offset) for offset in range(len(heights))]
    styles = {style: f'" s="#{place}"' for style, place in places.items()}
    parts = [[f'<row r="{n}" ht="{height:g}" customHeight="1">' for n, height in zip(numbers, heights, strict=True)]]
    for place, cells in enumerate(columns):
        start = f'<c r="{xl_col_to_name(place)}'
        parts.append(
            [
                ""
                if cell is None
                else f"{start}{number}{styles[cell[1]]}{_text(cell[0])}"
                if isinstance(cell[0], str)
                else f"{start}{number}{styles[cell[1]]}><v>{cell[0]:.16G}</v></c>"
                for number, cell in zip(numbers, cells, strict=True)
            ]
        )
    return "".join(map("".join, zip(*parts, ["</row>"] * len(numbers), strict=True)))


def _with_rows(sheet: str, tables: dict[int, bytes]) -> bytes:
    parts, done = [], 0
    for row in _ROW.finditer(sheet):
        if (rows := tables.pop(int(row[1]) - 1, None)) is not None:
            for place, style in enumerate(re.findall(r' s="\d+"', row[2])):
                rows = rows.replace(f' s="#{place}"'.encode(), style.encode())
            parts += [sheet[done : row.start()].encode(), rows]
            done = row.end()
    if tables:
        raise RuntimeError("The workbook lacks a table's stand-in row: this version of XlsxWriter is not supported.")
    return b"".join([*parts, sheet[done:].encode()])


class Book:
    """On its sheets, text goes in only through write_string, so that no label can become a formula or a link."""

    def __init__(self, workbook: xlsxwriter.Workbook) -> None:
        self._workbook = workbook
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}
        # By sheet, in the file's order: the rows of each table, by their first.
        self._tables: dict[str, dict[int, bytes]] = {}

    def style(self, **options: Any) -> Any:
        key = tuple(options.items())
        if key not in self._styles:
            self._styles[key] = self._workbook.add_format({"font_size": FONT_SIZE, "valign": "top"} | options)
        return self._styles[key]

    def add_sheet(self, title: str) -> Any:
        name = base = re.sub(r"[\[\]:*?/\\']", " ", title)[:_LONGEST_SHEET_NAME]
        while name.lower() in self._tables:
            name = f"{base[: _LONGEST_SHEET_NAME - 4]} {len(self._tables)}"
            base = base[:-1]
        self._tables[name.lower()] = {}
        sheet = self._workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.set_margins(0.4, 0.4, 0.5, 0.5)
        sheet.fit_to_pages(1, 0)
        return sheet

    def add_rows(self, sheet: Any, first: int, heights: Sequence[float], columns: Sequence[Sequence[Cell]]) -> None:
        """Nothing else may be written in these rows."""
        styles = dict.fromkeys(cell[1] for cells in columns for cell in cells if cell)
        places = {style: place for place, style in enumerate(styles)}
        for style, place in places.items():
            sheet.write_blank(first, place, None, style)
        if places:
            self._tables[sheet.get_name().lower()][first] = _rows(first, heights, columns, places).encode()

    def save(self, draft: BytesIO, path: Path) -> None:
        """`draft` is the file that XlsxWriter has closed."""
        sheets = {f"xl/worksheets/sheet{n}.xml": tables for n, tables in enumerate(self._tables.values(), start=1)}
        with ZipFile(draft) as source, ZipFile(path, "w", ZIP_DEFLATED, compresslevel=5) as target:
            for name in source.namelist():
                part = source.read(name)
                target.writestr(name, _with_rows(part.decode(), sheets[name]) if name in sheets else part)


@contextmanager
def open_book(path: Path) -> Iterator[Book]:
    draft = BytesIO()
    with xlsxwriter.Workbook(draft, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": "Proximate determinants of fertility", "comments": f"proxdet {__version__}"})
        book = Book(workbook)
        yield book
    book.save(draft, path)
