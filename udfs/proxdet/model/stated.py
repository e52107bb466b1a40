"""Indices that a summary table states, outright or through its printed shares. They win over computed ones."""

import numpy as np

from proxdet.model.arrays import Values, first_known, known, only, ratio
from proxdet.model.determinants import BASES, INDICES, Flag, Index
from proxdet.model.inputs import Inputs, Method

# A given index further than this from its inputs differs by more than the rounding of two decimals.
_ROUNDING = 0.005


def index_from_share(share: Values, tfr_predicted: Values, total_fecundity: Values) -> Values:
    """The inverse of a share from 0 to 1: C = (predicted TFR / TF) ^ share."""
    return np.minimum(np.exp(share * np.log(tfr_predicted / total_fecundity)), 1.0)


def stated_index(index: str, method: Method, inputs: Inputs) -> Values:
    place = INDICES.index(index)
    share = ratio(inputs.printed_shares[place], inputs.printed_shares.sum(axis=0))
    recovered = index_from_share(share, inputs.printed_tfr, np.array(method.total_fecundity))
    return first_known(inputs.given_indices[place], recovered)


def settle(index: str, method: Method, inputs: Inputs, computed: Values, flags: list[Flag]) -> Index:
    """The stated index, else the computed one with its flags. An index of 0 lies outside the model."""
    given, stated = inputs.given_indices[INDICES.index(index)], stated_index(index, method, inputs)
    value = first_known(stated, computed)
    value = only(value != 0, value)
    is_recovered, is_computed = known(stated) & ~known(given), ~known(stated) & known(value)
    return Index(
        value,
        known(given) * BASES.index("given") + is_recovered * BASES.index("recovered"),
        [
            *(flag._replace(where=flag.where & is_computed) for flag in flags),
            Flag(f"{index}_differs", (computed > given + _ROUNDING) | (computed < given - _ROUNDING), computed, 3),
            Flag(f"{index}_recovered", is_recovered),
            Flag(f"no_{index}", ~known(value)),
        ],
    )
