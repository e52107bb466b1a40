"""Parquet files. Columns are read one at a time, so a very long file stays within memory."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from proxdet.reading.formats.table import ColumnReader, Table


class ParquetTable(Table):
    def __init__(self, name: str, path: Path) -> None:
        super().__init__(name)
        self._scan = pl.scan_parquet(path, glob=False, hive_partitioning=False)
        self.columns = self._scan.collect_schema().names()
        self.height = self._scan.select(pl.len()).collect().item()

    def read(self, positions: Sequence[int]) -> ColumnReader:
        return lambda position: self._scan.select(pl.nth(position)).collect().to_series()
