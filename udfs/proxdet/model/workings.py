"""What a method puts into its formulas, so that a reader can work its indices by hand."""

import numpy as np

from proxdet.model.abortion import births_averted, count_abortions, rates_by_age
from proxdet.model.arrays import AGE_GROUPS, UNKNOWN, UNKNOWN_BY_AGE, Schedule, Values, only, ratio
from proxdet.model.infecundability import infecundability
from proxdet.model.inputs import Inputs, Method
from proxdet.model.marriage import marital_fertility
from proxdet.model.pooling import pool_ages

WORKINGS = (
    *("exposed", "marital_fertility", "prevalence", "overlap", "effectiveness", "infecundable_months", "asfr"),
    *("abortions_per_woman_year", "births_averted_per_abortion", "fecundity_adjustment", "fecundity_rate"),
    *("tfr", "total_marital_fertility", "total_abortion_rate"),
)


def workings(method: Method, inputs: Inputs, pooled: bool) -> dict[str, Schedule]:
    """Each has a row for every age group, and then one for the total."""
    women = inputs.women_asked_union
    exposed = ratio((inputs.exposed_by_age * women).sum(axis=0), women.sum(axis=0))
    if pooled:
        method, inputs = pool_ages(method, inputs)
    postpartum = infecundability(method, inputs)
    abortions = count_abortions(method, inputs, postpartum.months_of_index)
    totals: dict[str, Values] = {
        "exposed": exposed,
        "prevalence": inputs.prevalence,
        "effectiveness": inputs.effectiveness,
        "infecundable_months": postpartum.months,
        "births_averted_per_abortion": abortions.births_averted,
        "tfr": inputs.tfr,
        "total_marital_fertility": inputs.total_marital_fertility,
        "total_abortion_rate": abortions.total_rate,
    }
    by_age: dict[str, Schedule] = {
        "exposed": inputs.exposed_by_age,
        "marital_fertility": marital_fertility(method, inputs),
        "prevalence": inputs.prevalence_by_age,
        "effectiveness": inputs.effectiveness_by_age,
        "asfr": inputs.asfr,
    }
    if method.is_revised:
        by_age |= {
            "overlap": np.zeros((AGE_GROUPS, 1)) if method.overlap == "none" else inputs.overlap_by_age,
            "infecundable_months": postpartum.months_by_age,
            "abortions_per_woman_year": rates_by_age(method, inputs, abortions),
            "births_averted_per_abortion": births_averted(method, inputs.prevalence, postpartum.months_by_age),
            "fecundity_adjustment": method.fecundity_adjustments,
            "fecundity_rate": method.fecundity_rates * (inputs.surveyed_ages != 0),
        }
        has_ages = ~np.isnan(inputs.exposed_by_age[0]) | ~np.isnan(inputs.prevalence_by_age[0])
        by_age = {name: only(has_ages, values) for name, values in by_age.items()}

    def stacked(name: str) -> Schedule:
        ages, total, _ = np.broadcast_arrays(by_age.get(name, UNKNOWN), totals.get(name, UNKNOWN), UNKNOWN_BY_AGE)
        return np.vstack([ages, total[0]])

    return {name: stacked(name) for name in WORKINGS}
