"""STATcompiler's tables: a column per indicator, with the characteristics in a column or in rows of headings."""

import re
from itertools import islice

from proxdet.errors import ProxdetError
from proxdet.reading.formats.names import tidy
from proxdet.reading.formats.table import Table
from proxdet.reading.tables.downloads import (
    ROWS,
    SURVEY_NAME,
    Download,
    Figure,
    Round,
    characteristic,
    find_indicator,
    named_round,
)
from proxdet.reading.tables.rows import filled_rows, known_headings
from proxdet.reading.unused_settings import warn_of_unused_columns
from proxdet.settings.schema import SurveyFile

_KEYS = ("Country", "Survey", "Characteristic")


def _keys(table: Table, entry: SurveyFile) -> dict[str, int]:
    others = {"Country Name": "Country", "Survey Name": "Survey"}
    return known_headings(table, entry, _KEYS, others)


def is_wide(table: Table, entry: SurveyFile) -> bool:
    keys = _keys(table, entry)
    if any(find_indicator(None, name) for name in (*table.columns, *(cell for row in table.above for cell in row))):
        return True
    if not {"Country", "Survey"} <= keys.keys():
        return False
    surveys = (cell for row in islice(table.rows(), 5) for cell in row[keys["Survey"] :][:1])
    return any(SURVEY_NAME.fullmatch(tidy(survey)) for survey in surveys)


def _headings(table: Table, keys: dict[str, int]) -> dict[int, tuple[str, str, str]]:
    """Each column's indicator, category and label. A heading above the header stands for the columns to its right."""
    positions = [place for place, label in enumerate(table.columns) if tidy(label) and place not in keys.values()]
    padded = [[*map(tidy, row), *[""] * len(table.columns)] for row in table.above]
    # A title is no row of headings.
    is_named = any(find_indicator(None, label) for label in table.columns)
    above = [row for row in padded if any(row[place] for place in positions) and not is_named]
    headings, indicator, category = {}, "", ""
    for position in positions:
        if above and above[0][position]:
            indicator, category = above[0][position], ""
        category = (above[-1][position] or category) if len(above) > 1 else ""
        label = tidy(table.columns[position])
        headings[position] = (indicator, category, label) if above else (label, "", "Total")
    return headings


def read_wide(table: Table, entry: SurveyFile) -> list[Download]:
    warn_of_unused_columns(table, entry, _KEYS)
    keys = _keys(table, entry)
    if lacking := [key for key in ("Country", "Survey") if key not in keys]:
        raise ProxdetError(f"{table.name} holds DHS's indicators without the column {lacking[0]}. Export it with that.")
    headings = _headings(table, keys)
    downloads: dict[Round, Download] = {}
    for number, cells in filled_rows(table, ROWS):
        place = f"{table.name}, row {number}"
        # Definitions and the citation follow the figures.
        if not any(re.fullmatch(r"[\d.,()% ]+", cell or "") for cell in cells) and sum(map(bool, cells)) <= 2:
            continue
        if any(cells[len(table.columns) :]):
            raise ProxdetError(f"{place} has more cells than there are headings. Export the file again.")
        survey = named_round(cells[keys["Country"]], cells[keys["Survey"]], place)
        download = downloads.setdefault(survey, Download(survey, table.name, findings=table.findings))
        if "Characteristic" in keys and not cells[keys["Characteristic"]]:
            raise ProxdetError(f"{place}: Characteristic is empty. Correct it, or export the file again.")
        for position, (name, *own) in headings.items():
            where = ("", str(cells[keys["Characteristic"]])) if "Characteristic" in keys else own
            if indicator := find_indicator(None, name):
                download.figures.append(Figure(indicator, characteristic(*where), cells[position], place))
            else:
                download.passed_over[name] = None
    return list(downloads.values())
