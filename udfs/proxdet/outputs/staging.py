"""Writes every output into a folder aside, from the marts alone, so that none can hold a respondent's row."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from proxdet.outputs.exports import write_exports
from proxdet.outputs.publishing import WAREHOUSE
from proxdet.outputs.report import write_report
from proxdet.outputs.views import Views
from proxdet.outputs.warehouse import copy_marts, read_marts
from proxdet.outputs.workbook import write_workbook


def write_outputs(database: Path, folder: Path) -> Views:
    folder.mkdir()
    tables = read_marts(database)
    # DuckDB and Polars work outside the interpreter's lock, while the workbook and the report hold it.
    with ThreadPoolExecutor(1) as pool:
        jobs = [pool.submit(copy_marts, database, folder / WAREHOUSE), pool.submit(write_exports, tables, folder)]
        views = Views(tables)
        write_workbook(views, folder / "tables.xlsx")
        write_report(views, folder / "report.html")
    for job in jobs:
        job.result()
    return views
