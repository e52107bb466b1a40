"""The model survey's official tables, as the DHS API would serve them."""

import json

import polars as pl

from helpers.running import shared_rows
from helpers.stand_ins import HAS_SHARED, published_figures

_INDICATORS = {
    "tfr": "FE_FRTR_W_TFR",
    "married_pct": "MA_MSTA_W_UNI",
    "contraceptive_prevalence_pct": "FP_CUSM_W_ANY",
    "using_pill_pct": "FP_CUSM_W_PIL",
    "using_injectables_pct": "FP_CUSM_W_INJ",
    "using_implants_pct": "FP_CUSM_W_IMP",
    "using_lam_pct": "FP_CUSM_W_LAM",
    "unmet_need_pct": "FP_NADM_W_UNT",
    "median_insusceptible_months": "FE_PPID_W_MDI",
    "median_amenorrhea_months": "FE_PPID_W_MDA",
    "mean_amenorrhea_months": "FE_PPIS_W_MNA",
    "mean_insusceptible_months": "FE_PPIS_W_MNI",
    "median_abstinence_months": "XX_NOT_OURS",
}
# A former state has no LevelRank, and today's follow it.
INDIA = [
    *(("Uttar Pradesh, inc Uttarakhand", None), ("..Uttar Pradesh", 1), ("..Uttarakhand", 1)),
    *(("Dadra and Nagar Haveli, Daman and Diu", None), ("..Dadra and Nagar Haveli", 1), ("..Daman and Diu", 1)),
    *(("Jammu, Kashmir & Ladakh", 1), ("New Delhi", 1)),
]


def record(indicator, value, category="Total", label="Total", **fields):
    survey = {"DHS_CountryCode": "ZZ", "CountryName": "Model country", "SurveyYear": 2015, "SurveyType": "DHS"}
    where = {"CharacteristicCategory": category, "CharacteristicLabel": label, "IsPreferred": 1}
    return {"IndicatorId": indicator, "Value": value} | survey | where | fields


def regional(records, regions):
    """The records again for each label and LevelRank."""
    where = [
        {"CharacteristicLabel": label, "LevelRank": rank, "CharacteristicOrder": order}
        for order, (label, rank) in enumerate(regions)
    ]
    return [row | {"CharacteristicCategory": "Region"} | region for row in records for region in where]


def official_records():
    records = []
    official = shared_rows("expected/model_survey_official.csv") if HAS_SHARED else published_figures()
    for row in official:
        measure, ages, value = row["measure"], row["age_group"], float(row["value"])
        where = ("Residence", row["residence"].title()) if row["residence"] != "all" else ()
        if measure == "asfr_per_1000":
            records.append(record(f"FE_FRTR_W_A{ages[:2]}", value, *where))
        elif measure in _INDICATORS:
            records.append(
                record(_INDICATORS[measure], value, *(where if ages == "total" else ("Age (5-year groups)", ages)))
            )
    return records


def write_official_tables(folder):
    """The model survey's fertility in a JSON reply, and the rest in a CSV one; India's states; and Armenia."""
    fertility = [row for row in official_records() if row["IndicatorId"].startswith("FE_FRTR")]
    others = [row for row in official_records() if row not in fertility] + [record("FE_FRTR_W_TFR", 9.9, IsPreferred=0)]
    (folder / "fertility.json").write_text(json.dumps({"TotalPages": 1, "Data": fertility}))
    pl.DataFrame(others).write_csv(folder / "others.csv")
    totals = [row for row in shared_rows("tables/india_2015_api.csv") if row["CharacteristicLabel"] == "Total"]
    pl.DataFrame(regional(totals, INDIA)).write_csv(folder / "states.csv")
    armenia = {"FE_FRTR_W_TFR": 1.7, "FP_CUSM_W_ANY": 57.1, "FE_ABRT_W_TAR": 0.6}
    pl.DataFrame([record(*pair, DHS_CountryCode="AM") for pair in armenia.items()]).write_csv(folder / "armenia.csv")
    return [{"path": "fertility.json", "abortion_rate": 30}, "others.csv", "states.csv", "armenia.csv"]


def write_bare_countries(folder):
    """A line for every country that has a shipped abortion rate, and more years for Kenya."""
    rounds = [(row["dhs_code"] or row["country"], 2017) for row in shared_rows("published/abortion_rates_world.csv")]
    rounds += [("KE", year) for year in (2009, 2010, 2024, 2025)]
    figures = {"tfr": 4, "contraceptive_prevalence": 0.5, "cm": 0.7}
    rows = [
        {"survey": f"rate {country} {year}", "country": country, "year": year} | figures for country, year in rounds
    ]
    pl.DataFrame(rows).write_csv(folder / "bare.csv")
    return "bare.csv"
