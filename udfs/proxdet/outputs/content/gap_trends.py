"""Whether a gap narrowed, in a sentence."""

import polars as pl

from proxdet.errors import Row
from proxdet.outputs.content.wording import capital


def gap_trend(row: Row) -> str:
    """Of a row of `Comparisons.gap_changes`, with the earlier round's name as `since`."""
    whose = capital(row["whose"])
    if row["trend"] is None:
        return f"{whose}: not to be published."
    moved = "was unchanged" if row["trend"] == "unchanged" else row["trend"]
    verdicts = {True: f"{moved} significantly", False: "did not change significantly", None: f"{moved} (not tested)"}
    figures = f"{row['earlier_births']:+z.2f} in {row['since']} to {row['later_births']:+z.2f}"
    caveat = " The sample is small." if row["reliability"] == "caution" else ""
    return f"{whose}: the gap {verdicts[row['tfr_is_significant']]}, from {figures}.{caveat}"


def with_gap_trends(gap_changes: pl.DataFrame, surveys: pl.DataFrame) -> pl.DataFrame:
    when = surveys.select(earlier_survey_id="survey_id", since=pl.coalesce("fieldwork", "survey_id"))
    rows = gap_changes.drop("since").join(when, on="earlier_survey_id", maintain_order="left")
    said = rows.select("whose", "trend", "since", "reliability", "tfr_is_significant", "^(earlier|later)_births$")
    return rows.with_columns(sentence=pl.Series(map(gap_trend, said.iter_rows(named=True)), dtype=pl.String))
