"""A row per survey, indicator and characteristic: replies of the DHS API, and STATcompiler's database export."""

import re
from datetime import date, timedelta

from proxdet.errors import ProxdetError, finding
from proxdet.project import seed_row
from proxdet.reading.common.places import find_country
from proxdet.reading.formats.table import Table
from proxdet.reading.tables.downloads import ROWS, Download, Figure, Round, characteristic, find_indicator, named_round
from proxdet.reading.tables.rows import filled_rows, known_headings
from proxdet.reading.unused_settings import warn_of_unused_columns
from proxdet.settings.schema import SurveyFile

# As `column_name` spells those that mark a row as the header.
HEADINGS = (
    *("indicatorid", "value", "dhs_countrycode", "surveyyear", "characteristiccategory", "characteristiclabel"),
    *("survey_name", "characteristic_category", "characteristic_label"),
)
_FIELDS = (
    *("IndicatorId", "Indicator", "Value", "IsPreferred", "DenominatorUnweighted"),
    *("DHS_CountryCode", "CountryName", "SurveyYear", "SurveyYearLabel", "SurveyType", "SurveyName"),
    *("CharacteristicCategory", "CharacteristicLabel", "CharacteristicOrder", "LevelRank"),
)
# DHS's reports bracket a figure from fewer cases than this.
_FEW_CASES = 50
# The API's pages hold 100 records unless a request says otherwise, and people ask for round numbers.
_PAGE = 100
Record = dict[str, str | None]


def _positions(table: Table, entry: SurveyFile) -> dict[str, int]:
    return known_headings(table, entry, _FIELDS, {})


def is_long(table: Table, entry: SurveyFile) -> bool:
    fields = _positions(table, entry).keys()
    return "IndicatorId" in fields or {"Indicator", "CharacteristicLabel"} <= fields


def _whole(record: Record, field: str) -> int | None:
    """pandas writes 1.0 in a column that has blanks."""
    if (text := record[field]) is None:
        return None
    if not (digits := re.fullmatch(r"(\d+)([.,]0+)?", re.sub(r"[ ,.](?=\d{3}\b)", "", text))):
        raise ProxdetError(
            f"{record['place']}: {field} is {text!r}, which is no whole number. Download the file again."
        )
    return int(digits[1])


def _first_year(label: str, year: int) -> int:
    """SurveyYear may be the second year of a label such as 2011-12, which Excel turns into a date such as Dec-11."""
    if written := re.match(r"((?:19|20)\d\d)\b", label):
        return int(written[1])
    if re.fullmatch(r"\d{5}", label):
        label = str(date(1899, 12, 30) + timedelta(int(label)))
    return year - 1 if any(int(part) % 100 == (year - 1) % 100 for part in re.findall(r"\d+", label)) else year


def _round(record: Record) -> Round:
    place = str(record["place"])
    if record["SurveyName"]:
        return named_round(record["CountryName"] or record["DHS_CountryCode"], record["SurveyName"], place)
    if not 1900 < (year := _whole(record, "SurveyYear") or 0) < 2100:
        raise ProxdetError(f"{place}: SurveyYear is {record['SurveyYear'] or ''!r}, which is no year. Correct it.")
    code = (record["DHS_CountryCode"] or find_country(record["CountryName"] or "") or "").upper()
    if not re.fullmatch("[A-Z]{2}", code):
        raise ProxdetError(f"{place}: DHS_CountryCode is {code!r}, which is not two letters. Download the file again.")
    nation = seed_row("countries", "country", code).get("name") or record["CountryName"] or code
    return Round(code, nation, _first_year(record["SurveyYearLabel"] or "", year), record["SurveyType"] or "DHS")


def _records(table: Table, entry: SurveyFile) -> list[Record]:
    positions = _positions(table, entry)
    for needed in (
        ("Value",),
        ("CharacteristicLabel",),
        ("SurveyYear", "SurveyName"),
        ("DHS_CountryCode", "CountryName"),
    ):
        if not positions.keys() & needed:
            raise ProxdetError(f"{table.name} holds DHS's indicators without {needed[0]}. Ask for all its fields.")
    records: list[Record] = []
    for number, cells in filled_rows(table, ROWS):
        record = dict.fromkeys(_FIELDS) | {field: cells[position] for field, position in positions.items()}
        # The Humanitarian Data Exchange adds a row of hashtags, and a citation may follow the figures.
        if sum(map(bool, cells)) > 2 and not (record["Value"] or "").startswith("#indicator"):
            records.append(record | {"place": f"{table.name}, row {number}"})
        elif re.search(r"^[\d.,]+$", record["Value"] or "") or find_indicator(record["IndicatorId"], None):
            raise ProxdetError(f"{table.name}, row {number} is cut short. Download the file again.")
    return records


def _figure(record: Record, download: Download) -> None:
    place, name = str(record["place"]), record["IndicatorId"] or record["Indicator"]
    if not (indicator := find_indicator(record["IndicatorId"], record["Indicator"])):
        if not name and record["Value"]:
            raise ProxdetError(f"{place} has a figure and no indicator. Correct it, or download the file again.")
        download.passed_over |= {name: None} if name else {}
        return
    if not record["CharacteristicLabel"]:
        raise ProxdetError(f"{place}: CharacteristicLabel is empty. Correct it, or download the file again.")
    where = characteristic(record["CharacteristicCategory"] or "", record["CharacteristicLabel"])
    where, cases = (
        where._replace(rank=where.rank or _whole(record, "LevelRank")),
        _whole(record, "DenominatorUnweighted"),
    )
    download.figures.append(Figure(indicator, where, record["Value"], place, cases is not None and cases < _FEW_CASES))


def read_long(table: Table, entry: SurveyFile) -> list[Download]:
    warn_of_unused_columns(table, entry, _FIELDS)
    records, about = _records(table, entry), table.about
    if "TotalPages" not in about and records and not len(records) % _PAGE and records[0]["IndicatorId"]:
        message = (
            f"{table.name} has exactly {len(records):,} records, so it may have been cut at the end of a page. "
            "Name its next page too, or ask for more records per page."
        )
        table.findings.append(finding("reply_incomplete", "warning", message))
    page = int(about.get("Page") or 1), int(about.get("TotalPages") or 1), str(about.get("RecordCount"))
    downloads: dict[Round, Download] = {}
    for record in sorted(records, key=lambda record: _whole(record, "CharacteristicOrder") or 0):
        if _whole(record, "IsPreferred") != 0:
            survey = _round(record)
            _figure(record, downloads.setdefault(survey, Download(survey, table.name, [], {}, table.findings, page)))
    return list(downloads.values())
