"""The input layer: the Parquet files that the readers write and the staging models read.

Survey variables keep their DHS names and codes. Keys are unique across the surveys of a build.
"""

from dataclasses import dataclass, field

import polars as pl

from proxdet.errors import Row

_Text, _Int, _Real, _Flag = pl.String(), pl.Int32(), pl.Float64(), pl.Boolean()

WOMAN_CODES = (
    *("v008", "v011", "v012", "v025", "v133", "v502", "v312", "v405", "v406", "m4_1", "m7_1", "m9_1", "v231"),
    *("unmet_need", "caste", "hysterectomy", "hysterectomy_years", "pregnancy_outcome"),
)
ALL_WOMEN_FACTORS = ("awfactt", "awfactr", "awfactu", "awfacte", "awfactw")


def _columns(dtype: pl.DataType, *names: str) -> dict[str, pl.DataType]:
    return dict.fromkeys(names, dtype)


SCHEMAS: dict[str, dict[str, pl.DataType]] = {
    # One row.
    "settings": _columns(_Text, "settings", "product_version", "memory_limit")
    | _columns(_Int, "format_version", "threads")
    | _columns(_Flag, "errors", "district_subgroups", "published")
    | _columns(pl.List(_Text), "methods", "named_dimensions")
    | {"target_tfr": _Real},
    "files": _columns(_Text, "survey_id", "file_name", "path", "algorithm", "fingerprint") | {"size_bytes": pl.Int64()},
    # `variables` lists those that hold a value. Surveys of one `series` are compared over time.
    "surveys": _columns(_Text, "survey_id", "country", "nation", "recode", "source", "series", "file_name")
    | _columns(_Int, "year", "median_interview", "standard_days_code")
    | _columns(pl.List(_Text), "variables", "assumptions")
    | {"ever_married": _Flag},
    # v005 is near 1, and so are all-women factors. `region`, `district` and `by_codes` point into `labels`.
    "women": {"survey_id": _Text}
    | _columns(_Int, "woman_key", "cluster_key", "region", "district", *WOMAN_CODES)
    | _columns(_Real, "v005", "v191", *ALL_WOMEN_FACTORS)
    | {"given_food": _Flag, "by_codes": pl.List(_Int)},
    "births": _columns(_Int, "woman_key", "b3", "b19"),
    # `variable` is region, district, v312, or `by:` and a variable's name.
    "labels": _columns(_Text, "survey_id", "variable", "label") | {"code": _Int},
    # One row per filled cell of a summary table, in the units of its column.
    "figures": _columns(_Text, "survey_id", "area_level", "area", "parent_area", "dimension", "category")
    | _columns(_Text, "age_group", "column_name")
    | {"value": _Real, "position": _Int},
    "findings": _columns(_Text, "survey_id", "check_name", "severity", "message") | {"rows_affected": pl.Int64()},
    # A row without an area stands for the whole survey. Only a district has a parent.
    "abortion_rates": _columns(_Text, "survey_id", "area", "parent_area") | {"abortions_per_1000": _Real},
    "scenarios": _columns(_Text, "scenario", "dimension")
    | _columns(pl.List(_Text), "surveys", "areas", "categories", "married_ages", "mix_contraceptives")
    | {
        f"{lever}_{kind}": _Real
        for lever in ("prevalence", "married", "infecundable_months", "abortion_rate")
        for kind in ("set", "shift")
    }
    | {"mix_is_set": _Flag, "mix_shares": pl.List(_Real)},
}


@dataclass
class Survey:
    """What a reader gives for one survey: its rows of the input layer, still without ids and global keys."""

    id: str
    about: Row
    # (area, parent) of each region and district; a region's parent is None.
    areas: list[tuple[str, str | None]] = field(default_factory=list)
    labels: list[Row] = field(default_factory=list)
    figures: list[Row] = field(default_factory=list)
    findings: list[Row] = field(default_factory=list)
    women: pl.DataFrame | None = None
    births: pl.DataFrame | None = None
