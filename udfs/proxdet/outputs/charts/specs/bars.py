"""Charts with a bar in each row: the two waterfalls, the shares, and the terms of many differences."""

from typing import Any

from proxdet.model.determinants import DETERMINANTS
from proxdet.outputs.charts.specs.parts import (
    COLOURS,
    DAGGER,
    GREY,
    INK,
    IS_UNMEASURED,
    LINE,
    MARKED_LABEL,
    NARROW,
    NO_AXIS,
    NO_FIGURES,
    PALE,
    RULE,
    TOOLTIP,
    Spec,
    as_given,
    calculate,
    down_the_page,
    figure_text,
    fitted,
    for_each,
    interval_text,
    layer,
    number,
    pixels,
    quantity,
    row_labels,
    running_sum,
    top_axis,
    whole,
    words,
    wrapped,
)
from proxdet.outputs.content.wording import NOT_MEASURED

_BIRTHS = "Births per woman"
_SHARES = [{"name": name, "field": f"share_{name}", "colour": COLOURS[name]} for name in DETERMINANTS]
_TERMS: list[Spec] = [{"name": name, "field": name, "colour": COLOURS[name]} for name in DETERMINANTS]
_TERMS += [{"name": "implied_fecundity", "field": "implied_fecundity", "colour": "#aab2bc"}]
_TOTAL: Spec = {"name": "tfr", "field": "tfr_difference", "colour": "#454f5c", "is_total": True}
# From the top down: each is the one before, times an index.
CASCADE = (
    "implied_fecundity",
    "total_natural_fertility",
    "marital_fertility_without_contraception",
    "total_marital_fertility",
    "tfr_observed",
)
_NAME = "names[datum.series.field]"
_HAS_VALUE = "isValid(datum.value)"
_IS_PALE = f"{IS_UNMEASURED} || datum[datum.series.name + '_is_significant'] === false"


def _bar(x: Spec, where: str = _HAS_VALUE, height: int = 16, is_pale: str = "false") -> Spec:
    """From `start` to `end`. A pale one is no finding."""
    encoding = {"x": x, "x2": {"field": "end"}, "y": pixels("bar_top"), "y2": {"field": "bar_foot"}, **TOOLTIP}
    encoding |= {"fill": as_given("colour"), "stroke": as_given("colour")}
    bar = layer("rect", where, encoding, strokeWidth=0.8, fillOpacity={"expr": f"{is_pale} ? 0.15 : 1"})
    bar["transform"] += calculate(bar_top=f"datum.y - {height / 2}", bar_foot=f"datum.y + {height / 2}")
    return bar


def _whiskers(start: str = "lower", end: str = "upper") -> list[Spec]:
    """Edged with white, so that they show on a dark bar."""
    encoding = {"x": quantity(start), "x2": {"field": end}, "y": pixels("y")}
    where = f"isValid(datum.lower) && !({IS_UNMEASURED})"
    return [layer("rule", where, encoding, color=colour, size=size) for colour, size in (("#fff", 2.6), (INK, 1.1))]


def _upright(field: str, where: str = "true", **properties: Any) -> Spec:
    return layer("rule", where, {"x": quantity(field), "y": pixels("top"), "y2": {"field": "foot"}}, **properties)


def _figures(width: int, is_bold: str = "true") -> list[Spec]:
    """A column at the right: each `text`, with its `interval` beside it, or under it where there is no room."""
    is_words = f"indexof(datum.text, '{NOT_MEASURED}') == 0"
    style: Spec = {
        "fontWeight": {"expr": f"{is_bold} && !({is_words}) ? 'bold' : 'normal'"},
        "color": {"expr": f"{is_words} ? '{GREY}' : '{INK}'"},
    }
    edge: Spec = {"x": "width", "align": "left", "dx": 12}
    if width == NARROW:
        raised = {"expr": "datum.interval ? -6 : 0"}
        return [words("text", dy=raised, **edge, **style), words("interval", dy=6, color=GREY, fontSize=10, **edge)]
    return [words("text", **edge, **style), words("interval", **edge | {"dx": 62}, color=GREY)]


def _with_texts(form: str, unit: str = "", bounds: str | None = None) -> list[Spec]:
    return calculate(
        text=f"{figure_text(form, unit)} + {DAGGER}",
        interval=f"{IS_UNMEASURED} ? '' : {interval_text(bounds or form)}",
        tooltip=f"datum.label + '. ' + {_NAME} + ': ' + datum.text + ' ' + datum.interval",
    )


def change(width: int) -> Spec:
    """One row of `Comparisons`: from `base_label`'s TFR, term by term, to `label`'s."""
    levels = [
        {"name": field, "field": field, "colour": INK, "is_level": True} for field in ("base_tfr", "tfr_observed")
    ]
    is_level, is_total = "datum.series.is_level", "datum.series.is_total"
    residual = "datum.series.name == 'implied_fecundity' && datum.holds_abortion"
    label = (
        f"{is_level} ? 'TFR, ' + (datum.place ? datum.label : datum.base_label) : "
        f"{residual} ? names.residual_with_abortion : {_NAME}"
    )
    transform = [
        *for_each([levels[0], *_TERMS, _TOTAL, levels[1]]),
        {"filter": _HAS_VALUE},
        *calculate(term=f"{is_level} || {is_total} ? 0 : datum.value"),
        running_sum("term", "so_far"),
        *calculate(
            end=f"{is_level} ? datum.value : {is_total} ? datum.tfr_observed : datum.base_tfr + datum.so_far",
            start=f"{is_level} ? datum.value : datum.end - datum.value",
            low="datum.start + datum.lower",
            high="datum.start + datum.upper",
        ),
        *down_the_page(label, 15 if width == NARROW else 28, 30),
        *_with_texts("+.2f"),
        *calculate(
            text=f"{is_level} ? {number('datum.value', '.2f')} : datum.text",
            link_top="datum.place ? datum.top : datum.y",
            link_foot="datum.series.name == 'tfr_observed' ? datum.y : datum.foot",
            upper_link=f"{is_total} ? datum.end : datum.start",
        ),
    ]
    x = quantity("start", scale={"zero": False, "nice": False, "padding": 8}, axis=top_axis(_BIRTHS, width // 90))
    links = [
        layer("rule", encoding={"x": quantity(at), "y": pixels(top), "y2": {"field": foot}}, color=GREY, size=0.7)
        for at, top, foot in (("upper_link", "link_top", "y"), ("end", "y", "link_foot"))
    ]
    layers = [
        layer("rule", is_total, {"y": pixels("top")}, color=PALE),
        _upright("base_tfr", "datum.place > 0 && datum.series.name != 'tfr_observed'", color=PALE, strokeDash=[2, 2]),
        *links,
        _bar(x, f"!{is_level} && !({IS_UNMEASURED} && datum.value == 0)", 18, _IS_PALE),
        *_whiskers("low", "high"),
        layer("circle", is_level, {"x": quantity("end"), "y": pixels("y")}, color=INK, size=110, opacity=1),
        row_labels(is_bold=f"{is_level} || {is_total}"),
        *_figures(width),
    ]
    return whole(transform, **fitted(width), layer=layers)


def cascade(width: int) -> Spec:
    """One row of `Views.estimates`: from implied fecundity down to the TFR."""
    steps = [
        {"name": name, "field": CASCADE[place + 1], "from": CASCADE[place], "colour": COLOURS[name]}
        for place, name in enumerate(reversed(DETERMINANTS))
    ]
    first = {"name": "fecundity", "field": CASCADE[0], "colour": PALE}
    last = {"name": "observed", "field": CASCADE[-1], "colour": _TOTAL["colour"]}
    is_step = "isValid(datum.series['from'])"
    label = f"{is_step} ? names['share_' + datum.series.name] : names[datum.series.name]"
    transform = [
        *for_each([first, *steps, last]),
        *down_the_page(label, 15 if width == NARROW else 28, 32),
        *calculate(
            start=f"{is_step} ? datum[datum.series['from']] : 0",
            end="datum.value",
            text=f"({is_step} && !({IS_UNMEASURED}) ? 'to ' : '') + {figure_text('.2f')}",
            interval=f"{is_step} ? '' : {interval_text('.2f')}",
            tooltip="join(datum.lines, ' ') + ': ' + datum.text",
            next="datum.foot + 7",
        ),
    ]
    link = {"x": quantity("end"), "y": pixels("y"), "y2": {"field": "next"}}
    layers = [
        layer("rule", "datum.series.field != 'tfr_observed' || " + is_step, link, color=GREY, size=0.7),
        _bar(quantity("start", scale={"nice": False}, axis=top_axis(_BIRTHS, width // 90)), height=20),
        row_labels(is_bold=f"!{is_step}"),
        *_figures(width, f"!{is_step}"),
    ]
    return whole(transform, **fitted(width), layer=layers)


def shares(width: int) -> Spec:
    """One row of `Views.estimates`: each determinant's share, with its interval."""
    transform = [
        *for_each(_SHARES),
        *down_the_page(_NAME, 15 if width == NARROW else 28, 30),
        *calculate(start="0", end="datum.value"),
        *_with_texts(".0f", "%", ".1f"),
    ]
    x = quantity("start", scale={"nice": False}, axis=NO_AXIS)
    layers = [_upright("start", color=PALE), _bar(x, f"!({IS_UNMEASURED})"), *_whiskers(), row_labels()]
    return whole(transform, **fitted(width), layer=[*layers, *_figures(width)])


def _stacked(width: int, series: list[Spec], ends: list[Spec], x: Spec, text: str) -> Spec:
    """A bar for each row, in parts, with its TFR at the right. A row that `starts_group` stands a little apart."""
    fields = [each["field"] for each in series]
    legend = {
        "title": None,
        "orient": "top",
        "columns": 2 if width == NARROW else 0,
        "labelExpr": "legend_names[datum.value]",
    }
    colours = {"domain": fields, "range": [each["colour"] for each in series]}
    transform = [
        {"window": [{"op": "row_number", "as": "row"}]},
        *down_the_page(MARKED_LABEL, 15 if width == NARROW else 30, 21, "datum.starts_group && datum.row > 1 ? 9 : 0"),
        *for_each(series),
        *ends,
        *calculate(
            part="datum.series.field",
            text=text,
            tfr=f"isValid(datum.tfr_observed) ? {number('datum.tfr_observed', '.2f')} : ''",
            absent=NO_FIGURES,
            middle="(datum.start + datum.end) / 2",
        ),
    ]
    bar = _bar(x, "isValid(datum.value) && isValid(datum.start)", 17)
    bar["encoding"] |= {"fill": {"field": "part", "scale": colours, "legend": legend}, "stroke": {"value": "#fff"}}
    is_first, fits = "datum.place == 0", "scale('x', datum.end) - scale('x', datum.start) > 6 * length(datum.text) + 3"
    on_colour = {"expr": f"luminance(datum.colour) < 0.2 ? '#fff' : '{INK}'"}
    right: Spec = {"x": "width", "dx": 42, "align": "right"}
    layers = [
        bar,
        words("text", _HAS_VALUE, {"x": quantity("middle")}, color=on_colour, opacity={"expr": f"{fits} ? 1 : 0"}),
        words("absent", f"{is_first} && !isValid(datum[{fields[-1]!r}])", x=2, dx=0, align="left", color=GREY),
        row_labels(is_first),
        words("tfr", is_first, **right, fontWeight="bold"),
    ]
    heading = layer("text", f"{is_first} && datum.row == 1 && has_tfr", text="TFR", y=-10, color=GREY, **right)
    params = [
        {"name": "has_tfr", "expr": "isValid(data('rows')[0].tfr_observed) || data('rows')[0].tfr_observed === null"}
    ]
    spec = whole(transform, **fitted(width), layer=[*layers, heading], params=params)
    # In a column the key is wider than the bars, and so starts over the labels.
    layout = {"layout": {"top": {"anchor": "end" if width == NARROW else "start"}}}
    return spec | {"config": spec["config"] | {"legend": spec["config"]["legend"] | layout}}


def stacked_shares(width: int) -> Spec:
    """Rows of `Views.estimates` or `Views.ages`."""
    ends = [
        running_sum("value", "end") | {"groupby": ["row"]},
        *calculate(start="datum.end - datum.value", interval=interval_text(".1f")),
        *calculate(tooltip=f"datum.label + '. ' + {_NAME} + ': ' + {figure_text('.1f', '%')} + ' ' + datum.interval"),
    ]
    axis = top_axis(None, 4, values=[0, 25, 50, 75, 100], labelExpr="datum.value + '%'")
    x = quantity("start", scale={"domain": [0, 100]}, axis=axis)
    spec = _stacked(width, _SHARES, ends, x, f"{IS_UNMEASURED} ? '' : format(datum.value, '.0f')")
    spec["params"].append({"name": "legend_names", "expr": "names"})
    return spec


def stacked_cascades(width: int) -> Spec:
    """Visaria's chart: each area's TFR, and on it what each determinant takes away."""
    upwards = CASCADE[::-1]
    series: list[Spec] = [{"name": "observed", "field": upwards[0], "colour": PALE}]
    series += [
        {"name": name, "field": upwards[place + 1], "from": upwards[place], "colour": COLOURS[name]}
        for place, name in enumerate(DETERMINANTS)
    ]
    ends = calculate(
        start="datum.place ? datum[datum.series['from']] : 0",
        end="datum.value",
        tooltip="datum.label + '. ' + legend_names[datum.series.field] + ': to ' + format(datum.value, '.2f')",
    )
    names = ", ".join(f"{each['field']}: names.{'share_' * ('from' in each)}{each['name']}" for each in series)
    spec = _stacked(width, series, ends, quantity("start", axis=top_axis(_BIRTHS, width // 90)), "''")
    spec["params"].append({"name": "legend_names", "expr": f"{{{names}}}"})
    return spec


def terms(width: int) -> Spec:
    """Rows of `Comparisons`: the difference in TFR and its terms, a column for each, or a block for each row."""
    series = [_TOTAL, *_TERMS]
    figures = [*calculate(start="0", end="datum.value", absent=NO_FIGURES), *_with_texts("+.2f")]
    has_bar = f"{_HAS_VALUE} && !({IS_UNMEASURED} && datum.value == 0)"
    if width == NARROW:
        transform = [
            *calculate(heading=wrapped(MARKED_LABEL, 46)),
            *for_each(series),
            {"filter": f"{_HAS_VALUE} || datum.place == 0"},
            *down_the_page(_NAME, 16, 26, f"datum.place ? 0 : length(datum.heading) * {LINE} + 12"),
            *figures,
        ]
        above = {"expr": f"-8 - length(datum.heading) * {LINE}"}
        layers = [
            _upright("start", color=PALE),
            _bar(quantity("start", axis=top_axis(_BIRTHS, 3)), has_bar, 12, _IS_PALE),
            *_whiskers(),
            words("heading", "datum.place == 0", x=-92, align="left", dy=above, fontWeight="bold"),
            row_labels(),
            *_figures(width),
        ]
        return whole(transform, **fitted(width), layer=layers)
    panel = 72
    transform = [*down_the_page(MARKED_LABEL, 22, 36), *for_each(series), *figures]
    transform += calculate(field="datum.series.field", label_y="datum.y", y="datum.y + 7")
    over_bar = {"expr": f"{IS_UNMEASURED} ? {panel / 2} : clamp(scale('x', datum.value / 2), 20, {panel - 20})"}
    labels = row_labels("datum.place == 0")
    labels["encoding"]["y"] = pixels("label_y")
    layers = [
        layer("rule", encoding={"y": pixels("top")}, color=RULE),
        layer("tick", has_bar, {"x": quantity("start"), "y": pixels("y")}, color=GREY, orient="vertical", size=16),
        _bar(quantity("start", scale={"nice": False}, axis=NO_AXIS), has_bar, 10, _IS_PALE),
        *_whiskers(),
        words("text", _HAS_VALUE, x=over_bar, dy=-14, color={"expr": f"{_IS_PALE} ? '{GREY}' : '{INK}'"}),
        words("text", f"!{_HAS_VALUE}", x=panel / 2, dy=-7, color=GREY),
        labels,
    ]
    header = {"labelExpr": wrapped("names[datum.value]", 16), "labelLineHeight": LINE, "labelLimit": 0}
    column = {"field": "field", "sort": [each["field"] for each in series], "title": None, "header": header}
    return whole(transform, facet={"column": column}, spacing=12, spec={"width": panel, "height": 1, "layer": layers})


def differentials(width: int) -> Spec:
    """The same for a few rows, each in a panel of its own."""
    if width == NARROW:
        return terms(width)
    columns = 3
    transform = [
        {"window": [{"op": "row_number", "as": "row"}]},
        *calculate(heading=f"datum.row + ' ' + ({MARKED_LABEL})"),
        *for_each([_TOTAL, *_TERMS]),
        *calculate(lines=wrapped(_NAME, 18), y="14 + 26 * datum.place", top="datum.y - 13", foot="datum.y + 13"),
        *calculate(start="0", end="datum.value"),
        *_with_texts("+.2f"),
    ]
    x = quantity("start", scale={"nice": False}, axis=NO_AXIS)
    ink = {"expr": f"{_IS_PALE} ? '{GREY}' : '{INK}'"}
    layers = [
        _upright("start", color=PALE),
        _bar(x, f"{_HAS_VALUE} && !({IS_UNMEASURED} && datum.value == 0)", 15, _IS_PALE),
        *_whiskers(),
        words("text", x="width", dx=6, align="left", color=ink),
        row_labels(f"(datum.row - 1) % {columns} == 0", "datum.series.is_total"),
    ]
    heading = wrapped("slice(datum.value, indexof(datum.value, ' ') + 1)", 27)
    header = {"labelExpr": heading, "labelLineHeight": LINE, "labelLimit": 0, "labelAnchor": "start"}
    return whole(
        transform,
        facet={"field": "heading", "sort": {"field": "row", "op": "min"}, "title": None, "header": header},
        columns=columns,
        spacing={"column": 10, "row": 16},
        spec={"width": 100, "height": 158, "layer": layers},
    )


def scenarios(width: int) -> Spec:
    """Rows of `Views.scenarios`."""
    transform = [
        *down_the_page("datum.label", 16 if width == NARROW else 34, 26),
        *for_each([{"name": "tfr", "field": "tfr_difference", "colour": COLOURS["marriage"]}]),
        *calculate(start="0", end="datum.value"),
        *_with_texts("+.2f"),
    ]
    x = quantity("start", axis=top_axis("Change in births per woman", width // 90))
    return whole(
        transform, **fitted(width), layer=[_upright("start", color=PALE), _bar(x), row_labels(), *_figures(width)]
    )


def rates(width: int) -> Spec:
    """Rows of `Views.estimates`: each one's TFR, with its interval."""
    transform = [
        {"window": [{"op": "row_number", "as": "row"}]},
        *down_the_page(MARKED_LABEL, 24 if width == NARROW else 34, 19, "datum.starts_group && datum.row > 1 ? 8 : 0"),
        *for_each([{"name": "tfr", "field": "tfr_observed"}]),
        *calculate(start="0", end="datum.value", colour=f"datum.is_chosen ? '{COLOURS['marriage']}' : '#a9c4dc'"),
        *_with_texts(".2f"),
    ]
    figure = words("text", x="width", dx=38, align="right", fontWeight="bold")
    layers = [_bar(quantity("start", axis=top_axis(_BIRTHS, 4)), height=12), *_whiskers(), row_labels(), figure]
    return whole(transform, **fitted(width), layer=layers)
