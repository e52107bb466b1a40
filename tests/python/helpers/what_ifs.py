"""Scenarios, and the same simulated women as each scenario would have them, for a build of their own."""

import random
from functools import cache

import polars as pl

from helpers.reference import AGES
from helpers.running import shared, shared_rows
from proxdet import simulate

IN_UNION, USES, WEIGHT = pl.col("v502") == 1, pl.col("v312") > 0, pl.col("v005")
METHODS = ["bongaarts_classic", "jayachandran_stover_2018", "sexual_exposure", "bongaarts_2015"]
# By bongaarts_2015, the expected TFR of the model survey with 25 points more prevalence.
TARGET_TFR = 3.849977
# The corners of the report's sliders.
CORNERS = [(use, married) for use in (-0.3, -0.15, 0.15, 0.3) for married in (-0.3, 0.1)]


def _share(kind, among):
    """Of the women of her age group."""
    return ((WEIGHT * (kind & among)).sum() / (WEIGHT * among).sum()).over(pl.col("v012") // 5)


def _reweighted(frame, kind, among, new_share):
    """Each age group's women keep their total weight, and a kind of them has another share of it."""
    old = _share(kind, among)
    factor = pl.when(~among).then(1).when(kind).then(new_share / old).otherwise((1 - new_share) / (1 - old))
    return frame.with_columns(v005=WEIGHT * factor)


@cache
def simulated():
    frame = simulate(3000, seed=18, regions=1, districts=0, sex_outside_unions=0.5).frame
    return frame.drop("v000", "v024", "v025", "v133", "v191", "^s\\d+$").with_columns(WEIGHT.cast(pl.Float64))


def edited(scenario):
    frame = simulated()
    if "prevalence" in scenario:
        now = (WEIGHT * (USES & IN_UNION)).sum() / (WEIGHT * IN_UNION).sum()
        frame = _reweighted(frame, USES, IN_UNION, _share(USES, IN_UNION) * (1 + scenario["prevalence"]["shift"] / now))
    if "method_mix" in scenario:
        frame = frame.with_columns(v312=pl.when(USES & IN_UNION).then(2).otherwise("v312"))
    if "married" in scenario:
        groups = [3 + AGES.index(group) for group in scenario["married"]["ages"]]
        scale = pl.when((pl.col("v012") // 5).is_in(groups)).then(scenario["married"]["scale"]).otherwise(1)
        frame = _reweighted(frame, IN_UNION, pl.col("v012") > 0, scale * _share(IN_UNION, pl.col("v012") > 0))
    return frame


def random_scenarios():
    draw = random.Random(18)
    for number in range(8):
        levers = {
            "prevalence": {"shift": draw.uniform(-0.3, 0.1)},
            "married": {"scale": draw.uniform(0.4, 1), "ages": draw.sample(AGES, draw.randint(1, 7))},
            "method_mix": {"set": {"iud": 1}},
        }
        # Every choice of levers comes once, and all three twice.
        yield {"name": f"drawn {number}"} | {
            name: levers[name] for bit, name in enumerate(levers) if (number or 7) >> bit & 1
        }


def _expected_scenarios():
    for name in dict.fromkeys(row["scenario"] for row in shared_rows("expected/model_survey_scenarios.csv")):
        edits = [part.split() for part in name.split("; ")]
        yield {"name": name} | {lever: {edit[0]: float(edit[1])} if edit else True for lever, *edit in edits}


def write_what_ifs(folder):
    """Gives the settings."""
    surveys = [str(shared("surveys/ZZIR62DT.ZIP"))]
    for name, frame in {"as it is": simulated(), **{each["name"]: edited(each) for each in random_scenarios()}}.items():
        frame.write_parquet(folder / f"{name}.parquet")
        surveys.append(f"{name}.parquet")
    corners = [
        {"name": f"corner {use} {married}", "prevalence": {"shift": use}, "married": {"scale": 1 + married}}
        | {"infecundable_months": {"shift": months}, "abortion_rate": {"scale": 1.5}}
        for (use, married), months in zip(CORNERS, [-6, 6] * 4, strict=True)
    ]
    scenarios = [each | {"surveys": ["ZZ2015"]} for each in (*_expected_scenarios(), *corners)]
    scenarios += [each | {"surveys": ["as it is"]} for each in random_scenarios()]
    return {"surveys": surveys, "abortion_rate": 30, "scenarios": scenarios, "target_tfr": TARGET_TFR}
