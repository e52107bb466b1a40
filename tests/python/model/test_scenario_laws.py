"""A scenario that changes nothing returns the observed TFR, and more of any inhibitor never raises it."""

import polars as pl
import pytest
from pytest import approx

from helpers.comparisons import DIMENSIONS, MORE_INHIBITION, NOTHING
from helpers.running import NATION, row_flags

JAYACHANDRAN = {"survey_id": "jayachandran_stover_2018_nfhs2"}
KENYA = {"survey_id": "KE2020", **NATION}


def results(build, kind, lever):
    """With a check that every method, dimension and source has some."""
    rows = build.table("scenarios").filter(pl.col("scenario").str.starts_with(f"{kind} {lever} "))
    rows = rows.drop_nulls("tfr_scenario")
    assert set(rows["dimension"]) == set(DIMENSIONS) and {"microdata", "summary"} <= set(rows["source"])
    # A residual has no rate to shift.
    assert set(build.table("build_methods")["method"]) - set(rows["method"]) <= {"dash_nagdeve_2020"}
    assert "dash_nagdeve_2020" in rows["method"] or (kind, lever) == ("more", "abortion_rate")
    return rows


@pytest.mark.parametrize("lever", NOTHING)
def test_no_change_gives_the_observed_tfr(comparisons, lever):
    assert results(comparisons, "same", lever)["tfr_difference"].abs().max() < 1e-9


@pytest.mark.parametrize("lever", MORE_INHIBITION)
def test_more_of_an_inhibitor_never_raises_the_tfr(comparisons, lever):
    differences = results(comparisons, "more", lever)["tfr_difference"]
    assert differences.max() < 1e-9 and differences.median() < -0.01


def test_a_share_married_set_to_its_own_value_moves_nothing_though_ages_are_pooled(comparisons):
    differences = comparisons.by("scenarios", "method", "tfr_difference", scenario="as observed")
    assert "singh_2022" in differences and differences == approx(dict.fromkeys(differences, 0), abs=1e-9)


def test_months_move_a_given_index_from_where_it_stands(comparisons):
    # The study prints a Ci of 0.70, which stands for 20 / 0.70 - 18.5 months, and a TFR of 2.85.
    same, more = (
        comparisons.one("scenarios", **JAYACHANDRAN, scenario=f"{kind} infecundable_months total")
        for kind in ("same", "more")
    )
    assert same["tfr_scenario"] == approx(2.85)
    assert more["tfr_scenario"] == approx(2.85 * (20 / 0.7) / (20 / 0.7 + 0.5))


def test_an_abortion_rate_is_set_only_where_ca_came_from_a_rate(comparisons):
    sources = comparisons.by("indices", "method", "abortion_source", **KENYA)
    assert set(sources.values()) == {"user_rate", "none", "residual"}
    use = comparisons.one("population_inputs", **KENYA)["contraceptive_prevalence"]
    for row in comparisons.rows("scenarios", **KENYA, scenario="abortion 20"):
        if sources[row["method"]] != "user_rate":
            assert row["tfr_scenario"] is None and "scenario_needs_rate" in row_flags(row)
        elif row["method"] == "bongaarts_classic":
            assert row["tfr_difference"] == approx(0.4 * (1 + use) * 35 * 0.010)
        else:
            assert row["tfr_difference"] > 0
    unchanged = comparisons.table("scenarios", **KENYA, scenario="abortion 30")["tfr_difference"]
    assert unchanged.abs().max() < 1e-9


def test_too_many_abortions_give_no_result_and_say_why(comparisons):
    row = comparisons.one("scenarios", **KENYA, scenario="abortion 250", method="bongaarts_classic")
    assert row["tfr_scenario"] is None and "would avert more births than there are" in row["notes"]
    assert comparisons.table("scenarios")["tfr_scenario"].min() > 0


def test_every_missing_result_has_a_reason(comparisons):
    missing = comparisons.table("scenarios").filter(pl.col("tfr_scenario").is_null())
    assert missing.height and missing["notes"].str.contains("no result: ").all(ignore_nulls=False)


def test_meeting_unmet_need_by_hand(comparisons):
    where = {**KENYA, "method": "bongaarts_classic"}
    inputs, cc = comparisons.one("population_inputs", **KENYA), comparisons.one("indices", **where)["cc"]
    more_users = 1 + inputs["unmet_need"] / inputs["contraceptive_prevalence"]
    assert comparisons.one("what_if", **where, lever="unmet_need")["tfr_scenario"] == approx(
        inputs["tfr"] * (1 - (1 - cc) * more_users) / cc
    )


def test_holding_b_is_within_3_percent_of_a_model_in_which_use_moves_it(comparisons):
    for row in comparisons.rows("scenarios", survey_id="KE2020", scenario="together", method="bongaarts_classic"):
        use = comparisons.one("population_inputs", population_id=row["population_id"])["contraceptive_prevalence"]
        tfr = row["tfr_observed"] - 0.4 * (1 + use) * 35 * 0.015
        ca = tfr / (tfr + 0.4 * (1 + use + 0.1) * 35 * 0.045)
        assert 0.001 < row["ca"] / ca - 1 < 0.03
