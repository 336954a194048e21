"""A substance's crystal, as one Helmholtz energy. Values are molar and in SI.

    A = (the lattice sum of its potential) + (a correction) + Debye's vibrations, with their zero-point energy

The lattice is face-centred cubic. The Debye temperature follows from the potential's own force constants, through the
mean square frequency. The correction is the lattice's repulsion times a polynomial in ln V, which is fitted to data.
"""

import math
from dataclasses import dataclass

import numpy as np

from hotfluid.base.arrays import Array, gauss_legendre
from hotfluid.base.units import AVOGADRO, BOLTZMANN, GAS_CONSTANT
from hotfluid.potentials.lattice import SITES
from hotfluid.potentials.pair import Potential

_DISTANCES, _COUNTS = np.unique(np.linalg.norm(SITES, axis=1).round(9), return_counts=True)
_REDUCED_PLANCK = 1.054571817e-34
# Frequencies over Debye's, and their shares of the spectrum.
_FREQUENCIES, _WEIGHTS = gauss_legendre(np.array([0, 0.1, 0.4, 1]), 8)
_SHARES, _STEP = 3 * _FREQUENCIES**2 * _WEIGHTS, 1e-4
TERMS = 4


@dataclass(frozen=True)
class Crystal:
    potential: Potential
    molar_mass: float
    correction: tuple[float, ...] = (0.0,) * TERMS

    def _distances(self, V: Array) -> Array:
        return np.cbrt(V / AVOGADRO)[..., None] / self.potential.length * _DISTANCES

    def debye_temperature(self, V: Array) -> Array:
        r, own = self._distances(V), self.potential
        stiffness = (own.energy(r, 2) + 2 * own.energy(r, 1) / r) @ _COUNTS / 3
        # A lattice that is stretched until it has no stiffness is held up by its vibrations alone.
        square = np.hypot(stiffness, 20) * own.epsilon * GAS_CONSTANT / (own.length**2 * self.molar_mass)
        return _REDUCED_PLANCK / BOLTZMANN * np.sqrt(5 / 3 * square)

    def terms(self, V: Array) -> Array:
        """The energy that goes with each number of the correction, along a new last axis."""
        nearest, own = self._distances(V)[..., 0], self.potential
        repulsion = 6 * np.exp((own._steepness or 13) * (1 - nearest)) * own.epsilon * GAS_CONSTANT
        return repulsion[..., None] * (3 * np.log(nearest / 0.8))[..., None] ** np.arange(TERMS)

    def helmholtz(self, T: Array, V: Array) -> Array:
        static = self.potential.energy(self._distances(V)) @ _COUNTS / 2 * self.potential.epsilon
        quanta = self.debye_temperature(V)[..., None] * _FREQUENCIES
        vibrations = 3 * (quanta / 2 + T[..., None] * np.log(-np.expm1(-quanta / T[..., None]))) @ _SHARES
        return GAS_CONSTANT * (static + vibrations) + self.terms(V) @ self.correction

    def pressure(self, T: Array, V: Array) -> Array:
        return (self.helmholtz(T, V * (1 - _STEP)) - self.helmholtz(T, V * (1 + _STEP))) / (2 * _STEP * V)

    def bulk_modulus(self, T: Array, V: Array) -> Array:
        return (self.pressure(T, V * (1 - 1e-3)) - self.pressure(T, V * (1 + 1e-3))) / 2e-3

    def volume(self, T: Array, p: Array) -> Array:
        """The first on the way out from the compressed side at which the pressure has fallen to p; or NaN."""
        from scipy.optimize.elementwise import find_root

        ladder = AVOGADRO * self.potential.length**3 / math.sqrt(2) * np.geomspace(0.05, 1.6, 50)
        is_above = self.pressure(T[:, None], ladder) > p[:, None]
        k = (is_above[:, :-1] & ~is_above[:, 1:]).argmax(axis=1)
        found = find_root(
            lambda V, T, p: self.pressure(T, V) - p, (ladder[k], ladder[k + 1]), args=(T, p), tolerances={"xrtol": 1e-9}
        )
        return np.where(found.success, found.x, np.nan)
