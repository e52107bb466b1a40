"""The manual's examples run, and its lists are whole."""

import re
from math import log

import duckdb
import pytest
import yaml

from helpers.files import read
from helpers.running import NATION, ROOT
from helpers.stand_ins import needs_shared
from proxdet.project import seed
from proxdet.settings.methods import CustomMethod, custom_rows
from proxdet.settings.scenarios import scenario_row
from proxdet.settings.schema import Settings, SurveyFile, parse_settings

PAGES = {path.stem: path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md")}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page], re.DOTALL)


@pytest.mark.parametrize(("page", "count"), [("queries", 10), ("studies", 19)])
def test_every_query_answers(default, page, count):
    queries = [query.query for block in blocks(page, "sql") for query in duckdb.extract_statements(block)]
    assert len(queries) == count
    for query in queries:
        assert default.sql(query).height, query


def test_the_what_if_query_by_hand(default):
    # Tiwari et al. print a TFR of 2.35 and a Cc of 0.4127 for Uttar Pradesh.
    then = default.sql(blocks("queries", "sql")[8]).filter(area="Uttar Pradesh")["tfr_then"].item()
    assert then == pytest.approx(2.35 / 0.4127 * (1 - 1.08 * 0.7 * 0.95))


def cells(page, first):
    """The other cells of the table row that starts with this one."""
    return next(line for line in PAGES[page].splitlines() if line.startswith(f"| {first} |"))[2:-2].split(" | ")[1:]


def test_the_counts_of_published_figures(default):
    for status in set(default.table("published_comparison")["status"]):
        bases = ("from_inputs", "from_printed_indices", "passed_through")
        counts = [str(default.table("published_comparison", status=status, basis=basis).height) for basis in bases]
        assert cells("studies", f"`{status}`")[:3] == counts
    readme, agreeing = (ROOT / "README.md").read_text(encoding="utf-8"), cells("studies", "`agrees`")
    assert f"{agreeing[0]} figures of five studies" in readme and f"and {agreeing[1]} more follow" in readme


def as_printed(value, text):
    return f"{value:.{len(text.partition('.')[2])}f}"


@needs_shared
def test_the_worked_example_by_age(model):
    ages = model.rows("age_inputs", **NATION)
    for age in ages:
        row = ages[1] if age is ages[0] else age
        g = row["asfr"] / row["married"] * (0.75 if age is ages[0] else 1)
        ours = [age["births"], age["woman_years"], age["asfr"], age["married"], g, g * age["married"]]
        printed = cells("methods", age["age_group"])
        assert list(map(as_printed, ours, printed)) == printed


@needs_shared
def test_each_step_of_the_worked_example_follows_from_its_working_and_is_what_a_build_gives(model):
    where = {**NATION, "method": "bongaarts_classic"}
    row, shares = model.one("indices", **where), model.by("contributions", "determinant", "share_pct", **where)
    use = model.one("target_prevalence", **where)
    ours = {index.title(): row[index] for index in ("cm", "cc", "ca", "ci")}
    ours |= {"TFR": row["tfr_observed"], "TAR": row["total_abortion_rate"], "predicted TFR": row["tfr_predicted"]}
    ours |= {"implied fecundity": row["implied_fecundity"], "b": 0.4 * (1 + use["contraceptive_prevalence"])}
    ours |= {"u e": use["contraceptive_prevalence"] * use["effectiveness"]}
    ours |= {f"{name}'s share": share for name, share in shares.items()}
    example = PAGES["methods"].partition("| step | working | result |")[2].partition("\n\n")[0]
    steps = [line[2:-2].split(" | ") for line in example.splitlines()[2:]]
    assert {step for step, _, _ in steps} == ours.keys()
    for step, working, result in steps:
        assert as_printed(ours[step], result) == result
        by_hand = duckdb.sql(f"select {working.replace('×', '::double *').replace('−', '-')}").fetchall()[0][0]
        assert float(by_hand) == pytest.approx(float(result), abs=1.5 * 10 ** -len(result.partition(".")[2]))
    assert f"100 × {-log(row['cm']):.4f}" in example
    exposure = model.one("indices", **NATION, method="sexual_exposure")["implied_fecundity"]
    assert f"`sexual_exposure` gives {exposure:.1f}." in PAGES["methods"]


def test_the_constants_and_indicators_are_the_seeds():
    for symbol, column in {"r(a)": "fecundity_adjustment", "ff(a)": "fecundity_rate"}.items():
        assert f"| {symbol} | {' | '.join(row[column] for row in seed('fecundity'))} |" in PAGES["methods"]
    for row in seed("effectiveness"):
        place = ("visaria", "who_2011", "dhs_2016", "bongaarts_2015").index(row["effectiveness_table"])
        assert cells("methods", f"`{row['contraceptive']}`")[place] == row["effectiveness"]
    for row in seed("dhs_indicators"):
        assert cells("published-indicators", f"`{row['indicator_id']}`")[0] == row["names"].split("|")[0]
    assert (
        "indicatorIds=" + ",".join(row["indicator_id"] for row in seed("dhs_indicators"))
        in PAGES["published-indicators"]
    )


def test_the_example_settings_and_table_are_valid(tmp_path):
    surveys, pairs, scenarios, methods = (parse_settings(yaml.safe_load(block)) for block in blocks("settings", "yaml"))
    assert (
        len(surveys.surveys) == 2 and len(pairs.compare) == 3 and len(list(map(scenario_row, scenarios.scenarios))) == 3
    )
    assert [custom_rows(method)[0]["exposure"] for method in methods.custom_methods] == ["union", "sexual"]
    (tmp_path / "table.csv").write_text(blocks("summary-tables", "csv")[0])
    assert read(tmp_path / "table.csv").areas == (("North", None),)
    assert parse_settings(yaml.safe_load(blocks("any-survey", "yaml")[0])).surveys[0].births.path == "pregnancies.dta"
    assert all(f"`{row['column_name']}`" in PAGES["any-survey"] for row in seed("plain_columns"))


def test_every_setting_and_table_is_listed(default):
    settings = {*Settings.model_fields, *SurveyFile.model_fields, *CustomMethod.model_fields} - {"path"}
    assert {name for name in settings if f"`{name}`" not in PAGES["settings"]} == set()
    assert {name for name in default.marts if f"`{name}`" not in PAGES["results"]} == set()


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / name if name else page
            assert target.exists(), (page.name, name)
            if anchor:
                headings = re.findall(r"^#+ (.+)", target.read_text(encoding="utf-8"), re.MULTILINE)
                assert anchor in {re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings}, anchor
