"""A survey file's columns by our names, as they stand. decoder.py says what they mean."""

from collections.abc import Collection, Iterable, Mapping
from typing import NoReturn

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.reading.decoding.codes import Codes
from proxdet.reading.decoding.mapping import headings, in_parts, is_in, whole_name
from proxdet.reading.decoding.values import BLANK, Cell, Value, split_label
from proxdet.reading.draft import Draft
from proxdet.reading.formats.damage import naming_damage
from proxdet.reading.formats.names import tidy, variable_name
from proxdet.reading.formats.numbers import AmbiguousNumberError, clean, parse_numbers
from proxdet.reading.formats.table import Labels, Table
from proxdet.settings import limits
from proxdet.settings.fields import Source
from proxdet.settings.schema import SurveyFile

_LARGEST_CODE = 10**9


class Columns:
    """`mapping` gives the file's columns for a name of ours, and `known` are all the names that the reader has."""

    # The labels that stand for no answer, and so make no category.
    no_category = "^missing$"
    # The programme's own columns that identify a woman, her household or her cluster, or that hold a date.
    identifiers: tuple[str, ...] = ()
    # Whether the programme writes numbers such as 9999 for a date that is unknown.
    has_codes_for_no_date = False

    def __init__(
        self, table: Table, entry: SurveyFile, mapping: Mapping[str, Source], known: Collection[str], draft: Draft
    ) -> None:
        self.table, self.entry, self.draft, self._known = table, entry, draft, known
        self._sources = {variable_name(ours): source for ours, source in mapping.items()}
        own: dict[str, list[int]] = {}
        for position, name in enumerate(table.columns):
            own.setdefault(variable_name(name), []).append(position)
        self._positions = {name: positions for name, positions in own.items() if name not in self._sources}
        self._positions |= {name: own[variable_name(theirs)] for name, theirs in in_parts(table, mapping).items()}
        self._given = {variable_name(name): codes for name, codes in entry.codes.items()}
        self._codes: dict[tuple[str, ...], Codes] = {}
        self._kept: pl.Series | None = None
        self._replaced: dict[str, pl.Series] = {}

    def over(self, table: Table, further: Mapping[str, Source]) -> "Columns":
        """The same names and some further ones, not yet loaded, in a table with the same columns."""
        sources = {name: source for name, source in self._sources.items() if is_in(table, source)}
        return Columns(table, self.entry, sources | dict(further), self._known, self.draft)

    def __contains__(self, name: str) -> bool:
        return name in self._positions or name in self._sources

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(map(whole_name, self._positions)))

    def is_mapped(self, name: str) -> bool:
        return name in self._sources

    def is_constant(self, name: str) -> bool:
        return self._position(name) in self.table.constants

    def parts(self, name: str) -> list[str]:
        """The columns of a key, or those of each birth in turn. A name with one column is its own part."""
        parts = (part.removesuffix(" year").removesuffix(" month") for part in self._positions)
        return list(dict.fromkeys(part for part in parts if whole_name(part) == name))

    def _position(self, name: str) -> int:
        if name not in self._positions:
            raise ProxdetError(f"{self.table.name}: the settings give several columns for {name}. Name one.")
        return self._positions[name][0]

    def load(self, names: Iterable[str]) -> None:
        if (self.table.height or 0) > limits.WOMEN:
            raise ProxdetError(
                f"{self.table.name} has {self.table.height:,} rows, and the limit is {limits.WOMEN:,} women. "
                "Give each survey as a file of its own."
            )
        chosen = set(names)
        wanted = {name: positions for name, positions in self._positions.items() if whole_name(name) in chosen}
        for name, positions in wanted.items():
            if len(positions) > 1:
                twins = " and ".join(repr(self.table.columns[position]) for position in positions)
                raise ProxdetError(f"{self.table.name}: the columns {twins} are both {name}. Remove or rename one.")
        self._loaded = [name for name in wanted if not self.is_constant(name)]
        with naming_damage(self.table.name):
            self._column = self.table.read(sorted({positions[0] for positions in wanted.values()}))

    def keep(self, rows: pl.Series) -> None:
        """From now on the other rows read as blank, so that nothing in them can decide anything."""
        self._kept = None if rows.all() else rows

    def where_kept(self, column: pl.Series) -> pl.Series:
        return column if self._kept is None else pl.select(pl.when(self._kept).then(column)).to_series()

    def kept_only(self, column: pl.Series) -> pl.Series:
        return column if self._kept is None else column.filter(self._kept)

    def blank_rows(self) -> pl.Series:
        blanks = pl.DataFrame({name: self.texts(name).is_null() for name in self._loaded})
        return blanks.select(pl.all_horizontal(pl.all())).to_series()

    def heading(self, name: str) -> str:
        """As the file spells it, or for several columns as the settings do."""
        if name in self._positions:
            return self.table.columns[self._position(name)]
        first, *others = headings(self._sources[whole_name(name)])
        return f"{first} to {others[-1]}" if others[2:] else " and ".join([first, *others])

    def spelling(self, name: str) -> str:
        heading = self.heading(name)
        return name if variable_name(heading) == name else f"{whole_name(name)} (column {heading})"

    def label(self, name: str) -> str:
        return self.table.variable_label(self._position(name)) if name in self._positions else ""

    def value_labels(self, name: str) -> Labels:
        with naming_damage(self.table.name):
            labels = self.table.value_labels(self._position(name))
        return {number: split_label(text).label or text for number, label in labels.items() if (text := tidy(label))}

    def text_labels(self, name: str) -> dict[str, str]:
        return self.table.text_labels(self._position(name))

    def codes(self, name: str, variable: str | None = None) -> Codes:
        """The user's `codes` for a column: under our name, a further one of ours, or the file's if that is not ours."""
        theirs = variable_name(self.heading(name)) if name in self else name
        names = dict.fromkeys((variable, whole_name(name), None if theirs in self._known else theirs))
        used = tuple(name for name in names if name in self._given)
        if used not in self._codes:
            given = {key: ours for name in used for key, ours in self._given[name].items()}
            self._codes[used] = Codes(" and ".join(used), given, self.table.name)
        return self._codes[used]

    def report_keys(self) -> None:
        """Once every column is read."""
        for codes in self._codes.values():
            codes.report(self.draft)

    def replace(self, name: str, column: pl.Series) -> None:
        """From now on, this is what the file holds."""
        self._replaced[name] = column

    def stored(self, name: str) -> pl.Series:
        """In the file's own type, and with the rows that are not kept."""
        if name in self._replaced:
            return self._replaced[name]
        position = self._position(name)
        with naming_damage(self.table.name):
            return self._column(position)

    def is_logical(self, name: str) -> bool:
        return self.stored(name).dtype == pl.Boolean

    def raw(self, name: str) -> pl.Series:
        """Integers, floats with null for NaN, or text."""
        column = self.stored(name)
        if column.dtype in (pl.Int8, pl.Int16, pl.Int32):
            return self.where_kept(column.cast(pl.Int32))
        if column.dtype.is_numeric() or column.dtype in (pl.Boolean, pl.Null):
            return self.where_kept(column.cast(pl.Float64).fill_nan(None))
        return self.where_kept(column.cast(pl.String))

    def texts(self, name: str) -> pl.Series:
        return self.raw(name).cast(pl.String).str.strip_chars().replace(["", "NA", "."], None)

    def refuse(self, name: str, value: object, problem: str, rows: pl.Series) -> NoReturn:
        """Stop at the first of these rows."""
        row = self.table.row_number(rows.arg_true()[0])
        shown = f"{value:.15g}" if isinstance(value, float) else "blank" if value is None else repr(value)
        raise ProxdetError(f"{self.table.name}, row {row}: {self.spelling(name)} is {shown}. {problem}")

    def _parse(self, name: str, texts: pl.Series, whole: bool) -> pl.DataFrame:
        """Each distinct text, cleaned, with its number if it is one."""
        raw = texts.unique(maintain_order=True).drop_nulls()
        cleaned = clean(raw)
        try:
            is_whole = (lambda numbers: numbers == numbers.round()) if whole else None
            numbers = parse_numbers(cleaned, self.entry.decimal, self.table.decimal_hint, is_whole)
        except AmbiguousNumberError as error:
            self.refuse(name, error.text, error.advice, clean(self.raw(name)) == error.text)
        return pl.DataFrame({"raw": raw, "text": cleaned, "number": numbers})

    def values(self, name: str, raw: pl.Series, whole: bool = True) -> dict[Cell, Value]:
        """Each distinct cell of a column, as a number and a label."""
        labels, cells = self.value_labels(name), self.kept_only(raw).unique(maintain_order=True)
        if raw.dtype != pl.String:
            return {cell: Value(cell, labels.get(cell)) for cell in cells}
        return dict.fromkeys(cells, BLANK) | {
            cell: split_label(tidy(text)) if number is None else Value(number, labels.get(number))
            for cell, text, number in self._parse(name, cells, whole).drop_nulls("text").iter_rows()
        }

    def checked(self, name: str, values: pl.Series, meaning: str, whole: bool) -> pl.Series:
        """Numbers that must be finite, and perhaps whole."""
        if values.dtype == pl.Int32:
            return values if whole else values.cast(pl.Float64)
        bad = ~values.is_finite() | ((values != values.round()) | (values.abs() > _LARGEST_CODE) if whole else False)
        if bad.any():
            wanted = "a whole number" if whole else "a finite number"
            self.refuse(name, self.raw(name).filter(bad)[0], f"The {meaning} must be {wanted}. Correct it.", bad)
        return values.cast(pl.Int32) if whole else values

    def _exact(self, name: str) -> pl.Series:
        """As `raw`, but that a long number keeps the last digits that a double would round away."""
        stored = self.stored(name)
        return self.where_kept(stored) if stored.dtype.is_integer() or stored.dtype.is_decimal() else self.raw(name)

    def ids(self, name: str) -> pl.Series:
        """Text that is equal where the values are, in any file: 7, 7.0 and 007 are one."""
        raw = self._exact(name)
        if raw.dtype != pl.String:
            texts = raw.cast(pl.String)
            return (texts.str.replace(r"(\.\d+?)0+$", "$1") if raw.dtype.is_decimal() else texts).str.strip_suffix(".0")
        # DHS's ids hold spaces. In a number, a space can only stand before three digits.
        texts = clean(raw)
        may_be_number = ~texts.str.contains(" ", literal=True) | texts.str.contains(r" [0-9]{3}(?:[^0-9]|$)")
        parsed = self._parse(name, raw.filter(may_be_number), whole=True)
        digits = parsed["text"].str.extract(r"^0*(\d+?)(?:\.0*)?$")
        whole = pl.select(pl.when(parsed["number"] % 1 == 0).then(parsed["number"].cast(pl.Int64, strict=False)))
        same = digits.fill_null(whole.to_series().cast(pl.String))
        numbers = raw.replace_strict(parsed["raw"], same, default=None, return_dtype=pl.String)
        return numbers.fill_null(texts.str.replace_all(r"\s{2,}|[^\S ]", " "))

    def keys(self, name: str) -> pl.Series:
        """Dense numbers from 1 that are equal where the values are, for clusters and households."""
        raw = self._exact(name)
        return (self.ids(name).str.zfill(20) if raw.dtype == pl.String else raw).rank("dense").cast(pl.Int32)
