"""Inputs that give a population's own Cm, Cc and Ci, with none of them printed, so that a scenario can edit them.

A table may give an index and nothing behind it. Cm and 1 - Cc are in proportion to their inputs, so for a change in
proportion any inputs that give the index will do. Microdata needs no stand-ins, and passes through as it is.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from proxdet.model.arrays import AGE_GROUPS, UNKNOWN, Mask, first_known, known, only
from proxdet.model.contraception import STERILITY_CORRECTION
from proxdet.model.determinants import INDICES
from proxdet.model.infecundability import SHORTEST_INFECUNDABILITY, with_duration
from proxdet.model.inputs import Inputs, Method
from proxdet.model.marriage import marital_fertility
from proxdet.model.methods import Result
from proxdet.model.printed import printed


class StandIns(NamedTuple):
    inputs: Inputs
    # Where nothing but the index was known.
    for_cm: Mask
    for_cc: Mask


def _behind_cm(method: Method, inputs: Inputs, estimate: Result) -> tuple[Inputs, Mask]:
    is_index_only = ~known((inputs.exposed_by_age * marital_fertility(method, inputs)).sum(axis=0))
    cm = np.nan_to_num(estimate.indices["cm"].value, nan=1)
    return replace(
        inputs,
        exposed_by_age=np.where(is_index_only, cm, inputs.exposed_by_age),
        married_by_age=np.where(is_index_only, cm, inputs.married_by_age),
        given_marital_fertility=np.where(is_index_only, 1, inputs.given_marital_fertility),
    ), is_index_only


def _behind_cc(method: Method, inputs: Inputs, estimate: Result) -> tuple[Inputs, Mask]:
    """A table's classic Cc rests on its figures for all ages, which so stand at every age."""
    is_table, averted = ~known(inputs.women[0]), 1 - estimate.indices["cc"].value
    use, effectiveness = inputs.prevalence_by_age, inputs.effectiveness_by_age
    overlap = np.zeros_like(use) if method.overlap == "none" else inputs.overlap_by_age
    if not method.is_revised:
        overall = np.where(known(printed("cc", inputs)), estimate.effectiveness, inputs.effectiveness)
        use, effectiveness = np.where(is_table, inputs.prevalence, use), np.where(is_table, overall, effectiveness)
    is_index_only = ~known((use * effectiveness * overlap).sum(axis=0))
    correction = method.fecundity_adjustments if method.is_revised else STERILITY_CORRECTION
    use = np.where(is_index_only, np.minimum(averted / correction, 1), use)
    effectiveness, overlap = np.where(is_index_only, 1, effectiveness), np.where(is_index_only, 0, overlap)
    return replace(
        inputs,
        prevalence_by_age=use,
        effectiveness_by_age=effectiveness,
        overlap_by_age=overlap,
        # A table has one set of figures for all exposed women.
        union_prevalence_by_age=np.where(is_table, use, inputs.union_prevalence_by_age),
        union_effectiveness_by_age=np.where(is_table, effectiveness, inputs.union_effectiveness_by_age),
        union_overlap_by_age=np.where(is_table, overlap, inputs.union_overlap_by_age),
        unmet_need_by_age=only(~is_index_only & (method.is_revised | ~is_table), inputs.unmet_need_by_age),
        prevalence=np.where(is_table, use[0], inputs.prevalence),
        effectiveness=np.where(is_table, effectiveness[0], inputs.effectiveness),
        women_asked_method=first_known(inputs.women_asked_method, np.ones((AGE_GROUPS, 1))),
    ), is_index_only


def stand_ins(method: Method, inputs: Inputs, estimate: Result) -> StandIns:
    inputs, for_cm = _behind_cm(method, inputs, estimate)
    inputs, for_cc = _behind_cc(method, inputs, estimate)
    only_ca = np.where(np.array(INDICES)[:, None] == "ca", inputs.printed_indices, np.nan)
    months = np.maximum(estimate.months_of_index, SHORTEST_INFECUNDABILITY)
    inputs = replace(
        with_duration(method.infecundability, inputs, UNKNOWN), given_months=months, printed_indices=only_ca
    )
    return StandIns(inputs, for_cm, for_cc)
