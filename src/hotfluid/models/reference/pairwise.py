"""The `pairwise` rule of `mixture.py` for a composition that changes: the same sums, made for each state."""

import math
from typing import Any, NamedTuple

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.models.reference.equation import IN_LANES, closed_form
from hotfluid.models.reference.mixture import FUNCTIONS, pair_functions
from hotfluid.numerics.compiling import array_at, inline, jit, pack
from hotfluid.numerics.jet import Jet, log
from hotfluid.numerics.vector_tables import (
    FOUR_SIZE,
    Four,
    last_two,
    load_four,
    look_up_four,
    plus_product,
    store_four,
    tables_of_four,
)
from hotfluid.numerics.vectors import LANES, lanes, splat
from hotfluid.substances.composition import Composition, Rule, composition_at
from hotfluid.substances.mixture import Mixture

_FOURS = FUNCTIONS // LANES


class PairwiseConstants(NamedTuple):
    composition: int
    #: The addresses of the pairs' tables, and of their values at `log_T`. The pair i >= j is number i (i + 1)/2 + j.
    tables: int
    values: int
    log_T: float = math.nan
    #: Their sums with the weights x_i x_j, at this revision of the composition; and room for one more such set.
    revision: int = -1
    sums: Array = np.zeros(_FOURS * FOUR_SIZE)
    along: Array = np.zeros(_FOURS * FOUR_SIZE)


@inline
def _row_sum(c: PairwiseConstants, mix: Composition, i: int, k: int) -> Four:
    """Of the k-th four functions: the sum of x_j q_ij."""
    values = array_at(c.values, 1, np.float64)
    f = f1 = f2 = splat(0.0)
    for j in range(mix.components):
        if mix.x[j]:
            own = load_four(values, (max(i, j) * (max(i, j) + 1) // 2 + min(i, j)) * _FOURS + k)
            f, f1, f2 = f + own.f * mix.x[j], f1 + own.f1 * mix.x[j], f2 + own.f2 * mix.x[j]
    return Four(f, f1, f2)


@jit
def _update(c: Any, mix: Composition, log_T: float) -> None:
    if log_T != c.log_T:
        tables, values = array_at(c.tables, 1, np.float64), array_at(c.values, 1, np.float64)
        for i in range(mix.components):
            first = i * (i + 1) // 2 * _FOURS
            # The last pair of a row is a like one, whose second half is zero.
            for number in range(first, first + i * _FOURS + _FOURS // 2):
                store_four(values, number, look_up_four(tables, number, log_T))
    for k in range(_FOURS):
        f = f1 = f2 = splat(0.0)
        for i in range(mix.components):
            if mix.x[i]:
                row = _row_sum(c, mix, i, k)
                f, f1, f2 = f + row.f * mix.x[i], f1 + row.f1 * mix.x[i], f2 + row.f2 * mix.x[i]
        store_four(c.sums, k, Four(f, f1, f2))
    c.log_T, c.revision = log_T, mix.revision


@inline
def _from_sums(sums: Array, variable: Jet, rho: float) -> Jet:
    third = load_four(sums, 2)
    v, v1, v2 = lanes(third.f)[2], lanes(third.f1)[2], lanes(third.f2)[2]
    first = plus_product(load_four(sums, 0), load_four(sums, 3), v, v1, v2)
    second = plus_product(load_four(sums, 1), load_four(sums, 4), v, v1, v2)
    weight = 1.0 / last_two(third, variable)[0]
    return closed_form(first, second, plus_product(third, load_four(sums, 5), v, v1, v2), variable, rho, weight)


@inline
def pairwise_energy(T: Jet, rho: Jet, c: PairwiseConstants) -> Jet:
    mix = composition_at(c.composition)
    log_T = log(T * mix.epsilon)
    # Rounded to 1e-14, so that other compositions at the same temperature find the pairs' values still there.
    rounded = (log_T.v + 96.0) - 96.0
    if rounded != c.log_T or mix.revision != c.revision:
        _update(c, mix, rounded)
    return _from_sums(c.sums, log_T, rho.v / mix.volume)


@inline
def pairwise_partials(T: Jet, rho: Jet, c: PairwiseConstants) -> Jet:
    a, mix = pairwise_energy(T, rho, c), composition_at(c.composition)
    main, total_value, total_slope = 0, 0.0, 0.0
    for i in range(mix.components):
        main = i if mix.x[i] > mix.x[main] else main
    for i in range(mix.components):
        if i == main:
            continue
        # The same free energy, with n ∂/∂n_i in place of the derivative in temperature.
        for k in range(_FOURS):
            total = load_four(c.sums, k).f
            store_four(c.along, k, Four(total, (_row_sum(c, mix, i, k).f - total) * 2.0, splat(0.0)))
        own = _from_sums(c.along, Jet(0.0, 1.0, 0.0, 0.0, 0.0, 0.0), rho.v / mix.volume)
        mix.by_amount[i], mix.slope_by_amount[i] = own.t, own.tr
        total_value, total_slope = total_value + mix.x[i] * own.t, total_slope + mix.x[i] * own.tr
    # Adding all components in proportion changes nothing.
    mix.by_amount[main], mix.slope_by_amount[main] = -total_value / mix.x[main], -total_slope / mix.x[main]
    return a


def pairwise_rule(mixture: Mixture) -> Rule:
    functions = pair_functions(mixture)
    tables = tables_of_four(functions[..., [*IN_LANES, *range(len(IN_LANES), FUNCTIONS)]])

    def constants(composition: int) -> tuple[Any, Any]:
        values = np.zeros(len(tables) * _FOURS * FOUR_SIZE)
        return pack(PairwiseConstants(composition, tables.ctypes.data, values.ctypes.data)), (tables, values)

    return Rule(pairwise_energy, pairwise_partials, constants)
