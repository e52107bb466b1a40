"""One spelling for variable names and for labels."""

import re
import unicodedata

from proxdet.errors import ProxdetError
from proxdet.project import seed_column


def variable_name(name: str) -> str:
    """`B3$01`, `b3.1` and ` b3_01 ` are all b3_01; `Age group` is age_group."""
    text = re.sub(r"[\s$._-]+", "_", unicodedata.normalize("NFKC", name).strip("\ufeff\u200b \t\r\n").lower())
    if indexed := re.fullmatch(r"([bm])(\d+)_(\d+)", text):
        letter, number, index = indexed.groups()
        return f"{letter}{number}_{int(index):0{2 if letter == 'b' else 1}}"
    return text


def tidy(text: str) -> str:
    """Trimmed, with single spaces and composed accents."""
    return " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").split())


def label_key(label: str) -> str:
    """What is left of a label when case, spaces and punctuation are set aside."""
    text = unicodedata.normalize("NFKC", label).casefold().replace("&", "and").replace("sterilis", "steriliz")
    return "".join(letter for letter in text if unicodedata.category(letter)[0] in "LMN") or text


def dimension_names(by: list[str]) -> list[str]:
    names = list(dict.fromkeys(variable_name(name) for name in by))
    for name in names:
        if name in ("total", *seed_column("dimensions", "dimension")):
            raise ProxdetError(
                f"`by` names {name}, which is a built-in dimension and needs no asking. "
                "If the file has a column of that name, rename it under `columns` in a config file."
            )
    return names
