"""The delete-one-cluster jackknife, with and without strata.

Every estimate θ is a function of weighted sums Y, such as births and woman-years. A replicate is the same function of
the sums without one cluster.

Without strata, as in DHS reports. k clusters hold women of the population, and cluster j has the sums y_j:

    Y_j = Y - y_j
    v(θ) = (k - 1) / k * Σ_j (θ_j - θ)²

With strata, as in R's survey package with type = "JKn" and mse = TRUE. Stratum h has the sums Y_h, and k_h clusters in
the whole survey, whether or not they hold women of the population. Those that remain stand in for the one left out:

    a_h = k_h / (k_h - 1)
    Y_hj = Y - Y_h + a_h (Y_h - y_hj) = Y + (a_h - 1) Y_h - a_h y_hj
    v(θ) = Σ_h (k_h - 1) / k_h * Σ_j (θ_hj - θ)²

The standard error is the root of v. macros/jackknife.sql has the same for proportions.
"""

import numpy as np

from proxdet.model.arrays import Mask, Values


def weight_factor(k: Values) -> Values:
    """a_h, which multiplies the weights of a stratum's remaining clusters."""
    return k / (k - 1)


def coefficient(k: Values) -> Values:
    """What multiplies a replicate's squared deviation."""
    return (k - 1) / k


def variance(squares: Values, k: Values, is_stratified: Mask) -> Values:
    """v(θ), for a population in k clusters. It is unknown with one.

    Without strata `squares` is Σ_j (θ_j - θ)². With them it is the whole double sum, since each stratum has a
    coefficient of its own.
    """
    squares = np.maximum(squares, 0)
    v = np.where(is_stratified, squares, coefficient(np.maximum(k, 1)) * squares)
    return np.where(k > 1, v, np.nan)
