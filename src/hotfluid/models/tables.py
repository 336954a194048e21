"""Smooth functions that are too slow to compute for each state, as piecewise polynomials.

The pieces interpolate at Chebyshev points. Tables in ln T* are exact to rounding from T* = 0.5 up.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hotfluid._arrays import Array
from hotfluid._compile import inline
from hotfluid._simd import LANES, lanes, load, splat
from hotfluid.models.jet import Jet, chain, constant, parameter
from hotfluid.potentials.diameter import barker_henderson, diameter_slope
from hotfluid.potentials.pair import Exp6, Potential
from hotfluid.potentials.second_virial import alpha_derivative, exact

_TERMS = 13
_POINTS = np.polynomial.chebyshev.chebpts1(_TERMS)


class Axis(NamedTuple):
    start: float
    width: float
    pieces: int

    def nodes(self) -> Array:
        return self.start + self.width * (np.arange(self.pieces)[:, None] + (_POINTS + 1) / 2)


#: From T* = 0.05 to 2.4e7.
LOG_T = Axis(-3.0, 0.5, 40)


def polynomials(values: Array) -> Array:
    """From functions along the last axis, at an axis's nodes: coefficients by piece, falling power and function."""
    return np.linalg.solve(np.vander(_POINTS), values).astype(float)


def evaluate(table: Array, axis: Axis, at: Array) -> Array:
    """Those functions at these points, held at their last values beyond the axis."""
    position = np.clip((at - axis.start) / axis.width, 0, axis.pieces - 1e-9)
    powers = (2 * (position % 1) - 1)[..., None] ** np.arange(_TERMS - 1, -1, -1)
    return np.einsum("...k,...kf->...f", powers, table[position.astype(int)])


def table_of(values: Array, slopes: Array | None = None) -> Array:
    """From a function at an axis's nodes, and its derivative there in the potential's free parameter."""
    return polynomials(np.stack([values, np.zeros_like(values) if slopes is None else slopes], axis=-1))


def tabulate(function: Callable[[Array], Array], slope: Callable[[Array], Array] | None = None) -> Array:
    """A table of a function of T*."""
    T = np.exp(LOG_T.nodes())
    return table_of(function(T), slope(T) if slope else None)


@inline
def interpolate(table: Array, axis: Axis, at: Jet) -> Jet:
    """NaN outside the axis."""
    position = (at.v - axis.start) / axis.width
    if not 0 <= position < axis.pieces:
        return constant(math.nan)
    piece = int(position)
    x = 2 * (position - piece) - 1
    f = f1 = f2 = slope = 0.0
    for k in range(_TERMS):
        f, f1, f2 = f * x + table[piece, k, 0], f1 * x + f, f2 * x + f1
        slope = slope * x + table[piece, k, 1]
    return chain(at, f, f1 * (2 / axis.width), f2 * (8 / axis.width**2)) + parameter(0.0, slope)


@inline
def look_up(table: Array, log_T: Jet) -> Jet:
    return interpolate(table, LOG_T, log_T)


def tables_of_four(values: Array, slopes: Array) -> Array:
    """Tables for `look_up_four`, from functions of T* along the last axis."""
    both = np.stack([polynomials(values), polynomials(slopes)], axis=2)
    return np.stack([both[..., k : k + LANES] for k in range(0, values.shape[-1], LANES)])


@inline
def look_up_four(table: Array, log_T: Jet) -> tuple[Jet, Jet, Jet, Jet]:
    """As `look_up`, for four functions in the time of one."""
    position = (log_T.v - LOG_T.start) / LOG_T.width
    inside = 0 <= position < LOG_T.pieces
    piece = int(position) if inside else 0
    x = splat(2 * (position - piece) - 1 if inside else math.nan)
    f = f1 = f2 = slope = splat(0.0)
    for k in range(_TERMS):
        at = 2 * LANES * (piece * _TERMS + k)
        f, f1, f2 = f * x + load(table, at), f1 * x + f, f2 * x + f1
        slope = slope * x + load(table, at + LANES)
    v, v1, v2, s = lanes(f), lanes(f1 * (2 / LOG_T.width)), lanes(f2 * (8 / LOG_T.width**2)), lanes(slope)
    return (
        chain(log_T, v[0], v1[0], v2[0]) + parameter(0.0, s[0]),
        chain(log_T, v[1], v1[1], v2[1]) + parameter(0.0, s[1]),
        chain(log_T, v[2], v1[2], v2[2]) + parameter(0.0, s[2]),
        chain(log_T, v[3], v1[3], v2[3]) + parameter(0.0, s[3]),
    )


@lru_cache(maxsize=64)
def second_virial_table(potential: Potential) -> Array:
    """B in the potential's length cubed."""
    slope = (lambda T: alpha_derivative(potential, T)) if isinstance(potential, Exp6) else None
    return tabulate(lambda T: exact(potential, T)[0], slope)


@lru_cache(maxsize=64)
def diameter_table(potential: Potential) -> Array:
    """The Barker-Henderson diameter."""
    slope = (lambda T: diameter_slope(potential, T)) if isinstance(potential, Exp6) else None
    return tabulate(lambda T: barker_henderson(potential, T), slope)
