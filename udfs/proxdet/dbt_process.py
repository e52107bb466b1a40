"""Starts dbt on a work folder, follows its progress, and words its failures."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from proxdet.errors import ProxdetError
from proxdet.handoff import HANDOFF_VARIABLE
from proxdet.progress import Progress
from proxdet.project import PACKAGE, project_dir

DATABASE = "proxdet.duckdb"
INPUTS = f"{DATABASE}.inputs"
_LOG = "dbt.log"


@contextmanager
def start_dbt(work: Path) -> Iterator[subprocess.Popen[str]]:
    """dbt writes only into the work folder, and takes no setting from the user's own dbt set-up."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}
    environment |= {"PROXDET_DATABASE": DATABASE, HANDOFF_VARIABLE: "1", "DO_NOT_TRACK": "1", "PYTHONUTF8": "1"}
    command = [
        *(sys.executable, "-P", str(PACKAGE / "dbt_main.py"), "build"),
        *("--project-dir", str(project_dir()), "--profiles-dir", str(project_dir() / "profiles")),
        *("--target-path", str(work / "target"), "--log-path", str(work / "logs")),
        *("--log-level", "none", "--log-level-file", "none", "--no-write-json", "--no-partial-parse"),
        # Unit tests check the code and not the data, and the readers have their own copy of the other seeds.
        *("--exclude-resource-type", "unit_test", "--exclude", "tag:read_by_python"),
    ]
    with (
        (work / _LOG).open("wb") as log,
        subprocess.Popen(
            command,
            cwd=work,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=log,
            encoding="utf-8",
        ) as process,
    ):
        try:
            yield process
        finally:
            process.kill()


def follow_dbt(process: subprocess.Popen[str], work: Path, progress: Progress) -> None:
    faults = []
    for line in process.stdout or ():
        message = json.loads(line) if line.startswith("{") else {}
        if "step" in message:
            progress.step(message["step"], message["number"], message["total"])
        elif "remark" in message:
            progress.say(message["remark"])
        elif "fault" in message:
            faults.append(message["fault"])
    if process.wait():
        last_words = (work / _LOG).read_text(errors="replace").strip().splitlines()[-1:]
        cause = "\n".join(faults) or f"dbt ended with status {process.returncode}. {''.join(last_words)}"
        if "Out of Memory" in cause or not faults:
            cause += "\nIf memory ran out, close other programs or change --memory-limit."
        raise ProxdetError(f"The build failed, and earlier results are unchanged.\n{cause}")
