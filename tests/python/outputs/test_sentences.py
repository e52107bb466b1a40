"""Each sentence and figure that readers see is made from what was run for its row."""

import re
from math import log, sqrt

import polars as pl
import pytest
from pytest import approx

from helpers.console import survey_lines, views_of
from helpers.running import NATION, row_flags
from helpers.stand_ins import needs_shared
from proxdet.outputs.console import summary as console

CLASSIC = {"method": "bongaarts_classic"}
MODEL = {"survey_id": "ZZ2015", **NATION}


@pytest.fixture(scope="module")
def views(sentences):
    return views_of(sentences)


def paragraph(views, survey_id, method):
    return " ".join(views.methods_texts.filter(survey_id=survey_id, method=method)["text"].item())


def finding(views, survey_id, method):
    return views.finding(views.estimates.filter(survey_id=survey_id, **NATION)["population_id"][0], method)


@needs_shared
def test_a_survey_without_a_national_row_has_no_regions_figure_as_its_own(sentences):
    rounds = [name for name in sentences.table("surveys")["survey_id"] if re.fullmatch(r"GH\d+", name)]
    lines = [line for name in rounds for line in survey_lines(sentences, name)]
    assert len(lines) == 9 and all("no national figures" in line and "TFR" not in line for line in lines)
    alone = console.summary(views_of(sentences, "GH2022"), sentences.folder, ["report"])
    assert "no national figures" in alone and "total fertility rate is" not in alone


@needs_shared
def test_a_range_that_cannot_reorder_two_shares_does_not_level_them(sentences, views):
    one, other = (
        sentences.one("uncertainty", **MODEL, **CLASSIC, measure=f"share_{n}") for n in ("infecundability", "marriage")
    )
    assert one["lower_overall"] < other["upper_overall"]
    said = finding(views, "ZZ2015", "bongaarts_classic")
    assert "Postpartum infecundability (44% of the reduction) has the largest inhibiting effect" in said
    assert "followed by marriage (34%)" in said


@needs_shared
def test_determinants_are_level_where_the_interval_of_their_log_ratio_holds_0(sentences, views):
    # Cm is 0.6 and Cc 0.514 whatever the rate. Ca is 0.877, and 0.781 at the top of its range.
    assert "has the largest inhibiting effect" in finding(views, "typed", "bongaarts_classic")
    # Cm is 0.7, Ci 0.667 and Cc 0.806. Ca runs from 0.95 to 0.83, and reaches none of them.
    assert re.search(r"Postpartum infecundability \(.*?\) has the", finding(views, "earlier", "bongaarts_classic"))
    leading = sentences.by("contributions", "determinant", "is_leading", **MODEL, method="singh_2022")
    row = sentences.one("indices", **MODEL, method="singh_2022")
    lowest_ca = sentences.one("uncertainty", **MODEL, method="singh_2022", measure="ca")["lower_overall"]
    assert lowest_ca < min(row["cm"], row["ci"]) and leading["abortion"] and not leading["contraception"]


def test_an_assumed_or_given_index_is_shown_without_an_interval(sentences, views):
    assumed = views.estimates.filter(**MODEL, method="visaria_1999").row(0, named=True)
    assert assumed["ca_lower"] is None and assumed["share_abortion_lower"] is None and assumed["cm_lower"] is not None
    given = views.estimates.filter(survey_id="given", **CLASSIC).row(0, named=True)
    assert given["cm_lower"] is None and given["cc_lower"] is None and given["ca_lower"] < given["ca"]


def test_an_abortion_share_that_was_not_measured_is_said_to_be_so(sentences):
    said = console.summary(views_of(sentences, "KE2005"), sentences.folder, ["report"])
    (line,) = (line for line in said.splitlines() if re.match(r" +Index of abortion", line))
    assert line.split()[3:] == ["(Ca)", "1.000", "assumed", "not", "measured"]


def test_a_residual_or_reported_share_is_said_to_be_no_measurement(views, default):
    assert "not a measurement" in finding(views, "ZZ2015", "dash_nagdeve_2020")
    assert "abortion (0%)" not in finding(views, "ZZ2015", "dash_nagdeve_2020")
    assert "not a measurement" in finding(views_of(default), "SIM2020", "visaria_1999")


@pytest.mark.parametrize("dimension", ["v502", "v213", "lives_with"])
def test_subgroups_chosen_by_an_outcome_are_masked_and_get_no_gap(sentences, views, dimension):
    where = {"survey_id": "ZZ2015", "dimension": dimension}
    rows = sentences.table("indices", **where)
    assert set(rows["reliability"]) == {"suppress"} and rows["notes"].str.contains("selected on").all()
    assert sentences.table("gap_to_total", **where).is_empty()
    shown = views.estimates.filter(**where, area_level="national")
    assert shown["tfr_observed"].count() == 0 and all("selected on" in " ".join(row) for row in shown["messages"])


def test_other_subgroups_are_not(sentences):
    flagged = sentences.table("flags", code="chosen_by_outcome").join(
        sentences.table("population_inputs"), on="population_id"
    )
    assert set(flagged["dimension"]) == {"v502", "v213", "lives_with"}


def test_categories_matched_by_code_alone_are_flagged(sentences):
    flagged = pl.col("row_flags").str.contains("matched_by_code").fill_null(False)
    assert (
        sentences.table("change_exact", survey_id="KE2015", dimension="v130")
        .select(flagged.all() & flagged.any())
        .item()
    )
    assert not sentences.table("change_exact", survey_id="KE2015", dimension="residence").select(flagged.any()).item()


def test_the_abortion_term_of_a_change_has_both_ranges_and_says_why_it_points_the_other_way(sentences, views):
    def births(earlier_rate, later_rate):
        earlier, later = 4.9 / (4.9 + 0.48 * 0.035 * earlier_rate), 3 / (3 + 0.6 * 0.035 * later_rate)
        return (3 - 4.9) / log(3 / 4.9) * log(later / earlier)

    row, term = sentences.one("change_exact", survey_id="later", **CLASSIC, factor="abortion"), births(30, 25)
    assert row["births"] == approx(term) and term < 0 and "per birth, not per woman" in row["notes"]
    assert row["lower_overall"] == approx(term - sqrt((births(15, 25) - term) ** 2 + (births(30, 35) - term) ** 2))
    assert row["upper_overall"] == approx(term + sqrt((births(60, 25) - term) ** 2 + (births(30, 20) - term) ** 2))
    assert (
        views.compared.changes.filter(survey_id="later", **CLASSIC)["abortion_upper"].item() == row["upper_overall"] > 0
    )
    others = sentences.rows("change_exact", survey_id="KE2015", **NATION, **CLASSIC)
    assert not any("abortion_term_opposes_rate" in row_flags(other) for other in others)


def test_the_paragraph_describes_only_the_steps_that_were_run(views):
    said = paragraph(views, "typed", "bongaarts_classic")
    assert "total marital fertility" in said and "effectiveness that the table gives" in said
    for step in ("0.75", "WHO", "who_2011", "mean months of postpartum insusceptibility", "jackknife"):
        assert step not in said
    said = paragraph(views, "ZZ2015", "bongaarts_2015")
    assert "sexually active in the last four weeks" not in said and "0.75" not in said and "jackknife" in said
    assert "reported abortions" not in paragraph(views, "ZZ2015", "visaria_1999").partition("Assumptions")[0]


def test_a_custom_effectiveness_of_sterilization_holds_for_both_kinds(sentences):
    where = {"survey_id": "KE2015", **NATION}
    mix = sentences.by("method_mix", "contraceptive", "prevalence", **where)
    cc = sentences.by("indices", "method", "cc", **where)
    sterilized = mix["female_sterilization"] + mix.get("male_sterilization", 0)
    assert cc["weak"] == approx(cc["bongaarts_classic"] + 1.08 * sterilized * (0.99 - 0.5))


def test_a_target_prevalence_stands_beside_the_prevalence_of_the_same_women(sentences):
    row, cc = (
        sentences.one("target_prevalence", **MODEL, method="exposed"),
        sentences.one("indices", **MODEL, method="exposed")["cc"],
    )
    assert 1 - 1.08 * row["contraceptive_prevalence"] * row["effectiveness"] == approx(cc)
    assert "exposed women" in row["notes"]


def test_implied_fecundity_is_a_warning_only_under_a_classic_headline(sentences):
    # 3 / (0.6 x 0.514 x 0.851 x 0.667) is 17.1. The model survey's classic figure is 18.6.
    severities = sentences.by("data_quality", "survey_id", "severity", check_name="implied_fecundity")
    assert (severities["later"], severities["ZZ2015"]) == ("warning", "info")
