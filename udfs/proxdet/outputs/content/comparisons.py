"""Changes and gaps as readers see them: one wide row per pair, with both sides named, and the pairs to lead with."""

from functools import cached_property

import polars as pl

from proxdet.outputs.content.agreement import on_terms
from proxdet.outputs.content.caveats import NO_TEXTS, RUN, together
from proxdet.outputs.content.differences import ROUNDS, difference, whose
from proxdet.outputs.content.marts import Marts
from proxdet.outputs.content.wide import FACTORS, widened

_SIDES = ["population_id", "base_population_id"]
_PAIR = [*RUN, "kind", "base_population_id"]
_IS_ROUND, _IS_TOTAL = pl.col("kind").is_in(ROUNDS), pl.col("dimension") == "total"
_IS_NATION = (pl.col("area_level") == "national") & _IS_TOTAL
# The columns of a term, each with the suffix that it takes after its factor's name.
_TERM = {
    "births": "",
    "lower_overall": "_lower",
    "upper_overall": "_upper",
    "is_significant": "_is_significant",
    "size_rank": "_rank",
    "births_at_lowest_rate": "_at_lowest_rate",
    "births_at_highest_rate": "_at_highest_rate",
}
_UNMEASURED = pl.col("factor").filter(~pl.col("is_measured")).alias("unmeasured")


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
    rows = _told_apart(pairs).drop("messages", "method_notes", "method_briefs", "^.*_rate$").iter_rows(named=True)
    sentences = ["\0".join(difference(row)) for row in rows]
    return pairs.with_columns(finding=pl.Series(sentences, dtype=pl.String).str.split("\0"))


def named(pairs: pl.DataFrame) -> pl.DataFrame:
    """With `whose`, the pair in a few words."""
    sides = _told_apart(pairs).select("kind", "^(base_)?(survey_id|area|group|when|where)$").iter_rows(named=True)
    return pairs.with_columns(whose=pl.Series([whose(row) for row in sides], dtype=pl.String))


def _base_name() -> pl.Expr:
    """What heads a note on the base alone."""
    area = pl.when((pl.col("area") != pl.col("base_area")) | pl.col("base_group").is_null()).then("base_area")
    when = pl.when(pl.col("survey_id") != pl.col("base_survey_id")).then("base_when")
    return (
        pl.when(_IS_ROUND)
        .then(pl.lit("earlier round"))
        .when(kind="total")
        .then(pl.lit("the total"))
        .otherwise(pl.concat_str(area, "base_group", when, separator=", ", ignore_nulls=True))
    )


class Comparisons:
    def __init__(self, marts: Marts) -> None:
        self._marts = marts

    @cached_property
    def _sides(self) -> pl.DataFrame:
        # A study is known by its method.
        is_alone = (pl.len().over("covers", "fieldwork") == 1) | (pl.col("source") == "published")
        when = pl.when(is_alone).then("fieldwork").otherwise(pl.format("{} ({})", "fieldwork", "survey_id"))
        surveys = self._marts.surveys.select("survey_id", "label", "covers", when=when.fill_null(pl.col("survey_id")))
        where = pl.when(area_level="national").then("when").otherwise(pl.format("{} {}", "covers", "when"))
        names = ("population_id", "survey_id", "area", "group", "region", "has_namesake", "when")
        return self._marts.names.join(surveys, on="survey_id").select(*names, where=where, survey_label="label")

    @cached_property
    def _across_methods(self) -> pl.DataFrame:
        return on_terms(self._marts.tables["method_agreement"], _SIDES, self._marts.methods)

    def _with_names(self, pairs: pl.DataFrame) -> pl.DataFrame:
        """The base's are named as its own."""
        return (
            pairs.drop("^(base_)?(survey_id|area)$")
            .join(self._sides, on="population_id", maintain_order="left")
            .join(self._sides.select(pl.all().name.prefix("base_")), on="base_population_id", maintain_order="left")
        )

    def _with_sides(self, pairs: pl.DataFrame) -> pl.DataFrame:
        """With each side's names, and the flags of both."""
        marts = self._marts
        theirs = marts.flags.select("method", base_population_id="population_id", theirs="messages")
        pairs = (
            self._with_names(pairs)
            .join(marts.tables["build_methods"].select("method", "exposure"), on="method", maintain_order="left")
            .join(theirs, on=["base_population_id", "method"], how="left", maintain_order="left")
        )
        only = pl.col("theirs").list.set_difference(pl.col("messages").fill_null(NO_TEXTS)).list.sort()
        # A list's items cannot be joined to another column, so they are headed as one text.
        headed = only.list.eval("\1: " + pl.element()).list.join("\0").str.split("\1").list.join(_base_name())
        only_theirs = pl.when(only.list.len() > 0).then(headed.str.split("\0"))
        return marts.flagged(pairs, only_theirs, "own").drop("theirs", "codes")

    def _pairs(self, chosen: pl.Expr) -> pl.DataFrame:
        return self._widened(self._marts.tables["comparisons"].filter(chosen))

    def _widened(self, table: pl.DataFrame) -> pl.DataFrame:
        flags = pl.col("row_flags")
        described = table.group_by(_PAIR, maintain_order=True).agg(
            pl.col("^(base_)?(dimension|category)$", "^(base_)?tfr.*$").first(),
            pl.first("area_level", "parent_area", "reliability", "^borders_changed$"),
            _UNMEASURED,
            cc_questions_differ=flags.str.contains("cc_questions_differ").any(),
            holds_abortion=flags.str.contains("unexplained_holds_abortion").any(),
        )
        terms = widened(table, _PAIR, "factor", FACTORS, {name: end for name, end in _TERM.items() if name in table})
        pairs = described.join(terms, on=_PAIR, maintain_order="left")
        return self._with_sides(pairs.join(self._across_methods, on=_SIDES, how="left", maintain_order="left"))

    @cached_property
    def changes(self) -> pl.DataFrame:
        return self._pairs(_IS_ROUND & _IS_TOTAL)

    @cached_property
    def subgroup_changes(self) -> pl.DataFrame:
        """Since the previous round and the first, each subgroup's together."""
        names = {"earlier_population_id": "base_population_id", "earlier_tfr": "base_tfr", "later_tfr": "tfr_observed"}
        previous = self._marts.tables["change_exact"].filter(~_IS_TOTAL).rename(names)
        changes = (
            self._pairs((pl.col("kind") == "first_round") & ~_IS_TOTAL),
            self._widened(previous.with_columns(kind=pl.lit("previous_round"))),
        )
        order = self._marts.names.select("population_id")
        return order.join(pl.concat(changes, how="diagonal"), on="population_id", maintain_order="left_right")

    @cached_property
    def gaps(self) -> pl.DataFrame:
        table = self._marts.tables["gap_to_total"].rename(
            {"total_population_id": "base_population_id", "total_tfr": "base_tfr"}
        )
        return self._widened(table.with_columns(kind=pl.lit("total"), lower_overall="lower", upper_overall="upper"))

    @cached_property
    def ends(self) -> pl.DataFrame:
        return named(self._pairs(pl.col("kind") == "ends"))

    @cached_property
    def asked(self) -> pl.DataFrame:
        return worded(named(self._pairs(pl.col("kind") == "asked")))

    @cached_property
    def gap_changes(self) -> pl.DataFrame:
        """The change in the whole gap is `tfr`. A pair of both kinds stands once."""
        table, keys = self._marts.tables["gap_change"], [*RUN, "base_population_id", "earlier_survey_id"]
        table = table.unique([*keys, "factor"], keep="first", maintain_order=True)
        wholes = table.filter(factor="tfr").select(
            *keys, "kind", "area_level", "dimension", "reliability", "^earlier_(births|pop.*)$", "later_births", "trend"
        )
        columns = {"births": "", "lower": "_lower", "upper": "_upper", "is_significant": "_is_significant"}
        since = self._marts.surveys.select(earlier_survey_id="survey_id", since="label")
        pairs = wholes.join(since, on="earlier_survey_id", maintain_order="left")
        for more in (
            widened(table, keys, "factor", ("tfr", *FACTORS), columns),
            table.group_by(keys).agg(_UNMEASURED),
        ):
            pairs = pairs.join(more, on=keys, maintain_order="left")
        across = [*_SIDES, "earlier_survey_id"]
        pairs = pairs.join(on_terms(table, across, self._marts.methods), on=across, how="left", maintain_order="left")
        flags = self._marts.flags.select("method", pl.col("population_id", "messages").name.prefix("earlier_"))
        pairs = self._with_sides(pairs).join(
            flags, on=["earlier_population_id", "method"], how="left", maintain_order="left"
        )
        earlier = pl.col("earlier_messages").list.set_difference("messages").list.sort()
        is_shown = pl.col("reliability").ne_missing("suppress")
        return named(pairs).with_columns(
            pl.when(is_shown).then("trend"),
            messages=together("messages", pl.when(is_shown).then(earlier.list.eval("earlier round: " + pl.element()))),
        )

    @cached_property
    def agreement(self) -> pl.DataFrame:
        """A row for each term that a method measures: of a nation's changes and differentials, and the user's pairs."""
        is_national = (pl.col("area_level") == "national") & (_IS_ROUND & _IS_TOTAL | (pl.col("kind") == "ends"))
        table = self._marts.tables["method_agreement"].filter(
            is_national | (pl.col("kind") == "asked"),
            pl.col("methods") > 0,
            pl.col("reliability").ne_missing("suppress"),
        )
        return named(self._with_names(table.unique([*_SIDES, "factor"], keep="first", maintain_order=True)))

    def by_headline_method(self, pairs: pl.DataFrame) -> pl.DataFrame:
        """One row for each pair: by its survey's headline method, else by the first that can compare it."""
        headlines = self._marts.surveys.select("survey_id", "headline_method")
        pairs = pairs.join(headlines, on="survey_id", maintain_order="left").with_row_index()
        ranked = pairs.sort(pl.col("method") != pl.col("headline_method"), maintain_order=True)
        return ranked.unique(_SIDES, keep="first").sort("index").drop("index", "headline_method")

    @cached_property
    def _unexplained_trends(self) -> pl.DataFrame:
        """A nation's last round against its first, where no method has both. It has the TFRs alone."""
        trends = self._marts.tables["tfr_trends"].join(self.changes, on=_SIDES, how="anti")
        methods = self._marts.surveys.select("survey_id", method="headline_method")
        trends = trends.join(methods, on="survey_id", maintain_order="left").drop("source", "notes", strict=False)
        return self._with_sides(trends.with_columns(kind=pl.lit("first_round"), own=NO_TEXTS, unmeasured=NO_TEXTS))

    @cached_property
    def of_areas(self) -> pl.DataFrame:
        """Every area's changes, the longest first."""
        changes = pl.concat([self.changes, self._unexplained_trends], how="diagonal_relaxed")
        return worded(changes.sort("kind", maintain_order=True))

    @cached_property
    def of_nations(self) -> pl.DataFrame:
        """By country, with its latest round first. `is_latest` marks that round's changes."""
        years = self._marts.surveys.select("survey_id", "year", "source")
        changes = self.by_headline_method(self.of_areas.filter(_IS_NATION)).join(years, on="survey_id")
        changes = changes.sort("area", -pl.col("year"), "survey_id", "kind")
        is_explained = pl.col("implied_fecundity").is_not_null()
        return named(changes).with_columns(is_latest=pl.col("year") == pl.max("year").over("area", is_explained))
