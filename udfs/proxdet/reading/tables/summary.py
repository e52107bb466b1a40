"""Reads a table of published figures: one row per population, or per population and age group."""

import re
from collections import defaultdict

from proxdet.errors import ProxdetError, Row, did_you_mean
from proxdet.project import seed, seed_column, seed_row
from proxdet.reading.common.places import (
    country_of,
    dhs_country,
    find_country,
    is_country,
    standard_region,
    tabled_region,
)
from proxdet.reading.decoding.mapping import column_names
from proxdet.reading.draft import Draft
from proxdet.reading.formats.names import column_name, label_key
from proxdet.reading.formats.table import Table
from proxdet.reading.survey import Description, Survey
from proxdet.reading.tables.cells import Cells, Line
from proxdet.reading.tables.populations import MIX_ROUNDING, Population, record_areas, unlisted_users
from proxdet.settings.schema import SurveyFile

_WHOLE = ("all", "total", "national", "allages", "1549")
_LEVELS = ("national", "region", "district")


def is_summary_table(table: Table, entry: SurveyFile) -> bool:
    return bool(column_names(table, entry) & set(seed_column("summary_columns", "column_name")))


def _year(cells: Cells, line: Line) -> int | None:
    if "year" not in line.keys:
        return None
    year = re.fullmatch(r"((?:19|20)\d\d)([.,]0+|\s*[-–/]\s*\d{2,4})?", line.keys["year"])
    if not year:
        cells.refuse(line.number, "year", f"{line.keys['year']!r} is not a year such as 2019 or 2019-21.")
    return int(year[1])


def _age_group(cells: Cells, line: Line) -> str | None:
    text = line.keys.get("age_group")
    if text is None or label_key(text) in _WHOLE:
        return None
    groups = seed_column("fecundity", "age_group")
    if (group := "-".join(re.findall(r"\d+", text))) not in groups:
        cells.refuse(
            line.number, "age_group", f"{text!r} is not one of {', '.join(groups)}. Leave it empty for all ages."
        )
    return group


def _population(cells: Cells, line: Line, description: Description, named: set[str | None]) -> Population:
    """`named` are the regions that the table names by a survey's label, which DHS's wider name cannot stand for."""

    def is_nation(name: str | None) -> bool:
        return (
            not name
            or label_key(name) in (*_WHOLE, label_key(description.nation))
            or is_country(name, description.country)
        )

    def region(name: str) -> str:
        wider = tabled_region(description.country, name)
        return standard_region(description.country, name) or (wider if wider not in named else None) or name

    area, parent = line.keys.get("area", ""), line.keys.get("parent_area")
    level = line.keys.get("area_level", "").lower().replace("state", "region")
    level = level or ("national" if is_nation(area) and not parent else "region" if is_nation(parent) else "district")
    if level not in _LEVELS:
        cells.refuse(line.number, "area_level", f"unknown level {level!r}. {did_you_mean(level, _LEVELS)}")
    if (level != "national" and not area) or (level == "district" and not parent):
        cells.refuse(line.number, "area", "a region needs its area, and a district its parent_area too.")
    dimension, category = line.keys.get("dimension", "total"), line.keys.get("category", "all")
    for row in seed("dimensions"):
        if column_name(dimension) == row["dimension"]:
            dimension = row["dimension"]
            category = row["category"] if category.casefold() == row["category"].casefold() else category
    if label_key(dimension) in _WHOLE:
        if label_key(category) not in _WHOLE:
            cells.refuse(
                line.number, "category", f"{category!r} needs a dimension, such as residence, in a column `dimension`."
            )
        dimension, category = "total", "all"
    elif "category" not in line.keys:
        cells.refuse(line.number, "category", f"the dimension {dimension!r} needs a category.")
    if level == "national":
        return Population(level, description.nation, None, dimension, category)
    if level == "region":
        return Population(level, region(area), description.nation, dimension, category)
    return Population(level, area, region(parent or ""), dimension, category)


def _measures(cells: Cells, line: Line, age_group: str | None) -> dict[str, float]:
    """The line's figures in the model's units, checked against each other."""
    measures: dict[str, float] = {}
    columns: dict[str, str] = {}
    for column, value in line.figures.items():
        definition = seed_row("summary_columns", "column_name", column)
        if definition["level"] == ("population" if age_group else "age"):
            advice = "Move it to a row whose age_group is empty." if age_group else "Give it on one row per age_group."
            cells.refuse(line.number, column, f"this figure does not belong on this row. {advice}")
        if columns.setdefault(definition["measure"], column) != column:
            cells.refuse(line.number, column, f"{columns[definition['measure']]} gives the same figure. Keep one.")
        measures[definition["measure"]] = value / float(definition["divisor"])
    uses = [measure for measure in measures if measure.startswith("use_")]
    use, prevalence = sum(measures[measure] for measure in uses), measures.get("contraceptive_prevalence")
    if uses and (use > 1 + 1e-9 or (prevalence is not None and use - prevalence > MIX_ROUNDING)):
        expected = "more than all women" if prevalence is None else f"but prevalence is {prevalence:.1%}"
        cells.refuse(
            line.number,
            columns[uses[0]],
            f"the use_ columns sum to {use:.1%}, {expected}. Give shares of all women in a union, not of users, "
            "and check the units.",
        )
    for part, whole, limit in (
        ("married", "exposed", measures.get("exposed")),
        ("tfr", "total_marital_fertility", measures.get("total_marital_fertility")),
        ("overlap", "contraceptive_prevalence", use if prevalence is None and uses else prevalence),
    ):
        if limit is not None and measures.get(part, 0) > limit:
            cells.refuse(line.number, columns[part], f"{part} cannot exceed {whole}. Correct one of them.")
    if {"abortion_rate", "total_abortion_rate"} <= measures.keys():
        cells.refuse(line.number, "abortion_rate", "total_abortion_rate is given too. Keep one.")
    rates = [
        measures[name] for name in ("abortion_rate_lower", "abortion_rate", "abortion_rate_upper") if name in measures
    ]
    for end in {"abortion_rate_lower", "abortion_rate_upper"} & measures.keys():
        if len(rates) < 3 or rates != sorted(rates):
            cells.refuse(line.number, end, "a range needs both its ends, and the abortion_rate between them.")
    return measures


def _add_unlisted_users(line: Line, measures: dict[str, float], draft: Draft) -> None:
    uses = [value for measure, value in measures.items() if measure.startswith("use_")]
    place = f"{draft.description.file_name}, row {line.number}"
    if rest := unlisted_users(measures.get("contraceptive_prevalence", 0), uses, place, "warning", draft):
        line.figures.pop("use_other_pct", None)
        line.figures["use_other"] = rest + measures.get("use_other", 0)


def _add_figures(cells: Cells, lines: list[Line], draft: Draft) -> None:
    seen: dict[tuple[Population, str | None], int] = {}
    ages: dict[tuple[Population, str], dict[str, Line]] = defaultdict(dict)
    spellings: dict[tuple[str, ...], Population] = {}
    figures: list[Row] = []
    named = {standard_region(draft.description.country, line.keys.get("area", "")) for line in lines}
    for line in lines:
        population, age_group = _population(cells, line, draft.description, named), _age_group(cells, line)
        population = spellings.setdefault(tuple(str(part).casefold() for part in population), population)
        if (earlier := seen.setdefault((population, age_group), line.number)) != line.number:
            cells.refuse(
                line.number,
                "",
                f"row {earlier} is for the same survey, population and age group. Merge them, or name the area.",
            )
        withheld = [seed_row("summary_columns", "column_name", column)["measure"] for column in line.withheld]
        measures = _measures(cells, line, age_group)
        _add_unlisted_users(line, measures, draft)
        for measure in (*measures, *withheld):
            # A method that nobody uses at one age may be left empty there.
            ages[population, "use_" if measure.startswith("use_") else measure] |= (
                {age_group: line} if age_group else {}
            )
        figures += [
            population._asdict()
            | {"age_group": age_group, "column_name": column, "value": value, "position": line.number}
            | {"is_in_brackets": column in line.bracketed}
            for column, value in line.figures.items()
        ]
    for (population, measure), given in ages.items():
        if given and (absent := [group for group in seed_column("fecundity", "age_group") if group not in given]):
            cells.refuse(
                next(iter(given.values())).number,
                "age_group",
                f"{population.area} has {measure} for some age groups but not for {', '.join(absent)}. "
                "Give all seven, with * for one that the source withholds.",
            )
    draft.add(figures=figures)
    record_areas(draft, spellings.values())


def _country(line: Line, lines: list[Line], entry: SurveyFile) -> str | None:
    """The country as given, else the only country that is named as an area."""
    if not line.keys.get("country") and entry.recode:
        return country_of(entry.recode.upper())
    if given := line.keys.get("country", entry.country):
        # An ISO code stays as it is, since it begins the survey's id.
        is_iso = bool(seed_row("abortion_rates_world", "iso3", given.upper()))
        return given if is_iso else dhs_country(given) or dhs_country(given.upper()) or given
    areas = {other.keys.get("area", "") for other in lines if "parent_area" not in other.keys}
    named = {dhs_country(area) for area in areas if len(area) > 3} - {None}
    return named.pop() if len(named) == 1 else None


def read_summary_table(table: Table, entry: SurveyFile, stem: str) -> list[Survey]:
    if unused := [name for name in ("calendar", "cluster", "codes", "covers", "weight") if getattr(entry, name)]:
        raise ProxdetError(
            f"{table.name} is a summary table, for which `{unused[0]}` would do nothing. Remove that setting."
        )
    cells = Cells(table, entry)
    lines = cells.lines()
    if not any(line.figures for line in lines):
        raise ProxdetError(f"{table.name} is empty: it has a header and no figures. Fill in at least one row.")
    for key in ("survey", "area"):
        if any(key in line.keys for line in lines):
            for line in lines:
                if key not in line.keys and (key == "survey" or "area_level" not in line.keys):
                    cells.refuse(
                        line.number, key, f"other rows name their {key} and this one does not. Repeat it on every row."
                    )
    default_country = _country(Line(0, {}), lines, entry)
    surveys: dict[str, tuple[Draft, list[Line]]] = {}
    spellings: dict[str, str | None] = {}
    for line in lines:
        country, year = _country(line, [], entry) or default_country, _year(cells, line)
        country = spellings.setdefault(find_country(country or "") or label_key(country or ""), country)
        name = entry.id or line.keys.get("survey") or (f"{country or stem + '_'}{year}" if year else stem)
        if name not in surveys:
            description = Description(
                country,
                seed_row("countries", "country", country).get("name") or country or Description.nation,
                entry.recode,
                year,
                source="summary",
                series=(find_country(country) or country) if country else f"file {stem}",
                file_name=entry.file_name,
            )
            surveys[name] = (Draft(Survey(name, description, findings=tuple(table.findings))), [])
        draft, own_lines = surveys[name]
        for key, value in (("country", country), ("year", year)):
            if key in line.keys and value != getattr(draft.description, key):
                cells.refuse(
                    line.number,
                    key,
                    f"the survey {name} has another {key} on its first row. Give each survey its own name.",
                )
        own_lines.append(line)
    for draft, own_lines in surveys.values():
        _add_figures(cells, own_lines, draft)
    return [draft.survey for draft, _ in surveys.values() if draft.survey.figures]
