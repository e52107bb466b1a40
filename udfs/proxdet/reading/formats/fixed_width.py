"""Flat files: fixed-width text, read through their dictionary."""

import codecs
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

import numpy as np
import polars as pl

from proxdet.errors import NotASurveyError, ProxdetError
from proxdet.reading.formats.archives import Packed
from proxdet.reading.formats.dictionaries import decode, read_codebook, read_fields
from proxdet.reading.formats.names import column_name
from proxdet.reading.formats.table import ColumnReader, Labels, Table

_BLOCK = 1 << 26


class FixedWidthTable(Table):
    def __init__(self, name: str, file: Path | Packed, companions: dict[str, Path], encoding: str | None) -> None:
        super().__init__(name)
        if ".dct" not in companions:
            raise NotASurveyError(
                f"{name} is fixed-width text, and its dictionary (a .DCT file of the same name) is not beside it. "
                "Name the ZIP file as downloaded. A hierarchical file cannot be read: download the Stata one."
            )
        self._file, self._encoding = file, encoding
        self._fields = read_fields(companions[".dct"], encoding)
        if not self._fields:
            raise ProxdetError(f"{name}: its dictionary (.DCT) lists no variables. Download the file again.")
        self._codebook = read_codebook(companions, encoding)
        self._lines_per_woman = 1 + max(field.line for field in self._fields)
        self._width = max(field.end for field in self._fields if field.line == self._lines_per_woman - 1)
        self.columns = [field.name for field in self._fields]
        self._ends_cleanly = False

    def _lines(self, file: BinaryIO) -> Iterator[bytes]:
        line = b""
        for line in chain([file.readline().removeprefix(codecs.BOM_UTF8)], file):
            if line.strip(b" \r\n\x1a") or self._lines_per_woman > 1:
                yield line.rstrip(b"\r\n")
        self._ends_cleanly = line.endswith((b"\r", b"\n", b"\x1a"))

    def read(self, positions: Sequence[int]) -> ColumnReader:
        parts: dict[int, list[pl.Series]] = {position: [] for position in positions}
        per_woman = self._lines_per_woman
        lengths: list[int] = []
        with self._file.open("rb") as file:
            filled = self._lines(file)
            while lines := list(islice(filled, per_woman * max(1, _BLOCK // (self._width * per_woman)))):
                lengths += map(len, lines)
                if len(lines) % per_woman:
                    break
                grid = np.array(lines, dtype=f"S{max(field.end for field in self._fields)}")[:, None].view(np.uint8)
                for position, part in parts.items():
                    field = self._fields[position]
                    cells = grid[field.line :: per_woman, field.start : field.end].copy()
                    part.append(self._texts(cells.view(f"S{field.end - field.start}")[:, 0]))
        self._check_lengths(lengths)
        return lambda position: pl.concat(parts[position])

    def _texts(self, cells: np.ndarray) -> pl.Series:
        distinct, places = np.unique(cells, return_inverse=True)
        return pl.Series([decode(cell, self._encoding) for cell in distinct], dtype=pl.Categorical).gather(places)

    def _check_lengths(self, lengths: list[int]) -> None:
        last_lines = lengths[self._lines_per_woman - 1 :: self._lines_per_woman]
        # Trailing blanks may have been trimmed, so a short line alone proves nothing.
        if (
            not lengths
            or len(lengths) % self._lines_per_woman
            or (last_lines[-1] < self._width and not self._ends_cleanly)
        ):
            raise ProxdetError(f"{self.name} is truncated: its last record is cut short. Download it again.")
        if max(last_lines) > self._width:
            raise ProxdetError(
                f"{self.name} has records of {max(last_lines)} bytes where its dictionary describes {self._width}. "
                "Use the .DCT file that came with it, and do not save the data file from an editor."
            )

    def value_labels(self, position: int) -> Labels:
        return self._codebook.value_labels.get(column_name(self.columns[position]), {})

    def variable_label(self, position: int) -> str:
        return self._codebook.variable_labels.get(column_name(self.columns[position]), "")
