"""How often the 95% intervals hold the population's own value, in clustered samples from one simulated population.

    python benchmarks/coverage.py [--samples 500] [--clusters 300 40] [--stratified 300]

The population and the samples all go through `proxdet.build`. The same arguments give the same figures. It exits
with 1 if an interval covers too seldom or too often.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

import proxdet

WOMEN, CLUSTERS = 1_200_000, 50_000
KEYS = ["kind", "category", "method", "measure"]
LEAST, MOST = 0.92, 0.98
# The samples of one build. Each is a round in a series of four, so that it also gives changes from earlier ones.
ROUNDS, SERIES = 100, 4
SIDES = ("earlier", "later")
# Five parts of the towns, and five of the villages, of each of six regions.
PARTS, STRATA = 5, 60


def population(side: str) -> pl.DataFrame:
    """The two differ in their sex outside unions, and so in every index."""
    level = {"earlier": 0.1, "later": 0.3}[side]
    survey = proxdet.simulate(WOMEN, seed=1 + SIDES.index(side), clusters=CLUSTERS, sex_outside_unions=level)
    stratum = pl.struct("v024", "v025", pl.col("v001") % PARTS).rank("dense")
    return survey.frame.with_columns(v022=stratum).drop("caseid", "v024", "sdist", "v133", "v191", "s116")


def _pairs(comparisons: pl.DataFrame) -> pl.DataFrame:
    """Each term, and the difference in TFR."""
    margin, difference = 1.96 * pl.col("tfr_standard_error"), pl.col("tfr_difference")
    terms = comparisons.rename({"factor": "measure", "births": "estimate"})
    rates = terms.filter(measure="marriage").with_columns(
        measure=pl.lit("tfr"), estimate=difference, lower=difference - margin, upper=difference + margin
    )
    return pl.concat([terms, rates]).filter((pl.col("category") != "urban") | (pl.col("kind") == "ends"))


def intervals(frames: Iterable[pl.DataFrame], strata: bool = False) -> pl.DataFrame:
    """Of one build whose rounds are these frames, of the earlier and the later population in turn."""
    with tempfile.TemporaryDirectory() as folder:
        surveys = []
        for number, frame in enumerate(frames):
            dates = pl.col("^(v008|v011|v231|b3_.*)$").cast(pl.Int32) + 12 * (number - 60)
            frame.with_columns(dates).write_parquet(path := Path(folder) / f"{number}.parquet")
            surveys.append(
                {"path": path, "id": f"{SIDES[number % 2]} {number}", "covers": f"series {number // SERIES}"}
            )
        asked = [
            [{"survey": later["id"], "category": "rural"}, {"survey": earlier["id"], "category": "urban"}]
            for earlier, later in zip(surveys[::2], surveys[1::2], strict=False)
        ]
        result = proxdet.build(
            out=Path(folder) / "out", surveys=surveys, abortion_rate=45, compare=asked, strata=strata
        )
    gaps = pl.from_pandas(result.gap_to_total).with_columns(kind=pl.lit("gap"))
    changes = pl.from_pandas(result.change_exact).filter(category="rural").with_columns(kind=pl.lit("previous_round"))
    others = [
        table.filter(category="rural").rename({"factor": "measure", "births": "estimate"}) for table in (gaps, changes)
    ]
    estimates = pl.from_pandas(result.uncertainty).filter(pl.col("category") != "urban")
    parts = [
        table.select(
            *(*KEYS, "estimate", "lower", "upper"),
            side=pl.col("survey_id").str.split(" ").list.first(),
            is_measured=~pl.col("row_flags").cast(pl.String).fill_null("").str.contains("_not_measured"),
        )
        for table in (
            estimates.with_columns(kind=pl.lit("estimate")),
            _pairs(pl.from_pandas(result.comparisons)),
            *others,
        )
    ]
    return pl.concat(parts).filter("is_measured")


def true_values(populations: list[pl.DataFrame]) -> pl.DataFrame:
    truth = intervals(populations).select(*KEYS, "side", truth="estimate")
    change = truth.filter(kind="previous_round")
    backwards = change.with_columns(side=pl.lit("earlier"), truth=-pl.col("truth"))
    return pl.concat([truth, backwards, change.with_columns(kind=pl.lit("first_round"))])


def _women_of(women: pl.DataFrame, clusters: NDArray[np.int64]) -> pl.DataFrame:
    size = WOMEN // CLUSTERS
    return women[(size * clusters[:, None] + np.arange(size)).ravel()]


def simple_sample(women: pl.DataFrame, clusters: int, rng: np.random.Generator) -> pl.DataFrame:
    return _women_of(women, rng.choice(CLUSTERS, clusters, replace=False))


def stratified_sample(women: pl.DataFrame, clusters: int, rng: np.random.Generator) -> pl.DataFrame:
    """As many clusters from each stratum, which favours the towns. The weights undo that."""
    strata, parts = women["v022"].gather_every(WOMEN // CLUSTERS).to_numpy(), []
    for stratum in np.unique(strata):
        members = np.flatnonzero(strata == stratum)
        weight = (pl.col("v005") * (len(members) * STRATA / CLUSTERS)).round().cast(pl.Int32)
        parts.append(_women_of(women, rng.choice(members, clusters // STRATA, replace=False)).with_columns(weight))
    return pl.concat(parts)


def coverage(
    populations: list[pl.DataFrame], truth: pl.DataFrame, clusters: int, samples: int, strata: bool = False
) -> pl.DataFrame:
    rng, draw = np.random.default_rng(clusters), stratified_sample if strata else simple_sample

    def sample(number: int) -> pl.DataFrame:
        return draw(populations[number % 2], clusters, rng)

    rounds = (range(min(ROUNDS, samples - done)) for done in range(0, samples, ROUNDS))
    builds = (intervals(map(sample, numbers), strata) for numbers in rounds)
    drawn = pl.concat(builds).join(truth, on=[*KEYS, "side"], maintain_order="left")
    # A missing interval counts as a miss.
    held = pl.col("truth").is_between(pl.col("lower") - 1e-9, pl.col("upper") + 1e-9).fill_null(False)
    # A residual Ca makes implied fecundity and the fit of the TFR constants, until it is capped.
    is_constant = (pl.col("estimate") - pl.col("truth")).abs().median() < 1e-9
    results = drawn.group_by(KEYS, maintain_order=True).agg(n=pl.len(), share=held.mean(), is_constant=is_constant)
    # Three binomial errors, since there are hundreds of figures.
    low, high = (
        bound + side * 3 * (bound * (1 - bound) / pl.col("n")).sqrt() for bound, side in ((LEAST, -1), (MOST, 1))
    )
    return results.filter(~pl.col("is_constant")).with_columns(
        design=pl.lit(f"{clusters} clusters" + f" in {STRATA} strata" * strata),
        pct=100 * pl.col("share"),
        is_met=pl.col("share").is_between(low, high),
    )


def show(title: str, table: pl.DataFrame) -> None:
    with pl.Config(
        tbl_formatting="ASCII_MARKDOWN",
        tbl_hide_column_data_types=True,
        tbl_hide_dataframe_shape=True,
        tbl_rows=-1,
        tbl_cols=-1,
        tbl_width_chars=200,
        float_precision=1,
    ):
        print(f"\n{title}\n{table}", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--samples", type=int, default=500, help="samples of each design")
    parser.add_argument("--clusters", type=int, nargs="*", default=[300, 40], help="clusters of 24 women in a sample")
    parser.add_argument(
        "--stratified",
        type=int,
        nargs="*",
        default=[300],
        choices=range(2 * STRATA, 11 * STRATA, STRATA),
        metavar="CLUSTERS",
        help=f"the same of stratified samples: a multiple of their {STRATA} strata",
    )
    options = parser.parse_args()
    print(f"Simulating twice {WOMEN:,} women in {CLUSTERS:,} clusters ...", file=sys.stderr)
    populations = [population(side) for side in SIDES]
    truth = true_values(populations)
    designs = [(size, False) for size in options.clusters] + [(size, True) for size in options.stratified]
    results = pl.concat(coverage(populations, truth, size, options.samples, strata) for size, strata in designs)
    cases = ["kind", "design", "category"]
    for case, rows in results.group_by(cases, maintain_order=True):
        show("{}, {}, {}: coverage, %".format(*case), rows.pivot("method", index="measure", values="pct"))
    pct = pl.col("pct")
    summary = results.group_by(cases, maintain_order=True).agg(
        figures=pl.len(), least=pct.min(), median=pct.median(), most=pct.max(), missed=(~pl.col("is_met")).sum()
    )
    show(f"{options.samples} samples of each design: coverage, %", summary)
    outside = results.filter(~pl.col("share").is_between(LEAST, MOST))
    show(
        f"Outside {LEAST:.0%} to {MOST:.0%}", outside.select(*cases, "method", "measure", "pct", within_chance="is_met")
    )
    return int(not results["is_met"].all())


if __name__ == "__main__":
    sys.exit(main())
