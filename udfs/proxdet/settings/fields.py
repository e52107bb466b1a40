"""The kinds of value that settings take."""

import re
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from proxdet.errors import did_you_mean

# What `all_women_factor` may name a column for.
FACTORS = ("total", "region", "residence", "education", "wealth")


def as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _as_text(value: Any) -> Any:
    if isinstance(value, bool):
        # YAML reads a bare yes or no as a boolean.
        return "yes" if value else "no"
    return str(value) if isinstance(value, Path | int | float) else value


def _names(value: Any) -> Any:
    names = [_as_text(name) for name in as_list(value)]
    if not names or not all(name and isinstance(name, str) for name in names):
        raise ValueError("give a column's name, a list of names, or {year: <name>, month: <name>}")
    return names if isinstance(value, list | tuple) else names[0]


def as_source(value: Any) -> Any:
    if not isinstance(value, Mapping):
        return _names(value)
    if set(value) & set(FACTORS):
        if unknown := [str(name) for name in value if name not in FACTORS]:
            raise ValueError(f"there is no all-women factor for {unknown[0]!r}. {did_you_mean(unknown[0], FACTORS)}")
        if "total" not in value or any(isinstance(name, list | tuple) for name in value.values()):
            raise ValueError("give one column for `total`, and one for each dimension that has a factor of its own")
        return {dimension: _names(value[dimension]) for dimension in FACTORS if dimension in value}
    if set(value) - {"day"} != {"year", "month"}:
        raise ValueError("a date in two columns needs both `year` and `month`, since years alone will not do")
    return {unit: _names(value[unit]) for unit in ("year", "month")}


def _values(value: Any) -> Any:
    if any(isinstance(each, Mapping | list) or each in (None, "", "else") for each in as_list(value) or [None]):
        raise ValueError("give a value or a list of values; NA stands for a blank")
    # YAML reads a bare 2014-06-01 as a date.
    return [str(each) if isinstance(each, date) else each for each in as_list(value)]


def _not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("give a number")
    return value


def per_thousand(rate: float) -> float:
    if 0 < rate < 0.25:
        raise ValueError(f"this looks like a rate per woman; give it per 1,000 women, as {rate * 1000:g}")
    return rate


def _low_then_high(bounds: list[float]) -> list[float]:
    if len(bounds) != 2 or bounds[0] > bounds[1]:
        raise ValueError("give the low end and then the high one, such as [15, 60]")
    return bounds


def _memory_size(size: str) -> str:
    if not re.fullmatch(r"[1-9]\d*(\.\d+)? ?[MG]i?B", size, re.IGNORECASE):
        raise ValueError("give a size such as 2GB or 800MB")
    return size


Text = Annotated[str, BeforeValidator(_as_text), Field(min_length=1)]
# What a value of a file stands for: a number, a word, yes or no, or no answer.
Code = bool | int | float | str | None
# The file's column for a name of ours: a name or a pattern, a list of them, those of a year and a month, or those of
# the all-women factors.
Source = str | list[str] | dict[str, str | list[str]]
Texts = Annotated[list[Text], BeforeValidator(as_list)]
Values = Annotated[list[Text], BeforeValidator(_values)]
Number = Annotated[float, BeforeValidator(_not_a_flag), Field(allow_inf_nan=False)]
Share = Annotated[Number, Field(ge=0, le=1)]
AbortionRate = Annotated[Number, Field(ge=0, le=250), AfterValidator(per_thousand)]
AbortionRange = Annotated[
    list[Annotated[Number, Field(ge=0, le=500)]], BeforeValidator(as_list), AfterValidator(_low_then_high)
]
MemorySize = Annotated[str, AfterValidator(_memory_size)]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _known_names(cls, values: Any) -> Any:
        if not isinstance(values, Mapping):
            return values
        for name in values:
            if name not in cls.model_fields:
                raise ValueError(f"unknown setting {name!r}. {did_you_mean(str(name), cls.model_fields)}")
        return {name: value for name, value in values.items() if value is not None}
