"""Which methods a survey has the inputs for: what `proxdet check` says, and a build's flags repeat."""

from collections.abc import Iterator

from proxdet.errors import Row
from proxdet.project import constant, seed, seed_row
from proxdet.reading.common.places import country_names
from proxdet.reading.survey import Description, Survey

# For each building block, the sets of a table's figures of which it needs one. A figure by age ends in @.
_FIGURES = {
    "ratio": ("asfr@ exposed@", "marital_fertility@ exposed@", "tfr total_marital_fertility"),
    "married_women": ("marital_fertility@ exposed@", "tfr total_marital_fertility"),
    "current_age": ("marital_fertility@ exposed@", "tfr total_marital_fertility"),
    "classic": ("use", "contraceptive_prevalence effectiveness"),
    "revised": ("use@", "contraceptive_prevalence@ effectiveness@", "contraceptive_prevalence@ effectiveness",
                "contraceptive_prevalence@ use"),
    "not_at_risk": ("overlap@",),
    "insusceptible": ("overlap@",),
    "mean_insusceptible": (
        "mean_insusceptible_months", "mean_amenorrhea_months", "amenorrhea_months", "median_breastfeeding_months",
    ),
    "median_insusceptible": ("median_insusceptible_months",),
    "prevalence_incidence": ("amenorrhea_months", "mean_amenorrhea_months"),
    "breastfeeding": ("median_breastfeeding_months",),
    "longest": ("longest_postpartum_months",),
}  # fmt: skip
_USE = ("use", "use@", "contraceptive_prevalence", "contraceptive_prevalence@")
_BLOCKS = ("exposure", "marital_fertility", "contraception", "overlap", "age_weights", "infecundability", "abortion")


def _blocks(method: Row, index: str) -> list[dict[str, str]]:
    subtracts = method["subtract_overlap"] in (True, "true")
    chosen = method | {"overlap": (method["overlap"] or "not_at_risk") if subtracts else "none"}
    rows = seed("building_blocks")
    return [
        row
        for row in rows
        if row["block"] in _BLOCKS and row["feeds"] == index and chosen[row["block"]] == row["choice"]
    ]


def _lacking_variables(survey: Survey, method: Row, index: str) -> str:
    needed = dict.fromkeys(name for block in _blocks(method, index) for name in block["variables"].split())
    lacking = [name for name in needed if name not in survey.description.variables]
    # A mean needs every month, and that of breastfeeding is never used.
    skipped = {entry.partition(" ")[0] for entry in survey.description.skipped_months} - {"breastfeeding"}
    states = {"mean_insusceptible": skipped, "prevalence_incidence": skipped - {"abstinence"}}
    if index == "ci" and "amenorrheic" not in lacking and states.get(method["infecundability"]):
        return f"{' and '.join(sorted(states[method['infecundability']]))} at every age of the child"
    if index == "ci" and method["infecundability"] == "mean_insusceptible":
        fallbacks = ["amenorrheic", "breastfeeding"]
        return " or ".join(map(survey.name, fallbacks)) if set(fallbacks) <= set(lacking) else ""
    return " and ".join(map(survey.name, lacking))


def _figures(survey: Survey, method: Row) -> set[str]:
    """Of the table's first population, with those that follow from them."""
    keys = ("area_level", "parent_area", "area", "dimension", "category")
    first = min(survey.figures, key=lambda row: (row["area_level"] != "national", row["dimension"] != "total"))
    figures = set()
    for row in (row for row in survey.figures if all(row[key] == first[key] for key in keys)):
        measure = seed_row("summary_columns", "column_name", row["column_name"])["measure"]
        figures.add(("use" if measure.startswith("use_") else measure) + ("@" if row["age_group"] else ""))
    follow = {"asfr@": "tfr", "marital_fertility@": "total_marital_fertility"}
    figures |= {whole for by_age, whole in follow.items() if by_age in figures}
    if method["exposure"] == "sexual":
        of_unions = {"marital_fertility@", "total_marital_fertility", *(() if "exposed@" in figures else _USE)}
        return figures - of_unions
    return (figures - {"exposed@"}) | ({"exposed@"} if "married@" in figures else set())


def _lacking_figures(survey: Survey, method: Row, index: str) -> str:
    figures, blocks = _figures(survey, method), _blocks(method, index)
    if index in figures or {"share_marriage_pct", "tfr_predicted"} <= figures:
        return ""
    is_given = index == "ci" and "infecundable_months" in figures
    choices = [_FIGURES[block["choice"]] for block in blocks if block["choice"] in _FIGURES]
    if is_given or all(any(set(choice.split()) <= figures for choice in sets) for sets in choices):
        return ""
    return _figures_needed(method, index)


def has_shipped_rate(description: Description) -> bool:
    """As stg_abortion_rates chooses one."""
    country = country_names().get(description.country or "", description.country)
    periods = [(row["year"], row["year"]) for row in seed("abortion_rates") if row["country"] == country]
    world = (row for row in seed("abortion_rates_world") if country in (row["dhs_code"], row["iso3"]))
    periods += [(row["first_year"], row["last_year"]) for row in world]
    reach = constant("abortion_rate_max_years")
    return any(
        description.year and int(first) - reach <= description.year <= int(last) + reach for first, last in periods
    )


def _assumptions(survey: Survey, method: Row, has_rate: bool) -> Iterator[str]:
    variables = set(survey.description.variables)
    figures = _figures(survey, method) if survey.figures else variables
    sources = {
        "rate": has_rate or has_shipped_rate(survey.description) or "abortion_rate" in figures,
        "reported": bool(figures & {"abortions", "reported_total_abortion_rate"}),
        "residual": True,
    }
    if not sources[method["abortion"]] and not figures & {"ca", "share_abortion_pct", "total_abortion_rate"}:
        wanted = "an abortion rate" if method["abortion"] == "rate" else "reported abortions"
        yield f"Ca = 1 is assumed, for want of {wanted}"
    if (
        variables
        and method["infecundability"] == "mean_insusceptible"
        and not {"amenorrheic", "abstaining"} <= variables
    ):
        yield f"Ci is from {'amenorrhea' if 'amenorrheic' in variables else 'breastfeeding'} alone"


def _figures_needed(method: Row, index: str) -> str:
    return ", and ".join(block["summary_columns"] for block in _blocks(method, index) if block["summary_columns"])


def method_needs(survey: Survey | None, method: Row) -> Iterator[Row]:
    """Rows of the layer's table of that name: for a file of women, or without one for any table of figures."""
    for index in ("cm", "cc", "ca", "ci"):
        text = _lacking_variables(survey, method, index) if survey else _figures_needed(method, index)
        if text:
            needs = f"the file lacks {text}" if survey else f"it needs {text}"
            yield {"method": method["method"], "index_name": index, "needs": needs}


def readiness(survey: Survey, method: Row) -> Row:
    has_rate = any(row["area"] is None for row in survey.abortion_rates)
    lacking = _lacking_figures if survey.figures else _lacking_variables
    lacks = [
        f"{index.title()} needs {text}" for index in ("cm", "cc", "ci") if (text := lacking(survey, method, index))
    ]
    return {
        "method": method["method"],
        "will_run": not lacks,
        "lacks": "; ".join(lacks) or None,
        "assumes": None if lacks else "; ".join(_assumptions(survey, method, has_rate)) or None,
    }
