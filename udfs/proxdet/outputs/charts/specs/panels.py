"""Charts of lines and of points, in panels side by side."""

from proxdet.model.determinants import DETERMINANTS
from proxdet.outputs.charts.specs.parts import (
    COLOURS,
    DARK_COLOURS,
    GREY,
    INK,
    LINE,
    NARROW,
    PALE,
    TOOLTIP,
    Spec,
    as_given,
    calculate,
    fitted,
    for_each,
    interval_text,
    layer,
    number,
    quantity,
    whole,
    wrapped,
)

# A hollow point rests on a small sample.
_FILL = "datum.reliability == 'caution' ? '#fff' : {}"


def _panels(field: str, heading: str, letters: int) -> Spec:
    header = {
        "labelExpr": wrapped(heading, letters),
        "labelLineHeight": LINE,
        "labelAnchor": "start",
        "labelLimit": 0,
        "labelPadding": 12,
    }
    return {"field": field, "sort": {"field": "place", "op": "min"}, "title": None, "header": header}


def rounds(width: int, is_tfr_alone: bool = False) -> Spec:
    """Rows of `Views.estimates` with their `year`. An index is drawn where `method` measured it in two rounds."""
    series = [{"field": "tfr_observed", "colour": INK}]
    series += [{"field": index, "colour": DARK_COLOURS[name]} for name, index in DETERMINANTS.items()]
    is_comparable = "datum.method == method && datum[datum.series.field + '_basis'] != 'assumed'"
    ends = [{"op": op, "field": "year", "as": f"{op}_year"} for op in ("min", "max")]
    ends += [{"op": "mean", "field": "value", "as": "middle"}]
    transform = [
        *for_each(series[:1] if is_tfr_alone else series),
        {"filter": f"isValid(datum.value) && (datum.place == 0 || {is_comparable})"},
        *calculate(field="datum.series.field", is_index="datum.place > 0"),
        *calculate(least="isValid(datum.lower) ? datum.lower : datum.value"),
        *calculate(most="isValid(datum.upper) ? datum.upper : datum.value"),
        {"joinaggregate": ends, "groupby": ["field"]},
        {"filter": "datum.max_year > datum.min_year"},
        {"window": [{"op": "row_number", "as": "nth"}], "groupby": ["field", "year"]},
        {"joinaggregate": [{"op": "min", "field": "least", "as": "floor"}], "groupby": ["is_index"]},
        *calculate(
            # The indices share one scale.
            floor="datum.is_index ? max(0, floor(datum.floor * 10 - 0.5) / 10) : 0",
            ceiling="datum.is_index ? 1 : datum.most * 1.15",
            text=number("datum.value", ".2f"),
            # A figure stands on the side that its line does not.
            is_high="datum.value >= datum.middle",
            beside="datum.is_high ? datum.most : datum.least",
            tooltip=f"datum.label + ': ' + {number('datum.value', '.3f')} + ' ' + {interval_text('.3f')}",
            fill=_FILL.format("datum.colour"),
        ),
    ]
    years = {"values": {"expr": "years"}, "format": "d", "labelOverlap": "greedy", "labelSeparation": 3, "grid": False}
    x = quantity("year", scale={"zero": False, "nice": False, "padding": 14}, axis=years | {"labelFlush": False})
    x["title"] = None
    y = quantity("value", scale={"zero": False, "nice": False}, axis={"tickCount": 4, "domain": False, "ticks": False})
    y["title"] = None
    colour = {"stroke": as_given("colour")}
    is_end = "datum.nth == 1 && (datum.year == datum.min_year || datum.year == datum.max_year)"
    side = {"expr": "datum.is_high ? -9 : 11"}
    layers = [
        layer("line", encoding={"x": x, "y": y, **colour}, strokeWidth=2),
        layer("rule", encoding={"x": x, "y": quantity("floor"), "y2": {"field": "ceiling"}}, opacity=0),
        layer("rule", "isValid(datum.lower)", {"x": x, "y": quantity("lower"), "y2": {"field": "upper"}, **colour}),
        layer("point", encoding={"x": x, "y": y, "fill": as_given("fill"), **colour, **TOOLTIP}, size=28, opacity=1),
        layer("text", is_end, {"x": x, "y": quantity("beside"), "text": {"field": "text"}}, dy=side, fontWeight="bold"),
    ]
    is_narrow = width == NARROW
    heading = r"replace(datum.value == 'tfr_observed' ? names.rate : names[datum.value], ' (', '\n(')"
    return whole(
        transform,
        facet=_panels("field", heading, 19 if is_narrow else 16),
        columns=2 if is_narrow else 5,
        spacing={"column": 12, "row": 16},
        resolve={"scale": {"y": "independent"}, "axis": {"x": "independent"}},
        spec={
            "width": width - 30 if is_tfr_alone else 128 if is_narrow else 97,
            "height": 100 if is_narrow else 150,
            "layer": layers,
        },
    )


def tfr_rounds(width: int) -> Spec:
    return rounds(width, is_tfr_alone=True)


def by_age(width: int, columns: int = 1) -> Spec:
    """Long rows: `panel`, `place`, `line`, `age_group`, `value`, `lower`, `upper` and `tooltip`."""
    x = {"field": "age_group", "type": "ordinal", "title": "Age", "axis": {"labelAngle": 0, "labelFontSize": 10}}
    y = quantity("value", title=None, axis={"tickCount": 4, "domain": False, "ticks": False})
    legend = {"title": None, "orient": "top", "symbolType": "stroke", "columns": 1 if width == NARROW else 4}
    shades = [INK, DARK_COLOURS["contraception"], DARK_COLOURS["infecundability"], COLOURS["abortion"], "#3b7fc4", GREY]
    dashes = [[1, 0], [6, 3], [2, 2], [8, 3, 2, 3], [4, 4]]
    line = {"field": "line", "sort": None, "legend": legend}
    colour = {"stroke": line | {"scale": {"range": shades}}}
    points = {"x": x, "y": y, "stroke": colour["stroke"], **TOOLTIP}
    layers = [
        layer(
            "line",
            encoding={"x": x, "y": y, **colour, "strokeDash": line | {"scale": {"range": dashes}, "legend": None}},
        ),
        layer("rule", "isValid(datum.lower)", points | {"y": quantity("lower"), "y2": {"field": "upper"}}),
        layer("point", "isValid(datum.value)", points, size=24, opacity=1, fill={"expr": _FILL.format(_STROKE)}),
    ]
    columns = 1 if width == NARROW else columns
    return whole(
        [],
        facet=_panels("panel", "datum.value", 44),
        columns=columns,
        resolve={"axis": {"x": "independent", "y": "independent"}},
        spec={"width": width // columns - 46, "height": 170, "layer": layers},
    )


_STROKE = "scale('stroke', datum.line)"


def indices_by_age(width: int) -> Spec:
    return by_age(width, columns=2)


def scatter(width: int) -> Spec:
    """Long rows: `panel`, `place`, `x`, `value`, `lower`, `upper` and `tooltip`. The parameter `across` names x."""
    scale = {"zero": False, "padding": 8}
    x = quantity("x", scale=scale, axis={"title": {"signal": "across"}, "tickCount": 4, "grid": False})
    y = quantity("value", scale=scale, title=None, axis={"tickCount": 4, "domain": False, "ticks": False})
    layers = [
        layer("rule", "isValid(datum.lower)", {"x": x, "y": quantity("lower"), "y2": {"field": "upper"}}, color=PALE),
        layer("point", encoding={"x": x, "y": y, **TOOLTIP}, stroke=INK, fill={"expr": _FILL.format(f"'{INK}'")}),
    ]
    return whole(
        [{"filter": "isValid(datum.x) && isValid(datum.value)"}],
        facet=_panels("panel", "datum.value", 44),
        columns=1 if width == NARROW else 2,
        resolve={"scale": {"y": "independent"}, "axis": {"x": "independent"}},
        spec={"width": 274, "height": 130, "layer": layers},
    )


def fit(width: int) -> Spec:
    """Rows with `tfr_observed`, against the parameter `field`. The furthest from the line is named."""
    extremes = [
        {"op": "min", "field": "least", "as": "floor"},
        {"op": "max", "field": "most", "as": "ceiling"},
        {"op": "max", "field": "miss", "as": "worst"},
        {"op": "max", "field": "chosen", "as": "has_chosen"},
    ]
    transform = [
        *calculate(
            value="datum[field]",
            least="min(datum.value, datum.tfr_observed_lower || datum.tfr_observed) - 0.2",
            most="max(datum.value, datum.tfr_observed_upper || datum.tfr_observed) + 0.2",
            miss="abs(datum.value - datum.tfr_observed)",
            chosen="datum.is_chosen ? 1 : 0",
            tooltip=f"datum.label + ': ' + {number('datum.value', '.2f')} + ' against ' + "
            f"{number('datum.tfr_observed', '.2f')} + ' observed'",
            lines=wrapped("datum.label", 20),
        ),
        {"joinaggregate": extremes},
        {"window": [{"op": "row_number", "as": "row"}]},
    ]
    scale = {"zero": False, "nice": False}
    x = quantity("tfr_observed", scale=scale, axis={"title": "Observed TFR", "tickCount": 5})
    y = quantity("value", scale=scale, axis={"title": {"signal": "names[field]"}, "tickCount": 5})
    diagonal = {"x": quantity("floor"), "y": quantity("floor"), "x2": {"field": "ceiling"}, "y2": {"field": "ceiling"}}
    interval = {"x": quantity("tfr_observed_lower"), "x2": {"field": "tfr_observed_upper"}, "y": y}
    is_named = "datum.has_chosen ? datum.is_chosen : datum.miss == datum.worst"
    above = {"expr": f"2 - length(datum.lines) * {LINE}"}
    layers = [
        layer("point", encoding={"x": x, "y": y, **TOOLTIP}, stroke=INK, fill={"expr": _FILL.format(f"'{INK}'")}),
        layer("rule", "datum.row == 1", diagonal, color=GREY, strokeDash=[4, 3]),
        layer("rule", "isValid(datum.tfr_observed_lower)", interval, color=GREY, opacity=0.5),
        layer("text", is_named, {"x": x, "y": y, "text": {"field": "lines"}}, dy=above, fontWeight="bold"),
    ]
    return whole(transform, **fitted(width, 260), layer=layers)
