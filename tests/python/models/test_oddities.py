"""Small and odd surveys, with answers worked out by hand."""

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from helpers.oddities import HOSTILE
from helpers.running import NATION

CLASSIC = NATION | {"method": "bongaarts_classic"}


def findings(build, survey_id, check_name):
    rows = build.rows("data_quality", survey_id=survey_id, check_name=check_name)
    return [(row["severity"], row["rows_affected"]) for row in rows]


def assert_same_figures(build, first, second, **where):
    one, other = (
        build.table("uncertainty", survey_id=name, **where).select(pl.col(pl.Float64)) for name in (first, second)
    )
    assert one.height
    assert_frame_equal(one, other, rel_tol=0, abs_tol=1e-9)


def test_six_women_by_hand(oddities):
    # Ages 20-24: 2 births in 4 x 3 years. Ages 25-29: twins and a birth 36 months ago, weight 3, in 4 x 3 years.
    # Births 0 and 37 months ago do not count.
    f20, f25 = 2 / 12, 9 / 12
    # Half of the women aged 20-24 are in a union, and all aged 25-29. Nobody is 15-19, so m is 0 there.
    g20, g25 = f20 / 0.5, f25
    # Of 6 in a union who were asked, 1 takes the pill and 3 are sterilized. A single woman's pill does not count.
    # Kenya's abortion rate is 42.73.
    # Both deliveries under 4 months old are insusceptible, and no other.
    expected = {
        "tfr_observed": 5 * (f20 + f25),
        "cm": (0.5 * g20 + g25) / (0.75 * g20 + g20 + g25),
        "cc": 1 - 1.08 * (0.92 + 3 * 0.99) / 6,
        "ci": 20 / (18.5 + 0.75 + 1.5 + 2),
        "ca": 1 / (1 + 0.4 * (1 + 4 / 6) * 35 * 0.04273 / (5 * (f20 + f25))),
    }
    row = oddities.one("indices", survey_id="by_hand", **CLASSIC)
    assert {name: row[name] for name in expected} == pytest.approx(expected)
    assert (row["abortion_source"], row["reliability"]) == ("national_rate", "suppress")
    assert "no women or no exposure at ages 15-19, 30-34, 35-39, 45-49" in row["notes"]
    assert oddities.one("age_inputs", survey_id="by_hand", **NATION, age_group="15-19")["asfr"] is None
    # Twins are one delivery: 1 of 1 + 1 + 3 + 1 is amenorrheic.
    assert oddities.one("indices", survey_id="by_hand", **NATION, method="tiwari_2025")["infecundable_months"] == 6


def test_a_cluster_that_holds_a_whole_age_group_is_noted(oddities):
    # Without cluster 1: 1/3 and 9/9. Without cluster 2: 1/9 and 0. Cluster 3 is all of ages 40-44, and has no birth.
    tfr = 5 * 11 / 12
    squares = (5 * (1 / 3 + 1) - tfr) ** 2 + (5 / 9 - tfr) ** 2
    row = oddities.one("uncertainty", survey_id="by_hand", **CLASSIC, measure="tfr_observed")
    assert row["standard_error"] == pytest.approx((2 / 3 * squares) ** 0.5)
    assert row["lower"] == 0
    assert "an age group lies in one cluster" in row["notes"]


def test_an_undefined_replicate_gives_no_error_and_says_so(oddities):
    row = oddities.one("uncertainty", survey_id="lone_mother", **CLASSIC, measure="cm")
    assert (row["estimate"], row["standard_error"]) == (pytest.approx(1 / 1.75), None)
    assert "undefined without one cluster" in row["notes"]


def test_one_cluster_gives_no_error_and_says_so(oddities):
    rows = oddities.rows("uncertainty", survey_id="one_cluster", **CLASSIC)
    assert {(row["standard_error"], row["lower"], row["clusters"]) for row in rows} == {(None, None, 1)}
    assert all("lies in one cluster" in row["notes"] for row in rows)


def test_a_cluster_that_outweighs_the_rest_keeps_its_replicate_in_range(oddities):
    row = oddities.one("uncertainty", survey_id="lopsided", **CLASSIC, measure="cm")
    # Without that cluster Cm is 1, and without any of the other nine it is unchanged.
    assert row["standard_error"] == pytest.approx(0.9**0.5 * (1 - row["estimate"]), abs=1e-5)


def test_no_table_holds_nan_or_infinity(oddities):
    for name in oddities.marts:
        for column in oddities.table(name).select(pl.col(pl.Float64)):
            assert column.is_finite().all(), (name, column.name)


@pytest.mark.parametrize("survey_id", ["without_v021", "empty_v021"])
def test_v001_stands_in_for_v021(oddities, survey_id):
    assert_same_figures(oddities, survey_id, "with_v021")
    assert findings(oddities, survey_id, "cluster_variable") == [("info", None)]


@pytest.mark.parametrize("survey_id", ["ET2016", "NP2016", "NP1996", "AF2015"])
def test_other_calendars_shift_the_year_and_nothing_else(oddities, survey_id):
    assert oddities.one("surveys", survey_id=survey_id)["year"] == int(survey_id[2:])
    assert_same_figures(oddities, survey_id, "with_v021", method="visaria_1999")


def test_a_region_of_weight_zero_counts_only_in_the_findings(oddities):
    assert_same_figures(oddities, "zero_region", "first_region")
    assert findings(oddities, "zero_region", "zero_weight_region") == [("warning", 120)]
    assert findings(oddities, "zero_region", "zero_weight") == [("warning", 120)]


@pytest.mark.parametrize(
    ("survey_id", "contraceptive", "e"), [("sdm_16", "standard_days", 0.88), ("folk_16", "other", 0.7)]
)
def test_the_label_decides_a_method_code_from_16_up(oddities, survey_id, contraceptive, e):
    assert oddities.one("method_mix", survey_id=survey_id, **NATION)["contraceptive"] == contraceptive
    assert oddities.one("target_prevalence", survey_id=survey_id, **CLASSIC)["effectiveness"] == pytest.approx(e)


def test_floors_and_caps_are_noted(oddities):
    row = oddities.one("indices", survey_id="sterilized", **CLASSIC)
    assert (row["cc"], row["ci"], row["infecundable_months"]) == (0.1, 1, 1)
    assert "Cc floored at 0.1" in row["notes"] and "Ci capped at 1" in row["notes"]
    row = oddities.one("indices", survey_id="sterilized", **NATION, method="dash_nagdeve_2020")
    assert row["ca"] == 1
    assert "capped at 1 from" in row["notes"] and "median duration is not reached" in row["notes"]
    assert findings(oddities, "sterilized", "implied_fecundity") == [("info", None)]


def test_a_method_runs_where_its_variables_exist(oddities):
    lacking = oddities.one("indices", survey_id="no_postpartum", **CLASSIC)
    # Two surveys' sums are taken in different orders.
    assert lacking["cm"] == pytest.approx(oddities.one("indices", survey_id="with_v021", **CLASSIC)["cm"], abs=1e-14)
    from_breastfeeding = oddities.one("indices", survey_id="no_postpartum", **NATION, method="dash_nagdeve_2020")["ci"]
    assert lacking["ci"] == from_breastfeeding and "Ci from the median months of breastfeeding" in lacking["notes"]
    lacking = oddities.one("indices", survey_id="no_postpartum", **NATION, method="visaria_1999")
    assert lacking["ci"] is None and "no Ci: the file lacks v405 and v406" in lacking["notes"]


def test_without_abstinence_ci_is_from_the_mean_of_amenorrhea(oddities):
    months = oddities.one("population_inputs", survey_id="with_v021", **NATION)["mean_amenorrhea_months"]
    row = oddities.one("indices", survey_id="no_abstinence", **NATION, method="bongaarts_2015")
    assert row["ci"] == pytest.approx(20 / (18.5 + months)) and row["cc"] > 0
    flags = oddities.flags("bongaarts_2015", survey_id="no_abstinence", **NATION)
    assert {"ci_from_amenorrhea", "overlap_incomplete", "exposure_incomplete"} <= flags


def test_fit_leaves_out_regions_with_too_few_women(oddities):
    where = {"survey_id": "with_v021", "method": "bongaarts_classic"}
    regions = oddities.rows("indices", **where, area_level="region", dimension="total")
    assert [(row["reliability"], row["implied_fecundity"] > 0) for row in regions] == [("suppress", True)] * 2
    assert oddities.one("model_fit", **where)["regions"] == 0


def test_dirty_rows_are_counted(oddities):
    assert sorted(findings(oddities, "dirty", "impossible_dates")) == [("warning", 1), ("warning", 2)]
    assert findings(oddities, "dirty", "rows_left_out") == [("warning", 3), ("info", 6)]
    assert findings(oddities, "dirty", "unknown_codes") == [("warning", 4)]
    assert findings(oddities, "dirty", "duplicate_respondents") == [("warning", 5)]
    assert oddities.one("surveys", survey_id="dirty")["women"] == 240 + 5 - 2 - 3
    by_education = oddities.table("population_inputs", survey_id="dirty", area_level="national", dimension="education")
    assert by_education["women_unweighted"].sum() == 240 - 6


def test_a_clean_file_has_none_of_those_findings(oddities):
    found = set(oddities.table("data_quality", survey_id="with_v021")["check_name"])
    assert not found & {"impossible_dates", "rows_left_out", "unknown_codes", "duplicate_respondents"}


def test_age_heaping_and_displaced_births(oddities):
    heaping = oddities.one("data_quality", survey_id="heaped", check_name="age_heaping")
    assert heaping["severity"] == "warning" and "Whipple's index is 300" in heaping["message"]
    displaced = oddities.one("data_quality", survey_id="heaped", check_name="birth_displacement")
    assert (displaced["severity"], displaced["rows_affected"]) == ("warning", 80)
    assert "against 20 in the fifth" in displaced["message"]


def test_labels_stay_text_in_the_warehouse_and_take_their_own_rates(oddities):
    where = {"survey_id": "<i>=hostile", "area_level": "region", "dimension": "total", "method": "bongaarts_classic"}
    rates = dict.fromkeys(HOSTILE, 35 * 0.020) | {HOSTILE[3]: 35 * 0.055}
    assert oddities.by("indices", "area", "total_abortion_rate", **where) == pytest.approx(rates)
    assert set(oddities.table("indices", dimension="v130")["category"]) == set(HOSTILE[:2])
