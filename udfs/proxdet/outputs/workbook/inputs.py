"""The workbook's tables of inputs, and of what the model leaves out."""

from collections.abc import Iterable, Sequence

import polars as pl

from proxdet.outputs.content.inputs import AMONG, CONTRACEPTIVES, INDICATORS, LEFT_OUT, STATES, field_of
from proxdet.outputs.content.views import Views
from proxdet.outputs.content.wording import origin
from proxdet.outputs.workbook.book import Book
from proxdet.outputs.workbook.journal import main_rows
from proxdet.outputs.workbook.sheets import SAMPLING_INTERVAL, Column, Sheet

_POPULATION = Column("Population", "label", width=28)
_MOST_COLUMNS = 12


def _indicators(headings: dict[str, str]) -> list[Column]:
    return [
        Column(
            *(("Index", name, 3) if name == field_of(name) else ("%", field_of(name), 1)), SAMPLING_INTERVAL, heading
        )
        for name, heading in headings.items()
    ]


_INPUTS = [
    [Column("Women", "women_unweighted", 0), Column("TFR", "tfr", 2), *_indicators(INDICATORS)],
    [
        Column(label, f"{name}_use_pct", 1, group="Contraceptive prevalence by method, married women, %", width=10)
        for name, label in CONTRACEPTIVES.items()
    ],
    [
        Column(average.capitalize(), f"{average}_{state}_months", 1, group=f"{label}, months")
        for state, label in STATES.items()
        for average in ("mean", "median")
    ],
]
BY_AGE = [
    Column(heading, field, decimals, width=width)
    for heading, field, decimals, width in (
        ("Width, years", "years", 0, 6),
        ("f(a)", "asfr", 4, 7),
        ("m", "exposed", 4, 7),
        ("g(a)", "marital_fertility", 4, 7),
        ("u", "prevalence", 4, 7),
        ("o(a)", "overlap", 4, 7),
        ("e", "effectiveness", 4, 7),
        ("i, months", "infecundable_months", 2, 8),
        ("ab(a)", "abortions_per_woman_year", 4, 7),
        ("b", "births_averted_per_abortion", 4, 7),
        ("r(a)", "fecundity_adjustment", 4, 7),
        ("ff(a)", "fecundity_rate", 4, 7),
        ("TFR", "tfr", 3, 7),
        ("TM", "total_marital_fertility", 3, 7),
        ("TAR", "total_abortion_rate", 3, 7),
    )
]


def _has_figures(column: Column, rows: pl.DataFrame) -> bool:
    """Of a contraceptive, that someone uses it."""
    values = rows[column.field].drop_nulls()
    return bool((values > 0).any() if column.field.endswith("_use_pct") else len(values))


def _page_wide(panels: Iterable[Sequence[Column]]) -> list[list[Column]]:
    return [
        [_POPULATION, *columns[start : start + _MOST_COLUMNS]]
        for columns in panels
        for start in range(0, len(columns), _MOST_COLUMNS)
    ]


def _add_sheet(
    book: Book, views: Views, name: str, title: str, remark: str, panels: Sequence[Sequence[Column]], notes: str
) -> None:
    """A table for each survey, of the columns that it has."""
    sheet, surveys = None, views.described.with_columns(messages=notes).partition_by("survey_id", as_dict=True)
    for survey in views.surveys.iter_rows(named=True):
        rows = main_rows(surveys[survey["survey_id"],])
        if shown := _page_wide([column for column in columns if _has_figures(column, rows)] for columns in panels):
            sheet = sheet or Sheet(book, name, _page_wide(panels))
            sheet.table(f"{title}: {survey['label']}", f"{origin(survey)} {remark}".strip(), shown, rows)


def add_inputs(book: Book, views: Views) -> None:
    title = "Fertility, marriage, contraception and postpartum durations"
    _add_sheet(book, views, "Inputs", title, "", _INPUTS, "messages")
    _add_sheet(
        book,
        views,
        "Left out",
        "Factors not included in the model",
        AMONG,
        [_indicators(LEFT_OUT)],
        "left_out_messages",
    )
