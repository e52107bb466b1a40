"""The DHS Program's model survey against its official tables and a separate implementation."""

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from helpers.reference import METHODS, Population, Woman, jackknife, need_per_woman
from helpers.running import FORMS, NATION, shared, shared_rows
from helpers.stand_ins import needs_shared

CONTRACEPTIVES = {"pill": "pill", "injectables": "injectable", "implants": "implant", "lam": "lactational_amenorrhea"}


@pytest.fixture(params=["model", "plain_dbt"])
def build(request):
    return request.getfixturevalue(request.param)


def official_figure(build, residence, age_group, measure):
    where = {"survey_id": "ZZ2015", "area_level": "national", "category": residence}
    if measure == "tfr_standard_error":
        return build.one("uncertainty", **where, method="singh_2022", measure="tfr_observed")["standard_error"]
    name = measure.removesuffix("_pct").removesuffix("_per_1000")
    scale = 100 if measure.endswith("_pct") else 1000 if measure.endswith("_per_1000") else 1
    if name.startswith("using_"):
        return scale * build.one("method_mix", **where, contraceptive=CONTRACEPTIVES[name[6:]])["prevalence"]
    if age_group == "total":
        return scale * build.one("population_inputs", **where)[name]
    return scale * build.one("age_inputs", **where, age_group=age_group)[name]


def test_official_tables_match_to_the_digits_printed(build):
    printed, ours = {}, {}
    for row in shared_rows("expected/model_survey_official.csv"):
        key = row["residence"], row["age_group"], row["measure"]
        printed[key] = row["value"]
        ours[key] = f"{official_figure(build, *key):.{len(row['value'].partition('.')[2])}f}"
    assert printed and ours == printed


def test_six_methods_and_their_errors_match(build):
    expected = shared_rows("expected/model_survey_methods.csv")
    assert {row["method"] for row in expected} == METHODS.keys()
    for row in expected:
        where = {"survey_id": "ZZ2015", "area_level": "national", "category": row["category"], "method": row["method"]}
        measure = row["measure"]
        if measure.startswith("share_"):
            value = build.one("contributions", **where, determinant=measure[6:])["share_pct"]
        else:
            value = build.one("indices", **where)[measure]
        error = build.one("uncertainty", **where, measure=measure)
        assert value == error["estimate"] == pytest.approx(float(row["value"]), abs=1e-5), row
        assert error["standard_error"] == pytest.approx(float(row["standard_error"]), abs=1e-5), row


@pytest.mark.parametrize("method", METHODS)
def test_the_reference_implementation_itself_matches(method):
    frame = pl.read_csv(shared("surveys/ZZIR62FL_codes.csv"), infer_schema_length=None)
    nation = [Woman(row, standard_days=False) for row in frame.filter(pl.col("v005") > 0).to_dicts()]
    urban = [woman for woman in nation if woman.row["v025"] == 1]
    population = Population(urban, nation, 30 * need_per_woman(urban) / need_per_woman(nation), is_subgroup=True)
    ours = population.estimate(method)
    rows = shared_rows("expected/model_survey_methods.csv")
    expected = {row["measure"]: row for row in rows if (row["method"], row["category"]) == (method, "urban")}
    assert {name: ours[name] for name in expected} == pytest.approx(
        {name: float(row["value"]) for name, row in expected.items()}, abs=1e-5
    )
    if method == "singh_2022":
        error = jackknife(ours["cc"], [replicate["cc"] for replicate in population.replicates(method)])
        assert error == pytest.approx(float(expected["cc"]["standard_error"]), abs=1e-5)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("table", ["population_inputs", "age_inputs", "method_mix", "indices", "uncertainty"])
def test_every_form_among_other_surveys_gives_what_one_gives_alone(model, forms, form, table):
    def figures(frame):
        named = frame.with_columns(pl.col("area").str.to_lowercase())
        if "method" in named and not form.endswith(".ZIP"):
            # Only the two archives have v536.
            named = named.filter(~pl.col("method").is_in(["sexual_exposure", "bongaarts_2015"]))
        return named.drop("population_id", "survey_id", "sort_order", strict=False)

    alone, among = figures(model.table(table)), figures(forms.table(table, survey_id=form))
    assert_frame_equal(among, alone, rel_tol=0, abs_tol=1e-9)


@pytest.mark.parametrize(
    ("survey", "tfr", "error", "urban", "rural"),
    [("AWIR70", 4.011, 0.142, 3.197, 4.573), ("EMIR70", 2.404, 0.112, 1.654, 2.562)],
)
def test_birth_histories_give_the_rates_of_dhs_rates(forms, survey, tfr, error, urban, rural):
    rates = forms.by("population_inputs", "category", "tfr", survey_id=survey)
    assert rates == pytest.approx({"all": tfr, "urban": urban, "rural": rural}, abs=5e-4)
    ours = forms.one("uncertainty", survey_id=survey, **NATION, method="bongaarts_classic")
    assert (ours["measure"], ours["standard_error"]) == ("tfr_observed", pytest.approx(error, abs=5e-4))


def test_errors_hold_every_cluster_of_a_survey_that_spans_batches(forms):
    assert forms.one("uncertainty", survey_id="before", **NATION, method="singh_2022", measure="cm")["clusters"] == 1500


def test_birth_histories_give_no_index_and_say_what_is_missing(forms):
    row = forms.one("indices", survey_id="AWIR70", **NATION, method="bongaarts_classic")
    assert [row[index] for index in ("cm", "cc", "ca", "ci")] == [None] * 4
    assert "no Cm: the file lacks v502" in row["notes"]
    said = " ".join(forms.table("data_quality", survey_id="AWIR70", check_name="missing_variable")["message"])
    assert "v312 (contraceptive method in use) is absent or empty. It would add the contraception index" in said


@needs_shared
def test_the_survey_is_described(model):
    row = model.one("surveys")
    assert (row["survey_id"], row["country"], row["year"], row["source"]) == ("ZZ2015", "ZZ", 2015, "microdata")
    assert row["headline_method"] == "bongaarts_2015"
    left_out = sum(model.table("data_quality", check_name="zero_weight")["rows_affected"])
    assert row["women"] + left_out == 8348
    assert model.one("uncertainty", **NATION, method="singh_2022", measure="cm")["clusters"] == 217
