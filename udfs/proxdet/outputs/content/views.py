"""The marts as readers see them: one wide row per result, with figures from too few women masked.

Each view has `messages`, the wording of the flags on its row, which comes from the table flags and from `row_flags`.
Those with shares or terms have `unmeasured`, the determinants whose figure is no finding.
"""

from collections.abc import Iterable, Mapping
from functools import cached_property

import polars as pl

from proxdet.errors import Row
from proxdet.model.determinants import INDICES, SHARES
from proxdet.outputs.content.caveats import (
    RUN,
    masked,
    own_messages,
    said_once,
    together,
    without_false_intervals,
)
from proxdet.outputs.content.comparisons import Comparisons
from proxdet.outputs.content.inputs import described
from proxdet.outputs.content.methods_text import ROUTES, methods_text
from proxdet.outputs.content.wide import widened
from proxdet.outputs.content.wording import disagreement, finding, population_name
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


class Views:
    def __init__(self, tables: Mapping[str, pl.DataFrame]) -> None:
        self.tables = tables
        self.methods = {row["method"]: row for row in tables["build_methods"].iter_rows(named=True)}
        self.compared = Comparisons(self)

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

    def _intervals(self, name: str, keys: list[str], measures: Iterable[str]) -> pl.DataFrame:
        """Readers see the overall interval first, so that is `lower` and `upper` here."""
        bounds = {
            "lower_overall": "_lower",
            "upper_overall": "_upper",
            "lower": "_sampling_lower",
            "upper": "_sampling_upper",
        }
        return widened(self.tables[name], keys, "measure", measures, bounds)

    @cached_property
    def estimates(self) -> pl.DataFrame:
        tables = self.tables
        shares = tables["contributions"].with_columns(share="share_" + pl.col("determinant"))
        marks = {
            "share_pct": "",
            "differs_from_nation": "_differs",
            "differs_beyond_error": "_beyond_error",
            "is_leading": "_leads",
        }
        table = tables["indices"].join(
            tables["build_methods"].select("method", "exposure"), on="method", maintain_order="left"
        )
        sizes = tables["population_inputs"].select("population_id", "women_unweighted", "dimension_label")
        table = table.join(sizes, on="population_id", maintain_order="left")
        for columns in (
            tables["fertility_cascade"].select(*RUN, pl.col("^.*_fertility.*$")),
            widened(shares, RUN, "share", SHARES, marks).drop("own"),
            self._intervals("uncertainty", RUN, ("tfr_observed", "tfr_predicted", *INDICES, *SHARES)),
        ):
            table = table.join(columns, on=RUN, how="left", maintain_order="left")
        table = without_false_intervals(table.with_columns(whole_ca="ca")).drop("whole_ca")
        low = tables["flags"].filter(code="abortion_far_below_rate").select(*RUN, low_abortion="message")
        table = table.join(low, on=RUN, how="left", maintain_order="left")
        return self.flagged(table, "own").with_columns(
            pl.when(pl.col("reliability").ne_missing("suppress")).then("low_abortion"),
            fits_badly=pl.col("codes").list.contains("poor_fit"),
        )

    @cached_property
    def totals(self) -> pl.DataFrame:
        """Each survey's first population, by each method. It stands for the survey if it is the nation or alone."""
        first = pl.col("population_id") == pl.col("population_id").first().over("survey_id")
        return self.estimates.with_columns(
            is_nation=(pl.col("area_level") == "national") & (pl.col("dimension") == "total"),
            populations=pl.col("population_id").n_unique().over("survey_id"),
        ).filter(first)

    @cached_property
    def that_ran(self) -> set[tuple[str, str]]:
        """The surveys and methods with more than the indices that any method gives."""
        ran = self.tables["indices"].filter(pl.coalesce("cm", "cc").is_not_null())
        return set(ran.select("survey_id", "method").unique().iter_rows())

    @cached_property
    def methods_texts(self) -> pl.DataFrame:
        surveys = self.surveys.rows_by_key("survey_id", named=True, include_key=True, unique=True)
        routes = self.estimates.filter(pl.col("tfr_predicted").is_not_null()).group_by("survey_id", "method")
        others = routes.agg(
            has_other_routes=pl.struct(*ROUTES).n_unique() > 1,
            has_pooled=pl.col("codes").list.contains("ages_pooled").any(),
        )
        totals = self.totals.join(others, on=["survey_id", "method"], how="left", maintain_order="left")
        rows = [
            (name, method, methods_text(surveys[name], self.methods[method], total))
            for total in totals.iter_rows(named=True)
            if (name := total["survey_id"], method := total["method"]) in self.that_ran
            or method == surveys[name]["headline_method"]
        ]
        return pl.DataFrame(
            rows, {"survey_id": pl.String, "method": pl.String, "text": pl.List(pl.String)}, orient="row"
        )

    def finding(self, population_id: str, method: str) -> str:
        rows = self.estimates.filter(population_id=population_id).to_dicts()
        (row,) = (row for row in rows if row["method"] == method)
        return " ".join(finding(row | {"area": population_name(row)}, disagreement(rows)))

    @cached_property
    def ages(self) -> pl.DataFrame:
        table = self.tables["age_indices"].filter(dimension="total").rename({f"{share}_pct": share for share in SHARES})
        intervals = self._intervals("age_uncertainty", [*RUN, "age_group"], (*INDICES, *SHARES))
        table = table.join(intervals, on=[*RUN, "age_group"], how="left", maintain_order="left")
        wholes = self.tables["indices"].select(*RUN, "^c._basis$", "abortion_source", whole_ca="ca")
        table = table.select(pl.exclude("^c._basis$", "abortion_source")).join(wholes, on=RUN, maintain_order="left")
        return self.flagged(without_false_intervals(table), own_messages(table), "own")

    @cached_property
    def described(self) -> pl.DataFrame:
        return described(self.tables)

    @cached_property
    def method_inputs(self) -> pl.DataFrame:
        table = self.tables["method_inputs"].filter(dimension="total")
        return self.flagged(table, own_messages(table))

    @cached_property
    def scenarios(self) -> pl.DataFrame:
        return self.flagged(self.tables["scenarios"], own_messages(self.tables["scenarios"]))

    def with_own_messages(self, name: str) -> pl.DataFrame:
        """A table whose rows have only flags of their own, or whose population's are shown elsewhere."""
        table = self.tables[name]
        return table.with_columns(messages=own_messages(table))
