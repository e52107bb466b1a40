"""Runs `dbt build` in a process of its own, saves its marts, and reports in lines of JSON.

dbt keeps its database, and the memory that it took, for as long as its process lives, so it cannot share ours.
"""

import gc
import json
import os
import sys
import threading
import time
from pathlib import Path
from typing import Any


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


def main(results: str, *arguments: str) -> int:
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    # dbt makes millions of long-lived objects, and looking through them for garbage takes a tenth of a small build.
    gc.disable()
    import duckdb
    from dbt.cli.main import dbtRunner

    from proxdet.outputs.warehouse.marts import WAREHOUSE, save_marts
    from proxdet.runner.handoff import connections

    (Path(results) / "parquet").mkdir(parents=True)
    outcome: Any = dbtRunner(callbacks=[_on_event]).invoke(list(arguments))
    for fault in [str(outcome.exception)] if outcome.exception else filter(None, map(_fault, outcome.result)):
        _report(fault=fault)
    if not outcome.success:
        return 1
    connection = connections[-1]
    try:
        # That frees the memory of the respondents' rows, and of all other work.
        connection.execute("drop schema main_work cascade")
        # The copy streams, and the command now needs the cores and the memory for the other outputs.
        connection.execute("set threads = if(current_setting('threads') > 2, 2, 1); set memory_limit = '400MB'")
        _report(saved="tables")
        save_marts(connection, Path(results) / WAREHOUSE)
        _report(saved="warehouse")
    except (duckdb.Error, OSError) as error:
        _report(fault=f"Cannot write the warehouse: {error}")
        return 1
    return 0


if __name__ == "__main__":
    # The warehouse is closed, and tearing dbt's objects down one by one would only take time.
    os._exit(main(*sys.argv[1:]))
