"""Each input of ../shared/faults/README.md gives the result that it lists."""

import polars as pl
import pytest
from pytest import approx

from helpers.console import survey_lines
from helpers.files import refusal
from helpers.reference import Woman, duration, jackknife
from helpers.running import NATION, shared

CLASSIC = NATION | {"method": "bongaarts_classic"}
WHOLE = {"tfr_observed": 4.718, "cm": 0.624, "cc": 0.822, "ci": 0.546}


def figures(build, survey_id, **where):
    row = build.one("indices", survey_id=survey_id, **CLASSIC | where)
    return {name: row[name] for name in WHOLE}


def new_warnings(build, survey_id):
    return sorted(set(build.checks(survey_id)) - set(build.checks("whole")))


@pytest.mark.parametrize(
    ("name", "changed", "warnings"),
    [
        ("whole", {}, []),
        ("half_asked", {"ci": 0.545}, ["not_asked"]),
        ("half_asked_zeros", {"ci": 0.545}, ["not_asked"]),
        ("third_not_asked_method", {"cc": 0.825}, ["not_asked"]),
        ("pandas_round_trip", {}, []),
        ("spanish_renumbered", {}, []),
        ("repeated_label", {}, []),
        ("odd_method_names", {}, []),
        ("download_bundle", {}, []),
        ("total_row", {}, ["impossible_dates"]),
    ],
)
def test_the_nations_figures_and_warnings(faults, name, changed, warnings):
    assert figures(faults, name) == approx(WHOLE | changed, abs=5e-4)
    assert new_warnings(faults, name) == warnings


@pytest.mark.parametrize("name", ["pandas_round_trip", "spanish_renumbered", "repeated_label", "download_bundle"])
def test_every_method_and_error_is_the_whole_surveys(faults, name):
    for column in ("estimate", "standard_error"):
        ours, whole = (faults.table("uncertainty", survey_id=n, **NATION)[column] for n in (name, "whole"))
        assert ours.to_list() == approx(whole.to_list(), abs=1e-9)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("recent_mothers", "holds only mothers"),
        ("married_only", "holds only women in a union (v502)"),
        ("men_appended", "as when men are appended"),
        ("rounds_appended", "Name the original files"),
    ],
)
def test_files_that_are_refused(faults, name, cause):
    assert cause in refusal(faults.folder.parent / "files" / f"{name}.csv")


def test_those_not_asked_leave_the_errors_and_the_reliability_counts(faults):
    frame = pl.read_csv(shared("surveys/ZZIR62FL_codes.csv"), infer_schema_length=None).filter(pl.col("v005") > 0)
    asked = [Woman(row) for row in frame.filter(pl.col("v002") % 2 == 1).to_dicts()]
    ci, *replicates = (
        20 / (18.5 + duration([woman for woman in asked if woman.cluster != cluster], "insusceptible", "mean"))
        for cluster in [None, *frame["v021"].unique()]
    )
    row = faults.one("uncertainty", survey_id="half_asked", **CLASSIC, measure="ci")
    assert [row["estimate"], row["standard_error"]] == approx([ci, jackknife(ci, replicates)], abs=1e-9)
    fewer, all_asked = (
        faults.table("population_inputs", survey_id=name, reliability="ok")
        for name in ("third_not_asked_method", "whole")
    )
    assert fewer.height < all_asked.height
    assert "not_asked" in faults.flags(survey_id="half_asked", **NATION)


def test_one_state_is_not_called_india_and_takes_its_own_abortion_rate(faults):
    bihar = figures(faults, "nfhs5_hysterectomy", area_level="region", area="Bihar")
    assert figures(faults, "one_state") == approx(bihar) == figures(faults, "one_state", area_level="region")
    total = faults.one("indices", survey_id="one_state", **CLASSIC)
    assert (total["area"], total["total_abortion_rate"]) == ("Bihar (whole file)", approx(35 * 0.0494))
    assert "part_of_country" in faults.checks("one_state") and "not the whole country" in total["notes"]
    assert "Bihar" in survey_lines(faults, "one_state")[0]


def test_under_state_weights_the_states_stand_and_the_total_is_flagged(faults):
    where = {"area_level": "region", "area": "Kerala"}
    assert figures(faults, "state_weights", **where) == approx(figures(faults, "nfhs5_hysterectomy", **where), abs=1e-5)
    assert "state_weights" in faults.checks("state_weights") and "state_weights" not in faults.checks("one_state")
    assert "state_weights" in faults.flags(survey_id="state_weights", **NATION)
    assert "state_weights" not in faults.flags(survey_id="state_weights", dimension="total", **where)


def test_an_old_surveys_own_code_13_is_another_method(faults):
    old, new = (
        faults.by("method_mix", "contraceptive", "prevalence", survey_id=name, **NATION)
        for name in ("phase_3_methods", "whole")
    )
    assert "lactational_amenorrhea" not in old
    assert old["other"] == approx(new["other"] + new["lactational_amenorrhea"] + new.get("female_condom", 0))


@pytest.mark.parametrize(
    ("name", "ci"), [("pandas_round_trip", 0.684), ("nfhs4_hysterectomy", 0.637), ("nfhs5_hysterectomy", 0.637)]
)
def test_singhs_ci(faults, name, ci):
    assert faults.one("indices", survey_id=name, **NATION, method="singh_2022")["ci"] == approx(ci, abs=5e-4)


def test_a_survey_of_any_id_is_set_beside_its_official_figures(faults):
    rows = faults.table("official_figures", survey_id="nfhs5_hysterectomy", area="Bihar", category="all")
    assert dict(rows.select("measure", "official").rows()) == {"tfr": 3.0, "contraceptive_prevalence_pct": 55.8}
    assert not rows["agrees"].any() and rows.filter(measure="tfr")["computed"].item() == approx(5.255, abs=5e-4)
    said = faults.one("data_quality", survey_id="one_state", check_name="official_figure")
    assert said["severity"] == "warning" and "Likely causes" in said["message"]
    assert "The TFR of Bihar is 5.26 here and 3 officially" in said["message"].replace("5.25 ", "5.26 ")
    assert faults.table("official_figures", survey_id="whole").is_empty()


def test_figures_that_agree_take_one_line(downloads):
    assert downloads.by("official_figures", "measure", "agrees", survey_id="AF2015") == dict.fromkeys(
        ("tfr", "contraceptive_prevalence_pct"), True
    )
    assert "2 of 2 figures agree with the survey's official ones" in survey_lines(downloads, "AF2015")[0]
