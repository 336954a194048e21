"""The fit of the `pairwise` rule's addition to unlike pairs, to runs of mixtures in reduced units."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.fitting.simulated.equations import finite_size_corrected
from hotfluid.models.reference.basis import free_energy, quantities, shapes
from hotfluid.models.reference.form import POWERS
from hotfluid.models.reference.mixture import blended, functions_of
from hotfluid.models.reference.unlike import BY_PACKING, PLAIN, TO_POWERS, terms
from hotfluid.numerics.jet_arrays import column, each, jet_of
from hotfluid.substances.mixture import Mixture

#: Of the coefficients: by kind of difference, by factor, and by degree in the packing.
SHAPE = (9, 14, 4)
_FOLDS = 8


def _pairs(mixture: Mixture, T: Array) -> Array:
    """The functions of each pair, without the addition."""
    indices = [(i, j) for i in range(len(mixture.pairs)) for j in range(i + 1)]
    return np.array([functions_of(mixture, i, j, T, 1.0, np.zeros(SHAPE)) for i, j in indices])


def without_addition(mixture: Mixture, T: float, rho: float) -> dict[str, float]:
    functions = jet_of(lambda T: blended(_pairs(mixture, T), mixture.fractions), np.array([T]))
    return {name: values.item() for name, values in quantities(free_energy(functions, np.array([rho]))).items()}


def effects(mixture: Mixture, T: float, rho: float) -> Array:
    """What each coefficient adds to Z and to u/kT."""
    pairs, x = mixture.pairs, mixture.fractions

    def functions(T: Array) -> Array:
        """eta/rho; and then, as `unlike.addition` for each coefficient alone, the c_k."""
        volumes = _pairs(mixture, T)
        volume, total = blended(volumes, x)[..., :1], np.zeros((*T.shape, *SHAPE, POWERS))
        for i, j, own in zip(*np.tril_indices(len(x)), volumes):
            if i > j:
                (differences, factors), share = terms(pairs[i][i], pairs[j][j], pairs[i][j], T), own[..., :1] / volume
                factors = np.r_[factors[:PLAIN] * share, factors[PLAIN:] * (1 - share)]
                both = np.einsum("d...e,f...e,ek->...dfke", differences, factors, BY_PACKING)
                total += 2 * x[i] * x[j] * both @ TO_POWERS.T
        return np.concatenate([volume, total.reshape(*T.shape, -1)], axis=-1)

    found = jet_of(functions, np.array([T]))
    by_power = column(shapes(column(found, np.s_[:1]), np.array([rho])), np.s_[1:])
    added = quantities(each(found, lambda part: part[0, 1:].reshape(-1, POWERS)) * by_power)
    return np.array([added["Z"], added["u"]]).sum(axis=-1)


def unbounded(runs: Any, mixtures: Sequence[Mixture]) -> Any:
    """The runs as they would be in an infinite box."""

    def stiffness(warming: float, compression: float) -> Array:
        states = zip(mixtures, runs["T"] * warming, runs.rho * compression)
        return 1 + np.array([without_addition(*state)["stiffness"] for state in states])

    return finite_size_corrected(runs, stiffness)


def fit_rule(runs: Any, mixtures: Sequence[Mixture], within: Any, weights: Array) -> Array:
    """By ridge regression, whose penalty comes from cross-validation on the runs `within` the pure equation's range.

    The others count less, and so do those that are missed by much.
    """
    states, Z = list(zip(mixtures, runs["T"], runs.rho)), runs.Z.to_numpy()
    measured, plain = np.array([Z - 1, runs.u_res / runs["T"]]), [without_addition(*state) for state in states]
    missing = measured - [[own[name] for own in plain] for name in ("Z", "u")]
    errors = np.array([np.hypot(runs.Z_err, 0.0015 * Z), 0.004 * (np.abs(measured[1]) + 1)])
    errors *= np.where(within, 1, 3) / weights
    rows = np.concatenate([np.stack([effects(*state) for state in states], axis=1), missing[..., None]], axis=-1)
    rows /= errors[..., None]

    def solve(chosen: Array, ridge: float) -> Array:
        flat = chosen.reshape(-1, chosen.shape[-1])
        gram = flat.T @ flat
        return np.r_[np.linalg.solve(gram[:-1, :-1] + ridge * np.eye(len(gram) - 1), gram[:-1, -1]), -1]

    weighted = rows / np.sqrt(np.maximum(np.abs(rows @ solve(rows, 10)) / 1.5, 1))[..., None]

    def score(ridge: float) -> float:
        misses = np.zeros(len(Z))
        for fold in (np.s_[k::_FOLDS] for k in range(_FOLDS)):
            misses[fold] = rows[0, fold] @ solve(np.delete(weighted, fold, axis=1), ridge)
        return float(np.mean(np.abs(misses * errors[0] / Z)[within] ** 1.5))

    return solve(weighted, min(10.0 ** np.arange(-1, 3.1, 0.5), key=score))[:-1].reshape(SHAPE)
