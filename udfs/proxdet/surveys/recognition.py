"""Tells from its column names alone whether a file is a DHS women's file, so that a refusal is quick."""

import re

from proxdet.errors import NotASurveyError, ProxdetError
from proxdet.project import seed
from proxdet.settings import limits
from proxdet.surveys.downloads import WOMENS_FILE
from proxdet.surveys.variables import Variables

_OTHER_FILES = (
    ("a MICS file, which has other variables than a DHS file", ("wm1", "wmweight", "hh1", "hhweight")),
    ("a men's file", ("mv001", "mv005", "mv008", "mcaseid")),
    ("a household file", ("hv001", "hv005", "hv008", "hhid")),
)


def birth_columns(variables: Variables) -> list[str]:
    return sorted(name for name in variables.names if re.fullmatch(r"b3_\d\d", name))


def require_womens_file(variables: Variables) -> None:
    name = variables.table.name
    required = [row for row in seed("dhs_variables") if row["role"] == "required"]
    missing = [row for row in required if row["variable"] not in variables]
    if "bidx" in variables or ("b3" in variables and "b3_01" not in variables):
        raise NotASurveyError(f"{name} is a births or children's file, with one row per child. {WOMENS_FILE}")
    if missing:
        for kind, marks in _OTHER_FILES:
            if "v008" not in variables and any(mark in variables for mark in marks):
                raise NotASurveyError(f"{name} is {kind}. {WOMENS_FILE}")
        lacking = "; ".join(f"{row['variable']} ({row['meaning']})" for row in missing)
        mend = (
            "If the file has other names, map them in a config file: "
            f"surveys: [{{path: ..., columns: {{{missing[0]['variable']}: <its column>}}}}]"
        )
        if len(missing) == len(required):
            raise NotASurveyError(
                f"{name} is neither a DHS women's file nor a summary table (which needs a column such as tfr "
                f"or cm). A women's file needs {lacking}. {mend}"
            )
        raise ProxdetError(f"{name} lacks {lacking}. Export it again with that included. {mend}")
    births = birth_columns(variables)
    for number, column in enumerate(births, start=1):
        if column != f"b3_{number:02}":
            raise ProxdetError(
                f"{name} has {column} but lacks b3_{number:02}, so births would be missed. "
                "Export it again with every b3 column."
            )
    if (variables.table.height or 0) > limits.WOMEN:
        raise ProxdetError(
            f"{name} has {variables.table.height:,} rows, and the limit is {limits.WOMEN:,} women. "
            "Give each survey as a file of its own."
        )
