"""The `pairwise` rule's correction in release 1. It serves only to find the densities in that release's folders."""

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.data import fitted
from hotfluid.models.model import Blend


def first_correction(mixture: Blend, volumes: Array) -> Array:
    """To the first three c_k, from each pair's eta/rho."""
    x, d = np.array(mixture.fractions), np.cbrt(volumes)
    own = np.einsum("ii...->i...", d)
    m1, m2, m3 = (np.tensordot(x, own**n, 1) for n in (1, 2, 3))
    spread, skew = 1 - m2 * m2 / (m1 * m3), m3 / m1**3 - 3 * m2 / m1**2 + 2
    hardness = (own.T / [row[i].length * row[i]._minimum for i, row in enumerate(mixture.pairs)]).T
    mean = np.tensordot(x, hardness, 1)
    non_additivity = np.einsum("i,j,ij...", x, x, d) / m1 - 1
    alignment = np.tensordot(x, hardness * own, 1) / (mean * m1) - 1
    measures = [spread, spread * (mean - 0.55), spread**2, skew, non_additivity, alignment]
    return np.stack(measures, axis=-1) @ np.array(fitted()["mixtures"])
