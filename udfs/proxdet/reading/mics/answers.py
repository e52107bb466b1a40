"""What MICS's codes and labels mean in the layer. seeds/mics has the names and the words."""

import re

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.project import seed
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.decoding.dates import read_dates
from proxdet.reading.decoding.decoder import Reading, decode, one_by_one
from proxdet.reading.decoding.values import Value
from proxdet.reading.decoding.words import as_number, read_numbers, read_words
from proxdet.reading.draft import Draft
from proxdet.reading.formats.names import plain_words
from proxdet.reading.layer import UNION, WOMEN

NO_ANSWER = next(row["label_pattern"] for row in seed("mics_codes") if row["variable"] == "any")
# Amenorrhea is asked after a birth in the last two years.
AMENORRHEA_ASKED_MONTHS = 24
_DAYS, _WEEKS, _YEARS, _FIRST_SPECIAL = 1, 2, 4, 97
_UNITS = {1: "yes, up to 30 days", 2: "yes, up to 4 weeks", 3: "no, unless 0 months", 4: "no, unless 0 years"}


def _meaning(row: dict[str, str]) -> object:
    return {"yes": True, "no": False}.get(row["meaning"], row["meaning"] or None)


def _by_label(kind: str) -> Reading:
    def reading(value: Value) -> object:
        words = plain_words(value.label or "")
        rows = [row for row in seed("mics_codes") if row["variable"] in ("any", kind) and row["label_pattern"]]
        for row in rows:
            if re.search(row["label_pattern"], words):
                return _meaning(row)
        raise KeyError(value)

    return reading


def _by_code(kind: str) -> Reading:
    rows = [row for row in seed("mics_codes") if row["variable"] == kind]
    meanings = {float(code): _meaning(row) for row in rows for code in row["codes"].split()}
    return lambda value: meanings[value.number]  # type: ignore[index]


def _either(first: Reading, second: Reading) -> Reading:
    def reading(value: Value) -> object:
        try:
            return first(value)
        except KeyError:
            return second(value)

    return reading


def _usual(kind: str) -> Reading:
    """A label that is known wins over the code."""
    return _either(_by_label(kind), _by_code(kind))


def yes_or_no(columns: Columns, name: str, kind: str = "yes_no") -> pl.Series:
    if name not in columns:
        return pl.repeat(None, len(columns.raw("line")), dtype=pl.Boolean, eager=True)
    return read_words(columns, name, pl.Boolean(), _usual(kind))


def read_union(columns: Columns, draft: Draft) -> pl.Series:
    """By its labels. Where they go against the question on a present union, and the usual codes do not, by those."""
    union, now = read_words(columns, "union", UNION, _usual("union")), yes_or_no(columns, "in_union", "in_union")

    def agrees(statuses: pl.Series) -> bool:
        same = (statuses == "current") == now
        return not same.count() or same.sum() >= 0.95 * same.count()

    if agrees(union):
        return union
    name, other = columns.heading("union"), columns.heading("in_union")
    by_labels = draft.survey.codebook
    draft.set(codebook=tuple(row for row in by_labels if row["column_name"] != "union"))
    by_code = read_words(columns, "union", UNION, _either(_by_code("union"), lambda _: None))
    if agrees(by_code):
        message = f"The labels of {name} disagree with {other}, and its usual codes do not, so the codes were taken."
        draft.warn("labels_overruled", message)
        return by_code
    draft.set(codebook=by_labels)
    draft.refuse_unless_forced(
        f"{draft.file}: {name} and {other} disagree on who is in a union",
        f"Say what the values of {name} mean in a config file: codes: {{union: {{1: current, 2: former, 3: never}}}}.",
    )
    return union


def read_residence(columns: Columns, draft: Draft) -> pl.Series:
    """Some countries add places, such as camps, that are neither urban nor rural."""
    codes, neither = set(columns.raw("residence").drop_nulls()), []

    def unknown(value: Value) -> object:
        if value.number == 1 or codes <= {1, 2}:
            return _by_code("residence")(value)
        neither.append(str(value))
        return None

    residence = read_words(columns, "residence", WOMEN["residence"], _either(_by_label("residence"), unknown))
    if neither:
        message = (
            f"{columns.heading('residence')} has places that are neither urban nor rural: {', '.join(neither)}. Their "
            "women are left out of that dimension only. To count them, map `residence` under `codes` in a config file."
        )
        draft.warn("unknown_codes", message)
    return residence


def read_recent_sex(columns: Columns) -> pl.Expr:
    """Up to 30 days or 4 weeks ago. A woman who gave the age of her first sex, and no date of her last, had none."""
    if "last_sex_unit" not in columns or "last_sex_number" not in columns:
        return pl.lit(None, pl.Boolean)
    units = decode(columns, "last_sex_unit", as_number, one_by_one(as_number), "a number")
    units.record("recent_sex", lambda unit: _UNITS.get(unit, "no"))
    unit, number = pl.lit(units.series(pl.Float64())), pl.lit(read_numbers(columns, "last_sex_number"))
    first = pl.lit(read_numbers(columns, "first_sex") if "first_sex" in columns else None)
    most = pl.when(unit == _DAYS).then(30).when(unit == _WEEKS).then(4).otherwise(0)
    is_dated = unit.is_between(_DAYS, _YEARS) & (number < _FIRST_SPECIAL)
    return pl.when(is_dated).then(number <= most).when(unit.is_not_null() | (first < _FIRST_SPECIAL)).then(False)


def read_amenorrhea(columns: Columns, pregnant: pl.Series) -> pl.Expr:
    """It has ended for a pregnant woman, and after a birth too long ago to be asked about."""
    returned = yes_or_no(columns, "period_returned")
    if not returned.count():
        return pl.lit(None, pl.Boolean)
    is_long_ago = (pl.col("last_child_months") >= AMENORRHEA_ASKED_MONTHS).fill_null(True)
    return (
        pl.when(pregnant.fill_null(False) | (columns.texts("period_returned").is_null() & is_long_ago))
        .then(False)
        .otherwise(~returned)
    )


def is_completed(columns: Columns) -> pl.Series:
    """The file also lists women who were not interviewed."""
    if "result" not in columns:
        dates = (read_dates(columns, name)["date"].is_not_null() for name in ("interview_date", "date_of_birth"))
        return next(dates) & next(dates)
    completed = (read_numbers(columns, "result") == 1).fill_null(False)
    if not completed.any():
        raise ProxdetError(
            f"{columns.table.name}: {columns.heading('result')} is 1 (completed) for no woman. If another variable has "
            "the result of the interview, name it in a config file: columns: {result: <its column>}"
        )
    return completed
