"""Parquet files. A very long one is read a column at a time, to stay within memory."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from proxdet.reading.formats.table import CELLS_AT_ONCE, ColumnReader, Table


class ParquetTable(Table):
    def __init__(self, name: str, path: Path) -> None:
        super().__init__(name)
        scan = pl.scan_parquet(path, glob=False, hive_partitioning=False)
        self._types = scan.collect_schema()
        self._scan = scan.with_columns(pl.selectors.enum().cast(pl.Categorical))
        self.columns = self._types.names()
        self.height: int = self._scan.select(pl.len()).collect().item()

    def read(self, positions: Sequence[int]) -> ColumnReader:
        if self.height * len(positions) <= CELLS_AT_ONCE:
            frame = self._scan.select(pl.nth(list(dict.fromkeys(positions)))).collect()
            return lambda position: frame[self.columns[position]]
        return lambda position: self._scan.select(pl.nth(position)).collect().to_series()

    def text_labels(self, position: int) -> dict[str, str]:
        kind = self._types[self.columns[position]]
        return {level: level for level in kind.categories if level} if isinstance(kind, pl.Enum) else {}
