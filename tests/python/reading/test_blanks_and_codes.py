"""What blanks and stray codes mean: skips, subgroups that are chosen, wealth scores, labels and appended women."""

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_series_equal
from pytest import approx

from helpers.files import messages
from helpers.readers import AGO, HISTORY, READERS, REGIONS, as_dhs, as_plain, women
from proxdet import ProxdetError

ALL = women()
ROW, USES, WIFE, NEVER = pl.int_range(pl.len()), pl.col("v312") > 0, pl.col("v502") == 1, pl.col("v502") == 0
NEED = WIFE & ~USES & (ROW % 3 == 0)
every_reader = pytest.mark.parametrize("read", READERS.values(), ids=list(READERS))


def unless(rows, value):
    return pl.when(~rows.fill_null(False)).then(value)


def flags(survey):
    return {(row["code"], row.get("dimension")) for row in survey.flags}


def findings(survey, name):
    return [(row["severity"], row["rows_affected"]) for row in survey.findings if row["check_name"] == name]


def with_need(read, blank):
    own = {"v626a": NEED.cast(int)} if read is as_dhs else {"own_unmet_need": NEED}
    return read(ALL.with_columns(**{name: unless(blank, value) for name, value in own.items()}))


@pytest.mark.parametrize("read", [as_dhs, as_plain])
@pytest.mark.parametrize("skipped", [USES, pl.col("v312") == 6], ids=["users", "the sterilized"])
def test_users_who_were_not_asked_have_no_unmet_need(read, skipped):
    survey = with_need(read, skipped)
    assert survey.women["unmet_need"].to_list() == ALL.select(NEED).to_series().to_list()
    assert findings(survey, "missing_answers") == [("info", ALL.filter(WIFE, skipped).height)] and not survey.flags


@pytest.mark.parametrize("read", [as_dhs, as_plain])
def test_a_subsample_with_a_skip_on_top_is_still_one_and_keeps_its_share_of_users(read):
    survey = with_need(read, USES | (pl.col("v021") % 2 == 0))
    asked = ALL.filter(WIFE, pl.col("v021") % 2 == 1).select(WIFE.sum()).item()
    assert flags(survey) == {("not_asked", None)}
    assert survey.women.filter(union="current")["unmet_need"].count() == asked


@settings(max_examples=10)
@given(seed=st.integers(0, 10**6), percent=st.integers(9, 90))
def test_blanks_drawn_at_random_are_a_subsample_and_never_a_skip(seed, percent):
    survey = with_need(as_plain, ROW.shuffle(seed) % 100 < percent)
    assert flags(survey) == {("not_asked", None)} and not findings(survey, "missing_answers")


@every_reader
def test_skipping_women_who_never_had_sex_leaves_exposure_whole(read):
    survey, whole = read(ALL.with_columns(unless(pl.col("v536") == 0, "v536"))), read(ALL)
    assert_series_equal(survey.women["recent_sex"].fill_null(False), whole.women["recent_sex"])
    assert survey.description.unasked_signs is None and not survey.flags
    assert findings(survey, "missing_answers")[-1] == ("info", ALL.filter(v536=0).height)


@every_reader
def test_sex_asked_of_a_subsample_of_the_ever_married_as_in_nfhs_is_not_used(read):
    survey = read(ALL.with_columns(unless(~NEVER & (pl.col("v021") % 3 > 0), "v536")))
    assert survey.description.unasked_signs == "sex" and not survey.women["recent_sex"].count()


@every_reader
def test_skipped_wives_who_could_be_users_count_as_no_with_a_warning(read):
    survey = read(ALL.with_columns(unless(WIFE & AGO.is_null(), "v312")))
    assert not survey.women["contraceptive"].null_count() and not survey.flags
    assert "warning" in dict(findings(survey, "missing_answers"))


def test_users_who_were_not_asked_are_not_infecund():
    infecund = (pl.col("v012") > 44) & ~USES
    survey = as_plain(ALL.with_columns(own_infecund=unless(USES, infecund)))
    assert survey.women.filter(union="current")["infecund"].mean() == ALL.filter(WIFE).select(infecund.mean()).item()


FIVE_YEARS = ALL.with_columns(pl.when(pl.col("v008") - HISTORY < 60).then(HISTORY).name.keep())


@every_reader
def test_a_parity_that_is_blank_only_without_births_is_0(read):
    survey = read(FIVE_YEARS.with_columns(pl.col("v201").replace(0, None)))
    assert survey.women["childless"].to_list() == (ALL["v201"] == 0).to_list()


@every_reader
@pytest.mark.parametrize("blank", [AGO.is_null(), AGO.is_null() & (ROW % 2 == 0) | (ROW % 3 == 0)])
def test_childlessness_is_unknown_where_the_childless_cannot_be_told_from_other_blanks(read, blank):
    survey = read(FIVE_YEARS.with_columns(unless(blank | (pl.col("v201") == 0), "v201")))
    assert not survey.women["childless"].count()


@every_reader
@pytest.mark.parametrize(
    ("blank", "categories", "is_chosen"),
    [
        (NEVER, 2, True),
        (NEVER, 150, True),
        (pl.col("v502") == 2, 2, True),
        (USES, 2, True),
        (AGO.is_null(), 2, True),
        (NEVER & (ROW % 3 == 0), 2, True),
        (NEVER & (ROW % 11 == 0), 2, False),
        (pl.col("v021") % 3 > 0, 2, False),
        (pl.col("v012") < 18, 2, False),
    ],
)
def test_a_variable_whose_blanks_are_chosen_by_an_outcome(read, blank, categories, is_chosen):
    survey = read(ALL.with_columns(own_coin=unless(blank, ROW % categories)), by=["coin"])
    assert flags(survey) == ({("chosen_by_outcome", "coin")} if is_chosen else set())


@every_reader
def test_so_is_a_built_in_dimension(read):
    assert flags(read(ALL.with_columns(unless(NEVER, "v133")))) == {("chosen_by_outcome", "education")}


def test_but_not_in_a_sample_of_ever_married_women():
    frame = ALL.filter(~NEVER).with_columns(v020=1, awfactt=120, v701=ROW % 2)
    assert not as_dhs(frame, by=["v701"]).flags


@every_reader
@pytest.mark.parametrize(
    ("labels", "total"),
    [
        ({0: "NIU (not in universe)", 7: "No answer", 20: "Sans réponse"}, None),
        ({98: "Hajui", 99: "Нет ответа", -1: "Ingen svar"}, None),
        ({7: "Coast", 8: "Lakes", 9: "Nord"}, "6 regions of Kenya"),
    ],
)
def test_a_label_that_is_no_place_is_no_missing_region(read, labels, total):
    assert read(ALL, regions=REGIONS | labels).description.total_name == total


@every_reader
def test_unequal_wealth_groups_are_named_by_their_shares(read):
    survey = read(ALL.with_columns(v005=10**6, v191=ROW % 5))
    named = [row["label"] for row in survey.labels if row["variable"] == "category:wealth"]
    assert named == ["poorest 40%", "middle 40%", "richest 20%"] and survey.flags[0]["detail"] == "40, 40 and 20%"


@pytest.mark.parametrize(("read", "name"), [(as_dhs, "v191"), (as_plain, "wealth_score")])
@pytest.mark.parametrize(("code", "score"), [(-99, ROW * 7), (9, ROW % 3), (999, ROW % 99)])
def test_the_mend_that_is_given_for_a_suspect_code_works(read, name, code, score):
    frame = ALL.with_columns(v191=pl.when(ROW % 10 == 0).then(code).otherwise(score))
    assert f"codes: {{{name}: {{{code}: null}}}}" in messages(read(frame), "suspect_code")[0]
    mended = read(frame, codes={name: {code: None}})
    assert mended.women["wealth_score"].null_count() == 300 and not messages(mended, "suspect_code")


def test_months_that_we_assumed_are_not_heaped():
    year = (HISTORY - 1) // 12 + 1900
    typed = pl.when(ROW % 6 == 0).then(year.cast(str)).otherwise(pl.format("{}-{}", year, (HISTORY - 1) % 12 + 1))
    survey = as_plain(ALL.with_columns(typed.name.keep()))
    assert messages(survey, "month_assumed") and not messages(survey, "heaped_months")


def test_an_unmet_need_that_is_upside_down_is_refused_with_its_codes():
    with pytest.raises(ProxdetError, match=r"have an unmet need.* 2 as yes .* 1 as no "):
        as_plain(ALL.with_columns(own_unmet_need=2 - NEED.cast(int)), codes={"unmet_need": {1: "no", 2: "yes"}})


@pytest.mark.parametrize("union", [pl.col("v502"), unless(NEVER, "v502")], ids=["coded", "blank"])
@pytest.mark.parametrize("factors", [{}, {"awfactt": 100}])
def test_an_ever_married_file_with_the_single_women_appended_is_one_of_all_women(union, factors):
    survey = as_dhs(ALL.with_columns(union, v020=unless(NEVER, 1), **factors))
    assert not survey.flags and (survey.women["union"] == "never").mean() == approx((ALL["v502"] == 0).mean())


@pytest.mark.parametrize(("read", "name"), [(as_dhs, "awfactt"), (as_plain, "own_all_women_factor")])
def test_factors_beside_the_single_women_are_refused(read, name):
    with pytest.raises(ProxdetError, match=r"count twice.*--force"):
        read(ALL.with_columns(pl.when(NEVER).then(100).otherwise(130).alias(name)))
