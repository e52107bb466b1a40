"""Excel and OpenDocument workbooks."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import fastexcel
import polars as pl

from proxdet.errors import ProxdetError, did_you_mean
from proxdet.reading.formats.table import ColumnReader, Hints, Table, find_header

_FORMULA_WITHOUT_VALUE = re.compile(rb'<c r="([A-Z]+\d+)"[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def _refuse_uncalculated_formulas(name: str, path: Path) -> None:
    """Programs other than Excel save formulas without their results, which would read as empty cells."""
    with zipfile.ZipFile(path) as archive:
        for member in archive.namelist():
            if member.startswith("xl/worksheets/") and member.endswith(".xml"):
                for cell in _FORMULA_WITHOUT_VALUE.finditer(archive.read(member)):
                    if b't="str"' not in cell[0]:
                        raise ProxdetError(
                            f"{name}: cell {cell[1].decode()} holds a formula that was never calculated. "
                            "Open the workbook in Excel and save it, or type the value."
                        )


class SpreadsheetTable(Table):
    def __init__(self, name: str, path: Path, hints: Hints) -> None:
        super().__init__(name)
        sheet = hints.sheet
        if path.suffix.lower() == ".xlsx":
            _refuse_uncalculated_formulas(name, path)
        self._workbook = fastexcel.read_excel(path)
        titles = self._workbook.sheet_names
        if sheet and sheet not in titles:
            raise ProxdetError(f"{name} has no sheet {sheet!r}. {did_you_mean(sheet, titles)}")
        sheets = {title: self._load(title) for title in ([sheet] if sheet else titles)}
        headers = {title: find_header(self._texts(frame), hints.headings) for title, frame in sheets.items()}
        tables = [title for title, (likeness, _, _) in headers.items() if likeness[0] >= 2]
        if len(tables) > 1:
            raise ProxdetError(
                f"{name} has data on several sheets ({', '.join(tables)}). "
                f"Name one in a config file: surveys: [{{path: '{name}', sheet: '{tables[0]}'}}]"
            )
        title = max(headers, key=lambda title: headers[title][0])
        _, position, self.columns = headers[title]
        self._frame, self.above = sheets[title][position + 1 :], list(self._texts(sheets[title][:position]))
        self.first_row, self.height = position + 2, self._frame.height

    def _load(self, title: str) -> pl.DataFrame:
        """Every cell as text, at its own place on the sheet. An error cell reads as #ERROR, never as empty."""
        sheet = self._workbook.load_sheet(title, header_row=None, skip_rows=0, dtypes="string")
        if not sheet.width:
            return pl.DataFrame()
        cells, faults = sheet.to_arrow_with_errors()
        columns = pl.DataFrame(cells).get_columns()
        for fault in faults.errors if faults else []:
            row, column = fault.offset_position
            columns[column] = columns[column].scatter(row, "#N/A" if "(NA)" in fault.detail else "#ERROR")
        margin = range(sheet.available_columns()[0].absolute_index)
        return pl.DataFrame([pl.Series(str(place), [None] * cells.num_rows, pl.String) for place in margin] + columns)

    @staticmethod
    def _texts(frame: pl.DataFrame) -> Iterator[list[str]]:
        return ([cell or "" for cell in row] for row in frame.iter_rows())

    def read(self, positions: Sequence[int]) -> ColumnReader:
        return self._frame.to_series
