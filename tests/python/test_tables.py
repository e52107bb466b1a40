"""tables.xlsx and the exports."""

import openpyxl
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from helpers.oddities import HOSTILE


def workbook(build):
    return openpyxl.load_workbook(build.folder / "tables.xlsx")


def first_row(sheet, *start):
    return next(row for row in sheet.iter_rows() if tuple(cell.value for cell in row[: len(start)]) == start)


def test_the_headline_row_has_figures_intervals_and_footnotes(model):
    sheet = workbook(model)["By state or region"]
    row = [cell.value for cell in first_row(sheet, "Model country")]
    # From ../shared/expected: TFR 4.718102 with SE 0.217022, and by sexual_exposure Cm 0.876269 with SE 0.006808.
    assert row[2:4] + row[5:7] == [pytest.approx(4.718102), "4.29 to 5.14", pytest.approx(0.876269), "0.863 to 0.890"]
    assert "[1], [2]" in row
    assert first_row(sheet, "[1] abortion rate of 30 per 1,000 women (given by the user)")


def test_there_is_a_sheet_for_every_breakdown(india):
    sheets = ["state or region", "age", "residence", "education", "wealth", "caste", "v106", "district"]
    assert set(workbook(india).sheetnames) == {f"By {name}" for name in sheets} | {
        "Gaps",
        "Methods",
        "Change",
        "Scenarios",
        "Data quality",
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
