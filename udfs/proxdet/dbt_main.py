"""Runs `dbt build --vars` in a process of its own, exports its marts, and reports in lines of JSON.

The vars come as a line on standard input. dbt keeps its database, and the memory that it took, for as long as its
process lives, so it cannot share ours.
"""

import gc
import json
import os
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

# Unit tests check the code and not the data, and no SQL reads the tagged seeds.
_SELECTION = ("--exclude-resource-type", "unit_test", "--exclude", "tag:read_by_python")


def _report(**fields: Any) -> None:
    sys.stdout.write(json.dumps(fields) + "\n")
    sys.stdout.flush()


def _on_event(event: Any) -> None:
    if event.info.name == "LogStartLine":
        _report(step=event.data.node_info.node_name, number=event.data.index, total=event.data.total)


def _end_with_parent(parent: int) -> None:
    """A killed `proxdet build` must not leave dbt running. Its end closes the pipe that this writes to."""
    try:
        while os.getppid() == parent:
            time.sleep(0.5)
            _report()
    finally:
        os._exit(1)


def _fault(result: Any) -> str | None:
    if result.status == "fail":
        rule = f" {result.node.description}" if result.node.description else ""
        return f"The data test {result.node.name} failed on {result.failures:,} rows.{rule}"
    return f"{result.node.name}: {result.message}" if result.status == "error" else None


def _reading_fault(result: Any) -> str | None:
    """The readers' own words, which dbt indents under a heading."""
    if result.node.name != "read_surveys" or not (result.message or "").startswith("Database Error"):
        return None
    lines = [line.removeprefix("  ") for line in result.message.split("\n")[1:]]
    return "\n".join(line for line in lines if not line.startswith("compiled code at"))


def _take_vars() -> dict[str, Any]:
    from proxdet.reading.one_table import begin_reading
    from proxdet.settings.schema import parse_settings

    variables: dict[str, Any] = json.loads(sys.stdin.readline())
    begin_reading(parse_settings(variables), lambda text: _report(say=text))
    return variables


def _build(options: list[str], results: Path) -> bool:
    usual_interval = sys.getswitchinterval()
    # The readers give up the interpreter's lock all the time, and would wait 5 ms for it while dbt starts.
    sys.setswitchinterval(0.001)
    variables = ThreadPoolExecutor(1).submit(_take_vars)
    from dbt.cli.main import dbtRunner

    # dbt throws its saved parse away when the vars or the profile change. Neither changes the graph here, so they wait.
    outcome: Any = dbtRunner().invoke(["parse", *options])
    sys.setswitchinterval(usual_interval)
    if outcome.success:
        (results / "parquet").mkdir(parents=True)
        os.environ["PROXDET_PARQUET_DIRECTORY"] = str(results / "parquet")
        os.environ["PROXDET_TEMP_DIRECTORY"] = str(results.with_name("spill"))
        build = ["build", *options, *_SELECTION]
        outcome = dbtRunner(outcome.result, [_on_event]).invoke(build, vars=variables.result())
    if outcome.exception:
        _report(fault=str(outcome.exception))
    for result in () if outcome.exception else outcome.result:
        if refusal := _reading_fault(result):
            _report(refusal=refusal)
        elif fault := _fault(result):
            _report(fault=fault)
    return bool(outcome.success)


def _export(results: Path) -> None:
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager

    from proxdet.outputs.warehouse.marts import WAREHOUSE, save_marts

    environment: Any = DuckDBConnectionManager.env()
    connection = environment.conn
    # That frees the memory of the respondents' rows, and of all other work.
    connection.execute("drop schema main_work cascade")
    # The copy streams, and the command now needs the cores and the memory for the other outputs.
    connection.execute("set threads = if(current_setting('threads') > 2, 2, 1); set memory_limit = '400MB'")
    _report(saved="tables")
    # The readers' frames may lie in cycles, which nothing has collected.
    gc.collect()
    save_marts(connection, results / WAREHOUSE)
    _report(saved="warehouse")


def main(results: str, *options: str) -> int:
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    # dbt makes millions of long-lived objects, and looking through them for garbage takes a tenth of a small build.
    gc.disable()
    import duckdb

    if not _build(list(options), Path(results)):
        return 1
    try:
        _export(Path(results))
    except (duckdb.Error, OSError) as error:
        _report(fault=f"Cannot write the warehouse: {error}")
        return 1
    return 0


if __name__ == "__main__":
    # The warehouse is closed, and tearing dbt's objects down one by one would only take time.
    os._exit(main(*sys.argv[1:]))
