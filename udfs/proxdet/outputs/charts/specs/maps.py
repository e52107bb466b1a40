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
    calculate,
    layer,
    number,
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
_MEASURES: dict[str, Spec] = {"tfr_observed": {"name": "tfr", "colour": "#3d2a72", "form": ".2f", "unit": ""}}
for _name, _index in DETERMINANTS.items():
    _MEASURES[f"share_{_name}"] = {"name": _name, "colour": DARK_COLOURS[_name], "form": ".0f", "unit": "%"}
    _MEASURES[_index] = {"name": _name, "colour": DARK_COLOURS[_name], "form": ".2f", "unit": ""}
MEASURES = tuple(_MEASURES)

_WITHOUT = f"{IS_MASKED} ? 'Not to be published' : {{}} ? '{capital(NOT_MEASURED)}' : 'No figure'"
_BLANK = f"{IS_MASKED} ? 'url(#hatch) #bbb' : '#fff'"


def _map(width: int, transform: list[Spec], shaded: list[Spec], fill: str, **more: object) -> Spec:
    """An area with a `kind` takes its `paint`. One is named where it has `room`, or is a tile with a `short_name`."""
    height = 300 if width == NARROW else 400
    legend = {"title": None, "orient": "bottom", "symbolStrokeColor": GREY, "symbolStrokeWidth": 0.6, "symbolSize": 160}
    legend |= {"direction": "vertical", "columns": 1 if width == NARROW or shaded else 3}
    kinds = {"field": "kind", "scale": {"range": {"field": "paint"}}, "legend": legend}
    edge = {"stroke": GREY, "strokeWidth": 0.4, "strokeJoin": "round"}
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
        layer("geoshape", "datum.kind", {"fill": kinds, **TOOLTIP}, **edge),
        layer("geoshape", "datum.is_chosen", filled=False, stroke=INK, strokeWidth=2.2, strokeJoin="round"),
        layer("text", f"({is_named}) && {IS_MASKED}", place, **text, stroke="#fff", strokeWidth=3),
        layer("text", is_named, place, **text, color=ink),
    ]
    return whole(transform, width=width - 8, height=height, projection=PROJECTION, layer=layers, **more)


def shaded(width: int) -> Spec:
    """By the parameter `measure`."""
    is_unmeasured = f"(datum.series.unit ? {IS_UNMEASURED} : datum[measure + '_basis'] == 'assumed')"
    text = number("datum.value", "FORM").replace("'FORM'", "datum.series.form")
    transform = calculate(
        series="measures[measure]",
        value=f"{is_unmeasured} ? null : datum[measure]",
        kind=f"isValid(datum.value) ? null : {_WITHOUT.format(is_unmeasured)}",
        paint=_BLANK,
        text=f"datum.kind ? '' : {text} + datum.series.unit",
    )
    legend = {"orient": "bottom", "gradientLength": 150, "gradientThickness": 10, "tickCount": 3}
    legend |= {"title": {"expr": "names[measure] + (measures[measure].unit ? ', % of the reduction' : '')"}}
    scale = {"range": ["#f3f1ec", {"expr": "measures[measure].colour"}], "interpolate": "lab", "zero": False}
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
        text="datum.text && datum.reliability == 'caution' ? '(' + datum.text + ')' : datum.text",
    )
    return _map(width, transform, [], "datum.paint")
