"""Errors that a user can correct, which are shown without a traceback, and findings, which do not stop a build."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

Row = dict[str, Any]


class ProxdetError(Exception):
    """A build cannot go on. The message names the cause and what to do."""


class NotASurveyError(ProxdetError):
    """A readable file holds something else. In a folder it is passed over with a warning."""


def first_line(error: BaseException) -> str:
    """Of a library's error, to quote in one of ours."""
    return (str(error).splitlines() or [type(error).__name__])[0][:200]


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """Suggest the nearest choice, or list the choices when none is near."""
    known = list(dict.fromkeys(choices))
    if near := get_close_matches(word.lower(), [choice.lower() for choice in known], n=1):
        return f"Did you mean {next(choice for choice in known if choice.lower() == near[0])!r}?"
    return f"Choose from: {', '.join(known[:40])}{', ...' if len(known) > 40 else ''}."


def finding(check_name: str, severity: str, message: str, rows_affected: int | None = None) -> Row:
    """A row of the table data_quality."""
    return {"check_name": check_name, "severity": severity, "message": message, "rows_affected": rows_affected}


def require_known(what: str, names: Iterable[str], known: list[str]) -> None:
    for name in names:
        if name not in known:
            raise ProxdetError(f"Unknown {what} {name!r}. {did_you_mean(name, known)}")
