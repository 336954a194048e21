"""Whether a mixture would split into two fluids at its T and p.

It would if some other composition lies below the plane that touches its Gibbs energy. Such a composition is sought by
successive substitution from each pure component (Michelsen's test).

Most states are far from any gap, and a screen spares them that search. It is a grid in ln T and ln p, filled as needed.
A node is clear if the Gibbs energy of every binary is well curved there at all compositions; a state is stable if the
four nodes around it are clear and of one phase. A node's content does not depend on when it was filled.
"""

import math
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.numerics.compiling import array_at, inline, jit, kernel
from hotfluid.numerics.vectors import plain_log
from hotfluid.substances.composition import composition_at
from hotfluid.thermo.properties import Substance, density
from hotfluid.thermo.solvers.isotherm import Equation
from hotfluid.thermo.solvers.mixed_states import Mixed, follow, with_partials
from hotfluid.thermo.table import P_ROW, REASON_ROW, T_ROW, fraction_row
from hotfluid.thermo.validity.status import IS_FLUID

# The screen, in the composition's units: the first logarithm, the spacing and the count, for T and for p.
_T_START, _T_SPACING, _T_NODES = -1.0, 0.05, 200
_P_START, _P_SPACING, _P_NODES = -12.0, 0.15, 170
#: With more components, a node costs more than the searches that it spares.
_MOST_SCREENED = 6
#: A binary splits where -d ln(phi_j/phi_i) / d ln(x_j/x_i) reaches 1. A clear node stays below this.
_CLEAR = 0.88
#: In RT: how far below the plane is no rounding error.
_DEPTH = 1e-8


def new_screen() -> Array:
    """A node holds the mean ln Z of its samples if it is clear, infinity if not, and NaN before it is filled."""
    return np.full(_T_NODES * _P_NODES, math.nan)


@jit
def _fugacities(equation: Equation, substance: Any, mixed: Mixed, T: float, p: float) -> tuple[float, float]:
    """At the composition's x: the part of ln(phi) to which its `by_amount` add, and ln Z. NaN if there is no state."""
    follow(substance, mixed)
    substance.log_epsilon = plain_log(substance.epsilon)
    rho = density(equation, substance, T, plain_log(T), p)
    if not rho > 0:
        return math.nan, math.nan
    a, log_Z = with_partials(equation, substance, mixed, T, rho), plain_log(p / (rho * substance.R * T))
    return a.v + a.r - log_Z, log_Z


@jit
def _node(equation: Equation, substance: Substance, mixed: Mixed, T: float, p: float) -> float:
    mix = composition_at(mixed.composition)
    most = least = total = 0.0
    for i in range(mix.components):
        for j in range(i):
            before = before_log_Z = 0.0
            for step in range(-6, 7):
                for k in range(mix.components):
                    mix.x[k] = 0.0
                mix.x[j] = 1 / (1 + math.exp(-step)) if abs(step) < 6 else 1.0 * (step > 0)
                mix.x[i] = 1 - mix.x[j]
                log_Z = _fugacities(equation, substance, mixed, T, p)[1]
                difference = mix.by_amount[j] - mix.by_amount[i]
                if math.isnan(log_Z + difference) or (step > -6 and abs(log_Z - before_log_Z) > 0.4):
                    return math.inf
                if step > -6:
                    most, least = max(most, before - difference), min(least, before - difference)
                # A third component can split two that attract each other.
                if most - least * (mix.components > 2) > _CLEAR:
                    return math.inf
                before, before_log_Z, total = difference, log_Z, total + log_Z
    return total / (13 * mix.components * (mix.components - 1) / 2)


@inline
def _is_screened(equation: Equation, substance: Substance, mixed: Mixed, T: float, p: float) -> bool:
    unit_p, screen = substance.R * mixed.epsilon / mixed.volume, array_at(mixed.screen, _T_NODES * _P_NODES, np.float64)
    along_T, along_p = (
        (plain_log(T / mixed.epsilon) - _T_START) / _T_SPACING,
        (plain_log(p / unit_p) - _P_START) / _P_SPACING,
    )
    if not (0 <= along_T < _T_NODES - 1 and 0 <= along_p < _P_NODES - 1):
        return False
    lowest, highest = math.inf, -math.inf
    for corner in range(4):
        row, column = int(along_T) + corner // 2, int(along_p) + corner % 2
        value = screen[row * _P_NODES + column]
        if math.isnan(value):
            node_T, node_p = math.exp(_T_START + _T_SPACING * row), math.exp(_P_START + _P_SPACING * column)
            value = _node(equation, substance, mixed, node_T * mixed.epsilon, node_p * unit_p)
            screen[row * _P_NODES + column] = value
        if math.isinf(value):
            return False
        lowest, highest = min(lowest, value), max(highest, value)
    return highest - lowest < 0.4


@inline
def _substitute(mixed: Mixed, shared: float, iteration: int) -> float:
    """Move the trial composition on, and return the square of its step in ln x. Every fourth step is extrapolated."""
    mix, square, along, largest, total = composition_at(mixed.composition), 0.0, 0.0, -math.inf, 0.0
    for i in range(mix.components):
        if math.isfinite(mixed.own[i]):
            step = mixed.own[i] - shared - mix.by_amount[i] - mixed.trial[i]
            square, along, mixed.steps[i] = square + step * step, along + step * mixed.steps[i], step
    ratio = min(square / along, 0.95) if iteration % 4 == 3 and along > square else 0.0
    for i in range(mix.components):
        if math.isfinite(mixed.own[i]):
            mixed.trial[i] += mixed.steps[i] / (1 - ratio)
            largest = max(largest, mixed.trial[i])
    for i in range(mix.components):
        mix.x[i] = math.exp(mixed.trial[i] - largest) if math.isfinite(mixed.own[i]) else 0.0
        total += mix.x[i]
    for i in range(mix.components):
        mix.x[i] /= total
    return square


@jit
def _splits(equation: Equation, substance: Substance, mixed: Mixed, table: Array, column: int) -> bool:
    mix, T, p = composition_at(mixed.composition), table[T_ROW, column], table[P_ROW, column]
    fractions = fraction_row(mix.components)
    for i in range(mix.components):
        mix.x[i] = table[fractions + i, column]
    shared = _fugacities(equation, substance, mixed, T, p)[0]
    for i in range(mix.components):
        mixed.own[i] = plain_log(mix.x[i]) + shared + mix.by_amount[i]
    for first in range(mix.components):
        for i in range(mix.components):
            mix.x[i], mixed.trial[i], mixed.steps[i] = 1.0 * (i == first), 0.0, 0.0
        for iteration in range(200 if math.isfinite(mixed.own[first]) else 0):
            shared, height, distance = _fugacities(equation, substance, mixed, T, p)[0], 0.0, 0.0
            for i in range(mix.components):
                x = mix.x[i]
                if x:
                    height += x * (plain_log(x) + shared + mix.by_amount[i] - mixed.own[i])
                    distance += (x - table[fractions + i, column]) ** 2 / table[fractions + i, column]
            if height < -_DEPTH:
                return True
            # No state there; or it has come back to the mixture's own composition, or to rest.
            if math.isnan(height) or (iteration and distance < 1e-5) or _substitute(mixed, shared, iteration) < 1e-12:
                break
    return False


@kernel
def mark_splits(equations: Any, substances: Any, mixeds: Any, table: Array, start: int, end: int, reason: int) -> None:
    """Give this reason to the fluid states that would split. A mere doubt goes only to those that are `ok`."""
    equation, substance, mixed = equations[0], substances[0], mixeds[0]
    count = composition_at(mixed.composition).components
    for i in range(start, end):
        T, p, present = table[T_ROW, i], table[P_ROW, i], 0
        for k in range(count):
            present += table[fraction_row(count) + k, i] > 0
        before = int(table[REASON_ROW, i])
        if (before == 0 if IS_FLUID[reason] else IS_FLUID[before]) and p > 0 and present > 1:
            screened = count <= _MOST_SCREENED and _is_screened(equation, substance, mixed, T, p)
            if not screened and _splits(equation, substance, mixed, table, i):
                table[REASON_ROW, i] = reason
