"""Runs `dbt build` in a process of its own, and reports to `dbt_process` in lines of JSON.

dbt keeps its lock on the database for as long as its process lives, which is why it cannot share ours.
"""

import gc
import json
import os
import sys
import threading
import time
from typing import Any


def _report(**fields: Any) -> None:
    sys.stdout.write(json.dumps(fields) + "\n")
    sys.stdout.flush()


def _on_event(event: Any) -> None:
    if event.info.name == "LogStartLine":
        _report(step=event.data.node_info.node_name, number=event.data.index, total=event.data.total)
    elif event.info.name == "JinjaLogInfo":
        _report(remark=event.data.msg)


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


def main(arguments: list[str]) -> int:
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    # dbt makes millions of long-lived objects, and looking through them for garbage takes a fifth of its time.
    gc.disable()
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager
    from dbt.cli.main import dbtRunner

    outcome: Any = dbtRunner(callbacks=[_on_event]).invoke(arguments)
    for fault in [str(outcome.exception)] if outcome.exception else filter(None, map(_fault, outcome.result)):
        _report(fault=fault)
    if environment := DuckDBConnectionManager._ENV:
        environment.close()
    return 0 if outcome.success else 1


if __name__ == "__main__":
    # The database is closed, and tearing dbt's objects down one by one would only take time.
    os._exit(main(sys.argv[1:]))
