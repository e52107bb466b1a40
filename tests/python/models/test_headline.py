"""The mart headline holds what readers see, which the outputs work out apart, in Python."""

import shutil

import duckdb
import polars as pl
import pytest

from helpers.running import NATION
from proxdet.outputs.content.views import Views

INDICES = ("cm", "cc", "ca", "ci")
DETERMINANTS = ("marriage", "contraception", "abortion", "infecundability")
ENDS = ("", "_lower", "_upper")


@pytest.mark.parametrize("name", ["default", "model", "sentences"])
def test_each_population_has_the_figures_and_intervals_that_readers_see(request, name):
    build = request.getfixturevalue(name)
    views = Views({mart: build.table(mart).drop("notes", strict=False) for mart in build.marts})
    seen = views.estimates.rows_by_key(["population_id", "method"], named=True, unique=True)
    methods = build.by("surveys", "survey_id", "headline_method")
    assert build.table("headline")["population_id"].equals(build.table("population_inputs")["population_id"])
    for row in build.rows("headline"):
        shown = seen[row["population_id"], methods[row["survey_id"]]]
        expected = {figure + end: shown[figure + end] for figure in ("tfr_observed", *INDICES) for end in ENDS}
        expected |= {
            f"share_{share}{end}_pct": None if share in shown["unmeasured"] else shown[f"share_{share}{end}"]
            for share in DETERMINANTS
            for end in ENDS
        }
        expected |= {"method": methods[row["survey_id"]], "reliability": shown["reliability"]}
        assert {column: row[column] for column in expected} == expected, row["population_id"]
        if row["reliability"] == "suppress":
            assert [row["notes"]] == shown["messages"]


def test_a_suppressed_row_has_no_figure_though_indices_has(default):
    masked = default.table("headline", reliability="suppress")
    assert default.table("indices").join(masked, on=["population_id", "method"], how="semi")["cm"].count() > 0
    assert not any(column.count() for column in masked.select(pl.col(pl.Float64)))
    assert set(masked["notes"]) == {"sample too small to publish"}


def test_the_intervals_hold_the_abortion_rates_range(model):
    row = model.one("headline", **NATION)
    errors = model.one("uncertainty", **NATION, method=row["method"], measure="ca")
    assert row["ca_lower"] < errors["lower"] < row["ca"] < errors["upper"] < row["ca_upper"]


def test_an_assumed_ca_is_told_and_gives_no_share(sentences):
    assumed = sentences.table("indices", ca_basis="assumed").filter(pl.col("reliability").ne_missing("suppress"))
    rows = sentences.table("headline").join(assumed, on=["population_id", "method"], how="semi").to_dicts()
    assert any(row["share_marriage_pct"] for row in rows)
    for row in rows:
        assert (row["ca"], row["ca_lower"], row["share_abortion_pct"]) == (1, None, None)
        assert "Ca = 1 is assumed" in row["notes"]


def test_an_interval_without_sampling_error_says_so(sentences):
    ranges = sentences.table("uncertainty", measure="ca", row_flags="no_sampling_errors")
    rows = sentences.table("headline").drop_nulls("ca_lower").join(ranges, on=["population_id", "method"], how="semi")
    assert rows.height and rows["notes"].str.contains("no standard error").all()


def test_country_is_a_name(default):
    assert default.one("headline", survey_id="singh_2022_nfhs4", **NATION)["country"] == "India"


@pytest.mark.parametrize(
    ("country", "name", "covers", "label"),
    [
        ("PK", "Pakistan", "Punjab (Pakistan)", "Punjab (Pakistan)"),
        ("IA", "India", "India, states as sampled", "India"),
        (None, "Whole survey", "Whole survey", "ZZ2015"),
        (None, "Whole survey", "North", "North"),
    ],
)
def test_the_label_of_a_survey_that_is_no_whole_country(plain_dbt, tmp_path, country, name, covers, label):
    query = next((plain_dbt.folder / "target" / "compiled").rglob("headline.sql")).read_text(encoding="utf-8")
    with duckdb.connect(shutil.copy(plain_dbt.warehouse, tmp_path)) as connection:
        connection.execute("update surveys set country = ?, country_name = ?, covers = ?", [country, name, covers])
        assert set(connection.sql(query).pl().filter(survey_id="ZZ2015")["country"]) == {label}
