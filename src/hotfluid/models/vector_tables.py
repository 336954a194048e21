"""Tables of twelve functions of T*, looked up four at a time, and a power series with ten of them as coefficients."""

import math
from typing import NamedTuple

import numpy as np

from hotfluid._arrays import Array
from hotfluid._compile import inline
from hotfluid._simd import LANES, Vector, lanes, load, splat, transposed
from hotfluid.models.jet import Jet, chain, parameter
from hotfluid.models.tables import LOG_T, TERMS, polynomials


class Four(NamedTuple):
    """Four functions, their two derivatives in ln T*, and their slope in the potential's free parameter."""

    f: Vector
    f1: Vector
    f2: Vector
    slope: Vector


def tables_of_four(values: Array, slopes: Array) -> Array:
    """Tables for `look_up_four`, from functions along the last axis."""
    both = np.stack([polynomials(values), polynomials(slopes)], axis=2)
    return np.stack([both[..., k : k + LANES] for k in range(0, values.shape[-1], LANES)])


@inline
def look_up_four(table: Array, log_T: Jet) -> Four:
    """NaN outside the tables."""
    position = (log_T.v - LOG_T.start) / LOG_T.width
    inside = 0 <= position < LOG_T.pieces
    piece = int(position) if inside else 0
    x = splat(2 * (position - piece) - 1 if inside else math.nan)
    start = 2 * LANES * piece * TERMS
    f, f1, f2, slope = load(table, start), splat(0.0), splat(0.0), load(table, start + LANES)
    for k in range(1, TERMS):
        at = start + 2 * LANES * k
        f, f1, f2 = f * x + load(table, at), f1 * x + f, f2 * x + f1
        slope = slope * x + load(table, at + LANES)
    return Four(f, f1 * (2 / LOG_T.width), f2 * (8 / LOG_T.width**2), slope)


@inline
def _as_jet(log_T: Jet, f: float, f1: float, f2: float, slope: float) -> Jet:
    return chain(log_T, f, f1, f2) + parameter(0.0, slope)


@inline
def first_two(four: Four, log_T: Jet) -> tuple[Jet, Jet]:
    f, f1, f2, slope = lanes(four.f), lanes(four.f1), lanes(four.f2), lanes(four.slope)
    return _as_jet(log_T, f[0], f1[0], f2[0], slope[0]), _as_jet(log_T, f[1], f1[1], f2[1], slope[1])


@inline
def power_series(first: Four, second: Four, third: Four, log_T: Jet, z: Jet) -> Jet:
    """The sum of c_k z^k, where the c_k are all twelve functions but the first two."""
    # Each of these holds one function and its derivatives.
    c0, c1 = transposed(first.f, first.f1, first.f2, first.slope)[2:]
    c2, c3, c4, c5 = transposed(second.f, second.f1, second.f2, second.slope)
    c6, c7, c8, c9 = transposed(third.f, third.f1, third.f2, third.slope)
    total, by_z, by_zz = c9 * z.v + c8, c9, 0.0
    for c in (c7, c6, c5, c4, c3, c2, c1, c0):
        total, by_z, by_zz = total * z.v + c, by_z * z.v + total, by_zz * z.v + lanes(by_z)[0]
    f, f1, f2, slope = lanes(total)
    g, g1, _, _ = lanes(by_z)
    # The last term is the mixed derivative's.
    dz = Jet(0.0, z.t, z.r, z.tt, z.tr, z.rr, z.x)
    return _as_jet(log_T, f, f1, f2, slope) + chain(z, 0.0, g, 2 * by_zz) + chain(log_T, 0.0, g1, 0.0) * dz
