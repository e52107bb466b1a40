"""A setting that does nothing says so, and one that does something is left in peace."""

import pytest

from helpers.files import small_survey, write
from proxdet import ProxdetError
from proxdet.reading.entries import read_all
from proxdet.settings.schema import parse_settings

MINE = [{"name": "mine", "like": "bongaarts_classic"}]
TABLES = {
    "table.csv": "country,year,tfr\nKenya,2010,4\n",
    "download.csv": "Country,Survey,Characteristic,Total fertility rate 15-49\nKenya,2014 DHS,Total,3.9\n",
}


@pytest.fixture
def warnings(tmp_path):
    def read(name, entry, settings):
        if name in TABLES:
            (tmp_path / name).write_text(TABLES[name])
        elif name:
            write(small_survey(), tmp_path / name)
        files = {"surveys": [{"path": tmp_path / name} | entry]} if name else {"simulated_women": 300}
        findings = []
        for survey in read_all(parse_settings(files | settings), tmp_path, findings, lambda _: None):
            findings += survey.findings
        return [r["message"] for r in findings if (r["check_name"], r["severity"]) == ("setting_unused", "warning")]

    return read


@pytest.mark.parametrize(
    ("name", "entry", "settings", "said"),
    [
        (None, {}, {"country": "India"}, "`country` does nothing"),
        (None, {}, {"force": True}, "`force` does nothing"),
        (None, {}, {"abortion_rate": 30}, "the simulated survey alone"),
        ("table.csv", {}, {"custom_methods": MINE, "methods": "singh_2022"}, "'mine' is not run"),
        ("table.csv", {}, {"published": True, "methods": "bongaarts_2015"}, "`published`"),
        ("table.csv", {}, {"simulated_seed": 4}, "`simulated_seed`"),
        ("table.csv", {}, {"simulated_women": 400}, "`simulated_women`"),
        ("table.csv", {"abortion_rate": 20}, {"abortion_rate": 30}, "`abortion_rate` does nothing"),
        (
            "table.csv",
            {"abortion_range": [5, 40]},
            {"abortion_rate": 30, "abortion_range": [9, 50]},
            "`abortion_range`",
        ),
        ("table.csv", {"abortion_rate": 20, "abortion_rates": {"Kenya": 25}}, {}, "is the same area"),
        ("table.csv", {"force": True}, {}, "`force` does nothing"),
        ("table.csv", {"columns": {"cm": "marriage"}}, {}, "has no column 'marriage'"),
        ("download.csv", {"columns": {"v005": "weight"}}, {}, "v005 is no column"),
        ("download.csv", {"country": "Ghana"}, {}, "is of Kenya"),
        ("women.csv", {}, {"district_subgroups": True}, "`district_subgroups`"),
        ("women.csv", {"weight": "v005", "columns": {"v005": "v021"}}, {}, "`weight` overrules it"),
        ("women.csv", {"codes": {"district": {"1": "North"}}}, {}, "district under `codes`"),
        ("women.parquet", {"encoding": "cp1252"}, {}, "`encoding`"),
    ],
)
def test_a_setting_that_does_nothing_gives_one_warning(warnings, name, entry, settings, said):
    (message,) = warnings(name, entry, settings)
    assert said in message


@pytest.mark.parametrize(
    ("name", "entry", "settings"),
    [
        (None, {}, {"simulated_seed": 4, "custom_methods": MINE, "target_tfr": 3}),
        ("table.csv", {"columns": {"tfr": "tfr"}}, {"custom_methods": MINE, "methods": "mine", "country": "ken"}),
        ("download.csv", {"country": "Kenya"}, {"abortion_rate": 30, "abortion_range": [9, 50], "published": True}),
        (
            "women.csv",
            {"encoding": "cp1252", "recode": "KE7", "columns": {"district": "v025"}},
            {"district_subgroups": True},
        ),
    ],
)
def test_a_setting_that_does_something_gives_none(warnings, name, entry, settings):
    assert warnings(name, entry, settings) == []


def test_a_country_without_a_file_is_refused(warnings):
    with pytest.raises(ProxdetError, match="`country` is Kenya, but no file is named"):
        warnings(None, {}, {"country": "Kenya"})
