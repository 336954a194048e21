"""Virial coefficients of a fluid, in its own units."""

import warnings
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from hotfluid._arrays import Array
from hotfluid._errors import InputError, StatusWarning, unknown
from hotfluid._quantities import quantity_text
from hotfluid.potentials.pair import Exp6, LennardJones, Potential, core_temperature, shape
from hotfluid.potentials.second_virial import (
    HAN_RANGE,
    LOWEST_TEMPERATURE,
    exact,
    published_fit,
    quadrature,
    series,
)
from hotfluid.substances.mixture import Mixture
from hotfluid.substances.recipes import Description
from hotfluid.thermo.fluid import Fluid
from hotfluid.thermo.inputs import read_variable

METHODS = ("exact", "series", "quadrature", "fit")


def _reduced_second(potential: Potential, T: Array, method: str) -> Array:
    if method == "series":
        if not isinstance(potential, LennardJones):
            raise InputError("the series is for Lennard-Jones; use the method 'quadrature'")
        return series(T)
    if method == "fit":
        if not isinstance(potential, Exp6) or potential.alpha != 13:
            raise InputError("the published fit is for Exp-6 with alpha = 13; use the method 'exact'")
        return published_fit(T)
    return (exact if method == "exact" else quadrature)(shape(potential), T)


def _doubts(mixture: Mixture, T: Array, method: str) -> list[str]:
    def count(outside: Any, what: str, limit: float) -> list[str]:
        limit_text = quantity_text("T", limit, mixture.reduced)
        return [f"{outside.sum()} of {T.size} temperatures are {what} {limit_text}"] if outside.any() else []

    potentials = [pair for row in mixture.pairs for pair in row]
    if method == "fit":
        low = HAN_RANGE[0] * max(p.epsilon for p in potentials)
        high = HAN_RANGE[1] * min(p.epsilon for p in potentials)
        return count(low > T, "below the range of the published fit, which starts at", low) + count(
            high < T, "above the range of the published fit, which ends at", high
        )
    core = min(p.epsilon * core_temperature(p) for p in potentials)
    return count(core < T, "so hot that pairs reach the Exp-6 core, and results depend on its choice: above", core)


def virial(fluid: Description | Fluid, T: Any, *, method: str = "exact") -> dict[str, Any]:
    """Virial coefficients at the temperatures T, by name: floats, or arrays of T's shape.

    `B2`, `dB2_dT` and `d2B2_dT2` are in m³/mol, or in sigma³ or r_min³. A pure fluid also has `B2_star`, which is
    B2 over 2 pi sigma³/3, with sigma = r_min / 2^(1/6) for Exp-6. A mixture has `B2_A_B` for each pair instead.

    `method` is "exact", or one of the ways in Han 2009: "series" (Lennard-Jones), "quadrature", or "fit" (Exp-6
    with alpha = 13, from its fitted difference from Lennard-Jones).
    """
    mixture = Fluid(fluid)._mixture
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    T = read_variable(mixture, "T", T)[1]
    lowest = LOWEST_TEMPERATURE * max(pair.epsilon for row in mixture.pairs for pair in row)
    if not (valid := (lowest <= T) & (np.inf > T)).all():
        given, limit = (quantity_text("T", value, mixture.reduced) for value in (T[~valid].flat[0], lowest))
        raise InputError(f"temperature: {given} is not usable; give finite values from {limit} up")
    x, total, pairs = mixture.fractions, np.zeros((3, *T.shape)), {}
    for i, j in combinations_with_replacement(range(len(x)), 2):
        potential = mixture.pairs[i][j]
        B = _reduced_second(potential, T / potential.epsilon, method)
        scaled = [b * mixture.avogadro * potential.length**3 / potential.epsilon**k for k, b in enumerate(B)]
        total += (1 if i == j else 2) * x[i] * x[j] * np.array(scaled)
        pairs[f"B2_{mixture.names[i]}_{mixture.names[j]}"] = scaled[0]
    result = {"T": T, "B2": total[0], "dB2_dT": total[1], "d2B2_dT2": total[2]}
    result |= pairs if len(x) > 1 else {"B2_star": B[0] / potential._b0}
    if doubts := _doubts(mixture, T, method):
        warnings.warn("; ".join(doubts), StatusWarning, stacklevel=2)
    return {name: value if T.ndim else float(value) for name, value in result.items()}
