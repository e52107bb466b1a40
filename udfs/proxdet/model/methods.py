"""Applies a method: picks its building blocks from the inputs, and passes them to the formulas.

`inputs(name)` gives an input for many populations or replicates at once, whether it was counted from microdata or
given in a summary table. What is unknown is NaN. No branch here knows a method by its name.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from proxdet.model import formulas
from proxdet.model.formulas import Schedules, Values

Inputs = Callable[[str], Values]

REPRODUCTIVE_YEARS = 35
_MONTHS = {
    "mean_insusceptible": "mean_insusceptible_months",
    "median_insusceptible": "median_insusceptible_months",
    "prevalence_incidence": "amenorrhea_months",
    "longest": "longest_postpartum_months",
}


@dataclass(frozen=True)
class Method:
    """A row of the methods seed."""

    marital_fertility: str
    teen_rule: bool
    contraception: str
    subtract_overlap: bool
    age_weights: str | None
    infecundability: str
    abortion: str
    total_fecundity: float


def _first_known(preferred: Values, fallback: Values) -> Values:
    unknown = np.isnan(preferred)
    return fallback if unknown.all() else np.where(unknown, fallback, preferred)


def _unless_zero(index: Values) -> Values:
    """An index of 0 (no births, or nobody in a union) lies outside the model."""
    return np.where(index == 0, np.nan, index)


def _marital_fertility(method: Method, inputs: Inputs) -> Schedules:
    """g(a)."""
    if method.marital_fertility == "ratio":
        married = inputs("married_by_age")
        rates = inputs("asfr") / np.where(married == 0, np.inf, married)
    elif method.marital_fertility == "current_age":
        rates = inputs("births_per_married_woman") / 3
    else:
        rates = inputs("fertility_of_married_women").copy(order="K")
    rates = _first_known(inputs("given_marital_fertility"), rates)
    if method.teen_rule:
        rates[:, 0] = 0.75 * rates[:, 1]
    return rates


def _marriage(marital_fertility: Schedules, inputs: Inputs) -> Values:
    """Cm from the schedules, else as TFR over total marital fertility."""
    from_totals = inputs("tfr") / inputs("given_total_marital_fertility")
    from_schedules = formulas.index_marriage(inputs("married_by_age"), marital_fertility)
    return _first_known(from_schedules, np.where(from_totals <= 1, from_totals, np.nan))


def _infecundable_months(method: Method, inputs: Inputs) -> Values:
    """i."""
    if method.infecundability == "breastfeeding":
        months = formulas.months_from_breastfeeding(inputs("median_breastfeeding_months"))
    else:
        months = inputs(_MONTHS[method.infecundability])
    return _first_known(months, inputs("given_months"))


def _total_abortion_rate(method: Method, inputs: Inputs) -> Values:
    """TAR. It is unknown where Ca is given, assumed or a residual."""
    if method.abortion == "reported":
        rate = inputs("tfr") * inputs("abortions_per_birth")
    else:
        rate = REPRODUCTIVE_YEARS * inputs("abortion_rate")
    return np.where(inputs("has_abortion_figure") == 1, _first_known(inputs("given_total_abortion_rate"), rate), np.nan)


def _by_age(method: Method, inputs: Inputs, months: Values, total_abortion_rate: Values) -> dict[str, Schedules]:
    """The revised model's Cc(a), Ca(a) and Ci(a), and the weights that average Cc(a)."""
    fecundity = inputs("fecundity_by_age")
    months_by_age: Values = months[:, None] * np.ones_like(fecundity)
    if method.infecundability == "longest":
        months_by_age = np.where(inputs("has_own_months") == 1, inputs("longest_months_by_age"), months_by_age)
    abortions = (total_abortion_rate / REPRODUCTIVE_YEARS)[:, None] * inputs("abortion_pattern")
    ca = formulas.index_abortion(inputs("asfr"), abortions, formulas.births_averted_revised(months_by_age))
    ca[np.isnan(total_abortion_rate)] = 1
    ci = formulas.index_infecundability(months_by_age)
    overlap = inputs("overlap_by_age") if method.subtract_overlap else np.zeros_like(fecundity)
    cc = formulas.index_contraception_at_age(
        inputs("prevalence_by_age"), overlap, inputs("effectiveness_by_age"), inputs("adjustment_by_age")
    )
    weights = ci * ca * fecundity if method.age_weights == "natural" else fecundity
    return {"cc_by_age": cc, "ca_by_age": ca, "ci_by_age": ci, "weight_by_age": weights}


def apply_method(method: Method, inputs: Inputs) -> dict[str, Values]:
    """The indices, their shares and the steps on the way. An index that a summary table states wins over ours."""
    tfr, stated_ci = inputs("tfr"), inputs("stated_ci")
    marital_fertility = _marital_fertility(method, inputs)
    months, total_abortion_rate = _infecundable_months(method, inputs), _total_abortion_rate(method, inputs)
    by_age: dict[str, Schedules] = {}
    if method.contraception == "revised":
        months_of_ci = _first_known(formulas.months_from_index(stated_ci), months)
        by_age = _by_age(method, inputs, months_of_ci, total_abortion_rate)
        computed_cc = formulas.weighted_index(by_age["cc_by_age"], by_age["weight_by_age"])
        births_averted = formulas.births_averted_revised(months_of_ci)
    else:
        computed_cc = formulas.index_contraception(inputs("prevalence"), inputs("effectiveness"))
        births_averted = formulas.births_averted_classic(inputs("prevalence"))
    computed_cm, computed_ci = _marriage(marital_fertility, inputs), formulas.index_infecundability(months)
    cm = _unless_zero(_first_known(inputs("stated_cm"), computed_cm))
    cc, ci = _first_known(inputs("stated_cc"), computed_cc), _first_known(stated_ci, computed_ci)

    if method.abortion == "residual":
        ca = formulas.index_abortion_residual(tfr, cm * cc * ci * method.total_fecundity)
    else:
        assumed = np.where(np.isnan(cm) & np.isnan(cc) & np.isnan(ci), np.nan, 1.0)
        measured = formulas.index_abortion(tfr, total_abortion_rate, births_averted)
        ca = np.where(inputs("has_abortion_figure") == 1, measured, assumed)
    ca = _unless_zero(_first_known(inputs("stated_ca"), ca))
    if by_age:
        # A Ca that was given or is a residual has no age pattern.
        flat = np.isnan(total_abortion_rate)
        by_age["ca_by_age"][flat] = ca[flat, None]

    shares = formulas.log_shares(cm, cc, ca, ci).T
    return by_age | {
        "tfr_observed": tfr,
        "cm": cm,
        "cc": cc,
        "ca": ca,
        "ci": ci,
        "infecundable_months": months,
        "tfr_predicted": cm * cc * ca * ci * method.total_fecundity,
        "implied_fecundity": tfr / (cm * cc * ca * ci),
        "share_marriage": shares[0],
        "share_contraception": shares[1],
        "share_abortion": shares[2],
        "share_infecundability": shares[3],
        "computed_cm": computed_cm,
        "computed_cc": computed_cc,
        "computed_ci": computed_ci,
        "total_abortion_rate": total_abortion_rate,
        "births_averted_per_abortion": births_averted,
        "marital_fertility_by_age": marital_fertility,
    }
