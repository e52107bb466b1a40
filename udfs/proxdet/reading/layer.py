"""The input layer: the contract that every reader fills, and the tables that the model read_surveys holds.

Women and pregnancies are in the plain layout of docs/any-survey.md. No programme's names or codes pass this point.
Dates are century-month codes. Once the checks have run, a status is null only where the woman was not asked.
"""

import polars as pl

from proxdet.project import seed, seed_column
from proxdet.settings.scenarios import LEVERS

_Text, _Int, _Real, _Flag = pl.String(), pl.Int32(), pl.Float64(), pl.Boolean()


def _columns(dtype: pl.DataType, *names: str) -> dict[str, pl.DataType]:
    return dict.fromkeys(names, dtype)


def _categories(dimension: str) -> pl.Enum:
    return pl.Enum([row["category"] for row in seed("dimensions") if row["dimension"] == dimension])


UNION, OUTCOME = pl.Enum(["never", "current", "former"]), pl.Enum(["birth", "abortion", "other"])
CONTRACEPTIVE = pl.Enum(["none", *seed_column("contraceptives", "contraceptive")])

WOMEN: dict[str, pl.DataType] = {
    **_columns(_Int, "woman_key", "cluster_key", "interview_date", "date_of_birth", "age", "education_years"),
    # Null unless the errors are to be stratified.
    "stratum_key": _Int,
    **_columns(_Real, "weight", "wealth_score"),
    "union": UNION,
    "contraceptive": CONTRACEPTIVE,
    **_columns(_Flag, "pregnant", "recent_sex", "amenorrheic", "abstaining", "breastfeeding", "unmet_need"),
    # These describe a population, and enter no index. The checks work out the last two.
    **_columns(_Flag, "infecund", "spouse_away", "hysterectomy", "childless", "no_recent_sex"),
    "residence": _categories("residence"),
    "caste": _categories("caste"),
    # These point into `labels`. A level of education stands in where a survey has no years.
    **_columns(_Int, "region", "district", "education_level"),
    "by_codes": pl.List(_Int),
    # Near 1. `factor_choices` says which of them a population takes.
    "all_women_factors": pl.List(_Real),
    # Of the last birth: whether the child got other food than breast milk, and the months that the mother reports.
    **_columns(_Flag, "given_food", "asked_durations"),
    **_columns(_Int, "amenorrhea_months", "abstinence_months"),
    # Null if she has had none.
    **_columns(_Int, "years_since_hysterectomy", "children_ever_born"),
}
# `months_old` is a child's age as recorded, which is more exact than its date.
PREGNANCIES: dict[str, pl.DataType] = {
    **_columns(_Int, "woman_key", "date", "babies", "months_old"),
    "outcome": OUTCOME,
    "lacks_month": _Flag,
}
_FOR_CHECKS_ALONE = ("children_ever_born", "lacks_month")

_POPULATION = pl.Struct(_columns(_Text, "survey_id", "area_level", "parent_area", "area", "dimension", "category"))

SCHEMAS: dict[str, dict[str, pl.DataType]] = {
    # One row.
    "settings": _columns(_Text, "settings", "product_version", "memory_limit")
    | _columns(_Int, "format_version", "threads", "window_months")
    | _columns(_Flag, "errors", "district_subgroups", "published")
    | _columns(pl.List(_Text), "methods", "named_dimensions")
    | {"target_tfr": _Real},
    "files": _columns(_Text, "survey_id", "file_name", "path", "algorithm", "fingerprint") | {"size_bytes": pl.Int64()},
    # The fields of Description, in survey.py.
    "surveys": _columns(_Text, "survey_id", "country", "nation", "recode", "source", "file_name", "citation", "series")
    | _columns(_Text, "part", "total_name", "only_region", "unasked_signs", "strata")
    | _columns(_Int, "year", "amenorrhea_asked_months", "window_months", "history_months", "abortion_months")
    | _columns(_Flag, "is_part", "ever_married", "has_official_figures")
    | {"official_counts_stillbirths": _Flag, "skipped_months": pl.List(_Text)}
    | {"variables": pl.List(_Text)},
    # What a method would need for an index that it lacks. The row without a survey is for any table of figures.
    "method_needs": _columns(_Text, "survey_id", "method", "index_name", "needs"),
    # A flag touches the populations that match each of these that it names.
    "survey_flags": _columns(_Text, "survey_id", "code", "detail", "area_level", "dimension", "category"),
    # Keys are unique across the surveys of a build.
    "women": {"survey_id": _Text} | {name: kind for name, kind in WOMEN.items() if name not in _FOR_CHECKS_ALONE},
    "pregnancies": {name: kind for name, kind in PREGNANCIES.items() if name not in _FOR_CHECKS_ALONE},
    "codebook": _columns(_Text, "survey_id", "column_name", "file_column", "value", "label", "meaning")
    | {"rows": pl.Int64()},
    # The place of a population's factor in all_women_factors, and its name if it was made for another population.
    "factor_choices": _columns(_Text, "survey_id", "area_level", "dimension", "approximate_factor")
    | {"factor_position": _Int},
    # `variable` is region, district, education, or `by:` and a variable's name; or `dimension:` and that name, for
    # its own label; `category:wealth`, for groups that are not thirds; or `indicator:infecund`, for the variable behind
    # it. A label `is_code` where the file has no name.
    "labels": _columns(_Text, "survey_id", "variable", "label") | {"code": _Int, "is_code": _Flag},
    # One row per filled cell of a summary table, in the units of its column.
    "figures": _columns(_Text, "survey_id", "area_level", "area", "parent_area", "dimension", "category")
    | _columns(_Text, "age_group", "column_name")
    | {"value": _Real, "position": _Int, "is_in_brackets": _Flag},
    "findings": _columns(_Text, "survey_id", "check_name", "severity", "message") | {"rows_affected": pl.Int64()},
    # A row without an area stands for the whole survey. Only a district has a parent.
    "abortion_rates": _columns(_Text, "survey_id", "area", "parent_area")
    | _columns(_Real, "abortions_per_1000", "lower", "upper")
    | {"has_borrowed_range": _Flag},
    # A shape that matched nothing has no area, and only a district has a parent. The geometry is GeoJSON.
    "boundaries": _columns(_Text, "survey_id", "area_level", "area", "parent_area", "shape_name", "file_name")
    | {"shape_number": _Int, "geometry": _Text},
    # The pairs that the user names. The nation has no area, and only a district has a parent.
    "asked_pairs": {"names": _Text, "own": _POPULATION, "base": _POPULATION},
    "scenarios": _columns(_Text, "scenario", "dimension")
    | _columns(pl.List(_Text), "surveys", "areas", "categories", "mix_contraceptives")
    | _columns(pl.Struct(_columns(_Real, "times", "plus")), *LEVERS)
    | _columns(_Flag, "meets_unmet_need", "mix_is_set", "fixes_abortion_rate")
    | {"married_ages": pl.List(_Int), "mix_shares": pl.List(_Real)},
    # As the seeds methods and effectiveness.
    "custom_methods": _columns(_Text, "method", "label", "exposure", "marital_fertility", "contraception", "source")
    | _columns(_Text, "age_weights", "effectiveness_table", "infecundability", "abortion", "overlap")
    | _columns(_Text, "fecundity_adjustments", "fecundity_rates")
    | _columns(_Flag, "teen_rule", "subtract_overlap", "pool_subgroups")
    | {"total_fecundity": _Real},
    "custom_effectiveness": _columns(_Text, "effectiveness_table", "contraceptive", "age_group")
    | {"effectiveness": _Real},
}


def in_layout(frame: pl.DataFrame, schema: dict[str, pl.DataType]) -> pl.DataFrame:
    """With every column of the schema, in its type, and null where the reader has none."""
    return frame.select(
        (pl.col(name) if name in frame else pl.lit(None)).cast(kind).alias(name) for name, kind in schema.items()
    )
