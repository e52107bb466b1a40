"""A whole build: run dbt, write the outputs aside, and publish them. And a check, which only reads."""

import shutil
from pathlib import Path
from typing import TYPE_CHECKING, Any

from proxdet.errors import ProxdetError, Row
from proxdet.progress import Progress
from proxdet.runner.dbt_process import Dbt, start_dbt
from proxdet.runner.work_folder import naming_lack_of_space, work_folder

if TYPE_CHECKING:
    from proxdet.outputs.console.check import Checked
    from proxdet.outputs.result import Result
    from proxdet.settings.schema import Settings


def _gather(files: Any, config: str | Path | None, settings: dict[str, Any], work: Path) -> "Settings":
    from proxdet.frames import store_frames
    from proxdet.settings.config import gather_settings

    named, listed = store_frames([files, settings.get("surveys")], work)
    return gather_settings(named, config, settings | {"surveys": listed or None})


def _build(
    dbt: Dbt,
    files: Any,
    out: Path,
    config: str | Path | None,
    settings: dict[str, Any],
    display: Progress,
) -> "Result":
    # These take a second to import, which dbt now spends starting.
    from proxdet.outputs.ownership import fingerprints, result_names
    from proxdet.outputs.publishing import check_destination, publishing
    from proxdet.outputs.result import Result
    from proxdet.outputs.warehouse.marts import WAREHOUSE, record_files
    from proxdet.outputs.write_outputs import write_outputs
    from proxdet.reading.formats.discovery import find_files

    chosen = _gather(files, config, settings, dbt.work)
    inputs = (Path(path) for entry in chosen.surveys for found in find_files(entry) for path in found.paths)
    check_destination(out, [path for path in inputs if path.exists()], result_names(chosen.outputs))
    with naming_lack_of_space(dbt.work):
        dbt.build(chosen.model_dump(mode="json", exclude_unset=True, exclude={"outputs"}), display)
    display.end_steps()
    display.say("Writing the report and the tables")
    notices: list[str] = []
    with publishing(out, notices) as fresh:
        # dbt is still reading the same Parquet files, into the warehouse.
        tables, views = write_outputs(dbt.results / "parquet", fresh, chosen.outputs)
        written = fingerprints(fresh)
        with naming_lack_of_space(dbt.work):
            dbt.wait_for_warehouse(display)
            record_files(dbt.results / WAREHOUSE, written)
        shutil.copyfile(dbt.results / WAREHOUSE, fresh / WAREHOUSE)
    return Result(out, tables, views, chosen.outputs, notices)


def build(
    files: Any = None,
    out: str | Path = "out",
    *,
    config: str | Path | None = None,
    progress: bool = False,
    **settings: Any,
) -> "Result":
    """Build the warehouse, report and tables in `out`, and give the tables as pandas frames.

    `files` are survey files, summary tables, folders, frames or entries of `surveys`; with none, the published figures
    and a simulated survey are built.
    Other keywords are the settings of docs/settings.md, and win over the `config` file.
    Raises ProxdetError, which names the cause and the mend, and leaves earlier results whole.
    """
    display = Progress(progress)
    try:
        with work_folder() as work, start_dbt(work) as dbt:
            return _build(dbt, files, Path(out).expanduser().absolute(), config, settings, display)
    except OSError as error:
        raise ProxdetError(f"Cannot write a file: {error}. Check its permissions and the free space.") from None
    finally:
        display.end_steps()


def check(
    files: Any = None,
    out: str | Path = "out",
    *,
    config: str | Path | None = None,
    progress: bool = False,
    **settings: Any,
) -> "Checked":
    """Read and check what `build` would, with its arguments, and write nothing. It refuses what that does."""
    from proxdet.outputs.console.check import Checked, read_so_far
    from proxdet.reading.boundaries import boundaries_of
    from proxdet.reading.entries import read_all
    from proxdet.reading.named_comparisons import Names, asked_pairs
    from proxdet.reading.readiness import readiness
    from proxdet.reading.survey import SeemsWrongError
    from proxdet.settings.methods import method_rows
    from proxdet.settings.scenarios import scenario_row

    checked, findings, names = Checked(), list[Row](), []
    try:
        with work_folder() as work, naming_lack_of_space(work):
            chosen = _gather(files, config, settings, work)
            methods = method_rows(chosen.methods, chosen.custom_methods)
            for scenario in chosen.scenarios:
                scenario_row(scenario)
            boundaries = boundaries_of(chosen)
            for survey in read_all(chosen, work, findings, Progress(progress).say):
                names.append(Names(survey))
                if boundaries:
                    survey = boundaries.add(survey)
                checked.add_survey(survey, [readiness(survey, method) for method in methods])
    except SeemsWrongError as error:
        error.add_note(read_so_far(error.survey))
        raise
    except OSError as error:
        raise ProxdetError(f"Cannot read a file: {error}. Check its permissions.") from None
    asked_pairs(chosen, names)
    checked.add_findings(findings + (boundaries.finish() if boundaries else []))
    return checked
