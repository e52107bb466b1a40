"""Finds the division and the property that hold a survey's regions, and those that hold its districts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from proxdet.reading.boundaries.divisions import Division
from proxdet.reading.boundaries.geometry import longer_side
from proxdet.reading.boundaries.matching import Area, Match, could_name, match_names, spellings


@dataclass(frozen=True)
class SurveyAreas:
    survey_id: str
    # The country's code, if it is known.
    country: str | None
    year: int | None
    regions: list[Area]
    districts: list[Area]

    def may_take(self, division: Division) -> bool:
        return not (self.country and division.country) or self.country == division.country

    def years_from(self, division: Division) -> int | None:
        return abs(self.year - division.year) if self.year and division.year else None


def _matches(division: Division, columns: dict[str, list[Area]], areas: Sequence[Area]) -> Iterator[Match]:
    likely = {name: names for name, names in columns.items() if could_name([each.name for each in names], areas)}
    return (match_names(division, likely, name, areas) for name in likely)


def region_matches(division: Division, survey: SurveyAreas, regions: list[Area] | None = None) -> list[Match]:
    regions = regions or survey.regions
    own = [area.name for area in regions]
    columns = {
        name: list(map(Area, spellings(values, own, survey.country))) for name, values in division.columns.items()
    }
    return list(_matches(division, columns, regions))


def _region_of_each(match: Match) -> list[str | None]:
    own = {place: area.name for area, places in match.features.items() for place in places}
    return [own.get(place, name.name or None) for place, name in enumerate(match.names)]


def _regions_around(division: Division, regions: Match) -> list[str | None]:
    """The region that holds a point inside each feature, if just one does."""
    points, names = shapely.point_on_surface(division.polygons), _region_of_each(regions)
    found: list[set[str | None]] = [set() for _ in points]
    for region, place in shapely.STRtree(points).query(regions.division.polygons, predicate="contains").T:
        found[place].add(names[region])
    return [around.pop() if len(around) == 1 else None for around in found]


def district_matches(division: Division, survey: SurveyAreas, regions: Match | None) -> Iterator[Match]:
    """A district's region comes from another of its properties, else from where it lies among the regions' shapes."""
    columns = {name: spellings(values, [], None) for name, values in division.columns.items()}
    columns = {name: values for name, values in columns.items() if could_name(values, survey.districts)}
    if not columns:
        return
    parents = region_matches(division, survey, list(dict.fromkeys(Area(str(area.region)) for area in survey.districts)))
    for name in columns:
        # A region holds several districts, unlike a district's name in a second language.
        coarser = [
            each
            for each in parents
            if each.features and len(set(each.names)) < len(set(zip(each.names, columns[name], strict=True)))
        ]
        around: list[str | None] = [None] * len(division.features)
        if parent := max(coarser, key=lambda each: len(each.features), default=None):
            around = _region_of_each(parent)
        elif regions and regions.division is not division:
            around = _regions_around(division, regions)
        named = {other: list(map(Area, values, around)) for other, values in columns.items()}
        yield match_names(division, named, name, survey.districts)


def agreement(match: Match, areas: Sequence[Area]) -> float:
    """The share of the names on both sides that are paired."""
    return 2 * len(match.features) / (len(areas) + match.shape_count)


def is_usable(match: Match, areas: Sequence[Area]) -> bool:
    """Another country or another level may share a few names, such as Central or the capital's."""
    found = len(match.features) + len(match.ambiguous)
    return bool(match.features) and found >= max(min(len(areas), match.shape_count) / 2, min(len(areas), 2))


def _draw_the_same(one: Match, other: Match) -> bool:
    """Whether each area lies in the same place, to a hundredth of the map."""
    first, second = one.division.polygons, other.division.polygons
    return all(
        np.allclose(
            shapely.total_bounds(first[one.features[area]]),
            shapely.total_bounds(second[other.features[area]]),
            atol=longer_side(first) / 100,
        )
        for area in one.features.keys() & other.features.keys()
    )


def best_matches(matches: Sequence[Match], areas: Sequence[Area], survey: SurveyAreas) -> list[Match]:
    """The best, and any as good that would draw another map. The borders of the survey's own round come first."""

    def rank(match: Match) -> tuple[bool, float, int, int]:
        years, fit = survey.years_from(match.division), agreement(match, areas)
        # DHS may date a survey by its second year of fieldwork.
        return years in (0, 1) and fit > 0.5, fit, -(years or 0), -len(match.names)

    usable = sorted((match for match in matches if is_usable(match, areas)), key=rank, reverse=True)
    rivals = (other for other in usable[1:] if rank(other) == rank(usable[0]))
    return usable[:1] + [other for other in rivals if not _draw_the_same(usable[0], other)]
