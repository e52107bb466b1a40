"""A paragraph for a paper: the steps that were run for one survey by one method, and no others."""

from proxdet.constants import with_constants
from proxdet.errors import Row
from proxdet.model.infecundability import MEDIAN_OF
from proxdet.outputs.content.wording import listing, population_name
from proxdet.project import seed, seed_row
from proxdet.version import __version__

# The columns of `indices` that say by which route each index was reached.
ROUTES = (
    *("cm_basis", "cc_basis", "ca_basis", "ci_basis"),
    *("marital_fertility_source", "effectiveness_source", "infecundability_source"),
)
_DATA = {
    "microdata": "The data are from {label}{women}, and estimates are {weighted}.",
    "simulated": "The data are simulated{women}, and describe no real people.",
    "summary": "The inputs are the figures of a summary table for {label}, with their rounding.",
    "published": "The inputs are the figures printed for {label}, with their rounding.",
}
_SIGNS = {
    "union": "in a union",
    "recent_sex": "sexually active in the last four weeks",
    "pregnant": "pregnant",
    "contraceptive": "using contraception",
    "amenorrheic": "amenorrheic after a birth",
    "abstaining": "abstaining after a birth",
}
_BIRTHS_AVERTED = {
    "classic": "{births_averted_without_contraception} (1 + u)",
    "revised": "{interval_after_abortion} / ({interval_without_infecundability} + i)",
}
MODEL_SOURCE = (
    "Bongaarts 1978, A framework for analyzing the proximate determinants of fertility, "
    "Population and Development Review 4(1): 105-132"
)


def _block(block: str, choice: str) -> str:
    """Like the steps below, it names its constants in braces."""
    return next(r["description"] for r in seed("building_blocks") if (r["block"], r["choice"]) == (block, choice))


def _cm(survey: Row, method: Row, estimate: Row) -> str:
    source = estimate["marital_fertility_source"]
    if source == "total_marital_fertility":
        return "Cm is the TFR over the total marital fertility that the table gives"
    exposed = _block("exposure", method["exposure"])
    if method["exposure"] == "sexual" and survey["questions"]:
        signs = [words for sign, words in _SIGNS.items() if sign in survey["questions"].split()]
        exposed += f" ({', or '.join(signs)})"
    weights = "their fertility as the table gives it" if source == "given" else _block("marital_fertility", source)
    teen_rule = ", with that at 15-19 set to {teen_fertility_ratio} of that at 20-24" if method["teen_rule"] else ""
    return f"Cm is the proportion of {exposed}, weighted over ages by {weights}{teen_rule}"


def _effectiveness_sources(survey: Row, table: str) -> list[str]:
    """A table is cited by the source of its figure for the pill."""
    rows = seed("study_effectiveness" if survey["source"] == "published" else "effectiveness")
    return [row["source"] for row in rows if (row["effectiveness_table"], row["contraceptive"]) == (table, "pill")]


def _cc(survey: Row, method: Row, estimate: Row) -> str:
    formula = _block("contraception", method["contraception"])
    if method["contraception"] == "revised":
        formula += f", {_block('overlap', method['overlap'])}, r(a) = {method['fecundity_adjustments']}, and "
        formula += f"{_block('age_weights', method['age_weights'])}, where ff(a) = {method['fecundity_rates']}"
    source = estimate["effectiveness_source"]
    cited = "; ".join(dict.fromkeys(filter(None, _effectiveness_sources(survey, source)))) or source
    used = "effectiveness that the table gives" if source == "given" else f"effectiveness of each method ({cited})"
    return f"Cc is {formula}. It uses the {used}, and has a floor of {{cc_floor}}"


def _ca(survey: Row, method: Row, estimate: Row) -> str:
    source = estimate["abortion_source"]
    if source == "residual":
        return f"Ca is {_block('abortion', source)}"
    b = _BIRTHS_AVERTED[method["contraception"]]
    if source == "given_total_rate":
        return f"Ca is TFR / (TFR + b TAR), where the table gives the total abortion rate TAR, and b = {b}"
    return f"Ca is {_block('abortion', 'reported' if source == 'reported' else 'rate')}, and b = {b}"


def _ci(survey: Row, method: Row, estimate: Row) -> str:
    source = estimate["infecundability_source"]
    others = {
        "given": "the months of infecundability that the table gives",
        "mean_amenorrhea": "the mean months of postpartum amenorrhea",
    }
    months = others.get(source) or _block("infecundability", source)
    return "Ci is {shortest_birth_interval} / ({interval_without_infecundability} + i), where i is " + months


def index_sentences(survey: Row, method: Row, estimate: Row) -> list[str]:
    steps = {"cm": _cm, "cc": _cc, "ca": _ca, "ci": _ci}
    sentences = [
        with_constants(f"{step(survey, method, estimate)}.", survey["source"] == "published")
        for index, step in steps.items()
        if estimate[f"{index}_basis"] == "computed"
    ]
    for basis, words in {"given": "taken as printed", "recovered": "recovered from the printed shares"}.items():
        if names := [index.capitalize() for index in steps if estimate[f"{index}_basis"] == basis]:
            sentences.append(f"{listing(names)} {'are' if names[1:] else 'is'} {words}.")
    return sentences


def error_sentences(survey: Row, estimate: Row) -> list[str]:
    if estimate["tfr_observed_sampling_lower"] is None:
        return []
    inverted = {
        "a median": estimate["infecundability_source"] in MEDIAN_OF,
        "reported abortions": estimate["abortion_source"] == "reported",
    }
    strata = (survey.get("strata") or "").replace("+", " and ")
    design = f"stratified by {strata}" if strata else "without strata"
    sentences = [
        f"Standard errors are from the delete-one-cluster jackknife, {design}, and "
        + with_constants("{interval_level} intervals are {interval_z} standard errors on either side of the estimate.")
    ]
    if names := [name for name, is_used in inverted.items() if is_used]:
        sentences.append(f"Intervals based on {' or on '.join(names)} are obtained by inverting a test.")
    if "ca_from_rate" in (estimate["codes"] or []) and "unmet_need" in survey["questions"].split():
        sentences.append("A subgroup's intervals allow for the sampling error of its unmet need.")
    return sentences


def _references(survey: Row, method: Row, estimate: Row) -> list[str]:
    references = [MODEL_SOURCE, method["citation"], survey["citation"]]
    references += _effectiveness_sources(survey, estimate["effectiveness_source"])
    if estimate["abortion_source"] in ("state_rate", "zone_rate", "national_rate"):
        own = [row for row in seed("abortion_rates") if row["country"] == survey["country"]]
        nearest = (
            min(own, key=lambda row: abs(int(row["year"]) - survey["year"])) if own else seed("abortion_rates_world")[0]
        )
        references.append(nearest["source"])
    return [reference for reference in dict.fromkeys(references) if reference]


def as_published(method: Row) -> Row:
    """A study's own figures are recomputed by its method as it was published."""
    fixed = seed_row("study_methods", "method", method["method"])
    schedules = {name: fixed[name].replace(" ", ", ") for name in ("fecundity_adjustments", "fecundity_rates")}
    typed = {"teen_rule": fixed["teen_rule"] == "true", "total_fecundity": float(fixed["total_fecundity"])}
    return method | fixed | schedules | typed


def methods_text(survey: Row, method: Row, estimate: Row) -> list[str]:
    """`estimate` is the survey's first population by that method, as readers see it."""
    method = as_published(method) if survey["source"] == "published" else method
    women = f" ({survey['women']:,} women)" if survey["women"] else ""
    weighted = "weighted" if "weight" in (survey["questions"] or "").split() else "unweighted"
    label = f"{survey['covers']} in {survey['fieldwork']}" if survey["source"] == "published" else survey["label"]
    whose = "the total" if estimate["is_nation"] else population_name(estimate)
    sentences = {
        "We applied Bongaarts' model, TFR = Cm × Cc × Ca × Ci × TF, by the method "
        f"{method['label']} with a total fecundity (TF) of {method['total_fecundity']:g}, "
        f"using proxdet {__version__}.": True,
        _DATA[survey["source"]].format(label=label, women=women, weighted=weighted): True,
        f"Fertility rates cover the {survey['window_months']} months before the interview.": survey["window_months"],
        **dict.fromkeys(index_sentences(survey, method, estimate), True),
        f"These steps apply to {whose}; some other populations have other inputs.": estimate["has_other_routes"],
        "For subgroups, ages are pooled into 15-24, 25-34 and 35-49.": estimate["has_pooled"],
        "A determinant's share of the reduction is the logarithm of its index over the sum of the four logarithms.": (
            estimate["share_marriage"] is not None
        ),
        **dict.fromkeys(error_sentences(survey, estimate), True),
        "Overall intervals also allow for the 95% range of the abortion rate.": "rate_range"
        in (estimate["codes"] or []),
        f"Assumptions and limitations for {whose}: {'; '.join(estimate['messages'])}.": estimate["messages"],
        f"References: {'. '.join(_references(survey, method, estimate))}.": True,
    }
    return [sentence for sentence, applies in sentences.items() if applies]
