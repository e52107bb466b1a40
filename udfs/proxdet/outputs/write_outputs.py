"""Writes every output into a folder aside, from the marts alone, so that none can hold a respondent's row."""

from collections.abc import Container
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from proxdet.disks import copy_folder
from proxdet.outputs.content.views import Views
from proxdet.outputs.ownership import REPORT, WORKBOOK
from proxdet.outputs.report.page import write_report
from proxdet.outputs.warehouse.csv_files import write_csv_files
from proxdet.outputs.warehouse.stored import StoredTables
from proxdet.outputs.workbook.tables import write_workbook


def write_outputs(marts: Path, folder: Path, outputs: Container[str]) -> tuple[StoredTables, Views]:
    """`marts` is a folder of Parquet files."""
    tables = StoredTables(marts)
    if "parquet" in outputs:
        copy_folder(marts, folder / "parquet")
    # Polars and the workbook's compression work outside the interpreter's lock.
    with ThreadPoolExecutor(1) as pool:
        views = Views(tables)
        jobs = [pool.submit(write_csv_files, tables, folder / "csv")] if "csv" in outputs else []
        jobs += [pool.submit(write_report, views, folder / REPORT)] if "report" in outputs else []
        if "workbook" in outputs:
            write_workbook(views, folder / WORKBOOK)
    for job in jobs:
        job.result()
    return tables, views
