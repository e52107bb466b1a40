"""Every check on a survey's women and pregnancies, in their order. Each reader of microdata ends here."""

from dataclasses import replace
from typing import NamedTuple

import polars as pl

from proxdet.errors import Row
from proxdet.reading.checks import ages, records
from proxdet.reading.checks.birth_dates import IS_POSSIBLE, dated_pregnancies
from proxdet.reading.checks.blanks import resolve_blanks
from proxdet.reading.checks.clusters import dense_clusters
from proxdet.reading.checks.coverage import check_coverage
from proxdet.reading.checks.histories import check_histories, check_window
from proxdet.reading.checks.left_out import with_left_out
from proxdet.reading.checks.outcomes import flag_outcomes
from proxdet.reading.checks.selection import refuse_selections
from proxdet.reading.checks.states import refuse_impossible_answers
from proxdet.reading.checks.strata import with_strata
from proxdet.reading.checks.wealth import check_wealth
from proxdet.reading.findings import FindingsAnd
from proxdet.reading.layer import PREGNANCIES, WOMEN, in_layout
from proxdet.reading.survey import Description, Survey
from proxdet.settings.schema import SurveyFile


def with_histories(women: pl.DataFrame, pregnancies: pl.DataFrame) -> pl.DataFrame:
    """A woman's key, which is her row, her age, and what the checks need of her births."""
    births = in_layout(pregnancies, PREGNANCIES).filter(outcome="birth")
    births = births.hstack(women.select("interview_date", "date_of_birth")[births["woman_key"]])
    histories = (
        births.with_columns(date=pl.when(IS_POSSIBLE).then("date"))
        .group_by("woman_key")
        .agg(
            births=pl.sum("babies"),
            birth_dates=pl.sum("date"),
            last=pl.max("date"),
            first=pl.min("date"),
            youngest=pl.min("months_old"),
        )
    )
    stated_age = pl.col("age") if "age" in women else pl.lit(None, pl.Int32)
    return (
        women.with_columns(woman_key=pl.int_range(pl.len(), dtype=pl.Int32))
        .join(histories, on="woman_key", how="left", maintain_order="left")
        .with_columns(
            pl.col("births").fill_null(0),
            age=pl.when(stated_age.is_between(*records.POSSIBLE_AGES)).then(stated_age).otherwise(records.AGE_BY_DATES),
            last_child_months=pl.col("interview_date") - pl.col("last"),
            last_child_age=pl.coalesce("youngest", pl.col("interview_date") - pl.col("last")),
            first_child_months=pl.col("interview_date") - pl.col("first"),
        )
    )


class _Checked(NamedTuple):
    women: pl.DataFrame
    pregnancies: pl.DataFrame
    description: Description
    labels: list[Row]


def _checks(
    survey: Survey, entry: SurveyFile, rows: pl.DataFrame, pregnancies: pl.DataFrame, counted: pl.Series, by: list[str]
) -> FindingsAnd[_Checked]:
    """Each check sees the survey as it was read, and whatever else it needs is passed to it here."""
    yield from records.missing_columns(rows, survey)
    women = yield from ages.without_unasked_elders(rows.filter(counted), survey)
    women = yield from ages.without_stray_ages(women, survey)
    relative_weight = pl.col("weight") / pl.mean("weight")
    mothers = women.select("woman_key", "interview_date", "date_of_birth", "age", "region", relative_weight)
    pregnancies = yield from dated_pregnancies(pregnancies.join(mothers, on="woman_key", maintain_order="left"), survey)
    births = pregnancies.filter(outcome="birth")

    as_read = women
    women = yield from dense_clusters(women, bool(entry.cluster), survey)
    women = yield from with_strata(women, survey)
    asked = yield from resolve_blanks(women, survey)
    of_age = as_read.with_columns(asked.women["union"]).filter(records.OF_AGE)
    has_whole_histories = yield from check_histories(of_age, births.filter(records.OF_AGE), survey)
    history_months, abortion_months = yield from check_window(of_age, pregnancies.filter(records.OF_AGE), survey.window)
    women = yield from with_left_out(asked.women, as_read, has_whole_histories, survey)
    yield from refuse_impossible_answers(women.filter(records.OF_AGE), survey)
    yield from refuse_selections(of_age, has_whole_histories, survey)

    weights = rows.select("region", "weight")
    coverage = yield from check_coverage(women, weights, entry.covers, survey)
    yield from flag_outcomes(women, by, survey)
    labels = yield from check_wealth(women, survey)
    yield from ages.odd_ages(women, survey)
    yield from records.odd_places(women, weights, survey)

    present = [name for name in WOMEN if women[name].count() and (name != "weight" or women[name].n_unique() > 1)]
    present += ["months_old"] if births["months_old"].count() else []
    description = replace(
        survey.description,
        variables=(*survey.description.variables, *present),
        ever_married=bool(survey.description.ever_married),
        unasked_signs=asked.unasked_signs,
        skipped_months=asked.skipped_months,
        amenorrhea_asked_months=asked.amenorrhea_asked_months,
        window_months=survey.window,
        history_months=history_months,
        abortion_months=abortion_months,
        **coverage._asdict(),
    )
    return _Checked(women, pregnancies.select(list(PREGNANCIES)), description, labels)


def run_checks(
    survey: Survey, entry: SurveyFile, women: pl.DataFrame, pregnancies: pl.DataFrame, counted: pl.Series, by: list[str]
) -> Survey:
    """`women` come from `with_histories`, with every row of the file, of which those `counted` stay."""
    histories = women.select("births", "birth_dates", "last_child_months", "last_child_age", "first_child_months")
    rows, pregnancies = in_layout(women, WOMEN).hstack(histories), in_layout(pregnancies, PREGNANCIES)
    survey, checked = survey.after(_checks(survey, entry, rows, pregnancies, counted, by))
    return replace(
        survey,
        women=checked.women,
        pregnancies=checked.pregnancies,
        description=checked.description,
        labels=(*survey.labels, *checked.labels),
    )
