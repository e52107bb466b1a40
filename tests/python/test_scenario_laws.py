"""A scenario that changes nothing returns the observed TFR, and more of any inhibitor never raises it."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from helpers.comparisons import DIMENSIONS, MORE_INHIBITION, NOTHING
from helpers.reference import FF, R
from helpers.running import NATION, row_flags
from proxdet.model.arrays import UNKNOWN, UNKNOWN_BY_AGE
from proxdet.model.inputs import Inputs, Method
from proxdet.model.scenarios import Edit, Scenario, apply_scenario
from proxdet.project import seed

JAYACHANDRAN = {"survey_id": "jayachandran_stover_2018_nfhs2"}
KENYA = {"survey_id": "KE2020", **NATION}


def results(build, kind, lever):
    """With a check that every method, dimension and source has some."""
    rows = build.table("scenarios").filter(pl.col("scenario").str.starts_with(f"{kind} {lever} "))
    rows = rows.drop_nulls("tfr_scenario")
    assert set(rows["dimension"]) == set(DIMENSIONS) and {"microdata", "summary"} <= set(rows["source"])
    assert set(rows["method"]) == set(build.table("build_methods")["method"])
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


def test_levers_multiplied_as_the_report_does_give_the_scenario_that_moves_them_all(comparisons):
    steps = {"prevalence": 0.1, "married": -0.2, "infecundable_months": 3, "abortion_rate": 0.5}
    grid = comparisons.table("what_if").filter(pl.col("step") == pl.col("lever").replace_strict(steps, default=None))
    grid = grid.filter(source="microdata").group_by("population_id", "method")
    multiplied = grid.agg(
        pl.len(), tfr=pl.first("tfr_observed") * (pl.col("tfr_scenario") / pl.col("tfr_observed")).product()
    ).filter(len=4)
    both = multiplied.join(comparisons.table("scenarios", scenario="together"), on=["population_id", "method"])
    assert both.height >= 32 and (both["tfr"] / both["tfr_scenario"] - 1).abs().max() < 1e-9


def test_and_are_within_3_percent_of_a_model_in_which_use_also_moves_b(comparisons):
    for row in comparisons.rows("scenarios", survey_id="KE2020", scenario="together", method="bongaarts_classic"):
        use = comparisons.one("population_inputs", population_id=row["population_id"])["contraceptive_prevalence"]
        tfr = row["tfr_observed"] - 0.4 * (1 + use) * 35 * 0.015
        ca = tfr / (tfr + 0.4 * (1 + use + 0.1) * 35 * 0.045)
        assert 0.001 < row["ca"] / ca - 1 < 0.03


def methods():
    for row in seed("methods"):
        yield pytest.param(
            Method(
                1,
                *(row[name] for name in ("exposure", "marital_fertility")),
                row["teen_rule"] == "true",
                row["contraception"],
                row["subtract_overlap"] == "true",
                row["age_weights"],
                1,
                *(row[name] for name in ("infecundability", "abortion")),
                float(row["total_fecundity"]),
                row["pool_subgroups"] == "true",
                *(np.array(schedule)[:, None] for schedule in (R, FF)),
            ),
            id=row["method"],
        )


def random_inputs(rng, populations=50):
    """Any levels at all, floors and caps among them. A third of the indices are given, whatever their inputs."""

    def draw(low, high, rows=None):
        return rng.uniform(low, high, (rows, populations) if rows else populations)

    married, asfr, use, effectiveness = draw(0.05, 1, 7), draw(0.01, 0.3, 7), draw(0.01, 0.95, 7), draw(0.7, 1, 7)
    exposed = married + draw(0, 1, 7) * (1 - married)
    weights = "women women_asked_union woman_years exposed_years women_asked_method women_with_longest"
    months = "mean_insusceptible median_insusceptible amenorrhea median_breastfeeding longest_postpartum"
    return Inputs(
        **{"tfr": 5 * asfr.sum(axis=0), "asfr": asfr, "recent_fertility": asfr, "exposed_fertility": asfr / exposed},
        **{"exposed_by_age": exposed, "observed_exposure": exposed, "married_by_age": married},
        **dict.fromkeys(("prevalence", "union_prevalence"), use.mean(axis=0)),
        **dict.fromkeys(("effectiveness", "union_effectiveness"), effectiveness.mean(axis=0)),
        **{"prevalence_by_age": use, "effectiveness_by_age": effectiveness, "overlap_by_age": use * draw(0, 0.5, 7)},
        **{f"{name}_months": draw(0, 30) for name in months.split()},
        **{"longest_months_by_age": draw(0, 30, 7), "longest_support": draw(0, 3, 7)},
        **{"abortions_per_birth": draw(0, 0.1), "abortion_rate": draw(0, 0.06), "abortion_pattern": draw(0.2, 2, 7)},
        **{name: draw(10, 100, 7) for name in weights.split()},
        given_indices=np.where(draw(0, 3, 4) < 1, draw(0.3, 0.99, 4), np.nan),
    )


UNTOUCHED = Edit(UNKNOWN, UNKNOWN)
NO_SCENARIO = Scenario(
    *(UNTOUCHED, np.ones((7, 1)), UNTOUCHED, np.zeros(1), UNTOUCHED, UNKNOWN_BY_AGE),
    *(np.zeros(1), np.zeros(1), UNTOUCHED, UNTOUCHED),
)
# The furthest that each is shifted towards lower fertility.
REACH = {"prevalence": 0.5, "married": -0.5, "infecundable_months": 12, "abortion_rate": 20}


@pytest.mark.parametrize("method", list(methods()))
@given(
    state=st.integers(0, 10**6),
    lever=st.sampled_from(list(REACH)),
    pooled=st.booleans(),
    steps=st.lists(st.floats(-1, 1), min_size=2, max_size=2),
)
def test_the_laws_hold_for_any_inputs(method, state, lever, pooled, steps):
    inputs = random_inputs(np.random.default_rng(state))

    def tfr(step):
        scenario = replace(NO_SCENARIO, **{lever: Edit(np.ones(1), np.array([step * REACH[lever]]))})
        return apply_scenario(method, inputs, pooled, scenario)[0]["tfr_scenario"]

    same, (less, more) = tfr(0), map(tfr, sorted(steps))
    has_result = ~np.isnan(same)
    assert has_result.sum() > 25 and same[has_result] == approx(inputs.tfr[has_result], rel=1e-12)
    assert not (more > less + 1e-12).any()
