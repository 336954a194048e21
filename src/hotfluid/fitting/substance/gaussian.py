"""Linear regression with a normal prior, on sources whose rows share errors. All of `build`'s fits are of this kind.

The unknowns are independent and standard normal before the fit. A *factor* of a covariance C is an F with F Fᵀ = C.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hotfluid.base.arrays import Array


def smooth_factor(x: Array, reach: float, most: int | None = None, rough: bool = False) -> Array:
    """That of a smooth function of size 1 at the points x: Matérn's, of order 5/2, or of 3/2 if it is `rough`."""
    apart = np.sqrt(3 if rough else 5) * np.abs(x[:, None] - x) / reach
    return factor_of((1 + apart + (0 if rough else apart**2 / 3)) * np.exp(-apart))[:, :most]


def factor_of(covariance: Array) -> Array:
    """With its largest modes first."""
    values, vectors = np.linalg.eigh(covariance)
    return (vectors * np.sqrt(np.abs(values)))[:, ::-1]


def compact(*factors: Array) -> Array:
    """Of the sum of their covariances, with no more modes than rows."""
    return np.asarray(np.linalg.qr(np.hstack(factors).T, mode="r")).T


class Block(NamedTuple):
    """One source's equations for one quantity: `terms` times the unknowns are the `values`."""

    name: str
    terms: Array
    values: Array
    #: Each row's own error; and a factor of the covariance that the rows share, if any.
    scatter: Array
    shared: Array | None = None

    def whitened(self) -> Array:
        """Rows of [terms | value] whose errors are independent, and 1."""
        rows = np.c_[self.terms, self.values] / self.scatter[:, None]
        if self.shared is None:
            return rows
        vectors, sizes, _ = np.linalg.svd(self.shared / self.scatter[:, None], full_matrices=False)
        return rows - vectors @ ((1 - 1 / np.hypot(1, sizes))[:, None] * (vectors.T @ rows))

    def excess(self, solution: Array) -> tuple[float, float]:
        """How many times larger its scatter and its shared error turn out to be than was stated."""
        misses = (self.values - self.terms @ solution) / self.scatter
        if self.shared is None:
            return float(np.sqrt(np.mean(misses**2))), 0.0
        shared = self.shared / self.scatter[:, None]
        offsets = shared @ np.linalg.solve(shared.T @ shared + np.eye(shared.shape[1]), shared.T @ misses)
        return float(np.sqrt(np.mean((misses - offsets) ** 2))), float(np.linalg.norm(offsets) / np.linalg.norm(shared))


class Posterior:
    def __init__(self, blocks: Sequence[Block], unknowns: int):
        rows = np.concatenate([np.zeros((0, unknowns + 1)), *(block.whitened() for block in blocks)])
        gram = rows.T @ rows
        weights, self._vectors = np.linalg.eigh(gram[:-1, :-1])
        self._weights, along = np.maximum(weights, 0), self._vectors.T @ gram[:-1, -1]
        self.mean = self._vectors @ (along / (1 + self._weights))
        #: Less a constant: twice the logarithm of how likely the data were under the prior.
        self.likelihood = float(along @ (along / (1 + self._weights)) - gram[-1, -1] - np.log1p(self._weights).sum())

    def factor(self, prior: float = 1.0, data: float = 1.0) -> Array:
        """Of its covariance, with factors on the two parts: what is left of the prior, and the data's errors."""
        return self._vectors * np.sqrt(prior**2 + data**2 * self._weights) / (1 + self._weights)


def widened(blocks: Sequence[Block], solution: Array) -> tuple[list[Block], dict[str, float]]:
    """With errors of at least half of what their misses show; and by name, how many errors those misses are."""
    found, factors = [], dict[str, float]()
    for block in blocks:
        scatter, shared = (max(own / 2, 1.0) for own in block.excess(solution))
        found.append(
            block._replace(
                scatter=block.scatter * scatter, shared=None if block.shared is None else block.shared * shared
            )
        )
        factors[block.name] = max(factors.get(block.name, 1.0), 2 * scatter, 2 * shared)
    return found, factors


def nearest_inside(rows: Array, least: Array, x: Array) -> Array:
    """The shortest vector with rows @ x >= least, very nearly: Newton's method from x, on a penalty that grows."""
    for weight in (1e1, 1e3, 1e5):
        for _ in range(25):
            short = least - rows @ x
            active = rows[short > 0]
            step = np.linalg.solve(
                weight * active.T @ active + np.eye(len(x)), weight * active.T @ short[short > 0] - x
            )
            lengths = 0.7 ** np.arange(20.0)[:, None]
            costs = ((x + lengths * step) ** 2).sum(axis=1) + weight * (
                np.maximum(short - lengths * (rows @ step), 0) ** 2
            ).sum(axis=1)
            x = x + lengths[costs.argmin()] * step
            if np.abs(step).max() < 1e-3:
                break
    return x
