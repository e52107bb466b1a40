"""`proxdet check`: what a build would read, without one."""

import json

import openpyxl
import polars as pl
import pytest

import proxdet as package
from helpers.running import proxdet, shared
from helpers.stand_ins import needs_shared


def test_it_prints_the_codebook_births_findings_and_methods_and_writes_nothing(tmp_path):
    said = proxdet("check", "--config", shared("surveys/nsfg/config.yml"), "--out", "out", cwd=tmp_path).stdout
    women = pl.read_csv(shared("surveys/nsfg/women.csv"), infer_schema_length=None)
    births = pl.read_csv(shared("surveys/nsfg/pregnancies.csv"), infer_schema_length=None).filter(outcome=1)
    infants = births.join(women, on="caseid").filter(pl.col("cmintvw") - pl.col("datend") < 12)
    words = " ".join(said.split())
    assert f"{women.filter(rmarital=6).height:,} 6 -> never" in words
    assert f"weighted 0 {infants['nbrnaliv'].replace(9, 1).fill_null(1).sum():,.0f} " in words
    assert "warning (part_of_country)" in words and "tiwari_2025: no shares, since Ci needs amenorrheic" in words
    assert not list(tmp_path.iterdir())


def test_a_refusal_comes_after_what_had_been_read(doors):
    done = proxdet("check", "--config", doors / "codes_misspelt.yml", check=False)
    assert done.returncode == 1 and "Error: " in done.stderr and "not returned -> no" in " ".join(done.stdout.split())


@pytest.mark.parametrize("name", ["summaries", "downloads", "sentences", "nsfg", "india"])
def test_it_says_of_each_method_what_the_build_then_gives(request, monkeypatch, name):
    build = request.getfixturevalue(name)
    monkeypatch.chdir(build.folder.parent)
    checked = package.check(**json.loads(build.one("build_info")["settings"]))
    totals = build.table("indices").unique(["survey_id", "method"], keep="first")
    beside = pl.from_pandas(checked.methods).join(totals, on=["survey_id", "method"])
    has_run = pl.all_horizontal(pl.col("cm", "cc", "ci").is_not_null())
    is_assumed = pl.col("assumes").fill_null("").str.contains("Ca = 1")
    wrong = beside.filter(
        (pl.col("will_run") != has_run) | (has_run & (is_assumed != (pl.col("ca_basis") == "assumed")))
    )
    assert beside.height >= 8 and wrong.select("survey_id", "method", "lacks", "assumes", "notes").rows() == []
    assert len(checked.codebook) == build.table("codebook").height


@needs_shared
def test_the_workbook_has_the_codebook(model):
    rows = list(openpyxl.load_workbook(model.folder / "tables.xlsx", read_only=True)["Codebook"].values)
    assert ("ZZ2015", "residence", "v025", "1", "Urban", "urban", 3424) in rows
