"""The `pairwise` mixing rule: the free energy of a mixture for `reference` and `real`.

Each pair of components, like or unlike, contributes the free energy of its own pure fluid, at its own T* but at the
mixture's packing fraction. Its weight is its share of that packing, x_i x_j d_ij³, with the Barker-Henderson
diameters. An unlike pair also gets the addition of `unlike.py`. That has the exact second virial coefficient, and at a
fixed composition it has the form of the pure equation, so it costs no more.
"""

from functools import lru_cache

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.compat.first_rule import first_correction
from hotfluid.data import fitted
from hotfluid.models.model import Blend
from hotfluid.models.reference.terms import POWERS, tabulated_columns
from hotfluid.models.reference.unlike import FADING, addition, terms
from hotfluid.numerics.tables import LOG_T
from hotfluid.substances.correction import pair_correction

#: The largest ratios of size and of well depth in the simulations that check the rule.
SIZE_RATIO, DEPTH_RATIO = 1.5, 50.0
#: A pair has eta/rho, B and the c_k; then the parts of the c_k that go with the mixture's eta/rho, and two zeros.
FUNCTIONS = 2 * (POWERS + 2)


def functions_of(mixture: Blend, i: int, j: int, T: Array, coefficients: Array) -> Array:
    """Those of one pair, along a new last axis, with the c_k times eta/rho, which is their weight."""
    pairs, values = mixture.pairs, np.zeros((*T.shape, FUNCTIONS))
    pair, twelve = pairs[i][j], values[..., : POWERS + 2]
    twelve[...] = tabulated_columns(pair, pair._reduced_temperature(T))
    twelve[..., :2] *= pair.length**3
    volume = values[..., :1]
    for k in (i, j) if mixture.evidence else ():  # An unlike pair has the mean of its components' corrections.
        if evidence := mixture.evidence[k]:
            half = evidence.correction.at(T * mixture.epsilon) / 2
            twelve[..., 1:2] += half[..., :1] * volume
            twelve[..., 2:] += half[..., 1:]
    if mixture.corrections and mixture.corrections[i][j]:
        own = pair_correction(mixture.corrections[i][j], T * mixture.epsilon)
        twelve[..., 1:2] += own[..., :1] * volume
        twelve[..., 2:] += own[..., 1:] @ FADING
    if not pairs[i][i] == pairs[j][j] == pair and not mixture.first_release:
        plain, growing = addition(*terms(pairs[i][i], pairs[j][j], pair, T), coefficients)
        # The second goes with the mixture's eta/rho over the pair's, less 1.
        twelve[..., 2:] += plain - growing
        values[..., POWERS + 2 : -2] = growing
    twelve[..., 2:] *= volume
    return values


@lru_cache(maxsize=8)
def pair_functions(mixture: Blend) -> Array:
    """At the tables' nodes, for each pair i >= j in order. Leave the fractions out, so that the cache serves all."""
    T, coefficients = np.exp(LOG_T.nodes()), np.array(fitted()["unlike"])
    return np.array(
        [functions_of(mixture, i, j, T, coefficients) for i in range(len(mixture.pairs)) for j in range(i + 1)]
    )


def blended(functions: Array, fractions: tuple[float, ...]) -> Array:
    """The twelve functions of a mixture, from those of its pairs."""
    i, j = np.tril_indices(len(x := np.array(fractions)))
    sums = np.tensordot(x[i] * x[j] * (1 + (i > j)), functions, 1)
    sums[..., 2 : POWERS + 2] = sums[..., 2 : POWERS + 2] / sums[..., :1] + sums[..., POWERS + 2 : -2]
    return sums[..., : POWERS + 2]


def blend(mixture: Blend) -> Array:
    """At the tables' nodes."""
    functions = pair_functions(mixture._replace(fractions=()))
    values = blended(functions, mixture.fractions)
    if mixture.first_release:
        i, j = np.indices((len(mixture.pairs),) * 2)
        numbers = np.maximum(i, j) * (np.maximum(i, j) + 1) // 2 + np.minimum(i, j)
        values[..., 2:5] += first_correction(mixture, functions[numbers, ..., 0])
    return values
