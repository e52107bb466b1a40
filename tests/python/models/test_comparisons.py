"""Changes, gaps and fits compare like with like."""

from statistics import correlation

import openpyxl
import polars as pl
import pytest
from pytest import approx

from helpers.comparisons import ASFR, MARRIED, UNMET_NEED
from helpers.india import TOTAL
from helpers.reference import AGES
from helpers.running import NATION, row_flags

CLASSIC = {"method": "bongaarts_classic"}
KENYA = {"survey_id": "KE2020", **NATION}


def test_a_round_without_indices_does_not_break_the_change_around_it(comparisons):
    changes = comparisons.table("change_exact", survey_id="KE2020")
    complete = [
        set(comparisons.table("indices", survey_id=name).drop_nulls("implied_fecundity").select(key).rows())
        for name in ("KE2010", "KE2020")
        if (key := ["area", "dimension", "category", "method"])
    ]
    assert set(changes.select(key).rows()) == complete[0] & complete[1] != set()
    assert set(changes["earlier_survey_id"]) == {"KE2010"}
    assert "round_passed_over" in row_flags(changes.row(0, named=True))


def assert_not_measured(rows):
    assert rows.height and rows["lower"].count() == rows["upper"].count() == 0
    assert rows["row_flags"].str.contains("abortion_not_measured").all(ignore_nulls=False)
    assert rows["notes"].str.contains("abortion not measured").all(ignore_nulls=False)


def test_one_abortion_rate_in_both_rounds_measures_no_change(comparisons):
    assert_not_measured(comparisons.table("change_exact", survey_id="KE2020", factor="abortion"))
    assert comparisons.one("change_exact", **KENYA, **CLASSIC, factor="marriage")["lower"] is not None


@pytest.mark.parametrize("later", ["IA2015", "IA2019"], ids=["two sources", "one figure"])
def test_indias_shipped_rates_measure_no_change(india, later):
    assert_not_measured(india.table("change_exact", survey_id=later, factor="abortion"))


def test_each_sides_own_figure_from_one_source_is_a_finding(comparisons, india):
    own = comparisons.one("change_exact", survey_id="Ownland2010", **CLASSIC, factor="abortion")
    assert "abortion_not_measured" not in row_flags(own) and own["direction"] == "lowered"
    gaps = {"survey_id": "IA2019", "area": "Bihar", "factor": "abortion"}
    for category in ("all", "rural"):
        assert india.one("gap_to_total", **gaps, category=category, method="tiwari_2025")["lower"] is not None
    # Bihar has a rate of its own, but the total of four states only borrows India's.
    assert_not_measured(india.table("gap_to_total", **gaps, method="singh_2022"))
    assert_not_measured(india.table("gap_to_total", **gaps, method="dash_nagdeve_2020"))


def test_cas_correlation_with_the_tfr_is_flagged_where_regions_share_a_rate(comparisons):
    row = comparisons.one("model_fit", survey_id="KE2020", **CLASSIC)
    assert row["ca_correlation"] > 0.9 and "correlation_not_measured" in row_flags(row)


def test_a_subgroup_that_holds_every_woman_has_no_gap(comparisons):
    gaps = comparisons.table("gap_to_total", dimension="v130")
    assert set(gaps["method"]) == set(comparisons.table("build_methods")["method"])
    assert set(gaps["births"]) == {0} and set(gaps["direction"]) == {"unchanged"}
    assert gaps["share_of_direction_pct"].count() == 0 and gaps["standard_error"].max() < 1e-9


def test_borders_are_unknown_where_nothing_tells(comparisons):
    where = {"survey_id": "KE2020", "dimension": "total", **CLASSIC, "factor": "marriage"}
    region = comparisons.one("change_exact", **where, area="Region 1")
    assert region["borders_changed"] is None and "matched_by_code" in row_flags(region)
    assert comparisons.table("change_exact", source="microdata")["borders_changed"].count() == 0
    assert set(comparisons.table("change_exact", source="published", area="India")["borders_changed"]) == {False}


def test_the_fit_by_age_says_that_it_pools_the_ages(india):
    where = {"survey_id": "IA2019", "method": "singh_2022"}
    pooled = india.one("model_fit", **where)
    assert "mostly reflects the age pattern of fertility" in pooled["notes"]
    assert india.table("model_fit_by_age", **where)["asfr_r_squared"].min() < pooled["asfr_r_squared"]


def test_a_studys_misprints_and_changes_stay_with_its_own_rounds(india):
    beside = india.table("published_comparison", source="microdata")
    assert beside.height > 500 and beside["reason"].count() == 0
    # Dash and Nagdeve's changes are of all India.
    assert beside.filter(pl.col("measure").str.starts_with("change_"))["computed"].count() == 0


def test_a_summary_tables_unmet_need_by_age_spreads_its_abortions(comparisons):
    where = {"survey_id": "need", "method": "jayachandran_stover_2018"}
    need = [share * married for share, married in zip(UNMET_NEED, MARRIED, strict=True)]
    averted = [14 / 30 * 0.030 * at_age / (sum(need) / 7) for at_age in need]
    expected = {group: f / (f + lost) for group, f, lost in zip(AGES, ASFR, averted, strict=True)}
    assert comparisons.by("age_indices", "age_group", "ca", **where) == approx(expected)
    assert "abortions_spread_evenly" not in comparisons.flags("jayachandran_stover_2018", survey_id="need")


def test_a_change_keeps_the_caveats_of_the_intervals_it_comes_from(india):
    keys = ["population_id", "method"]
    caveats = india.table("uncertainty", measure="cm").drop_nulls("row_flags").select(*keys, own="row_flags")
    changes = india.table("change_exact", factor="marriage")
    for side in ("population_id", "earlier_population_id"):
        rows = changes.join(caveats, left_on=[side, "method"], right_on=keys).drop_nulls("standard_error").to_dicts()
        assert rows and all("few_clusters" in row_flags(row) for row in rows if "few_clusters" in row["own"])


def test_an_age_group_is_marked_by_its_own_women(india):
    where = {"survey_id": "IA2019", "area": TOTAL, "dimension": "total"}
    assert india.one("population_inputs", **where)["reliability"] == "ok"
    marks = india.table("age_inputs").join(
        india.table("population_inputs").select("population_id", whole="reliability"), on="population_id"
    )
    assert set(marks.filter(pl.col("women_unweighted") < 25)["reliability"]) == {"suppress"}
    assert set(marks.filter(whole="suppress")["reliability"]) == {"suppress"}
    assert set(marks.filter(pl.col("whole") != "suppress")["reliability"]) == {"ok", "caution", "suppress"}
    for table in ("age_indices", "age_uncertainty"):
        both = india.table(table).join(marks, on=["population_id", "age_group"])
        assert both.height and (both["reliability"] == both["reliability_right"]).all()


def test_the_workbook_masks_an_age_group_with_few_women_in_a_union(india):
    where = {"survey_id": "IA2019", "area_level": "region", "dimension": "total", "method": "singh_2022"}
    whole = india.by("indices", "area", "reliability", **where)
    small = next(
        row for row in india.rows("age_indices", **where, reliability="suppress") if whole[row["area"]] != "suppress"
    )
    rows = openpyxl.load_workbook(india.folder / "tables.xlsx", read_only=True)["By age"].values
    row = next(row for row in rows if row[:2] == (small["area"], small["age_group"]))
    assert {cell for cell in row[2:-1] if cell} == {"*"}


def test_no_warning_shows_a_figure_of_a_suppressed_survey(oddities):
    row = oddities.one("indices", survey_id="sterilized", **NATION, **CLASSIC)
    said = " ".join(oddities.table("data_quality", survey_id="sterilized")["message"])
    assert row["reliability"] == "suppress" and "Implied fecundity is outside" in said
    assert f"{row['implied_fecundity']:.1f}" not in said


def test_the_fit_across_surveys(countries):
    rows = countries.table("indices", **NATION, **CLASSIC).drop_nulls("tfr_predicted")
    fit = countries.one("model_fit", across="surveys", **CLASSIC)
    assert (fit["survey_id"], fit["regions"]) == (None, rows.height)
    assert fit["tfr_r_squared"] == approx(correlation(rows["tfr_predicted"], rows["tfr_observed"]) ** 2)
