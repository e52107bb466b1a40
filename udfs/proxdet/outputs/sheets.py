"""Lays tables out on a worksheet as a journal does: a title, ruled headings, marks and footnotes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl
import xlsxwriter

from proxdet.outputs.wording import LEGEND, OVERALL

_LONGEST_SHEET_NAME = 31
# Each mark, the suffix of the field that sets it, and its meaning.
_MARKS = {
    "†": ("_differs", "More than 5 points from the nation's share for the same subgroup."),
    "‡": ("_beyond_error", "Differs from that share beyond sampling error."),
}


@dataclass(frozen=True)
class Column:
    """A text column when `decimals` is None. `interval` is the heading of its `_lower` and `_upper` fields."""

    heading: str
    field: str
    decimals: int | None = None
    interval: str | None = None
    group: str = ""
    width: int = 9


class Book:
    """Text goes in only through write_string, so that no label can become a formula or a link."""

    def __init__(self, workbook: xlsxwriter.Workbook) -> None:
        self._workbook = workbook
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}
        self._names: set[str] = set()

    def style(self, **options: Any) -> Any:
        key = tuple(options.items())
        if key not in self._styles:
            self._styles[key] = self._workbook.add_format(options)
        return self._styles[key]

    def add_sheet(self, title: str) -> Any:
        name = base = re.sub(r"[\[\]:*?/\\']", " ", title)[:_LONGEST_SHEET_NAME]
        while name.lower() in self._names:
            name = f"{base[: _LONGEST_SHEET_NAME - 4]} {len(self._names)}"
            base = base[:-1]
        self._names.add(name.lower())
        sheet = self._workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet


class Sheet:
    def __init__(self, book: Book, title: str, columns: Sequence[Column]) -> None:
        self._book, self._sheet, self._row = book, book.add_sheet(title), 0
        widths = [width for column in columns for width in (column.width, *[13] * bool(column.interval))]
        for place, width in enumerate(widths):
            self._sheet.set_column(place, place, width)
        self._width = len(widths)
        self._sheet.set_column(self._width, self._width, 20, book.style(indent=1))
        self._sheet.freeze_panes(0, 1)

    def line(self, text: str, **style: Any) -> None:
        self._sheet.write_string(self._row, 0, text, self._book.style(**style))
        self._row += 1

    def _write_headings(self, columns: Sequence[Column]) -> None:
        headings = [
            (c.group, heading, c.decimals is None) for c in columns for heading in (c.heading, c.interval) if heading
        ]
        headings.append(("", "Notes", True))
        for place, (group, heading, is_text) in enumerate(headings):
            # Blank cells to its right let a group's name centre across them.
            style = self._book.style(bold=True, top=2, bottom=int(bool(group)), align="center_across")
            if group and group != headings[place - 1][0]:
                self._sheet.write_string(self._row, place, group, style)
            else:
                self._sheet.write_blank(self._row, place, None, style if group else self._book.style(top=2))
            align, indent = "left" if is_text else "right", int(place == self._width)
            style = self._book.style(bold=True, bottom=1, text_wrap=True, align=align, indent=indent)
            self._sheet.write_string(self._row + 1, place, heading, style)
        self._row += 2

    def _write_figures(self, place: int, column: Column, rows: dict[str, list[Any]]) -> set[str]:
        """Marks are part of the format, so that a marked figure is still a number. Gives those that it used."""
        right, styles, decimals = self._book.style(align="right"), {}, column.decimals or 0
        marked = {mark: rows[column.field + end] for mark, (end, _) in _MARKS.items() if column.field + end in rows}
        for number, (value, reliability) in enumerate(zip(rows[column.field], rows["reliability"], strict=True)):
            line, mark = self._row + number, "".join([mark for mark in marked if marked[mark][number]])
            if value is None:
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
            bounds = zip(rows[f"{column.field}_lower"], rows[f"{column.field}_upper"], strict=True)
            for line, (low, high) in enumerate(bounds, start=self._row):
                if low is not None:
                    self._sheet.write_string(line, place + 1, f"{low:.{decimals}f} to {high:.{decimals}f}", right)
        return {mark for _, marks in styles for mark in marks}

    def table(self, title: str, subtitle: str, columns: Sequence[Column], frame: pl.DataFrame) -> None:
        shown = {
            column.field + end for column in columns for end in ("", "_lower", "_upper", "_differs", "_beyond_error")
        }
        rows = {name: frame[name].to_list() for name in shown.intersection(frame.columns) | {"reliability", "messages"}}
        self.line(title, bold=True, font_size=12)
        self.line(subtitle, italic=True)
        self._write_headings(columns)
        place, marks = 0, set()
        for column in columns:
            if column.decimals is None:
                for line, text in enumerate(rows[column.field], start=self._row):
                    self._sheet.write_string(line, place, text or "")
            else:
                marks |= self._write_figures(place, column, rows)
            place += 1 + bool(column.interval)
        footnotes: dict[str, int] = {}
        for messages in rows["messages"]:
            if numbers := sorted(footnotes.setdefault(message, len(footnotes) + 1) for message in messages):
                self._sheet.write_string(self._row, self._width, ", ".join(f"[{number}]" for number in numbers))
            self._row += 1
        for place in range(1, self._width + 1):
            self._sheet.write_blank(self._row, place, None, self._book.style(top=2))
        meanings = [f"{mark} {meaning}" for mark, (_, meaning) in _MARKS.items() if mark in marks]
        self.line(" ".join([LEGEND, "– No figure.", *meanings, OVERALL]), top=2, font_size=9)
        for message, number in footnotes.items():
            self.line(f"[{number}] {message}", font_size=9)
        self._row += 2
