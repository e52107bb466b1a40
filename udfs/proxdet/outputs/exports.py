"""Every mart as CSV and as Parquet."""

from pathlib import Path

import polars as pl


def write_exports(tables: dict[str, pl.DataFrame], folder: Path) -> None:
    for form in ("csv", "parquet"):
        (folder / form).mkdir()
    for name, table in tables.items():
        table.write_parquet(folder / "parquet" / f"{name}.parquet")
        texts = [table[column].unique().drop_nulls() for column, dtype in table.schema.items() if dtype == pl.String]
        # A spreadsheet would run a cell that starts like a formula. An apostrophe keeps it text.
        risky = [text.name for text in texts if text.str.contains(r"^[=+\-@\t\r]").any()]
        safe = table.with_columns(pl.col(column).str.replace(r"^([=+\-@\t\r])", "'${1}") for column in risky)
        # Excel needs the byte-order mark to read UTF-8. Other programs do better without one where they can.
        needs_mark = any(text.str.contains(r"[^\x00-\x7f]").any() for text in texts)
        safe.write_csv(folder / "csv" / f"{name}.csv", include_bom=needs_mark)
