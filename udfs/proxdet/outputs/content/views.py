"""The marts as readers see them: one wide row per result, with figures from too few women masked.

Each view has `messages`, the wording of the flags on its row, which comes from the table flags and from `row_flags`.
Those with shares or terms have `unmeasured`, the determinants whose figure is no finding.
"""

from collections.abc import Iterable
from functools import cached_property

import polars as pl

from proxdet.model.determinants import INDICES, SHARES
from proxdet.outputs.content.agreement import on_ranks
from proxdet.outputs.content.caveats import RUN, own_messages, without_false_intervals
from proxdet.outputs.content.comparisons import Comparisons
from proxdet.outputs.content.inputs import described
from proxdet.outputs.content.marts import Marts
from proxdet.outputs.content.methods_text import ROUTES, methods_text
from proxdet.outputs.content.wide import widened
from proxdet.outputs.content.wording import finding, population_name


class Views(Marts):
    @cached_property
    def compared(self) -> Comparisons:
        return Comparisons(self)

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
        ranks = tables["share_ranks"].with_columns(
            share="share_" + pl.col("determinant"), row_flags=pl.lit(None, pl.String)
        )
        order = {"share_rank": "_rank", "share_without_abortion_pct": "_alike"}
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
            widened(ranks, RUN, "share", SHARES, order).drop("own"),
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

    @cached_property
    def rankings(self) -> dict[str, str]:
        """By population, a sentence where the methods differ on which determinant comes first."""
        return on_ranks(self.tables["method_range"].join(self.tables["share_ranks"], on="population_id", how="semi"))

    def finding(self, population_id: str, method: str) -> str:
        row = self.estimates.filter(population_id=population_id, method=method).row(0, named=True)
        return " ".join(finding(row | {"area": population_name(row)}, self.rankings.get(population_id)))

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

    @cached_property
    def targets(self) -> pl.DataFrame:
        table = self.tables["target_prevalence"].with_columns(
            (pl.col("contraceptive_prevalence", "prevalence_needed") * 100).name.suffix("_pct")
        )
        return self.flagged(table, own_messages(table))

    def with_own_messages(self, name: str) -> pl.DataFrame:
        """A table whose rows have only flags of their own, or whose population's are shown elsewhere."""
        table = self.tables[name]
        return table.with_columns(messages=own_messages(table))
