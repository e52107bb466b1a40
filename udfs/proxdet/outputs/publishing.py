"""Puts finished results in place of the earlier ones: all of them, or none."""

import json
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

import duckdb

from proxdet.disks import is_full, is_held, locked, move, scratch_folder
from proxdet.errors import ProxdetError
from proxdet.outputs.ownership import FILE_LIST, listed_in, ours_in, result_names
from proxdet.outputs.warehouse.marts import WAREHOUSE, WRITE_AHEAD_LOG, check_replaceable, local_copy, replace_marts
from proxdet.progress import warn

_PENDING, _FINISHED = ".proxdet-pending", "finished"


def _waiting(folder: Path) -> Path | None:
    """The latest finished results. A marker says so, since Windows cannot rename a folder that has a held file."""
    marked = sorted(path.parent for path in (folder / _PENDING).glob(f"results-*/{_FINISHED}"))
    # Releases up to 1.3.0 gave finished results this name.
    places = [folder / _PENDING / "results", *marked]
    return next((place for place in reversed(places) if (place / WAREHOUSE).exists()), None)


def _recorded(folder: Path) -> dict[str, str]:
    return check_replaceable(folder / WAREHOUSE) if (folder / WAREHOUSE).exists() else listed_in(folder)


def _check_folder(folder: Path) -> None:
    nearest = next((path for path in (folder, *folder.parents) if path.exists()), None)
    if nearest is None:
        raise ProxdetError(f"The drive of {folder} is not there. Connect it, or choose another --out.")
    if not nearest.is_dir():
        raise ProxdetError(f"{nearest} is a file. Give a folder with --out.")
    try:
        with scratch_folder(nearest, ".proxdet-trial-") as trial:
            (trial / "file").touch()
    except PermissionError:
        raise ProxdetError(f"You may not write in {nearest}. Get permission, or choose another --out.") from None


def check_destination(
    folder: Path, inputs: Sequence[Path] = (), names: Sequence[str] | None = None
) -> tuple[list[str], list[str]]:
    """Find out before the work whether results of these names could be put in this folder.

    Gives an earlier build's other files, which have to go, or they would pass for results of the new one. And those
    in the way that no list vouches for, which have to be kept, since they may have been edited.
    """
    names = result_names() if names is None else names
    _check_folder(folder)
    for path in (folder / name for name in ("csv", "parquet")):
        if path.is_file() and any(name.startswith(f"{path.name}/") for name in names):
            raise ProxdetError(
                f"{path} is a file, where a folder of results has to go. Move it, or choose another --out."
            )
    for path in (path for name in (WAREHOUSE, *names) if (path := folder / name).exists()):
        if any(path.samefile(given) for given in inputs):
            raise ProxdetError(f"{path} is an input, and the results would replace it. Choose another --out.")
        if path.is_dir():
            raise ProxdetError(f"{path} is a folder, where a result has to go. Move it, or choose another --out.")
        if is_held(path):
            raise ProxdetError(
                f"{path} is open in another program, such as Excel or a BI tool, or is read-only. Close it there."
            )
    recorded, waiting = _recorded(folder), _waiting(folder)
    found = ours_in(folder, recorded, _recorded(waiting).items() if waiting else ())
    for name, is_ours in found.items():
        if name in names and is_ours is False:
            whose = "has been changed since proxdet wrote it" if name in recorded else "was not written by proxdet"
            raise ProxdetError(
                f"{folder / name} {whose}, and the results would replace it. Rename or move it, or choose another "
                "--out."
            )
    outdated = [name for name, is_ours in found.items() if is_ours and name in recorded and name not in names]
    if used := [name for name in outdated if any((folder / name).samefile(given) for given in inputs)]:
        raise ProxdetError(
            f"{folder / used[0]} is an input, and an earlier result that would go. Choose another --out."
        )
    return outdated, [name for name, is_ours in found.items() if is_ours is None and name in names]


def _warehouse_state(folder: Path) -> list[tuple[str, int, int]]:
    paths = [path for path in (folder / WAREHOUSE, folder / WRITE_AHEAD_LOG) if path.exists()]
    return [(path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in paths]


def _with_users_objects(folder: Path, results: Path, merged: Path, listed: dict[str, str], stamp: str) -> list[str]:
    """The new warehouse is a copy of the earlier one with our tables replaced, so the user loses nothing."""
    before, found = _warehouse_state(folder), ours_in(folder, _recorded(folder))
    exports = [folder / name for name in result_names(["parquet"]) if found.get(name)]
    with local_copy(folder / WAREHOUSE) as earlier, local_copy(results / WAREHOUSE) as fresh:
        notices = replace_marts(fresh, earlier, listed, exports, stamp)
        shutil.copyfile(earlier, merged)
    check_replaceable(folder / WAREHOUSE)
    if _warehouse_state(folder) != before:
        raise ProxdetError(f"{folder / WAREHOUSE} was changed by another program just now. Close it there.")
    return notices


def _swap(results: Path, warehouse: Path, folder: Path, old: Path, leaving: dict[str, Path]) -> None:
    """Each file is replaced whole, by a rename, and the warehouse last. If one cannot be, the others go back.

    `leaving` has the earlier files that are first moved away, and where to.
    """
    names = [Path(name) for name in (*result_names(), FILE_LIST) if (results / name).exists()]
    for name in names:
        for root in (folder, old):
            (root / name).parent.mkdir(parents=True, exist_ok=True)
        if (folder / name).exists():
            shutil.copyfile(folder / name, old / name)
    for place in leaving.values():
        place.parent.mkdir(parents=True, exist_ok=True)
    moves = [(folder / name, place) for name, place in leaving.items()]
    moves += [(results / name, folder / name) for name in names]
    # The earlier log is in the new warehouse already, and must not be replayed onto it.
    moves += [(folder / WRITE_AHEAD_LOG, old.parent / WRITE_AHEAD_LOG)] if (folder / WRITE_AHEAD_LOG).exists() else []
    done = []
    try:
        for source, target in (*moves, (warehouse, folder / WAREHOUSE)):
            move(source, target)
            done.append((target, source))
    except BaseException:
        replaced = [target.relative_to(folder) for target, source in done if source.is_relative_to(results)]
        for source, target in (*reversed(done), *((old / name, folder / name) for name in replaced)):
            with suppress(OSError):
                move(source, target)
        raise


def _cause(folder: Path, error: Exception) -> str:
    if isinstance(error, ProxdetError):
        return str(error)
    if is_full(folder, error):
        return f"There is too little space for the results, in {folder} or the temporary folder. Free some."
    return f"Cannot write a file ({str(error).splitlines()[0]}). If it is open, close it."


def _discard(results: Path) -> None:
    """Without its marker, what a held file leaves of it never passes for finished."""
    with suppress(OSError):
        (results / _FINISHED).unlink()
    shutil.rmtree(results, ignore_errors=True)


def _clear(folder: Path) -> None:
    """Removes all that is pending but the results that wait."""
    waiting = _waiting(folder)
    for path in (folder / _PENDING).glob("results*"):
        if path != waiting:
            _discard(path)
    # While results wait, it may hold earlier ones that could not be moved back.
    if not waiting:
        shutil.rmtree(folder / _PENDING / "aside", ignore_errors=True)


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Keeps other builds out."""
    pending = folder / _PENDING
    try:
        pending.mkdir(parents=True, exist_ok=True)
        with locked(pending / "lock"):
            _clear(folder)
            try:
                yield
            finally:
                _clear(folder)
    except Exception as error:
        # Each library has its own kind of error for a full disk.
        if isinstance(error, ProxdetError) or not (isinstance(error, OSError | duckdb.Error) or is_full(folder, error)):
            raise
        raise ProxdetError(f"{_cause(folder, error)} The earlier results are unchanged.") from None
    finally:
        with suppress(OSError):
            if all(path.name == "lock" for path in pending.iterdir()):
                (pending / "lock").unlink(missing_ok=True)
                pending.rmdir()


def _put_in_place(folder: Path, results: Path) -> list[str]:
    """Says what became of things in the earlier results, and gives those sentences. If it fails, the results wait."""
    warehouse, aside, notices = results / WAREHOUSE, folder / _PENDING / "aside", []
    stamp = f"{datetime.now():%Y%m%d_%H%M%S_%f}"[:-3]
    kept = folder / f"earlier_{stamp}"
    try:
        shutil.rmtree(aside, ignore_errors=True)
        aside.mkdir(exist_ok=True)
        written, present = check_replaceable(warehouse), [name for name in result_names() if (results / name).exists()]
        outdated, unlisted = check_destination(folder, names=[*written, *present])
        # Earlier results that stay are still listed, so that they are known as changed.
        staying = {name for name in result_names() if (folder / name).exists()} - {*present, *outdated}
        listed = {name: fingerprint for name, fingerprint in _recorded(folder).items() if name in staying} | written
        if listed or (folder / FILE_LIST).exists():
            (results / FILE_LIST).write_text(json.dumps(listed, indent=1), encoding="utf-8")
        if (folder / WAREHOUSE).exists():
            notices = _with_users_objects(folder, results, warehouse := aside / WAREHOUSE, listed, stamp)
        leaving = {name: aside / "outdated" / name for name in outdated} | {name: kept / name for name in unlisted}
        _swap(results, warehouse, folder, aside / "old", leaving)
    except (ProxdetError, OSError, duckdb.Error) as error:
        raise ProxdetError(
            f"{_cause(folder, error)} The earlier results are unchanged, and the new ones are finished and waiting. "
            f'To put them in place, run: proxdet publish --out "{folder}"'
        ) from None
    finally:
        for emptied in (kept / "csv", kept / "parquet", kept):
            with suppress(OSError):
                emptied.rmdir()
    _discard(results)
    for name in {"csv", "parquet"} & {name.partition("/")[0] for name in outdated}:
        with suppress(OSError):
            (folder / name).rmdir()
    if unlisted:
        notices.append(f"Nothing showed whether the earlier files had been edited, so they are kept in {kept}.")
    for notice in notices:
        warn(notice)
    return notices


@contextmanager
def publishing(folder: Path, notices: list[str] | None = None) -> Iterator[Path]:
    """Gives an empty folder for fresh results, and publishes them if the block ends well.

    It lies within their own, so that they take its permissions and need no copying. `notices` gains what
    was said of the earlier results.
    """
    notices = [] if notices is None else notices
    with _alone_in(folder):
        # Results that were partly put in place go first, since only their list says that those files are ours.
        if (waiting := _waiting(folder)) and not all((waiting / name).exists() for name in _recorded(waiting)):
            notices += _put_in_place(folder, waiting)
        (fresh := folder / _PENDING / f"results-{time.time_ns()}").mkdir()
        yield fresh
        (fresh / _FINISHED).touch()
        if waiting:
            _discard(waiting)
        notices += _put_in_place(folder, fresh)


def publish_waiting(folder: Path) -> None:
    if not _waiting(folder):
        raise ProxdetError(f"No results are waiting in {folder}. Run `proxdet build`.")
    with _alone_in(folder):
        # Another build may have put them in place meanwhile.
        if results := _waiting(folder):
            _put_in_place(folder, results)
