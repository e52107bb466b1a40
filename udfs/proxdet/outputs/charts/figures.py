"""The figures of a manuscript or a notebook, by name. Each picks the rows that the report would draw."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from inspect import signature
from typing import Any

import polars as pl

from proxdet.errors import ProxdetError, Row, require_known
from proxdet.outputs.charts.areas import areas_to_map
from proxdet.outputs.charts.catalogue import CHARTS, KEYS, field_names
from proxdet.outputs.charts.drawing import Figure
from proxdet.outputs.charts.specs.maps import MEASURES
from proxdet.outputs.content.selection import Selection, rounds_of, select, with_disputed
from proxdet.outputs.content.views import Views
from proxdet.outputs.content.wording import SOURCES, capital, has_shares, leaders

_IS_TOTAL = pl.col("dimension") == "total"
_HAS_SHARES = pl.col("share_marriage").is_not_null()
# A note that holds for more rows than these counts them, and does not name them.
_MOST_NAMED = 4


class _NothingToDrawError(ProxdetError):
    """Its message says what the figure needs."""


def _needs(rows: pl.DataFrame, what: str, least: int = 1) -> pl.DataFrame:
    if rows.height < least:
        raise _NothingToDrawError(what)
    return rows


def _notes(rows: list[Row]) -> list[str]:
    """One that holds for only some rows names them. A masked row has no note but that it is masked."""
    every = [row["label"] for row in rows]
    shown = [row["label"] for row in rows if row.get("reliability") != "suppress"]
    labels: dict[str, list[str]] = {}
    for row in rows:
        for note in (*(row.get("method_notes") or []), *(row.get("messages") or [])):
            labels.setdefault(note, []).append(row["label"])

    def whose(names: list[str]) -> str:
        return f"{len(names)} of those shown" if len(names) > _MOST_NAMED else ", ".join(names)

    return [
        capital(note if names in (every, shown) else f"{whose(names)}: {note}") + "." for note, names in labels.items()
    ]


def _keys(chart: str, rows: list[Row]) -> list[str]:
    def any_field(end: str, test: Callable[[Any], bool]) -> bool:
        return any(test(value) for row in rows for name, value in row.items() if name.endswith(end))

    applies = {
        "intervals": any_field("_lower", lambda bound: bound is not None),
        "pale": any_field("_is_significant", lambda answer: answer is False) or any_field("unmeasured", bool),
        "disputed": any_field("disputed", bool),
    } | {mark: any(row.get("reliability") == mark for row in rows) for mark in ("caution", "suppress")}
    return [KEYS[key] for key in CHARTS[chart].keys if applies[key]]


def _figure(
    views: Views, chosen: Selection, chart: str, rows: list[Row], params: Row | None = None, **blanks: str
) -> Figure:
    survey, method = chosen.survey, views.methods[chosen.method]
    ids = {row.get(key) for row in rows for key in ("survey_id", "base_survey_id")}
    surveys = views.surveys.filter(pl.col("survey_id").is_in(ids - {None})).sort("year", maintain_order=True)
    sources = (row["citation"] or f"{row['label']}, {SOURCES[row['source']]}" for row in surveys.to_dicts())
    blanks = {"where": ", ".join(filter(None, (chosen.area["area"], survey["fieldwork"])))} | blanks
    return Figure(
        title=CHARTS[chart].title.format(**blanks),
        caption=" ".join([CHARTS[chart].caption, *_keys(chart, rows), f"Method: {method['label']}."]),
        notes=_notes([row for row in rows if "survey_id" in row]),
        sources=list(dict.fromkeys(sources)),
        chart=chart,
        rows=rows,
        params={"names": field_names([method["exposure"]])} | (params or {}),
        is_simulated=survey["source"] == "simulated",
    )


def _estimates(views: Views, chosen: Selection) -> pl.DataFrame:
    return views.estimates.filter(survey_id=chosen.survey["survey_id"], method=chosen.method)


def _own(views: Views, chosen: Selection) -> pl.DataFrame:
    rows = _estimates(views, chosen).filter(_IS_TOTAL, population_id=chosen.area["population_id"])
    return rows.with_columns(label="area")


def _in_area(chosen: Selection) -> pl.Expr:
    names = ("area_level",) if chosen.area["area_level"] == "national" else ("area_level", "area", "parent_area")
    return pl.all_horizontal(pl.col(name).eq_missing(chosen.area[name]) for name in names)


def _cascade(views: Views, chosen: Selection) -> Figure:
    rows = _needs(_own(views, chosen).drop_nulls("implied_fecundity"), "a TFR and all four indices, not masked")
    return _figure(views, chosen, "cascade", rows.to_dicts())


def _shares(views: Views, chosen: Selection) -> Figure:
    rows = _needs(_own(views, chosen).filter(_HAS_SHARES), "all four indices, not masked")
    return _figure(views, chosen, "shares", rows.to_dicts())


def _change(views: Views, chosen: Selection, since: str | None = None) -> Figure:
    """From the first round, or `since` the one with that id or year."""
    rows = views.compared.of_areas.filter(population_id=chosen.area["population_id"], method=chosen.method)
    rows = _needs(rows.drop_nulls("implied_fecundity"), "an earlier round with all four indices, not masked")
    if since is not None:
        require_known("earlier round", [str(since)], [*rows["base_survey_id"], *rows["base_when"]])
        rows = rows.filter((pl.col("base_survey_id") == str(since)) | (pl.col("base_when") == str(since)))
    rows = with_disputed(rows.head(1), views.tables["method_agreement"])
    [row] = rows.with_columns(label="when", base_label="base_when").to_dicts()
    return _figure(views, chosen, "change", [row], where=f"{row['area']}, {row['base_when']} to {row['when']}")


def _rounds(views: Views, chosen: Selection) -> Figure:
    """A round that the method cannot run on gives its TFR alone."""
    surveys = rounds_of(views.surveys, chosen.survey["survey_id"]).select("survey_id", "year", label="fieldwork")
    rows = views.estimates.filter(_IS_TOTAL, _in_area(chosen)).join(surveys, on="survey_id").drop_nulls("tfr_observed")
    rows = rows.sort("year", "survey_id", pl.col("method") != chosen.method).unique(
        "survey_id", keep="first", maintain_order=True
    )
    _needs(rows.unique("year"), "two rounds of one country, or of one study", 2)
    params = {"method": chosen.method, "years": rows["year"].unique().sort().to_list()}
    where = f"{chosen.area['area']}, {rows['label'][0]} to {rows['label'][-1]}"
    has_indices = rows.filter(_HAS_SHARES, method=chosen.method)["year"].n_unique() > 1
    return _figure(views, chosen, "rounds" if has_indices else "tfr_rounds", rows.to_dicts(), params, where=where)


def _regions(views: Views, chosen: Selection) -> Figure:
    """A nation's regions, or a region's districts, under the whole."""
    level = "region" if chosen.area["area_level"] == "national" else "district"
    inside = _estimates(views, chosen).filter(_IS_TOTAL, area_level=level).with_columns(label="area")
    inside = inside.filter(parent_area=chosen.area["area"]) if level == "district" else inside
    inside = inside.clear() if chosen.area["area_level"] == "district" else inside
    _needs(inside.filter(_HAS_SHARES), f"two {level}s with all four indices", 2)
    first, *others = inside.sort("tfr_observed", descending=True, nulls_last=True, maintain_order=True).to_dicts()
    whole = _own(views, chosen).with_columns(is_chosen=True).to_dicts()
    return _figure(views, chosen, "stacked_shares", [*whole, first | {"starts_group": True}, *others], by=level)


def _subgroups(views: Views, chosen: Selection) -> Figure:
    rows = _estimates(views, chosen).filter(~_IS_TOTAL, _in_area(chosen))
    _needs(rows.filter(_HAS_SHARES), "subgroups with all four indices")
    rows = rows.join(views.names.select("population_id", "group"), on="population_id", maintain_order="left")
    rows = rows.with_columns(starts_group=pl.col("dimension").is_first_distinct())
    named = [row | {"label": capital(row["group"])} for row in rows.to_dicts()]
    return _figure(views, chosen, "stacked_shares", named, by="subgroup")


def _differentials(views: Views, chosen: Selection) -> Figure:
    rows = views.compared.ends.filter(_in_area(chosen), survey_id=chosen.survey["survey_id"], method=chosen.method)
    _needs(rows.drop_nulls("implied_fecundity"), "subgroups with a TFR and all four indices")
    named = [
        row | {"label": capital(row["whose"])}
        for row in with_disputed(rows, views.tables["method_agreement"]).to_dicts()
    ]
    return _figure(views, chosen, "differentials", named)


def _left_off(areas: list[str], level: str) -> list[str]:
    named = f"{len(areas)} {level}s" if len(areas) > _MOST_NAMED else ", ".join(sorted(areas))
    return [f"{KEYS['left_off']} {named}."] if areas else []


def _map(views: Views, chosen: Selection, measure: str = "tfr", level: str | None = None) -> Figure:
    """Of regions, else districts. With a region as the area, of its districts where they have a map."""
    require_known("measure", [measure], ["tfr", *MEASURES, "leading"])
    require_known("level", [level] if level else [], ["region", "district"])
    measure = "tfr_observed" if measure == "tfr" else measure
    area, survey_id = chosen.area, chosen.survey["survey_id"]
    region = {"region": area["area"], "district": area["parent_area"]}.get(area["area_level"])
    levels = [level] if level else ["district", "region"] if region else ["region", "district"]
    maps = (areas_to_map(views, survey_id, each, region if each == "district" else None) for each in levels)
    if not (shapes := next(filter(None, maps), None)):
        raise _NothingToDrawError(
            f"a build with --boundaries that match its {' or '.join(f'{each}s' for each in levels)}"
        )
    estimates = _estimates(views, chosen).filter(_IS_TOTAL, area_level=shapes.area_level)
    by_id = {row["population_id"]: row for row in estimates.to_dicts()}
    rows = []
    for feature in shapes.features:
        named = feature["properties"]
        row = by_id.get(named["population_id"], {})
        ranked = {"leaders": leaders(row)} if row and has_shares(row) else {}
        marks = {
            "label": named["area"] or named["shape_name"],
            "is_chosen": named["population_id"] == area["population_id"],
        }
        rows.append(row | ranked | named | marks | {"type": "Feature", "geometry": feature["geometry"]})
    field = "leaders" if measure == "leading" else measure
    index = {"share_abortion": "ca"}.get(measure, measure)
    if not any(row.get(field) is not None and row.get(f"{index}_basis") != "assumed" for row in rows):
        raise _NothingToDrawError(f"an area where {measure} is measured and not masked")
    what = field_names([views.methods[chosen.method]["exposure"]]).get(measure, "")
    what += ", share of the reduction" if measure.startswith("share_") else ""
    whole = region if region and shapes.area_level == "district" else chosen.survey["covers"]
    where = ", ".join(filter(None, (whole, chosen.survey["fieldwork"])))
    chart = "leading_map" if measure == "leading" else "map"
    made = _figure(views, chosen, chart, rows, {"measure": measure}, what=what, by=shapes.area_level, where=where)
    inside = estimates.filter(parent_area=region) if region and shapes.area_level == "district" else estimates
    drawn = [row["population_id"] for row in rows if row["population_id"]]
    left_off = inside.filter(~pl.col("population_id").is_in(drawn))["area"].to_list()
    return replace(made, caption=" ".join([made.caption, *_left_off(left_off, shapes.area_level)]))


_FIGURES: dict[str, Callable[..., Figure]] = {
    "cascade": _cascade,
    "shares": _shares,
    "change": _change,
    "rounds": _rounds,
    "regions": _regions,
    "subgroups": _subgroups,
    "differentials": _differentials,
    "map": _map,
}


def figure_names(
    views: Views, survey: str | None = None, method: str | None = None, area: str | None = None
) -> list[str]:
    """The figures that have something to show."""
    chosen, names = select(views, survey, method, area), []
    for name, make in _FIGURES.items():
        with suppress(_NothingToDrawError):
            make(views, chosen)
            names.append(name)
    return names


def figure(
    views: Views,
    name: str,
    survey: str | None = None,
    method: str | None = None,
    area: str | None = None,
    width: float = 17,
    **options: Any,
) -> Figure:
    """`change` takes the option `since`, and `map` takes `measure` and `level`."""
    require_known("figure", [name], list(_FIGURES))
    known = [*list(signature(_FIGURES[name]).parameters)[2:], "survey", "method", "area", "width"]
    require_known(f"option of the figure {name}:", options, known)
    chosen = select(views, survey, method, area)
    try:
        return replace(_FIGURES[name](views, chosen, **options), width=width)
    except _NothingToDrawError as lack:
        others = figure_names(views, survey, method, area)
        raise ProxdetError(
            f"There is no figure {name!r} for {chosen.area['area']} in {chosen.survey['survey_id']} by "
            f"{chosen.method}: it needs {lack}. " + (f"Choose from: {', '.join(others)}." if others else "")
        ) from None
