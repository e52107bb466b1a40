"""Reads the cells of a summary table as checked numbers. An error names the cell."""

from dataclasses import dataclass, field
from typing import NoReturn

import polars as pl

from proxdet.errors import ProxdetError, did_you_mean, finding
from proxdet.project import seed_column, seed_row
from proxdet.reading.formats.names import column_name
from proxdet.reading.formats.numbers import AmbiguousNumberError, parse_numbers
from proxdet.reading.formats.table import Table
from proxdet.reading.tables.rows import filled_rows, known_headings, unmarked
from proxdet.reading.unused_settings import warn_of_unused_columns
from proxdet.settings import limits
from proxdet.settings.schema import SurveyFile

SUMMARY_KEYS = ("survey", "country", "year", "area_level", "area", "parent_area", "dimension", "category", "age_group")
_REMARKS = ("note", "notes", "source", "comment", "comments", "remark", "remarks", "unnamed:_0")
_OTHER_SPELLINGS = {"survey_id": "survey", "age": "age_group"}
# Read as proportions, these would give an index that looks plausible and is wrong.
_NEVER_ALL_BELOW_ONE = (
    "married_pct",
    "contraceptive_prevalence_pct",
    "effectiveness_pct",
    "asfr_per_1000",
    "marital_fertility_per_1000",
)


def _letters(position: int) -> str:
    return (_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


@dataclass
class Line:
    number: int
    keys: dict[str, str]
    figures: dict[str, float] = field(default_factory=dict)
    # The columns whose figure is in brackets, and those marked as having none.
    bracketed: set[str] = field(default_factory=set)
    withheld: set[str] = field(default_factory=set)


class Cells:
    def __init__(self, table: Table, entry: SurveyFile) -> None:
        self.table, self._entry = table, entry
        rows = filled_rows(table, limits.SUMMARY_ROWS)
        self.positions = self._find_columns()
        self._rows = [(number, row) for number, row in rows if not self._is_footnote(number, row)]
        named = {position for position, name in enumerate(table.columns) if name.strip()}
        for number, row in self._rows:
            # The first column may be the row numbers that R and pandas write.
            if stray := [position for position, cell in enumerate(row) if cell and position not in {0, *named}]:
                raise ProxdetError(
                    f"{table.name}, cell {_letters(stray[0])}{number}: {row[stray[0]]!r} is under no heading. "
                    "Name its column, or remove it. A decimal comma needs quotes in a file separated by commas."
                )

    def _find_columns(self) -> dict[str, int]:
        known = [*SUMMARY_KEYS, *seed_column("summary_columns", "column_name")]
        positions = known_headings(self.table, self._entry, known, _OTHER_SPELLINGS)
        warn_of_unused_columns(self.table, self._entry, known)
        for position, heading in enumerate(self.table.columns):
            if position not in positions.values() and column_name(heading) not in ("", *_REMARKS):
                raise ProxdetError(
                    f"{self.table.name}: unknown column {heading!r}. {did_you_mean(column_name(heading), known)} "
                    "Rename or remove it; a column named notes may hold anything."
                )
        return positions

    def _is_footnote(self, number: int, row: list[str | None]) -> bool:
        filled = [(position, cell) for position, cell in enumerate(row) if cell]
        holds_figure = any(self.positions.get(name) == filled[0][0] for name in self.positions.keys() - SUMMARY_KEYS)
        if len(filled) > 1 or (holds_figure and " " not in filled[0][1]):
            return False
        message = (
            f"Row {number} of {self.table.name} has text and no figures, and was passed over: {filled[0][1][:60]!r}"
        )
        self.table.findings.append(finding("row_passed_over", "info", message, 1))
        return True

    def refuse(self, number: int, column: str, problem: str) -> NoReturn:
        place = (
            f"cell {_letters(self.positions[column])}{number} (row {number}, column {column})"
            if column in self.positions
            else f"row {number}"
        )
        raise ProxdetError(f"{self.table.name}, {place}: {problem}")

    def _texts(self, column: str) -> list[str | None]:
        position = self.positions[column]
        return [row[position] for _, row in self._rows]

    def _figures(self, column: str) -> list[float | None]:
        definition = seed_row("summary_columns", "column_name", column)
        lowest, highest = float(definition["lowest"]), float(definition["highest"])
        texts = [unmarked(text)[0] for text in self._texts(column)]
        digits = pl.Series(texts, dtype=pl.String).str.replace(r"\s*%$", "")
        try:
            numbers = parse_numbers(
                digits,
                self._entry.decimal,
                self.table.decimal_hint,
                lambda read: (
                    read.is_between(lowest, highest) & ((read == read.round()) | (column != "women_unweighted"))
                ),
            ).to_list()
        except AmbiguousNumberError as error:
            self.refuse(self._rows[digits.to_list().index(error.text)][0], column, f"{error.text!r}. {error.advice}")
        is_proportion = bool(seed_row("summary_columns", "column_name", f"{column}_pct"))
        for place, ((row, _), text) in enumerate(zip(self._rows, texts, strict=True)):
            if text is None:
                continue
            if numbers[place] is None or (text.endswith("%") and not (is_proportion or column.endswith("_pct"))):
                self.refuse(row, column, f"{text!r} is not a number. Correct it, or leave the cell empty.")
            if text.endswith("%") and is_proportion:
                numbers[place] /= 100
            if not lowest <= numbers[place] <= highest:
                other = next(
                    (
                        name
                        for name in (f"{column}_pct", f"{column}_per_1000")
                        if seed_row("summary_columns", "column_name", name)
                    ),
                    None,
                )
                advice = (
                    f"Divide it, or name the column {other}." if other and numbers[place] > highest else "Correct it."
                )
                if numbers[place] < 0:
                    advice = f"Excel reads a figure in brackets as negative: type it as text, '({-numbers[place]:g})."
                self.refuse(
                    row, column, f"{text} is outside {lowest:g} to {highest:g}. {definition['meaning']}. {advice}"
                )
        self._check_scale(column, texts, numbers)
        return list(numbers)

    def _check_scale(self, column: str, texts: list[str | None], numbers: list[float | None]) -> None:
        given = [
            (row, number)
            for (row, _), text, number in zip(self._rows, texts, numbers, strict=True)
            if number and text and not text.endswith("%")
        ]
        small = [(row, number) for row, number in given if number < (0.25 if column == "abortion_rate" else 1)]
        if small and column == "abortion_rate":
            self.refuse(small[0][0], column, f"{small[0][1]:g} looks like a rate per woman. Give it per 1,000 women.")
        if small and column in _NEVER_ALL_BELOW_ONE:
            row, number = small[0]
            if all(number <= 1 for _, number in given):
                plain = seed_row("summary_columns", "column_name", column)["measure"]
                self.refuse(
                    row,
                    column,
                    f"{number:g} looks like a proportion, as does the whole column. Name the column {plain}.",
                )
            if column.endswith("_pct"):
                message = f"{self.table.name}, row {row}: {column} was read as {number:g}%. Check its unit."
                self.table.findings.append(finding("doubtful_unit", "warning", message, len(small)))

    def lines(self) -> list[Line]:
        lines = [Line(number, {}) for number, _ in self._rows]
        for column in self.positions:
            if column in SUMMARY_KEYS:
                for line, text in zip(lines, self._texts(column), strict=True):
                    line.keys |= {column: text} if text else {}
            else:
                for line, text, number in zip(lines, self._texts(column), self._figures(column), strict=True):
                    line.figures |= {} if number is None else {column: number}
                    line.bracketed |= {column} if unmarked(text)[1] else set()
                    line.withheld |= {column} if text and number is None else set()
        return [line for line in lines if line.figures or line.withheld]
