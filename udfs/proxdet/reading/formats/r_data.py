"""R's .rds and .RData files: one data frame, with haven's labels or with factors. They can only be read whole."""

import bz2
import gzip
import lzma
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from proxdet.errors import NotASurveyError, ProxdetError, did_you_mean
from proxdet.reading.formats.dictionaries import decode
from proxdet.reading.formats.names import column_name
from proxdet.reading.formats.r_texts import MARK, PackedTexts, set_texts_aside
from proxdet.reading.formats.table import ColumnReader, Hints, Labels, Table
from proxdet.settings import limits

_OPENERS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}
_BLOCK, _LATIN_1, _NO_INTEGER64 = 1 << 24, 1 << 2, -(2**63)


def _unpacked(name: str, path: Path) -> bytearray:
    """gzip, which R uses unless told otherwise, ends with the size, though modulo 4 GB. So most refusals are quick."""
    with path.open("rb") as file:
        mark, data = file.read(2), bytearray()
        file.seek(max(path.stat().st_size - 4, 0))
        stated = int.from_bytes(file.read(), "little") if mark == b"\x1f\x8b" else 0
    # No deflated data unpacks further than 1,032 to 1, so a greater size is just the last bytes of a cut file.
    size = max(stated if stated < 1032 * path.stat().st_size else 0, path.stat().st_size)
    with _OPENERS.get(mark, open)(path, "rb") as source:
        while max(size, len(data)) <= limits.R_UNPACKED_BYTES and (block := source.read(_BLOCK)):
            data += block
    if max(size, len(data)) > limits.R_UNPACKED_BYTES:
        raise ProxdetError(
            f"{name} unpacks to more than {limits.R_UNPACKED_BYTES / 1e9:g} GB, and an R file has to be held in memory "
            "whole. Name the survey's Stata or flat file, which may be of any size, or write one from R: "
            "haven::write_dta(women, 'women.dta'). If the file is smaller than that, it is truncated."
        )
    return data


def _pairs(pairlist: Any) -> Iterator[tuple[str, Any]]:
    """An object's attributes, or the objects of an .RData file."""
    while pairlist is not None and pairlist.info.type.name == "LIST":
        symbol = pairlist.tag.referenced_object or pairlist.tag
        yield decode(symbol.value.value, None), pairlist.value[0]
        pairlist = pairlist.value[1]


class RTable(Table):
    def __init__(self, name: str, path: Path, hints: Hints) -> None:
        super().__init__(name)
        data, self._packed = set_texts_aside(_unpacked(name, path))
        self._encoding = hints.encoding
        # It brings pandas and xarray, which take a second to import.
        from rdata.parser import parse_data

        try:
            whole = parse_data(data, extension=".rda" if data[:2] == b"RD" else ".rds").object
        except (NotImplementedError, AssertionError, IndexError, KeyError) as error:
            raise ValueError(str(error) or "it is no R file") from None
        frame = self._choose(self._frames(whole), hints)
        self._vectors = frame.value
        self.columns = self._texts(self._attribute(frame, "names"))
        self.height = self._length(self._vectors[0]) if self._vectors else 0

    @staticmethod
    def _attribute(vector: Any, name: str) -> Any:
        return dict(_pairs(vector.attributes)).get(name)

    def _packed_texts(self, vector: Any) -> PackedTexts | None:
        first = vector.value[0].value if vector.info.type.name == "STR" and vector.value else None
        return self._packed[int(first[1:])] if first and first[:1] == MARK else None

    def _length(self, vector: Any) -> int:
        return packed.length if (packed := self._packed_texts(vector)) else len(vector.value)

    def _texts(self, vector: Any) -> list[Any]:
        if vector is None or vector.info.type.name != "STR":
            return []
        packed, encodings, decoded = self._packed_texts(vector), (self._encoding, "cp1252"), cache(decode)
        cells = packed.cells() if packed else ((cell.value, cell.info.gp) for cell in vector.value)
        return [None if cell is None else decoded(cell, encodings[bool(flags & _LATIN_1)]) for cell, flags in cells]

    def _frames(self, whole: Any) -> dict[str, Any]:
        """The data frames of a workspace or of a list, or the one that the file is."""
        named = dict(_pairs(whole)) or {"": whole}
        if whole.info.type.name == "VEC" and "data.frame" not in self._texts(self._attribute(whole, "class")):
            names = self._texts(self._attribute(whole, "names")) or map(str, range(1, len(whole.value) + 1))
            named = dict(zip(names, whole.value, strict=True))
        return {name: one for name, one in named.items() if "data.frame" in self._texts(self._attribute(one, "class"))}

    def _choose(self, frames: dict[str, Any], hints: Hints) -> Any:
        if not frames:
            raise NotASurveyError(f"{self.name} holds no data frame. Save the women's data frame with saveRDS().")
        if hints.sheet and hints.sheet not in frames:
            raise ProxdetError(f"{self.name} has no data frame {hints.sheet!r}. {did_you_mean(hints.sheet, frames)}")
        known = {
            name: hints.headings & set(map(column_name, self._texts(self._attribute(frame, "names"))))
            for name, frame in frames.items()
        }
        tables = [hints.sheet] if hints.sheet else [name for name in frames if len(known[name]) >= 2] or list(frames)
        if len(tables) > 1:
            raise ProxdetError(
                f"{self.name} has several data frames ({', '.join(tables)}). "
                f"Name one in a config file: surveys: [{{path: '{self.name}', sheet: '{tables[0]}'}}]"
            )
        return frames[tables[0]]

    def _values(self, vector: Any) -> pl.Series:
        if vector.info.type.name == "STR":
            return pl.Series(self._texts(vector), dtype=pl.String)
        values = np.ma.getdata(vector.value)
        if "integer64" in self._texts(self._attribute(vector, "class")):
            return pl.Series(values.astype("f8").view("i8")).replace(_NO_INTEGER64, None)
        series = pl.Series(values.astype(values.dtype.newbyteorder("=")), nan_to_null=True)
        return series.scatter(np.flatnonzero(np.ma.getmaskarray(vector.value)), None)

    def _column(self, position: int) -> pl.Series:
        vector = self._vectors[position]
        if vector.info.type.name not in ("STR", "INT", "REAL", "LGL") or self._length(vector) != self.height:
            raise ProxdetError(f"{self.name}: {self.columns[position]} is a list or a matrix. Make it a plain column.")
        values, classes = self._values(vector), self._texts(self._attribute(vector, "class"))
        if "factor" in classes:
            return pl.Series([None, *self._texts(self._attribute(vector, "levels"))], dtype=pl.String).gather(values)
        if "Date" in classes:
            return values.floor().cast(pl.Int32).cast(pl.Date)
        if "yearmon" in classes:
            months = pl.lit((12 * values).round().cast(pl.Int32))
            return pl.select(pl.format("{}-{}", months // 12, months % 12 + 1)).to_series()
        if "POSIXct" in classes:
            moments = pl.from_epoch(values.floor().cast(pl.Int64)).dt.replace_time_zone("UTC")
            zone = next(iter(self._texts(self._attribute(vector, "tzone"))), None)
            # R takes any text for a zone.
            with suppress(pl.exceptions.ComputeError):
                return moments.dt.convert_time_zone(zone or "UTC")
            return moments
        return self._without_missing(values, vector)

    def _without_missing(self, values: pl.Series, vector: Any) -> pl.Series:
        """What SPSS declares to be missing is blank, as it is in SPSS's own files."""
        listed, span = (self._attribute(vector, name) for name in ("na_values", "na_range"))
        is_missing = values.is_in(self._values(listed).cast(values.dtype).to_list()) if listed else values.is_null()
        is_missing |= values.is_between(*self._values(span)) if span else False
        return pl.select(pl.when(~is_missing).then(values)).to_series()

    def read(self, positions: Sequence[int]) -> ColumnReader:
        return {position: self._column(position) for position in positions}.__getitem__

    def _labels(self, position: int) -> dict[Any, str]:
        if not (labels := self._attribute(self._vectors[position], "labels")):
            return {}
        names = self._texts(self._attribute(labels, "names"))
        return {
            code: name for code, name in zip(self._values(labels), names, strict=False) if code is not None and name
        }

    def value_labels(self, position: int) -> Labels:
        return {float(code): label for code, label in self._labels(position).items() if not isinstance(code, str)}

    def text_labels(self, position: int) -> dict[str, str]:
        levels = {level: level for level in self._texts(self._attribute(self._vectors[position], "levels")) if level}
        return levels or {code.strip(): text for code, text in self._labels(position).items() if isinstance(code, str)}

    def variable_label(self, position: int) -> str:
        return next(iter(self._texts(self._attribute(self._vectors[position], "label"))), None) or ""
