"""The input layer's `boundaries`: each survey's shapes, and findings on what matched nothing."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from proxdet.errors import Row, finding
from proxdet.project import seed
from proxdet.reading.boundaries.choosing import (
    SurveyAreas,
    agreement,
    best_matches,
    district_matches,
    region_matches,
)
from proxdet.reading.boundaries.divisions import Division, divisions_of
from proxdet.reading.boundaries.files import read_layers
from proxdet.reading.boundaries.matching import Area, Match
from proxdet.reading.common.places import find_country
from proxdet.reading.survey import Survey
from proxdet.settings.methods import chosen_methods
from proxdet.settings.schema import Settings


def _listed(names: Iterable[Any]) -> str:
    return "; ".join(sorted({str(name) or "(no name)" for name in names}))


def _areas_of(survey: Survey) -> SurveyAreas:
    areas = [Area(*area) for area in survey.areas]
    # A table may name a district's region, and give no figure for it.
    tabled = {row["area"] for row in survey.figures if row["area_level"] == "region"}
    regions = [area for area in areas if not area.region and (survey.women is not None or area.name in tabled)]
    country = find_country(survey.description.country) if survey.description.country else None
    return SurveyAreas(survey.id, country, survey.description.year, regions, [area for area in areas if area.region])


def _studies(settings: Settings) -> Iterator[SurveyAreas]:
    methods = chosen_methods(settings.methods, settings.custom_methods) if settings.loads_published else []
    for study in (row for row in seed("published_surveys") if row["method"] in methods):
        rows = (row for row in seed("published_figures") if row["survey_id"] == study["survey_id"])
        names = dict.fromkeys(row["area"] for row in rows if row["is_input"] == "true")
        regions = [Area(name) for name in names if find_country(name) != study["country"]]
        yield SurveyAreas(study["survey_id"], study["country"], int(study["year"]), regions, [])


def _shape_rows(match: Match) -> Iterator[Row]:
    """Unmatched features are joined by name, unless the name is that of several places."""
    shapes: list[tuple[Area | None, list[int]]] = list(match.features.items())
    left: dict[Area, list[int]] = {}
    for place in match.unmatched:
        left.setdefault(match.names[place], []).append(place)
    for name, places in left.items():
        is_one = len(places) == 1 or (name.name and match.division.are_parts(places))
        shapes += [(None, places)] if is_one else [(None, [place]) for place in places]
    for number, (area, places) in enumerate(sorted(shapes, key=lambda shape: shape[1]), 1):
        yield {
            "shape_number": number,
            "area": area and area.name,
            "parent_area": (area or match.names[places[0]]).region,
            "shape_name": match.division.columns[match.property_name][places[0]] or None,
            "file_name": match.division.name,
            "geometry": match.division.geojson(tuple(places)),
        }


def _match_findings(match: Match, areas: Sequence[Area], level: str, survey: SurveyAreas) -> Iterator[Row]:
    file, found = match.division.name, len(match.features)
    message = f"{found} of {len(areas)} {level}s have a shape in {file}, by its property {match.property_name}."
    yield finding("boundaries_matched", "info", message, found)
    if (survey.years_from(match.division) or 0) > 1:
        message = f"The {level}s of {survey.year} are drawn with the borders of {match.division.year}, from {file}."
        yield finding("boundaries_of_other_round", "warning", f"{message} Check that the borders did not change.")
    if match.ambiguous:
        advice = "Add a file of the regions' borders, or a property with each district's region."
        message = (
            f"These {level}s are left off the map, since each name could be more than one place in {file}: "
            f"{_listed(match.ambiguous)}. "
            f"{advice if level == 'district' else 'Spell them in that file as the survey does.'}"
        )
        yield finding("boundaries_ambiguous", "warning", message, len(match.ambiguous))
    if missing := [area for area in areas if area not in match.features and area not in match.ambiguous]:
        message = (
            f"These {level}s match no shape in {file}, and are left off the map: {_listed(missing)}. "
            f"If it spells one otherwise, correct its property {match.property_name}."
        )
        yield finding("area_without_shape", "warning", message, len(missing))
    if spare := {match.names[place] for place in match.unmatched}:
        message = f"These shapes in {file} match no {level}, and are drawn without a figure: {_listed(spare)}."
        if len(spare) > found:
            message += f" They are most of the file: check that it is not of smaller areas named after the {level}s."
        yield finding("shape_without_area", "warning", message, len(spare))


def _no_map(matches: Sequence[Match], best: list[Match], areas: Sequence[Area], level: str) -> Row:
    if best:
        rivals = " and ".join(f"{match.division.name} (by {match.property_name})" for match in best)
        message = f"The {level}s have no map, since {rivals} fit them equally well, and differ. Give only one."
        return finding("boundaries_ambiguous", "warning", message, len(areas))
    message = f"The {level}s have no map, since no file under `boundaries` has half their names: {_listed(areas[:8])}"
    message += "; ..." if len(areas) > 8 else "."
    if (near := max(matches, key=lambda match: agreement(match, areas), default=None)) and near.features:
        message += f" The nearest is {near.property_name} in {near.division.name}, with {len(near.features)}."
    return finding("boundaries_unmatched", "info", message, len(areas))


def _without_districts(regions: list[Match], districts: list[Match], survey: SurveyAreas) -> list[Match]:
    """Regions are often named after a district. A property that fits the districts better does not name regions."""
    fits = {(match.division, match.property_name): agreement(match, survey.districts) for match in districts}
    return [
        match
        for match in regions
        if agreement(match, survey.regions) >= fits.get((match.division, match.property_name), 0)
    ]


class Boundaries:
    """Reads the files at once, so that a bad one stops a build early, and is then shown each survey."""

    def __init__(self, settings: Settings) -> None:
        self._files = {
            file: [division for layer in read_layers(file) for division in divisions_of(layer)]
            for file in dict.fromkeys(settings.boundaries)
        }
        self._studies = list(_studies(settings))
        self._used: set[Division] = set()
        self.rows: list[Row] = []

    def _add(self, survey: SurveyAreas) -> Iterator[Row]:
        divisions = [division for own in self._files.values() for division in own if survey.may_take(division)]

        def of_districts(regions: Match | None) -> list[Match]:
            return [match for division in divisions for match in district_matches(division, survey, regions)]

        regions = [match for division in divisions for match in region_matches(division, survey)]
        regions = _without_districts(regions, of_districts(None), survey)
        best_regions = best_matches(regions, survey.regions, survey)
        districts = of_districts(best_regions[0] if len(best_regions) == 1 else None)
        # Nor does the property that names the regions name the districts that are called after them.
        taken = {(match.division, match.property_name): agreement(match, survey.regions) for match in best_regions}
        districts = [
            match
            for match in districts
            if agreement(match, survey.districts) >= taken.get((match.division, match.property_name), 0)
        ]
        for level, areas, matches in (("region", survey.regions, regions), ("district", survey.districts, districts)):
            if len(best := best_matches(matches, areas, survey)) == 1:
                self._used.add(best[0].division)
                self.rows += [
                    row | {"survey_id": survey.survey_id, "area_level": level} for row in _shape_rows(best[0])
                ]
                yield from _match_findings(best[0], areas, level, survey)
            elif areas:
                yield _no_map(matches, best, areas, level)

    def add(self, survey: Survey) -> Survey:
        """Gives the survey with what was found."""
        return replace(survey, findings=(*survey.findings, *self._add(_areas_of(survey))))

    def finish(self) -> list[Row]:
        """Adds the published studies. Gives their findings, and one for each file that no map uses."""
        findings = [row | {"survey_id": study.survey_id} for study in self._studies for row in self._add(study)]
        for file, divisions in self._files.items():
            if self._used.isdisjoint(divisions):
                held = (f"{name} ({values[0]})" for name, values in list(divisions[0].columns.items())[:12])
                message = (
                    f"{file} under `boundaries` does nothing: it is no survey's best match for its regions or "
                    f"districts. Its first shape has {', '.join(held) or 'no properties'}. Correct or remove it."
                )
                findings.append(finding("setting_unused", "warning", message))
        return findings
