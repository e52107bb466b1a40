"""The rows that proxdet writes into the workbook itself, as other programs read them."""

import random

import openpyxl
import polars as pl
from openpyxl.utils.escape import unescape

from proxdet.outputs.workbook.book import open_book
from proxdet.outputs.workbook.sheets import Column, Sheet

TEXTS = ["=1+1", " a ", "a\nb", '<r>&amp;" s="#0"</r>', "</row>", "bell\x07", "_x0041_", "बिहार 🙂", "http://a.example"]


def test_every_cell_keeps_its_value_style_and_height_beside_the_cells_of_xlsxwriter(tmp_path):
    draw, expected = random.Random(1), {}
    with open_book(tmp_path / "t.xlsx") as book:
        layouts = {layout: book.style(num_format=layout) for layout in ("0.0", "0.00", "(0.0)", "#,##0")}
        for name in ("One", "Two"):
            sheet = book.add_sheet(name)
            for first in (0, 11, 22):
                columns = [[None] * 10 for _ in range(30)]
                for _ in range(200):
                    row, place, layout = draw.randrange(10), draw.randrange(30), draw.choice(list(layouts))
                    value = draw.choice([draw.choice(TEXTS), round(draw.uniform(-9, 9), 9), 1e-9, 724115])
                    columns[place][row] = (value, layouts[layout])
                    expected[name, first + row + 1, place + 1] = (value, layout)
                book.add_rows(sheet, first, range(20, 30), columns)
                sheet.write_string(first + 10, 0, "between", layouts["0.0"])
                expected[name, first + 11, 1] = ("between", "0.0")
    read = openpyxl.load_workbook(tmp_path / "t.xlsx")
    cells = [cell for sheet in read for row in sheet.iter_rows() for cell in row if cell.value is not None]
    assert {
        (c.parent.title, c.row, c.column): (unescape(c.value) if c.data_type == "s" else c.value, c.number_format)
        for c in cells
    } == expected
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert [read["Two"].row_dimensions[row].height for row in range(12, 22)] == [*range(20, 30)]


def test_three_or_more_notes_in_a_run_are_cited_as_a_range(tmp_path):
    panels = [[Column("TFR", "tfr", 2)]]
    frame = pl.DataFrame({"tfr": 2.5, "reliability": "ok", "messages": [list("abcdef"), list("ab"), list("fdca"), []]})
    with open_book(tmp_path / "t.xlsx") as book:
        Sheet(book, "Notes", panels).table("Title", "", panels, frame)
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    assert [cell.value for cell in sheet["B"][4:8]] == ["[1-6]", "[1, 2]", "[1, 3, 4, 6]", None]
