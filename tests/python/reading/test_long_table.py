"""One long table, constants, all-women factors, and the columns of breastfeeding and babies."""

import polars as pl
import pytest

from helpers.files import cmc, codebook, messages, read, refusal, small_survey, write
from helpers.plain import BIRTHS, WOMEN, pair, pair_refusal, with_cell
from proxdet import ProxdetError
from proxdet.settings.schema import parse_settings

HERS = WOMEN.drop("breastfeeding")
LONG = HERS.join(BIRTHS, on="woman_id", how="left", maintain_order="left")
ANSWERS = [name for name in HERS.columns if name != "woman_id"]


def long_table(folder, frame=LONG, suffix=".csv", **settings):
    return read(path := write(frame, folder / f"long{suffix}"), births=path, **settings)


def assert_same(survey, expected):
    assert survey.women.equals(expected.women)
    assert survey.pregnancies.sort("woman_key", "date").equals(expected.pregnancies)


def padded():
    places = HERS.join(pl.DataFrame({"place": range(15)}), how="cross", maintain_order="left")
    births = BIRTHS.with_columns(place=pl.int_range(pl.len()).over("woman_id"))
    return places.join(births, on=["woman_id", "place"], how="left", maintain_order="left")


@pytest.mark.parametrize(
    ("frame", "suffix"),
    [
        (LONG, ".csv"),
        (LONG, ".xlsx"),
        (LONG.with_columns(pl.when(pl.col("woman_id").is_last_distinct()).then(pl.col(ANSWERS))), ".dta"),
        (padded(), ".parquet"),
        (pl.concat([HERS, BIRTHS], how="diagonal"), ".csv"),
    ],
    ids=["repeated", "workbook", "answers_once", "padded", "births_below"],
)
def test_a_long_table_gives_what_two_files_give(tmp_path, frame, suffix):
    assert_same(long_table(tmp_path, frame, suffix), pair(tmp_path, HERS))


def test_a_blank_row_among_a_womans_births_is_one_without_a_date(tmp_path):
    row = (LONG["woman_id"] == LONG["woman_id"].shift()).arg_true()[0]
    survey = long_table(tmp_path, with_cell(LONG.drop("babies"), "date", None, row))
    assert "1 births have no date" in messages(survey, "rows_left_out")[0]


def test_a_womans_rows_must_agree_but_on_breastfeeding(tmp_path):
    row = (LONG["woman_id"] == LONG["woman_id"].shift()).arg_true()[0]
    path = write(with_cell(LONG, "cluster", "999", row), tmp_path / "odd.csv")
    assert f"rows {row + 1} and {row + 2} have the same woman_id, but cluster" in refusal(path, births=path)
    assert "as its own `births`" in refusal(path)
    fed = pl.when(pl.col("date").is_not_null()).then(pl.col("date") > "2019-06")
    survey = long_table(tmp_path, LONG.with_columns(breastfeeding=fed))
    assert survey.women["breastfeeding"].sum() == BIRTHS.filter(fed)["woman_id"].n_unique() > 0


def test_where_in_a_long_table(tmp_path):
    both = pl.concat([LONG.head(200).with_columns(round=1), LONG.with_columns(round=2)])
    assert_same(long_table(tmp_path, both, where={"round": 2}), pair(tmp_path, HERS))


def test_only_the_plain_layout_has_a_long_table(tmp_path):
    path = write(small_survey(), tmp_path / "dhs.csv")
    assert "plain layout alone" in refusal(path, births=path)


def test_a_number_that_names_no_column_is_a_constant(tmp_path):
    frame = LONG.drop("interview_date").with_columns(mes=3).rename({"cluster": "101"})
    frame = pl.concat([frame, frame.clear(2)])
    survey = long_table(tmp_path, frame, columns={"interview_date": {"year": 2021, "month": "mes"}, "cluster": 101})
    assert survey.women["interview_date"].to_list() == [cmc(2021, 3)] * 240
    assert survey.women["cluster_key"].n_unique() == WOMEN["cluster"].n_unique()
    assert len(messages(survey, "constant")) == 1 and not any("weight" in m for m in messages(survey, "rows_left_out"))
    assert "years alone will not do" in pair_refusal(tmp_path, columns={"date": {"year": "date", "month": 6}})


def test_each_dimension_takes_its_own_all_women_factor(tmp_path):
    women = WOMEN.filter(pl.col("union") != "never").with_columns(T=120, U=135)
    births = BIRTHS.join(women, on="woman_id", how="semi")

    def taken(factor):
        survey = pair(tmp_path, women, births, columns={"all_women_factor": factor})
        factors = survey.women["all_women_factors"][0]
        return messages(survey, "approximate_factor")[0], {
            row["dimension"]: (round(factors[row["factor_position"] - 1], 6), row["approximate_factor"])
            for row in survey.factor_choices
            if row["area_level"] == "national"
        }

    said, one = taken("T")
    assert (one["total"], one["residence"]) == ((1.2, None), (1.2, "T")) and "residence" in said
    said, two = taken({"residence": "U", "total": "T"})
    assert (two["total"], two["residence"], two["wealth"]) == ((1.2, None), (1.35, None), (1.2, "T"))
    assert "residence" not in said


@pytest.mark.parametrize(
    ("columns", "said"),
    [
        ({"all_women_factor": {"residence": "U"}}, "one column for `total`"),
        ({"all_women_factor": {"total": "T", "residense": "U"}}, "Did you mean 'residence'"),
        ({"date": {"total": "T"}}, "only all_women_factor"),
    ],
)
def test_factors_that_are_mapped_wrongly(columns, said):
    with pytest.raises(ProxdetError, match=said):
        parse_settings({"surveys": {"path": "a.csv", "columns": columns}})


def test_breastfeeding_may_have_fewer_columns_than_the_births(tmp_path):
    dates = small_survey().select("^b3_.*$")
    path = write(WOMEN.hstack(dates).rename({"breastfeeding": "fed_1"}).with_columns(fed_2=0), tmp_path / "women.csv")
    survey = read(path, columns={"date": "b3_*", "breastfeeding": "fed_*"})
    assert survey.women["breastfeeding"].sum() == (WOMEN["breastfeeding"] == "yes").sum() > 0
    assert "latest birth first" in refusal(path, columns={"date": dates.columns[::-1], "breastfeeding": "fed_*"})


def test_a_code_for_no_answer_is_not_that_many_babies(tmp_path):
    births = with_cell(BIRTHS, "babies", "8")
    survey = pair(tmp_path, births=births)
    assert survey.pregnancies["babies"][4] == 1 and codebook(survey, "babies")["8"] == "1"
    assert "babies is 8 for 1 births" in messages(survey, "unknown_codes")[0]
    survey = pair(tmp_path, births=births, codes={"babies": {8: 8}})
    assert survey.pregnancies["babies"][4] == 8 and not messages(survey, "unknown_codes")
