"""One spelling for the names of DHS variables."""

import re

from proxdet.errors import ProxdetError
from proxdet.project import seed_column
from proxdet.reading.formats.names import column_name


def variable_name(name: str) -> str:
    """`B3$01`, `b3.1` and ` b3_01 ` are all b3_01."""
    text = column_name(name)
    if indexed := re.fullmatch(r"([bm])(\d+)_(\d+)", text):
        letter, number, index = indexed.groups()
        return f"{letter}{number}_{int(index):0{2 if letter == 'b' else 1}}"
    return text


def dimension_names(by: list[str]) -> list[str]:
    names = list(dict.fromkeys(variable_name(name) for name in by))
    for name in names:
        if name in ("total", *seed_column("dimensions", "dimension")):
            raise ProxdetError(
                f"`by` names {name}, which is a built-in dimension and needs no asking. "
                "If the file has a column of that name, rename it under `columns` in a config file."
            )
    return names
