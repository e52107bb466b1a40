"""The signs of what the model leaves out. Each is null for a woman of whom it is not known."""

import polars as pl

from proxdet.reading.checks import skips
from proxdet.reading.checks.records import of_age
from proxdet.reading.findings import FindingsAnd
from proxdet.reading.survey import Survey

# Some woman's first child is this old in any history that goes all the way back.
_OLDEST_CHILD_MONTHS = 25 * 12


def _answer(women: pl.DataFrame, column: str) -> pl.Series:
    """An export may keep only the women who said yes."""
    answers = women[column]
    return answers.fill_null(False) if answers.count() and answers.all() else answers


def _skipped_wives(women: pl.DataFrame, answers: pl.Series, kinds: tuple[str, ...]) -> dict[str, pl.Series]:
    """The wives of these kinds who were skipped, and are within the subsample if there is one."""
    wives, blank = of_age(women, pl.col("union") == "current"), answers.is_null()
    skipped = skips.skipped_kinds(women, answers.name, blank, wives)
    asked_of = wives & ~skips.any_of(skipped, wives)
    skipped = {kind: rows & blank for kind, rows in skipped.items() if kind in kinds}
    if skipped and skips.is_subsample(blank, asked_of):
        is_within = ~skips.outside_subsample(women, blank, asked_of)
        return {kind: rows & is_within for kind, rows in skipped.items()}
    return skipped


def _filled(answers: pl.Series, skipped: dict[str, pl.Series]) -> pl.Expr:
    return pl.when(skips.any_of(skipped, answers.is_null())).then(False).otherwise(answers)


def _children(women: pl.DataFrame, has_whole_histories: bool, survey: Survey) -> FindingsAnd[pl.Expr]:
    """From her parity, else from her history where that is whole."""
    parity = pl.when(pl.col("children_ever_born").is_between(0, 30)).then("children_ever_born")
    is_whole = has_whole_histories and (women["first_child_months"] >= _OLDEST_CHILD_MONTHS).any()
    blank, no_births = women["children_ever_born"].is_null(), of_age(women, pl.col("births") == 0)
    # A short history lacks the births of earlier mothers too. If none states a parity, they were skipped as well.
    can_tell = is_whole or (no_births & (women["children_ever_born"] > 0)).any()
    is_skipped = can_tell and "no_births" in skips.skipped_kinds(women, "children_ever_born", blank, of_age(women))
    skipped = blank & no_births & is_skipped
    yield from skips.report_skips({"no_births": skipped}, blank, "children_ever_born", "children ever born", survey)
    if is_whole:
        return pl.coalesce(parity, "births")
    children = pl.when(skipped).then(0).otherwise(parity)
    # Where nobody is seen to be childless, the childless are among the blanks.
    return pl.when((children == 0).any()).then(children)


def with_left_out(
    women: pl.DataFrame, as_read: pl.DataFrame, has_whole_histories: bool, survey: Survey
) -> FindingsAnd[pl.DataFrame]:
    """`women` have their blanks resolved. Sex that was asked of a subsample is then unknown, but serves here."""
    infecund, sex = _answer(as_read, "infecund"), _answer(as_read, "recent_sex")
    fecund = _skipped_wives(women, infecund, ("pregnant", "users", "amenorrheic"))
    yield from skips.report_skips(fecund, infecund.is_null(), "infecund", "infecundity", survey)
    recent_sex, abstaining = _filled(sex, _skipped_wives(women, sex, ("abstaining",))), pl.col("abstaining")
    children = yield from _children(women, has_whole_histories, survey)
    return women.with_columns(
        _answer(as_read, "spouse_away"),
        infecund=_filled(infecund, fecund),
        childless=children + pl.col("births") == 0,
        no_recent_sex=pl.when(recent_sex.is_not_null() & abstaining.is_not_null()).then(~recent_sex & ~abstaining),
    )
