"""How a reduction, a change or a gap in fertility is divided among the indices."""

import numpy as np

from proxdet.model.arrays import Schedule, Values, only, ratio


def shares_of(indices: Values, product: Values) -> Values:
    """100 ln C / sum of ln C. Unknown when every index is 1, or when one is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        # Adding zero turns the -0.0 of an index of 1 into 0.0.
        return np.log(indices) * (100 / np.log(only((product > 0) & (product < 1), product))) + 0.0


def log_share(index: Values, cm: Values, cc: Values, ca: Values, ci: Values) -> Values:
    """One index's share, as users call it from SQL."""
    return shares_of(only(index != 0, index), np.prod([cm, cc, ca, ci], axis=0))


def log_shares(cm: Values, cc: Values, ca: Values, ci: Values) -> Schedule:
    """Every share at once."""
    return log_share(np.stack([cm, cc, ca, ci]), cm, cc, ca, ci)


def logarithmic_mean(before: Values, after: Values) -> Values:
    """L = (TFR2 - TFR1) / ln(TFR2 / TFR1)."""
    growth = ratio(after - before, before)
    with np.errstate(divide="ignore", invalid="ignore"):
        # Each form of the logarithm keeps its digits where the other loses them.
        log_ratio = np.where(growth > -0.5, np.log1p(growth), np.log(after / before))
    return only(after > 0, before * ratio(growth, log_ratio, 1))


def births_from_change(before: Values, after: Values, tfr_before: Values, tfr_after: Values) -> Values:
    """L ln(C2 / C1). What is left of rounding is no change at all."""
    with np.errstate(divide="ignore", invalid="ignore"):
        log_ratio = np.log(after / before)
        births = logarithmic_mean(tfr_before, tfr_after) * np.where(np.abs(log_ratio) < 1e-12, 0, log_ratio)
    return only(np.isfinite(births), births)
