"""Times the whole `proxdet build` on simulated files shaped like NFHS-5, beside pandas reading the same file.

    python benchmarks/speed.py [--skip-tenfold] [--keep FOLDER]

It needs about 6 GB of temporary disk space, and exits with 1 if a target is missed.
"""

import argparse
import os
import platform
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from proxdet import simulate
from wide_stata import write_wide_stata

WOMEN, VARIABLES, CLUSTERS, STATES, DISTRICTS = 724_115, 5_972, 30_170, 36, 707
MODEL_SURVEY = Path(__file__).resolve().parents[2] / "shared" / "surveys" / "ZZIR62DT.ZIP"
BASELINE = """
import sys, pandas
with pandas.read_stata(sys.argv[1], columns=sys.argv[2:], chunksize=50_000, convert_categoricals=False) as chunks:
    for chunk in chunks:
        pass
"""


@dataclass
class Run:
    seconds: float
    gigabytes: float


def measure(command: list[str]) -> Run:
    """Wall time, and the peak of resident memory summed over the process and its children."""
    start, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile() as output:
        process = psutil.Popen(command, stdout=output, stderr=output)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(
                    peak, sum(member.memory_info().rss for member in [process, *process.children(recursive=True)])
                )
            time.sleep(0.1)
        if process.returncode:
            output.seek(0)
            sys.exit(output.read().decode(errors="replace"))
    return Run(time.perf_counter() - start, peak / 1e9)


def build(survey: Path, *flags: str) -> Run:
    with tempfile.TemporaryDirectory() as out:
        run = measure([sys.executable, "-m", "proxdet", "build", str(survey), "--out", out, *flags])
        print(f"  report.html: {(Path(out) / 'report.html').stat().st_size / 1e6:.1f} MB", file=sys.stderr)
    return run


def write_files(folder: Path, tenfold: bool) -> list[str]:
    """Gives the names of the columns that hold the survey."""
    survey = simulate(WOMEN, regions=STATES, districts=DISTRICTS, clusters=CLUSTERS)
    if not (folder / "national.parquet").exists():
        write_wide_stata(survey, folder / "national.dta", VARIABLES)
        survey.frame.write_parquet(folder / "national.parquet")
    if tenfold and not (folder / "tenfold.parquet").exists():
        large = simulate(10 * WOMEN, regions=STATES, districts=DISTRICTS, clusters=10 * CLUSTERS)
        large.frame.write_parquet(folder / "tenfold.parquet")
    if hasattr(os, "sync"):
        os.sync()
    return survey.frame.columns


def compare(folder: Path, tenfold: bool) -> bool:
    print("Writing simulated files ...", file=sys.stderr)
    columns, stata = write_files(folder, tenfold), folder / "national.dta"
    memory = psutil.virtual_memory().total / 2**30
    print(f"{platform.platform()}, {os.cpu_count()} cores, {memory:.0f} GiB")
    print(f"Simulated Stata file of {stata.stat().st_size / 1e9:.1f} GB")
    met = []

    def show(
        case: str, run: Run, reference: Run | None = None, most: float = 0, gigabytes: float = float("inf")
    ) -> Run:
        line = f"{case:42} {run.seconds:6.1f} s {run.gigabytes:5.1f} GB"
        if reference:
            met.append(run.seconds <= most * reference.seconds and run.gigabytes <= gigabytes)
            line += f" {run.seconds / reference.seconds:6.2f} x (target {most} x) {'met' if met[-1] else 'MISSED'}"
        print(line, flush=True)
        return run

    baseline = show(
        f"pandas.read_stata, {len(columns)} columns", measure([sys.executable, "-c", BASELINE, str(stata), *columns])
    )
    show("proxdet build, Stata", build(stata), baseline, 1.5, 4)
    show("proxdet build, Stata, --no-errors", build(stata, "--no-errors"), baseline, 0.75)
    national = show("proxdet build, Parquet", build(folder / "national.parquet"))
    if tenfold:
        show("proxdet build, Parquet, ten times the size", build(folder / "tenfold.parquet"), national, 12, 8)
    if MODEL_SURVEY.exists():
        show("proxdet build, DHS model survey", build(MODEL_SURVEY, "--abortion-rate", "30"))
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--skip-tenfold", action="store_true", help="leave out the case of ten times the size")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the simulated files here, and use them again")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.keep or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        return 0 if compare(folder, not options.skip_tenfold) else 1


if __name__ == "__main__":
    sys.exit(main())
