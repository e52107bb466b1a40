"""CSV and its relatives, in any common encoding and with any common separator."""

import codecs
import csv
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

import polars as pl
import pyarrow as pa
import pyarrow.csv as arrow_csv

from proxdet.errors import ProxdetError, finding
from proxdet.reading.formats.table import ColumnReader, Hints, Table, find_header
from proxdet.settings import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = ",;\t|"
_BLOCK = 1 << 23


def _marked_encoding(path: Path) -> str | None:
    with path.open("rb") as file:
        head = file.read(400)
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def _is_utf8(name: str, path: Path) -> bool:
    """A file that is UTF-8 only in part is refused, since one label could then be read as two."""
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    letters = strays = 0
    with path.open("rb") as file:
        for block in chain(iter(lambda: file.read(_BLOCK), b""), [b""]):
            if not block.isascii() or decoder.getstate()[0]:
                text = decoder.decode(block, final=not block)
                readable = len(text.encode("utf-8", "ignore").decode())
                strays += len(text) - readable
                letters += readable - len(text.encode("ascii", "ignore"))
    if 0 < strays <= letters:
        with path.open(encoding="utf-8", errors="replace") as lines:
            number = next(number for number, line in enumerate(lines, start=1) if "\ufffd" in line)
        raise ProxdetError(
            f"{name} mixes encodings: most of it is UTF-8, but line {number} is not. Correct that line, "
            "or export the file again."
        )
    return not strays


class DelimitedTable(Table):
    def __init__(self, name: str, path: Path, hints: Hints) -> None:
        super().__init__(name)
        self._path = path
        self._encoding = _marked_encoding(path) or hints.encoding or "utf-8"
        # Checking the whole file for UTF-8 waits until the header has shown that it is worth reading.
        self._is_guess = hints.encoding is None and self._encoding == "utf-8"
        self._headings = hints.headings
        self._find_layout("replace")

    def _find_layout(self, errors: str) -> None:
        headers = {separator: find_header(self._lines(separator, errors), self._headings) for separator in _SEPARATORS}
        self._separator = max(headers, key=lambda separator: headers[separator][0])
        _, position, self.columns = headers[self._separator]
        self.first_row, self.above = position + 2, list(islice(self._lines(self._separator, errors), position))
        self.decimal_hint = "," if self._separator == ";" else "."

    def _lines(self, separator: str, errors: str = "strict") -> Iterator[list[str]]:
        with self._path.open(encoding=self._encoding, errors=errors, newline="") as file:
            try:
                yield from csv.reader(file, delimiter=separator, skipinitialspace=True)
            except csv.Error:
                # A wrong separator makes one huge field; only the chosen one has to read cleanly.
                if errors == "strict":
                    raise

    def _check_encoding(self) -> None:
        if self._is_guess and not _is_utf8(self.name, self._path):
            self._encoding = "cp1252"
            self._find_layout("replace")
            message = (
                f"{self.name} is not UTF-8 and was read as Windows-1252. If names look wrong, "
                "set `encoding` for this file in a config file."
            )
            self.findings.append(finding("encoding_assumed", "warning", message))
        self._is_guess = False

    def rows(self) -> Iterator[list[str]]:
        self._check_encoding()
        return islice(self._lines(self._separator), self.first_row - 1, None)

    def read(self, positions: Sequence[int]) -> ColumnReader:
        self._check_encoding()
        # R's write.table leaves the row names without a heading, and some exports end each line with a separator.
        first = next((row for row in self.rows() if any(cell.strip() for cell in row)), self.columns)
        shift = int(len(first) == len(self.columns) + 1 and first[0].strip() == "1" and bool(first[-1].strip()))
        width = len(self.columns) + (len(first) == len(self.columns) + 1)
        if width > len(self.columns) and not shift and first[0].strip() == "1":
            raise ProxdetError(
                f"{self.name}: the rows have one value more than the header has names. "
                "Export the file again without row names (in R, row.names = FALSE)."
            )
        frame = self._read_fields(width, [str(position + shift) for position in positions])
        return lambda position: frame[str(position + shift)]

    def _read_fields(self, width: int, wanted: list[str]) -> pl.DataFrame:
        ragged: list[arrow_csv.InvalidRow] = []

        def on_ragged_row(row: arrow_csv.InvalidRow) -> str:
            if not row.text.strip(f' \t\x1a"{self._separator}'):
                return "skip"
            ragged.append(row)
            return "error"

        batches, height = [], 0
        try:
            with pa.OSFile(str(self._path)) as file:
                reader = arrow_csv.open_csv(
                    file,
                    arrow_csv.ReadOptions(
                        column_names=[str(position) for position in range(width)],
                        skip_rows=self._lines_above_data(),
                        encoding=self._encoding,
                        block_size=_BLOCK,
                        use_threads=False,
                    ),
                    arrow_csv.ParseOptions(
                        delimiter=self._separator,
                        newlines_in_values=True,
                        ignore_empty_lines=False,
                        invalid_row_handler=on_ragged_row,
                    ),
                    arrow_csv.ConvertOptions(include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string())),
                )
                for batch in reader:
                    # Categories take a quarter of the memory of strings.
                    batches.append(pl.DataFrame(batch).cast(pl.Categorical))
                    if (height := height + batch.num_rows) > limits.WOMEN:
                        raise ProxdetError(f"{self.name} has more rows than the limit of {limits.WOMEN:,} women.")
        except pa.ArrowInvalid as error:
            if ragged:
                row = ragged[0]
                raise ProxdetError(
                    f"{self.name}: line {row.number} has {row.actual_columns} values where the header has {width} "
                    f"(it starts {row.text[:30]!r}). The file is truncated or damaged, or has a note below the "
                    "data. Remove that line, or export the file again."
                ) from None
            if "Empty CSV" not in str(error):
                raise
        return pl.concat(batches) if batches else pl.DataFrame(schema=dict.fromkeys(wanted, pl.String))

    def _lines_above_data(self) -> int:
        with self._path.open(encoding=self._encoding, newline="") as file:
            reader = csv.reader(file, delimiter=self._separator, skipinitialspace=True)
            next(islice(reader, self.first_row - 2, None))
            return reader.line_num
