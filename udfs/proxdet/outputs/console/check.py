"""What `proxdet check` prints, and `proxdet.check` gives back: what was read, before anything is built."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import TYPE_CHECKING

import polars as pl

from proxdet.errors import Row
from proxdet.outputs.console.lines import aligned, wrap
from proxdet.reading.layer import SCHEMAS
from proxdet.reading.survey import Survey

if TYPE_CHECKING:
    import pandas as pd

_YEARS = 10
_SCHEMAS = {
    "codebook": SCHEMAS["codebook"],
    "data_quality": SCHEMAS["findings"],
    "births": {"survey_id": pl.String, "years_before": pl.Int64, "births": pl.Int64, "weighted": pl.Float64},
    "methods": {"survey_id": pl.String, "method": pl.String, "will_run": pl.Boolean}
    | {"lacks": pl.String, "assumes": pl.String},
}


def _births_by_year(survey: Survey) -> list[Row]:
    """Year 0 is the 12 months that end with the interview's. The weights are scaled to average 1."""
    if survey.women is None or survey.pregnancies is None:
        return []
    mothers = survey.women.select("woman_key", "interview_date", pl.col("weight") / pl.mean("weight"))
    births = survey.pregnancies.filter(outcome="birth").join(mothers, on="woman_key")
    counts = births.group_by(years_before=((pl.col("interview_date") - pl.col("date")) // 12).clip(0, _YEARS)).agg(
        births=pl.sum("babies"), weighted=(pl.col("babies") * pl.col("weight")).sum()
    )
    years = pl.DataFrame({"years_before": range(_YEARS + 1)}, {"years_before": pl.Int32})
    return years.join(counts, on="years_before", how="left", maintain_order="left").fill_null(0).to_dicts()


def _codebook_lines(codebook: Sequence[Row]) -> Iterator[str]:
    """Unlabelled numbers that follow each other and mean the same share a line."""
    for (ours, theirs), column in groupby(codebook, lambda row: (row["column_name"], row["file_column"])):
        yield f"  {ours}" + (f", from {theirs}" if theirs != ours else "")
        rows, lines = list(column), []
        for (meaning, is_run), run in groupby(rows, lambda row: (row["meaning"], _is_bare_number(row))):
            members = list(run)
            if is_run and len(members) > 5:
                span = f"{members[0]['value']} to {members[-1]['value']}"
                members = [{"value": span, "label": None, "rows": sum(row["rows"] for row in members)}]
            lines += [
                (f"{row['rows']:,}", row["value"] or "(blank)", row["label"] or "", f"-> {meaning}") for row in members
            ]
        yield from aligned(lines, right=[0])


def _is_bare_number(row: Row) -> bool:
    return not row["label"] and (row["value"] or "").isdigit()


def _finding_lines(findings: Sequence[Row]) -> Iterator[str]:
    for row in sorted(findings, key=lambda row: row["severity"] != "warning"):
        yield wrap(f"{row['severity']} ({row['check_name']}): {row['message']}", "- ")


def _parts(**parts: list[str]) -> list[str]:
    return [line for title, lines in parts.items() if lines for line in (f"\n{title.replace('_', ' ')}", *lines)]


def read_so_far(survey: Survey) -> str:
    """Of a survey that was then refused."""
    codebook, findings = list(_codebook_lines(survey.codebook)), list(_finding_lines(survey.findings))
    return "\n".join([f"{survey.file}, as far as it was read", *_parts(Codebook=codebook, Findings=findings)])


@dataclass
class Checked:
    """`codebook`, `births`, `data_quality` and `methods` as pandas frames, and `summary()` as the command prints."""

    _rows: dict[str, list[Row]] = field(default_factory=lambda: {name: [] for name in _SCHEMAS})
    _lines: list[str] = field(default_factory=list)

    def add_survey(self, survey: Survey, methods: list[Row]) -> None:
        description, births = survey.description, _births_by_year(survey)
        tables = {"codebook": survey.codebook, "data_quality": survey.findings, "births": births, "methods": methods}
        for name, rows in tables.items():
            self._rows[name] += [row | {"survey_id": survey.id} for row in rows]
        size = f"{len(survey.figures):,} figures" if survey.women is None else f"{survey.women.height:,} women"
        simulated = ", SIMULATED DATA" if description.source == "simulated" else ""
        name = description.total_name or description.nation
        self._lines.append(f"\n{survey.id}: {name}, {description.year or 'no year'}, {size}{simulated}")
        self._lines.append(wrap(f"from {description.file_name}"))
        by_year = [
            (
                f"{row['years_before']}{'+' * (row['years_before'] == _YEARS)}",
                f"{row['births']:,}",
                f"{row['weighted']:,.0f}",
            )
            for row in births
        ]
        by_year = [("years", "births", "weighted"), *by_year] if births else []
        verdicts = (
            f"{row['method']}: "
            + (
                "; ".join(filter(None, ("will run", row["assumes"])))
                if row["will_run"]
                else f"no shares, since {row['lacks']}"
            )
            for row in methods
        )
        self._lines += _parts(
            Codebook=list(_codebook_lines(survey.codebook)),
            Births_by_years_before_the_interview=list(aligned(by_year, right=[0, 1, 2])),
            Findings=list(_finding_lines(survey.findings)),
            Methods=[wrap(verdict, "- ") for verdict in verdicts],
        )

    def add_findings(self, findings: list[Row]) -> None:
        """Those about no one survey."""
        self._rows["data_quality"] += findings
        self._lines += _parts(Other_findings=list(_finding_lines(findings)))

    def _frame(self, name: str) -> "pd.DataFrame":
        return pl.DataFrame(self._rows[name], schema=_SCHEMAS[name]).to_pandas()  # type: ignore[arg-type]

    codebook = property(lambda self: self._frame("codebook"))
    births = property(lambda self: self._frame("births"))
    data_quality = property(lambda self: self._frame("data_quality"))
    methods = property(lambda self: self._frame("methods"))

    def summary(self) -> str:
        return "\n".join(
            [*self._lines, "\nNothing was built or written. `proxdet build` takes the same arguments."]
        ).lstrip()

    def __repr__(self) -> str:
        return self.summary()
