"""Whether a gap narrowed, in a sentence."""

import polars as pl

from proxdet.errors import Row
from proxdet.outputs.content.wording import NOT_SIGNIFICANT, capital


def gap_trend(row: Row) -> str:
    """Of a row of `Comparisons.gap_changes`, with the earlier round's name as `since`."""
    whose = capital(row["whose"])
    if row["trend"] is None:
        return f"{whose}: not to be published."
    verdict = {True: "statistically significant", False: NOT_SIGNIFICANT, None: "not tested"}[row["tfr_is_significant"]]
    moved = "was unchanged" if row["trend"] == "unchanged" else row["trend"]
    figures = f"{row['earlier_births']:+z.2f} in {row['since']} to {row['later_births']:+z.2f}"
    caveat = "; small sample" if row["reliability"] == "caution" else ""
    return f"{whose}: the gap {moved}, from {figures} ({verdict}{caveat})."


def with_gap_trends(gap_changes: pl.DataFrame, surveys: pl.DataFrame) -> pl.DataFrame:
    when = surveys.select(earlier_survey_id="survey_id", since=pl.coalesce("fieldwork", "survey_id"))
    rows = gap_changes.drop("since").join(when, on="earlier_survey_id", maintain_order="left")
    said = rows.select("whose", "trend", "since", "reliability", "tfr_is_significant", "^(earlier|later)_births$")
    return rows.with_columns(sentence=pl.Series(map(gap_trend, said.iter_rows(named=True)), dtype=pl.String))
