"""Runs the readers in udfs/proxdet/reading on each file, table, source and model that the settings name."""

from typing import Any

from proxdet.reading.dbt_model import read_surveys


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="table")
    return read_surveys(dbt.ref("proxdet", "survey_entries"), session)
