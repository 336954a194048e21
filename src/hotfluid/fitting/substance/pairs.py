"""The fit of an unlike pair on `real`: factors on the combining rules' parameters, and a small correction.

A pair is a record of plain values, as in data/real/pairs.json. scripts/fit_pairs.py supplies the data.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import optimize

from hotfluid.base.arrays import Array
from hotfluid.base.units import AVOGADRO, GAS_CONSTANT
from hotfluid.substances.correction import PairCorrection
from hotfluid.substances.unlike import with_factors
from hotfluid.thermo.fluid import Fluid, core_of, fluid_of
from hotfluid.thermo.state import State

Record = dict[str, Any]

#: The factors, and how far their logarithms may stray; then how far each coefficient of the correction may.
_FACTORS, _LEEWAY = ("epsilon", "length", "alpha", "lambda_"), np.array([0.4, 0.04, 0.02, 0.5, *[1, 3, 3, 3] * 3])
ALL_PARAMETERS = len(_LEEWAY)
#: The solver's steps are relative, so its unknowns start from this and not from zero.
_OFFSET = 10.0


def binary(names: Sequence[str], record: Record) -> Fluid:
    """Two built-in species, with this pair between them."""
    core = core_of(list(names))
    first, second = (core.mixture.pairs[i][i] for i in range(2))
    pair, plain = with_factors(first, second, record.get("factors", {})), PairCorrection()
    own = PairCorrection(tuple(record.get("correction", ())), has_known_gap=True)
    return fluid_of(core.changed(pairs=((first, pair), (pair, second)), corrections=((plain, own), (own, plain))))


def tendency(fluid: Fluid, T: Any, p: Any) -> tuple[Array, Array]:
    """The largest of -d ln(phi2/phi1) / d ln(x2/x1), which is 1 on the critical curve, and the x2 that has it."""
    ratio = np.linspace(-3, 3, 61)
    ln_phi = fluid.state(T=np.c_[T], p=np.c_[p], x={fluid.components[1].name: 1 / (1 + np.exp(-ratio))}).ln_phi
    found = -np.diff(ln_phi[..., 1] - ln_phi[..., 0]) / np.diff(ratio)
    weights = np.exp(30 * (found - found.max(axis=1, keepdims=True)))
    return found.max(axis=1), weights @ (1 / (1 + np.exp(-ratio[1:] + 0.05))) / weights.sum(axis=1)


def fit_pair(names: Sequence[str], misses: Callable[[Fluid], Array], count: int = ALL_PARAMETERS) -> Record:
    """With the first so many parameters free. `misses` are those of the data, each over its error."""

    def record(x: Array) -> Record:
        values = np.pad(x - _OFFSET, (0, ALL_PARAMETERS - count)) * _LEEWAY
        factors = dict(zip(_FACTORS, np.exp(values[:4]).tolist()))
        return {"factors": factors, "correction": values[4:].tolist() * (count > len(_FACTORS))}

    def residuals(x: Array) -> Array:
        return np.r_[np.nan_to_num(misses(binary(names, record(x))), nan=100), x - _OFFSET]

    return record(optimize.least_squares(residuals, np.full(count, _OFFSET), diff_step=1e-5, ftol=1e-4).x.round(4))


def as_errors(fluid: Fluid, state: State, misses: Array) -> Array:
    """From misses in ln V of equimolar states: the pair's errors of size and of B, as `pair_sizes` has them."""
    volume = AVOGADRO * core_of(fluid).mixture.pairs[0][1].length ** 3
    by_B = 0.5 * 500 * volume * state.rho**2 * GAS_CONSTANT / state.bulk_modulus
    is_fluid, is_dense = np.isin(state.status, ["ok", "extrapolated"]), state.p > 5e8
    parts = (is_fluid & is_dense, np.full_like(misses, 0.5)), (is_fluid & ~is_dense, by_B)
    return np.array([np.linalg.norm(misses[rows]) / (np.linalg.norm(unit[rows]) or 1) for rows, unit in parts])


def difference(names: Sequence[str], record: Record, other: Record) -> Array:
    """Between two forms of one pair, as errors."""
    T, p, fluid = np.geomspace(750, 3000, 5)[:, None], np.geomspace(3e7, 3e10, 10), binary(names, record)
    one, two = (own.state(T=T, p=p, x=[0.5, 0.5]) for own in (fluid, binary(names, other)))
    return as_errors(fluid, one, np.log(two.V / one.V))
