"""A build's marts in memory. They stay compressed until wanted, since a continent's would take gigabytes."""

import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import duckdb
import polars as pl

from proxdet.disks import scratch_folder
from proxdet.errors import ProxdetError
from proxdet.outputs.warehouse.marts import attached
from proxdet.project import mart_names
from proxdet.quoting import quoted_name, quoted_text
from proxdet.version import WAREHOUSE_FORMAT, __version__

# A table of fewer bytes is read once, and kept.
_SMALL = 1_000_000


class StoredTables(Mapping[str, pl.DataFrame]):
    """Each is given without its `notes`, since readers see the flags' own wording. `whole` has them too."""

    def __init__(self, folder: Path) -> None:
        self._files = {path.stem: path.read_bytes() for path in sorted(folder.iterdir())}
        self._kept: dict[str, pl.DataFrame] = {}

    def whole(self, name: str) -> pl.LazyFrame:
        return pl.scan_parquet(self._files[name])

    def __getitem__(self, name: str) -> pl.DataFrame:
        if name in self._kept:
            return self._kept[name]
        table = self.whole(name).drop("notes", strict=False).collect()
        if len(self._files[name]) < _SMALL:
            self._kept[name] = table
        return table

    def __contains__(self, name: object) -> bool:
        return name in self._files

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)


def _export(warehouse: Path, folder: Path) -> None:
    """The marts alone. A dbt project that has proxdet as a package may keep them in any schema."""
    with attached(warehouse) as connection:
        query = "select table_schema, table_name from information_schema.tables where table_catalog = 'source'"
        relations = connection.execute(query).fetchall()
        schemas = sorted(
            (schema for schema, name in relations if name == "build_info"), key=lambda name: name != "main"
        )
        marts = set(mart_names())
        if ("meta", "owned_tables") in relations:
            # An earlier release's warehouse may have a user's table under the name of a later mart.
            marts &= {name for (name,) in connection.execute("from source.meta.owned_tables").fetchall()}
        for schema, name in relations:
            if name in marts and schema in schemas[:1]:
                table, file = f"source.{quoted_name(schema)}.{quoted_name(name)}", folder / f"{name}.parquet"
                connection.execute(f"copy {table} to {quoted_text(file)} (compression zstd)")


def _export_even_if_in_use(warehouse: Path, aside: Path) -> Path:
    """A copy is read where another program holds the file, or its drive has no locks."""
    (folder := aside / "marts").mkdir()
    with suppress(duckdb.Error):
        _export(warehouse, folder)
        return folder
    for suffix in ("", ".wal"):
        if (path := warehouse.with_name(warehouse.name + suffix)).exists():
            shutil.copyfile(path, aside / f"copy.duckdb{suffix}")
    _export(aside / "copy.duckdb", folder)
    return folder


def read_warehouse(warehouse: Path) -> StoredTables:
    """It changes nothing there, and keeps nothing open."""
    if not warehouse.is_file():
        raise ProxdetError(f"There is no {warehouse}. Name the folder of a build, or run `proxdet build` first.")
    try:
        with scratch_folder(Path(tempfile.gettempdir()), "proxdet-open-") as aside:
            tables = StoredTables(_export_even_if_in_use(warehouse, aside))
    except (duckdb.Error, OSError) as error:
        raise ProxdetError(
            f"{warehouse} cannot be read ({str(error).splitlines()[0]}). If another program has it open, close it "
            "there. If it is damaged, build it again in another folder."
        ) from None
    if "build_info" not in tables or not {"format_version", "product_version"} <= set(tables["build_info"].columns):
        raise ProxdetError(f"{warehouse} holds no results of proxdet. Run `proxdet build`, or a whole `dbt build`.")
    if any(version > WAREHOUSE_FORMAT for version in tables["build_info"]["format_version"]):
        raise ProxdetError(f"{warehouse} has a later format than proxdet {__version__} reads. Upgrade proxdet.")
    return tables
