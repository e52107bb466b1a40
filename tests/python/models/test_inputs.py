"""What went into the indices, and the indicators of what the model leaves out."""

import numpy as np
import openpyxl
import polars as pl
import pyreadstat
import pytest

from helpers.readers import READERS, women
from helpers.running import NATION, shared_rows
from helpers.stand_ins import needs_shared


def by_hand(rows, method):
    """The formulas of docs/methods.md, from one population's rows of method_inputs."""
    ages, total = rows.filter(pl.col("age_group") != "total"), rows.filter(age_group="total").row(0, named=True)
    a = {name: ages[name].to_numpy() for name in ages.columns}
    cm = np.average(a["exposed"], weights=a["years"] * a["marital_fertility"])
    ci = min(20 / (18.5 + total["infecundable_months"]), 1)
    if method["contraception"] == "classic":
        cc, b = max(1 - 1.08 * total["prevalence"] * total["effectiveness"], 0.1), 0.4 * (1 + total["prevalence"])
    else:
        protected = np.maximum(a["prevalence"] - a["overlap"], 0) * a["effectiveness"]
        weights, b = a["years"] * a["fecundity_rate"], 14 / (18.5 + total["infecundable_months"])
        if method["age_weights"] == "natural":
            interval = 18.5 + a["infecundable_months"]
            averted = 14 / interval * np.nan_to_num(a["abortions_per_woman_year"])
            ca = np.divide(a["asfr"], a["asfr"] + averted, out=np.ones(len(averted)), where=a["asfr"] + averted > 0)
            weights = weights * np.minimum(20 / interval, 1) * ca
        cc = np.average(np.maximum(1 - a["fecundity_adjustment"] * protected, 0.1), weights=weights)
    ca = total["tfr"] / (total["tfr"] + b * (total["total_abortion_rate"] or 0))
    if method["abortion"] == "residual":
        ca = min(total["tfr"] / (cm * cc * ci * method["total_fecundity"]), 1)
    return {"cm": cm, "cc": cc, "ca": ca, "ci": ci}


@pytest.mark.parametrize(("build", "methods"), [("model", 8), ("nsfg", 4), ("india", 8)])
def test_every_methods_indices_can_be_worked_by_hand_from_its_inputs(request, build, methods):
    build, worked = request.getfixturevalue(build), set()
    inputs = build.table("method_inputs").partition_by("population_id", "method", as_dict=True)
    is_covered = (pl.col("area_level") == "national") | (pl.col("area_level") == "region") & (
        pl.col("category") == "all"
    )
    for row in build.table("indices").filter(is_covered).drop_nulls(["cm", "cc", "ca", "ci"]).iter_rows(named=True):
        ours = by_hand(inputs[row["population_id"], row["method"]], build.one("build_methods", method=row["method"]))
        assert ours == pytest.approx({index: row[index] for index in ours}, abs=1e-9), row["population_id"]
        worked.add(row["method"])
    assert len(worked) >= methods


def test_the_indicators_and_their_errors_are_those_worked_apart(model):
    expected = shared_rows("expected/model_survey_indicators.csv")
    assert len(expected) == 24
    for row in expected:
        ours = model.one("indicators", area_level="national", category=row["category"], measure=row["measure"])
        theirs = [float(row["estimate"]), float(row["standard_error"])]
        assert [ours["estimate"], ours["standard_error"]] == pytest.approx(theirs, abs=1e-5), row


@needs_shared
def test_the_sterility_index_is_1_up_to_3_percent_childless(model):
    index = model.by("indicators", "category", "estimate", area_level="national", measure="sterility_index")
    assert [index["all"], index["urban"]] == pytest.approx([1, (7.63 - 0.11 * 3.604) / 7.3], abs=1e-5)
    row = model.one("indicators", **NATION, measure="sterility_index")
    assert [row["lower"], row["upper"]] == pytest.approx(
        [(7.63 - 11 * (0.028297 + 1.96 * 0.005992)) / 7.3, 1], abs=1e-4
    )


def test_use_among_all_women_is_nchss_and_what_a_survey_lacks_is_absent(nsfg, real):
    assert round(100 * nsfg.one("indicators", **NATION, measure="all_women_prevalence")["estimate"], 1) == 61.9
    later = real.by("indicators", "measure", "estimate", **NATION, survey_id="US2011")
    assert round(100 * later["all_women_prevalence"], 1) == 61.7
    assert not {"unmet_need", "infecund", "spouse_away", "no_recent_sex", "hysterectomy"} & later.keys()


def test_an_ever_married_sample_has_the_share_married_among_all_women_and_no_use_among_them(india):
    ours = india.by("indicators", "measure", "estimate", **NATION, survey_id="IA1992")
    rows = pl.from_pandas(pyreadstat.read_dta(india.one("input_files", survey_id="IA1992")["path"])[0])
    married = rows.filter(v502=1)["v005"].sum() / (rows["v005"] * rows["awfactt"] / 100).sum()
    assert ours["married"] == pytest.approx(married) and "all_women_prevalence" not in ours


def test_where_nobody_says_yes_the_interval_is_the_exact_binomial_one(model):
    rows = model.rows("indicators", measure="childless", estimate=0.0)
    rows = [row for row in rows if row["standard_error"] is not None]
    assert rows and all((1 - row["upper"]) ** row["women_unweighted"] == pytest.approx(0.025) for row in rows)


def test_an_indicator_says_whom_it_lacks(nsfg, model, india):
    assert "only up to age 44" in nsfg.one("indicators", **NATION, measure="childless")["notes"]
    assert model.one("indicators", **NATION, measure="childless")["row_flags"] is None
    assert (
        "blank counts as none" in india.one("indicators", **NATION, survey_id="IA2019", measure="hysterectomy")["notes"]
    )


def test_an_indicator_is_marked_by_its_own_denominator(model):
    rows = model.table("indicators", measure="childless")
    marks = np.select([rows["women_unweighted"] < 25, rows["women_unweighted"] < 50], ["suppress", "caution"], "ok")
    assert rows["reliability"].to_list() == marks.tolist() and len(set(marks)) == 3


@pytest.mark.parametrize("reader", READERS)
def test_childlessness_comes_from_parity_else_from_a_history_that_is_whole(reader):
    whole, history = women(), pl.col("^b3_.*$")
    unstated = whole.with_columns(v201=pl.lit(None, pl.Int32))
    for frame in (whole, unstated):
        assert READERS[reader](frame).women["childless"].to_list() == (whole["v201"] == 0).to_list()
    for years in (5, 15):
        cut = unstated.with_columns(pl.when(history > pl.col("v008") - 12 * years).then(history).name.keep())
        assert READERS[reader](cut).women["childless"].count() == 0


def test_a_file_is_not_refused_for_its_v504():
    frame = women().with_columns(v504=pl.int_range(pl.len()) % 2)
    assert READERS["dhs"](frame.with_columns(pl.col("v504") + 1)).women["spouse_away"].to_list()[:2] == [False, True]
    for values in (pl.col("v504"), pl.lit("vit avec elle")):
        survey = READERS["dhs"](frame.with_columns(v504=values))
        assert not survey.women["spouse_away"].count()
        assert any("absent spouse is left out" in row["message"] for row in survey.findings)


@needs_shared
def test_the_correlations_with_implied_fecundity(model):
    where = {"area_level": "region", "dimension": "total"}
    regions = model.table("indices", **where, method="bongaarts_2015").filter(pl.col("reliability") != "suppress")
    regions = regions.join(model.table("indicators", **where, measure="spouse_away"), on="area")
    r = np.corrcoef(regions["estimate"], regions["implied_fecundity"])[0, 1]
    fit = model.one("indicator_fit", method="bongaarts_2015", measure="spouse_away")
    assert not model.rows("indicator_fit", method="dash_nagdeve_2020")
    assert fit["regions"] == 4 and [fit["correlation"], fit["upper"]] == pytest.approx(
        [r, np.tanh(np.arctanh(r) + 1.96)]
    )


def test_tiwaris_mean_difference_keeps_its_sign(default):
    where = {"survey_id": "tiwari_2025_nfhs5", "area_level": "region", "total_fecundity": 10.9}
    rows = default.table("fecundity_sensitivity", **where)
    signed = (100 * (rows["tfr_predicted"] / rows["tfr_observed"] - 1)).mean()
    assert rows["regions_mean_difference_pct"][0] == pytest.approx(signed)
    assert abs(signed) < rows["regions_mean_absolute_difference_pct"][0] - 0.1


def test_the_fit_of_rates_by_age_within_a_group_of_regions(model):
    group = max(model.rows("region_groups", method="singh_2022"), key=lambda row: row["regions"])
    ages = model.table("age_indices", method="singh_2022", dimension="total")
    ages = ages.filter(pl.col("area").is_in(group["areas"].split(", ")))
    assert group["asfr_r_squared"] == pytest.approx(
        np.corrcoef(ages["asfr_predicted"], ages["asfr_observed"])[0, 1] ** 2
    )


@needs_shared
def test_the_workbooks_inputs_are_the_model_surveys_official_figures(model):
    rows = list(openpyxl.load_workbook(model.folder / "tables.xlsx")["Inputs"].values)
    indicators, mix, durations = (row for row in rows if row[0] == "Model country")
    assert [round(indicators[place], 1) for place in (1, 2, 3, 5, 9)] == [8348, 4.7, 63.2, 17.5, 25.0]
    assert sum(value for value in mix if isinstance(value, float)) == pytest.approx(17.5388, abs=1e-3)
    assert round(durations[5], 1) == 18.1
