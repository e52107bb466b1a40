"""Reads every file of a build and writes the input layer."""

import os
from contextlib import ExitStack, closing
from dataclasses import asdict
from pathlib import Path

import polars as pl
import pyarrow.parquet as pq

from proxdet.disks import scratch_folder
from proxdet.errors import ProxdetError, Row
from proxdet.reading.asked_pairs import Names, asked_pairs
from proxdet.reading.entries import Progress, dimension_names, read_all
from proxdet.reading.layer import SCHEMAS
from proxdet.settings.methods import chosen_methods, custom_rows
from proxdet.settings.scenarios import scenario_row
from proxdet.settings.schema import Settings
from proxdet.version import WAREHOUSE_FORMAT, __version__

_LARGE = ("women", "pregnancies")

# These files are read once, and whole.
_QUICK = {"compression": None, "write_statistics": False}


def _settings_row(settings: Settings, by: list[str]) -> Row:
    return settings.model_dump() | {
        "settings": settings.model_dump_json(),
        "product_version": __version__,
        "format_version": WAREHOUSE_FORMAT,
        "threads": settings.threads or min(os.cpu_count() or 1, 4),
        "published": settings.loads_published,
        "methods": chosen_methods(settings.methods, settings.custom_methods),
        "named_dimensions": by,
    }


def _write(settings: Settings, folder: Path, stack: ExitStack, progress: Progress) -> None:
    by = dimension_names(settings)
    rows: dict[str, list[Row]] = {name: [] for name in SCHEMAS if name not in _LARGE}
    rows["settings"].append(_settings_row(settings, by))
    rows["scenarios"] += map(scenario_row, settings.scenarios)
    for method, effectiveness in map(custom_rows, settings.custom_methods):
        rows["custom_methods"].append(method)
        rows["custom_effectiveness"] += effectiveness
    scratch = stack.enter_context(scratch_folder(folder))
    empty = {name: pl.DataFrame(schema=SCHEMAS[name]) for name in _LARGE}
    writers = {
        name: stack.enter_context(
            closing(pq.ParquetWriter(folder / f"{name}.parquet", frame.to_arrow().schema, **_QUICK))
        )
        for name, frame in empty.items()
    }
    women, clusters, names = 0, 0, []
    for survey in read_all(settings, scratch, rows["findings"], progress):
        names.append(Names(survey))
        for name, new_rows in (
            ("surveys", [asdict(survey.about)]),
            ("codebook", survey.codebook),
            ("files", survey.fingerprints),
            ("labels", survey.labels),
            ("figures", survey.figures),
            ("survey_flags", survey.flags),
            ("factor_choices", survey.factor_choices),
            ("findings", survey.findings),
            ("abortion_rates", survey.abortion_rates),
        ):
            rows[name] += [row | {"survey_id": survey.id} for row in new_rows]
        if survey.women is not None and survey.pregnancies is not None:
            keys = {
                "survey_id": pl.lit(survey.id),
                "woman_key": pl.col("woman_key") + women,
                "cluster_key": pl.col("cluster_key") + clusters,
            }
            for name, frame in zip(_LARGE, (survey.women, survey.pregnancies), strict=True):
                columns = [keys.get(c, pl.col(c)).cast(dtype).alias(c) for c, dtype in SCHEMAS[name].items()]
                for part in frame.iter_slices(122_880):
                    writers[name].write_table(part.select(columns).to_arrow())
            women += survey.women.select(pl.max("woman_key")).item() + 1
            clusters += survey.women.select(pl.max("cluster_key")).item()
    rows["asked_pairs"] = asked_pairs(settings, names)
    for name, table in rows.items():
        pl.DataFrame(table, schema=SCHEMAS[name]).write_parquet(folder / f"{name}.parquet")


def write_inputs(settings: Settings, folder: Path, progress: Progress = lambda _: None) -> None:
    """Every build reads its files afresh: there is no cache to go stale."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as stack:
            _write(settings, folder, stack, progress)
    except OSError as error:
        raise ProxdetError(f"Cannot read or write a file: {error}. Check its permissions and the free space.") from None
