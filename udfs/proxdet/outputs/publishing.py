"""Puts finished results in place of the earlier ones: all of them, or none."""

import os
import shutil
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import duckdb
from filelock import FileLock

from proxdet.errors import ProxdetError
from proxdet.outputs.warehouse import WAREHOUSE, check_replaceable, replace_marts

_WRITE_AHEAD_LOG = f"{WAREHOUSE}.wal"
_PENDING = ".proxdet-pending"


def _published_files(folder: Path) -> list[Path]:
    files = [folder / name for name in (WAREHOUSE, "report.html", "tables.xlsx")]
    return [path for path in (*files, *folder.glob("csv/*"), *folder.glob("parquet/*")) if path.exists()]


def check_destination(folder: Path, inputs: Sequence[Path] = ()) -> None:
    """Find out before the work whether its results could be put in this folder."""
    nearest = next(path for path in (folder, *folder.parents) if path.exists())
    if not nearest.is_dir():
        raise ProxdetError(f"{nearest} is a file. Give a folder with --out.")
    tempfile.TemporaryFile(dir=nearest).close()
    for path in _published_files(folder):
        if any(path.samefile(given) for given in inputs):
            raise ProxdetError(f"{path} is an input, and the results would replace it. Choose another --out.")
        if path.is_dir() and path.parent == folder:
            raise ProxdetError(f"{path} is a folder, where a result has to go. Move it, or choose another --out.")
        try:
            # Windows refuses this for a file that is open, as it would refuse to replace it.
            path.rename(path)
        except PermissionError:
            raise ProxdetError(
                f"{path} is open in another program, such as Excel or a BI tool. Close it there."
            ) from None
    if (folder / WAREHOUSE).exists():
        check_replaceable(folder / WAREHOUSE)


def _link_or_copy(source: str | Path, target: str | Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def _warehouse_state(folder: Path) -> list[tuple[str, int, int]]:
    paths = [path for path in (folder / WAREHOUSE, folder / _WRITE_AHEAD_LOG) if path.exists()]
    return [(path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in paths]


def _keep_user_objects(folder: Path, results: Path, new: Path) -> None:
    """The new warehouse is a copy of the earlier one with our tables replaced, so the user loses nothing."""
    before = _warehouse_state(folder)
    (new / WAREHOUSE).unlink()
    for name, _, _ in before:
        shutil.copy(folder / name, new / name)
    replace_marts(results / WAREHOUSE, new / WAREHOUSE)
    check_replaceable(folder / WAREHOUSE)
    if _warehouse_state(folder) != before:
        raise ProxdetError(f"{folder / WAREHOUSE} was changed by another program just now. Close it there.")


def _swap(new: Path, folder: Path, old: Path) -> None:
    """Each file is replaced whole, by a rename. If one cannot be, those before it are put back."""
    # The earlier log is in the new warehouse already, and must not be replayed onto it.
    names = [*(path.relative_to(new) for path in reversed(_published_files(new))), Path(_WRITE_AHEAD_LOG)]
    names[-2:] = reversed(names[-2:])
    for name in names:
        for root in (folder, old):
            (root / name).parent.mkdir(parents=True, exist_ok=True)
        if (folder / name).exists():
            _link_or_copy(folder / name, old / name)
    touched = []
    try:
        for name in names:
            touched.append(name)
            if (new / name).exists():
                (new / name).replace(folder / name)
            else:
                (folder / name).unlink(missing_ok=True)
    except BaseException:
        for name in reversed(touched):
            with suppress(OSError):
                if (old / name).exists():
                    (old / name).replace(folder / name)
                else:
                    (folder / name).unlink()
        raise


def publish(folder: Path, fresh: Path | None = None) -> None:
    """Publish fresh results, or those that wait in the folder. If that fails, they go on waiting there."""
    pending = folder / _PENDING
    results, new, old = pending / "results", pending / "new", pending / "old"
    if not fresh and not results.exists():
        raise ProxdetError(f"No results are waiting in {folder}. Run `proxdet build`.")
    pending.mkdir(parents=True, exist_ok=True)
    with FileLock(pending / "lock"):
        for leftover in (new, old, *([results] if fresh else [])):
            shutil.rmtree(leftover, ignore_errors=True)
        if fresh:
            # Under its final name only once it is whole.
            Path(shutil.copytree(fresh, new, copy_function=_link_or_copy)).rename(results)
        try:
            check_destination(folder)
            shutil.copytree(results, new, copy_function=_link_or_copy)
            if (folder / WAREHOUSE).exists():
                _keep_user_objects(folder, results, new)
            _swap(new, folder, old)
        except (ProxdetError, OSError, duckdb.Error) as error:
            cause = (
                str(error)
                if isinstance(error, ProxdetError)
                else f"Cannot replace a file ({error}). If it is open, close it."
            )
            raise ProxdetError(
                f"{cause} The earlier results are unchanged, and the new ones are finished and waiting. "
                f'To put them in place, run: proxdet publish --out "{folder}"'
            ) from None
        for done in (results, new, old):
            shutil.rmtree(done, ignore_errors=True)
    with suppress(OSError):
        (pending / "lock").unlink(missing_ok=True)
        pending.rmdir()
