"""Draws a clustered sample of simulated women and writes their lives down as a DHS women's file."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import polars as pl

from proxdet.errors import ProxdetError
from proxdet.simulation.lives import MOST_BIRTHS, NEVER, Integers, Lives, simulate_lives

RECODE = "SIM7"
_FIRST_INTERVIEW = 1441  # January 2020
_CHUNK = 100_000
_REGION_NAMES = [
    f"{start}{end}"
    for end, start in product(
        ("land", "mark", "shire", "vale", "moor", "holm"), ("Demo", "Dummy", "Fable", "Mock", "Sample", "Toy")
    )
]


@dataclass
class SimulatedSurvey:
    """The women in DHS layout, and the value labels of their regions and districts."""

    frame: pl.DataFrame
    labels: dict[str, dict[int, str]]


def _where(known: np.ndarray, values: np.ndarray, dtype: type[pl.DataType] = pl.Int8) -> pl.Series:
    return pl.select(pl.when(pl.Series(known)).then(pl.Series(values)).cast(dtype)).to_series()


def _birth_history(lives: Lives, interview: Integers, rng: np.random.Generator) -> dict[str, pl.Series]:
    dates, ages = {}, {}
    # A child whose day of birth has not yet come round is a month younger than the month codes say.
    not_yet = rng.integers(0, 2, len(interview))
    for index in range(MOST_BIRTHS):
        months_ago = lives.births[np.arange(len(interview)), np.maximum(lives.parity - 1 - index, 0)]
        born = lives.parity > index
        dates[f"b3_{index + 1:02}"] = _where(born, interview - months_ago, pl.Int16)
        ages[f"b19_{index + 1:02}"] = _where(born, np.maximum(months_ago - not_yet, 0), pl.Int16)
    return dates | ages


def _answers(lives: Lives, interview: Integers, rng: np.random.Generator) -> dict[str, pl.Series]:
    count, since_birth = len(interview), lives.last_birth
    everyone, recent = np.full(count, True), since_birth < 60
    in_union = (lives.marriage >= 0) & (lives.union_end < 0)
    pregnant = lives.due < 0
    method = np.where(lives.has_partner(slice(None), 0) | (lives.method == 6), lives.method, 0)
    operated = lives.hysterectomy >= 0
    in_need = in_union & (method == 0) & ~pregnant & ~operated & (rng.random(count) < 0.35)
    has_enough = lives.parity >= lives.wanted
    return {
        "v201": _where(everyone, lives.parity),
        "v502": _where(everyone, np.where(lives.marriage < 0, 0, np.where(in_union, 1, 2))),
        "v312": _where(everyone, method),
        "v405": _where(everyone, (since_birth < lives.amenorrhea) & ~pregnant),
        "v406": _where(everyone, (since_birth < lives.abstinence) & ~pregnant),
        "m4_1": _where(recent, np.where((since_birth < lives.breastfeeding) & ~pregnant, 95, 93)),
        "m7_1": _where(recent, np.minimum(since_birth, lives.amenorrhea)),
        "m9_1": _where(recent, np.minimum(since_birth, lives.abstinence)),
        "v411": _where(since_birth < 24, rng.random(count) * 12 < since_birth + 1),
        "v414e": _where(since_birth < 24, rng.random(count) * 6 < since_birth - 3),
        "v626a": _where(everyone, np.where(in_need, 1 + has_enough, np.where(method > 0, 3 + has_enough, 7))),
        "v231": _where(lives.loss < NEVER, interview - lives.loss, pl.Int16),
        "s234": _where(lives.loss < 60, lives.loss_kind),
        "s253": _where(everyone, operated),
        "s254": _where(operated, lives.hysterectomy // 12),
    }


def _sexual_activity(lives: Lives) -> dict[str, pl.Series]:
    pregnant, everyone = lives.due < 0, np.full(len(lives.due), True)
    abstains = (lives.last_birth < lives.abstinence) & ~pregnant
    never = np.maximum(lives.marriage, lives.debut) < 0
    activity = np.select([never, abstains, lives.has_partner(slice(None), 0)], [0, 2, 1], 3)
    return {"v536": _where(everyone, activity), "v213": _where(everyone, pregnant)}


def _interview(places: pl.DataFrame, sex_outside_unions: float | None, rng: np.random.Generator) -> pl.DataFrame:
    count = places.height
    pyramid = np.linspace(1.3, 0.7, 420)
    age_months = np.sort(180 + rng.choice(420, count, p=pyramid / pyramid.sum()))[::-1]
    places = places[rng.permutation(count)]
    modernity = places["modernity"].to_numpy() + rng.normal(0, 0.6, count)
    schooling = 7.5 + 3 * modernity - (age_months / 12 - 30) * 0.2 + rng.normal(0, 3, count)
    lives = simulate_lives(age_months, modernity, sex_outside_unions or 0, rng)
    interview = places["v008"].to_numpy().astype(np.int64)
    return places.drop("modernity").with_columns(
        v011=pl.Series(interview - age_months, dtype=pl.Int16),
        v012=pl.Series(age_months // 12, dtype=pl.Int8),
        v133=pl.Series(np.clip(np.rint(schooling), 0, 20)).cast(pl.Int8),
        v191=pl.Series(np.rint(80_000 * (modernity + rng.normal(0, 0.7, count)))).cast(pl.Int32),
        s116=pl.Series(1 + np.digitize(0.4 * modernity + rng.normal(0, 1, count), [-0.9, -0.5, 0.7]), dtype=pl.Int8),
        **_answers(lives, interview, rng),
        **_birth_history(lives, interview, rng),
        **({} if sex_outside_unions is None else _sexual_activity(lives)),
    )


def _places(women: int, clusters: int, regions: int, districts: int, rng: np.random.Generator) -> pl.DataFrame:
    """One row per woman, with what her cluster gives her."""
    areas = districts or regions
    area = np.arange(clusters) * areas // clusters
    region = area * regions // areas
    urban = rng.random(clusters) < 0.3
    modernity = np.linspace(-0.8, 0.8, regions)[rng.permutation(regions)][region] + 0.7 * (urban - 0.3)
    frame = pl.DataFrame(
        {
            "v001": pl.Series(np.arange(1, clusters + 1), dtype=pl.Int32),
            "v005": pl.Series(np.rint(1e6 * rng.lognormal(-0.08, 0.4, clusters))).cast(pl.Int32),
            "v008": pl.Series(_FIRST_INTERVIEW + np.arange(clusters) % 12, dtype=pl.Int16),
            "v024": pl.Series(region + 1, dtype=pl.Int16),
            "v025": pl.Series(2 - urban, dtype=pl.Int8),
            "modernity": modernity + rng.normal(0, 0.35, clusters),
        }
        | ({"sdist": pl.Series(area + 1, dtype=pl.Int16)} if districts else {})
    )
    return frame[np.arange(women) * clusters // women].with_columns(
        v002=pl.int_range(1, pl.len() + 1, dtype=pl.Int32).over("v001"), v003=pl.lit(2, pl.Int8), v021="v001"
    )


def simulate(
    women: int = 12_000,
    *,
    seed: int = 1,
    regions: int = 6,
    districts: int | None = None,
    clusters: int | None = None,
    sex_outside_unions: float | None = None,
) -> SimulatedSurvey:
    """A survey of any size, the same for the same arguments. Its v000 marks it as simulated wherever it is read.

    `sex_outside_unions` is the share of women, from 0 to 1, who have a partner whenever they are not in a union, from
    about age 16. They enter unions later, and conceive and use contraception as other women do. With any level the
    survey asks about sex.
    """
    if not 0 <= (sex_outside_unions or 0) <= 1:
        raise ProxdetError(f"sex_outside_unions is {sex_outside_unions}. Give a share of women, from 0 to 1.")
    rng = np.random.default_rng(seed)
    districts = 2 * regions if districts is None else districts
    places = _places(women, clusters or max(women // 24, districts, regions), regions, districts, rng)
    frame = pl.concat(_interview(chunk, sex_outside_unions, rng) for chunk in places.iter_slices(_CHUNK)).sort(
        "v001", "v002"
    )
    frame = frame.select(
        pl.format("{} {} {}", "v001", "v002", "v003").alias("caseid"), pl.lit(RECODE).alias("v000"), pl.all()
    )
    names = [
        _REGION_NAMES[code] if code < len(_REGION_NAMES) else f"Invented region {code + 1}" for code in range(regions)
    ]
    return SimulatedSurvey(
        frame,
        {
            "v024": dict(enumerate(names, start=1)),
            "sdist": {code: f"Invented district {code}" for code in range(1, districts + 1)},
        },
    )
