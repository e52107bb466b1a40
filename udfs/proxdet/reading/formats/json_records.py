"""JSON that holds a list of records, at its top or under one key."""

import json
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from proxdet.errors import NotASurveyError
from proxdet.reading.formats.table import ColumnReader, Table


class JsonTable(Table):
    def __init__(self, name: str, path: Path) -> None:
        super().__init__(name)
        try:
            content = json.loads(path.read_bytes())
        except ValueError as error:
            raise NotASurveyError(f"{name} is truncated or is not JSON ({error}). Download it again.") from None
        lists = (
            [value for value in content.values() if isinstance(value, list)] if isinstance(content, dict) else [content]
        )
        if (
            len(lists) != 1
            or not isinstance(lists[0], list)
            or not lists[0]
            or not all(isinstance(r, dict) for r in lists[0])
        ):
            raise NotASurveyError(f"{name} holds no list of records. Check the request that it is the reply to.")
        self._records = lists[0]
        self.about = (
            {key: value for key, value in content.items() if value is not lists[0]} if isinstance(content, dict) else {}
        )
        self.columns = list({key: None for record in self._records for key in record})
        self.height = len(self._records)

    def read(self, positions: Sequence[int]) -> ColumnReader:
        def column(position: int) -> pl.Series:
            cells = (record.get(self.columns[position]) for record in self._records)
            return pl.Series([None if cell is None else str(cell) for cell in cells], dtype=pl.String)

        return column
