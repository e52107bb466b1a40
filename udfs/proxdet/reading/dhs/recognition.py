"""Tells from its column names alone whether a file is a DHS women's file, so that a refusal is quick."""

import re
from pathlib import Path

from proxdet.errors import NotASurveyError, ProxdetError
from proxdet.project import seed
from proxdet.reading.dhs.downloads import WOMENS_FILE
from proxdet.reading.dhs.variables import Variables
from proxdet.settings import limits

_IPUMS = (
    "an IPUMS-DHS extract, which has its own names and codes. The DHS account that gave you it also lets you download "
    "the survey's Individual Recode (IR) from the DHS Program: name that file."
)
_MICS = (
    "a MICS file, which has other variables than a DHS file. Type the figures of the survey's report into a summary "
    "table, which `proxdet templates` starts, and name that."
)
# Files that lack the women's file's variables, and those with a row for something else than a woman, by their marks.
_OTHER_SOURCES = {
    _IPUMS: ("idhspid", "idhshid", "perweight", "intdatecmc", "dobcmc"),
    _MICS: ("wm1", "wmweight", "hh1", "hhweight"),
    f"a men's file. {WOMENS_FILE}": ("mv001", "mv005", "mv008", "mcaseid"),
    f"a household file. {WOMENS_FILE}": ("hv001", "hv005", "hv008", "hhid"),
    f"a wealth file. {WOMENS_FILE}": ("whhid",),
}
_OTHER_ROWS = {
    "a births or children's file, with one row per child": ("bidx", "b3"),
    "a pregnancies file, with one row per pregnancy": ("pidx", "p3"),
    "a siblings file, with one row per sibling": ("mmidx", "mm1"),
}


def refuse_by_name(path: Path) -> None:
    """IPUMS's default download is fixed-width text, whose columns cannot be seen."""
    if re.match(r"idhs_\d+\.dat", path.name.lower()):
        raise NotASurveyError(f"{path} is {_IPUMS}")


def birth_columns(variables: Variables) -> list[str]:
    return sorted(name for name in variables.names if re.fullmatch(r"b3_\d\d", name))


def require_womens_file(variables: Variables) -> None:
    name = variables.table.name
    required = [row for row in seed("dhs_variables") if row["role"] == "required"]
    missing = [row for row in required if row["variable"] not in variables]
    for kind, (index, mark) in _OTHER_ROWS.items():
        if index in variables or (mark in variables and "b3_01" not in variables):
            raise NotASurveyError(f"{name} is {kind}. {WOMENS_FILE}")
    if missing:
        for kind, marks in _OTHER_SOURCES.items():
            if "v008" not in variables and any(mark in variables for mark in marks):
                raise NotASurveyError(f"{name} is {kind}")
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
