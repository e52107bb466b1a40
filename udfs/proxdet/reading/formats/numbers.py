"""Numbers written as text, with either decimal mark and with or without thousands separators."""

from collections.abc import Callable

import polars as pl

_MISSING = r"^(?:|NA|N/A|n/a|NaN|nan|NULL|null|<NA>|#N/A|#NULL!|\.[a-z]?)$"
_EXPONENT = r"(?:[eE][+-]?[0-9]+)?$"
_FORMS = {
    ".": r"^[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+|[1-9][0-9]{0,2}(?:,[0-9]{2,3})*,[0-9]{3}(?:\.[0-9]*)?)" + _EXPONENT,
    ",": r"^[+-]?(?:(?:[0-9]+|[1-9][0-9]{0,2}(?:\.[0-9]{3})+)(?:,[0-9]*)?|,[0-9]+)" + _EXPONENT,
}

Plausible = Callable[[pl.Series], pl.Series]


class AmbiguousNumberError(Exception):
    """A column reads as different numbers under the two decimal marks."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.text = text
        self.advice = "Its decimal mark is unclear: set `decimal` to '.' or ',' for this file in a config file."


def clean(texts: pl.Series) -> pl.Series:
    """Trim, and turn the usual spellings of a missing value into null."""
    trimmed = texts.str.strip_chars(" \t\r\n\u00a0\u202f\u200b\ufeff\x00").str.replace(r'^=?"(.*)"$', "$1")
    return pl.select(pl.when(~trimmed.str.contains(_MISSING)).then(trimmed)).to_series()


def _read_as(texts: pl.Series, mark: str) -> pl.Series:
    digits = texts.str.replace_all("," if mark == "." else ".", "", literal=True).str.replace(",", ".", literal=True)
    numbers = digits.cast(pl.Float64, strict=False)
    return pl.select(pl.when(texts.str.contains(_FORMS[mark]) & numbers.is_finite()).then(numbers)).to_series()


def parse_numbers(texts: pl.Series, decimal: str | None, hint: str, plausible: Plausible | None = None) -> pl.Series:
    """Read cleaned texts under the one decimal mark that suits the whole column. What is no number gives null."""
    digits = texts.str.replace("^'", "").str.replace("^[\u2212\u2013]", "-")
    spaced = digits.str.contains("^[+-]?[0-9]{1,3}(?:[ '\u00a0\u202f\u2009\u2019][0-9]{3})+(?:[.,][0-9]+)?$")
    digits = digits.str.replace_all("[ '\u00a0\u202f\u2009\u2019]", "").zip_with(spaced.fill_null(False), digits)
    if decimal:
        return _read_as(digits, decimal)
    readings = {mark: _read_as(digits, mark) for mark in _FORMS}

    def fit(mark: str) -> tuple[int, int]:
        numbers = readings[mark].drop_nulls()
        return len(numbers), int(plausible(numbers).sum()) if plausible else 0

    if fit(".") != fit(","):
        return readings[max(readings, key=fit)]
    differing = texts.filter(readings["."].ne_missing(readings[","]))
    # 1.057 needs no second thought unless the file hints at decimal commas; 1,057 always does, unless it hints.
    if differing.str.contains("," if hint == "." else ".", literal=True).any():
        raise AmbiguousNumberError(differing[0])
    return readings[hint]
