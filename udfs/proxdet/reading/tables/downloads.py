"""What the readers of DHS's published indicators give, whatever the layout of the file."""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import polars as pl

from proxdet.errors import NotASurveyError, ProxdetError, Row
from proxdet.project import seed, seed_column, seed_row
from proxdet.reading.common.places import country_name, find_country
from proxdet.reading.formats.names import label_key
from proxdet.reading.formats.numbers import AmbiguousNumberError, parse_numbers
from proxdet.reading.formats.table import Table
from proxdet.reading.tables.rows import unmarked
from proxdet.settings.schema import SurveyFile

ROWS = 1_000_000
# As in "2011-12 DHS".
SURVEY_NAME = re.compile(r"((?:19|20)\d\d)(?: *[-–/] *\d+)? +([A-Za-z]{3,})")
_REGIONS = re.compile(r"region|province|\bstates?\b|count(y|ies)|district|zone|department|division|governorate", re.I)
_LEVEL = re.compile(r" *\(L(\d)\)$")


class Round(NamedTuple):
    """A survey as DHS's downloads name it. `country` is its DHS code, or its name if it has none that we know."""

    country: str
    nation: str
    year: int
    kind: str


class Characteristic(NamedTuple):
    """Such as Residence and Urban. A region's `rank` is its level in this survey, and its dots show its depth."""

    category: str
    label: str
    rank: int | None = None


@dataclass
class Figure:
    indicator: Row
    characteristic: Characteristic
    text: str | None
    place: str
    # Whether it rests on so few cases that a report would bracket it.
    is_small: bool = False
    value: float | None = None


@dataclass
class Download:
    """What one file holds of one survey."""

    round: Round
    file_name: str
    figures: list[Figure] = field(default_factory=list)
    passed_over: dict[str, None] = field(default_factory=dict)
    findings: list[Row] = field(default_factory=list)
    # Which page the file is, of how many, of a reply of how many records.
    page: tuple[int, int, str] = (1, 1, "")


class NoInputsError(NotASurveyError):
    """A download holds other indicators. Among other files it is passed over."""


@cache
def find_indicator(identifier: str | None, name: str | None) -> Row | None:
    """By its id where there is one, since other indicators share some of our names."""
    if identifier:
        return seed_row("dhs_indicators", "indicator_id", identifier.upper()) or None
    rows = seed("dhs_indicators")
    return next((row for row in rows if label_key(name or "") in map(label_key, row["names"].split("|"))), None)


def named_round(country: str | None, survey: str | None, place: str) -> Round:
    """From a country's name and a survey's, as STATcompiler gives them."""
    if not (parts := SURVEY_NAME.fullmatch(survey or "")):
        raise ProxdetError(f"{place}: Survey is {survey or ''!r}, where one such as '2015-16 DHS' belongs. Correct it.")
    if not country:
        raise ProxdetError(f"{place}: Country is empty. Repeat it on every row.")
    code = find_country(country)
    return Round(code or country, country_name(code) if code else country, int(parts[1]), parts[2].upper())


def characteristic(category: str, label: str) -> Characteristic:
    """As the API names it. In STATcompiler a region's category is its country's own word for it, or is left out."""
    if not category and " : " in label:
        category, label = label.split(" : ", 1)
    if label.lower().startswith("total") and (not category or category.lower().startswith("total")):
        return Characteristic(label, label)
    if not category and label.lower() in ("urban", "rural"):
        return Characteristic("Residence", label)
    if not category and re.fullmatch(r"\d\d-\d\d", label):
        return Characteristic("Age", label)
    if (level := _LEVEL.search(label)) or not category or _REGIONS.search(category):
        return Characteristic("Region", _LEVEL.sub("", label), int(level[1]) if level else None)
    return Characteristic(category, label)


def _read_values(table: Table, entry: SurveyFile, figures: list[Figure]) -> None:
    texts = pl.Series([unmarked(figure.text)[0] for figure in figures], dtype=pl.String).str.strip_suffix("%")
    try:
        # No indicator reaches a thousand, so a comma in one is a decimal mark.
        numbers = parse_numbers(texts.str.strip_chars(), entry.decimal, table.decimal_hint, lambda read: read < 1000)
    except AmbiguousNumberError as error:
        raise ProxdetError(f"{table.name} has the figure {error.text!r}. {error.advice}") from None
    for figure, text, number in zip(figures, texts, numbers, strict=True):
        column = seed_row("summary_columns", "column_name", figure.indicator["column_name"])
        if text is not None and (number is None or not float(column["lowest"]) <= number <= float(column["highest"])):
            raise ProxdetError(
                f"{figure.place}: {figure.indicator['indicator_id']} is {figure.text!r}, which is no number from "
                f"{column['lowest']} to {column['highest']}. Download the file again."
            )
        figure.value, figure.is_small = number, figure.is_small or unmarked(figure.text)[1]


def no_inputs(downloads: list[Download], name: str) -> NoInputsError:
    listed = "; ".join(list({indicator: None for download in downloads for indicator in download.passed_over})[:8])
    return NoInputsError(
        f"{name} holds none of the indicators that proxdet uses, such as the total fertility rate. It has: "
        f"{listed or 'no figures'}. The manual's page on published indicators lists those to download."
    )


def with_values(table: Table, downloads: list[Download], entry: SurveyFile) -> list[Download]:
    """Those that hold an input, or are a page of a longer reply."""
    if unused := [
        name for name in ("calendar", "cluster", "codes", "covers", "recode", "weight") if getattr(entry, name)
    ]:
        raise ProxdetError(
            f"{table.name} holds published indicators, for which `{unused[0]}` would do nothing. Remove it."
        )
    _read_values(table, entry, [figure for download in downloads for figure in download.figures])
    for download in downloads:
        download.figures = [figure for figure in download.figures if figure.value is not None]
    useful = [download for download in downloads if download.figures]
    if entry.id and len(useful) > 1:
        raise ProxdetError(f"{table.name} holds several surveys, so `id` cannot name it. Remove that setting.")
    if not (kept := useful or [download for download in downloads[:1] if download.page[1] > 1]):
        raise no_inputs(downloads, table.name)
    return kept


def is_age_group(label: str) -> bool:
    return label in seed_column("fecundity", "age_group")
