"""One survey reads the same in every form that people have it in."""

import gzip
import shutil
import zipfile
import zlib

import inflate64
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

from helpers.files import cmc, messages, names, read, small_survey, write
from helpers.plain import CONTRACEPTIVES
from helpers.running import require, run
from proxdet.reading.layer import SCHEMAS

SURVEY = small_survey()
RESIDENCE = {1: "urban", 2: "rural"}
UNION = {0: "never in union", 1: "currently in union/living with a man", 2: "formerly in union/living with a man"}


def content(survey):
    """What the model sees of each woman, in an order that does not depend on the file's."""
    births = survey.pregnancies.sort("date").group_by("woman_key").agg("date", "months_old")
    columns = [name for name in SCHEMAS["women"] if name not in ("survey_id", "by_codes")]
    women = survey.women.select(columns).join(births, on="woman_key", how="left")
    # A cluster is known by its members, whatever its number.
    women = women.with_columns(cluster_key=pl.col("wealth_score").sum().over("cluster_key"))
    return women.drop("woman_key").sort("date_of_birth", "wealth_score")


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return read(write(SURVEY, tmp_path_factory.mktemp("plain") / "plain.csv"))


@pytest.fixture
def same(plain):
    def check(path, **entry):
        survey = read(path, **entry)
        assert survey.id == "KE2020"
        assert_frame_equal(content(survey), content(plain), check_dtypes=False, rel_tol=1e-12)
        return survey

    return check


def test_the_plain_file_is_read_as_written(plain):
    for name, variable in {"interview_date": "v008", "date_of_birth": "v011", "education_years": "v133"}.items():
        assert plain.women[name].to_list() == SURVEY[variable].to_list()
    assert plain.women["residence"].to_list() == [RESIDENCE[code] for code in SURVEY["v025"]]
    assert plain.women["union"].to_list() == [("never", "current", "former")[code] for code in SURVEY["v502"]]
    assert plain.women["contraceptive"].to_list() == [CONTRACEPTIVES.get(n, "standard_days") for n in SURVEY["v312"]]
    assert plain.women["breastfeeding"].to_list() == [code == 95 for code in SURVEY["m4_1"]]
    assert plain.women["weight"].to_list() == pytest.approx((SURVEY["v005"] / 1e6).to_list())
    assert plain.pregnancies.height == SURVEY["v201"].cast(pl.Int32).sum()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options"),
    [
        *((f"stata{version}.dta", {"version": version}) for version in (8, 12, 13, 14, 15)),
        ("spss.sav", {}),
        ("spss_compressed.SAV", {"row_compress": True}),
        ("spss.zsav", {"compress": True}),
        ("sas.xpt", {}),
        ("women.parquet", {}),
        ("women.xlsx", {}),
        ("titled.xlsx", {"position": "C4"}),
        ("tabs.tsv", {"separator": "\t"}),
        ("na.csv", {"null_value": "NA"}),
        ("dots.csv", {"null_value": "."}),
        ("quoted.csv", {"quote_style": "always", "line_terminator": "\r\n"}),
        ("l'enquête de Zoë [v2] 100%.csv", {}),
        ("l'enquête de Zoë [v2] 100%.dta", {}),
        ("l'enquête de Zoë [v2] 100%.parquet", {}),
    ],
)
def test_file_formats(tmp_path, same, name, options):
    same(write(SURVEY, tmp_path / name, **options))


def test_sas7bdat(tmp_path, same):
    readstat = require(shutil.which("readstat"), "ReadStat's command line, to write a SAS file")
    run(readstat, write(SURVEY, tmp_path / "women.dta"), tmp_path / "women.sas7bdat")
    same(tmp_path / "women.sas7bdat")


def test_fixed_width_text_with_its_dictionary(tmp_path, same):
    lines = ["".join(f"{'' if value is None else value:>12}" for value in row).rstrip() for row in SURVEY.rows()]
    fields = [f"long {name} 1: {12 * n + 1}-{12 * n + 12}" for n, name in enumerate(SURVEY.columns)]
    (tmp_path / "KEIR7AFL.dct").write_text(
        "\n".join(["infix dictionary using KEIR7AFL.DAT {", "1 lines", *fields, "}"])
    )
    (tmp_path / "KEIR7AFL.DAT").write_bytes("\r\n".join([*lines, ""]).encode())
    same(tmp_path / "KEIR7AFL.DAT")


@pytest.mark.parametrize("name", ["women.csv", "women.dta"])
def test_gzip(tmp_path, same, name):
    (packed := tmp_path / f"{name}.gz").write_bytes(gzip.compress(write(SURVEY, tmp_path / name).read_bytes()))
    same(packed)


def test_a_zip_with_other_files_in_it_unpacks_nowhere_but_the_work_folder(tmp_path, same):
    data = write(SURVEY, tmp_path / "women.dta").read_bytes()
    with zipfile.ZipFile(tmp_path / "KEIR7ADT.ZIP", "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("README.txt", "KEIR7AFL.FRQ", "KEHR7AFL.DTA", "__MACOSX/._KEIR7AFL.DTA"):
            archive.writestr(name, "something else")
        archive.writestr(f"../../../..{(tmp_path / 'escaped' / 'KEIR7AFL.DTA').as_posix()}", data)
    same(tmp_path / "KEIR7ADT.ZIP")
    assert {path.name for path in tmp_path.iterdir()} == {"women.dta", "KEIR7ADT.ZIP"}


def test_the_deflate64_that_windows_uses_for_large_files(tmp_path, same):
    data, deflater = SURVEY.write_csv().encode(), inflate64.Deflater()
    with zipfile.ZipFile(tmp_path / "women.zip", "w") as archive:
        archive.writestr("women.csv", deflater.deflate(data) + deflater.flush())
        member = archive.getinfo("women.csv")
        member.compress_type, member.file_size, member.CRC = 9, len(data), zlib.crc32(data)
    same(tmp_path / "women.zip")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings_with_a_title_empty_rows_semicolons_and_decimal_commas(tmp_path, same, encoding):
    frame = SURVEY.with_columns(v005=pl.col("v005") / 1e6, v024=pl.col("v024").replace_strict({1: "Côte", 2: "Île"}))
    header, first, *rest = frame.write_csv(separator=";", decimal_comma=True).splitlines()
    lines = ["Enquête 2020", "", header, first, "", ";" * (frame.width - 1), *rest, "", ""]
    (tmp_path / "women.csv").write_bytes("\r\n".join(lines).encode(encoding))
    survey = same(tmp_path / "women.csv")
    assert names(survey, "region") == ["Côte", "Île"]
    assert bool(messages(survey, "encoding_assumed")) == (encoding == "cp1252")


@pytest.mark.slow
@settings(max_examples=15)
@given(
    columns=st.permutations(SURVEY.columns),
    seed=st.integers(0, 1000),
    spell=st.sampled_from([str.upper, str.title, lambda name: f" {name} "]),
    mark=st.sampled_from("$._"),
    as_decimals=st.booleans(),
)
def test_any_spelling_and_order(tmp_path_factory, plain, columns, seed, spell, mark, as_decimals):
    frame = SURVEY.select(columns).sample(fraction=1, shuffle=True, seed=seed)
    frame = frame.cast({pl.Int8: pl.Float64, pl.Int16: pl.Float64}) if as_decimals else frame
    path = write(frame.rename(lambda name: spell(name).replace("_", mark)), tmp_path_factory.mktemp("any") / "w.csv")
    assert_frame_equal(content(read(path)), content(plain))


@pytest.mark.parametrize("stored", [[100, 150, 0, None], [1.0, 1.5, 0.0, None]])
def test_all_women_factors_on_either_scale(tmp_path, stored):
    survey = read(write(SURVEY.with_columns(awfactt=pl.Series(stored * 60)).drop("v502"), tmp_path / "women.csv"))
    assert survey.women["all_women_factors"].list.first()[:4].fill_null(1).to_list() == [1, 1.5, 1, 1]
    assert survey.description.ever_married


@pytest.mark.parametrize("style", ["{label}", "{code}. {label}", "[{code}] {label}", "{upper}"])
def test_labels_in_place_of_codes(tmp_path, same, style):
    def labelled(name, labels):
        texts = {code: style.format(code=code, label=label, upper=label.upper()) for code, label in labels.items()}
        return pl.col(name).replace_strict(texts)

    same(write(SURVEY.with_columns(labelled("v025", RESIDENCE), labelled("v502", UNION)), tmp_path / "women.csv"))


def test_categories_that_pandas_renumbered_from_zero(tmp_path, same):
    frame = SURVEY.to_pandas()
    frame["v025"], frame["v502"] = (
        pd.Categorical(frame["v025"].map(RESIDENCE)),
        pd.Categorical(frame["v502"].map(UNION)),
    )
    frame.to_stata(tmp_path / "women.dta", write_index=False)
    same(tmp_path / "women.dta")


def test_two_codes_with_one_label_stay_two_regions(tmp_path, same):
    survey = same(write(SURVEY, tmp_path / "women.dta", {"v024": {1: "Coast", 2: "Coast"}}))
    assert names(survey, "region") == ["Coast (1)", "Coast (2)"]


@pytest.mark.parametrize("version", [12, 14])
def test_labels_that_are_not_utf8(tmp_path, same, version):
    path = write(SURVEY, tmp_path / "women.dta", {"v024": {1: "C?te", 2: "Nord"}}, version=version)
    path.write_bytes(path.read_bytes().replace(b"C?te", "Côte".encode("cp1252")))
    assert names(same(path), "region") == ["Côte", "Nord"]


def test_settings_map_other_names_and_codes(tmp_path, same):
    frame = SURVEY.with_columns(
        pl.col("v025").replace_strict({1: "town", 2: "village"}), pl.col("v502").replace({1: 2, 2: 1}), v001=1, v021=1
    ).with_columns(psu=SURVEY["v021"])
    path = write(frame.drop("v000").rename({"v008": "When", "v025": "place", "v005": "wt"}), tmp_path / "women.csv")
    codes = {"v025": {"town": 1, "village": 2}, "v502": {1: 2, 2: 1}}
    same(path, columns={"v008": "when", "v025": "place"}, codes=codes, weight="wt", cluster="psu", recode="KE7")


@pytest.mark.parametrize(("calendar", "year"), [("ethiopia", 2027), (-12, 2019), ("gregorian", 2020)])
def test_settings_give_the_calendar(tmp_path, calendar, year):
    assert SURVEY["v008"].min() == cmc(2020, 1)
    assert read(write(SURVEY, tmp_path / "women.csv"), calendar=calendar).id == f"KE{year}"


def test_without_a_country_code_the_stem_is_the_id(tmp_path):
    assert read(write(SURVEY.drop("v000"), tmp_path / "my survey.csv")).id == "my survey"


@pytest.mark.parametrize("older", ["v626", "v624"])
def test_older_variables_for_unmet_need(tmp_path, same, older):
    same(write(SURVEY.rename({"v626a": older}), tmp_path / "women.csv"))


@pytest.mark.parametrize(("label", "is_used"), [("Had a hysterectomy", True), ("Drinks alcohol", False)])
def test_s253_outside_nfhs_5_is_trusted_only_by_its_label(tmp_path, label, is_used):
    frame = SURVEY.with_columns(v000=pl.lit("IA6"), s253=1, s254=1)
    labels = {"s253": label, "s254": "Years ago hysterectomy performed"}
    survey = read(write(frame, tmp_path / "women.dta", variable_labels=labels))
    assert survey.women["years_since_hysterectomy"].count() == SURVEY.height * is_used
    assert bool(messages(survey, "unconfirmed_variable")) != is_used


@pytest.mark.parametrize(
    ("frame", "check_name"),
    [
        (SURVEY.filter(pl.col("v502") > 0).with_columns(v020=1), "no_all_women_factor"),
        (SURVEY.drop("^b(3|19)_(0[3-9]|[12].)$"), "short_birth_history"),
        (SURVEY.drop("v001", "v021"), "missing_cluster"),
        (SURVEY.with_columns(pl.col("v312").replace(0, None)), "missing_answers"),
        (SURVEY.with_columns(v000=pl.lit("IA7"), v024=90), "unknown_region"),
    ],
)
def test_what_could_bias_a_figure_is_reported(tmp_path, plain, frame, check_name):
    assert messages(read(write(frame, tmp_path / "women.csv")), check_name)
    assert not messages(plain, check_name)
