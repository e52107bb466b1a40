"""Selections are refused even without identifiers, whole surveys raise no alarm, and subsamples leave their
denominators."""

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers.files import messages, read, redated, refusal, write
from helpers.running import shared
from proxdet import simulate

SURVEY = simulate(3000, seed=11, regions=6, districts=0).frame.drop("s116", "s234", "s253", "s254")
SURVEY = SURVEY.with_columns(v000=pl.lit("KE7"))
REGIONS = {"v024": {code: f"Province {code}" for code in range(1, 7)}}
IDENTIFIERS = ["caseid", "v000", "v001", "v002", "v003"]
ALARMS = ("part_of_country", "state_weights", "not_asked")
AGO, HISTORY = pl.col("v008") - pl.col("b3_01"), pl.col("^b(3|19)_.*$")
OF_MOTHERS = pl.col("^(v405|v406|m4_1|m7_1|m9_1)$")


def men(frame):
    blank = frame.gather_every(3).with_columns(pl.when(False).then(HISTORY).name.keep())
    return pl.concat([frame, blank.with_columns(pl.when(False).then(OF_MOTHERS).name.keep())])


def births(frame):
    return frame.filter(pl.col("v201") > 0).with_columns(n=pl.int_ranges(pl.col("v201"))).explode("n").drop("n")


def later(frame, months):
    return redated(frame, frame["v008"].min() + months)


SELECTIONS = {
    "mothers": (SURVEY.filter(AGO >= 0), "only mothers"),
    "mothers of infants": (SURVEY.filter(AGO < 24), "only mothers"),
    "no recent birth": (SURVEY.filter(AGO.fill_null(99) > 60), "without a recent birth"),
    "childless": (SURVEY.filter(AGO.is_null()), "b3_01"),
    "in a union": (SURVEY.filter(v502=1), "only women in a union"),
    "ever in a union": (SURVEY.filter(pl.col("v502") > 0), "who have been in a union"),
    "not in a union": (SURVEY.filter(pl.col("v502") != 1), "only women"),
    "never or now in a union": (SURVEY.filter(pl.col("v502") < 2), "formerly in a union"),
    "in a union, unsaid": (SURVEY.filter(v502=1).drop("v502"), "few of its women aged 15-17"),
    "births": (births(SURVEY), "one row per birth"),
    "men": (men(SURVEY), "men are appended"),
    "rounds": (pl.concat([later(SURVEY, 0), later(SURVEY, 36)]), "rounds appended"),
    "a small round": (pl.concat([later(SURVEY, 0), later(SURVEY[::10], -120)]), "rounds appended"),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", SELECTIONS)
def test_a_selection_is_refused_with_its_cause(tmp_path, name):
    frame, cause = SELECTIONS[name]
    said = refusal(write(frame.drop(IDENTIFIERS), tmp_path / "women.csv"))
    assert cause in said and "--by" not in said
    # A file without a birth is no inference.
    assert ("--force" in said) == (name != "childless")


def spread(frame, months):
    """Fieldwork that starts later in each successive cluster."""
    return frame.with_columns(pl.col("^(v008|v011|v231|b3_.*)$").cast(pl.Int32) + months)


WHOLE = {
    "plain": SURVEY,
    "bare": SURVEY.drop(IDENTIFIERS),
    "union as yes or no": SURVEY.with_columns(pl.col("v502") % 2),
    "self-weighting": SURVEY.with_columns(v005=10**6),
    "ever-married": SURVEY.filter(pl.col("v502") > 0).with_columns(
        v020=1, awfactt=100 + (49 - pl.col("v012")).cast(int)
    ),
    "continuous": spread(SURVEY, pl.col("v021") % 54),
    "paused in 2020": spread(SURVEY, 15 * (pl.col("v024") > 3).cast(pl.Int32)),
    "the never married are not asked": SURVEY.with_columns(
        pl.when(pl.col("v502") > 0).then(OF_MOTHERS).name.keep(), pl.when(pl.col("v502") > 0).then("v312").name.keep()
    ),
    "a sixth of older wives childless": SURVEY.with_columns(
        pl.when(pl.col("v002") % 7 > 0).then(HISTORY).name.keep()
    ).drop("v201"),
    "teenagers sampled thinly": SURVEY.filter((pl.col("v012") > 17) | (pl.col("v002") % 4 == 0)).with_columns(
        pl.col("v005") * pl.when(pl.col("v012") > 17).then(1).otherwise(4)
    ),
    "no formerly married are asked on use": SURVEY.with_columns(pl.when(v502=1).then("v312").name.keep()),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", WHOLE)
def test_a_whole_survey_raises_no_alarm(tmp_path, name):
    survey = read(write(WHOLE[name], tmp_path / "women.dta", REGIONS))
    assert survey.women.height == WHOLE[name].height and not any(messages(survey, alarm) for alarm in ALARMS)


@pytest.mark.parametrize("name", ["ZZIR62FL.SAV", "AWIR70.csv", "EMIR70.csv"])
def test_nor_do_the_test_surveys(name):
    survey = read(shared(f"surveys/{name}"))
    assert not any(messages(survey, alarm) for alarm in ALARMS)


@pytest.mark.slow
@settings(max_examples=12)
@given(women=st.integers(100, 1500), seed=st.integers(0, 10**6), level=st.sampled_from([None, 0.0, 0.5, 1.0]))
def test_nor_does_chance_in_a_small_one(tmp_path_factory, women, seed, level):
    frame = simulate(women, seed=seed, regions=2, sex_outside_unions=level).frame
    survey = read(write(frame, tmp_path_factory.mktemp("small") / "women.parquet"))
    assert not any(messages(survey, alarm) for alarm in ALARMS)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("variable", "column", "eligible"),
    [
        ("v502", "union", pl.lit(True)),
        ("v312", "contraceptive", pl.col("v502") == 1),
        ("v626a", "unmet_need", pl.col("v502") == 1),
        ("v405", "amenorrheic", AGO < 36),
        ("v406", "abstaining", AGO < 36),
        ("m4_1", "breastfeeding", AGO < 36),
    ],
)
@pytest.mark.parametrize(("one_in", "is_subsample"), [(3, True), (12, True), (40, False)])
def test_many_blanks_mean_not_asked_and_few_mean_no(tmp_path, variable, column, eligible, one_in, is_subsample):
    blank = eligible.fill_null(False) & (pl.int_range(pl.len()) % one_in == 0)
    survey = read(write(SURVEY.with_columns(pl.when(~blank).then(variable).name.keep()), tmp_path / "women.csv"))
    assert survey.women[column].null_count() == SURVEY.filter(blank).height * is_subsample
    assert any(variable in message for message in messages(survey, "not_asked")) == is_subsample
