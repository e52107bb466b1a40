"""Finds subgroups that are chosen by union, births, pregnancy or contraception.

Their rates mean nothing, just as those of a file cut in that way: a woman who is married now lived some of her last
three years unmarried, and those who are not were chosen for having had few births.
"""

from collections.abc import Sequence

import polars as pl

from proxdet.reading.checks.records import ANSWERS_BY_DIMENSION, OF_AGE
from proxdet.reading.checks.skips import SUBSAMPLE
from proxdet.reading.findings import Findings, Flag, warning
from proxdet.reading.formats.names import variable_name
from proxdet.reading.survey import Survey

_OUTCOMES = (
    "union",
    "contraceptive",
    "pregnant",
    "recent_sex",
    "amenorrheic",
    "abstaining",
    "breastfeeding",
    "unmet_need",
)
_UNION, _IS_MOTHER = pl.col("union"), pl.col("births") > 0
_IS_RECENT_MOTHER = (pl.col("last_child_months") < 36).fill_null(False)
# Kinds of women whom no natural group lacks.
_KINDS = (
    *(_UNION == "current", _UNION != "current", _UNION == "never", _UNION == "former"),
    *(_IS_MOTHER, ~_IS_MOTHER, _IS_RECENT_MOTHER, ~_IS_RECENT_MOTHER),
    *(~pl.col("pregnant"), pl.col("contraceptive") == "none", ~pl.col("amenorrheic")),
)
# Some small groups have none of these, but no quarter of a survey's women.
_KINDS_OF_LARGE_GROUPS, _LARGE = (pl.col("contraceptive") != "none", pl.col("pregnant")), 0.25
# So many must be expected, at the group's ages, before their absence counts.
_FEWEST_EXPECTED = 25
_MASKED = "The rates and indices of such groups mean nothing, so tables for readers mask them."


def _lacks_a_kind(women: pl.DataFrame, category: pl.Expr, kinds: Sequence[pl.Expr] = _KINDS) -> bool:
    counts = pl.concat_list(pl.struct(kind=number, found=k.sum(), asked=k.count()) for number, k in enumerate(kinds))
    cells = women.group_by("age", category.alias("category")).agg(counts=counts.first()).explode("counts")
    share = (pl.sum("found") / pl.sum("asked")).over("kind", "age").fill_nan(0)
    cells = cells.unnest("counts").with_columns(expected=share * pl.col("asked")).drop_nulls("category")
    totals = cells.group_by("kind", "category").agg(pl.sum("found", "expected"))
    return bool(((totals["expected"] >= _FEWEST_EXPECTED) & (totals["found"] <= totals["expected"] / 100)).any())


def _has_chosen_blanks(women: pl.DataFrame, answer: pl.Expr, survey: Survey) -> bool:
    """Whether the women who answered lack a whole kind, or those who did not. A few blanks choose nobody."""
    blank = women.select(answer.is_null().mean()).item()
    if blank in (0, 1) or survey.description.ever_married or survey.is_said_ever_married:
        return False
    kinds = _KINDS + (_KINDS_OF_LARGE_GROUPS if 1 - blank > _LARGE else ())
    if _lacks_a_kind(women, pl.when(answer.is_not_null()).then(True), kinds):
        return True
    return blank > SUBSAMPLE and _lacks_a_kind(women, pl.when(answer.is_null()).then(True))


def flag_outcomes(women: pl.DataFrame, by: list[str], survey: Survey) -> Findings:
    """A variable is one if it is an outcome's own, if one of its categories lacks a whole kind of woman, or if its
    blanks are so chosen."""
    own = {name for column in _OUTCOMES for name in (column, variable_name(survey.name(column)))}
    named = {name: pl.col("by_codes").list.get(place) for place, name in enumerate(by)}
    built_in = {name: answer for name, answer in ANSWERS_BY_DIMENSION.items() if name not in ("region", "district")}
    women = women.filter(OF_AGE)
    for name, answer in (built_in | named).items():
        if not women.select(answer.count()).item():
            continue
        if _has_chosen_blanks(women, answer, survey):
            cause = "has answers only from women who are chosen"
        elif name in named and (name in own or _lacks_a_kind(women, answer)):
            cause = "chooses women"
        else:
            continue
        yield Flag("chosen_by_outcome", dimension=name)
        variable = f"{name}, named under `by`," if name in named else name.capitalize()
        yield warning(
            "chosen_by_outcome", f"{variable} {cause} by union, births, pregnancy or contraception. {_MASKED}"
        )
