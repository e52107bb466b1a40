"""Writes a simulated survey as a Stata file as wide as NFHS-5's, a few thousand rows at a time.

The libraries that write Stata files need the whole 4 GB table in memory. The layout is that of format 114.
"""

import struct
from pathlib import Path

import numpy as np
import polars as pl

from proxdet.simulation.survey import SimulatedSurvey

# Stata's type code, NumPy's type and the missing value.
_TYPES = {"Int8": (251, "i1", 101), "Int16": (252, "<i2", 32741), "Int32": (253, "<i4", 2147483621)}
_TEXT_BYTES = 15
_ROWS_AT_ONCE = 20_000
_RUN, _ANSWERED = 20, 0.165


def _padded(texts: list[str], width: int) -> bytes:
    return b"".join(text.encode().ljust(width, b"\0") for text in texts)


def _label_table(name: str, labels: dict[int, str]) -> bytes:
    texts = [label.encode() + b"\0" for label in labels.values()]
    offsets = np.cumsum([0, *map(len, texts)])
    table = struct.pack(f"<{2 + 2 * len(texts)}i", len(texts), offsets[-1], *offsets[:-1], *labels) + b"".join(texts)
    return struct.pack("<i", len(table)) + _padded([name], 36) + table


def _filler(size: int) -> np.ndarray:
    """As in a real file, runs of random codes lie among runs of questions that were skipped. It compresses tenfold."""
    random = np.random.default_rng(0)
    is_answered = np.repeat(random.random(size // _RUN + 1) < _ANSWERED, _RUN)[:size]
    return np.where(is_answered, random.integers(0, 4, size, np.uint8), np.uint8(_TYPES["Int8"][2]))


def write_wide_stata(survey: SimulatedSurvey, path: Path, variables: int) -> None:
    """The survey's columns are spread evenly among filler columns."""
    frame = survey.frame
    names = [f"x{number}" for number in range(variables)]
    names[:: variables // frame.width] = [*frame.columns, *names[:: variables // frame.width][frame.width :]]
    types = dict.fromkeys(names, _TYPES["Int8"]) | {
        name: _TYPES.get(str(dtype), (_TEXT_BYTES, f"S{_TEXT_BYTES}", 0)) for name, dtype in frame.schema.items()
    }
    record = np.dtype([(name, types[name][1]) for name in names])
    filler = _filler(_ROWS_AT_ONCE * record.itemsize).view(record)
    with path.open("wb") as file:
        file.write(struct.pack("<4Bhi", 114, 2, 1, 0, variables, frame.height))
        file.write(_padded(["Simulated data"], 81) + bytes(18) + bytes(types[name][0] for name in names))
        file.write(_padded(names, 33) + bytes(2 * variables + 2) + _padded(["%9.0g"] * variables, 49))
        file.write(_padded([name if name in survey.labels else "" for name in names], 33))
        file.write(bytes(81 * variables + 5))
        for part in frame.iter_slices(_ROWS_AT_ONCE):
            rows = filler[: part.height]
            for column in part.iter_columns():
                rows[column.name] = (
                    column if column.dtype == pl.String else column.fill_null(types[column.name][2])
                ).to_numpy()
            file.write(rows.data)
        for name, labels in survey.labels.items():
            file.write(_label_table(name, labels))
