"""Checks the methods, abortion rates and scenarios that a user chose against the seeds and the surveys."""

from collections.abc import Iterable

from proxdet.errors import ProxdetError, Row, did_you_mean
from proxdet.formats.names import label_key
from proxdet.project import seed_column
from proxdet.runner.input_layer import Survey
from proxdet.settings.schema import SCENARIO_LEVERS, Settings, SurveyFile
from proxdet.surveys.areas import find_country, standard_region


def _require_known(what: str, names: Iterable[str], known: list[str]) -> None:
    for name in names:
        if name not in known:
            raise ProxdetError(f"Unknown {what} {name!r}. {did_you_mean(name, known)}")


def chosen_methods(settings: Settings) -> list[str]:
    known = seed_column("methods", "method")
    _require_known("method", settings.methods, known)
    return [method for method in known if method in settings.methods or not settings.methods]


def _find_area(name: str, entry: SurveyFile, survey: Survey) -> tuple[str | None, str | None]:
    """The nation, a region, a district, or `region/district` where a district's name is not enough."""
    country = survey.about["country"]
    if label_key(name) == label_key(survey.about["nation"]) or (country and find_country(name) == country):
        return None, None

    def key(region: str) -> str:
        return label_key(standard_region(country, region) or region)

    regions = [area for area in survey.areas if area[1] is None and key(area[0]) == key(name)]
    region, _, district = name.rpartition("/")
    matches = regions or [
        (area, parent)
        for area, parent in survey.areas
        if parent and label_key(area) == label_key(district) and (not region or key(parent) == key(region))
    ]
    if len(matches) == 1:
        return matches[0]
    mend = (
        f"Several districts have that name: write it as {matches[0][1]}/{matches[0][0]}."
        if matches
        else did_you_mean(name, [survey.about["nation"], *(area for area, _ in survey.areas)])
    )
    raise ProxdetError(f"{entry.path}: abortion_rates names {name!r}, which is no single area of {survey.id}. {mend}")


def abortion_rate_rows(settings: Settings, entry: SurveyFile, survey: Survey) -> list[Row]:
    rates: dict[tuple[str | None, str | None], float | None] = {
        (None, None): settings.abortion_rate if entry.abortion_rate is None else entry.abortion_rate
    }
    rates |= {_find_area(name, entry, survey): rate for name, rate in entry.abortion_rates.items()}
    return [
        {"area": area, "parent_area": parent, "abortions_per_1000": rate}
        for (area, parent), rate in rates.items()
        if rate is not None
    ]


def scenario_rows(settings: Settings) -> list[Row]:
    rows = []
    for scenario in settings.scenarios:
        mix = scenario.method_mix
        shares = (mix.set or mix.shift) if mix else {}
        ages = scenario.married.ages if scenario.married else []
        _require_known(
            f"contraceptive in scenario {scenario.name!r}:", shares, seed_column("contraceptives", "contraceptive")
        )
        _require_known(f"age group in scenario {scenario.name!r}:", ages, seed_column("fecundity", "age_group"))
        row: Row = {
            "scenario": scenario.name,
            "surveys": scenario.surveys,
            "areas": scenario.areas,
            "dimension": scenario.dimension,
            "categories": scenario.categories,
            "married_ages": ages,
            "mix_is_set": bool(mix and mix.set),
            "mix_contraceptives": list(shares),
            "mix_shares": list(shares.values()),
        }
        for lever in SCENARIO_LEVERS:
            if change := getattr(scenario, lever):
                row |= {f"{lever}_set": change.set, f"{lever}_shift": change.shift}
        rows.append(row)
    return rows
