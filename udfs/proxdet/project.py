"""Where the dbt project is, and its seeds for the code that runs before dbt has loaded them."""

import csv
from functools import cache
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parent
_seeds: Path | None = None


def project_dir() -> Path:
    """The copy inside an installed package, else the checkout that holds this file."""
    packaged = PACKAGE / "dbt_project"
    return packaged if (packaged / "dbt_project.yml").is_file() else PACKAGE.parents[1]


def _project_file(folder: Path) -> dict[str, Any]:
    import yaml

    return dict(yaml.safe_load((folder / "dbt_project.yml").read_bytes()))


def use_seeds_of(root: Path) -> None:
    """Read the seeds that dbt does when it runs in `root`: that project's own, or those of its package proxdet."""
    global _seeds
    if not (root / "dbt_project.yml").is_file():
        return
    packages = root / _project_file(root).get("packages-install-path", "dbt_packages")
    for folder in (root, *(path.parent for path in packages.glob("*/dbt_project.yml"))):
        if _project_file(folder).get("name") == "proxdet":
            _seeds = (folder / "seeds").resolve()
            seed.cache_clear()
            return


@cache
def seed(name: str) -> list[dict[str, str]]:
    """The rows of a seed, as text."""
    path = next((_seeds or project_dir() / "seeds").rglob(f"{name}.csv"))
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def seed_column(name: str, column: str) -> list[str]:
    """The distinct values of a seed's column, in the seed's order."""
    return list(dict.fromkeys(row[column] for row in seed(name)))


def seed_row(name: str, column: str, value: str | None) -> dict[str, str]:
    """The row of a seed with this key; empty when there is none."""
    return next((row for row in seed(name) if row[column] == value), {})


def constant(name: str) -> float:
    from proxdet.constants import constants

    return float(getattr(constants(), name))


def mart_names() -> list[str]:
    return sorted(path.stem for path in (project_dir() / "models" / "marts").rglob("*.sql"))


@cache
def mart_columns() -> dict[str, list[str]]:
    """From the marts' contracts."""
    import yaml

    files = (project_dir() / "models" / "marts").rglob("*.yml")
    models = (model for path in files for model in yaml.safe_load(path.read_bytes())["models"])
    return {model["name"]: [column["name"] for column in model["columns"]] for model in models}
