"""How the free energy of `real` changes with each independent error of its fit.

A component has the modes of its correction and of its ideal gas, and an unlike pair has three. Every mode has a
standard deviation of 1, and its own column, which is the same for all states of the fluid.
"""

from functools import partial

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.models.reference.basis import shapes
from hotfluid.models.reference.mixture import pair_modes
from hotfluid.models.reference.terms import tabulated_columns
from hotfluid.numerics.jet import Jet
from hotfluid.numerics.jet_arrays import column, each, jet_of
from hotfluid.substances.correction import Correction, knot_weights
from hotfluid.substances.ideal_gas import ideal_parts
from hotfluid.substances.mixture import Mixture


def pair_volumes(mixture: Mixture, T: Array) -> Array:
    """eta/rho of each pair, in the fluid's units, along two new last axes."""
    rows = [
        [tabulated_columns(p, p._reduced_temperature(T))[..., 0] * p.length**3 for p in row] for row in mixture.pairs
    ]
    return mixture.avogadro * np.moveaxis(np.array(rows), (0, 1), (-2, -1))


def _knots(correction: Correction, T: Array) -> Array:
    return knot_weights(correction.start, len(correction.values), np.log(T))


def _by_order(weights: Array, by_shape: Jet) -> Array:
    """What multiplies a function of T, and its two derivatives, in a weighted sum of its product with the shapes."""
    v, t, r, tt, tr, rr = weights[:6, :, None]
    g = by_shape
    return np.array(
        [v * g.v + t * g.t + r * g.r + tt * g.tt + tr * g.tr + rr * g.rr, t * g.v + 2 * tt * g.t + tr * g.r, tt * g.v]
    )


class Modes:
    """At some temperatures."""

    def __init__(self, mixture: Mixture, T: Array):
        count, self._evidence = len(mixture.pairs), [own.evidence for own in mixture.provenances if own.evidence]
        self._volumes = jet_of(lambda T: pair_volumes(mixture, T).reshape(*T.shape, -1), T)
        self._knots = [jet_of(partial(_knots, own.correction), T) for own in self._evidence]
        self._ideal = [np.array([ideal_parts(table, T) for table in own._ideal_errors()]) for own in mixture.components]
        self._pairs = {}
        for i, j in [(k, m) for k in range(count) for m in range(k)]:
            modes = partial(pair_modes, mixture.pairs[i][j], mixture.corrections[i][j].errors)
            self._pairs[i, j] = jet_of(lambda T, modes=modes: modes(T).reshape(*T.shape, -1), T)  # type: ignore[misc]

    def changes(self, weights: Array, rho: Array, x: Array) -> Array:
        """By state and mode: of a weighted sum of the free energy's six parts, and the ideal cp/R, h/R and s/R."""
        products = (x[:, None] * x).reshape(-1, len(rho)).T
        parts = each(self._volumes, lambda part: (part * products).reshape(len(rho), len(x), len(x)))
        volume = each(parts, lambda part: part.sum(axis=(1, 2))[:, None])
        by_shape, found = shapes(volume, rho) / volume, []
        for i, (evidence, knots) in enumerate(zip(self._evidence, self._knots)):
            own = _by_order(weights, by_shape * column(each(parts, lambda part: part.sum(axis=2)), np.s_[i : i + 1]))
            by_coefficient = np.stack([knots.v, knots.t, knots.tt], axis=-1) @ own.swapaxes(0, 1)
            found.append(by_coefficient.reshape(len(rho), -1) @ evidence.spread.reshape(-1, evidence.spread.shape[-1]))
            found.append(np.einsum("qs,mqs->sm", weights[6:] * x[i], self._ideal[i]))
        for (i, j), f in self._pairs.items():
            own = _by_order(weights, by_shape * (2.0 * each(parts, lambda part, i=i, j=j: part[:, i, j, None])))  # type: ignore[misc]
            found.append(np.einsum("dsk,dskm->sm", own, np.reshape([f.v, f.t, f.tt], (*own.shape, -1))))
        return np.hstack(found)
