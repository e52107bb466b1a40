"""The areas that a survey's map can draw: the user's boundaries, else tiles where the country has them."""

from dataclasses import replace
from typing import Any

import numpy as np

from proxdet.outputs.charts.shapes import Shapes, map_shapes
from proxdet.outputs.content.views import Views
from proxdet.project import seed

# More areas than these leave no room for their names.
_MOST_NAMED = 60
_TILE, _BETWEEN = 100, 6


def _tiles(views: Views, survey_id: str) -> Shapes | None:
    country = views.surveys.filter(survey_id=survey_id)["country"].item()
    tiles = {tile["region"]: tile for tile in seed("region_tiles") if tile["country"] == country}
    if not tiles:
        return None
    regions = views.tables["population_inputs"].filter(survey_id=survey_id, area_level="region", dimension="total")
    features = []
    for population_id, area in regions.select("population_id", "area").iter_rows():
        if tile := tiles.get(area):
            x, y, side = _TILE * int(tile["tile_column"]), _TILE * int(tile["tile_row"]), _TILE - _BETWEEN
            ring = [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]
            properties = {"population_id": population_id, "area": area, "short_name": tile["short_name"]}
            features.append(
                {
                    "type": "Feature",
                    "properties": properties | {"centre_x": x + side / 2, "centre_y": y + side / 2},
                    "geometry": {"type": "MultiPolygon", "coordinates": [[ring]]},
                }
            )
    return Shapes(survey_id, "region", features, 1) if len(features) > 1 else None


def _with_room(shapes: Shapes) -> Shapes:
    """A name goes at the centre of the largest circle that its shape holds. `room` is that circle's radius."""
    if len(shapes.features) > _MOST_NAMED:
        return shapes
    # It takes a tenth of a second to import, which a build without boundaries is spared.
    import shapely

    outlines = [
        shapely.make_valid(shapely.geometry.shape(feature["geometry"])).buffer(0) for feature in shapes.features
    ]
    _, _, width, height = np.nan_to_num(shapely.total_bounds(outlines)).tolist()

    def placed(feature: dict[str, Any], outline: Any) -> dict[str, Any]:
        if outline.is_empty:
            return feature
        radius = shapely.maximum_inscribed_circle(outline, 20)
        x, y = radius.coords[0]
        place = {"centre_x": x, "centre_y": y, "room": radius.length, "map_width": width, "map_height": height}
        return feature | {"properties": feature["properties"] | {name: round(value) for name, value in place.items()}}

    return replace(shapes, features=[placed(*pair) for pair in zip(shapes.features, outlines, strict=True)])


def areas_to_map(views: Views, survey_id: str, area_level: str, region: str | None = None) -> Shapes | None:
    """With `region`, only its districts."""
    has_boundaries = "boundaries" in views.tables
    if has_boundaries and (shapes := map_shapes(views.tables["boundaries"], survey_id, area_level, region)):
        return _with_room(shapes)
    return _tiles(views, survey_id) if area_level == "region" else None
