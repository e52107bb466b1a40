"""A Stata file in an archive. It streams past once, and only the columns that are wanted reach the disk."""

import shutil
import tempfile
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import BinaryIO

import numpy as np

from proxdet.errors import ProxdetError
from proxdet.reading.formats.archives import BLOCK, Packed
from proxdet.reading.formats.dictionaries import decode
from proxdet.reading.formats.stata_layout import Layout, read_layout
from proxdet.reading.formats.statistical import StatisticalTable
from proxdet.reading.formats.table import ColumnReader, Hints, Labels, Table


class PackedStataTable(Table):
    def __init__(self, name: str, packed: Packed, layout: Layout, hints: Hints) -> None:
        super().__init__(name)
        self._packed, self._layout, self._hints = packed, layout, hints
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

    def _narrow(self, positions: Sequence[int]) -> StatisticalTable:
        path = Path(tempfile.mkdtemp(dir=self._packed.path.parent)) / self._packed.path.name
        with self._packed.open() as source, path.open("wb", buffering=BLOCK) as target:
            read_layout(source)
            target.write(self._layout.header(positions))
            self._copy_rows(source, target, positions)
            shutil.copyfileobj(source, target, BLOCK)
        table = StatisticalTable(self.name, path, {}, self._hints)
        self._narrowed |= {position: (table, place) for place, position in enumerate(positions)}
        return table

    def read(self, positions: Sequence[int]) -> ColumnReader:
        places = {position: place for place, position in enumerate(positions or [0])}
        column = self._narrow(list(places)).read(range(len(places)))
        return lambda position: column(places[position])

    def _holding(self, position: int) -> tuple[StatisticalTable, int]:
        if position not in self._narrowed:
            self._narrow([position])
        return self._narrowed[position]

    def value_labels(self, position: int) -> Labels:
        table, place = self._holding(position)
        return table.value_labels(place)

    def variable_label(self, position: int) -> str:
        return self._text(self._layout.arrays["variable_labels"][position])


def open_packed_stata(name: str, packed: Packed, hints: Hints) -> Table | None:
    """None if it has to be unpacked, as one from before Stata 8 has."""
    with packed.open() as source:
        try:
            layout = read_layout(source)
        except (ValueError, EOFError):
            return None
    return PackedStataTable(name, packed, layout, hints) if layout and sum(layout.widths) else None
