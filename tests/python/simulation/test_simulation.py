"""The simulated survey."""

import hashlib

import polars as pl
from polars.testing import assert_frame_equal, assert_frame_not_equal

from helpers.running import NATION
from proxdet import simulate


def test_a_seed_gives_one_survey_at_any_size():
    survey = simulate(333, seed=7, regions=3, districts=9, clusters=18).frame
    assert (survey.height, *(survey[name].n_unique() for name in ("v024", "sdist", "v021"))) == (333, 3, 9, 18)
    assert_frame_equal(survey, simulate(333, seed=7, regions=3, districts=9, clusters=18).frame)
    assert_frame_not_equal(survey, simulate(333, seed=8, regions=3, districts=9, clusters=18).frame)


def test_lives_are_possible():
    frame = simulate(3000).frame.cast({pl.Int16: pl.Int32})
    assert frame["v012"].is_between(15, 49).all()
    assert frame.filter(pl.col("b3_01") > pl.col("v008")).is_empty()
    assert frame.filter((pl.col("b3_01") - pl.col("b3_02")).is_between(1, 8)).is_empty()
    assert frame.filter(pl.col("b3_01").is_null(), v405=1).is_empty()


def test_levels_are_like_indias(default):
    # NFHS-4 has a TFR of 2.18 and a prevalence of 53.5%.
    row = default.one("population_inputs", survey_id="SIM2020", **NATION)
    assert 1.9 < row["tfr"] < 2.6 and 0.45 < row["contraceptive_prevalence"] < 0.7


def test_it_is_marked_wherever_it_has_figures(default):
    for name in set(default.marts) - {
        "build_info",
        "build_methods",
        "input_files",
        "data_quality",
        "flags",
        "codebook",
        "boundaries",
    }:
        assert set(default.table(name, survey_id="SIM2020")["source"]) <= {"simulated"}, name
    assert default.table("indices", survey_id="SIM2020")["notes"].str.contains("simulated data").all(ignore_nulls=False)
    marked = default.table("flags", code="simulated")["population_id"]
    assert set(marked) == set(default.table("indices", survey_id="SIM2020")["population_id"])
    assert "SIMULATED DATA" in default.printed


def test_the_default_data_is_that_of_version_1_0_0():
    text = simulate(500, seed=3).frame.write_csv()
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "dc26e52a98edab85"
