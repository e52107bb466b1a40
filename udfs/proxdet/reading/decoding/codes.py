"""The user's `codes` for a column: which key covers each value, and which keys cover none."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from itertools import combinations

from proxdet.errors import ProxdetError
from proxdet.reading.decoding.values import BLANK, Cell, Value
from proxdet.reading.draft import Draft
from proxdet.reading.formats.names import tidy, wording_key
from proxdet.settings.fields import Code

_NUMBER = r"-?\d+(?:\.\d+)?"
_RANGE = re.compile(rf"({_NUMBER})\s*[-–]\s*({_NUMBER})")
_BLANKS = ("NA", "null", "~", ".")
# dbt's vars and Python's True lose the spelling of such a key before we see it.
_BOOLEANS = ({"yes", "true", "on"}, {"no", "false", "off"})


def _spellings(cell: Cell, value: Value, is_logical: bool) -> set[str]:
    if is_logical and cell is not None:
        return {"TRUE" if cell else "FALSE"}
    return {tidy(text) for text in (cell, value.label) if isinstance(text, str)}


class Codes:
    """A value takes the first of: the key spelt as it is; that key but for case and spacing; its number; a range that
    holds its number; and `else`, which covers blanks too."""

    def __init__(self, name: str, given: dict[str, Code], file: str) -> None:
        self.given, self.where = given, f"{file}: the `codes` of {name}"
        self._else = next((key for key in given if key.casefold() == "else"), None)
        self._keys = {key: tidy(key) for key in given if key != self._else}
        # What it has met so far, since the columns of a birth history share their codes.
        self._taken: dict[Value, str | None] = {}
        self._used: set[str | None] = set()

    def __bool__(self) -> bool:
        return bool(self.given)

    def _ranges(self, labels: set[str]) -> dict[str, tuple[float, float]]:
        """A key such as 1-2 is no range in a column that has it as a label."""
        spans = {key: _RANGE.fullmatch(text) for key, text in self._keys.items() if wording_key(text) not in labels}
        ranges = {key: (float(span[1]), float(span[2])) for key, span in spans.items() if span}
        for one, other in combinations(ranges, 2):
            starts, ends = zip(ranges[one], ranges[other], strict=True)
            if max(starts) <= min(ends) and self.given[one] != self.given[other]:
                raise ProxdetError(f"{self.where} give two meanings, since {one} and {other} overlap. Correct one.")
        return ranges

    def _one_of(self, keys: list[str], value: Value) -> str:
        for other in keys[1:]:
            if self.given[other] != self.given[keys[0]]:
                raise ProxdetError(
                    f"{self.where} give two meanings for {value}, since it could be {keys[0]!r} or {other!r}. "
                    "Give it a key of its own, spelt as it is in the file."
                )
        self._used |= set(keys)
        return keys[0]

    def match(self, values: dict[Cell, Value], is_logical: bool) -> dict[Cell, str]:
        """The key of each cell that has one."""
        if not self:
            return {}
        spelt = {cell: _spellings(cell, value, is_logical) for cell, value in values.items()}
        worded = {cell: set(map(wording_key, texts)) for cell, texts in spelt.items()}
        labels = set[str]().union(*worded.values())
        numbers = {key: float(text) for key, text in self._keys.items() if re.fullmatch(_NUMBER, text)}
        words = {key: wording_key(text) for key, text in self._keys.items() if key not in numbers}
        ranges, keys = self._ranges(labels), dict[Cell, str]()
        for cell, value in values.items():
            number, others = value.number, set[str]().union(*(kin for kin in _BOOLEANS if kin & worded[cell])) - labels
            # A number's label may itself be a numeral, which a key does not mean.
            exact = spelt[cell] if isinstance(cell, str) else spelt[cell] - {self._keys[key] for key in numbers}
            fitting = (
                [key for key, text in self._keys.items() if text in exact]
                or [key for key, word in words.items() if word in worded[cell]]
                or [key for key, own in numbers.items() if own == number]
                or [key for key, (low, high) in ranges.items() if number is not None and low <= number <= high]
                or [key for key, word in words.items() if word in others or (value == BLANK and key in _BLANKS)]
            )
            self._taken[value] = key = self._one_of(fitting, value) if fitting else self._else
            keys |= {cell: key} if key else {}
        return keys

    def meaning(self, key: str) -> Value:
        """What the user would have a key's values read as."""
        ours = self.given[key]
        if isinstance(ours, bool):
            return Value(float(ours), "yes" if ours else "no")
        if isinstance(ours, str) and not re.fullmatch(_NUMBER, ours):
            return Value(None, ours)
        return BLANK if ours is None else Value(float(ours), None)

    def report(self, draft: Draft) -> None:
        """Once its columns are read. A key that matches nothing is harmless, unless `else` has taken its values."""
        if not self._taken or not (idle := [key for key in self._keys if key not in self._used]):
            return
        left = [value for value, key in self._taken.items() if self._else and key == self._else and value != BLANK]
        cause = f"{self.where} have {'the key' if len(idle) == 1 else 'the keys'} {', '.join(map(repr, idle))}, "
        cause += "which no value matches"
        hint = f"The nearest to {idle[0]!r} is {_nearest(idle[0], left)}." if left else "The column is empty."
        if self._else and all(key == self._else for value, key in self._taken.items() if value != BLANK):
            advice = f"{hint} Correct the key, or remove it if the file has no such value."
            draft.refuse_unless_forced(f"{cause}, so `else` takes every value", advice)
        elif left:
            draft.warn("unmatched_key", f"{cause}. `else` takes {_listed(left)}. {hint} If it is that one, correct it.")
        else:
            draft.note("unmatched_key", f"{cause}.")


def _listed(values: list[Value]) -> str:
    return ", ".join(map(str, values[:5])) + (" and others" if values[5:] else "")


def _nearest(key: str, values: Iterable[Value]) -> Value:
    number = re.match(
        _NUMBER, "1" if key.casefold() in _BOOLEANS[0] else "0" if key.casefold() in _BOOLEANS[1] else key
    )

    def distance(value: Value) -> tuple[bool, float]:
        if number and value.number is not None:
            return False, abs(value.number - float(number[0]))
        return True, -SequenceMatcher(None, key.casefold(), (value.label or str(value)).casefold()).ratio()

    return min(values, key=distance)
