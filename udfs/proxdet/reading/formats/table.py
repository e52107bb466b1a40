"""What every file form looks like to the survey and summary-table readers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import polars as pl

from proxdet.errors import Row
from proxdet.reading.formats.names import column_name

Labels = dict[float, str]
ColumnReader = Callable[[int], pl.Series]
_HEADER_WITHIN_ROWS = 100
# A form that can give one column alone does so beyond this, to stay within memory.
CELLS_AT_ONCE = 10_000_000


@dataclass(frozen=True)
class Hints:
    """What the caller knows of a file before it is opened."""

    encoding: str | None
    sheet: str | None
    # Names that mark a row as the header, and text columns that need no decoding.
    headings: frozenset[str]
    ascii_columns: tuple[str, ...]
    dictionary: str | None = None


class Table(ABC):
    """A file's columns, addressed by position, since names can repeat."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.columns: list[str] = []
        self.height: int | None = None
        self.findings: list[Row] = []
        # The rows above the header, and what else the file says of itself.
        self.above: list[list[str]] = []
        self.about: Row = {}
        # The folders that it lies in within its archive.
        self.folders: tuple[str, ...] = ()
        # The number that the user's own software shows for the first row of data.
        self.first_row = 1
        # The likely decimal mark, where the form hints at one.
        self.decimal_hint = "."
        # The positions of the columns that the settings add, and the table that `where` took these rows from.
        self.constants = range(0)
        self.unselected: Table | None = None

    @abstractmethod
    def read(self, positions: Sequence[int]) -> ColumnReader:
        """Read only these columns, in at most one pass, and give a function that hands them out."""

    def row_number(self, index: int) -> int:
        """As the user's own software shows it."""
        return self.first_row + index

    def value_labels(self, position: int) -> Labels:
        return {}

    def text_labels(self, position: int) -> dict[str, str]:
        """The value labels of a column of text, which SPSS allows, or the levels of a factor in R."""
        return {}

    def variable_label(self, position: int) -> str:
        return ""

    def rows(self) -> Iterator[list[str]]:
        """Every row of data, as text. For small tables."""
        positions = range(len(self.columns))
        column = self.read(positions)
        texts = [column(position).cast(pl.String).fill_null("").to_list() for position in positions]
        return (list(row) for row in zip(*texts, strict=True))


class FrameTable(Table):
    """A table that is already in memory."""

    def __init__(self, name: str, frame: pl.DataFrame, labels: dict[str, dict[int, str]]) -> None:
        super().__init__(name)
        self.columns, self.height = frame.columns, frame.height
        self._frame, self._labels = frame, labels

    def read(self, positions: Sequence[int]) -> ColumnReader:
        return self._frame.to_series

    def value_labels(self, position: int) -> Labels:
        return {float(code): label for code, label in self._labels.get(self.columns[position], {}).items()}


def find_header(rows: Iterator[list[str]], known: frozenset[str]) -> tuple[tuple[int, int], int, list[str]]:
    """The row most like a header, below any title: how like it is, its position, and its cells."""
    best: tuple[tuple[int, int], int, list[str]] = ((0, 0), 0, [])
    for position, cells in enumerate(islice(rows, _HEADER_WITHIN_ROWS)):
        words = [cell for cell in cells if cell.strip()[:1].isalpha()]
        likeness = (sum(column_name(word) in known for word in words), len(words))
        if likeness > best[0]:
            best = (likeness, position, cells)
        if likeness[0] >= 4:
            break
    return best
