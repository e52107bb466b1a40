"""The settings of a build. dbt vars, the config file, flags and `proxdet.build` all map onto these."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from proxdet.errors import ProxdetError, did_you_mean
from proxdet.settings import limits


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _as_text(value: Any) -> Any:
    if isinstance(value, bool):
        # YAML reads a bare yes or no as a boolean.
        return "yes" if value else "no"
    return str(value) if isinstance(value, Path | int | float) else value


def _not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("give a number")
    return value


def _per_thousand(rate: float) -> float:
    if 0 < rate < 0.25:
        raise ValueError(f"this looks like a rate per woman; give it per 1,000 women, as {rate * 1000:g}")
    return rate


def _memory_size(size: str) -> str:
    if not re.fullmatch(r"[1-9]\d*(\.\d+)? ?[MG]i?B", size, re.IGNORECASE):
        raise ValueError("give a size such as 2GB or 800MB")
    return size


Text = Annotated[str, BeforeValidator(_as_text), Field(min_length=1)]
Texts = Annotated[list[Text], BeforeValidator(_as_list)]
Number = Annotated[float, BeforeValidator(_not_a_flag), Field(allow_inf_nan=False)]
AbortionRate = Annotated[Number, Field(ge=0, le=250), AfterValidator(_per_thousand)]


class _Strict(BaseModel):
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


class SurveyFile(_Strict):
    """One entry of `surveys`: a path, and what the file does not say for itself."""

    path: Text
    id: Text | None = None
    recode: Text | None = None
    weight: Text | None = None
    cluster: Texts = []
    calendar: int | str | None = None
    abortion_rate: AbortionRate | None = None
    abortion_rates: dict[Text, AbortionRate] = {}
    columns: dict[Text, Text] = {}
    codes: dict[Text, dict[Text, int | None]] = {}
    encoding: Text | None = None
    decimal: Literal[".", ","] | None = None
    sheet: Text | None = None


class Change(_Strict):
    """A scenario's new level for one input, or a shift in it."""

    set: Number | None = None
    shift: Number | None = None

    @model_validator(mode="after")
    def _one_of(self) -> Self:
        if (self.set is None) == (self.shift is None):
            raise ValueError("give either set or shift")
        return self


class MarriedChange(Change):
    ages: Texts = []


class MixChange(_Strict):
    """Shares of users by contraceptive: the whole new mix, or shifts that cancel out."""

    set: dict[str, Annotated[Number, Field(ge=0, le=1)]] = {}
    shift: dict[str, Annotated[Number, Field(ge=-1, le=1)]] = {}

    @model_validator(mode="after")
    def _balanced(self) -> Self:
        if bool(self.set) == bool(self.shift):
            raise ValueError("give either set or shift")
        if abs(sum((self.set or self.shift).values()) - bool(self.set)) > 1e-6:
            raise ValueError("the shares of set must sum to 1, and those of shift to 0")
        return self


SCENARIO_LEVERS = {"prevalence": 1, "married": 1, "infecundable_months": 36, "abortion_rate": 250}


class Scenario(_Strict):
    name: Text
    surveys: Texts = []
    areas: Texts = []
    dimension: Text = "total"
    categories: Texts = []
    prevalence: Change | None = None
    method_mix: MixChange | None = None
    married: MarriedChange | None = None
    infecundable_months: Change | None = None
    abortion_rate: Change | None = None

    @model_validator(mode="after")
    def _in_range(self) -> Self:
        changes = {lever: change for lever in SCENARIO_LEVERS if (change := getattr(self, lever))}
        if not changes and not self.method_mix:
            raise ValueError(f"change at least one of {', '.join(SCENARIO_LEVERS)} or method_mix")
        for lever, change in changes.items():
            highest = SCENARIO_LEVERS[lever]
            if not 0 <= (change.set or abs(change.shift or 0)) <= highest:
                raise ValueError(f"{lever} runs from 0 to {highest}")
        if self.abortion_rate and self.abortion_rate.set:
            _per_thousand(self.abortion_rate.set)
        return self


def _as_entries(value: Any) -> Any:
    return [{"path": item} if isinstance(item, str | Path) else item for item in _as_list(value)]


class Settings(_Strict):
    surveys: Annotated[list[SurveyFile], BeforeValidator(_as_entries)] = []
    abortion_rate: AbortionRate | None = None
    by: Texts = []
    methods: Texts = []
    errors: bool = True
    district_subgroups: bool = False
    published: bool | None = None
    target_tfr: Annotated[Number, Field(gt=0, le=15)] = 2.1
    scenarios: list[Scenario] = []
    simulated_women: Annotated[int, Field(ge=100, le=limits.WOMEN)] = 12_000
    simulated_seed: Annotated[int, Field(ge=0)] = 1
    memory_limit: Annotated[str, AfterValidator(_memory_size)] = "2GB"
    threads: Annotated[int, Field(ge=1, le=256)] | None = None

    @model_validator(mode="after")
    def _distinct_scenarios(self) -> Self:
        if len({scenario.name for scenario in self.scenarios}) < len(self.scenarios):
            raise ValueError("two scenarios have one name; rename one")
        return self


def parse_settings(values: Mapping[str, Any], origin: str = "Settings") -> Settings:
    """Check the settings, and word any fault for a user."""
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        faults = []
        for fault in error.errors():
            place = ".".join(str(part + 1 if isinstance(part, int) else part) for part in fault["loc"])
            value = "" if isinstance(fault["input"], Mapping) else f" is {fault['input']!r}"
            message = fault["msg"].removeprefix("Value error, ")
            faults.append(f"{place}{value}: {message}" if place else message)
        raise ProxdetError(f"{origin}: {'; '.join(faults)}") from None
