"""report.html: one file that holds its data, its script and the charting library."""

import gzip
import json
import re
from base64 import b64encode
from pathlib import Path
from typing import Any

import jinja2
import polars as pl
from plotly.offline import get_plotlyjs

from proxdet.model.determinants import DETERMINANTS
from proxdet.outputs.content.inputs import AMONG, CONTRACEPTIVES, INDICATORS, LEFT_OUT, STATES, SYMBOLS
from proxdet.outputs.content.views import Views
from proxdet.outputs.content.wording import LEGEND, LEVEL, OVERALL, SOURCES
from proxdet.outputs.report.contents import report_tables
from proxdet.project import seed
from proxdet.version import __version__

_FILES = Path(__file__).parent / "files"
_SCRIPTS = (
    "data",
    "page",
    "saving",
    "charts",
    "tile_map",
    "panels",
    "what_if",
    "shares",
    "inputs",
    "differences",
    "rounds",
    "trust",
    "questions",
    "main",
)
# Those of a column, by the first pattern that its name has.
_DECIMALS = {
    "^share_|_pct|^(mean|median)_": 1,
    "correlation|r_squared": 2,
    "^(tfr_on_grid|printed)$": 5,
    "^(exposed|marital_fertility|prevalence|overlap|effectiveness|asfr)$|_per_|^fecundity_": 4,
    "^(c[mcai]|asfr|sterility)(_|$)|^(computed|contraceptive_prevalence|unmet_need)$": 3,
}
_TEXTS = pl.List(pl.String)


def _decimals(column: str) -> int:
    """Figures are rounded once, to the digits that the page shows. The sliders' are multiplied first."""
    return next((decimals for pattern, decimals in _DECIMALS.items() if re.search(pattern, column)), 2)


def _as_numbers(column: pl.Series) -> tuple[dict[str, Any], pl.Expr]:
    """A column as whole numbers, and what the page needs to read them. Each distinct text or list is stored once."""
    if column.dtype == _TEXTS:
        texts = column.explode().drop_nulls().unique(maintain_order=True)
        lists = column.cast(pl.List(pl.Enum(texts))).to_physical().cast(_TEXTS).list.join(" ").fill_null("")
        key, numbers = _as_numbers(lists)
        return key | {"items": texts.to_list()}, numbers
    if column.dtype == pl.String:
        texts = column.drop_nulls().unique(maintain_order=True)
        return {"texts": texts.to_list()}, pl.lit(column).cast(pl.Enum(texts)).to_physical()
    if column.dtype == pl.Float64:
        scale = 10 ** _decimals(column.name)
        return {"scale": scale}, (pl.lit(column) * scale).round()
    return {}, pl.lit(column)


def _pack(table: pl.DataFrame) -> dict[str, Any]:
    """Each column's numbers stand between commas, with nothing for a missing one."""
    keys, numbers = zip(*map(_as_numbers, table), strict=True)
    joined = pl.select(column.cast(pl.Int64).cast(pl.String).fill_null("").str.join(",") for column in numbers)
    columns = {text.name: key | {"values": text.item()} for key, text in zip(keys, joined, strict=True)}
    return {"height": table.height, "columns": columns}


def write_report(views: Views, path: Path) -> None:
    survey = views.surveys.row(0, named=True)
    opening = views.totals.filter(survey_id=survey["survey_id"], method=survey["headline_method"]).row(0, named=True)
    # A population's place in its table is a shorter key than its id.
    ids = pl.Enum(views.tables["population_inputs"]["population_id"])
    tables = {
        name: table.with_columns(pl.col("^(base_)?population_id$").cast(ids, strict=False).to_physical())
        if "population_id" in table and name != "populations"
        else table
        for name, table in report_tables(views).items()
    }
    data = {
        "tables": {name: _pack(table) for name, table in tables.items()},
        "determinants": DETERMINANTS,
        "methods": [{key: row[key] for key in ("method", "label", "exposure")} for row in views.methods.values()],
        "tiles": seed("region_tiles"),
        "sources": SOURCES,
        "headings": {"indicators": INDICATORS, "leftOut": LEFT_OUT, "states": STATES, "contraceptives": CONTRACEPTIVES},
        "level": LEVEL,
        "among": AMONG,
        "symbols": SYMBOLS,
        "version": __version__,
    }
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(_FILES), autoescape=True)
    page = environment.get_template("report.html").render(
        finding=views.finding(opening["population_id"], opening["method"]),
        changes=views.compared.of_nations.filter(survey_id=survey["survey_id"])["finding"].list.join(" "),
        messages=opening["messages"],
        survey=survey,
        source=SOURCES[survey["source"]],
        legend=LEGEND,
        level=LEVEL,
        overall=OVERALL,
        version=__version__,
        built=f"{views.tables['build_info']['built_at_utc'][0]:%Y-%m-%d}",
        style=(_FILES / "report.css").read_text(encoding="utf-8"),
        # In base 64, no label can end the script element or open a comment.
        data=b64encode(gzip.compress(json.dumps(data, allow_nan=False).encode(), 5, mtime=0)).decode(),
        plotly=get_plotlyjs(),
        script="\n".join((_FILES / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS),
    )
    path.write_text(page, encoding="utf-8")
