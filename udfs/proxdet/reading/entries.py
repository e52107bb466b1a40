"""Every survey of a build: the entries of `surveys`, their folders, and the simulated survey."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count
from math import ceil
from pathlib import Path

from proxdet.errors import NotASurveyError, ProxdetError, Row, finding
from proxdet.project import seed_column
from proxdet.reading.common.abortion_rates import abortion_rate_rows
from proxdet.reading.common.places import find_country
from proxdet.reading.dhs.file_names import WOMENS_FILE, other_recode
from proxdet.reading.dhs.read_dhs import read_dhs
from proxdet.reading.findings import Findings, warning
from proxdet.reading.formats.database import DbtDatabase
from proxdet.reading.formats.discovery import find_files
from proxdet.reading.formats.names import variable_name
from proxdet.reading.formats.table import FrameTable
from proxdet.reading.mics.modules import OtherModuleError, other_modules, womens_files
from proxdet.reading.readers import new_draft, read_file
from proxdet.reading.survey import Survey
from proxdet.reading.tables.downloads import Download, NoInputsError, Round, no_inputs
from proxdet.reading.tables.indicators import merge_downloads, warn_of_missing_pages
from proxdet.reading.unused_settings import UnusedSettings
from proxdet.settings.schema import Settings, SurveyFile
from proxdet.simulation.survey import simulate

Progress = Callable[[str], None]
_Read = tuple[SurveyFile, Survey | Download, list[Row]]
_Reader = Callable[[SurveyFile], tuple[list[Survey] | list[Download], list[Row]]]


def _companions(entries: list[SurveyFile]) -> set[Path]:
    """The files that belong to another: its births, or the other modules of its download."""
    paths = [Path(entry.path).resolve() for entry in entries if entry.path]
    apart = [entry.births for entry in entries if entry.births]
    births = {Path(own.path).expanduser().resolve() for own in apart if own.path and not own.table}
    return births | {module for women in womens_files(paths) for module in other_modules(women, paths)}


def _check_country(own: SurveyFile, settings: Settings, survey: Survey) -> Findings:
    """`country` is for files that do not say."""
    given, found = (
        own.country or settings.country,
        (survey.description.country if survey.description.part else survey.description.series),
    )
    if given and found not in (given, find_country(given), find_country(given.upper())):
        message = f"{own.name} says that it is of {survey.description.nation}, but `country` is {given}."
        if own.country:
            raise ProxdetError(f"{message} Remove that setting.")
        yield warning("country_assumed", f"{message} The file's own stands.")


def _read_named(
    named: SurveyFile,
    entries: list[SurveyFile],
    settings: Settings,
    read: _Reader,
    findings: list[Row],
    progress: Progress,
) -> Iterator[_Read]:
    """A file, or the files in a folder, of which those that hold something else are passed over."""
    in_folder, refusals = bool(named.path) and Path(named.path).expanduser().is_dir(), []
    for entry in entries:
        if in_folder and (other := other_recode(Path(entry.path))):
            refusals.append(("info", f"{entry.path} is {other}. {WOMENS_FILE}"))
            continue
        progress(f"Reading {entry.file_name}")
        try:
            surveys, fingerprints = read(settings.for_survey(entry))
        except NotASurveyError as error:
            if not in_folder and not (isinstance(error, NoInputsError) and len(settings.surveys) > 1):
                raise
            refusals.append(("info" if isinstance(error, OtherModuleError) else "warning", str(error)))
            continue
        while surveys:
            if isinstance(found := surveys.pop(0), Survey):
                found = found.with_findings(_check_country(entry, settings, found))
            yield entry, found, fingerprints
    if in_folder and len(refusals) == len(entries):
        causes = " ".join(text for _, text in refusals[:5])
        raise ProxdetError(f"{named.path} holds no women's file and no summary table. {causes}")
    findings += [finding("file_passed_over", severity, f"Passed over: {text}") for severity, text in refusals]


def _merged(
    downloads: dict[Round | str, list[tuple[SurveyFile, Download, list[Row]]]],
) -> Iterator[tuple[SurveyFile, Survey, list[Row]]]:
    """One survey from each round's downloads. Its kind, such as MIS, is in its id only if its year has two."""
    warn_of_missing_pages([download for parts in downloads.values() for _, download, _ in parts])
    downloads = {key: parts for key, parts in downloads.items() if any(part[1].figures for part in parts)}
    years = Counter((key.country, key.year) for key in downloads if isinstance(key, Round))
    for key, parts in downloads.items():
        name = (
            key if isinstance(key, str) else f"{key.country}{key.year}{key.kind * (years[key.country, key.year] > 1)}"
        )
        chosen = {setting: getattr(entry, setting) for entry, _, _ in parts for setting in entry.model_fields_set}
        survey = merge_downloads(name, [download for _, download, _ in parts])
        yield SurveyFile(**chosen), survey, [row for _, _, fingerprints in parts for row in fingerprints]


def _simulated(settings: Settings, by: list[str]) -> tuple[SurveyFile, Survey, list[Row]]:
    simulated = simulate(settings.simulated_women, seed=settings.simulated_seed)
    entry = SurveyFile(path="the simulated survey", strata=["v024", "v025"] if settings.strata else None)
    table = FrameTable(entry.path, simulated.frame, simulated.labels)
    return entry, read_dhs(table, None, entry, by, new_draft(table, entry, window=settings.window)), []


def _thinned(progress: Progress, files: int) -> Progress:
    """Of many files, it names three."""
    numbers = count()

    def say(text: str) -> None:
        if not (number := next(numbers)) % ceil(files / 3):
            progress(f"{text}, file {number + 1} of {files}")

    return say if files > 10 else progress


def _read_each(
    settings: Settings, by: list[str], read_entry: _Reader, findings: list[Row], progress: Progress
) -> Iterator[tuple[SurveyFile, Survey, list[Row]]]:
    """With its entry and its files."""
    if not settings.surveys:
        progress("Simulating a survey")
        yield _simulated(settings, by)
        return
    downloads: dict[Round | str, list[tuple[SurveyFile, Download, list[Row]]]] = {}
    files, is_empty = [find_files(named) for named in settings.surveys], True
    companions = _companions([entry for entries in files for entry in entries])
    progress = _thinned(progress, sum(map(len, files)))
    for named, entries in zip(settings.surveys, files, strict=True):
        own = [
            entry for entry in entries if entry.births or entry.table or Path(entry.path).resolve() not in companions
        ]
        for entry, read, fingerprints in _read_named(named, own, settings, read_entry, findings, progress):
            is_empty = is_empty and isinstance(read, Download) and not read.figures
            if isinstance(read, Survey):
                yield entry, read, fingerprints
            else:
                downloads.setdefault(entry.id or read.round._replace(nation=""), []).append((entry, read, fingerprints))
    if is_empty and (pages := [download for parts in downloads.values() for _, download, _ in parts]):
        raise no_inputs(pages, pages[0].file_name)
    if is_empty:
        raise ProxdetError(" ".join(row["message"].removeprefix("Passed over: ") for row in findings))
    yield from _merged(downloads)


def dimension_names(settings: Settings) -> list[str]:
    names = list(dict.fromkeys(map(variable_name, settings.by)))
    for name in names:
        if name in ("total", *seed_column("dimensions", "dimension")):
            raise ProxdetError(
                f"`by` names {name}, which is a built-in dimension and needs no asking. "
                "If the file has a column of that name, rename it under `columns` in a config file."
            )
    return names


def read_all(
    settings: Settings, work: Path, findings: list[Row], progress: Progress, dbt: DbtDatabase | None = None
) -> Iterator[Survey]:
    """Each survey of the build. Findings about no one survey go to `findings`."""
    by, paths, files, labelled = dimension_names(settings), dict[str, str](), [], set()
    unused = UnusedSettings(settings)
    read_entry = partial(read_file, by=by, work=work, dbt=dbt, window=settings.window)
    for entry, survey, fingerprints in _read_each(settings, by, read_entry, findings, progress):
        if survey.id in paths:
            origin = f"path: '{entry.path}'" if entry.name == entry.path else "..."
            raise ProxdetError(
                f"{paths[survey.id]} and {entry.name} both have the survey id {survey.id}. If they are one survey, "
                "name only one. If not, give one an id in a config file (--config) or in dbt vars: "
                f"surveys: [{{{origin}, id: {survey.id}_b}}]"
            )
        paths[survey.id] = entry.name
        files.append(survey.description.file_name)
        labelled |= {row["variable"] for row in survey.labels}
        survey, rates = survey.after(abortion_rate_rows(settings, entry, survey))
        survey = survey.with_findings(unused.add(entry, survey))
        yield replace(survey, fingerprints=tuple(fingerprints), abortion_rates=tuple(rates))
    findings += unused.findings()
    if absent := [name for name in by if f"by:{name}" not in labelled]:
        raise ProxdetError(
            f"`by` names {absent[0]}, but {', '.join(files)} has no such variable with values. Check its name."
        )
