"""Reads every survey of a build, and puts them together as the tables of the input layer."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import polars as pl

from proxdet.errors import Row
from proxdet.reading.boundaries import boundaries_of
from proxdet.reading.entries import Progress, dimension_names, read_all
from proxdet.reading.formats.database import DbtDatabase
from proxdet.reading.layer import SCHEMAS
from proxdet.reading.named_comparisons import Names, asked_pairs
from proxdet.reading.readiness import method_needs
from proxdet.settings.methods import chosen_methods, custom_rows, method_rows
from proxdet.settings.scenarios import scenario_row
from proxdet.settings.schema import Settings
from proxdet.version import WAREHOUSE_FORMAT, __version__

_MICRODATA = ("women", "pregnancies")
_FRAME = {"data": {"parquet_file"}}
_TEMPORARY: Any = {"surveys": {"__all__": _FRAME | {"births": _FRAME}}}


def threads_of(settings: Settings) -> int:
    return settings.threads or min(os.cpu_count() or 1, 4)


def _settings_row(settings: Settings) -> Row:
    return settings.model_dump() | {
        "settings": settings.model_dump_json(exclude=_TEMPORARY),
        "product_version": __version__,
        "format_version": WAREHOUSE_FORMAT,
        "window_months": settings.window,
        "threads": threads_of(settings),
        "published": settings.loads_published,
        "methods": chosen_methods(settings.methods, settings.custom_methods),
        "named_dimensions": dimension_names(settings),
    }


def read_layer(
    settings: Settings, work: Path, progress: Progress = lambda _: None, dbt: DbtDatabase | None = None
) -> dict[str, pl.DataFrame]:
    """The tables of SCHEMAS. Every build reads its surveys afresh: there is no cache to go stale."""
    rows: dict[str, list[Row]] = {name: [] for name in SCHEMAS if name not in _MICRODATA}
    rows["settings"].append(_settings_row(settings))
    rows["scenarios"] += map(scenario_row, settings.scenarios)
    for method, effectiveness in map(custom_rows, settings.custom_methods):
        rows["custom_methods"].append(method)
        rows["custom_effectiveness"] += effectiveness
    methods = method_rows(settings.methods, settings.custom_methods)
    rows["method_needs"] += [row for method in methods for row in method_needs(None, method)]
    frames = {name: [pl.DataFrame(schema=SCHEMAS[name])] for name in _MICRODATA}
    women, clusters, names = 0, 0, []
    boundaries = boundaries_of(settings)
    for survey in read_all(settings, work, rows["findings"], progress, dbt):
        names.append(Names(survey))
        if boundaries:
            survey = boundaries.add(survey)
        for name, new_rows in (
            ("surveys", [asdict(survey.description)]),
            ("codebook", survey.codebook),
            ("files", survey.fingerprints),
            ("labels", survey.labels),
            ("figures", survey.figures),
            ("survey_flags", survey.flags),
            ("factor_choices", survey.factor_choices),
            ("findings", survey.findings),
            ("abortion_rates", survey.abortion_rates),
            ("method_needs", [row for each in methods if not survey.figures for row in method_needs(survey, each)]),
        ):
            rows[name] += [row | {"survey_id": survey.id} for row in new_rows]
        if survey.women is not None and survey.pregnancies is not None:
            keys = {
                "survey_id": pl.lit(survey.id),
                "woman_key": pl.col("woman_key") + women,
                "cluster_key": pl.col("cluster_key") + clusters,
                "stratum_key": pl.col("stratum_key") + clusters,
            }
            for name, frame in zip(_MICRODATA, (survey.women, survey.pregnancies), strict=True):
                columns = (keys.get(c, pl.col(c)).cast(dtype).alias(c) for c, dtype in SCHEMAS[name].items())
                frames[name].append(frame.select(columns))
            women += survey.women.select(pl.max("woman_key")).item() + 1
            clusters += survey.women.select(pl.max("cluster_key")).item()
    rows["asked_pairs"] = asked_pairs(settings, names)
    if boundaries:
        rows["findings"] += boundaries.finish()
        rows["boundaries"] = boundaries.rows
    smaller = {name: pl.DataFrame(table, schema=SCHEMAS[name]) for name, table in rows.items()}
    return smaller | {name: pl.concat(parts) for name, parts in frames.items()}
