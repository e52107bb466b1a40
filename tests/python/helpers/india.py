"""Five simulated files in the layouts of NFHS-1 to NFHS-5. They describe no real people."""

from functools import cache

import polars as pl

from helpers import reference
from helpers.files import cmc, redated, write
from proxdet import simulate

STATES = ["Uttar Pradesh", "Bihar", "Odisha", "Kerala"]
TOTAL = "4 states of India"
# The first interview, v000, and the states' codes.
ROUNDS = {
    "IA1992": (cmc(1992, 4), "IA2", [24, 4, 11, 18]),
    "IA1998": (cmc(1998, 11), "IA3", [24, 4, 18, 11]),
    "IA2005": (cmc(2005, 12), "IA5", [9, 10, 21, 32]),
    "IA2015": (cmc(2015, 1), "IA6", [33, 5, 26, 17]),
    "IA2019": (cmc(2019, 6), "IA7", [9, 10, 21, 32]),
}
# NFHS-1's file labels 11 and 18 the other way round from the shipped list. NFHS-2's and NFHS-4's have no labels.
STATE_LABELS = {
    "IA1992": ["Uttar Pradesh", "Bihar", "Orissa", "Kerala"],
    "IA2005": ["[up] uttar pradesh", "[bh] bihar", "[or] orissa", "[ke] kerala"],
    "IA2019": ["uttar pradesh", "bihar", "odisha", "kerala"],
}
DISTRICTS = ["Agra", "Aurangabad", "Aurangabad", "Patna", "Puri", "Cuttack", "Kollam", "Idukki"]
# Per 1,000 women, from ../shared/published/abortion_rates_india.csv. Odisha and Kerala take their zones'.
RATES_2015 = {TOTAL: 47.0, "Uttar Pradesh": 61.1, "Bihar": 49.4, "Odisha": 52.8, "Kerala": 36.5}
NATIONAL_RATES = {"IA1992": None, "IA1998": 33.0, "IA2005": 25.7}


@cache
def women(survey_id):
    first_interview, recode, codes = ROUNDS[survey_id]
    year = int(survey_id[2:])
    frame = redated(simulate(2400, seed=year, regions=4, clusters=32).frame, first_interview)
    frame = frame.with_columns(
        v000=pl.lit(recode),
        v024=pl.col("v024").replace_strict([1, 2, 3, 4], codes),
        v312=pl.when((pl.col("v312") > 0) & (pl.col("v002") % 9 == 0)).then(18).otherwise("v312"),
        v106=(pl.col("v133") + 4) // 5,
    )
    if year < 2019:
        frame = frame.drop("^b19_.*$", "s234", "s253", "s254", *["sdist"] * (year < 2015))
    if year < 2000:
        single = (49 - pl.col("v012").cast(pl.Int32)) ** 2 // 8
        factors = {f"awfact{kind}": 100 + single * (8 + step) // 10 for step, kind in enumerate("tuwer")}
        return frame.filter(pl.col("v502") > 0).drop("s116").with_columns(v020=1, **factors)
    return frame


def write_rounds(folder):
    for survey_id, (_, recode, codes) in ROUNDS.items():
        frame = women(survey_id).rename({"IA5": {"s116": "s118"}, "IA6": {"sdist": "sdistri"}}.get(recode, {}))
        if survey_id in STATE_LABELS:
            labels = {"v024": dict(zip(codes, STATE_LABELS[survey_id], strict=True))}
            labels |= {"sdist": dict(enumerate(DISTRICTS, start=1))} if "sdist" in frame else {}
            labels |= {"v312": {18: "folk methods"}} if recode == "IA5" else {}
            write(frame, folder / f"{recode}.dta", labels)
        else:
            write(frame, folder / f"{recode}.csv")


@cache
def _nation(survey_id):
    everyone = [reference.Woman(row, standard_days=survey_id >= "IA2015") for row in women(survey_id).to_dicts()]
    thirds = reference.wealth_thirds(everyone)
    for woman in everyone:
        row, district = woman.row, woman.row.get("sdist")
        woman.areas = {TOTAL, state := STATES[ROUNDS[survey_id][2].index(row["v024"])]}
        if district:
            woman.areas.add((state, DISTRICTS[district - 1] if survey_id == "IA2019" else f"District {district}"))
        woman.categories = {
            "total": "all",
            "residence": ("urban", "rural")[row["v025"] - 1],
            "education": "<5 years" if row["v133"] < 5 else "5-9 years" if row["v133"] < 10 else "10+ years",
            "wealth": thirds[row["v191"]],
            "caste": {1: "SC/ST", 2: "SC/ST", 3: "OBC", 4: "other"}.get(row.get("s116")),
            "v106": str(row["v106"]),
        }
    return everyone


def population(row):
    """The reference implementation's population for a row of a mart."""
    survey_id, dimension, level = row["survey_id"], row["dimension"], row["area_level"]
    nation, state = _nation(survey_id), row["parent_area"] if level == "district" else row["area"]
    area = [woman for woman in nation if ((state, row["area"]) if level == "district" else state) in woman.areas]
    members = [woman for woman in area if woman.categories[dimension] == row["category"]]
    area_factor = "awfactt" if level == "national" else "awfactr"
    own_factors = {"residence": "awfactu", "education": "awfacte", "v106": "awfacte", "wealth": "awfactw"}
    factor = own_factors.get(dimension, area_factor)
    rate = NATIONAL_RATES.get(survey_id, RATES_2015[state])
    if rate:
        rate *= reference.need_per_woman(members, factor) / reference.need_per_woman(area, area_factor)
    return reference.Population(members, nation, rate, dimension != "total", factor)
