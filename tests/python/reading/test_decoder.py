"""One decoder for every reader: what a key of `codes` means, and the codebook that records it."""

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

from helpers.files import codebook, messages, names, read, read_config, small_survey, write
from helpers.mics import download, round_5
from helpers.plain import BIRTHS, WOMEN, pair, pair_refusal
from helpers.stand_ins import needs_shared
from proxdet import ProxdetError

IS_AMENORRHEIC = (WOMEN["amenorrheic"] == "yes").to_list()


def worded(yes, no):
    return WOMEN.with_columns(pl.col("amenorrheic").replace_strict({"yes": yes, "no": no}))


def by_config(folder, women, codes, suffix=".csv"):
    """The keys go through YAML as they are typed."""
    write(women, folder / f"women{suffix}"), write(BIRTHS, folder / "births.csv")
    text = f"surveys:\n- path: women{suffix}\n  births: births.csv\n  codes: {{amenorrheic: {codes}}}"
    (folder / "config.yml").write_text(text, encoding="utf-8")
    return read_config(folder / "config.yml")


@pytest.mark.parametrize(
    "name",
    [
        *("codes_signs", "codes_logical", "outcome_null", "stata_months", "stata_month_of_birth", "spss_months"),
        *("year_and_month", "some_years_only", "two_keys", "two_sheets"),
    ],
)
def test_each_fault_reads_as_the_plain_pair_does(doors, name):
    ours, plain = (read_config(doors / f"{each}.yml") for each in (name, "plain"))
    assert_frame_equal(
        ours.women.drop("birth_dates", "^.*_child_.*$"), plain.women.drop("birth_dates", "^.*_child_.*$")
    )
    births = (survey.pregnancies.join(survey.women, on="woman_key") for survey in (ours, plain))
    recent, usual = (
        rows.select("woman_key", (pl.col("interview_date") - pl.col("date")).clip(0, 60)) for rows in births
    )
    assert_frame_equal(recent, usual, check_row_order=False)


@pytest.mark.parametrize(
    ("yes", "no", "codes"),
    [
        ("TRUE", "FALSE", "{TRUE: yes, else: no}"),
        ("on", "off", "{on: yes, off: no}"),
        ("Yes", "No", "{TRUE: yes, else: no}"),
        ("010", "8", "{010: yes, 8: no}"),
        ("1.10", "1.1", "{1.10: yes, 1.1: no}"),
        ("01", "1", "{01: yes, 1: no}"),
        ("<6 months", "6+ months", "{<6 months: yes, else: no}"),
        ("6 months", ">6 months", "{6 Months: yes, else: no}"),
        ("A-", "A", "{a-: yes, else: no}"),
        ("1-2", "12", "{1-2: yes, else: no}"),
        ("1-2", "2", "{1-2: yes, else: no}"),
        ("0-5", "5-10", "{0-5: yes, 5-10: no}"),
        ("a", "A", "{a: yes, A: no}"),
        ("Hasn't returned", "returned", "{hasnt_returned: yes, else: no}"),
        ("NA", "returned", "{NA: yes, else: no}"),
        (None, "returned", "{returned: no, else: yes}"),
    ],
)
def test_a_key_means_what_it_says(tmp_path, yes, no, codes):
    assert by_config(tmp_path, worded(yes, no), codes).women["amenorrheic"].to_list() == IS_AMENORRHEIC


@settings(max_examples=25)
@given(st.lists(st.text("aA1<+-. ", min_size=1, max_size=3).map(lambda text: f"x{text}x"), min_size=2, max_size=2))
def test_keys_that_differ_in_any_character_never_merge(tmp_path_factory, labels):
    yes, no = (" ".join(label.split()) for label in labels)
    if yes != no:
        survey = pair(tmp_path_factory.mktemp("keys"), worded(yes, no), codes={"amenorrheic": {yes: True, no: False}})
        assert survey.women["amenorrheic"].to_list() == IS_AMENORRHEIC


def test_a_logical_column_has_the_keys_true_and_false(tmp_path):
    survey = by_config(tmp_path, worded(False, True), "{FALSE: yes, else: no}", ".parquet")
    assert survey.women["amenorrheic"].to_list() == IS_AMENORRHEIC


def test_a_range_holds_both_its_ends_and_so_two_ranges_cannot_share_one(tmp_path):
    for yes in (3, 5):
        assert (
            by_config(tmp_path, worded(yes, 6), "{3-5: yes, else: no}").women["amenorrheic"].to_list() == IS_AMENORRHEIC
        )
    with pytest.raises(ProxdetError, match="3-5 and 5-9 overlap"):
        by_config(tmp_path, worded(3, 6), "{3-5: yes, 5-9: no}")


def test_a_value_that_two_keys_could_mean_is_refused(tmp_path):
    codes = {"amenorrheic": {"ab": True, "Ab": False}}
    assert "could be 'ab' or 'Ab'" in pair_refusal(tmp_path, worded("AB", "ab"), codes=codes)


def test_a_mistyped_key_before_else_is_refused_with_the_nearest_value(doors):
    with pytest.raises(ProxdetError, match=r"amenorrheic have the key 'not retuned'.*is 'not returned'"):
        read_config(doors / "codes_misspelt.yml")


def test_an_idle_key_is_a_note_and_a_warning_if_else_may_have_its_values(tmp_path):
    for codes, severity in (
        ({"y": True, "n": False, "maybe": None}, "info"),
        ({"yy": True, "n": False, "else": False}, "warning"),
    ):
        (row,) = (
            row
            for row in pair(tmp_path, worded("y", "n"), codes={"amenorrheic": codes}).findings
            if "key" in row["check_name"]
        )
        assert row["severity"] == severity and ("'maybe'" if severity == "info" else "is 'y'") in row["message"]


def test_else_covers_blanks_and_a_mistyped_key_stops_the_build_by_every_reader(tmp_path):
    blank, (women, births) = pl.int_range(pl.len()) % 4 == 0, round_5()
    dhs = write(
        small_survey().with_columns(pl.when(~blank).then(pl.col("v024", "v025")).name.keep()), tmp_path / "d.csv"
    )
    mics = download(
        tmp_path / "m.zip", women.with_columns(pl.when(~blank).then(pl.col("HH6", "HH7")).name.keep()), births
    )
    plain = write(
        WOMEN.with_columns(pl.when(~blank).then(pl.col("region", "residence")).name.keep()), tmp_path / "p.csv"
    )
    for path, region, residence, own in (
        (dhs, "v024", ("v025", 1, 1, 2), {}),
        (mics, "HH7", ("HH6", 1, "urban", "rural"), {}),
        (plain, "region", ("residence", "urban", "urban", "rural"), {"births": write(BIRTHS, tmp_path / "b.csv")}),
    ):
        name, key, urban, rural = residence
        survey = read(path, codes={region: {1: "Coast", "else": "Rest"}, name: {key: urban, "else": rural}}, **own)
        assert names(survey, "region") == ["Coast", "Rest"] and set(survey.women["region"][::4]) == {1}
        assert set(survey.women["residence"][::4]) == {"rural"} and codebook(survey, "residence")[None] == "rural"
        with pytest.raises(ProxdetError, match="`else` takes every value"):
            read(path, codes={name: {"town": urban, "else": rural}}, **own)


def test_null_is_never_a_birth(tmp_path):
    losses = BIRTHS.head(30)
    births = pl.concat([BIRTHS.with_columns(outcome=pl.lit(None, pl.Int32)), losses.with_columns(outcome=3)])
    survey = pair(tmp_path, births=births, codes={"outcome": {3: None}})
    assert survey.pregnancies.height == BIRTHS.height and codebook(survey, "outcome") == {
        "3": "no answer",
        None: "birth",
    }
    births = pl.concat([BIRTHS, losses.with_columns(babies=0)], how="vertical_relaxed")
    assert pair(tmp_path, births=births, codes={"babies": {0: None}}).pregnancies.height == BIRTHS.height


@needs_shared
def test_the_codebook_has_each_value_with_its_label_meaning_and_rows(model):
    # The counts were tallied apart from the CSV export.
    rows = model.table("codebook", column_name="union").drop("survey_id", "column_name").rows()
    assert rows == [
        ("v502", "0", "Never in union", "never", 2488),
        ("v502", "1", "Currently in union/living with a man", "current", 5380),
        ("v502", "2", "Formerly in union/living with a man", "former", 480),
    ]
    assert set(model.table("codebook").group_by("file_column").agg(pl.sum("rows"))["rows"]) == {8348}
    assert not set(model.table("codebook")["file_column"]) & {"caseid", "v001", "v005", "v008", "v011", "v021", "b3_01"}


def test_it_holds_no_identifier_or_date_even_where_the_settings_make_categories_of_them(tmp_path):
    women = WOMEN.with_columns(last_sex=1200 + pl.col("woman_id"))
    settings = {"columns": {"recent_sex": "last_sex"}, "codes": {"recent_sex": {"1400-1500": True, "else": False}}}
    survey = pair(tmp_path, women, by=["cluster", "interview_date"], **settings)
    assert codebook(survey, "recent_sex") == {"else": "no", "1400-1500": "yes"}
    assert not {row["file_column"] for row in survey.codebook} & {"cluster", "interview_date", "woman_id", "weight"}


def test_a_mics_method_is_listed_under_its_letter_and_label(tmp_path):
    survey = read(download(tmp_path / "m.zip", *round_5(), {"CP3F": {"F": "Pilules"}}))
    (row,) = (row for row in survey.codebook if row["value"] == "F")
    assert (row["file_column"], row["label"], row["meaning"]) == ("CP3F", "Pilules", "pill")
    assert row["rows"] == (round_5()[0]["CP3F"] == "F").sum() and not messages(survey, "unmatched_key")


def test_a_key_for_blanks_does_not_excuse_one_that_matches_nothing(tmp_path):
    women = worded(1, 0).with_columns(pl.when(pl.col("woman_id") > 9).then("amenorrheic").name.keep())
    with pytest.raises(ProxdetError, match=r"takes every value\. The nearest to 'TRUE' is 1"):
        by_config(tmp_path, women, "{TRUE: yes, NA: null, else: no}")


def test_else_does_not_make_mics_women_amenorrheic_who_were_never_asked(tmp_path):
    path = download(tmp_path / "m.zip", *round_5())
    mapped = read(path, codes={"period_returned": {1: True, "else": False}})
    assert mapped.women["amenorrheic"].sum() == (round_5()[0]["MN23"] == 2).sum()


def test_categories_that_are_mapped_to_numbers_are_in_the_codebook(tmp_path):
    births = BIRTHS.with_columns(pl.col("babies").replace_strict({1: "single", 2: "twins"}))
    survey = pair(tmp_path, births=births, codes={"babies": {"single": 1, "twins": 2}})
    assert codebook(survey, "babies") == {"single": "1", "twins": "2"}


def test_regions_that_codes_merge_are_no_part_of_the_country(tmp_path):
    path = write(
        small_survey().with_columns(v024=pl.col("v021") % 4), tmp_path / "w.dta", {"v024": dict(enumerate("ABCD"))}
    )
    assert not messages(read(path, codes={"v024": {"0-1": "North", "2-3": "South"}}), "part_of_country")
