"""Warns of each setting that does nothing in a build.

A reader refuses a setting without which it would misread its file. Whether an abortion rate was used shows only in
the results, so int_result_findings.sql tells that.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path

from proxdet.errors import ProxdetError, Row, finding
from proxdet.project import seed, seed_column
from proxdet.reading.common.places import country_name, is_country
from proxdet.reading.findings import Findings, note, warning
from proxdet.reading.formats.discovery import SPREADSHEET_SUFFIXES, data_suffix
from proxdet.reading.formats.names import label_key, variable_name
from proxdet.reading.formats.table import Table
from proxdet.reading.layer import WOMEN
from proxdet.reading.survey import Survey
from proxdet.reading.tables.rows import known_headings
from proxdet.settings.methods import method_rows
from proxdet.settings.schema import DataFile, Settings, SurveyFile

_CHECK = "setting_unused"
_OWN_ENCODING = (*SPREADSHEET_SUFFIXES, ".parquet", ".json")
# For each setting that names a column, the keys of `columns` that it overrules.
_OVERRULED = {"weight": ("weight", "v005", "wmweight"), "cluster": ("cluster", "v021")}


def _is_same_country(given: str, country: str | None) -> bool:
    return (
        is_country(given, country) or is_country(given.upper(), country) or label_key(given) == label_key(country or "")
    )


def _has_own_encoding(file: DataFile) -> bool:
    return bool(file.table or not file.path or data_suffix(Path(file.path)) in _OWN_ENCODING)


def _of_entry(entry: SurveyFile, survey: Survey) -> Iterator[tuple[str, str]]:
    """Each idle setting of a survey's entry, with the reason."""
    if entry.force and survey.description.source == "summary":
        yield "`force`", "it is for files of women, and this is a table"
    if entry.strata and survey.description.source == "summary":
        yield "`strata`", "it is for files of women, and this is a table"
    if entry.recode and not survey.description.recode:
        yield "`recode`", "it stands in for v000, and this is no DHS file"
    files = [file for file in (entry, entry.births) if file and (file is entry or not file.encoding)]
    if entry.encoding and all(map(_has_own_encoding, files)):
        yield "`encoding`", "data in this form have an encoding of their own"
    if entry.births and entry.births.encoding and _has_own_encoding(entry.births):
        yield "`encoding` under `births`", "data in this form have an encoding of their own"
    for name, codes in entry.codes.items():
        is_absent = variable_name(name) in WOMEN.keys() - {"weight", "recent_sex", *survey.description.variables}
        if is_absent and any(code is not None for code in codes.values()):
            yield f"{name} under `codes`", "the file has no such column with values"
    for setting, names in _OVERRULED.items():
        given = getattr(entry, setting)
        for name, source in entry.columns.items():
            if given and variable_name(name) in names and given not in (source, [source]):
                yield f"{name} under `columns`", f"`{setting}` overrules it"


def warn_of_unused_columns(table: Table, entry: SurveyFile, known: Iterable[str]) -> None:
    """Of a table of figures, whose `known` columns are all that `columns` can map."""
    ours = set(map(label_key, known))
    for name, source in entry.columns.items():
        if label_key(name) not in ours:
            reason = f"{name} is no column of such a table"
        elif not known_headings(table, SurveyFile(path=entry.name), [str(source)], {}):
            reason = f"the table has no column {source!r}"
        else:
            continue
        message = f"{entry.name}: {name} under `columns` does nothing: {reason}. Correct or remove it."
        table.findings.append(finding(_CHECK, "warning", message))


class UnusedSettings:
    """Is shown each survey as it is read."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._has_women = self._has_districts = self._takes_rate = self._takes_range = self._was_forced = False
        studied = seed("published_surveys")[0]["country"]
        if settings.country and not settings.surveys and not _is_same_country(settings.country, studied):
            raise ProxdetError(
                f"`country` is {settings.country}, but no file is named. It says which country a file is of, and "
                f"fetches no data. Name a survey file or a table of {settings.country}. Without `country`, the build "
                f"is of the published figures for {country_name(studied)} and a simulated survey."
            )

    def add(self, entry: SurveyFile, survey: Survey) -> Findings:
        has_women, checks = survey.description.source != "summary", {row["check_name"] for row in survey.findings}
        self._has_women |= has_women and bool(self._settings.surveys)
        self._has_districts |= has_women and any(parent for _, parent in survey.areas)
        self._takes_rate |= entry.abortion_rate is None
        self._takes_range |= entry.abortion_rate is None and not entry.abortion_range
        self._was_forced |= "forced" in checks
        idle, country = list(_of_entry(entry, survey)), entry.country or self._settings.country
        is_compared = country and self._settings.surveys and "country_assumed" not in checks
        if country and is_compared and not _is_same_country(country, survey.description.country):
            idle.append(
                ("`country`", f"it is {country}, and the file says that this survey is of {survey.description.nation}")
            )
        for setting, reason in idle:
            yield warning(_CHECK, f"{entry.name}: {setting} does nothing: {reason}. Remove it.")
        if entry.force and has_women and "forced" not in checks:
            yield note(_CHECK, f"{entry.name}: `force` was not needed, since no check refuses this file.")

    def _of_methods(self) -> Iterator[str]:
        settings = self._settings
        methods = method_rows(settings.methods, settings.custom_methods)
        names = {method["method"] for method in methods}
        for method in settings.custom_methods:
            if method.name not in names:
                yield f"The custom method {method.name!r} is not run, since `methods` does not name it. Add it there."
        if settings.published and names.isdisjoint(studies := seed_column("published_surveys", "method")):
            yield f"`published` does nothing: a study is loaded with its method. Add one of {', '.join(studies)}."

    def _of_files(self) -> Iterator[str]:
        settings = self._settings
        for name in ("simulated_women", "simulated_seed"):
            if settings.surveys and self._is_changed(name):
                yield f"`{name}` does nothing: a survey is simulated only where no file is named. Remove it."
        if settings.country and not settings.surveys:
            yield "`country` does nothing: it says which country a file is of, and no file is named. Remove it."
        if settings.force and not self._has_women:
            yield "`force` does nothing: it is for files of women, and none is named. Remove it."
        for name in ("window", "strata"):
            if self._is_changed(name) and settings.surveys and not self._has_women:
                yield f"`{name}` does nothing: it is for files of women, and none is named. Remove it."
        if not settings.errors and (settings.strata or any(entry.strata for entry in settings.surveys)):
            yield "`strata` does nothing: it is for standard errors, which are turned off. Remove one of the two."
        if settings.district_subgroups and not self._has_districts:
            yield "`district_subgroups` does nothing: no file of women has districts. Map `district` under `columns`."
        if settings.abortion_rate is not None and not self._takes_rate:
            yield "`abortion_rate` does nothing: every survey's entry has a rate of its own. Remove it."
        elif settings.abortion_range and not self._takes_range:
            yield "`abortion_range` does nothing: every survey's entry has a rate or a range of its own. Remove it."
        if settings.abortion_rate is not None and not settings.surveys and settings.loads_published:
            yield "`abortion_rate` changes the simulated survey alone: the studies keep their published figures."

    def _is_changed(self, name: str) -> bool:
        return bool(getattr(self._settings, name) != Settings.model_fields[name].default)

    def findings(self) -> list[Row]:
        """On the build's own settings, once every survey is added."""
        rows = [finding(_CHECK, "warning", message) for message in (*self._of_methods(), *self._of_files())]
        if self._settings.force and self._has_women and not self._was_forced:
            rows.append(finding(_CHECK, "info", "`force` was not needed, since no check refuses these files."))
        return rows
