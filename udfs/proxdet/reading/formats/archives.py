"""ZIP and gzip files: the one survey in them as a stream, or unpacked into the work folder and nowhere else."""

import gzip
import io
import shutil
import struct
import tempfile
import zipfile
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, BinaryIO, Literal

import inflate64
from isal import isal_zlib

from proxdet.disks import new_folder
from proxdet.errors import ProxdetError
from proxdet.reading.formats.discovery import COMPANION_SUFFIXES
from proxdet.settings import limits

# Small enough to stay in the processor's cache.
BLOCK = 1 << 19
_DEFLATE64 = 9
# Picks the member to read, given the name of the archive and its members.
Chooser = Callable[[str, list[PurePosixPath]], PurePosixPath]
Blocks = Generator[bytes, None, None]


def check_size(name: str, size: int) -> None:
    if size > limits.UNPACKED_BYTES:
        raise ProxdetError(
            f"{name} is larger than the limit of {limits.UNPACKED_BYTES / 1e9:g} GB unpacked. "
            "Check that it is one survey's women's file."
        )


class _Stream(io.RawIOBase):
    def __init__(self, name: str, blocks: Blocks) -> None:
        self._name, self._blocks, self._rest, self._size = name, blocks, memoryview(b""), 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(filter(None, self._blocks), b""))
        count = min(len(buffer), len(self._rest))
        buffer[:count], self._rest, self._size = self._rest[:count], self._rest[count:], self._size + count
        check_size(self._name, self._size)
        return count

    def close(self) -> None:
        self._blocks.close()
        super().close()


@dataclass(frozen=True)
class Packed:
    """A file in an archive. Its checksum is tested when a stream of it is read to the end."""

    name: str
    # Where it would be unpacked, under a name of our own, and its size if that is known.
    path: Path
    size: int
    blocks: Callable[[], Blocks]

    def open(self, mode: Literal["rb"] = "rb") -> io.BufferedReader:
        """As a Path opens."""
        return io.BufferedReader(_Stream(self.name, self.blocks()), 1 << 16)

    def unpack(self) -> Path:
        if self.size > shutil.disk_usage(self.path.parent).free:
            raise ProxdetError(
                f"{self.name} unpacks to {self.size / 1e9:.1f} GB, more than is free in {tempfile.gettempdir()}. "
                "Free some space, or set the environment variable TMPDIR to a folder on a larger disk."
            )
        with self.open() as source, self.path.open("wb") as target:
            shutil.copyfileobj(source, target, BLOCK)
        return self.path


def _compressed(file: BinaryIO, member: zipfile.ZipInfo, block: int) -> Iterator[bytes]:
    file.seek(member.header_offset + 26)
    file.seek(sum(struct.unpack("<HH", file.read(4))), 1)
    for start in range(0, member.compress_size, block):
        yield file.read(min(block, member.compress_size - start))


def _inflated(file: BinaryIO, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """isal is three times as quick as zipfile, which also cannot read the Deflate64 that Windows uses above 2 GB."""
    if member.compress_type == _DEFLATE64:
        yield from map(inflate64.Inflater().inflate, _compressed(file, member, 1 << 14))
        return
    inflater = isal_zlib.decompressobj(-isal_zlib.MAX_WBITS)
    for packed in _compressed(file, member, BLOCK // 16):
        yield inflater.decompress(packed)
    yield inflater.flush()


def _member_blocks(path: Path, member: zipfile.ZipInfo) -> Blocks:
    if member.compress_type not in (zipfile.ZIP_DEFLATED, _DEFLATE64):
        with zipfile.ZipFile(path) as archive, archive.open(member) as stream:
            yield from iter(partial(stream.read, BLOCK), b"")
        return
    checksum = 0
    with path.open("rb") as file:
        for block in _inflated(file, member):
            checksum = isal_zlib.crc32(block, checksum)
            yield block
    if checksum != member.CRC:
        raise zipfile.BadZipFile(f"bad checksum for {member.filename}")


def in_zip(name: str, path: Path, scratch: Path, choose: Chooser) -> tuple[Packed, PurePosixPath]:
    """One member, and its name in the archive. Its companions are unpacked beside its place."""
    scratch = new_folder(scratch)
    with zipfile.ZipFile(path) as archive:
        listed = archive.infolist()
    if len(listed) > limits.ARCHIVE_MEMBERS:
        raise ProxdetError(f"{name} holds more than the limit of {limits.ARCHIVE_MEMBERS:,} files. Unpack it.")
    members = {PurePosixPath(info.filename.replace("\\", "/")): info for info in listed if not info.is_dir()}
    members = {member: info for member, info in members.items() if not member.name.startswith((".", "~$"))}
    chosen = choose(name, list(members))

    def packed(member: PurePosixPath) -> Packed:
        info = members[member]
        if info.flag_bits & 1:
            raise ProxdetError(f"{name} is protected by a password. Unpack it and name the file inside.")
        check_size(name, info.file_size)
        return Packed(
            name, scratch / f"survey{member.suffix.lower()}", info.file_size, partial(_member_blocks, path, info)
        )

    for member in members:
        is_alike = member != chosen and member.stem.lower() == chosen.stem.lower()
        if is_alike and member.suffix.lower() in COMPANION_SUFFIXES:
            packed(member).unpack()
    return packed(chosen), chosen


def in_gzip(name: str, path: Path, scratch: Path) -> Packed:
    def blocks() -> Blocks:
        with gzip.open(path) as stream:
            yield from iter(partial(stream.read, BLOCK), b"")

    return Packed(name, scratch / f"survey{Path(path.stem).suffix.lower()}", 0, blocks)
