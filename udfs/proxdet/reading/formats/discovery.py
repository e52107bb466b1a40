"""Finds the data files that an entry of `surveys` names."""

from collections.abc import Iterator
from pathlib import Path

from proxdet.errors import ProxdetError
from proxdet.settings.schema import SurveyFile

STATISTICAL_SUFFIXES = (".dta", ".sav", ".zsav", ".sas7bdat", ".xpt")
SPREADSHEET_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
DELIMITED_SUFFIXES = (".csv", ".tsv", ".txt")
R_SUFFIXES = (".rds", ".rdata", ".rda")
# In the order of choice, where a download has one survey in several forms.
DATA_SUFFIXES = (
    *(*STATISTICAL_SUFFIXES, ".dat", ".parquet", *R_SUFFIXES),
    *(*DELIMITED_SUFFIXES, *SPREADSHEET_SUFFIXES, ".json"),
)
COMPANION_SUFFIXES = (".dct", ".do", ".map", ".sas7bcat")
_OUR_OUTPUTS = ("csv", "parquet", "tables.xlsx")


def data_suffix(path: Path) -> str:
    """The suffix that tells the form, looking through a final .gz."""
    return (Path(path.stem) if path.suffix.lower() == ".gz" else path).suffix.lower()


def data_stem(path: Path) -> str:
    return (Path(path.stem) if path.suffix.lower() == ".gz" else path).stem


def default_id(entry: SurveyFile) -> str:
    """For a survey that does not say its country and year."""
    if entry.path and not entry.table:
        return data_stem(Path(entry.path))
    return (entry.table or entry.name.removeprefix("the ").removeprefix("model ")).split(".")[-1].replace(" ", "_")


def _walk(folder: Path) -> Iterator[Path]:
    ours: tuple[str, ...] = _OUR_OUTPUTS if (folder / "proxdet.duckdb").exists() else ()
    # What an author keeps beside the manuscript, such as a table of results, is no input.
    ours += ("paper",) if ours and (folder / "paper" / "manuscript.docx").exists() else ()
    for path in sorted(folder.iterdir()):
        if path.name.startswith((".", "~$", "proxdet.duckdb")) or path.name in ours:
            continue
        if path.is_dir() and not path.is_symlink():
            yield from _walk(path)
        elif data_suffix(path) in (*DATA_SUFFIXES, ".zip") and path.suffix.lower() != ".txt":
            yield path


def find_files(entry: SurveyFile) -> list[SurveyFile]:
    """The file itself, or the data files in a folder and below it, each with the entry's settings."""
    if not entry.path:
        return [entry]
    path = Path(entry.path).expanduser()
    if not path.exists():
        raise ProxdetError(f"{entry.path}: no such file or folder. Check the path, and quote it if it has spaces.")
    if entry.table and path.is_dir():
        raise ProxdetError(f"{entry.path} is a folder. `table` needs the path of a DuckDB file.")
    paths = list(_walk(path)) if path.is_dir() else [path]
    if not paths:
        raise ProxdetError(f"{entry.path} holds no survey file ({', '.join(DATA_SUFFIXES)}, .zip or .gz).")
    return [entry.model_copy(update={"path": str(found)}) for found in paths]


def find_companions(path: Path) -> dict[str, Path]:
    """Dictionaries and label files of the same name, in any case, by suffix."""
    return {
        sibling.suffix.lower(): sibling
        for sibling in sorted(path.parent.iterdir())
        if sibling.suffix.lower() in COMPANION_SUFFIXES and sibling.stem.lower() == data_stem(path).lower()
    }
