"""The settings of a build. dbt vars, the config file, flags and `proxdet.build` all map onto these."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    SerializerFunctionWrapHandler,
    StrictBool,
    ValidationError,
    field_serializer,
    model_validator,
)

from proxdet.errors import ProxdetError, did_you_mean
from proxdet.settings import limits
from proxdet.settings.comparisons import Pairs
from proxdet.settings.fields import (
    AbortionRange,
    AbortionRate,
    Code,
    MemorySize,
    Number,
    Source,
    Strict,
    Text,
    Texts,
    Values,
    as_list,
    as_source,
)
from proxdet.settings.methods import CustomMethod
from proxdet.settings.scenarios import Scenario

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods", ".zip", ".gz")
_ORIGIN = ("path", "table", "source", "model", "data")


class StoredFrame(Strict):
    """A frame that was given in Python."""

    name: str
    parquet_file: str


def _stored_frame(value: Any) -> Any:
    if not isinstance(value, StoredFrame) and not (isinstance(value, Mapping) and "parquet_file" in value):
        raise ValueError(
            "`data` takes a pandas, Polars or Arrow frame or a DuckDB relation, in Python. A file goes under `path`"
        )
    return value


def _source_and_table(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("give the source's name and its table's, as in [raw, women]")
    return value


class DataFile(Strict):
    """Where a table is, and how to read it."""

    path: Text = ""
    table: Text | None = None
    source: Annotated[list[str], BeforeValidator(_source_and_table)] | None = None
    model: str | None = None
    data: Annotated[StoredFrame, BeforeValidator(_stored_frame)] | None = None
    columns: dict[Text, Annotated[Source, BeforeValidator(as_source)]] = {}
    codes: dict[Text, dict[Text, Code]] = {}
    dictionary: Text | None = None
    encoding: Text | None = None
    decimal: Literal[".", ","] | None = None
    sheet: Text | None = None
    where: dict[Text, Values] = {}

    @property
    def name(self) -> str:
        """For messages."""
        if self.path:
            return f"{self.path} ({self.table})" if self.table else self.path
        if self.source:
            return f"the source {'.'.join(self.source)}"
        return f"the {self.data.name}" if self.data else f"the model {self.model}"

    @property
    def file_name(self) -> str:
        return self.model_copy(update={"path": Path(self.path).name}).name if self.path else self.name

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        given = [f"`{name}`" for name in ("path", "source", "model", "data") if getattr(self, name)]
        if len(given) != 1:
            fault = f"it has {' and '.join(given)}" if given else "it does not say where its rows are"
            raise ValueError(
                f"{fault}. Give one of: `path`, for a file, with `table` if it is a DuckDB file; `source` or `model`, "
                "in a dbt project; `data`, for a frame in Python"
            )
        if self.table and not self.path:
            raise ValueError(f"it has {given[0]} and `table`, which goes with the `path` of a DuckDB file. Remove one")
        return self

    @model_validator(mode="after")
    def _factors_are_no_dates(self) -> Self:
        for name, source in self.columns.items():
            if isinstance(source, dict) and ("total" in source) != (name.lower() == "all_women_factor"):
                raise ValueError(
                    f"columns.{name}: a date takes `year` and `month`, and only all_women_factor takes `total`"
                )
        return self


def _as_entry(value: Any) -> Any:
    return {"path": value} if isinstance(value, str | Path) else value


class SurveyFile(DataFile):
    """One entry of `surveys`: a file, and what it does not say for itself."""

    id: Text | None = None
    recode: Text | None = None
    weight: Text | None = None
    cluster: Texts = []
    strata: StrictBool | Texts | None = None
    calendar: int | str | None = None
    abortion_rate: AbortionRate | None = None
    abortion_range: AbortionRange | None = None
    abortion_rates: dict[Text, AbortionRate] = {}
    births: Annotated[DataFile, BeforeValidator(_as_entry)] | None = None
    country: Text | None = None
    force: bool | None = None
    covers: Text | None = None

    @model_validator(mode="before")
    @classmethod
    def _births_in_the_same_database(cls, values: Any) -> Any:
        births = values.get("births") if isinstance(values, Mapping) else None
        if isinstance(births, Mapping) and set(births) & set(_ORIGIN) == {"table"}:
            return {**values, "births": {**births, "path": values.get("path")}}
        return values

    @field_serializer("births", mode="wrap")
    def _path_alone(self, births: DataFile | None, serialize: SerializerFunctionWrapHandler) -> Any:
        return births.path if births and births.model_fields_set == {"path"} else serialize(births)

    @property
    def is_long_table(self) -> bool:
        """Whether `births` names the women's own table."""
        if not (own := self.births) or own.sheet not in (None, self.sheet):
            return False
        if own.table and own.table.lower().removeprefix("main.") != (self.table or "").lower().removeprefix("main."):
            return False
        if not (own.path and self.path):
            return own.name == self.name
        files = [(own.path, self.path), (own.dictionary or self.dictionary, self.dictionary)]
        return all(len({path and Path(path).expanduser().resolve() for path in pair}) == 1 for pair in files)

    def of_births(self) -> "SurveyFile":
        """The settings of the births' file: its own, else the women's, but for their dictionary and `where`."""
        if not (own := self.births):
            return self.model_copy(update={"where": {}})
        # Two workbooks that are named by their paths alone share the name of their sheet.
        shares_sheet = own.model_fields_set == {"path"} and Path(own.path).suffix.lower() in _WORKBOOKS
        settings: dict[str, Any] = {}
        if not self.is_long_table:
            settings = {"dictionary": None, "where": {}, "sheet": self.sheet if shares_sheet else None}
        settings |= {name: getattr(own, name) for name in {*own.model_fields_set, *_ORIGIN}}
        return self.model_copy(
            update=settings | {"columns": self.columns | own.columns, "codes": self.codes | own.codes}
        )

    @property
    def paths(self) -> list[str]:
        """Of every file that it names."""
        files = (file for file in (self, self.births) if file)
        return [path for file in files for path in (file.path, file.dictionary) if path]


def _as_entries(value: Any) -> Any:
    return list(map(_as_entry, as_list(value)))


def _window(months: Any) -> Any:
    if isinstance(months, bool) or not (str(months).removesuffix(".0").isdecimal() and 12 <= float(months) <= 120):
        raise ValueError("the window of the fertility rates is a whole number of months from 12 to 120, such as 60")
    return months


def _true_or_false(strata: Any) -> Any:
    if not isinstance(strata, int) and str(strata).lower() not in ("true", "false"):
        raise ValueError(
            "give true or false here, and a column in a survey's entry: surveys: [{path: ..., strata: ...}]"
        )
    return strata


DHS_WINDOW = 36
OUTPUTS = ("report", "workbook", "csv", "parquet")


class Settings(Strict):
    surveys: Annotated[list[SurveyFile], BeforeValidator(_as_entries)] = []
    abortion_rate: AbortionRate | None = None
    abortion_range: AbortionRange | None = None
    by: Texts = []
    methods: Texts = []
    custom_methods: list[CustomMethod] = []
    errors: bool = True
    district_subgroups: bool = False
    published: bool | None = None
    target_tfr: Annotated[Number, Field(gt=0, le=15)] = 2.1
    scenarios: list[Scenario] = []
    simulated_women: Annotated[int, Field(ge=100, le=limits.WOMEN)] = 12_000
    simulated_seed: Annotated[int, Field(ge=0)] = 1
    memory_limit: MemorySize = "1300MB"
    threads: Annotated[int, Field(ge=1, le=256)] | None = None
    country: Text | None = None
    force: bool = False
    compare: Pairs = []
    outputs: Texts = list(OUTPUTS)
    window: Annotated[int, BeforeValidator(_window)] = DHS_WINDOW
    strata: Annotated[bool, BeforeValidator(_true_or_false)] = False
    boundaries: Texts = []

    @model_validator(mode="after")
    def _known_outputs(self) -> Self:
        if unknown := [name for name in self.outputs if name not in OUTPUTS]:
            raise ValueError(
                f"unknown output {unknown[0]!r}. The warehouse is always written. {did_you_mean(unknown[0], OUTPUTS)}"
            )
        return self

    @model_validator(mode="after")
    def _distinct_scenarios(self) -> Self:
        if len({scenario.name for scenario in self.scenarios}) < len(self.scenarios):
            raise ValueError("two scenarios have one name; rename one")
        return self

    @model_validator(mode="after")
    def _ranges_hold_their_rates(self) -> Self:
        for entry in (None, *self.surveys):
            rate, bounds = self.abortion_rate_of(entry)
            where = f"{entry.name}: " if entry else ""
            if bounds and rate is None:
                raise ValueError(f"{where}abortion_range is the range of abortion_rate, so give that too")
            if bounds and rate is not None and not bounds[0] <= rate <= bounds[1]:
                raise ValueError(f"{where}abortion_rate, {rate:g}, lies outside its abortion_range; correct one")
        return self

    @property
    def loads_published(self) -> bool:
        return not self.surveys if self.published is None else self.published

    def for_survey(self, entry: SurveyFile) -> SurveyFile:
        """An entry, with the build's own settings where it has none."""
        force = self.force if entry.force is None else entry.force
        strata = self.strata if entry.strata is None else entry.strata
        return entry.model_copy(update={"country": entry.country or self.country, "force": force, "strata": strata})

    def abortion_rate_of(self, entry: SurveyFile | None) -> tuple[float | None, list[float] | None]:
        """A survey's rate and its range. A survey with a rate of its own does not take the range of another."""
        if entry and entry.abortion_rate is not None:
            return entry.abortion_rate, entry.abortion_range
        return self.abortion_rate, (entry and entry.abortion_range) or self.abortion_range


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
