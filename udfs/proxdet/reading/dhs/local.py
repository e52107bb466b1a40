"""Country-specific variables, whose names differ from round to round."""

import re
from dataclasses import dataclass, field

from proxdet.project import seed, seed_column
from proxdet.reading.dhs.variables import Variables
from proxdet.reading.draft import Draft
from proxdet.reading.formats.names import variable_name
from proxdet.settings.schema import SurveyFile


@dataclass
class Local:
    """By our name: the column to read, and the column that the round should have."""

    columns: dict[str, str] = field(default_factory=dict)
    expected: dict[str, str] = field(default_factory=dict)


def _is_confirmed(variables: Variables, column: str, pattern: str) -> bool:
    """By the variable's label or, as in an export that has none, by those of its values."""
    words = [] if variables.label(column) else variables.texts(column).unique().drop_nulls()[:50].to_list()
    of_values = " ".join([*variables.value_labels(column).values(), *words])
    return any(re.search(pattern, text, re.IGNORECASE) for text in (variables.label(column), of_values or "?"))


def find_local(variables: Variables, entry: SurveyFile, draft: Draft) -> Local:
    mapped = {variable_name(name) for name in entry.columns}
    local = Local({name: name for name in seed_column("local_variables", "variable") if name in mapped})
    unconfirmed: dict[str, str] = {}
    for row in seed("local_variables"):
        variable, column, pattern = row["variable"], row["file_variable"], row["label_must_match"]
        if row["recode"] not in (draft.description.recode, "any") or variable in local.columns:
            continue
        if row["is_expected"] == "true":
            local.expected[variable] = column
        if column in variables and (column in mapped or not pattern or _is_confirmed(variables, column, pattern)):
            local.columns[variable] = column
        elif column in variables:
            unconfirmed.setdefault(variable, column)
    for variable, column in unconfirmed.items():
        if variable not in local.columns:
            local.expected.pop(variable, None)
            message = (
                f"{column} was not used: its label ({variables.label(column) or 'none'}) does not confirm that it is "
                f"{variable} in this round. If it is, say so in a config file: columns: {{{variable}: {column}}}"
            )
            draft.warn("unconfirmed_variable", message)
    return local
