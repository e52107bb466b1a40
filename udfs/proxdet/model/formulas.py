"""The formulas of the model. Estimates, replicates, summary tables and scenarios all pass through these.

Every function takes and gives arrays with one entry per population; a schedule by age or by months since
birth is a matrix with one row per population. NaN stands for null, and NaN in gives NaN out.
"""

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
Schedules = np.ndarray[tuple[int, int], np.dtype[np.float64]]

CONTRACEPTION_FLOOR = 0.1
STERILITY_CORRECTION = 1.08
# A ratio of two float sums can pass a bound by this much. It is not a tolerance for bad input.
_ROUNDING = 1e-9


def _check(name: str, values: Values, highest: float = np.inf) -> None:
    if not values.size:
        return
    low, high = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
    if low < 0 or high > highest + _ROUNDING or high == np.inf:
        bounds = "0 or more" if highest == np.inf else f"from 0 to {highest:g}"
        raise ValueError(f"{name} must be {bounds}, not {low if low < 0 else high:g}")


def _ratio(numerator: Values, denominator: Values) -> Values:
    return numerator / np.where(denominator == 0, np.nan, denominator)


def weighted_index(indices: Schedules, weights: Schedules) -> Values:
    """The weighted mean of an index over age groups."""
    return np.minimum(_ratio((indices * weights).sum(axis=1), weights.sum(axis=1)), 1.0)


def index_marriage(married: Schedules, marital_fertility: Schedules) -> Values:
    """Cm = sum of m(a) g(a) / sum of g(a)."""
    _check("married", married, 1)
    _check("marital_fertility", marital_fertility)
    return weighted_index(married, marital_fertility)


def _contraception(adjustment: Values | float, prevalence: Values, effectiveness: Values) -> Values:
    _check("prevalence", prevalence, 1)
    _check("effectiveness", effectiveness, 1)
    return np.maximum(1 - adjustment * prevalence * effectiveness, CONTRACEPTION_FLOOR)


def index_contraception(prevalence: Values, effectiveness: Values) -> Values:
    """Cc = 1 - 1.08 u e, at least 0.1."""
    return _contraception(STERILITY_CORRECTION, prevalence, effectiveness)


def index_contraception_at_age(
    prevalence: Values, overlap: Values, effectiveness: Values, fecundity_adjustment: Values
) -> Values:
    """Cc(a) = 1 - r(a) (u(a) - o(a)) e(a), at least 0.1."""
    return _contraception(fecundity_adjustment, np.maximum(prevalence - overlap, 0), effectiveness)


def index_infecundability(months: Values) -> Values:
    """Ci = 20 / (18.5 + i), at most 1."""
    _check("months", months)
    return np.minimum(20 / (18.5 + months), 1.0)


def months_from_index(ci: Values) -> Values:
    """The i that a given Ci implies."""
    return 20 / ci - 18.5


def births_averted_classic(prevalence: Values) -> Values:
    """b = 0.4 (1 + u), the births that one abortion averts."""
    return 0.4 * (1 + prevalence)


def births_averted_revised(months: Values) -> Values:
    """b = 14 / (18.5 + i)."""
    return 14 / (18.5 + months)


def index_abortion(tfr: Values, total_abortion_rate: Values, births_averted_per_abortion: Values) -> Values:
    """Ca = TFR / (TFR + b TAR), which is 1 where no birth is averted."""
    _check("tfr", tfr)
    _check("total_abortion_rate", total_abortion_rate)
    _check("births_averted_per_abortion", births_averted_per_abortion)
    without_abortion = tfr + births_averted_per_abortion * total_abortion_rate
    return np.where(without_abortion == 0, 1.0, _ratio(tfr, without_abortion))


def index_abortion_residual(tfr: Values, tfr_without_abortion: Values) -> Values:
    """Ca = TFR / (Cm Cc Ci TF), at most 1."""
    return np.minimum(_ratio(tfr, tfr_without_abortion), 1.0)


def log_share(index: Values, cm: Values, cc: Values, ca: Values, ci: Values) -> Values:
    """100 ln C / sum of ln C. Null when all four indices are 1, or when one is 0."""
    for name, values in (("index", index), ("cm", cm), ("cc", cc), ("ca", ca), ("ci", ci)):
        _check(name, values, 1)
    product = cm * cc * ca * ci
    undefined = (product == 0) | (product >= 1) | (index == 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        # Adding zero turns the -0.0 of an index of 1 into 0.0.
        return np.where(undefined, np.nan, 100 * np.log(index) / np.log(product) + 0.0)


def log_shares(cm: Values, cc: Values, ca: Values, ci: Values) -> Schedules:
    """The four shares at once."""
    return log_share(np.stack([cm, cc, ca, ci]), cm, cc, ca, ci).T


def index_from_share(share: Values, tfr_predicted: Values, total_fecundity: Values) -> Values:
    """The inverse of `log_share`, for a share from 0 to 1: C = (predicted TFR / TF) ^ share."""
    return np.minimum(np.exp(share * np.log(tfr_predicted / total_fecundity)), 1.0)


def months_from_breastfeeding(median_months: Values) -> Values:
    """i = 1.753 exp(0.1396 B - 0.001872 B^2)."""
    _check("median_months", median_months)
    return 1.753 * np.exp(0.1396 * median_months - 0.001872 * median_months**2)


def births_from_change(before: Values, after: Values, tfr_before: Values, tfr_after: Values) -> Values:
    """L ln(C2 / C1), where L is the logarithmic mean of the two TFRs."""
    growth = _ratio(tfr_after - tfr_before, tfr_before)
    with np.errstate(divide="ignore", invalid="ignore"):
        # Each form of the logarithm keeps its digits where the other loses them.
        log_ratio = np.where(growth > -0.5, np.log1p(growth), np.log(tfr_after / tfr_before))
        log_mean = tfr_before * np.where(growth == 0, 1.0, growth / log_ratio)
        births = log_mean * np.log(after / before)
    return np.where(np.isfinite(births) & (tfr_after > 0), births, np.nan)


def prevalence_for_target(cc: Values, effectiveness: Values, tfr: Values, target_tfr: Values) -> Values:
    """u = (1 - Cc target / TFR) / (1.08 e)."""
    return _ratio(1 - _ratio(cc * target_tfr, tfr), STERILITY_CORRECTION * effectiveness)


def effectiveness_from_index(cc: Values, prevalence: Values) -> Values:
    """The e that a given classic Cc implies; null when no e up to 1 gives it."""
    effectiveness = _ratio(1 - cc, STERILITY_CORRECTION * prevalence)
    return np.where(effectiveness > 1, np.nan, effectiveness)
