"""Smooth functions of T* that are too slow to compute for each state, as piecewise polynomials in ln T*.

The pieces interpolate at Chebyshev points, and are exact to rounding from T* = 0.5 up.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from hotfluid._arrays import Array
from hotfluid._compile import inline
from hotfluid.models.jet import Jet, chain, constant, parameter
from hotfluid.potentials.pair import Exp6, Potential
from hotfluid.potentials.second_virial import alpha_derivative, exact

_START, _WIDTH, _PIECES, _TERMS = -3.0, 0.5, 40, 13


@cache
def _interpolation() -> tuple[Array, Array]:
    x = np.polynomial.chebyshev.chebpts1(_TERMS)
    return np.exp(_START + _WIDTH * (np.arange(_PIECES)[:, None] + (x + 1) / 2)), np.vander(x)


def tabulate(function: Callable[[Array], Array], slope: Callable[[Array], Array] | None = None) -> Array:
    """A table of `function`, whose derivative in the potential's free parameter is `slope`."""
    T, vandermonde = _interpolation()
    values = np.stack([function(T), slope(T) if slope else np.zeros_like(T)], axis=-1)
    return np.linalg.solve(vandermonde, values).astype(float)


@inline
def look_up(table: Array, log_T: Jet) -> Jet:
    """The tabulated function; NaN outside 0.05 < T* < 2.4e7."""
    position = (log_T.v - _START) / _WIDTH
    if not 0 <= position < _PIECES:
        return constant(math.nan)
    piece = int(position)
    x = 2 * (position - piece) - 1
    f = f1 = f2 = slope = 0.0
    for k in range(_TERMS):
        f, f1, f2 = f * x + table[piece, k, 0], f1 * x + f, f2 * x + f1
        slope = slope * x + table[piece, k, 1]
    return chain(log_T, f, f1 * (2 / _WIDTH), f2 * (8 / _WIDTH**2)) + parameter(0.0, slope)


@lru_cache(maxsize=64)
def second_virial_table(potential: Potential) -> Array:
    """B in the potential's length cubed."""
    slope = (lambda T: alpha_derivative(potential, T)) if isinstance(potential, Exp6) else None
    return tabulate(lambda T: exact(potential, T)[0], slope)
