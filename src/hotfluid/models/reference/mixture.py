"""The `pairwise` mixing rule: the free energy of a mixture for `reference` and `real`.

Each pair of components, like or unlike, contributes the free energy of its own pure fluid, at its own T* but at the
mixture's packing fraction. Its weight is its share of that packing, x_i x_j d_ij³, with the Barker-Henderson
diameters. An unlike pair also gets the addition of `unlike.py`. That has the exact second virial coefficient, and at a
fixed composition it has the form of the pure equation, so it costs no more.
"""

import math
from functools import lru_cache

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.data import fitted
from hotfluid.models.reference.form import POWERS
from hotfluid.models.reference.terms import tabulated_columns
from hotfluid.models.reference.unlike import FADING, addition, terms
from hotfluid.numerics.tables import LOG_T
from hotfluid.potentials.pair import Potential
from hotfluid.substances.correction import pair_correction
from hotfluid.substances.mixture import Mixture

#: The largest ratios of size and of well depth in the simulations that check the rule.
SIZE_RATIO, DEPTH_RATIO = 1.5, 50.0
#: A pair has eta/rho, B and the c_k; then the parts of the c_k that go with the mixture's eta/rho, and two zeros.
FUNCTIONS = 2 * (POWERS + 2)


def common_unit(mixture: Mixture) -> Potential:
    """The first component's potential, with sizes between those of all, whatever their fractions."""
    first, *_ = own = [row[i] for i, row in enumerate(mixture.pairs)]
    sizes = {
        name: getattr(first, name) * math.exp(np.mean([math.log(getattr(p, name) / getattr(first, name)) for p in own]))
        for name in ("epsilon", "length")
    }
    if mixture.is_corrected:  # Then a correction is tabulated in the same pieces in every mixture.
        sizes["epsilon"] = math.exp(LOG_T.width * math.floor(math.log(sizes["epsilon"]) / LOG_T.width))
    return first._resized(**sizes)


def functions_of(mixture: Mixture, i: int, j: int, T: Array, length: float, coefficients: Array) -> Array:
    """Those of one pair, along a new last axis, with the c_k times eta/rho, which is their weight.

    T is in the fluid's units, and volumes are in `length` cubed.
    """
    pairs, values = mixture.pairs, np.zeros((*T.shape, FUNCTIONS))
    pair, twelve = pairs[i][j], values[..., : POWERS + 2]
    twelve[...] = tabulated_columns(pair, pair._reduced_temperature(T))
    twelve[..., :2] *= (pair.length / length) ** 3
    volume, correction = values[..., :1], correction_of(mixture, i, j, T)
    twelve[..., 1:2] += correction[..., :1] * volume
    twelve[..., 2:] += correction[..., 1:]
    if not pairs[i][i] == pairs[j][j] == pair:
        plain, growing = addition(*terms(pairs[i][i], pairs[j][j], pair, T), coefficients)
        # The second goes with the mixture's eta/rho over the pair's, less 1.
        twelve[..., 2:] += plain - growing
        values[..., POWERS + 2 : -2] = growing
    twelve[..., 2:] *= volume
    return values


def correction_of(mixture: Mixture, i: int, j: int, T: Array) -> Array:
    """What `real` adds to a pair's B over eta/rho and to its c_k: the mean of its components', and its own."""
    total = np.zeros((*T.shape, POWERS + 1))
    for k in (i, j):
        if evidence := mixture.provenances[k].evidence:
            total += evidence.correction.at(T) / 2
    if mixture.corrections and mixture.corrections[i][j]:
        own = pair_correction(mixture.corrections[i][j], T)
        total += np.concatenate([own[..., :1], own[..., 1:] @ FADING], axis=-1)
    return total


def tabulated_pairs(mixture: Mixture, coefficients: Array) -> Array:
    """The `functions_of` each pair i >= j in order, at the tables' nodes and in the `common_unit`."""
    unit, indices = common_unit(mixture), [(i, j) for i in range(len(mixture.pairs)) for j in range(i + 1)]
    T = np.exp(LOG_T.nodes()) * unit.epsilon
    return np.array([functions_of(mixture, i, j, T, unit.length, coefficients) for i, j in indices])


@lru_cache(maxsize=8)
def _pair_functions(mixture: Mixture) -> Array:
    return tabulated_pairs(mixture, np.array(fitted()["unlike"]))


def pair_functions(mixture: Mixture) -> Array:
    """With the fitted coefficients. They are the same for all fractions."""
    return _pair_functions(mixture.of([*range(len(mixture.pairs))]))


def blended(functions: Array, fractions: tuple[float, ...]) -> Array:
    """The twelve functions of a mixture, from those of its pairs."""
    i, j = np.tril_indices(len(x := np.array(fractions)))
    sums = np.tensordot(x[i] * x[j] * (1 + (i > j)), functions, 1)
    sums[..., 2 : POWERS + 2] = sums[..., 2 : POWERS + 2] / sums[..., :1] + sums[..., POWERS + 2 : -2]
    return sums[..., : POWERS + 2]
