"""The builds that the tests share. Each is made once, by whichever worker first needs it."""

import inspect
import json
import shutil
import sys

import polars as pl
import pytest
import yaml
from filelock import FileLock
from hypothesis import settings

from helpers import stand_ins
from helpers.comparisons import write_comparisons
from helpers.downloads import write_bare_countries, write_official_tables
from helpers.files import cmc, entry_of, redated
from helpers.india import write_rounds
from helpers.oddities import HOSTILE, write_oddities
from helpers.plain import in_plain_layout
from helpers.running import FORMS, ROOT, Build, copy_project, in_project, proxdet, run, shared
from helpers.sentences import write_sentences
from helpers.what_ifs import write_what_ifs
from proxdet import simulate

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
# For builds of many surveys whose workbook no test reads.
REPORT_ALONE = "--outputs", "report"
WAREHOUSE_ALONE = ("--outputs",)


def pytest_collection_modifyitems(items):
    """A test that takes a build, by its name or through `request`, is slow."""
    for item in items:
        if "once" in item.fixturenames or "request" in inspect.signature(item.function).parameters:
            item.add_marker("slow")


@pytest.fixture(scope="session")
def once(tmp_path_factory, worker_id):
    root = tmp_path_factory.getbasetemp()
    root = root if worker_id == "master" else root.parent

    def make(name, fill):
        folder = root / name
        with FileLock(root / f"{name}.lock"):
            if not (folder / "done").exists():
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                fill(folder)
                (folder / "done").touch()
        return Build(folder / "out")

    return make


def _build(folder, *arguments, **config):
    if config:
        (folder / "config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
        arguments += ("--config", "config.yml")
    done = proxdet("build", *arguments, "--out", "out", cwd=folder)
    (folder / "printed.txt").write_text(done.stderr + done.stdout, encoding="utf-8")


@pytest.fixture(scope="session")
def model(once):
    """The DHS Program's model survey."""
    rate = "--abortion-rate", "30", "--abortion-range", "15", "60"
    pair = "--compare", "Region 1", "Region 3"
    return once("model", lambda folder: _build(folder, stand_ins.download(), *rate, *pair))


@pytest.fixture(scope="session")
def default(once):
    """No file named: the published figures and the simulated survey."""
    return once("default", _build)


@pytest.fixture(scope="session")
def forms(once):
    """Every test survey of ../shared in one build, amid so many clusters that a batch of them ends inside a form."""
    surveys = [{"path": str(shared(f"surveys/{name}")), "id": name} for name in FORMS]
    surveys += [str(shared(f"surveys/{name}")) for name in ("AWIR70.csv", "EMIR70.csv")]

    def fill(folder):
        for name, clusters in {"before.csv": 1500, "after.csv": 1000}.items():
            simulate(clusters, clusters=clusters).frame.drop("v000").write_csv(folder / name)
        flags = "--memory-limit", "800MB", "--threads", "3", *REPORT_ALONE
        _build(folder, *flags, surveys=["before.csv", *surveys, "after.csv"], abortion_rate=30, abortion_range=[15, 60])

    return once("forms", fill)


@pytest.fixture(scope="session")
def india(once):
    """A folder of five simulated rounds."""

    def fill(folder):
        (folder / "rounds").mkdir()
        write_rounds(folder / "rounds")
        scenarios = [
            {"name": "no shift", "prevalence": {"shift": 0}, "married": {"shift": 0}, "abortion_rate": {"shift": 0}},
            {"name": "no use", "surveys": ["IA2019"], "areas": ["Bihar"], "prevalence": {"set": 0}},
        ]
        _build(folder, "rounds", "--by", "V106", scenarios=scenarios)

    return once("india", fill)


@pytest.fixture(scope="session")
def oddities(once):
    def fill(folder):
        scenario = {"name": HOSTILE[2], "surveys": ["<i>=hostile"], "prevalence": {"shift": 0.1}}
        _build(folder, surveys=write_oddities(folder), by=["v130"], scenarios=[scenario])

    return once("oddities", fill)


@pytest.fixture(scope="session")
def summaries(once):
    """Summary tables with round figures, the shipped templates, and scenarios on them."""

    def fill(folder):
        shutil.copytree(ROOT / "tests" / "python" / "summary_tables", folder, dirs_exist_ok=True)
        proxdet("templates", cwd=folder)
        proxdet("build", "--config", "config.yml", "--out", "out", cwd=folder)

    return once("summaries", fill)


@pytest.fixture(scope="session")
def comparisons(once):
    """Two simulated rounds, summary tables and the studies, with scenarios and custom methods."""
    return once("comparisons", lambda folder: _build(folder, **write_comparisons(folder)))


@pytest.fixture(scope="session")
def faults(once):
    """The inputs of ../shared/faults that are not refused, each under its file's name, and the whole survey."""
    refused = ("recent_mothers", "married_only", "men_appended", "rounds_appended")

    def fill(folder):
        run(sys.executable, "-B", shared("faults/make.py"), folder / "files")
        files = {path.stem: path for path in sorted((folder / "files").iterdir()) if path.stem not in refused}
        files["whole"] = shared("surveys/ZZIR62FL_codes.csv")
        _build(folder, *REPORT_ALONE, surveys=[{"path": str(path), "id": name} for name, path in files.items()])

    return once("faults", fill)


@pytest.fixture(scope="session")
def nsfg(once):
    """The one real survey, by its config file as it stands."""
    return once("nsfg", lambda folder: _build(folder, "--config", shared("surveys/nsfg/config.yml")))


@pytest.fixture(scope="session")
def doors(once):
    """The folder that ../shared/faults/doors.py fills."""
    return once("doors", lambda folder: run(sys.executable, "-B", shared("faults/doors.py"), folder / "out")).folder


@pytest.fixture(scope="session")
def through_doors(once, doors):
    """Those of its files that are built, with a later round of Punjab."""

    def fill(folder):
        named = ("pregnant_skipped", "stray_ages", "from_18")
        surveys = [entry_of(doors / f"{name}.yml") | {"id": name, "abortion_rate": 30} for name in named]
        surveys += [{"path": str(doors / f"{name}.csv"), "id": name} for name in ("given_cc", "short_mix")]
        punjab, sindh = (str(doors / f"Pakistan {name} MICS6 Datasets.zip") for name in ("Punjab", "Sindh"))
        later = shutil.copy(punjab, folder / "Pakistan_(Punjab)_MICS6.zip")
        surveys += [punjab, {"path": sindh, "country": "Pakistan"}, {"path": str(later), "calendar": 24}]
        scenario = {"name": "a fifth more", "surveys": ["given_cc", "short_mix"], "prevalence": {"scale": 1.2}}
        surveys.append(str(doors / "mics_other_module"))
        _build(folder, "--no-errors", *WAREHOUSE_ALONE, surveys=surveys, scenarios=[scenario])

    return once("through_doors", fill)


@pytest.fixture(scope="session")
def kenya(once, request):
    """A folder with KE2005.csv, KE2010.csv and KE2015.csv."""
    if stand_ins.HAS_SHARED:
        return request.getfixturevalue("doors")
    return once("kenya", lambda folder: stand_ins.write_rounds_of_kenya(folder / "out")).folder


@pytest.fixture(scope="session")
def rounds(once, kenya):
    """Three rounds of Kenya, of which the first has no shipped abortion rate."""
    across = [{"survey": "KE2015", "category": "urban"}, {"survey": "KE2005", "category": "rural"}]
    surveys = [str(kenya / f"KE{year}.csv") for year in (2005, 2010, 2015)]
    return once("rounds", lambda folder: _build(folder, surveys=surveys, compare=[["Region 1", "Region 3"], across]))


@pytest.fixture(scope="session")
def real(once):
    """Three more real surveys, by the entries of their config files, and the model survey as R saves it."""

    def fill(folder):
        configs = (shared(f"surveys/{name}/config.yml") for name in ("nsfg_2011", "peru_2024", "colombia_1976"))
        surveys = list(map(entry_of, configs))
        surveys += [{"path": str(shared(f"surveys/ZZIR62FL.{form}")), "id": form} for form in ("rds", "RData")]
        _build(folder, *WAREHOUSE_ALONE, surveys=surveys, abortion_rate=30)

    return once("real", fill)


@pytest.fixture(scope="session")
def designs(once):
    """The model survey's women in real surveys' designs, as MICS downloads and in the plain layout; and Colombia."""

    def fill(folder):
        for script in ("faults/designs.py", "surveys/make_mics.py"):
            run(sys.executable, "-B", shared(script), folder / "files")
        whole = pl.read_csv(shared("surveys/ZZIR62FL_codes.csv"), infer_schema_length=None)
        for frame, name in zip(in_plain_layout(whole), ("women.csv", "births.csv"), strict=True):
            frame.write_csv(folder / name)
        redated(whole.with_columns(v231=0), cmc(2008, 9)).with_columns(v000=pl.lit("GH5")).write_csv(folder / "gh.csv")
        whole.filter(v502=1).write_csv(folder / "married.csv")
        files = [path for path in sorted((folder / "files").iterdir()) if "no_birth_history" not in path.name]
        surveys = [{"path": str(path), "id": path.stem} for path in files]
        next(entry for entry in surveys if entry["id"] == "mics6")["country"] = "Ghana"
        surveys += [
            {"path": str(shared("surveys/ZZIR62FL_codes.csv")), "id": "whole"},
            {"path": "women.csv", "births": "births.csv", "id": "plain"},
            {"path": "married.csv", "id": "forced", "force": True},
            "gh.csv",
            str(shared("published/bongaarts_2015_colombia.csv")),
        ]
        _build(folder, *REPORT_ALONE, surveys=surveys, abortion_rate=30)

    return once("designs", fill)


@pytest.fixture(scope="session")
def what_ifs(once):
    """Scenarios on the model survey and on simulated women, beside those women as edited by hand."""
    return once("what_ifs", lambda folder: _build(folder, "--no-errors", *REPORT_ALONE, **write_what_ifs(folder)))


@pytest.fixture(scope="session")
def sentences(once):
    """Inputs of every source on which a careless sentence would be untrue."""
    return once("sentences", lambda folder: _build(folder, **write_sentences(folder)))


@pytest.fixture(scope="session")
def downloads(once):
    """Real replies of the DHS API, the model survey's tables in their layout, and two summary tables."""

    def fill(folder):
        (folder / "marked.csv").write_text(
            "area,tfr,contraceptive_prevalence_pct\nNorth,(1.3),40\nSouth,2,*\nWest,-,30"
        )
        replies = [str(path) for path in sorted(shared("tables").glob("api_*"))]
        _build(folder, surveys=[*replies, *write_official_tables(folder), write_bare_countries(folder), "marked.csv"])

    return once("downloads", fill)


@pytest.fixture(scope="session")
def countries(once):
    return once("countries", lambda folder: _build(folder, shared("tables/countries.csv")))


@pytest.fixture(scope="session")
def exposure(once):
    """One simulated population, with ever more sex outside unions."""

    def fill(folder):
        for level in range(0, 11, 2):
            survey = simulate(20_000, regions=1, districts=0, sex_outside_unions=level / 10)
            survey.frame.drop("v000", "v024", "v025", "v133", "v191").write_parquet(folder / f"level {level}.parquet")
        files = [f"level {level}.parquet" for level in range(0, 11, 2)]
        _build(folder, *files, "--no-errors", "--method", "bongaarts_classic", "sexual_exposure", *WAREHOUSE_ALONE)

    return once("exposure", fill)


@pytest.fixture(scope="session")
def plain_dbt(once):
    """`dbt build --vars` and `dbt docs generate` in a copy of the project, after a user has added seed rows."""

    def fill(folder):
        project = copy_project(folder / "out")
        for seed, rows in {
            "methods": ["mine,Mine,ratio,true,classic,false,,mine,median_insusceptible,residual,20,false,A test"],
            "effectiveness": [
                "mine,other,all,0.5,A test",
                "mine,other,20-24,0.25,A test",
                "spare,other,all,0.5,A test",
                "spare,sterilization,all,0.9,A test",
            ],
        }.items():
            with (project / "seeds" / f"{seed}.csv").open("a", encoding="utf-8") as file:
                file.writelines(f"{row}\n" for row in rows)
        survey = shutil.copy(stand_ins.download(), folder / "l'enquête {{ 1 }}.zip")
        variables = json.dumps({"surveys": [str(survey)], "abortion_rate": 30, "published": True})
        (folder / "printed.txt").write_text(in_project(project, "dbt", "build", "--vars", variables).stdout, "utf-8")
        in_project(project, "dbt", "docs", "generate")

    return once("plain_dbt", fill)
