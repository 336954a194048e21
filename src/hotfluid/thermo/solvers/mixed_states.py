"""The compiled loops over a mixture's states, each with the mole fractions in its own column of the table."""

import math
from typing import Any, NamedTuple

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.numerics.compiling import array_at, inline, kernel, pack
from hotfluid.numerics.jet import Jet, constant
from hotfluid.numerics.native import call_model
from hotfluid.numerics.vectors import get, plain_log, put
from hotfluid.substances.composition import composition_at, recompose
from hotfluid.substances.ideal_gas import TABLE_SHAPE
from hotfluid.substances.mixture import MAX_COMPONENTS
from hotfluid.thermo.properties import Substance, density
from hotfluid.thermo.solvers.blocks import (
    BLOCK,
    FRACTION,
    OWN,
    add_ideal_gas,
    block_properties,
    copy_out,
    has_values,
    put_state,
    start_ideal_gas,
)
from hotfluid.thermo.solvers.density import is_stable
from hotfluid.thermo.solvers.isotherm import Equation
from hotfluid.thermo.solvers.temperature import AT_PRESSURE, AT_TEMPERATURE, is_usable, temperature
from hotfluid.thermo.table import (
    ALL_ROWS,
    CV_ROW,
    LN_PHI_ROW,
    P_ROW,
    REASON_ROW,
    RHO_ROW,
    T_ROW,
    fraction_row,
    volume_row,
)
from hotfluid.thermo.validity.status import Reason

#: In place of what a search in temperature seeks: the density at (T, p), or nothing.
DENSITY, NOTHING = -1, -2


class Part(NamedTuple):
    ideal: Array
    molar_mass: float


class Mixed(NamedTuple):
    """What compiled code needs to change a worker's composition."""

    #: The addresses of its `Composition`, of its rule's second function, of the `Part`s, and of the stability screen.
    composition: int
    partials: int
    parts: int
    screen: int
    #: The composition's unit, in the fluid's units.
    epsilon: float
    volume: float
    #: Where searches in temperature start: in units of epsilon, but no lower than the second.
    typical_T: float
    lowest_start: float
    #: Room for the stability test.
    own: Array = np.zeros(MAX_COMPONENTS)
    trial: Array = np.zeros(MAX_COMPONENTS)
    steps: Array = np.zeros(MAX_COMPONENTS)


_PART = pack(Part(np.zeros(TABLE_SHAPE), 0.0)).dtype


@inline
def follow(substance: Any, mixed: Mixed) -> None:
    """Give the substance the units of the composition, whose x has changed. Solvers also need its `log_epsilon`."""
    mix = composition_at(mixed.composition)
    recompose(mix)
    substance.epsilon, substance.volume = mixed.epsilon * mix.epsilon, mixed.volume * mix.volume


@inline
def take_fractions(substance: Substance, mixed: Mixed, table: Array, column: int) -> None:
    mix = composition_at(mixed.composition)
    for i in range(mix.components):
        mix.x[i] = table[fraction_row(mix.components) + i, column]
    follow(substance, mixed)


@inline
def _take_ideal_gas(substance: Any, mixed: Mixed) -> None:
    mix, mass, mixing = composition_at(mixed.composition), 0.0, 0.0
    parts, ideal = array_at(mixed.parts, mix.components, _PART), substance.ideal
    for k in range(ideal.size):
        put(ideal, k, 0.0)
    for i in range(mix.components):
        x = mix.x[i]
        if x:  # An absent component must not spoil a mean with its NaN.
            mass, mixing = mass + x * parts[i].molar_mass, mixing - x * plain_log(x)
            for k in range(ideal.size):
                put(ideal, k, get(ideal, k) + x * get(parts[i].ideal, k))
    for piece in range(len(ideal)):
        ideal[piece, 6] += mixing
    substance.molar_mass, substance.typical_T = mass, max(mixed.typical_T * substance.epsilon, mixed.lowest_start)


@inline
def with_partials(equation: Equation, substance: Substance, mixed: Mixed, T: float, rho: float) -> Jet:
    """The free energy. Its derivatives in composition are then in the `Composition`."""
    return call_model(mixed.partials, equation.constants, T / substance.epsilon, rho * substance.volume)


@inline
def _solved(
    equation: Equation, substance: Any, sought: int, row: int, table: Array, i: int
) -> tuple[float, float, bool]:
    """T and rho, and whether the inputs were valid."""
    T, p, rho, target = table[T_ROW, i], table[P_ROW, i], table[RHO_ROW, i], table[row, i]
    if sought == NOTHING:
        return T, rho, 0 < T < math.inf and 0 <= rho < math.inf
    if sought == DENSITY:
        valid = 0 < T < math.inf and 0 <= p < math.inf
        substance.log_epsilon = plain_log(substance.epsilon)
        return T, density(equation, substance, T, math.log(T), p) if valid else math.nan, valid
    fixed = rho if sought < AT_PRESSURE else p if sought < AT_TEMPERATURE else T
    if not is_usable(sought, fixed, target):
        return math.nan, math.nan, False
    substance.log_epsilon = plain_log(substance.epsilon)
    T, rho = temperature(equation, substance, sought, fixed, target)
    return T, rho, True


@inline
def _put_components(mixed: Mixed, a: Jet, rho: float, table: Array, i: int) -> None:
    """After `with_partials`: each component's own part of ln(phi), and its partial volume."""
    mix, volume, softness = composition_at(mixed.composition), 1 / rho, 1 / (1 + 2 * a.r + a.rr)
    for k in range(mix.components):
        change, slope = (mix.by_amount[k], mix.slope_by_amount[k]) if rho > 0 else (0.0, 0.0)
        table[LN_PHI_ROW + k, i] = change
        table[volume_row(mix.components) + k, i] = volume * (1 + slope * softness)


@inline
def _solve(
    equation: Equation, substance: Substance, mixed: Mixed, sought: int, row: int, table: Array, i: int
) -> tuple[float, float, Jet, Reason]:
    """T, rho, the free energy, and the reason so far."""
    if math.isnan(table[fraction_row(composition_at(mixed.composition).components), i]):
        return math.nan, math.nan, constant(math.nan), Reason.FRACTIONS
    take_fractions(substance, mixed, table, i)
    if sought >= 0:
        _take_ideal_gas(substance, mixed)
    T, rho, valid = _solved(equation, substance, sought, row, table, i)
    if not (valid and T > 0 and rho >= 0):
        return math.nan, math.nan, constant(math.nan), Reason.NO_SOLUTION if valid else Reason.INVALID
    a = with_partials(equation, substance, mixed, T, rho) if rho else constant(0.0)
    if not math.isfinite(a.v + a.t + a.r):
        return math.nan, math.nan, a, Reason.NO_SOLUTION
    if not 1 + 2 * a.r + a.rr > 0:
        return T, rho, a, Reason.FALLING
    reduced_T = T / substance.epsilon
    stable = is_stable(equation, reduced_T, plain_log(reduced_T), rho * substance.volume)
    return T, rho, a, Reason.NONE if stable else Reason.TWO_PHASE


@kernel
def mixed_properties(
    equations: Any,
    substances: Any,
    mixeds: Any,
    table: Array,
    sought: int,
    row: int,
    first: int,
    second: int,
    start: int,
    end: int,
    block: Array,
) -> None:
    """A solver, `all_properties` without the range, and `component_properties`. Fractions of NaN are invalid."""
    equation, substance, mixed = equations[0], substances[0], mixeds[0]
    components = composition_at(mixed.composition).components
    parts = array_at(mixed.parts, components, _PART)
    for offset in range(start, end, BLOCK):
        count = min(BLOCK, end - offset)
        for i in range(offset, offset + count):
            T, rho, a, reason = _solve(equation, substance, mixed, sought, row, table, i)
            put_state(block, i - offset, T, rho, table[P_ROW, i] if P_ROW in (first, second) else math.nan, a)
            _put_components(mixed, a, rho, table, i)
            table[REASON_ROW, i], block[OWN + i - offset] = reason.value, table[LN_PHI_ROW, i]
        start_ideal_gas(block)
        for n in range(components):
            for k in range(count):
                put(block, FRACTION + k, get(table[fraction_row(components) + n], offset + k))
            add_ideal_gas(block, parts[n].ideal, parts[n].molar_mass, True)
        block_properties(substance, block)
        copy_out(block, table, offset, count, ALL_ROWS & ~(1 << first | 1 << second))
        for i in range(offset, offset + count):
            for n in range(1, components):
                table[LN_PHI_ROW + n, i] += table[LN_PHI_ROW, i]
            table[LN_PHI_ROW, i] += block[OWN + i - offset]
            if not has_values(block, i - offset):
                table[first, i] = table[second, i] = math.nan
            elif table[REASON_ROW, i] == 0 and table[CV_ROW, i] <= 0:
                table[REASON_ROW, i] = Reason.NEGATIVE_CV.value


@kernel
def component_properties(equations: Any, substances: Any, mixeds: Any, table: Array, start: int, end: int) -> None:
    """After `all_properties`, whose one row of ln(phi) holds the part that all components share."""
    equation, substance, mixed = equations[0], substances[0], mixeds[0]
    for i in range(start, end):
        a = constant(0.0)
        if table[RHO_ROW, i] > 0:
            take_fractions(substance, mixed, table, i)
            a = with_partials(equation, substance, mixed, table[T_ROW, i], table[RHO_ROW, i])
        shared = table[LN_PHI_ROW, i]
        _put_components(mixed, a, table[RHO_ROW, i], table, i)
        for n in range(composition_at(mixed.composition).components):
            table[LN_PHI_ROW + n, i] += shared
