"""A better interval for reported abortions, of which a small sample holds only a handful.

A count that is low by chance also has a low error, so z errors either way fall short above. These are the score
bounds of a count whose variance is in proportion to its mean, in the proportion that the jackknife shows.
"""

import numpy as np

from proxdet.model.arrays import Values, ratio


def bound_rate(rate: Values, variance: Values, cases: Values, z: float) -> tuple[Values, Values]:
    """With no event to show that proportion, it is a Poisson count's among the unweighted `cases`."""
    dispersion = z**2 * np.where(rate > 0, ratio(variance, rate), ratio(np.ones(1), cases, 0))
    middle, margin = rate + dispersion / 2, np.sqrt(dispersion * rate + dispersion**2 / 4)
    return np.maximum(middle - margin, 0), middle + margin
