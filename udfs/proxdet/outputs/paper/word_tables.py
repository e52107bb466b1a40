"""A table as journals set it: rules above and below the headings and at the foot, and lettered notes."""

import re
from collections.abc import Sequence
from itertools import groupby
from string import ascii_lowercase

from docx.document import Document
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Cm
from docx.table import _Cell as WordCell
from docx.table import _Row as WordRow

from proxdet.outputs.content.printable import as_text
from proxdet.outputs.paper.parts import Cell, Table

# In centimetres: a character's mean width in a cell and in its interval, a cell's padding, and a label's width.
_CHARACTER, _SMALL_CHARACTER, _PADDING = 0.137, 0.118, 0.16
# A digit's width, and what a word's capital and wider letters add to it.
_DIGIT, _CAPITAL = 0.16, 0.28
_NARROWEST_LABEL, _WIDEST_LABEL, _MOST_SLACK = 2.6, 7.5, 2.2


def _figure_widths(table: Table) -> list[float]:
    widths = []
    for place, column in enumerate(table.columns[1:], 1):
        cells = [row[place] for row in table.rows]
        words = [word for cell in (column.heading, *cells) for word in cell.text.split(" ")]
        # Letters are wider than an interval's points and brackets.
        below = max(len(cell.below) + (not cell.below.startswith("[")) for cell in cells)
        widest = max(_SMALL_CHARACTER * max(map(len, words)) + _CAPITAL, _SMALL_CHARACTER * below)
        widths.append(widest + _PADDING)
    return widths


def least_width(table: Table) -> float:
    """At which no figure or interval breaks across lines."""
    return _NARROWEST_LABEL + sum(_figure_widths(table))


def _widths(table: Table, room: float) -> list[float]:
    figures = _figure_widths(table)
    wanted = _CHARACTER * max(len(row[0].text) + len(row[0].notes) for row in table.rows) + 0.7
    label = max(_NARROWEST_LABEL, min(wanted, _WIDEST_LABEL, room - sum(figures)))
    slack = min((room - label - sum(figures)) / len(figures), _MOST_SLACK)
    return [label, *(max(width + slack, 0.5) for width in figures)]


def _letters(table: Table) -> dict[str, str]:
    """For each note, in the order of reading: a to z, then aa."""
    cells = [*(column.heading for column in table.columns), *(cell for row in table.rows for cell in row)]
    notes = dict.fromkeys(note for cell in cells for note in cell.notes)
    return {note: ascii_lowercase[place % 26] * (place // 26 + 1) for place, note in enumerate(notes)}


def _rule(cell: WordCell, **eighths_of_a_point: int) -> None:
    sides = "".join(f'<w:{side} w:val="single" w:sz="{size}"/>' for side, size in eighths_of_a_point.items())
    properties = cell._tc.get_or_add_tcPr()
    properties.append(parse_xml(f"<w:tcBorders {nsdecls('w')}>{sides}</w:tcBorders>"))


class _Writer:
    def __init__(self, document: Document, table: Table, room: float) -> None:
        self.letters = _letters(table)
        self._grid = document.add_table(0, len(table.columns))
        self._grid.autofit = False
        self.widths = _widths(table, room)
        for column, width in zip(self._grid.columns, self.widths, strict=True):
            column.width = Cm(width)
        margins = '<w:left w:w="28" w:type="dxa"/><w:right w:w="28" w:type="dxa"/>'
        properties = self._grid._tbl.tblPr
        properties.insert_element_before(
            parse_xml(f"<w:tblCellMar {nsdecls('w')}>{margins}</w:tblCellMar>"), "w:tblLook"
        )
        # Looking a style up by its name, for each cell, is most of the time that a long table takes.
        self._ids = {name: document.styles[f"Table {name}"].style_id for name in ("Text", "Number", "Interval")}

    def _fill(self, target: WordCell, cell: Cell, style: str, stays_with_next: bool) -> None:
        paragraph = target.paragraphs[0]
        paragraph._p.style = self._ids[style]
        paragraph.paragraph_format.keep_with_next = stays_with_next or None
        paragraph.add_run(as_text(cell.text)).bold = cell.is_bold or None
        if cell.notes:
            marks = sorted((self.letters[note] for note in cell.notes), key=lambda mark: (len(mark), mark))
            paragraph.add_run("\u00a0" + ",".join(marks)).font.superscript = True
        if cell.below:
            paragraph.add_run(f"\n{as_text(cell.below)}").element.style = self._ids["Interval"]

    def add_row(
        self, cells: Sequence[Cell], stays_with_next: bool, spans: Sequence[int] = (), is_heading: bool = False
    ) -> list[WordCell]:
        row: WordRow = self._grid.add_row()
        for mark in ("cantSplit", "tblHeader")[: 1 + is_heading]:
            row._tr.get_or_add_trPr().append(parse_xml(f"<w:{mark} {nsdecls('w')}/>"))
        empty, targets = list(row.cells), []
        for span in spans or [1] * len(cells):
            targets.append(empty[0].merge(empty[span - 1]) if span > 1 else empty[0])
            del empty[:span]
        for place, (target, cell) in enumerate(zip(targets, cells, strict=True)):
            self._fill(target, cell, "Number" if place else "Text", stays_with_next)
        return targets


def _add_headings(writer: _Writer, table: Table) -> None:
    spanners = [(text, len(list(columns))) for text, columns in groupby(column.spanner for column in table.columns)]
    has_spanners = len(spanners) > 1
    if has_spanners:
        cells = writer.add_row([Cell(text) for text, _ in spanners], True, [span for _, span in spanners], True)
        for cell, (text, _) in zip(cells, spanners, strict=True):
            _rule(cell, top=8)
            if text:
                cell.paragraphs[0].style = "Table Spanner"
    for cell in writer.add_row([column.heading for column in table.columns], True, is_heading=True):
        _rule(cell, **({} if has_spanners else {"top": 8}), bottom=4)
        cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM


def _right_indents(table: Table, widths: list[float]) -> dict[int, float]:
    """A column of bare numbers is aligned on the right, under the middle of its heading."""
    columns = {place: [row[place] for row in table.rows] for place in range(1, len(widths))}
    return {
        place: max(0, widths[place] - _PADDING - _DIGIT * max(len(cell.text) for cell in cells)) / 2
        for place, cells in columns.items()
        if all(re.fullmatch(r"[\d,.–]*", cell.text) and not cell.below for cell in cells)
    }


def add_table(document: Document, table: Table, room: float, lines_of_a_page: int) -> None:
    """A table that fits a page stays on one. A longer one breaks between panels, if they are short."""
    writer = _Writer(document, table, room)
    _add_headings(writer, table)

    def lines(rows: Sequence[Sequence[Cell]]) -> int:
        return sum(1 + any(cell.below for cell in row) for row in rows)

    indents = _right_indents(table, writer.widths)
    is_short = lines(table.rows) + len(table.panels) <= lines_of_a_page
    for panel in table.panels:
        if panel.heading:
            (cell,) = writer.add_row([Cell(panel.heading)], True, [len(table.columns)])
            cell.paragraphs[0].runs[0].italic = True
        for row in panel.rows:
            is_within_panel = row is not panel.rows[-1] and lines(panel.rows) <= lines_of_a_page / 3
            is_last = panel is table.panels[-1] and row is panel.rows[-1]
            cells = writer.add_row(row, is_short or is_within_panel or is_last)
            cells[0].paragraphs[0].paragraph_format.left_indent = Cm(0.25) if panel.heading else None
            for place, indent in indents.items():
                layout = cells[place].paragraphs[0].paragraph_format
                layout.alignment, layout.right_indent = WD_ALIGN_PARAGRAPH.RIGHT, Cm(indent)
    for cell in cells:
        _rule(cell, bottom=8)
    document.add_paragraph(as_text(" ".join(table.notes)), "Table Note")
    if writer.letters:
        lettered = document.add_paragraph(style="Table Note")
        for note, letter in writer.letters.items():
            lettered.add_run(f"{letter}\u00a0").font.superscript = True
            lettered.add_run(as_text(f"{note} "))
