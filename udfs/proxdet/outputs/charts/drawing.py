"""A figure: one chart of some rows, with its words beside it and not on it. It needs no browser and no network."""

import re
from base64 import b64encode
from dataclasses import dataclass, field, replace
from html import escape
from os import PathLike
from pathlib import Path
from typing import Any

from proxdet.errors import ProxdetError, Row
from proxdet.outputs.charts.catalogue import CHARTS, SIMULATED
from proxdet.outputs.charts.specs.maps import HATCH
from proxdet.outputs.charts.specs.parts import WIDTHS, Spec
from proxdet.outputs.content.printable import as_text

# The report holds the same version, in report/files/vendor.
VEGA_LITE = "6.4"
_DOTS_AN_INCH, _CM_AN_INCH = 300, 2.54
_SIZE = re.compile(r'width="([\d.]+)" height="([\d.]+)"')


@dataclass(frozen=True)
class Figure:
    """`caption` says how to read it, `notes` are the assumptions of its rows, and `width` is 8.5 or 17 cm."""

    title: str
    caption: str
    notes: list[str]
    sources: list[str]
    chart: str = field(repr=False)
    rows: list[Row] = field(repr=False)
    params: dict[str, Any] = field(repr=False)
    is_simulated: bool = False
    width: float = 17

    def __post_init__(self) -> None:
        if self.width not in WIDTHS:
            raise ProxdetError(f"A figure is 8.5 or 17 cm wide, not {self.width!r}.")

    @property
    def spec(self) -> Spec:
        """Vega-Lite, with its data."""
        spec = CHARTS[self.chart].spec(WIDTHS[self.width])
        params = [{"name": name, "value": value} for name, value in self.params.items()]
        # A control character in a label would end the whole process in vl-convert.
        rows = [
            {name: as_text(value) if isinstance(value, str) else value for name, value in row.items()}
            for row in self.rows
        ]
        spec |= {"datasets": {"rows": rows}, "params": [*params, *spec.get("params", [])]}
        return spec | ({"title": SIMULATED} if self.is_simulated else {})

    def svg(self, units_an_inch: float = 96) -> str:
        # A build draws no figure, and is spared the import.
        import vl_convert

        drawn = vl_convert.vegalite_to_svg(self.spec, vl_version=VEGA_LITE, allowed_base_urls=[])
        width = self.width / _CM_AN_INCH * units_an_inch
        start, _, rest = drawn.partition(">")
        start = _SIZE.sub(
            lambda size: f'width="{width:.2f}" height="{width * float(size[2]) / float(size[1]):.2f}"', start
        )
        return f"{start}>{HATCH if 'url(#hatch)' in rest else ''}{rest}"

    def png(self) -> bytes:
        import vl_convert

        return vl_convert.svg_to_png(self.svg(72), ppi=_DOTS_AN_INCH)

    def pdf(self) -> bytes:
        import vl_convert

        return vl_convert.svg_to_pdf(self.svg(72))

    def save(self, path: str | PathLike[str], width: float | None = None) -> Path:
        """As PNG at 300 dots an inch, SVG or PDF, by the path's suffix."""
        path, sized = Path(path), replace(self, width=width or self.width)
        writers = {".png": sized.png, ".svg": lambda: sized.svg().encode(), ".pdf": sized.pdf}
        if path.suffix.lower() not in writers:
            raise ProxdetError(f"Cannot save a figure as {path.name}: end its name in .png, .svg or .pdf.")
        content = writers[path.suffix.lower()]()
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        except OSError as error:
            raise ProxdetError(f"Cannot write {path}: {error.strerror}. Close it, or choose another place.") from error
        return path

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        """What a notebook shows. As an image, it shows in one that is not trusted too."""
        svg = self.svg()
        image = f'<img alt="{escape(self.title)}" src="data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}">'
        sources = f"Source: {'; '.join(self.sources)}."
        notes = "".join(f"<li>{escape(note)}</li>" for note in self.notes)
        html = (
            f'<div style="max-width: 17cm"><p><b>{escape(self.title)}</b></p>{image}'
            f"<p><small>{escape(self.caption)} {escape(sources)}</small></p>"
            + (f"<details><summary>Notes</summary><ul>{notes}</ul></details>" if notes else "")
            + "</div>"
        )
        return {"text/html": html, "image/svg+xml": svg}
