"""Jets whose parts are arrays, for work in NumPy."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.numerics.jet import Jet
from hotfluid.numerics.tables import LOG_T, TERMS, Axis, polynomials


def each(a: Jet, function: Callable[[Array], Any]) -> Jet:
    """A linear function of a Jet, such as an index or a sum."""
    return Jet._make(map(function, np.broadcast_arrays(*a)))


def column(a: Jet, index: Any) -> Jet:
    """Along the last axis."""
    return each(a, lambda part: part[..., index])


def jet_of(function: Callable[[Array], Array], T: Array) -> Jet:
    """Smooth functions of T, along a last axis, with the derivatives that a table of them has."""
    position = (np.log(T) - LOG_T.start) / LOG_T.width
    pieces, which = np.unique(np.floor(position), return_inverse=True)
    nodes = LOG_T.width * pieces[:, None] + Axis(LOG_T.start, LOG_T.width, 1).nodes()
    table, powers = polynomials(function(np.exp(nodes))), np.arange(TERMS - 1, -1, -1)
    x = np.vander(2 * (position % 1) - 1, TERMS)
    # The powers of x, and their first two derivatives in ln T.
    slopes = np.roll(x, -1, axis=1) * powers * (2 / LOG_T.width)
    rows = np.array([x, slopes, np.roll(slopes, -1, axis=1) * powers * (2 / LOG_T.width)])
    f, f1, f2 = found = np.empty((3, len(T), table.shape[-1]))
    for k, coefficients in enumerate(table):
        found[:, which == k] = rows[:, which == k] @ coefficients
    return Jet._make([f, f1, 0.0, f2 - f1, 0.0, 0.0])
