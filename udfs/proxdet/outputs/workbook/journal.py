"""One table that a journal would take as it is."""

from dataclasses import replace

import polars as pl

from proxdet.errors import Row
from proxdet.model.determinants import DETERMINANTS, INDICES
from proxdet.outputs.content.views import Views
from proxdet.outputs.content.wording import LEVEL, NOT_MEASURED, determinant_label, origin
from proxdet.outputs.workbook.sheets import Book, Column, Sheet

_WIDTH = 11


def _cell(row: Row, field: str, decimals: int) -> str:
    """An estimate, and under it its interval or why it has none."""
    if row[field] is None:
        return "*" if row["reliability"] == "suppress" else "–"
    if field.removeprefix("share_") in row["unmeasured"]:
        return NOT_MEASURED
    estimate = f"{row[field]:z.{decimals}f}"
    estimate = f"({estimate})" if row["reliability"] == "caution" else estimate
    low, high, basis = row[f"{field}_lower"], row[f"{field}_upper"], row.get(f"{field}_basis")
    if low is not None:
        return f"{estimate}\n[{low:z.{decimals}f}, {high:z.{decimals}f}]"
    return f"{estimate}\n{basis}" if basis == "assumed" else estimate


def main_rows(rows: pl.DataFrame) -> pl.DataFrame:
    """Of one survey's: the nation, its regions and its subgroups; or whatever a table has in their place."""
    is_total, is_national = pl.col("dimension") == "total", pl.col("area_level") == "national"
    chosen = rows.filter(is_national | (is_total & (pl.col("area_level") == "region")))
    subgroup = pl.format("{}: {}", "dimension_label", "category")
    subgroup = subgroup.str.head(1).str.to_uppercase() + subgroup.str.slice(1)
    label = (
        pl.when(is_total).then("area").when(is_national).then(subgroup).otherwise(pl.format("{}, {}", "area", subgroup))
    )
    return (rows if chosen.is_empty() else chosen).sort(~is_total, maintain_order=True).with_columns(label=label)


def add_journal_table(book: Book, views: Views) -> None:
    """Of the first survey, by its headline method."""
    survey = views.surveys.row(0, named=True)
    method = views.methods[survey["headline_method"]]
    rows = main_rows(views.estimates.filter(survey_id=survey["survey_id"], method=survey["headline_method"]))
    shares = {name: determinant_label(name, method["exposure"]).capitalize() for name in DETERMINANTS}
    figures = [
        Column("TFR", "tfr_observed", 2, width=_WIDTH),
        *(Column(index.capitalize(), index, 3, group="Index", width=_WIDTH) for index in INDICES),
        *(
            Column(label, f"share_{name}", 1, group="Share of the reduction in fertility, %", width=_WIDTH + 1)
            for name, label in shares.items()
        ),
    ]
    columns = [Column("Population", "label", width=20), *(replace(c, decimals=None, align="right") for c in figures)]
    listed = rows.to_dicts()
    texts = [pl.Series(c.field, [_cell(row, c.field, c.decimals or 0) for row in listed]) for c in figures]
    has_intervals = any("[" in text for column in texts for text in column)
    subtitle = f"Method: {method['label']}. {origin(survey)}"
    if has_intervals:
        subtitle += f" Square brackets hold {LEVEL} intervals, overall ones for indices and shares."
    sheet = Sheet(book, "Main table", [columns])
    sheet.repeat_headings()
    sheet.table(
        f"Proximate determinants of fertility: {survey['label']}",
        subtitle,
        [columns],
        rows.with_columns(texts).drop("^.*_(differs|beyond_error)$"),
    )
