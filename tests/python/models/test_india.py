"""Simulated files in the layouts of the five NFHS rounds, against the reference implementation."""

from statistics import correlation, mean

import polars as pl
import pytest

from helpers import reference
from helpers.india import ROUNDS, STATES, TOTAL, population, women
from helpers.reference import AGES, DETERMINANTS, METHODS, births_from, jackknife
from helpers.running import NATION

MEASURES = ("tfr_observed", "cm", "cc", "ca", "ci", "infecundable_months", "tfr_predicted", "implied_fecundity")
SHARES = tuple(f"share_{name}" for name in DETERMINANTS)


def close(expected):
    return pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("survey_id", ROUNDS)
def test_every_population_by_every_method(india, survey_id):
    populations = india.rows("population_inputs", survey_id=survey_id)
    dimensions = {"total", "residence", "education", "wealth", "v106"} | ({"caste"} if survey_id > "IA2000" else set())
    assert {row["dimension"] for row in populations} == dimensions
    compared = 0
    for row in populations:
        expected = population(row)
        assert row["women_unweighted"] == len(expected.women), row
        assert row["reliability"] == reference.reliability(expected.women), row
        # The smallest have no births or no unions in places, which test_oddities.py covers.
        for method in METHODS if len(expected.women) >= 80 else ():
            ours, theirs = (
                india.one("indices", population_id=row["population_id"], method=method),
                expected.estimate(method),
            )
            assert {name: ours[name] for name in MEASURES} == close({name: theirs[name] for name in MEASURES}), ours
            compared += 1
    assert compared > 250


@pytest.mark.parametrize(
    "where",
    [
        {"survey_id": "IA2019", "area": TOTAL, "category": "SC/ST"},
        {"survey_id": "IA2019", "area": "Bihar", "category": "all"},
        {"survey_id": "IA2019", "area": "Patna"},
        {"survey_id": "IA1998", "area": "Kerala", "category": "rural"},
    ],
    ids=["subgroup", "state", "district", "ever-married"],
)
@pytest.mark.parametrize("method", METHODS)
def test_errors_equal_a_jackknife_that_starts_again_without_each_cluster(india, where, method):
    expected = population(india.one("population_inputs", **where))
    estimate, replicates = expected.estimate(method), expected.replicates(method)
    errors = {name: jackknife(estimate[name], [each[name] for each in replicates]) for name in MEASURES + SHARES}
    assert india.by("uncertainty", "measure", "standard_error", **where, method=method) == close(errors)
    row = india.one("uncertainty", **where, method=method, measure="cm")
    reach = 1.96 * errors["cm"]
    assert [row["lower"], row["upper"]] == close([max(0, estimate["cm"] - reach), min(1, estimate["cm"] + reach)])
    assert row["clusters"] == len(replicates)


@pytest.mark.parametrize("where", [NATION, {"area": "Bihar", "dimension": "total"}], ids=["total", "state"])
def test_a_medians_bounds_are_where_its_curve_and_errors_cross_one_half(india, where):
    where = {"survey_id": "IA2019", **where, "method": "visaria_1999"}
    members = population(india.one("indices", **where)).women
    curve = reference.smoothed(members, "insusceptible")
    replicates = [
        reference.smoothed([woman for woman in members if woman.cluster != cluster], "insusceptible")
        for cluster in {woman.cluster for woman in members}
    ]
    reach = {month: 1.96 * jackknife(p, [each.get(month, p) for each in replicates]) for month, p in curve.items()}
    low, high = (reference.crossing({m: p + side * reach[m] for m, p in curve.items()}) for side in (-1, 1))
    months, ci = (india.one("uncertainty", **where, measure=name) for name in ("infecundable_months", "ci"))
    assert [months["lower"], months["upper"]] == close([low, high])
    assert [ci["lower"], ci["upper"]] == close([20 / (18.5 + high), 20 / (18.5 + low)])


def test_a_subgroups_interval_for_ca_holds_the_error_of_its_unmet_need(india):
    where = {"survey_id": "IA2019", "area": TOTAL, "category": "rural", "method": "bongaarts_classic"}
    rural, values = population(india.one("indices", **where)), []
    everyone = population(india.one("indices", survey_id="IA2019", **NATION, method="singh_2022")).women
    for cluster in {woman.cluster for woman in everyone}:
        own, whole = ([woman for woman in women if woman.cluster != cluster] for women in (rural.women, everyone))
        rate = 47 * reference.need_per_woman(own) / reference.need_per_woman(whole)
        values.append(reference.Population(own, everyone, rate, True).estimate("bongaarts_classic")["ca"])
    row = india.one("uncertainty", **where, measure="ca")
    # The product adds the need's part to first order, and counts the subgroup's own clusters.
    assert row["upper"] - row["estimate"] == pytest.approx(1.96 * jackknife(row["estimate"], values), rel=0.03)
    assert row["upper"] - row["estimate"] != pytest.approx(1.96 * row["standard_error"], rel=0.03)


def test_every_estimate_has_its_errors(india):
    assert india.table("uncertainty", measure="cm").height == india.table("indices")["cm"].count() > 2000
    # The TFR is the same by every method, and so is its error, whatever else a method lacks.
    errors = india.table("uncertainty", measure="tfr_observed").group_by("population_id")
    assert errors.agg(pl.col("standard_error").round(9).n_unique())["standard_error"].max() == 1


@pytest.mark.parametrize("method", ["jayachandran_stover_2018", "singh_2022"])
def test_indices_by_age_and_their_errors(india, method):
    where = {"survey_id": "IA2019", **NATION, "method": method}
    expected = population(india.one("indices", **where))
    ages, replicates = expected.estimate(method)["ages"], expected.replicates(method)
    for name in ("cm", "cc", "ca", "ci", "asfr_observed", "asfr_predicted"):
        theirs = {group: age[name] for group, age in zip(AGES, ages, strict=True)}
        assert india.by("age_indices", "age_group", name, **where) == close(theirs)
    error = jackknife(ages[1]["cc"], [each["ages"][1]["cc"] for each in replicates])
    assert india.one("age_uncertainty", **where, age_group="20-24", measure="cc")["standard_error"] == close(error)


def test_states_have_one_name_and_zone_in_every_round(india):
    zones = dict(zip(STATES, ["Central", "East", "East", "South"], strict=True))
    for survey_id in ROUNDS:
        assert (
            india.by("population_inputs", "area", "zone", survey_id=survey_id, area_level="region", dimension="total")
            == zones
        )
    assert india.by("surveys", "survey_id", "round_name") == {name: f"NFHS-{n}" for n, name in enumerate(ROUNDS, 1)}
    assert set(india.table("surveys")["headline_method"]) == {"singh_2022"}


def test_districts_of_one_name_stay_apart_and_have_no_subgroups(india):
    assert india.by("population_inputs", "parent_area", "women_unweighted", area="Aurangabad") == {
        "Uttar Pradesh": 300,
        "Bihar": 300,
    }
    assert set(india.table("indices", area_level="district")["dimension"]) == {"total"}


@pytest.mark.parametrize(
    ("survey_id", "area", "method", "source", "note"),
    [
        ("IA2019", "Bihar", "singh_2022", "state_rate", "49.4 per 1,000 women (published for Bihar, 2015)"),
        ("IA2019", "Kollam", "singh_2022", "zone_rate", "36.5 per 1,000 women (implied for South zone, 2015)"),
        ("IA2005", "Bihar", "singh_2022", "national_rate", "25.7 per 1,000 women (implied for India, 2005)"),
        ("IA1992", TOTAL, "singh_2022", "none", "Ca = 1 is assumed"),
        ("IA2019", TOTAL, "tiwari_2025", "reported", "reported abortions"),
        ("IA2015", TOTAL, "tiwari_2025", "none", "Ca = 1 is assumed"),
        ("IA2019", TOTAL, "dash_nagdeve_2020", "residual", "Ca is a residual"),
    ],
)
def test_the_source_of_ca_stands_beside_it(india, survey_id, area, method, source, note):
    where = {"survey_id": survey_id, "area": area, "dimension": "total", "method": method}
    assert india.one("indices", **where)["abortion_source"] == source
    assert note in india.one("indices", **where)["notes"]
    brief = (
        note.replace(" per 1,000 women", "")
        .partition(", 20")[0]
        .partition(" (published")[0]
        .removesuffix("ed abortions")
        .replace("is assumed", "assumed")
    )
    assert brief in india.one("contributions", **where, determinant="abortion")["notes"]


def test_code_18_is_standard_days_from_nfhs_4(india):
    has_it = india.table("method_mix", **NATION, contraceptive="standard_days")["survey_id"]
    assert set(has_it) == {"IA2015", "IA2019"}


def test_an_all_women_factor_made_for_another_population_is_marked(india):
    def is_marked(area, dimension):
        notes = india.rows("population_inputs", survey_id="IA1998", area=area, dimension=dimension)[0]["notes"]
        return "approximate all-women factor" in (notes or "")

    assert not any(is_marked(*pair) for pair in [(TOTAL, "total"), (TOTAL, "v106"), ("Kerala", "total")])
    assert all(is_marked(*pair) for pair in [(TOTAL, "education"), (TOTAL, "wealth"), ("Kerala", "residence")])


def test_the_files_hold_what_these_tests_are_about():
    latest = women("IA2019")
    assert latest.filter(s253=1, s254=1).height and latest.filter(s234=2).height and latest.filter(v312=18).height


def test_change_is_between_consecutive_rounds_and_marks_new_borders(india):
    where = {"area": "Bihar", "dimension": "total", "method": "singh_2022", "factor": "marriage"}
    earlier = dict(zip(list(ROUNDS)[1:], ROUNDS, strict=False))
    assert india.by("change_exact", "survey_id", "earlier_survey_id", **where) == earlier
    # Jharkhand left Bihar in 2000.
    changed = india.by("change_exact", "survey_id", "borders_changed", **where)
    assert changed == {"IA1998": False, "IA2005": True, "IA2015": False, "IA2019": False}


def test_change_adds_the_variances_of_the_two_rounds(india):
    where, method = {"area": "Kerala", "dimension": "total"}, "singh_2022"
    early, late = (population(india.one("population_inputs", survey_id=name, **where)) for name in ("IA2015", "IA2019"))
    before, after = early.estimate(method), late.estimate(method)
    earlier, later = early.replicates(method), late.replicates(method)
    for factor, index in (DETERMINANTS | {"implied_fecundity": "implied_fecundity"}).items():
        births = births_from(index, before, after)
        variance = jackknife(births, [births_from(index, each, after) for each in earlier]) ** 2
        variance += jackknife(births, [births_from(index, before, each) for each in later]) ** 2
        row = india.one("change_exact", survey_id="IA2019", **where, method=method, factor=factor)
        assert [row["births"], row["standard_error"]] == close([births, variance**0.5])


@pytest.mark.parametrize(
    ("part", "whole"),
    [
        ({"area": "Bihar", "category": "OBC"}, "Bihar"),
        ({"area": "Patna"}, "Bihar"),
        ({"area": "Bihar", "category": "all"}, TOTAL),
    ],
)
def test_the_gap_to_the_total(india, part, whole):
    where = {"survey_id": "IA2019", "method": "tiwari_2025"}
    own = population(india.one("indices", **where, **part)).estimate("tiwari_2025")
    total = population(india.one("indices", **where, area=whole, category="all")).estimate("tiwari_2025")
    assert india.one("gap_to_total", **where, **part, factor="marriage")["births"] == close(
        births_from("cm", total, own)
    )


def test_fit_across_regions(india):
    where = {"survey_id": "IA2019", "method": "singh_2022"}
    rows = india.rows("indices", **where, area_level="region", dimension="total")
    states = [population(row).estimate("singh_2022") for row in rows if row["reliability"] != "suppress"]
    fit, observed = india.one("model_fit", **where), [state["tfr_observed"] for state in states]
    assert fit["regions"] == len(states) >= 3
    assert fit["tfr_r_squared"] == close(correlation([state["tfr_predicted"] for state in states], observed) ** 2)
    assert fit["cc_correlation"] == close(correlation([state["cc"] for state in states], observed))
    gaps = [100 * (state["tfr_predicted"] / state["tfr_observed"] - 1) for state in states]
    assert fit["tfr_mean_difference_pct"] == close(mean(gaps))

    def r_squared(ages):
        return correlation([age["asfr_predicted"] for age in ages], [age["asfr_observed"] for age in ages]) ** 2

    assert fit["asfr_r_squared"] == close(r_squared([age for state in states for age in state["ages"]]))
    by_age = india.one("model_fit_by_age", **where, age_group="20-24")
    assert by_age["asfr_r_squared"] == close(r_squared([state["ages"][1] for state in states]))


def test_the_range_of_shares_across_methods(india):
    where = {"survey_id": "IA2019", **NATION}
    nation = population(india.one("population_inputs", **where))
    shares = {method: nation.estimate(method)["share_contraception"] for method in METHODS}
    # The reference has no sexual exposure, which test_exposure.py checks.
    of_all = india.by("contributions", "method", "share_pct", **where, determinant="contraception")
    shares |= {method: of_all[method] for method in ("sexual_exposure", "bongaarts_2015")}
    row = india.one("method_range", **where, determinant="contraception")
    assert [row["lowest_share_pct"], row["highest_share_pct"]] == close([min(shares.values()), max(shares.values())])
    assert (row["lowest_method"], row["highest_method"]) == (min(shares, key=shares.get), max(shares, key=shares.get))


def test_a_loaded_round_is_set_beside_the_study_that_used_it(india):
    row = india.one("published_comparison", survey_id="IA2015", area="Bihar", method="singh_2022", measure="cm")
    assert (row["published_survey_id"], row["status"], row["printed"]) == ("singh_2022_nfhs4", "from_microdata", 0.72)
    assert row["computed"] == close(population(row).estimate("singh_2022")["cm"])
    assert set(india.table("published_comparison", area="Assam")["status"]) == {"not_in_file"}


def test_scenarios_on_microdata(india):
    scenarios = india.table("scenarios").filter(pl.col("method").is_in(list(METHODS)))
    unchanged = scenarios.filter(scenario="no shift")
    assert unchanged["tfr_difference"].null_count() == 0 and unchanged["tfr_difference"].abs().max() < 1e-9
    rows = scenarios.filter(scenario="no use").to_dicts()
    assert [row["method"] for row in rows] == list(METHODS)
    for row in rows:
        expected = population(row).estimate(row["method"])
        assert row["tfr_scenario"] == close(expected["tfr_observed"] / expected["cc"])
