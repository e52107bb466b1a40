"""Which populations are compared, under which names, and which of their terms are findings. One build serves all."""

from functools import cache

import polars as pl
import pytest
import yaml

from helpers.console import views_of
from helpers.files import cmc, redated
from helpers.running import NATION, proxdet, row_flags
from proxdet import simulate
from proxdet.outputs.report.contents import report_tables

UNION, METHODS = pl.col("v502"), ["bongaarts_classic", "bongaarts_2015", "tiwari_2025"]
KYRGYZ = {1: "Иссык-Кульская", 2: "Бишкек", 3: "Нарынская"}
FIFTHS = {1: "poorest", 2: "poorer", 3: "middle", 4: "richer", 5: "richest"}


@cache
def women():
    frame = simulate(4500, seed=3, regions=3, districts=0, sex_outside_unions=0.5).frame
    infecund = pl.when(UNION == 1, pl.col("v012") > 44, pl.col("v312") == 0).then(9).otherwise("v626a")
    return frame.drop("s116", "s234", "s253", "s254").with_columns(v626a=infecund)


def survey(country, year, month=1, **columns):
    return redated(women(), cmc(year, month)).with_columns(v000=pl.lit(f"{country}6"), **columns)


def only(asked, *names):
    return {name: pl.when(asked).then(name) for name in names}


def regions(*names):
    return {"v024": pl.col("v024").replace_strict(dict(enumerate(names, 1)))}


def write_surveys(folder):
    fifth = (5 * (pl.col("v191").rank("ordinal") - 1) // pl.len() + 1).cast(pl.Int32)
    district = pl.when(pl.col("v021") % 2 == 0).then(pl.lit("Aurangabad")).otherwise(pl.lit("Bilaspur"))
    surveys = {
        # The same women throughout, so no term is a true change.
        "all": survey("GH", 2005),
        "wives_use": survey("GH", 2010, **only(UNION == 1, "v312")),
        "ever_married_use": survey("GH", 2015, **only(UNION != 0, "v312")),
        "states": survey("TG", 2005),
        "wives_states": survey("TG", 2010, **only(UNION == 1, "v405", "v406")).rename({"v626a": "v624"}),
        "z_late": survey("ML", 2005, 3, **regions("Ségou", "काली", "الإسكندرية")),
        "a_early": survey("ML", 2005, 1, **regions("Ségou", "काली", "الإسكندرية")),
        "third": survey("ML", 2010, **regions("SEGOU", "काली", "الاسكندرية")),
        "fourth": survey("ML", 2015, **regions("Segou", "कुल", "Gao")),
        "named": survey("KY", 2012, **regions(*KYRGYZ.values()), v191=fifth, district=district).with_columns(
            wealth_text=pl.col("v191").replace_strict(FIFTHS), wealth_code="v191"
        ),
    }
    for name, frame in surveys.items():
        frame.write_parquet(folder / f"{name}.parquet")
    (folder / "table.csv").write_text(
        "country,year,tfr,cm,cc,ci,contraceptive_prevalence,abortion_rate\nSwaziland,2010,4,0.7,0.7,0.6,0.3,20\n"
    )
    entries = [{"path": f"{name}.parquet", "id": name} for name in surveys]
    entries[-1]["columns"] = {"district": "district"}
    return [*entries, {"path": "table.csv", "abortion_rate": 35}]


@pytest.fixture(scope="session")
def pairs(once):
    def fill(folder):
        twins = [f"{KYRGYZ[code]}/Aurangabad" for code in (1, 3)]
        compare = [[KYRGYZ[1], KYRGYZ[3]], twins, [{"area": area, "category": "rural"} for area in twins]]
        config = {"surveys": write_surveys(folder), "compare": compare, "methods": METHODS, "published": True}
        config |= {"by": ["wealth_text", "wealth_code"], "abortion_rate": 30}
        config["scenarios"] = [{"name": "more", "areas": ["Swaziland"], "prevalence": {"scale": 1.1}}]
        (folder / "config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
        done = proxdet("build", "--config", "config.yml", "--outputs", "report", cwd=folder)
        (folder / "printed.txt").write_text(done.stdout, encoding="utf-8")

    return once("pairs", fill)


def said(pairs, check_name):
    return {row["survey_id"]: row["message"] for row in pairs.rows("data_quality", check_name=check_name)}


@pytest.mark.parametrize(
    ("survey_id", "method", "unmeasured"),
    [
        ("wives_use", "bongaarts_2015", {"marriage", "contraception", "implied_fecundity"}),
        ("ever_married_use", "bongaarts_2015", {"marriage", "contraception", "implied_fecundity"}),
        ("wives_use", "bongaarts_classic", set()),
        ("wives_states", "bongaarts_classic", {"infecundability", "implied_fecundity"}),
        ("wives_states", "bongaarts_2015", {"marriage", "contraception", "infecundability", "implied_fecundity"}),
        ("fourth", "bongaarts_2015", set()),
    ],
)
def test_a_term_that_rests_on_questions_put_to_other_women_is_not_measured(pairs, survey_id, method, unmeasured):
    rows = pairs.rows("change_exact", survey_id=survey_id, method=method, **NATION)
    terms = [row for row in rows if row["factor"] != "abortion"]
    assert len(terms) == 4
    assert {row["factor"] for row in terms if row["lower"] is None} == unmeasured
    assert {row["factor"] for row in terms if "_not_measured" in (row["row_flags"] or "")} == unmeasured


def test_a_region_counts_once_after_two_surveys_of_one_year(pairs):
    fit = pairs.one("projection_fit", survey_id="third", method="bongaarts_2015", projection="all_indices")
    assert (fit["regions"], fit["earlier_survey_id"]) == (3, "z_late")
    shown, where = (
        report_tables(views_of(pairs)),
        {"population_id": "third|national|Mali|total|all", "method": METHODS[1]},
    )
    assert shown["projections"].filter(**where)["earlier_survey_id"].to_list() == ["z_late"]
    assert shown["age_projections"].filter(**where).height == 7


def test_regions_pair_across_spellings_but_not_across_vowel_signs(pairs):
    changes = pairs.table("change_exact", area_level="region")
    assert set(changes.filter(survey_id="third")["area"]) == {"SEGOU", "काली", "الاسكندرية"}
    assert set(changes.filter(survey_id="fourth")["area"]) == {"Segou"}


def test_only_a_known_order_has_ends(pairs):
    ends = pairs.table("comparisons", survey_id="named", kind="ends", area_level="national")
    found = {row[0]: row[1:] for row in ends.select("dimension", "category", "base_category").rows()}
    assert found["wealth_code"] == ("1", "5") and found["residence"] == ("urban", "rural")
    assert "wealth_text" not in found


def test_wealth_groups_that_are_no_thirds_are_named_by_their_shares(pairs):
    where = {"area_level": "national", "dimension": "wealth"}
    assert (
        pairs.by("population_inputs", "category", "category_label", survey_id="all", **where)["low"] == "poorest third"
    )
    weights = women().sort("v191")["v005"].cast(pl.Float64)
    poorest = 100 * weights[: len(weights) * 2 // 5].sum() / weights.sum()
    labels = pairs.by("population_inputs", "category", "category_label", survey_id="named", **where)
    assert labels["low"] == f"poorest {poorest:.0f}%" and not any("third" in label for label in labels.values())


def test_two_districts_of_one_name_are_told_apart(pairs):
    printed = " ".join(pairs.printed.split())
    assert "Иссык-Кульская/Aurangabad against Нарынская/Aurangabad" in printed
    assert "Иссык-Кульская against Нарынская" in printed
    assert "`district_subgroups`" in said(pairs, "comparison_has_no_result")[None]


def test_infecundity_names_its_variable_and_rounds_that_differ_in_it(pairs):
    flags = {row["survey_id"]: set(row_flags(row)) for row in pairs.rows("indicators", measure="infecund", **NATION)}
    assert flags["all"] == {"infecund_v626a"}
    assert flags["states"] == {"infecund_v626a", "infecund_variable_differs"}
    assert flags["wives_states"] == {"infecund_v624", "infecund_variable_differs"}


def test_a_figure_far_below_the_shipped_abortion_rate_says_so(pairs):
    bihar = pairs.one("indices", survey_id="tiwari_2025_nfhs5", area="Bihar")
    assert "external estimate of 49.4" in bihar["notes"] and "reported abortions" in bihar["notes"]
    assert "external estimate of 49.4 per 1,000" in views_of(pairs).finding(bihar["population_id"], "tiwari_2025")
    assert set(pairs.table("flags", code="abortion_far_below_rate")["method"]) == {"tiwari_2025"}


def test_a_rate_that_a_tables_own_overrules_is_said_to_do_nothing(pairs):
    assert list(said(pairs, "setting_unused")) == ["SZ2010"]


def test_a_scenario_may_name_a_country_by_another_name(pairs):
    assert set(pairs.table("scenarios")["area"]) == {"Eswatini"}
