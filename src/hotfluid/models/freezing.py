"""The density at which a potential's fluid freezes.

The fluid is taken to freeze where the curvature of the potential at the mean spacing D = rho^(-1/3) reaches a fixed
multiple of the thermal energy: u''(D) D² = 300 kT. The constant is set on the Lennard-Jones line of Agrawal and
Kofke 1995. docs/models.md says how good it is.
"""

import numpy as np

from hotfluid._arrays import Array
from hotfluid.potentials.pair import Exp6, Potential

_STIFFNESS = 300.0


def freezing_density(potential: Potential, T: Array) -> Array:
    """rho* at T*. It is infinite where an Exp-6 fluid is too hot for its finite barrier to order it."""
    closest = potential.core_radius if isinstance(potential, Exp6) else 0.1
    spacing = np.geomspace(1.24 * potential.sigma_ratio, closest * 1.001, 2000)
    melting = potential.energy(spacing, 2) * spacing**2 / _STIFFNESS
    rising = (melting > 0) & (np.arange(spacing.size) <= melting.argmax())
    return np.exp(np.interp(np.log(T), np.log(melting[rising]), -3 * np.log(spacing[rising]), right=np.inf))
