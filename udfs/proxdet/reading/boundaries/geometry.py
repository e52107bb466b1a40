"""From a layer's rings to simplified polygons in degrees, whose neighbours still meet."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from proxdet.errors import ProxdetError
from proxdet.reading.boundaries.files import Feature, Layer, Ring

Polygons = NDArray[Any]

# The finest detail that is kept, as a share of the map's longer side: a pixel, at 17 cm and 300 dpi.
_DETAIL = 1 / 2000
# The points that a map may have. Each takes some 12 bytes of the page.
_POINTS_PER_SHAPE, _FEWEST_POINTS, _MOST_POINTS = 70, 15_000, 100_000
# An island too small to see stays if it is this much of its area, as in a country of atolls.
_ISLAND_SHARE = 0.02


def _are_degrees(features: Sequence[Feature]) -> bool:
    """Longitudes may run from 0 to 360."""
    return all((np.abs(ring) <= (360.001, 90.001)).all() for feature in features for ring in feature.rings)


def in_degrees(layer: Layer) -> list[Feature]:
    """No country is 360 metres wide, so coordinates that can be degrees are, whatever system the file states."""
    if _are_degrees(layer.features):
        return layer.features
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    fault = "it does not state their system (a shapefile does so in its .prj)"
    if layer.crs:
        try:
            convert = Transformer.from_crs(layer.crs, "EPSG:4326", always_xy=True).transform
            features = [
                Feature(properties, [np.column_stack(convert(ring[:, 0], ring[:, 1])) for ring in rings])
                for properties, rings in layer.features
            ]
            if _are_degrees(features):
                return features
            fault = "they do not fit the system that it states"
        except ProjError:
            fault = "the system that it states is unknown"
    raise ProxdetError(
        f"{layer.name} has coordinates that are not degrees of longitude and latitude, in that order, and {fault}. "
        "Export it again in WGS 84 (EPSG:4326)."
    )


def _in_one_piece(features: Sequence[Feature]) -> list[list[Ring]]:
    """A country that crosses the 180th meridian takes longitudes beyond 180."""
    longitudes = np.concatenate([ring[:, 0] for feature in features for ring in feature.rings])
    crosses = np.ptp(longitudes % 360) < np.ptp(longitudes) - 1
    return [
        [np.where(ring[:, :1] < 0, ring + np.array([360, 0]), ring) if crosses else ring for ring in feature.rings]
        for feature in features
    ]


def _valid(polygons: Polygons) -> Polygons:
    mended, is_invalid = polygons.copy(), ~shapely.is_valid(polygons)
    mended[is_invalid] = shapely.make_valid(polygons[is_invalid], method="structure", keep_collapsed=False)
    return mended


def _nested(rings: list[Ring]) -> shapely.MultiPolygon:
    """A ring inside an odd number of others is a hole. Winding is not asked, since files have it both ways."""
    filled = np.array([shapely.Polygon(ring) for ring in rings])
    filled = filled[np.argsort(-shapely.area(shapely.envelope(filled)), kind="stable")]
    around: list[list[int]] = [[] for _ in filled]
    if len(filled) > 1:
        boxes, points = shapely.envelope(filled), shapely.point_on_surface(filled)
        for outer, inner in shapely.STRtree(points).query(filled, predicate="contains").T:
            if shapely.contains(boxes[outer], boxes[inner]) and filled[outer].area > filled[inner].area:
                around[inner].append(outer)
    holes: dict[int, list[Any]] = {place: [] for place, outers in enumerate(around) if len(outers) % 2 == 0}
    for place, outers in enumerate(around):
        if place not in holes and (outlines := [outer for outer in outers if outer in holes]):
            holes[max(outlines)].append(filled[place].exterior)
    return shapely.MultiPolygon([shapely.Polygon(filled[place].exterior, own) for place, own in holes.items()])


def polygons_of(features: Sequence[Feature]) -> Polygons:
    """A valid polygon for each feature, or an empty one if its rings enclose nothing."""
    return _valid(np.array([_nested(rings) for rings in _in_one_piece(features)]))


def longer_side(polygons: Polygons) -> float:
    west, south, east, north = shapely.total_bounds(polygons)
    return float(max(east - west, north - south))


def _without_specks(polygons: Polygons, smallest: float) -> Polygons:
    """Islands and lakes too small to see would take most of the points. A hole stays if a shape lies in it."""
    kept = []
    for polygon in polygons:
        parts = shapely.get_parts(polygon)
        sizes = shapely.area(parts)
        kept.append(parts[sizes >= min(smallest, _ISLAND_SHARE * sizes.sum(), sizes.max(initial=0))])
    others = shapely.STRtree(shapely.point_on_surface(np.concatenate(kept)))

    def without_lakes(part: shapely.Polygon) -> shapely.Polygon:
        holes = map(shapely.Polygon, part.interiors)
        seen = [hole.exterior for hole in holes if hole.area >= smallest or others.query(hole, "contains").size]
        return shapely.Polygon(part.exterior, seen)

    return np.array([shapely.MultiPolygon(list(map(without_lakes, parts))) for parts in kept])


def simplified(polygons: Polygons) -> Polygons:
    """Each border is simplified once, for the shapes on both its sides."""
    tolerance = longer_side(polygons) * _DETAIL
    budget = min(max(_POINTS_PER_SHAPE * len(polygons), _FEWEST_POINTS), _MOST_POINTS)
    # A quick first pass, which parts neighbours by less than the cleaning closes.
    rough = _valid(shapely.simplify(_without_specks(polygons, tolerance**2), tolerance / 4, preserve_topology=False))
    rough = np.where(shapely.area(rough) > 0.9 * shapely.area(polygons), rough, polygons)
    # An overlap goes to the smaller shape, such as a city that is drawn on top of its province.
    cleaned = shapely.coverage_clean(rough, gap_width=tolerance, merge_strategy="min_area")
    is_covered = shapely.is_empty(cleaned)
    for _ in range(8):
        cleaned = shapely.coverage_simplify(_without_specks(cleaned, tolerance**2), tolerance)
        if shapely.get_num_coordinates(cleaned).sum() <= budget:
            break
        tolerance *= 1.4
    return _valid(np.where(is_covered, shapely.simplify(rough, tolerance), cleaned))


def as_geojson(parts: Polygons) -> str:
    """One MultiPolygon, to about a metre, with its outlines anticlockwise as RFC 7946 has them."""
    whole = shapely.orient_polygons(shapely.union_all(parts) if len(parts) > 1 else parts[0])
    coordinates = [
        [shapely.get_coordinates(ring).round(5).tolist() for ring in shapely.get_rings(polygon)]
        for polygon in shapely.get_parts(whole)
        if not polygon.is_empty
    ]
    return json.dumps({"type": "MultiPolygon", "coordinates": coordinates}, separators=(",", ":"))
