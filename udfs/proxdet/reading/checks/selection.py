"""Refuses files whose rows are not one survey's women, since every fertility rate would then be wrong.

Each test rests on the women's own answers, so it needs no identifier. The shares that it expects are well below the
lowest of any whole survey, and it speaks only where chance cannot explain what it sees.
"""

from typing import NoReturn

import polars as pl

from proxdet.errors import NotASurveyError, ProxdetError
from proxdet.reading.dhs.downloads import WOMENS_FILE

_LONGEST_PAUSE = 18
_ORIGINAL = "Name the women's file as it was downloaded. To study a group of its women, use --by."


def _refuse(name: str, cause: str) -> NoReturn:
    raise ProxdetError(f"{name} {cause}, so every fertility rate from it would be wrong. {_ORIGINAL}")


def _lacks(women: pl.DataFrame, kind: pl.Expr, least_share_by_age: dict[int, float]) -> bool:
    """Whether a kind of woman is all but absent. The shares are by the age at which each starts."""
    share = pl.lit(0.0)
    for age, least in least_share_by_age.items():
        share = pl.when(pl.col("age") >= age).then(least).otherwise(share)
    found, expected = women.select(found=kind.sum(), expected=share.sum()).row(0)
    return bool(expected >= 6 and found < expected / 6)


def _lacks_teenagers(women: pl.DataFrame) -> bool:
    """Whether ages 15-17 are there, but with under a third of the women that three ages in the twenties have."""
    young, older = (women["age"].is_between(*ages) for ages in ((15, 17), (22, 27)))
    return bool((women["age"] <= 16).any() and older.sum() >= 120 and 6 * young.sum() < older.sum())


def refuse_appended_rounds(name: str, interviews: pl.Series) -> None:
    """A few interviews far from the rest are mistyped dates, and not a round."""
    months = interviews.alias("month").value_counts().sort("month")
    earlier, least = months["count"].cum_sum(), max(30, len(interviews) / 100)
    gaps = months["month"].shift(-1) - months["month"] - 1
    if len(pauses := gaps.filter((gaps > _LONGEST_PAUSE) & (earlier >= least) & (len(interviews) - earlier >= least))):
        raise ProxdetError(
            f"{name} has rounds appended: its dates of interview (v008) have a gap of {pauses[0]} months. Name the "
            "original files, one for each round, and proxdet will compare them."
        )


def _refuse_births(name: str, women: pl.DataFrame) -> None:
    """A file of births has each mother once for each child."""
    mothers = women.filter(pl.col("births") >= 3).group_by("v005", "v008", "v011", "births", "birth_dates").len()
    if mothers.height >= 10 and (mothers["len"] == mothers["births"]).sum() > 0.8 * mothers.height:
        raise NotASurveyError(f"{name} has one row per birth: each mother is in it once for each child. {WOMENS_FILE}")


def _refuse_men(name: str, women: pl.DataFrame) -> None:
    """Men's rows have no birth history, whatever their children, and nothing on amenorrhea."""
    none, older = pl.col("births") == 0, (pl.col("age") >= 30) & (pl.col("v502").fill_null(1) == 1)

    def exceeds(among: pl.Expr, kind: pl.Expr, share: float) -> bool:
        found, count = women.select(found=(among & kind).sum(), count=among.sum()).row(0)
        return bool(found > share * count + 3 * (share * count) ** 0.5 + 10)

    # Malaria surveys record only the last few years' births.
    has_whole_histories = women.select((pl.col("first_child_months") > 120).any()).item()
    knows_union = women["v502"].count() > 0
    skips_no_mother = not exceeds(~none, pl.col("v405").is_null(), 0)
    if (
        (has_whole_histories and exceeds(pl.col("v201") > 0, none, 0.03))
        or (has_whole_histories and exceeds(older, none, 0.15 if knows_union else 0.25))
        or (
            skips_no_mother and exceeds(none, pl.col("v405").is_null(), 0.1) and exceeds(none, pl.col("v405") == 0, 0.1)
        )
    ):
        _refuse(name, "has rows without a birth history (b3) that are not childless women, as when men are appended")


def refuse_selections(name: str, women: pl.DataFrame, is_ever_married: bool) -> None:
    _refuse_births(name, women)
    _refuse_men(name, women)
    status, months = pl.col("v502"), pl.col("last_child_months")
    if _lacks(women, pl.col("births") == 0, {15: 0.25, 20: 0.05, 25: 0.015}):
        _refuse(name, "holds only mothers (every row has a birth in b3_01), or has one row per birth")
    if _lacks(women, months < 36, {20: 0.1, 35: 0}):
        _refuse(name, "holds only women without a recent birth (b3_01)")
    if _lacks(women, months >= 60, {35: 0.1}) and women.select((pl.col("first_child_months") > 120).any()).item():
        _refuse(name, "holds only recent mothers among its mothers (b3_01)")
    asked = women.filter(status.is_not_null())
    if _lacks(asked, status == 1, {25: 0.2}):
        _refuse(name, "holds only women who are not in a union (v502)")
    lacks_former = _lacks(asked, status == 2, {30: 0.02})
    if not is_ever_married and _lacks(asked, status == 0, {15: 0.75, 20: 0.15, 25: 0.02, 30: 0}):
        whom = "in a union" if lacks_former else "who have been in a union"
        _refuse(name, f"holds only women {whom} (v502), and is no ever-married sample with all-women factors (awfactt)")
    if lacks_former and _lacks(asked, (status != 1) & (pl.col("age") >= 35), {35: 0.3}):
        _refuse(name, "holds no woman who was formerly in a union (v502)")
    if not is_ever_married and _lacks_teenagers(women):
        _refuse(name, "holds few of its women aged 15-17, as when only women in a union or mothers are kept")
