"""Turns a column's values into meanings, for every reader, and writes what it did into the survey's codebook.

The user's `codes` come first, and the reader's own rule takes the rest. A value that neither covers is an error.
"""

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import polars as pl

from proxdet.errors import ProxdetError, did_you_mean
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.decoding.mapping import whole_name
from proxdet.reading.decoding.values import BLANK, Cell, Value
from proxdet.reading.formats.names import tidy

# Gives a value's meaning, which is None for no answer, or raises KeyError.
Reading = Callable[[Value], Any]
# Gives the meanings of a column's values that have no key. It also gets the meanings of those that have one.
Rule = Callable[[list[Value], dict[Value, Any]], dict[Value, Any]]
# A column with more values than this is a quantity or a date, which the codebook lists by the keys that group it.
_MOST_LISTED = 100


class UnreadableError(Exception):
    """A rule cannot read a value. Without a `problem`, the decoder words it."""

    def __init__(self, value: Value, problem: str | None = None) -> None:
        super().__init__(value)
        self.value, self.problem = value, problem


def one_by_one(reading: Reading) -> Rule:
    """The rule of a reader for which a value's meaning does not depend on the others."""

    def meaning(value: Value) -> Any:
        try:
            return reading(value)
        except KeyError:
            raise UnreadableError(value) from None

    return lambda values, _: {value: meaning(value) for value in values}


def _in_words(meaning: object) -> str:
    if isinstance(meaning, float):
        return f"{meaning:g}"
    return "no answer" if meaning is None else ("no", "yes")[meaning] if isinstance(meaning, bool) else str(meaning)


@dataclass(frozen=True)
class Decoded:
    columns: Columns
    name: str
    raw: pl.Series
    # Each of these is by cell.
    values: dict[Cell, Value]
    keys: dict[Cell, str]
    meanings: dict[Cell, Any]

    def series(self, dtype: pl.DataType, of: Callable[[Any], object] = lambda meaning: meaning) -> pl.Series:
        """Each row's meaning, or something `of` it."""
        new = {cell: of(meaning) for cell, meaning in self.meanings.items() if meaning is not None}
        if not new:
            return pl.repeat(None, len(self.raw), dtype=dtype, eager=True)
        cells, meanings = pl.Series(list(new), dtype=self.raw.dtype), pl.Series(list(new.values()), dtype=dtype)
        return self.columns.where_kept(self.raw.replace_strict(cells, meanings, default=None, return_dtype=dtype))

    def holders(self, values: Collection[Value]) -> pl.Series:
        """The rows that hold these values, and have no key."""
        cells = [cell for cell, value in self.values.items() if value in values and cell not in self.keys]
        return self.raw.is_in(cells).fill_null(False)

    @property
    def has_words(self) -> bool:
        """Whether a column of numbers was one of categories before the user's codes."""
        return any(self.values[cell].label for cell in self.keys)

    def record(self, column_name: str, of: Callable[[Any], object] = lambda meaning: meaning) -> None:
        """Enter the column in the codebook, under the layer's name for it."""
        counts = dict(self.columns.kept_only(self.raw).alias("cell").value_counts().iter_rows())
        listed: Counter[tuple[str | None, str | None, str]] = Counter()
        texts = {text: label for text, label in self.columns.text_labels(self.name).items() if text != label}
        in_order = sorted(self.values.items(), key=lambda item: _place(item[1]))
        for cell, (number, label) in in_order:
            text = None if cell is None else tidy(cell) or None if isinstance(cell, str) else f"{cell:.15g}"
            if len(self.values) > _MOST_LISTED and cell in self.keys and self.values[cell] != BLANK:
                text, number = self.keys[cell], None
            meaning = None if self.meanings[cell] is None else of(self.meanings[cell])
            entry = (text, texts.get(text or "") if number is None else label, _in_words(meaning))
            listed[entry] += counts[cell]
        column = {"column_name": column_name, "file_column": self.columns.heading(self.name)}
        self.columns.draft.add(
            codebook=[
                column | {"value": value, "label": label, "meaning": meaning, "rows": rows}
                for (value, label, meaning), rows in listed.items()
            ]
        )


def _place(value: Value) -> tuple[bool, bool, float, str]:
    return value == BLANK, value.number is None, value.number or 0, value.label or ""


def decode(
    columns: Columns,
    name: str,
    given: Reading,
    own: Rule,
    expected: str,
    *,
    variable: str | None = None,
    whole: bool = True,
    blank: object = None,
    meanings: str = "its meaning, or null for no answer",
) -> Decoded:
    """`given` reads the meanings that `codes` give, which are `expected`. `variable` is a further name that `codes` may
    have for the column, and `blank` the meaning of a blank that no key covers. An error offers `meanings`."""
    raw, codes = columns.raw(name), columns.codes(name, variable)
    values = columns.values(name, raw, whole)
    keys, of_keys = codes.match(values, columns.is_logical(name)), {}
    for key in codes.given if values else ():
        try:
            of_keys[key] = None if (ours := codes.meaning(key)) == BLANK else given(ours)
        except KeyError:
            if key in keys.values():
                choices = expected.removeprefix("one of ").split(", ") if expected.startswith("one of ") else []
                near = did_you_mean(str(codes.given[key]), choices) if choices else "Correct it."
                raise ProxdetError(f"{codes.where} give {ours}, which is not {expected}. {near}") from None
    rest = list(dict.fromkeys(value for cell, value in values.items() if cell not in keys and value != BLANK))
    try:
        of_values = own(rest, {values[cell]: of_keys[key] for cell, key in keys.items()}) | {BLANK: blank}
    except UnreadableError as error:
        value, rows = error.value, Decoded(columns, name, raw, values, keys, {}).holders([error.value])
        problem = error.problem or (
            f"That is not {expected}, and no code covers it. Correct it, or say what it means in a config file: "
            f"codes: {{{variable or whole_name(name)}: {{{value}: <{meanings}>}}}}"
        )
        columns.refuse(name, value.label or value.number, problem, rows)
    of_cells = {cell: of_keys[keys[cell]] if cell in keys else of_values[value] for cell, value in values.items()}
    return Decoded(columns, name, raw, values, keys, of_cells)
