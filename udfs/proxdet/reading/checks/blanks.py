"""Who was asked each question. Afterwards a blank means "not asked", and nothing else does.

Some surveys put part of the questionnaire to a subsample. Where more than 5% of the women eligible for a question are
blank, they were not asked, and leave that input alone. Fewer blanks count as "no", as in DHS's tables. So do those of
women whom the questionnaire skipped, which skips.py finds.
"""

from collections.abc import Iterable
from typing import NamedTuple

import polars as pl

from proxdet.reading.checks import skips
from proxdet.reading.checks.records import of_age
from proxdet.reading.checks.skips import any_of, is_subsample, skipped_kinds
from proxdet.reading.findings import FindingsAnd, Flag, note, warning
from proxdet.reading.survey import Survey

_EVERYONE, _MOTHERS = pl.lit(True), pl.col("last_child_months") < 36
_IN_UNION, _NOT_IN_UNION = pl.col("union") == "current", pl.col("union") != "current"
# By this age of the child, amenorrhea and abstinence have ended for nearly all, and some surveys no longer ask.
_ENDED_BY_MONTHS = 24


class _Question(NamedTuple):
    column: str
    topic: str
    eligible: pl.Expr
    no: str | bool = False


class _Unasked(NamedTuple):
    # The women who leave a question's figures, and by kind those whom the questionnaire skipped.
    rows: pl.Series
    skipped: dict[str, pl.Series]


class Asked(NamedTuple):
    """The women with their blanks resolved, and the fields of the survey's Description that follow."""

    women: pl.DataFrame
    unasked_signs: str | None
    skipped_months: tuple[str, ...]
    amenorrhea_asked_months: int | None


class _Months(NamedTuple):
    """Of a postpartum state: the two-month groups of children that were skipped, and how long it was asked about."""

    skipped: tuple[int, ...] = ()
    asked_for: int | None = None


# Union status comes first, since it decides who is eligible for others.
_QUESTIONS = (
    _Question("union", "union status", _EVERYONE, "never"),
    _Question("contraceptive", "contraceptive use", _IN_UNION, "none"),
    _Question("unmet_need", "unmet need", _IN_UNION),
    _Question("amenorrheic", "amenorrhea", _MOTHERS),
    _Question("abstaining", "abstinence", _MOTHERS),
    _Question("breastfeeding", "breastfeeding", _MOTHERS),
)


def _without_durations(women: pl.DataFrame) -> pl.DataFrame:
    """A file may store the postpartum states as "no" for mothers who were not asked. Their blank durations show it."""
    if not women["asked_durations"].count():
        return women.with_columns(asked_durations=False)
    mothers, unanswered = of_age(women, _MOTHERS), ~women["asked_durations"]
    blank = mothers & unanswered & ~any_of(skipped_kinds(women, "asked_durations", unanswered, mothers), mothers)
    if not is_subsample(blank, mothers):
        return women.with_columns(asked_durations=True)
    # Where other questions went with these, a mother who answered them was asked, and only her durations are missing.
    for skipped in (women["amenorrheic"].is_null(), women["breastfeeding"].is_null()):
        if 2 * (blank & skipped).sum() > blank.sum():
            blank = blank & skipped
    women = women.with_columns(asked_durations=~blank)
    if is_subsample(of_age(women, pl.col("amenorrheic") | pl.col("abstaining")), blank):
        return women
    return women.with_columns(pl.when(~blank).then(pl.col("amenorrheic", "abstaining")).name.keep())


def _blank_means_no(answers: pl.Series, question: _Question, survey: Survey) -> bool:
    """An export may keep only the women who said yes. Then nobody is seen to say no, which no subsample shows."""
    if question.column == "union" and survey.description.ever_married:
        return False
    return bool((answers != question.no).all())


def _in_months(groups: Iterable[int]) -> str:
    return ", ".join(f"{2 * group}-{2 * group + 1}" for group in groups)


def _passed_over(
    women: pl.DataFrame, question: _Question, eligible: pl.Series, survey: Survey
) -> FindingsAnd[tuple[pl.Series, pl.Series, _Months]]:
    """The mothers of a group of children that was skipped, who leave the state's figures; and those whose children were
    too old to be asked about, for whom it has ended."""
    groups = skips.skipped_months(women, women[question.column].is_null(), eligible)
    ended, asked_for, named = eligible & False, None, f"{question.topic} ({survey.name(question.column)})"
    first_unasked = 1 + max((group for group in range(18) if group not in groups), default=0)
    if question.column != "breastfeeding" and _ENDED_BY_MONTHS <= 2 * first_unasked < 36:
        # The limit is one of days, and so cuts through the group before.
        ended = (women["last_child_age"] >= 2 * first_unasked - 2).fill_null(False) & eligible
        groups = {group: rows for group, rows in groups.items() if group < first_unasked}
        asked_for = 2 * first_unasked
        message = (
            f"Mothers were asked about {named} for {2 * first_unasked} months after a birth. It then counts as ended."
        )
        yield note("missing_answers", message)
    left_out = any_of(groups, eligible)
    if groups:
        months = _in_months(groups)
        message = (
            f"Mothers of children aged {months} months were not asked about {named}. They leave its figures, the few "
            "who answered too. Its median passes over those months, and its mean is unknown."
        )
        yield warning("not_asked", message, int(left_out.sum()))
    return left_out, ended, _Months(tuple(groups), asked_for)


def _not_asked(women: pl.DataFrame, question: _Question, survey: Survey) -> FindingsAnd[tuple[_Unasked, bool, _Months]]:
    """The eligible women who were not asked, and whether they are a subsample. A finding says what became of them."""
    answers, eligible = women[question.column], of_age(women, question.eligible)
    blank, named = answers.is_null(), f"{question.topic} ({survey.name(question.column)})"
    means_no, left_out = _blank_means_no(answers, question, survey), blank & False
    kinds = {} if question.column == "union" or means_no else skipped_kinds(women, question.column, blank, eligible)
    skipped = any_of(kinds, blank)
    eligible, months = eligible & ~skipped, _Months()
    if question.eligible is _MOTHERS and not means_no:
        left_out, ended, months = yield from _passed_over(women, question, eligible, survey)
        eligible = eligible & ~left_out & ~ended
    count = int((blank & eligible).sum())
    if is_subsample(blank, eligible) and not means_no:
        message = (
            f"{count:,} of the {eligible.sum():,} women eligible for the question on {named} have no "
            "answer, so it is taken to have been put to a subsample. Figures on it rest on those who were asked."
        )
        yield warning("not_asked", message, count)
        left_out = left_out | (blank & eligible) | (skipped & skips.outside_subsample(women, blank, eligible))
        return _Unasked(left_out, kinds), True, months
    if count and (question.column in ("union", "contraceptive") or means_no):
        say = warning if count > 0.01 * len(blank) else note
        yield say("missing_answers", f"{count:,} women have no answer on {named}, which counts as no.", count)
    return _Unasked(left_out, kinds), False, months


def _outside_unions(women: pl.DataFrame, column: str, no: str | bool) -> tuple[_Unasked, bool]:
    """For a sign of sexual exposure: the women outside a union who were left out as by a subsample, and whether all
    were asked whose answer matters. A pregnant woman's does not, nor that of one who never had sex."""
    answers, outside = women[column], of_age(women, _NOT_IN_UNION)
    blank = answers.is_null()
    if not answers.count() or (answers != no).all():
        return _Unasked(blank & False, {}), bool(answers.count())
    # Wives show whether there is a subsample, unless the question was not for them.
    among = outside if skips.blank_share(blank, of_age(women, _IN_UNION)) >= skips.ALL else of_age(women)
    skipped = {kind: rows & outside for kind, rows in skipped_kinds(women, column, blank, among).items()}
    # In some countries nearly all single women have never had sex, so the few answers of the others count for more.
    whole, may_conceive = {"never": skips.ALL, "former": skips.NEARLY_ALL}, ~of_age(women, pl.col("pregnant"))
    for kind, rows in skipped.items():
        is_whole_status = kind in whole and skips.blank_share(blank, rows & may_conceive) >= whole[kind]
        if skips.is_pointless(column, kind) and not is_whole_status:
            outside = outside & ~rows
    if not is_subsample(blank, outside):
        return _Unasked(blank & False, skipped), True
    others = outside & ~any_of(skipped, outside)
    return _Unasked(blank & others & is_subsample(blank, others), skipped), False


def resolve_blanks(women: pl.DataFrame, survey: Survey) -> FindingsAnd[Asked]:
    women, topics, asks_use = _without_durations(women), [], False
    skipped_months, asked_for = dict[str, tuple[int, ...]](), survey.description.amenorrhea_asked_months
    for question in _QUESTIONS:
        if not (answers := women[question.column]).count():
            continue
        (not_asked, skipped), was_subsample, months = yield from _not_asked(women, question, survey)
        skipped_months |= {question.topic: months.skipped} if months.skipped else {}
        asked_for = months.asked_for or asked_for
        topics += [question.topic] if was_subsample else []
        if question.column == "contraceptive":
            outside, asks_use = _outside_unions(women, question.column, question.no)
            not_asked = not_asked | outside.rows
            skipped |= {kind: rows | skipped.get(kind, False) for kind, rows in outside.skipped.items()}
        yield from skips.report_skips(skipped, answers.is_null(), question.column, question.topic, survey)
        is_no, no = answers.is_null() & of_age(women), pl.lit(question.no, answers.dtype)
        women = women.with_columns(
            pl.when(not_asked).then(None).when(is_no).then(no).otherwise(answers).alias(question.column)
        )
    if skipped_months:
        details = (f"{topic} at {_in_months(groups)} months" for topic, groups in skipped_months.items())
        yield Flag("months_skipped", ", or ".join(details))
    if topics:
        yield Flag("not_asked", ", ".join(topics))
    outside, asks_sex = _outside_unions(women, "recent_sex", False)
    yield from skips.report_skips(outside.skipped, women["recent_sex"].is_null(), "recent_sex", "recent sex", survey)
    if outside.rows.any():
        message = f"{survey.name('recent_sex')} (recent sex) is not used for exposure, since a subsample was asked."
        yield note("missing_variable", message)
        women = women.with_columns(recent_sex=pl.lit(None, pl.Boolean))
    has_all_women = (women["union"] == "never").any() or not survey.description.ever_married
    signs = [
        sign for sign, asked in {"sex": asks_sex, "contraception": asks_use}.items() if not (asked and has_all_women)
    ]
    groups = tuple(f"{topic} {group + 1}" for topic, own in skipped_months.items() for group in own)
    return Asked(women, " or ".join(signs) or None, groups, asked_for)
