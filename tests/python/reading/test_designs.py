"""DHS's designs and labels, as they are shipped. ../shared/faults/README.md lists the right values."""

import re
from collections import defaultdict

import polars as pl
import pytest
from polars.testing import assert_frame_equal
from pytest import approx

from helpers.files import cmc, messages, read, redated, refusal, small_survey, write
from helpers.running import NATION, shared_rows
from proxdet import simulate
from proxdet.reading.dhs.read_dhs import read_dhs
from proxdet.reading.formats.table import FrameTable
from proxdet.reading.readers import new_draft
from proxdet.settings.schema import SurveyFile

SURVEY = small_survey()


def read_frame(frame, labels=None):
    table, entry = FrameTable("women", frame, labels or {}), SurveyFile(path="women")
    return read_dhs(table, None, entry, [], new_draft(table, entry))


def warnings(survey):
    return {row["check_name"] for row in survey.findings if row["severity"] == "warning"}


@pytest.mark.parametrize("name", ["women_to_64", "girls_from_12", "clusters_restart"])
def test_designs_that_give_the_whole_surveys_results(designs, name):
    ours, whole = (designs.table("uncertainty", survey_id=n).select(pl.col(pl.Float64)) for n in (name, "whole"))
    assert_frame_equal(ours, whole, rel_tol=0, abs_tol=1e-8)
    assert designs.checks(name) == designs.checks("whole")


@pytest.mark.parametrize(
    ("name", "method", "figures"),
    [
        ("never_married_not_asked", "bongaarts_classic", {"cm": 0.6995, "cc": 0.8218, "ci": 0.5423}),
        ("phase_1", "bongaarts_classic", {"cc": 0.8333}),
        ("phase_8", "bongaarts_classic", {"ci": 0.5464}),
        ("phase_8", "singh_2022", {"ci": 0.6844}),
        ("phase_8", "visaria_1999", {"ca": 0.9717}),
    ],
)
def test_designs_with_figures_of_their_own(designs, name, method, figures):
    row = designs.one("indices", survey_id=name, **NATION, method=method)
    assert {index: row[index] for index in figures} == approx(figures, abs=5e-5)
    assert set(designs.checks(name)) <= set(designs.checks("whole"))


def test_phase_1_has_its_regions_and_residence(designs):
    ours, whole = (designs.table("population_inputs", survey_id=name)["tfr"] for name in ("phase_1", "whole"))
    assert ours.to_list() == approx(whole.to_list())


def test_nepal_2022_has_its_year_and_its_official_figures(designs):
    assert designs.one("surveys", survey_id="nepal_2022")["year"] == 2022
    assert designs.table("official_figures", survey_id="nepal_2022").height == 2


def test_a_forced_build_flags_every_figure(designs):
    assert "forced" in designs.checks("forced")
    assert designs.table("uncertainty", survey_id="forced")["notes"].str.contains("built by force").all()


@pytest.mark.slow
def test_every_real_survey_reads_under_its_year_and_so_finds_its_official_figures():
    official = {(row["country"], int(row["year"])) for row in shared_rows("published/official_figures.csv")}
    base, found = simulate(500, seed=6, regions=1, districts=0, clusters=40).frame.drop("^s\\d+$", "v024"), 0
    base, seen = base.with_columns(pl.col("^(v008|v011|b3_.*)$") - pl.col("v008") + 1000), set()
    for row in shared_rows("tables/dhs_surveys.csv"):
        code, year = row["DHS_CountryCode"], int(row["SurveyYearLabel"][:4])
        first, last = (cmc(int(row[end][:4]), int(row[end][5:7])) for end in ("FieldworkStart", "FieldworkEnd"))
        # A month of another calendar straddles two of ours, so the first interviews can fall in either.
        for start in {"ET": [first - 92], "NP": [first + 681, first + 680][: 1 + (year == 2022)]}.get(code, [first]):
            later = start - 1000 + (pl.col("v021") - 1) % (last - first + 1)
            frame = base.with_columns(pl.col("^(v008|v011|b3_.*)$") + later, v000=pl.lit(f"{code}6"))
            if row["UniverseOfWomen"] != "All Women":
                frame = frame.filter(pl.col("v502") > 0).with_columns(v020=1, awfactt=120)
            survey = read_frame(frame)
            assert survey.id == f"{code}{year}" and not warnings(survey) & {"part_of_country", "not_asked"}, row
        found += (code, year) in official
        seen.add(survey.id)
    assert len(seen) == 151 and found > 60


def label_sets(variable):
    sets = defaultdict(dict)
    for row in shared_rows("labels/dhs.csv"):
        if row["variable"] == variable and row["code"]:
            sets[row["survey_file"]][int(row["code"])] = row
    return sets


# What the survey's own codes mean, judged from the labels apart from the product's patterns.
OWN = {
    "periodic_abstinence": "calen|mucus|billing|temperat|symptoth|per\\.? abs|natural family|wheel",
    "standard_days": "standard|fixed|collar|collier|mjf|cycle beads",
    "lactational_amenorrhea": "lact|mela",
    "female_condom": "female condom",
    "pill": "(monthly|chinese).*pill",
    "injectable": "injection",
    "diaphragm": "^(sp1/)?dia",
    "foam_or_jelly": "foam|mousse",
}
STABLE = "none pill iud injectable diaphragm male_condom female_sterilization male_sterilization periodic_abstinence"
STABLE = [*STABLE.split(), "withdrawal", "other", "implant"]


@pytest.mark.slow
def test_all_272_label_sets_of_contraceptives_read_rightly_and_without_a_warning():
    sets, done = label_sets("v312"), set()
    for name, rows in sets.items():
        labels = {code: row["value_label"] for code, row in rows.items()}
        if (key := (name[4] <= "3", *labels.items())) in done:
            continue
        done.add(key)
        # One file labels 5 as male sterilization, and nobody has it.
        codes = [code for code in labels if (code < 98 and labels[code] != "male sterilization") or code == 7]
        held = pl.Series((codes + [0] * SURVEY.height)[: SURVEY.height]).gather(SURVEY["v011"].rank("ordinal") - 1)
        survey = read_frame(SURVEY.with_columns(v312=held, v000=pl.lit(name[:2] + name[4])), {"v312": labels})
        assert not warnings(survey) & {"unknown_codes"}, (name, messages(survey, "unknown_codes"))
        for code, ours in set(zip(held, survey.women["contraceptive"], strict=True)):
            own = next((method for method, words in OWN.items() if re.search(words, labels[code].lower())), "other")
            assert ours == (STABLE[code] if code < 12 else own), (name, code, labels[code])
    assert len(sets) == 272


def test_plain_abstinence_is_flagged_where_it_is_common():
    often = read_frame(SURVEY.with_columns(pl.col("v312").replace(6, 12)))
    assert "abstinence_as_method" in {row["code"] for row in often.flags} and not read_frame(SURVEY).flags


def test_nfhs_3s_real_labels_read():
    frame = SURVEY.rename({"v626a": "v626"}).with_columns(v000=pl.lit("IA5"), s118=pl.col("v002") % 4 + 1)
    labels = {name: label_sets(name.removesuffix("_1")).get("IAIR52", {}) for name in frame.columns}
    labels = {name: {code: row["value_label"] for code, row in rows.items()} for name, rows in labels.items()}
    assert read_frame(frame, labels).women.drop("region").equals(read_frame(frame).women.drop("region"))


@pytest.mark.parametrize("labelled", [True, False])
def test_nfhs_1_has_its_caste_and_says_that_other_holds_the_backward_classes(labelled):
    labels = {"v131": {code: row["value_label"] for code, row in label_sets("v131")["IABR_1992"].items()}}
    frame = SURVEY.with_columns(v000=pl.lit("IA2"), v131=pl.col("v002") % 3)
    survey = read_frame(frame, labels if labelled else {})
    assert survey.women["caste"].to_list() == [("SC/ST", "SC/ST", "other")[code] for code in frame["v131"]]
    assert {"code": "other_holds_obc", "detail": None, "dimension": "caste", "category": "other"} in survey.flags


def test_a_few_clusters_that_span_regions_stay_one_each_with_a_warning():
    survey = read_frame(SURVEY.with_columns(v024=pl.when(v021=1, v002=1).then(2).otherwise("v024")))
    assert survey.women["cluster_key"].n_unique() == 10 and messages(survey, "cluster_spans_regions")


def test_older_women_who_gave_a_birth_history_count_for_their_years_at_45_to_49():
    older = SURVEY.filter(pl.col("v012") > 44).with_columns(pl.col("^(v011|b3_.*)$") - 60, pl.col("v012") + 5)
    assert read_frame(pl.concat([SURVEY, older.drop("^b19.*$")], how="diagonal")).women.height == 240 + older.height


def test_a_survey_in_modules_is_told_what_to_do_and_that_works(tmp_path):
    frame = redated(SURVEY, cmc(2019, 1))
    births = frame.select("caseid", "^b3_.*$").unpivot(index="caseid", value_name="b3").drop_nulls()
    first = write(frame.select("caseid", "v000", "v005", "v008", "v011"), tmp_path / "REC0111.sav")
    second = write(frame.select("caseid", "v201", "v312"), tmp_path / "RE223132.sav")
    module = write(births.select("caseid", "b3", bidx=1), tmp_path / "REC21.sav")
    for path in (first, second, module):
        assert "births: REC21.sav" in refusal(path)
    joined = read(write(frame.drop("^b(3|19)_.*$"), tmp_path / "women.sav"), births=module)
    whole = read_frame(frame.drop("^b19_.*$"))
    assert joined.pregnancies.sort("woman_key", "date").equals(whole.pregnancies.sort("woman_key", "date"))


def test_force_passes_a_doubted_coding_too(tmp_path):
    path = write(SURVEY.with_columns(pl.col("v502").replace({0: 1, 1: 0})), tmp_path / "women.csv")
    assert "--force" in refusal(path) and "renumbered" in messages(read(path, force=True), "forced")[0]
