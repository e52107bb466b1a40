"""The model survey's official tables, as the DHS API would serve them."""

import json

import polars as pl

from helpers.running import shared_rows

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


def record(indicator, value, category="Total", label="Total", **fields):
    survey = {"DHS_CountryCode": "ZZ", "CountryName": "Model country", "SurveyYear": 2015, "SurveyType": "DHS"}
    where = {"CharacteristicCategory": category, "CharacteristicLabel": label, "IsPreferred": 1}
    return {"IndicatorId": indicator, "Value": value} | survey | where | fields


def write_official_tables(folder):
    """Fertility in a JSON reply, and the rest in a CSV one."""
    fertility, others = [], []
    for row in shared_rows("expected/model_survey_official.csv"):
        measure, ages, value = row["measure"], row["age_group"], float(row["value"])
        where = ("Residence", row["residence"].title()) if row["residence"] != "all" else ()
        if measure == "asfr_per_1000":
            fertility.append(record(f"FE_FRTR_W_A{ages[:2]}", value, *where))
        elif measure in _INDICATORS:
            others.append(
                record(_INDICATORS[measure], value, *(where if ages == "total" else ("Age (5-year groups)", ages)))
            )
    others.append(record("FE_FRTR_W_TFR", 9.9, IsPreferred=0))
    (folder / "fertility.json").write_text(json.dumps({"TotalPages": 1, "Data": fertility}))
    pl.DataFrame(others).write_csv(folder / "others.csv")
    return [{"path": "fertility.json", "abortion_rate": 30}, "others.csv"]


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
