"""Lays tables out on a worksheet as a journal does: a title, ruled headings, marks and footnotes, one page wide."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby, zip_longest
from math import isfinite
from typing import Any

import polars as pl
import xlsxwriter

from proxdet.constants import with_constants
from proxdet.outputs.content.wording import LEVEL, MARKS, MARKS_BY_AGE, MARKS_OF_INDICATORS, NOT_MEASURED, OVERALL

# Excel's limits.
_LONGEST_SHEET_NAME, _MOST_ROWS, _MOST_PAGE_BREAKS = 31, 1_048_576, 1023
_A4, _FONT_SIZE, _LINE_HEIGHT = 9, 9, 12
_ROW_HEIGHT = _LINE_HEIGHT + 1.0
_NOTES_WIDTH, _INTERVAL_WIDTH = 12, 11
# Each mark, the suffix of the field that sets it, and its meaning.
_MARKS = {
    "†": (
        "_differs",
        with_constants("More than {share_gap_points} points from the nation's share for the same subgroup."),
    ),
    "‡": ("_beyond_error", "Differs from that share beyond sampling error."),
}
TFR, SAMPLING_INTERVAL, OVERALL_INTERVAL = "Total fertility rate", f"{LEVEL} interval", f"{LEVEL} overall interval"
Fields = dict[str, list[Any]]
# A number or a text, and its format.
Cell = tuple[float | str, Any] | None


@dataclass(frozen=True)
class Column:
    """A text column when `decimals` is None. `interval` is the heading of its `_lower` and `_upper` fields."""

    heading: str
    field: str
    decimals: int | None = None
    interval: str | None = None
    group: str = ""
    width: int = 7
    align: str = "left"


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
    """In points, of text that wraps in a cell. A width counts digits of 11 points, and letters are narrower."""
    letters = int(width * 12.5 / font_size)
    lines = sum(1 if len(line) <= letters else len(textwrap.wrap(line, letters)) for line in text.split("\n"))
    return min(lines * _LINE_HEIGHT * font_size / _FONT_SIZE + 1, 409)


def _widths(columns: Sequence[Column]) -> list[int]:
    return [*(w for c in columns for w in (c.width, *[_INTERVAL_WIDTH] * bool(c.interval))), _NOTES_WIDTH]


def _is_unmeasured(column: Column, fields: Fields) -> list[bool]:
    determinant = column.field.removeprefix("share_")
    return [determinant in names for names in fields["unmeasured"]]


def _marks(column: Column, fields: Fields) -> list[str]:
    marks = [""] * len(fields[column.field])
    for mark, (end, _) in _MARKS.items():
        if column.field + end in fields:
            marks = [
                own + mark if is_set else own for own, is_set in zip(marks, fields[column.field + end], strict=True)
            ]
    return marks


def _legend(fields: Fields) -> str:
    """Of the marks that the table uses."""

    def is_used(end: str) -> bool:
        return any(any(values) for name, values in fields.items() if name.endswith(end))

    marks = [meaning for reliability, meaning in MARKS.items() if reliability in fields["reliability"]]
    sentences = {
        **dict.fromkeys(marks, True),
        MARKS_BY_AGE: bool(marks) and "age_group" in fields,
        **{f"{mark} {meaning}": is_used(end) for mark, (end, meaning) in _MARKS.items()},
        MARKS_OF_INDICATORS: is_used("_reliability"),
        OVERALL: is_used("_lower") and not is_used("_reliability"),
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


class Sheet:
    """`panels` are the sets of columns that its tables have, which share the sheet's widths."""

    def __init__(self, book: Book, name: str, panels: Sequence[Sequence[Column]]) -> None:
        self._book, self._name = book, name
        self._widths = [max(widths) for widths in zip_longest(*map(_widths, panels), fillvalue=0)]
        self._start()

    def _start(self) -> None:
        """A new worksheet: the first, or the next when one is full."""
        self._sheet, self._row, self._page_starts = self._book.add_sheet(self._name), 0, list[int]()
        self._sheet.set_default_row(_ROW_HEIGHT)
        for place, width in enumerate(self._widths):
            self._sheet.set_column(place, place, width, self._book.style())

    def _line(self, text: str, font_size: int = _FONT_SIZE, **options: Any) -> None:
        """Prose wraps across the table's width."""
        style = self._book.style(text_wrap=True, font_size=font_size, **options)
        self._sheet.merge_range(self._row, 0, self._row, len(self._widths) - 1, None, style)
        self._sheet.write_string(self._row, 0, text, style)
        self._sheet.set_row(self._row, height_of(text, sum(self._widths), font_size))
        self._row += 1

    def _write_headings(self, columns: Sequence[Column]) -> None:
        headings = [
            (c.group, text, c.decimals is None and c.align == "left")
            for c in columns
            for text in (c.heading, c.interval)
            if text
        ]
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

    def _texts(self, texts: list[str | None], **options: Any) -> list[Cell]:
        style = self._book.style(text_wrap=True, **options)
        return [(text, style) if text else None for text in texts]

    def _figures(self, column: Column, fields: Fields) -> list[Cell]:
        """Marks are part of the format, so that a marked figure is still a number."""

        @cache
        def style(is_cautious: bool, mark: str) -> Any:
            layout = (f"0.{'0' * column.decimals}" if column.decimals else "#,##0") + f'"{mark}"' * bool(mark)
            return self._book.style(num_format=f"({layout});(-{layout})" if is_cautious and column.decimals else layout)

        right, values = self._book.style(align="right"), fields[column.field]
        reliabilities = fields.get(f"{column.field}_reliability", fields["reliability"])
        # A term that was not measured stays, since the terms sum to the whole. A share would only say 0.
        if column.field.startswith("share_"):
            values = [None if lacks else v for v, lacks in zip(values, _is_unmeasured(column, fields), strict=True)]
        return [
            ("*" if reliability == "suppress" else "–", right)
            if value is None or not isfinite(value)
            else (value, style(reliability == "caution", mark))
            for value, reliability, mark in zip(values, reliabilities, _marks(column, fields), strict=True)
        ]

    def _intervals(self, column: Column, fields: Fields) -> list[Cell]:
        right, layout = self._book.style(align="right"), f"{{:z.{column.decimals}f}} to {{:z.{column.decimals}f}}"
        figures = (fields[column.field + end] for end in ("", "_lower", "_upper"))
        return [
            (NOT_MEASURED, right)
            if lacks and value is not None
            else None
            if low is None
            else (layout.format(low, high), right)
            for value, low, high, lacks in zip(*figures, _is_unmeasured(column, fields), strict=True)
        ]

    def _write_panel(self, columns: Sequence[Column], fields: Fields) -> None:
        self._write_headings(columns)
        body: list[list[Cell]] = []
        heights = [[_ROW_HEIGHT] * len(fields["footnotes"])]

        def add_texts(texts: list[str | None], **options: Any) -> None:
            heights.append([height_of(text or "", self._widths[len(body)]) for text in texts])
            body.append(self._texts(texts, **options))

        for column in columns:
            if column.decimals is None:
                add_texts(fields[column.field], align=column.align)
            else:
                body.append(self._figures(column, fields))
                body += [self._intervals(column, fields)] if column.interval else []
        add_texts(fields["footnotes"], align="left", indent=1)
        write_text, write_number = self._sheet.write_string, self._sheet.write_number
        for height, *cells in zip(map(max, *heights), *body, strict=True):
            if height != _ROW_HEIGHT:
                self._sheet.set_row(self._row, height)
            for place, cell in enumerate(cells):
                if cell:
                    (write_text if isinstance(cell[0], str) else write_number)(self._row, place, *cell)
            self._row += 1
        for blank in range(len(body)):
            self._sheet.write_blank(self._row, blank, None, self._book.style(top=2))
        self._sheet.set_row(self._row, _LINE_HEIGHT / 2)
        self._row += 1

    def repeat_headings(self) -> None:
        """On every printed page, for a sheet of one table."""
        self._sheet.repeat_rows(2, 3)

    def table(
        self,
        title: str,
        subtitle: str,
        panels: Sequence[Sequence[Column]],
        frame: pl.DataFrame,
        lead: Sequence[str] = (),
    ) -> None:
        """Any paragraphs that `lead`, the same rows in each panel, and then their footnotes. A table starts a page."""
        ends = ("", "_lower", "_upper", "_reliability", *(end for end, _ in _MARKS.values()))
        shown = {column.field + end for columns in panels for column in columns for end in ends}
        fields: Fields = {"unmeasured": [()] * frame.height}
        fields |= {
            n: frame[n].to_list() for n in frame.columns if n in shown | {"reliability", "messages", "unmeasured"}
        }
        footnotes: dict[str, int] = {}
        numbers = (sorted(footnotes.setdefault(note, len(footnotes) + 1) for note in row) for row in fields["messages"])
        fields["footnotes"] = [str(row) if row else None for row in numbers]
        needed = len(lead) + len(panels) * (frame.height + 3) + len(footnotes) + 4
        if self._row + needed > _MOST_ROWS or len(self._page_starts) == _MOST_PAGE_BREAKS:
            self._start()
        self._page_starts += [self._row] if self._row else []
        self._sheet.set_h_pagebreaks(self._page_starts)
        self._line(title, 11, bold=True)
        for paragraph in lead:
            self._line(paragraph)
        self._line(subtitle, italic=True)
        for columns in panels:
            self._write_panel(columns, fields)
        if legend := _legend(fields):
            self._line(legend)
        for message, number in footnotes.items():
            self._line(f"[{number}] {message}")
        self._row += 1
