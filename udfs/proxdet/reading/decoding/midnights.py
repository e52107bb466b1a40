"""Dates that are stored as moments.

R's POSIXct and its like hold a date as midnight where the file was made, counted in UTC. East of Greenwich that falls
on the day before, so the first of a month lies in the month before. The file seldom names the zone, but it shows: all
times of day are alike, but for summer time.
"""

import polars as pl

from proxdet.reading.formats.numbers import clean

_HOUR, _DAY = 3600, 86_400
# A zone's changes over a lifetime. Each offset is a whole quarter of an hour.
_MOST_TIMES, _WIDEST_SPAN, _STEP = 8, 3 * _HOUR, _HOUR // 4
# From here to noon, a time is midnight in the Pacific on either side of the date line, or is noon in Europe.
_FARTHEST_EAST, _NOON = 10 * _HOUR, 12 * _HOUR
# What follows the seconds of a time that names no zone but UTC.
_IN_UTC = r"(?i)(\.0+)? ?(Z|UTC|GMT|\+00(:?00)?)?$"
# As R, pandas and databases write them. SAS and Stata write the time on the clock.
_FORMATS = ("%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S")


def as_moments(column: pl.Series) -> pl.Series | None:
    """A column of date-times, or of text that was exported from one. Other text in it, such as a filler, is null."""
    if column.dtype == pl.Datetime:
        return column
    if column.dtype not in (pl.String, pl.Categorical):
        return None
    if not column.unique().cast(pl.String).str.contains(":", literal=True).any():
        return None
    texts = clean(column.cast(pl.String)).str.replace(_IN_UTC, "")
    moments = pl.select(pl.coalesce(texts.str.to_datetime(form, strict=False) for form in _FORMATS)).to_series()
    return moments if moments.count() else None


def _are_midnights(times: list[int]) -> bool:
    if len(times) > _MOST_TIMES or any(time % _STEP for time in times):
        return False
    return any(all((time - first) % _DAY <= _WIDEST_SPAN for time in times) for first in times)


def _is_east(days: pl.Series, times: pl.Series) -> bool:
    """Beyond the date line it shows by dates that end a month, or by a summer time in January."""
    if (times > _NOON).any() or 2 * (days == days.dt.month_end()).sum() > days.count():
        return True
    january, july = (times.filter(days.dt.month() == month).cast(pl.Int64) for month in (1, 7))
    return bool((january == _NOON - _HOUR).any() and (july == _NOON).all() and len(july))


def local_dates(moments: pl.Series) -> pl.Series:
    """The dates that were meant. A column that names a zone other than UTC is taken at its word."""
    days, times = moments.dt.date(), moments.dt.time().cast(pl.Int64) // 10**9
    is_in_utc = moments.dt.replace_time_zone(None).dt.epoch("s").equals(moments.dt.epoch("s"))
    if is_in_utc and _are_midnights(times.drop_nulls().unique().to_list()) and _is_east(days, times):
        return (days.cast(pl.Int32) + (times >= _FARTHEST_EAST).cast(pl.Int32)).cast(pl.Date)
    return days
