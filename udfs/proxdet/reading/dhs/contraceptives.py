"""The contraceptive that each value of v312 stands for, as a code of seeds/dhs/contraceptives.csv."""

import re
import unicodedata

from proxdet.errors import Row, finding
from proxdet.project import seed, seed_row
from proxdet.reading.dhs.codes import Decoded, Meaning, Value, decode, dictionary
from proxdet.reading.formats.table import Labels

NOT_USING, _OTHER, _STANDARD_DAYS, _NO_ANSWER = 0, 10, 18, (98, 99)
_LISTED = {int(row["code"]) for row in seed("contraceptives") if row["code"]}


def listed(code: float | None) -> float | None:
    """A DHS code as one of the seed's."""
    if code is None or code in _NO_ANSWER:
        return None
    return code if code == NOT_USING or code in _LISTED else _OTHER


def _by_words(label: str) -> int | None:
    words = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode().lower()
    rows = (row for row in seed("contraceptives") if row["label_pattern"] and re.search(row["label_pattern"], words))
    return next((int(row["code"]) for row in rows), None)


def decode_contraceptives(
    values: list[Value], labels: Labels, recode: str | None, mapped: dict[Value, float | None]
) -> tuple[Decoded, list[Value]]:
    """Also gives the values whose names are unknown, which count as `other`. `mapped` has those that the user coded.

    Codes 0 to 12 are the same in every survey. From 13 in recode phases 2 and 3, and from 16 later, they are its own.
    """
    phase = int(recode[-1]) if recode and recode[-1].isdigit() else 0
    first_own = 13 if phase in (2, 3) else 16
    has_standard_days = phase >= 7 or bool(seed_row("survey_rounds", "recode", recode).get("standard_days_code"))
    own_labels = {label for number, label in labels.items() if number >= first_own}

    def look_up(label: str) -> Meaning | None:
        meaning = dictionary("v312")(label)
        code = meaning.code if meaning else _by_words(label)
        if code is None:
            return meaning
        return Meaning(code, is_fixed=code < first_own and listed(code) != _OTHER and label not in own_labels)

    decoded = decode(values, labels, look_up, "v312")
    unknown = [value for value in (*decoded.strangers, *decoded.doubtful) if value.label]
    for value, code in decoded.codes.items():
        if code is not None and code >= first_own and code not in _NO_ANSWER and not look_up(value.label or ""):
            is_standard_days = code == _STANDARD_DAYS and has_standard_days and not value.label
            decoded.codes[value] = code if is_standard_days else _OTHER
            unknown += [value] if value.label or code > 20 else []
    codes = {value: listed(code) for value, code in decoded.codes.items() if value not in unknown}
    # One of the unknown names must be that for using nothing, unless another value is.
    if (
        unknown
        and NOT_USING not in (codes | mapped).values()
        and any(value.number is None or value.number < first_own for value in unknown)
    ):
        return Decoded(codes, unknown, []), []
    unnamed = [value for value in decoded.strangers if not value.label]
    return Decoded(codes | dict.fromkeys(unknown, _OTHER), unnamed, []), list(dict.fromkeys(unknown))


def unknown_contraceptives(unknown: list[Value], women: int) -> Row:
    names = ", ".join(repr(value.label) if value.label else f"{value.number:g}" for value in unknown[:10])
    message = (
        f"v312 (contraceptive method in use) has unknown values for {women:,} women: {names}. They count as use of "
        "`other` methods. If they mean something else, map them under `codes` in a config file."
    )
    return finding("unknown_codes", "warning", message, women)
