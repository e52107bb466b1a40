"""The same women as a DHS file, as a MICS download and in the plain layout, each written by the tests' own route.

They come in DHS's names, and have only the answers that all three can hold.
"""

import polars as pl

from helpers.files import cmc, redated
from helpers.mics import LETTERS
from helpers.plain import CONTRACEPTIVES
from proxdet import simulate
from proxdet.reading.dhs.read_dhs import read_dhs
from proxdet.reading.formats.table import FrameTable
from proxdet.reading.mics.read_mics import read_mics
from proxdet.reading.plain.read_plain import read_plain
from proxdet.reading.readers import new_draft
from proxdet.settings.schema import SurveyFile

AGO, HISTORY = pl.col("v008") - pl.col("b3_01"), pl.col("^b3_.*$")
# Columns that go to every reader as they are, without this prefix.
_OWN = pl.col("^own_.*$").name.map(lambda name: name.removeprefix("own_"))
REGIONS = {code: f"Province {code}" for code in range(1, 7)}


def women():
    frame = redated(simulate(3000, seed=11, regions=6, districts=0, sex_outside_unions=0.2).frame, cmc(2014, 3))
    return frame.select(
        *("v005", "v008", "v011", "v012", "v021", "v024", "v025", "v133", "v191", "v201", "v213", "v502", "v536"),
        HISTORY,
        pl.col("v312").replace(18, 10),
        v405=((pl.col("v405") == 1) & (AGO < 24) & (pl.col("v213") == 0)).fill_null(False).cast(pl.Int32),
    ).cast(pl.Int32)


def _births(frame):
    return frame.select("id", HISTORY).unpivot(index="id", value_name="date").drop_nulls().drop("variable")


def _read(reader, frame, births, region, settings):
    """Beside a survey's settings, `by`, `window` and the `regions`' labels."""
    by, regions = settings.pop("by", []), settings.pop("regions", REGIONS)
    window = settings.pop("window", 36)
    entry = SurveyFile(path="Kenya MICS6.zip", country="Kenya", **settings)
    table = FrameTable("women", frame.select(c for c in frame if c.count()), {region: regions})
    births = None if births is None else FrameTable("births", births, {})
    return reader(table, births, entry, by, new_draft(table, entry, births, window))


def as_dhs(frame, **settings):
    return _read(read_dhs, frame.with_columns(_OWN, v000=pl.lit("KE6")), None, "v024", settings)


def as_plain(frame, **settings):
    frame = frame.with_row_index("id")
    women = frame.select(
        _OWN,
        **{"woman_id": "id", "weight": "v005", "interview_date": "v008", "date_of_birth": "v011", "age": "v012"},
        **{"cluster": "v021", "region": "v024", "education_years": "v133", "wealth_score": "v191"},
        **{"children_ever_born": "v201", "pregnant": "v213", "amenorrheic": "v405"},
        residence=pl.col("v025").replace_strict({1: "urban", 2: "rural"}),
        union=pl.col("v502").replace_strict({0: "never", 1: "current", 2: "former"}),
        contraceptive=pl.col("v312").replace_strict(CONTRACEPTIVES | {10: "other"}),
        recent_sex=pl.col("v536") == 1,
    )
    return _read(read_plain, women, _births(frame).rename({"id": "woman_id"}), "region", settings)


def as_mics(frame, **settings):
    frame, letter = frame.with_row_index("id"), pl.col("v312").replace_strict(LETTERS | {10: "X"}, default="")
    women = frame.select(
        _OWN,
        **{"HH1": "v021", "HH2": "id", "LN": 1, "WM7": 1, "WB2": "v012", "WDOI": "v008", "WDOB": "v011"},
        **{"wmweight": "v005", "HH6": "v025", "HH7": "v024", "wscore": "v191", "CEB": "v201"},
        **{f"CP3{key}": pl.when(letter == key).then(letter).otherwise(pl.lit("")) for key in "ABCDFGLMX"},
        MSTATUS=pl.col("v502").replace({0: 3}),
        CP1=2 - pl.col("v213"),
        CP2=2 - (pl.col("v312") > 0).cast(int),
        MN23=pl.when(AGO < 24).then(1 + pl.col("v405")),
        SB3U=pl.col("v536").replace_strict({0: 4, 1: 1, 2: 3, 3: 4}),
        SB3N=pl.when(pl.col("v536").is_not_null()).then(2),
        welevel=pl.col("v133") // 7,
    )
    births = _births(frame).join(frame.select("id", HH1="v021"), on="id").select("HH1", HH2="id", LN=1, BH4C="date")
    return _read(read_mics, women, births, "HH7", settings)


READERS = {"dhs": as_dhs, "mics": as_mics, "plain": as_plain}
