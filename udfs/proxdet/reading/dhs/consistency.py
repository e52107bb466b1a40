"""Whether women's answers bear a variable's codes out, for where its labels cannot.

A check states something that holds in every population. It gives True where the file shows it beyond chance, False
where the file contradicts it, and None where there are too few women to tell.
"""

from collections.abc import Callable
from math import sqrt
from typing import Any, NamedTuple

import polars as pl

Verdict = bool | None
_FEWEST = 20
_CHANCE = 3


def _number(value: Any) -> float:
    return float(value or 0)


def _share(holds: pl.Series, usual: float, least: float) -> Verdict:
    """True if clearly more than `usual` of the women fit, and False if clearly fewer than `least` do."""
    if (count := holds.count()) < _FEWEST:
        return None
    share, chance = _number(holds.mean()), _CHANCE * sqrt(0.25 / count)
    return True if share - chance > usual else False if share + chance < least else None


def _higher(one: pl.Series, other: pl.Series) -> Verdict:
    if min(one.count(), other.count()) < _FEWEST / 2:
        return None
    chance = _CHANCE * sqrt(_number(one.var()) / one.count() + _number(other.var()) / other.count())
    difference = _number(one.mean()) - _number(other.mean())
    return None if abs(difference) <= chance else difference > 0


def _all(*verdicts: Verdict) -> Verdict:
    return False if False in verdicts else None if None in verdicts else True


def _union(codes: pl.Series, women: pl.DataFrame) -> Verdict:
    ages = {code: women["age"].filter(codes == code) for code in (0, 1, 2)}
    if not len(ages[1]):
        return None
    return _all(
        _share((codes != 0).filter(women["age"] >= 30), 0.3, 0.3),
        _share((codes == 1).filter(codes.is_in([1, 2])), 0.5, 0.5),
        *(_higher(ages[code], ages[0]) for code in (1, 2) if len(ages[0]) and len(ages[code])),
    )


def _postpartum(codes: pl.Series, women: pl.DataFrame) -> Verdict:
    months = women["last_child_months"].fill_null(999)
    if (verdict := _share((codes != 1).filter(months >= 36), 0.5, 0.5)) is not None:
        return verdict
    return _higher(months.filter(codes != 1), months.filter(codes == 1))


def _residence(codes: pl.Series, women: pl.DataFrame) -> Verdict:
    standing = women["v191"] if women["v191"].count() else women["v133"].clip(upper_bound=20)
    verdict = _higher(standing.filter(codes == 1), standing.filter(codes == 2))
    # Women of a cluster are alike, so a few clusters can go against it by chance.
    return None if verdict is False and women["cluster_key"].n_unique() < 100 else verdict


def _mostly_no(codes: pl.Series, _: pl.DataFrame) -> Verdict:
    return _share(codes == 0, 0.5, 0.5)


def _among(
    chosen: pl.Expr, code: int, usual: float, least: float, blank: int | None = None
) -> Callable[[pl.Series, pl.DataFrame], Verdict]:
    def check(codes: pl.Series, women: pl.DataFrame) -> Verdict:
        answers = codes if blank is None else codes.fill_null(blank)
        return _share((answers == code).filter(women.select(chosen).to_series()), usual, least)

    return check


def _sample_type(codes: pl.Series, women: pl.DataFrame) -> Verdict:
    return (bool((codes == 1).any()) != bool((women["v502"] == 0).any())) or None


class Check(NamedTuple):
    claim: str
    verdict: Callable[[pl.Series, pl.DataFrame], Verdict]


_INFANTS = pl.col("last_child_months") < 6
CHECKS = {
    "v502": Check("women never in a union (0) are mostly young, and most others are in one (1)", _union),
    "v405": Check("amenorrhea (1) ends", _postpartum),
    "v406": Check("abstinence after a birth (1) ends", _postpartum),
    "v025": Check("urban women (1) are better off than rural ones (2)", _residence),
    "v312": Check("many teenagers use nothing (0)", _among(pl.col("age") < 20, 0, 0.5, 0.2, blank=0)),
    "m4_1": Check("most infants are breastfed (95)", _among(_INFANTS, 95, 0.5, 0.2)),
    "v536": Check("many women in a union had sex in the last 4 weeks (1)", _among(pl.col("v502") == 1, 1, 0.45, 0.1)),
    "v213": Check("most women are not pregnant (0)", _mostly_no),
    "hysterectomy": Check("most women have had no hysterectomy (0)", _mostly_no),
    "food": Check("many infants are not given it (0)", _among(_INFANTS, 0, 0.5, 0.15)),
    "v020": Check("an ever-married sample (1) has no woman never in a union", _sample_type),
}
