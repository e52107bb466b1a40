"""A whole build: read, run dbt, write the outputs aside, and publish them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from proxdet.errors import ProxdetError
from proxdet.formats.discovery import find_files
from proxdet.outputs.progress import Progress
from proxdet.outputs.publishing import check_destination, publish
from proxdet.outputs.result import Result
from proxdet.outputs.staging import write_outputs
from proxdet.runner.dbt_process import DATABASE, INPUTS, follow_dbt, start_dbt
from proxdet.runner.handoff import announce_inputs
from proxdet.runner.inputs import write_inputs
from proxdet.runner.work_folder import work_folder
from proxdet.settings.config import gather_settings


def build(
    files: str | Path | Sequence[str | Path] | None = None,
    out: str | Path = "out",
    *,
    config: str | Path | None = None,
    progress: bool = False,
    **settings: Any,
) -> Result:
    """Build the warehouse, report and tables in `out`, and give the tables as pandas frames.

    `files` are survey files, summary tables or folders; with none, the published figures and a simulated survey
    are built. Other keywords are the settings of docs/settings.md, and win over the `config` file.
    Raises ProxdetError, which names the cause and the mend, and leaves earlier results whole.
    """
    chosen = gather_settings([files] if isinstance(files, str | Path) else files or [], config, settings)
    destination = Path(out).expanduser().absolute()
    inputs = [Path(found.path) for entry in chosen.surveys for found in find_files(entry)]
    display = Progress(progress)
    try:
        check_destination(destination, inputs)
        with work_folder() as work:
            with start_dbt(work) as dbt:
                write_inputs(chosen, work / INPUTS, display.say)
                announce_inputs(work / INPUTS)
                follow_dbt(dbt, work, display)
            display.end_steps()
            display.say("Writing the report and the tables")
            views = write_outputs(work / DATABASE, work / "results")
            publish(destination, work / "results")
    except OSError as error:
        raise ProxdetError(f"Cannot write a file: {error}. Check its permissions and the free space.") from None
    finally:
        display.end_steps()
    return Result(destination, views)
