"""Who was asked each question. Afterwards a blank means "not asked", and nothing else does.

Some surveys put part of the questionnaire to a subsample. Where more than 5% of the women eligible for a question are
blank, they were not asked, and leave that input alone. Fewer blanks count as "no", as in DHS's tables.
"""

from typing import NamedTuple

import polars as pl

from proxdet.errors import finding
from proxdet.reading.layer import Survey

_SUBSAMPLE = 0.05
_EVERYONE, _IN_UNION, _MOTHERS = pl.lit(True), pl.col("v502") == 1, pl.col("last_child_months") < 36


class _Question(NamedTuple):
    variable: str
    topic: str
    eligible: pl.Expr
    no: int
    no_answer: tuple[int, ...] = ()


# Union status comes first, since it decides who is eligible for others.
_QUESTIONS = (
    _Question("v502", "union status", _EVERYONE, 0, (9,)),
    _Question("v312", "contraceptive use", _IN_UNION, 0),
    _Question("unmet_need", "unmet need", _IN_UNION, 7, (98, 99)),
    _Question("v405", "amenorrhea", _MOTHERS, 0, (8, 9)),
    _Question("v406", "abstinence", _MOTHERS, 0, (8, 9)),
    _Question("m4_1", "breastfeeding", _MOTHERS, 93, (97, 98, 99)),
)


def _rows(women: pl.DataFrame, condition: pl.Expr) -> pl.Series:
    return women.with_columns(chosen=condition.fill_null(False))["chosen"]


def _is_subsample(blank: pl.Series, eligible: pl.Series) -> bool:
    return bool((blank & eligible).sum() > _SUBSAMPLE * int(eligible.sum()))


def _without_durations(women: pl.DataFrame) -> pl.DataFrame:
    """A file may store the postpartum states as 0 for mothers who were not asked. Their blank durations show it."""
    if not (women["m7_1"].count() and women["m9_1"].count()):
        return women.with_columns(asked_durations=False)
    mothers = _rows(women, _MOTHERS)
    blank = mothers & women["m7_1"].is_null() & women["m9_1"].is_null()
    if not _is_subsample(blank, mothers):
        return women.with_columns(asked_durations=True)
    # Where other questions went with these, a mother who answered them was asked, and only her durations are missing.
    for skipped in (women["v405"].is_null(), women["m4_1"].is_null()):
        if 2 * (blank & skipped).sum() > blank.sum():
            blank = blank & skipped
    women = women.with_columns(asked_durations=~blank)
    in_a_state = _rows(women, (pl.col("v405") == 1) | (pl.col("v406") == 1))
    if _is_subsample(in_a_state, blank):
        return women
    return women.with_columns(pl.when(~blank).then(pl.col("v405", "v406")).name.keep())


def _blank_means_no(answers: pl.Series, question: _Question, survey: Survey) -> bool:
    """An export may keep only the women who said yes. Then nobody is seen to say no, which no subsample shows."""
    if question.variable == "v502" and survey.about["ever_married"]:
        return False
    yes = {"unmet_need": answers.is_in([1, 2]), "m4_1": answers == 95}.get(question.variable, answers != question.no)
    return bool(yes.all())


def settle_blanks(women: pl.DataFrame, survey: Survey) -> pl.DataFrame:
    women, topics = _without_durations(women), []
    for question in _QUESTIONS:
        variable, topic, answers = question.variable, question.topic, women[question.variable]
        named = f"{topic} ({'v626a' if variable == 'unmet_need' else variable})"
        if not answers.count():
            continue
        blank, eligible = answers.is_null() | answers.is_in(question.no_answer), _rows(women, question.eligible)
        count, means_no = int((blank & eligible).sum()), _blank_means_no(answers.filter(~blank), question, survey)
        not_asked = blank & eligible & (_is_subsample(blank, eligible) and not means_no)
        if not_asked.any():
            topics.append(topic)
            message = (
                f"{count:,} of the {eligible.sum():,} women eligible for the question on {named} have no "
                "answer, so it is taken to have been put to a subsample. Figures on it rest on those who were asked."
            )
            survey.findings.append(finding("not_asked", "warning", message, count))
        elif count and (variable in ("v502", "v312") or means_no):
            message = f"{count:,} women have no answer on {named}, which counts as no."
            survey.findings.append(
                finding("missing_answers", "warning" if count > 0.01 * len(blank) else "info", message, count)
            )
        if variable == "v312" and not means_no and _is_subsample(blank, ~eligible):
            # Women outside unions count only as sexually exposed, and may have been passed over by themselves.
            not_asked = not_asked | (blank & ~eligible)
        women = women.with_columns(
            pl.when(~not_asked).then(pl.when(blank).then(question.no).otherwise(variable)).alias(variable)
        )
    if topics:
        survey.flag("not_asked", ", ".join(topics))
    return women


def knows_sexual_exposure(women: pl.DataFrame, is_ever_married: bool, survey: Survey) -> bool:
    """It needs an all-women sample in which all were asked about sex."""
    outside = _rows(women, pl.col("v502") != 1)
    blank = women["v536"].is_null() | (women["v536"] > 3)
    if not women["v536"].count():
        return False
    if is_ever_married or _is_subsample(blank, outside):
        whom = "the sample has only ever-married women" if is_ever_married else "not all women were asked"
        message = f"v536 (recent sexual activity) is not used, since {whom}. Sexual exposure cannot be counted."
        survey.findings.append(finding("missing_variable", "info", message))
        return False
    return True
