"""One survey, as a reader gives it: its rows of the input layer, still without its id on them or global keys."""

from collections.abc import Collection, Generator, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import polars as pl

from proxdet.errors import NotASurveyError, ProxdetError, Row
from proxdet.reading.findings import Finding, Flag, Found, Refusal, Result, warning
from proxdet.settings.schema import DHS_WINDOW


@dataclass(frozen=True)
class Description:
    """A survey's row of `surveys`."""

    country: str | None = None
    nation: str = "Whole survey"
    recode: str | None = None
    year: int | None = None
    source: str = "microdata"
    file_name: str = ""
    citation: str | None = None
    # Surveys of one series are compared over time.
    series: str | None = None
    # For a file that holds part of its country. `part` is that of a survey that was designed so, such as a province's.
    part: str | None = None
    is_part: bool = False
    total_name: str | None = None
    only_region: str | None = None
    # The columns that hold a value.
    variables: tuple[str, ...] = ()
    # The signs of sexual exposure that not all women were asked about.
    unasked_signs: str | None = None
    # Whether it has all-women factors.
    ever_married: bool | None = None
    has_official_figures: bool = True
    official_counts_stillbirths: bool = False
    # How long after a birth mothers were asked about amenorrhea, if not for all three years.
    amenorrhea_asked_months: int | None = None
    # The two-month groups of children, from 1, whose mothers were not asked about a state, as "breastfeeding 1".
    skipped_months: tuple[str, ...] = ()
    # The months that its rates cover, and those that its history of births or abortions does, where that is cut short.
    window_months: int | None = None
    history_months: int | None = None
    abortion_months: int | None = None
    # The columns that give the strata of its errors.
    strata: str | None = None


@dataclass(frozen=True)
class Survey:
    id: str
    description: Description = Description()
    # For messages: the files, what the source calls the layer's columns, and what `columns` and `codes` do.
    file: str = ""
    births_file: str = ""
    names: Mapping[str, str] = field(default_factory=dict)
    setting_names: Mapping[str, str] = field(default_factory=dict)
    # The settings that bear on the checks.
    force: bool = False
    window: int = DHS_WINDOW
    # For the checks: the columns that the programme's files usually have, and those that they never have; the regions
    # that have a label and no woman; and whether the source says that the sample is of ever-married women.
    usual_columns: Collection[str] = ()
    absent_columns: Collection[str] = ()
    empty_regions: int = 0
    is_said_ever_married: bool = False
    # (area, parent) of each region and district; a region's parent is None.
    areas: tuple[tuple[str, str | None], ...] = ()
    labels: tuple[Row, ...] = ()
    codebook: tuple[Row, ...] = ()
    figures: tuple[Row, ...] = ()
    findings: tuple[Row, ...] = ()
    flags: tuple[Row, ...] = ()
    factor_choices: tuple[Row, ...] = ()
    # Of the files that it was read from, and the rates that the user gives it.
    fingerprints: tuple[Row, ...] = ()
    abortion_rates: tuple[Row, ...] = ()
    women: pl.DataFrame | None = None
    pregnancies: pl.DataFrame | None = None

    def name(self, column: str) -> str:
        return self.names.get(column, column)

    def setting_name(self, column: str) -> str:
        return self.setting_names.get(column, column)

    def region_names(self) -> dict[int, str]:
        return {row["code"]: row["label"] for row in self.labels if row["variable"] == "region"}

    def with_findings(self, found: Iterable[Found]) -> Self:
        """Raises the first refusal, unless the survey is forced."""
        survey = self
        for each in found:
            if isinstance(each, Finding):
                survey = replace(survey, findings=(*survey.findings, each._asdict()))
            elif isinstance(each, Flag):
                row = {key: value for key, value in each._asdict().items() if value or key == "detail"}
                survey = survey if row in survey.flags else replace(survey, flags=(*survey.flags, row))
            else:
                survey = survey._forced_past(each)
        return survey

    def _forced_past(self, refusal: Refusal) -> Self:
        if not self.force:
            message = (
                f"{refusal.cause}. {refusal.advice} If the file is right as it is, --force builds it and flags every "
                "figure."
            )
            raise NotASurveyError(message) if refusal.is_other_file else SeemsWrongError(message, self)
        message = f"{refusal.cause}. It was built all the same, by `force`, and every figure is flagged."
        return self.with_findings([warning("forced", message), Flag("forced")])

    def after(self, check: Generator[Found, None, Result]) -> tuple[Self, Result]:
        """The survey with a check's findings, and what the check returns."""
        results: list[Result] = []

        def run() -> Iterable[Found]:
            results.append((yield from check))

        return self.with_findings(run()), results[0]


class SeemsWrongError(ProxdetError):
    """A refusal that `force` would overrule. It carries what had been read, for `proxdet check` to show."""

    def __init__(self, message: str, survey: Survey) -> None:
        super().__init__(message)
        self.survey = survey
