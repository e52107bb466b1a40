"""Whom a questionnaire skipped: kinds of women, and mothers by the age of their last child.

A subsample's blanks fall among women of every kind. A group was skipped if nearly all of it is blank and the other
women are not, or if the question is pointless for it and the blanks fall nowhere else.
"""

from collections.abc import Hashable, Mapping
from typing import NamedTuple, TypeVar

import polars as pl

from proxdet.reading.findings import Findings, note, warning
from proxdet.reading.survey import Survey

Key = TypeVar("Key", bound=Hashable)
SUBSAMPLE = 0.05
# A reader may have filled a few in, and a few answer all the same.
NEARLY_ALL = 0.85
# Women who could have said yes count as "no" only on stronger evidence.
ALL = 0.98
# Beside a subsample, a group in which fewer answers than this are due can be blank by chance.
_FEWEST = 10


class _Kind(NamedTuple):
    rows: pl.Expr
    words: str


_KINDS = {
    "never": _Kind(pl.col("union") == "never", "have never been in a union"),
    "former": _Kind(pl.col("union") == "former", "were formerly in a union"),
    "pregnant": _Kind(pl.col("pregnant"), "are pregnant"),
    "users": _Kind(pl.col("contraceptive") != "none", "use contraception"),
    "infecund": _Kind(pl.col("infecund"), "are infecund"),
    "hysterectomy": _Kind(pl.col("hysterectomy"), "have had a hysterectomy"),
    "amenorrheic": _Kind(pl.col("amenorrheic"), "are amenorrheic"),
    "abstaining": _Kind(pl.col("abstaining"), "abstain after a birth"),
    "recent_sex": _Kind(pl.col("recent_sex"), "had recent sex"),
    "no_recent_sex": _Kind(~pl.col("recent_sex"), "had no recent sex"),
    "spouse_away": _Kind(pl.col("spouse_away"), "have an absent spouse"),
    "no_births": _Kind(pl.col("births") == 0, "have no birth in the history"),
}
_ALWAYS_POINTLESS = ("never", "former", "pregnant")
# The further kinds of whom a question is pointless: their answer is known, or changes nothing.
_POINTLESS = {
    "contraceptive": ("infecund", "hysterectomy"),
    "unmet_need": ("users", "infecund", "hysterectomy"),
    "recent_sex": ("abstaining", "users", "amenorrheic"),
    "abstaining": ("recent_sex",),
    "infecund": ("users", "amenorrheic"),
    "children_ever_born": ("no_births",),
}


def is_pointless(column: str, kind: str) -> bool:
    return kind in _ALWAYS_POINTLESS or kind in _POINTLESS.get(column, ())


def blank_share(blank: pl.Series, among: pl.Series) -> float:
    return int((blank & among).sum()) / max(int(among.sum()), 1)


def is_subsample(blank: pl.Series, among: pl.Series) -> bool:
    return blank_share(blank, among) > SUBSAMPLE


def any_of(groups: Mapping[Key, pl.Series], like: pl.Series) -> pl.Series:
    return pl.select(pl.any_horizontal(like & False, *groups.values())).to_series()


def _blank_groups(
    groups: Mapping[Key, pl.Series], blank: pl.Series, among: pl.Series, least: float = NEARLY_ALL
) -> dict[Key, pl.Series]:
    """Those of these groups that are nearly all blank, where the other women are not, with their rows."""
    nearly_all = max(least, 0.7 + 0.3 * blank_share(blank, among))
    found = {key: rows & among for key, rows in groups.items() if blank_share(blank, rows & among) >= nearly_all}
    if not (others := among & ~any_of(found, among)).any():
        return {}
    asked = 1 - blank_share(blank, others)
    return {key: rows for key, rows in found.items() if asked * int(rows.sum()) >= _FEWEST or asked >= 1 - SUBSAMPLE}


def _holding_the_blanks(groups: Mapping[str, pl.Series], blank: pl.Series, among: pl.Series) -> dict[str, pl.Series]:
    """Those of these groups to which the blanks are confined, as when only women who never had sex are skipped."""
    found = {key: rows & among for key, rows in groups.items() if is_subsample(blank, rows & among)}
    others = among & ~any_of(found, among)
    if is_subsample(blank, others):
        return {}
    shares = {key: blank_share(blank, rows) for key, rows in found.items()}
    least = max(4 * blank_share(blank, others), _FEWEST / max(int(others.sum()), 1))
    return {key: rows for key, rows in found.items() if shares[key] >= least}


def skipped_kinds(women: pl.DataFrame, column: str, blank: pl.Series, among: pl.Series) -> dict[str, pl.Series]:
    """The kinds of women who were not asked for this column, with their rows. No woman is in two of them."""
    if not (blank & among).any():
        return {}
    kinds = women.select(**{name: kind.rows for name, kind in _KINDS.items()}).fill_null(False).to_dict()
    pointless = {name: rows for name, rows in kinds.items() if is_pointless(column, name)}
    found = _blank_groups(pointless, blank, among)
    rest = among & ~any_of(found, among)
    others = {name: rows for name, rows in kinds.items() if name not in pointless and (rows & rest).sum() >= _FEWEST}
    found |= _blank_groups(others, blank, rest, ALL)
    found |= _holding_the_blanks(pointless, blank, among & ~any_of(found, among))
    skipped: dict[str, pl.Series] = {}
    for name, rows in found.items():
        skipped[name] = rows & ~any_of(skipped, among)
    return skipped


def _is_harmless(column: str, kind: str) -> bool:
    """Mothers outside a union can be in a postpartum state, and count in its duration."""
    is_postpartum = column in ("amenorrheic", "abstaining", "breastfeeding")
    return is_pointless(column, kind) and not (is_postpartum and kind in ("never", "former"))


def report_skips(
    skipped: Mapping[str, pl.Series], blank: pl.Series, column: str, topic: str, survey: Survey
) -> Findings:
    """It is a warning where the women could have said yes."""
    counts = {kind: count for kind, rows in skipped.items() if (count := int((rows & blank).sum()))}
    for is_harmless in (True, False):
        own = {kind: count for kind, count in counts.items() if _is_harmless(column, kind) == is_harmless}
        if (count := sum(own.values())) >= _FEWEST:
            message = (
                f"{count:,} women who {' or '.join(_KINDS[kind].words for kind in own)} have no answer on {topic} "
                f"({survey.name(column)}). The questionnaire is taken to have skipped them, and they count as "
                f"{0 if column == 'children_ever_born' else 'no'}."
            )
            if is_harmless:
                yield note("missing_answers", message, count)
            else:
                yield warning("missing_answers", f"{message} Some might have said yes, so it may be too low.", count)


def outside_subsample(women: pl.DataFrame, blank: pl.Series, asked_of: pl.Series) -> pl.Series:
    """Nothing shows whether a skipped woman was in a subsample. She is taken to be if the next older woman of her
    cluster was, so that skipped women keep their share among those asked."""
    order, nearest = ["date_of_birth", "interview_date", "weight"], pl.col("blank").forward_fill().backward_fill()
    women = women.select("cluster_key", *order, blank=pl.when(asked_of).then(blank))
    in_cluster, anywhere = nearest.over("cluster_key", order_by=order), nearest.over(order_by=order)
    return women.select(pl.coalesce(in_cluster, anywhere)).to_series()


def skipped_months(women: pl.DataFrame, blank: pl.Series, among: pl.Series) -> dict[int, pl.Series]:
    """Mothers by the two-month group of their last child, from 0 to 17. One or two mothers make no group."""
    if (blank & among).sum() < 3:
        return {}
    group = women["last_child_age"] // 2
    groups = {number: (group == number).fill_null(False) for number in range(18)}
    return _blank_groups({number: rows for number, rows in groups.items() if (rows & among).sum() >= 3}, blank, among)
