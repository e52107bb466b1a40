"""Finds subgroups that are chosen by union, births, pregnancy or contraception.

Their rates mean nothing, just as those of a file cut in that way: a woman who is married now lived some of her last
three years unmarried, and those who are not were chosen for having had few births.
"""

import polars as pl

from proxdet.reading.checks.records import OF_AGE
from proxdet.reading.formats.names import variable_name
from proxdet.reading.layer import Survey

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
_IN_UNION, _IS_MOTHER = pl.col("union") == "current", pl.col("births") > 0
_IS_RECENT_MOTHER = (pl.col("last_child_months") < 36).fill_null(False)
# Kinds of women whom no natural group lacks. Users are not among them: some groups have none.
_KINDS = (
    *(_IN_UNION, ~_IN_UNION, _IS_MOTHER, ~_IS_MOTHER, _IS_RECENT_MOTHER, ~_IS_RECENT_MOTHER),
    *(~pl.col("pregnant"), pl.col("contraceptive") == "none", ~pl.col("amenorrheic")),
)
# So many must be expected, at the group's ages, before their absence counts.
_FEWEST_EXPECTED = 25


def _lacks_a_kind(women: pl.DataFrame, category: pl.Expr) -> bool:
    kinds = {str(number): kind for number, kind in enumerate(_KINDS)}
    cells = women.filter(OF_AGE).select("age", category.alias("category"), **kinds).unpivot(index=["age", "category"])
    cells = cells.group_by("variable", "age", "category").agg(found=pl.sum("value"), asked=pl.count("value"))
    share = (pl.sum("found") / pl.sum("asked")).over("variable", "age").fill_nan(0)
    groups = (
        cells.with_columns(expected=share * pl.col("asked")).drop_nulls("category").group_by("variable", "category")
    )
    totals = groups.agg(pl.sum("found", "expected"))
    return bool(((totals["expected"] >= _FEWEST_EXPECTED) & (totals["found"] <= totals["expected"] / 100)).any())


def flag_outcomes(women: pl.DataFrame, by: list[str], survey: Survey) -> None:
    """A variable is one if it is an outcome's own, or if one of its categories lacks a whole kind of woman."""
    own = {name for column in _OUTCOMES for name in (column, variable_name(survey.name(column)))}
    for place, name in enumerate(by):
        category = pl.col("by_codes").list.get(place)
        if women.select(category.count()).item() and (name in own or _lacks_a_kind(women, category)):
            survey.flag("chosen_by_outcome", dimension=name)
            message = (
                f"{name}, named under `by`, chooses women by union, births, pregnancy or contraception. The rates and "
                "indices of such groups mean nothing, so tables for readers mask them."
            )
            survey.warn("chosen_by_outcome", message)
