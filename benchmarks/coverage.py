"""How often the 95% intervals hold the population's own value, in clustered samples from one simulated population.

    python benchmarks/coverage.py [--samples 500] [--clusters 300 40]

The population and the samples all go through `proxdet.build`. The same arguments give the same figures.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import polars as pl

import proxdet

WOMEN, CLUSTERS = 1_200_000, 50_000
KEYS = ["category", "method", "measure"]
USUAL_PCT = (92, 98)


def estimates(frames: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """The `uncertainty` mart of one build that has each frame as a survey."""
    with tempfile.TemporaryDirectory() as folder:
        surveys = []
        for number, frame in enumerate(frames):
            frame.write_parquet(path := Path(folder) / f"{number}.parquet")
            surveys.append({"path": path, "id": f"sample_{number}"})
        return pl.from_pandas(proxdet.build(out=Path(folder) / "out", surveys=surveys).uncertainty)


def coverage(population: pl.DataFrame, truth: pl.DataFrame, clusters: int, samples: int) -> pl.DataFrame:
    rng = np.random.default_rng(clusters)
    draws = (1 + rng.choice(CLUSTERS, clusters, replace=False) for _ in range(samples))
    drawn = estimates(population.filter(pl.col("v021").is_in(draw)) for draw in draws).join(truth, on=KEYS)
    # A residual Ca makes implied fecundity a constant, which has no spread to compare with.
    spread = pl.when(pl.col("estimate").std() > 1e-9).then(pl.col("estimate").std())
    # A missing interval counts as a miss.
    held = pl.col("truth").is_between("lower", "upper").fill_null(False)
    return drawn.group_by(KEYS, maintain_order=True).agg(
        coverage_pct=100 * held.sum() / samples,
        bias_in_sd=(pl.col("estimate") - pl.col("truth")).mean() / spread,
        se_over_sd=(pl.col("standard_error") ** 2).mean().sqrt() / spread,
        se_variation=pl.col("standard_error").std() / pl.col("standard_error").mean(),
    )


def show(title: str, results: pl.DataFrame) -> None:
    with pl.Config(
        tbl_formatting="ASCII_MARKDOWN",
        tbl_hide_column_data_types=True,
        tbl_hide_dataframe_shape=True,
        tbl_rows=-1,
        tbl_cols=-1,
        tbl_width_chars=200,
        float_precision=2,
    ):
        print(f"\n{title}: coverage, %\n{results.pivot('method', index='measure', values='coverage_pct')}")
        unusual = results.filter(~pl.col("coverage_pct").is_between(*USUAL_PCT)).drop("category")
        print(f"\nOutside {USUAL_PCT[0]} to {USUAL_PCT[1]}%: {unusual.height} of {results.height}\n{unusual}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--samples", type=int, default=500, help="samples of each size")
    parser.add_argument("--clusters", type=int, nargs="+", default=[300, 40], help="clusters of 24 women in a sample")
    options = parser.parse_args()
    print(f"Simulating {WOMEN:,} women in {CLUSTERS:,} clusters ...", file=sys.stderr)
    population = proxdet.simulate(WOMEN, clusters=CLUSTERS).frame.drop("v024", "sdist", "v133", "v191", "s116")
    truth = estimates([population]).select(*KEYS, truth="estimate")
    for clusters in options.clusters:
        results = coverage(population, truth, clusters, options.samples)
        for category, name in (("all", "all women"), ("rural", "rural women")):
            show(
                f"{options.samples} simulated samples of {clusters} clusters, {name}", results.filter(category=category)
            )


if __name__ == "__main__":
    main()
