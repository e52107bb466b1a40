"""The input layer: the Parquet files that the readers write and the staging models read.

Survey variables keep their DHS names and codes, and a status is null only where the woman was not asked.
Keys are unique across the surveys of a build.
"""

from dataclasses import dataclass, field

import polars as pl

from proxdet.errors import Row
from proxdet.settings.scenarios import LEVERS

_Text, _Int, _Real, _Flag = pl.String(), pl.Int32(), pl.Float64(), pl.Boolean()

WOMAN_CODES = (
    *("v008", "v011", "v012", "v025", "v133", "v502", "v312", "v405", "v406", "m4_1", "m7_1", "m9_1"),
    *("v213", "v231", "v536", "unmet_need", "caste", "hysterectomy", "hysterectomy_years", "pregnancy_outcome"),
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
    # `variables` lists those that hold a value. Surveys of one `series` are compared over time. `total_name`
    # and `only_region` are for a file that holds part of its country.
    "surveys": _columns(_Text, "survey_id", "country", "nation", "recode", "source", "series", "file_name")
    | _columns(_Text, "total_name", "only_region", "citation")
    | {"year": _Int, "women": pl.Int64(), "variables": pl.List(_Text), "ever_married": _Flag},
    # A flag that is not of the total alone touches every population.
    "survey_flags": _columns(_Text, "survey_id", "code", "detail") | {"is_of_total": _Flag},
    # v005 is near 1, and so are all-women factors. `region`, `district` and `by_codes` point into `labels`.
    "women": {"survey_id": _Text}
    | _columns(_Int, "woman_key", "cluster_key", "region", "district", *WOMAN_CODES)
    | _columns(_Real, "v005", "v191", *ALL_WOMEN_FACTORS)
    | {"given_food": _Flag, "asked_durations": _Flag, "by_codes": pl.List(_Int)},
    "births": _columns(_Int, "woman_key", "b3", "b19"),
    # `variable` is region, district, or `by:` and a variable's name. A label `is_code` where the file has no name.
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
    "scenarios": _columns(_Text, "scenario", "dimension")
    | _columns(pl.List(_Text), "surveys", "areas", "categories", "mix_contraceptives")
    | _columns(pl.Struct(_columns(_Real, "times", "plus")), *LEVERS)
    | _columns(_Flag, "meets_unmet_need", "mix_is_set")
    | {"married_ages": pl.List(_Int), "mix_shares": pl.List(_Real)},
    # As the seeds methods and effectiveness.
    "custom_methods": _columns(_Text, "method", "label", "exposure", "marital_fertility", "contraception", "source")
    | _columns(_Text, "age_weights", "effectiveness_table", "infecundability", "abortion")
    | _columns(_Flag, "teen_rule", "subtract_overlap", "pool_subgroups")
    | _columns(pl.List(_Real), "fecundity_adjustments", "fecundity_rates")
    | {"total_fecundity": _Real},
    "custom_effectiveness": _columns(_Text, "effectiveness_table", "contraceptive", "age_group")
    | {"effectiveness": _Real},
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
    flags: list[Row] = field(default_factory=list)
    women: pl.DataFrame | None = None
    births: pl.DataFrame | None = None

    def flag(self, code: str, detail: str | None = None, is_of_total: bool = False) -> None:
        """Put a flag of seeds/flag_wording.csv on the survey's figures."""
        self.flags.append({"code": code, "detail": detail, "is_of_total": is_of_total})
