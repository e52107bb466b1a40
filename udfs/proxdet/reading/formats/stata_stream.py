"""A Stata file that is wide or packed. It streams past once, and only the columns that are wanted reach the disk."""

import shutil
import tempfile
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import BinaryIO

import numpy as np
import polars as pl

from proxdet.errors import ProxdetError
from proxdet.reading.formats.archives import BLOCK, Packed
from proxdet.reading.formats.dictionaries import decode
from proxdet.reading.formats.stata_layout import Layout, read_layout
from proxdet.reading.formats.statistical import StatisticalTable
from proxdet.reading.formats.table import ColumnReader, Hints, Labels, Table

# In a row of more bytes than this, few columns are wanted, and picking them out is quicker than the library's own way.
_WIDE = 2000
_ROWS = 4096


class StreamedStataTable(Table):
    def __init__(self, name: str, file: Path | Packed, layout: Layout, hints: Hints, scratch: Path) -> None:
        super().__init__(name)
        self._file, self._layout, self._hints, self._scratch = file, layout, hints, scratch
        self.columns, self.height = list(map(self._text, layout.arrays["varnames"])), layout.height
        # For each column that has been read, the narrow file that holds it and its position there.
        self._narrowed: dict[int, tuple[StatisticalTable, int]] = {}

    def _text(self, entry: bytes) -> str:
        return decode(entry.partition(b"\0")[0], None)

    def _copy_rows(self, source: BinaryIO, target: BinaryIO, positions: Sequence[int]) -> None:
        starts = list(accumulate(self._layout.widths, initial=0))
        kept = np.concatenate([np.arange(starts[place], starts[place + 1]) for place in positions])
        buffer = np.empty((max(BLOCK // starts[-1], 1), starts[-1]), np.uint8)
        for done in range(0, self._layout.height, len(buffer)):
            rows = buffer[: self._layout.height - done]
            if source.readinto(rows.data) < rows.size:  # type: ignore[attr-defined]
                raise ProxdetError(f"{self.name} is truncated: it lacks some of its rows. Download it again.")
            target.write(rows.take(kept, axis=1, mode="clip").data)

    def _narrow(self, positions: Sequence[int]) -> tuple[StatisticalTable, Path]:
        path = Path(tempfile.mkdtemp(dir=self._scratch)) / "narrow.dta"
        with self._file.open("rb") as source, path.open("wb", buffering=BLOCK) as target:
            read_layout(source)
            target.write(self._layout.header(positions))
            self._copy_rows(source, target, positions)
            shutil.copyfileobj(source, target, BLOCK)
        table = StatisticalTable(self.name, path, {}, self._hints)
        self._narrowed |= {position: (table, place) for place, position in enumerate(positions)}
        return table, path

    def _integers(self, path: Path, positions: Sequence[int]) -> dict[int, pl.Series]:
        """Nearly all of a survey's columns, which NumPy reads ten times as quickly as the library."""
        widths, order = self._layout.widths, "<" if self._layout.order == "little" else ">"
        plain = list(filter(self._layout.is_plain_integer, positions))
        row = np.dtype([(str(n), f"{order}i{widths[n]}" if n in plain else f"V{widths[n]}") for n in positions])
        columns = {position: np.empty(self._layout.height, f"i{widths[position]}") for position in plain}
        with path.open("rb") as file:
            read_layout(file)
            for done in range(0, self._layout.height, _ROWS):
                rows = np.fromfile(file, row, min(_ROWS, self._layout.height - done))
                for position, values in columns.items():
                    values[done : done + _ROWS] = rows[str(position)]
        # The highest 27 values of each type stand for missing ones.
        frame = pl.DataFrame({str(position): values for position, values in columns.items()})
        highest = {str(position): np.iinfo(values.dtype).max - 27 for position, values in columns.items()}
        frame = frame.select(pl.when(pl.col(name) <= most).then(name) for name, most in highest.items())
        return {position: frame[str(position)].alias(self.columns[position]) for position in columns}

    def read(self, positions: Sequence[int]) -> ColumnReader:
        places = {position: place for place, position in enumerate(positions or [0])}
        table, path = self._narrow(list(places))
        columns = self._integers(path, list(places))
        if others := {position: place for position, place in places.items() if position not in columns}:
            column = table.read(list(others.values()))
            columns |= {position: column(place) for position, place in others.items()}
        return columns.__getitem__

    def _holding(self, position: int) -> tuple[StatisticalTable, int]:
        if position not in self._narrowed:
            self._narrow([position])
        return self._narrowed[position]

    def value_labels(self, position: int) -> Labels:
        table, place = self._holding(position)
        return table.value_labels(place)

    def variable_label(self, position: int) -> str:
        return self._text(self._layout.arrays["variable_labels"][position])


def stream_stata(name: str, file: Path | Packed, hints: Hints, scratch: Path) -> Table | None:
    """None if it is better read whole, or has to be, as one from before Stata 8 has."""
    with file.open("rb") as source:
        try:
            layout = read_layout(source)
        except (ValueError, EOFError):
            return None
    if not layout or sum(layout.widths) <= (0 if isinstance(file, Packed) else _WIDE):
        return None
    return StreamedStataTable(name, file, layout, hints, scratch)
