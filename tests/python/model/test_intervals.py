"""Errors on gaps, the abortion rate's own range, and words that follow the intervals."""

from types import SimpleNamespace

import numpy as np
import polars as pl
import pytest
from pytest import approx

from helpers import reference
from helpers.india import TOTAL, population
from helpers.reference import DETERMINANTS, births_from, jackknife
from helpers.running import NATION, shared_rows
from proxdet.model.variance.medians import bound_medians
from proxdet.outputs.content.wording import finding

CLASSIC = {"method": "bongaarts_classic"}


def test_gaps_and_their_errors_match(model):
    expected = shared_rows("expected/model_survey_gaps.csv")
    for row in expected:
        ours = model.one("gap_to_total", **{key: row[key] for key in ("method", "area", "category", "factor")})
        theirs = [float(row["births"]), float(row["standard_error"])]
        assert [ours["births"], ours["standard_error"]] == approx(theirs, abs=1e-5), row
    assert len(expected) > 10


def test_overall_intervals_match(model):
    expected = shared_rows("expected/model_survey_overall_intervals.csv")
    for row in expected:
        ours = model.one("uncertainty", **NATION, method=row["method"], measure=row["measure"])
        for end in ("lower_overall", "upper_overall"):
            assert ours[end] == approx(float(row[end]), abs=1e-5), row
    assert len(expected) > 10


@pytest.mark.parametrize(
    ("part", "whole", "method"),
    [
        ({"area": "Patna"}, "Bihar", "bongaarts_classic"),
        ({"area": "Bihar", "category": "all"}, TOTAL, "singh_2022"),
        ({"area": "Bihar", "category": "OBC"}, "Bihar", "visaria_1999"),
        ({"area": "Bihar", "category": "rural"}, "Bihar", "singh_2022"),
    ],
    ids=["district", "state", "subgroup", "pooled"],
)
def test_a_gap_is_jackknifed_as_one_statistic_over_the_totals_clusters(india, part, whole, method):
    where = {"survey_id": "IA2019", "method": method}
    own = population(india.one("indices", **where, **part))
    total = population(india.one("indices", **where, area=whole, category="all"))
    total.is_subgroup = own.is_subgroup
    variants = [(total.estimate(method, cluster), own.estimate(method, cluster)) for cluster in [None, *total.clusters]]
    for factor, index in (DETERMINANTS | {"implied_fecundity": "implied_fecundity"}).items():
        births, *replicates = (births_from(index, *pair) for pair in variants)
        row = india.one("gap_to_total", **where, **part, factor=factor)
        assert [row["births"], row["standard_error"]] == approx([births, jackknife(births, replicates)], abs=1e-9)


def test_a_share_is_set_against_the_nations_beyond_their_shared_error(india):
    where = {"survey_id": "IA2019", "dimension": "total", **CLASSIC}
    state, nation = (population(india.one("indices", **where, area=area)) for area in ("Kerala", TOTAL))
    points, *replicates = (
        state.estimate("bongaarts_classic", cluster)["share_contraception"]
        - nation.estimate("bongaarts_classic", cluster)["share_contraception"]
        for cluster in [None, *nation.clusters]
    )
    row = india.one("contributions", **where, area="Kerala", determinant="contraception")
    error = reference.jackknife(points, replicates)
    assert [row["points_from_nation"], row["points_standard_error"]] == approx([points, error])
    assert row["differs_beyond_error"] == (abs(points) > 1.96 * error)
    assert set(india.table("contributions")["differs_beyond_error"]) == {True, False, None}


def test_reported_abortions_get_the_score_bounds_of_a_count(india):
    where = {"survey_id": "IA2019", "dimension": "total", "method": "tiwari_2025"}
    women = population(india.one("indices", **where, area=TOTAL)).women

    def per_birth(without=None):
        kept = [woman for woman in women if woman.cluster != without]
        return reference.total(kept, lambda w: w.aborted) / reference.total(kept, lambda w: w.recent_births)

    rate = per_birth()
    dispersion = jackknife(rate, [per_birth(cluster) for cluster in {woman.cluster for woman in women}]) ** 2 / rate
    row = india.one("uncertainty", **where, area=TOTAL, measure="ca")
    b = (1 / row["estimate"] - 1) / rate
    for bound in (row["lower"], row["upper"]):
        # A bound is a rate from which the one observed lies 1.96 of that rate's own errors.
        true_rate = (1 / bound - 1) / b
        assert abs(rate - true_rate) == approx(1.96 * (dispersion * true_rate) ** 0.5)
    none_reported = india.table("uncertainty", survey_id="IA2019", method="tiwari_2025", measure="ca", estimate=1)
    with_births = india.table("population_inputs").filter(pl.col("tfr") > 0)
    none_reported = none_reported.join(with_births, on="population_id", how="semi")
    assert none_reported["lower"].count() and none_reported["lower"].max() < 1


def test_the_range_reaches_subgroups_and_ages_and_leaves_the_rest(model):
    for table in ("uncertainty", "age_uncertainty"):
        rows = model.table(table, method="jayachandran_stover_2018").filter(pl.col("standard_error") > 0)
        wider = rows.group_by("measure").agg(
            (pl.col("upper_overall") > pl.col("upper") + 1e-9).mean().round().alias("x")
        )
        assert set(wider.filter(x=0)["measure"]) == {"cm", "cc", "ci", "tfr_observed", "infecundable_months"} & set(
            rows["measure"]
        )


def test_a_rate_without_a_range_is_flagged_as_exact(model, plain_dbt):
    where = {"survey_id": "ZZ2015", **NATION}
    assert "rate_taken_as_exact" in plain_dbt.flags("bongaarts_classic", **where) - model.flags(**where, **CLASSIC)
    row = plain_dbt.one("uncertainty", **where, **CLASSIC, measure="ca")
    assert (row["lower_overall"], row["upper_overall"]) == approx((row["lower"], row["upper"]))


def test_a_summary_tables_overall_interval_is_the_model_at_the_ends_of_its_range(comparisons):
    row = comparisons.one("uncertainty", survey_id="exposed", **CLASSIC, measure="ca")
    assert [row["lower_overall"], row["upper_overall"]] == approx([3.9 / (3.9 + 0.56 * 35 * r) for r in (0.06, 0.015)])
    assert row["standard_error"] is None and "only the rate's range" in row["notes"]


def test_indias_states_take_the_nations_relative_range_and_say_so(india):
    # 47.0 has a range of 42.2 to 52.1, and Bihar's rate is 49.4.
    notes = india.one("indices", survey_id="IA2019", area="Bihar", dimension="total", **CLASSIC)["notes"]
    assert "range is 44.4 to 54.8, in proportion to the nation's" in notes


def result(is_level):
    row = {"area": "Here", "tfr_observed": 3, "tfr_predicted": 3, "reliability": "ok", "exposure": "union"}
    row |= {"abortion_source": "user_rate", "unmeasured": [], "fits_badly": False}
    for rank, (name, share) in enumerate(
        {"marriage": 40, "contraception": 35, "infecundability": 20, "abortion": 5}.items()
    ):
        ends = {"": share, "_lower": share - 1, "_sampling_lower": share - 1, "_leads": is_level and share > 30}
        row |= {f"share_{name}{end}": value for end, value in ends.items()} | {f"share_{name}_rank": rank + 1}
    return row


def test_the_headline_names_a_leader_only_when_no_other_is_level_with_it():
    clear, level = (" ".join(finding(row, None)) for row in (result(False), result(True)))
    assert "Marriage (40% of the reduction) has the largest inhibiting effect" in clear and "tie" not in clear
    assert "and contraception (35%) tie for the largest inhibiting effect, with no statistically significant" in level


def test_the_headline_says_when_there_are_no_errors_to_follow():
    row = result(False)
    untested = row | {name: None for name in row if name.endswith(("_lower", "_upper"))}
    assert ["not tested" in " ".join(finding(each, None)) for each in (row, untested)] == [False, True]


def test_rounding_in_a_curve_that_no_cluster_moves_at_its_median_does_not_move_the_median():
    shares = np.array([1, 1, 0.9, 0.8, 0.5, 0.4, 0.2, *[0] * 11])[:, None]
    totals = SimpleNamespace(curves={"breastfeeding": shares}, exact_ages=np.array([True]))
    squares = np.array([*[0.01] * 18, 1e-32])[:, None]
    median = bound_medians(totals, [{"breastfeeding": squares}], np.array([20.0]), np.array([False]), 1.96)[
        "breastfeeding"
    ]
    assert median.lower < 9 < median.upper
    assert median.smooth_deviations(shares + 1e-16, np.array([0])) == approx([0], abs=1e-9)
