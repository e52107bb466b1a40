"""Dates as people write them, as century-month codes: 12 x years since 1900 + month.

A date without its month takes July, or in the year of the interview the middle month so far.
"""

import re
from functools import partial
from typing import NamedTuple

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.decoding.decoder import Decoded, Reading, decode, one_by_one
from proxdet.reading.decoding.mapping import whole_name
from proxdet.reading.decoding.midnights import as_moments, local_dates
from proxdet.reading.decoding.values import Value
from proxdet.reading.formats.names import plain_words, tidy

_EXPECTED = "a century-month code, a date such as 2002-03-15, or a month such as 2002-03"
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
# Wide enough for the Thai calendar. The last code is below the 9997 to 9999 that surveys use for no answer.
_FIRST_YEAR, _LAST_YEAR, _LAST_CODE = 1900, 2699, 9600
# A month of 0 or less, or of 77, 88, 98 and the like, was forgotten. 13 and up may be a season or a slip.
_FIRST_FILLER = 77
# Java writes the year last, after the time and its zone.
_TIME = re.compile(r"(?<=\d)(?:,? (?:at )?|[t:_])\d\d?(?::\d\d|\.\d\d\.\d\d\b| ?[ap]m\b).*?( \d{4})?$")
_WEEKDAY_OR_ORDINAL = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?<=\d)(?:st|nd|rd|th)\b")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.m](\d\d?)(?:[-/.](\d\d?))?")
_YEAR_LAST = re.compile(r"(?:(\d\d?)[-/.])?(\d\d?)[-/.](\d{4})")
_DIGITS = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)?")
_NAMED = re.compile(r"(?:\d\d?[-/ ]?)?([a-z]{3,9})\.?,?[-/ ]?(?:\d\d?,? )?(\d{4})")
# What `codes` say of a birth whose date is unknown, where null would mean that there is none. Its year is 0.
_UNDATED = Value(None, "undated")
_MEANINGS = "null if there is no such event, or undated if its date is unknown"
# Beyond this share of dates without a month, the window of the rates cannot be drawn.
MOST_WITHOUT_MONTH = 0.2
NEEDS_MONTHS = "Rates and durations count the months before each interview, so years alone will not do."


class _Date(NamedTuple):
    year: int
    month: int | None


class _Calendar(NamedTuple):
    """Where a calendar's years and months are not those of its century-month codes."""

    # Ethiopia's thirteenth month has five or six days, and counts with the twelfth.
    has_13_months: bool
    # Afghanistan's codes count from 1300, as others do from 1900.
    counts_from_1300: bool

    def year(self, number: float) -> float:
        return number + 600 if self.counts_from_1300 and 1300 <= number < 1500 else number

    def month(self, number: float) -> int | None:
        return _month(12 if self.has_13_months and number == 13 else number)


def _calendar(columns: Columns) -> _Calendar:
    name = str(columns.entry.calendar).lower()
    return _Calendar(name == "ethiopia", name == "afghanistan")


def _month(number: float) -> int | None:
    if number % 1 or 12 < number < _FIRST_FILLER:
        raise KeyError(number)
    return int(number) if 1 <= number <= 12 else None


def _named_month(name: str) -> int:
    return {month[:length]: n for n, month in enumerate(_MONTHS, 1) for length in range(3, 10)}[name]


def _written(calendar: _Calendar, year: str, month: str | int, day: str | None = None) -> _Date:
    if 32 < int(day or 1) < _FIRST_FILLER or int(year) > _LAST_YEAR:
        raise KeyError(day)
    return _Date(int(calendar.year(int(year))), calendar.month(int(month)))


def _date_alone(text: str) -> str:
    """In lower case, and without its weekday and its time of day."""
    return _TIME.sub(r"\1", _WEEKDAY_OR_ORDINAL.sub("", tidy(text).lower()))


def _day_comes_first(columns: Columns, name: str) -> bool:
    """In 03/04/2002, by the other dates of the column, and of those of a woman's other births."""
    texts = pl.concat(map(columns.texts, columns.parts(whole_name(name)))).unique(maintain_order=True).drop_nulls()
    dates = {text: found for text in texts if (found := _YEAR_LAST.fullmatch(_date_alone(text))) and found[1]}
    day_first, month_first = (any(12 < int(found[n]) < _FIRST_FILLER for found in dates.values()) for n in (1, 2))
    own = set(columns.texts(name).unique())
    unclear = [text for text, found in dates.items() if int(found[1]) != int(found[2]) and text in own]
    if day_first == month_first and unclear:
        problem = "The column leaves open whether day or month comes first. Write the year first, as in 2002-03-15."
        columns.refuse(name, unclear[0], problem, columns.texts(name) == unclear[0])
    return not month_first


def _take_dates_of_moments(columns: Columns, name: str) -> None:
    if (moments := as_moments(stored := columns.stored(name))) is None:
        return
    dates = local_dates(moments)
    is_moved = (dates.dt.month() != moments.dt.month()).fill_null(False)
    is_text = stored.dtype != pl.Datetime
    columns.replace(name, dates.cast(pl.String).zip_with(is_moved, stored.cast(pl.String)) if is_text else dates)
    if moved := int(is_moved.sum()):
        message = (
            f"The times of day in {columns.heading(name)} are those of midnight east of Greenwich, stored in UTC. "
            f"The dates are taken as they were there, which puts {moved:,} of them in the next month."
        )
        columns.draft.note("time_zone_assumed", message, moved)


def _in_one_column(columns: Columns, name: str, variable: str | None, latest: int | None) -> Decoded:
    _take_dates_of_moments(columns, name)
    is_text = columns.raw(name).dtype == pl.String
    written = partial(_written, _calendar(columns))
    day_first = is_text and _day_comes_first(columns, name)
    is_written = is_text and bool(columns.texts(name).drop_nulls().str.contains(r"\d{4}[-/m]\d|\d[-/]\d{4}").any())

    def is_year(number: float) -> bool:
        """On Nepal's calendar a code can look like a year. It is one among written dates, or if it is in the future."""
        if latest is None:
            return is_written and _FIRST_YEAR <= number <= _LAST_YEAR
        return _FIRST_YEAR <= number <= 1900 + latest // 12 and (is_written or number > latest)

    def as_date(value: Value) -> _Date:
        number = value.number
        if value == _UNDATED:
            return _Date(0, None)
        if number is not None and number % 1 == 0 and (0 < number < _LAST_CODE or columns.has_codes_for_no_date):
            year, month = divmod(int(number) - 1, 12)
            return _Date(int(number), None) if is_year(number) else _Date(1900 + year, month + 1)
        text = _date_alone(value.label or "") if number is None else f"{number:.15g}"
        # As a number, 2002.10 has lost its last digit.
        if found := (_YEAR_FIRST if number is None else _DIGITS).fullmatch(text):
            return written(*found.groups())
        if number is None and (found := _YEAR_LAST.fullmatch(text)):
            one, other, written_year = found.groups()
            return written(written_year, other, one) if day_first or not one else written(written_year, one, other)
        if found := _NAMED.fullmatch(text):
            return written(found[2], _named_month(found[1]))
        raise KeyError(value)

    return decode(columns, name, as_date, one_by_one(as_date), _EXPECTED, variable=variable, meanings=_MEANINGS)


def _as_year(calendar: _Calendar, value: Value) -> int:
    if value == _UNDATED:
        return 0
    if (year := calendar.year(value.number or 0)) % 1 or not _FIRST_YEAR <= year <= _LAST_YEAR:
        raise KeyError(value)
    return int(year)


def _as_month(calendar: _Calendar, value: Value) -> int | None:
    """A label that names a month wins, since R and pandas number them from 0 or by the alphabet."""
    try:
        return None if value == _UNDATED else _named_month(plain_words(value.label or "").rstrip("."))
    except KeyError:
        if value.number is None:
            raise
        return calendar.month(value.number)


def _years_and_months(columns: Columns, name: str, variable: str | None, latest: int | None) -> pl.DataFrame:
    if f"{name} year" not in columns:
        decoded = _in_one_column(columns, name, variable, latest)
        year, month = (decoded.series(pl.Int32(), of) for of in (lambda date: date.year, lambda date: date.month))
        return pl.DataFrame({"year": year, "month": month})
    units: dict[str, tuple[Reading, str]] = {
        "year": (partial(_as_year, _calendar(columns)), "a year of four digits (or, by `calendar`, of Afghanistan's)"),
        "month": (partial(_as_month, _calendar(columns)), "a month from 1 to 12 (or, by `calendar`, Ethiopia's 13)"),
    }
    return pl.DataFrame(
        {
            unit: decode(
                columns, f"{name} {unit}", reading, one_by_one(reading), expected, variable=variable, meanings=_MEANINGS
            ).series(pl.Int32())
            for unit, (reading, expected) in units.items()
        }
    )


def read_dates(
    columns: Columns, name: str, interviews: pl.Series | None = None, variable: str | None = None
) -> pl.DataFrame:
    """`date`; `lacks_month`; and `is_stated`, where there is at least a month. `interviews` has each row's."""
    raw = None if f"{name} year" in columns or columns.codes(name, variable) else columns.raw(name)
    if raw is not None and raw.dtype == pl.Int32 and raw.is_between(1, _FIRST_YEAR - 1).all():
        return raw.to_frame("date").with_columns(lacks_month=False, is_stated=pl.col("date").is_not_null())
    median = None if interviews is None else interviews.quantile(0.5, "higher")
    # Fieldwork lasts up to some years.
    parts = _years_and_months(columns, name, variable, None if median is None else int(median) + 60)
    year, month, interview = pl.col("year").replace(0, None), pl.col("month"), pl.lit(interviews, pl.Int32) - 1
    middle = pl.when(1900 + interview // 12 == year).then((interview % 12 + 1) // 2 + 1).otherwise(7)
    return parts.select(
        date=(12 * (year - 1900) + month.fill_null(middle)).cast(pl.Int32),
        lacks_month=year.is_not_null() & month.is_null(),
        is_stated=pl.col("year").is_not_null() | month.is_not_null(),
    )


def read_womens_dates(columns: Columns, interview_date: str, date_of_birth: str) -> pl.DataFrame:
    """The layer's columns of these names."""
    interviews, draft = read_dates(columns, interview_date), columns.draft
    births = read_dates(columns, date_of_birth, interviews["date"])
    names = [columns.heading(name) for name in (interview_date, date_of_birth)]
    are_years = (births["date"] >= _FIRST_YEAR) & (interviews["date"] - births["date"]).is_between(10, 95)
    if 2 * are_years.sum() > are_years.count():
        advice = f"Export them with their months, or map each: columns: {{{interview_date}: {{year: ..., month: ...}}}}"
        raise ProxdetError(f"{draft.file}: {' and '.join(names)} hold years alone. {NEEDS_MONTHS} {advice}")
    if (count := int(interviews["lacks_month"].sum())) > MOST_WITHOUT_MONTH * interviews["date"].count():
        cause = f"{draft.file}: {count:,} dates of interview ({names[0]}) are years alone"
        draft.refuse_unless_forced(cause, f"{NEEDS_MONTHS} Export them with their months.")
    for dates, kind, name in zip((interviews, births), ("interview", "birth"), names, strict=True):
        if count := int(dates["lacks_month"].sum()):
            draft.note(
                "month_assumed", f"{count:,} women's dates of {kind} ({name}) have no month, and take July.", count
            )
    return pl.DataFrame({"interview_date": interviews["date"], "date_of_birth": births["date"]})
