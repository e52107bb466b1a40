"""The stratified jackknife, against outside answers and against one that reweights woman by woman."""

from collections import Counter
from copy import copy
from functools import cache
from math import hypot, log, sqrt

import polars as pl
import pytest
import yaml
from pytest import approx

from helpers import reference
from helpers.console import views_of
from helpers.files import cmc, redated
from helpers.reference import DETERMINANTS, METHODS, Population, Woman, births_from
from helpers.running import NATION, assert_matches, proxdet, shared, shared_rows
from helpers.stand_ins import HAS_SHARED
from proxdet import simulate

RATE, CLASSIC = 30, "bongaarts_classic"
# The first interview, and whether its errors are stratified.
ROUNDS = {"earlier": (cmc(2010, 1), False), "later": (cmc(2015, 1), True)}
# Each cluster's stratum. The third crosses the regions' border after cluster 12, and the first has no town.
STRATA = [stratum for stratum, size in enumerate([2, 3, 9, 4, 6], start=1) for _ in range(size)]


def frame_of(survey_id):
    frame = simulate(1440, seed=ROUNDS[survey_id][0], regions=2, districts=0, clusters=len(STRATA)).frame
    cluster = pl.col("v001")
    return redated(frame, ROUNDS[survey_id][0]).with_columns(
        v022=cluster.replace_strict(range(1, len(STRATA) + 1), STRATA),
        v025=pl.when((cluster % 3 == 0) | (cluster == 13)).then(1).otherwise(2),
    )


def build_of(folder, surveys):
    config = {"surveys": surveys, "abortion_rate": RATE, "compare": [["Region 1", "Region 2"]]}
    (folder / "config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
    proxdet("build", "--config", "config.yml", "--out", "out", "--outputs", "report", cwd=folder)


@pytest.fixture(scope="module")
def stratified(once):
    """Two simulated rounds, a survey of so many clusters that batches end inside its strata, and the model survey."""

    def fill(folder):
        surveys = []
        for name, (_, strata) in ROUNDS.items():
            frame_of(name).write_parquet(folder / f"{name}.parquet")
            surveys.append({"path": f"{name}.parquet", "id": name, "strata": strata, "covers": "a series"})
        large_strata().write_parquet(folder / "large.parquet")
        for name, strata in {"by v023": "v023", "usual": True}.items() if HAS_SHARED else ():
            surveys.append({"path": str(shared("surveys/ZZIR62DT.ZIP")), "id": name, "strata": strata, "covers": name})
        build_of(folder, [*surveys, {"path": "large.parquet", "id": "large", "strata": "v025"}])

    return once("stratified", fill)


def large_strata():
    return simulate(9000, regions=2, districts=0, clusters=3000).frame


class Sample:
    """A survey's women, and the same again for each replicate, with its coefficient."""

    def __init__(self, survey_id):
        self.women = [Woman(row) for row in frame_of(survey_id).to_dicts()]
        strata = {w.cluster: w.row["v022"] if ROUNDS[survey_id][1] else 0 for w in self.women}
        self.replicates = []
        for cluster, stratum in strata.items():
            k = Counter(strata.values())[stratum]
            women = list(map(copy, self.women))
            # A woman who is left out stays with no weight, so that choices made by unweighted counts stay fixed.
            for woman in women:
                if strata[woman.cluster] == stratum:
                    woman.weight *= 0 if woman.cluster == cluster else k / (k - 1)
            self.replicates.append(((k - 1) / k, women))

    def errors(self, statistics):
        """The error of each figure in the dictionary that `statistics` makes from some women."""
        estimate = statistics(self.women)
        replicates = [(coefficient, statistics(women)) for coefficient, women in self.replicates]
        return {
            name: sqrt(sum(c * (each.get(name, value) - value) ** 2 for c, each in replicates))
            for name, value in estimate.items()
        }

    def model(self, women, method, v024=None, v025=None):
        """With the abortion rate that the whole sample gives these women."""
        members = among(women, v024=v024, v025=v025)
        return Population(members, self.women, rate_of(self, v024, v025), v025 is not None).estimate(method)


@cache
def rate_of(sample, region, residence):
    area = among(sample.women, v024=region)
    return RATE * reference.need_per_woman(among(area, v025=residence)) / reference.need_per_woman(area)


def among(women, **codes):
    for name, code in codes.items():
        women = [woman for woman in women if code in (None, woman.row[name])]
    return women


@pytest.fixture(scope="module")
def later():
    return Sample("later")


URBAN = {"area_level": "national", "category": "urban"}
REGION = {"area": "Region 1", "dimension": "total"}
PARTS = pytest.mark.parametrize(
    ("where", "codes"), [(URBAN, {"v025": 1}), (REGION, {"v024": 1})], ids=["urban", "region"]
)
POPULATIONS = pytest.mark.parametrize(
    ("where", "codes"), [(NATION, {}), (URBAN, {"v025": 1}), (REGION, {"v024": 1})], ids=["nation", "urban", "region"]
)


def test_the_model_surveys_errors_by_v023_match(stratified):
    rows = shared_rows("expected/model_survey_window_and_strata.csv")
    assert_matches(stratified, "by v023", [row for row in rows if row["setting"] == "strata, by v023"])
    assert stratified.by("surveys", "survey_id", "strata").items() >= {"by v023": "v023", "usual": "v022"}.items()


@PARTS
@pytest.mark.parametrize("method", METHODS)
def test_estimates(stratified, later, where, codes, method):
    ours = stratified.by("uncertainty", "measure", "standard_error", survey_id="later", **where, method=method)

    def figures(women):
        return {name: value for name, value in later.model(women, method, **codes).items() if name != "ages"}

    assert ours == approx(later.errors(figures), abs=1e-8)


def test_an_unstratified_survey_of_the_same_build_keeps_its_errors(stratified):
    women = Sample("earlier").women
    urban = Population(among(women, v025=1), women, RATE)
    error = reference.jackknife(urban.estimate(CLASSIC)["cm"], [each["cm"] for each in urban.replicates(CLASSIC)])
    row = stratified.one("uncertainty", survey_id="earlier", **URBAN, method=CLASSIC, measure="cm")
    assert row["standard_error"] == approx(error)
    married = Sample("earlier").errors(lambda women: {"married": share(women, lambda w: w.married)})["married"]
    assert stratified.one("indicators", survey_id="earlier", **NATION, measure="married")["standard_error"] == approx(
        married
    )


def test_age_rows(stratified, later):
    method = "jayachandran_stover_2018"
    errors = later.errors(lambda women: later.model(women, method, v024=1)["ages"][2])
    where = {"survey_id": "later", **REGION, "method": method, "age_group": "25-29"}
    ours = stratified.by("age_uncertainty", "measure", "standard_error", **where)
    assert [ours[index] for index in ("cm", "cc", "ca")] == approx([errors[index] for index in ("cm", "cc", "ca")])


def share(women, says_yes):
    return reference.total(women, says_yes) / reference.total(women)


@POPULATIONS
def test_indicators(stratified, later, where, codes):
    def indicators(women):
        women = among(women, **codes)
        married = [woman for woman in women if woman.married]
        return {
            "married": share(women, lambda w: w.married),
            "contraceptive_prevalence": share(married, lambda w: bool(w.method)),
            "unmet_need": share(married, lambda w: w.in_need),
            "childless": share([w for w in women if w.group >= 5 and w.row["v502"]], lambda w: w.row["v201"] == 0),
        }

    ours, errors = (
        stratified.by("indicators", "measure", "standard_error", survey_id="later", **where),
        later.errors(indicators),
    )
    assert {name: ours[name] for name in errors} == approx(errors)


@POPULATIONS
def test_a_medians_bounds(stratified, later, where, codes):
    def curve(women):
        return reference.smoothed(among(women, **codes), "insusceptible")

    shares, errors = curve(later.women), later.errors(curve)
    bounds = [reference.crossing({m: p + z * errors[m] for m, p in shares.items()}) for z in (-1.96, 1.96)]
    row = stratified.one(
        "uncertainty", survey_id="later", **where, method="visaria_1999", measure="infecundable_months"
    )
    assert [row["lower"], row["upper"]] == approx(bounds)


def test_the_bounds_of_reported_abortions(stratified, later):
    def per_birth(women):
        women = among(women, v024=1)
        return {"rate": reference.total(women, lambda w: w.aborted) / reference.total(women, lambda w: w.recent_births)}

    rate = per_birth(later.women)["rate"]
    dispersion = later.errors(per_birth)["rate"] ** 2 / rate
    row = stratified.one("uncertainty", survey_id="later", **REGION, method="tiwari_2025", measure="ca")
    for bound in (row["lower"], row["upper"]):
        true_rate = rate * (1 / bound - 1) / (1 / row["estimate"] - 1)
        assert abs(rate - true_rate) == approx(1.96 * sqrt(dispersion * true_rate))


def test_a_subgroups_ca_holds_the_error_of_its_unmet_need(stratified, later):
    def need(women):
        return reference.need_per_woman(among(women, v025=1)) / reference.need_per_woman(women)

    ca = later.model(later.women, CLASSIC, v025=1)["ca"]
    usual = need(later.women)

    def with_need(women):
        # Ca = 1 / (1 + x) with x in proportion to the need, so to first order it falls by Ca (1 - Ca) for each unit.
        return {"ca": later.model(women, CLASSIC, v025=1)["ca"] - ca * (1 - ca) * (need(women) / usual - 1)}

    row = stratified.one("uncertainty", survey_id="later", **URBAN, method=CLASSIC, measure="ca")
    assert row["estimate"] - row["lower"] == approx(1.96 * later.errors(with_need)["ca"], rel=1e-5)


def terms(base, own):
    births = {factor: births_from(index, base, own) for factor, index in DETERMINANTS.items()}
    return births | {"tfr": own["tfr_observed"] - base["tfr_observed"]}


def errors_of(rows):
    errors = {row["factor"]: row["standard_error"] for row in rows if row["factor"] in DETERMINANTS}
    return errors | {"tfr": rows[0]["tfr_standard_error"]}


@pytest.mark.parametrize(
    ("where", "base", "own"),
    [
        ({"kind": "ends", "area_level": "national", "dimension": "residence"}, {"v025": 2}, {"v025": 1}),
        ({"kind": "asked"}, {"v024": 1}, {"v024": 2}),
    ],
    ids=["urban and rural", "two regions"],
)
def test_comparisons(stratified, later, where, base, own):
    errors = later.errors(lambda women: terms(*(later.model(women, "tiwari_2025", **codes) for codes in (base, own))))
    assert errors_of(stratified.rows("comparisons", survey_id="later", method="tiwari_2025", **where)) == approx(errors)


@PARTS
def test_gaps_from_the_total(stratified, later, where, codes):
    method = "tiwari_2025"
    errors = later.errors(lambda women: terms(later.model(women, method), later.model(women, method, **codes)))
    ours = stratified.by("gap_to_total", "factor", "standard_error", survey_id="later", method=method, **where)
    assert [ours[factor] for factor in DETERMINANTS] == approx([errors[factor] for factor in DETERMINANTS])


def test_a_change_from_an_unstratified_survey_adds_each_ones_variance(stratified, later):
    earlier, method = Sample("earlier"), "tiwari_2025"
    before, after = (sample.model(sample.women, method) for sample in (earlier, later))
    of_earlier = earlier.errors(lambda women: terms(earlier.model(women, method), after))
    of_later = later.errors(lambda women: terms(before, later.model(women, method)))
    rows = stratified.rows("comparisons", survey_id="later", method=method, kind="previous_round", **NATION)
    assert errors_of(rows) == approx({name: hypot(of_earlier[name], of_later[name]) for name in of_later})


def test_a_shares_distance_from_the_nations(stratified, later):
    def points(women):
        own, nation = (later.model(women, CLASSIC, **codes)["share_marriage"] for codes in ({"v024": 1}, {}))
        return {"points": own - nation}

    row = stratified.one("contributions", survey_id="later", **REGION, method=CLASSIC, determinant="marriage")
    assert row["points_standard_error"] == approx(later.errors(points)["points"])


@pytest.mark.parametrize("code", [1, 2])
def test_determinants_are_level_where_the_interval_of_their_ratio_holds_1(stratified, later, code):
    def ratios(women):
        figures = later.model(women, CLASSIC, v024=code)
        return {name: log(figures[index] / figures[DETERMINANTS[leader]]) for name, index in DETERMINANTS.items()}

    estimate = later.model(later.women, CLASSIC, v024=code)
    leader = min(DETERMINANTS, key=lambda name: estimate[DETERMINANTS[name]])
    errors = later.errors(ratios)
    where = {"survey_id": "later", "area": f"Region {code}", "dimension": "total", "method": CLASSIC}
    assert stratified.by("contributions", "determinant", "is_leading", **where) == {
        name: value <= 1.96 * errors[name] for name, value in ratios(later.women).items()
    }


def test_each_methods_paragraph_says_which_jackknife_was_used(stratified):
    designs = {"earlier": "without strata", "later": "stratified by v022", "large": "stratified by v025"}
    texts = views_of(stratified).methods_texts
    for survey_id, words in designs.items():
        paragraphs = texts.filter(survey_id=survey_id)["text"].list.join(" ")
        assert len(paragraphs) > 5
        assert paragraphs.str.contains(f"jackknife, {words}, and 95% intervals", literal=True).all()


def test_strata_that_are_larger_than_a_batch(stratified):
    """Cc is linear in a ratio of two sums, which is quick to work out for thousands of replicates."""
    married = pl.col("v005") * ((pl.col("v502") == 1) & (pl.col("v024") == 1)).cast(pl.Float64)
    table = {0: 0.0} | {18 if code == "standard days" else code: e for code, e in reference.WHO.items()}
    effectiveness = pl.col("v312").replace_strict(table)
    clusters = large_strata().group_by("v025", "v001").agg(top=(married * effectiveness).sum(), bottom=married.sum())
    k = pl.len().over("v025").cast(pl.Float64)
    top, bottom = (
        y.sum() - y.sum().over("v025") + (y.sum().over("v025") - y) * k / (k - 1)
        for y in map(pl.col, ("top", "bottom"))
    )
    deviation = 1.08 * (top / bottom - pl.sum("top") / pl.sum("bottom"))
    error = clusters.select(((k - 1) / k * deviation**2).sum().sqrt()).item()
    row = stratified.one("uncertainty", survey_id="large", **REGION, method=CLASSIC, measure="cc")
    assert row["standard_error"] == approx(error)
