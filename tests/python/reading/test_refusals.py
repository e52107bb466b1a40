"""Bad input is refused with a message that names the file, the cause and the mend."""

import gzip
import zipfile

import polars as pl
import pytest

from helpers.files import read, refusal, small_survey, write
from helpers.running import proxdet
from proxdet import ProxdetError
from proxdet.reading.layer_tables import read_layer
from proxdet.settings import limits
from proxdet.settings.config import gather_settings
from proxdet.settings.schema import parse_settings

SURVEY = small_survey()


def with_cell(name, value, row=4):
    column = SURVEY[name].cast(pl.String).scatter(row, value)
    return SURVEY.with_columns(column)


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (pl.DataFrame({"hhid": [1], "hv001": [1], "hv005": [1]}), "a household file"),
        (pl.DataFrame({"mv001": [1], "mv005": [1], "mv008": [1]}), "a men's file"),
        (pl.DataFrame({"HH1": [1], "WM1": [1], "wmweight": [1]}), "a MICS file"),
        (SURVEY.with_columns(bidx=1, b3=1400), "a births or children's file"),
        (SURVEY.filter(v502=1).with_columns(mv001=1), "a couples' file"),
        (pl.DataFrame({"name": ["x"], "price": [1]}), "neither a DHS women's file nor a summary table"),
        (SURVEY.clear(), "header and no rows"),
        *((SURVEY.drop(name), f"lacks {name}") for name in ("v005", "v008", "v011", "b3_01", "b3_03")),
        (SURVEY.with_columns(v005=0), "v005 is empty or 0"),
        (SURVEY.with_columns(V005="v005"), "are both v005"),
        (SURVEY.with_columns(v008=2020, v011=1990), "hold years alone"),
        (SURVEY.with_columns(v008=2020), "century-month codes"),
        (SURVEY.filter(pl.col("v502") > 0).drop("awfactt").with_columns(v020=1), "lacks awfactt"),
        (with_cell("v000", "UG7"), "pools several surveys"),
        (with_cell("v005", "-5"), "row 6: v005 is -5"),
        (with_cell("v005", "heavy"), "row 6: v005 is 'heavy'"),
        (with_cell("v011", "1100.5"), "v011 is 1100.5. That is not a century-month code"),
        (with_cell("b3_02", "Jan-19"), "row 6: b3_02 is 'Jan-19'"),
        (with_cell("v502", "it's complicated"), 'v502 is "it\'s complicated". That is an unknown label'),
        (with_cell("awfactt", "1.5"), "on one scale throughout"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_wrong_contents(tmp_path, frame, cause):
    assert cause in refusal(write(frame, tmp_path / "women.csv"))


@pytest.mark.parametrize("kept", [0, 0.5, 0.995])
@pytest.mark.parametrize("name", ["old.dta", "new.dta", "w.sav", "w.parquet", "w.xlsx", "w.csv", "w.zip", "w.csv.gz"])
def test_truncated_and_empty_files(tmp_path, name, kept):
    path = tmp_path / name
    if name.endswith(".zip"):
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("women.csv", SURVEY.write_csv())
    elif name.endswith(".gz"):
        path.write_bytes(gzip.compress(SURVEY.write_csv().encode()))
    else:
        labels = {"v024": {code: f"Region number {code}" for code in range(1, 60)}}
        write(SURVEY, path, labels, **({"version": 12} if name == "old.dta" else {}))
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    assert ("truncated" if kept else "is empty") in refusal(path)


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        (["readme.pdf"], "holds no survey file"),
        (["a.dta", "b.dta"], "ambiguous: it holds several data files (a.dta, b.dta)"),
        (["KEHR7AFL.DTA"], "holds a household file"),
        (["KEIR7AFL.DAT"], "its dictionary"),
    ],
)
def test_archives(tmp_path, members, cause):
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
        for member in members:
            archive.writestr(member, "x")
    assert cause in refusal(tmp_path / "download.zip")


@pytest.mark.parametrize(
    ("limit", "name", "cause"),
    [
        ("WOMEN", "women.dta", "limit is 100 women"),
        ("WOMEN", "women.csv", "limit of 100 women"),
        ("UNPACKED_BYTES", "women.csv", "GB unpacked"),
    ],
)
def test_limits(tmp_path, monkeypatch, limit, name, cause):
    monkeypatch.setattr(limits, limit, 100)
    assert cause in refusal(write(SURVEY, tmp_path / name))


@pytest.mark.parametrize("name", ["small.zip", "small.csv.gz"])
def test_the_size_limit_is_on_what_unpacks(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10_000)
    with zipfile.ZipFile(tmp_path / "small.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("women.csv", "0" * 100_000)
    (tmp_path / "small.csv.gz").write_bytes(gzip.compress(b"0" * 100_000))
    assert "GB unpacked" in refusal(tmp_path / name)


def test_a_file_that_is_utf8_only_in_part(tmp_path):
    text = SURVEY.with_columns(v024=pl.lit("Côte")).write_csv().encode()
    (tmp_path / "women.csv").write_bytes(text.replace("ô".encode(), "ô".encode("cp1252"), 1))
    assert "most of it is UTF-8, but line 2 is not" in refusal(tmp_path / "women.csv")


def test_too_many_categories(tmp_path):
    assert "limit is 200 categories" in refusal(write(SURVEY, tmp_path / "women.csv"), by=["v191"])


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"weight": "v05"}, "no column 'v05'"),
        ({"cluster": "psu"}, "no column 'psu'"),
        ({"columns": {"v5022": "v502"}}, "Did you mean 'v502'?"),
        ({"calendar": "nepali"}, "Did you mean 'nepal'?"),
        ({"sheet": "Data"}, "would do nothing"),
        ({"encoding": "klingon"}, "unknown encoding"),
    ],
)
def test_settings_that_do_not_fit_the_file(tmp_path, entry, cause):
    assert cause in refusal(write(SURVEY, tmp_path / "women.csv"), **entry)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"surveys": ["a.csv", "b.csv"]}, r"both have the survey id KE2020.*id: KE2020_b"),
        ({"surveys": ["c.csv"]}, "c.csv: no such file"),
        ({"surveys": ["a.csv"], "by": "v999"}, "`by` names v999"),
        ({"surveys": ["a.csv"], "methods": "singh"}, "Did you mean 'singh_2022'"),
        ({"surveys": [{"path": "a.csv", "abortion_rates": {"Regoin 1": 9}}]}, "Did you mean 'Region 1'"),
        ({"abortion_rat": 30}, "unknown setting 'abortion_rat'. Did you mean 'abortion_rate'"),
        ({"abortion_rate": 0.03}, "per 1,000 women, as 30"),
        ({"abortion_rate": -1}, "abortion_rate is -1"),
        ({"memory_limit": "1GB'; select 1"}, "give a size"),
        ({"scenarios": [{"name": "x"}]}, "change at least one"),
        ({"scenarios": [{"name": "x", "prevalence": {"set": 60}}]}, "prevalence runs from 0 to 1"),
        ({"scenarios": [{"name": "x", "method_mix": {"set": {"pill": 0.5}}}]}, "must sum to 1"),
        ({"scenarios": [{"name": "x", "method_mix": {"set": {"pills": 1}}}]}, "Did you mean 'pill'"),
    ],
)
def test_settings_of_a_build(tmp_path, monkeypatch, values, cause):
    monkeypatch.chdir(tmp_path)
    for name in ("a.csv", "b.csv"):
        write(SURVEY, tmp_path / name)
    with pytest.raises(ProxdetError, match=cause):
        read_layer(parse_settings(values), tmp_path)


def test_other_files_in_a_folder_are_passed_over_with_a_warning(tmp_path):
    (folder := tmp_path / "downloads").mkdir()
    write(SURVEY, folder / "women.csv")
    write(pl.DataFrame({"hhid": [1], "hv005": [1]}), folder / "households.csv")
    layer = read_layer(parse_settings({"surveys": folder}), tmp_path)
    passed_over = layer["findings"].filter(check_name="file_passed_over")
    assert "households.csv is a household file" in passed_over["message"].item()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("by: [v130", "not valid YAML"),
        ("by: a\nby: b", "given twice"),
        ("- a", "name: value"),
        ("eror: no", "'errors'"),
    ],
)
def test_config_files(tmp_path, text, cause):
    (tmp_path / "config.yml").write_text(text)
    with pytest.raises(ProxdetError, match=f"config.yml.*{cause}"):
        gather_settings([], tmp_path / "config.yml", {})


def test_flags_win_over_the_config_file_whose_paths_start_from_its_folder(tmp_path):
    (tmp_path / "config.yml").write_text("surveys: [a.csv]\nabortion_rate: 10\ntarget_tfr: 3")
    chosen = gather_settings([], tmp_path / "config.yml", {"abortion_rate": 20, "target_tfr": None})
    assert (chosen.surveys[0].path, chosen.abortion_rate, chosen.target_tfr) == (str(tmp_path / "a.csv"), 20, 3)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "cause"), [("absent.dta", "no such file"), ("women.csv", "lacks v011")])
def test_the_command_refuses_without_a_traceback_and_writes_nothing(tmp_path, name, cause):
    write(SURVEY.drop("v011"), tmp_path / "women.csv")
    done = proxdet("build", name, "--out", "out", cwd=tmp_path, check=False)
    assert done.returncode == 1 and f"Error: {name}" in done.stderr and cause in done.stderr
    assert "Traceback" not in done.stderr and not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("spelling", "copy"),
    [("{:06}", "{}"), ("{}", "{}.0"), ("1 {:03}", "1{:03}"), ("    {}  1  2", "{} 1 2"), ("A\t{}", "A {}")],
)
def test_women_who_are_appended_again_are_found_however_the_copy_spells_their_ids(tmp_path, spelling, copy):
    women = small_survey().head(900)
    ids = [*map(spelling.format, range(women.height)), *map(copy.format, range(7))]
    survey = read(write(pl.concat([women, women.head(7)]).with_columns(caseid=pl.Series(ids)), tmp_path / "w.parquet"))
    assert [row["rows_affected"] for row in survey.findings if row["check_name"] == "duplicate_respondents"] == [7]
