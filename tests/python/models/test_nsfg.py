"""The US National Survey of Family Growth, of 2002 and of 2011-13, from end to end."""

import json
import re

import openpyxl
import polars as pl
import pytest
import yaml
from pytest import approx

import proxdet as package
from helpers.files import read
from helpers.running import NATION, Build, assert_matches, copy_project, in_project, shared, shared_rows

MARITAL = {"married": [1], "cohabiting": [2], "never married, not cohabiting": [6], "all women": [1, 2, 3, 4, 5, 6]}
MARITAL |= {"formerly married, not cohabiting": [3, 4, 5]}


def test_its_figures_and_errors_match(nsfg):
    assert_matches(nsfg, "US2002", shared_rows("expected/nsfg_2002.csv"))


def test_contraceptive_use_as_read_is_what_nchs_published():
    (entry,) = yaml.safe_load(shared("surveys/nsfg/config.yml").read_text("utf-8"))["surveys"]
    entry["births"] = shared("surveys/nsfg") / entry["births"]
    path = shared("surveys/nsfg") / entry.pop("path")
    women = read(path, **entry).women.with_columns(pl.read_csv(path, infer_schema_length=None)["rmarital"])
    for row in shared_rows("published/nsfg_2002_official.csv"):
        group, name = women.filter(pl.col("rmarital").is_in(MARITAL[row["population"]])), row["indicator"]
        uses = (
            group["contraceptive"] != "none"
            if name == "any method"
            else group["contraceptive"] == name.replace(" ", "_")
        )
        assert f"{100 * group.filter(uses)['weight'].sum() / group['weight'].sum():.1f}" == row["percent"], row


def test_it_is_headed_by_bongaarts_2015_with_the_rate_given_and_says_that_the_model_fits_badly(nsfg):
    assert nsfg.one("surveys")["headline_method"] == "bongaarts_2015"
    said = " ".join(nsfg.printed.split())
    assert re.search(r"The predicted TFR, 3\.64, is \d\d% too high", said) and "abortion (12%)" in said
    assert {"ci_from_breastfeeding", "poor_fit", "overlap_incomplete"} <= nsfg.flags("bongaarts_2015", **NATION)
    assert "% too high" in (nsfg.folder / "report.html").read_text(encoding="utf-8").partition("<script")[0]
    sheet = openpyxl.load_workbook(nsfg.folder / "tables.xlsx").worksheets[0]
    assert any("poor fit" in str(cell.value) for cell in sheet["A"])


def test_ending_at_44_is_no_cut_file_and_the_missing_ages_get_no_index(nsfg):
    said = nsfg.one("data_quality", check_name="part_of_country")["message"]
    assert "ages 15-44" in said and "file, name" not in said and "whole file" not in said and "cut" not in said
    ages = nsfg.table("age_indices", **NATION, method="bongaarts_2015")
    assert ages["age_group"].to_list() == ["15-19", "20-24", "25-29", "30-34", "35-39", "40-44"]


def test_a_ci_from_breastfeeding_has_the_interval_of_a_median(nsfg):
    ours, dash = (
        nsfg.one("uncertainty", **NATION, measure="ci", method=n) for n in ("bongaarts_2015", "dash_nagdeve_2020")
    )
    assert [ours["lower"], ours["upper"]] == approx([dash["lower"], dash["upper"]])
    assert ours["upper"] - ours["lower"] != approx(2 * 1.96 * ours["standard_error"], rel=0.01)


def test_its_config_runs_from_python(nsfg, tmp_path):
    result = package.build(config=shared("surveys/nsfg/config.yml"), out=tmp_path, errors=False)
    assert result.indices["cc"].tolist() == approx(
        nsfg.table("indices")["cc"].fill_null(float("nan")).to_list(), nan_ok=True
    )


@pytest.mark.parametrize("how", ["named", "as vars"])
def test_and_from_dbt(nsfg, tmp_path, how):
    project, config = copy_project(tmp_path), shared("surveys/nsfg/config.yml")
    for name in ("women.csv", "pregnancies.csv"):
        (project / name).write_bytes(config.with_name(name).read_bytes()) if how == "as vars" else None
    variables = json.dumps({"config": str(config)}) if how == "named" else config.read_text("utf-8")
    in_project(
        project, "dbt", "build", "--select", "+indices", "--exclude-resource-type", "unit_test", "--vars", variables
    )
    where = {**NATION, "method": "bongaarts_2015"}
    assert Build(project).one("indices", **where)["tfr_predicted"] == approx(
        nsfg.one("indices", **where)["tfr_predicted"]
    )


def test_in_2011_neither_two_women_of_45_nor_one_newborn_decides_a_figure(real):
    where = {"survey_id": "US2011", **NATION}
    row, ci = (
        real.one("indices", **where, method="bongaarts_2015"),
        real.one("uncertainty", **where, method="bongaarts_2015", measure="ci"),
    )
    assert [row[name] for name in ("tfr_observed", "cm", "cc", "ci")] == approx(
        [1.8687, 0.7868, 0.3740, 0.9648], abs=5e-5
    )
    assert real.one("uncertainty", **where, method="bongaarts_2015", measure="cc")["standard_error"] == approx(
        0.0065, abs=5e-5
    )
    inputs = real.one("population_inputs", **where)
    assert (
        inputs["median_breastfeeding_months"] == approx(1.76, abs=0.005) and inputs["mean_breastfeeding_months"] is None
    )
    # A tenth of a month either side of the median moves Ci by 0.001.
    assert ci["upper"] - ci["lower"] > 0.002 and "months_skipped" in real.flags("bongaarts_2015", **where)
