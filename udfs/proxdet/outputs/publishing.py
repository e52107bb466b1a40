"""Puts finished results in place of the earlier ones: all of them, or none."""

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from proxdet.disks import is_full, locked, move
from proxdet.errors import ProxdetError
from proxdet.outputs.ownership import ours_in, result_names
from proxdet.outputs.warehouse.marts import WAREHOUSE, WRITE_AHEAD_LOG, check_replaceable, local_copy, replace_marts

_PENDING = ".proxdet-pending"


def check_destination(folder: Path, inputs: Sequence[Path] = (), names: Sequence[str] | None = None) -> list[str]:
    """Find out before the work whether results of these names could be put in this folder.

    Gives an earlier build's other files. They have to go, or they would pass for results of the new one.
    """
    names = result_names() if names is None else names
    nearest = next((path for path in (folder, *folder.parents) if path.exists()), None)
    if nearest is None:
        raise ProxdetError(f"The drive of {folder} is not there. Connect it, or choose another --out.")
    if not nearest.is_dir():
        raise ProxdetError(f"{nearest} is a file. Give a folder with --out.")
    tempfile.TemporaryFile(dir=nearest).close()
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
        try:
            # Windows refuses this for a file that is open, as it would refuse to replace it.
            move(path, path)
        except PermissionError:
            raise ProxdetError(
                f"{path} is open in another program, such as Excel or a BI tool. Close it there."
            ) from None
    recorded, waiting = (check_replaceable(place / WAREHOUSE) for place in (folder, folder / _PENDING / "results"))
    found = ours_in(folder, recorded, waiting.items())
    for name, is_ours in found.items():
        if name in names and not is_ours:
            whose = "has been changed since proxdet wrote it" if name in recorded else "was not written by proxdet"
            raise ProxdetError(
                f"{folder / name} {whose}, and the results would replace it. Rename or move it, or choose another "
                "--out."
            )
    # A file that is known only by its contents may have been edited, and is not removed with nothing in its place.
    outdated = [name for name, is_ours in found.items() if is_ours and name in recorded and name not in names]
    if used := [name for name in outdated if any((folder / name).samefile(given) for given in inputs)]:
        raise ProxdetError(
            f"{folder / used[0]} is an input, and an earlier result that would go. Choose another --out."
        )
    return outdated


def _warehouse_state(folder: Path) -> list[tuple[str, int, int]]:
    paths = [path for path in (folder / WAREHOUSE, folder / WRITE_AHEAD_LOG) if path.exists()]
    return [(path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in paths]


def _with_users_objects(folder: Path, results: Path, merged: Path, written: dict[str, str], gone: list[str]) -> None:
    """The new warehouse is a copy of the earlier one with our tables replaced, so the user loses nothing."""
    before, recorded = _warehouse_state(folder), check_replaceable(folder / WAREHOUSE)
    # Earlier results that stay are still listed, so that they are known as changed.
    kept = {name: recorded[name] for name in recorded if name not in gone and (folder / name).exists()}
    with local_copy(folder / WAREHOUSE) as earlier, local_copy(results / WAREHOUSE) as fresh:
        replace_marts(fresh, earlier, kept | written)
        shutil.copyfile(earlier, merged)
    check_replaceable(folder / WAREHOUSE)
    if _warehouse_state(folder) != before:
        raise ProxdetError(f"{folder / WAREHOUSE} was changed by another program just now. Close it there.")


def _swap(results: Path, warehouse: Path, folder: Path, old: Path, outdated: list[str]) -> None:
    """Each file is replaced whole, by a rename, and the warehouse last. If one cannot be, the others go back."""
    names = [Path(name) for name in result_names() if (results / name).exists()]
    for name in names:
        for root in (folder, old):
            (root / name).parent.mkdir(parents=True, exist_ok=True)
        if (folder / name).exists():
            shutil.copyfile(folder / name, old / name)
    moves = [(results / name, folder / name) for name in names]
    moves += [(folder / name, old.parent / f"outdated {place}") for place, name in enumerate(outdated)]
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


@contextmanager
def _alone_in(folder: Path) -> Iterator[tuple[Path, Path]]:
    """Keeps other builds out. Gives the place where finished results wait, and an empty folder for work."""
    pending = folder / _PENDING
    results, aside = pending / "results", pending / "aside"
    try:
        pending.mkdir(parents=True, exist_ok=True)
        with locked(pending / "lock"):
            shutil.rmtree(aside, ignore_errors=True)
            aside.mkdir(parents=True, exist_ok=True)
            try:
                yield results, aside
            finally:
                # While results wait, it may hold earlier ones that could not be moved back.
                if not results.exists():
                    shutil.rmtree(aside, ignore_errors=True)
    except Exception as error:
        # Each library has its own kind of error for a full disk.
        if isinstance(error, ProxdetError) or not (isinstance(error, OSError | duckdb.Error) or is_full(folder, error)):
            raise
        raise ProxdetError(f"{_cause(folder, error)} The earlier results are unchanged.") from None
    finally:
        with suppress(OSError):
            if not results.exists() and not aside.exists():
                (pending / "lock").unlink(missing_ok=True)
                pending.rmdir()


def _put_in_place(folder: Path, results: Path, aside: Path) -> None:
    """If it fails, the results go on waiting."""
    warehouse = results / WAREHOUSE
    try:
        written, present = check_replaceable(warehouse), [name for name in result_names() if (results / name).exists()]
        outdated = check_destination(folder, names=[*written, *present])
        if (folder / WAREHOUSE).exists():
            _with_users_objects(folder, results, warehouse := aside / WAREHOUSE, written, [*present, *outdated])
        _swap(results, warehouse, folder, aside / "old", outdated)
    except (ProxdetError, OSError, duckdb.Error) as error:
        raise ProxdetError(
            f"{_cause(folder, error)} The earlier results are unchanged, and the new ones are finished and waiting. "
            f'To put them in place, run: proxdet publish --out "{folder}"'
        ) from None
    shutil.rmtree(results, ignore_errors=True)
    for name in {"csv", "parquet"} & {name.partition("/")[0] for name in outdated}:
        with suppress(OSError):
            (folder / name).rmdir()


@contextmanager
def publishing(folder: Path) -> Iterator[Path]:
    """Gives an empty folder for fresh results, and publishes them if the block ends well.

    It lies within their own, so that they take its permissions and need no copying.
    """
    with _alone_in(folder) as (results, aside):
        # Results that were partly put in place go first, since only their list says that those files are ours.
        if not all((results / name).exists() for name in check_replaceable(results / WAREHOUSE)):
            _put_in_place(folder, results, aside)
    with _alone_in(folder) as (results, aside):
        (fresh := aside / "fresh").mkdir()
        try:
            yield fresh
            shutil.rmtree(results, ignore_errors=True)
            move(fresh, results)
        finally:
            shutil.rmtree(fresh, ignore_errors=True)
        _put_in_place(folder, results, aside)


def publish_waiting(folder: Path) -> None:
    if not (folder / _PENDING / "results" / WAREHOUSE).exists():
        raise ProxdetError(f"No results are waiting in {folder}. Run `proxdet build`.")
    with _alone_in(folder) as (results, aside):
        _put_in_place(folder, results, aside)
