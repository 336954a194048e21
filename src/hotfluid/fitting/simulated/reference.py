"""The fit of `reference` to runs of Lennard-Jones or of Exp-6. The procedure is that of `derive`.

Two more kinds of equation fill in where no run can: the exact third virial coefficient, and, with wide errors,
`ross` inside the two-phase region, below the coldest run and beyond freezing. That keeps the fit tame there.
"""

import itertools
import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy.integrate import quad
from scipy.stats import qmc

from hotfluid.fitting.simulated.equations import Guide, States, theory_guides, virial_guide
from hotfluid.fitting.simulated.least_squares import Basis, Solution, best_fit
from hotfluid.models.reference.terms import reference_terms
from hotfluid.potentials.exp6 import Exp6
from hotfluid.potentials.freezing import freezing_density
from hotfluid.potentials.lennard_jones import LennardJones
from hotfluid.potentials.pair import Potential, core_temperature


def potential(alpha: float) -> Potential:
    """alpha = 0 stands for Lennard-Jones."""
    return Exp6(alpha) if alpha else LennardJones()


def melting_guess(shape: Potential, spacing: Any) -> Any:
    """A rough melting temperature, which only places the states."""
    return shape.energy(spacing, 2) * spacing**2 / 300


def densest(shape: Potential, T: float) -> float:
    """A little past freezing; or, where a soft fluid does not freeze, a Barker-Henderson packing fraction of 0.9."""
    minimum = 2 ** (1 / 6) * shape.sigma_ratio
    diameter = quad(lambda r: -math.expm1(-(shape.energy(r) + 1) / T), 0.05, minimum)[0] + 0.05
    spacing = np.linspace(1.2 * shape.sigma_ratio, 0.3, 3000)
    frozen = spacing[melting_guess(shape, spacing) > T]
    past = (1.05 if shape._steepness else 1.07) / frozen[0] ** 3 if frozen.size else math.inf
    return min(past, 0.9 / (math.pi / 6 * diameter**3))


def states_of(runs: Any) -> States:
    return States([potential(float(alpha)) for alpha in runs.alpha], runs["T"], runs.rho)


def _guides(is_exp6: bool) -> list[Guide]:
    """What comes from theory."""
    thin, loose = list[Any](), list[Any]()
    for a, b, c in qmc.Sobol(3, seed=3).random_base2(10 if is_exp6 else 8):
        alpha = round(10.5 + 6.5 * a, 0) if is_exp6 else 0
        shape = potential(alpha)
        hottest = min(3000, 2.5 * core_temperature(shape))
        T = 0.7 * (hottest / 0.7) ** b
        if c < 0.3 and T > 1:
            thin.append((alpha, T, 0.02 / shape.sigma_ratio**3, 2e-5 * (1 + 20 / T**3)))
        loose.append((alpha, T, densest(shape, T) * (1.08 + 0.9 * c), 0.1))
        if T < 8:
            cold = 0.35 + 0.3 * (b * 37 % 1)
            loose.append((alpha, cold, (0.7 + 0.5 * c) / shape.sigma_ratio**3, 0.5))
            loose.append((alpha, 0.35 + 0.8 * (b * 37 % 1), (0.1 + 0.55 * c) / shape.sigma_ratio**3, 1.0))
    # Near its highest melting temperature, a soft fluid freezes very late.
    for alpha in np.arange(11, 16.1, 0.25) if is_exp6 else ():
        for T in np.geomspace(5, 1000, 50):
            frozen = float(freezing_density(potential(alpha), np.array(T)))
            if 1.1 * densest(potential(alpha), T) < frozen < np.inf:
                loose += [(alpha, T, frozen * share, 0.15) for share in (1, 1.4, 1.8)]
    alpha, T, rho, errors = np.array(thin).T
    exact = virial_guide(States([potential(float(a)) for a in alpha], T, rho), errors)
    alpha, T, rho, shares = np.array(loose).T
    return [exact, *theory_guides([potential(float(a)) for a in alpha], T, rho, shares)]


def fit_reference(runs: Any, highest_degrees: Sequence[tuple[int, int, int, int]]) -> Solution:
    """Each choice of degrees has the highest in the three variables of `temperature_terms`, and of their sum."""
    choices = [
        [d for d in itertools.product(*(range(n + 1) for n in limits[:3])) if sum(d) <= limits[3]]
        for limits in highest_degrees
    ]
    bases = [Basis(partial(reference_terms, degrees=degrees), np.sum(degrees, axis=1)) for degrees in choices]
    return best_fit(runs, states_of(runs), _guides(bool(runs.alpha.any())), bases)
