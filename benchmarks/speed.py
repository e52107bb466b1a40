"""Times the whole `proxdet build` on simulated files like NFHS-5 and a continent's surveys, beside 1.2.0 in one run.

    python benchmarks/speed.py [--skip-tenfold] [--runs 3] [--keep FOLDER]

It needs the repository's history and about 13 GB of temporary disk space, and exits with 1 if a target is missed.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import astuple, dataclass
from pathlib import Path
from statistics import median

import polars as pl
import psutil

from continent import write_continent
from proxdet import simulate
from wide_stata import write_wide_stata

WOMEN, VARIABLES, CLUSTERS, STATES, DISTRICTS = 724_115, 5_972, 30_170, 36, 707
ROOT = Path(__file__).resolve().parents[1]
MODEL_SURVEY = ROOT.parent / "shared" / "surveys" / "ZZIR62DT.ZIP"
RELEASED = "5df1d31"


@dataclass
class Run:
    seconds: float
    gigabytes: float
    temporary_gigabytes: float
    report_megabytes: float
    written_gigabytes: float


def _size(folder: str) -> int:
    return sum(path.stat().st_size for path in Path(folder).rglob("*") if path.is_file())


def build(checkout: Path, *arguments: str | Path) -> Run:
    """Wall time, and the peaks of temporary space and of resident memory summed over the process and its children."""
    with (
        tempfile.TemporaryDirectory() as out,
        tempfile.TemporaryDirectory() as work,
        tempfile.TemporaryFile() as output,
    ):
        command = [sys.executable, "-m", "proxdet", "build", *map(str, arguments), "--out", out]
        env = os.environ | {"PYTHONPATH": str(checkout / "udfs"), "TMPDIR": work, "PYTHONDONTWRITEBYTECODE": ""}
        start, memory, space, turn = time.perf_counter(), 0, 0, 0
        process = psutil.Popen(command, stdout=output, stderr=output, env=env)
        while process.poll() is None:
            with suppress(psutil.Error, OSError):
                if (turn := turn + 1) % 2:
                    memory = max(memory, sum(each.memory_info().rss for each in [process, *process.children(True)]))
                if not turn % 4:
                    space = max(space, _size(work))
            time.sleep(0.05)
        seconds = time.perf_counter() - start
        if process.returncode:
            output.seek(0)
            sys.exit(output.read().decode(errors="replace"))
        report = (Path(out) / "report.html").stat().st_size
        return Run(seconds, memory / 1e9, space / 1e9, report / 1e6, _size(out) / 1e9)


def _typical(runs: Iterable[Run]) -> Run:
    seconds, *others = zip(*map(astuple, runs), strict=True)
    return Run(median(seconds), *map(max, others))


def in_turn(runs: int, cases: list[tuple[Path, Path]], *flags: str) -> list[Run]:
    """The median time and greatest use of each checkout on its survey, which is read first into the disk cache."""
    done: list[list[Run]] = [[] for _ in cases]
    for _ in range(runs):
        for own, (checkout, survey) in zip(done, cases, strict=True):
            for path in survey.iterdir() if survey.is_dir() else [survey]:
                with path.open("rb") as file:
                    while file.read(2**24):
                        pass
            own.append(build(checkout, survey, *flags))
            print(f"  {survey.name}, {checkout.name}: {own[-1].seconds:.1f} s", file=sys.stderr)
    return list(map(_typical, done))


def write_files(folder: Path, tenfold: bool) -> None:
    if not (folder / "earlier.parquet").exists():
        survey = simulate(WOMEN, regions=STATES, districts=DISTRICTS, clusters=CLUSTERS)
        write_wide_stata(survey, folder / "national.dta", VARIABLES)
        with zipfile.ZipFile(folder / "national.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(folder / "national.dta", "national.dta")
        survey.frame.write_parquet(folder / "national.parquet")
        earlier = simulate(WOMEN, seed=2, regions=STATES, districts=DISTRICTS, clusters=CLUSTERS).frame
        earlier.with_columns(pl.col("^(v008|v011|v231|b3_.*)$") - 60).write_parquet(folder / "earlier.parquet")
    if tenfold and not (folder / "tenfold.parquet").exists():
        large = simulate(10 * WOMEN, regions=STATES, districts=DISTRICTS, clusters=10 * CLUSTERS)
        large.frame.write_parquet(folder / "tenfold.parquet")
    if not (folder / "continent").exists():
        write_continent(folder / "continent")
    if not (folder / RELEASED).exists():
        subprocess.run(["git", "archive", "-o", folder / "released.zip", RELEASED], cwd=ROOT, check=True)
        with zipfile.ZipFile(folder / "released.zip") as archive:
            archive.extractall(folder / RELEASED)
    if hasattr(os, "sync"):
        os.sync()


def with_strata(women: pl.DataFrame) -> pl.DataFrame:
    """Some 2,500 strata in v022: each district's towns, and two or three groups of its villages."""
    district = pl.col("sdist").cast(pl.Int32)
    villages = 1 + pl.col("v001") % (2 + district % 2)
    return women.with_columns(v022=10 * district + pl.when(v025=1).then(0).otherwise(villages))


def strata_case(folder: Path, runs: int) -> tuple[Run, Run]:
    """One file of NFHS-5's size, without `--strata` and with it. write_files comes first."""
    if not (path := folder / "stratified.parquet").exists():
        with_strata(pl.read_parquet(folder / "national.parquet")).write_parquet(path)
    plain, stratified = zip(*((build(ROOT, path), build(ROOT, path, "--strata")) for _ in range(runs)), strict=True)
    return _typical(plain), _typical(stratified)


def compare(folder: Path, runs: int, tenfold: bool) -> bool:
    print("Writing simulated files ...", file=sys.stderr)
    write_files(folder, tenfold)
    both = [folder / RELEASED, ROOT]
    stata, zipped, parquet = (folder / f"national.{form}" for form in ("dta", "zip", "parquet"))
    print(f"{platform.platform()}, {os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB")
    print(
        f"Simulated Stata file of {stata.stat().st_size / 1e9:.1f} GB, and {zipped.stat().st_size / 1e9:.2f} GB zipped"
    )
    # A first build leaves each project compiled, as an install does, and dbt's parse of it in the cache.
    for checkout in both:
        build(checkout, "--no-errors")
    met = []

    def show(case: str, run: Run, target: str = "", is_met: bool = True) -> None:
        met.append(is_met)
        verdict = f"  {target}: {'met' if is_met else 'MISSED'}" if target else ""
        figures = f"{run.seconds:6.1f} s, {run.gigabytes:.1f} GB of memory, {run.temporary_gigabytes:.2f} GB temporary"
        print(
            f"{case:30}{figures}, {run.written_gigabytes:.2f} GB written, report {run.report_megabytes:4.1f} "
            f"MB{verdict}",
            flush=True,
        )

    def beside(case: str, run: Run, other: Run, most: float) -> None:
        show(case, run, f"{run.seconds / other.seconds:.2f} x, at most {most} x", run.seconds <= most * other.seconds)

    released, packed, unpacked = in_turn(runs, [(both[0], zipped), (ROOT, zipped), (ROOT, stata)])
    show("Stata file, zipped, 1.2.0", released)
    beside("Stata file, zipped", packed, released, 1.15)
    is_small = packed.gigabytes <= 2.5 and packed.temporary_gigabytes <= 0.5
    show("Stata file, zipped", packed, "at most 2.5 GB and 0.5 GB", is_small)
    show("Stata file", unpacked)
    if MODEL_SURVEY.exists():
        released, now = in_turn(runs, [(checkout, MODEL_SURVEY) for checkout in both], "--abortion-rate", "30")
        show("DHS model survey, 1.2.0", released)
        beside("DHS model survey", now, released, 1.15)
    released, now = in_turn(1, [(checkout, folder / "continent") for checkout in both])
    show("120 surveys, 1.2.0", released)
    beside("120 surveys", now, released, 0.6)
    written = now.written_gigabytes / released.written_gigabytes
    show(
        "120 surveys",
        now,
        f"at most 3 GB, and {written:.2f} x the bytes, at most 0.65 x",
        now.gigabytes <= 3 and written <= 0.65,
    )
    (national,) = in_turn(runs, [(ROOT, parquet)])
    show("Parquet", national)
    plain, stratified = strata_case(folder, runs)
    beside("Parquet, 2,500 strata", stratified, plain, 1.3)
    show("Parquet, 2,500 strata", stratified, "at most 3 GB", stratified.gigabytes <= 3)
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
