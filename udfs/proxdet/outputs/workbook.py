"""tables.xlsx: which tables it holds."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl
import xlsxwriter

from proxdet.outputs.sheets import Book, Column, Sheet
from proxdet.outputs.views import Views
from proxdet.outputs.wording import DETERMINANTS, SOURCES
from proxdet.version import __version__

_AREA = Column("Area", "area", width=30)
_SUBGROUP = Column("Subgroup", "category", width=16)
_INDICES = [Column(index.capitalize(), index, 3, f"{index}_", "Index") for index in DETERMINANTS.values()]
_SHARES = [
    Column(name.capitalize(), f"share_{name}", 1, f"share_{name}_", "Share of the reduction in fertility, %", 14)
    for name in DETERMINANTS
]
_RESULTS = [
    Column("Women", "women_unweighted", 0),
    Column("Observed", "tfr_observed", 2, "tfr_observed_", "Total fertility rate", 10),
    Column("Predicted", "tfr_predicted", 2, group="Total fertility rate", width=10),
    *_INDICES,
    *_SHARES,
]
_AGES = [
    _AREA,
    Column("Age", "age_group"),
    Column("Births per woman a year", "asfr_observed", 3, width=12),
    *_INDICES,
    *_SHARES,
]
_CHANGES = [
    _AREA,
    Column("Since", "earlier_survey_id", width=18),
    Column("Factor", "factor", width=18),
    Column("Earlier", "earlier_value", 3),
    Column("Later", "later_value", 3),
    Column("Births per woman", "births", 2, "", width=11),
]
_SCENARIOS = [
    _AREA,
    _SUBGROUP,
    Column("Scenario", "scenario", width=30),
    Column("Observed", "tfr_observed", 2, group="Total fertility rate", width=10),
    Column("Scenario", "tfr_scenario", 2, group="Total fertility rate", width=10),
    Column("Difference", "tfr_difference", 2, group="Total fertility rate", width=11),
]


def _add_tables(book: Book, views: Views, name: str, title: str, columns: Sequence[Column], rows: pl.DataFrame) -> None:
    """One sheet, with a table for each survey and method. A survey's headline method comes first."""
    if rows.is_empty():
        return
    sheet, parts = Sheet(book, name, columns), rows.partition_by("survey_id", "method", as_dict=True)
    for survey in views.surveys.iter_rows(named=True):
        for method in dict.fromkeys((survey["headline_method"], *views.method_labels)):
            if (part := parts.get((survey["survey_id"], method))) is not None:
                year = f" {survey['year']}" if survey["year"] else ""
                origin = f"From {SOURCES[survey['source']]}. {survey['citation'] or ''}".strip()
                sheet.table(
                    f"{title}: {survey['country_name']}{year} ({survey['survey_id']})",
                    f"Method: {views.method_labels[method]}. {origin}",
                    part.iter_rows(named=True),
                )


def _add_data_quality(book: Book, findings: pl.DataFrame) -> None:
    sheet = book.add_sheet("Data quality")
    sheet.set_column(0, 2, 22)
    sheet.set_column(3, 3, 110, book.style(text_wrap=True))
    sheet.write_row(0, 0, ("Survey", "Severity", "Check", "Finding"), book.style(bold=True, top=2, bottom=1))
    for place, row in enumerate(findings.select("survey_id", "severity", "check_name", "message").iter_rows(), start=1):
        for column, text in enumerate(row):
            sheet.write_string(place, column, text or "")


def write_workbook(views: Views, path: Path) -> None:
    with xlsxwriter.Workbook(path, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": "Proximate determinants of fertility", "comments": f"proxdet {__version__}"})
        book, title = Book(workbook), "Indices and shares by"
        totals, is_district = views.estimates.filter(dimension="total"), pl.col("area_level") == "district"
        _add_tables(
            book,
            views,
            "By state or region",
            f"{title} state or region",
            [_AREA, *_RESULTS],
            totals.filter(~is_district),
        )
        _add_tables(book, views, "By age", f"{title} age", _AGES, views.ages.filter(~is_district))
        named = pl.when(is_district).then(pl.format("{}, {}", "area", "parent_area")).otherwise("area").alias("area")
        subgroups = views.estimates.filter(pl.col("dimension") != "total").with_columns(named)
        for (dimension,), rows in subgroups.group_by("dimension", maintain_order=True):
            _add_tables(book, views, f"By {dimension}", f"{title} {dimension}", [_AREA, _SUBGROUP, *_RESULTS], rows)
        districts = [_AREA, Column("State or region", "parent_area", width=24), *_RESULTS]
        _add_tables(book, views, "By district", f"{title} district", districts, totals.filter(is_district))
        _add_tables(
            book, views, "Change", "Change in TFR since the round before", _CHANGES, views.changes.filter(~is_district)
        )
        _add_tables(
            book, views, "Scenarios", "TFR under each scenario", _SCENARIOS, views.scenarios.with_columns(named)
        )
        _add_data_quality(book, views.tables["data_quality"])
