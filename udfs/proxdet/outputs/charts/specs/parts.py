"""What the specifications share: the two widths, the colours, and the Vega expressions that set out a row.

Users' labels reach a chart only as data, never inside an expression.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from proxdet.outputs.content.wording import NOT_MEASURED

Spec = dict[str, Any]

# A journal's column and page, in centimetres and in pixels.
WIDTHS = {8.5: 321, 17: 643}
NARROW, WIDE = WIDTHS.values()

INK, GREY, PALE, RULE = "#1c2430", "#5d6875", "#c9cfd7", "#e3e7ec"
# They differ in lightness too, so that they can be told apart in grey and by colour-blind readers.
COLOURS = {"marriage": "#12436d", "contraception": "#e8802a", "abortion": "#a8487f", "infecundability": "#7fcdbf"}
# For lines, which a pale colour would lose.
DARK_COLOURS = COLOURS | {"contraception": "#c45f0a", "infecundability": "#17796a"}
FONT_SIZE, LINE = 11, 13

_TEXT = {"labelFontSize": FONT_SIZE, "labelColor": GREY, "titleFontSize": FONT_SIZE, "titleColor": GREY}
_CONFIG = {
    "font": "Arial, 'Liberation Sans', Helvetica, sans-serif",
    "aria": False,
    "padding": 3,
    "view": {"stroke": None},
    "axis": _TEXT | {"titleFontWeight": "normal", "domainColor": PALE, "tickColor": PALE, "gridColor": RULE},
    "legend": _TEXT | {"labelColor": INK, "labelLimit": 0, "titleLimit": 0, "symbolType": "square", "offset": 8},
    "header": {"labelFontSize": FONT_SIZE, "labelFontWeight": "bold", "labelColor": INK, "labelPadding": 6},
    "text": {"fontSize": FONT_SIZE, "color": INK, "lineHeight": LINE},
    "title": {"anchor": "start", "fontSize": FONT_SIZE, "color": "#a33b00"},
}

IS_MASKED = "datum.reliability == 'suppress'"
IS_UNMEASURED = "indexof(datum.unmeasured || [], datum.series.name) >= 0"
MARKED_LABEL = (
    f"{IS_MASKED} ? datum.label + ' *' : datum.reliability == 'caution' ? '(' + datum.label + ')' : datum.label"
)
NO_FIGURES = f"{IS_MASKED} ? 'not to be published' : 'no figures: see the notes'"
# The dagger marks a term on whose sign the methods disagree.
DAGGER = "(indexof(datum.disputed || [], datum.series.name) >= 0 ? ' †' : '')"


def whole(transform: Sequence[Spec], **body: Any) -> Spec:
    return {
        "$schema": "https://vega.github.io/schema/vega-lite/v6.json",
        "config": _CONFIG,
        "data": {"name": "rows"},
        "transform": list(transform),
        **body,
    }


def fitted(width: int, height: int = 1) -> Spec:
    """Labels and all take `width`. Rows hang below the axis, so a chart of rows needs no height."""
    return {"width": width, "height": height, "autosize": {"type": "fit-x", "contains": "padding"}}


def calculate(**expressions: str) -> list[Spec]:
    return [{"calculate": expression, "as": name} for name, expression in expressions.items()]


def running_sum(field: str, name: str) -> Spec:
    return {"window": [{"op": "sum", "field": field, "as": name}], "frame": [None, 0]}


def for_each(series: Sequence[Mapping[str, Any]]) -> list[Spec]:
    """From a wide row to a row for each of `series`, with the `value`, `lower` and `upper` of its `field`."""
    numbered = [{"place": place, **each} for place, each in enumerate(series)]
    return [
        *calculate(series=json.dumps(numbered)),
        {"flatten": ["series"]},
        *calculate(
            place="datum.series.place",
            colour="datum.series.colour",
            value="datum[datum.series.field]",
            lower="datum[datum.series.field + '_lower']",
            upper="datum[datum.series.field + '_upper']",
        ),
    ]


def wrapped(text: str, letters: int) -> str:
    """Lines of at most so many letters. Nothing is cut."""
    pattern = json.dumps(rf"(.{{1,{letters}}})(?:\s+|$)|(.{{{letters}}})")
    return rf"split(trim(replace({text}, regexp({pattern}, 'g'), '$1$2\n')), '\n')"


def down_the_page(label: str, letters: int, least: int, gap: str = "0") -> list[Spec]:
    """Gives each row its label's `lines`, and `y`, its middle in pixels. `gap` is the room to leave above it."""
    return [
        *calculate(
            lines=wrapped(label, letters),
            height=f"max({least}, length(datum.lines) * {LINE} + 7)",
            room=f"datum.height + ({gap})",
        ),
        running_sum("room", "bottom"),
        *calculate(y="datum.bottom - datum.height / 2 + 3", top="datum.y - datum.height / 2", foot="datum.bottom + 3"),
    ]


def bracketed(text: str) -> str:
    """If the sample is small."""
    return f"(datum.reliability == 'caution' ? '(' + {text} + ')' : {text})"


def number(value: str, form: str, unit: str = "") -> str:
    return bracketed(f"format({value}, '{form}') + '{unit}'")


def figure_text(form: str, unit: str = "") -> str:
    shown = number("datum.value", form, unit)
    return f"({IS_MASKED} ? '*' : {IS_UNMEASURED} ? '{NOT_MEASURED}' : isValid(datum.value) ? {shown} : '–')"


def interval_text(form: str) -> str:
    bounds = f"'[' + format(datum.lower, '{form}') + ', ' + format(datum.upper, '{form}') + ']'"
    return f"(isValid(datum.lower) ? {bounds} : '')"


def pixels(field: str) -> Spec:
    return {"field": field, "type": "quantitative", "scale": None}


def quantity(field: str, **more: Any) -> Spec:
    return {"field": field, "type": "quantitative", **more}


def as_given(field: str) -> Spec:
    return {"field": field, "type": "nominal", "scale": None}


def layer(mark: str, where: str = "true", encoding: Spec | None = None, **properties: Any) -> Spec:
    return {"transform": [{"filter": where}], "mark": {"type": mark, **properties}, "encoding": encoding or {}}


def words(field: str, where: str = "true", encoding: Spec | None = None, **properties: Any) -> Spec:
    return layer("text", where, {"text": {"field": field}, "y": pixels("y"), **(encoding or {})}, **properties)


def row_labels(where: str = "true", is_bold: str = "datum.is_chosen") -> Spec:
    middle = {"expr": f"(1 - length(datum.lines)) * {LINE / 2}"}
    weight = {"expr": f"{is_bold} ? 'bold' : 'normal'"}
    return words("lines", where, x=-8, align="right", dy=middle, fontWeight=weight)


def top_axis(title: str | None, ticks: int, **more: Any) -> Spec:
    return {"orient": "top", "grid": False, "title": title, "tickCount": ticks, "labelOverlap": "greedy", **more}


TOOLTIP = {"tooltip": {"field": "tooltip"}}
NO_AXIS = {"title": None, **dict.fromkeys(("labels", "ticks", "domain", "grid"), False)}
