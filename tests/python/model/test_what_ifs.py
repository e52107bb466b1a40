"""A scenario is what the model would say if the women themselves were changed."""

import polars as pl
import pytest
from pytest import approx

from helpers.running import NATION, ROOT, shared_rows
from helpers.stand_ins import needs_shared
from helpers.what_ifs import CORNERS, METHODS, random_scenarios

MODEL = {"survey_id": "ZZ2015", **NATION}


def test_the_model_surveys_scenarios_match(what_ifs):
    expected = shared_rows("expected/model_survey_scenarios.csv")
    ours = [what_ifs.one("scenarios", **MODEL, scenario=row["scenario"], method=row["method"]) for row in expected]
    assert [row["tfr_scenario"] for row in ours] == approx([float(row["tfr_scenario"]) for row in expected], abs=1e-5)


@needs_shared
@pytest.mark.parametrize(("lever", "step", "tfr"), [("prevalence", 0.25, 3.72955), ("married", -0.3, 3.987272)])
def test_the_sliders_are_those_scenarios(what_ifs, lever, step, tfr):
    row = what_ifs.one("what_if", **MODEL, method="sexual_exposure", lever=lever, step=step)
    assert row["tfr_scenario"] == approx(tfr, abs=1e-5)


@needs_shared
def test_an_abortion_rate_that_is_set_stays_whatever_else_moves(what_ifs):
    for row in what_ifs.rows("scenarios", **MODEL, scenario="meet_unmet_need; abortion_rate set 30"):
        own = what_ifs.one("indices", **MODEL, method=row["method"])
        if own["abortion_source"] == "user_rate":
            # TFR (1 / Ca - 1) is b x TAR.
            assert row["tfr_scenario"] * (1 / row["ca"] - 1) == approx(own["tfr_observed"] * (1 / own["ca"] - 1))
            assert row["abortion_rate"] == approx(30)
    alone = what_ifs.one("scenarios", **MODEL, scenario="meet_unmet_need", method="bongaarts_classic")
    assert alone["abortion_rate"] == approx(20.7, abs=0.05)


@pytest.mark.parametrize("scenario", list(random_scenarios()), ids=lambda scenario: scenario["name"])
def test_editing_the_women_and_building_again_gives_the_scenario(what_ifs, scenario):
    def by_age(table, column, survey_id, **where):
        return what_ifs.table(table, survey_id=survey_id, **NATION, **where)[column].to_list()

    for method in METHODS:
        before, after = (
            what_ifs.one("indices", survey_id=n, **NATION, method=method) for n in ("as it is", scenario["name"])
        )
        exposed, then = (
            by_age("age_inputs", "married", name)
            if method == METHODS[0]
            else by_age("age_indices", "cm", name, method=method)
            for name in ("as it is", scenario["name"])
        )
        # Reweighting moves fertility too, but a scenario holds that of exposed women.
        rates = [rate / share for rate, share in zip(by_age("age_inputs", "asfr", "as it is"), exposed, strict=True)]
        rates[0] = rates[0] if method == "bongaarts_2015" else 0.75 * rates[1]
        cm = sum(share * rate for share, rate in zip(then, rates, strict=True)) / sum(rates)
        ours = what_ifs.one("scenarios", scenario=scenario["name"], method=method)
        assert ours["cm"] == approx(cm, abs=1e-9), method
        # It also holds the age weights of a classic u and e, which fewer unions at some ages would move.
        if method != METHODS[0] or "married" not in scenario:
            assert ours["cc"] == approx(after["cc"], abs=1e-9), method
            assert ours["tfr_scenario"] == approx(
                before["tfr_observed"] * cm / before["cm"] * after["cc"] / before["cc"]
            )


@needs_shared
def test_how_far_sliders_multiplied_are_from_the_joint_scenario_is_what_readers_are_told(what_ifs):
    gaps = []
    for (use, married), months in zip(CORNERS, [-6, 6] * 4, strict=True):
        steps = {"prevalence": use, "married": married, "infecundable_months": months, "abortion_rate": 0.5}
        grid = what_ifs.table("what_if", **MODEL).filter(
            pl.col("step") == pl.col("lever").replace_strict(steps, default=None)
        )
        multiplied = grid.group_by("method").agg(
            pl.len(), tfr=pl.first("tfr_observed") * (pl.col("tfr_scenario") / pl.col("tfr_observed")).product()
        )
        joint = what_ifs.table("scenarios", **MODEL, scenario=f"corner {use} {married}")
        gaps.append(
            multiplied.filter(len=4)
            .join(joint, on="method")
            .select("method", gap=pl.col("tfr") / pl.col("tfr_scenario") - 1)
        )
    worst = dict(pl.concat(gaps).group_by("method").agg(pl.col("gap").abs().max()).rows())
    assert worst["bongaarts_classic"] < 1e-9 and worst["singh_2022"] < 0.005
    said = f"up to {100 * max(worst.values()):.0f}%"
    assert said in (what_ifs.folder / "report.html").read_text(encoding="utf-8")
    assert said in (ROOT / "docs" / "report.md").read_text(encoding="utf-8")
