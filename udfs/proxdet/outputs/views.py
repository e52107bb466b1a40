"""The marts as readers see them: one wide row per result, with figures from too few women masked."""

from functools import cached_property

import polars as pl

from proxdet.outputs.wording import DETERMINANTS
from proxdet.project import seed

INDICES = tuple(DETERMINANTS.values())
SHARES = tuple(f"share_{determinant}" for determinant in DETERMINANTS)
_RUN = ["population_id", "method"]


def masked(table: pl.DataFrame) -> pl.DataFrame:
    """No figure of a suppressed population reaches a reader, not even through a note."""
    shown = pl.col("reliability").ne_missing("suppress")
    return table.with_columns(
        pl.when(shown).then(pl.col(pl.Float64)).name.keep(),
        notes=pl.when(shown).then("notes").otherwise(pl.lit("sample too small to publish")),
    )


def _with_intervals(
    table: pl.DataFrame, errors: pl.DataFrame, keys: list[str], measures: tuple[str, ...]
) -> pl.DataFrame:
    for measure in measures:
        bounds = errors.filter(measure=measure).select(*keys, pl.col("lower", "upper").name.prefix(f"{measure}_"))
        table = table.join(bounds, on=keys, how="left", maintain_order="left")
    about_errors = pl.col("notes").str.extract("(?:^|; )((?:no standard error|the interval of)[^;]*)")
    reasons = errors.select(*keys, reason=about_errors).drop_nulls().unique().sort("reason")
    reasons = reasons.group_by(keys).agg(pl.col("reason").str.join("; "))
    table = table.join(reasons, on=keys, how="left", maintain_order="left")
    notes = pl.concat_str("notes", "reason", separator="; ", ignore_nulls=True).replace("", None)
    return table.with_columns(notes=notes).drop("reason")


class Views:
    def __init__(self, tables: dict[str, pl.DataFrame]) -> None:
        self.tables = tables
        self.method_labels = {row["method"]: row["label"] or row["method"] for row in seed("methods")}

    @cached_property
    def surveys(self) -> pl.DataFrame:
        """The user's own surveys first, newest first; then the study with the most areas; simulated data last."""
        sizes = self.tables["population_inputs"].group_by("survey_id").len()
        surveys = self.tables["surveys"].join(sizes, on="survey_id")
        return surveys.sort(
            pl.col("source").replace_strict({"microdata": 0, "summary": 1, "published": 2, "simulated": 3}),
            -pl.col("len").cast(pl.Int64) * (pl.col("source") == "published"),
            -pl.col("year"),
            "survey_id",
            nulls_last=True,
        ).drop("len")

    @cached_property
    def estimates(self) -> pl.DataFrame:
        table = self.tables["indices"]
        sizes = self.tables["population_inputs"].select("population_id", "women_unweighted")
        cascade = self.tables["fertility_cascade"].select(
            *_RUN, "total_natural_fertility", "marital_fertility_without_contraception", "total_marital_fertility"
        )
        table = table.join(sizes, on="population_id", maintain_order="left")
        table = table.join(cascade, on=_RUN, how="left", maintain_order="left")
        for determinant in DETERMINANTS:
            shares = self.tables["contributions"].filter(determinant=determinant)
            shares = shares.select(
                *_RUN,
                pl.col("share_pct").alias(f"share_{determinant}"),
                pl.col("differs_from_nation").alias(f"share_{determinant}_differs"),
            )
            table = table.join(shares, on=_RUN, how="left", maintain_order="left")
        return masked(_with_intervals(table, self.tables["uncertainty"], _RUN, ("tfr_observed", *INDICES, *SHARES)))

    @cached_property
    def ages(self) -> pl.DataFrame:
        table = self.tables["age_indices"].filter(dimension="total").rename({f"{share}_pct": share for share in SHARES})
        return masked(_with_intervals(table, self.tables["age_uncertainty"], [*_RUN, "age_group"], (*INDICES, *SHARES)))

    @cached_property
    def changes(self) -> pl.DataFrame:
        return masked(self.tables["change_exact"].filter(dimension="total"))

    @cached_property
    def scenarios(self) -> pl.DataFrame:
        return masked(self.tables["scenarios"])
