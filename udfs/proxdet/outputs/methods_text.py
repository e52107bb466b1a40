"""A paragraph for a paper: how one survey's figures were made by one method."""

from proxdet.errors import Row
from proxdet.outputs.wording import listing
from proxdet.project import seed
from proxdet.version import __version__

_DATA = {
    "microdata": "The data are the women's file of {label}, weighted{women}.",
    "simulated": "The data are simulated{women}, and describe no real people.",
    "summary": "The inputs are the figures of a summary table for {label}, with their rounding.",
    "published": "The inputs are the figures printed for {label}, with their rounding.",
}
_ERRORS = (
    "Standard errors are from the delete-one-cluster jackknife. Intervals are 95% ones: 1.96 errors either way, except "
    "that those resting on a median or on reported abortions invert a test, and a subgroup's allow for the sampling "
    "error of its unmet need."
)
_OVERALL = "Overall intervals also hold the 95% range of the abortion rate."
_MODEL = (
    "Bongaarts 1978, A framework for analyzing the proximate determinants of fertility, "
    "Population and Development Review 4(1): 105-132"
)


def _block(block: str, choice: object) -> str:
    rows = (row for row in seed("building_blocks") if (row["block"], row["choice"]) == (block, str(choice).lower()))
    return next((row["description"] for row in rows), "")


def _blocks(method: Row, estimate: Row) -> list[str]:
    """What each index that was computed rests on."""
    revised = f", {_block('overlap', method['overlap'])}, r(a) = {method['fecundity_adjustments']}, and "
    revised += f"{_block('age_weights', method['age_weights'])}, where ff(a) = {method['fecundity_rates']}"
    is_revised = method["contraception"] == "revised"
    b = "14 / (18.5 + i)" if is_revised else "0.4 (1 + u)"
    sentences = {
        "cm": f"Cm is the share of {_block('exposure', method['exposure'])}, weighted over ages by "
        f"{_block('marital_fertility', method['marital_fertility'])}"
        + ", with that at 15-19 set to 0.75 of that at 20-24"
        * method["teen_rule"],
        "cc": f"Cc is {_block('contraception', method['contraception'])}{revised * is_revised}. "
        f"Effectiveness is from the table {method['effectiveness_table']}, and Cc has a floor of 0.1",
        "ca": f"Ca is {_block('abortion', method['abortion'])}" + f", and b = {b}" * (method["abortion"] != "residual"),
        "ci": f"Ci is 20 / (18.5 + i), where i is {_block('infecundability', method['infecundability'])}",
    }
    stated = [index.capitalize() for index in sentences if estimate[f"{index}_basis"] in ("given", "recovered")]
    computed = [f"{sentence}." for index, sentence in sentences.items() if estimate[f"{index}_basis"] == "computed"]
    return computed + ([f"{listing(stated)} {'are' if stated[1:] else 'is'} taken as printed."] if stated else [])


def _references(survey: Row, method: Row, estimate: Row) -> list[str]:
    references = [_MODEL, method["citation"], survey["citation"]]
    if estimate["cc_basis"] == "computed":
        references += [
            r["source"]
            for r in seed("effectiveness")
            if (r["effectiveness_table"], r["contraceptive"]) == (method["effectiveness_table"], "pill")
        ]
    if estimate["abortion_source"] in ("state_rate", "zone_rate", "national_rate"):
        own = [row for row in seed("abortion_rates") if row["country"] == survey["country"]]
        nearest = (
            min(own, key=lambda row: abs(int(row["year"]) - survey["year"])) if own else seed("abortion_rates_world")[0]
        )
        references.append(nearest["source"])
    return [reference for reference in dict.fromkeys(references) if reference]


def methods_text(survey: Row, method: Row, estimate: Row) -> list[str]:
    """`estimate` is the survey's total by that method, as readers see it."""
    women = f" ({survey['women']:,} women)" if survey["women"] else ""
    is_counted = survey["source"] in ("microdata", "simulated")
    label = f"{survey['covers']} in {survey['fieldwork']}" if survey["source"] == "published" else survey["label"]
    sentences = {
        "We applied Bongaarts' model, TFR = Cm × Cc × Ca × Ci × TF, by the method "
        f"{method['label']} with a total fecundity (TF) of {method['total_fecundity']:g}, "
        f"using proxdet {__version__}.": True,
        _DATA[survey["source"]].format(label=label, women=women): True,
        "Fertility rates cover the 36 months before the interview.": is_counted,
        **dict.fromkeys(_blocks(method, estimate), True),
        "Subgroups' ages are pooled into 15-24, 25-34 and 35-49.": is_counted and method["pool_subgroups"],
        "A determinant's share of the reduction is the logarithm of its index over the sum of the four.": True,
        _ERRORS: estimate["tfr_observed_sampling_lower"] is not None,
        _OVERALL: "rate_range" in (estimate["codes"] or []),
        f"Assumptions and limits for the total: {'; '.join(estimate['messages'])}.": estimate["messages"],
        f"References: {'. '.join(_references(survey, method, estimate))}.": True,
    }
    return [sentence for sentence, applies in sentences.items() if applies]
