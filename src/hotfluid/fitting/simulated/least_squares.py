"""The coefficients that fit the equations best. Five-fold cross-validation chooses the terms and the ridge penalty."""

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.fitting.simulated.equations import Guide, States, Terms, finite_size_corrected, measured
from hotfluid.models.reference.basis import CHEBYSHEV
from hotfluid.models.reference.form import POWERS

_PENALTIES = list(product((1e-9, 1e-7, 1e-5, 1e-3, 0.03), (2, 3, 4)))


class Basis(NamedTuple):
    terms: Terms
    #: The degree of each term, with which its penalty grows.
    degrees: Array


class Solution(NamedTuple):
    #: The cross-validated chi² in Z and u.
    score: float
    basis: Basis
    penalty: tuple[float, float]
    coefficients: Array
    covariance: Array

    def predicted(self, states: States) -> dict[str, Array]:
        """Each quantity, less its ideal part."""
        return {name: rows @ np.r_[1, self.coefficients] for name, rows in states.columns(self.basis.terms).items()}

    def unbounded(self, runs: Any, states: States) -> Any:
        """The runs as they would be in an infinite box."""
        return finite_size_corrected(runs, lambda *factors: 1 + self.predicted(states.moved(*factors))["stiffness"])

    def by_power(self) -> Array:
        """A row a term, and a column for each plain power of z."""
        return self.coefficients.reshape(POWERS, -1).T @ CHEBYSHEV


def _weighted(columns: Array, values: Any, errors: Any) -> Array:
    """Rows of [terms | right-hand side], over their errors."""
    return np.c_[columns[:, 1:], np.asarray(values) - columns[:, 0]] / np.asarray(errors)[:, None]


def _solved(runs: Any, states: States, guides: Sequence[Guide], basis: Basis) -> Solution:
    columns, guiding = states.columns(basis.terms), {s: s.columns(basis.terms) for s in {g.states for g in guides}}
    rows = np.array([_weighted(columns[name], *pair) for name, pair in measured(runs).items()])
    theory = np.concatenate([_weighted(guiding[g.states][g.quantity], g.values, g.errors) for g in guides])
    folds = [rows[:, np.random.default_rng(1).permutation(len(runs)) % 5 == k] for k in range(5)]
    grams = [(flat := fold.reshape(-1, rows.shape[-1])).T @ flat for fold in folds]
    whole, orders = np.sum(grams, axis=0) + theory.T @ theory, (np.arange(POWERS)[:, None] + basis.degrees).ravel()

    def system(gram: Array, penalty: tuple[float, float]) -> tuple[Array, Array]:
        return gram[:-1, :-1] + np.diag(penalty[0] * float(penalty[1]) ** orders), gram[:-1, -1]

    def score(penalty: tuple[float, float]) -> float:
        misses = [f[:2] @ np.r_[np.linalg.solve(*system(whole - gram, penalty)), -1] for f, gram in zip(folds, grams)]
        return float(np.mean(np.concatenate(misses, axis=1) ** 2))

    best, penalty = min((score(penalty), penalty) for penalty in _PENALTIES)
    matrix, right = system(whole, penalty)
    found: Any = np.linalg.solve(matrix, right), np.linalg.inv(matrix)
    return Solution(best, basis, penalty, *found)


def best_fit(runs: Any, states: States, guides: Sequence[Guide], bases: Sequence[Basis]) -> Solution:
    """To a DataFrame of runs at these states. A first fit, with the first basis, gives their finite-size correction."""
    first = _solved(runs, states, guides, bases[0])
    runs = first.unbounded(runs, states)
    return min((_solved(runs, states, guides, basis) for basis in bases), key=lambda found: found.score)


def misses(solution: Solution, runs: Any, states: States) -> dict[str, Array]:
    """The fit less the runs, by quantity."""
    runs = solution.unbounded(runs, states)
    predicted = solution.predicted(states)
    return {name: predicted[name] - np.asarray(values) for name, (values, _) in measured(runs).items()}
