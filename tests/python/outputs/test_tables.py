"""tables.xlsx and the exports."""

import openpyxl
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from helpers.oddities import HOSTILE
from helpers.running import shared_rows
from helpers.stand_ins import needs_shared
from proxdet.outputs.workbook.book import open_book
from proxdet.outputs.workbook.sheets import Column, Sheet


def workbook(build):
    return openpyxl.load_workbook(build.folder / "tables.xlsx")


def first_row(sheet, *start):
    return next(row for row in sheet.iter_rows() if tuple(cell.value for cell in row[: len(start)]) == start)


@needs_shared
def test_the_headline_row_has_figures_intervals_and_footnotes(model):
    sheet = workbook(model)["By state or region"]
    row = [cell.value for cell in first_row(sheet, "Model country")]
    # From ../shared/expected: TFR 4.718102 with SE 0.217022.
    assert row[2:4] == [pytest.approx(4.718102), "4.29 to 5.14"] and "[1, 2]" in row
    assert first_row(sheet, "[1] abortion rate of 30 per 1,000 women (given by the user)")


def test_it_opens_on_one_table_with_each_estimate_and_its_interval_in_one_cell(model):
    sheet = workbook(model).worksheets[0]
    official = {
        row["measure"]: row
        for row in shared_rows("expected/model_survey_bongaarts_2015.csv")
        if (row["file"], row["category"]) == ("ZZIR62DT.ZIP", "all")
    }
    assert [cell.value for cell in first_row(sheet, "Model country")][1] == "4.72\n[4.29, 5.14]"
    assert first_row(sheet, "Model country")[2].value.startswith(f"{float(official['cm']['estimate']):.3f}\n[")
    assert [cell.value for cell in sheet["A"] if str(cell.value).startswith("Method")] == [sheet["A2"].value]
    assert not any("†" in str(cell.value) or "* Not" in str(cell.value) for cell in sheet["A"])
    assert "Bongaarts 2015" in sheet["A2"].value and first_row(sheet, "Residence: rural")


def test_every_sheet_prints_on_one_pages_width_in_letters_that_can_be_read(india):
    for sheet in workbook(india):
        columns = sheet.column_dimensions.values()
        inches = sum((7 * column.width) * (column.max - column.min + 1) for column in columns) / 96
        # A4 on its side leaves 10.9 inches, and the letters have 9 points before they shrink.
        assert sheet.page_setup.fitToHeight == 0 and 9 * 10.9 / inches >= 7, sheet.title
        notes = [cell for cell in sheet["A"] if len(str(cell.value)) > 150]
        assert all(cell.alignment.wrap_text for cell in notes)


def test_an_abortion_share_that_was_assumed_is_not_shown_as_0(model):
    sheet = workbook(model)["By state or region"]
    start = next(cell.row for cell in sheet["A"] if str(cell.value).startswith("Method: Visaria"))
    indices, shares = [row for row in sheet.iter_rows(min_row=start, values_only=True) if row[0] == "Model country"][:2]
    assert indices[8:10] == (1, None) and shares[6:8] == ("–", "not measured")


def test_there_is_a_sheet_for_every_breakdown(india):
    sheets = ["state or region", "age", "residence", "education", "wealth", "caste", "v106", "district"]
    assert set(workbook(india).sheetnames) == {f"By {name}" for name in sheets} | {
        *("What changed", "Main table", "Inputs", "Left out", "Inputs by age", "Gaps", "Differentials", "Change"),
        *("Sample", "Agreement", "Change by subgroup", "Change in gaps", "Abortion range", "Target prevalence"),
        *("Scenarios", "Total fecundity"),
        *("Data quality", "Codebook", "Methods"),
    }


def test_small_samples_are_masked_or_bracketed(default):
    sheet, where = workbook(default)["By education"], {"method": "bongaarts_classic", "dimension": "education"}
    seen = set()
    for population in default.rows("indices", survey_id="SIM2020", **where):
        cell = first_row(sheet, population["area"], population["category"])[3]
        seen.add(population["reliability"])
        assert cell.value == (
            "*" if population["reliability"] == "suppress" else pytest.approx(population["tfr_observed"])
        )
        assert cell.number_format.startswith("(") == (population["reliability"] == "caution")
    assert seen == {"ok", "caution", "suppress"}
    assert any("SIMULATED" in (cell.value or "") for cell in sheet["A"])


def test_labels_stay_text_in_the_workbook(oddities):
    cells = [cell for sheet in workbook(oddities) for row in sheet.iter_rows() for cell in row]
    assert set(HOSTILE) <= {cell.value for cell in cells}
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)


def test_labels_stay_text_in_csv(oddities):
    areas = set(pl.read_csv(oddities.folder / "csv" / "indices.csv", infer_schema=False)["area"])
    assert {"'=1+1", "'@SUM(A1) $(echo x) Côte", "<b>bold</b>"} <= areas and "=1+1" not in areas


def test_the_exports_hold_every_mart_unrounded(india):
    for name in india.marts:
        table = india.table(name)
        assert_frame_equal(pl.read_parquet(india.folder / "parquet" / f"{name}.parquet"), table, check_exact=True)
        assert_frame_equal(
            pl.read_csv(india.folder / "csv" / f"{name}.csv", schema=table.schema), table, check_exact=True
        )


def test_tables_beyond_excels_1026_page_breaks_go_on_to_another_sheet(tmp_path):
    panels = [[Column("TFR", "tfr", 2)]]
    frame = pl.DataFrame({"tfr": [2.5], "reliability": ["ok"], "messages": [["a note"]]})
    with open_book(tmp_path / "many.xlsx") as book:
        sheet = Sheet(book, "Many", panels)
        for number in range(1100):
            sheet.table(f"Table {number}", "", panels, frame)
    sheets = openpyxl.load_workbook(tmp_path / "many.xlsx").worksheets
    titles = [[cell.value for cell in sheet["A"] if str(cell.value).startswith("Table")] for sheet in sheets]
    assert [*titles[0], *titles[1]] == [f"Table {number}" for number in range(1100)]
    assert [len(sheet.row_breaks.brk) + 1 for sheet in sheets] == list(map(len, titles))


def test_a_table_that_would_pass_excels_last_row_starts_another_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr("proxdet.outputs.workbook.sheets._MOST_ROWS", 100)
    panels = [[Column("TFR", "tfr", 2)]] * 2
    frame = pl.DataFrame({"tfr": range(15), "reliability": "caution", "messages": [[f"note {n}"] for n in range(15)]})
    with open_book(tmp_path / "long.xlsx") as book:
        sheet = Sheet(book, "Long", panels)
        for number in range(4):
            sheet.table(f"Table {number}", "", panels, frame)
    sheets = openpyxl.load_workbook(tmp_path / "long.xlsx").worksheets
    assert max(sheet.max_row for sheet in sheets) <= 100
    assert [cell.value for sheet in sheets for cell in sheet["A"] if isinstance(cell.value, int)] == [*range(15)] * 8
