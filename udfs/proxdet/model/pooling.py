"""Pools ages into 15-24, 25-34 and 35-49, as Singh et al. do for subgroups.

A pool stands once for each age group in it, which weights it by its width in years.
"""

from dataclasses import replace

import numpy as np

from proxdet.model.arrays import Schedule, known, only, ratio
from proxdet.model.inputs import Inputs, Method

_POOL_OF_AGE = [0, 0, 1, 1, 2, 2, 2]
_WIDTHS = np.bincount(_POOL_OF_AGE)[:, None]


def _sums(values: Schedule) -> Schedule:
    return np.stack([values[:2].sum(axis=0), values[2:4].sum(axis=0), values[4:].sum(axis=0)])


def _plain_mean(values: Schedule) -> Schedule:
    return (_sums(values) / _WIDTHS)[_POOL_OF_AGE]


def _mean(rates: Schedule, weights: Schedule) -> Schedule:
    """The rate that the pooled counts would give. As in an age group, that of an empty pool is 0."""
    return only(known(rates[0]), ratio(_sums(rates * weights), _sums(weights), 0))[_POOL_OF_AGE]


def pool_ages(method: Method, inputs: Inputs) -> tuple[Method, Inputs]:
    users = method.users_behind_e(inputs.prevalence_by_age, inputs.overlap_by_age)
    users = np.maximum(users, 0) * inputs.women_asked_method
    longest = np.nan_to_num(inputs.longest_months_by_age)
    pooled_method = replace(
        method,
        teen_rule=False,
        fecundity_adjustments=_plain_mean(method.fecundity_adjustments),
        fecundity_rates=_plain_mean(method.fecundity_rates),
    )
    return pooled_method, replace(
        inputs,
        asfr=_mean(inputs.asfr, inputs.woman_years),
        exposed_fertility=_mean(inputs.exposed_fertility, inputs.exposed_years),
        recent_fertility=_mean(inputs.recent_fertility, inputs.women),
        exposed_by_age=_mean(inputs.exposed_by_age, inputs.women_asked_union),
        observed_exposure=_mean(inputs.observed_exposure, inputs.women_asked_union),
        prevalence_by_age=_mean(inputs.prevalence_by_age, inputs.women_asked_method),
        overlap_by_age=_mean(inputs.overlap_by_age, inputs.women_asked_method),
        effectiveness_by_age=_mean(inputs.effectiveness_by_age, users),
        longest_months_by_age=_mean(longest, inputs.women_with_longest),
        longest_support=_sums(inputs.longest_support)[_POOL_OF_AGE],
        abortion_pattern=_plain_mean(inputs.abortion_pattern),
    )
