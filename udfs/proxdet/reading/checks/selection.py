"""Refuses files whose rows are not one survey's women, since every fertility rate would then be wrong.

Each test rests on the answers of the women aged 15-49, so it needs no identifier. The shares that it expects are well
below the lowest of any whole survey, and it speaks only where chance cannot explain what it sees.
"""

import polars as pl

from proxdet.reading.findings import Findings, Refusal
from proxdet.reading.survey import Survey

_CHILDLESS, _UNION, _SINCE_BIRTH = pl.col("births") == 0, pl.col("union"), pl.col("last_child_months")
# An ever-married sample may hold a few women never in a union, such as those whose marriage is not yet consummated.
FEW_SINGLE = 0.05
# It averages 1, so that a weighted count can be set against chance.
_WEIGHT = pl.col("weight") / pl.mean("weight")


def _count(kind: pl.Expr) -> pl.Expr:
    return (kind * _WEIGHT).sum()


def _lacks(women: pl.DataFrame, kind: pl.Expr, least_share_by_age: dict[int, float]) -> bool:
    """Whether a kind of woman is all but absent. The shares are by the age at which each starts."""
    share = pl.lit(0.0)
    for age, least in least_share_by_age.items():
        share = pl.when(pl.col("age") >= age).then(least).otherwise(share)
    found, expected = women.select(found=_count(kind), expected=(share * _WEIGHT).sum()).row(0)
    return bool(expected >= 6 and found < expected / 6)


def _exceeds(women: pl.DataFrame, among: pl.Expr, kind: pl.Expr, share: float) -> bool:
    found, count = women.select(found=_count(among & kind), count=_count(among)).row(0)
    return bool(found > share * count + 3 * (share * count) ** 0.5 + 10)


def _lacks_teenagers(women: pl.DataFrame) -> bool:
    """Whether ages 15-17 are there, but with under a third of the weight that three ages in the twenties have."""
    young, older = (women.filter(pl.col("age").is_between(*ages))["weight"] for ages in ((15, 17), (22, 27)))
    return bool((women["age"] <= 16).any() and len(older) >= 120 and 6 * young.sum() < older.sum())


def _has_a_row_per_birth(women: pl.DataFrame) -> bool:
    """A file of births has each mother once for each child."""
    alike = "weight", "interview_date", "date_of_birth", "births", "birth_dates"
    mothers = women.filter(pl.col("births") >= 3).group_by(alike).len()
    return mothers.height >= 10 and (mothers["len"] == mothers["births"]).sum() > 0.8 * mothers.height


def _has_men(women: pl.DataFrame, has_whole_histories: bool) -> bool:
    """Men's rows have no birth history, whatever their children, and nothing on amenorrhea."""
    in_union, unanswered = _UNION.fill_null("current") == "current", pl.col("amenorrheic").is_null()
    has_parents_without_births = _exceeds(women, pl.col("children_ever_born") > 0, _CHILDLESS, 0.03)
    # Even where fertility is lowest, four in five older women in a union are mothers.
    usual = 0.2 if women["union"].count() else 0.25
    has_too_many_childless = _exceeds(women, (pl.col("age") >= 35) & in_union, _CHILDLESS, usual)
    asks_every_mother = not _exceeds(women, ~_CHILDLESS & in_union, unanswered, 0)
    asks_only_some_childless = all(
        _exceeds(women, _CHILDLESS & in_union, kind, 0.1) for kind in (unanswered, ~unanswered)
    )
    if has_whole_histories and (has_parents_without_births or has_too_many_childless):
        return True
    return asks_every_mother and asks_only_some_childless


def _selection(women: pl.DataFrame, has_whole_histories: bool, survey: Survey) -> str | None:
    births, union = survey.name("date"), survey.name("union")
    is_ever_married = survey.is_said_ever_married or survey.description.ever_married
    asked = women.filter(_UNION.is_not_null())
    lacks_former = _lacks(asked, _UNION == "former", {30: 0.02})
    if _has_men(women, has_whole_histories):
        cause = "as when men are appended or some mothers' births were dropped"
        return f"has rows without a birth history ({births}) that are not childless women, {cause}"
    if _lacks(women, _CHILDLESS, {15: 0.25, 20: 0.05, 25: 0.015}):
        return f"holds only mothers (every row has a birth in {births}), or has one row per birth"
    if _lacks(women, _SINCE_BIRTH < 36, {20: 0.1, 35: 0}):
        return f"holds only women without a recent birth ({births})"
    if _lacks(women, _SINCE_BIRTH >= 60, {35: 0.1}) and has_whole_histories:
        return f"holds only recent mothers among its mothers ({births})"
    if _lacks(asked, _UNION == "current", {25: 0.2}):
        return f"holds only women who are not in a union ({union})"
    if not is_ever_married and _lacks(asked, _UNION == "never", {15: 0.75, 20: 0.15, 25: 0.02, 30: 0}):
        whom, factors = "in a union" if lacks_former else "who have been in a union", survey.name("all_women_factor")
        return f"holds only women {whom} ({union}), and is no ever-married sample with all-women factors ({factors})"
    if lacks_former and _lacks(asked, (_UNION != "current") & (pl.col("age") >= 35), {35: 0.3}):
        return f"holds no woman who was formerly in a union ({union})"
    if not is_ever_married and _lacks_teenagers(women):
        return "holds few of its women aged 15-17, as when only women in a union or mothers are kept"
    return None


def refuse_selections(women: pl.DataFrame, has_whole_histories: bool, survey: Survey) -> Findings:
    if _has_a_row_per_birth(women):
        cause = f"{survey.file} has one row per birth: each mother is in it once for each child"
        yield Refusal(cause, "Name the women's file, which has one row per woman.", is_other_file=True)
    elif selection := _selection(women, has_whole_histories, survey):
        cause = f"{survey.file} {selection}, so every fertility rate from it would be wrong"
        yield Refusal(cause, "Name a file of all the women interviewed, as it was downloaded.")
    elif (
        survey.description.ever_married
        and (single := women.select(_count(_UNION == "never") / pl.len()).item()) > FEW_SINGLE
    ):
        yield Refusal(
            f"{survey.file} has all-women factors ({survey.name('all_women_factor')}), and yet {single:.0%} of its "
            f"women have never been in a union ({survey.name('union')}). They would count twice in every rate",
            "Leave out either the factors or those women.",
        )
