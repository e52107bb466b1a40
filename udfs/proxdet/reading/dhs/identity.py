"""Which survey a file is: its country, round, year and id."""

import re
from pathlib import Path

import polars as pl

from proxdet.errors import ProxdetError, Row, did_you_mean, finding
from proxdet.project import seed_column, seed_row
from proxdet.reading.areas import country_of
from proxdet.reading.dhs.variables import Variables
from proxdet.reading.layer import Survey
from proxdet.settings.schema import SurveyFile


def read_recode(variables: Variables, entry: SurveyFile) -> str | None:
    """v000, such as IA7."""
    if entry.recode:
        recodes = [entry.recode.upper()]
    elif "v000" in variables:
        recodes = sorted(variables.texts("v000").unique().drop_nulls().str.to_uppercase().unique())
    else:
        return None
    if len(recodes) > 1:
        raise ProxdetError(
            f"{variables.table.name} pools several surveys: v000 holds {', '.join(map(repr, recodes[:6]))}. "
            "Give each survey as a file of its own."
        )
    if recodes and not re.fullmatch(r"[A-Z]{2,3}[A-Z0-9]?", recodes[0]):
        raise ProxdetError(
            f"{variables.table.name}: v000 is {recodes[0]!r}, not a country code and phase such as IA7. "
            "Set `recode` for this file in a config file."
        )
    return recodes[0] if recodes else None


def _calendar_shift(entry: SurveyFile, survey_round: Row, country: Row) -> int:
    calendar = entry.calendar
    if calendar is None:
        calendar = survey_round.get("calendar") or country.get("calendar") or "gregorian"
    if isinstance(calendar, int):
        return calendar
    if row := seed_row("calendars", "calendar", calendar.lower()):
        return int(row["months_to_gregorian"])
    known = seed_column("calendars", "calendar")
    raise ProxdetError(
        f"{entry.path}: unknown calendar {calendar!r}. {did_you_mean(calendar, known)} Or give a number of months."
    )


def identify(name: str, entry: SurveyFile, stem: str, recode: str | None, interviews: pl.Series) -> Survey:
    """A survey with its row of `surveys` begun, from the interview dates of the women who count."""
    code = country_of(recode) if recode else None
    survey_round, country = seed_row("survey_rounds", "recode", recode), seed_row("countries", "country", code)
    first = interviews.bottom_k(1)[0]
    year = 1900 + (first + _calendar_shift(entry, survey_round, country) - 1) // 12
    if not 1900 <= year <= 2200:
        raise ProxdetError(
            f"{name}: v008 is {first} for the first woman, which is no century-month code "
            "(12 x years since 1900 + month). Export the dates as DHS codes them."
        )
    about = {
        "country": code,
        "nation": country.get("name") or code or "Whole survey",
        "recode": recode,
        "year": year,
        "source": "simulated" if survey_round.get("simulated") == "true" else "microdata",
        "series": code,
        "file_name": Path(entry.path).name,
    }
    survey = Survey(entry.id or (f"{code}{year}" if code else stem), about)
    if not 1970 <= year <= 2040:
        message = f"The dates put fieldwork in {year}. If that is wrong, set `calendar` for this file in a config file."
        survey.findings.append(finding("unlikely_year", "warning", message))
    return survey
