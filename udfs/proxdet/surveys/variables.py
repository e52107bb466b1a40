"""Finds DHS variables among a file's columns, and turns each into numbers or categories."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import NoReturn

import polars as pl

from proxdet.errors import ProxdetError, did_you_mean
from proxdet.formats.names import label_key, tidy
from proxdet.formats.numbers import AmbiguousNumberError, clean, parse_numbers
from proxdet.formats.table import Labels, Table
from proxdet.project import seed, seed_row
from proxdet.settings.schema import SurveyFile
from proxdet.surveys.names import variable_name

# Stata's numlabel writes `1. urban`, and R's haven `[1] urban`.
_NUMBERED_LABEL = re.compile(r"(?:\[(-?\d+)\]|(-?\d+)\.) (.+)")
# From this code up, v312 means different things in different surveys.
FIRST_LOCAL_METHOD = 16
_LARGEST_CODE = 10**9


@dataclass(frozen=True)
class Category:
    code: float | None
    label: str | None

    @property
    def name(self) -> str:
        return self.label or f"{self.code:.15g}"


@cache
def _standard_codes(label_set: str) -> dict[str, int | None]:
    rows = [row for row in seed("dhs_labels") if row["label_set"] in (label_set, "any")]
    return {label_key(row["label"]): int(row["code"]) if row["code"] else None for row in rows}


def _split_label(text: str) -> tuple[float | None, str]:
    numbered = _NUMBERED_LABEL.fullmatch(text)
    return (float(numbered[1] or numbered[2]), numbered[3]) if numbered else (None, text)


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


class Variables:
    """A survey's columns under their DHS names. An unreadable value is an error, never a null."""

    def __init__(self, table: Table, entry: SurveyFile) -> None:
        self.table, self._entry = table, entry
        self._positions = column_positions(table, entry)
        self._user_codes = {variable_name(name): codes for name, codes in entry.codes.items()}
        for name in (
            self._user_codes.keys() - self._positions.keys() - {row["variable"] for row in seed("local_variables")}
        ):
            raise ProxdetError(f"{table.name} has no variable {name}, which `codes` names. Map it under `columns`.")
        # Labels of the codes that `numbers` gave v312.
        self.method_labels: Labels = {}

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
        self._column = self.table.read(sorted({positions[0] for positions in wanted.values()}))

    def label(self, name: str) -> str:
        return self.table.variable_label(self._positions[name][0])

    def _raw(self, name: str) -> pl.Series:
        """Integers, floats with null for NaN, or text."""
        column = self._column(self._positions[name][0])
        if column.dtype in (pl.Int8, pl.Int16, pl.Int32):
            return column.cast(pl.Int32)
        if column.dtype.is_numeric() or column.dtype in (pl.Boolean, pl.Null):
            return column.cast(pl.Float64).fill_nan(None)
        return column.cast(pl.String)

    def refuse(self, name: str, value: object, problem: str, rows: pl.Series) -> NoReturn:
        """Stop at the first of these rows."""
        row = rows.arg_true()[0] + self.table.first_row
        column = self.table.columns[self._positions[name][0]]
        spelling = name if variable_name(column) == name else f"{name} (column {column})"
        shown = f"{value:.15g}" if isinstance(value, float) else repr(value)
        raise ProxdetError(f"{self.table.name}, row {row}: {spelling} is {shown}. {problem}")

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

    def _user_mapping(self, *names: str) -> dict[float | str, int | None]:
        mapping: dict[float | str, int | None] = {}
        for name in names:
            for theirs, ours in self._user_codes.get(name, {}).items():
                mapping[float(theirs) if re.fullmatch(r"-?\d+(\.\d+)?", theirs) else label_key(theirs)] = ours
        return mapping

    def texts(self, name: str) -> pl.Series:
        return self._raw(name).cast(pl.String).str.strip_chars().replace(["", "NA", "."], None)

    def numbers(self, name: str, variable: str | None = None) -> pl.Series:
        """The DHS codes of a column. `variable` is its row in the seed, where that has another name."""
        variable = variable or name
        definition = seed_row("dhs_variables", "variable", variable)
        whole = definition["kind"] == "integer"
        user = self._user_mapping(variable, name)
        standard = _standard_codes(definition["label_set"])
        raw = self._raw(name)

        def code_of(text: str, rows: pl.Series) -> float | None:
            number, label = _split_label(tidy(text))
            key = label_key(label)
            if key in user:
                return user[key]
            if key in standard and not re.fullmatch(r"[\W\d]*", label):
                code = standard[key]
            elif number is not None or label.isdecimal():
                code = int(label) if number is None else int(number)
            else:
                kind = "an unknown label" if definition["label_set"] else "not a number"
                mend = f"Correct it, or give its code in a config file: codes: {{{variable}: {{{text!r}: <code>}}}}"
                self.refuse(name, text, f"That is {kind} for the {definition['meaning']}. {mend}", rows)
            if variable == "v312" and code is not None and code >= FIRST_LOCAL_METHOD:
                # Two labels can share a standard code, so each takes a free one.
                while self.method_labels.setdefault(code, label) != label:
                    code = FIRST_LOCAL_METHOD + (code + 1 - FIRST_LOCAL_METHOD) % 80
            return code

        labels = self.table.value_labels(self._positions[name][0]) if whole else {}
        if variable == "v312":
            self.method_labels = dict(labels)
        if raw.dtype == pl.String:
            cells = self._parse(name, raw, whole).drop_nulls("text")
            words = {value: text for value, text, _ in cells.filter(pl.col("number").is_null()).iter_rows()}
            values = raw.replace_strict(cells["raw"], cells["number"], default=None, return_dtype=pl.Float64)
        else:
            words, values = {}, raw
        recoded: dict[float, float | None] = {
            code: user[label_key(label)] for code, label in labels.items() if label_key(label) in user
        }
        recoded |= {old: new for old, new in user.items() if isinstance(old, float)}
        labels = {code: label for code, label in labels.items() if code not in recoded}
        if _is_renumbered(labels, standard, variable):
            self.method_labels = {} if variable == "v312" else self.method_labels
            held = set(values.unique().drop_nulls())
            recoded |= {code: code_of(label, values == code) for code, label in labels.items() if code in held}
        values = values.cast(pl.Float64).replace(recoded) if recoded else values
        if words:
            decoded = {value: code_of(text, raw == value) for value, text in words.items()}
            values = raw.replace_strict(decoded, default=values, return_dtype=pl.Float64)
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
        labels = self.table.value_labels(self._positions[name][0])
        user = self._user_mapping(variable or name, name)
        if raw.dtype == pl.String:
            cells = self._parse(name, raw, whole=True).drop_nulls("text").rows()
        else:
            cells = [(value, None, value) for value in raw.unique().drop_nulls()]
        spellings: dict[str, str] = {}
        found = {}
        for value, text, code in cells:
            label = tidy(text if code is None else labels.get(code, ""))
            if code is None:
                code, label = _split_label(label)
                label = spellings.setdefault(label.casefold(), label)
            for theirs in (code, label_key(label)):
                if theirs in user:
                    code, label = user[theirs], ""
                    break
            if (label or code is not None) and label.casefold() != "missing":
                found[value] = Category(code, label or None)
        ordered = sorted(
            set(found.values()), key=lambda category: (category.code is None, category.code, category.label or "")
        )
        if len(ordered) > most:
            self._refuse_categories(name, len(ordered), most)
        places = {category: place for place, category in enumerate(ordered)}
        positions = {value: places[category] for value, category in found.items()}
        if not positions:
            return pl.repeat(None, len(raw), dtype=pl.Int32, eager=True), []
        return raw.replace_strict(positions, default=None, return_dtype=pl.Int32), ordered

    def _refuse_categories(self, name: str, count: int, most: int) -> NoReturn:
        raise ProxdetError(
            f"{self.table.name}: {name} has {count:,} different values, and the limit is {most:,} categories. "
            "Group its values first, or choose another variable."
        )


def _is_renumbered(labels: Labels, standard: dict[str, int | None], variable: str) -> bool:
    """Whether the labels sit on other codes than DHS's, as after saving an R factor or a pandas categorical."""
    for code, label in labels.items():
        expected = int(label) if label.isdecimal() else standard.get(label_key(label))
        is_local = variable == "v312" and max(code, expected or 0) >= FIRST_LOCAL_METHOD
        if expected is not None and expected != code and not is_local:
            return True
    return False
