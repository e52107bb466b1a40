"""A MICS woman's contraceptive, from a column for each method. The first letter that she names wins."""

import re

import polars as pl

from proxdet.project import seed
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.decoding.contraceptive_names import named_in
from proxdet.reading.decoding.values import Value
from proxdet.reading.decoding.words import read_words
from proxdet.reading.draft import Draft
from proxdet.reading.formats.names import plain_words
from proxdet.reading.layer import CONTRACEPTIVE
from proxdet.reading.mics.answers import NO_ANSWER, yes_or_no

_USUAL = {row["codes"]: row["meaning"] for row in seed("mics_codes") if row["variable"] == "contraceptive"}
# Unnamed methods above this share of all use would move Cc.
_MOST_UNNAMED = 0.05


def method_columns(columns: Columns, stem: str) -> dict[str, str]:
    """Each method's column by its letter, in their order."""
    found = (re.fullmatch(rf"{stem}_?([a-z])", name) for name in columns.names)
    return dict(sorted((name[1].upper(), name[0]) for name in found if name))


def _label(columns: Columns, name: str, letter: str) -> str:
    """Of the letter, else of the variable, whose own begins with the question."""
    label = columns.text_labels(name).get(letter, "").strip()
    return (label if len(label) > 1 else columns.label(name)).rpartition(":")[2].strip()


def _method(columns: Columns, name: str, letter: str) -> tuple[pl.Series, str | None]:
    """The method where she names it. Also its label, if that is unknown: letters from N on are each country's own."""
    label = _label(columns, name, letter)
    is_no_answer = bool(re.search(NO_ANSWER, plain_words(label))) and letter not in _USUAL
    known = named_in(label) if letter not in _USUAL or named_in(label) != "other" else None
    method = None if is_no_answer else known or _USUAL.get(letter, "other")

    def own(value: Value) -> str | None:
        text = (value.label or "").upper() if value.number is None else f"{value.number:g}"
        return {letter: method, "1": method, "?": None, "0": None, "2": None, "9": None}[text]

    methods = read_words(columns, name, CONTRACEPTIVE, own, column_name="contraceptive")
    is_unknown = not (known or is_no_answer or letter in _USUAL or columns.codes(name))
    return methods, label if is_unknown else None


def read_contraceptive(columns: Columns, stem: str, pregnant: pl.Series, draft: Draft) -> pl.Expr:
    letters = method_columns(columns, stem)
    read = {name: _method(columns, name, letter) for letter, name in letters.items()}
    uses = yes_or_no(columns, "uses_method")
    named = pl.select(pl.coalesce(pl.lit(None, CONTRACEPTIVE), *(methods for methods, _ in read.values()))).to_series()
    if not uses.count() and not named.count():
        return pl.lit(None, CONTRACEPTIVE)
    uses = uses if uses.count() else named.is_not_null()
    if not named.count():
        draft.flag("unlisted_as_other")
    for letter, name in letters.items():
        methods, unknown = read[name]
        if unknown is not None and (women := methods.count()):
            heading = columns.heading(name)
            cause = f"{draft.file}: {heading} is a method of the country's own, used by {women:,} women, and its "
            cause += f"label ({unknown or 'none'}) does not say which"
            advice = f"Name it in a config file: codes: {{{heading}: {{{letter}: <contraceptive>}}}}."
            if women > _MOST_UNNAMED * int(uses.sum()):
                draft.refuse_unless_forced(cause, advice)
            draft.warn("unknown_codes", f"{cause}. It counts as `other`. {advice}", women)
    # A pregnant woman uses none, whatever she says. If she was not asked, the checks decide as for any survey.
    is_none = pl.lit(~uses | (pregnant.fill_null(False) & uses))
    return pl.when(is_none).then(pl.lit("none", CONTRACEPTIVE)).when(uses).then(named.fill_null("other"))
