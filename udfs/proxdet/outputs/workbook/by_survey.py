"""The workbook's tables that hold for a survey whatever the method: its sample, and what the choices of a method do."""

from collections.abc import Sequence

import polars as pl

from proxdet.outputs.content.agreement import factor_labels
from proxdet.outputs.content.caveats import NO_TEXTS, RUN
from proxdet.outputs.content.views import Views
from proxdet.outputs.content.wording import FECUNDITY_CANCELS, LEVEL, origin
from proxdet.outputs.workbook.sheets import TFR, Book, Column, Sheet

_SAMPLE = [
    Column("Characteristic", "heading", width=20),
    Column("Category", "category_label", width=28),
    Column("Weighted percentage", "women_pct", 1, width=11),
    Column("Weighted", "women_weighted", 0, group="Number of women", width=11),
    Column("Unweighted", "women_unweighted", 0, group="Number of women", width=11),
]
_AGREEMENT = [
    Column("Comparison", "whose", width=36),
    Column("Term", "term", width=22),
    Column("Methods", "methods", 0, width=8),
    Column("Births", "lowest", 2, group="Lowest"),
    Column("Method", "lowest_method", group="Lowest", width=24, align="right"),
    Column("Births", "highest", 2, group="Highest"),
    Column("Method", "highest_method", group="Highest", width=24, align="right"),
    Column("Positive", "methods_up", 0, group="Methods that find it", width=9),
    Column("Negative", "methods_down", 0, group="Methods that find it", width=9),
    Column("Disagreement", "verdict", width=13, align="right"),
]
_AGREEMENT_REMARK = (
    f"Of the methods that measure a term, those count as positive or negative whose {LEVEL} interval leaves out 0, or "
    "without standard errors by its sign. They disagree on its size where two of their intervals do not overlap. The "
    "table method_agreement has the regions and subgroups too."
)
_FECUNDITY = [
    Column("Area", "area", width=22),
    Column("Method", "by", width=28),
    Column("Total fecundity", "total_fecundity", 2, width=10),
    Column("Predicted", "tfr_predicted", 2, group=TFR, width=10),
    Column("Observed", "tfr_observed", 2, group=TFR, width=10),
    Column("Difference, %", "difference_pct", 1, group=TFR, width=12),
]


def _capital(text: pl.Expr) -> pl.Expr:
    return text.str.head(1).str.to_uppercase() + text.str.slice(1)


def _label_of(views: Views, column: str) -> pl.Expr:
    labels = {method: about["label"] for method, about in views.methods.items()}
    return pl.col(column).replace_strict(labels, return_dtype=pl.String)


def _add_sheet(book: Book, views: Views, name: str, title: str, columns: Sequence[Column], rows: pl.DataFrame) -> None:
    """A table for each survey that has rows, under the `remark` of its first."""
    if rows.is_empty():
        return
    sheet, parts = Sheet(book, name, [columns]), rows.partition_by("survey_id", as_dict=True)
    for survey in views.surveys.iter_rows(named=True):
        if (table := parts.get((survey["survey_id"],))) is not None:
            sheet.table(f"{title}: {survey['label']}", f"{origin(survey)} {table['remark'][0]}", [columns], table)


def add_sample(book: Book, views: Views) -> None:
    is_first = pl.struct("survey_id", "characteristic").is_first_distinct()
    who = pl.when("is_ever_married_sample").then(pl.lit("Ever-married women")).otherwise(pl.lit("Women"))
    rows = views.tables["sample_characteristics"].with_columns(
        heading=pl.when(is_first).then(_capital(pl.col("characteristic_label"))),
        remark=who + " aged 15-49. The weights are scaled so that they sum to the number interviewed.",
        reliability=pl.lit("ok"),
        messages=NO_TEXTS,
    )
    _add_sheet(book, views, "Sample", "Background characteristics of respondents", _SAMPLE, rows)


def add_agreement(book: Book, views: Views) -> None:
    """Of a survey that more than one method can compare."""
    verdict = pl.when("methods_disagree").then(pl.lit("on its sign"))
    rows = views.compared.agreement.filter(pl.max("methods").over("survey_id") > 1).with_columns(
        _capital(pl.col("whose")),
        _label_of(views, "lowest_method"),
        _label_of(views, "highest_method"),
        term=_capital(pl.col("factor").replace(factor_labels(views.methods)).str.strip_prefix("the ")),
        verdict=verdict.when(~pl.col("intervals_overlap")).then(pl.lit("on its size")),
        remark=pl.lit(_AGREEMENT_REMARK),
        messages=NO_TEXTS,
    )
    _add_sheet(book, views, "Agreement", "Each term of the decomposition, across the methods", _AGREEMENT, rows)


def add_fecundity(book: Book, views: Views) -> None:
    """Of the population that stands for each survey."""
    trials = views.tables["fecundity_sensitivity"].join(views.totals, on=RUN, how="semi", maintain_order="left")
    rows = views.flagged(trials).with_columns(
        area=pl.when(dimension="total").then("area").otherwise(pl.format("{} ({})", "area", "category")),
        by=_label_of(views, "method"),
        remark=pl.lit(FECUNDITY_CANCELS),
    )
    _add_sheet(book, views, "Total fecundity", "Predicted TFR at other values of total fecundity", _FECUNDITY, rows)
