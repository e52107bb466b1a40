"""The private, temporary folder that holds respondents' rows while a build runs."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from proxdet.disks import is_full, locked, new_folder, patiently
from proxdet.errors import ProxdetError
from proxdet.progress import warn

_PREFIX = "proxdet-work-"
_MARKER, _LOCK = "started", "lock"


def _remove(folder: Path) -> None:
    """The marker goes last, so that a later build knows the folder for as long as a held file keeps rows in it."""
    contents = [path for path in folder.iterdir() if path.name not in (_MARKER, _LOCK)]
    for path in contents:
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        else:
            with suppress(OSError):
                path.unlink()
    if any(path.exists() for path in contents):
        raise PermissionError(f"A file in {folder} is held.")
    shutil.rmtree(folder, ignore_errors=True)


def _remove_abandoned() -> None:
    """A killed build cannot clean up, so the next one does. A running build holds its folder's lock."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        # filelock's Timeout is an OSError, as is a folder of another user.
        with suppress(OSError, NotImplementedError):
            if (folder / _MARKER).exists() and not folder.is_symlink():
                with FileLock(folder / _LOCK, timeout=0):
                    pass
                _remove(folder)


@contextmanager
def work_folder() -> Iterator[Path]:
    _remove_abandoned()
    folder = new_folder(Path(tempfile.gettempdir()), _PREFIX)
    try:
        with locked(folder / _LOCK):
            (folder / _MARKER).touch()
            yield folder
    finally:
        with suppress(OSError):
            patiently(lambda: _remove(folder))
        if (folder / _MARKER).exists():
            warn(
                f"A file that is still open keeps {folder}, which may hold respondents' rows. The next build or check "
                "removes it, or you can."
            )


@contextmanager
def naming_lack_of_space(work: Path) -> Iterator[None]:
    """A full disk shows itself as any error of any library, or as a file that seems damaged."""
    try:
        yield
    except Exception as error:
        if not is_full(work, error):
            raise
        raise ProxdetError(
            f"The temporary folder {work.parent} is full. Free some space, or set the environment variable TMPDIR to a "
            "folder on a larger disk. The earlier results are unchanged."
        ) from None
