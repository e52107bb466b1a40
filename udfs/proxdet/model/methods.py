"""The one function that turns any variant of a population's inputs into indices."""

from dataclasses import dataclass

import numpy as np

from proxdet.model.abortion import Abortions, abortion, abortion_by_age, count_abortions
from proxdet.model.arrays import UNKNOWN_BY_AGE, Mask, Schedule, Values, known, only
from proxdet.model.contraception import contraception
from proxdet.model.decomposition import shares_of
from proxdet.model.determinants import INDICES, SHARES, Flag, Index
from proxdet.model.infecundability import index_infecundability, infecundability
from proxdet.model.inputs import Inputs, Method
from proxdet.model.marriage import marriage
from proxdet.model.pooling import pool_ages


def _with_shares(indices: dict[str, Values]) -> tuple[dict[str, Values], Values]:
    """The indices and their shares by name, and their product."""
    stacked = np.stack(np.broadcast_arrays(*(indices[index] for index in INDICES)))
    product = stacked.prod(axis=0)
    return dict(zip((*INDICES, *SHARES), (*stacked, *shares_of(stacked, product)), strict=True)), product


@dataclass(frozen=True)
class ByAge:
    """A revised method's indices by age."""

    indices: dict[str, Schedule]
    asfr: Schedule
    fecundity_rates: Schedule
    is_floored: Mask

    def figures(self, populations: slice = slice(None)) -> dict[str, Schedule]:
        """Indices, shares and their product. They are costly, so they are worked out only where wanted."""
        whole = dict(zip(self.indices, np.broadcast_arrays(*self.indices.values()), strict=True))
        figures, product = _with_shares({name: values[:, populations] for name, values in whole.items()})
        return figures | {"product": product}


@dataclass(frozen=True)
class Result:
    indices: dict[str, Index]
    # Every figure that gets a standard error, by name.
    measures: dict[str, Values]
    product: Values
    months_of_index: Values
    effectiveness: Values
    abortions: Abortions
    by_age: ByAge | None
    flags: list[Flag]


def apply_method(method: Method, inputs: Inputs, pooled: bool = False) -> Result:
    if pooled:
        method, inputs = pool_ages(method, inputs)
    postpartum = infecundability(method, inputs)
    abortions = count_abortions(method, inputs, postpartum.months_of_index)
    ca_by_age = ci_by_age = UNKNOWN_BY_AGE
    if method.is_revised:
        ca_by_age = abortion_by_age(method, inputs, abortions, postpartum.months_by_age)
        ci_by_age = index_infecundability(postpartum.months_by_age, constants=method.constants)
    use = contraception(method, inputs, ca_by_age, ci_by_age)
    indices = {"cm": marriage(method, inputs), "cc": use.index, "ci": postpartum.index}
    indices["ca"] = abortion(method, inputs, abortions, [index.value for index in indices.values()])

    by_age = None
    if method.is_revised:
        # A summary table without figures by age has no indices by age, and a Ca without a TAR has no age pattern.
        has_ages, has_rate = known(inputs.exposed_by_age[0]) | known(use.by_age[0]), known(abortions.total_rate)
        ca_by_age = ca_by_age if has_rate.all() else np.where(has_rate, ca_by_age, indices["ca"].value)
        schedules = {"cm": inputs.exposed_by_age, "cc": use.by_age, "ca": ca_by_age, "ci": ci_by_age}
        is_shown = has_ages & (inputs.surveyed_ages != 0)
        schedules = {name: only(is_shown, values) for name, values in schedules.items()}
        by_age = ByAge(schedules, inputs.asfr, method.fecundity_rates, use.is_floored_by_age)

    figures, product = _with_shares({name: index.value for name, index in indices.items()})
    predicted = product * method.total_fecundity
    measures = {
        "tfr_observed": inputs.tfr,
        **{index: figures[index] for index in INDICES},
        "infecundable_months": postpartum.months,
        "tfr_predicted": predicted,
        "implied_fecundity": inputs.tfr / product,
        **{share: figures[share] for share in SHARES},
    }
    flags = [
        *(flag for index in indices.values() for flag in index.flags),
        Flag("ages_pooled", np.array([pooled])),
        Flag("poor_fit", np.abs(predicted - inputs.tfr) > method.constants.poor_fit_pct / 100 * inputs.tfr),
    ]
    return Result(indices, measures, product, postpartum.months_of_index, use.effectiveness, abortions, by_age, flags)
