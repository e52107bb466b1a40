"""The manual's examples run, and its lists are whole."""

import re

import duckdb
import pytest
import yaml
from proxdet.settings.choices import scenario_rows

from helpers.files import read
from helpers.running import ROOT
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


def test_the_counts_of_published_figures(default):
    counts = default.table("published_comparison")["status"].value_counts().rows()
    assert all(f"| `{status}` | {count} |" in PAGES["studies"] for status, count in counts)


def test_the_example_settings_and_table_are_valid(tmp_path):
    surveys, scenarios = (parse_settings(yaml.safe_load(block)) for block in blocks("settings", "yaml"))
    assert len(surveys.surveys) == len(scenario_rows(scenarios)) == 2
    (tmp_path / "table.csv").write_text(blocks("summary-tables", "csv")[0])
    assert read(tmp_path / "table.csv").areas == [("North", None)]


def test_every_setting_and_table_is_listed(default):
    settings = {*Settings.model_fields, *SurveyFile.model_fields} - {"path"}
    assert {name for name in settings if f"`{name}`" not in PAGES["settings"]} == set()
    assert {name for name in default.marts if f"`{name}`" not in PAGES["results"]} == set()


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
