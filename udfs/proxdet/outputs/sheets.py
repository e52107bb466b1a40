"""Lays tables out on a worksheet as a journal does: a title, ruled headings, marks and footnotes."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import xlsxwriter

from proxdet.outputs.wording import LEGEND

_LONGEST_SHEET_NAME = 31


@dataclass(frozen=True)
class Column:
    """A text column when `decimals` is None. `bounds` is the prefix of its `lower` and `upper` fields."""

    heading: str
    field: str
    decimals: int | None = None
    bounds: str | None = None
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
        self._book, self._sheet, self._columns = book, book.add_sheet(title), columns
        self._row = 0
        self._right = book.style(align="right")
        self._number_styles: dict[tuple[int, bool, bool], Any] = {}
        self._headings: list[tuple[str, str, bool]] = []
        for column in columns:
            self._add_heading(column.group, column.heading, column.width, column.decimals is None)
            if column.bounds is not None:
                self._add_heading(column.group, "95% interval", 13, False)
        self._sheet.set_column(len(self._headings), len(self._headings), 20, book.style(indent=1))
        self._sheet.freeze_panes(0, 1)

    def _add_heading(self, group: str, heading: str, width: int, is_text: bool) -> None:
        self._sheet.set_column(len(self._headings), len(self._headings), width)
        self._headings.append((group, heading, is_text))

    def line(self, text: str, **style: Any) -> None:
        self._sheet.write_string(self._row, 0, text, self._book.style(**style))
        self._row += 1

    def _write_headings(self) -> None:
        headings = [*self._headings, ("", "Notes", True)]
        for place, (group, _, _) in enumerate(headings):
            # Blank cells to its right let a group's name centre across them.
            style = self._book.style(bold=True, top=2, bottom=int(bool(group)), align="center_across")
            if group and group != headings[place - 1][0]:
                self._sheet.write_string(self._row, place, group, style)
            else:
                self._sheet.write_blank(self._row, place, None, style if group else self._book.style(top=2))
        for place, (_, heading, is_text) in enumerate(headings):
            align, indent = "left" if is_text else "right", int(place == len(self._headings))
            style = self._book.style(bold=True, bottom=1, text_wrap=True, align=align, indent=indent)
            self._sheet.write_string(self._row + 1, place, heading, style)
        self._row += 2

    def _number_style(self, decimals: int, bracketed: bool, daggered: bool) -> Any:
        """Marks are part of the format, so that a marked figure is still a number."""
        key = (decimals, bracketed, daggered)
        if key not in self._number_styles:
            layout = (f"0.{'0' * decimals}" if decimals else "#,##0") + '"†"' * daggered
            self._number_styles[key] = self._book.style(num_format=f"({layout});(-{layout})" if bracketed else layout)
        return self._number_styles[key]

    def _write_row(self, row: dict[str, Any]) -> None:
        place, reliability, write_text = 0, row.get("reliability"), self._sheet.write_string
        right = self._right
        for column in self._columns:
            value, decimals = row[column.field], column.decimals
            if decimals is None:
                write_text(self._row, place, "" if value is None else str(value))
            elif value is None:
                write_text(self._row, place, "*" if reliability == "suppress" else "–", right)
            else:
                marks = reliability == "caution" and decimals > 0, bool(row.get(f"{column.field}_differs"))
                self._sheet.write_number(self._row, place, value, self._number_style(decimals, *marks))
            place += 1
            if column.bounds is not None:
                if (low := row[f"{column.bounds}lower"]) is not None:
                    text = f"{low:.{decimals}f} to {row[f'{column.bounds}upper']:.{decimals}f}"
                    write_text(self._row, place, text, right)
                place += 1

    def table(self, title: str, subtitle: str, rows: Iterable[dict[str, Any]]) -> None:
        self.line(title, bold=True, font_size=12)
        self.line(subtitle, italic=True)
        self._write_headings()
        footnotes: dict[str, int] = {}
        for row in rows:
            self._write_row(row)
            if row.get("notes"):
                marks = [footnotes.setdefault(note, len(footnotes) + 1) for note in row["notes"].split("; ")]
                self._sheet.write_string(
                    self._row, len(self._headings), ", ".join(f"[{mark}]" for mark in sorted(set(marks)))
                )
            self._row += 1
        for place in range(1, len(self._headings) + 1):
            self._sheet.write_blank(self._row, place, None, self._book.style(top=2))
        has_dagger = any(daggered for _, _, daggered in self._number_styles)
        dagger = " † More than 5 points from the nation's share for the same subgroup." * has_dagger
        self.line(f"{LEGEND} – No figure.{dagger}", top=2, font_size=9)
        for note, number in footnotes.items():
            self.line(f"[{number}] {note}", font_size=9)
        self._row += 2
