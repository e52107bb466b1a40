"""Pairs a survey's areas with the features of one division, by the names in one property."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from proxdet.reading.boundaries.divisions import Division
from proxdet.reading.common.places import standard_region, tabled_region
from proxdet.reading.formats.names import name_key, plain_words, wording_key

_KIND_OF_AREA = re.compile(
    r"\b(region|province|provincia|state|county|district|distrito|division|governorate|department|departement"
    r"|departamento|prefecture|oblast)\b( (of|de|du|des|do|da)\b)?"
)


class Area(NamedTuple):
    name: str
    # Only a district has one.
    region: str | None = None

    def __str__(self) -> str:
        return f"{self.region}/{self.name}" if self.region else self.name


@dataclass
class Match:
    division: Division
    property_name: str
    # Of each feature: its name, and its region where that is known.
    names: list[Area]
    features: dict[Area, list[int]] = field(default_factory=dict)
    # The areas whose name fits more than one place.
    ambiguous: set[Area] = field(default_factory=set)

    @property
    def unmatched(self) -> list[int]:
        taken = {place for places in self.features.values() for place in places}
        return [place for place in range(len(self.names)) if place not in taken]

    @property
    def shape_count(self) -> int:
        return len(self.features) + len({self.names[place] for place in self.unmatched})


def _mended(name: str) -> str:
    """Some of geoBoundaries' names are UTF-8 that was read as Latin-1, as in CodajÃ¡s."""
    for encoding in ("latin-1", "cp1252"):
        with suppress(UnicodeError):
            return name.encode(encoding).decode("utf-8")
    return name


@cache
def _bare_key(name: str) -> str:
    """Without a word such as Province. Region 1 keeps it, or it would match a feature's serial number."""
    bare = _KIND_OF_AREA.sub("", plain_words(name))
    return name_key(bare if any(letter.isalpha() for letter in bare) else name)


# The closest spelling wins, since accents alone can tell two places apart.
_KEYS: tuple[Callable[[str], str], ...] = (cache(wording_key), cache(name_key), _bare_key)


def spellings(values: list[str], regions: Sequence[str], country: str | None) -> list[str]:
    """A property's values, with the survey's name for each region that the seeds know by another."""
    own, spelt = set(map(name_key, regions)), {}
    for value in set(values):
        name = _mended(value)
        standard = (standard_region(country, name) or tabled_region(country, name)) if regions else None
        spelt[value] = standard if standard and standard in regions and name_key(name) not in own else name
    return [spelt[value] for value in values]


def could_name(values: list[str], areas: Sequence[Area]) -> bool:
    return not {_bare_key(area.name) for area in areas}.isdisjoint(map(_bare_key, values))


def _pair(match: Match, areas: Sequence[Area], names: list[Area], key: Callable[[str], str]) -> None:
    """Adds the areas and features that are still free, and that alone share a key."""
    known_regions = {name.region for name in names} & {area.region for area in areas} - {None}
    # A region's name is its own, and its parts may lie far apart, unless the file has much beside the survey's area.
    covers_more = len(set(names)) > 1.5 * len(areas)
    free_areas, free_features = defaultdict(list), defaultdict(list)
    for area in areas:
        if area not in match.features and area not in match.ambiguous:
            free_areas[key(area.name)].append(area)
    for place in match.unmatched:
        free_features[key(names[place].name)].append(place)

    def may_be(area: Area, place: int) -> bool:
        """A region that only one side knows may be spelt otherwise on the other."""
        region = names[place].region
        return region in (None, area.region) or known_regions.isdisjoint((region, area.region))

    for shared, rivals in free_areas.items():
        for area in rivals:
            places = [place for place in free_features[shared] if may_be(area, place)]
            if not places:
                continue
            is_contested = any(may_be(other, place) for other in rivals if other != area for place in places)
            spelt = {(wording_key(names[place].name), names[place].region) for place in places}
            may_recur = names[places[0]].region is None if area.region else covers_more
            needs_nearness = len(places) > 1 and may_recur
            if is_contested or len(spelt) > 1 or (needs_nearness and not match.division.are_parts(places)):
                match.ambiguous.add(area)
            else:
                match.features[area] = places


def _withdraw_namesakes(match: Match, areas: Sequence[Area]) -> None:
    """A survey's Tashkent and Tashkent City may be a file's Tashkent Region and Tashkent."""
    left = [area for area in areas if area not in match.features]
    spare = {(_bare_key(match.names[place].name), match.names[place].region) for place in match.unmatched}
    for area, places in list(match.features.items()):
        bare = _bare_key(area.name)
        if (bare, match.names[places[0]].region) in spare and any(
            other.region == area.region and bare in _bare_key(other.name) for other in left
        ):
            del match.features[area]
            match.ambiguous.add(area)


def match_names(division: Division, columns: dict[str, list[Area]], property_name: str, areas: Sequence[Area]) -> Match:
    """What this property leaves is sought in those that name the same shapes otherwise, as in a second language."""
    names = columns[property_name]
    match = Match(division, property_name, names)
    twins = [
        other
        for other in columns.values()
        if other is not names and len(set(other)) == len(set(names)) == len(set(zip(names, other, strict=True)))
    ]
    for column in (names, *twins):
        for key in _KEYS:
            _pair(match, areas, column, key)
    _withdraw_namesakes(match, areas)
    return match
