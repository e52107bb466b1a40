"""Any survey, as a file of women and a file of births."""

import re

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from helpers.files import messages, names, read, write
from helpers.plain import BIRTHS, WOMEN, pair, pair_refusal, with_cell
from helpers.running import ROOT
from proxdet import ProxdetError
from proxdet.reading.layer_tables import read_layer
from proxdet.settings.config import gather_settings


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    return pair(tmp_path_factory.mktemp("usual"))


@pytest.fixture
def same(usual):
    def check(survey):
        assert_frame_equal(survey.women, usual.women)
        assert_frame_equal(survey.pregnancies, usual.pregnancies)

    return check


def test_the_model_survey_gives_the_same_figures_as_in_dhs_layout(designs):
    for table in ("uncertainty", "age_indices", "gap_to_total", "population_inputs", "method_mix"):
        plain, whole = (designs.table(table, survey_id=name).select(pl.col(pl.Float64)) for name in ("plain", "whole"))
        assert plain.height > 40
        assert_frame_equal(plain, whole, rel_tol=0, abs_tol=1e-8)


@pytest.mark.parametrize("suffix", [".dta", ".sav", ".parquet", ".xlsx"])
def test_any_file_form(tmp_path, same, suffix):
    same(pair(tmp_path, WOMEN.drop("pregnant"), suffix=suffix))


def as_dates(frame, layout):
    dates = (pl.col("^(interview_date|date_of_birth|date)$") + "-17").str.to_date()
    if layout == "cmc":
        names = [name for name in frame.columns if "date" in name]
        return frame.with_columns(
            (pl.col(n).str.head(4).cast(int) - 1900) * 12 + pl.col(n).str.tail(2).cast(int) for n in names
        )
    return frame.with_columns(dates.dt.strftime(layout) if layout else dates)


@pytest.mark.parametrize(
    ("layout", "suffix"),
    [
        *((None, suffix) for suffix in (".parquet", ".xlsx", ".dta", ".sav")),
        *((layout, ".csv") for layout in ("cmc", "%F", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%m/%Y", "%d%b%Y", "%B %Y")),
        *((layout, ".csv") for layout in ("%Y%m", "%Y%m%d", "%Y/%m/%d", "%FT00:00:00Z", "%Ym%m")),
    ],
)
def test_dates_as_people_write_them(tmp_path, same, layout, suffix):
    same(pair(tmp_path, as_dates(WOMEN.drop("pregnant"), layout), as_dates(BIRTHS, layout), suffix))


@pytest.mark.parametrize(
    "words", [("Yes", "No"), ("Y", "n"), ("TRUE", "FALSE"), ("1", "0"), ("1.0", "0.0"), ("oui", "non")]
)
def test_yes_and_no_as_people_write_them(tmp_path, same, words):
    same(pair(tmp_path, WOMEN.with_columns(pl.col("amenorrheic").replace(["yes", "no"], list(words)))))


def test_columns_and_codes_map_a_surveys_own(tmp_path, same):
    women = WOMEN.with_columns(
        pl.col("union").replace_strict({"never": 0, "current": 1, "former": 4})
        + pl.col("woman_id") % 2 * (pl.col("union") != "never"),
        pl.when(amenorrheic="yes").then(7).alias("amenorrheic"),
        pl.col("residence").replace({"urban": "Town"}),
    ).rename({"union": "Marital status", "woman_id": "id"})
    columns = {"union": "marital status", "woman_id": "ID", "date": "dob"}
    codes = {"union": {0: "never", "1-2": "current", "3-5": "former"}, "amenorrheic": {7: True, "else": False}}
    codes |= {"residence": {"town": "urban"}, "region": {1: "Coast", 2: "Hills"}}
    survey = pair(tmp_path, women, BIRTHS.rename({"date": "dob"}), columns=columns, codes=codes)
    same(survey)
    assert names(survey, "region") == ["Coast", "Hills"]


def test_the_breastfeeding_of_her_last_birth_counts(tmp_path, usual):
    is_last = pl.col("date") == pl.max("date").over("woman_id")
    births = BIRTHS.join(WOMEN.select("woman_id", "breastfeeding"), on="woman_id").with_columns(
        breastfeeding=pl.when(is_last).then("breastfeeding").otherwise(pl.lit("yes"))
    )
    survey = pair(tmp_path, WOMEN.with_columns(breastfeeding=pl.lit("yes")), births.reverse())
    assert survey.women["breastfeeding"].equals(usual.women["breastfeeding"])


def test_only_births_and_abortions_need_a_date(tmp_path, usual):
    others = pl.DataFrame({"woman_id": [1, 2], "date": [None, "2019-05"], "outcome": ["other", "abortion"]})
    survey = pair(tmp_path, births=pl.concat([BIRTHS, others], how="diagonal_relaxed"))
    assert survey.pregnancies.filter(outcome="birth").equals(usual.pregnancies)
    assert survey.pregnancies.filter(outcome="abortion")["date"].to_list() == [1433]
    assert "abortions" in survey.description.variables and "abortions" not in usual.description.variables


def test_without_weights_and_clusters_it_warns_of_each(tmp_path):
    survey = pair(tmp_path, WOMEN.drop("weight", "cluster"))
    assert set(survey.women["weight"]) == set(survey.women["cluster_key"]) == {1}
    warnings = " ".join(row["message"] for row in survey.findings if row["severity"] == "warning")
    assert "count equally" in warnings and "Standard errors need the clusters" in warnings


@pytest.mark.parametrize(
    ("given", "survey_id", "nation"), [("kenya", "KE2020", "Kenya"), ("USA", "USA2020", "United States")]
)
def test_the_country_by_name_or_code(tmp_path, given, survey_id, nation):
    survey = pair(tmp_path, country=given)
    assert (survey.id, survey.description.nation) == (survey_id, nation)
    assert "Did you mean 'Kenya'" in messages(pair(tmp_path, country="Keyna"), "unknown_country")[0]


@pytest.mark.parametrize(
    ("women", "births", "said"),
    [
        (with_cell(WOMEN, "union", "engaged"), BIRTHS, r"women.csv, row 6: union is 'engaged'.*codes: \{union: "),
        (with_cell(WOMEN, "abstaining", "2"), BIRTHS, "women.csv, row 6: abstaining is 2. That is not yes or no"),
        (with_cell(WOMEN, "woman_id", "2"), BIRTHS, "women.csv, row 6: woman_id is '2'. Row 3 has the same.*Remove"),
        (with_cell(WOMEN, "woman_id", None), BIRTHS, "women.csv, row 6: woman_id is blank"),
        (with_cell(WOMEN, "date_of_birth", "1990-13"), BIRTHS, "women.csv, row 6: date_of_birth is '1990-13'.*Correct"),
        (with_cell(WOMEN, "weight", "heavy"), BIRTHS, "women.csv, row 6: weight is 'heavy'"),
        (WOMEN, with_cell(BIRTHS, "woman_id", "999"), "births.csv, row 6: woman_id is '999'. No woman in .*women.csv"),
        (WOMEN, with_cell(BIRTHS, "date", "Mar-02"), "births.csv, row 6: date is 'Mar-02'"),
        (WOMEN, with_cell(BIRTHS, "date", "9999"), "births.csv, row 6: date is 9999"),
        (WOMEN, with_cell(BIRTHS, "date", "03/04/2012"), "births.csv, row 6: .*whether day or month comes first"),
        (WOMEN, with_cell(BIRTHS, "babies", "0"), "births.csv, row 6: babies is 0"),
        (
            WOMEN,
            BIRTHS.with_columns(pl.col("date").str.head(4)),
            "births.csv: .* dated by years alone.*count the months",
        ),
        (WOMEN.drop("date_of_birth"), BIRTHS, "women.csv lacks date_of_birth.*columns: "),
        (WOMEN, BIRTHS.drop("date"), "births.csv lacks date"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_error_names_the_file_the_row_and_the_mend(tmp_path, women, births, said):
    assert re.search(said, pair_refusal(tmp_path, women, births))


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"codes": {"abstaining": {0: True}}}, "abstaining is 1. That is not yes or no, and no code covers it"),
        ({"codes": {"union": {"never": "single"}}}, "give 'single', which is not one of never, current, former"),
        ({"codes": {"union": {"1-3": "never", "3-4": "current"}}}, "1-3 and 3-4 overlap"),
        ({"columns": {"unoin": "union"}}, "Did you mean 'union'"),
        ({"columns": {"date": "dob"}}, "births.csv has no column 'dob'"),
        ({"codes": {"recent_sex": {1: True}}}, "has no column recent_sex"),
    ],
)
def test_settings_that_do_not_fit(tmp_path, settings, said):
    assert said in pair_refusal(tmp_path, WOMEN.with_columns((pl.col("abstaining") == "yes").cast(int)), **settings)


def test_one_file_of_the_pair_says_how_to_name_both(tmp_path):
    with pytest.raises(ProxdetError, match=r"needs its births.*births: births.csv"):
        read(write(WOMEN, tmp_path / "women.csv"))


def test_dates_on_another_calendar_shift_the_year(tmp_path):
    later = [
        frame.with_columns(pl.col("^.*date.*$") + 681) for frame in (as_dates(WOMEN, "cmc"), as_dates(BIRTHS, "cmc"))
    ]
    assert pair(tmp_path, *later, country="Nepal").id == pair(tmp_path, country="Nepal").id == "NP2020"


def test_the_starting_pair_reads(summaries, tmp_path):
    layer = read_layer(gather_settings([], summaries.folder.parent / "templates" / "survey_config.yml", {}), tmp_path)
    assert layer["women"].height == 12


def test_a_programmes_names_end_in_its_reader():
    files = [
        path for name in ("udfs", "models", "macros", "seeds", "tests/data") for path in (ROOT / name).rglob("*.*")
    ]
    for pattern, own in {r"\bv(502|312|405|008)\b": ("dhs", "simulation"), r"\b(MSTATUS|WDOI)\b": ("mics",)}.items():
        holders = [p for p in files if p.suffix != ".pyc" and re.search(pattern, p.read_text(encoding="utf-8"), re.I)]
        assert (
            holders and [path for path in holders if not {*own, "templates"} & set(path.relative_to(ROOT).parts)] == []
        )


def test_imports_run_one_way():
    order = [
        "reading.formats",
        "reading.layer",
        "reading.checks",
        "reading.(dhs|mics|plain|tables)",
        "reading.choice",
        "runner",
    ]
    for place, package in enumerate(order[:-1]):
        for path in (ROOT / "udfs" / "proxdet").rglob("*.py"):
            if own := re.match(package, ".".join(path.relative_to(ROOT / "udfs" / "proxdet").parts)):
                later = re.findall(
                    rf"from proxdet\.({'|'.join(order[max(place, 1) :])})", path.read_text(encoding="utf-8")
                )
                assert {found[0] for found in later} <= {own[0]}, path


def test_an_empty_file_of_births_is_the_one_that_is_named(tmp_path):
    assert "births.csv is empty" in pair_refusal(tmp_path, births=BIRTHS.clear())
