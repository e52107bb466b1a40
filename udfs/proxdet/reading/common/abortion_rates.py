"""The abortion rates that a user gave, matched to a survey's areas."""

from proxdet.errors import ProxdetError, Row, did_you_mean
from proxdet.reading.common.places import is_country, standard_region
from proxdet.reading.findings import FindingsAnd, warning
from proxdet.reading.formats.names import name_key, named
from proxdet.reading.survey import Survey
from proxdet.settings.schema import Settings, SurveyFile


def _find_area(name: str, entry: SurveyFile, survey: Survey) -> tuple[str | None, str | None]:
    """The nation, a region, a district, or `region/district` where a district's name is not enough."""
    country = survey.description.country
    region, slash, district = name.rpartition("/")
    regions = {place: [place[0]] for place in survey.areas if place[1] is None}
    districts = {place: [place[0], f"{place[1]}/{place[0]}"] for place in survey.areas if place[1]}
    if name_key(name) == name_key(survey.description.nation) or is_country(name, country):
        return None, None
    matches = (
        named(name, regions)
        or named(standard_region(country, name) or name, regions)
        or named((standard_region(country, region) or region) + slash + district, districts)
    )
    if len(matches) == 1:
        return matches[0]
    advice = (
        f"Several districts have that name: write it as {matches[0][1]}/{matches[0][0]}."
        if matches and matches[0][1]
        else did_you_mean(name, [survey.description.nation, *(area for area, _ in survey.areas)])
    )
    raise ProxdetError(f"{entry.name}: abortion_rates names {name!r}, which is no single area of {survey.id}. {advice}")


def abortion_rate_rows(settings: Settings, entry: SurveyFile, survey: Survey) -> FindingsAnd[list[Row]]:
    """An area's own rate takes the survey's range in proportion."""
    whole, bounds = settings.abortion_rate_of(entry)
    rates: dict[tuple[str | None, str | None], float] = {} if whole is None else {(None, None): whole}
    given = {} if entry.abortion_rate is None else dict.fromkeys(rates, "`abortion_rate`")
    for name, rate in entry.abortion_rates.items():
        place = _find_area(name, entry, survey)
        if place in given and rates[place] != rate:
            message = (
                f"{given[place]} does nothing: {name!r} under `abortion_rates` is the same area, and its rate stands."
            )
            yield warning("setting_unused", f"{entry.name}: {message} Remove one.")
        rates[place], given[place] = rate, f"{name!r} under `abortion_rates`"
    rows = []
    for (area, parent), rate in rates.items():
        rows.append(
            row := {
                "area": area,
                "parent_area": parent,
                "abortions_per_1000": rate,
                "has_borrowed_range": rate != whole,
            }
        )
        if bounds and (whole or rate == whole):
            lower, upper = (bound * (rate / whole if whole else 1) for bound in bounds)
            row |= {"lower": lower, "upper": upper}
    return rows
