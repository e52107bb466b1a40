"""Any two populations: their terms against figures worked apart, and what readers are told of them."""

from math import log

import numpy as np
import openpyxl
import polars as pl
import pytest

import proxdet
from helpers.running import NATION, row_flags, shared, shared_rows
from helpers.stand_ins import needs_shared
from proxdet.outputs.content.differences import difference

FACTORS = ("marriage", "contraception", "abortion", "infecundability", "implied_fecundity")


def side(name, prefix=""):
    if name.startswith("KE"):
        return {f"{prefix}survey_id": name, f"{prefix}area": "Kenya", f"{prefix}category": "all"}
    if name.startswith("Region"):
        return {f"{prefix}area": name, f"{prefix}category": "all"}
    return {f"{prefix}area": "Model country", f"{prefix}category": name}


def test_the_terms_and_their_errors_are_those_worked_apart(model, rounds):
    expected = shared_rows("expected/comparisons.csv")
    assert len(expected) > 80
    for row in expected:
        build, is_tfr = rounds if row["population"].startswith("KE") else model, row["factor"] == "tfr"
        where = side(row["population"]) | side(row["base"], "base_")
        ours = build.one("comparisons", **where, method=row["method"], factor="marriage" if is_tfr else row["factor"])
        assert ours["tfr_difference" if is_tfr else "births"] == pytest.approx(float(row["births"]), abs=1e-5), row
        if row["standard_error"]:
            error = ours["tfr_standard_error" if is_tfr else "standard_error"]
            assert error == pytest.approx(float(row["standard_error"]), rel=0.02), row


def test_a_pair_across_surveys_by_hand(rounds):
    where = {"area_level": "national", "method": "bongaarts_classic"}
    own, base = {"survey_id": "KE2015", "category": "urban"}, {"survey_id": "KE2005", "category": "rural"}
    later, earlier = (rounds.one("indices", **where, **each) for each in (own, base))
    mean = (later["tfr_observed"] - earlier["tfr_observed"]) / log(later["tfr_observed"] / earlier["tfr_observed"])
    ours = rounds.one("comparisons", **where, **own, kind="asked", factor="contraception")
    assert ours["births"] == pytest.approx(mean * log(later["cc"] / earlier["cc"]))
    errors = (rounds.one("uncertainty", **where, **each, measure="tfr_observed") for each in (own, base))
    assert ours["tfr_standard_error"] == pytest.approx(np.hypot(*(row["standard_error"] for row in errors)))


@needs_shared
def test_an_assumed_ca_invents_no_term_in_a_change_or_a_projection(rounds):
    where = {**NATION, "survey_id": "KE2010", "method": "bongaarts_2015"}
    abortion, left = (rounds.one("change_exact", **where, factor=name) for name in FACTORS[2::2])
    assert (abortion["births"], abortion["lower"]) == (0, None) and "abortion_not_measured" in row_flags(abortion)
    assert left["births"] == pytest.approx(-0.19, abs=0.005) and "unexplained_holds_abortion" in row_flags(left)
    assert rounds.one("change_proportional", **where, determinant="abortion")["proportional_change"] == 0
    later, earlier = rounds.one("indices", **where), rounds.one("indices", **where | {"survey_id": "KE2005"})
    moved = np.prod([later[index] / earlier[index] for index in ("cm", "cc", "ci")])
    projected = rounds.one("projections", **where, projection="all_indices")["tfr_projected"]
    assert later["ca"] < 0.9 and projected == pytest.approx(earlier["tfr_observed"] * moved)


def test_projections_by_age_from_cm_and_cc_and_their_fit_across_regions(rounds):
    where = {"dimension": "total", "method": "jayachandran_stover_2018"}
    later, earlier = (
        rounds.one("age_indices", **where, area="Kenya", age_group="25-29", survey_id=name)
        for name in ("KE2015", "KE2010")
    )
    ours = rounds.one("age_projections", **where, area="Kenya", age_group="25-29", survey_id="KE2015")
    moved = later["cm"] * later["cc"] / (earlier["cm"] * earlier["cc"])
    assert ours["asfr_projected_cm_cc"] == pytest.approx(earlier["asfr_observed"] * moved)
    where |= {"survey_id": "KE2015", "area_level": "region"}
    shown = pl.col("reliability") != "suppress"
    regions = rounds.table("projections", **where, projection="all_indices").filter(shown)
    fit = rounds.one("projection_fit", survey_id="KE2015", method=where["method"], projection="all_indices")
    assert fit["regions"] == regions.height == 4
    assert fit["tfr_r_squared"] == pytest.approx(
        np.corrcoef(regions["tfr_projected"], regions["tfr_observed"])[0, 1] ** 2
    )


@needs_shared
def test_the_console_and_the_workbooks_first_table_lead_with_the_change(rounds):
    sheet = openpyxl.load_workbook(rounds.folder / "tables.xlsx").worksheets[0]
    for text in (" ".join(rounds.printed.split()), sheet["A2"].value):
        assert "the TFR fell by 1.16 births, from 4.72 in 2005 to 3.55 in 2015. The change is statistically" in text
        assert "Contraception lowered it by 0.93" in text and "Residual, including abortion: -0.47" in text
    assert "Region 1 against Region 3 (Kenya 2015): the TFR is 2.14 births higher" in " ".join(rounds.printed.split())


def test_rounds_of_tables_are_compared_without_errors_and_one_with_a_tfr_alone_still_gives_its_change(tmp_path):
    rows = ["Ghana,2003,4.4,,,,", "Ghana,2008,4.0,0.6,0.8,1,0.6", "Ghana,2014,3.0,0.6,0.6,1,0.6"]
    (tmp_path / "t.csv").write_text("\n".join(["country,year,tfr,cm,cc,ca,ci", *rows]))
    said = " ".join(
        proxdet.build(tmp_path / "t.csv", tmp_path / "out", compare=[["GH2014", "GH2003"]]).summary().split()
    )
    assert "one of the two lacks Cc and Ci and Cm. The TFR is 3.00 against 4.40." in said
    assert "fell by 1.40 births, from 4.40 in 2003 to 3.00 in 2014. The change is not tested for" in said
    assert "not tested for significance. It cannot be decomposed" in said
    assert "from 4.00 in 2008 to 3.00 in 2014" in said and "Contraception lowered it by 1.00." in said


def test_the_middle_of_a_tables_quintiles_is_neither_an_end_nor_a_third(tmp_path):
    quintiles = {"Lowest": 6.3, "Second": 5, "Middle": 3.9, "Fourth": 3.2, "Highest": 2.8}
    rows = [f"Ghana,2014,wealth,{name},{tfr},0.6,{tfr / 8},1,0.6" for name, tfr in quintiles.items()]
    (tmp_path / "t.csv").write_text("\n".join(["country,year,dimension,category,tfr,cm,cc,ca,ci", *rows]))
    result = proxdet.build(tmp_path / "t.csv", tmp_path / "out")
    assert set(result.comparisons.query("kind == 'ends'")["tfr_difference"].round(2)) == {3.5}
    assert not result.population_inputs["category_label"].str.contains("third").any()


@pytest.mark.parametrize(
    ("pair", "error"),
    [
        (["Regoin 1", "urban"], "matches no survey, area or subgroup.*Region 1"),
        ([{"area": "Region 1", "category": "rich"}, "urban"], "matches no"),
        (["urban", "urban"], "one population"),
    ],
)
def test_a_name_that_matches_nothing_is_told_its_choices(pair, error):
    with pytest.raises(proxdet.ProxdetError, match=error):
        proxdet.check(shared("surveys/ZZIR62DT.ZIP"), compare=[pair])


def test_a_term_that_is_not_measured_or_whose_interval_holds_0_is_no_finding():
    sides = {"area": "Kenya", "survey_id": "KE2014", "when": "2014", "where": "2014"}
    row = sides | {f"base_{key}": value for key, value in sides.items()}
    row |= {"kind": "ends", "group": "poorest third", "base_group": "richest third", "exposure": "union"}
    row |= {"tfr_observed": 6, "base_tfr": 3, "reliability": "ok", "borders_changed": None, "holds_abortion": False}
    row |= {"cc_questions_differ": False, "tfr_is_significant": True, "method_sentences": None}
    row |= {"marriage_rank": 3, "contraception_rank": 1, "abortion_rank": None, "infecundability_rank": 2}
    terms = zip(("tfr_difference", *FACTORS), (3, 0.31, 2.02, 0.53, -0.64, 0.78), (1, 0.4, 1, 0.1, 0.5, 1), strict=True)
    for name, births, margin in terms:
        row |= {name: births, f"{name}_lower": births - margin, f"{name}_upper": births + margin}
        row[f"{name}_is_significant"] = abs(births) > margin
    said = " ".join(difference(row | {"unmeasured": ["abortion"]}))
    assert said.startswith("Poorest third against richest third (Kenya, 2014): the TFR is 3.00 births higher")
    assert "Contraception raises it by 2.02 and infecundability lowers it by 0.64." in said
    assert "0.31" not in said and "0.53" not in said and "Residual: +0.78 (not statistically significant)" in said


def test_every_term_has_the_abortion_rate_that_its_share_rests_on(rounds):
    for name in ("change_exact", "change_proportional", "gap_to_total", "comparisons"):
        notes = rounds.table(name, survey_id="KE2015", method="bongaarts_2015")["notes"]
        assert len(notes) and notes.str.contains("abortion rate").all(ignore_nulls=False), name
