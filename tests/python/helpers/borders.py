"""Made-up borders, in the forms in which they are downloaded."""

import io
import json
import zipfile

import numpy as np
import shapefile


def square(x, y, side=1):
    """Anticlockwise."""
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def in_a_row(*names, key="name", y=0, **shared):
    """Features, as pairs of properties and rings: squares from west to east."""
    return [({key: name} | shared, [square(x, y)]) for x, name in enumerate(names)]


def geojson(features, **members):
    listed = [
        {"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": rings}}
        for properties, rings in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed} | members, ensure_ascii=False).encode()


def shapefile_members(stem, features, encoding="utf-8", **companions):
    files = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**files, encoding=encoding) as writer:
        for name in features[0][0]:
            writer.field(name, "C", 60)
        for properties, rings in features:
            writer.poly(rings)
            writer.record(**properties)
    contents = {suffix: file.getvalue() for suffix, file in files.items()} | companions
    return {f"{stem}.{suffix}": content for suffix, content in contents.items()}


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def winding_districts(columns, rows, points):
    """A grid of one-degree districts, each column a region, with `points` on each jagged border."""
    random, along = np.random.default_rng(1), np.linspace(0, 1, points)

    def border(x, y, is_level):
        walk = random.normal(size=points).cumsum() / points**0.5
        aside = 0.25 * (walk - walk[0] - along * (walk[-1] - walk[0])) * np.sin(np.pi * along).round(9)
        return np.column_stack([x + along, y + aside] if is_level else [x + aside, y + along]) + np.array([68, 8])

    borders = {(x, y, n): border(x, y, n) for x in range(columns + 1) for y in range(rows + 1) for n in (0, 1)}
    for x in range(columns):
        for y in range(rows):
            ring = [borders[x, y, 1], borders[x + 1, y, 0], borders[x, y + 1, 1][::-1], borders[x, y, 0][::-1]]
            ring = np.concatenate(ring)[:: 1 if (x + y) % 2 else -1]
            yield {"state": f"State {x}", "district": f"District {y}"}, [ring.round(7).tolist()]
