"""Answers that no population gives, which show that codes are swapped or that `else` has taken the blanks."""

from typing import NamedTuple

import polars as pl

from proxdet.reading.findings import Findings, Refusal
from proxdet.reading.survey import Survey

_FEWEST, _MOST_CODES = 50, 12
_UNION, _AGE, _USES = pl.col("union"), pl.col("age"), pl.col("contraceptive") != "none"
_CHILD, _STATES = pl.col("last_child_months"), ("amenorrheic", "abstaining", "breastfeeding")
_WIVES, _NO_RECENT_BIRTH = _UNION == "current", _CHILD.fill_null(60) >= 60


class _Limit(NamedTuple):
    """No population has more than `most` of the women `among` in this `state`."""

    column: str
    among: pl.Expr
    state: pl.Expr
    most: float
    words: str


_LIMITS = (
    _Limit("contraceptive", _WIVES, _USES, 0.9, "women in a union use contraception"),
    # Where fertility is high, the pregnant alone keep a wrong mapping under the limit above.
    _Limit("contraceptive", _WIVES & ~pl.col("pregnant"), _USES, 0.97, "wives who are not pregnant use contraception"),
    _Limit("unmet_need", _WIVES, pl.col("unmet_need"), 2 / 3, "women in a union have an unmet need"),
    _Limit("pregnant", _AGE > 0, pl.col("pregnant").fill_null(False), 0.5, "women are pregnant"),
    # A file without any woman in a union was cut, which selection.py says.
    _Limit(
        "union",
        _AGE.is_between(20, 34) & (_UNION != "never") & _WIVES.any(),
        _UNION == "former",
        0.5,
        "women aged 20-34 who have been in a union are not in one now",
    ),
    # Even in South Asia a fifth of last children are weaned by then. Nearly all were ever breastfed.
    _Limit(
        "breastfeeding",
        _CHILD.is_between(30, 35),
        pl.col("breastfeeding"),
        0.92,
        "mothers whose last child is 30-35 months old are still breastfeeding",
    ),
    *(
        _Limit(
            state,
            _NO_RECENT_BIRTH,
            pl.col(state).fill_null(False),
            0.5,
            f"women without a birth in the last five years are still {state} after one",
        )
        for state in _STATES
    ),
)


def _share(women: pl.DataFrame, among: pl.Expr, state: pl.Expr) -> tuple[float, int]:
    """The weighted share of those who answered, and their number."""
    weight = pl.col("weight").filter(among & state.is_not_null())
    found, total, count = women.select(
        found=pl.col("weight").filter(among & state).sum(), total=weight.sum(), count=weight.len()
    ).row(0)
    return found / (total or 1), count


def _rise(women: pl.DataFrame, state: pl.Expr, earlier: pl.Expr, later: pl.Expr) -> tuple[float, float] | None:
    """The shares in a state among two groups of women, if the later is the greater beyond chance."""
    (first, of_first), (last, of_last) = (_share(women, among, state) for among in (earlier, later))
    if min(of_first, of_last) < _FEWEST / 2:
        return None
    both = (first * of_first + last * of_last) / (of_first + of_last)
    return (first, last) if last - first > 3 * abs(both * (1 - both) * (1 / of_first + 1 / of_last)) ** 0.5 else None


def _singles_grow_with_age(women: pl.DataFrame) -> str | None:
    """Of 15-19 and 35-49, or as near to those ages as the survey comes."""
    youngest, oldest = women.select(low=pl.min("age"), high=pl.max("age")).row(0)
    spans = (youngest, youngest + 4), (max(min(35, oldest - 4), youngest + 5), oldest)
    if not (shares := _rise(women, _UNION == "never", _AGE.is_between(*spans[0]), _AGE.is_between(*spans[1]))):
        return None
    young, old = shares
    at_young, at_old = (f"{first}-{last}" for first, last in spans)
    return f"{old:.0%} of women aged {at_old} have never been in a union, and only {young:.0%} of those aged {at_young}"


def _impossible(women: pl.DataFrame) -> dict[str, str]:
    """One sign for each column. Union status comes first, since it decides who is counted for others."""
    signs = {"union": words} if (words := _singles_grow_with_age(women)) else {}
    for limit in sorted(_LIMITS, key=lambda limit: limit.column != "union"):
        share, count = _share(women, limit.among, limit.state)
        if count >= _FEWEST and share > limit.most:
            signs.setdefault(limit.column, f"{share:.0%} of {limit.words}")
    for state in _STATES:
        if shares := _rise(women, pl.col(state), _CHILD < 6, _CHILD.is_between(12, 23)):
            words = f"{shares[1]:.0%} of mothers are {state} 12-23 months after a birth, and only {shares[0]:.0%} "
            signs.setdefault(state, f"{words}in the first six")
    return signs


def _codes_taken(column: str, survey: Survey) -> str:
    """The commonest values, from the codebook. Where each method has a column of its own, their blanks say nothing."""
    rows = [row for row in survey.codebook if row["column_name"] in (column, survey.setting_name(column))]
    has_several, listed = len({row["file_column"] for row in rows}) > 1, []
    rows = [row for row in rows if row["rows"] and not (has_several and row["meaning"] == "no answer")]
    for row in sorted(rows, key=lambda row: -row["rows"])[:_MOST_CODES]:
        words = [row["file_column"] if has_several else "", row["value"] or "blank", row["label"]]
        listed.append(f"{' '.join(filter(None, words))} as {row['meaning']} ({row['rows']:,})")
    more = ", and more" if len(rows) > _MOST_CODES else ""
    return f"The codes taken, with their rows: {', '.join(listed)}{more}. " if rows else ""


def refuse_impossible_answers(women: pl.DataFrame, survey: Survey) -> Findings:
    """Of women aged 15-49, with their blanks resolved."""
    for column, words in _impossible(women).items():
        yield Refusal(
            f"{survey.file}: by {survey.name(column)}, {words}, which no real survey shows",
            f"{_codes_taken(column, survey)}Correct its `codes` in a config file, and mind that `else` takes blanks "
            "too. If the file was cut to such women, name the whole one.",
        )
