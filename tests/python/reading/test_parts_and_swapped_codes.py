"""Parts that `where` picks, swapped postpartum states, and dates and answers in other layouts."""

from datetime import timedelta

import polars as pl
import pytest

from helpers import readers
from helpers.files import cmc, messages, read, small_survey, write
from helpers.plain import BIRTHS, WOMEN, pair, pair_refusal
from proxdet import ProxdetError

ROW = pl.int_range(pl.len())
FIRSTS = BIRTHS["date"].str.to_datetime("%Y-%m")
CODES = [cmc(day.year, day.month) for day in FIRSTS]


def test_a_subgroup_that_where_picks_is_not_its_country(tmp_path):
    women = WOMEN.with_columns(religion=ROW % 2, result=(ROW % 10 > 0).cast(int))
    part = pair(tmp_path, women, country="Kenya", where={"religion": 1})
    assert part.description.total_name == "religion 1 (Kenya)" and part.description.series != "KE"
    assert not pair(tmp_path, women, country="Kenya", where={"religion": 1}, covers="all").description.is_part
    assert not pair(tmp_path, women, country="Kenya", where={"religion": [0, 1]}).description.is_part
    whole = pair(tmp_path, women, country="Kenya", where={"result": 1})
    assert not whole.description.is_part and "keeps 216 rows" in messages(whole, "rows_picked")[0]
    dhs = read(write(small_survey().with_columns(v130=ROW % 2), tmp_path / "dhs.csv"), where={"v130": 1})
    assert dhs.description.is_part and not dhs.description.has_official_figures


def test_regions_that_where_drops_show_without_labels(tmp_path):
    survey = pair(tmp_path, WOMEN.with_columns(region=ROW % 4), country="Kenya", where={"region": [1, 2]})
    assert survey.description.total_name == "2 regions of Kenya"


def test_a_sample_of_another_country_than_the_setting(tmp_path):
    women = WOMEN.with_columns(sample=pl.lit("Uganda 2016"))
    assert "'Uganda 2016' in every row" in messages(pair(tmp_path, women, country="Kenya"), "country_assumed")[0]
    assert not messages(pair(tmp_path, women, country="Uganda"), "country_assumed")


def test_parts_of_one_design_are_no_pooled_samples(tmp_path):
    for parts in (["urban", "rural"], ["Main sample", "Booster"]):
        assert pair(tmp_path, WOMEN.with_columns(sample=pl.Series(parts).gather([0] * 120 + [1] * 120))).women.height
    assert "seems to pool" in pair_refusal(tmp_path, WOMEN.with_columns(cod_pais=ROW // 120))


@pytest.mark.parametrize("reader", readers.READERS.values())
def test_yes_and_no_swapped_among_recent_mothers(reader):
    swapped = readers.women().with_columns(v405=pl.when(readers.AGO < 24).then(1 - pl.col("v405")).otherwise(0))
    with pytest.raises(ProxdetError, match="are amenorrheic 12-23 months after a birth"):
        reader(swapped.with_columns(v213=0))


def test_ever_breastfed_is_not_still_breastfeeding():
    ever = readers.women().with_columns(own_breastfeeding=(readers.AGO < 36).cast(int), v405=None)
    with pytest.raises(ProxdetError, match="30-35 months old are still breastfeeding"):
        readers.as_plain(ever)


def test_breastfeeding_in_any_one_row_of_a_long_table(tmp_path):
    women = WOMEN.with_columns(breastfeeding=(ROW % 3 == 0).cast(int))
    births = BIRTHS.select("woman_id", "date")
    expected = pair(tmp_path, women, births).women
    path = write(pl.concat([women, births], how="diagonal"), tmp_path / "long.csv")
    is_mother = pl.Series(range(240)).is_in((births["woman_id"] - 1).implode())
    found = read(path, births=path).women["breastfeeding"].filter(is_mother)
    assert found.any() and found.equals(expected["breastfeeding"].filter(is_mother))


@pytest.mark.parametrize("form", ["%F %T", "%F %T+00", "%F %T GMT", "%FT%TZ"])
def test_midnights_in_text_beside_other_values(tmp_path, form):
    written = (FIRSTS - timedelta(hours=3)).dt.strftime(form).scatter(0, BIRTHS["date"][0])
    assert pair(tmp_path, births=BIRTHS.with_columns(date=written)).pregnancies["date"].to_list() == CODES


@pytest.mark.parametrize("in_two_columns", [False, True])
@pytest.mark.parametrize(("calendar", "years", "last_month"), [("ethiopia", 8, 13), ("afghanistan", 621, 12)])
def test_years_and_months_of_other_calendars(tmp_path, calendar, years, last_month, in_two_columns):
    def moved(frame, *names):
        for name in names:
            year, month = pl.col(name).str.head(4).cast(int) - years, pl.col(name).str.tail(2).cast(int)
            parts = {f"{name}_y": year, f"{name}_m": month.replace(12, last_month)}
            frame = frame.with_columns(**parts).with_columns(pl.format("{}-{}", *parts).alias(name))
        return frame

    names = ("interview_date", "date_of_birth", "date") if in_two_columns else ()
    columns = {name: {"year": f"{name}_y", "month": f"{name}_m"} for name in names}
    women, births = moved(WOMEN, "interview_date", "date_of_birth"), moved(BIRTHS, "date")
    survey = pair(tmp_path, women, births, calendar=calendar, columns=columns)
    assert survey.pregnancies["date"].to_list() == [code - 12 * (years % 600) for code in CODES]
    assert survey.description.year == pair(tmp_path).description.year - (calendar == "ethiopia")
