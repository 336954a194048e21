"""What simulations and theory say of the free energy, as equations that are linear in its coefficients.

A run gives five: Z, the energy and three second derivatives. Everything is in the potentials' reduced units.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.models.reference.basis import CHEBYSHEV, fixed_part, products, quantities, shapes
from hotfluid.models.reference.terms import exact_columns
from hotfluid.numerics.jet import Jet
from hotfluid.numerics.jet_arrays import column, each, jet_of
from hotfluid.potentials.higher_virial import third
from hotfluid.potentials.pair import Potential
from hotfluid.potentials.second_virial import exact
from hotfluid.thermo.fluid import Fluid

#: From a potential and temperatures: the functions of T that make up each c_k, along a new last axis.
Terms = Callable[[Potential, Array], Array]


class States:
    """The fixed part and the terms of the free energy at some states, with their derivatives."""

    def __init__(self, potentials: Potential | Sequence[Potential], T: Any, rho: Any):
        self.T, self.rho = np.asarray(T, dtype=float), np.asarray(rho, dtype=float)
        self._each = [potentials] * len(self.T) if isinstance(potentials, Potential) else potentials
        self.groups: dict[Potential, list[int]] = {}
        for row, potential in enumerate(self._each):
            self.groups.setdefault(potential, []).append(row)
        self._exact = self._jet(exact_columns)

    def _jet(self, function: Terms) -> Jet:
        parts = [
            np.broadcast_arrays(*jet_of(partial(function, own), self.T[rows])) for own, rows in self.groups.items()
        ]
        return Jet._make(np.concatenate(parts, axis=1)[:, np.argsort(np.concatenate(list(self.groups.values())))])

    def columns(self, terms: Terms) -> dict[str, Array]:
        """By quantity: a row a state, with the fixed part first, and then a column for each coefficient."""
        by_packing = each(shapes(column(self._exact, np.s_[:1]), self.rho), lambda part: part[:, 1:] @ CHEBYSHEV.T)
        fixed, linear = (
            quantities(fixed_part(self._exact, self.rho)),
            quantities(products(by_packing, self._jet(terms))),
        )
        return {name: np.c_[fixed[name], linear[name]] for name in linear}

    def moved(self, warming: float, compression: float) -> "States":
        return States(self._each, self.T * warming, self.rho * compression)


class Guide(NamedTuple):
    """Values of one quantity from theory, less their ideal part."""

    states: States
    quantity: str
    values: Array
    errors: Array


def usable(runs: Any) -> Any:
    """Of a DataFrame of runs: whether each stayed one fluid phase."""
    is_fluid = (runs.phase == "fluid") & (runs.crystallinity < 0.02) & (runs.displacement > 2)
    separating = (runs.Z * runs.rho * runs["T"] < -0.4) | ((runs.dp_drho < 0.05) & (runs["T"] < 2))
    return is_fluid & ~separating


def measured(runs: Any) -> dict[str, tuple[Any, Any]]:
    """Each quantity less its ideal part, and its error, with a floor for the effects of N, cutoff and time step."""
    T, rho = runs["T"], runs.rho
    return {
        "Z": (runs.Z - 1, np.hypot(runs.Z_err, 3e-4 * runs.Z)),
        "u": (runs.u_res / T, np.hypot(runs.u_res_err / T, 3e-4 * (abs(runs.u_res / T) + 1))),
        "cv": (runs.cv_res, np.hypot(runs.cv_res_err, 0.01)),
        "thermal": (runs.dp_dT / rho - 1, np.hypot(runs.dp_dT_err / rho, 0.01)),
        "stiffness": (runs.dp_drho / T - 1, np.hypot(runs.dp_drho_err / T, 0.05)),
    }


def finite_size_corrected(runs: Any, stiffness: Callable[[float, float], Array]) -> Any:
    """N particles at fixed volume have the free energy a - ln(stiffness) / 2N, where stiffness = (dp/d rho) / kT.

    That fails beside the critical point, where the stiffness vanishes; the added 0.2 bounds it there. `stiffness` gives
    it at the runs' T and rho times two factors.
    """

    def log_stiffness(warming: float, compression: float) -> Array:
        return np.log(np.maximum(stiffness(warming, compression), 0) + 0.2)

    up, down = np.exp([0.01, -0.01])
    by_density = (log_stiffness(1, up) - log_stiffness(1, down)) / 0.02
    by_temperature = (log_stiffness(up, 1) - log_stiffness(down, 1)) / 0.02
    return runs.assign(
        Z=runs.Z + by_density / (2 * runs.N), u_res=runs.u_res - runs["T"] * by_temperature / (2 * runs.N)
    )


def virial_guide(states: States, errors: Array) -> Guide:
    """Z of a thin gas, from the exact B2 and B3."""
    values = np.zeros(len(states.T))
    for potential, rows in states.groups.items():
        T, rho = states.T[rows], states.rho[rows]
        values[rows] = rho * (exact(potential, T)[0] + rho * [third([[potential]], np.ones(1), own) for own in T])
    return Guide(states, "Z", values, errors)


def theory_guides(potentials: Sequence[Potential], T: Array, rho: Array, shares: Array) -> list[Guide]:
    """`ross`, trusted to these shares, where no run can be made. That keeps the fit tame there."""
    values = np.zeros((3, len(T)))
    for potential in set(potentials):
        rows = np.array([own == potential for own in potentials])
        state = Fluid(potential, model="ross").state(T=T[rows], rho=rho[rows])
        values[:, rows] = state.Z - 1, state.bulk_modulus / (state.rho * state.T) - 1, state.cv - 1.5
    good = values[2] > -1.5
    if not good.any():
        return []
    states = States([own for own, kept in zip(potentials, good) if kept], T[good], rho[good])
    return [
        Guide(states, name, own, width * shares[good] * (np.abs(own) + 1))
        for name, own, width in zip(("Z", "stiffness", "cv"), values[:, good], (1, 4, 2))
    ]


def time_step_corrected(runs: Any, long_steps: Any, keys: list[str]) -> Any:
    """The error grows as dt², so runs at twice the step differ by three times it.

    Every run's step is the same share of a collision, so the error is nearly a function of how much it collides,
    which its heat capacity and thermal pressure measure.
    """

    def terms(some: Any) -> Array:
        thermal, cv = some.dp_dT / some.rho - 1, some.cv_res
        return np.c_[thermal, cv, thermal * cv, cv * cv]

    pairs = runs.astype(dict.fromkeys(keys, float)).merge(long_steps, on=keys, suffixes=("", "_long"))
    for name, unit, pair_unit in (("Z", 1, 1), ("u_res", runs["T"], pairs["T"])):
        errors = np.hypot(pairs[f"{name}_err"], pairs[f"{name}_err_long"]).to_numpy()
        rows, change = (
            terms(pairs) * np.asarray(pair_unit / errors)[:, None],
            (pairs[f"{name}_long"] - pairs[name]) / errors,
        )
        coefficients = np.linalg.lstsq(rows, change)[0]
        runs = runs.assign(**{name: runs[name] - unit * (terms(runs) @ coefficients) / 3})
    return runs
