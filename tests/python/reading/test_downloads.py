"""Bundles, other programmes' files, and DHS's published tables, as they are downloaded."""

import json
import zipfile

import openpyxl
import polars as pl
import pytest
from pytest import approx

from helpers.downloads import record
from helpers.files import read, read_all, refusal, small_survey, write
from helpers.running import NATION, shared, shared_rows
from proxdet import ProxdetError
from proxdet.reading.layer_tables import read_layer
from proxdet.reading.tables.indicators import merge_downloads
from proxdet.settings.schema import parse_settings

OTHER_RECODES = ("KEWI7AFL.DTA", "KESR7AFL.DTA", "KEGR7AFL.DTA", "KEBR7AFL.DTA", "KEHR7AFL.DTA", "KEQQ7AFL.DTA")


def test_a_bundle_of_bundles_gives_its_womens_file(tmp_path):
    with zipfile.ZipFile(tmp_path / "KEIR7ADT.ZIP", "w") as inner:
        inner.write(write(small_survey(), tmp_path / "KEIR7AFL.DTA"), "KEIR7AFL.DTA")
    with zipfile.ZipFile(tmp_path / "KE_2020_DHS.zip", "w") as bundle:
        bundle.write(tmp_path / "KEIR7ADT.ZIP", "KEIR7ADT.ZIP")
        for name in OTHER_RECODES:
            bundle.writestr(f"{name[:6]}DT/{name}", "something else")
    assert read(tmp_path / "KE_2020_DHS.zip").women.height == 240


def test_an_unpacked_bundle_gives_its_womens_file_without_a_warning(tmp_path):
    for name in (*OTHER_RECODES, "KEIR7AFL.DTA"):
        (folder := tmp_path / "bundle" / f"{name[:6]}DT").mkdir(parents=True)
        write(small_survey() if "IR" in name else pl.DataFrame({"x": [1]}), folder / name)
    layer = read_layer(parse_settings({"surveys": tmp_path / "bundle"}), tmp_path)
    assert layer["women"].height == 240
    assert set(layer["findings"].filter(check_name="file_passed_over")["severity"]) == {"info"}


def test_a_flat_file_with_a_byte_order_mark(tmp_path):
    with zipfile.ZipFile(shared("surveys/ZZIR62FL.ZIP")) as archive:
        for name in archive.namelist():
            (tmp_path / name).write_bytes(b"\xef\xbb\xbf" + archive.read(name))
    marked, plain = read(next(tmp_path.glob("*.DAT"))), read(shared("surveys/ZZIR62FL.ZIP"))
    assert marked.women.equals(plain.women) and marked.areas == plain.areas


@pytest.mark.parametrize(
    ("columns", "named", "advice"),
    [
        (["SAMPLE", "IDHSPID", "PERWEIGHT", "INTDATECMC", "V001"], "an IPUMS-DHS extract", "ipums_dhs.yml"),
        (["HH1", "WM1", "WDOI", "WDOB", "wmweight"], "no birth history", "proxdet templates"),
    ],
)
def test_another_programmes_file_is_named_with_advice(tmp_path, columns, named, advice):
    said = refusal(write(pl.DataFrame({name: [1] for name in columns}), tmp_path / "extract.csv"))
    assert named in said and advice in said


@pytest.mark.parametrize(
    "name", ["api_afghanistan_national.csv", "api_afghanistan_regions.csv", "api_ghana_regions.csv"]
)
def test_real_replies_load_with_the_figures_that_they_hold(downloads, name):
    columns = {"FE_FRTR_W_TFR": "tfr", "FP_CUSM_W_ANY": "contraceptive_prevalence", "FP_NADM_W_UNT": "unmet_need"}
    compared = 0
    for row in shared_rows(f"tables/{name}"):
        indicator, label = row["IndicatorId"], row["CharacteristicLabel"].lstrip(".")
        if row.get("LevelRank") == "" and "ghana" in name:
            continue
        where = {"survey_id": row["DHS_CountryCode"] + row["SurveyYear"], "dimension": "total"}
        where |= NATION if label == "Total" else {"area": label}
        if indicator in columns:
            ours = downloads.one("population_inputs", **where)[columns[indicator]] * (100 if "FP_" in indicator else 1)
        elif indicator.startswith("FE_FRTR_W_A") and int(indicator[-2:]) >= 15:
            ages = f"{indicator[-2:]}-{int(indicator[-2:]) + 4}"
            ours = 1000 * downloads.one("age_inputs", **where, age_group=ages)["asfr"]
        else:
            continue
        assert ours == approx(float(row["Value"])), row
        compared += 1
    assert compared >= 3


def test_several_files_of_one_survey_make_one(downloads):
    assert downloads.one("surveys", survey_id="AF2015")["file_name"].count(",") == 2
    assert downloads.one("population_inputs", survey_id="AF2015", category="Lowest")["tfr"] == 5.3


def test_the_build_lists_what_it_passed_over_and_what_each_method_needs(downloads):
    said = downloads.by("data_quality", "check_name", "message", survey_id="AF2015")
    assert "CM_ECMR_C_IMR" in said["indicator_passed_over"] and "FE_FRTR_W_TFR" not in said["indicator_passed_over"]
    assert (
        "Visaria 1999 needs FE_FRTR_W_A15" in said["indicator_needed"] and "FE_PPID_W_MDI" in said["indicator_needed"]
    )


@pytest.mark.parametrize("name", ["statcompiler_wide.xlsx", "statcompiler_rows.csv"])
def test_real_exports_say_that_they_hold_none_of_ours(name):
    said = refusal(shared(f"tables/{name}"))
    assert "holds none of the indicators" in said and ("Higher-risk Sex" in said or "Households owning" in said)


@pytest.mark.parametrize("method", ["bongaarts_classic", "visaria_1999", "jayachandran_stover_2018"])
def test_the_official_tables_give_the_indices_of_the_microdata(downloads, model, method):
    ours, theirs = (build.one("indices", survey_id="ZZ2015", **NATION, method=method) for build in (downloads, model))
    # Rates are rounded to 1 in 1,000, shares to 0.1%, and months to 0.1, each of which moves an index under 0.002.
    for index in ("cm", "ca", "ci"):
        assert ours[index] == approx(theirs[index], abs=0.002), index
    # The tables list four contraceptives. Others count at 0.70, where the truth is at most 1.
    rows = shared_rows("expected/model_survey_official.csv")
    listed = sum(float(row["value"]) for row in rows if row["measure"].startswith("using_")) / 100
    unlisted = downloads.one("method_mix", survey_id="ZZ2015", **NATION, contraceptive="other")["prevalence"]
    assert -0.002 < ours["cc"] - theirs["cc"] < 0.002 + 1.08 * unlisted * 0.3
    assert unlisted == approx(0.175 - listed) and "does not list count as using other methods" in ours["notes"]


def figures(path):
    survey = merge_downloads("KE2022", read_all(path))
    return {
        (row["area"], row["category"], row["age_group"], row["column_name"]): row["value"] for row in survey.figures
    }


TFR, MARRIED = "Total fertility rate 15-49", "Current marital status [Women]: Married or living in union"
EXPORTED = {
    ("Kenya", "all", None, "tfr"): 3.4,
    ("Kenya", "urban", None, "tfr"): 2.8,
    ("Coast", "all", None, "tfr"): 3.7,
    ("Kenya", "all", "15-19", "married_pct"): 7.4,
}


def test_statcompilers_layout_in_rows(tmp_path):
    lines = ["Total,3.4E+00,", "Residence : Urban,2.8,", "Provinces : Coast,3.7,", "Age (5-year groups) : 15-19,,7.4"]
    text = "\n".join([f"Country,Survey,Characteristic,{TFR},{MARRIED}", *(f"Kenya,2022 DHS,{line}" for line in lines)])
    (tmp_path / "export.csv").write_text(f'{text}\n\n"ICF, 2015. The DHS Program STATcompiler."\n')
    assert figures(tmp_path / "export.csv") == EXPORTED


def test_statcompilers_wide_layout(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["", "", TFR, "", "", MARRIED])
    book.active.append(["", "", "", "Residence", "Region", "Age (5-year groups)"])
    book.active.append([""])
    book.active.append(["Country", "Survey", "Total", "Urban", "Coast", "15-19"])
    book.active.append(["Kenya", "2022 DHS", 3.4, 2.8, 3.7, 7.4])
    book.save(tmp_path / "export.xlsx")
    assert figures(tmp_path / "export.xlsx") == EXPORTED


@pytest.mark.parametrize(
    ("records", "cause"),
    [
        ([record("FE_FRTR_W_TFR", 47)], "FE_FRTR_W_TFR is '47', which is no number from 0 to 15"),
        ([record("FE_FRTR_W_TFR", 4, DHS_CountryCode="ZZ.")], "not two letters"),
        ([record("FE_FRTR_W_TFR", 4), record("FE_FRTR_W_TFR", 5)], "Name only one of the two downloads"),
        ([record("FP_CUSM_W_ANY", 10), record("FP_CUSM_W_PIL", 30)], "outnumber those of any"),
    ],
)
def test_a_reply_that_cannot_be_right_is_refused(tmp_path, records, cause):
    (tmp_path / "reply.json").write_text(json.dumps({"Data": records}))
    with pytest.raises(ProxdetError, match=f"reply.json.*{cause}"):
        figures(tmp_path / "reply.json")


def test_a_reports_brackets_mean_caution_and_its_stars_are_missing(downloads):
    rows = downloads.table("population_inputs", survey_id="marked")
    assert rows.select("area", "tfr", "contraceptive_prevalence", "reliability").rows() == [
        ("North", 1.3, 0.4, "caution"),
        ("South", 2.0, None, None),
        ("West", None, 0.3, None),
    ]


def test_a_method_mix_that_falls_short_is_made_up_with_other_methods(countries):
    assert countries.table("surveys").height == 82
    where = {"area": "Trinidad and Tobago"}
    short = {"survey_id": countries.one("population_inputs", **where)["survey_id"], "check_name": "method_mix_short"}
    assert "points short of prevalence" in countries.one("data_quality", **short)["message"]
    assert countries.table("method_mix", **where)["prevalence"].sum() == approx(
        countries.one("population_inputs", **where)["contraceptive_prevalence"]
    )
    assert "unlisted_as_other" in countries.flags(**where)
