"""Lays tables out on a worksheet as a journal does: a title, ruled headings, marks and footnotes, one page wide."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, zip_longest
from typing import Any

import polars as pl
import xlsxwriter

from proxdet.outputs.wording import LEGEND, NOT_MEASURED, OVERALL

_LONGEST_SHEET_NAME = 31
_A4, _FONT_SIZE, _LINE_HEIGHT = 9, 9, 12
_NOTES_WIDTH, _INTERVAL_WIDTH = 12, 11
# Each mark, the suffix of the field that sets it, and its meaning.
_MARKS = {
    "†": ("_differs", "More than 5 points from the nation's share for the same subgroup."),
    "‡": ("_beyond_error", "Differs from that share beyond sampling error."),
}
Cells = dict[str, list[Any]]


@dataclass(frozen=True)
class Column:
    """A text column when `decimals` is None. `interval` is the heading of its `_lower` and `_upper` fields."""

    heading: str
    field: str
    decimals: int | None = None
    interval: str | None = None
    group: str = ""
    width: int = 7


class Book:
    """Text goes in only through write_string, so that no label can become a formula or a link."""

    def __init__(self, workbook: xlsxwriter.Workbook) -> None:
        self._workbook = workbook
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}
        self._names: set[str] = set()

    def style(self, **options: Any) -> Any:
        key = tuple(options.items())
        if key not in self._styles:
            self._styles[key] = self._workbook.add_format({"font_size": _FONT_SIZE, "valign": "top"} | options)
        return self._styles[key]

    def add_sheet(self, title: str) -> Any:
        name = base = re.sub(r"[\[\]:*?/\\']", " ", title)[:_LONGEST_SHEET_NAME]
        while name.lower() in self._names:
            name = f"{base[: _LONGEST_SHEET_NAME - 4]} {len(self._names)}"
            base = base[:-1]
        self._names.add(name.lower())
        sheet = self._workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.set_margins(0.4, 0.4, 0.5, 0.5)
        sheet.fit_to_pages(1, 0)
        return sheet


@lru_cache(maxsize=4096)
def height_of(text: str, width: int, font_size: int = _FONT_SIZE) -> float:
    """In points, of text that wraps in a cell. A column's width counts digits of 11 points, and letters are narrower."""
    letters = int(width * 12.5 / font_size)
    lines = sum(1 if len(line) <= letters else len(textwrap.wrap(line, letters)) for line in text.split("\n"))
    return min(lines * _LINE_HEIGHT * font_size / _FONT_SIZE + 1, 409)


def _widths(columns: Sequence[Column]) -> list[int]:
    return [*(w for c in columns for w in (c.width, *[_INTERVAL_WIDTH] * bool(c.interval))), _NOTES_WIDTH]


class Sheet:
    """`panels` are the sets of columns that its tables have, which share the sheet's widths."""

    def __init__(self, book: Book, name: str, panels: Sequence[Sequence[Column]]) -> None:
        self._book, self._sheet, self._row = book, book.add_sheet(name), 0
        self._widths = [max(widths) for widths in zip_longest(*map(_widths, panels), fillvalue=0)]
        for place, width in enumerate(self._widths):
            self._sheet.set_column(place, place, width, book.style())
        self._page_starts: list[int] = []
        self._heights: dict[int, float] = {}

    def _line(self, text: str, font_size: int = _FONT_SIZE, **options: Any) -> None:
        """Prose wraps across the table's width."""
        style = self._book.style(text_wrap=True, font_size=font_size, **options)
        self._sheet.merge_range(self._row, 0, self._row, len(self._widths) - 1, None, style)
        self._sheet.write_string(self._row, 0, text, style)
        self._sheet.set_row(self._row, height_of(text, sum(self._widths), font_size))
        self._row += 1

    def _write_headings(self, columns: Sequence[Column]) -> None:
        headings = [(c.group, text, c.decimals is None) for c in columns for text in (c.heading, c.interval) if text]
        headings.append(("", "Notes", True))
        place = 0
        for group, members in groupby(headings, lambda heading: heading[0]):
            last = place + len(list(members)) - 1
            style = self._book.style(bold=True, top=2, bottom=int(bool(group)), align="center")
            if last > place:
                self._sheet.merge_range(self._row, place, self._row, last, None, style)
            self._sheet.write_string(self._row, place, group, style)
            place = last + 1
        for place, (_, heading, is_text) in enumerate(headings):
            align, indent = "left" if is_text else "right", int(place == len(headings) - 1)
            style = self._book.style(bold=True, bottom=1, text_wrap=True, align=align, indent=indent)
            self._sheet.write_string(self._row + 1, place, heading, style)
        heights = (height_of(text, width) for (_, text, _), width in zip(headings, self._widths, strict=False))
        self._sheet.set_row(self._row + 1, max(heights))
        self._row += 2

    def _write_texts(self, place: int, texts: list[str | None], **options: Any) -> None:
        style = self._book.style(text_wrap=True, **options)
        for line, text in enumerate(texts, start=self._row):
            if text:
                self._sheet.write_string(line, place, text, style)
                if (height := height_of(text, self._widths[place])) > self._heights.get(line, _LINE_HEIGHT + 1):
                    self._heights[line] = height
                    self._sheet.set_row(line, height)

    def _write_figures(self, place: int, column: Column, cells: Cells) -> set[str]:
        """Marks are part of the format, so that a marked figure is still a number. Gives those that it used."""
        right, styles, decimals = self._book.style(align="right"), {}, column.decimals or 0
        marked = {mark: cells[column.field + end] for mark, (end, _) in _MARKS.items() if column.field + end in cells}
        determinant = column.field.removeprefix("share_")
        is_unmeasured = [determinant in names for names in cells["unmeasured"]]
        for number, (value, reliability) in enumerate(zip(cells[column.field], cells["reliability"], strict=True)):
            line, mark = self._row + number, "".join([mark for mark in marked if marked[mark][number]])
            # A term that was not measured stays, since the terms sum to the whole. A share would only say 0.
            if value is None or (is_unmeasured[number] and determinant != column.field):
                self._sheet.write_string(line, place, "*" if reliability == "suppress" else "–", right)
                continue
            if (reliability, mark) not in styles:
                layout = (f"0.{'0' * decimals}" if decimals else "#,##0") + f'"{mark}"' * bool(mark)
                is_bracketed = reliability == "caution" and decimals
                styles[reliability, mark] = self._book.style(
                    num_format=f"({layout});(-{layout})" if is_bracketed else layout
                )
            self._sheet.write_number(line, place, value, styles[reliability, mark])
        if column.interval:
            figures = zip(*(cells[column.field + end] for end in ("", "_lower", "_upper")), is_unmeasured, strict=True)
            for line, (value, low, high, lacks) in enumerate(figures, start=self._row):
                if low is not None or (lacks and value is not None):
                    text = NOT_MEASURED if lacks else f"{low:.{decimals}f} to {high:.{decimals}f}"
                    self._sheet.write_string(line, place + 1, text, right)
        return {mark for _, marks in styles for mark in marks}

    def _write_panel(self, columns: Sequence[Column], cells: Cells) -> set[str]:
        self._write_headings(columns)
        place, marks = 0, set()
        for column in columns:
            if column.decimals is None:
                self._write_texts(place, cells[column.field])
            elif cells[column.field] and isinstance(cells[column.field][0], str):
                self._write_texts(place, cells[column.field], align="right")
            else:
                marks |= self._write_figures(place, column, cells)
            place += 1 + bool(column.interval)
        self._write_texts(place, cells["footnotes"], align="left", indent=1)
        self._row += len(cells["footnotes"])
        for blank in range(place + 1):
            self._sheet.write_blank(self._row, blank, None, self._book.style(top=2))
        self._sheet.set_row(self._row, _LINE_HEIGHT / 2)
        self._row += 1
        return marks

    def repeat_headings(self) -> None:
        """On every printed page, for a sheet of one table."""
        self._sheet.repeat_rows(2, 3)

    def table(self, title: str, subtitle: str, panels: Sequence[Sequence[Column]], frame: pl.DataFrame) -> None:
        """The same rows in each panel, one under the other, and then their footnotes. A table starts a page."""
        ends = ("", "_lower", "_upper", *(end for end, _ in _MARKS.values()))
        shown = {column.field + end for columns in panels for column in columns for end in ends}
        cells: Cells = {"unmeasured": [()] * frame.height}
        cells |= {
            n: frame[n].to_list() for n in frame.columns if n in shown | {"reliability", "messages", "unmeasured"}
        }
        footnotes: dict[str, int] = {}
        numbers = (sorted(footnotes.setdefault(note, len(footnotes) + 1) for note in row) for row in cells["messages"])
        cells["footnotes"] = [str(row) if row else None for row in numbers]
        self._page_starts += [self._row] if self._row else []
        self._sheet.set_h_pagebreaks(self._page_starts)
        self._line(title, 11, bold=True)
        self._line(subtitle, italic=True)
        marks = {mark for columns in panels for mark in self._write_panel(columns, cells)}
        meanings = [f"{mark} {meaning}" for mark, (_, meaning) in _MARKS.items() if mark in marks]
        self._line(" ".join([LEGEND, "– No figure.", *meanings, OVERALL]))
        for message, number in footnotes.items():
            self._line(f"[{number}] {message}")
        self._row += 1
