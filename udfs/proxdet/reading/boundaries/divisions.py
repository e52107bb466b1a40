"""A layer may hold several countries, rounds or levels. Each is one division of a country into areas."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np
import shapely

from proxdet.reading.boundaries.files import Feature, Layer
from proxdet.reading.boundaries.geometry import Polygons, as_geojson, in_degrees, polygons_of, simplified
from proxdet.reading.common.places import find_country

# As DHS, geoBoundaries, GADM, OCHA and Natural Earth name it. DHS's comes first.
_COUNTRY = ("dhscc", "shapegroup", "gid_0", "adm0_a3", "iso3", "country", "cntrynamee", "name_0", "adm0_en")
# DHS's survey and level, and geoBoundaries' level.
_ROUND_AND_LEVEL = ("svyyear", "svytype", "levelrnk", "shapetype")


@dataclass(eq=False)
class Division:
    name: str
    country: str | None
    year: int | None
    features: list[Feature]
    _geojson: dict[tuple[int, ...], str] = field(default_factory=dict)

    @cached_property
    def columns(self) -> dict[str, list[str]]:
        """Each property that could hold names, with its value for every feature."""
        names = dict.fromkeys(name for feature in self.features for name in feature.properties)
        # A region may have its country's name, as Guatemala does.
        own = (name for name in names if not (self.country and name.lower() in _COUNTRY))
        return {name: [feature.properties.get(name, "") for feature in self.features] for name in own}

    @cached_property
    def polygons(self) -> Polygons:
        return polygons_of(self.features)

    @cached_property
    def _simplified(self) -> Polygons:
        return simplified(self.polygons)

    def geojson(self, features: tuple[int, ...]) -> str:
        """Of these features as one shape. Rounds that share a shape get the same text."""
        if features not in self._geojson:
            self._geojson[features] = as_geojson(self._simplified[list(features)])
        return self._geojson[features]

    def are_parts(self, features: list[int]) -> bool:
        """Whether features of one name are one place: each is close to the largest, or has only sea between."""
        own = self.polygons[features]
        width = float(shapely.area(own).max()) ** 0.5
        largest, *others = sorted(shapely.simplify(own, width / 50), key=lambda polygon: -polygon.area)
        rest = np.delete(self.polygons, features)
        lines = (shapely.shortest_line(largest, other) for other in others if not other.is_empty)
        long = (line for line in lines if line.length > width / 2)
        return not any(shapely.length(shapely.intersection(line, rest)).sum() > line.length / 10 for line in long)


@cache
def _country(text: str) -> str | None:
    return find_country(text) if text else None


def divisions_of(layer: Layer) -> Iterator[Division]:
    groups: dict[tuple[str | None, ...], list[Feature]] = {}
    for feature in in_degrees(layer):
        own = {name.lower(): value for name, value in feature.properties.items()}
        country = next(filter(None, (_country(own.get(name, "")) for name in _COUNTRY)), None)
        groups.setdefault((country, *map(own.get, _ROUND_AND_LEVEL)), []).append(feature)
    differing = [len(set(values)) > 1 for values in zip(*groups, strict=True)]
    for key, members in groups.items():
        which = ", ".join(value for value, differs in zip(key, differing, strict=True) if value and differs)
        year = int(digits[0]) if (digits := re.match(r"\d{4}", key[1] or "")) else None
        yield Division(f"{layer.name} ({which})" if which else layer.name, key[0], year, members)
