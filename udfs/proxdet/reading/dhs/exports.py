"""What only a DHS file can lack or repeat: its recode, its country's own variables, and its respondents' numbers."""

import polars as pl

from proxdet.project import seed
from proxdet.reading.checks.records import repeated_women
from proxdet.reading.common.mothers import ids_of
from proxdet.reading.dhs.variables import Variables
from proxdet.reading.draft import Draft

_RESPONDENT = ("v001", "v002", "v003")


def missing_variables(answers: pl.DataFrame, local_names: dict[str, str], draft: Draft) -> None:
    """`local_names` holds the country-specific variables that this round should have."""
    absent = {ours: name for ours, name in local_names.items() if ours not in answers or not answers[ours].count()}
    absent |= {} if draft.description.recode else {"v000": "v000"}
    for row in seed("dhs_variables"):
        if row["adds"] and (name := absent.get(row["variable"])):
            draft.warn("missing_variable", f"{name} ({row['meaning']}) is absent or empty. It would add {row['adds']}.")


def repeated_respondents(variables: Variables, counted: pl.Series, draft: Draft) -> None:
    if "caseid" in variables and (ids := ids_of(variables, ["caseid"])).count():
        draft.take(repeated_women(ids.filter(counted), "caseid"))
    elif all(name in variables for name in _RESPONDENT):
        # Cluster numbers can start again in each region.
        names = [name for name in ("v024", *_RESPONDENT) if name in variables]
        keys = pl.DataFrame({name: variables.keys(name) for name in names}).filter(counted).drop_nulls()
        draft.take(repeated_women(keys.to_struct(), ", ".join(names)))
