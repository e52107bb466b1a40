"""Finds the populations that `compare` names, once the files are read and before anything is built."""

from collections.abc import Iterator
from difflib import get_close_matches
from itertools import product
from typing import NamedTuple

from proxdet.errors import ProxdetError, Row
from proxdet.project import seed
from proxdet.reading.common.places import country_name, is_country, standard_region
from proxdet.reading.formats.names import name_key, named, variable_name
from proxdet.reading.survey import Description, Survey
from proxdet.settings.comparisons import Side
from proxdet.settings.methods import chosen_methods
from proxdet.settings.schema import Settings

# The layer's column behind each built-in dimension.
_COLUMNS = {"residence": "residence", "education": "education_years", "wealth": "wealth_score", "caste": "caste"}
_TOTAL = ("total", "all")


class Population(NamedTuple):
    survey_id: str
    area_level: str
    # Only a district's is given. The nation has neither.
    parent_area: str | None
    area: str | None
    dimension: str
    category: str


class Names:
    """The areas and subgroups of one survey, each with the names that it goes by."""

    def __init__(self, survey: Survey) -> None:
        self.id, self.description = survey.id, survey.description
        whole = survey.description.total_name or survey.description.nation
        self.areas: dict[tuple[str, str | None, str | None], list[str]] = {
            ("national", None, None): [
                whole,
                survey.description.nation,
                whole.partition(" (")[0] if self.description.part else whole,
            ]
        }
        for area, parent in survey.areas:
            self.areas["district" if parent else "region", parent, area] = [
                area,
                f"{parent or self.description.nation}/{area}",
            ]
        subgroups = [(row["dimension"], row["category"]) for row in survey.figures]
        subgroups += [
            (row["variable"].removeprefix("by:"), row["label"])
            for row in survey.labels
            if row["variable"] == "education" or row["variable"].startswith("by:")
        ]
        built_in = {(row["dimension"], row["category"]): row["label"] for row in seed("dimensions")}
        subgroups += [group for group in built_in if _COLUMNS[group[0]] in survey.description.variables]
        self.subgroups = {group: [group[1], "/".join(group)] for group in subgroups if group != _TOTAL}
        for group in self.subgroups.keys() & built_in.keys():
            self.subgroups[group] += [built_in[group], built_in[group].removesuffix(" third")]

    def _areas(self, name: str) -> list[tuple[str, str | None, str | None]]:
        region, slash, district = name.partition("/")
        standard = (standard_region(self.description.country, region) or region) + slash + district
        found = list(dict.fromkeys(named(name, self.areas) + named(standard, self.areas)))
        is_nation = not found and len(name) > 2 and is_country(name, self.description.country)
        return [("national", None, None)] if is_nation else found

    def _subgroups(self, name: str, dimension: str | None = None) -> list[tuple[str, str]]:
        if (
            name_key(name) in _TOTAL
            and dimension in (None, "total")
            and not any(group[1] == name for group in self.subgroups)
        ):
            return [_TOTAL]
        groups = named(name, self.subgroups)
        return [group for group in groups if not dimension or variable_name(dimension) == variable_name(group[0])]

    def matching(self, side: Side) -> Iterator[Population]:
        if side.survey and name_key(side.survey) != name_key(self.id):
            return
        areas = self._areas(side.area) if side.area else [("national", None, None)]
        subgroups = self._subgroups(side.category or "all", side.dimension)
        found = list(product(areas, subgroups))
        if side.name:
            found = found if name_key(side.name) in (name_key(self.id), str(self.description.year)) else []
            found += [*product(self._areas(side.name), subgroups), *product(areas, self._subgroups(side.name))]
        yield from (Population(self.id, *area, *subgroup) for area, subgroup in dict.fromkeys(found))

    def choices(self, side: Side) -> list[str]:
        """For the first part of a side that matches nothing here."""
        areas, groups = [names[0] for names in self.areas.values()], list(self.subgroups)
        if side.name:
            return [self.id, *(category for _, category in groups), *areas]
        if side.area and not self._areas(side.area):
            return areas
        return ["/".join(group) for group in groups]

    def spelt(self, population: Population) -> str:
        """As a name that would match it alone."""
        area = self.areas[population[1:4]][population.area is not None]
        parts = {
            "survey": self.id,
            "area": area,
            "category": "/".join(population[4:]) if population[4:] != _TOTAL else "",
        }
        return f"{{{', '.join(f'{name}: {value}' for name, value in parts.items() if value)}}}"


def _published_names(methods: list[str]) -> Iterator[Names]:
    for study in (row for row in seed("published_surveys") if row["method"] in methods):
        rows = [
            row
            for row in seed("published_figures")
            if row["survey_id"] == study["survey_id"] and row["is_input"] == "true"
        ]
        description = Description(study["country"], country_name(study["country"]), year=int(study["year"]))
        areas = dict.fromkeys((row["area"], None) for row in rows if row["area"] != description.nation)
        yield Names(Survey(study["survey_id"], description, areas=tuple(areas), figures=tuple(rows)))


def _found(side: Side, surveys: dict[str, Names]) -> list[Population]:
    if found := [population for names in surveys.values() for population in names.matching(side)]:
        return found
    own = [names for names in surveys.values() if not side.survey or name_key(side.survey) == name_key(names.id)]
    choices = [choice for names in own for choice in names.choices(side)] if own else list(surveys)
    given = side.name or (
        side.survey if not own else side.area if side.area not in choices and not side.category else None
    )
    word, choices = given or side.category or side.area or "", list(dict.fromkeys(choices))
    near = [choice for choice in choices if name_key(word) in name_key(choice)] or get_close_matches(word, choices, n=2)
    hint = f" Did you mean {' or '.join(map(repr, near[:4]))}?" if word and near else ""
    listed = "; ".join(choices[:60]) + ("; ..." if len(choices) > 60 else ".")
    raise ProxdetError(
        f"`compare` names {side}, which matches no survey, area or subgroup.{hint} Choose from: {listed}"
    )


def _pairs(own: Side, base: Side, surveys: dict[str, Names]) -> list[tuple[Population, Population]]:
    """In every survey that has both, or else across two surveys."""
    found = _found(own, surveys), _found(base, surveys)
    shared = {one.survey_id for one, other in product(*found) if one.survey_id == other.survey_id and one != other}
    pairs = []
    for survey_id in sorted(shared) or [""]:
        ones, others = ([one for one in side if survey_id in ("", one.survey_id)] for side in found)
        for side, populations in ((own, ones), (base, others)):
            if len(populations) > 1:
                choices = "; ".join(surveys[one.survey_id].spelt(one) for one in populations[:12])
                raise ProxdetError(
                    f"`compare` names {side}, which matches several populations. Name one by its survey alone, as in "
                    f"--compare {populations[0].survey_id} ..., by its area or category, or in a config file: {choices}"
                )
        if ones == others:
            raise ProxdetError(f"`compare` names {own} and {base}, which are one population. Name two.")
        pairs.append((ones[0], others[0]))
    return pairs


def asked_pairs(settings: Settings, names: list[Names]) -> list[Row]:
    """The rows of the layer's asked_pairs. `names` are those of the surveys that were read."""
    methods = chosen_methods(settings.methods, settings.custom_methods)
    published = _published_names(methods) if settings.compare and settings.loads_published else ()
    surveys = {each.id: each for each in (*names, *published)}
    return [
        {"names": f"{own} with {base}", "own": one._asdict(), "base": other._asdict()}
        for own, base in settings.compare
        for one, other in _pairs(own, base, surveys)
    ]
