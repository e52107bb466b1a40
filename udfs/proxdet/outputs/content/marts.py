"""A build's tables, with what every view of them needs: the names of its surveys and populations, and their flags."""

from collections.abc import Mapping
from functools import cached_property

import polars as pl

from proxdet.errors import Row
from proxdet.outputs.content.caveats import RUN, masked, said_once, together
from proxdet.project import seed


def _survey_label(survey: Row, methods: dict[str, Row]) -> str:
    """For a study, its method says whose figures they are."""
    limits = survey["covers"].removeprefix(survey["country_name"])
    parts = (survey["country_name"], limits) if limits.startswith(", ") else (survey["covers"], "")
    name = " ".join(filter(None, (parts[0], survey["fieldwork"]))) + parts[1]
    if survey["source"] == "published":
        return f"{name}, {survey['round_name']}, by {methods[survey['headline_method']]['label']}"
    round_name = survey["round_name"] if survey["source"] == "microdata" else None
    return f"{name}{f', {round_name}' if round_name else ''} ({survey['survey_id']})"


class Marts:
    def __init__(self, tables: Mapping[str, pl.DataFrame]) -> None:
        self.tables = tables
        self.methods = {row["method"]: row for row in tables["build_methods"].iter_rows(named=True)}

    @cached_property
    def surveys(self) -> pl.DataFrame:
        """The user's own surveys first, newest first; then the study with the most areas; simulated data last."""
        sizes = self.tables["population_inputs"].group_by("survey_id").len()
        checks = self.tables["data_quality"].filter(check_name="official_figure")
        checks = checks.select("survey_id", official="message", disagrees=pl.col("severity") == "warning")
        surveys = self.tables["surveys"].join(sizes, on="survey_id").join(checks, on="survey_id", how="left")
        years = {row["round_name"]: row["fieldwork"] for row in seed("survey_rounds") if row["fieldwork"]}
        surveys = surveys.with_columns(
            fieldwork=pl.col("round_name").replace_strict(years, default=pl.col("year").cast(pl.String))
        )
        labels = [_survey_label(survey, self.methods) for survey in surveys.iter_rows(named=True)]
        return (
            surveys.with_columns(label=pl.Series(labels))
            .sort(
                pl.col("source").replace_strict({"microdata": 0, "summary": 1, "published": 2, "simulated": 3}),
                -pl.col("len").cast(pl.Int64) * (pl.col("source") == "published"),
                -pl.col("year"),
                "survey_id",
                nulls_last=True,
            )
            .drop("len")
        )

    @cached_property
    def names(self) -> pl.DataFrame:
        """Each population's `dimension_label`, and its `group`: a name for a subgroup that stands alone."""
        label, known = pl.col("category_label"), [row["label"] for row in seed("dimensions")]
        is_ours = label.is_in(known) & pl.col("dimension").is_in([row["dimension"] for row in seed("dimensions")])
        group = pl.when(is_ours).then(label).otherwise(pl.format("{}: {}", "dimension_label", label))
        return self.tables["population_inputs"].select(
            "population_id",
            "survey_id",
            "area_level",
            "area",
            "dimension_label",
            region=pl.when(area_level="district").then("parent_area"),
            has_namesake=pl.struct("area_level", "parent_area").n_unique().over("survey_id", "area") > 1,
            group=pl.when(pl.col("dimension") != "total").then(group),
        )

    @cached_property
    def flags(self) -> pl.DataFrame:
        """For each population and method, the codes and messages of its flags."""
        flags = self.tables["flags"]
        of_all = (
            self.tables["indices"]
            .select(RUN)
            .join(
                flags.filter(pl.col("method").is_null()).drop("method"), on="population_id", maintain_order="left_right"
            )
        )
        listed = pl.concat([of_all, flags.drop_nulls("method")], how="diagonal")
        return said_once(listed).group_by(RUN).agg(codes="code", messages=pl.col("message").unique(maintain_order=True))

    def flagged(self, table: pl.DataFrame, *own: pl.Expr | str) -> pl.DataFrame:
        table = table.join(self.flags, on=RUN, how="left", maintain_order="left")
        return masked(table.with_columns(messages=together("messages", *own)))
