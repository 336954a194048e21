"""A potential's free energy plus a correction that is linear in its coefficients."""

from functools import partial

import numpy as np
from scipy.linalg import block_diag

from hotfluid.base.arrays import Array
from hotfluid.base.units import AVOGADRO
from hotfluid.models.reference.basis import CHEBYSHEV, SHAPES, free_energy, products, quantities, shapes
from hotfluid.models.reference.terms import tabulated_columns
from hotfluid.numerics.jet_arrays import column, each, jet_of
from hotfluid.potentials.pair import Potential
from hotfluid.substances.correction import SPACING, knot_weights

#: Of the correction's last knot, in K; and the largest packing fraction that the fit looks at.
HOTTEST, DENSEST = 60_000, 1.5
#: From the fit's coefficients to the correction's, which go with plain powers of z.
_TO_POWERS = block_diag(1, CHEBYSHEV)


def functions_of(potential: Potential, T: Array) -> Array:
    """Its twelve functions of T, with molar volumes."""
    found = tabulated_columns(potential, potential._reduced_temperature(T))
    found[..., :2] *= AVOGADRO * potential.length**3
    return found


def plain(potential: Potential, T: Array, rho: Array) -> dict[str, Array]:
    """The potential's own `quantities`."""
    return quantities(free_energy(jet_of(partial(functions_of, potential), T), rho))


class Surface:
    def __init__(self, potential: Potential, coldest: float):
        self.potential, self.coldest, self.start = potential, coldest, round(float(np.log(coldest / 1.6)), 6)
        self.knots = int((np.log(HOTTEST) - self.start) / SPACING) + 2
        self.size = self.knots * SHAPES

    def volume(self, T: Array) -> Array:
        """eta/rho."""
        return functions_of(self.potential, T)[..., 0]

    def grid(self, T: Array, eta: Array) -> tuple[Array, Array, Array]:
        """Flat T, eta and rho, with the packing changing fastest."""
        rho = eta / self.volume(T)[:, None]
        return np.repeat(T, len(eta)), np.tile(eta, len(T)), rho.ravel()

    def base(self, T: Array, rho: Array) -> dict[str, Array]:
        return plain(self.potential, T, rho)

    def terms(self, T: Array, rho: Array) -> dict[str, Array]:
        """For each quantity, a row a state and a column a coefficient."""
        volume = column(jet_of(partial(functions_of, self.potential), T), np.s_[:1])
        knots = jet_of(lambda T: knot_weights(self.start, self.knots, np.log(T)), T)
        return quantities(products(knots, each(shapes(volume, rho), lambda part: part @ _TO_POWERS.T)))

    def by_power(self, coefficients: Array) -> Array:
        """As a correction holds them: by knot and by function, before any further axis."""
        return np.einsum(
            "ks...,sp->kp...", coefficients.reshape(self.knots, SHAPES, *coefficients.shape[1:]), _TO_POWERS
        )
