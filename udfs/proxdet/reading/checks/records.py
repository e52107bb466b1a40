"""Which rows count, and what looks wrong in the dates of those that do."""

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.project import seed
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.findings import Findings, FindingsAnd, Refusal, if_any, note, warning
from proxdet.reading.survey import Survey

# An interview this many months from the median one is a mistyped date.
_FIELDWORK_MONTHS = 60
_LONGEST_PAUSE = 18
POSSIBLE_AGES = 10, 95
AGE_BY_DATES = (pl.col("interview_date") - pl.col("date_of_birth")) // 12
OF_AGE = pl.col("age").is_between(15, 49)
ANSWERS_BY_DIMENSION = {
    **{name: pl.col(name) for name in ("region", "district", "residence", "caste")},
    "education": pl.coalesce("education_years", "education_level"),
    "wealth": pl.col("wealth_score"),
}
_LEFT_OUT = {
    "no weight": ("rows_left_out", "they have no weight ({weight})"),
    "weight 0": ("zero_weight", "their weight ({weight}) is 0"),
    "no date": ("rows_left_out", "they have no date of interview ({interview_date}) or of birth ({date_of_birth})"),
    "impossible date": (
        "impossible_dates",
        "their date of interview ({interview_date}) or of birth ({date_of_birth}) is impossible",
    ),
}


def of_age(women: pl.DataFrame, condition: pl.Expr = OF_AGE) -> pl.Series:
    """The rows that meet a condition among women aged 15-49, since no others are eligible for anything."""
    return women.select((OF_AGE & condition).fill_null(False)).to_series()


def _require_values(rows: pl.DataFrame, survey: Survey) -> None:
    if rows.is_empty():
        raise ProxdetError(f"{survey.file} is empty: it has a header and no rows. Export it again.")
    for column in rows.iter_columns():
        if not (column > 0).any():
            name = survey.name(column.name)
            raise ProxdetError(f"{survey.file}: {name} is empty or 0 for every woman. Export it again with its values.")
    if not rows.select((AGE_BY_DATES.is_between(15, 49) & (pl.col("weight") > 0)).any()).item():
        raise ProxdetError(
            f"{survey.file}: {survey.name('interview_date')} and {survey.name('date_of_birth')} put no woman between "
            "15 and 49. As numbers, both must be century-month codes (12 x years since 1900 + month), and not years "
            "alone. Export them so."
        )


def _refuse_appended_rounds(interviews: pl.Series, survey: Survey) -> Findings:
    """A few interviews far from the rest are mistyped dates, and not a round."""
    months = interviews.alias("month").value_counts().sort("month")
    earlier, least = months["count"].cum_sum(), max(30, len(interviews) / 100)
    gaps = months["month"].shift(-1) - months["month"] - 1
    if len(pauses := gaps.filter((gaps > _LONGEST_PAUSE) & (earlier >= least) & (len(interviews) - earlier >= least))):
        yield Refusal(
            f"{survey.file} has rounds appended: its dates of interview ({survey.name('interview_date')}) have a gap "
            f"of {pauses[0]} months",
            "Name the original files, one for each round, and proxdet will compare them.",
        )


def rows_that_count(rows: pl.DataFrame, columns: Columns, survey: Survey) -> FindingsAnd[tuple[pl.Series, pl.Series]]:
    """From weight, interview_date and date_of_birth: the women who count, and those with the women of weight 0."""
    is_blank = rows.select(AGE_BY_DATES.is_null()).to_series()
    is_blank = is_blank & columns.blank_rows() if is_blank.any() else is_blank
    _require_values(rows.filter(~is_blank), survey)
    yield from _refuse_appended_rounds(rows.filter(AGE_BY_DATES.is_between(*POSSIBLE_AGES))["interview_date"], survey)
    median = rows.filter(pl.col("weight") > 0)["interview_date"].quantile(0.5, "higher")
    is_far = (pl.col("interview_date") - median).abs() > _FIELDWORK_MONTHS
    reason = (
        pl.when(pl.col("weight").is_null())
        .then(pl.lit("no weight"))
        .when(pl.col("weight") == 0)
        .then(pl.lit("weight 0"))
        .when(AGE_BY_DATES.is_null())
        .then(pl.lit("no date"))
        .when(is_far | ~AGE_BY_DATES.is_between(*POSSIBLE_AGES))
        .then(pl.lit("impossible date"))
    )
    reasons = rows.select(reason.cast(pl.Enum(list(_LEFT_OUT)))).to_series()
    for found, count in reasons.filter(~is_blank).drop_nulls().value_counts().iter_rows():
        check_name, cause = _LEFT_OUT[found]
        named = cause.format_map({name: survey.name(name) for name in rows.columns})
        yield warning(check_name, f"{count:,} women are left out of every figure: {named}.", count)
    return reasons.is_null(), reasons.is_null() | (reasons == "weight 0")


def odd_places(women: pl.DataFrame, weights: pl.DataFrame, survey: Survey) -> Findings:
    regions = [name for name, parent in survey.areas if not parent]
    empty = weights.drop_nulls().group_by("region").agg(pl.len(), pl.max("weight")).filter(weight=0)
    for region, count, _ in empty.iter_rows():
        message = (
            f"women in {regions[region]} all have weight 0, so that region has no results. To analyse it, set "
            "`weight` to its own."
        )
        yield from if_any("zero_weight_region", True, count, message)
    answers = women.select(**{dimension: answer.count() for dimension, answer in ANSWERS_BY_DIMENSION.items()})
    for dimension, count in answers.row(0, named=True).items():
        message = f"women have no answer on {dimension} and are left out of that dimension only."
        yield from if_any("rows_left_out", False, women.height - count if count else 0, message)


def repeated_women(ids: pl.Series, name: str) -> Findings:
    """Where births lie in their mother's row, a repeated id does not stop them from being linked."""
    message = f"rows repeat another row's {name}. Every row was counted: if they are the same women, remove the copies."
    yield from if_any("duplicate_respondents", True, ids.count() - ids.drop_nulls().n_unique(), message)


def missing_columns(women: pl.DataFrame, survey: Survey) -> Findings:
    """Says what each column that the survey lacks would add. It is a warning where its programme usually has it."""
    present = {column.name for column in women.iter_columns() if column.count()}
    present |= {"education_years"} if "education_level" in present else set()
    for row in seed("plain_columns"):
        name = row["column_name"]
        if row["file"] == "women" and row["adds"] and name not in (*present, *survey.absent_columns):
            say = warning if row["without_it"] == "warning" or name in survey.usual_columns else note
            yield say(
                "missing_variable",
                f"{survey.name(name)} ({row['meaning']}) is absent or empty. It would {row['adds']}. "
                f"To map it: columns: {{{survey.setting_name(name)}: <its column>}}",
            )
