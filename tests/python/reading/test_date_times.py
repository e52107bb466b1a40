"""Dates with times of day, in time zones and on other calendars; and the text of R's files."""

import struct
import tracemalloc
from datetime import date, datetime, timedelta

import polars as pl
import pytest

from helpers.files import cmc, messages, read, refusal, write
from helpers.plain import BIRTHS, WOMEN, pair
from proxdet.reading.decoding.midnights import local_dates
from proxdet.reading.formats import r_data
from proxdet.reading.formats.table import Hints

DAYS = pl.datetime_range(datetime(1985, 1, 1), datetime(2015, 12, 31), eager=True)
FIRSTS = BIRTHS["date"].str.to_datetime("%Y-%m")
CODES = [cmc(day.year, day.month) for day in FIRSTS]
ZONES = ["Europe/London", "Atlantic/Azores", "Africa/Nairobi", "Asia/Kathmandu", "Australia/Sydney", "America/Lima"]
HINTS = Hints(None, None, frozenset(), ())


def in_utc(days, zone):
    local = days.dt.replace_time_zone(zone, ambiguous="earliest", non_existent="null")
    local = local.fill_null(
        (days + timedelta(hours=2)).dt.replace_time_zone(zone, ambiguous="earliest", non_existent="null")
    )
    return local.dt.convert_time_zone("UTC").dt.replace_time_zone(None)


def ints(*numbers):
    return struct.pack(f">{len(numbers)}i", *numbers)


def cell(text, encoding="utf-8"):
    flags = 0x4009 if encoding == "latin-1" else 0x8009
    return ints(9, -1) if text is None else ints(flags, len(data := text.encode(encoding))) + data


def texts(*each, encoding="utf-8"):
    return ints(16, len(each)) + b"".join(cell(text, encoding) for text in each)


def attributes(named):
    return b"".join(ints(0x402, 1) + cell(name) + value for name, value in named.items()) + ints(254)


def write_rds(path, columns):
    """By the layout in "R Internals"."""
    about = attributes({"names": texts(*columns), "class": texts("data.frame")})
    head = b"X\n" + ints(3, 0x40300, 0x30500, 5) + b"UTF-8" + ints(0x313, len(columns))
    path.write_bytes(head + b"".join(columns.values()) + about)
    return path


@pytest.mark.parametrize(
    "form",
    [
        "%b %d, %Y %I:%M:%S %p",
        "%d%b%Y:%H:%M:%S",
        "%d%b%Y %H:%M:%S%.3f",
        "%a %b %d %H:%M:%S EAT %Y",
        "%a %b %d %Y %H:%M:%S GMT+0300 (East Africa Time)",
        "%A, %dth %B %Y at %I:%M %p",
        "%a, %d %b %Y %H:%M:%S +0300",
        "%m/%d/%Y, %I:%M %p",
        "%d.%m.%Y %H.%M.%S",
        "%Y-%m-%dT%H:%M:%S+03:00",
    ],
)
def test_times_of_day_and_weekdays_are_set_aside(tmp_path, form):
    written = (FIRSTS.dt.month_end() + timedelta(hours=23)).dt.strftime(form)
    assert pair(tmp_path, births=BIRTHS.with_columns(date=written)).pregnancies["date"].to_list() == CODES


@pytest.mark.parametrize("zone", [*ZONES, "Pacific/Auckland", "Pacific/Honolulu", "Pacific/Pago_Pago", "UTC"])
def test_midnights_give_their_own_days(zone):
    assert local_dates(in_utc(DAYS, zone)).equals(DAYS.dt.date())


@pytest.mark.parametrize(
    "moments",
    [
        DAYS + timedelta(hours=23, minutes=59),
        DAYS + timedelta(hours=12),
        in_utc(DAYS + timedelta(hours=12), "Europe/London"),
        DAYS.to_frame("day").select(pl.col("day") + pl.duration(hours=pl.int_range(pl.len()) % 24)).to_series(),
        (DAYS + timedelta(hours=22)).dt.replace_time_zone("Africa/Nairobi"),
    ],
)
def test_other_times_of_day_stay_on_their_days(moments):
    assert local_dates(moments).equals(DAYS.dt.date())


@pytest.mark.parametrize(
    ("zone", "stated"),
    [
        (ZONES[0], ""),
        (ZONES[0], None),
        (ZONES[2], "UTC"),
        (ZONES[3], ZONES[3]),
        (ZONES[4], "AEST"),
        ("Pacific/Fiji", ""),
    ],
)
def test_rs_date_times_in_any_zone(tmp_path, zone, stated):
    seconds = struct.pack(f">{len(FIRSTS)}d", *in_utc(FIRSTS, zone).dt.epoch("s"))
    about = {"class": texts("POSIXct", "POSIXt")} | ({} if stated is None else {"tzone": texts(stated)})
    ids, dates = ints(13, len(FIRSTS), *BIRTHS["woman_id"]), ints(0x30E, len(FIRSTS)) + seconds + attributes(about)
    births = write_rds(tmp_path / "births.rds", {"woman_id": ids, "date": dates})
    survey = read(write(WOMEN, tmp_path / "women.csv"), births=births)
    assert survey.pregnancies["date"].to_list() == CODES
    assert len(messages(survey, "time_zone_assumed")) == (stated != zone)


@pytest.mark.parametrize("suffix", [".parquet", ".dta", ".sav", ".csv"])
def test_midnights_that_were_exported(tmp_path, suffix):
    moments = in_utc(FIRSTS, "Europe/London")
    births = BIRTHS.with_columns(date=moments.dt.strftime("%FT%TZ") if suffix == ".csv" else moments)
    assert pair(tmp_path, WOMEN.drop("pregnant"), births, suffix).pregnancies["date"].to_list() == CODES


def test_a_countrys_own_calendar_gives_the_year_both_ways(tmp_path):
    def moved(years):
        def later(name):
            return pl.format("{}{}", pl.col(name).str.head(4).cast(int) + years, pl.col(name).str.tail(3)).alias(name)

        return WOMEN.with_columns(later("interview_date"), later("date_of_birth")), BIRTHS.with_columns(later("date"))

    assert WOMEN["interview_date"].min() < "2020-05"
    survey = pair(tmp_path, *moved(-12), country="Ethiopia")
    (found,) = (row for row in survey.findings if row["check_name"] == "calendar_assumed")
    assert survey.id == "ET2008" and found["severity"] == "warning"
    assert "2008 if they are Gregorian, and in 2015" in found["message"]
    assert not messages(pair(tmp_path, *moved(-12), country="Ethiopia", calendar="gregorian"), "calendar_assumed")
    assert not messages(pair(tmp_path, *moved(date.today().year - 2020), country="Ethiopia"), "calendar_assumed")


def test_an_r_files_text_is_unpacked_only_when_it_is_read(tmp_path):
    words = ["Perú", None, "", "Côte"] * 2500
    columns = {f"q{n}": texts(*words) for n in range(10)} | {"old": texts(*words, encoding="latin-1")}
    path = write_rds(tmp_path / "text.rds", columns)
    # The first use imports the library.
    r_data.RTable("text.rds", path, HINTS)
    tracemalloc.start()
    table = r_data.RTable("text.rds", path, HINTS)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # Reading reserves one block.
    assert peak < 3 * path.stat().st_size + 2**24
    column = table.read([3, 10])
    assert table.height == 10_000 and column(3).to_list() == column(10).to_list() == words
    path.write_bytes(path.read_bytes()[:50_000])
    assert "truncated" in refusal(path)


def test_a_file_that_does_not_fit_in_memory_is_told_what_to_do(tmp_path, monkeypatch):
    monkeypatch.setattr(r_data, "set_texts_aside", lambda _: bytearray(2**62))
    assert "does not fit in the memory" in refusal(write_rds(tmp_path / "women.rds", {"a": ints(13, 1, 1)}))
