"""Times the whole `proxdet build` on simulated files like NFHS-5 and a continent's surveys.

    python benchmarks/speed.py [--against COMMIT] [--cases zip model ...] [--runs 3] [--keep FOLDER]

Each case is given as a ratio to unzipping its files and loading their columns, which makes machines comparable.
It needs about 13 GB of temporary disk space, and exits with 1 if a build passes a limit of its own.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import astuple, dataclass
from functools import cache
from pathlib import Path
from statistics import median

import duckdb
import polars as pl
import polars_readstat
import psutil

from continent import write_continent
from proxdet import simulate
from proxdet.project import seed_column
from proxdet.simulation.survey import SimulatedSurvey
from wide_stata import write_wide_stata

WOMEN, VARIABLES, CLUSTERS, STATES, DISTRICTS = 724_115, 5_972, 30_170, 36, 707
ROOT = Path(__file__).resolve().parents[1]
MODEL_SURVEY = ROOT.parent / "shared" / "surveys" / "ZZIR62DT.ZIP"
MOST_GIGABYTES = 3
# The variables that the model needs.
USED = f"^({'|'.join(seed_column('dhs_variables', 'variable'))}|b(3|19)_[0-9]+)$"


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


def _files(survey: Path) -> list[Path]:
    return sorted(survey.iterdir()) if survey.is_dir() else [survey]


def _load(path: Path) -> None:
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as folder:
            _load(Path(archive.extract(next(n for n in archive.namelist() if n.lower().endswith(".dta")), folder)))
    elif path.suffix == ".duckdb":
        with duckdb.connect(path, read_only=True) as connection:
            connection.sql(f"select columns('{USED}') from women").pl()
    else:
        scan: Callable[[str], pl.LazyFrame] = polars_readstat.scan_readstat
        rows = pl.scan_parquet(path) if path.suffix == ".parquet" else scan(str(path))
        rows.select(pl.col(USED)).collect()


def loading_seconds(survey: Path) -> float:
    """With the files in the disk cache, where this leaves them for the build."""
    for path in _files(survey):
        with path.open("rb") as file:
            while file.read(2**24):
                pass
    start = time.perf_counter()
    for path in _files(survey):
        _load(path)
    return time.perf_counter() - start


@cache
def _national() -> SimulatedSurvey:
    return simulate(WOMEN, regions=STATES, districts=DISTRICTS, clusters=CLUSTERS)


def _write_zip(path: Path) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(simulated_file(path.parent, "national.dta"), "national.dta")


def _write_database(path: Path) -> None:
    """As wide as the Stata file."""
    women = _national().frame
    others = ", ".join(f"(v002 % 7)::tinyint as other_{number}" for number in range(VARIABLES - women.width))
    with duckdb.connect(path) as connection:
        connection.register("simulated", women)
        connection.execute(f"create table women as select *, {others} from simulated")


def _write_rounds(folder: Path) -> None:
    folder.mkdir()
    _national().frame.write_parquet(folder / "later.parquet")
    earlier = simulate(WOMEN, seed=2, regions=STATES, districts=DISTRICTS, clusters=CLUSTERS).frame
    earlier.with_columns(pl.col("^(v008|v011|v231|b3_.*)$") - 60).write_parquet(folder / "earlier.parquet")


def _write_tenfold(path: Path) -> None:
    simulate(10 * WOMEN, regions=STATES, districts=DISTRICTS, clusters=10 * CLUSTERS).frame.write_parquet(path)


def with_strata(women: pl.DataFrame) -> pl.DataFrame:
    """Some 2,500 strata in v022: each district's towns, and two or three groups of its villages."""
    district = pl.col("sdist").cast(pl.Int32)
    villages = 1 + pl.col("v001") % (2 + district % 2)
    return women.with_columns(v022=10 * district + pl.when(v025=1).then(0).otherwise(villages))


def simulated_file(folder: Path, name: str) -> Path:
    writers: dict[str, Callable[[Path], object]] = {
        "national.dta": lambda path: write_wide_stata(_national(), path, VARIABLES),
        "national.zip": _write_zip,
        "national.duckdb": _write_database,
        "stratified.parquet": lambda path: with_strata(_national().frame).write_parquet(path),
        "rounds": _write_rounds,
        "tenfold.parquet": _write_tenfold,
        "continent": write_continent,
    }
    if not (path := folder / name).exists():
        print(f"Writing the simulated {name} ...", file=sys.stderr)
        writers[name](path)
    return path


@dataclass(frozen=True)
class Case:
    title: str
    file: str
    flags: tuple[str, ...] = ()
    # Another case, and how many times as long as that this one may take.
    limit: tuple[str, float] | None = None
    most_gigabytes: float = MOST_GIGABYTES
    # Whether every release can build it.
    is_old: bool = True


CASES = {
    "zip": Case("Stata file, zipped", "national.zip"),
    "stata": Case("Stata file", "national.dta"),
    "table": Case("DuckDB table", "national.duckdb", limit=("stata", 1), is_old=False),
    "model": Case("DHS model survey", MODEL_SURVEY.name, ("--abortion-rate", "30")),
    "continent": Case("120 surveys", "continent"),
    "parquet": Case("Parquet", "stratified.parquet"),
    "strata": Case("Parquet, 2,500 strata", "stratified.parquet", ("--strata",), ("parquet", 1.3), is_old=False),
    "rounds": Case("Parquet, two rounds", "rounds"),
    "tenfold": Case("Parquet, ten times the women", "tenfold.parquet", limit=("parquet", 10), most_gigabytes=6),
}


def _checkout(folder: Path, commit: str) -> Path:
    if not (checkout := folder / commit).exists():
        subprocess.run(["git", "archive", "-o", folder / "release.zip", commit], cwd=ROOT, check=True)
        with zipfile.ZipFile(folder / "release.zip") as archive:
            archive.extractall(checkout)
    return checkout


def measure(folder: Path, names: list[str], runs: int, against: str | None) -> bool:
    """Prints a line for each case. Gives whether all kept their limits."""
    print(f"{platform.platform()}, {os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB")
    checkouts = [ROOT, *([_checkout(folder, against)] if against else [])]
    # A first build leaves each project compiled, as an install does, and dbt's parse of it in the cache.
    for checkout in checkouts:
        build(checkout, "--no-errors")
    seconds, all_kept = dict[str, float](), True
    for name, case in ((name, CASES[name]) for name in CASES if name in names):
        if not (survey := MODEL_SURVEY if name == "model" else simulated_file(folder, case.file)).exists():
            continue
        loading, compared = loading_seconds(survey), checkouts if case.is_old else checkouts[:1]
        in_turn = [[build(checkout, survey, *case.flags) for checkout in compared] for _ in range(runs)]
        run, *release = map(_typical, zip(*in_turn, strict=True))
        seconds[name], is_kept = run.seconds, run.gigabytes <= case.most_gigabytes
        ratios = [f"{run.seconds / loading:.1f} x loading"]
        ratios += [f"{run.seconds / each.seconds:.2f} x {against} ({each.seconds:.1f} s)" for each in release]
        if case.limit and (other := case.limit[0]) in seconds:
            ratios.append(f"{run.seconds / seconds[other]:.2f} x {other}, at most {case.limit[1]}")
            is_kept &= run.seconds <= case.limit[1] * seconds[other]
        print(
            f"{case.title:30}{run.seconds:6.1f} s ({'; '.join(ratios)}), {run.gigabytes:.1f} GB of memory, "
            f"{run.temporary_gigabytes:.2f} GB temporary, {run.written_gigabytes:.2f} GB written, "
            f"report {run.report_megabytes:.1f} MB{'' if is_kept else '  OVER ITS LIMIT'}",
            flush=True,
        )
        all_kept &= is_kept
    return all_kept


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--against", metavar="COMMIT", help="also time this release, in turn with the checkout")
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES), help="only these")
    parser.add_argument("--runs", type=int, default=3, help="runs of each case, of which the median counts")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the simulated files here, and use them again")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = (options.keep or Path(temporary)).absolute()
        folder.mkdir(parents=True, exist_ok=True)
        return 0 if measure(folder, options.cases, options.runs, options.against) else 1


if __name__ == "__main__":
    sys.exit(main())
