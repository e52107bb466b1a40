"""Small made-up survey files, and the reader on its own, which needs no build."""

import tempfile
from functools import cache
from pathlib import Path

import polars as pl
import pyreadstat
import pytest

from proxdet import ProxdetError, simulate
from proxdet.reading.readers import read_file
from proxdet.settings.config import gather_settings
from proxdet.settings.schema import SurveyFile

_WRITERS = {
    ".dta": pyreadstat.write_dta,
    ".sav": pyreadstat.write_sav,
    ".zsav": pyreadstat.write_sav,
    ".xpt": pyreadstat.write_xport,
}


def cmc(year, month):
    return 12 * (year - 1900) + month


def redated(frame, first_interview):
    """The same lives, with fieldwork starting in another month."""
    shift = first_interview - frame["v008"].min()
    return frame.with_columns(pl.col("^(v008|v011|v231|b3_.*)$").cast(pl.Int32) + shift)


@cache
def small_survey():
    """240 simulated women under Kenya's code, with the variables that every country has."""
    frame = simulate(240, seed=5, regions=2, districts=0).frame.drop("s116", "s234", "s253", "s254")
    return frame.with_columns(v000=pl.lit("KE7"), awfactt=pl.lit(100))


def write(frame, path, labels=None, variable_labels=None, **options):
    if writer := _WRITERS.get(path.suffix.lower()):
        if labels:
            options["variable_value_labels"] = labels
        writer(frame.to_pandas(), path, column_labels=variable_labels, **options)
    elif path.suffix == ".xlsx":
        frame.write_excel(path, **options)
    elif path.suffix == ".parquet":
        frame.write_parquet(path)
    else:
        frame.write_csv(path, **options)
    return path


def read_all(path, by=(), **settings):
    with tempfile.TemporaryDirectory() as work:
        return read_file(SurveyFile(path=path, **settings), list(by), Path(work))[0]


def read(path, by=(), **settings):
    (survey,) = read_all(path, by, **settings)
    return survey


def refusal(path, by=(), **settings):
    """The message that refuses a file. Every such message names the file."""
    with pytest.raises(ProxdetError) as caught:
        read_all(path, by, **settings)
    assert path.name in str(caught.value)
    return str(caught.value)


def names(survey, variable):
    return [row["label"] for row in survey.labels if row["variable"] == variable]


def messages(survey, check_name):
    return [row["message"] for row in survey.findings if row["check_name"] == check_name]


def entry_of(config):
    return gather_settings([], config, {}).surveys[0].model_dump(exclude_unset=True)


def read_config(path):
    """The first survey of a config file."""
    with tempfile.TemporaryDirectory() as work:
        settings = gather_settings([], path, {})
        return read_file(settings.for_survey(settings.surveys[0]), [], Path(work))[0][0]


def codebook(survey, column_name):
    """What each value of a column was taken to mean."""
    return {row["value"]: row["meaning"] for row in survey.codebook if row["column_name"] == column_name}
