"""A species' or an unlike pair's correction to the free energy of its potential, as functions of temperature."""

from typing import NamedTuple

import numpy as np

from hotfluid.base.arrays import Array

#: The knots lie this far apart in ln T.
SPACING = 0.22


def knot_weights(start: float, count: int, log_T: Array) -> Array:
    """Along a new last axis: bells around the knots, which add up to 1. So a function is held beyond the last."""
    exponents = -0.5 * ((log_T[..., None] - start - SPACING * np.arange(count)) / (1.1 * SPACING)) ** 2
    bells = np.exp(exponents - exponents.max(axis=-1, keepdims=True))
    return bells / bells.sum(axis=-1, keepdims=True)


class Correction(NamedTuple):
    """What is added to B over eta/rho, and to the ten c_k, of `reference`."""

    #: ln T of the first knot.
    start: float
    #: A row a knot.
    values: Array

    def at(self, T: Array) -> Array:
        """The eleven functions, along a new last axis."""
        return knot_weights(self.start, len(self.values), np.log(T)) @ self.values


class PairCorrection(NamedTuple):
    """What an unlike pair has beside its potential."""

    #: The coefficients of `fitted_functions`, if it has any.
    fitted: tuple[float, ...] = ()
    #: The sizes of its errors; see `pair_modes` in `models/reference/mixture.py`.
    errors: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 0.0)
    #: How many of each it is moved by: in a sample, or to try whether the mixture might split.
    shift: tuple[float, ...] = ()
    #: Whether data say where it splits.
    has_known_gap: bool = False


def fitted_functions(coefficients: tuple[float, ...], T: Array) -> Array:
    """To B over eta/rho, and three to the dense fluid. Each has a constant, a cold part, and perhaps a part for the
    hydrogen bonds, which ends near 700 K."""
    parts = np.stack([1 + 0 * T, 1000 / np.hypot(T, 400) - 1, np.exp(-((T / 550) ** 4))], axis=-1)
    return parts[..., : len(coefficients) // 4] @ np.reshape(coefficients, (-1, 4))
