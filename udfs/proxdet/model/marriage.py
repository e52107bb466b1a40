"""Cm, the index of marriage or of sexual exposure."""

import numpy as np

from proxdet.model.arrays import Schedule, Values, first_known, known, only, ratio, weighted_index
from proxdet.model.determinants import Flag, Index
from proxdet.model.inputs import Inputs, Method
from proxdet.model.printed import printed_or


def index_marriage(married: Schedule, marital_fertility: Schedule) -> Values:
    """Cm = sum of m(a) g(a) / sum of g(a)."""
    return weighted_index(married, marital_fertility)


def marital_fertility(method: Method, inputs: Inputs) -> Schedule:
    """g(a). It is 0 where nobody is exposed."""
    if method.marital_fertility == "married_women":
        rates = inputs.exposed_fertility
    else:
        of_all_women = inputs.asfr if method.marital_fertility == "ratio" else inputs.recent_fertility
        rates = of_all_women / np.where(inputs.observed_exposure == 0, np.inf, inputs.observed_exposure)
    rates = first_known(inputs.given_marital_fertility, rates)
    return np.vstack([method.constants.teen_fertility_ratio * rates[1], rates[1:]]) if method.teen_rule else rates


def marriage(method: Method, inputs: Inputs) -> Index:
    """From the schedules, else as the TFR over total marital fertility."""
    counts_unions = method.exposure == "union"
    from_schedules = index_marriage(inputs.exposed_by_age, marital_fertility(method, inputs))
    from_totals = ratio(inputs.tfr, inputs.total_marital_fertility)
    outside = inputs.births_outside_unions
    are_many = outside > method.constants.many_births_outside_unions_pct / 100
    flags = [
        Flag("cm_from_totals", ~known(from_schedules) & method.teen_rule),
        Flag("births_outside_unions", are_many & counts_unions, 100 * outside),
    ]
    sources = {
        "total_marital_fertility": ~known(from_schedules),
        "given": known(inputs.given_marital_fertility[-1]),
        method.marital_fertility: known(from_schedules),
    }
    return printed_or(first_known(from_schedules, only(from_totals <= 1, from_totals)), "cm", inputs, flags, sources)
