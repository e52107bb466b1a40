"""Starts dbt on a work folder, follows its progress, and words its failures."""

import hashlib
import io
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import platformdirs

from proxdet.errors import ProxdetError
from proxdet.progress import Progress
from proxdet.project import PACKAGE, project_dir
from proxdet.version import __version__

_RESULTS = "results"
_LOG = "dbt.log"
_PARSED = "partial_parse.msgpack"


def _parse_cache() -> Path:
    """dbt's parse of the project, which saves 2 s. It holds no data or settings, and is named for its text."""
    digest = hashlib.sha256(f"{project_dir()} {__version__}".encode())
    for pattern in ("dbt_project.yml", "profiles.yml", "macros/*", "models/**/*.*", "seeds/**/*.*", "tests/data/*"):
        for path in sorted(project_dir().glob(pattern)):
            digest.update(path.name.encode() + path.read_bytes())
    return platformdirs.user_cache_path("proxdet", appauthor=False) / f"{digest.hexdigest()[:16]}.msgpack"


class Dbt:
    """A running build. It leaves the marts in `results`, first as Parquet files and then as the warehouse."""

    def __init__(self, process: subprocess.Popen[str], work: Path) -> None:
        self._process, self.work, self.results = process, work, work / _RESULTS

    def _follow(self, progress: Progress, until: str) -> None:
        faults = []
        for line in self._process.stdout or ():
            message = json.loads(line) if line.startswith("{") else {}
            if "step" in message:
                progress.step(message["step"], message["number"], message["total"])
            elif "say" in message:
                progress.say(message["say"])
            elif "refusal" in message:
                raise ProxdetError(message["refusal"])
            elif "fault" in message:
                faults.append(message["fault"])
            elif message.get("saved") == until:
                return
        status = self._process.wait()
        last_words = (self.work / _LOG).read_text("utf-8", "replace").strip().splitlines()[-1:]
        cause = "\n".join(faults) or f"dbt ended with status {status}. {''.join(last_words)}"
        if "Out of Memory" in cause or not faults:
            cause += "\nIf memory ran out, close other programs or change --memory-limit."
        raise ProxdetError(f"The build failed, and earlier results are unchanged.\n{cause}")

    def build(self, variables: dict[str, Any], progress: Progress) -> None:
        """Hands dbt its vars, and waits for the Parquet files."""
        # If dbt has already ended, its log says why.
        with suppress(OSError), self._process.stdin or io.StringIO() as pipe:
            pipe.write(json.dumps(variables) + "\n")
        self._follow(progress, "tables")

    def wait_for_warehouse(self, progress: Progress) -> None:
        self._follow(progress, "warehouse")


@contextmanager
def start_dbt(work: Path) -> Iterator[Dbt]:
    """dbt works in memory, spills only into the work folder, and takes no setting from the user's own dbt set-up."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}
    environment |= {"DO_NOT_TRACK": "1"}
    environment |= {"PYTHONUTF8": "1", "PYTHONIOENCODING": "utf-8"}
    # dbt-duckdb imports a Python model from a temporary file, and leaves its bytecode behind.
    environment["TMPDIR"] = str(work)
    command = [
        *(sys.executable, "-P", str(PACKAGE / "dbt_main.py"), str(work / _RESULTS)),
        *("--project-dir", str(project_dir()), "--profiles-dir", str(project_dir()), "--target", "memory"),
        *("--target-path", str(work / "target"), "--log-path", str(work / "logs")),
        *("--log-level", "none", "--log-level-file", "none", "--no-write-json", "--partial-parse"),
    ]
    parsed, cached = work / "target" / _PARSED, _parse_cache()
    with suppress(OSError):
        parsed.parent.mkdir()
        shutil.copyfile(cached, parsed)
    with (
        (work / _LOG).open("wb") as log,
        subprocess.Popen(
            command,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            encoding="utf-8",
        ) as process,
    ):
        try:
            yield Dbt(process, work)
        finally:
            process.kill()
    with suppress(OSError):
        cached.parent.mkdir(parents=True, exist_ok=True)
        Path(shutil.copyfile(parsed, cached.with_suffix(f".{os.getpid()}"))).replace(cached)
