"""Summary tables are read forgivingly, and units are never guessed."""

import openpyxl
import pytest

from helpers.files import messages, read, read_all, refusal
from helpers.reference import AGES

FIGURES = {("Bihar", "tfr"): 3.41, ("Bihar", "contraceptive_prevalence"): 0.24, ("Odisha", "tfr"): 2.05}


def figures(survey):
    return {(row["area"], row["column_name"]): row["value"] for row in survey.figures}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("country,area,tfr,contraceptive_prevalence\nIndia,Bihar,3.41,0.24\nIndia,Odisha,2.05,\n", "utf-8"),
        ("Area,TFR,Contraceptive prevalence,Country\r\n bihar ,3.41,24%,IA\r\nOrissa,2.05,NA,IA", "utf-8-sig"),
        (
            "Tableau 5\n\ncountry;area;tfr;contraceptive_prevalence\nIndia;Bihar;3,41;0,24\n;;;\nIndia;Odisha;2,05;.",
            "utf-16",
        ),
        (
            "country,area,tfr,contraceptive_prevalence,notes\nIndia,Bihar,3.41,.24,é\nIndia,Odisha,2.05,,\n"
            "Source: a report",
            "cp1252",
        ),
    ],
)
def test_forms_of_csv(tmp_path, text, encoding):
    (tmp_path / "table.csv").write_bytes(text.encode(encoding))
    assert figures(read(tmp_path / "table.csv")) == FIGURES


def workbook(path, *rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


def test_excel(tmp_path):
    header = ["country", "area", "tfr", "contraceptive_prevalence"]
    path = workbook(
        tmp_path / "t.xlsx", ["Table 5"], [], header, ["India", "Bihar", 3.41, 0.24], ["India", "Odisha", "2.05"]
    )
    assert figures(read(path)) == FIGURES


@pytest.mark.parametrize(("cell", "cause"), [(54, "cell C3"), ("=1/2", "never calculated"), ("#DIV/0!", "cell C3")])
def test_excel_errors_name_the_cell(tmp_path, cell, cause):
    assert cause in refusal(workbook(tmp_path / "t.xlsx", ["Title"], ["area", "tfr", "married"], ["North", 2, cell]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "tfr,contraceptive_prevalence\n2,54",
            "cell B2 (row 2, column contraceptive_prevalence): 54 is outside 0 to 1",
        ),
        ("tfr,contraceptive_prevalence_pct\n2,0.54", "0.54 looks like a proportion"),
        ("tfr,abortion_rate\n2,0.047", "looks like a rate per woman"),
        ("tfr,cm\ntwo,0.5", "cell A2 (row 2, column tfr): 'two' is not a number"),
        ("tfr,cm\n2,1.2", "1.2 is outside 0.01 to 1"),
        ("tfr,cm,prevalence\n2,0.5,0.5", "unknown column 'prevalence'"),
        ("tfr,cm\n2,0,5", "under no heading"),
        ("tfr,cm", "header and no figures"),
        ("area,tfr\nNorth,2\nnorth,3", "row 2 is for the same survey"),
        ("area,tfr,cm\nNorth,2,0.5\n,3,0.5", "Repeat it on every row"),
        ("tfr,total_marital_fertility\n5,4", "tfr cannot exceed total_marital_fertility"),
        ("contraceptive_prevalence,use_pill,use_iud\n0.4,0.5,0.5", "not of users"),
        ("age_group,asfr\n15-19,0.1", "Give all seven"),
        ("age_group,asfr\n15-24,0.1", "'15-24' is not one of"),
        ("age_group,asfr\n" + "\n".join(f"{age},51" for age in AGES), "name the column asfr_per_1000"),
        ("category,tfr\nurban,2", "needs a dimension"),
    ],
)
def test_refusals(tmp_path, text, cause):
    (tmp_path / "table.csv").write_text(text)
    assert cause in refusal(tmp_path / "table.csv")


def test_one_proportion_among_percentages_is_reported(tmp_path):
    (tmp_path / "table.csv").write_text("area,married_pct\nNorth,70\nSouth,0.7")
    assert "row 3: married_pct was read as 0.7%" in messages(read(tmp_path / "table.csv"), "doubtful_unit")[0]


def test_a_country_in_another_case_is_one_country(tmp_path):
    (tmp_path / "table.csv").write_text("country,area,tfr,Remarks\nTestland,North,2,x\nTESTLAND,South,3,")
    assert read(tmp_path / "table.csv").areas == (("North", None), ("South", None))


def test_years_make_surveys(tmp_path):
    (tmp_path / "table.csv").write_text("country,year,tfr\nIndia,2015-16,2.2\nIndia,2019,2.0")
    assert [survey.id for survey in read_all(tmp_path / "table.csv")] == ["IA2015", "IA2019"]
