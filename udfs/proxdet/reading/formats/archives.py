"""Unpacks the one survey of a ZIP or gzip file into the work folder, and nowhere else."""

import gzip
import shutil
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path, PurePosixPath

import inflate64

from proxdet.errors import ProxdetError
from proxdet.reading.formats.discovery import COMPANION_SUFFIXES
from proxdet.settings import limits

_BLOCK = 1 << 22
_DEFLATE64 = 9
# Picks the member to read, given the name of the archive and its members.
Chooser = Callable[[str, list[PurePosixPath]], PurePosixPath]


def check_size(name: str, size: int) -> None:
    if size > limits.UNPACKED_BYTES:
        raise ProxdetError(
            f"{name} is larger than the limit of {limits.UNPACKED_BYTES / 1e9:g} GB unpacked. "
            "Check that it is one survey's women's file."
        )


def _save(name: str, blocks: Iterable[bytes], target: Path) -> None:
    with target.open("wb") as file:
        for block in blocks:
            check_size(name, file.tell() + len(block))
            file.write(block)


def _deflate64_blocks(path: Path, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """Windows compresses files over 2 GB with Deflate64, which Python's zipfile cannot read."""
    inflater, checksum, left = inflate64.Inflater(), 0, member.compress_size
    with path.open("rb") as file:
        file.seek(member.header_offset + 26)
        file.seek(sum(struct.unpack("<HH", file.read(4))), 1)
        while packed := file.read(min(left, 1 << 14)):
            left -= len(packed)
            block = inflater.inflate(packed)
            checksum = zlib.crc32(block, checksum)
            yield block
    if checksum != member.CRC:
        raise zipfile.BadZipFile(f"bad checksum for {member.filename}")


def _blocks(path: Path, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    if member.compress_type == _DEFLATE64:
        yield from _deflate64_blocks(path, member)
        return
    with archive.open(member) as file:
        yield from iter(lambda: file.read(_BLOCK), b"")


def unzip(name: str, path: Path, scratch: Path, choose: Chooser) -> tuple[Path, PurePosixPath]:
    """Unpack one member and its companions under names of our own. Gives its path and its name in the archive."""
    scratch = Path(tempfile.mkdtemp(dir=scratch))
    with zipfile.ZipFile(path) as archive:
        if len(archive.infolist()) > limits.ARCHIVE_MEMBERS:
            raise ProxdetError(f"{name} holds more than the limit of {limits.ARCHIVE_MEMBERS:,} files. Unpack it.")
        members = [(PurePosixPath(info.filename.replace("\\", "/")), info) for info in archive.infolist()]
        members = [(m, info) for m, info in members if not info.is_dir() and not m.name.startswith((".", "~$"))]
        chosen = choose(name, [member for member, _ in members])
        wanted = {
            member.suffix.lower(): info
            for member, info in members
            if member == chosen
            or (member.suffix.lower() in COMPANION_SUFFIXES and member.stem.lower() == chosen.stem.lower())
        }
        size = sum(info.file_size for info in wanted.values())
        check_size(name, size)
        if size > shutil.disk_usage(scratch).free:
            raise ProxdetError(
                f"{name} unpacks to {size / 1e9:.1f} GB, more than is free in {scratch}. "
                "Free some space, or set the environment variable TMPDIR to a folder on a larger disk."
            )
        for suffix, info in wanted.items():
            if info.flag_bits & 1:
                raise ProxdetError(f"{name} is protected by a password. Unpack it and name the file inside.")
            _save(name, _blocks(path, archive, info), scratch / f"survey{suffix}")
    return scratch / f"survey{chosen.suffix.lower()}", chosen


def gunzip(name: str, path: Path, scratch: Path) -> Path:
    target = scratch / f"survey{Path(path.stem).suffix.lower()}"
    with gzip.open(path) as file:
        _save(name, iter(lambda: file.read(_BLOCK), b""), target)
    return target
