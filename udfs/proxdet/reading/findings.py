"""What a check finds. A check yields these and changes nothing. One that also works something out returns that."""

from collections.abc import Generator, Iterator
from typing import NamedTuple, TypeVar


class Finding(NamedTuple):
    """A row of the table data_quality."""

    check_name: str
    severity: str
    message: str
    rows_affected: int | None = None


class Flag(NamedTuple):
    """A code of seeds/flag_wording.csv, on all a survey's figures or on those of some populations."""

    code: str
    detail: str | None = None
    area_level: str | None = None
    dimension: str | None = None
    category: str | None = None


class Refusal(NamedTuple):
    """It rests on an inference. Real surveys are stranger than any test, so `force` lets the file pass."""

    cause: str
    advice: str
    # Such a file is passed over in a folder.
    is_other_file: bool = False


Found = Finding | Flag | Refusal
Findings = Iterator[Found]
Result = TypeVar("Result")
# As in `women = yield from without_stray_ages(women, survey)`.
FindingsAnd = Generator[Found, None, Result]


def warning(check_name: str, message: str, rows_affected: int | None = None) -> Finding:
    return Finding(check_name, "warning", message, rows_affected)


def note(check_name: str, message: str, rows_affected: int | None = None) -> Finding:
    return Finding(check_name, "info", message, rows_affected)


def if_any(check_name: str, is_warning: bool, count: int, message: str) -> Findings:
    """A finding that begins with its count of rows, unless that is 0."""
    if count:
        yield (warning if is_warning else note)(check_name, f"{count:,} {message}", count)
