"""The compiled loops over states.

They work in place on columns `start` to `end` of a table, which `thermo/table.py` describes.
`solve_temperature` fills in T and rho; `all_properties` finds the density at a pressure, and fills in the rest.
"""

import math
from typing import Any

from hotfluid.base.arrays import Array
from hotfluid.numerics import batches
from hotfluid.numerics.compiling import inline, kernel
from hotfluid.numerics.jet import constant
from hotfluid.numerics.native import call_batch
from hotfluid.numerics.vectors import copy, get, put, put_spaced
from hotfluid.thermo.properties import Substance, density, residual
from hotfluid.thermo.solvers.blocks import (
    BLOCK,
    BRACKET,
    GIVEN,
    JET,
    LOG_T,
    ZEROS,
    add_ideal_gas,
    block_properties,
    copy_out,
    has_values,
    start_ideal_gas,
)
from hotfluid.thermo.solvers.density import first_guess, is_plainly_stable, is_stable
from hotfluid.thermo.solvers.isotherm import Equation, Outline, outline
from hotfluid.thermo.solvers.temperature import AT_PRESSURE, AT_TEMPERATURE, is_usable, temperature
from hotfluid.thermo.table import ALL_ROWS, CV_ROW, MODULUS_ROW, P_ROW, REASON_ROW, RHO_ROW, S_ROW, T_ROW
from hotfluid.thermo.validity.status import Bounds, Reason, extent_at, is_plainly_within, standing


@kernel
def solve_temperature(
    equations: Any, substances: Any, table: Array, sought: int, row: int, start: int, end: int
) -> None:
    equation, substance = equations[0], substances[0]
    for i in range(start, end):
        fixed = table[RHO_ROW if sought < AT_PRESSURE else P_ROW if sought < AT_TEMPERATURE else T_ROW, i]
        target = table[row, i]
        valid = is_usable(sought, fixed, target)
        found = temperature(equation, substance, sought, fixed, target) if valid else (math.nan, math.nan)
        table[T_ROW, i], table[RHO_ROW, i] = found
        table[REASON_ROW, i] = not valid


@inline
def instability(equation: Equation, substance: Substance, log_T: float, T: float, rho: float, modulus: float) -> Reason:
    """For a state that has values."""
    if rho > 0 and not modulus > 0:
        return Reason.FALLING
    stable = is_stable(equation, T / substance.epsilon, log_T - substance.log_epsilon, rho * substance.volume)
    return Reason.NONE if stable else Reason.TWO_PHASE


@inline
def _guess_densities(equation: Equation, substance: Substance, block: Array, batch: Array, count: int) -> None:
    for k in range(count):
        target = get(block, GIVEN + 2 * BLOCK + k) * substance.volume / (substance.R * get(block, GIVEN + k))
        guess, low, high = first_guess(equation, get(block, LOG_T + k) - substance.log_epsilon, target)
        put_spaced(batch, batches.RHO_ROW + k, BLOCK, (guess, target))
        put_spaced(block, BRACKET + k, BLOCK, (low, high))


@inline
def _is_solved(block: Array, batch: Array, k: int) -> bool:
    rho, r = get(batch, batches.RHO_ROW + k), get(batch, batches.JET_ROWS + 2 * BLOCK + k)
    slope, miss = (
        1 + 2 * r + get(batch, batches.JET_ROWS + 5 * BLOCK + k),
        rho * (1 + r) - get(batch, batches.TARGET_ROW + k),
    )
    return get(block, BRACKET + k) < rho < get(block, BRACKET + BLOCK + k) and abs(miss) < 1e-13 * rho * slope


@inline
def _free_energies(
    equation: Equation, substance: Substance, block: Array, batch: Array, count: int, solves: bool
) -> None:
    """From the block's T and rho; or from T and p, and then it fills in rho."""
    at_once = equation.batch_code != 0
    for k in range(BLOCK):
        put(batch, batches.T_ROW + k, get(block, GIVEN + k) / substance.epsilon)
    if solves and at_once:
        _guess_densities(equation, substance, block, batch, count)
        call_batch(equation.batch_code, equation.constants, count, 1.0, batch)
    is_done = solves and at_once
    for k in range(count if solves else 0):
        T, p, rho = get(block, GIVEN + k), get(block, GIVEN + 2 * BLOCK + k), math.nan
        if at_once and _is_solved(block, batch, k):
            rho = get(batch, batches.RHO_ROW + k) / substance.volume
        elif 0 < T < math.inf and 0 <= p < math.inf:
            rho, is_done = density(equation, substance, T, get(block, LOG_T + k), p), False
        put(block, GIVEN + BLOCK + k, rho)
    if at_once and not is_done:
        for k in range(BLOCK):
            put(batch, batches.RHO_ROW + k, get(block, GIVEN + BLOCK + k) * substance.volume)
        call_batch(equation.batch_code, equation.constants, count, 0.0, batch)
    copy(block, JET, batch, batches.JET_ROWS, 6 * BLOCK)
    plain = 0
    for k in range(BLOCK if at_once else 0):
        plain += (get(block, GIVEN + BLOCK + k) > 0) & math.isfinite(get(block, JET + k))
    for k in range(count if plain < BLOCK else 0):
        T, rho = get(block, GIVEN + k), get(block, GIVEN + BLOCK + k)
        if not (0 < T < math.inf and 0 <= rho < math.inf):
            put_spaced(block, JET + k, BLOCK, constant(math.nan))
        elif rho == 0 or not at_once:
            put_spaced(block, JET + k, BLOCK, residual(equation, substance, T, rho))


@inline
def _list_doubtful(equation: Equation, substance: Substance, bounds: Bounds, block: Array, count: int) -> int:
    """List the states that are not plainly `ok`, and count them. Branches on the rest would be mispredicted."""
    found = 0
    for k in range(count):
        T, rho, log_T = (
            get(block, GIVEN + k),
            get(block, GIVEN + BLOCK + k),
            get(block, LOG_T + k) - substance.log_epsilon,
        )
        is_plain = (
            has_values(block, k) & (get(block, MODULUS_ROW * BLOCK + k) > 0) & (get(block, CV_ROW * BLOCK + k) > 0)
        )
        is_plain &= is_plainly_stable(equation, log_T, rho * substance.volume)
        put(block, BRACKET + found, k)
        found += not (is_plain & is_plainly_within(bounds, log_T, T, rho, get(block, P_ROW * BLOCK + k)))
    return found


@kernel
def all_properties(
    equations: Any,
    substances: Any,
    all_bounds: Any,
    table: Array,
    first: int,
    second: int,
    rows: int,
    start: int,
    end: int,
    block: Array,
    batch: Array,
) -> None:
    """Fill this set of rows. The given rows, `first` and `second`, are kept.

    If the set lacks the reasons' row, an earlier call has found the states. Of ln(phi), only the first row is filled,
    with the part that all components share.
    """
    equation, substance, bounds, is_first = equations[0], substances[0], all_bounds[0], rows >> REASON_ROW & 1
    solves, p_given = is_first and first == T_ROW and second == P_ROW, P_ROW in (first, second)
    searched, columns = first != T_ROW or second == S_ROW, table.shape[1]
    for offset in range(start, end, BLOCK):
        count = min(BLOCK, end - offset)
        copy(block, GIVEN, table, T_ROW * columns + offset, count)
        copy(block, GIVEN + BLOCK, table, (T_ROW if solves else RHO_ROW) * columns + offset, count)
        for k in range(BLOCK):
            put(block, GIVEN + 2 * BLOCK + k, math.nan)
        copy(block, GIVEN + 2 * BLOCK, table, P_ROW * columns + offset, count * p_given)
        start_ideal_gas(block)
        _free_energies(equation, substance, block, batch, count, bool(solves))
        add_ideal_gas(block, substance.ideal, substance.molar_mass, False)
        block_properties(substance, block)
        copy_out(block, table, offset, count, rows & ALL_ROWS & ~(1 << first | 1 << second))
        doubtful = _list_doubtful(equation, substance, bounds, block, count)
        if is_first:
            copy(block, BRACKET + BLOCK, table, REASON_ROW * columns + offset, count * searched)
            copy(table, REASON_ROW * columns + offset, block, ZEROS, count)
        for n in range(doubtful):
            k = int(get(block, BRACKET + n))
            T, rho, p = get(block, GIVEN + k), get(block, GIVEN + BLOCK + k), get(block, P_ROW * BLOCK + k)
            reason = Reason.NONE
            if not has_values(block, k):
                valid = 0 < T < math.inf and 0 <= (p if solves else rho) < math.inf
                valid = valid or (searched and get(block, BRACKET + BLOCK + k) == 0)
                reason = Reason.NO_SOLUTION if valid else Reason.INVALID
                row = 0
                while rows >> row:
                    if rows >> row & 1:
                        table[row, offset + k] = math.nan
                    row += 1
            elif is_first:
                log_T, cv = get(block, LOG_T + k), get(block, CV_ROW * BLOCK + k)
                reason = instability(equation, substance, log_T, T, rho, get(block, MODULUS_ROW * BLOCK + k))
                if reason == Reason.NONE:
                    reason = standing(extent_at(bounds, log_T - substance.log_epsilon), T, rho, p, cv)
            if is_first:
                put(table, REASON_ROW * columns + offset + k, reason.value)


@kernel
def survey(equations: Any, reduced_T: float) -> Outline:
    return outline(equations[0], reduced_T)
