"""The functions of temperature in `reference`, which its fit and its tables share. See `equation.py`."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from hotfluid.base.arrays import Array
from hotfluid.data import fitted
from hotfluid.numerics.tables import LOG_T, evaluate, polynomials
from hotfluid.potentials.diameter import barker_henderson
from hotfluid.potentials.pair import Potential, shape
from hotfluid.potentials.second_virial import LOWEST_TEMPERATURE, exact


def wall_measures(potential: Potential) -> tuple[float, float]:
    """Its steepness, and u(0) with a tangent core. Without a steepness they stand in, and no term depends on them."""
    return (potential._steepness, potential._softened()._barrier) if potential._steepness else (13.0, 1e4)


def temperature_terms(T: Array, steepness: Any, height: Any, degrees: Any) -> Any:
    """Products of Chebyshev polynomials along a new last axis, one for each row of `degrees`.

    Their variables measure the attraction, by T*^(-1/2); how soft the wall is, by its `steepness`, alpha times the
    Barker-Henderson diameter; and how near the core is, by T* over its `height`. Lennard-Jones needs only the first.
    Each has a limit as T* grows, so the expansion has one too.
    """
    variables = (1.5 / np.sqrt(T) - 1, 26 / (steepness + 2) - 2.6, 8 * np.sqrt(T / (height + 5 * T)) - 1)
    degrees = np.asarray(degrees)
    tables = [chebvander(x, degrees[:, k].max())[..., degrees[:, k]] for k, x in enumerate(variables)]
    return tables[0] * tables[1] * tables[2]


def exact_columns(potential: Potential, T: Array) -> Array:
    """Along a new last axis: eta/rho and B, at these T*, in the potential's own units."""
    potential, T = shape(potential), np.maximum(T, LOWEST_TEMPERATURE)
    return np.stack([np.pi / 6 * barker_henderson(potential, T) ** 3, exact(potential, T)[0]], axis=-1)


def reference_terms(potential: Potential, T: Array, degrees: Any) -> Array:
    """The `temperature_terms` of a built-in potential."""
    alpha, height = wall_measures(potential)
    return temperature_terms(T, alpha * barker_henderson(shape(potential), T), height, degrees)


def columns(potential: Potential, T: Array) -> Array:
    """The `exact_columns`, and then the c_k."""
    fit = fitted()[potential.kind]
    c = reference_terms(potential, np.maximum(T, LOWEST_TEMPERATURE), fit["degrees"]) @ np.array(fit["coefficients"])
    return np.concatenate([exact_columns(potential, T), c], axis=-1)


@lru_cache(maxsize=1300)  # The pairs of the largest mixture.
def _table(potential: Potential) -> Array:
    return polynomials(columns(potential, np.exp(LOG_T.nodes())))


def tabulated_columns(potential: Potential, T: Array) -> Array:
    """As `columns`, and quick for each further potential of the same shape."""
    return evaluate(_table(shape(potential)), LOG_T, np.log(T))
