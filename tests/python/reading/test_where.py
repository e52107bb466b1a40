"""Several surveys in one file: the refusal, `where`, and IPUMS-DHS's extracts."""

import gzip
import shutil

import polars as pl
import pytest

from helpers.files import messages, read, read_all, read_config, refusal, small_survey, write
from helpers.mics import download, round_5
from helpers.plain import BIRTHS, WOMEN, pair, pair_refusal, with_cell
from proxdet import ProxdetError
from proxdet.project import PACKAGE
from proxdet.settings.schema import parse_settings

ROW = pl.int_range(pl.len())
# Another sample, whose ids start again and belong to other women.
OTHERS = WOMEN.tail(100).with_columns(pl.col("woman_id") - 140)
THEIR_BIRTHS = BIRTHS.filter(pl.col("woman_id") > 140).with_columns(pl.col("woman_id") - 140)


def stacked(one, other, name="SAMPLE", values=(80006, 40406)):
    parts = (part.with_columns(pl.lit(value).alias(name)) for part, value in zip((one, other), values, strict=True))
    return pl.concat(parts)


def assert_same(survey, expected):
    assert survey.women.equals(expected.women) and survey.pregnancies.equals(expected.pregnancies)


@pytest.mark.parametrize(
    ("name", "values", "is_refused"),
    [
        ("SAMPLE", pl.when(ROW % 2 == 0).then(40406).otherwise(80006), True),
        ("survey", pl.when(ROW % 2 == 0).then(pl.lit("KE2014DHS")).otherwise(pl.lit("UG2016DHS")), True),
        ("País", pl.when(ROW < 200).then(pl.lit("Perú")).otherwise(pl.lit("Bolivia")), True),
        ("iso3", pl.when(ROW % 2 == 0).then(pl.lit("KEN")).otherwise(pl.lit("UGA")), True),
        ("sample", ROW // 120, True),
        ("v000", pl.when(ROW < 200).then(pl.lit("KE6")).otherwise(pl.lit("UG7")), True),
        # A country of birth, a subsample, the years of one fieldwork, and a few stray rows.
        ("country", pl.when(ROW % 6 > 0).then(pl.lit("Kenya")).otherwise(pl.lit("Uganda")), False),
        ("sample", ROW % 2, False),
        ("survey", 2014 + ROW // 120, False),
        ("country", pl.when(ROW < 230).then(404).otherwise(800), False),
    ],
)
def test_which_columns_show_pooled_samples(tmp_path, name, values, is_refused):
    women = WOMEN.with_columns(values.alias(name))
    if is_refused:
        assert f"where: {{{name}: " in pair_refusal(tmp_path, women)
    assert bool(messages(pair(tmp_path, women, force=True), "forced")) == is_refused


def test_samples_that_the_user_accounts_for_are_one_survey(tmp_path):
    women = WOMEN.with_columns(country=pl.when(ROW < 200).then(pl.lit("England")).otherwise(pl.lit("Wales")))
    assert len(pair(tmp_path, women, columns={"region": "country"}).areas) == 2
    survey = pair(tmp_path, women, where={"country": ["england", "wales"]})
    assert survey.women.height == 240 and messages(survey, "pooled_samples")


@pytest.mark.parametrize(("suffix", "value"), [(".csv", 40406), (".dta", "kenya 2014"), (".parquet", ["40406"])])
def test_where_picks_from_a_dhs_file(tmp_path, suffix, value):
    women = stacked(small_survey().head(90).with_columns(v000=pl.lit("UG7")), small_survey())
    path = write(women, tmp_path / f"pooled{suffix}", {"SAMPLE": {40406: "Kenya 2014", 80006: "Uganda 2016"}})
    assert "where: {SAMPLE: 80006}" in refusal(path)
    assert_same(read(path, where={"sample": value}), read(write(small_survey(), tmp_path / f"one{suffix}")))


def test_the_regions_of_another_sample_are_no_part_of_this_country(tmp_path):
    women = stacked(OTHERS.with_columns(pl.col("region") + 2), WOMEN)
    labels = {"region": {1: "Coast", 2: "Nyanza", 3: "Acholi", 4: "Teso"}}
    path, births = write(women.drop("pregnant"), tmp_path / "women.dta", labels), tmp_path / "births.csv"
    write(stacked(THEIR_BIRTHS, BIRTHS), births)
    assert not read(path, births=births, country="Kenya", where={"SAMPLE": 40406}).description.is_part
    assert read(path, births=births, country="Kenya", where={"SAMPLE": 40406, "region": "Coast"}).description.is_part


def test_births_leave_with_their_mothers(tmp_path):
    # The births' own column of that name is about the child, and what is wrong in another woman's is no fault.
    women, births = WOMEN.with_columns(sex=1 + (ROW >= 40)), BIRTHS.with_columns(sex=1 + ROW % 2)
    expected = pair(tmp_path, WOMEN[40:], BIRTHS.filter(pl.col("woman_id") > 40))
    assert_same(pair(tmp_path, women, with_cell(births, "date", "never", 0), where={"sex": 2}), expected)
    assert "No woman in" in pair_refusal(tmp_path, women, with_cell(births, "woman_id", "999"), where={"sex": 2})


def test_samples_that_share_their_ids(tmp_path):
    expected, where = pair(tmp_path), {"SAMPLE": 40406}
    women, births = stacked(OTHERS, WOMEN), stacked(THEIR_BIRTHS, BIRTHS)
    assert_same(pair(tmp_path, women, births, where=where), expected)
    assert "Pick the births too" in pair_refusal(tmp_path, women, births.rename({"SAMPLE": "origin"}), where=where)
    own = {"path": tmp_path / "births.csv", "where": {"origin": 40406}}
    assert_same(read(tmp_path / "women.csv", births=own, where=where), expected)


def test_where_picks_from_a_mics_download(tmp_path):
    women, births = round_5()
    half = women.filter(HH7=2)
    expected = read(download(tmp_path / "a.zip", half, births.join(half, on=["HH1", "HH2", "LN"], how="semi")))
    survey = read(download(tmp_path / "b.zip", women, births), where={"HH7": 2})
    assert survey.women.equals(expected.women) and survey.pregnancies.height == expected.pregnancies.height


def test_errors_give_the_choices_and_the_files_own_rows(tmp_path):
    women, births = stacked(OTHERS, WOMEN), stacked(THEIR_BIRTHS, BIRTHS)
    for where, said in (
        ({"smple": 1}, "Did you mean 'SAMPLE'?"),
        ({"SAMPLE": [40406, 404]}, "no row has '404' in SAMPLE, which `where` asks for. Choose from: 80006, 40406."),
        ({"SAMPLE": 80006, "woman_id": 200}, "no row has all"),
        ({"SAMPLE": 40406}, "women.csv, row 152: union is 'wed'"),
    ):
        assert said in pair_refusal(tmp_path, with_cell(women, "union", "wed", 150), births, where=where)
    for value in ([], None, {"a": 1}):
        with pytest.raises(ProxdetError, match="give a value or a list"):
            parse_settings({"surveys": {"path": "a.csv", "where": {"sample": value}}})


def test_where_picks_from_a_summary_table(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("survey,year,area,tfr,notes\na,2010,A,3.1\n\nb,2020,B,2.2,x\nc,2020,C,many\n")
    (survey,) = read_all(path, where={"survey": "b"})
    assert [row["value"] for row in survey.figures] == [2.2]
    assert "row 5" in refusal(path, where={"year": 2020})


def test_the_template_reads_a_simulated_ipums_extract(tmp_path):
    dhs, methods = small_survey(), {0: 0, 1: 101, 2: 102, 3: 103, 5: 105, 6: 107, 7: 108, 8: 210, 9: 220}
    dhs = dhs.with_columns(pl.when(pl.col("v312").is_in(list(methods))).then("v312").otherwise(0).alias("v312"))
    dhs = dhs.with_columns(v213=(ROW % 12 == 0).cast(int))
    own = dhs.select(
        **{"idhspid": ROW, "idhspsu": "v021", "perweight": "v005", "intdatecmc": "v008", "dobcmc": "v011"},
        **{"age": "v012", "cheb": "v201", "awfactt": 100, "pregnant": "v213", "edyrtotal": "v133", "kiddobcmc_all": 1},
        **{f"kiddobcmc{name[2:]}": pl.col(name).fill_null(9999) for name in dhs.columns if name.startswith("b3_")},
        marstat=pl.col("v502").replace_strict({0: 10, 1: 21, 2: 31}),
        fpmethnow=pl.col("v312").replace_strict(methods),
    ).cast(pl.Int64)
    extract, path = stacked(own.head(60), own, "sample"), tmp_path / "idhs_00001.dat.gz"
    path.write_bytes(gzip.compress("".join("".join(f"{n:08}" for n in row) + "\n" for row in extract.rows()).encode()))
    commands = [
        "quietly infix ///",
        *(f"  long  {name}  {8 * place + 1}-{8 * place + 8}  ///" for place, name in enumerate(extract.columns)),
        '  using `"idhs_00001.dat"\'',
        "replace perweight = perweight / 1000000",
        'label var sample `"Sample"\'',
        'label define sample_lbl 40406 `"Kenya 2014"\'',
        'label define sample_lbl 80006 `"Uganda 2016"\', add',
        "label values sample sample_lbl",
    ]
    (tmp_path / "idhs_00001.do").write_text("\n".join(commands))
    assert "A config file that maps them will do" in refusal(path)

    config = shutil.copyfile(PACKAGE / "templates" / "ipums_dhs.yml", tmp_path / "ipums_dhs.yml")
    with pytest.raises(ProxdetError, match=r"holds 80006 \(Uganda 2016\), 40406 \(Kenya 2014\)"):
        read_config(config)
    config.write_text(config.read_text().replace("# where: {SAMPLE: <its code>}", "where: {SAMPLE: Kenya 2014}"))
    survey, expected = read_config(config), read(write(dhs, tmp_path / "dhs.csv"))
    columns = ["interview_date", "date_of_birth", "age", "union", "contraceptive", "pregnant", "cluster_key"]
    assert survey.women[columns].equals(expected.women[columns])
    assert survey.women["weight"].to_list() == pytest.approx((dhs["v005"] / 1e6).to_list())
    assert survey.pregnancies["woman_key", "date"].equals(
        expected.pregnancies.filter(outcome="birth")["woman_key", "date"]
    )
