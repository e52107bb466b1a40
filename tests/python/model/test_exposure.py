"""Sexual exposure, the world's abortion rates, and methods of one's own."""

import pytest
from pytest import approx

from helpers.comparisons import ASFR, MARRIED
from helpers.console import survey_lines
from helpers.reference import FF
from helpers.running import FORMS, NATION, assert_matches, shared_rows
from proxdet import ProxdetError
from proxdet.reading.layer_tables import read_layer
from proxdet.settings.schema import parse_settings

KENYA = {"survey_id": "KE2020", **NATION}


def test_the_method_and_its_errors_match(model):
    expected = shared_rows("expected/model_survey_exposure.csv")
    for row in expected:
        where = {key: row[key] for key in ("method", "category", "measure")}
        ours = model.one("uncertainty", area_level="national", **where)
        theirs = [float(row["value"]), float(row["standard_error"])]
        assert [ours["estimate"], ours["standard_error"]] == approx(theirs, abs=1e-5), row
    assert len(expected) > 10


@pytest.mark.parametrize("name", ["ZZIR62DT.ZIP", "ZZIR62FL_codes.csv"])
def test_bongaarts_2015_matches_with_the_question_on_sex_and_without(forms, name):
    expected = [row for row in shared_rows("expected/model_survey_bongaarts_2015.csv") if row["file"] == name]
    assert_matches(forms, name, expected)
    assert ("exposure_incomplete" in forms.flags("bongaarts_2015", survey_id=name, **NATION)) == name.endswith(".csv")


def test_it_reproduces_his_worked_example_for_colombia(designs):
    where = {"survey_id": "CO2010", "method": "bongaarts_2015"}
    row = designs.one("indices", **where)
    assert [row[index] for index in ("cm", "cc", "ci")] == approx([0.653, 0.397, 0.717], abs=5e-4)
    assert designs.table("age_indices", **where)["cc"].to_list() == approx(
        [0.6942, 0.5214, 0.3526, 0.2360, 0.1430, 0.1, 0.1], abs=1e-4
    )
    # He prints a Ca of 0.818, since he takes b from the later survey's 9.8 months and not from these 9.395.
    assert row["ca"] == approx(2.14 / (2.14 + 14 / (18.5 + 9.395) * 0.96)) == approx(0.816, abs=5e-4)
    assert row["tfr_predicted"] / row["ca"] * 2.14 / (2.14 + 14 / (18.5 + 9.8) * 0.96) == approx(2.34, abs=5e-3)


def test_the_headline(forms, india, designs, summaries):
    assert {forms.one("surveys", survey_id=name)["headline_method"] for name in FORMS} == {"bongaarts_2015"}
    assert set(india.table("surveys")["headline_method"]) == {"singh_2022"}
    assert designs.one("surveys", survey_id="CO2010")["headline_method"] == "bongaarts_2015"
    # This table has no share exposed.
    assert summaries.one("surveys", survey_id="ages_late")["headline_method"] == "bongaarts_classic"


def test_a_method_that_counts_only_unions_is_flagged_with_the_births_outside_them(model):
    share = model.one("population_inputs", **NATION)["births_outside_unions"]
    flags = model.table("flags", code="births_outside_unions", population_id=model.rows("indices")[0]["population_id"])
    assert set(model.table("build_methods")["method"]) - set(flags["method"]) == {"sexual_exposure", "bongaarts_2015"}
    assert flags["message"][0].startswith(f"{100 * share:.0f}% of births are to women not in a union")


def test_implied_fecundity_holds_as_sex_outside_unions_rises(exposure):
    outside = exposure.by("population_inputs", "survey_id", "births_outside_unions", **NATION)
    assert outside["level 0"] < 0.05
    reaching = next(name for name, share in outside.items() if share >= 0.4)

    def drift(method):
        implied = exposure.by("indices", "survey_id", "implied_fecundity", **NATION, method=method)
        return abs(implied[reaching] / implied["level 0"] - 1)

    assert drift("sexual_exposure") < 0.1 < drift("bongaarts_classic")


def test_a_summary_table_can_give_the_share_exposed(comparisons):
    exposed = [share + 0.1 for share in MARRIED]
    rates = [f / share for f, share in zip(ASFR, exposed, strict=True)]
    rates[0] = 0.75 * rates[1]
    cm = sum(share * rate for share, rate in zip(exposed, rates, strict=True)) / sum(rates)
    assert comparisons.one("indices", survey_id="exposed", method="sexual_exposure")["cm"] == approx(cm)
    assert comparisons.one("surveys", survey_id="exposed")["headline_method"] == "bongaarts_2015"
    assert "no_cm" in comparisons.flags("sexual_exposure", survey_id="need")


def test_a_headline_that_fits_badly_says_so_beside_the_finding(countries):
    row = countries.one("indices", area="Namibia", method="bongaarts_classic")
    assert row["tfr_predicted"] < row["tfr_observed"] / 2 and "poor fit" in row["notes"]
    too_low = 100 * (1 - row["tfr_predicted"] / row["tfr_observed"])
    assert f"predicted TFR {too_low:.0f}% too low" in survey_lines(countries, row["survey_id"])[0]


def test_every_shipped_rate_is_the_default_with_its_range_and_is_cited(downloads):
    shipped = [row for row in shared_rows("published/abortion_rates_world.csv") if row["dhs_code"] != "IA"]
    for row in shipped:
        where = {"survey_id": f"rate {row['dhs_code'] or row['country']} 2017", "method": "bongaarts_classic"}
        rates = [float(row[name]) for name in ("abortions_per_1000_women_15_49", "upper_95", "lower_95")]
        # The bounds are rounded, so a few rates lie just outside theirs.
        rates[1:] = max(rates), min(rates)
        ca = downloads.one("uncertainty", **where, measure="ca")
        assert [ca["estimate"], ca["lower_overall"], ca["upper_overall"]] == approx(
            [4 / (4 + 0.6 * 35 * rate / 1000) for rate in rates]
        )
        assert "Bearak" in downloads.one("indices", **where)["notes"]
    assert len(shipped) == 143


@pytest.mark.parametrize(
    ("year", "source"), [(2009, "none"), (2010, "national_rate"), (2024, "national_rate"), (2025, "none")]
)
def test_a_rate_serves_five_years_from_either_end_of_its_period(downloads, year, source):
    assert (
        downloads.one("indices", survey_id=f"rate KE {year}", method="bongaarts_classic")["abortion_source"] == source
    )


def test_a_custom_method_changes_only_what_it_names(comparisons):
    rows = {row["method"]: row for row in comparisons.rows("indices", **KENYA)}

    def indices(method):
        return [rows[method][index] for index in ("cm", "cc", "ca", "ci")]

    assert indices("mine") == indices("singh_2022")
    assert rows["mine"]["tfr_predicted"] == approx(rows["singh_2022"]["tfr_predicted"] * 15.3 / 10.9)
    assert rows["my_exposure"]["cm"] == rows["sexual_exposure"]["cm"] > rows["bongaarts_classic"]["cm"]
    pill = comparisons.one("method_mix", **KENYA, contraceptive="pill")["prevalence"]
    assert rows["my_pill"]["cc"] == approx(rows["bongaarts_classic"]["cc"] + 1.08 * pill * (0.92 - 0.5))
    assert comparisons.one("indices", survey_id="need", method="my_flat")["cc"] == approx(1 - 0.4 * 0.9)
    assert comparisons.one("uncertainty", **KENYA, method="my_pill", measure="cc")["standard_error"] > 0
    assert comparisons.one("build_methods", method="my_flat")["fecundity_rates"].startswith(str(FF[0]))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"like": "singh"}, "Did you mean 'singh_2022'"),
        ({"name": "singh_2022"}, "named 'singh_2022' already"),
        ({"infecundability": "longst"}, "Did you mean 'longest'"),
        ({"like": "visaria_1999", "subtract_overlap": True}, "would do nothing"),
        ({"effectiveness": {"pills": 0.5}}, "Did you mean 'pill'"),
        ({"total_fecundty": 12}, "Did you mean 'total_fecundity'"),
    ],
)
def test_a_faulty_custom_method_is_named(tmp_path, changes, cause):
    with pytest.raises(ProxdetError, match=cause):
        read_layer(parse_settings({"custom_methods": [{"name": "x", "like": "singh_2022"} | changes]}), tmp_path)
