"""What real drives do: they lack locks, fill up, and let a virus scanner hold a file for a moment."""

import secrets
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from proxdet.errors import ProxdetError

_IS_WINDOWS = sys.platform == "win32"
_PAUSES = (0.05, 0.2, 0.5, 1, 2)
_LOCK_SECONDS = 120
# Each library words it in its own way, around the system's text.
_SIGNS_OF_FULL = ("no space left", "not enough space", "disk quota", "disk full", "disk is full")
_NEARLY_FULL = 1 << 20


def patiently(action: Callable[[], object]) -> None:
    """Tried again for a few seconds if a file is held."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            action()
            return
        time.sleep(pause)
    action()


def move(source: Path, target: Path) -> None:
    """A rename that replaces the target."""
    patiently(lambda: source.replace(target))


def is_held(path: Path) -> bool:
    """Whether the system would refuse to replace a file, as Windows does while it is open."""
    try:
        move(path, path)
        # A DuckDB client that only reads lets its file be renamed, but neither written to nor replaced (DuckDB 19782).
        if _IS_WINDOWS:
            patiently(lambda: path.open("r+b").close())
    except PermissionError:
        return True
    return False


def new_folder(parent: Path, prefix: str = "") -> Path:
    """A private one. tempfile would try two billion names where an access list forbids it (CPython 66305)."""
    (folder := parent / f"{prefix}{secrets.token_hex(6)}").mkdir(0o700)
    return folder


@contextmanager
def scratch_folder(parent: Path, prefix: str = "") -> Iterator[Path]:
    """A held file stays, since failing to remove it would hide the error that ended the block."""
    folder = new_folder(parent, prefix)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def copy_folder(source: Path, target: Path) -> None:
    """Contents alone, so that the copies take the permissions of their new folder, and no chmod is needed."""
    target.mkdir(exist_ok=True)
    for path in source.iterdir():
        (copy_folder if path.is_dir() else shutil.copyfile)(path, target / path.name)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Holds a lock, if the drive has locks."""
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(path, timeout=_LOCK_SECONDS))
        except Timeout:
            raise ProxdetError(f"Another build is at work in {path.parent}. If none is, delete {path}.") from None
        except (OSError, NotImplementedError):
            pass
        yield


def is_full(folder: Path, error: BaseException) -> bool:
    """Whether lack of space is the cause of an error, whichever library raised it."""
    with suppress(OSError):
        if shutil.disk_usage(folder).free < _NEARLY_FULL:
            return True
    return any(sign in str(error).lower() for sign in _SIGNS_OF_FULL)
