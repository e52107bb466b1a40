"""Every check on a survey's women and pregnancies, in their order. Each reader of microdata ends here."""

import polars as pl

from proxdet.reading.checks import ages, records
from proxdet.reading.checks.asked import resolve_blanks
from proxdet.reading.checks.birth_dates import IS_POSSIBLE, dated_pregnancies
from proxdet.reading.checks.clusters import dense_clusters
from proxdet.reading.checks.coverage import check_coverage
from proxdet.reading.checks.histories import check_histories, check_window
from proxdet.reading.checks.left_out import with_left_out
from proxdet.reading.checks.outcomes import flag_outcomes
from proxdet.reading.checks.selection import refuse_selections
from proxdet.reading.checks.states import refuse_impossible_answers
from proxdet.reading.checks.strata import with_strata
from proxdet.reading.checks.wealth import check_wealth
from proxdet.reading.layer import PREGNANCIES, WOMEN, Survey, in_layout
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


def run_checks(
    survey: Survey,
    entry: SurveyFile,
    women: pl.DataFrame,
    pregnancies: pl.DataFrame,
    counted: pl.Series,
    by: list[str],
) -> Survey:
    """`women` come from `with_histories`, with every row of the file, of which those `counted` stay."""
    histories = women.select("births", "birth_dates", "last_child_months", "last_child_age", "first_child_months")
    women, pregnancies = in_layout(women, WOMEN).hstack(histories), in_layout(pregnancies, PREGNANCIES)
    survey.about.ever_married = bool(survey.about.ever_married)
    records.missing_columns(women, survey)
    weights, women = women.select("region", "weight"), women.filter(counted)
    women = ages.without_stray_ages(ages.without_unasked_elders(women, survey), survey)
    relative_weight = pl.col("weight") / pl.mean("weight")
    mothers = women.select("woman_key", "interview_date", "date_of_birth", "age", "region", relative_weight)
    pregnancies = dated_pregnancies(pregnancies.join(mothers, on="woman_key", maintain_order="left"), survey)
    births = pregnancies.filter(outcome="birth")

    as_read, women = (
        women,
        resolve_blanks(with_strata(dense_clusters(women, bool(entry.cluster), survey), survey), survey),
    )
    of_age = as_read.with_columns(women["union"]).filter(records.OF_AGE)
    survey.about.has_whole_histories = check_histories(of_age, births.filter(records.OF_AGE), survey)
    check_window(of_age, pregnancies.filter(records.OF_AGE), survey)
    women = with_left_out(women, as_read, survey)
    refuse_impossible_answers(women.filter(records.OF_AGE), survey)
    refuse_selections(of_age, survey.is_said_ever_married or survey.about.ever_married, survey)
    check_coverage(women, weights, entry.covers, survey)
    flag_outcomes(women, by, survey)
    check_wealth(women, survey)
    ages.odd_ages(women, survey)
    records.odd_places(women, weights, survey)

    present = [name for name in WOMEN if women[name].count() and (name != "weight" or women[name].n_unique() > 1)]
    survey.about.variables += present + (["months_old"] if births["months_old"].count() else [])
    survey.about.lacks = [{"variable": name, "name": survey.name(name)} for name in WOMEN if name not in present]
    survey.women, survey.pregnancies = women, pregnancies.select(list(PREGNANCIES))
    return survey
