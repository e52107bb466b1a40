"""Reads a MICS women's file and its birth history into the input layer."""

import re
from collections.abc import Callable
from pathlib import Path

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.project import seed, seed_column
from proxdet.reading.checks.records import rows_that_count
from proxdet.reading.checks.run_checks import run_checks, with_histories
from proxdet.reading.common import sample
from proxdet.reading.common.groups import read_groups, read_subgroups
from proxdet.reading.common.identity import identify, year_on_likely_calendar
from proxdet.reading.common.mothers import mothers, woman_ids
from proxdet.reading.common.picked import picked_subgroup
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.decoding.dates import read_dates, read_womens_dates
from proxdet.reading.decoding.mapping import column_names, refuse_unknown_names
from proxdet.reading.decoding.words import read_numbers, read_words
from proxdet.reading.draft import Draft
from proxdet.reading.formats.names import plain_words, variable_name
from proxdet.reading.formats.table import Table
from proxdet.reading.layer import OUTCOME
from proxdet.reading.mics import answers
from proxdet.reading.mics.download_names import country_and_part
from proxdet.reading.mics.letters import method_columns, read_contraceptive
from proxdet.reading.mics.modules import OtherModuleError, womens_files
from proxdet.reading.survey import Survey
from proxdet.settings.fields import Source
from proxdet.settings.schema import SurveyFile

_ID = ["cluster_number", "household", "line"]
_OURS = seed_column("mics_variables", "variable")
_ROUND_1_BEGAN, _ROUND_4_BEGAN, _ROUND_7_BEGAN = 1995, 2008, 2024
_EARLY_ROUNDS = (
    "proxdet reads rounds 4 to 6, and the same names meant other things before. If it has a birth history, map its "
    "columns in a config file as for any survey, with `woman_id: [HH1, HH2, LN]`."
)
_DISTRICT = re.compile("distri[ct]", re.IGNORECASE)
_USUAL = ("region", "residence", "education_years", "wealth_score")
_NEVER_ASKED = ("abstaining", "breastfeeding", "unmet_need", "amenorrhea_months", "abstinence_months")
# The layer's columns that come from a variable with another name.
_FROM = {"amenorrheic": "period_returned", "recent_sex": "last_sex_unit", "education_years": "education_level"}
_FROM |= {"contraceptive": "uses_method"}
_NO_BIRTH_HISTORY = (
    "has no birth history (bh.sav) beside it, so it gives no fertility rates. If the download has one, name the whole "
    "download. If not, type the figures of the survey's report into a summary table, which `proxdet templates` starts."
)


class _MicsColumns(Columns):
    no_category = answers.NO_ANSWER
    identifiers = ("hh1", "hh2", "ln", "wm1", "wm2", "wm3", "wm4", "psu")
    has_codes_for_no_date = True


def is_mics(table: Table) -> bool:
    names = set(map(variable_name, table.columns))
    return bool(names & {"wmweight", "wdoi"}) or ("hh1" in names and bool(names & {"wm1", "hhweight", "hh2"}))


def _names(table: Table) -> str:
    """The seed's column for this round. One name can have two meanings, so the round comes first."""
    own = set(map(variable_name, table.columns))
    return "round_6" if "wm17" in own or ("wm7" not in own and own & {"cp4a", "mn35", "wm7h"}) else "rounds_4_and_5"


def _open(table: Table, entry: SurveyFile, names: str, file: str, by: list[str], draft: Draft) -> Columns:
    """Under our names. The user's `columns` win."""
    own, mapping = set(map(variable_name, table.columns)), dict[str, Source]()
    users = entry.columns | ({"weight": entry.weight} if entry.weight else {})
    users = {variable_name(ours): theirs for ours, theirs in users.items()}
    for row in seed("mics_variables"):
        variable, usual = row["variable"], [name for name in row[names].split() if variable_name(name) in own]
        if file in row["files"].split() and (found := users.get(variable) or next(iter(usual), None)):
            mapping[variable] = found
        elif file in row["files"].split() and row["is_required"] == "true":
            raise ProxdetError(
                f"{table.name} lacks {row[names].replace(' ', ' or ')} ({row['meaning']}). If it has another name for "
                f"it, map that in a config file: columns: {{{variable}: <its column>}}"
            )
    # HH7A is a district in some countries, and a province or a stratum in others.
    for place, name in enumerate(table.columns if file == "wm" else ()):
        if variable_name(name) == "hh7a" and _DISTRICT.search(table.variable_label(place)):
            mapping.setdefault("district", name)
    extra = {name: theirs for name, theirs in users.items() if name in by and file == "wm"}
    return _MicsColumns(table, entry, mapping | extra, _OURS, draft)


def _round(table: Table, entry: SurveyFile) -> int | None:
    """As the download's name gives it."""
    found = re.search(r"mics[ _-]?(\d)(?!\d)", " ".join([entry.file_name, *table.folders]), re.IGNORECASE)
    return int(found[1]) if found else None


def _require_womens_file(table: Table, entry: SurveyFile) -> None:
    own, path = column_names(table, entry), Path(entry.path).expanduser()
    is_beside_it = path.is_file() and (women := womens_files(path.parent.iterdir())) and path not in women
    is_beside_it = bool(is_beside_it) and path.suffix.lower() in (".sav", ".dta") and not entry.births
    has_marks = own & {"wm17", "wm7", "result", "mstatus", "union"}
    if is_beside_it or (own & {"bhln", "bh4c", "hhweight", "chweight", "mnweight", "fsweight"} and not has_marks):
        raise OtherModuleError(f"{table.name} is a MICS file, but not the women's (wm.sav). Name the whole download.")
    if "cmcdoiw" in own and not own & {"wdoi", "interview_date"}:
        raise ProxdetError(f"{table.name} is of MICS round 3 or earlier. {_EARLY_ROUNDS}")


def _identify(table: Table, interviews: pl.Series, women: Columns, draft: Draft) -> None:
    entry, named_round = women.entry, _round(table, women.entry)
    country, part = country_and_part(entry, table.folders, draft)
    year = year_on_likely_calendar(interviews, entry, country, _ROUND_1_BEGAN, draft)
    identify(draft, entry, country, year, ", ".join(filter(None, (part, picked_subgroup(women)))) or None)
    draft.describe(has_official_figures=False, amenorrhea_asked_months=answers.AMENORRHEA_ASKED_MONTHS)
    if year < _ROUND_4_BEGAN or (named_round or 4) < 4:
        draft.refuse_unless_forced(f"{draft.file} seems to be of MICS round 3 or earlier, from {year}", _EARLY_ROUNDS)
    if year >= _ROUND_7_BEGAN or (named_round or 0) >= 7:
        _confirm_round_7(women, draft)


def _confirm_round_7(women: Columns, draft: Draft) -> None:
    """Nothing is known of its variables, so each is read as round 6's only if its label agrees."""
    mapped = set(map(variable_name, women.entry.columns))
    for row in seed("mics_variables"):
        name, pattern = row["variable"], row["label_pattern"]
        if pattern and name in women and name not in mapped and not re.search(pattern, plain_words(women.label(name))):
            draft.refuse_unless_forced(
                f"{draft.file} seems to be of round 7, whose variables we do not know, and the label of "
                f"{women.heading(name)} ({women.label(name) or 'none'}) does not confirm that it is {row['meaning']}",
                f"Name the right one in a config file: columns: {{{name}: <its column>}}.",
            )


def _births(born: Columns, women: Columns, ids: pl.Series, interviews: pl.Series) -> pl.DataFrame:
    born.load(_OURS)
    keys = mothers(born, women, _ID, ids)
    rows = read_dates(born, "date", interviews.gather(keys)).with_columns(woman_key=keys)
    born.report_keys()
    return rows.drop_nulls("woman_key").with_columns(outcome=pl.lit("birth", OUTCOME), babies=1)


def _answers(women: Columns, stem: str, draft: Draft) -> dict[str, pl.Series | pl.Expr]:
    pregnant = answers.yes_or_no(women, "pregnant")
    read: dict[str, pl.Series | pl.Expr] = {
        "pregnant": pregnant,
        "contraceptive": read_contraceptive(women, stem, pregnant, draft),
        "amenorrheic": answers.read_amenorrhea(women, pregnant),
        "recent_sex": answers.read_recent_sex(women),
        **{name: read_words(women, name, pl.Boolean()) for name in ("infecund", "spouse_away") if name in women},
    }
    readers: dict[str, Callable[[], pl.Series | pl.Expr]] = {
        "union": lambda: answers.read_union(women, draft),
        "residence": lambda: answers.read_residence(women, draft),
        "education_level": lambda: read_subgroups(women, "education_level", "education", draft),
        "wealth_score": lambda: read_numbers(women, "wealth_score", whole=False),
        "children_ever_born": lambda: read_numbers(women, "children_ever_born"),
    }
    return read | {name: reader() for name, reader in readers.items() if name in women}


def read_mics(table: Table, births: Table | None, entry: SurveyFile, by: list[str], draft: Draft) -> Survey:
    names = _names(table)
    _require_womens_file(table, entry)
    if births is None:
        raise ProxdetError(f"{table.name} is a MICS file that {_NO_BIRTH_HISTORY}")
    refuse_unknown_names(table, entry.of_births(), [*_OURS, *by], [*table.columns, *births.columns])
    women, born = (
        _open(table, entry, names, "wm", by, draft),
        _open(births, entry.of_births(), names, "bh", by, draft),
    )
    usual = {row["variable"]: row[names].split()[0] for row in seed("mics_variables") if row[names]}
    stem = usual["contraceptive"].lower()
    headings = usual | {name: each.heading(name) for each in (women, born) for name in _OURS if name in each}
    headings |= {ours: headings[source] for ours, source in _FROM.items()}
    draft.set(names=headings, setting_names=_FROM, usual_columns=_USUAL, absent_columns=_NEVER_ASKED)
    women.load([*_OURS, *method_columns(women, stem).values(), *sample.named_design(women), *by])

    completed, listed = answers.is_completed(women), ~women.blank_rows()
    ids = woman_ids(women, _ID, listed & (completed | women.ids("line").is_not_null()))
    women.keep(completed)
    rows = read_womens_dates(women, "interview_date", "date_of_birth")
    rows = rows.with_columns(weight=sample.checked_weights(women, "weight", read_numbers(women, "weight", False)))
    counted, kept = draft.run(rows_that_count(rows, women, draft.survey))
    women.keep(kept)
    _identify(table, rows["interview_date"].filter(counted), women, draft)

    pregnancies = _births(born, women, ids, rows["interview_date"])
    rows = with_histories(rows.with_columns(age=read_numbers(women, "age") if "age" in women else None), pregnancies)
    clusters = [variable_name(draft.name(name)) for name in ("cluster", "cluster_number") if name in women]
    rows = rows.with_columns(
        cluster_key=sample.read_clusters(women, clusters, counted, draft),
        stratum_key=sample.read_strata(women, ["stratum"], counted, draft),
        **_answers(women, stem, draft),
        **read_groups(women, "region", "district", by, draft),
    )
    women.report_keys()
    return run_checks(draft.survey, entry, rows, pregnancies, counted, by)
