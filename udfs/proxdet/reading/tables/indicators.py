"""The DHS Program's published indicators, from however many files, as one summary table for each survey."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from proxdet.errors import ProxdetError, Row, finding
from proxdet.project import seed, seed_row
from proxdet.reading.draft import Draft
from proxdet.reading.formats.names import column_name
from proxdet.reading.survey import Description, Survey
from proxdet.reading.tables.downloads import Characteristic, Download, Figure, is_age_group
from proxdet.reading.tables.populations import MIX_ROUNDING, Population, record_areas, unlisted_users
from proxdet.reading.tables.regions import place_regions

_ANY_METHOD = "contraceptive_prevalence_pct"
# Each population's and age group's figures, by indicator.
Rows = dict[tuple[Population, str | None], dict[str, Figure]]


def _locate(figure: Figure, nation: str) -> tuple[Population, str | None] | None:
    """The population and age group, or None for a characteristic that is neither, such as ages 15-24."""
    category, label = column_name(figure.characteristic.category), figure.characteristic.label
    whole, age_group = Population("national", nation, None, "total", "all"), figure.indicator["age_group"]
    level = seed_row("summary_columns", "column_name", figure.indicator["column_name"])["level"]
    if level == "age" and not age_group and not category.startswith("age"):
        return None
    if category in ("total", "total_15_49"):
        return whole, age_group or None
    if category.startswith(("age", "total")):
        return (whole, label) if level != "population" and is_age_group(label) else None
    return whole._replace(
        dimension=category, category=label.lower() if category == "residence" else label
    ), age_group or None


def _rows(downloads: list[Download], draft: Draft) -> Rows:
    listed: list[Characteristic] = [figure.characteristic for download in downloads for figure in download.figures]
    regions = place_regions((where for where in listed if where.category == "Region"), draft)
    rows: Rows = defaultdict(dict)
    for download in downloads:
        for figure in download.figures:
            where, identifier = figure.characteristic, figure.indicator["indicator_id"]
            if not (place := _locate(figure, draft.description.nation)):
                download.passed_over[f"{identifier} by {where.category}"] = None
            elif where.category != "Region" or where in regions:
                earlier = rows[regions.get(where, place[0]), place[1]].setdefault(identifier, figure)
                if earlier.value != figure.value:
                    raise ProxdetError(
                        f"{figure.place} gives {identifier} for {where.label} as {figure.value:g}, and "
                        f"{earlier.place} as {earlier.value:g}. Name only one of the two downloads."
                    )
    return rows


def _columns(figures: dict[str, Figure], draft: Draft) -> dict[str, float]:
    """A row's figures under the columns of a summary table."""
    columns: dict[str, float] = defaultdict(float)
    for figure in figures.values():
        included = (figures[other].value or 0 for other in figure.indicator["includes"].split() if other in figures)
        columns[figure.indicator["column_name"]] += max((figure.value or 0) - sum(included), 0)
    uses, place = (
        [value / 100 for name, value in columns.items() if name.startswith("use_")],
        next(iter(figures.values())).place,
    )
    if uses and _ANY_METHOD not in columns:
        if not any(row["check_name"] == "mix_without_total" for row in draft.survey.findings):
            draft.note("mix_without_total", f"{place}: single contraceptives count only beside the use of any method.")
        return {name: value for name, value in columns.items() if not name.startswith("use_")}
    if uses and sum(uses) - columns[_ANY_METHOD] / 100 > MIX_ROUNDING:
        raise ProxdetError(
            f"{place}: the users of single contraceptives outnumber those of any. Download the files again."
        )
    # People choose which contraceptives to download, so a short mix is no sign of a slip.
    if uses and (rest := unlisted_users(columns[_ANY_METHOD] / 100, uses, place, "info", draft)):
        columns["use_other_pct"] = 100 * rest
    return columns


def _present(rows: Rows) -> set[tuple[str, bool]]:
    """The indicators that the nation has or can do without, each with whether that is by age."""
    present = {
        (figure.indicator["indicator_id"], bool(age_group and not figure.indicator["age_group"]))
        for (population, age_group), figures in rows.items()
        if population.area_level == "national" and population.dimension == "total"
        for figure in figures.values()
    }
    if all((row["indicator_id"], False) in present for row in seed("dhs_indicators") if row["age_group"]):
        present.add(("FE_FRTR_W_TFR", False))
    # A mean of insusceptibility gives way to that of amenorrhea, and that to breastfeeding.
    if present & {("FE_PPIS_W_MNA", False), ("CN_BFDR_C_MDA", False)}:
        present.add(("FE_PPIS_W_MNI", False))
    return present


def _still_needed(present: set[tuple[str, bool]]) -> Iterator[str]:
    """For each method that cannot run, the indicators that the nation lacks."""
    indicators = seed("dhs_indicators")
    has_mix = any(
        row["column_name"].startswith("use_") and (row["indicator_id"], False) in present for row in indicators
    )
    for method in seed("methods"):
        blocks = {method[block] for block in ("marital_fertility", "contraception", "infecundability")}
        served, lacking = set(), [] if has_mix else ["the single contraceptives"]
        for row in indicators:
            for column, by_age in (("needed_for", False), ("needed_by_age_for", True)):
                served |= (needs := blocks & set(row[column].split()))
                if needs and (row["indicator_id"], by_age) not in present:
                    lacking.append(row["indicator_id"] + " by age" * by_age)
        if served != blocks or method["subtract_overlap"] == "true":
            yield f"{method['label']} needs figures that DHS does not publish"
        elif lacking:
            yield f"{method['label']} needs {', '.join(sorted(lacking))}"


def _findings(downloads: list[Download], rows: Rows) -> Iterator[Row]:
    yield from {row["message"]: row for download in downloads for row in download.findings}.values()
    if passed_over := list({name: None for download in downloads for name in download.passed_over}):
        message = f"These indicators and breakdowns are not inputs, and were passed over: {'; '.join(passed_over)}."
        yield finding("indicator_passed_over", "info", message, len(passed_over))
    needs = list(_still_needed(_present(rows)))
    severity = "warning" if len(needs) == len(seed("methods")) else "info"
    yield finding("indicator_needed", severity, f"For the nation's four indices, {'; '.join(needs)}.")


def warn_of_missing_pages(downloads: list[Download]) -> None:
    """Among all of a build's downloads, since one survey's figures may lie on one page."""
    pages = {download.page for download in downloads}
    for download in downloads:
        _, total, records = download.page
        if missing := [str(page) for page in range(1, total + 1) if (page, total, records) not in pages]:
            message = (
                f"{download.file_name} is one of {total} pages of a reply, and page {', '.join(missing[:9])} is not "
                "here. Name them all, or ask for more records per page."
            )
            download.findings = [*download.findings, finding("reply_incomplete", "warning", message)]


def merge_downloads(survey_id: str, downloads: list[Download]) -> Survey:
    first = downloads[0].round
    description = Description(
        first.country,
        first.nation,
        year=first.year,
        series=first.country,
        source="summary",
        file_name=", ".join(dict.fromkeys(Path(download.file_name).name for download in downloads)),
        citation="The DHS Program (ICF), published indicators",
    )
    rows = _rows(downloads, draft := Draft(Survey(survey_id, description)))
    cells: list[Row] = []
    for position, ((population, age_group), figures) in enumerate(rows.items()):
        small = {figure.indicator["column_name"] for figure in figures.values() if figure.is_small}
        place = population._asdict() | {"age_group": age_group, "position": position}
        cells += [
            place | {"column_name": name, "value": value, "is_in_brackets": name in small}
            for name, value in _columns(figures, draft).items()
        ]
    record_areas(draft, (population for population, _ in rows))
    draft.add(figures=cells, findings=_findings(downloads, rows))
    return draft.survey
