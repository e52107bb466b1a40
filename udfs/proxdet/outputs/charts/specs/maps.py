"""The map. Each row is a GeoJSON feature of `charts.areas`, with the fields of its row of `Views.estimates`."""

import json

from proxdet.model.determinants import DETERMINANTS
from proxdet.outputs.charts.shapes import PROJECTION
from proxdet.outputs.charts.specs.parts import (
    COLOURS,
    DARK_COLOURS,
    GREY,
    INK,
    IS_MASKED,
    IS_UNMEASURED,
    LINE,
    NARROW,
    TOOLTIP,
    Spec,
    as_given,
    bracketed,
    calculate,
    layer,
    pixels,
    quantity,
    whole,
    wrapped,
)
from proxdet.outputs.content.wording import NOT_MEASURED, capital

# Vega has no patterns, but SVG has. Whoever draws a map adds this to it.
HATCH = (
    '<defs><pattern id="hatch" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">'
    f'<rect width="5" height="5" fill="#fff"/><rect width="1.2" height="5" fill="{GREY}"/></pattern></defs>'
)


def _shades(colour: str) -> list[str]:
    """Five, from a tint to the colour itself."""
    parts = bytes.fromhex(colour[1:])
    return [
        "#" + bytes(round(255 - (255 - part) * depth) for part in parts).hex() for depth in (0.14, 0.33, 0.53, 0.76, 1)
    ]


_MEASURES: dict[str, Spec] = {"tfr_observed": {"name": "tfr", "shades": _shades("#4b3687"), "form": ".2f", "unit": ""}}
for _name, _index in DETERMINANTS.items():
    _MEASURES[f"share_{_name}"] = {"name": _name, "shades": _shades(DARK_COLOURS[_name]), "form": ".0f", "unit": "%"}
    _MEASURES[_index] = {"name": _name, "shades": _shades(DARK_COLOURS[_name]), "form": ".2f", "unit": ""}
MEASURES = tuple(_MEASURES)

_WITHOUT = f"{IS_MASKED} ? 'Not to be published' : {{}} ? '{capital(NOT_MEASURED)}' : 'No figure'"
_BLANK = f"{IS_MASKED} ? 'url(#hatch) #bbb' : '#fff'"


def _key(top: int, columns: int) -> Spec:
    """Of the kinds that the map has. Vega cannot lay out a legend that has none."""
    transform = [
        {"filter": "datum.kind"},
        {"aggregate": [{"op": "count", "as": "areas"}], "groupby": ["kind", "paint"]},
        {"window": [{"op": "row_number", "as": "row"}], "sort": [{"field": "areas", "order": "descending"}]},
        *calculate(x=f"6 + 160 * ((datum.row - 1) % {columns})", y=f"{top} + 16 * floor((datum.row - 1) / {columns})"),
    ]
    place = {"x": pixels("x"), "y": pixels("y")}
    square = layer(
        "square", encoding=place | {"fill": as_given("paint")}, size=140, opacity=1, stroke=GREY, strokeWidth=0.6
    )
    return {
        "transform": transform,
        "layer": [square, layer("text", encoding=place | {"text": {"field": "kind"}}, align="left", dx=10)],
    }


def _map(width: int, transform: list[Spec], shaded: list[Spec], fill: str, **more: object) -> Spec:
    """An area with a `kind` takes its `paint`. One is named where it has `room`, or is a tile with a `short_name`."""
    height = 300 if width == NARROW else 400
    edge = {"stroke": "#8b95a1", "strokeWidth": 0.5, "strokeJoin": "round"}
    scale = f"min({width} / datum.map_width, {height} / datum.map_height)"
    transform = [
        *transform,
        *calculate(
            tooltip="datum.label + ': ' + (datum.kind || names[measure] + ' ' + datum.text)",
            name=f"datum.short_name ? [datum.short_name] : {wrapped('datum.label', 12)}",
            lines=r"split(join(datum.name, '\n') + (datum.text ? '\n' + datum.text : ''), '\n')",
            needs=f"max(min(length(datum.label), 12) * 2.9, length(datum.lines) * {LINE / 2 + 1})",
        ),
    ]
    is_named = f"datum.short_name || datum.room * {scale} > datum.needs"
    place = {"longitude": quantity("centre_x"), "latitude": quantity("centre_y"), "text": {"field": "lines"}}
    size = 9 if width == NARROW else 11
    text = {"fontSize": size, "lineHeight": size + 2, "dy": {"expr": f"(1 - length(datum.lines)) * {size / 2 + 1}"}}
    ink = {"expr": f"!({IS_MASKED}) && luminance({fill}) < 0.2 ? '#fff' : '{INK}'"}
    layers = [
        *(layer("geoshape", "!datum.kind", colour | TOOLTIP, **edge) for colour in shaded),
        layer("geoshape", "datum.kind", {"fill": as_given("paint"), **TOOLTIP}, **edge),
        layer("geoshape", "datum.is_chosen", filled=False, stroke=INK, strokeWidth=2.2, strokeJoin="round"),
        layer("text", f"({is_named}) && {IS_MASKED}", place, **text, stroke="#fff", strokeWidth=3),
        layer("text", is_named, place, **text, color=ink),
        _key(height + (72 if shaded else 22), 2 if width == NARROW else 4),
    ]
    return whole(transform, width=width - 8, height=height, projection=PROJECTION, layer=layers, **more)


def shaded(width: int) -> Spec:
    """By the parameter `measure`."""
    is_unmeasured = f"(datum.series.unit ? {IS_UNMEASURED} : datum[measure + '_basis'] == 'assumed')"
    text = bracketed("format(datum.value, datum.series.form) + datum.series.unit")
    transform = calculate(
        series="measures[measure]",
        value=f"{is_unmeasured} ? null : datum[measure]",
        kind=f"isValid(datum.value) ? null : {_WITHOUT.format(is_unmeasured)}",
        paint=_BLANK,
        text=f"datum.kind ? '' : {text}",
    )
    legend: Spec = {"orient": "bottom", "labelOverlap": "greedy"}
    legend |= {"title": {"signal": "names[measure] + (measures[measure].unit ? ', % of the reduction' : '')"}}
    legend |= {"labelExpr": "isFinite(datum.value) ? format(datum.value, measures[measure].unit ? '.1f' : '.2f') : ''"}
    scale = {
        "type": "quantize",
        "range": [{"expr": f"measures[measure].shades[{step}]"} for step in range(5)],
        "zero": False,
    }
    colour = {"color": quantity("value", scale=scale, legend=legend)}
    fill = "(datum.kind ? '#fff' : scale('color', datum.value))"
    return _map(width, transform, [colour], fill, params=[{"name": "measures", "value": _MEASURES}])


def leading(width: int) -> Spec:
    """By the determinant with the largest share. `leaders` has those that tie with it too."""
    count = "length(datum.leaders || [])"
    first = "datum.leaders[0]"
    transform = calculate(
        kind=f"{count} > 1 ? 'A tie' : {count} ? names['share_' + {first}] : {_WITHOUT.format('false')}",
        paint=f"{count} > 1 ? '#dfe3e8' : {count} ? {json.dumps(COLOURS)}[{first}] : {_BLANK}",
        # Its index's symbol tells it in grey.
        symbols=json.dumps({name: capital(index) for name, index in DETERMINANTS.items()}),
        text=f"{count} ? datum.symbols[{first}] + ({count} > 1 ? ' ' + datum.symbols[datum.leaders[1]] : '') + "
        f"({count} > 2 ? '+' : '') : ''",
    )
    transform += calculate(
        kind=f"{count} == 1 ? datum.kind + ' (' + datum.text + ')' : datum.kind",
        text=f"datum.text && {bracketed('datum.text')}",
    )
    return _map(width, transform, [], "datum.paint")
