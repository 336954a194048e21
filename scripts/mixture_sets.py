"""The states of the mixtures that `simulation_sets.py` runs out to 100 GPa and down to 700 K.

They run in reduced units, whose energy is 1 K and whose length is 1 angstrom. An `alpha` of 0 stands for
Lennard-Jones. `depth12` and `size12` are factors on the combining rules of the first two components.
The `far` sets lean toward high pressures and unequal components, where the rule is hardest to fit.
"""

import math

import numpy as np
from scipy.stats import qmc

import hotfluid as hf
from hotfluid.base.units import AVOGADRO
from hotfluid.thermo.fluid import core_of

PARTICLES = 560
_SPECIES = [("H2O", "H2"), ("H2", "He")] * 3 + [("H2O", "He"), ("H2O", "CO2"), ("CO2", "H2"), ("N2", "He")]
_SPECIES += [("CH4", "H2"), ("H2O", "CH4"), ("Xe", "He"), ("H2O", "H2", "He"), ("H2O", "N2"), ("NH3", "H2")]


def _potential(epsilon, length, alpha):
    if alpha:
        return hf.Exp6(alpha, epsilon=epsilon, r_min=length, reduced=True)
    return hf.LennardJones(epsilon=epsilon, sigma=length, reduced=True)


def fluid_of(state, **options):
    """The fluid of a row."""
    parts = {
        hf.Component(_potential(*(state[f"{key}{i}"] for key in ("epsilon", "r_min", "alpha"))), name=str(i)): n
        for i in (1, 2, 3)
        if (n := state[f"count{i}"] / PARTICLES)
    }
    unlike = core_of(parts).mixture.pairs[0][1]
    changes = {"epsilon": unlike.epsilon * state["depth12"], unlike.length_name: unlike.length * state["size12"]}
    return hf.Fluid(parts, pairs={("1", "2"): changes}, **options)


def _state(T, p, sizes, u, unlike):
    """At the volume of the ideal mixture. `u` holds four numbers from 0 to 1."""
    shares = np.array([0.06 + 0.88 * u[0], 0.94 - 0.88 * u[0], (0.15 + 0.6 * u[1]) * (len(sizes) == 3)])
    counts = np.round(shares / shares.sum() * PARTICLES)
    counts[0] += PARTICLES - counts.sum()
    sizes = [[float(f"{value:.4g}") for value in own] for own in [*sizes, sizes[0]][:3]]
    reduced_p = p * 1e-30 * AVOGADRO / 8.314462618
    volume = counts @ [hf.Fluid(_potential(*own)).state(T=[T], p=reduced_p).V[0] for own in sizes] / PARTICLES
    state = {"T": T, "volume": volume}
    for i, own in enumerate(sizes):
        state |= {
            f"{key}{i + 1}": value for key, value in zip(("count", "epsilon", "r_min", "alpha"), (counts[i], *own))
        }
    state |= {"depth12": 1.35 ** ((2 * u[2] - 1) * unlike), "size12": 1 + 0.05 * (2 * u[3] - 1) * unlike}
    return {key: float(f"{value:.4g}") for key, value in state.items()}


def _spread(count, seed, make, far):
    """Leave out those that a pure component's equation cannot place, or at which the mixture is well frozen."""
    found = 0
    for index, u in enumerate(qmc.Sobol(16, seed=seed + 10 * far).random_base2(12)):
        T, p = float(f"{700 * 9 ** u[4]:.4g}"), 0.2e9 * 500 ** (u[5] ** (0.45 if far else 0.6))
        state = _state(T, p, make(index, T, u[6:]), u, index % 5 == 4)
        if math.isfinite(volume := state["volume"]) and fluid_of(state).state(T=[T], V=1.1 * volume).status != "solid":
            yield state
            if (found := found + 1) == count:
                return


def species_states(count, far=False):
    """With the potentials of built-in species, for `reference` and for `real`."""

    def make(index, T, u):
        model = "reference" if u[0] < 0.55 else "real"
        own = [hf.Fluid(name, model=model).components[0].potential._at(T) for name in _SPECIES[index % len(_SPECIES)]]
        return [(potential.epsilon, potential.length * 1e10, potential.alpha) for potential in own]

    return _spread(count, 7, make, far)


def wide_states(kind, count, far=False):
    """Binaries, and every fourth a ternary, with ratios of up to 1.5 in size and 50 in well depth."""

    def make(index, T, u):
        lean = 0.6 if far else 1
        ratio, depth_ratio = 1 + 0.5 * u[0] ** lean, 50 ** (1.25 * u[1] ** lean - 0.25)
        lengths = (3.3 + 0.6 * u[2]) / math.sqrt(ratio) * ratio ** np.array([0, 1, u[3]])
        depths = 60 * 2.2 ** u[4] / math.sqrt(depth_ratio) * depth_ratio ** np.array([0, 1, u[5]])
        alphas = 11 + 4.5 * u[6:9] ** 1.3 if kind == "exp6" else np.zeros(3)
        return list(zip(depths, lengths * (1 if kind == "exp6" else 0.87), alphas))[: 3 if index % 4 == 3 else 2]

    return _spread(count, 8 if kind == "exp6" else 9, make, far)


def separation(run):
    """How far the end of a run has unmixed: the longest waves of concentration, over those of an ideal mixture."""
    waves = np.array([k for k in np.ndindex(3, 3, 3) if 0 < np.sum((np.array(k) - 1) ** 2) < 3]) - 1
    phases = np.exp(2j * np.pi * run.positions @ waves.T / run.box)
    contrasts = [(run.kinds == kind) - np.mean(run.kinds == kind) for kind in np.unique(run.kinds)]
    return float(max(np.mean(np.abs(c @ phases) ** 2) / np.sum(c * c) for c in contrasts))
