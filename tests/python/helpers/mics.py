"""Small MICS downloads, from simulated women."""

import zipfile
from functools import cache

import polars as pl
import pyreadstat

from helpers.files import cmc, redated
from proxdet import simulate

LETTERS = {6: "A", 7: "B", 2: "C", 3: "D", 1: "F", 5: "G", 8: "L", 9: "M", 18: "X"}


@cache
def simulated():
    return redated(simulate(600, seed=8, regions=2, districts=0, sex_outside_unions=0.2).frame, cmc(2014, 3))


def round_5(frame=None):
    """The women's file and the birth history."""
    frame = (simulated() if frame is None else frame).rename({"v001": "HH1", "v002": "HH2", "v003": "LN"})
    is_pregnant, letter = pl.col("v213") == 1, pl.col("v312").replace_strict(LETTERS, default="")
    women = frame.select(
        *("HH1", "HH2", "LN"),
        WM7=1,
        WB2="v012",
        WDOI="v008",
        WDOB="v011",
        MSTATUS=pl.col("v502").replace({0: 3}),
        MA1=pl.when(v502=1).then(1).otherwise(3),
        CP1=2 - is_pregnant.cast(int),
        CP2=pl.when(~is_pregnant).then(2 - (pl.col("v312") > 0).cast(int)),
        **{f"CP3{key}": pl.when(letter == key).then(letter).otherwise(pl.lit("")) for key in "ABCDFGLMX"},
        MN23=pl.when(pl.col("v008") - pl.col("b3_01") < 24).then(1 + pl.col("v405")),
        SB3U=pl.col("v536").replace_strict({1: 1, 2: 3, 3: 4}, default=None),
        SB3N=pl.when(pl.col("v536") > 0).then(2),
        SB1=pl.when(v536=0).then(0).otherwise(17),
        HH6="v025",
        HH7="v024",
        welevel=pl.col("v133") // 7 + 1,
        wmweight=pl.col("v005") / 1e6,
    )
    births = frame.select("HH1", "HH2", "LN", "^b3_.*$").unpivot(index=["HH1", "HH2", "LN"], value_name="BH4C")
    return women, births.drop("variable").drop_nulls()


def download(path, women, births, labels=None, stem="{}", variable_labels=None):
    with zipfile.ZipFile(path, "w") as archive:
        for module, table in {"wm": women, "bh": births, "hh": women.select("HH1", hhweight=1)}.items():
            known = {name: values for name, values in (labels or {}).items() if name in table and values}
            names = {name: text for name, text in (variable_labels or {}).items() if name in table}
            file = path.with_name("member.sav")
            pyreadstat.write_sav(table.to_pandas(), file, variable_value_labels=known, column_labels=names or None)
            archive.write(file, f"data/{stem.format(module)}.sav")
    return path
