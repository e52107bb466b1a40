"""Indices that a summary table states. They win over computed ones.

int_inputs.sql has chosen between a given index and one recovered from printed shares before the model runs.
"""

import numpy as np

from proxdet.model.arrays import Mask, Values, alike, first_known, known, only
from proxdet.model.determinants import BASES, INDICES, Flag, Index
from proxdet.model.inputs import Inputs

# A given index further than this from its inputs differs by more than the rounding of two decimals.
_ROUNDING = 0.005


def index_from_share(share: Values, tfr_predicted: Values, total_fecundity: Values) -> Values:
    """The inverse of a share from 0 to 1: C = (predicted TFR / TF) ^ share."""
    return np.minimum(np.exp(share * np.log(tfr_predicted / total_fecundity)), 1.0)


def printed(index: str, inputs: Inputs) -> Values:
    values: Values = inputs.printed_indices[INDICES.index(index)]
    return values


def printed_or(
    computed: Values, index: str, inputs: Inputs, flags: list[Flag], sources: dict[str, Mask] | None = None
) -> Index:
    """The printed index, else the computed one with its flags and sources. An index of 0 lies outside the model."""
    own, is_recovered = printed(index, inputs), inputs.is_recovered[INDICES.index(index)] == 1
    value = first_known(own, computed)
    value = only(value != 0, value)
    is_given, is_computed = known(own) & ~is_recovered, ~known(own) & alike(known(value))
    differs = is_given & (np.abs(computed - own) > _ROUNDING) if is_given.any() else is_given
    return Index(
        value,
        is_given * BASES.index("given") + is_recovered * BASES.index("recovered"),
        [
            *(flag._replace(where=flag.where & is_computed) for flag in flags),
            Flag(f"{index}_differs", differs, computed, 3),
            Flag(f"{index}_recovered", is_recovered),
            Flag(f"no_{index}", ~known(value)),
        ],
        {name: where & is_computed for name, where in (sources or {}).items()},
    )
