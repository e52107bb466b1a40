"""Finds the samples of several countries in one file, which would be blended into one survey.

A column of such a name may also hold a woman's country of birth, or mark a subsample. Those vary from row to row,
whereas pooled samples lie one below another, or have values that name them.
"""

import re
from collections import Counter
from statistics import median

from proxdet.reading.common.places import find_country
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.decoding.values import BLANK, Value
from proxdet.reading.decoding.where import as_choice, choices, own_columns
from proxdet.reading.draft import Draft
from proxdet.reading.formats.names import plain_words, variable_name
from proxdet.reading.formats.table import Table
from proxdet.settings.schema import SurveyFile

_SAMPLE = re.compile(r"(sample|survey|muestra|encuesta|enquete)_?(str|id|code|name)?")
_COUNTRY = re.compile(
    r"((cod|code|codigo|id|nom|nombre|name)_?)?(country|cntry|pais|pays|iso)_?([23]c?|iso3?|id|code|name)?"
)
_OTHER_MEANING = re.compile(r"birth|born|origin|citizen|nationalit|nacim|nacio|naissance|nasc|sub.?sample")
# With a year or a phase: Kenya 2014, KE2014DHS, KE6.
_SAMPLE_NAME = re.compile(r"\D.*(19|20)\d\d|(19|20)\d\d.*[^\W\d]|^[A-Z]{2}\d$")
# Parts of one survey's design, which lie one below another as pooled samples do.
_PART_OF_DESIGN = re.compile(r"urba|rural|\b(main|core)\b|boost|oversampl|supplement|refresh|paper|tablet|\b[cp]api\b")
_FEWEST_ROWS = 30
# Beyond this many values of so few rows each, they are sample points.
_MANY_VALUES, _ROWS_OF_A_CLUSTER = 10, 200
# Nearly everywhere, more women than this were born in the survey's own country.
_NATIVE_BORN = 0.75
# IPUMS numbers a sample by its country's code and two digits.
_FIRST_SAMPLE_CODE = 400


def _is_of_samples(name: str) -> bool:
    return any(pattern.fullmatch(plain_words(name)) for pattern in (_SAMPLE, _COUNTRY))


def picks_a_sample(entry: SurveyFile) -> bool:
    """Whether `where` asks for a sample. The file's labels then cover the regions of the others too."""
    return any(_is_of_samples(name) or name == "v000" for name in map(variable_name, entry.where))


def _names_a_sample(value: Value) -> bool:
    if value.label:
        return bool(_SAMPLE_NAME.search(value.label) or (len(value.label) > 1 and find_country(value.label)))
    return (value.number or 0) >= _FIRST_SAMPLE_CODE


def _counts(columns: Columns, name: str) -> Counter[Value]:
    raw, counts = columns.raw(name), Counter[Value]()
    values = columns.values(name, raw)
    rows = dict(raw.alias("cell").value_counts().iter_rows())
    for cell, value in values.items():
        counts[value] += rows[cell]
    del counts[BLANK]
    return counts


def _samples(columns: Columns, name: str, counts: Counter[Value], has_one_country: bool) -> list[Value]:
    """The column's values, if they seem to be samples."""
    large = [value for value, rows in counts.items() if rows >= _FEWEST_ROWS]
    if len(large) < 2 or (len(counts) > _MANY_VALUES and median(counts.values()) < _ROWS_OF_A_CLUSTER):
        return []
    is_stacked = len(columns.texts(name).drop_nulls().rle()) <= 2 * len(counts)
    if _COUNTRY.fullmatch(plain_words(name)):
        is_balanced = len(large) == len(counts) and max(counts.values()) < _NATIVE_BORN * counts.total()
        return large if is_stacked or is_balanced else []
    # Fieldwork may span two years. The dates show whether they are two rounds.
    if all(not value.label and 1900 < (value.number or 0) < 2100 for value in large):
        return []
    if all(map(_names_a_sample, large)):
        return large
    is_design = all(_PART_OF_DESIGN.search(plain_words(value.label or "")) for value in large)
    return large if is_stacked and not has_one_country and not is_design else []


def _warn_of_another_country(heading: str, values: Counter[Value], entry: SurveyFile, draft: Draft) -> None:
    """As when an entry is copied for the next sample, and keeps its `country`. Short codes differ from list to list."""
    given = find_country(entry.country or "") or find_country((entry.country or "").upper())
    named = re.sub(r"[\d\W]*\d\W*$", "", next(iter(values)).label or "") if len(values) == 1 else ""
    if given and len(named) > 3 and find_country(named) not in (None, given):
        message = (
            f"`country` is {entry.country}, but {heading} is {choices(values)} in every row. The setting names the "
            "survey, and picks its abortion rate and its earlier rounds, so correct it if it is wrong."
        )
        draft.warn("country_assumed", message)


def refuse_pooled_samples(table: Table, entry: SurveyFile, draft: Draft, further: tuple[str, ...] = ()) -> None:
    """`further` are other names of a column of samples. One that is mapped, as to the region, is none."""
    mapped = [source for source in entry.columns.values() if isinstance(source, str)]
    used = {variable_name(name) for name in (*mapped, *entry.cluster)}
    names = [
        name
        for position, name in enumerate(map(variable_name, table.columns))
        if (_is_of_samples(name) or name in further)
        and name not in used
        and not _OTHER_MEANING.search(plain_words(table.variable_label(position)))
    ]
    if not (names := [name for name in names if names.count(name) == 1]):
        return
    columns = own_columns(table, entry, names)
    counts = {name: _counts(columns, name) for name in names}
    has_one_country = any(len(counts[name]) == 1 for name in names if _COUNTRY.fullmatch(plain_words(name)))
    for name in names:
        _warn_of_another_country(columns.heading(name), counts[name], entry, draft)
        if samples := _samples(columns, name, counts[name], has_one_country):
            heading = columns.heading(name)
            cause = f"{table.name} seems to pool several surveys: {heading} holds {choices(samples)}"
            if name in map(variable_name, entry.where):
                draft.warn("pooled_samples", f"{cause}. They count as one, since `where` names them together.")
            else:
                draft.refuse_unless_forced(
                    cause,
                    "Give each an entry of its own in a config file, with its `country`: "
                    f"surveys: [{{path: ..., where: {{{heading}: {as_choice(samples[0])}}}}}, ...]. "
                    "If they are parts of one survey, list them all under `where`.",
                )
            return
