"""Opens one file, whatever its form, and takes its fingerprint meanwhile."""

import codecs
import hashlib
import mmap
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import takewhile
from pathlib import Path
from threading import Event

import xxhash

from proxdet.disks import scratch_folder
from proxdet.errors import NotASurveyError, ProxdetError, Row
from proxdet.reading.formats import discovery
from proxdet.reading.formats.archives import Chooser, Packed, check_size, in_gzip, in_zip
from proxdet.reading.formats.damage import naming_damage
from proxdet.reading.formats.delimited import DelimitedTable
from proxdet.reading.formats.fixed_width import FixedWidthTable
from proxdet.reading.formats.json_records import JsonTable
from proxdet.reading.formats.parquet import ParquetTable
from proxdet.reading.formats.r_data import RTable
from proxdet.reading.formats.spreadsheet import SpreadsheetTable
from proxdet.reading.formats.stata_layout import refuse_unreadable_format
from proxdet.reading.formats.stata_stream import stream_stata
from proxdet.reading.formats.statistical import StatisticalTable
from proxdet.reading.formats.table import Hints, Table

_WINDOW = 1 << 26
_WEB_PAGE = re.compile(
    rb"(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*|<!--.*?-->\s*)*<(!doctype html|html|head|body)\b", re.I | re.S
)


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


def _named_dictionary(name: str, hints: Hints) -> dict[str, Path]:
    """The setting `dictionary`, and the files of labels that share its name."""
    if not hints.dictionary:
        return {}
    if not (path := Path(hints.dictionary).expanduser().absolute()).is_file():
        raise ProxdetError(f"{hints.dictionary}: no such file, which `dictionary` names for {name}. Check the path.")
    return discovery.find_companions(path) | {".dct": path}


def _open(name: str, file: Path | Packed, companions: dict[str, Path], hints: Hints, scratch: Path) -> Table:
    """A packed Stata or fixed-width file is read as a stream. Other forms need the whole file."""
    suffix = (file.path if isinstance(file, Packed) else file).suffix.lower()
    if hints.sheet and suffix not in (*discovery.SPREADSHEET_SUFFIXES, *discovery.R_SUFFIXES):
        raise ProxdetError(f"{name} is not a workbook, so `sheet` would do nothing. Remove that setting.")
    if hints.dictionary and suffix in discovery.DATA_SUFFIXES and suffix not in (".dat", ".txt"):
        raise ProxdetError(f"{name} is not fixed-width text, so `dictionary` would do nothing. Remove that setting.")
    if suffix == ".dat" or hints.dictionary:
        return FixedWidthTable(name, file, companions | _named_dictionary(name, hints), hints.encoding)
    if suffix == ".dta":
        refuse_unreadable_format(name, file)
    if suffix == ".dta" and (table := stream_stata(name, file, hints, scratch)):
        return table
    path = file.unpack() if isinstance(file, Packed) else file
    if not path.stat().st_size:
        raise ProxdetError(f"{name} is empty. Download or export it again.")
    if suffix in discovery.STATISTICAL_SUFFIXES:
        return StatisticalTable(name, path, companions, hints)
    if suffix in discovery.R_SUFFIXES:
        return RTable(name, path, hints)
    if suffix == ".parquet":
        return ParquetTable(name, path)
    if suffix == ".json":
        return JsonTable(name, path)
    if suffix in discovery.SPREADSHEET_SUFFIXES:
        return SpreadsheetTable(name, path, hints)
    return DelimitedTable(name, path, hints)


def _open_within(
    name: str, path: Path, companions: dict[str, Path], hints: Hints, choose: Chooser, scratch: Path
) -> Table:
    """A bundle of downloads holds each as an archive of its own."""
    file: Path | Packed = in_gzip(name, path, scratch) if path.suffix.lower() == ".gz" else path
    folders: tuple[str, ...] = ()
    for depth in range(3):
        if (file.path if isinstance(file, Packed) else file).suffix.lower() != ".zip":
            break
        if depth == 2:
            raise ProxdetError(f"{name} lies too deep in archives. Unpack it and name the file inside.")
        file, member = in_zip(name, file.unpack() if isinstance(file, Packed) else file, scratch, choose)
        name, companions, folders = f"{name} ({member.name})", discovery.find_companions(file.path), member.parent.parts
    table = _open(name, file, companions, hints, scratch)
    table.folders = folders
    return table


def _check(name: str, path: Path, hints: Hints) -> None:
    if discovery.data_suffix(path) not in (*discovery.DATA_SUFFIXES, ".zip") and not hints.dictionary:
        raise ProxdetError(
            f"{name} is not of a form that proxdet reads. Name a data file "
            f"({', '.join(discovery.DATA_SUFFIXES)}), plain, zipped or gzipped, or a DuckDB file. Fixed-width text "
            "under another name needs the setting `dictionary`."
        )
    if not path.stat().st_size:
        raise ProxdetError(f"{name} is empty. Download or export it again.")
    check_size(name, path.stat().st_size)
    with path.open("rb") as file:
        if _WEB_PAGE.match(file.read(1000)):
            raise NotASurveyError(
                f"{name} is a web page, such as a server's error or its page for logging in, and holds no data. "
                "Open it in a browser to see what it says, and download the file again."
            )
    try:
        codecs.lookup(hints.encoding or "utf-8")
    except LookupError:
        raise ProxdetError(f"{name}: unknown encoding {hints.encoding!r}. Try utf-8 or cp1252.") from None


@contextmanager
def fingerprinting(name: str, files: list[Path]) -> Iterator[list[Row]]:
    """Gives a list that holds the files' fingerprints once the block has ended. The first must not change meanwhile."""
    before, stop = files[0].stat(), Event()
    fingerprints: list[Row] = []
    with ThreadPoolExecutor(1) as pool:
        jobs = [pool.submit(_fingerprint, file, stop) for file in files]
        try:
            yield fingerprints
        except BaseException:
            stop.set()
            raise
    after = files[0].stat()
    if (after.st_size, after.st_mtime_ns) != (before.st_size, before.st_mtime_ns):
        raise ProxdetError(f"{name} changed while it was being read. Wait until it is saved, and build again.")
    fingerprints += [job.result() for job in jobs]


@contextmanager
def open_file(name: str, hints: Hints, choose: Chooser, work: Path) -> Iterator[tuple[Table, list[Row]]]:
    """The file's table, and the fingerprints of the files read."""
    path = Path(name).expanduser().absolute()
    _check(name, path, hints)
    needs_companions = discovery.data_suffix(path) in (".dat", ".sas7bdat", ".xpt")
    companions = discovery.find_companions(path) if needs_companions else {}
    companions |= _named_dictionary(name, hints)
    with fingerprinting(name, [path, *companions.values()]) as fingerprints, scratch_folder(work) as scratch:
        with naming_damage(name):
            table = _open_within(name, path, companions, hints, choose, scratch)
        yield table, fingerprints
