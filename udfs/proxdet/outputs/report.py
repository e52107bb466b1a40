"""report.html: one file that holds its data, its script and the charting library."""

import json
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2
import polars as pl

from proxdet.outputs.views import INDICES, SHARES, Views
from proxdet.outputs.wording import LEGEND, SOURCES, finding
from proxdet.version import __version__

_FILES = Path(__file__).parent / "report_files"
_SCRIPTS = ("data.js", "page.js", "charts.js", "sections.js", "main.js")
_RUN = ("population_id", "method")


def _bounded(*measures: str) -> list[str]:
    return [f"{measure}{end}" for measure in measures for end in ("", "_lower", "_upper")]


def _decimals(column: str) -> int:
    """Figures are rounded once, to the digits that the page shows."""
    if column.startswith("share_"):
        return 1
    return 3 if column[:2] in INDICES or column in ("printed", "computed") else 2


def _pack(table: pl.DataFrame) -> dict[str, Any]:
    """By column, with each distinct text stored once."""
    packed: dict[str, Any] = {}
    for column in table.iter_columns():
        if column.dtype == pl.String:
            texts = column.drop_nulls().unique(maintain_order=True)
            packed[column.name] = {
                "texts": texts.to_list(),
                "values": column.cast(pl.Enum(texts)).to_physical().to_list(),
            }
        elif column.dtype == pl.Float64:
            digits = _decimals(column.name)
            packed[column.name] = {
                "values": [None if value is None else round(value, digits) for value in column.to_list()]
            }
        else:
            packed[column.name] = {"values": column.to_list()}
    return packed


def _tables(views: Views, estimates: pl.DataFrame) -> dict[str, pl.DataFrame]:
    tables, populations = views.tables, views.tables["population_inputs"]
    comparison = tables["published_comparison"].filter(pl.col("reliability").ne_missing("suppress"))
    return {
        "surveys": views.surveys,
        "populations": populations.select(
            "population_id",
            "survey_id",
            "area_level",
            "area",
            "parent_area",
            "dimension",
            "category",
            "women_unweighted",
        ),
        "estimates": estimates.select(
            *(
                *_RUN,
                "finding",
                "reliability",
                "notes",
                "ca_basis",
                "tfr_predicted",
                "total_fecundity",
                "implied_fecundity",
            ),
            *("total_natural_fertility", "marital_fertility_without_contraception", "total_marital_fertility"),
            *_bounded("tfr_observed", *INDICES, *SHARES),
        ),
        "ages": views.ages.select(*_RUN, "age_group", "reliability", "notes", *_bounded(*SHARES)),
        "changes": views.changes.select(
            *(*_RUN, "earlier_survey_id", "survey_id", "factor", "earlier_tfr", "later_tfr", "births"),
            *(pl.col("lower", "upper").name.prefix("births_"), "reliability", "notes"),
        ),
        "scenarios": views.scenarios.select(
            *_RUN, "scenario", "tfr_observed", "tfr_scenario", "tfr_difference", "reliability", "notes"
        ),
        "fits": tables["model_fit"].select("survey_id", "method", "regions", "tfr_r_squared", "notes"),
        "findings": tables["data_quality"].select("survey_id", "severity", "message"),
        "comparisons": comparison.filter(
            (pl.col("status") == "explained")
            | ((pl.col("status") == "from_microdata") & (pl.col("dimension") == "total"))
        ).select(
            "survey_id", *_RUN, "area", "status", "age_group", "measure", "printed", "computed", "reliability", "reason"
        ),
    }


def _plotly() -> str:
    """plotly.js as the Python package ships it, without the cost of importing that package."""
    package = find_spec("plotly")
    assert package and package.origin
    return (Path(package.origin).parent / "package_data" / "plotly.min.js").read_text(encoding="utf-8")


def write_report(views: Views, path: Path) -> None:
    findings = [finding(row) if row["dimension"] == "total" else None for row in views.estimates.iter_rows(named=True)]
    estimates = views.estimates.with_columns(finding=pl.Series(findings, dtype=pl.String))
    survey = views.surveys.row(0, named=True)
    opening = estimates.filter(survey_id=survey["survey_id"], method=survey["headline_method"]).row(0, named=True)
    data = {
        "tables": {name: _pack(table) for name, table in _tables(views, estimates).items()},
        "methods": views.method_labels,
        "sources": SOURCES,
    }
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(_FILES), autoescape=True)
    page = environment.get_template("report.html").render(
        opening=opening,
        source=SOURCES[survey["source"]],
        legend=LEGEND,
        version=__version__,
        built=f"{views.tables['build_info']['built_at_utc'][0]:%Y-%m-%d}",
        style=(_FILES / "report.css").read_text(encoding="utf-8"),
        # With no < in it, no label can end the script element or open a comment.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        plotly=_plotly(),
        script="\n".join((_FILES / name).read_text(encoding="utf-8") for name in _SCRIPTS),
    )
    path.write_text(page, encoding="utf-8")
