"""Women and births in one long table, with a row for each birth and one for each childless woman."""

from collections.abc import Sequence
from functools import cache

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.reading.formats.numbers import clean
from proxdet.reading.formats.table import ColumnReader, Table
from proxdet.reading.formats.views import View


def _answers(column: pl.Series) -> pl.Series:
    """Null where it is blank."""
    if column.dtype in (pl.String, pl.Categorical):
        return clean(column.cast(pl.String))
    return column.fill_nan(None) if column.dtype.is_float() else column


class OneRowPerWoman(View):
    """A woman's answers may stand in each of her rows, or in any one of them. `ids` has each row's woman."""

    def __init__(self, table: Table, ids: pl.Series) -> None:
        super().__init__(table)
        rows = pl.DataFrame({"id": ids}).with_row_index("row")
        # A woman is known by her first row. A row without an id stays apart.
        first = pl.when(pl.col("id").is_null()).then("row").otherwise(pl.min("row").over("id"))
        self._rows = rows.select("row", woman=first)
        self._first_rows = self._rows["woman"].unique(maintain_order=True)
        self.height = len(self._first_rows)

    def row_number(self, index: int) -> int:
        return self._table.row_number(self._first_rows[index])

    def _collapsed(self, column: pl.Series, heading: str) -> pl.Series:
        rows = self._rows.with_columns(answer=_answers(column))
        answered = pl.col("row").filter(pl.col("answer").is_not_null()).min().over("woman")
        rows = rows.with_columns(source=answered.fill_null(pl.col("woman")))
        rows = rows.with_columns(hers=pl.col("answer").gather("source"))
        for conflict in rows.filter(pl.col("answer") != pl.col("hers")).head(1).iter_rows(named=True):
            one, other = (self._table.row_number(conflict[name]) for name in ("source", "row"))
            raise ProxdetError(
                f"{self.name}: rows {one} and {other} have the same woman_id, but {heading} is {conflict['hers']!r} in "
                f"one and {conflict['answer']!r} in the other. If they are two women, name every column of the key: "
                "columns: {woman_id: [...]}. If that column is about the child, rename it. If neither, correct it."
            )
        return column.gather(rows["source"].gather(self._first_rows))

    def read(self, positions: Sequence[int]) -> ColumnReader:
        column = self._table.read(positions)
        return cache(lambda position: self._collapsed(column(position), self.columns[position]))


def in_each_row(column: pl.Series, keys: pl.Series) -> pl.Series:
    """If no woman has more than one answer, it is her own, in whichever row it stands. Else the column as it is."""
    rows = pl.DataFrame({"key": keys, "answer": _answers(column)}).with_row_index("row")
    if rows.drop_nulls()["key"].is_duplicated().any():
        return column
    answered = pl.col("row").filter(pl.col("answer").is_not_null()).min().over("key")
    return column.gather(rows.select(answered.fill_null(pl.col("row"))).to_series())


def rows_without_birth(keys: pl.Series, is_blank: pl.Series) -> pl.Series:
    """A blank row is no birth if it is a woman's only row, or if most women with several have one, as when each has as
    many rows as the largest family. Any other is a birth without a date."""
    is_only_row = keys.is_unique()
    is_padded = 2 * keys.filter(is_blank & ~is_only_row).n_unique() > keys.filter(~is_only_row).n_unique()
    return is_blank & (is_only_row | is_padded)
