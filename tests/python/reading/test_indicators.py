"""DHS's published tables as they really are: its own names, its regions, and files that other programs have saved."""

import json

import polars as pl
import pytest
from pytest import approx

from helpers.downloads import INDIA, official_records, record, regional
from helpers.files import read_all, refusal
from helpers.running import NATION, shared_rows
from proxdet import ProxdetError
from proxdet.project import seed
from proxdet.reading import entries
from proxdet.reading.common.places import find_country
from proxdet.settings.schema import parse_settings


def surveys(*paths):
    settings = parse_settings({"surveys": list(paths)})
    return list(entries.read_all(settings, paths[0].parent, [], lambda _: None))


def figures(*paths):
    (survey,) = surveys(*paths)
    return {(r["area"], r["category"], r["age_group"], r["column_name"]): r["value"] for r in survey.figures}


def warnings(*paths):
    return [row["check_name"] for survey in surveys(*paths) for row in survey.findings if row["severity"] == "warning"]


def saved(frame, path, **options):
    pl.DataFrame(frame, infer_schema_length=None).write_csv(path, **options)
    return path


@pytest.fixture(scope="module")
def reply():
    # The first test holds these equal to the API's.
    names = {row["indicator_id"]: row["names"].split("|")[0] for row in seed("dhs_indicators")}
    records = pl.DataFrame(official_records()).filter(pl.col("IndicatorId").is_in(list(names)))
    return records.with_columns(Indicator=pl.col("IndicatorId").replace_strict(names))


def wide(reply, survey="2015 DHS"):
    where = pl.format("{} : {}", "CharacteristicCategory", "CharacteristicLabel").replace("Total : Total", "Total")
    keyed = reply.with_columns(Country="CountryName", Survey=pl.lit(survey), Characteristic=where)
    return keyed.pivot("Indicator", index=["Country", "Survey", "Characteristic"], values="Value")


def test_our_ids_and_names_are_the_apis():
    listed = {row["IndicatorId"]: row["Indicator"] for row in shared_rows("tables/dhs_indicators.csv")}
    ours = {row["indicator_id"]: row["names"].split("|")[0] for row in seed("dhs_indicators")}
    assert ours.items() <= listed.items() and len(ours) == 34


def test_every_country_is_known_by_the_apis_name():
    names = {row["country"]: [row["name"], *row["other_names"].split("|")] for row in seed("countries")}
    for row in shared_rows("tables/dhs_surveys.csv"):
        assert find_country(row["CountryName"]) == row["DHS_CountryCode"] in names


LAYOUTS = {
    "wide": wide,
    "wide, reversed": lambda reply: wide(reply).select(wide(reply).columns[::-1]),
    "wide, as R names columns": lambda reply: wide(reply).rename(lambda name: name.replace(" ", ".").replace(":", ".")),
    "long": lambda reply: reply.select(
        "Indicator",
        "Value",
        pl.col("CountryName").alias("Country Name"),
        pl.lit("2015 DHS").alias("Survey Name"),
        pl.col("CharacteristicCategory").alias("Characteristic Category"),
        pl.col("CharacteristicLabel").alias("Characteristic Label"),
    ),
    "reply, in capitals and reversed": lambda reply: reply.select(reply.columns[::-1]).rename(str.upper),
    "reply, with a missing figure": lambda reply: pl.concat(
        [reply, reply[0].with_columns(IndicatorId=pl.lit("FP_CUSM_W_MST"), Value=None)]
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("options", [{"null_value": "NA"}, {"separator": ";", "decimal_comma": True}])
def test_every_layout_gives_the_same_figures_and_no_warning(tmp_path, reply, layout, options):
    expected, path = (
        figures(saved(reply, tmp_path / "api.csv")),
        saved(LAYOUTS[layout](reply), tmp_path / "x.csv", **options),
    )
    assert figures(path) == approx(expected) and not warnings(path)
    assert expected["Model country", "all", None, "mean_insusceptible_months"] == 18.1


@pytest.mark.parametrize(
    "label", ["2011-12", "Dec-11", "11-Dec", "12/1/2011", "01.12.11", "40878", "2011-12-01 00:00:00"]
)
def test_a_years_label_that_excel_made_a_date(tmp_path, label):
    row = record("FE_FRTR_W_TFR", 4.9, DHS_CountryCode="BJ", SurveyYear=2012, SurveyYearLabel=label)
    assert surveys(saved([row], tmp_path / "api.csv"))[0].id == "BJ2011"


def test_dhs_own_name_for_a_country(tmp_path, reply):
    export = wide(reply, "2013-14 DHS").with_columns(Country=pl.lit("Congo Democratic Republic"))
    assert surveys(saved(export, tmp_path / "export.csv"))[0].id == "CD2013"


@pytest.mark.parametrize(
    ("column", "text"), [("Survey", "2O15 DHS"), ("Survey", None), ("Country", None), ("Characteristic", None)]
)
def test_a_row_that_cannot_be_read_is_named(tmp_path, reply, column, text):
    export = wide(reply).with_columns(
        pl.when(pl.int_range(pl.len()) == 1).then(pl.lit(text)).otherwise(column).alias(column)
    )
    with pytest.raises(ProxdetError, match=f"export.csv, row 3: {column}"):
        read_all(saved(export, tmp_path / "export.csv"))


def test_only_a_missing_page_warns(tmp_path, reply):
    pages = [reply[:20].to_dicts(), reply[20:].to_dicts(), [record("CM_ECMR_C_IMR", 40)]]
    for number, records in enumerate(pages, start=1):
        (tmp_path / f"{number}.json").write_text(json.dumps({"TotalPages": 3, "Page": str(number), "Data": records}))
    paths = sorted(tmp_path.glob("*.json"))
    assert not warnings(*paths) and "reply_incomplete" in warnings(*paths[:2])


@pytest.mark.parametrize(("records", "warns"), [(100, True), (101, False)])
def test_a_csv_reply_of_a_pages_length_warns(tmp_path, records, warns):
    rows = [record("FE_FRTR_W_TFR", 4, "Region", f"R{number}") for number in range(records)]
    assert ("reply_incomplete" in warnings(saved(rows, tmp_path / "api.csv"))) == warns


@pytest.mark.parametrize("name", ["reply.csv", "reply.json", "KEIR72DT.ZIP"])
def test_an_error_page_is_refused_as_one(tmp_path, name):
    (tmp_path / name).write_text("<!DOCTYPE html>\n<html><head><title>502 Bad Gateway</title></head></html>")
    assert "is a web page" in refusal(tmp_path / name)


def test_the_diaphragm_and_foam_count_once(tmp_path):
    uses = {"ANY": 10, "DFJ": 10, "DIA": 3, "FOM": 5}
    read = figures(saved([record(f"FP_CUSM_W_{name}", use) for name, use in uses.items()], tmp_path / "api.csv"))
    assert {key[3]: use for key, use in read.items() if "use_" in key[3]} == {
        "use_diaphragm_pct": 5,
        "use_foam_or_jelly_pct": 5,
    }


def areas(path):
    return {(row["area_level"], row["area"], row["parent_area"]) for row in surveys(path)[0].figures}


@pytest.mark.parametrize("ranked", [True, False])
def test_todays_states_are_regions_and_former_ones_are_passed_over(tmp_path, ranked):
    rows = regional([record("FE_FRTR_W_TFR", 2, DHS_CountryCode="IA")], INDIA)
    path = saved(pl.DataFrame(rows).drop(*[] if ranked else ["LevelRank"]), tmp_path / "api.csv")
    states = ["Uttar Pradesh", "Uttarakhand", "Jammu & Kashmir", "Dadra & Nagar Haveli and Daman & Diu", "NCT of Delhi"]
    assert areas(path) == {("region", state, "India") for state in states}


def test_a_second_level_lies_within_the_first(tmp_path):
    rows = regional([record("FE_FRTR_W_TFR", 2, DHS_CountryCode="KE")], [("Coast", 1), ("..Mombasa", 2)])
    assert areas(saved(rows, tmp_path / "api.csv")) == {("region", "Coast", "Kenya"), ("district", "Mombasa", "Coast")}


def test_ghanas_regions_are_those_of_each_survey(downloads):
    rows = downloads.table("population_inputs").filter(pl.col("survey_id").str.starts_with("GH"))
    counts = dict(rows["survey_id"].value_counts().rows())
    assert set(rows["area_level"]) == {"region"} and (counts["GH1988"], counts["GH2014"], counts["GH2022"]) == (
        8,
        10,
        16,
    )


def test_a_state_that_was_split_takes_its_own_abortion_rate(downloads):
    row = downloads.one("indices", survey_id="IA2015", area="Uttar Pradesh", method="bongaarts_classic")
    assert row["ca"] == approx(0.626, abs=5e-4) and row["abortion_source"] == "state_rate"


def test_a_reported_abortion_rate_serves_only_the_methods_that_take_reports(downloads):
    rows = {row["method"]: row for row in downloads.rows("indices", survey_id="AM2015", **NATION)}
    assert rows["visaria_1999"]["ca"] == approx(1.7 / (1.7 + 0.4 * 1.571 * 0.6))
    assert (rows["visaria_1999"]["abortion_source"], rows["bongaarts_classic"]["abortion_source"]) == (
        "reported",
        "national_rate",
    )


@pytest.mark.parametrize(("layout", "column"), [("wide", "Survey"), ("long", "Survey Name"), ("long", "Value")])
def test_a_column_that_is_lacking_is_named(tmp_path, reply, layout, column):
    said = refusal(saved(LAYOUTS[layout](reply).drop(column), tmp_path / "export.csv"))
    assert "indicators without" in said and column.split()[0] in said
