"""The survey that a reader is at work on. Only that reader and its decoder add to it, and no check sees it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from proxdet.reading.findings import FindingsAnd, Flag, Found, Refusal, Result, note, warning
from proxdet.reading.survey import Description, Survey


class Draft:
    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.file, self.births_file = survey.file, survey.births_file

    @property
    def description(self) -> Description:
        return self.survey.description

    def name(self, column: str) -> str:
        return self.survey.name(column)

    def setting_name(self, column: str) -> str:
        return self.survey.setting_name(column)

    def set(self, **fields: Any) -> None:
        self.survey = replace(self.survey, **fields)

    def add(self, **rows: Iterable[Any]) -> None:
        """To its labels, areas, codebook, figures or other rows."""
        self.set(**{name: (*getattr(self.survey, name), *new) for name, new in rows.items()})

    def describe(self, **fields: Any) -> None:
        self.set(description=replace(self.description, **fields))

    def take(self, found: Iterable[Found]) -> None:
        self.survey = self.survey.with_findings(found)

    def run(self, check: FindingsAnd[Result]) -> Result:
        self.survey, result = self.survey.after(check)
        return result

    def warn(self, check_name: str, message: str, rows_affected: int | None = None) -> None:
        self.take([warning(check_name, message, rows_affected)])

    def note(self, check_name: str, message: str, rows_affected: int | None = None) -> None:
        self.take([note(check_name, message, rows_affected)])

    def flag(self, code: str, detail: str | None = None, **populations: str) -> None:
        self.take([Flag(code, detail, **populations)])

    def refuse_unless_forced(self, cause: str, advice: str, is_other_file: bool = False) -> None:
        self.take([Refusal(cause, advice, is_other_file)])
