"""One build for the laws of scenarios, changes and gaps: every source, every method, and subgroups."""

from functools import cache

import polars as pl

from helpers import reference
from helpers.files import cmc, redated, write
from helpers.reference import AGES
from proxdet import simulate

DIMENSIONS = ("total", "residence", "education", "wealth", "v130")
NOTHING = {
    "prevalence": {"shift": 0},
    "married": {"shift": 0},
    "infecundable_months": {"shift": 0},
    "abortion_rate": {"shift": 0},
}
MORE_INHIBITION = {
    "prevalence": {"shift": 0.05},
    "married": {"shift": -0.05},
    "infecundable_months": {"shift": 0.5},
    "abortion_rate": {"shift": 5},
    "meet_unmet_need": True,
}
# Points of the report's grid.
ON_THE_GRID = {
    "prevalence": {"shift": 0.1},
    "married": {"scale": 0.8},
    "infecundable_months": {"shift": 3},
    "abortion_rate": {"scale": 1.5},
}
CUSTOM_METHODS = [
    {"name": "mine", "like": "singh_2022", "total_fecundity": 15.3},
    {"name": "my_exposure", "like": "bongaarts_classic", "exposure": "sexual", "label": "My <exposure>"},
    {"name": "my_pill", "like": "bongaarts_classic", "effectiveness": {"pill": 0.5}},
    {"name": "my_flat", "like": "jayachandran_stover_2018", "fecundity_adjustments": [1] * 7},
]
UNMET_NEED = [0.3, 0.3, 0.2, 0.2, 0.1, 0.1, 0.05]
MARRIED = [0.2, 0.6, 0.8, 0.9, 0.9, 0.8, 0.8]
ASFR = [0.08, 0.2, 0.2, 0.15, 0.1, 0.04, 0.01]


@cache
def kenya(year):
    """Regions have no labels, and every woman has the same v130."""
    frame = simulate(5000, seed=year, regions=3, districts=0, sex_outside_unions=0.1).frame
    frame = frame.drop("s116", "s234", "s253", "s254").with_columns(v000=pl.lit("KE7"), v130=1)
    return redated(frame, cmc(year, 1))


def rural_teenagers_married():
    women = [reference.Woman(row) for row in kenya(2020).filter(pl.col("v012") < 20, v025=2).to_dicts()]
    return reference.total(women, lambda woman: woman.married) / reference.total(women)


def _by_age(survey, year, exposed=False):
    whole = {"contraceptive_prevalence": 0.4, "effectiveness": 0.9, "infecundable_months": 11.5, "abortion_rate": 30}
    whole |= {"abortion_rate_lower": 15, "abortion_rate_upper": 60, "births_outside_unions": 0.3} if exposed else {}
    ages = [
        {"age_group": group, "asfr": f, "married": m, "unmet_need": need, "contraceptive_prevalence": 0.4, "overlap": 0}
        | ({"exposed": m + 0.1} if exposed else {})
        for group, f, m, need in zip(AGES, ASFR, MARRIED, UNMET_NEED, strict=True)
    ]
    return [{"survey": survey, "country": "Needland", "year": year} | row for row in (whole, *ages)]


def _scenarios():
    scenarios = []
    for dimension in DIMENSIONS:
        where = {"dimension": dimension}
        scenarios += [{"name": f"same {lever} {dimension}", **where, lever: edit} for lever, edit in NOTHING.items()]
        scenarios += [{"name": f"more {k} {dimension}", **where, k: edit} for k, edit in MORE_INHIBITION.items()]
    rural = {"surveys": ["KE2020"], "areas": ["Kenya"], "dimension": "residence", "categories": ["rural"]}
    return [
        *scenarios,
        {"name": "as observed", **rural, "married": {"set": rural_teenagers_married(), "ages": ["15-19"]}},
        *({"name": f"abortion {rate}", "abortion_rate": {"set": rate}} for rate in (20, 30, 250)),
        {"name": "together", **ON_THE_GRID},
    ]


def write_comparisons(folder):
    """Gives the settings."""
    rounds = [{"path": str(write(kenya(year), folder / f"{year}.csv")), "abortion_rate": 30} for year in (2010, 2020)]
    (folder / "between.csv").write_text("country,year,tfr\nKenya,2014,3.9\n")
    pl.DataFrame(_by_age("need", 2000) + _by_age("exposed", 2010, True), infer_schema_length=None).write_csv(
        folder / "ages.csv"
    )
    # Each round of Ownland has its own rate, from one table.
    (folder / "own.csv").write_text(
        "country,year,tfr,cm,cc,ci,contraceptive_prevalence,abortion_rate\n"
        "Ownland,2000,4,0.7,0.7,0.6,0.3,20\nOwnland,2010,3,0.6,0.6,0.7,0.4,40\n"
    )
    return {
        "surveys": [*rounds, "between.csv", "ages.csv", "own.csv"],
        "published": True,
        "by": ["v130"],
        "scenarios": _scenarios(),
        "custom_methods": CUSTOM_METHODS,
    }
