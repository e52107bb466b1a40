"""Reads a file of women, with their births in it or in a file of their own.

seeds/words/plain_columns.csv lists their columns.
"""

from collections.abc import Container, Iterable

import polars as pl

from proxdet.errors import NotASurveyError, ProxdetError
from proxdet.project import seed
from proxdet.reading.checks.records import repeated_women, rows_that_count
from proxdet.reading.checks.run_checks import run_checks, with_histories
from proxdet.reading.common import sample
from proxdet.reading.common.groups import read_groups
from proxdet.reading.common.identity import given_country, identify, year_on_likely_calendar
from proxdet.reading.common.mothers import ids_of, mothers, woman_ids
from proxdet.reading.common.picked import picked_subgroup
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.decoding.dates import read_womens_dates
from proxdet.reading.decoding.mapping import column_names, is_in, is_repeated, refuse_unknown_names
from proxdet.reading.decoding.words import read_numbers, read_words
from proxdet.reading.draft import Draft
from proxdet.reading.formats.names import variable_name
from proxdet.reading.formats.table import Table
from proxdet.reading.layer import WOMEN
from proxdet.reading.plain.factors import read_factors
from proxdet.reading.plain.histories import from_columns, from_rows
from proxdet.reading.plain.long_table import OneRowPerWoman
from proxdet.reading.survey import Survey
from proxdet.settings.fields import Source
from proxdet.settings.schema import SurveyFile

_WOMEN, _BIRTHS = (
    {row["column_name"]: row for row in seed("plain_columns") if row["file"] == file} for file in ("women", "births")
)
HEADINGS = (*_WOMEN, *_BIRTHS)
_PAIR = (
    "Name both in a config file: surveys: [{path: women.csv, births: births.csv}]. If each woman's row holds her "
    "births, name their columns by a list or a pattern: columns: {date: 'birth_*'}. If the file has a row for each "
    "birth and for each childless woman, name it as its own `births`."
)
_FIRST_SURVEYS = 1950


def is_plain(table: Table, entry: SurveyFile) -> bool:
    """By the columns that the layout requires, under their own names or in the settings."""
    names = column_names(table, entry) | set(map(variable_name, entry.columns))
    return len(names & {"woman_id", "interview_date", "date_of_birth", "date"}) >= 2 or (
        "woman_id" in names and bool(entry.births)
    )


def _mapping(table: Table, entry: SurveyFile, own: Container[str], other: Table | None) -> dict[str, Source]:
    """The user's `columns` for one of the two files. A column that both can have need only be in one."""
    mapping = {}
    for ours, theirs in (entry.columns | ({"weight": entry.weight} if entry.weight else {})).items():
        is_shared = variable_name(ours) in _WOMEN.keys() & _BIRTHS.keys()
        if variable_name(ours) in own and (is_in(table, theirs) or not (is_shared and other and is_in(other, theirs))):
            mapping[ours] = theirs
    return mapping


def _require(columns: Columns, names: Iterable[str]) -> None:
    for name in names:
        if (row := _WOMEN.get(name) or _BIRTHS[name])["without_it"] == "error" and name not in columns:
            raise ProxdetError(
                f"{columns.table.name} lacks {name} ({row['meaning']}). If the file has another name for it, "
                f"map that in a config file: columns: {{{name}: <its column>}}"
            )


def _open(table: Table, births: Table | None, entry: SurveyFile, by: list[str], draft: Draft) -> list[Columns]:
    """The women, and then the births if they have a file of their own."""
    known, of_births = [*HEADINGS, *by], entry.of_births()
    for each in (entry, of_births):
        refuse_unknown_names(table, each, known)
    women = Columns(table, entry, _mapping(table, entry, [*_WOMEN, *by] if births else known, births), known, draft)
    _require(women, [name for name in _WOMEN if births or name != "woman_id"])
    if entry.is_long_table:
        women.load(["woman_id"])
        women = women.over(OneRowPerWoman(table, ids_of(women, ["woman_id"])), {})
    opened = [women]
    if births:
        own = entry.births.columns if entry.births else {}
        refuse_unknown_names(births, SurveyFile(path=births.name, columns=own), _BIRTHS)
        opened.append(Columns(births, of_births, _mapping(births, of_births, _BIRTHS, table) | own, known, draft))
        _require(opened[1], _BIRTHS)
    for name in map(variable_name, of_births.codes):
        if name in known and not any(name in columns for columns in opened):
            raise ProxdetError(f"{table.name} has no column {name}, which `codes` names. Map it under `columns`.")
    # In a long table, breastfeeding is of the row's own birth.
    of_women = [name for name in _WOMEN if name != "breastfeeding" or not entry.is_long_table]
    women.load([*(of_women if births else HEADINGS), *sample.named_design(women), *by])
    for born in opened[1:]:
        born.load(_BIRTHS)
        if born.blank_rows().all():
            raise ProxdetError(f"{born.table.name} is empty: it has a header and no births. Export it again.")
    return opened


def _weights_and_dates(women: Columns) -> pl.DataFrame:
    dates = read_womens_dates(women, "interview_date", "date_of_birth")
    if "weight" not in women:
        message = "weight (sample weight) is absent, so the women count equally. If the file has one, set `weight`."
        women.draft.warn("missing_variable", message)
        return dates.with_columns(weight=pl.when(~women.blank_rows()).then(1.0))
    return dates.with_columns(weight=sample.checked_weights(women, "weight", read_numbers(women, "weight", False)))


def _in_range(columns: Columns, name: str, highest: int, draft: Draft) -> pl.Series:
    numbers = read_numbers(columns, name)
    if strays := int((is_stray := ~numbers.is_between(0, highest)).sum()):
        message = (
            f"{columns.spelling(name)} is outside 0 to {highest} for {strays:,} women, such as "
            f"{numbers.filter(is_stray)[0]}. That counts as no answer. If it has a meaning, map it under `codes`."
        )
        draft.warn("unknown_codes", message, strays)
    return pl.select(pl.when(~is_stray).then(numbers)).to_series()


def _answers(women: Columns, elsewhere: Container[str], draft: Draft) -> dict[str, pl.Series | pl.Expr]:
    """`elsewhere` are the columns that the births have."""
    answers: dict[str, pl.Series | pl.Expr] = {}
    for name, row in _WOMEN.items():
        if name in women and row["kind"] == "word" and name not in elsewhere:
            answers[name] = read_words(women, name, WOMEN[name])
        elif name in women and row["kind"] == "count":
            answers[name] = _in_range(women, name, int(row["highest"]), draft)
    if "wealth_score" in women:
        answers["wealth_score"] = read_numbers(women, "wealth_score", whole=False)
    if "amenorrhea_months" in women and "abstinence_months" in women:
        # With no code for "does not know", a blank cannot be told from a mother who was not asked.
        answers["asked_durations"] = pl.lit(True)
    return answers


def _with_last_birth(women: pl.DataFrame, pregnancies: pl.DataFrame) -> pl.DataFrame:
    """The breastfeeding of her last birth counts, and that of either twin."""
    last = pregnancies.filter(outcome="birth").filter(pl.col("date") == pl.max("date").over("woman_key"))
    feeding = last.group_by("woman_key").agg(pl.max("breastfeeding"))
    return women.drop("breastfeeding", strict=False).join(feeding, on="woman_key", how="left", maintain_order="left")


def read_plain(table: Table, births: Table | None, entry: SurveyFile, by: list[str], draft: Draft) -> Survey:
    dates = next((source for name, source in entry.columns.items() if variable_name(name) == "date"), "date")
    if births is None and not is_repeated(table, dates):
        kind, other = ("women", "births") if "date_of_birth" in column_names(table, entry) else ("births", "women")
        raise NotASurveyError(f"{table.name} is a file of {kind} in the plain layout, and needs its {other}. {_PAIR}")
    if entry.recode:
        raise ProxdetError(f"{table.name} is in the plain layout, for which `recode` would do nothing. Use `country`.")
    women, *born = opened = _open(table, births, entry, by, draft)
    draft.set(names={name: each.heading(name) for each in opened for name in HEADINGS if name in each})
    rows, listed = _weights_and_dates(women), ~women.blank_rows()
    ids = woman_ids(women, ["woman_id"], listed) if born else listed
    counted, kept = draft.run(rows_that_count(rows, women, draft.survey))
    if not born and "woman_id" in women:
        draft.take(repeated_women(ids_of(women, ["woman_id"]).filter(counted), women.heading("woman_id")))
    women.keep(kept)

    country, interviews = given_country(entry, draft), rows["interview_date"].filter(counted)
    year = year_on_likely_calendar(interviews, entry, country, _FIRST_SURVEYS, draft, warns=True)
    identify(draft, entry, country, year, picked_subgroup(women))
    if born:
        keys = mothers(born[0], women, ["woman_id"], ids)
        pregnancies = from_rows(born[0], keys, counted, rows["interview_date"], entry.is_long_table)
    else:
        pregnancies = from_columns(women, kept, rows["interview_date"])
    draft.describe(variables=("abortions",) if (pregnancies["outcome"] == "abortion").any() else ())
    rows = with_histories(rows.with_columns(**_answers(women, pregnancies.columns, draft)), pregnancies).with_columns(
        cluster_key=sample.read_clusters(women, ["cluster"], counted, draft),
        stratum_key=sample.read_strata(women, ["stratum"], counted, draft),
        all_women_factors=read_factors(women, by),
        **read_groups(women, "region", "district", by, draft),
    )
    if "breastfeeding" in pregnancies:
        rows = _with_last_birth(rows, pregnancies)
    for columns in opened:
        columns.report_keys()
    return run_checks(draft.survey, entry, rows, pregnancies, counted, by)
