"""The inputs of ../shared/faults/doors.py that are cut, skipped or of a province give the results that it lists."""

import pytest
from pytest import approx

from helpers.files import read, read_config
from helpers.running import NATION, row_flags
from proxdet import ProxdetError

BONGAARTS = NATION | {"method": "bongaarts_2015"}


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        *[("last_birth_only.yml", "last birth"), ("mics_last_birth_only.zip", "last birth")],
        *[
            ("two_years_only.yml", "24 months"),
            ("births_twice.yml", "births twice"),
            ("twins_twice.yml", "twins twice"),
        ],
    ],
)
def test_cut_and_doubled_histories_are_refused(doors, name, cause):
    with pytest.raises(ProxdetError, match=cause):
        (read_config if name.endswith(".yml") else read)(doors / name)


@pytest.mark.parametrize(("name", "cc"), [("pregnant_skipped", 0.780), ("stray_ages", 0.7792)])
def test_skips_and_stray_ages_leave_cc_right(through_doors, name, cc):
    assert through_doors.one("indices", survey_id=name, **BONGAARTS)["cc"] == approx(
        cc, abs=5e-5 if cc != 0.78 else 5e-4
    )
    assert "not_asked" not in through_doors.checks(name)


def test_a_survey_from_18_says_what_its_tfr_and_cm_hold(through_doors):
    said = through_doors.one("data_quality", survey_id="from_18", check_name="part_of_country")["message"]
    assert "births that these women had at ages 15-17" in said and "Cm is too high" in said
    assert "part_of_age_group" in through_doors.flags("bongaarts_2015", survey_id="from_18", **NATION)


def test_provinces_are_named_flagged_and_paired_only_with_their_own_rounds(through_doors):
    covers = through_doors.by("surveys", "survey_id", "covers", country="PK")
    assert covers == {
        "PK2017_Punjab": "Punjab (Pakistan)",
        "PK2018_Sindh": "Sindh (Pakistan)",
        "PK2019_Punjab": "Punjab (Pakistan)",
    }
    changes = through_doors.table("change_exact").filter(survey_id="PK2019_Punjab")
    assert set(changes["earlier_survey_id"]) == {"PK2017_Punjab"} and set(changes["parent_area"]) == {
        None,
        "Punjab (Pakistan)",
    }
    assert through_doors.table("change_exact", survey_id="PK2018_Sindh").is_empty()
    for survey_id in covers:
        assert {"part_of_country", "abortion_rate_borrowed"} <= through_doors.flags(
            "bongaarts_2015", survey_id=survey_id, **NATION
        )
        assert through_doors.one("indices", survey_id=survey_id, **BONGAARTS)["abortion_source"] == "national_rate"


@pytest.mark.parametrize("name", ["mics_district.zip", "mics_hh7a.yml"])
def test_districts_of_a_mics_survey(doors, name):
    assert len([area for area in (read_config if name.endswith(".yml") else read)(doors / name).areas if area[1]]) == 8


def test_non_urban_is_rural_and_schooling_has_other_names(doors):
    assert (read(doors / "mics_non_urban.zip").women["residence"] == "rural").sum() == 4924
    assert read(doors / "mics_welevel1.zip").women["education_level"].n_unique() == 4


def test_a_module_on_no_list_is_passed_over(through_doors):
    assert (
        "ab.sav is a MICS file, but not the women's"
        in through_doors.one("data_quality", check_name="file_passed_over")["message"]
    )


def test_a_scenario_moves_a_given_cc_itself(through_doors):
    for row in through_doors.rows("scenarios", survey_id="given_cc"):
        assert [row["cc"], row["tfr_scenario"]] == approx([1 - 1.2 * 0.7, 1.7 * 0.16 / 0.3])
        assert row_flags(row) == {"scenario_from_index"}


def test_users_whom_a_mix_leaves_out_count_and_a_scenario_needs_no_index_that_cancels(through_doors):
    where, effective = {"survey_id": "short_mix", "method": "bongaarts_classic"}, 0.2 * 0.92 + 0.2 * 0.99 + 0.015 * 0.7
    assert through_doors.one("indices", **where)["cc"] == approx(1 - 1.08 * effective)
    # The table has no Cm, Ca or Ci.
    tfr = 3 * (1 - 1.08 * 1.2 * effective) / (1 - 1.08 * effective)
    assert through_doors.one("scenarios", **where)["tfr_scenario"] == approx(tfr)
