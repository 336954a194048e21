"""A crystal's measured volumes, and what they say of the fluid that it melts into.

By Clapeyron's equation, the fluid is larger by the entropy of melting times dT/dp. That entropy hardly depends on the
substance, as long as its molecules turn freely in the crystal: it is about 0.9 R when dense.
"""

from dataclasses import replace

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.base.units import GAS_CONSTANT
from hotfluid.fitting.substance.gaussian import Block, Posterior, widened
from hotfluid.fitting.substance.melting import Line
from hotfluid.fitting.substance.sources import Plan, Rows, Source
from hotfluid.fitting.substance.surface import functions_of
from hotfluid.potentials.pair import Potential
from hotfluid.thermo.phases.crystal import TERMS, Crystal

AT_MELTING = "the crystal, carried to its melting line"
#: How large each number of the crystal's correction may be.
_LEEWAY = np.array([0.3, 0.3, 0.1, 0.05])
#: Assumed, in V: the error of the step to the fluid, which holds the crystal's anharmonicity and the entropy's error.
_STEP_ERROR = 0.008


def melting_entropy(T: Array, triple_T: float) -> Array:
    """Over R. It follows our own simulations of Exp-6, in data/freezing.csv."""
    return 0.88 + 0.65 * triple_T / T


def _pressure_terms(crystal: Crystal, V: Array) -> Array:
    return (crystal.terms(V * (1 - 1e-4)) - crystal.terms(V * (1 + 1e-4))) / (2e-4 * V[:, None]) * _LEEWAY


def fit_crystal(plan: Plan, potential: Potential) -> tuple[Crystal, Array]:
    """And a factor of the covariance of its correction, over `_LEEWAY`."""
    crystal = plain = Crystal(potential, plan.component._mass)
    for _ in range(4):  # The bulk modulus turns p into ln V.
        blocks = []
        for source, rows in plan.fitted("crystal V"):
            modulus = np.maximum(crystal.bulk_modulus(rows.T, rows.values), 2 * rows.p)
            missing = (rows.p - plain.pressure(rows.T, rows.values)) / modulus
            blocks.append(
                Block(
                    source.name,
                    _pressure_terms(plain, rows.values) / modulus[:, None],
                    missing,
                    rows.errors,
                    source.shared(rows),
                )
            )
        posterior = Posterior(widened(blocks, Posterior(blocks, TERMS).mean)[0], TERMS)
        crystal = replace(plain, correction=tuple((posterior.mean * _LEEWAY).tolist()))
    return crystal, posterior.factor()


def volume_errors(crystal: Crystal, factor: Array, T: Array, V: Array) -> Array:
    return np.linalg.norm(_pressure_terms(crystal, V) @ factor, axis=1) / crystal.bulk_modulus(T, V)


def fluid_at_melting(plan: Plan, crystal: Crystal, factor: Array, line: Line) -> Source:
    """At the pressures where the crystal was measured, from 1 GPa up."""
    known = np.concatenate([rows.p for _, rows in plan.fitted("crystal V")])
    low, high = min(max(known.min(), 1e9), known.max()), known.max()
    p = np.geomspace(low, high, 1 + int(3 * np.log(high / low)))
    V = crystal.volume(T := line.at(p), p)
    # Beyond this packing, the fluid's equation is near the end of its form.
    T, p, V = (own[functions_of(crystal.potential, T)[:, 0] / V < 1.25] for own in (T, p, V))
    error = np.hypot(volume_errors(crystal, factor, T, V), _STEP_ERROR)
    V = V + melting_entropy(T, line.T[0]) * GAS_CONSTANT * line.slope(p)
    return Source(AT_MELTING, [Rows("V", T, p, V, np.full(len(p), 0.002))], error)
