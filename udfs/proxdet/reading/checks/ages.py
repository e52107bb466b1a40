"""Which ages a survey was designed for, and what looks wrong in its women's ages."""

import polars as pl

from proxdet.project import constant
from proxdet.reading.checks.records import AGE_BY_DATES, OF_AGE
from proxdet.reading.findings import Findings, FindingsAnd, if_any
from proxdet.reading.survey import Survey

# With fewer women, the youngest or oldest ages can be absent by chance.
FEWEST_FOR_AGES = 200


def without_stray_ages(women: pl.DataFrame, survey: Survey) -> FindingsAnd[pl.DataFrame]:
    """An age group at either end with under a twentieth of its neighbour's women is no part of the design."""
    if women.height <= FEWEST_FOR_AGES:
        return women
    sizes = dict(women.filter(OF_AGE).group_by(pl.col("age") // 5).agg(pl.sum("weight")).iter_rows())
    first, last = min(sizes), max(sizes)
    # Few of the youngest have married.
    is_ever_married = survey.description.ever_married or survey.is_said_ever_married
    while first < last and sizes.get(first, 0) <= sizes.get(first + 1, 0) / 20 and not is_ever_married:
        first += 1
    while first < last and sizes.get(last, 0) <= sizes.get(last - 1, 0) / 20:
        last -= 1
    group = pl.col("age") // 5
    is_stray = ((group < first) & (first > min(sizes))) | ((group > last) & (last < max(sizes)))
    strays = women.filter(is_stray)["age"]
    message = (
        f"women, aged {', '.join(map(str, strays.unique().sort()))}, are too few to stand for their age groups, and "
        "count in no figure."
    )
    yield from if_any("stray_ages", False, len(strays), message)
    return women.filter(~is_stray) if len(strays) else women


def without_unasked_elders(women: pl.DataFrame, survey: Survey) -> FindingsAnd[pl.DataFrame]:
    """Women over 49 who gave no birth history would add years lived at 45-49, and no births."""
    is_older = pl.col("age") > 49
    older, mothers = women.select(older=is_older.sum(), mothers=(is_older & (pl.col("births") > 0)).sum()).row(0)
    if older < 6 or mothers >= older / 6:
        return women
    yield from if_any("rows_left_out", False, older, "women over 49 have no birth history, and count in no figure.")
    return women.filter(~is_older)


def odd_ages(women: pl.DataFrame, survey: Survey) -> Findings:
    age, weight = pl.col("age"), pl.col("weight")
    # Whipple's index, over the 25 single ages that centre on 25, 30 ... 45.
    in_range, is_round = age.is_between(23, 47), age.is_between(23, 47) & (age % 5 == 0)
    at_odds, outside, rounded, whipple = women.select(
        at_odds=((age - AGE_BY_DATES).abs() > 1).sum(),
        outside=(~OF_AGE).sum(),
        rounded=is_round.sum(),
        whipple=500 * (weight * is_round).sum() / (weight * in_range).sum(),
    ).row(0)
    ages, dates = survey.name("age"), survey.name("date_of_birth")
    message = (
        f"women's ages ({ages}) are more than a year from their dates of birth ({dates}). Current status uses {ages}."
    )
    yield from if_any("impossible_dates", True, at_odds, message)
    message = (
        "women are not aged 15-49. They are left out of current status, but their births and years at 15-49 count."
    )
    yield from if_any("rows_left_out", False, outside, message)
    message = (
        f"women aged 23-47 have an age ending in 0 or 5. Whipple's index is {whipple:.0f}, where 100 means no heaping."
    )
    yield from if_any("age_heaping", whipple >= constant("age_heaping_index"), rounded, message)
