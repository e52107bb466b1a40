"""Editing a seed moves the figures and the sentences, and leaves the five studies as they are."""

import re
import zipfile
from math import exp

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from helpers.running import NATION, copy_project, in_project
from proxdet import ProxdetError, simulate
from proxdet.constants import checked
from proxdet.project import seed

EDITS = {
    **{"teen_fertility_ratio": 0.6, "sterility_correction": 1.2, "cc_floor": 0.22, "reproductive_years": 30},
    **{"shortest_birth_interval": 21, "interval_without_infecundability": 19, "breastfeeding_scale": 2},
    **{"births_averted_without_contraception": 0.5, "interval_after_abortion": 12, "sterility_intercept": 7},
    **{"interval_z": 1.645, "plausible_fecundity_low": 25, "plausible_fecundity_high": 26, "poor_fit_pct": 7},
    **{"suppress_below_married": 41, "caution_up_to_married": 91, "suppress_below_mothers": 21},
    **{"caution_up_to_mothers": 42, "age_suppress_below_married": 22, "age_caution_below_married": 43},
    **{"age_suppress_below_years": 111, "share_gap_points": 3},
}
TABLE = """survey,country,year,area,tfr,total_marital_fertility,use_pill_pct,mean_insusceptible_months,\
median_breastfeeding_months,abortion_rate
own,Testland,2010,Testland,3.6,5.2,40,11,20,25
own,Testland,2010,North,1.6,2.2,95,11,20,25
"""
OLD = (
    r"1\.08 u|18\.5 \+|0\.75 of|floor(ed at| of) 0\.1\b|0\.4 \(1|14 / \(|1\.753|35 times|1\.96 s"
    r"|13 to 17|(fewer than|below) (25|50) (women|with|unw)|(50|100) or fewer|125 woman|than 5 percentage"
    r"|95% (overall )?interval|than (a fifth|20%) from|\{[a-z]+_\w+\}"
)


def edit(path, column, change):
    table = pl.read_csv(path, infer_schema=False)
    table.with_columns(change.cast(pl.String).alias(column)).write_csv(path)


@pytest.fixture(scope="module")
def edited(once):
    def fill(folder):
        seeds = copy_project(folder) / "seeds"
        values = pl.col("name").replace_strict({k: str(v) for k, v in EDITS.items()}, default=pl.col("value"))
        edit(seeds / "constants.csv", "value", values.replace("11.67", "11"))
        edit(seeds / "effectiveness.csv", "effectiveness", pl.lit(0.8))
        edit(seeds / "fecundity.csv", "fecundity_rate", pl.lit(0.4))
        edit(seeds / "methods.csv", "total_fecundity", pl.lit(14))
        edit(seeds / "methods.csv", "abortion", pl.lit("rate"))
        edit(seeds / "methods.csv", "effectiveness_table", pl.lit("dhs_2016"))
        (folder / "own.csv").write_text(TABLE, encoding="utf-8")
        simulate(3000).frame.write_csv(folder / "women.csv")
        config = "{surveys: [{path: women.csv, id: women}, own.csv], published: true, abortion_rate: 30}"
        (folder / "config.yml").write_text(config, encoding="utf-8")
        done = in_project(folder, "proxdet", "build", "--config", "config.yml", "--out", "out")
        (folder / "printed.txt").write_text(done.stdout, encoding="utf-8")

    return once("edited_seeds", fill)


def test_a_tables_indices_follow_the_edits(edited):
    row = edited.one("indices", survey_id="own", method="bongaarts_classic", **NATION)
    cc, ca, ci = 1 - 1.2 * 0.4 * 0.8, 3.6 / (3.6 + 0.5 * 1.4 * 30 * 0.025), 21 / (19 + 11)
    assert [row["cc"], row["ca"], row["ci"]] == pytest.approx([cc, ca, ci])
    assert row["tfr_predicted"] == pytest.approx(3.6 / 5.2 * cc * ca * ci * 14)
    others = edited.by("indices", "method", "ci", survey_id="own", **NATION)
    assert others["dash_nagdeve_2020"] == pytest.approx(21 / (19 + 2 * exp(0.1396 * 20 - 0.001872 * 400)))
    revised = edited.one("indices", survey_id="own", method="bongaarts_2015", **NATION)
    assert revised["ca"] == pytest.approx(3.6 / (3.6 + 12 / 30 * 30 * 0.025))
    floored = edited.one("indices", survey_id="own", method="bongaarts_classic", area="North")
    assert floored["cc"] == 0.22 and "Cc floored at 0.22" in floored["notes"]


def test_a_surveys_figures_follow_the_edits(edited):
    where = {"survey_id": "women", **NATION}
    ages = edited.table("age_inputs", **where).sort("age_group")
    g = (ages["asfr"] / ages["married"]).to_list()
    g[0] = 0.6 * g[1]
    cm = edited.one("uncertainty", method="bongaarts_classic", measure="cm", **where)
    assert cm["estimate"] == pytest.approx(sum(m * rate for m, rate in zip(ages["married"], g, strict=True)) / sum(g))
    assert cm["upper"] - cm["estimate"] == pytest.approx(1.645 * cm["standard_error"])
    shares = edited.by("indicators", "measure", "estimate", **where)
    assert shares["sterility_index"] == pytest.approx((7 - 11 * shares["childless"]) / 7.3)


def test_the_stored_macros_follow_the_edits(edited):
    query = "select calc.index_contraception(0.5, 1), calc.index_contraception(1, 1), calc.index_infecundability(23)"
    assert edited.sql(query).row(0) == pytest.approx((0.4, 0.22, 0.5))


@pytest.mark.parametrize("table", ["published_comparison", "indices", "target_prevalence"])
def test_the_studies_stay_as_published(edited, default, table):
    ours, usual = (
        build.table(table, source="published").select("population_id", pl.col(pl.Float64))
        for build in (edited, default)
    )
    assert usual.height > 20
    assert_frame_equal(ours.sort(pl.all()), usual.sort(pl.all()))


def test_no_sentence_quotes_an_old_value(edited):
    texts = [edited.printed]
    for name in edited.marts:
        table = edited.table(name)
        if "source" in table:
            table = table.filter(pl.col("source").ne_missing("published"))
        if name not in ("published_comparison", "flags"):
            texts += [text for column in table.select(pl.col(pl.String)) for text in column.drop_nulls().unique()]
    page = (edited.folder / "report.html").read_text(encoding="utf-8")
    texts += [line for line in page.splitlines() if len(line) < 2000 and "interval" in line]
    with zipfile.ZipFile(next(edited.folder.glob("*.xlsx"))) as book:
        sheets = "".join(book.read(name).decode() for name in book.namelist() if name.endswith(".xml"))
    cells = re.findall(r"<t[ >][^<]*", sheets)
    of_studies = [cell for cell in cells if "figures printed for" in cell]
    texts += [cell for cell in cells if cell not in of_studies]

    assert [text for text in texts if re.search(OLD, text)] == []
    said = " ".join(texts)
    for words in (
        *("1 - 1.2 u e", "21 / (19 + i)", "0.6 of that", "floor of 0.22", "0.5 (1 + u)", "12 / (19 + i)", "30 times"),
        *("90% intervals are 1.645 standard errors", "90% overall interval", "outside 25 to 26", "fewer than 41 women"),
    ):
        assert words in said
    assert any("1 - 1.08 u e" in cell and "(TF) of 15.3" in cell for cell in of_studies)


def with_value(name, value):
    return [row | {"value": value} if row["name"] == name else row for row in seed("constants")]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([row for row in seed("constants") if row["name"] != "cc_floor"], "cc_floor is missing"),
        ([*seed("constants"), seed("constants")[0]], "teen_fertility_ratio is given twice"),
        (with_value("cc_floor", "0,1"), "cc_floor has '0,1' under `value`"),
        (with_value("cc_floor", ""), "cc_floor has '' under `value`"),
        (with_value("cc_floor", "nan"), "cc_floor has 'nan' under `value`"),
        (with_value("interval_z", "95"), "interval_z is 95. Give a value from 0.5 to 4"),
        (with_value("plausible_fecundity_low", "18"), r"plausible_fecundity_low \(18\) is above"),
        ([{"name;value": "cc_floor;0,1"}], "it has no column `name`"),
    ],
)
def test_a_bad_constant_is_named(rows, message):
    with pytest.raises(ProxdetError, match=f"seeds/constants.csv: {message}"):
        checked(rows)


@pytest.mark.parametrize(("z", "level"), [("1.96", "95%"), ("1.64", "90%"), ("2.58", "99%"), ("2", "95.4%")])
def test_the_level_follows_from_z(z, level):
    assert checked(with_value("interval_z", z)).interval_level == level
