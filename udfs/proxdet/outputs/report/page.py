"""report.html: one file that holds its data, its script and the charting library."""

import gzip
import json
import posixpath
import re
from base64 import b64encode
from pathlib import Path
from typing import Any

import jinja2
import polars as pl

from proxdet.model.determinants import DETERMINANTS
from proxdet.outputs.charts.areas import areas_to_map
from proxdet.outputs.charts.catalogue import CHARTS, KEYS, SIMULATED, field_names
from proxdet.outputs.charts.shapes import for_page
from proxdet.outputs.charts.specs.bars import CASCADE
from proxdet.outputs.charts.specs.maps import HATCH, MEASURES
from proxdet.outputs.charts.specs.parts import NARROW, WIDE
from proxdet.outputs.content.finding import finding_text
from proxdet.outputs.content.inputs import AMONG, CONTRACEPTIVES, INDICATORS, LEFT_OUT, STATES, SYMBOLS
from proxdet.outputs.content.methods_text import MODEL_SOURCE
from proxdet.outputs.content.views import Views
from proxdet.outputs.content.wording import FECUNDITY_CANCELS, LEGEND, LEVEL, NOT_MEASURED, OVERALL, SOURCES
from proxdet.outputs.report.contents import report_tables
from proxdet.outputs.report.packing import pack
from proxdet.project import seed
from proxdet.version import __version__

_FILES = Path(__file__).parent / "files"
_IMPORT = re.compile(r'(?<= from ")\.[^"]+')
_EXPOSURES = {"union": ["union"], "sexual": ["sexual"], "both": ["union", "sexual"]}


def _import_map() -> dict[str, dict[str, str]]:
    """Each module as a data URL. Such a URL has no folder, so a module imports another by its whole name."""

    def as_url(name: str) -> str:
        code = (_FILES / name).read_text(encoding="utf-8")
        code = _IMPORT.sub(lambda path: posixpath.normpath(posixpath.join(name, "..", path[0])), code)
        return "data:text/javascript;base64," + b64encode(f"{code}//# sourceURL={name}".encode()).decode()

    names = sorted(path.relative_to(_FILES).as_posix() for path in _FILES.glob("scripts/**/*.js"))
    return {"imports": {name: as_url(name) for name in names}}


def _charts() -> dict[str, Any]:
    return {
        name: vars(chart) | {"spec": {"narrow": chart.spec(NARROW), "wide": chart.spec(WIDE)}}
        for name, chart in CHARTS.items()
    }


def _maps(views: Views) -> dict[str, Any]:
    levels = ((survey_id, level) for survey_id in views.surveys["survey_id"] for level in ("region", "district"))
    return for_page(filter(None, (areas_to_map(views, *level) for level in levels)))


def _data(views: Views) -> dict[str, Any]:
    # A population's place in its table is a shorter key than its id.
    places = pl.col("^(base_)?population_id$").cast(
        pl.Enum(views.tables["population_inputs"]["population_id"]), strict=False
    )
    tables = {
        name: table.with_columns(places.to_physical()) if "population_id" in table and name != "populations" else table
        for name, table in report_tables(views).items()
    }
    rates = (*seed("abortion_rates"), *seed("abortion_rates_world"))
    return {
        "tables": {name: pack(table) for name, table in tables.items()},
        "determinants": DETERMINANTS,
        "methods": [
            {key: row[key] for key in ("method", "label", "exposure", "citation")} for row in views.methods.values()
        ],
        "charts": _charts(),
        "names": {name: field_names(exposures) for name, exposures in _EXPOSURES.items()},
        "cascade": CASCADE,
        "measures": MEASURES,
        "maps": _maps(views),
        "hatch": HATCH,
        "keys": KEYS,
        "sources": SOURCES,
        "citations": {"model": MODEL_SOURCE, "inNotes": list(dict.fromkeys(row["source"] for row in rates))},
        "headings": {"indicators": INDICATORS, "leftOut": LEFT_OUT, "states": STATES, "contraceptives": CONTRACEPTIVES},
        "words": {
            "level": LEVEL,
            "among": AMONG,
            "symbols": SYMBOLS,
            "simulated": SIMULATED,
            "notMeasured": NOT_MEASURED,
            "fecundityCancels": FECUNDITY_CANCELS,
        },
        "version": __version__,
    }


def write_report(views: Views, path: Path) -> None:
    survey = views.surveys.row(0, named=True)
    opening = views.totals.filter(survey_id=survey["survey_id"], method=survey["headline_method"]).row(0, named=True)
    data = json.dumps(_data(views), allow_nan=False, separators=(",", ":"))
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(_FILES), autoescape=True)
    page = environment.get_template("report.html").render(
        finding=finding_text(views),
        messages=opening["messages"],
        survey=survey,
        source=SOURCES[survey["source"]],
        legend=LEGEND,
        level=LEVEL,
        overall=OVERALL,
        version=__version__,
        built=f"{views.tables['build_info']['built_at_utc'][0]:%Y-%m-%d}",
        styles=[(_FILES / name).read_text(encoding="utf-8") for name in ("report.css", "brief.css")],
        # In base 64, no label can end the script element or open a comment.
        data=b64encode(gzip.compress(data.encode(), 5, mtime=0)).decode(),
        libraries=[
            (_FILES / "vendor" / name).read_text(encoding="utf-8") for name in ("vega.min.js", "vega-lite.min.js")
        ],
        import_map=_import_map(),
    )
    path.write_text(page, encoding="utf-8")
