"""The table comparisons as readers see it: one wide row per pair, with both sides named, and the pairs to lead with."""

from functools import cached_property
from typing import TYPE_CHECKING

import polars as pl

from proxdet.outputs.content.caveats import NO_TEXTS, RUN
from proxdet.outputs.content.differences import ROUNDS, difference, whose
from proxdet.outputs.content.wide import FACTORS, widened
from proxdet.project import constant

if TYPE_CHECKING:
    from proxdet.outputs.content.views import Views

_PAIR = [*RUN, "kind", "base_population_id"]
_IS_ROUND, _IS_NATION = (
    pl.col("kind").is_in(ROUNDS),
    (pl.col("area_level") == "national") & (pl.col("dimension") == "total"),
)


def _told_apart(pairs: pl.DataFrame) -> pl.DataFrame:
    """A district is named with its region where another area of its survey, or the other side, has its name."""
    shares_name = (pl.col("area") == pl.col("base_area")) & pl.col("region").ne_missing(pl.col("base_region"))
    return pairs.with_columns(
        pl.when(pl.col(f"{side}region").is_not_null(), pl.col(f"{side}has_namesake") | shares_name)
        .then(pl.format("{}/{}", f"{side}region", f"{side}area"))
        .otherwise(f"{side}area")
        .alias(f"{side}area")
        for side in ("", "base_")
    )


def worded(pairs: pl.DataFrame) -> pl.DataFrame:
    """With `finding`, the sentences on each pair."""
    sentences = ["\0".join(difference(row)) for row in _told_apart(pairs).drop("messages").iter_rows(named=True)]
    return pairs.with_columns(finding=pl.Series(sentences, dtype=pl.String).str.split("\0"))


def named(pairs: pl.DataFrame) -> pl.DataFrame:
    """With `whose`, the pair in a few words."""
    sides = _told_apart(pairs).select("kind", "^(base_)?(survey_id|area|group|when|where)$").iter_rows(named=True)
    return pairs.with_columns(whose=pl.Series([whose(row) for row in sides], dtype=pl.String))


class Comparisons:
    def __init__(self, views: "Views") -> None:
        self._views = views

    def _with_sides(self, pairs: pl.DataFrame) -> pl.DataFrame:
        """With each side's names, and the flags of both. The base's are named as its own."""
        views, margin = self._views, constant("interval_z") * pl.col("tfr_standard_error")
        # A study is known by its method.
        is_alone = (pl.len().over("covers", "fieldwork") == 1) | (pl.col("source") == "published")
        when = pl.when(is_alone).then("fieldwork").otherwise(pl.format("{} ({})", "fieldwork", "survey_id"))
        surveys = views.surveys.select("survey_id", "label", "covers", when=when.fill_null(pl.col("survey_id")))
        where = pl.when(area_level="national").then("when").otherwise(pl.format("{} {}", "covers", "when"))
        sides = views.names.join(surveys, on="survey_id")
        sides = sides.select(
            "population_id", "group", "region", "has_namesake", "when", where=where, survey_label="label"
        )
        theirs = views.flags.select("method", base_population_id="population_id", theirs="messages")
        pairs = (
            pairs.join(sides, on="population_id", maintain_order="left")
            .join(sides.select(pl.all().name.prefix("base_")), on="base_population_id", maintain_order="left")
            .join(views.tables["build_methods"].select("method", "exposure"), on="method", maintain_order="left")
            .join(theirs, on=["base_population_id", "method"], how="left", maintain_order="left")
            .with_columns(
                tfr_difference_lower=pl.col("tfr_difference") - margin,
                tfr_difference_upper=pl.col("tfr_difference") + margin,
            )
        )
        only = pl.col("theirs").list.set_difference(pl.col("messages").fill_null(NO_TEXTS)).list.sort()
        only_theirs = (
            pl.when(_IS_ROUND)
            .then(only.list.eval("earlier round: " + pl.element()))
            .when(kind="total")
            .then(only.list.eval("the total: " + pl.element()))
            .otherwise(only.list.eval("the second of the pair: " + pl.element()))
        )
        return views.flagged(pairs, only_theirs, "own").drop("theirs", "codes")

    def _pairs(self, chosen: pl.Expr) -> pl.DataFrame:
        return self._widened(self._views.tables["comparisons"].filter(chosen))

    def _widened(self, table: pl.DataFrame) -> pl.DataFrame:
        flags = pl.col("row_flags")
        described = table.group_by(_PAIR, maintain_order=True).agg(
            pl.col("^(base_)?(survey_id|area|dimension|category)$", "^(base_)?tfr.*$").first(),
            pl.first("area_level", "parent_area", "reliability", "^borders_changed$"),
            unmeasured=pl.col("factor").filter(flags.str.contains("_not_measured")),
            cc_questions_differ=flags.str.contains("cc_questions_differ").any(),
            holds_abortion=flags.str.contains("unexplained_holds_abortion").any(),
        )
        terms = widened(
            table, _PAIR, "factor", FACTORS, {"births": "", "lower_overall": "_lower", "upper_overall": "_upper"}
        )
        return self._with_sides(described.join(terms, on=_PAIR, maintain_order="left"))

    @cached_property
    def changes(self) -> pl.DataFrame:
        return self._pairs(_IS_ROUND & (pl.col("dimension") == "total"))

    @cached_property
    def gaps(self) -> pl.DataFrame:
        table = self._views.tables["gap_to_total"].rename(
            {"total_population_id": "base_population_id", "total_tfr": "base_tfr"}
        )
        return self._widened(
            table.with_columns(
                kind=pl.lit("total"),
                lower_overall="lower",
                upper_overall="upper",
                tfr_difference=pl.col("tfr_observed") - pl.col("base_tfr"),
                tfr_standard_error=pl.lit(None, pl.Float64),
            )
        )

    @cached_property
    def ends(self) -> pl.DataFrame:
        return named(self._pairs(pl.col("kind") == "ends"))

    @cached_property
    def asked(self) -> pl.DataFrame:
        return worded(named(self._pairs(pl.col("kind") == "asked")))

    def by_headline_method(self, pairs: pl.DataFrame) -> pl.DataFrame:
        """One row for each pair: by its survey's headline method, else by the first that can compare it."""
        headlines = self._views.surveys.select("survey_id", "headline_method")
        pairs = pairs.join(headlines, on="survey_id", maintain_order="left").with_row_index()
        ranked = pairs.sort(pl.col("method") != pl.col("headline_method"), maintain_order=True)
        chosen = ranked.unique(["population_id", "base_population_id"], keep="first")
        return chosen.sort("index").drop("index", "headline_method")

    @cached_property
    def _unexplained_trends(self) -> pl.DataFrame:
        """A nation's last round against its first, where no method has both. It has the TFRs alone."""
        views = self._views
        errors = (
            views.tables["uncertainty"].filter(_IS_NATION, measure="tfr_observed").select(*RUN, error="standard_error")
        )
        surveys = views.surveys.filter(pl.col("source") != "published").drop_nulls(["year", "country"])
        rounds = (
            views.totals.filter("is_nation", pl.col("tfr_observed").is_not_null())
            .join(surveys.select("survey_id", "year", "country", method="headline_method"), on=["survey_id", "method"])
            .join(errors, on=RUN, how="left")
            .sort("year", "survey_id")
        )
        spans = rounds.group_by("country", "area", maintain_order=True).agg(
            pl.last(*RUN, "survey_id", "area_level", "dimension", "tfr_observed"),
            pl.first("population_id", "survey_id").name.prefix("base_"),
            base_area=pl.first("area"),
            base_tfr=pl.first("tfr_observed"),
            tfr_difference=pl.last("tfr_observed") - pl.first("tfr_observed"),
            tfr_standard_error=(pl.last("error") ** 2 + pl.first("error") ** 2).sqrt(),
            reliability=pl.when((pl.last("reliability") == "caution") | (pl.first("reliability") == "caution")).then(
                pl.lit("caution")
            ),
            years=pl.last("year") - pl.first("year"),
        )
        spans = spans.filter(pl.col("years") > 0).join(
            self.changes, on=["population_id", "base_population_id"], how="anti"
        )
        spans = spans.drop("country", "years").with_columns(
            kind=pl.lit("first_round"), own=NO_TEXTS, unmeasured=NO_TEXTS
        )
        return self._with_sides(spans)

    @cached_property
    def of_areas(self) -> pl.DataFrame:
        """Every area's changes, the longest first."""
        changes = pl.concat([self.changes, self._unexplained_trends], how="diagonal_relaxed")
        return worded(changes.sort("kind", maintain_order=True))

    @cached_property
    def of_nations(self) -> pl.DataFrame:
        """By country, with its latest round first. `is_latest` marks that round's changes."""
        years = self._views.surveys.select("survey_id", "year", "source")
        changes = self.by_headline_method(self.of_areas.filter(_IS_NATION)).join(years, on="survey_id")
        changes = changes.sort("area", -pl.col("year"), "survey_id", "kind")
        is_explained = pl.col("implied_fecundity").is_not_null()
        return named(changes).with_columns(is_latest=pl.col("year") == pl.max("year").over("area", is_explained))
