"""The methods' agreement, changes in gaps, the sample, the ends of the abortion range and targets."""

from collections import defaultdict
from math import hypot, log

import numpy as np
import openpyxl
import polars as pl
import pytest
from pytest import approx

from helpers.console import views_of
from helpers.running import NATION, row_flags, shared
from helpers.stand_ins import needs_shared
from proxdet.outputs.console.summary import summary
from proxdet.outputs.content.agreement import on_ranks
from proxdet.outputs.report.contents import report_tables

DISAGREE = "methods disagree on marriage or sexual exposure"
POOR = {"area_level": "national", "dimension": "wealth", "kind": "ends"}

IS_BOUNDED = pl.col("row_flags").str.contains("target_bounded").fill_null(False)


def sheet_of(build, name):
    book = openpyxl.load_workbook(build.folder / "tables.xlsx", read_only=True)
    return [row for row in book[name].iter_rows(values_only=True) if any(row)]


def terms_by_pair(build):
    """Each method's row, from the three tables of terms."""
    terms = defaultdict(dict)
    for name, base in {"comparisons": "base", "change_exact": "earlier", "gap_to_total": "total"}.items():
        for row in build.rows(name):
            terms[row["population_id"], row[f"{base}_population_id"], row["factor"]][row["method"]] = row
    return terms


@pytest.mark.parametrize("name", ["rounds", "sentences"])
def test_every_term_of_every_pair_has_its_agreement(request, name):
    build = request.getfixturevalue(name)
    terms, seen = terms_by_pair(build), set()
    for row in build.rows("method_agreement"):
        key = row["population_id"], row["base_population_id"], row["factor"]
        if key not in terms:
            assert (row["kind"], row["reliability"]) == ("first_round", "suppress")
            continue
        seen.add(key)
        measured = [term for term in terms[key].values() if "_not_measured" not in (term["row_flags"] or "")]
        clear = [t["births"] for t in measured if t["lower"] is None or not t["lower"] <= 0 <= t["upper"]]
        counts = len(measured), sum(births > 0 for births in clear), sum(births < 0 for births in clear)
        assert (row["methods"], row["methods_up"], row["methods_down"]) == counts
        births = sorted(term["births"] for term in measured) or [None]
        assert (row["lowest"], row["highest"]) == (births[0], births[-1])
    assert seen == terms.keys() and build.table("method_agreement")["methods_disagree"].any()


@needs_shared
def test_a_disagreement_is_stated_wherever_the_term_is(rounds):
    views = views_of(rounds)
    report = report_tables(views)
    footnotes = (" ".join(str(row[0]) for row in sheet_of(rounds, name)) for name in ("What changed", "Change"))
    for text in (" ".join(rounds.printed.split()), *footnotes, " ".join(report["trends"]["finding"][0])):
        assert f"{DISAGREE}: its contribution ranges from -0.72 to +0.15" in text and "(Visaria 1999: -0.72)" in text
    opposed = rounds.table("method_agreement", methods_disagree=True, kind="total")
    shown = set(opposed.filter(pl.col("reliability") != "suppress")["population_id"])
    noted = report["gaps"].filter(pl.col("messages").list.join(" ").str.contains("methods disagree"))
    assert set(noted["population_id"]) == shown and noted.height == 8 * len(shown) > 0
    (wealth,) = report["ends"].filter(population_id="KE2015|national|Kenya|wealth|low", method="bongaarts_2015")[
        "finding"
    ]
    assert "depends on the method for marriage or sexual exposure (+0.14 to +3.08)" in " ".join(wealth)


@needs_shared
def test_among_many_countries_a_change_on_one_line_has_the_disagreement(rounds):
    views = views_of(rounds)
    views.tables["surveys"] = views.tables["surveys"].with_columns(country_name="survey_id")
    (line,) = (line for line in summary(views, rounds.folder, []).splitlines() if "2005 to 2015" in line)
    assert "sexual exposure +0.15" in line and DISAGREE in line and "Visaria 1999: -0.72" in line


def test_no_disagreement_tells_of_a_masked_figure(rounds):
    gaps = report_tables(views_of(rounds))["gaps"].filter(reliability="suppress")
    assert rounds.table("method_agreement", reliability="suppress", intervals_overlap=False).height
    assert gaps.height and set(gaps["messages"].explode()) == {"sample too small to publish"}


@needs_shared
def test_the_methods_that_rank_each_determinant_first(rounds):
    where = {"survey_id": "KE2015", **NATION}
    lowest = [min(("cm", "cc", "ca", "ci"), key=row.get) for row in rounds.rows("indices", **where)]
    counts = rounds.by("method_range", "determinant", "methods_ranking_first", **where)
    assert list(counts.values()) == [lowest.count(index) for index in ("cm", "cc", "ca", "ci")] == [6, 0, 0, 2]
    assert "Six of eight methods rank marriage first (two of them in a tie)" in " ".join(rounds.printed.split())
    agreed = rounds.table("method_range", **where).with_columns(methods_ranking_first=pl.Series([8, 0, 0, 0]))
    assert on_ranks(agreed) == {}


@needs_shared
def test_a_share_without_abortion_is_that_of_the_other_three_indices(rounds):
    where = {"survey_id": "KE2015", **NATION, "method": "bongaarts_2015"}
    row, shares = rounds.one("indices", **where), rounds.table("share_ranks", **where)
    assert shares["share_rank"].to_list() == [4, 2, 3, 1]
    share = 100 * log(row["cc"]) / log(row["cm"] * row["cc"] * row["ci"])
    assert shares["share_without_abortion_pct"][1:3].to_list() == [approx(share), None]


def test_a_gaps_change_by_hand(rounds):
    def gap(survey_id):
        where = {"survey_id": survey_id, "area_level": "national", "method": "bongaarts_2015"}
        poor, rich = (rounds.one("indices", **where, category=name) for name in ("low", "high"))
        births = poor["tfr_observed"] - rich["tfr_observed"]
        term = births * log(poor["cc"] / rich["cc"]) / log(poor["tfr_observed"] / rich["tfr_observed"])
        errors = rounds.one("comparisons", **where | POOR, factor="contraception")
        return {"tfr": (births, errors["tfr_standard_error"]), "contraception": (term, errors["standard_error"])}

    for since, earlier in {"previous_round": "KE2010", "first_round": "KE2005"}.items():
        for factor, (births, error) in gap("KE2015").items():
            row = rounds.one(
                "gap_change", **POOR, survey_id="KE2015", method="bongaarts_2015", since=since, factor=factor
            )
            change, error = births - gap(earlier)[factor][0], hypot(error, gap(earlier)[factor][1])
            assert [row["births"], row["standard_error"], row["upper"]] == approx(
                [change, error, change + 1.96 * error]
            )
            assert (row["earlier_survey_id"], row["trend"]) == (earlier, "narrowed" if change < 0 else "widened")


def test_which_gaps_have_a_change_and_which_of_its_terms_are_measured(rounds):
    table = rounds.table("gap_change")
    signed = pl.when(factor="tfr").then(-pl.col("births")).otherwise("births")
    sums = table.group_by("population_id", "method", "kind", "earlier_survey_id").agg(left=signed.sum(), terms=pl.len())
    assert sums["left"].abs().max() < 1e-9 and set(sums["terms"]) == {6}
    assert set(table.filter(kind="asked").select("area", "base_area").rows()) == {("Region 1", "Region 3")}
    # Poor and rich share one outside rate, and 2005 has none.
    unmeasured = table.filter(pl.col("lower").is_null(), **POOR, survey_id="KE2015", method="bongaarts_2015")
    assert unmeasured.select("earlier_survey_id", "factor").rows() == [
        ("KE2005", "abortion"),
        ("KE2005", "implied_fecundity"),
        ("KE2010", "abortion"),
    ]
    urban = table.filter(area="Kenya", category="urban", factor="tfr", earlier_survey_id="KE2010").row(0, named=True)
    assert urban["later_births"] < 0 < urban["births"] and urban["trend"] == "narrowed"


def test_a_changes_terms_at_the_ends_of_the_abortion_range_by_hand(sentences, rounds):
    def births(earlier_rate, later_rate):
        earlier, later = 4.9 / (4.9 + 0.48 * 0.035 * earlier_rate), 3 / (3 + 0.6 * 0.035 * later_rate)
        return (3 - 4.9) / log(3 / 4.9) * log(later / earlier)

    terms = sentences.table("change_exact", survey_id="later", method="bongaarts_classic")
    ends = terms.select("births_at_lowest_rate", "births_at_highest_rate")
    assert ends.row(2) == approx((births(15, 20), births(60, 35))) and ends.sum().row(0) == approx((-1.9, -1.9))
    assert ends.row(0) == (terms["births"][0],) * 2
    assumed = rounds.table("comparisons", **NATION, kind="first_round", method="singh_2022")
    assert assumed["births_at_highest_rate"][2] == 0
    assert assumed["births_at_highest_rate"].sum() == approx(assumed["tfr_difference"][0])
    assert rounds.table("change_exact", method="visaria_1999")["births_at_lowest_rate"].count() == 0


def test_the_sample_is_that_of_the_file(model):
    women = pl.read_csv(shared("surveys/ZZIR62FL_codes.csv"), infer_schema_length=None)
    kinds = {
        ("age_group", "20-24"): pl.col("v012").is_between(20, 24),
        ("union", "former"): pl.col("v502") == 2,
        ("region", "Region 3"): pl.col("v024") == 3,
        ("residence", "urban"): pl.col("v025") == 1,
        ("education", "no answer"): (pl.col("v133") > 90).fill_null(True),
    }
    for (characteristic, category), chosen in kinds.items():
        row = model.one("sample_characteristics", characteristic=characteristic, category=category)
        share = women.filter(chosen)["v005"].sum() / women["v005"].sum()
        assert row["women_unweighted"] == women.filter(chosen).height
        assert [row["women_weighted"], row["women_pct"]] == approx([share * women.height, 100 * share])
    assert ("Age", "15-19") in {row[:2] for row in sheet_of(model, "Sample")}


@pytest.mark.parametrize("name", ["forms", "through_doors", "oddities"])
def test_each_characteristic_holds_every_woman_who_counts_once(request, name):
    build = request.getfixturevalue(name)
    women = dict(build.table("surveys").drop_nulls("women").select("survey_id", "women").rows())
    sums = build.table("sample_characteristics").group_by("survey_id", "characteristic").agg(pl.sum("^women_.*$"))
    assert set(sums["survey_id"]) == women.keys()
    for survey_id, _, *figures in sums.rows():
        assert figures == approx([women[survey_id], women[survey_id], 100]), survey_id


def test_an_ever_married_sample_is_described_as_it_was_interviewed(forms):
    women = pl.read_csv(shared("surveys/EMIR70.csv"), infer_schema_length=None).filter(pl.col("v005") > 0)
    youngest = women.filter(pl.col("v008") - pl.col("v011") < 240)
    row = forms.one("sample_characteristics", survey_id="EMIR70", category="15-19")
    assert (row["is_ever_married_sample"], row["women_unweighted"]) == (True, youngest.height)
    assert row["women_pct"] == approx(100 * youngest["v005"].sum() / women["v005"].sum())


@needs_shared
def test_the_target_that_a_scenario_worked_apart_reaches_needs_its_prevalence(what_ifs):
    row = what_ifs.one("target_prevalence", survey_id="ZZ2015", **NATION, method="bongaarts_2015")
    assert row["prevalence_needed"] == approx(row["contraceptive_prevalence"] + 0.25, abs=1e-6)
    assert row["is_out_of_reach"] is False


def test_a_revised_methods_target_lies_where_the_sliders_pass_it_or_has_a_reason(rounds):
    targets = rounds.table("target_prevalence").filter(pl.col("tfr_at_full_use").is_not_null())
    grid = targets.join(rounds.table("what_if", lever="prevalence"), on=["population_id", "method"])
    grid = grid.filter(pl.col("prevalence_needed").is_not_null(), ~IS_BOUNDED)
    falls_short = grid["contraceptive_prevalence"] + grid["step"] < grid["prevalence_needed"]
    assert (falls_short == (grid["tfr_scenario"] > 2.1)).all() and set(falls_short) == {True, False}
    assert {"singh_2022", "bongaarts_2015"} <= set(grid["method"])
    for row in targets.filter(pl.col("prevalence_needed").is_null()).to_dicts():
        assert row_flags(row) == {"target_out_of_reach" if row["tfr_at_full_use"] > 2.1 else "target_already_met"}


def test_a_target_that_fills_some_age_groups_needs_the_prevalence_that_results(rounds, doors):
    """By Jayachandran and Stover's method, from the women: Cc(a) = 1 - r(a) u(a) e(a), and at least 0.1."""
    wives = pl.read_csv(doors / "KE2015.csv", infer_schema_length=None).filter(pl.col("v502") == 1)
    r, ff = (
        np.array([0.62, 0.81, 0.99, 1.08, 1.14, 1.26, 1.62]),
        np.array([0.484, 0.54, 0.531, 0.448, 0.29, 0.167, 0.109]),
    )
    where = {"survey_id": "KE2015", "dimension": "total", "method": "jayachandran_stover_2018"}
    rows = rounds.table("target_prevalence", **where).filter(IS_BOUNDED).to_dicts()
    assert rows
    for row in rows:
        own = wives if row["area"] == "Kenya" else wives.filter(v024=int(row["area"][-1]))
        ages = own.group_by(age=pl.col("v012") // 5).agg(
            pl.sum("v005"), users=((pl.col("v312") > 0) * pl.col("v005")).sum()
        )
        weights, users = ages.sort("age").select("v005", "users").to_numpy().T
        inputs = rounds.table("method_inputs", population_id=row["population_id"], method=row["method"])
        e, now = inputs["effectiveness"].to_numpy()[:7], users / weights

        def tfr(use, e=e, now=now, row=row):
            after, before = (ff @ np.maximum(1 - r * u * e, 0.1) for u in (use, now))
            return row["tfr_observed"] * after / before

        at_one = np.minimum(now * weights.sum() / users.sum(), 1)
        path = [np.minimum(now * k, 1) for k in np.linspace(1, weights.sum() / users.sum(), 2000)]
        path += [at_one + share * (1 - at_one) for share in np.linspace(0, 1, 2000)]
        use = next(use for use in path if tfr(use) <= 2.1)
        assert row["prevalence_needed"] == approx(weights @ use / weights.sum(), abs=5e-4)
        assert row["tfr_at_full_use"] == approx(tfr(np.ones(7)))


def test_no_term_is_significant_without_a_sampling_error(sentences):
    terms = sentences.table("change_exact").filter(pl.col("lower").is_null(), pl.col("lower_overall").is_not_null())
    holds_zero = (terms["lower_overall"] <= 0) & (terms["upper_overall"] >= 0)
    assert terms.height and terms["is_significant"].to_list() == [False if holds else None for holds in holds_zero]


@needs_shared
def test_the_workbook_has_a_referees_tables(rounds):
    def first(name, *start):
        return next(row for row in sheet_of(rounds, name) if row[: len(start)] == start)

    where = {"survey_id": "KE2015", "area": "Kenya", "method": "bongaarts_2015"}
    assert first("Agreement", "Kenya, 2005 to 2015")[7:10] == (2, 1, "on its sign")
    urban = rounds.one("change_exact", **where, category="urban", factor="contraception")
    assert first("Change by subgroup", "Kenya", "urban", "Kenya 2010 (KE2010)")[9] == approx(urban["births"])
    gap = rounds.one("gap_change", **where, category="low", factor="tfr", since="first_round")
    assert first("Change in gaps", "Kenya", "poorest third against richest third")[5] == approx(gap["births"])
    term = rounds.one("change_exact", **where, category="all", factor="abortion")
    assert first("Abortion range", "Kenya", "Kenya 2010 (KE2010)")[8] == approx(term["births_at_lowest_rate"])
    needed = rounds.one("target_prevalence", **where, category="all")["prevalence_needed"]
    assert first("Target prevalence", "Kenya", "all")[5] == approx(100 * needed)
    assert "cancels out of every share" in sheet_of(rounds, "Total fecundity")[1][0]
