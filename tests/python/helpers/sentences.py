"""Inputs on which a sentence or figure could be built from something other than what was run."""

import polars as pl

from helpers import stand_ins
from helpers.files import cmc, redated
from helpers.running import shared
from proxdet import simulate

TABLES = """\
survey,country,year,area,tfr,total_marital_fertility,contraceptive_prevalence,effectiveness,infecundable_months,\
median_breastfeeding_months,abortion_rate,abortion_rate_lower,abortion_rate_upper,cm,ci
typed,Typeland,2010,Typeland,3,5,0.5,0.9,11.5,,20,10,40,,
earlier,Falland,2000,Falland,4.9,7,0.2,0.9,11.5,,30,15,60,,
later,Falland,2010,Falland,3.0,5,0.5,0.9,11.5,,25,20,35,,
given,Givenland,2010,Givenland,3,,0.5,0.9,,,20,10,40,0.6,0.7
"""


def write_sentences(folder):
    """Gives the settings."""
    whole = stand_ins.women()
    whole.with_columns(
        lives_with=pl.col("v501").replace_strict({1: "husband", 2: "partner"}, default="nobody")
    ).write_csv(folder / "model.csv")
    for year in (2005, 2015):
        frame = simulate(2000, seed=year, regions=1, districts=0).frame.drop("v024", "^s\\d+$")
        redated(frame, cmc(year, 1)).with_columns(v000=pl.lit("KE6"), v130=pl.col("v025")).write_csv(
            folder / f"{year}.csv"
        )
    (folder / "tables.csv").write_text(TABLES)
    return {
        "surveys": [
            {"path": "model.csv", "abortion_rate": 30, "abortion_range": [2, 150]},
            *("2005.csv", "2015.csv", "tables.csv"),
            *([str(shared("tables/api_ghana_regions.csv"))] if stand_ins.HAS_SHARED else []),
        ],
        "by": ["v502", "v213", "lives_with", "v130", "v106"],
        "custom_methods": [
            {"name": "weak", "like": "bongaarts_classic", "effectiveness": {"sterilization": 0.5}},
            {"name": "exposed", "like": "bongaarts_classic", "exposure": "sexual"},
        ],
    }
