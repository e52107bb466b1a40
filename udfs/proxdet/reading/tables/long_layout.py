"""Replies of the DHS API, as CSV or JSON: one row per survey, indicator and characteristic."""

import re

from proxdet.errors import ProxdetError, finding
from proxdet.project import seed_row
from proxdet.reading.formats.names import column_name, tidy
from proxdet.reading.formats.table import Table
from proxdet.reading.tables.indicators import Download, Figure, Round, find_indicator

HEADINGS = ("indicatorid", "value", "dhs_countrycode", "surveyyear", "characteristiccategory", "characteristiclabel")
# DHS's reports bracket a figure from fewer cases than this.
_FEW_CASES = 50


def is_api_reply(table: Table) -> bool:
    return "indicatorid" in map(column_name, table.columns)


def _round(row: dict[str, str], place: str) -> Round:
    # The year of a survey that ran over several is not always its first, but its label starts with that.
    year = (row.get("surveyyearlabel") or row["surveyyear"])[:4]
    if not year.isdecimal():
        raise ProxdetError(f"{place}: SurveyYear is {row['surveyyear']!r}, which is no year. Download the file again.")
    code = row["dhs_countrycode"].upper()
    if not re.fullmatch("[A-Z]{2}", code):
        raise ProxdetError(f"{place}: DHS_CountryCode is {code!r}, which is not two letters. Download the file again.")
    nation = seed_row("countries", "country", code).get("name") or row.get("countryname") or code
    return Round(code, nation, int(year), row.get("surveytype") or "DHS")


def _regions_within(rows: list[dict[str, str]]) -> dict[str, str]:
    """For a survey's rows, the region that each label with leading dots lies within, where the reply shows it.

    That is the last label before it without dots, if that has no LevelRank, which marks it as made of others.
    """
    within, parent = {}, None
    for row in sorted(rows, key=lambda row: row.get("characteristicorder", "").zfill(12)):
        label = row["characteristiclabel"]
        if not label.startswith(".."):
            parent = label if row.get("levelrank") == "" else None
        elif parent:
            within[label] = parent
    return within if any(row.get("levelrank") for row in rows) else {}


def read_api_reply(table: Table) -> list[Download]:
    names = [column_name(column) for column in table.columns]
    if lacking := [heading for heading in HEADINGS if heading not in names]:
        raise ProxdetError(f"{table.name} is a reply of the DHS API without {lacking[0]}. Ask for all its fields.")
    surveys: dict[Round, list[dict[str, str]]] = {}
    for number, cells in enumerate(table.rows(), start=table.first_row):
        row = dict.fromkeys(names, "") | dict(zip(names, map(tidy, cells), strict=False))
        row["place"] = f"{table.name}, row {number}"
        # The Humanitarian Data Exchange adds a row of hashtags.
        if row["indicatorid"] and not row["indicatorid"].startswith("#") and row.get("ispreferred") not in ("0", "0.0"):
            surveys.setdefault(_round(row, row["place"]), []).append(row)
    if (pages := table.about.get("TotalPages", 1)) != 1:
        message = f"{table.name} is one of {pages} pages of a reply. Name them all, or ask for more records per page."
        table.findings.append(finding("reply_incomplete", "warning", message))

    downloads = []
    for survey, rows in surveys.items():
        downloads.append(download := Download(survey, table.name, findings=list(table.findings)))
        within = _regions_within([row for row in rows if row["characteristiccategory"] == "Region"])
        for row in rows:
            label, cases = row["characteristiclabel"], row.get("denominatorunweighted", "")
            if indicator := find_indicator(row["indicatorid"], row.get("indicator", "")):
                is_small = cases.isdecimal() and int(cases) < _FEW_CASES
                where = row["characteristiccategory"], label.lstrip("."), within.get(label)
                download.figures.append(Figure(indicator, *where, row["value"], is_small, row["place"]))
            else:
                download.passed_over[row["indicatorid"]] = None
    return downloads
