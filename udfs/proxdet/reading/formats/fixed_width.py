"""Flat files: fixed-width text, read through their dictionary."""

import codecs
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

import numpy as np
import polars as pl

from proxdet.errors import NotASurveyError, ProxdetError
from proxdet.reading.formats.archives import Packed
from proxdet.reading.formats.dictionaries import decode, read_dictionary, read_label_file
from proxdet.reading.formats.names import column_name
from proxdet.reading.formats.table import ColumnReader, Labels, Table

_BLOCK = 1 << 26


class FixedWidthTable(Table):
    def __init__(self, name: str, file: Path | Packed, companions: dict[str, Path], encoding: str | None) -> None:
        super().__init__(name)
        path = companions.get(".dct") or companions.get(".do")
        dictionary = path and read_dictionary(path, encoding)
        if not dictionary or not (dictionary.fields or ".dct" in companions):
            raise NotASurveyError(
                f"{name} is fixed-width text, and its dictionary (a .DCT file of the same name, or IPUMS's .do) is "
                "not beside it. "
                "Name the ZIP file as downloaded, or the dictionary in a config file: surveys: [{path: ..., "
                "dictionary: ...}]. A hierarchical file cannot be read: download the Stata one."
            )
        self._file, self._encoding = file, encoding
        self._dictionary = dictionary
        self._fields = self._dictionary.fields
        if not self._fields:
            raise ProxdetError(
                f"{name}: its dictionary lists no variables. It must be one for Stata's infix or infile."
            )
        self._label_file = read_label_file(companions, encoding)
        self._lines_per_woman = self._dictionary.lines_per_record
        self._width = max((field.end for field in self._fields if field.line == self._lines_per_woman - 1), default=1)
        self.first_row = 1 + self._dictionary.lines_above if self._lines_per_woman == 1 else 1
        self.columns = [field.name for field in self._fields]
        self._ends_cleanly, self._is_ascii = False, True

    def _lines(self, file: BinaryIO) -> Iterator[bytes]:
        line = b""
        lines = chain([file.readline().removeprefix(codecs.BOM_UTF8)], file)
        for line in islice(lines, self._dictionary.lines_above, None):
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
                self._is_ascii = self._is_ascii and all(map(bytes.isascii, lines))
                if len(lines) % per_woman:
                    break
                grid = np.array(lines, dtype=f"S{max(field.end for field in self._fields)}")[:, None].view(np.uint8)
                for position, part in parts.items():
                    field = self._fields[position]
                    cells = grid[field.line :: per_woman, field.start : field.end].copy()
                    part.append(self._texts(cells.view(f"S{field.end - field.start}")[:, 0], field.decimals))
        self._check_lengths(lengths)
        return lambda position: pl.concat(parts[position])

    def _texts(self, cells: np.ndarray, decimals: int) -> pl.Series:
        distinct, places = np.unique(cells, return_inverse=True)
        texts = [decode(cell, self._encoding) for cell in distinct]
        if decimals:
            texts = [f"{int(text)}e-{decimals}" if re.fullmatch(r" *[+-]?\d+ *", text) else text for text in texts]
        return pl.Series(texts, dtype=pl.Categorical).gather(places)

    def _check_lengths(self, lengths: list[int]) -> None:
        last_lines = lengths[self._lines_per_woman - 1 :: self._lines_per_woman]
        # Trailing blanks may have been trimmed, so a short line alone proves nothing.
        if (
            not lengths
            or len(lengths) % self._lines_per_woman
            or (last_lines[-1] < self._width and not self._ends_cleanly)
        ):
            raise ProxdetError(f"{self.name} is truncated: its last record is cut short. Download it again.")
        # An editor that saves an accent as two bytes shifts the rest of its line.
        is_shifted = not self._is_ascii and len(set(last_lines)) > 1
        if max(last_lines) > self._width and (self._dictionary.is_whole or is_shifted):
            raise ProxdetError(
                f"{self.name} has records of {max(last_lines)} bytes where its dictionary describes {self._width}. "
                "Use the .DCT file that came with it, and do not save the data file from an editor."
            )

    def value_labels(self, position: int) -> Labels:
        named = self._label_file.label_sets.get(self._fields[position].label_set, {})
        return self._label_file.value_labels.get(column_name(self.columns[position]), named)

    def variable_label(self, position: int) -> str:
        return self._label_file.variable_labels.get(column_name(self.columns[position]), self._fields[position].label)
