"""The private, temporary folder that holds respondents' rows while a build runs."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from proxdet.disks import is_full, locked
from proxdet.errors import ProxdetError

_PREFIX = "proxdet-work-"


def _remove_abandoned() -> None:
    """A killed build cannot clean up, so the next one does. A running build holds its folder's lock."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        # filelock's Timeout is an OSError, as is a folder of another user.
        with suppress(OSError):
            if (folder / "started").exists() and not folder.is_symlink():
                with FileLock(folder / "lock", timeout=0):
                    pass
                shutil.rmtree(folder)


@contextmanager
def work_folder() -> Iterator[Path]:
    _remove_abandoned()
    with tempfile.TemporaryDirectory(prefix=_PREFIX, ignore_cleanup_errors=True) as name, locked(Path(name) / "lock"):
        (Path(name) / "started").touch()
        yield Path(name)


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
