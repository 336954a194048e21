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
from hotfluid.models.reference.basis import SHAPES, shapes_at, values_at
from hotfluid.models.reference.form import POWERS
from hotfluid.models.reference.terms import tabulated_columns
from hotfluid.models.reference.unlike import FADING, addition, terms
from hotfluid.numerics.tables import LOG_T
from hotfluid.potentials.pair import Potential
from hotfluid.substances.correction import PairCorrection, fitted_functions
from hotfluid.substances.mixture import Mixture

#: The largest ratios of size and of well depth in the simulations that check the rule.
SIZE_RATIO, DEPTH_RATIO = 1.5, 50.0
#: A pair has eta/rho, B and the c_k; then the parts of the c_k that go with the mixture's eta/rho, and two zeros.
FUNCTIONS = 2 * (POWERS + 2)
#: Some packings, and the matrix that takes a free energy there to the nearest eleven functions.
_SOME = 1.4 * np.linspace(0.05, 1, 40) ** 2
_WEIGHTS = 1 / (_SOME * (1 + 10 * _SOME**2))
_TO_SHAPES = (np.linalg.pinv(shapes_at(_SOME) * _WEIGHTS[:, None]) * _WEIGHTS).T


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
    own = mixture.corrections[i][j] if mixture.corrections else PairCorrection()
    if own.fitted:
        values = fitted_functions(own.fitted, T)
        total += np.concatenate([values[..., :1], values[..., 1:] @ FADING], axis=-1)
    return total + pair_modes(mixture.pairs[i][j], own.errors, T) @ own.shift if own.shift else total


def pair_sizes(pair: Potential, errors: tuple[float, ...], T: Array) -> Array:
    """An unlike pair's three independent errors, along a new last axis.

    They are a share of its volume; its B over eta/rho; and a mean attraction, as a over eta. That is 5% of the pair's
    own, about 12/T*, where no data fix it; and with a polar molecule it grows steeply in the cold, where hydrogen
    bonds form. `errors` holds the first; that of B over r_min³ at 500 K; that share; and the attraction's at 400 K.
    """
    size, virial, share, polar = errors
    reduced_T = pair._reduced_temperature(T)
    attraction = np.hypot(12 * share / reduced_T, polar * (450 / np.hypot(T, 200)) ** 4)
    return np.stack([size + 0 * T, virial * 500 / T / tabulated_columns(pair, reduced_T)[..., 0], attraction], axis=-1)


def pair_modes(pair: Potential, errors: tuple[float, ...], T: Array) -> Array:
    """What those add to its eleven functions, with the modes last. Each makes the mixture likelier to split."""
    columns, modes = (
        tabulated_columns(pair, np.hypot(pair._reduced_temperature(T), 1.0)),
        np.zeros((*T.shape, SHAPES, 3)),
    )
    # Larger molecules are a denser fluid.
    modes[..., 0] = (
        (values_at(columns, _SOME * 1.01) - values_at(columns, _SOME / 1.01)) / (2 * math.log(1.01)) @ _TO_SHAPES
    )
    modes[..., 0, 1], modes[..., 2] = 1, _SOME @ _TO_SHAPES
    return modes * pair_sizes(pair, errors, T)[..., None, :]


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
