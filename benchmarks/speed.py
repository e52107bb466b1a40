"""Times the whole `proxdet build` on simulated files shaped like NFHS-5, beside version 1.0.0 in the same run.

    python benchmarks/speed.py [--skip-tenfold] [--runs 3] [--keep FOLDER]

It needs the repository's history and about 6 GB of temporary disk space, and exits with 1 if a target is missed.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import polars as pl
import psutil

from proxdet import simulate
from wide_stata import write_wide_stata

WOMEN, VARIABLES, CLUSTERS, STATES, DISTRICTS = 724_115, 5_972, 30_170, 36, 707
ROOT = Path(__file__).resolve().parents[1]
MODEL_SURVEY = ROOT.parent / "shared" / "surveys" / "ZZIR62DT.ZIP"
RELEASED = "292cac9"


@dataclass
class Run:
    seconds: float
    gigabytes: float
    report_megabytes: float


def build(checkout: Path, *arguments: str | Path) -> Run:
    """Wall time, and the peak of resident memory summed over the process and its children."""
    with tempfile.TemporaryDirectory() as out, tempfile.TemporaryFile() as output:
        command = [sys.executable, "-m", "proxdet", "build", *map(str, arguments), "--out", out]
        start, peak, env = time.perf_counter(), 0, os.environ | {"PYTHONPATH": str(checkout / "udfs")}
        process = psutil.Popen(command, stdout=output, stderr=output, env=env)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
            time.sleep(0.1)
        if process.returncode:
            output.seek(0)
            sys.exit(output.read().decode(errors="replace"))
        return Run(time.perf_counter() - start, peak / 1e9, (Path(out) / "report.html").stat().st_size / 1e6)


def in_turn(runs: int, checkouts: list[Path], survey: Path, *flags: str) -> list[Run]:
    """Each checkout's median time and greatest memory. The file is read first, so that none waits for the disk."""
    done: list[list[Run]] = [[] for _ in checkouts]
    for _ in range(runs):
        for own, checkout in zip(done, checkouts, strict=True):
            with survey.open("rb") as file:
                while file.read(2**24):
                    pass
            own.append(build(checkout, survey, *flags))
            print(f"  {survey.name}, {checkout.name}: {own[-1].seconds:.1f} s", file=sys.stderr)
    return [
        Run(median(run.seconds for run in own), max(run.gigabytes for run in own), own[0].report_megabytes)
        for own in done
    ]


def write_files(folder: Path, tenfold: bool) -> None:
    if not (folder / "earlier.parquet").exists():
        survey = simulate(WOMEN, regions=STATES, districts=DISTRICTS, clusters=CLUSTERS)
        write_wide_stata(survey, folder / "national.dta", VARIABLES)
        survey.frame.write_parquet(folder / "national.parquet")
        earlier = simulate(WOMEN, seed=2, regions=STATES, districts=DISTRICTS, clusters=CLUSTERS).frame
        earlier.with_columns(pl.col("^(v008|v011|v231|b3_.*)$") - 60).write_parquet(folder / "earlier.parquet")
    if tenfold and not (folder / "tenfold.parquet").exists():
        large = simulate(10 * WOMEN, regions=STATES, districts=DISTRICTS, clusters=10 * CLUSTERS)
        large.frame.write_parquet(folder / "tenfold.parquet")
    if not (folder / RELEASED).exists():
        subprocess.run(["git", "archive", "-o", folder / "released.zip", RELEASED], cwd=ROOT, check=True)
        with zipfile.ZipFile(folder / "released.zip") as archive:
            archive.extractall(folder / RELEASED)
    if hasattr(os, "sync"):
        os.sync()


def compare(folder: Path, runs: int, tenfold: bool) -> bool:
    print("Writing simulated files ...", file=sys.stderr)
    write_files(folder, tenfold)
    both, stata, parquet = [folder / RELEASED, ROOT], folder / "national.dta", folder / "national.parquet"
    print(f"{platform.platform()}, {os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB")
    print(f"Simulated Stata file of {stata.stat().st_size / 1e9:.1f} GB")
    # A first build leaves dbt's parse of each project in the cache.
    for checkout in both:
        build(checkout, "--no-errors")
    met = []

    def show(case: str, run: Run, target: str = "", is_met: bool = True) -> None:
        met.append(is_met)
        verdict = f"  {target}: {'met' if is_met else 'MISSED'}" if target else ""
        figures = f"{run.seconds:6.1f} s {run.gigabytes:4.1f} GB, report {run.report_megabytes:4.1f} MB"
        print(f"{case:34}{figures}{verdict}", flush=True)

    def beside(case: str, run: Run, other: Run, most: float, gigabytes: float | None = None) -> None:
        target = f"{run.seconds / other.seconds:.2f} x, at most {most} x" + f" and {gigabytes} GB" * bool(gigabytes)
        show(case, run, target, run.seconds <= most * other.seconds and run.gigabytes <= (gigabytes or run.gigabytes))

    released, now = in_turn(runs, both, stata)
    show("Stata file, 1.0.0", released)
    beside("Stata file", now, released, 0.75, 2.5)
    if MODEL_SURVEY.exists():
        released, now = in_turn(runs, both, MODEL_SURVEY, "--abortion-rate", "30")
        show("DHS model survey, 1.0.0", released)
        beside("DHS model survey", now, released, 1)
    (national,) = in_turn(runs, [ROOT], parquet)
    show("Parquet", national)
    if tenfold:
        beside("Parquet, ten times the women", build(ROOT, folder / "tenfold.parquet"), national, 10)
    rounds = build(ROOT, folder / "earlier.parquet", parquet)
    show("Parquet, two rounds", rounds, "report under 15 MB", rounds.report_megabytes < 15)
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--skip-tenfold", action="store_true", help="leave out the case of ten times the size")
    parser.add_argument("--runs", type=int, default=3, help="runs of each compared case, of which the median counts")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the simulated files here, and use them again")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = (options.keep or Path(temporary)).absolute()
        folder.mkdir(parents=True, exist_ok=True)
        return 0 if compare(folder, options.runs, not options.skip_tenfold) else 1


if __name__ == "__main__":
    sys.exit(main())
