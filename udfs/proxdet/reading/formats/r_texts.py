"""Keeps the columns of text in an R file packed until they are wanted.

The rdata library makes objects of some 300 bytes for each cell of text. So each long vector of text is cut out before
it parses the file, and one cell that gives its number stands in its place. The layout is that of "R Internals",
section 1.8: each item is a word of flags, then its own data, then the items that it holds.
"""

import re
import struct
from collections.abc import Iterator
from typing import NamedTuple

_HEADER = re.compile(rb"(?:RDX[23]\n)?X\n")
_INTEGER, _TWO_INTEGERS = struct.Struct(">i"), struct.Struct(">ii")
_CELL, _TEXT, _ENVIRONMENT, _REFERENCE = 9, 16, 4, 255
# The types that have a length, with the bytes of each element that is not an item itself.
_WIDTHS = {_CELL: 1, 10: 4, 13: 4, 14: 8, 15: 16, _TEXT: 0, 19: 0, 20: 0}
_WITHOUT_DATA = {1, 2, 3, 5, 6, 17, 22, 25, 238, 241, 242, 251, 252, 253, 254}
_LONG = 100
# No text in R can hold this byte.
MARK = b"\0"


class PackedTexts(NamedTuple):
    length: int
    data: bytes

    def cells(self) -> Iterator[tuple[bytes | None, int]]:
        """Each cell's bytes, or None for NA, and the flags that give its encoding."""
        place = 0
        for _ in range(self.length):
            flags, size = _TWO_INTEGERS.unpack_from(self.data, place)
            start, place = place + 8, place + 8 + max(size, 0)
            yield None if size < 0 else self.data[start:place], flags >> 12


def _end_of_cells(data: memoryview, place: int, length: int) -> int:
    unpack = _INTEGER.unpack_from
    for _ in range(length):
        size = unpack(data, place + 4)[0]
        place += 8 + size if size > 0 else 8
    return place


def _long_texts(data: memoryview) -> Iterator[tuple[int, int, int]]:
    """The start, end and length of their cells, up to the first item of a rarer type, such as a compiled function."""
    if not (header := _HEADER.match(data)):
        return
    place = header.end() + 12
    if _INTEGER.unpack_from(data, header.end())[0] == 3:
        place += 4 + max(_INTEGER.unpack_from(data, place)[0], 0)
    while place < len(data):
        flags, place = _INTEGER.unpack_from(data, place)[0], place + 4
        if (kind := flags & 255) in _WIDTHS:
            length, place = max(_INTEGER.unpack_from(data, place)[0], 0), place + 4
            if kind == _TEXT and length >= _LONG:
                start, place = place, _end_of_cells(data, place, length)
                yield start, place, length
            place += length * _WIDTHS[kind]
        elif kind == _ENVIRONMENT or flags == _REFERENCE:
            place += 4
        elif kind != _REFERENCE and kind not in _WITHOUT_DATA:
            return


def set_texts_aside(whole: bytearray) -> tuple[bytes, list[PackedTexts]]:
    """The file without its long vectors of text, and those."""
    data, done = memoryview(whole), 0
    pieces: list[bytes | memoryview] = []
    texts: list[PackedTexts] = []
    for start, end, length in _long_texts(data):
        cell = MARK + str(len(texts)).encode()
        pieces += [data[done : start - 4], _INTEGER.pack(1), _TWO_INTEGERS.pack(_CELL, len(cell)), cell]
        texts.append(PackedTexts(length, bytes(data[start:end])))
        done = end
    return b"".join([*pieces, data[done:]]), texts
