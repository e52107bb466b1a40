"""Opens one file, whatever its form, and hands it to the survey or the summary-table reader."""

import codecs
import csv
import gzip
import hashlib
import mmap
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import takewhile
from pathlib import Path
from threading import Event

import fastexcel
import polars as pl
import pyarrow as pa
import xxhash

from proxdet.errors import ProxdetError
from proxdet.input_layer import Row, Survey
from proxdet.readers import discovery
from proxdet.readers.archives import check_size, gunzip, unzip
from proxdet.readers.delimited import DelimitedTable
from proxdet.readers.fixed_width import FixedWidthTable
from proxdet.readers.parquet import ParquetTable
from proxdet.readers.spreadsheet import SpreadsheetTable
from proxdet.readers.statistical import StatisticalTable
from proxdet.readers.summary import is_summary_table, read_summary_table
from proxdet.readers.survey import read_survey
from proxdet.readers.table import Table
from proxdet.settings import SurveyFile

_WINDOW = 1 << 26
# What the libraries raise for a damaged file. polars-readstat raises RuntimeError and ValueError.
_DAMAGE = (
    RuntimeError,
    ValueError,
    EOFError,
    csv.Error,
    gzip.BadGzipFile,
    zipfile.BadZipFile,
    zlib.error,
    fastexcel.FastExcelError,
    pa.ArrowException,
    pl.exceptions.PolarsError,
    pl.exceptions.PanicException,
)


@contextmanager
def _naming_damage(name: str) -> Iterator[None]:
    try:
        yield
    except UnicodeError as error:
        raise ProxdetError(
            f"{name} is not text in the encoding expected ({error}). Save it as UTF-8, "
            "or set `encoding` for it in a config file."
        ) from None
    except _DAMAGE as error:
        detail = (str(error).splitlines() or [type(error).__name__])[0][:200]
        raise ProxdetError(
            f"{name} is truncated, damaged or not what its name says ({detail}). Download or export it again."
        ) from None


def _fingerprint(path: Path, stop: Event) -> Row:
    """SHA-256, which users can check with standard tools. Above 1 GB it would be a tenth of the whole build."""
    size = path.stat().st_size
    algorithm, digest = ("sha256", hashlib.sha256()) if size <= 10**9 else ("xxh128", xxhash.xxh3_128())
    with path.open("rb") as file:
        for start in takewhile(lambda _: not stop.is_set(), range(0, size, _WINDOW)):
            # Mapping is three times quicker than reading.
            with mmap.mmap(file.fileno(), min(_WINDOW, size - start), offset=start, access=mmap.ACCESS_READ) as window:
                digest.update(window)
    about = {"file_name": path.name, "path": str(path), "size_bytes": size}
    return about | {"algorithm": algorithm, "fingerprint": digest.hexdigest()}


def _open(name: str, path: Path, companions: dict[str, Path], entry: SurveyFile) -> Table:
    suffix = path.suffix.lower()
    if not path.stat().st_size:
        raise ProxdetError(f"{name} is empty. Download or export it again.")
    if entry.sheet and suffix not in discovery.SPREADSHEET_SUFFIXES:
        raise ProxdetError(f"{name} is not a workbook, so `sheet` would do nothing. Remove that setting.")
    if suffix in discovery.STATISTICAL_SUFFIXES:
        return StatisticalTable(name, path, companions, entry.encoding)
    if suffix == ".dat":
        return FixedWidthTable(name, path, companions, entry.encoding)
    if suffix == ".parquet":
        return ParquetTable(name, path)
    if suffix in discovery.SPREADSHEET_SUFFIXES:
        return SpreadsheetTable(name, path, entry.sheet, list(entry.columns.values()))
    return DelimitedTable(name, path, entry.encoding, list(entry.columns.values()))


def _check(path: Path, entry: SurveyFile) -> None:
    if discovery.data_suffix(path) not in (*discovery.DATA_SUFFIXES, ".zip"):
        raise ProxdetError(
            f"{entry.path} is not of a form that proxdet reads. Name a data file "
            f"({', '.join(discovery.DATA_SUFFIXES)}), plain, zipped or gzipped."
        )
    if not path.stat().st_size:
        raise ProxdetError(f"{entry.path} is empty. Download or export it again.")
    check_size(entry.path, path.stat().st_size)
    try:
        codecs.lookup(entry.encoding or "utf-8")
    except LookupError:
        raise ProxdetError(f"{entry.path}: unknown encoding {entry.encoding!r}. Try utf-8 or cp1252.") from None


def read_file(entry: SurveyFile, by: list[str], work: Path) -> tuple[list[Survey], list[Row]]:
    """The surveys in a file, and the fingerprints of the files that they were read from."""
    original = path = Path(entry.path).expanduser().absolute()
    _check(path, entry)
    name, stamp = entry.path, path.stat()
    stem = Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem
    needs_companions = discovery.data_suffix(path) in (".dat", ".sas7bdat", ".xpt")
    companions = discovery.find_companions(path, stem) if needs_companions else {}
    stop = Event()
    with ThreadPoolExecutor(1) as pool, tempfile.TemporaryDirectory(dir=work, ignore_cleanup_errors=True) as scratch:
        fingerprints = [pool.submit(_fingerprint, file, stop) for file in (original, *companions.values())]
        try:
            with _naming_damage(name):
                if path.suffix.lower() == ".gz":
                    path = gunzip(name, path, Path(scratch))
                if path.suffix.lower() == ".zip":
                    path, member = unzip(name, path, Path(scratch))
                    name, companions = f"{name} ({member})", discovery.find_companions(path, path.stem)
                table = _open(name, path, companions, entry)
                if is_summary_table(table, entry):
                    surveys = read_summary_table(table, entry, stem)
                else:
                    surveys = [read_survey(table, entry, by, stem)]
        except BaseException:
            stop.set()
            raise
    if (original.stat().st_size, original.stat().st_mtime_ns) != (stamp.st_size, stamp.st_mtime_ns):
        raise ProxdetError(f"{entry.path} changed while it was being read. Wait until it is saved, and build again.")
    return surveys, [fingerprint.result() for fingerprint in fingerprints]
