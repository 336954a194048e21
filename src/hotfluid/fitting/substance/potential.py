"""The Exp-6 potential that comes nearest to a substance's volumes, so that the correction has little left to do."""

import numpy as np
from scipy.optimize import least_squares

from hotfluid.base.arrays import Array
from hotfluid.base.units import AVOGADRO, GAS_CONSTANT
from hotfluid.fitting.substance.sources import Plan
from hotfluid.fitting.substance.surface import plain
from hotfluid.potentials.exp6 import Exp6

#: In K: in general, and for an atom with dense data. With a lower u(0), whole pairs would reach the Exp-6 core.
_LOWEST_CORE = 120_000, 400_000
#: Low pressures alone push alpha toward 15, which is too stiff when dense. Without data above this, it is 13.
_DENSE = 3e9
_MOST_ROWS = 120


def _rows(plan: Plan) -> Array:
    """T, p, V and errors, by which each source weighs the same however many rows it has. Hot rows come first."""
    parts = []
    for source, rows in plan.volumes():
        hot = np.flatnonzero(rows.T >= min(1.5 * (plan.critical_T or 0), np.median(rows.T)))
        hot = hot[rows.T[hot] >= min(250, np.median(rows.T[hot]))]
        hot = hot[:: 1 + len(hot) // _MOST_ROWS]
        error = np.hypot(0.002, np.median(source.shared_error) / 5) * np.sqrt(len(hot))
        parts.append([rows.T[hot], rows.p[hot], rows.values[hot], np.full(len(hot), error)])
    return np.concatenate(parts, axis=1)


def fit_potential(plan: Plan, start: Exp6 | None = None) -> Exp6:
    """A molecule's well may deepen in the cold, by a lambda, if that fits far better."""
    T, p, V, errors = _rows(plan)
    Z, is_dense, depth = p * V / (GAS_CONSTANT * T) - 1, p.max() > _DENSE, plan.critical_T and plan.critical_T / 1.25

    def misses(potential: Exp6) -> Array:
        own = plain(potential, T, 1 / V)
        return (
            np.nan_to_num((own["Z"] - Z) / np.hypot(np.minimum(1 + own["stiffness"], 5 * (Z + 2) + 20), 0.5), nan=1)
            / errors
        )

    def potential(x: Array, share: float) -> Exp6:
        alpha = 13 * np.exp(x[2]) if is_dense else 13
        return Exp6(
            alpha,
            epsilon=first.epsilon * np.exp(x[0]),
            r_min=first.r_min * np.exp(x[1]),
            lambda_=share * first.epsilon * np.exp(x[3]),
        )

    def residuals(x: Array, share: float) -> Array:
        own = potential(x, share)
        core = max(float(np.log(_LOWEST_CORE[int(plan.is_atom and is_dense)] / (own.energy(0.0) * own.epsilon))), 0.0)
        return np.r_[misses(own), x / [0.4, 0.1, 0.08, 1.0], 100 * core]

    sizes = np.cbrt(V.min() / AVOGADRO * np.geomspace(0.02, 12, 40)).clip(1.5e-10, 2e-9)
    tried = [
        Exp6(13, epsilon=own, r_min=size) for own in ([depth] if depth else [15, 40, 100, 200, 400]) for size in sizes
    ]
    first = start or min(tried, key=lambda own: float(np.sum(misses(own) ** 2)))
    bounds = [-2, -0.4, np.log(11 / 13), -3], [2, 0.4, 0.2, 2]
    found = {
        share: least_squares(residuals, np.full(4, 0.01), bounds=bounds, diff_step=1e-3, ftol=1e-5, args=(share,))
        for share in (0.0, 0.5)[: 2 - plan.is_atom]
    }
    share = min(found, key=lambda own: found[own].cost * (2 if own else 1))
    best = potential(found[share].x, share)
    alpha, epsilon, r_min, lambda_ = (
        float(f"{own:.5g}") for own in (best.alpha, best.epsilon, best.r_min, best.lambda_)
    )
    return Exp6(alpha, epsilon=epsilon, r_min=r_min, lambda_=lambda_)
