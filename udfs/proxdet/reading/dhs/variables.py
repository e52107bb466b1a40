"""Finds DHS variables among a file's columns, and turns each into numbers or categories."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NoReturn

import polars as pl

from proxdet.errors import ProxdetError, Row, did_you_mean
from proxdet.project import seed_column, seed_row
from proxdet.reading.dhs import contraceptives
from proxdet.reading.dhs.codes import Decoded, Value, decode, dictionary, split_label
from proxdet.reading.dhs.names import variable_name
from proxdet.reading.formats.names import label_key, tidy
from proxdet.reading.formats.numbers import AmbiguousNumberError, clean, parse_numbers
from proxdet.reading.formats.table import Labels, Table
from proxdet.settings.schema import SurveyFile

_LARGEST_CODE = 10**9


@dataclass(frozen=True)
class Category:
    code: float | None
    label: str | None

    @property
    def name(self) -> str:
        return self.label or f"{self.code:.15g}"


def column_positions(table: Table, entry: SurveyFile) -> dict[str, list[int]]:
    """Where each name is, after the user's `columns` and `weight`."""
    found: dict[str, list[int]] = {}
    for position, name in enumerate(table.columns):
        found.setdefault(variable_name(name), []).append(position)
    mapped = {}
    for ours, theirs in (entry.columns | ({"v005": entry.weight} if entry.weight else {})).items():
        if variable_name(theirs) not in found:
            raise ProxdetError(
                f"{table.name} has no column {theirs!r}, which the settings name for {ours}. "
                + did_you_mean(theirs, table.columns)
            )
        mapped[variable_name(ours)] = found[variable_name(theirs)]
    return found | mapped


def codes_mend(variable: str, value: Value) -> str:
    theirs = repr(value.label) if value.label else f"{value.number:.15g}"
    return f"give its code in a config file: codes: {{{variable}: {{{theirs}: <code>}}}}"


class Variables:
    """A survey's columns under their DHS names. An unreadable value is an error, never a null."""

    def __init__(self, table: Table, entry: SurveyFile) -> None:
        self.table, self._entry = table, entry
        self._positions = column_positions(table, entry)
        self._user_codes = {variable_name(name): codes for name, codes in entry.codes.items()}
        for name in self._user_codes.keys() - self._positions.keys() - set(seed_column("local_variables", "variable")):
            raise ProxdetError(f"{table.name} has no variable {name}, which `codes` names. Map it under `columns`.")
        self._kept: pl.Series | None = None
        self.findings: list[Row] = []
        # By variable: values whose labels are unknown, and whose numbers may not be DHS's.
        self.doubtful: dict[str, list[Value]] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._positions

    @property
    def names(self) -> list[str]:
        return list(self._positions)

    def load(self, names: Iterable[str]) -> None:
        wanted = {name: self._positions[name] for name in names if name in self}
        for name, positions in wanted.items():
            if len(positions) > 1:
                twins = " and ".join(repr(self.table.columns[position]) for position in positions)
                raise ProxdetError(f"{self.table.name}: the columns {twins} are both {name}. Remove or rename one.")
        self._loaded = list(wanted)
        self._column = self.table.read(sorted({positions[0] for positions in wanted.values()}))

    def keep(self, rows: pl.Series) -> None:
        """From now on the other rows read as blank, so that nothing in them can decide anything."""
        self._kept = None if rows.all() else rows

    def blank_rows(self) -> pl.Series:
        blanks = pl.DataFrame({name: self.texts(name).is_null() for name in self._loaded})
        return blanks.select(pl.all_horizontal(pl.all())).to_series()

    def label(self, name: str) -> str:
        return self.table.variable_label(self._positions[name][0])

    def value_labels(self, name: str) -> Labels:
        labels = self.table.value_labels(self._positions[name][0])
        return {number: split_label(text).label or text for number, label in labels.items() if (text := tidy(label))}

    def _raw(self, name: str) -> pl.Series:
        """Integers, floats with null for NaN, or text."""
        column = self._column(self._positions[name][0])
        if column.dtype in (pl.Int8, pl.Int16, pl.Int32):
            column = column.cast(pl.Int32)
        elif column.dtype.is_numeric() or column.dtype in (pl.Boolean, pl.Null):
            column = column.cast(pl.Float64).fill_nan(None)
        else:
            column = column.cast(pl.String)
        return column if self._kept is None else pl.select(pl.when(self._kept).then(column)).to_series()

    def spelling(self, name: str) -> str:
        column = self.table.columns[self._positions[name][0]]
        return name if variable_name(column) == name else f"{name} (column {column})"

    def refuse(self, name: str, value: object, problem: str, rows: pl.Series) -> NoReturn:
        """Stop at the first of these rows."""
        row = rows.arg_true()[0] + self.table.first_row
        shown = f"{value:.15g}" if isinstance(value, float) else repr(value)
        raise ProxdetError(f"{self.table.name}, row {row}: {self.spelling(name)} is {shown}. {problem}")

    def _parse(self, name: str, texts: pl.Series, whole: bool) -> pl.DataFrame:
        """Each distinct text, cleaned, with its number if it is one."""
        raw = texts.unique(maintain_order=True).drop_nulls()
        cleaned = clean(raw)
        try:
            is_whole = (lambda numbers: numbers == numbers.round()) if whole else None
            numbers = parse_numbers(cleaned, self._entry.decimal, self.table.decimal_hint, is_whole)
        except AmbiguousNumberError as error:
            self.refuse(name, error.text, error.mend, clean(texts) == error.text)
        return pl.DataFrame({"raw": raw, "text": cleaned, "number": numbers})

    def _values(self, name: str, raw: pl.Series, labels: Labels, whole: bool) -> dict[float | str, Value]:
        """Each distinct cell of a column, as a number and a label."""
        if raw.dtype != pl.String:
            return {cell: Value(cell, labels.get(cell)) for cell in raw.unique().drop_nulls()}
        return {
            cell: split_label(tidy(text)) if number is None else Value(number, labels.get(number))
            for cell, text, number in self._parse(name, raw, whole).drop_nulls("text").iter_rows()
        }

    def _user_codes_of(self, values: Iterable[Value], *names: str) -> dict[Value, int | None]:
        mapping: dict[float | str | None, int | None] = {}
        for name in names:
            for theirs, ours in self._user_codes.get(name, {}).items():
                mapping[float(theirs) if re.fullmatch(r"-?\d+(\.\d+)?", theirs) else label_key(theirs)] = ours
        keys = ((value, key) for value in values for key in (label_key(value.label or ""), value.number))
        return {value: mapping[key] for value, key in keys if key in mapping} if mapping else {}

    def texts(self, name: str) -> pl.Series:
        return self._raw(name).cast(pl.String).str.strip_chars().replace(["", "NA", "."], None)

    def _decode(self, name: str, definition: Row, raw: pl.Series, labels: Labels, recode: str | None) -> pl.Series:
        variable = definition["variable"]
        cells = self._values(name, raw, labels, definition["kind"] == "integer")
        user: dict[Value, float | None] = dict(self._user_codes_of(cells.values(), variable, name))
        values = [value for value in dict.fromkeys(cells.values()) if value not in user]
        labels = {number: label for number, label in labels.items() if Value(number, label) not in user}

        def holders(chosen: list[Value]) -> pl.Series:
            return raw.is_in([cell for cell, value in cells.items() if value in chosen])

        decoded: Decoded
        if variable == "v312":
            user = {value: contraceptives.listed(code) for value, code in user.items()}
            decoded, unknown = contraceptives.decode_contraceptives(values, labels, recode, user)
            self.findings += (
                [contraceptives.unknown_contraceptives(unknown, int(holders(unknown).sum()))] if unknown else []
            )
        else:
            decoded = decode(values, labels, dictionary(definition["label_set"]), definition["label_set"])
        for value in decoded.strangers:
            kind = "an unknown label" if definition["label_set"] and value.label else "not a number"
            kind = kind if value.number is None else "an unknown label, in a column that was renumbered"
            problem = f"That is {kind} for the {definition['meaning']}. Correct it, or {codes_mend(variable, value)}"
            self.refuse(name, value.label or value.number, problem, holders([value]))
        self.doubtful[variable] = decoded.doubtful
        codes = decoded.codes | user
        mapping = {cell: codes[value] for cell, value in cells.items()}
        if all(cell == code for cell, code in mapping.items()) and raw.dtype != pl.String:
            return raw
        old, new = pl.Series(list(mapping), dtype=raw.dtype), pl.Series(list(mapping.values()), dtype=pl.Float64)
        return raw.replace_strict(old, new, default=None) if mapping else raw.clear(len(raw)).cast(pl.Float64)

    def numbers(self, name: str, variable: str | None = None, recode: str | None = None) -> pl.Series:
        """The DHS codes of a column. `variable` is its row in the seed, where that has another name."""
        definition = seed_row("dhs_variables", "variable", variable or name)
        values = raw = self._raw(name)
        whole, labels = definition["kind"] == "integer", self.value_labels(name)
        is_mapped = bool({name, variable} & self._user_codes.keys())
        if labels or is_mapped or raw.dtype == pl.String or definition["variable"] == "v312":
            values = self._decode(name, definition, raw, labels, recode)
        if values.dtype == pl.Int32:
            return values if whole else values.cast(pl.Float64)
        bad = ~values.is_finite() | ((values != values.round()) | (values.abs() > _LARGEST_CODE) if whole else False)
        if bad.any():
            wanted = "a whole number" if whole else "a finite number"
            self.refuse(name, raw.filter(bad)[0], f"The {definition['meaning']} must be {wanted}. Correct it.", bad)
        return values.cast(pl.Int32) if whole else values

    def keys(self, name: str) -> pl.Series:
        """Dense numbers from 1 that are equal where the values are, for clusters and households."""
        raw = self._raw(name)
        if raw.dtype == pl.String:
            parsed = self._parse(name, raw, whole=True)
            same = parsed["number"].cast(pl.String).fill_null(parsed["text"])
            raw = raw.replace_strict(parsed["raw"], same, default=None, return_dtype=pl.String)
        return raw.rank("dense").cast(pl.Int32)

    def categories(self, name: str, most: int, variable: str | None = None) -> tuple[pl.Series, list[Category]]:
        """Each row's position in a list of categories, which is in the order of their codes."""
        raw = self._raw(name)
        if raw.n_unique() > 10 * most:
            self._refuse_categories(name, raw.n_unique(), most)
        labels = {number: tidy(label) for number, label in self.table.value_labels(self._positions[name][0]).items()}
        cells = self._values(name, raw, labels, whole=True)
        user = self._user_codes_of(cells.values(), variable or name, name)
        spellings: dict[str, str] = {}
        found = {}
        for cell, value in cells.items():
            code, label = (user[value], "") if value in user else (value.number, value.label or "")
            label = label if code in labels else spellings.setdefault(label.casefold(), label)
            if (label or code is not None) and label.casefold() != "missing":
                found[cell] = Category(code, label or None)
        ordered = sorted(
            set(found.values()), key=lambda category: (category.code is None, category.code, category.label or "")
        )
        if len(ordered) > most:
            self._refuse_categories(name, len(ordered), most)
        places = {category: place for place, category in enumerate(ordered)}
        positions = {cell: places[category] for cell, category in found.items()}
        if not positions:
            return pl.repeat(None, len(raw), dtype=pl.Int32, eager=True), []
        return raw.replace_strict(positions, default=None, return_dtype=pl.Int32), ordered

    def _refuse_categories(self, name: str, count: int, most: int) -> NoReturn:
        raise ProxdetError(
            f"{self.table.name}: {name} has {count:,} different values, and the limit is {most:,} categories. "
            "Group its values first, or choose another variable."
        )
