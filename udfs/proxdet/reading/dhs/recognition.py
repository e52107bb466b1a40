"""Tells from its column names alone whether a file is a DHS women's file, so that a refusal is quick."""

import re
from pathlib import Path

from proxdet.errors import NotASurveyError, ProxdetError, Row
from proxdet.project import seed, seed_row
from proxdet.reading.dhs.file_names import MODULES, WOMENS_FILE
from proxdet.reading.dhs.histories import places
from proxdet.reading.dhs.variables import Variables
from proxdet.settings.schema import SurveyFile

# Any of these shows a women's file, whatever else it has; and these columns of text are never more than ASCII.
MARKS, ASCII_COLUMNS = {"v005", "v008", "v011"}, ("caseid", "v000")
RECODE = "v000"
_IPUMS = (
    "an IPUMS-DHS extract, which has its own names and codes. A config file that maps them will do: `proxdet "
    "templates` writes one, ipums_dhs.yml. Or name the survey's Individual Recode (IR), which the same DHS account "
    "lets you download from the DHS Program."
)
# Files that lack the women's file's variables, and those with a row for something else than a woman, by their marks.
_OTHER_SOURCES = {
    _IPUMS: ("idhspid", "idhshid", "perweight", "intdatecmc", "dobcmc"),
    f"a men's file. {WOMENS_FILE}": ("mv001", "mv005", "mv008", "mcaseid"),
    f"a household file. {WOMENS_FILE}": ("hv001", "hv005", "hv008", "hhid"),
    f"a wealth file. {WOMENS_FILE}": ("whhid",),
}
_OTHER_ROWS = {
    "a births or children's file, with one row per child": ("bidx", "b3"),
    "a pregnancies file, with one row per pregnancy": ("pidx", "p3"),
    "a siblings file, with one row per sibling": ("mmidx", "mm1"),
}


def refuse_by_name(entry: SurveyFile) -> None:
    """IPUMS's default download is fixed-width text, whose columns cannot be seen. A config that maps them wins."""
    if re.match(r"idhs_\d+\.dat", Path(entry.path).name.lower()) and not (entry.columns or entry.dictionary):
        raise NotASurveyError(f"{entry.path} is {_IPUMS}")


def _refuse_lacking(variables: Variables, missing: list[Row], has_none: bool) -> None:
    name, lacking = variables.table.name, "; ".join(f"{row['variable']} ({row['meaning']})" for row in missing)
    for kind, marks in _OTHER_SOURCES.items():
        if "v008" not in variables and any(mark in variables for mark in marks):
            raise NotASurveyError(f"{name} is {kind}")
    is_module = "caseid" in variables and not places(variables, "b3")
    advice = (
        "If the file has other names, map them in a config file: "
        f"surveys: [{{path: ..., columns: {{{missing[0]['variable']}: <its column>}}}}]. {MODULES * is_module}"
    ).strip()
    if has_none:
        raise NotASurveyError(
            f"{name} is neither a DHS women's file nor a summary table (which needs a column such as tfr or cm). "
            f"A women's file needs {lacking}. {advice} Any other survey can come as a file of women and a file of "
            "births: `proxdet templates` starts them."
        )
    raise ProxdetError(f"{name} lacks {lacking}. Export it again with that included. {advice}")


def require_womens_file(variables: Variables, has_births_apart: bool) -> None:
    name = variables.table.name
    for kind, (index, mark) in _OTHER_ROWS.items():
        if index in variables or (mark in variables and "b3_01" not in variables):
            raise NotASurveyError(f"{name} is {kind}. {WOMENS_FILE if 'v008' in variables else MODULES}")
    required = [row for row in seed("dhs_variables") if row["role"] == "required"]
    required += [] if has_births_apart else [seed_row("dhs_variables", "variable", "b3_01")]
    if missing := [row for row in required if row["variable"] not in variables]:
        _refuse_lacking(variables, missing, missing == required)
    if has_births_apart and "b3_01" in variables:
        raise ProxdetError(f"{name} has a birth history of its own, so `births` would do nothing. Remove that setting.")
    for number, column in enumerate(places(variables, "b3"), start=1):
        if column != f"b3_{number:02}":
            raise ProxdetError(
                f"{name} has {column} but lacks b3_{number:02}, so births would be missed. "
                "Export it again with every b3 column."
            )
