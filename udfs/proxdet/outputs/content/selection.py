"""A survey, a method and an area, as a user names them, and the rows that go with them."""

from dataclasses import dataclass

import polars as pl

from proxdet.errors import ProxdetError, Row, did_you_mean, require_known
from proxdet.outputs.content.caveats import NO_TEXTS
from proxdet.outputs.content.views import Views

_AREA = ["area_level", "area", "parent_area"]


@dataclass(frozen=True)
class Selection:
    """`survey` is a row of `Views.surveys`, and `area` the first of that area's populations."""

    survey: Row
    method: str
    area: Row


def _area(populations: pl.DataFrame, name: str | None, survey_id: str) -> Row:
    areas = populations.unique(_AREA, keep="first", maintain_order=True).select("population_id", *_AREA).to_dicts()
    if name is None:
        return areas[0]
    named = [area for area in areas if name in (area["area"], f"{area['parent_area']}/{area['area']}")]
    if not named:
        raise ProxdetError(f"{survey_id} has no area {name!r}. {did_you_mean(name, (area['area'] for area in areas))}")
    if len(named) > 1 and named[0]["area_level"] == "district":
        choices = " or ".join(repr(f"{area['parent_area']}/{area['area']}") for area in named)
        raise ProxdetError(f"{survey_id} has several districts named {name!r}. Choose {choices}.")
    return named[0]


def select(views: Views, survey: str | None = None, method: str | None = None, area: str | None = None) -> Selection:
    """By default the build's first survey, its headline method, and its nation."""
    surveys = {row["survey_id"]: row for row in views.surveys.iter_rows(named=True)}
    survey = next(iter(surveys)) if survey is None else str(survey)
    require_known("survey", [survey], list(surveys))
    methods = views.totals.filter(survey_id=survey)["method"].to_list()
    method = method or surveys[survey]["headline_method"]
    require_known(f"method for {survey}:", [method], methods)
    populations = views.tables["population_inputs"].filter(survey_id=survey)
    return Selection(surveys[survey], method, _area(populations, area, survey))


def with_series(surveys: pl.DataFrame) -> pl.DataFrame:
    """Surveys of one `series` are of one population. They are rounds of one another if of one `study` too, or none."""
    together = pl.concat_str("country", "covers", pl.col("source") == "simulated", separator="|")
    return surveys.with_columns(
        series=pl.when(pl.col("year").is_not_null()).then(together).fill_null(pl.col("survey_id")),
        study=pl.when(pl.col("source") == "published").then("headline_method"),
    )


def rounds_of(surveys: pl.DataFrame, survey_id: str) -> pl.DataFrame:
    """The survey, and its earlier and later rounds."""
    surveys = with_series(surveys)
    own = surveys.row(by_predicate=pl.col("survey_id") == survey_id, named=True)
    return surveys.filter(pl.col("study").eq_missing(own["study"]), series=own["series"])


def with_disputed(pairs: pl.DataFrame, agreement: pl.DataFrame) -> pl.DataFrame:
    """`disputed` lists the terms on whose sign the methods disagree, from method_agreement or gap_change."""
    keys = [key for key in ("population_id", "base_population_id", "earlier_survey_id") if key in agreement]
    opposed = agreement.filter("methods_disagree", pl.col("reliability").ne_missing("suppress"))
    disputed = opposed.group_by(keys).agg(disputed=pl.col("factor").unique().sort())
    joined = pairs.join(disputed, on=keys, how="left", maintain_order="left")
    return joined.with_columns(pl.col("disputed").fill_null(NO_TEXTS))
