"""The input layer as one table, since a dbt model has only one."""

from concurrent.futures import Future, ThreadPoolExecutor

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.reading.entries import Progress
from proxdet.reading.formats.database import DbtDatabase
from proxdet.reading.layer import SCHEMAS
from proxdet.reading.layer_tables import read_layer
from proxdet.runner.work_folder import work_folder
from proxdet.settings.schema import Settings

_begun: dict[str, Future[pl.DataFrame]] = {}


def _joined(layer: dict[str, pl.DataFrame], fault: str | None = None) -> pl.DataFrame:
    """The smaller tables are in a list, which takes no room on the women's rows."""
    women, pregnancies = layer.pop("women"), layer.pop("pregnancies")
    of_woman = pregnancies.group_by("woman_key").agg(pregnancies=pl.struct(pl.exclude("woman_key")))
    women = women.join(of_woman, on="woman_key", how="left", maintain_order="left")
    smaller = pl.DataFrame({name: table.to_struct().implode() for name, table in layer.items()})
    last_row = smaller.select(other_tables=pl.struct(pl.all()).implode(), fault=pl.lit(fault, pl.String))
    return pl.concat([women, last_row], how="diagonal")


def of_fault(error: ProxdetError | OSError) -> pl.DataFrame:
    """With no survey, and the error in the column `fault`."""
    advice = f"Cannot read or write a file: {error}. Check its permissions and the free space."
    nothing = {name: pl.DataFrame(schema=schema) for name, schema in SCHEMAS.items()}
    return _joined(nothing, advice if isinstance(error, OSError) else str(error))


def _read(settings: Settings, progress: Progress, dbt: DbtDatabase | None) -> pl.DataFrame:
    with work_folder() as work:
        return _joined(read_layer(settings, work, progress, dbt))


def begin_reading(settings: Settings, progress: Progress) -> None:
    """For the command, whose surveys need nothing of dbt: they are read while it starts."""
    _begun[settings.model_dump_json()] = ThreadPoolExecutor(1).submit(_read, settings, progress, None)


def read_as_one_table(settings: Settings, progress: Progress, dbt: DbtDatabase) -> pl.DataFrame:
    begun = _begun.pop(settings.model_dump_json(), None)
    return begun.result() if begun else _read(settings, progress, dbt)
