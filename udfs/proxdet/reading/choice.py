"""Hands each file of a build to the reader for what it holds."""

from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from proxdet.errors import NotASurveyError, ProxdetError, Row, finding
from proxdet.project import seed_column
from proxdet.reading.dhs.downloads import WOMENS_FILE, choose_member, other_recode
from proxdet.reading.dhs.recognition import refuse_by_name
from proxdet.reading.dhs.survey import read_survey
from proxdet.reading.formats.discovery import data_stem, find_files
from proxdet.reading.formats.files import open_file
from proxdet.reading.formats.names import column_name
from proxdet.reading.formats.table import FrameTable, Hints
from proxdet.reading.layer import Survey
from proxdet.reading.tables import dhs_api, statcompiler
from proxdet.reading.tables.cells import SUMMARY_KEYS, unmarked
from proxdet.reading.tables.indicators import Download, Round, merge_downloads
from proxdet.reading.tables.summary import is_summary_table, read_summary_table
from proxdet.settings.schema import Settings, SurveyFile
from proxdet.simulation.survey import simulate

_Read = tuple[SurveyFile, Survey | Download, list[Row]]


class _NoInputsError(NotASurveyError):
    """A download holds other indicators. Among other files it is passed over."""


def _with_inputs(name: str, downloads: list[Download], entry: SurveyFile) -> list[Download]:
    if unused := sorted(
        entry.model_fields_set & {"weight", "cluster", "calendar", "codes", "columns", "recode", "decimal"}
    ):
        raise ProxdetError(f"{name} holds published indicators, for which `{unused[0]}` would do nothing. Remove it.")
    useful = [download for download in downloads if any(unmarked(figure.text)[0] for figure in download.figures)]
    if not useful:
        held = "; ".join(list({indicator: None for download in downloads for indicator in download.passed_over})[:8])
        raise _NoInputsError(
            f"{name} holds none of the indicators that proxdet uses, such as the total fertility rate. It has: "
            f"{held or 'no figures'}. The manual's page on published indicators lists those to download."
        )
    if entry.id and len(useful) > 1:
        raise ProxdetError(f"{name} holds several surveys, so `id` cannot name it. Remove that setting.")
    return useful


def read_file(entry: SurveyFile, by: list[str], work: Path) -> tuple[list[Survey | Download], list[Row]]:
    """The surveys in a file, or its parts of them, and the fingerprints of the files that they were read from."""
    headings = {
        *seed_column("dhs_variables", "variable"),
        *seed_column("summary_columns", "column_name"),
        *SUMMARY_KEYS,
        *dhs_api.HEADINGS,
        *map(column_name, entry.columns.values()),
    }
    hints = Hints(entry.encoding, entry.sheet, frozenset(headings), ascii_columns=("caseid", "v000"))
    stem = data_stem(Path(entry.path))
    refuse_by_name(Path(entry.path))
    surveys: list[Survey | Download] = []
    with open_file(entry.path, hints, choose_member, work) as (table, fingerprints):
        if is_summary_table(table, entry):
            surveys += read_summary_table(table, entry, stem)
        elif dhs_api.is_api_reply(table):
            surveys += _with_inputs(table.name, dhs_api.read_api_reply(table), entry)
        elif statcompiler.is_statcompiler_export(table):
            surveys += _with_inputs(table.name, statcompiler.read_statcompiler_export(table), entry)
        else:
            surveys.append(read_survey(table, entry, by, stem))
    return surveys, fingerprints


def _read_named(
    named: SurveyFile, has_others: bool, by: list[str], work: Path, findings: list[Row], progress: Callable[[str], None]
) -> Iterator[_Read]:
    """A file, or the files in a folder, of which those that hold something else are passed over."""
    in_folder, refusals = Path(named.path).expanduser().is_dir(), []
    entries = find_files(named)
    for entry in entries:
        if in_folder and (other := other_recode(Path(entry.path))):
            refusals.append(("info", f"{entry.path} is {other}. {WOMENS_FILE}"))
            continue
        progress(f"Reading {Path(entry.path).name}")
        try:
            surveys, fingerprints = read_file(entry, by, work)
        except NotASurveyError as error:
            if not in_folder and not (isinstance(error, _NoInputsError) and has_others):
                raise
            refusals.append(("warning", str(error)))
            continue
        while surveys:
            yield entry, surveys.pop(0), fingerprints
    if in_folder and len(refusals) == len(entries):
        causes = " ".join(text for _, text in refusals[:5])
        raise ProxdetError(f"{named.path} holds no women's file and no summary table. {causes}")
    findings += [finding("file_passed_over", severity, f"Passed over: {text}") for severity, text in refusals]


def _merged(
    downloads: dict[Round | str, list[tuple[SurveyFile, Download, list[Row]]]],
) -> Iterator[tuple[SurveyFile, Survey, list[Row]]]:
    """One survey from each round's downloads. Its kind, such as MIS, is in its id only if its year has two."""
    years = Counter((key.country, key.year) for key in downloads if isinstance(key, Round))
    for key, parts in downloads.items():
        name = (
            key if isinstance(key, str) else f"{key.country}{key.year}{key.kind * (years[key.country, key.year] > 1)}"
        )
        chosen = {setting: getattr(entry, setting) for entry, _, _ in parts for setting in entry.model_fields_set}
        survey = merge_downloads(name, [download for _, download, _ in parts])
        yield SurveyFile(**chosen), survey, [row for _, _, fingerprints in parts for row in fingerprints]


def read_all(
    settings: Settings, by: list[str], work: Path, findings: list[Row], progress: Callable[[str], None]
) -> Iterator[tuple[SurveyFile, Survey, list[Row]]]:
    """Each survey of the build, with its entry and its files. Findings about no one survey go to `findings`."""
    if not settings.surveys:
        progress("Simulating a survey")
        simulated = simulate(settings.simulated_women, seed=settings.simulated_seed)
        entry = SurveyFile(path="the simulated survey")
        yield entry, read_survey(FrameTable(entry.path, simulated.frame, simulated.labels), entry, by), []
    downloads: dict[Round | str, list[tuple[SurveyFile, Download, list[Row]]]] = {}
    is_empty = bool(settings.surveys)
    for named in settings.surveys:
        for entry, read, fingerprints in _read_named(named, len(settings.surveys) > 1, by, work, findings, progress):
            is_empty = False
            if isinstance(read, Survey):
                yield entry, read, fingerprints
            else:
                downloads.setdefault(entry.id or read.round._replace(nation=""), []).append((entry, read, fingerprints))
    if is_empty:
        raise ProxdetError(" ".join(row["message"].removeprefix("Passed over: ") for row in findings))
    yield from _merged(downloads)
