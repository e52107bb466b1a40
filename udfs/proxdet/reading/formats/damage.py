"""Words what the libraries raise for a damaged file, or one too large, under that file's name."""

import csv
import gzip
import lzma
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import fastexcel
import polars as pl
import pyarrow as pa
from isal import isal_zlib

from proxdet.errors import ProxdetError, first_line

# polars-readstat raises RuntimeError and ValueError.
_DAMAGE: tuple[Any, ...] = (
    RuntimeError,
    ValueError,
    EOFError,
    csv.Error,
    gzip.BadGzipFile,
    zipfile.BadZipFile,
    lzma.LZMAError,
    zlib.error,
    isal_zlib.error,
    struct.error,
    fastexcel.FastExcelError,
    pa.ArrowException,
    pl.exceptions.PolarsError,
    pl.exceptions.PanicException,
)


@contextmanager
def naming_damage(name: str) -> Iterator[None]:
    try:
        yield
    except UnicodeError as error:
        raise ProxdetError(
            f"{name} is not text in the encoding expected ({error}). Save it as UTF-8, "
            "or set `encoding` for it in a config file."
        ) from None
    except MemoryError:
        raise ProxdetError(
            f"{name} does not fit in the memory that is free. Close other programs, or save only the columns that you "
            "need. An R file or a workbook is held whole, whereas Stata, Parquet and CSV files are read in part."
        ) from None
    except _DAMAGE as error:
        detail = first_line(error)
        raise ProxdetError(
            f"{name} is truncated, damaged or not what its name says ({detail}). Download or export it again."
        ) from None
