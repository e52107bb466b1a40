"""Births without a usable date, or without a month: a few are left out or placed, and many stop the build."""

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.project import constant
from proxdet.reading.decoding.dates import MOST_WITHOUT_MONTH, NEEDS_MONTHS
from proxdet.reading.findings import Findings, FindingsAnd, Flag, Refusal, if_any, warning
from proxdet.reading.survey import Survey

_AGO = pl.col("interview_date") - pl.col("date")
IS_POSSIBLE = ((_AGO >= 0) & (pl.col("date") - pl.col("date_of_birth") >= 96)).fill_null(False)
# DHS and MICS write these for a date that is inconsistent, unknown or missing.
_NO_DATE = (9997, 9998, 9999)
_IS_UNDATED = pl.col("date").is_in(_NO_DATE).fill_null(True)
# Shares of all births: above the first the figures are flagged, and above the second the survey is refused.
_FLAGGED, _REFUSED = 0.01, 0.05
_HANDFUL = 5
# The seasons put up to an eighth of a year's births in one month.
_SEASONAL, _HEAPED = 1 / 8, 1 / 6
_MONTHS = "January February March April May June July August September October November December"


def _share(some: pl.DataFrame, births: pl.DataFrame) -> float:
    return float(some["weight"].sum()) / float(births["weight"].sum() or 1)


def _refuse_undated(lost: pl.DataFrame, births: int, survey: Survey) -> Findings:
    name, setting = survey.name("date"), survey.setting_name("date")
    commonest, count = lost["date"].value_counts(sort=True).row(0)
    cause = f"{survey.births_file}: {lost.height:,} of {births:,} births"
    if 2 * count < lost.height:
        cause += f" ({name}) have no date, or one after the interview or before the mother was 8"
        advice = "Export them as the date of interview is, with their months and on the same calendar."
    elif commonest in (None, *_NO_DATE):
        cause += f" have no date ({name}), so fertility would come out too low"
        advice = "Fill the dates in. If those rows are no births, remove them or give them the `outcome` other."
    else:
        cause += f" ({name}) have no possible date, and {count:,} of them have {commonest}, which looks like a filler"
        advice = (
            f"If it stands for no birth, say so in a config file: codes: {{{setting}: {{{commonest}: null}}}}."
            if survey.births_file == survey.file
            else "Fill the dates in. If those rows are no births, remove them or give them the `outcome` other."
        )
    yield Refusal(cause, advice)


def _leave_out_undated(births: pl.DataFrame, survey: Survey) -> Findings:
    lost, name = births.filter(~IS_POSSIBLE), survey.name("date")
    share = _share(lost, births)
    if share > _REFUSED and lost.height > _HANDFUL:
        yield from _refuse_undated(lost, births.height, survey)
    if share > _FLAGGED:
        yield Flag("undated_births", f"{100 * share:.0f}")
    undated = lost.filter(_IS_UNDATED).height
    yield from if_any(
        "rows_left_out", True, undated, f"births have no date ({name}), and are left out of every figure."
    )
    message = f"births ({name}) are dated after the interview or before the mother was 8, and are left out."
    yield from if_any("impossible_dates", True, lost.height - undated, message)


def _count_missing_months(births: pl.DataFrame, survey: Survey) -> Findings:
    recent, name = births.filter(_AGO < 48), survey.name("date")
    guessed = recent.filter("lacks_month")
    if _share(guessed, recent) > MOST_WITHOUT_MONTH:
        yield Refusal(
            f"{survey.births_file}: {guessed.height:,} of the {recent.height:,} births of the last four years are "
            f"dated by years alone ({name})",
            f"{NEEDS_MONTHS} Export them with their months, or map both: "
            f"columns: {{{survey.setting_name('date')}: {{year: ..., month: ...}}}}.",
        )
    message = (
        f"births ({name}) have no month, {guessed.height:,} of them in the last four years. They take July, or in the "
        "year of the interview the middle month so far."
    )
    yield from if_any("month_assumed", guessed.height > 0, int(births["lacks_month"].sum()), message)


def _flag_heaped_months(births: pl.DataFrame, survey: Survey) -> Findings:
    """Of the four whole years before the interview, in which each calendar month has the same chance."""
    recent = births.filter(_AGO.is_between(1, 48), ~pl.col("lacks_month").fill_null(False))
    if recent.is_empty():
        return
    months = recent.group_by(month=(pl.col("date") - 1) % 12).agg(pl.sum("weight"), pl.len())
    month, weight, count = months.sort("weight", "month").row(-1)
    total, squares = recent.select(pl.sum("weight"), squares=(pl.col("weight") ** 2).sum()).row(0)
    chance = (_SEASONAL * (1 - _SEASONAL) * squares) ** 0.5 / total
    if (share := weight / total) > max(_HEAPED, _SEASONAL + 3 * chance) and count > 2 * _HANDFUL:
        message = (
            f"{share:.0%} of the births of the last four years ({survey.name('date')}) are dated in month {month + 1} "
            f"({_MONTHS.split()[month]}), where a twelfth would be. That moves births in or out of the fertility rates "
            "and distorts the postpartum durations. If it stands for an unknown month, give those dates as years alone."
        )
        yield warning("heaped_months", message, count)
        yield Flag("heaped_months", f"{100 * share:.0f}")


def _odd_dates(births: pl.DataFrame, survey: Survey) -> Findings:
    babies = pl.col("babies") * pl.col("weight")
    at_odds, fifth, sixth, chance = births.select(
        at_odds=((_AGO - pl.col("months_old")).abs() > 2).sum(),
        fifth=babies.filter(_AGO.is_between(48, 59)).sum().round().cast(int),
        sixth=babies.filter(_AGO.is_between(60, 71)).sum().round().cast(int),
        chance=(babies**2).filter(_AGO.is_between(48, 71)).sum().sqrt(),
    ).row(0)
    dates, ages = survey.name("date"), survey.name("months_old")
    message = (
        f"children's ages ({ages}) are more than 2 months from their dates of birth ({dates}). Durations use {ages}."
    )
    yield from if_any("impossible_dates", True, at_odds, message)
    # A warning needs a gap that is both large and beyond chance.
    is_displaced = sixth >= constant("birth_displacement_ratio") * fifth and sixth - fifth > 2 * chance
    message = (
        f"births are dated in the sixth year before the interview, against {fifth:,} in the fifth, both weighted. "
        "A large excess suggests that births were displaced across the five-year boundary."
    )
    yield from if_any("birth_displacement", is_displaced, sixth, message)


def dated_pregnancies(pregnancies: pl.DataFrame, survey: Survey) -> FindingsAnd[pl.DataFrame]:
    """Those with a possible date. They come with their mothers' dates, and weights that average 1."""
    births = pregnancies.filter(outcome="birth")
    if not births["date"].count():
        raise ProxdetError(
            f"{survey.births_file}: {survey.name('date')} is empty for every woman. Export it again with its values, "
            "and with the women who have had a birth."
        )
    yield from _leave_out_undated(births, survey)
    dated = pregnancies.filter(IS_POSSIBLE)
    lost = pregnancies.filter(~IS_POSSIBLE, outcome="abortion").height
    yield from if_any("rows_left_out", False, lost, "abortions have no possible date, and are left out of Ca.")
    yield from _count_missing_months(births := dated.filter(outcome="birth"), survey)
    yield from _flag_heaped_months(births, survey)
    yield from _odd_dates(births, survey)
    return dated
