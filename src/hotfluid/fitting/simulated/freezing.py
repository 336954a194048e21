"""Where the fcc crystal and the `reference` fluid coexist, and the freezing criterion that is calibrated on that.

The crystal's free energy is that of its phonons, plus the anharmonic part, which is integrated from T = 0.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.optimize import brentq

from hotfluid.base.arrays import Array
from hotfluid.potentials.diameter import barker_henderson
from hotfluid.potentials.lattice import mean_log_frequency, static
from hotfluid.potentials.pair import Potential
from hotfluid.thermo.fluid import Fluid
from hotfluid.thermo.state import State


def coexistence(shape: Potential, rho: float, runs: Any) -> tuple[float, float, float]:
    """T, p, and the fluid's density, from the runs of a crystal on one isochore."""
    T = runs["T"].to_numpy()
    fluid, (energy, pV), phonons = (
        Fluid(shape, model="reference"),
        static(shape, rho),
        mean_log_frequency(shape, rho),
    )
    harmonic_Z = (
        1.5 * (mean_log_frequency(shape, rho * 1.001) - mean_log_frequency(shape, rho / 1.001)) / np.log(1.001**2)
    )
    cut_energy, cut_pV = static(shape, rho, runs.cutoff.iloc[0])
    powers, modes = np.c_[T, T * T], 1 - 1 / runs.N
    u = np.linalg.lstsq(powers, (runs.u_res - cut_energy) / T - 1.5 * modes)[0]
    Z = np.linalg.lstsq(powers, runs.Z - cut_pV / T - 1 - (harmonic_Z - 1) * modes)[0]

    def states(t: float) -> tuple[float, State]:
        own_Z = pV / t + harmonic_Z + Z[0] * t + Z[1] * t * t
        own_a = energy / t + 1.5 * (phonons - np.log(2 * np.pi * t)) - u[0] * t - u[1] * t * t / 2
        melt = fluid.state(T=t, p=max(own_Z, 1e-3) * rho * t)
        return own_a + own_Z - (melt.a_res / t + np.log(melt.rho) - 1 + melt.Z), melt

    ladder = np.geomspace(1.6, 0.5, 40) * T.max()
    below = next(t for t in ladder if states(t)[0] < 0)
    melt = states(brentq(lambda t: states(t)[0], below, 1.6 * T.max()))[1]
    if np.pi / 6 * melt.rho * barker_henderson(shape, np.array(melt.T)) ** 3 > 1:
        raise ValueError("it is too far beyond the fluid's simulations")
    return melt.T, melt.p, melt.rho


def calibrated(
    measure: Callable[[Potential, Array], tuple[Array, Array]], shapes: Sequence[Potential], T: Array, rho: Array
) -> tuple[Array, Array]:
    """The criterion's coefficients, from fluids at freezing; and the melting temperatures that it gives for those."""
    found = [measure(shape, np.array(own ** (-1 / 3))) for shape, own in zip(shapes, rho)]
    curvature, terms = (np.array(column) for column in zip(*found))
    coefficients = np.linalg.lstsq(terms, np.log(curvature / T))[0]
    return coefficients, curvature / np.exp(terms @ coefficients)
