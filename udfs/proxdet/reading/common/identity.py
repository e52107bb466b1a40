"""Which survey a file is: its country, year and id."""

import unicodedata
from datetime import date

import polars as pl

from proxdet.errors import ProxdetError, did_you_mean
from proxdet.project import seed_column, seed_row
from proxdet.reading.common.places import country_name, country_names, find_country, is_country
from proxdet.reading.draft import Draft
from proxdet.reading.formats.names import label_key
from proxdet.reading.survey import Description
from proxdet.settings.schema import SurveyFile


def given_country(entry: SurveyFile, draft: Draft) -> str | None:
    """The setting `country` as a code, or as typed if it is on no list."""
    if not entry.country:
        return None
    if code := find_country(entry.country) or find_country(entry.country.upper()):
        return code
    draft.warn(
        "unknown_country",
        f"The country {entry.country!r} is on none of our lists, so it has no shipped abortion rate. "
        + did_you_mean(entry.country, country_names()).partition("Choose from")[0],
    )
    return entry.country


def first_year(interviews: pl.Series, calendar: int | str, draft: Draft) -> int:
    """The Gregorian year in which fieldwork began."""
    shift = calendar
    if isinstance(calendar, str):
        if not (row := seed_row("calendars", "calendar", calendar.lower())):
            known = did_you_mean(calendar, seed_column("calendars", "calendar"))
            raise ProxdetError(f"{draft.file}: unknown calendar {calendar!r}. {known} Or give a number of months.")
        shift = int(row["months_to_gregorian"])
    return 1900 + (int(interviews.bottom_k(1)[0]) + int(shift) - 1) // 12


def year_on_likely_calendar(
    interviews: pl.Series, entry: SurveyFile, country: str | None, earliest: int, draft: Draft, warns: bool = False
) -> int:
    """The user's calendar wins. Dates that cannot be Gregorian take their country's, or the one that fits.

    It `warns` of a country's own calendar where no programme's habits say which of the two a file is on.
    """
    if entry.calendar is not None:
        return first_year(interviews, entry.calendar, draft)
    own = seed_row("countries", "country", country).get("calendar")
    calendars = ["gregorian", own] if own else ["gregorian", "nepal", "thailand"]
    years = {calendar: first_year(interviews, calendar, draft) for calendar in calendars}
    likely = next((name for name, year in years.items() if earliest <= year <= date.today().year), "gregorian")
    if warns and own and years[own] <= date.today().year:
        draft.warn(
            "calendar_assumed",
            f"The dates are taken to be on the calendar `{likely}`, but {country_name(str(country))} has two. "
            f"Fieldwork began in {years['gregorian']} if they are Gregorian, and in {years[own]} if they are on its "
            f"own. The year picks the abortion rate and orders the rounds, so set `calendar` to gregorian or {own}.",
        )
    elif likely != "gregorian":
        draft.note("calendar_assumed", f"The dates are taken to be on the calendar `{likely}`, in {years[likely]}.")
    return years[likely]


def identify(draft: Draft, entry: SurveyFile, country: str | None, year: int, part: str | None = None) -> None:
    """Begins the survey's row of `surveys`. `part` is what it seems to cover, if not all its country."""
    if not 1900 <= year <= 2200:
        raise ProxdetError(
            f"{draft.file}: {draft.name('interview_date')} puts fieldwork in {year}, so it is no century-month code "
            "(12 x years since 1900 + month). Export the dates as such codes, or set `calendar` in a config file."
        )
    if not 1970 <= year <= 2040:
        message = f"The dates put fieldwork in {year}. If that is wrong, set `calendar` for this file in a config file."
        draft.warn("unlikely_year", message)
    nation = country_name(country) if country else Description.nation
    draft.describe(country=country, nation=nation, year=year, series=country, file_name=entry.file_name)
    part = entry.covers or part
    if part and label_key(part) not in ("all", label_key(nation)) and not is_country(part, country):
        # A part pairs only with its own rounds, and has none of its country's official figures.
        name, series = f"{part} ({nation})" if country else part, f"{country or ''}/{label_key(part)}"
        draft.describe(part=name, series=series, has_official_figures=False)
    words = "".join(each if unicodedata.category(each)[0] in "LMN" else " " for each in part or "").split()
    suffix = "".join(f"_{word}" for word in words) if draft.description.part else ""
    draft.set(id=entry.id or (f"{country}{year}{suffix}" if country else draft.survey.id))
