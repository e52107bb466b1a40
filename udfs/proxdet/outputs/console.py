"""What `proxdet build` prints at its end."""

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from proxdet.outputs.views import Views
from proxdet.outputs.wording import DETERMINANTS, SOURCES, finding


def _wrap(text: str, bullet: str = "") -> str:
    return textwrap.fill(
        text,
        100,
        initial_indent=f"  {bullet}",
        subsequent_indent=" " * (2 + len(bullet)),
        break_on_hyphens=False,
        break_long_words=False,
    )


def _figure(row: dict[str, Any], measure: str, layout: str) -> str:
    if row[measure] is None:
        return "*" if row["reliability"] == "suppress" else "-"
    text = format(row[measure], layout)
    text = f"({text})" if row["reliability"] == "caution" else text
    low, high = row[f"{measure}_lower"], row[f"{measure}_upper"]
    return text if low is None else f"{text} [{low:{layout}}, {high:{layout}}]"


def _headline(views: Views, survey: dict[str, Any]) -> Iterator[str]:
    method = survey["headline_method"]
    title = " ".join(str(part) for part in (survey["country_name"], survey["year"]) if part)
    yield f"\n{survey['survey_id']}: {title}, {SOURCES[survey['source']]}, method {method}"
    row = views.estimates.filter(survey_id=survey["survey_id"], method=method).row(0, named=True)
    if row["dimension"] != "total":
        row["area"] += f" ({row['category']})"
    yield _wrap(finding(row))
    if any(row[index] is not None for index in DETERMINANTS.values()):
        interval = "" if row["cm_lower"] is None else " [95% interval]"
        yield f"    {'':21}{'index' + interval:26}share, %{interval}"
        for name, index in DETERMINANTS.items():
            value, share = _figure(row, index, ".3f"), _figure(row, f"share_{name}", ".1f")
            yield f"    {name:17}{index.capitalize():4}{value:26}{share}"
    if row["notes"]:
        yield _wrap(f"Notes: {row['notes']}.")


def summary(views: Views, folder: Path) -> str:
    lines = [line for survey in views.surveys.iter_rows(named=True) for line in _headline(views, survey)]
    warnings = views.tables["data_quality"].filter(severity="warning")
    lines += ["\nWarnings"] if warnings.height else []
    for survey_id, message in warnings.select("survey_id", "message").iter_rows():
        lines.append(_wrap(f"{survey_id}: {message}" if survey_id else message, "- "))
    return "\n".join(
        [
            *lines,
            "\nResults",
            f"  {folder / 'report.html'}  (open this first)",
            f"  {folder / 'tables.xlsx'}",
            f"  {folder / 'proxdet.duckdb'}, with its tables also in csv and parquet beside it",
        ]
    )
