"""tables.xlsx: which tables it holds."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl
import xlsxwriter

from proxdet.model.determinants import DETERMINANTS, INDICES
from proxdet.outputs.content.agreement import with_method_notes
from proxdet.outputs.content.differences import term_label
from proxdet.outputs.content.inputs import SYMBOLS
from proxdet.outputs.content.views import Views
from proxdet.outputs.content.wide import FACTORS
from proxdet.outputs.content.wording import determinant_label, origin
from proxdet.outputs.workbook.by_survey import add_agreement, add_fecundity, add_sample
from proxdet.outputs.workbook.differences import DIFFERENCE, RESIDUAL, add_asked, add_trends, rates, terms
from proxdet.outputs.workbook.inputs import BY_AGE, add_inputs
from proxdet.outputs.workbook.journal import add_journal_table
from proxdet.outputs.workbook.sheets import OVERALL_INTERVAL, SAMPLING_INTERVAL, TFR, Book, Column, Sheet, height_of
from proxdet.version import __version__

Panels = Sequence[Sequence[Column]]
# Beyond this many, which is four rounds of NFHS with their districts, the sheets hold each survey's headline method
# alone.
_MOST_ESTIMATES = 40_000
_AREA = Column("Area", "area", width=22)
_SUBGROUP = Column("Subgroup", "category", width=12)
_WOMEN = Column("Women", "women_unweighted", 0)
_INDICES = [Column("Index", index, 3, OVERALL_INTERVAL, index.capitalize()) for index in INDICES]
_SHARES = [Column("Share, %", f"share_{name}", 1, OVERALL_INTERVAL, name) for name in DETERMINANTS]


def _results(*labels: Column) -> Panels:
    observed, predicted = (
        Column("Observed", "tfr_observed", 2, SAMPLING_INTERVAL, TFR, 8),
        Column("Predicted TFR", "tfr_predicted", 2, width=8),
    )
    return [[*labels, _WOMEN, observed, *_INDICES, predicted], [*labels, _WOMEN, *_SHARES]]


_AGE = [_AREA, Column("Age", "age_group"), Column("Births per woman a year", "asfr_observed", 3, width=10)]
_AGES = [[*_AGE, *_INDICES], [*_AGE, *_SHARES]]
_SINCE, _PAIR = Column("Since", "base_survey_label", width=16), Column("Comparison", "whose", width=24)
_CHANGES = [[_AREA, _SINCE, *rates(Earlier="base_tfr", Later="tfr_observed"), DIFFERENCE, *terms(OVERALL_INTERVAL)]]
_GAPS = [
    [
        _AREA,
        Column("Subgroup", "group", width=20),
        *rates(Own="tfr_observed", Whole="base_tfr"),
        *terms(SAMPLING_INTERVAL),
    ]
]
_ENDS = [[_AREA, _PAIR, *rates(Own="tfr_observed", Reference="base_tfr"), DIFFERENCE, *terms(SAMPLING_INTERVAL)]]
_SUBGROUP_CHANGES = [[replace(_AREA, width=13), Column("Subgroup", "group", width=17), *_CHANGES[0][1:]]]
_GAP = "Gap in TFR"
_GAP_CHANGES = [
    [
        replace(_AREA, width=11),
        replace(_PAIR, width=18),
        Column("Since", "since", width=12),
        Column("Earlier", "earlier_births", 2, group=_GAP, width=6),
        Column("Later", "later_births", 2, group=_GAP, width=6),
        Column("Change", "tfr", 2, SAMPLING_INTERVAL, _GAP, 6),
        Column("Trend", "verdict", group=_GAP, width=11, align="right"),
        *terms(SAMPLING_INTERVAL),
    ]
]
_RATES = {"Low rate": "_at_lowest_rate", "Estimate": "", "High rate": "_at_highest_rate"}
_RANGE = [
    [
        _AREA,
        _SINCE,
        *(Column(heading, name + end, 2, group=name, width=8) for name in FACTORS for heading, end in _RATES.items()),
    ]
]
_RANGE_REMARK = (
    "Each round's outside abortion rate is taken at the lower end of its range, and then at the upper. Total fecundity "
    "cancels out of these terms."
)
_PREVALENCE = "Contraceptive prevalence, married women, %"
_TARGETS = [
    [
        _AREA,
        _SUBGROUP,
        *rates(Observed="tfr_observed", Target="target_tfr"),
        Column("Observed", "contraceptive_prevalence_pct", 1, group=_PREVALENCE, width=18),
        Column("Needed", "prevalence_needed_pct", 1, group=_PREVALENCE, width=18),
    ]
]
_SCENARIO = Column("Scenario", "scenario", width=40)
_SCENARIOS = [
    [
        _AREA,
        _SUBGROUP,
        _SCENARIO,
        *rates(Observed="tfr_observed", Scenario="tfr_scenario", Difference="tfr_difference"),
    ]
]


def _headed(columns: Sequence[Column], exposure: str) -> list[Column]:
    def heading(column: Column) -> str:
        if column.group not in DETERMINANTS:
            return RESIDUAL if column.group == "implied_fecundity" else column.group
        label = determinant_label if column.field.startswith("share_") else term_label
        return label(column.group, exposure).capitalize()

    return [replace(column, group=heading(column)) for column in columns]


def _add_tables(
    book: Book, views: Views, name: str, title: str, panels: Panels, rows: pl.DataFrame, remark: str = ""
) -> None:
    """One sheet, with a table for each survey and method. A survey's headline method comes first."""
    if rows.is_empty():
        return
    if views.estimates.height > _MOST_ESTIMATES:
        remark += " The warehouse has the other methods, and the regions' ages and subgroups."
        headlines = views.surveys.select("survey_id", method="headline_method")
        is_whole_area = pl.lit("age_group" not in rows) & (pl.col("dimension") == "total")
        rows = rows.join(headlines, on=["survey_id", "method"], how="semi", maintain_order="left")
        rows = rows if panels is _SCENARIOS else rows.filter(is_whole_area | (pl.col("area_level") == "national"))
    rows = with_method_notes(rows) if "method_notes" in rows else rows
    sheet, parts = Sheet(book, name, panels), rows.partition_by("survey_id", "method", as_dict=True)
    for survey in views.surveys.iter_rows(named=True):
        for method in dict.fromkeys((survey["headline_method"], *views.methods)):
            table, about = parts.get((survey["survey_id"], method)), views.methods[method]
            has_run = method == survey["headline_method"] or (survey["survey_id"], method) in views.that_ran
            if table is not None and has_run:
                headed = [_headed(columns, about["exposure"]) for columns in panels]
                subtitle = f"Method: {about['label']}. {origin(survey)} {remark.strip()}".strip()
                sheet.table(f"{title}: {survey['label']}", subtitle, headed, table)


def _add_list(
    book: Book, name: str, headings: Sequence[str], rows: Iterable[Sequence[str | int | None]], widths: Sequence[int]
) -> None:
    sheet, style = book.add_sheet(name), book.style(text_wrap=True)
    for place, width in enumerate(widths):
        sheet.set_column(place, place, width)
    sheet.write_row(0, 0, headings, book.style(bold=True, top=2, bottom=1))
    sheet.repeat_rows(0)
    for line, row in enumerate(rows, start=1):
        sheet.set_row(line, max(height_of(str(text or ""), width) for text, width in zip(row, widths, strict=True)))
        for place, text in enumerate(row):
            write = sheet.write_number if isinstance(text, int) else sheet.write_string
            write(line, place, "" if text is None else text, style)


def write_workbook(views: Views, path: Path) -> None:
    totals, is_district = views.estimates.filter(dimension="total"), pl.col("area_level") == "district"
    named = pl.when(is_district).then(pl.format("{}, {}", "area", "parent_area")).otherwise("area").alias("area")
    subgroups, by = views.estimates.filter(pl.col("dimension") != "total").with_columns(named), "Indices and shares by"
    districts = _results(_AREA, Column("State or region", "parent_area", width=14))
    is_chance = pl.col("trend").is_not_null() & ~pl.col("tfr_is_significant")
    trend = pl.when(is_chance).then(pl.lit("not significant")).otherwise("trend")
    sheets: list[tuple[str, str, Panels, pl.DataFrame] | tuple[str, str, Panels, pl.DataFrame, str]] = [
        ("By state or region", f"{by} state or region", _results(_AREA), totals.filter(~is_district)),
        ("By age", f"{by} age", _AGES, views.ages.filter(~is_district)),
        *(
            (f"By {dimension}", f"{by} {rows['dimension_label'][0]}", _results(_AREA, _SUBGROUP), rows)
            for (dimension,), rows in subgroups.group_by("dimension", maintain_order=True)
        ),
        ("By district", f"{by} district", districts, totals.filter(is_district)),
        (
            "Gaps",
            "Terms of the gap in TFR of a region from the nation, and of a subgroup from its area",
            _GAPS,
            views.compared.gaps.filter(~is_district),
        ),
        (
            "Differentials",
            "Terms of the gap in TFR between the first and last category of each characteristic",
            _ENDS,
            views.compared.ends.filter(~is_district),
        ),
        (
            "Change",
            "Terms of the change in TFR since an earlier round",
            _CHANGES,
            views.compared.changes.filter(~is_district),
        ),
        (
            "Change by subgroup",
            "Terms of each subgroup's change in TFR since an earlier round",
            _SUBGROUP_CHANGES,
            views.compared.subgroup_changes.filter(~is_district),
        ),
        (
            "Change in gaps",
            "Change in each gap in TFR, and in its terms, since an earlier round",
            _GAP_CHANGES,
            views.compared.gap_changes.filter(~is_district | (pl.col("kind") == "asked")).with_columns(verdict=trend),
        ),
        (
            "Abortion range",
            "Terms of the change in TFR at both ends of the abortion rate's range",
            _RANGE,
            views.compared.changes.filter(~is_district, pl.col("abortion_at_lowest_rate").is_not_null()),
            _RANGE_REMARK,
        ),
        (
            "Target prevalence",
            "Contraceptive prevalence that would give the target TFR, all else held",
            _TARGETS,
            views.targets.filter(~is_district, (pl.col("dimension") == "total") | (pl.col("area_level") == "national")),
        ),
        ("Scenarios", "TFR under each scenario", _SCENARIOS, views.scenarios.with_columns(named)),
    ]
    labels = views.surveys.select("survey_id", "label")
    findings = views.tables["data_quality"].join(labels, on="survey_id", how="left", maintain_order="left")
    texts = views.methods_texts.join(labels, on="survey_id", maintain_order="left")
    with xlsxwriter.Workbook(path, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": "Proximate determinants of fertility", "comments": f"proxdet {__version__}"})
        book = Book(workbook)
        add_trends(book, views)
        add_journal_table(book, views)
        add_sample(book, views)
        add_asked(book, views)
        add_agreement(book, views)
        add_inputs(book, views)
        by_age = [[_AREA, Column("Age", "age_group"), *BY_AGE]]
        _add_tables(book, views, "Inputs by age", "What each method used", by_age, views.method_inputs, SYMBOLS)
        for sheet in sheets:
            _add_tables(book, views, *sheet)
        add_fecundity(book, views)
        rows = findings.select("label", "severity", "check_name", "message").iter_rows()
        _add_list(book, "Data quality", ("Survey", "Severity", "Check", "Finding"), rows, (16, 16, 16, 92))
        if (codebook := views.tables["codebook"]).height:
            headings = ("Survey", "Our column", "The file's column", "Value", "Label", "Taken to mean", "Rows")
            _add_list(book, "Codebook", headings, codebook.iter_rows(), (14, 18, 18, 22, 36, 22, 10))
        paragraphs = (
            (label, views.methods[method]["label"], " ".join(text))
            for label, method, text in texts.select("label", "method", "text").iter_rows()
        )
        _add_list(book, "Methods", ("Survey", "Method", "A paragraph for the paper"), paragraphs, (16, 16, 108))
