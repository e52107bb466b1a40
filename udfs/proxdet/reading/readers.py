"""Hands a file to the reader for what it holds."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath

from proxdet.errors import ProxdetError, Row
from proxdet.project import seed_column
from proxdet.reading.common.pooled import refuse_pooled_samples
from proxdet.reading.decoding.constants import with_constants
from proxdet.reading.decoding.mapping import column_names, headings
from proxdet.reading.decoding.where import select_rows
from proxdet.reading.dhs.file_names import choose_member
from proxdet.reading.dhs.read_dhs import read_dhs
from proxdet.reading.dhs.recognition import ASCII_COLUMNS, MARKS, RECODE, refuse_by_name
from proxdet.reading.draft import Draft
from proxdet.reading.formats.damage import naming_damage
from proxdet.reading.formats.database import DbtDatabase
from proxdet.reading.formats.discovery import default_id
from proxdet.reading.formats.names import column_name
from proxdet.reading.formats.origins import open_origin
from proxdet.reading.formats.table import Hints, Table
from proxdet.reading.formats.views import AsText
from proxdet.reading.mics import modules
from proxdet.reading.mics.read_mics import is_mics, read_mics
from proxdet.reading.plain import read_plain as plain
from proxdet.reading.survey import Survey
from proxdet.reading.tables import long_layout, wide_layout
from proxdet.reading.tables.cells import SUMMARY_KEYS
from proxdet.reading.tables.downloads import Download, with_values
from proxdet.reading.tables.summary import is_summary_table, read_summary_table
from proxdet.settings.schema import DHS_WINDOW, DataFile, SurveyFile


class _NoBirthHistoryError(Exception):
    pass


def _member(archive: str, members: list[PurePosixPath], wants_births: bool = False) -> PurePosixPath:
    """The women's file of a download, or the birth history that goes with it."""
    women = modules.womens_files(members)
    if len(women) != 1:
        chosen = choose_member(archive, women or members)
        if wants_births and chosen.suffix.lower() != ".zip":
            raise _NoBirthHistoryError
        return chosen
    if not (births := modules.birth_history(women[0], members)) and wants_births:
        raise _NoBirthHistoryError
    return births if births and wants_births else women[0]


def _births_entry(entry: SurveyFile, finds_them: bool) -> DataFile | None:
    """The setting `births`, else a MICS survey's birth history: in the same archive, or beside its women."""
    path, own = Path(entry.path).expanduser(), entry.births
    if own and own.path and not Path(own.path).expanduser().is_file():
        advice = "Check the path. A table of the same file is named as births: {table: <its name>}."
        raise ProxdetError(
            f"{own.path}: no such file, which `births` names for {entry.name}. "
            f"{advice if entry.table else 'Check the path.'}"
        )
    if own or not finds_them or not entry.path or entry.table:
        return own
    beside = path if path.suffix.lower() == ".zip" else modules.birth_history(path, path.parent.iterdir())
    return DataFile(path=entry.path if beside is path else str(beside)) if beside else None


@contextmanager
def _births(
    entry: SurveyFile, finds_them: bool, work: Path, dbt: DbtDatabase | None, fingerprints: list[Row]
) -> Iterator[Table | None]:
    if not (own := _births_entry(entry, finds_them)):
        yield None
        return
    choose = partial(_member, wants_births=not entry.births)
    with ExitStack() as stack:
        try:
            table, listed = stack.enter_context(open_origin(own, _hints(entry.of_births()), choose, work, dbt))
        except _NoBirthHistoryError:
            table, listed = None, []
        yield table
    fingerprints += listed if not own.path or own.path != entry.path else []


def _hints(entry: SurveyFile) -> Hints:
    known = {
        *seed_column("dhs_variables", "variable"),
        *seed_column("summary_columns", "column_name"),
        *SUMMARY_KEYS,
        *plain.HEADINGS,
        *long_layout.HEADINGS,
        *(column_name(name) for source in entry.columns.values() for name in headings(source)),
    }
    return Hints(entry.encoding, entry.sheet, frozenset(known), ASCII_COLUMNS, entry.dictionary)


def _read_figures(table: Table, entry: SurveyFile) -> list[Survey] | list[Download] | None:
    """None if the table holds no published figures."""
    if entry.births or column_names(table, entry) & {*MARKS, "woman_id", "interview_date"} or is_mics(table):
        return None
    if is_summary_table(table, entry):
        return read_summary_table(select_rows(AsText(table), entry), entry, default_id(entry))
    for is_layout, read in ((long_layout.is_long, long_layout.read_long), (wide_layout.is_wide, wide_layout.read_wide)):
        if is_layout(table, entry):
            return with_values(table, read(select_rows(AsText(table), entry), entry), entry)
    return None


def _reader(table: Table, entry: SurveyFile) -> Callable[[Table, Table | None, SurveyFile, list[str], Draft], Survey]:
    """MICS shares some names with the plain layout. A MICS file is read in that layout only if it is given a
    woman_id."""
    if is_mics(table) and "woman_id" not in column_names(table, entry):
        return read_mics
    return plain.read_plain if plain.is_plain(table, entry) else read_dhs


def new_draft(table: Table, entry: SurveyFile, births: Table | None = None, window: int = DHS_WINDOW) -> Draft:
    return Draft(
        Survey(
            default_id(entry),
            file=table.name,
            births_file=(births or table).name,
            force=bool(entry.force),
            window=window,
        )
    )


def _read_women(whole: Table, of_births: Table | None, entry: SurveyFile, by: list[str], window: int) -> Survey:
    reader, draft = _reader(whole, entry), new_draft(whole, entry, of_births, window)
    if entry.is_long_table and reader is not plain.read_plain:
        raise ProxdetError(
            f"{whole.name} is named as its own `births`, and one long table is read in the plain layout alone. Map "
            "woman_id, interview_date, date_of_birth and date under `columns`, or remove `births`."
        )
    table, births = select_rows(whole, entry), of_births and select_rows(of_births, entry.of_births())
    table, births = with_constants(table, births, entry, draft)
    # The DHS reader looks at the recode itself, and it is the one to name a file that is no survey.
    if reader is not read_dhs or column_names(table, entry) >= MARKS:
        refuse_pooled_samples(table, entry, draft, () if reader is read_dhs else (RECODE,))
    survey = reader(table, births, entry, by, draft)
    return replace(
        survey,
        findings=(*survey.findings, *table.findings, *(births.findings if births and not entry.is_long_table else [])),
    )


def read_file(
    entry: SurveyFile, by: list[str], work: Path, dbt: DbtDatabase | None = None, window: int = DHS_WINDOW
) -> tuple[list[Survey] | list[Download], list[Row]]:
    """The surveys in a file or table, or its parts of them, and the fingerprints of the files that were read."""
    refuse_by_name(entry)
    of_births: list[Row] = []
    with open_origin(entry, _hints(entry), _member, work, dbt) as (table, fingerprints), naming_damage(table.name):
        if (surveys := _read_figures(table, entry)) is None:
            apart = _births(entry, _reader(table, entry) is read_mics, work, dbt, of_births)
            with nullcontext(table) if entry.is_long_table else apart as births:
                surveys = [_read_women(table, births, entry, by, window)]
    return surveys, fingerprints + of_births
