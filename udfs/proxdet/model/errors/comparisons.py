"""The jackknife of L ln(C2 / C1), for the gap between a population and its total and for a change between rounds.

A comparison drops each cluster of its `base` in turn, from the base and, where it lies there too, from the `other`
population. For a gap the base is the total. A change is two comparisons, one with each round as the base.
docs/intervals.md, under Derivations, expands the sum of squares.
"""

from dataclasses import dataclass

import numpy as np

from proxdet.model.arrays import Positions, Values
from proxdet.model.decomposition import logarithmic_mean
from proxdet.model.errors.replicates import Replicates


@dataclass(frozen=True)
class Comparisons:
    other: Positions
    base: Positions
    # Whether the base's ages are pooled as the other's are.
    pools_base: Positions


@dataclass(frozen=True)
class Logs:
    """TFRs, and the logarithms of any number of factors: of the populations, or of their replicates."""

    tfr: Values
    own: Values
    # Of totals, with their ages pooled as their subgroups' are.
    pooled: Values


def comparison_squares(pairs: Comparisons, estimates: Logs, logs: Logs, replicates: Replicates) -> Values:
    """One batch's sums of squared deviations, with a row per factor and a column per comparison."""
    squares = np.zeros((len(estimates.own), len(pairs.base)))
    starts, kinds = replicates.starts, 2 * pairs.base + pairs.pools_base
    for kind in np.unique(kinds[np.diff(starts)[pairs.base] > 0]):
        base, is_pooled = divmod(kind, 2)
        span, chosen = slice(starts[base], starts[base + 1]), np.flatnonzero(kinds == kind)
        base_logs, base_estimate = (
            (logs.pooled[:, span], estimates.pooled[:, base])
            if is_pooled
            else (logs.own[:, span], estimates.own[:, base])
        )
        others = pairs.other[chosen]
        # From here on, a row per other population and a column per cluster of the base.
        places = replicates.place(others[:, None], replicates.cluster[span])
        inside = places >= 0
        scale = logarithmic_mean(logs.tfr[span], np.where(inside, logs.tfr[places], estimates.tfr[others, None]))
        usual_scale = logarithmic_mean(estimates.tfr[base, None], estimates.tfr[others])
        gap = estimates.own[:, others] - base_estimate[:, None]

        # Outside the other population only the base moves, by `drift`, and the squares reduce to products of matrices.
        drift, rescaled, scale_outside = (
            base_logs - base_estimate[:, None],
            (scale - usual_scale[:, None]) * ~inside,
            scale * ~inside,
        )
        sums = gap**2 * (rescaled**2).sum(axis=1) - 2 * gap * (drift @ (rescaled * scale_outside).T)
        sums += drift**2 @ (scale_outside**2).T
        for row in np.flatnonzero(inside.any(axis=1)):
            shared, other = np.flatnonzero(inside[row]), others[row]
            births = logs.own[:, starts[other] : starts[other + 1]] - base_logs.take(shared, axis=1)
            births *= scale[row, shared]
            births -= usual_scale[row] * gap[:, row, None]
            sums[:, row] += np.einsum("fc,fc->f", births, births)
        squares[:, chosen] = sums
    return squares
