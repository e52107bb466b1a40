"""Simulated women who stand in for DHS's model survey where ../shared is absent, as in a bare clone.

They have its id, its four regions and its variables, and none of its figures. A test that needs those is marked
`needs_shared`.
"""

import os
import tempfile
import zipfile
from functools import cache
from pathlib import Path

import polars as pl
import pytest

from helpers.files import cmc, redated, write
from helpers.running import SHARED, shared
from proxdet import simulate

HAS_SHARED = SHARED.exists() or bool(os.environ.get("CI"))
needs_shared = pytest.mark.skipif(not HAS_SHARED, reason="needs ../shared, which is not part of the repository")


@cache
def _simulated(seed=1):
    frame = simulate(8000, seed=seed, regions=4, districts=0, clusters=200, sex_outside_unions=0.3).frame
    return redated(frame.drop("^s\\d+$"), cmc(2015, 6)).with_columns(
        v000=pl.lit("ZZ6"),
        v106=(pl.col("v133") + 5) // 7,
        v501=pl.col("v502").replace({2: 3}) + ((pl.col("v502") == 1) & (pl.col("v002") % 5 == 0)),
    )


def women():
    """As in ZZIR62FL_codes.csv."""
    if HAS_SHARED:
        return pl.read_csv(shared("surveys/ZZIR62FL_codes.csv"), infer_schema_length=None)
    return _simulated().drop("v536")


@cache
def _folder():
    return tempfile.TemporaryDirectory()


@cache
def download():
    """ZZIR62DT.ZIP."""
    if HAS_SHARED:
        return shared("surveys/ZZIR62DT.ZIP")
    folder = Path(_folder().name)
    stata = write(_simulated(), folder / "ZZIR62FL.DTA", {"v024": {code: f"Region {code}" for code in range(1, 5)}})
    with zipfile.ZipFile(folder / "ZZIR62DT.ZIP", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(stata, stata.name)
    return folder / "ZZIR62DT.ZIP"


def write_rounds_of_kenya(folder):
    """As ../shared/faults/doors.py names them."""
    folder.mkdir()
    for year in (2005, 2010, 2015):
        frame = redated(_simulated(year).drop("v536"), cmc(year, 6)).with_columns(v000=pl.lit("KE6"))
        frame.write_csv(folder / f"KE{year}.csv")
    return folder


def published_figures():
    """Invented, in the form of ../shared/expected/model_survey_official.csv."""
    by_age = {
        "asfr_per_1000": (120, 210, 200, 170, 130, 60, 25),
        "married_pct": (20, 60, 80, 85, 85, 80, 75),
        "contraceptive_prevalence_pct": (8, 15, 18, 22, 21, 17, 10),
    }
    totals = {"tfr": 4.6, "married_pct": 65, "contraceptive_prevalence_pct": 17.5, "unmet_need_pct": 25}
    totals |= {"using_pill_pct": 4, "using_injectables_pct": 8, "using_implants_pct": 2, "using_lam_pct": 1}
    totals |= {"median_insusceptible_months": 17, "median_amenorrhea_months": 11}
    totals |= {"mean_insusceptible_months": 18.1, "mean_amenorrhea_months": 12}
    rows = [("total", measure, value) for measure, value in totals.items()]
    rows += [
        (f"{15 + 5 * place}-{19 + 5 * place}", measure, value)
        for measure, values in by_age.items()
        for place, value in enumerate(values)
    ]
    return [
        {"residence": residence, "age_group": ages, "measure": measure, "value": round(value * scale, 1)}
        for residence, scale in {"all": 1, "urban": 0.9, "rural": 1.05}.items()
        for ages, measure, value in rows
        if residence == "all" or ages == "total" or measure == "asfr_per_1000"
    ]
