"""tables.xlsx: which tables it holds."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl
import xlsxwriter

from proxdet.model.determinants import DETERMINANTS, INDICES
from proxdet.outputs.sheets import Book, Column, Sheet
from proxdet.outputs.views import FACTORS, Views
from proxdet.outputs.wording import SOURCES, determinant_label
from proxdet.version import __version__

_TFR, _OVERALL = "Total fertility rate", "95% overall interval"
_AREA = Column("Area", "area", width=30)
_SUBGROUP = Column("Subgroup", "category", width=16)
_INDICES = [Column(index.capitalize(), index, 3, _OVERALL, "Index") for index in INDICES]
_SHARES = [
    Column(name, f"share_{name}", 1, _OVERALL, "Share of the reduction in fertility, %", 14) for name in DETERMINANTS
]
_RESULTS = [
    Column("Women", "women_unweighted", 0),
    Column("Observed", "tfr_observed", 2, "95% interval", _TFR, 10),
    Column("Predicted", "tfr_predicted", 2, group=_TFR, width=10),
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


def _rates(**fields: str) -> list[Column]:
    return [Column(heading, field, 2, group=_TFR, width=11) for heading, field in fields.items()]


def _births(group: str) -> list[Column]:
    return [Column(name, name, 2, "95% interval", f"Part of the {group}, in births per woman", 14) for name in FACTORS]


_CHANGES = [
    _AREA,
    Column("Since", "since", width=34),
    *_rates(Earlier="earlier_tfr", Later="later_tfr"),
    *_births("change"),
]
_GAPS = [_AREA, _SUBGROUP, *_rates(Own="tfr_observed", Whole="total_tfr"), *_births("gap")]
_SCENARIOS = [
    _AREA,
    _SUBGROUP,
    Column("Scenario", "scenario", width=30),
    *_rates(Observed="tfr_observed", Scenario="tfr_scenario", Difference="tfr_difference"),
]


def _headed(columns: Sequence[Column], exposure: str) -> list[Column]:
    return [
        replace(column, heading=determinant_label(column.heading, exposure).replace("_", " ").capitalize())
        if column.heading in FACTORS
        else column
        for column in columns
    ]


def _add_tables(book: Book, views: Views, name: str, title: str, columns: Sequence[Column], rows: pl.DataFrame) -> None:
    """One sheet, with a table for each survey and method. A survey's headline method comes first."""
    if rows.is_empty():
        return
    sheet, parts = Sheet(book, name, columns), rows.partition_by("survey_id", "method", as_dict=True)
    for survey in views.surveys.iter_rows(named=True):
        for method in dict.fromkeys((survey["headline_method"], *views.methods)):
            part, about = parts.get((survey["survey_id"], method)), views.methods[method]
            if part is not None and (
                method == survey["headline_method"] or (survey["survey_id"], method) in views.that_ran
            ):
                origin = f"From {SOURCES[survey['source']]}. {survey['citation'] or ''}".strip()
                subtitle = f"Method: {about['label']}. {origin}"
                sheet.table(f"{title}: {survey['label']}", subtitle, _headed(columns, about["exposure"]), part)


def _add_list(book: Book, name: str, headings: Sequence[str], rows: Iterable[Sequence[str | None]]) -> None:
    """Short columns, and a last one of prose."""
    sheet, last = book.add_sheet(name), len(headings) - 1
    sheet.set_column(0, last - 1, 26, book.style(text_wrap=True, valign="top"))
    sheet.set_column(last, last, 110, book.style(text_wrap=True, valign="top"))
    sheet.write_row(0, 0, headings, book.style(bold=True, top=2, bottom=1))
    for place, row in enumerate(rows, start=1):
        for column, text in enumerate(row):
            sheet.write_string(place, column, text or "")


def write_workbook(views: Views, path: Path) -> None:
    totals, is_district = views.estimates.filter(dimension="total"), pl.col("area_level") == "district"
    named = pl.when(is_district).then(pl.format("{}, {}", "area", "parent_area")).otherwise("area").alias("area")
    subgroups, by = views.estimates.filter(pl.col("dimension") != "total").with_columns(named), "Indices and shares by"
    districts = [_AREA, Column("State or region", "parent_area", width=24), *_RESULTS]
    sheets = [
        ("By state or region", f"{by} state or region", [_AREA, *_RESULTS], totals.filter(~is_district)),
        ("By age", f"{by} age", _AGES, views.ages.filter(~is_district)),
        *(
            (f"By {dimension}", f"{by} {dimension}", [_AREA, _SUBGROUP, *_RESULTS], rows)
            for (dimension,), rows in subgroups.group_by("dimension", maintain_order=True)
        ),
        ("By district", f"{by} district", districts, totals.filter(is_district)),
        (
            "Gaps",
            "Gap in TFR of a region from the nation, and of a subgroup from its area",
            _GAPS,
            views.gaps.filter(~is_district),
        ),
        ("Change", "Change in TFR since an earlier round", _CHANGES, views.changes.filter(~is_district)),
        ("Scenarios", "TFR under each scenario", _SCENARIOS, views.scenarios.with_columns(named)),
    ]
    labels = views.surveys.select("survey_id", "label")
    findings = views.tables["data_quality"].join(labels, on="survey_id", how="left", maintain_order="left")
    texts = views.methods_texts.join(labels, on="survey_id", maintain_order="left")
    with xlsxwriter.Workbook(path, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": "Proximate determinants of fertility", "comments": f"proxdet {__version__}"})
        book = Book(workbook)
        for sheet in sheets:
            _add_tables(book, views, *sheet)
        rows = findings.select("label", "severity", "check_name", "message").iter_rows()
        _add_list(book, "Data quality", ("Survey", "Severity", "Check", "Finding"), rows)
        paragraphs = (
            (label, views.methods[method]["label"], " ".join(text))
            for label, method, text in texts.select("label", "method", "text").iter_rows()
        )
        _add_list(book, "Methods", ("Survey", "Method", "A paragraph for the paper"), paragraphs)
