"""The central equation on arrays. It is linear in B and the c_k, and every fit and every error bar rests on that.

States run along the first axis. A Jet of functions of T, from `jet_of`, has those along its last.
"""

from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from hotfluid.base.arrays import Array
from hotfluid.models.reference.form import POWERS, assembled, at_packing, linear_part, packing, series_variable
from hotfluid.numerics.jet import Jet, at_fixed_density, chain, constant
from hotfluid.numerics.jet_arrays import column, each

#: Row k holds the Chebyshev polynomial of degree k as powers of z. Fits use those, as they are nearly orthogonal.
CHEBYSHEV = np.array([np.pad(chebyshev.cheb2poly(np.eye(POWERS)[k]), (0, POWERS - 1 - k)) for k in range(POWERS)])
#: The first shape goes with B over eta/rho, and the others with the c_k.
SHAPES = POWERS + 1
_IS_VIRIAL, _DEGREES = 1.0 * (np.arange(SHAPES) == 0), np.r_[0, :POWERS]


def shapes_at(eta: Array) -> Array:
    """Their values, along a new last axis."""
    return linear_part(eta[..., None], _IS_VIRIAL, series_variable(eta)[..., None] ** _DEGREES * (1 - _IS_VIRIAL))


def shape_slopes(eta: Array) -> Array:
    """Their derivatives by ln eta, for a flat array."""
    step = 1e-30
    moved: Any = eta * (1 + step * 1j)
    powers = np.zeros((SHAPES, len(eta)), complex)
    powers[1], z = 1, series_variable(moved)
    for k in range(2, SHAPES):
        powers[k] = powers[k - 1] * z
    return np.ascontiguousarray(linear_part(moved, _IS_VIRIAL[:, None], powers).imag.T / step)


def values_at(columns: Array, eta: Array) -> Array:
    """The free energy at each of these packings, along the last axis, from the twelve functions there."""
    series = columns[..., 2:] @ np.vander(series_variable(eta), POWERS, increasing=True).T
    return at_packing(columns[..., :1], columns[..., 1:2], eta, series)


def shapes(volume: Jet, rho: Array) -> Jet:
    """With their derivatives. `volume` is eta/rho, with a last axis of 1."""
    (eta, z), n = packing(volume, rho[:, None]), _DEGREES
    powers = (np.asarray(z.v) ** np.maximum(n - k, 0) * factor for k, factor in enumerate((1, n, n * (n - 1))))
    return at_fixed_density(linear_part(eta, _IS_VIRIAL, chain(z, *powers) * (1 - _IS_VIRIAL)), volume)


def fixed_part(functions: Jet, rho: Array) -> Jet:
    """The free energy without the c_k, from eta/rho and B."""
    volume, B = column(functions, 0), column(functions, 1)
    return assembled(volume, B, packing(volume, rho)[0], constant(0.0))


def free_energy(functions: Jet, rho: Array) -> Jet:
    """From the twelve functions."""
    terms = column(shapes(column(functions, np.s_[:1]), rho), np.s_[1:]) * column(functions, np.s_[2:])
    return fixed_part(functions, rho) + each(terms, lambda part: part.sum(axis=-1))


def products(first: Jet, second: Jet) -> Jet:
    """Of each with each, along one last axis on which the first changes slowest."""
    both = each(first, lambda part: part[:, :, None]) * each(second, lambda part: part[:, None])
    return each(both, lambda part: part.reshape(len(part), part.shape[1] * part.shape[2]))


def quantities(a: Jet) -> dict[str, Any]:
    """Each less its ideal part: a/RT, Z, u/RT, cv/R, (dp/dT)/(rho R) and (dp/d rho)/RT."""
    return {"a": a.v, "Z": a.r, "u": -a.t, "cv": -2 * a.t - a.tt, "thermal": a.r + a.tr, "stiffness": 2 * a.r + a.rr}
