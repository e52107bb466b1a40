"""A table of any form, seen with fewer rows or more columns. Messages still give the rows of the user's own file."""

from collections.abc import Iterator, Sequence
from itertools import compress

import polars as pl

from proxdet.reading.formats.table import ColumnReader, Labels, Table


class View(Table):
    """Another table as it is, for a subclass to change."""

    def __init__(self, table: Table) -> None:
        super().__init__(table.name)
        self._table = table
        self.columns, self.height, self.findings = table.columns, table.height, table.findings
        self.above, self.about, self.folders = table.above, table.about, table.folders
        self.decimal_hint, self.constants, self.unselected = table.decimal_hint, table.constants, table.unselected

    def read(self, positions: Sequence[int]) -> ColumnReader:
        return self._table.read(positions)

    def row_number(self, index: int) -> int:
        return self._table.row_number(index)

    def value_labels(self, position: int) -> Labels:
        return self._table.value_labels(position)

    def text_labels(self, position: int) -> dict[str, str]:
        return self._table.text_labels(position)

    def variable_label(self, position: int) -> str:
        return self._table.variable_label(position)


class AsText(View):
    """Takes its columns from the rows, which in a table of figures may be of any length."""

    def read(self, positions: Sequence[int]) -> ColumnReader:
        rows = [["".join(row[position : position + 1]) for position in positions] for row in self.rows()]
        return lambda position: pl.Series([row[positions.index(position)] for row in rows], dtype=pl.String)

    def rows(self) -> Iterator[list[str]]:
        return self._table.rows()


class SelectedRows(View):
    def __init__(self, table: Table, is_selected: pl.Series) -> None:
        super().__init__(table)
        self._is_selected, self._indices = is_selected, is_selected.arg_true()
        self.height, self.unselected = len(self._indices), table

    def read(self, positions: Sequence[int]) -> ColumnReader:
        column = self._table.read(positions)
        return lambda position: column(position).filter(self._is_selected)

    def rows(self) -> Iterator[list[str]]:
        return compress(self._table.rows(), self._is_selected)

    def row_number(self, index: int) -> int:
        return self._table.row_number(self._indices[index])


class WithConstants(View):
    """With a further column for each of these numbers, which is its name too."""

    def __init__(self, table: Table, numbers: Sequence[str]) -> None:
        super().__init__(table)
        self.columns = [*table.columns, *numbers]
        self.constants = range(len(table.columns), len(self.columns))

    def read(self, positions: Sequence[int]) -> ColumnReader:
        own = [position for position in positions if position not in self.constants] or [0]
        column = self._table.read(own)

        def with_constants(position: int) -> pl.Series:
            if position not in self.constants:
                return column(position)
            return pl.repeat(float(self.columns[position]), len(column(own[0])), eager=True)

        return with_constants

    def value_labels(self, position: int) -> Labels:
        return {} if position in self.constants else super().value_labels(position)

    def text_labels(self, position: int) -> dict[str, str]:
        return {} if position in self.constants else super().text_labels(position)

    def variable_label(self, position: int) -> str:
        return "" if position in self.constants else super().variable_label(position)
