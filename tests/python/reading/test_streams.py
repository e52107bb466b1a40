"""Zipped Stata and fixed-width files are read as streams, and give what the unpacked files give."""

import gzip
import zipfile

import numpy as np
import pandas as pd
import polars as pl
import pytest
from polars.testing import assert_series_equal

from helpers.files import read, refusal
from helpers.running import shared
from helpers.stand_ins import download
from proxdet.reading.formats.archives import Packed
from proxdet.reading.formats.files import open_file
from proxdet.reading.formats.table import Hints

FRAME = pd.DataFrame(
    {
        "small": pd.array([100, None, -127], "Int8"),
        "text": ["Côte", "", "b"],
        "region": pd.Categorical(["Sud", "Nord", "Forêt"]),
        "large": pd.array([1_000_000, -5, None], "Int32"),
        "real": [0.5, None, 1e300],
        "when": pd.to_datetime(["2002-03-01", "1999-12-31", None]),
        "lengthy": ["x" * 200, "y", "x" * 200],
    }
)


def zipped(path):
    with zipfile.ZipFile(path.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(path, path.name)
    return path.with_suffix(".zip")


@pytest.fixture
def never_unpacked(monkeypatch):
    unpack = Packed.unpack
    monkeypatch.setattr(
        Packed, "unpack", lambda own: pytest.fail("unpacked") if own.path.suffix in (".dta", ".dat") else unpack(own)
    )


@pytest.mark.parametrize("byteorder", ["little", "big"])
@pytest.mark.parametrize("version", [114, 117, 118, 119])
def test_every_stata_format_gives_its_columns_and_labels(tmp_path, never_unpacked, version, byteorder):
    options = {"convert_strl": ["lengthy"]} if version > 114 else {}
    FRAME.to_stata(
        path := tmp_path / "any.dta", write_index=False, version=version, byteorder=byteorder,
        convert_dates={"when": "td"}, variable_labels={"region": "Région"}, **options,
    )  # fmt: skip
    positions, found = [0, 2, 3, 5, 6], []
    for each in (path, zipped(path)):
        with open_file(str(each), Hints(None, None, frozenset(), ()), lambda _, members: members[0], tmp_path) as (
            table,
            _,
        ):
            assert table.columns == list(FRAME) and table.value_labels(2) == {0: "Forêt", 1: "Nord", 2: "Sud"}
            found.append(list(map(table.read(positions), positions)))
    assert table.variable_label(2) == "Région" and found[1][2].to_list() == [1_000_000, -5, None]
    for unpacked, streamed in zip(*found, strict=True):
        assert_series_equal(unpacked, streamed)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ZZIR62DT.ZIP", "ZZIR62FL.ZIP"])
def test_the_model_survey_as_downloaded_is_never_unpacked(tmp_path, never_unpacked, monkeypatch, name):
    with zipfile.ZipFile(shared(f"surveys/{name}")) as archive:
        archive.extractall(tmp_path)
    (path,) = (path for path in tmp_path.iterdir() if path.suffix.lower() in (".dta", ".dat"))
    path.with_name(f"{path.name}.gz").write_bytes(gzip.compress(path.read_bytes(), 1))
    with monkeypatch.context() as whole:
        whole.setattr("proxdet.reading.formats.files.stream_stata", lambda *_: None)
        unpacked = read(path)
    for streamed in map(read, (path, shared(f"surveys/{name}"), path.with_name(f"{path.name}.gz"))):
        assert streamed.women.equals(unpacked.women) and streamed.areas == unpacked.areas != ()
        assert pl.DataFrame(streamed.labels).equals(pl.DataFrame(unpacked.labels))


@pytest.mark.parametrize("name", ["ZZIR62DT.ZIP", "ZZIR62FL.ZIP"])
@pytest.mark.parametrize("damage", ["cut", "a bit of the data", "the checksum"])
def test_a_damaged_zip_is_refused(tmp_path, name, damage):
    whole = download() if "DT" in name else shared(f"surveys/{name}")
    data = bytearray(whole.read_bytes())
    with zipfile.ZipFile(whole) as archive:
        member = max(archive.infolist(), key=lambda info: info.file_size)
    if damage == "cut":
        del data[len(data) // 2 :]
    elif damage == "the checksum":
        data = data.replace(member.CRC.to_bytes(4, "little"), bytes(4))
    else:
        data[member.header_offset + member.compress_size // 2] ^= 4
    (tmp_path / name).write_bytes(data)
    assert "truncated" in refusal(tmp_path / name)


@pytest.mark.parametrize("kept", [0.0001, 0.5, 0.9999])
def test_a_cut_stata_file_in_a_whole_zip_is_refused(tmp_path, kept):
    with zipfile.ZipFile(download()) as archive:
        data = archive.read(max(archive.infolist(), key=lambda info: info.file_size))
    (tmp_path / "ZZIR62FL.DTA").write_bytes(data[: int(kept * len(data))])
    assert "truncated" in refusal(zipped(tmp_path / "ZZIR62FL.DTA"))


@pytest.mark.parametrize("pack", [zipped, lambda path: path], ids=["zipped", "unpacked"])
def test_statas_lettered_missing_values_are_no_numbers(tmp_path, pack):
    # Each type's highest number, which . and .a to .z follow.
    highest = {"int8": 100, "int16": 32_740, "int32": 2_147_483_620}
    marks = {name: np.array([11, 22, 33, 44], name) for name in highest}
    pd.DataFrame(marks).to_stata(path := tmp_path / "any.dta", write_index=False, version=118)
    data = path.read_bytes()
    rows = b"".join(np.array(most + step, name).tobytes() for step in (0, 1, 2, 27) for name, most in highest.items())
    start = data.index(b"<data>") + len(b"<data>")
    path.write_bytes(data[:start] + rows + data[start + len(rows) :])
    hints = Hints(None, None, frozenset(), ())
    with open_file(str(pack(path)), hints, lambda _, members: members[0], tmp_path) as (table, _):
        columns = [column.to_list() for column in map(table.read([0, 1, 2]), range(3))]
    assert columns == [[most, None, None, None] for most in highest.values()]
