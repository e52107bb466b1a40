"""Small surveys that each hold one oddity, for one build that has them all."""

import polars as pl

from helpers.files import cmc, redated, small_survey, write
from proxdet import simulate

NOW = cmc(2020, 6)
HOSTILE = ["=1+1", "<b>bold</b>", "</script><img src=x onerror=alert(1)>", "O'Brien\"; drop table indices; --"]
HOSTILE += ["{{ 7 * 7 }} {% raw %}", "@SUM(A1) $(echo x) Côte"]


def woman(age, *births_ago, cluster=1, weight=1, **answers):
    """At an age that ends in 4 or 9, all three years of her exposure lie in her present age group."""
    row = {"v000": "KE7", "v005": weight * 10**6, "v008": NOW, "v011": NOW - 12 * age - 6, "v021": cluster}
    dates = [NOW - ago for ago in births_ago] + [None] * (4 - len(births_ago))
    return row | {f"b3_{n:02}": date for n, date in enumerate(dates, start=1)} | answers


def _rows(*women):
    return pl.DataFrame(list(women), infer_schema_length=None)


def _by_hand():
    using = {"v502": 1, "v405": 0, "v406": 0, "m4_1": 93}
    return _rows(
        woman(24, 2, cluster=1, **using | {"v312": 0, "v405": 1, "m4_1": 95}),
        woman(24, cluster=1, weight=2, **using | {"v502": 0, "v312": 1}),
        woman(24, 20, cluster=2, **using | {"v312": 1}),
        woman(29, 10, 10, 36, cluster=2, weight=3, **using | {"v312": 6}),
        woman(29, 37, cluster=1, **using | {"v312": None}),
        woman(44, 0, cluster=3, **using | {"v312": 0, "v406": 1}),
    )


def _changed(frame, rows, **values):
    chosen = pl.int_range(pl.len()).is_in(list(rows))
    return frame.with_columns(
        pl.when(chosen).then(pl.lit(value)).otherwise(name).alias(name) for name, value in values.items()
    )


def _dirty(base):
    frame = _changed(base, range(2), v011=3000)
    frame = _changed(frame, range(2, 5), v005=None)
    frame = _changed(frame, range(5, 9), v502=7)
    frame = _changed(frame, [9], b3_01=3000, b19_01=None)
    frame = _changed(frame, range(10, 16), v133=99)
    return pl.concat([frame, frame[20:25]])


def _heaped_and_displaced():
    ages = [25] * 30 + [30] * 30 + [26] * 20 + [33] * 20
    return _rows(*(woman(age, n % 36, 50 if n < 20 else 65, cluster=n % 5) for n, age in enumerate(ages)))


def _sterilized(base):
    breastfeeding = pl.when(pl.col("v008") - pl.col("b3_01") < 60).then(95)
    return base.with_columns(v312=pl.lit(6), m4_1=breastfeeding, v405=pl.lit(0), v406=pl.lit(0))


def _lopsided(base):
    """One cluster has nearly all the weight, and all the women who are not in a union."""
    # It has women in a union at every age too, so that no other cluster decides an age group's fertility.
    is_moved = (pl.col("v502") != 1) | (pl.col("v002") % 2 == 0)
    frame = base.with_columns(v021=pl.when(is_moved).then(1).otherwise("v021"))
    return frame.with_columns(v005=pl.when(pl.col("v021") == 1).then(10**9 + pl.col("v191")).otherwise(1))


def write_oddities(folder):
    """Gives the entries of `surveys`. Most name no country, so that they do not pair up as rounds."""
    base = small_survey().drop("v000")
    plain = {
        "by_hand": _by_hand(),
        "lone_mother": _rows(woman(24, 12, cluster=1, v502=1), woman(24, cluster=2, v502=1)),
        "lopsided": _lopsided(base),
        "one_cluster": base.with_columns(v021=pl.lit(7)),
        "dirty": _dirty(base),
        "heaped": _heaped_and_displaced(),
        "zero_region": base.with_columns(v005=pl.when(pl.col("v024") == 1).then("v005").otherwise(0)),
        "first_region": base.filter(v024=1),
        "sterilized": _sterilized(base),
        "no_postpartum": base.drop("v405", "v406"),
        "no_abstinence": base.drop("v406"),
        "with_v021": base,
        "without_v021": base.drop("v021"),
        "empty_v021": base.with_columns(v021=pl.lit(None, pl.Int32)),
    }
    entries = [{"path": write(frame, folder / f"{name}.csv"), "id": name} for name, frame in plain.items()]
    # No real population is all sterilized.
    next(entry for entry in entries if entry["id"] == "sterilized")["force"] = True
    # First interviews on each calendar: Tir 2008, Asar 2073, Magh 52 and Jawza 1394.
    for recode, first in {"ET7": 1301, "NP7": 2079, "NP3": 634, "AF7": 1131}.items():
        entries.append(
            {"path": write(redated(base, first).with_columns(v000=pl.lit(recode)), folder / f"{recode}.csv")}
        )
    for name, label in {"sdm_16": "Standard days method", "folk_16": "Folk method"}.items():
        frame = base.with_columns(v312=pl.lit(16))
        entries.append({"path": write(frame, folder / f"{name}.dta", {"v312": {16: label}}), "force": True})
    hostile = simulate(4000, seed=3, regions=len(HOSTILE), districts=0).frame.drop("v000", "s116")
    hostile = hostile.with_columns(
        v024=pl.col("v024").replace_strict(dict(enumerate(HOSTILE, start=1))),
        v130=(pl.col("v002") % 2).replace_strict({0: HOSTILE[0], 1: HOSTILE[1]}),
    )
    path = write(hostile, folder / "l'enquête {{ x }} $HOME (2).csv")
    entries.append({"path": path, "id": "<i>=hostile", "abortion_rate": 20, "abortion_rates": {HOSTILE[3]: 55}})
    return [entry | {"path": str(entry["path"])} for entry in entries]
