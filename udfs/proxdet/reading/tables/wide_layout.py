"""STATcompiler's exports: a column per indicator, with the characteristics in a column or in rows of headings."""

import re
from itertools import islice

from proxdet.project import seed_row
from proxdet.reading.areas import find_country
from proxdet.reading.formats.names import column_name, tidy
from proxdet.reading.formats.table import Table
from proxdet.reading.tables.indicators import Download, Figure, Round, find_indicator

_SURVEY = re.compile(r"((?:19|20)\d\d)(?:-\d+)? +([A-Za-z]{3,})")
_REGIONS = re.compile(r"region|province|state|count(y|ies)|district|zone|department|division|governorate", re.I)
_LEVEL = re.compile(r" *\(L\d\)$")


def is_statcompiler_export(table: Table) -> bool:
    if [column_name(name).removesuffix("_name") for name in table.columns[:2]] != ["country", "survey"]:
        return False
    return any(_SURVEY.fullmatch(tidy(row[1])) for row in islice(table.rows(), 5) if len(row) > 1)


def _characteristic(category: str, label: str) -> tuple[str, str]:
    """As the API names it. A region's category is its country's own word for it, or is left out."""
    if not category and " : " in label:
        category, label = label.split(" : ", 1)
    if label.startswith("Total"):
        return label, label
    if not category and label in ("Urban", "Rural"):
        return "Residence", label
    if not category and re.fullmatch(r"\d\d-\d\d", label):
        return "Age", label
    if not category or _REGIONS.search(category) or _LEVEL.search(label):
        # A second level keeps its mark, since it can share a name with the first.
        return "Region", label.removesuffix("(L1)").strip(". ")
    return category, label


def _headings(table: Table) -> dict[int, tuple[str, str, str]]:
    """Each column's indicator, category and label. A heading above the header stands for the columns to its right."""
    above = [[tidy(cell) for cell in row] + [""] * len(table.columns) for row in table.above if any(row[2:])]
    headings, indicator, category = {}, "", ""
    for position, label in enumerate(map(tidy, table.columns)):
        if position < 2 or not label or column_name(label) == "characteristic":
            continue
        if above and above[0][position]:
            indicator, category = above[0][position], ""
        category = (above[-1][position] or category) if len(above) > 1 else ""
        headings[position] = (indicator, category, label) if above else (label, "", "")
    return headings


def read_statcompiler_export(table: Table) -> list[Download]:
    headings, has_characteristics = _headings(table), column_name(table.columns[2]) == "characteristic"
    downloads: dict[Round, Download] = {}
    for number, row in enumerate(table.rows(), start=table.first_row):
        cells = [tidy(cell) for cell in row] + [""] * len(table.columns)
        # Definitions and the citation follow the figures.
        if not (survey := _SURVEY.fullmatch(cells[1])):
            continue
        country = find_country(cells[0]) or cells[0]
        key = Round(country, seed_row("countries", "country", country).get("name", country), int(survey[1]), survey[2])
        download = downloads.setdefault(key, Download(key, table.name, findings=list(table.findings)))
        for position, (name, category, label) in headings.items():
            if indicator := find_indicator("", name):
                where = (
                    _characteristic("", cells[2])
                    if has_characteristics
                    else _characteristic(category, label or "Total")
                )
                download.figures.append(
                    Figure(indicator, *where, None, cells[position], False, f"{table.name}, row {number}")
                )
            else:
                download.passed_over[name] = None
    return list(downloads.values())
