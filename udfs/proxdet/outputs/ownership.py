"""Tells the files that a build wrote from a user's own of the same name, so that only the first are ever replaced.

A warehouse lists the fingerprints of the files that were written with it, and a copy of the list stays in the folder
in case the warehouse is moved. Where there is no list, as in the folders of releases up to 1.2.0, a file is known by
its contents, which cannot show that it was not edited.
"""

import hashlib
import json
import zipfile
from collections.abc import Container, Iterable
from contextlib import suppress
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import xxhash

from proxdet.project import mart_columns, mart_names
from proxdet.settings.schema import OUTPUTS

REPORT, WORKBOOK = "report.html", "tables.xlsx"
FILE_LIST = ".proxdet-files.json"


def result_names(outputs: Container[str] = OUTPUTS) -> list[str]:
    """The files that a build of these outputs writes beside its warehouse."""
    names = {"report": [REPORT], "workbook": [WORKBOOK]}
    names |= {form: [f"{form}/{name}.{form}" for name in mart_names()] for form in ("csv", "parquet")}
    return [name for output, own in names.items() if output in outputs for name in own]


def fingerprints(folder: Path) -> dict[str, str]:
    """Of those that the folder holds."""

    def fingerprint(path: Path) -> str:
        with path.open("rb") as file:
            return hashlib.file_digest(file, xxhash.xxh3_128).hexdigest()

    return {name: fingerprint(folder / name) for name in result_names() if (folder / name).is_file()}


def listed_in(folder: Path) -> dict[str, str]:
    """By the folder's copy of the list. A damaged one vouches for nothing."""
    with suppress(OSError, ValueError, AttributeError):
        return {name: str(fingerprint) for name, fingerprint in json.loads((folder / FILE_LIST).read_bytes()).items()}
    return {}


def _is_our_workbook(path: Path) -> bool:
    """One that was saved again since has another time of change."""
    with zipfile.ZipFile(path) as archive:
        properties = archive.read("docProps/core.xml").decode()
    times = {part.partition(">")[2].partition("<")[0] for part in properties.split("<dcterms:")[1:]}
    return "<dc:description>proxdet " in properties and len(times) == 1


def _has_our_contents(path: Path) -> bool:
    with suppress(OSError, KeyError, UnicodeError, zipfile.BadZipFile, pa.ArrowException):
        if path.name == WORKBOOK:
            return _is_our_workbook(path)
        with path.open("rb") as file:
            start = file.read(4000).decode("utf-8-sig", "replace")
        if path.name == REPORT:
            # The second is that of releases up to 1.3.
            return any(mark in start for mark in ('"generator" content="proxdet"', ": proxdet report</title>"))
        columns = start.partition("\n")[0].split(",") if path.suffix == ".csv" else pq.read_schema(path).names
        # A table only ever gains columns, at its end, and none has gained half of them.
        ours = mart_columns()[path.stem]
        return 2 * len(columns) > len(ours) and columns == ours[: len(columns)]
    return False


def ours_in(folder: Path, recorded: dict[str, str], waiting: Iterable[tuple[str, str]] = ()) -> dict[str, bool | None]:
    """For each result that the folder holds, whether it is as a build wrote it; None if it only looks so.

    `recorded` is its own list, and `waiting` that of results that were partly put in place.
    """
    known = {*recorded.items(), *waiting}

    def is_ours(name: str, fingerprint: str) -> bool | None:
        if (name, fingerprint) in known:
            return True
        return None if name not in recorded and _has_our_contents(folder / name) else False

    return {name: is_ours(name, fingerprint) for name, fingerprint in fingerprints(folder).items()}
