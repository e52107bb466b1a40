"""Writes the manuscript and its figures where nothing is yet: an author's edits are never replaced."""

import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from proxdet.disks import scratch_folder
from proxdet.errors import ProxdetError
from proxdet.outputs.paper.manuscript import write_manuscript
from proxdet.outputs.paper.scope import Scope


def _places(to: Path) -> tuple[Path, Path]:
    """The manuscript's and the figures'. `to` is their folder, or the Word file itself."""
    if to.suffix.lower() == ".docx":
        return to, to.with_name(f"{to.stem}-figures")
    return to / "manuscript.docx", to / "figures"


def _check_free(manuscript: Path, figures: Path) -> None:
    nearest = next((path for path in manuscript.parents if path.exists()), None)
    if nearest and not nearest.is_dir():
        raise ProxdetError(f"{nearest} is a file, where a folder has to go. Name another place with --to.")
    for path in (manuscript, figures):
        if path.exists() and not (path == figures and path.is_dir() and not any(path.iterdir())):
            raise ProxdetError(
                f"{path} exists already, and may hold your edits, so nothing was written. Move or delete it, or name "
                "another place with --to."
            )


def _copy_all(targets: dict[Path, Path]) -> None:
    """All of them or none, and never over a file that has appeared meanwhile."""
    written = []
    try:
        for source, target in targets.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            with source.open("rb") as original, target.open("xb") as copy:
                written.append(target)
                shutil.copyfileobj(original, copy)
    except BaseException:
        for target in written:
            with suppress(OSError):
                target.unlink()
        raise


def write_paper(scope: Scope, to: Path) -> Path:
    """Gives the manuscript's path."""
    manuscript, figures = _places(to)
    try:
        _check_free(manuscript, figures)
        with scratch_folder(Path(tempfile.gettempdir()), "proxdet-paper-") as aside:
            draft, drawn = _places(aside)
            drawn.mkdir()
            write_manuscript(scope, draft, drawn)
            _copy_all({path: figures / path.name for path in sorted(drawn.iterdir())} | {draft: manuscript})
    except OSError as error:
        raise ProxdetError(f"Cannot write the manuscript: {error}. Check the permissions and the free space.") from None
    return manuscript


def announcement(scope: Scope, to: Path) -> str:
    """What was written, and what was chosen for the user."""
    manuscript, figures = _places(to)
    others = scope.other_surveys
    lines = {
        f"A manuscript on {scope.setting(scope.ids)}, by the method {scope.method['label']}:": True,
        f"  {manuscript}": True,
        f"  {figures}  (each figure as PNG, SVG and PDF)": figures.exists(),
        f"The build has {others} other survey{'s' * (others > 1)}: --survey takes an id or a country.": others,
    }
    return "\n".join(line for line, applies in lines.items() if applies)
