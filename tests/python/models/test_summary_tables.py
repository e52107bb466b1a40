"""Indices, analyses and scenarios from the tables in summary_tables/, worked out by hand."""

from math import log

import pytest
from pytest import approx

from helpers.reference import FF, R
from helpers.running import NATION

CLASSIC = {"method": "bongaarts_classic"}
LATE = {"survey_id": "late", **NATION, **CLASSIC}
# The early round: TFR 4 of 5 in marriage, a quarter using at 0.8, 21.5 months, no abortion figure.
EARLY = {"cm": 0.8, "cc": 1 - 1.08 * 0.2, "ca": 1, "ci": 0.5}
# The late round: a quarter each on the pill and sterilized; b = 0.4 x 1.5 and TAR = 35 x 0.02.
CM, CC, CA, CI = 0.6, 1 - 1.08 * 0.25 * (0.92 + 0.99), 3 / (3 + 0.6 * 0.7), 0.8


def indices(row):
    return {name: row[name] for name in EARLY}


def bases(row):
    return [row[f"{name}_basis"] for name in EARLY]


def revised_cc(use):
    return 1 - use * sum(r * ff for r, ff in zip(R, FF, strict=True)) / sum(FF)


def test_indices_from_totals(summaries):
    early, late = summaries.one("indices", **LATE | {"survey_id": "early"}), summaries.one("indices", **LATE)
    assert indices(early) == approx(EARLY)
    assert bases(early) == ["computed", "computed", "assumed", "computed"]
    assert indices(late) == approx({"cm": CM, "cc": CC, "ca": CA, "ci": CI})
    assert (late["source"], late["tfr_predicted"]) == ("summary", approx(15.3 * CM * CC * CA * CI))
    assert summaries.one("indices", **LATE | {"method": "visaria_1999"})["cc"] == approx(1 - 1.08 * 0.25 * 1.9)
    assert summaries.table("uncertainty").is_empty()


def test_given_indices_are_marked_and_shared_out(summaries):
    row = summaries.one("indices", area="Given", **CLASSIC)
    assert bases(row) == ["given"] * 4
    assert row["implied_fecundity"] == approx(2 / 0.16)
    part = summaries.one("contributions", area="Given", **CLASSIC, determinant="marriage")
    share = log(0.5) / log(0.16)
    assert [part["share_pct"], part["births_averted"], part["inhibiting_effect"]] == approx(
        [100 * share, share * 15.3 * 0.84, 0.5]
    )


def test_each_method_runs_where_it_can_and_says_what_it_lacked(summaries):
    dash = summaries.one("indices", area="Bare", method="dash_nagdeve_2020")
    # 12 months of breastfeeding give 1.753 x exp(1.405632) = 7.1489 months.
    assert dash["infecundable_months"] == approx(7.1489, abs=1e-4)
    assert dash["cm"] is None and "no Cm: it needs cm, or total_marital_fertility" in dash["notes"]
    assert (
        "no Ci: it needs ci, or median_insus" in summaries.one("indices", area="Bare", method="visaria_1999")["notes"]
    )
    assert summaries.one("indices", area="Bare", **CLASSIC)["ci"] == dash["ci"]
    assert (
        "no Cc: it needs cc, or use by contraceptive and age"
        in summaries.one("indices", **LATE | {"method": "singh_2022"})["notes"]
    )


def test_indices_from_figures_by_age(summaries):
    where = {"survey_id": "ages_late"}
    # g(a) is 0.2, 0.3, 0.2, 0.1, 0.05, 0.02 and 0. The teen rule makes the first 0.225.
    cm = summaries.by("indices", "method", "cm", **where)
    assert cm["visaria_1999"] == approx(0.496 / 0.87)
    assert cm["bongaarts_classic"] == approx((0.446 + 0.25 * 0.225) / 0.895)
    cc = summaries.by("indices", "method", "cc", **where)
    assert [cc["jayachandran_stover_2018"], cc["singh_2022"]] == approx([revised_cc(0.5), revised_cc(0.4)])
    assert summaries.one("population_inputs", **where)["tfr"] == approx(2.48)


def test_singulate_mean_age_at_marriage(summaries):
    ages = summaries.by("population_inputs", "survey_id", "singulate_mean_age_at_marriage", area="Ageland")
    assert ages == approx({"ages_early": 20, "ages_late": (15 + 5 * 1.95 - 5) / 0.9})


def test_the_cascade(summaries):
    row = summaries.one("fertility_cascade", **LATE)
    steps = [row[name] for name in ("total_marital_fertility", "total_natural_fertility", "implied_fecundity")]
    assert steps == approx([5, 5 / (CC * CA), 5 / (CC * CA * CI)])


def test_prevalence_for_the_target_tfr(summaries):
    row = summaries.one("target_prevalence", **LATE)
    assert (row["prevalence_needed"], row["is_out_of_reach"]) == (approx((1 - CC * 1.5 / 3) / (1.08 * 0.955)), False)
    far = summaries.one("target_prevalence", area="Far", **CLASSIC)
    assert (far["prevalence_needed"], far["is_out_of_reach"]) == (approx((1 - 0.946 / 6) / 0.54), True)


def test_sensitivity_to_total_fecundity(summaries):
    where = {"area": "Given", **CLASSIC}
    differences = summaries.by("fecundity_sensitivity", "total_fecundity", "difference_pct", **where)
    assert differences == approx({15.3: 22.4, 12: -4, 11.67: -6.64, 10.9: -12.8})
    assert summaries.one("fecundity_sensitivity", **where, is_best_fit=True)["total_fecundity"] == 12


def test_the_exact_change(summaries):
    # The earlier round assumed Ca = 1, so both do.
    ratios = {"marriage": CM / 0.8, "contraception": CC / EARLY["cc"], "abortion": 1, "infecundability": CI / 0.5}
    parts = {name: -log(ratio) / log(0.75) for name, ratio in ratios.items()}
    parts["implied_fecundity"] = -1 - sum(parts.values())
    assert summaries.by("change_exact", "factor", "births", **LATE) == approx(parts)
    row = summaries.one("change_exact", **LATE, factor="marriage")
    lowered = sum(part for part in parts.values() if part < 0)
    assert (row["direction"], row["share_of_direction_pct"]) == ("lowered", approx(100 * -1 / lowered))
    assert row["standard_error"] is None and "Ca's source changed" in row["notes"]
    assert set(summaries.table("change_exact", survey_id="late")["category"]) == {"all"}


def test_the_proportional_change(summaries):
    total = -0.25 + (CC / EARLY["cc"] - 1) + 0.6
    row = summaries.one("change_proportional", **LATE, determinant="infecundability")
    assert [row[name] for name in ("proportional_change", "share_of_sum_pct", "interaction")] == approx(
        [0.6, 60 / total, -0.25 - total]
    )


def test_projections_from_the_earlier_round(summaries):
    cm, cc, ci = CM / 0.8, CC / EARLY["cc"], CI / 0.5
    assert summaries.by("projections", "projection", "tfr_projected", **LATE) == approx(
        {
            "all_indices": 4 * cm * cc * ci,
            "marriage_and_contraception": 4 * cm * cc,
            "contraception_held": 4 * cm * ci,
        }
    )
    row = summaries.one("age_projections", survey_id="ages_late", method="jayachandran_stover_2018", age_group="15-19")
    assert row["asfr_projected"] == approx(0.1 * (0.25 / 0.5) * (1 - 0.62 * 0.5) / (1 - 0.62 * 0.25))


def test_a_subgroup_against_its_total(summaries):
    row = summaries.one("gap_to_total", survey_id="late", category="urban", **CLASSIC, factor="marriage")
    # Cm and the TFR both fall by a third, so marriage makes the whole gap of one birth.
    assert row["births"] == approx(-1)


@pytest.mark.parametrize(
    ("scenario", "tfr"),
    [
        ("set use", 3 * (1 - 1.08 * 0.75 * 0.955) / CC),
        ("shift use", 3 * (1 - 1.08 * 0.25 * 0.955) / CC),
        ("too much use", 3 * 0.1 / CC),
        ("set mix", 3 * (1 - 1.08 * 0.5 * 0.73) / CC),
        ("shift mix", 3 * (1 - 1.08 * 0.5 * 0.99) / CC),
        ("set months", 3 * 0.5 / 0.8),
        ("shift months", 3 / 0.8),
        ("no abortion", 3 + 0.6 * 0.7),
        ("more abortion", 3 - 0.6 * 0.7),
    ],
)
def test_scenarios(summaries, scenario, tfr):
    row = summaries.one("scenarios", **LATE, scenario=scenario)
    assert row["tfr_scenario"] == approx(tfr)
    assert ("held at the bound" in row["notes"]) == (scenario == "too much use")


def test_scenarios_by_age(summaries):
    visaria = summaries.by("scenarios", "scenario", "tfr_scenario", survey_id="ages_late", method="visaria_1999")
    assert visaria["no teen marriage"] == approx(2.48 - 5 * 0.05)
    assert visaria["fewer marry"] == approx(2.48 - 5 * 0.1 * 0.87)
    where = {"survey_id": "ages_late", "scenario": "shift use"}
    revised = summaries.one("scenarios", **where, method="jayachandran_stover_2018")
    assert revised["tfr_scenario"] == approx(2.48 * revised_cc(0.25) / revised_cc(0.5))
    # Use halves, and its overlap with it.
    assert summaries.one("scenarios", **where, method="singh_2022")["cc"] == approx(revised_cc(0.2))


def test_scenarios_choose_populations_and_say_when_they_cannot_run(summaries):
    row = summaries.one("scenarios", scenario="towns", **CLASSIC)
    assert (row["category"], row["tfr_scenario"]) == ("urban", approx(2 * 0.8))
    row = summaries.one("scenarios", **LATE, scenario="overdrawn mix")
    assert row["tfr_scenario"] is None and "takes more from a contraceptive" in row["notes"]
    assert "Tesland" in summaries.one("data_quality", check_name="scenario_matches_nothing")["message"]


def test_the_templates_build(summaries):
    assert summaries.one("indices", survey_id="example_2010", **NATION, **CLASSIC)["cm"] == approx(3.6 / 5.2)
    assert summaries.table("indices", survey_id="example_ages")["tfr_observed"].to_list() == approx([2.39] * 8)
