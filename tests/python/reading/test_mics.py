"""MICS downloads. All are stand-ins, but the label sets are real surveys'."""

import re
import zipfile
from collections import defaultdict

import polars as pl
import pytest

from helpers.console import views_of
from helpers.files import messages, names, read, refusal
from helpers.mics import download, round_5, simulated
from helpers.running import NATION, assert_matches, row_flags, shared_rows
from proxdet import ProxdetError
from proxdet.reading.common.places import country_name
from proxdet.reading.formats.names import plain_words
from proxdet.reading.layer_tables import read_layer
from proxdet.reading.mics.download_names import named_in
from proxdet.settings.schema import parse_settings

WOMEN, BIRTHS = round_5()
UNION = [("never", "current", "former")[code] for code in simulated()["v502"]]


@pytest.mark.parametrize(
    ("name", "like"), [("mics6", "mics6"), ("mics5_french", "mics6"), ("mics6_ever_married_asked",) * 2]
)
def test_the_figures_and_errors_match(designs, name, like):
    assert_matches(designs, name, [row for row in shared_rows("expected/mics.csv") if row["file"] == f"{like}.zip"])
    flags = designs.flags("bongaarts_2015", survey_id=name, **NATION)
    assert "ci_from_amenorrhea" in flags and "not_asked" not in flags
    assert ("exposure_incomplete" in flags) == ("ever_married" in name)
    # MICS does not ask about abstinence after a birth, and DHS does.
    assert "postpartum_unknown" in flags - designs.flags("bongaarts_2015", survey_id="whole", **NATION)


def test_education_is_by_the_countrys_own_levels(designs):
    levels = designs.table("population_inputs", survey_id="mics5_french", area_level="national", dimension="education")
    assert levels["category"].to_list() == ["Aucun", "Primaire", "Secondaire", "Supérieur"]


def test_without_a_birth_history_it_is_refused_with_advice(designs):
    said = refusal(designs.folder.parent / "files" / "mics6_no_birth_history.zip")
    assert "no birth history" in said and "summary table" in said


@pytest.mark.parametrize("method", ["bongaarts_2015", "bongaarts_classic", "tiwari_2025"])
def test_a_change_from_a_dhs_round_says_that_their_ci_cannot_be_compared(designs, method):
    rows = designs.rows("change_exact", survey_id="mics6", earlier_survey_id="GH2008", **NATION, method=method)
    ci, cc = (next(row for row in rows if row["factor"] == name) for name in ("infecundability", "contraception"))
    assert "infecundability_not_measured" in row_flags(ci) and "cannot be compared" in ci["notes"]
    # Of the three, only Bongaarts 2015 has the postpartum states in its Cc too.
    assert ci["lower"] is None and (cc["lower"] is None) == (method == "bongaarts_2015")


@pytest.mark.parametrize("stem", ["{}", "Ghana_{}", "{}GH", "{} anon"])
def test_the_zip_its_folder_and_its_womens_file_read_alike(tmp_path, stem):
    zipped = read(download(tmp_path / "Ghana MICS5 SPSS Datasets.zip", WOMEN, BIRTHS, stem=stem))
    assert zipped.id == "GH2014" and zipped.women["union"].to_list() == UNION and messages(zipped, "country_assumed")
    with zipfile.ZipFile(tmp_path / "Ghana MICS5 SPSS Datasets.zip") as archive:
        archive.extractall(folder := tmp_path / "Ghana_MICS5")
    assert read(folder / "data" / f"{stem.format('wm')}.sav").pregnancies.equals(zipped.pregnancies)
    layer = read_layer(parse_settings({"surveys": folder}), tmp_path)
    assert layer["surveys"]["survey_id"].to_list() == ["GH2014"]
    assert layer["findings"].filter(check_name="file_passed_over").is_empty()


def words(text):
    return set(re.findall(r"\w+", plain_words(text or "").replace("_", " "))) - {"of", "the", "republic", "and"}


def test_every_real_download_gives_its_country_and_part():
    rows = shared_rows("labels/mics_downloads.csv")
    spelt = {"Viet Nam": "Vietnam", "Kyrgyzstan": "Kyrgyz", "Kosovo under UNSC res. 1244": "Kosovo"}
    for row in rows:
        country, part = named_in(row["download"].removesuffix(".zip"))
        assert words(country_name(country)) == words(spelt.get(row["country"], row["country"])), row
        # UNICEF's catalogue says "Dakar City" and "Bangkok Small Community".
        assert words(part) == words(row["part"]) - {"city", "small", "community"}, (row, part)
    assert len(rows) == 138


@pytest.mark.parametrize("name", ["Ghana MICS5 SPSS Datasets (1)", "ghana_mics5 - Copy", "MICS5 Ghana 2014 final"])
def test_what_people_add_to_a_name_is_no_part(name):
    assert named_in(name) == ("GH", None)


@pytest.mark.parametrize(
    ("folder", "severity"), [("Chad MICS5/", "info"), ("Chad/", "warning"), ("Chad MICS5/x/", "warning")]
)
def test_a_folder_above_the_download_names_the_country_only_with_a_warning(tmp_path, folder, severity):
    with zipfile.ZipFile(download(tmp_path / "m.zip", WOMEN, BIRTHS)) as archive:
        (tmp_path / folder).mkdir(parents=True)
        for name in ("wm.sav", "bh.sav"):
            (tmp_path / folder / name).write_bytes(archive.read(f"data/{name}"))
    survey = read(tmp_path / folder / "wm.sav")
    (note,) = (row for row in survey.findings if row["check_name"] == "country_assumed")
    assert (survey.id, note["severity"]) == ("TD2014", severity)


def test_covers_overrules_the_name(tmp_path):
    path = download(tmp_path / "Kenya (Turkana County) MICS5.zip", WOMEN, BIRTHS)
    totals = [
        read(path, **settings).description.total_name for settings in ({}, {"covers": "all"}, {"covers": "North"})
    ]
    assert totals == ["Turkana County (Kenya)", None, "North (Kenya)"]


def test_a_file_stays_mics_when_its_dates_are_mapped(tmp_path):
    path = download(tmp_path / "m.zip", WOMEN.rename({"WDOI": "when"}), BIRTHS.rename({"BH4C": "born"}))
    assert read(path, columns={"interview_date": "when", "date": "born"}).women["union"].to_list() == UNION


def test_an_early_round_is_told_so(tmp_path):
    assert "round 3 or earlier" in refusal(download(tmp_path / "Ghana MICS3.zip", WOMEN, BIRTHS))
    assert "round 3 or earlier" in refusal(download(tmp_path / "m.zip", WOMEN.rename({"WDOI": "cmcdoiw"}), BIRTHS))


@pytest.mark.parametrize(("country", "shift"), [("Nepal", 681), ("Nepal", 0), ("Thailand", 6516), ("Ethiopia", 0)])
def test_only_dates_that_cannot_be_gregorian_are_shifted(tmp_path, country, shift):
    women, births = WOMEN.with_columns(pl.col("WDOI", "WDOB") + shift), BIRTHS.with_columns(pl.col("BH4C") + shift)
    survey = read(download(tmp_path / "m.zip", women, births), country=country)
    assert survey.description.year == 2014 and survey.pregnancies.height == BIRTHS.height


def label_sets():
    sets = defaultdict(lambda: defaultdict(dict))
    for row in shared_rows("labels/mics.csv"):
        if row["code"] and row["code"] != "BLANKCELL":
            code = int(row["code"]) if row["code"].isdigit() else row["code"]
            sets[row["country"], row["year"]][row["variable"].upper()][code] = row["label"]
    return sets


METHODS = "female_sterilization male_sterilization iud injectable implant pill male_condom female_condom diaphragm"
METHODS = [*METHODS.split(), "foam_or_jelly", "lactational_amenorrhea", "periodic_abstinence", "withdrawal"]
OWN = {"collier": "standard_days", "^Inyecciones": "injectable", "IUS": "iud"}


@pytest.mark.slow
def test_every_real_label_set_is_read_rightly(tmp_path):
    sets = label_sets()
    for (country, year), labels in sets.items():
        letters = {name: name[-1] for name in labels if re.fullmatch("CP3_?[A-Z]", name)}
        order = sorted(key for name, key in letters.items() if key < "N" or key in labels[name])
        # Each user names one of the survey's methods, in turn.
        turn = pl.int_range(pl.len()).replace_strict(dict(enumerate(order * 600)), default="") if order else pl.lit("")
        women = WOMEN.drop("^CP3.*$").with_columns(letter=pl.when(CP2=1).then(turn))
        women = women.with_columns(
            pl.when(letter=key).then("letter").otherwise(pl.lit("")).alias(n) for n, key in letters.items()
        )
        if country == "Mauritania":
            women = women.with_columns(pl.col("MSTATUS").replace({3: 1, 1: 2, 2: 4}), pl.col("MA1").replace(3, 2))
        elif (country, str(year)) == ("Sudan", "2014"):
            women = women.with_columns(pl.col("MA1").replace(3, 2))
        women = women.rename({"SB3U": "SB3_U"} if "SB3_U" in labels else {})
        survey = read(download(tmp_path / f"{country} {year}.zip", women.drop("letter"), BIRTHS, labels))
        assert survey.women["union"].to_list() == UNION, country
        assert survey.women["pregnant"].to_list() == (simulated()["v213"] == 1).to_list(), country
        assert survey.women["recent_sex"].to_list() == (simulated()["v536"] == 1).to_list(), country
        assert survey.women["amenorrheic"].sum() == (women["MN23"] == 2).sum(), country
        for letter, ours in set(zip(women["letter"], survey.women["contraceptive"], strict=True)):
            label = next((labels[name].get(letter, "") for name, key in letters.items() if key == letter), "")
            own = next((method for words, method in OWN.items() if re.search(words, label)), "other")
            usual = METHODS["ABCDEFGHIJKLM".index(letter)] if letter and letter < "N" else own
            assert ours == ("none" if letter is None else usual), (country, year, letter, label)
    assert len(sets) >= 60


def test_labels_that_the_question_on_unions_contradicts_give_way_to_the_usual_codes(tmp_path):
    labels = {"MSTATUS": {1: "Jamais mariée", 2: "Actuellement mariée", 3: "Veuve"}}
    survey = read(download(tmp_path / "m.zip", WOMEN, BIRTHS, labels))
    assert survey.women["union"].to_list() == UNION and "MSTATUS" in messages(survey, "labels_overruled")[0]


def test_a_union_status_that_nothing_bears_out_is_refused_and_its_mend_works(tmp_path):
    path = download(tmp_path / "m.zip", WOMEN.with_columns(pl.col("MSTATUS").replace({1: 3, 3: 1})), BIRTHS)
    assert "MSTATUS and MA1 disagree" in refusal(path)
    for name in ("union", "MSTATUS"):
        assert read(path, codes={name: {3: "current", 1: "never"}}).women["union"].to_list() == UNION


def test_a_common_method_of_the_countrys_own_needs_its_label(tmp_path):
    women = WOMEN.with_columns(CP3Q=pl.col("CP3A").replace("A", "Q"), CP3A=pl.lit(""))
    path = download(tmp_path / "m.zip", women, BIRTHS)
    assert "codes: {CP3Q: {Q: <contraceptive>}}" in refusal(path)
    methods = read(path, codes={"CP3Q": {"Q": "implant"}}).women["contraceptive"]
    assert (methods == "implant").sum() == (WOMEN["CP3A"] == "A").sum() > 0


def test_places_that_are_neither_urban_nor_rural(tmp_path):
    women = WOMEN.with_columns(HH6=pl.col("HH1") % 4 + 1)
    labels = {"HH6": {1: "Urban", 2: "Rural with road", 3: "Rural without road", 4: "Camp"}, "HH7": {1: "A", 2: "NSP"}}
    survey = read(download(tmp_path / "m.zip", women, BIRTHS, labels))
    assert survey.women["residence"].to_list() == [("urban", "rural", "rural", None)[n - 1] for n in women["HH6"]]
    assert "Camp" in messages(survey, "unknown_codes")[0] and names(survey, "region") == ["A"]


def answering(tmp_path, rows, **answers):
    """The layer's rows for the first women of a kind, when they give these answers."""
    places = WOMEN.select(pl.arg_where(rows)).to_series()[: len(next(iter(answers.values())))]
    women = WOMEN.with_columns(WOMEN[name].clone().scatter(places, values) for name, values in answers.items())
    return read(download(tmp_path / "m.zip", women, BIRTHS)).women.filter(pl.col("woman_key").is_in(places.implode()))


def test_recent_sex_ends_after_30_days_or_4_weeks(tmp_path):
    # The units are days, weeks, months and years.
    times = {(1, 30): True, (1, 31): False, (2, 4): True, (2, 5): False, (3, 0): True, (3, 1): False, (4, 1): False}
    units, numbers = map(list, zip(*times, strict=True))
    women = answering(tmp_path, pl.col("MSTATUS") == 1, SB3U=units, SB3N=numbers)
    assert women["recent_sex"].to_list() == list(times.values())


def test_a_pregnant_woman_is_not_amenorrheic_and_uses_nothing(tmp_path):
    women = answering(tmp_path, pl.col("MN23") == 2, CP1=[1, 2], CP2=[1, 1], CP3A=["A", "A"])
    assert women.select("amenorrheic", "contraceptive").rows() == [(False, "none"), (True, "female_sterilization")]


def test_of_two_contraceptives_the_first_letter_counts(tmp_path):
    assert answering(tmp_path, pl.col("CP3F") == "F", CP3G=["G"])["contraceptive"].to_list() == ["pill"]


def test_only_completed_interviews_count(tmp_path):
    # 2 is not at home, and 4 partly completed.
    assert answering(tmp_path, pl.col("WM7") == 1, WM7=[1, 2, 4])["woman_key"].to_list() == [0]


def test_an_ever_married_sample_is_refused_since_it_has_no_factors(tmp_path):
    said = refusal(download(tmp_path / "m.zip", *round_5(simulated().filter(pl.col("v502") > 0))))
    assert "who have been in a union (MSTATUS)" in said and "--force" in said


def test_round_7_is_read_only_where_its_labels_agree(tmp_path):
    assert "round 7" in refusal(download(tmp_path / "Ghana MICS7.zip", WOMEN, BIRTHS))
    labels = {"WM7": "Result", "WB2": "Age", "MA1": "Currently married", "CP1": "Currently pregnant"}
    labels |= {"CP2": "Currently using a method", "MN23": "Menstrual period returned", "SB1": "Age at first sex"}
    labels |= dict.fromkeys(("SB3U", "SB3N"), "Last time had sex")
    assert read(download(tmp_path / "Ghana MICS7.zip", WOMEN, BIRTHS, variable_labels=labels)).women.height == 600


def test_a_birth_without_its_mother_is_an_error(tmp_path):
    with pytest.raises(ProxdetError, match=r"bh.sav\), row \d+: line .* No woman in"):
        read(download(tmp_path / "m.zip", WOMEN.filter(pl.col("HH1") > 1), BIRTHS))


@pytest.mark.parametrize(
    ("method", "flagged"),
    [("bongaarts_classic", set()), ("bongaarts_2015", {"marriage", "contraception"})],
)
def test_the_same_women_asked_other_questions_show_no_change_in_exposure(designs, method, flagged):
    where = {"survey_id": "mics6", "earlier_survey_id": "GH2008", **NATION, "method": method}
    rows = {row["factor"]: row for row in designs.rows("change_exact", **where)}
    codes = {"marriage": "exposure_not_measured", "contraception": "cc_questions_differ"}
    assert {name for name, code in codes.items() if code in row_flags(rows[name])} == flagged
    assert {name for name in codes if rows[name]["lower"] is None} == flagged
    projected = designs.one("projections", **where, projection="marriage_and_contraception")
    assert {name for name, code in codes.items() if code in row_flags(projected)} == flagged
    changes = views_of(designs).compared.of_areas.filter(survey_id="mics6", base_survey_id="GH2008", **NATION)
    said = " ".join(changes.filter(method=method)["finding"][0])
    assert ("different questions" in said) == bool(flagged)
    assert not re.search("exposure (raised|lowered)", said.lower())
