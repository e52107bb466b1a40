"""Ca, the index of induced abortion."""

from dataclasses import dataclass, replace

import numpy as np

from proxdet.model.arrays import Mask, Positions, Schedule, Values, alike, first_known, known, only, ratio
from proxdet.model.determinants import BASES, Flag, Index
from proxdet.model.inputs import Inputs, Method
from proxdet.model.printed import printed, printed_or

# Where Ca comes from, the first that applies. A `printed` one is given or recovered.
SOURCES = ("printed", "residual", "given_total_rate", "rate", "reported", "none")


@dataclass(frozen=True)
class Abortions:
    """What is known of abortion before the other indices are."""

    # Positions in SOURCES.
    source: Positions
    # TAR, which is unknown where Ca is printed, assumed or a residual; and b.
    total_rate: Values
    births_averted: Values

    def come_from(self, *sources: str) -> Mask:
        return np.array([source in sources for source in SOURCES])[self.source]


def index_abortion(tfr: Values, total_abortion_rate: Values, births_averted_per_abortion: Values) -> Values:
    """Ca = TFR / (TFR + b TAR), which is 1 where no birth is averted."""
    return ratio(tfr, tfr + births_averted_per_abortion * total_abortion_rate, 1)


def births_averted(method: Method, prevalence: Values, months: Values) -> Values:
    """b, the births that one abortion averts. It grows with u in classic methods, and falls with i in revised ones."""
    constants = method.constants
    if method.is_revised:
        return constants.interval_after_abortion / (constants.interval_without_infecundability + months)
    return constants.births_averted_without_contraception * (1 + prevalence)


def count_abortions(method: Method, inputs: Inputs, months: Values) -> Abortions:
    """TAR is the reproductive years times an outside rate, or the TFR times reported abortions per birth."""
    applies = {
        "printed": known(printed("ca", inputs)),
        "residual": np.array([method.abortion == "residual"]),
        "given_total_rate": known(inputs.given_total_abortion_rate),
        "rate": alike(known(inputs.abortion_rate)) & (method.abortion == "rate"),
        "reported": alike(known(inputs.abortions_per_birth)) & (method.abortion == "reported"),
    }
    source = np.select(list(applies.values()), list(map(SOURCES.index, applies)), SOURCES.index("none"))
    is_reported = method.abortion == "reported"
    from_outside = method.constants.reproductive_years * inputs.abortion_rate
    rate = inputs.tfr * inputs.abortions_per_birth if is_reported else from_outside
    rate = only(~applies["printed"] & ~applies["residual"], first_known(inputs.given_total_abortion_rate, rate))
    return Abortions(source, rate, births_averted(method, inputs.prevalence, months))


def rates_by_age(method: Method, inputs: Inputs, abortions: Abortions) -> Schedule:
    """ab(a), abortions per woman a year."""
    return abortions.total_rate / method.constants.reproductive_years * first_known(inputs.abortion_pattern, np.ones(1))


def abortion_by_age(method: Method, inputs: Inputs, abortions: Abortions, months_by_age: Schedule) -> Schedule:
    """Ca(a) = f(a) / (f(a) + b(a) ab(a)). Without a TAR it is 1."""
    averted = births_averted(method, inputs.prevalence, months_by_age)
    by_age = index_abortion(inputs.asfr, rates_by_age(method, inputs, abortions), averted)
    has_rate = known(abortions.total_rate)
    return by_age if has_rate.all() else np.where(has_rate, by_age, 1)


def abortion(method: Method, inputs: Inputs, abortions: Abortions, others: list[Values]) -> Index:
    """`others` are the other indices. A residual Ca is TFR / (their product x TF), at most 1."""
    if method.abortion == "residual":
        residual = ratio(inputs.tfr, np.prod(np.broadcast_arrays(*others), axis=0) * method.total_fecundity)
        flags = [Flag("ca_residual", residual < 1), Flag("ca_residual_capped", residual >= 1, residual, 2)]
        return printed_or(np.minimum(residual, 1.0), "ca", inputs, flags)
    # With no other index either, there is nothing to assume it for.
    is_assumed = abortions.come_from("none") & np.any(np.broadcast_arrays(*map(known, others)), axis=0)
    measured = index_abortion(inputs.tfr, abortions.total_rate, abortions.births_averted)
    is_flat = ~known(inputs.abortion_pattern[0]) & known(inputs.asfr[0]) & (abortions.total_rate > 0)
    flags = [
        Flag("ca_assumed", is_assumed),
        Flag("ca_from_rate", abortions.come_from("rate")),
        Flag("ca_reported", abortions.come_from("reported")),
        Flag("abortions_spread_evenly", is_flat & method.is_revised),
    ]
    index = printed_or(np.where(is_assumed, 1, measured), "ca", inputs, flags)
    return replace(index, basis=np.where(is_assumed, BASES.index("assumed"), index.basis))
