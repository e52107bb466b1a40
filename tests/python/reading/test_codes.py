"""However a file's categories were renumbered, the result is the right value or a refusal that names the variable."""

import re
from functools import cache

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers.files import cmc, messages, names, read, redated, write
from helpers.plain import CONTRACEPTIVES
from helpers.running import shared
from proxdet import ProxdetError, simulate

YES_NO = {0: ("no", "non", "hapana"), 1: ("yes", "oui", "ndiyo")}
MONTHS = {97: ("inconsistent", "incohérent", "hailingani"), 98: ("don't know", "ne sait pas", "sijui")}
# Each code's label in English, in French, and in a language that the product does not know.
LABELS = {
    "v025": {1: ("urban", "urbain", "mjini"), 2: ("rural", "rural", "kijijini")},
    "v502": {
        0: ("never in union", "jamais en union", "hajaolewa"),
        1: ("currently in union/living with a man", "actuellement en union", "ameolewa"),
        2: ("formerly in union/living with a man", "anciennement en union", "aliolewa"),
    },
    "v312": {
        0: ("not using", "n'utilise pas", "hatumii"),
        1: ("pill", "pilule", "kidonge"),
        2: ("iud", "diu", "kitanzi"),
        3: ("injections", "injectables", "sindano"),
        5: ("male condom", "condom masculin", "mpira"),
        6: ("female sterilization", "stérilisation féminine", "kufunga kizazi"),
        7: ("male sterilization", "stérilisation masculine", "kufunga mirija"),
        8: ("periodic abstinence", "continence périodique", "kalenda"),
        9: ("withdrawal", "retrait", "kuchomoa"),
        18: ("standard days method (sdm)", "méthode des jours fixes", "shanga"),
    },
    "v626a": {
        0: ("never had sex", "jamais eu de rapports", "hajawahi"),
        1: ("unmet need for spacing", "besoin non satisfait pour espacer", "hitaji nafasi"),
        2: ("unmet need for limiting", "besoin non satisfait pour limiter", "hitaji kikomo"),
        3: ("using for spacing", "utilise pour espacer", "anatumia nafasi"),
        4: ("using for limiting", "utilise pour limiter", "anatumia kikomo"),
        7: ("no unmet need", "pas de besoin", "hakuna hitaji"),
        8: ("not married and no sex in last 30 days", "pas en union", "hayuko katika ndoa"),
        9: ("infecund, menopausal", "inféconde, ménopausée", "tasa"),
    },
    "v536": {
        0: ("never had sex", "jamais eu de rapports", "hajawahi"),
        1: ("active in last 4 weeks", "active les 4 dernières semaines", "hivi karibuni"),
        2: ("not active in last 4 weeks - postpartum abstinence", "abstinence post-partum", "baada ya kuzaa"),
        3: ("not active in last 4 weeks - not postpartum abstinence", "pas active", "zamani"),
    },
    "m4_1": {
        93: ("ever breastfed, not currently breastfeeding", "a allaité, n'allaite plus", "aliacha"),
        94: ("never breastfed", "jamais allaité", "hakunyonya"),
        95: ("still breastfeeding", "allaite encore", "ananyonya"),
    },
    **dict.fromkeys(("m7_1", "m9_1", "v133"), MONTHS),
    **dict.fromkeys(("v405", "v406", "v213", "v411", "s253"), YES_NO),
    "s116": {
        1: ("schedule caste", "caste répertoriée", "tabaka"),
        2: ("schedule tribe", "tribu répertoriée", "kabila"),
        3: ("obc", "autres classes", "tabaka lingine"),
        4: ("none of them", "aucune", "hakuna"),
        8: MONTHS[98],
    },
    "s234": {1: ("miscarriage", "fausse couche", "kuharibika"), 2: ("abortion", "avortement", "kutoa mimba")}
    | {3: ("stillbirth", "mort-né", "mfu")},
}
COLUMNS = {"v025": "residence", "v502": "union", "v312": "contraceptive", "v626a": "unmet_need", "v536": "recent_sex"}
COLUMNS |= {"m4_1": "breastfeeding", "m7_1": "amenorrhea_months", "m9_1": "abstinence_months", "v213": "pregnant"}
COLUMNS |= {"v133": "education_years", "v405": "amenorrheic", "v406": "abstaining", "v411": "given_food"}
COLUMNS |= {"s253": "years_since_hysterectomy", "s116": "caste"}
SURVEY = simulate(1500, seed=4, regions=2, districts=0, clusters=150, sex_outside_unions=0.2).frame
SURVEY = SURVEY.with_columns(
    pl.when(pl.col("v002") % 15 == 0, pl.col(name).is_not_null()).then(98).otherwise(name).alias(name)
    for name in ("m7_1", "m9_1", "v133")
)


def meaning(survey, variable):
    if variable == "s234":
        return survey.pregnancies.filter(outcome="abortion").rows()
    return survey.women[COLUMNS[variable]].to_list()


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return read(write(SURVEY, tmp_path_factory.mktemp("plain") / "women.parquet"))


def renumbered(folder, variable, language, order, first):
    """As pandas, R and Stata's encode leave a column: its values as categories, numbered from 0 or 1."""
    numbers = {code: number for number, code in enumerate(order, start=first)}
    labels = {number: LABELS[variable].get(code, [str(code)] * 3)[language] for code, number in numbers.items()}
    frame = SURVEY.with_columns(pl.col(variable).replace_strict(numbers, default=None, return_dtype=pl.Int32))
    return write(frame, folder / "women.dta", {variable: labels})


def codes(variable):
    return SURVEY[variable].unique().drop_nulls().sort().to_list()


@pytest.mark.slow
@pytest.mark.parametrize("variable", LABELS)
@settings(max_examples=8)
@given(data=st.data(), language=st.integers(0, 2), first=st.integers(0, 1))
def test_shuffled_and_renumbered_codes(tmp_path_factory, plain, variable, data, language, first):
    order = data.draw(st.permutations(codes(variable)))
    try:
        survey = read(renumbered(tmp_path_factory.mktemp("codes"), variable, language, order, first))
    except ProxdetError as error:
        assert language and variable in str(error) and "codes" in str(error)
    else:
        assert meaning(survey, variable) == meaning(plain, variable)


@pytest.mark.slow
@pytest.mark.parametrize("variable", ["v502", "v405", "v406", "v025", "v213"])
@settings(max_examples=8)
@given(data=st.data(), first=st.integers(0, 1))
def test_without_labels_the_womens_answers_show_a_renumbering(tmp_path_factory, plain, variable, data, first):
    numbers = {code: n for n, code in enumerate(data.draw(st.permutations(codes(variable))), start=first)}
    path = write(SURVEY.with_columns(pl.col(variable).replace(numbers)), tmp_path_factory.mktemp("codes") / "w.parquet")
    if all(code == number for code, number in numbers.items()):
        assert meaning(read(path), variable) == meaning(plain, variable)
    else:
        with pytest.raises(ProxdetError, match=f"{variable} .* seems to be renumbered"):
            read(path)


@pytest.mark.slow
@pytest.mark.parametrize("variable", LABELS)
def test_dhs_codes_stand_under_labels_in_any_language(tmp_path, plain, variable):
    labels = {code: words[2] for code, words in LABELS[variable].items()}
    if variable == "v312":
        # From 16 up, the codes are each survey's own, and only a known name counts.
        labels[18] = "standard days"
    if variable in ("s234", "v626a", "v411"):
        # The women's answers cannot bear these out, so they stand by the gap that no renumbering leaves.
        labels[99 if variable == "v626a" else 9] = "haipo"
    assert meaning(read(write(SURVEY, tmp_path / "w.dta", {variable: labels})), variable) == meaning(plain, variable)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("label", "name"),
    [
        *((label, "standard_days") for label in ("fixed days (collar)", "collier", "mjf", "standard days (sdm)")),
        *[("chinese (monthly) pill", "pill"), ("injections every three months", "injectable")],
        *[("foaming tablets", "foam_or_jelly"), ("lact. amen. method", "lactational_amenorrhea")],
        *[("mela", "lactational_amenorrhea"), ("oher modern method", "other"), ("herbs of the hills", "other")],
    ],
)
def test_a_contraceptives_name_is_matched_by_its_words(tmp_path, label, name):
    words = {number: labels[0] for number, labels in LABELS["v312"].items()} | {5: label}
    survey = read(write(SURVEY.with_columns(pl.col("v312").replace_strict(words)), tmp_path / "women.csv"))
    assert set(survey.women.filter(SURVEY["v312"] == 5)["contraceptive"]) == {name}
    assert any(label in message for message in messages(survey, "unknown_codes")) == ("hills" in label)


@cache
def nfhs5_dictionary():
    """The variables' labels and their values' labels."""
    meanings, values, name = {}, {}, None
    for line in shared("surveys/nfhs5_codes.txt").read_text(encoding="utf-8").splitlines():
        if heading := re.match(r"(\w+)  (.+?) +\d+  \d+  N", line):
            name = heading[1].lower() + "_1" * heading[1].startswith("M")
            meanings[name] = heading[2]
        elif value := re.match(r" +(?:\(m\) )?(\d+)  (\S.*)", line):
            values.setdefault(name, {})[int(value[1])] = value[2]
    return {name: label for name, label in meanings.items() if name in SURVEY}, values


@pytest.mark.parametrize("form", ["codes", "labels", "categories"])
def test_nfhs_5s_real_codes(tmp_path, form):
    meanings, values = nfhs5_dictionary()
    values = {name: labels for name, labels in values.items() if name in SURVEY}
    frame = redated(SURVEY, cmc(2019, 7)).with_columns(
        v000=pl.lit("IA7"),
        v024=pl.Series(list(values["v024"])).gather(SURVEY["v021"] % 36),
        v312=pl.when(pl.col("v312") == 5).then(pl.int_range(pl.len()).over("v312") % 21).otherwise("v312"),
    )
    bare = read(write(frame, tmp_path / "bare.parquet"))
    if form == "codes":
        path = write(frame, tmp_path / "women.dta", values, meanings)
    else:
        texts = frame.with_columns(
            pl.col(name).replace_strict(labels, default=pl.col(name).cast(pl.String)) for name, labels in values.items()
        )
        path = write(texts, tmp_path / "women.csv")
        if form == "categories":
            categories = texts.to_pandas().astype(dict.fromkeys(values, "category"))
            categories.to_stata(path := tmp_path / "women.dta", write_index=False, variable_labels=meanings)
    survey = read(path)
    assert len(values) >= 15 and survey.id == "IA2019" and len(set(names(survey, "region"))) == 36
    assert set(names(survey, "region")) == set(names(bare, "region"))
    for variable in LABELS:
        assert meaning(survey, variable) == meaning(bare, variable), variable
    assert not messages(survey, "part_of_country") and not messages(survey, "unknown_region")
    assert set(survey.women["contraceptive"]) == {*CONTRACEPTIVES.values(), "standard_days", "other"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("recode", "column", "ours", "label"),
    [
        ("IA6", "s250", "years_since_hysterectomy", "Had your uterus removed"),
        ("IA3", "v131", "caste", "Scheduled caste or tribe"),
        ("IA3", "ssdist", "district", "District"),
    ],
)
def test_indias_earlier_rounds_are_confirmed_by_their_labels(tmp_path, recode, column, ours, label):
    frame = SURVEY.drop("^s\\d+$").with_columns(v000=pl.lit(recode))
    path, held = (
        tmp_path / "women.dta",
        frame.with_columns(SURVEY["s253" if column == "s250" else "s116"].alias(column), s251=SURVEY["s254"]),
    )
    confirmed = read(write(held, path, variable_labels={column: label, "s251": "Years ago hysterectomy performed"}))
    assert confirmed.women[ours].count() > 0
    other = read(write(held, path, variable_labels={column: "Owns a bicycle"}))
    assert other.women[ours].count() == 0 and column in " ".join(messages(other, "unconfirmed_variable"))
    warnings = [row["message"] for row in read(write(frame, path)).findings if row["severity"] == "warning"]
    assert any(message.startswith(column) and "is absent" in message for message in warnings)


@pytest.mark.parametrize(
    ("variable", "column", "meanings"),
    [
        ("v626a", "unmet_need", {1: True, 2: True, 3: False, 7: False}),
        ("m4_1", "breastfeeding", {93: False, 94: False, 95: True, 96: False}),
        ("v133", "education_years", {0: 0, 22: 22, 97: None, 98: None}),
        ("m7_1", "amenorrhea_months", {0: 0, 30: 30, 96: None, 98: None}),
        ("s116", "caste", {1: "SC/ST", 2: "SC/ST", 3: "OBC", 4: "other", 8: None}),
        ("v411", "given_food", {0: False, 1: True, 3: True, 8: False}),
    ],
)
def test_what_dhss_codes_mean(tmp_path, variable, column, meanings):
    frame = redated(simulate(1500, seed=4, regions=1, districts=0).frame, cmc(2019, 7)).drop("v024")
    places = frame.select(pl.arg_where((pl.col("v008") - pl.col("b3_01") < 12) & (pl.col("v502") == 1))).to_series()
    frame = frame.drop("^v41[24].*$", "^v411a$").with_columns(v000=pl.lit("IA7"))
    frame = frame.with_columns(frame[variable].scatter(places := places[: len(meanings)], list(meanings)))
    assert read(write(frame, tmp_path / "a.csv")).women[column].gather(places).to_list() == list(meanings.values())


def test_of_phase_8s_outcomes_only_the_fourth_is_an_abortion(tmp_path):
    # A live birth, a stillbirth, a miscarriage and an abortion.
    frame = simulate(400, seed=4, regions=1, districts=0).frame.drop("^s\\d+$")
    frame = frame.with_columns(v000=pl.lit("KE8"), p32_01=pl.int_range(pl.len()) % 4 + 1, p3_01=pl.col("v008") - 5)
    abortions = read(write(frame, tmp_path / "a.csv")).pregnancies.filter(outcome="abortion")
    assert abortions["woman_key"].to_list() == list(range(3, 400, 4))
