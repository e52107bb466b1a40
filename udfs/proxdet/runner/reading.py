"""Hands each file of a build to the reader for what it holds."""

from collections.abc import Callable, Iterator
from pathlib import Path

from proxdet.errors import NotASurveyError, ProxdetError, Row, finding
from proxdet.formats.discovery import data_stem, find_files
from proxdet.formats.files import open_file
from proxdet.formats.names import column_name
from proxdet.formats.table import FrameTable, Hints
from proxdet.project import seed_column
from proxdet.runner.input_layer import Survey
from proxdet.settings.schema import Settings, SurveyFile
from proxdet.simulation.survey import simulate
from proxdet.surveys.downloads import WOMENS_FILE, choose_member, other_recode
from proxdet.surveys.survey import read_survey
from proxdet.tables.cells import SUMMARY_KEYS
from proxdet.tables.summary import is_summary_table, read_summary_table

Read = tuple[SurveyFile, Survey, list[Row]]


def read_file(entry: SurveyFile, by: list[str], work: Path) -> tuple[list[Survey], list[Row]]:
    """The surveys in a file, and the fingerprints of the files that they were read from."""
    headings = {
        *seed_column("dhs_variables", "variable"),
        *seed_column("summary_columns", "column_name"),
        *SUMMARY_KEYS,
        *map(column_name, entry.columns.values()),
    }
    hints = Hints(entry.encoding, entry.sheet, frozenset(headings), ascii_columns=("caseid", "v000"))
    stem = data_stem(Path(entry.path))
    with open_file(entry.path, hints, choose_member, work) as (table, fingerprints):
        if is_summary_table(table, entry):
            surveys = read_summary_table(table, entry, stem)
        else:
            surveys = [read_survey(table, entry, by, stem)]
    return surveys, fingerprints


def _read_named(
    named: SurveyFile, by: list[str], work: Path, findings: list[Row], progress: Callable[[str], None]
) -> Iterator[Read]:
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
            if not in_folder:
                raise
            refusals.append(("warning", str(error)))
            continue
        while surveys:
            yield entry, surveys.pop(0), fingerprints
    if len(refusals) == len(entries):
        causes = " ".join(text for _, text in refusals[:5])
        raise ProxdetError(f"{named.path} holds no women's file and no summary table. {causes}")
    findings += [finding("file_passed_over", severity, f"Passed over: {text}") for severity, text in refusals]


def read_all(
    settings: Settings, by: list[str], work: Path, findings: list[Row], progress: Callable[[str], None]
) -> Iterator[Read]:
    """Each survey of the build, with its entry and its files. Findings about no one survey go to `findings`."""
    if not settings.surveys:
        progress("Simulating a survey")
        simulated = simulate(settings.simulated_women, seed=settings.simulated_seed)
        entry = SurveyFile(path="the simulated survey")
        yield entry, read_survey(FrameTable(entry.path, simulated.frame, simulated.labels), entry, by), []
    for named in settings.surveys:
        yield from _read_named(named, by, work, findings, progress)
