"""The mart `boundaries` as what a Vega-Lite `geoshape` layer draws.

On a sphere, d3-geo takes a ring that is wound the other way for all the rest of the globe, and cuts shapes at the
180th meridian. So the shapes are projected here, onto a plane of whole numbers whose y runs down the page.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

# The chart's `projection`.
PROJECTION = {"type": "identity"}
# The length of a map's longer side.
_SIDE = 9999

_Ring = NDArray[np.float64]


@dataclass(frozen=True)
class Shapes:
    """One survey's regions or districts.

    Each GeoJSON feature has the properties population_id, area, parent_area and shape_name. The first two are null
    for a shape that matched no area.
    """

    survey_id: str
    area_level: str
    features: list[dict[str, Any]]
    # Width over height.
    aspect_ratio: float


def _albers(points: _Ring, bounds: tuple[_Ring, _Ring]) -> _Ring:
    """Albers' equal-area conic projection, with standard parallels a sixth of the way in from each edge."""
    (west, south), (east, north) = np.radians(bounds)
    longitude, latitude = np.radians(points).T
    longitude = longitude - (west + east) / 2
    low, high = np.sin([south + (north - south) / 6, north - (north - south) / 6])
    cone = (low + high) / 2
    if abs(cone) < 1e-4:
        # About the equator, the cone is a cylinder.
        return np.column_stack([longitude * (1 - low**2), -np.sin(latitude)])
    radius = np.sqrt(np.maximum(1 + low * high - 2 * cone * np.sin(latitude), 0)) / cone
    return np.column_stack([radius * np.sin(cone * longitude), radius * np.cos(cone * longitude)])


def _signed_area(ring: _Ring) -> float:
    return float(ring[:-1, 0] @ ring[1:, 1] - ring[1:, 0] @ ring[:-1, 1]) / 2


def _on_grid(ring: _Ring, is_hole: bool) -> list[list[int]]:
    """A hole is wound against its outline, which is how SVG and canvas know it."""
    points = ring.round()
    moved = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    points = moved if len(moved) > 3 else points
    wound: list[list[int]] = (points[::-1] if (_signed_area(points) < 0) != is_hole else points).astype(int).tolist()
    return wound


def map_shapes(boundaries: pl.DataFrame, survey_id: str, area_level: str, region: str | None = None) -> Shapes | None:
    """None if that level has no map. With `region`, only its districts. The largest come first, and so lie below."""
    rows = boundaries.filter(survey_id=survey_id, area_level=area_level).sort("shape_number")
    rows = rows.filter(parent_area=region) if region else rows
    shapes = [
        [[np.array(ring, dtype=float) for ring in polygon] for polygon in json.loads(text)["coordinates"]]
        for text in rows["geometry"]
    ]
    if not any(shapes):
        return None
    degrees = np.concatenate([polygon[0] for shape in shapes for polygon in shape])
    bounds = degrees.min(axis=0), degrees.max(axis=0)
    outlines = _albers(degrees, bounds)
    corner, (width, height) = outlines.min(axis=0), np.ptp(outlines, axis=0)
    scale = _SIDE / max(width, height)

    def feature(properties: dict[str, Any], shape: list[list[_Ring]]) -> dict[str, Any]:
        coordinates = [
            [_on_grid((_albers(ring, bounds) - corner) * scale, place > 0) for place, ring in enumerate(polygon)]
            for polygon in shape
        ]
        geometry = {"type": "MultiPolygon", "coordinates": coordinates}
        return {"type": "Feature", "properties": properties, "geometry": geometry}

    named = zip(rows.select("population_id", "area", "parent_area", "shape_name").to_dicts(), shapes, strict=True)
    by_size = sorted(named, key=lambda pair: -sum(abs(_signed_area(polygon[0])) for polygon in pair[1]))
    return Shapes(survey_id, area_level, [feature(*pair) for pair in by_size if pair[1]], float(width / height))


def for_page(maps: Iterable[Shapes]) -> dict[str, Any]:
    """Several maps, with each geometry once: a feature's `geometry` is its place in `geometries`."""
    places: dict[str, int] = {}
    listed = []
    for shapes in maps:
        features = [
            feature | {"geometry": places.setdefault(json.dumps(feature["geometry"]), len(places))}
            for feature in shapes.features
        ]
        listed.append(vars(shapes) | {"features": features})
    return {"geometries": list(map(json.loads, places)), "maps": listed}
