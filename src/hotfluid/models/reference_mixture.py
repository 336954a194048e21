"""The `pairwise` mixing rule: the free energy of a mixture for `reference`.

Each pair of components, like or unlike, contributes the free energy of its own pure fluid, at its own T* but at the
mixture's packing fraction. Its weight is its share of that packing, x_i x_j d_ij³, with the Barker-Henderson
diameters. That has the exact second virial coefficient, and has the form of the pure equation, so it costs no more.

Spheres of unequal size pack otherwise than equal ones. A correction for that, which vanishes for like components,
is fitted to our simulations of mixtures by scripts/fit_mixtures.py.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from hotfluid._arrays import Array
from hotfluid.models.reference_terms import columns, fitted
from hotfluid.models.tables import LOG_T
from hotfluid.potentials.pair import Potential

Pairs = Sequence[Sequence[Potential]]
#: The largest ratios of size and of well depth in the simulations that check the rule.
SIZE_RATIO, DEPTH_RATIO = 1.45, 16.0


def asymmetries(x: Any, volumes: Array, sizes: Array) -> Any:
    """Measures of how unlike the spheres are, along the last axis.

    `volumes[i, j]` is eta/rho of a pair's own fluid, and `sizes[i]` the position of a component's minimum.
    """
    d = np.cbrt(volumes)
    own = np.einsum("ii...->i...", d)
    m1, m2, m3 = (np.tensordot(x, own**n, 1) for n in (1, 2, 3))
    spread, skew = 1 - m2 * m2 / (m1 * m3), (m3 / m1**3 - 3 * m2 / m1**2 + 2)
    non_additivity = np.tensordot(x, np.tensordot(x, d, 1), 1) / m1 - 1
    # Whether the larger spheres are also the harder ones, which come closer to their potential's minimum.
    hardness = own / sizes.reshape(-1, *[1] * (own.ndim - 1))
    mean = np.tensordot(x, hardness, 1)
    alignment = np.tensordot(x, hardness * own, 1) / (mean * m1) - 1
    return np.stack([spread, spread * (mean - 0.55), spread**2, skew, non_additivity, alignment], axis=-1)


@lru_cache(maxsize=256)
def _pair_columns(pair: Potential) -> Array:
    values = columns(pair, pair._reduced_temperature(np.exp(LOG_T.nodes())))
    values[..., :2] *= pair.length**3
    return values


def mixed(values: Array, x: Any, sizes: Array, correction: Array) -> Any:
    """The mixture's twelve functions from `values[i, j]`, those of its pairs."""
    volumes = values[..., :1]
    weighted = np.concatenate([values[..., :2], values[..., 2:] * volumes], axis=-1)
    result = np.tensordot(x, np.tensordot(x, weighted, 1), 1)
    result[..., 2:] /= result[..., :1]
    result[..., 2 : 2 + correction.shape[1]] += asymmetries(x, volumes[..., 0], sizes) @ correction
    return result


def blend(pairs: Pairs, fractions: Sequence[float]) -> list[Any]:
    """The twelve functions at the tables' nodes, once for each component, with n ∂/∂n_i as 1e-30 i times that."""
    values, x = np.array([[_pair_columns(pair) for pair in row] for row in pairs]), np.array(fractions)
    sizes = np.array([row[i].length * row[i]._minimum for i, row in enumerate(pairs)])
    correction = np.array(fitted()["mixtures"])
    return [mixed(values, x + 1e-30j * (unit - x), sizes, correction) for unit in np.eye(len(x))]
