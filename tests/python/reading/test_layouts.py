"""Surveys as they are published: dates, births in the woman's row, dictionaries, R's files, and who is at fault."""

import gzip
import struct

import pandas as pd
import polars as pl
import pyreadstat
import pytest
import rdata
from polars.testing import assert_frame_equal
from pytest import approx

from helpers.files import cmc, messages, read, refusal, small_survey, write
from helpers.mics import download, round_5
from helpers.plain import BIRTHS, WOMEN, pair, pair_refusal
from helpers.running import NATION, shared
from proxdet import ProxdetError
from proxdet.settings import limits

YEAR, MONTH = pl.col("date").str.head(4).cast(int), pl.col("date").str.tail(2).cast(int)
EACH = BIRTHS.select(pl.all().repeat_by("babies").explode()).drop("babies")
DATES = sorted((key - 1, cmc(int(date[:4]), int(date[5:]))) for key, date in EACH.rows())


def dates(survey):
    rows = survey.pregnancies.filter(outcome="birth")
    return sorted(rows.select(pl.col("woman_key", "date").repeat_by("babies").explode()).rows())


@pytest.mark.parametrize(
    ("survey_id", "figures"),
    [
        ("PE2024", {"all": 1.7636, "urban": 1.5350, "rural": 2.8873}),
        ("CO1976", {"all": 4.5361, "urban": 3.5220, "rural": 6.6339}),
    ],
)
def test_real_surveys_give_their_rates(real, survey_id, figures):
    assert real.by("population_inputs", "category", "tfr", survey_id=survey_id, area_level="national") == approx(
        figures, abs=5e-5
    )


def test_perus_three_undated_births_are_a_finding(real):
    assert any("3 births have no date" in text for text in real.table("data_quality", survey_id="PE2024")["message"])


@pytest.mark.parametrize("form", ["rds", "RData"])
def test_the_r_files_give_the_model_surveys_results(real, model, form):
    ours, whole = real.table("uncertainty", survey_id=form), model.table("uncertainty")
    columns = ["area", "category", "method", "measure", "estimate", "standard_error"]
    assert_frame_equal(ours.select(columns), whole.select(columns), rel_tol=0, abs_tol=1e-8)
    assert real.one("population_inputs", survey_id=form, **NATION)["tfr"] == approx(4.718, abs=5e-4)


def test_an_r_file_too_large_to_hold_is_told_what_to_do(monkeypatch):
    monkeypatch.setattr(limits, "R_UNPACKED_BYTES", 10**6)
    assert "haven::write_dta" in refusal(shared("surveys/ZZIR62FL.rds"))


def test_a_workspace_of_two_frames_and_a_cut_one(tmp_path):
    frames = {"women": WOMEN.drop("pregnant"), "births": EACH}
    frames = {
        name: frame.cast({pl.UInt32: pl.Int32, pl.Int8: pl.Int32, pl.Int16: pl.Int32, pl.Int64: pl.Float64}).to_pandas()
        for name, frame in frames.items()
    }
    frames = {name: frame.astype(dict.fromkeys(frame.select_dtypes("str"), object)) for name, frame in frames.items()}
    rdata.write_rda(path := tmp_path / "both.RData", frames)
    assert "several data frames (women, births)" in refusal(path)
    assert dates(read(path, sheet="women", births={"path": path, "sheet": "births"})) == DATES
    path.write_bytes(path.read_bytes()[:-200])
    assert "truncated" in refusal(path)


def in_her_row(**values):
    """A column for each value and place, as `y_1`."""
    rows = EACH.with_columns(place=pl.int_range(1, pl.len() + 1).over("woman_id"), **values)
    wide = rows.pivot("place", index="woman_id", values=[*values, "date"])
    return WOMEN.join(wide.drop("^date_.*$"), on="woman_id", how="left", maintain_order="left").drop("woman_id")


def test_births_in_each_womans_row(tmp_path):
    women = in_her_row(y=YEAR, m=MONTH, dob=pl.col("date"), code=12 * (YEAR - 1900) + MONTH)
    months = [name for name in women.columns if name.startswith("m_")]
    # The months lie in another order than the years.
    women = women.select(pl.exclude(months), *reversed(months)).with_columns(pl.col("^code_.*$").fill_null(8888))
    path = write(women, tmp_path / "women.csv")
    for date in ("dob_*", [name for name in women.columns if name.startswith("dob")], {"year": "y_*", "month": "m_*"}):
        assert dates(read(path, columns={"date": date})) == DATES
    said = refusal(path, columns={"date": "code_*"})
    assert "8888" in said and "codes: {date: {8888: null}}" in said
    survey = read(path, columns={"date": "code_*"}, codes={"date": {8888: None}})
    assert dates(survey) == DATES and "code_1, code_2" in messages(survey, "birth_columns")[0]
    assert "twice" in refusal(path, columns={"date": ["dob_1", "dob_*"]})


def test_pregnancies_in_her_row_have_an_outcome_each(tmp_path):
    is_lost = pl.int_range(pl.len()) % 40 == 0
    path = write(in_her_row(dob=pl.col("date"), end=1 + is_lost.cast(int)), tmp_path / "women.csv")
    survey = read(path, columns={"date": "dob_*", "outcome": "end_*"}, codes={"outcome": {1: "birth", 2: "other"}})
    assert survey.pregnancies.height == EACH.filter(~is_lost).height
    assert "Name one for each birth" in refusal(path, columns={"date": "dob_*", "outcome": "end_1"})


@pytest.mark.parametrize(("interview", "middle"), [(1, 1), (2, 2), (5, 3), (6, 4), (12, 7)])
def test_a_forgotten_month_is_july_or_the_middle_month_so_far(tmp_path, interview, middle):
    women = WOMEN.with_columns(interview_date=pl.lit(f"2021-{interview}"))
    forgotten = pl.DataFrame({"woman_id": [1, 2, 3], "y": [2021, 2019, 2019], "m": [99, None, 0]})
    births = pl.concat([forgotten, EACH.select("woman_id", y=YEAR, m=MONTH)], how="vertical_relaxed")
    survey = pair(tmp_path, women, births, columns={"date": {"year": "y", "month": "m"}})
    assert survey.pregnancies["date"][:3].to_list() == [cmc(2021, middle), cmc(2019, 7), cmc(2019, 7)]
    assert messages(survey, "month_assumed")[0].startswith("3 births")


@pytest.mark.parametrize(("one_in", "is_refused"), [(3, True), (8, False)])
def test_too_many_forgotten_months_are_refused(tmp_path, one_in, is_refused):
    date = pl.when(pl.int_range(pl.len()) % one_in == 0).then(YEAR).otherwise(12 * (YEAR - 1900) + MONTH)
    survey = pair(tmp_path, births=EACH.with_columns(date=date), force=True)
    assert any("years alone" in text for text in messages(survey, "forced")) == is_refused
    assert survey.pregnancies.height == EACH.height


@pytest.mark.parametrize(
    ("year", "month", "said"),
    [(9998, 3, "is 9998. That is not a year"), (98, 3, "of four digits"), (2010, 14, "is 14. That is not a month")],
)
def test_a_year_or_a_month_that_is_none(tmp_path, year, month, said):
    births = EACH.select("woman_id", y=YEAR, m=MONTH)
    births = births.with_columns(births["y"].scatter(3, year), births["m"].scatter(3, month))
    assert said in pair_refusal(tmp_path, births=births, columns={"date": {"year": "y", "month": "m"}})


@pytest.mark.parametrize(("layout", "is_read"), [("%tm", True), ("%-tm", True), ("%tmCCYY-NN", True), ("%tq", False)])
def test_statas_months_count_from_1960(tmp_path, layout, is_read):
    births = EACH.with_columns(date=12.0 * (YEAR - 1960) + MONTH - 1).cast({"woman_id": pl.Int32}).to_pandas()
    pyreadstat.write_dta(births, tmp_path / "births.dta", variable_format={"date": layout})
    women = write(WOMEN, tmp_path / "women.csv")
    if is_read:
        assert dates(read(women, births=tmp_path / "births.dta")) == DATES
    else:
        with pytest.raises(ProxdetError, match=r"births.dta, row 1: date is '\d+q\d'"):
            read(women, births=tmp_path / "births.dta")


@pytest.mark.parametrize(("one_in", "is_refused"), [(16, True), (60, False)])
def test_undated_births_are_treated_alike_by_every_reader(tmp_path, one_in, is_refused):
    is_undated, (women, births) = pl.int_range(pl.len()) % one_in == 1, round_5()
    dhs = small_survey().drop("^b19.*$")
    dhs = dhs.with_columns(
        pl.when(is_undated & pl.col(n).is_not_null()).then(9999).otherwise(n).alias(n)
        for n in dhs.columns
        if n.startswith("b3")
    )
    mics = download(
        tmp_path / "m.zip", women, births.with_columns(BH4C=pl.when(is_undated).then(9997).otherwise("BH4C"))
    )
    plain = pair(tmp_path, births=EACH.with_columns(date=pl.when(~is_undated).then("date")), force=True)
    for survey in (read(write(dhs, tmp_path / "d.csv"), force=True), read(mics, force=True), plain):
        assert bool(messages(survey, "forced")) == is_refused and survey.pregnancies["date"].max() < 1500
        assert any("births have no date" in text for text in messages(survey, "rows_left_out"))
        assert "undated_births" in {flag["code"] for flag in survey.flags}


def test_an_infile_dictionary_under_any_name(tmp_path):
    (tmp_path / "layout.txt").write_text(
        'infile dictionary using births.raw {\n* A "comment" %9f\n_firstlineoffile(2) _lines(2)\n_line(1)\n'
        '  _column(3) int woman_id %4f "Her "own" number"\n  _newline _skip(1) str7 date %7s "Born"\n'
        "  byte babies %2.1f\n}\n"
    )
    lines = [f"xx{key:4}unread\n {date}{10 * babies}\n" for key, babies, date in BIRTHS.rows()]
    (tmp_path / "births.raw.gz").write_bytes(gzip.compress("".join(["A title\n", *lines]).encode()))
    births = {"path": tmp_path / "births.raw.gz", "dictionary": tmp_path / "layout.txt"}
    assert dates(read(write(WOMEN, tmp_path / "women.csv"), births=births)) == DATES


@pytest.mark.parametrize(("culprit", "other"), [("women", "births"), ("births", "women")])
def test_a_bad_encoding_is_blamed_on_its_own_file(tmp_path, culprit, other):
    files = {"women": write(WOMEN, tmp_path / "women.csv"), "births": write(BIRTHS, tmp_path / "births.csv")}
    files[culprit].write_bytes(files[culprit].read_bytes().replace(b"\n1", b"\n\xe91", 1))
    with pytest.raises(ProxdetError, match=f"{culprit}.csv is not text in the encoding") as caught:
        read(files["women"], births=files["births"], encoding="utf-8")
    assert f"{other}.csv" not in str(caught.value)


def test_statas_formats_that_cannot_be_read_are_named(tmp_path):
    pd.DataFrame({"v005": [1]}).to_stata(path := tmp_path / "new.dta", version=118)
    path.write_bytes(path.read_bytes().replace(b"<release>118", b"<release>120"))
    assert "format 120" in refusal(path) and "damaged" not in refusal(path)
    # Format 108: a header, then one byte variable's type, name, sort order, format, labels' name and label; a row.
    header = struct.pack("<4BHI81s18s", 108, 2, 1, 0, 1, 1, b"", b"")
    variable = struct.pack("<c9s4s12s9s81s3sb", b"b", b"v025", b"", b"%8.0g", b"place", b"", b"", 1)
    labels = struct.pack("<I9s3s4I6s", 22, b"place", b"", 1, 6, 0, 1, b"urban")
    (path := tmp_path / "old.dta").write_bytes(header + variable + labels)
    assert "format 108, whose value labels" in refusal(path)


def test_undated_births_in_her_row_show_by_a_gap_by_their_babies_or_by_a_code(tmp_path):
    is_undated, code = pl.int_range(pl.len()) % 100 == 2, 12 * (YEAR - 1900) + MONTH
    lost = EACH.with_columns(is_last=pl.col("woman_id") != pl.col("woman_id").shift(-1)).filter(is_undated)
    women = in_her_row(
        blank=pl.when(~is_undated).then(code), coded=pl.when(~is_undated).then(code).otherwise(9998), n=1
    )
    path = write(women.with_columns(outcome=pl.lit("completed")), tmp_path / "women.csv")
    assert "undated if its date is unknown" in refusal(path, columns={"date": "coded_*"})
    for count, settings in (
        ((~lost["is_last"]).sum(), {"columns": {"date": "blank_*"}}),
        (lost.height, {"columns": {"date": "blank_*", "babies": "n_*"}}),
        (lost.height, {"columns": {"date": "coded_*"}, "codes": {"date": {9998: "undated"}}}),
    ):
        assert f"{count} births have no date" in " ".join(messages(read(path, **settings), "rows_left_out"))


def test_one_columns_dates_show_whether_the_day_comes_first_in_the_others(tmp_path):
    day = pl.when(pl.col("woman_id").is_first_distinct()).then(25).otherwise(3)
    path = write(in_her_row(dob=pl.format("{}/{}/{}", day, MONTH, YEAR), n=1), tmp_path / "women.csv")
    assert dates(read(path, columns={"date": "dob_*"})) == DATES
