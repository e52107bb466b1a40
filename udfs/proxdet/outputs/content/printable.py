"""Takes out of a user's label what a Word file or an SVG, which are XML, cannot hold."""

import re
from dataclasses import replace

from proxdet.outputs.charts import Figure

# Word would take the few that XML allows for a tab or a break.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def as_text(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def drawable(chart: Figure) -> Figure:
    """Such a character would end the whole process in vl-convert."""
    rows = [
        {name: as_text(value) if isinstance(value, str) else value for name, value in row.items()} for row in chart.rows
    ]
    return replace(chart, rows=rows)
