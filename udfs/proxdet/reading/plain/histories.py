"""The plain layout's pregnancies: from a file with a row for each, or from columns in each woman's own row."""

from itertools import accumulate
from operator import or_

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.decoding.dates import read_dates
from proxdet.reading.decoding.decoder import decode, one_by_one
from proxdet.reading.decoding.values import Value
from proxdet.reading.decoding.words import as_number, read_words
from proxdet.reading.layer import OUTCOME
from proxdet.reading.plain.long_table import in_each_row, rows_without_birth

# More than a few in a place without a date is a filler.
_MOST_BABIES, _FEW_BABIES = 9, 4
# Surveys use these for no answer, and hardly a delivery in the world has had so many.
_NO_ANSWER = (7, 8, 9)
# The share of recent mothers whose last birth may lie beyond the columns of breastfeeding.
_MOST_BEYOND = 0.05


def _babies(born: Columns, name: str, is_birth: pl.Series) -> pl.Series:
    """A number that is not known is 1. Null where the user's codes say that a 0 is no birth."""
    uncoded = one_by_one(lambda value: 1.0 if value.number in _NO_ANSWER else as_number(value))
    decoded = decode(born, name, as_number, uncoded, "a number")
    decoded.record("babies")
    unknown = [v for cell, v in decoded.values.items() if v.number in _NO_ANSWER and cell not in decoded.keys]
    if count := int(decoded.holders(unknown).sum()):
        numbers = sorted({f"{value.number:g}" for value in unknown})
        message = (
            f"{born.spelling(name)} is {' or '.join(numbers)} for {count:,} births. That is taken for no answer, and "
            f"as one baby. To say so, or how many there were: codes: {{babies: {{{numbers[0]}: 1}}}}"
        )
        born.draft.warn("unknown_codes", message, count)
    babies = born.checked(name, decoded.series(pl.Float64()), "number of babies", whole=True)
    if (odd := is_birth & ~babies.is_between(1, _MOST_BABIES)).any():
        problem = (
            f"A live birth is of 1 to {_MOST_BABIES} babies. Correct it, or say in a config file that it is no birth, "
            "or how many: codes: {babies: {0: null, 99: 1}}"
        )
        born.refuse(name, babies.filter(odd)[0], problem, odd)
    none = [cell for cell, value in decoded.values.items() if value == Value(0, value.label)]
    is_none = babies.is_null() & decoded.raw.is_in(none).fill_null(False)
    return pl.select(pl.when(~is_none).then(babies.fill_null(1))).to_series()


def _pregnancies(born: Columns, place: str, rows: pl.Series, interviews: pl.Series) -> pl.DataFrame:
    """Of these rows. `place` ends the names of the columns, as in "date 3". Without an outcome a row is a birth, but
    one whose outcome is mapped to null is none."""
    outcome, babies, breastfeeding = (f"{name}{place}" for name in ("outcome", "babies", "breastfeeding"))
    born.keep(rows)
    outcomes = pl.repeat("birth", len(rows), dtype=OUTCOME, eager=True)
    outcomes = read_words(born, outcome, OUTCOME, blank="birth") if outcome in born else outcomes
    born.keep(is_needed := (rows & (outcomes != "other")).fill_null(False))
    read = read_dates(born, f"date{place}", interviews).with_columns(outcome=outcomes, babies=1)
    born.keep(is_birth := (is_needed & (outcomes == "birth")).fill_null(False))
    if babies in born:
        read = read.with_columns(babies=pl.when(is_birth).then(_babies(born, babies, is_birth)).otherwise(1))
    if breastfeeding in born:
        read = read.with_columns(breastfeeding=read_words(born, breastfeeding, pl.Boolean()))
    return read.with_row_index("row").filter(is_needed, pl.col("babies").is_not_null())


def _shows_pregnancy(columns: Columns, place: str, interviews: pl.Series) -> pl.Series:
    """By its date, its outcome or its babies."""
    is_filled = read_dates(columns, f"date{place}", interviews)["is_stated"]
    if (name := f"outcome{place}") in columns and not columns.is_constant(name):
        is_filled |= columns.texts(name).is_not_null()
    if (name := f"babies{place}") in columns and not columns.is_constant(name):
        babies = decode(columns, name, as_number, one_by_one(as_number), "a number").series(pl.Float64())
        is_filled |= babies.is_between(1, _FEW_BABIES).fill_null(False)
    return is_filled


def _births_of_long_table(born: Columns, keys: pl.Series, rows: pl.Series, interviews: pl.Series) -> pl.Series:
    """Those of these rows that hold a pregnancy."""
    # A loss needs no date, and may have any filler for one.
    has_outcomes = "outcome" in born and not born.is_constant("outcome")
    born.keep(may_be_blank := rows & born.texts("outcome").is_null() if has_outcomes else rows)
    is_none = rows_without_birth(keys, may_be_blank & ~_shows_pregnancy(born, "", interviews))
    message = f"Women and births are read from one long table, of which {is_none.sum():,} rows hold no birth."
    born.draft.note("long_table", message, int(is_none.sum()))
    return rows & ~is_none


def from_rows(
    born: Columns, keys: pl.Series, counted: pl.Series, interviews: pl.Series, is_long_table: bool
) -> pl.DataFrame:
    """With `breastfeeding`, where the file has it. `keys` has each row's mother."""
    if born.parts("date") != ["date"]:
        raise ProxdetError(f"{born.table.name} has a row for each birth, so `date` takes one column. Name one.")
    rows, interviews = counted.gather(keys).fill_null(False), interviews.gather(keys)
    if is_long_table:
        rows = _births_of_long_table(born, keys, rows, interviews)
        if "breastfeeding" in born:
            born.replace("breastfeeding", in_each_row(born.stored("breastfeeding"), keys))
    read = _pregnancies(born, "", rows, interviews)
    return read.with_columns(woman_key=keys.gather(read["row"]))


def _filled_places(women: Columns, places: list[str], interviews: pl.Series) -> list[pl.Series]:
    """For each place, the women who have a pregnancy in it. A gap before a place that is filled is one."""
    filled = [_shows_pregnancy(women, place, interviews) for place in places]
    # A history fills up from one end. Columns of which that is not so, such as one for each year, have no gaps.
    step = 1 if filled[0].sum() < filled[-1].sum() else -1
    closed = list(accumulate(filled[::step], or_))[::step]
    gaps = sum(int((whole & ~own).sum()) for whole, own in zip(closed, filled, strict=True))
    return closed if 2 * gaps < sum(int(own.sum()) for own in filled) and "outcome 1" not in women else filled


def _check_breastfeeding(women: Columns, parts: list[pl.DataFrame], interviews: pl.Series) -> None:
    """Surveys ask it of the latest births alone, so it may have fewer columns, if those are the first places."""
    births = pl.concat(
        part.select("row", "date", "outcome", is_asked=pl.lit("breastfeeding" in part)) for part in parts
    )
    births = births.filter(interviews.gather(births["row"]) - pl.col("date") <= 36, outcome="birth")
    mothers = births.filter(pl.col("date") == pl.max("date").over("row")).group_by("row").agg(pl.any("is_asked"))
    if (beyond := int((~mothers["is_asked"]).sum())) > _MOST_BEYOND * mothers.height:
        raise ProxdetError(
            f"{women.table.name}: the settings give {len(parts)} columns for date, and "
            f"{len(women.parts('breastfeeding'))} for breastfeeding, which are paired in order. The last births of "
            f"{beyond:,} of {mothers.height:,} recent mothers lie beyond those. List the latest birth first in both, "
            "or name the one column of breastfeeding that is of her last birth."
        )


def from_columns(women: Columns, kept: pl.Series, interviews: pl.Series) -> pl.DataFrame:
    places = [part.removeprefix("date") for part in women.parts("date")]
    for name in filter(women.is_mapped, ("outcome", "babies", "breastfeeding")):
        if (count := len(women.parts(name))) > len(places) or (count < len(places) and name != "breastfeeding"):
            raise ProxdetError(
                f"{women.table.name}: the settings give {len(places)} columns for date, and {count} for {name}. "
                "Name one for each birth, in the same order."
            )
    filled = zip(places, _filled_places(women, places, interviews), strict=True)
    parts = [_pregnancies(women, place, is_filled, interviews) for place, is_filled in filled]
    women.keep(kept)
    # A single column of breastfeeding is the woman's own.
    if "breastfeeding 1" in women:
        _check_breastfeeding(women, parts, interviews)
    headings = ", ".join(women.heading(f"date{p} year" if f"date{p} year" in women else f"date{p}") for p in places)
    women.draft.note("birth_columns", f"The births are read from {len(places)} columns: {headings}.")
    return pl.concat(parts, how="diagonal").with_columns(woman_key=pl.col("row").cast(pl.Int32))
