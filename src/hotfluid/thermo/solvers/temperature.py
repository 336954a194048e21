"""The temperature at which a property has a given value, at fixed density or pressure; and the density of an entropy.

A model pushed far enough has a negative heat capacity, or no state at all. The search stays on a stretch where the
property rises with temperature, and starts inside the model's range, so that it finds the root there first.
"""

import math

from hotfluid.numerics.compiling import inline, jit
from hotfluid.thermo.properties import Substance, density, properties, residual
from hotfluid.thermo.solvers.isotherm import Equation

#: What is sought, and what is held meanwhile. A search is their sum.
ENERGY, PRESSURE, ENTHALPY, ENTROPY = range(4)
AT_DENSITY, AT_PRESSURE, AT_TEMPERATURE = 0, 4, 8


@jit
def _probe(equation: Equation, substance: Substance, sought: int, T: float, rho: float) -> tuple[float, float, float]:
    """The sought property, its slope in T, and the expansivity along the search."""
    a = residual(equation, substance, T, rho)
    if not math.isfinite(a.v):
        return math.nan, math.nan, math.nan
    state = properties(substance, T, math.log(T), rho, a)
    if sought == ENERGY:
        return state.u, state.cv, 0.0
    if sought == PRESSURE:
        return state.p, state.bulk_modulus * state.expansivity, 0.0
    if sought == ENTHALPY:
        return state.h, state.cv * (1 + state.gruneisen), 0.0
    if sought == ENTROPY:
        return state.s, state.cv / T, 0.0
    if sought == ENERGY + AT_PRESSURE:
        return state.u, state.cp - state.Z * substance.R * T * state.expansivity, state.expansivity
    if sought == ENTHALPY + AT_PRESSURE:
        return state.h, state.cp, state.expansivity
    if sought == ENTROPY + AT_PRESSURE:
        return state.s, state.cp / T, state.expansivity
    return state.s, state.cv * state.gruneisen, 0.0  # The slope is in ln V.


@inline
def _on_isotherm(equation: Equation, substance: Substance, T: float, target: float) -> float:
    """The density that has this entropy: Newton's method in ln rho, up from the gas and inside a shrinking bracket."""
    start = 1e-3 * equation.densest_loop / substance.volume
    low, high, x = -math.inf, math.inf, math.log(start)
    for _ in range(200):
        value, slope, _ = _probe(equation, substance, ENTROPY + AT_TEMPERATURE, T, math.exp(x))
        step = (value - target) / slope if slope > 0 else math.nan
        if abs(step) < 1e-9:
            return math.exp(x + step)
        low, high = (x, high) if value > target else (low, x)
        following = x + min(step, max(0.25, math.log(100 * start) - x))
        if not low < following < high:
            following = (low + high) / 2 if math.isfinite(low + high) else x + (0.25 if value > target else -1.0)
        if high - low < 1e-13:
            break
        x = following
    return math.nan


@jit
def _search(
    equation: Equation, substance: Substance, sought: int, fixed: float, target: float, T: float, coldest: float
) -> tuple[float, float, float, float]:
    """Newton's method from T, inside a shrinking bracket. A point where the property does not rise is a wall.

    Returns T, the density, NaN, NaN at a root. Where the property jumps over the target, at boiling, the third
    is the density across the jump. Otherwise T is NaN, and the last is the temperature at which the search ended.
    """
    low, high = max(0.02 * substance.epsilon, coldest), 1e8 * substance.epsilon
    rho_low = rho_high = good = math.nan
    last_move = math.inf
    for _ in range(200):
        rho = fixed if sought < AT_PRESSURE else density(equation, substance, T, math.log(T), fixed)
        value, slope, expansivity = _probe(equation, substance, sought, T, rho)
        step = math.nan
        if slope > 0 and math.isfinite(value):
            good, step = T, (target - value) / slope
            if abs(step) * max(1 / T, abs(expansivity)) < 1e-8:
                return T + step, rho * (1 - expansivity * step), math.nan, math.nan
            below = value < target
        elif math.isnan(good):
            break
        else:
            below, rho = good > T, math.nan
        if below:
            low, rho_low = T, rho
        else:
            high, rho_high = T, rho
        bracketed = not math.isnan(rho_low + rho_high)
        if high - low < (1e-14 if bracketed else 1e-9) * high:
            return (T if bracketed else math.nan), rho_low, rho_high, T
        following = min(max(T + step, T / 4), 4 * T)
        if math.isnan(step) or not low < following < high or (bracketed and abs(step) > last_move / 2):
            following = math.sqrt(low * high)
        last_move, T = abs(following - T), following
    return math.nan, math.nan, math.nan, T


@inline
def _homogeneous(
    equation: Equation,
    substance: Substance,
    sought: int,
    p: float,
    target: float,
    boiling: tuple[float, float, float, float],
) -> tuple[float, float]:
    """The one-phase state inside the two-phase region: the isobar is continuous as a function of density."""
    T, liquid, vapour, _ = boiling
    rho = value = slope = math.nan
    for _ in range(50):
        rho = math.sqrt(liquid * vapour)
        found = _search(equation, substance, PRESSURE, rho, p, T, 0.0)[0]
        if math.isnan(found):
            return math.nan, math.nan
        T = found
        value, slope, _ = _probe(equation, substance, sought, T, rho)
        liquid, vapour = (rho, vapour) if value < target else (liquid, rho)
    return (T, rho) if abs(value - target) < 1e-7 * (abs(target) + abs(slope) * T) else (math.nan, math.nan)


@inline
def is_usable(sought: int, fixed: float, target: float) -> bool:
    """Whether a search's inputs are physical."""
    is_held = 0 <= fixed < math.inf and (fixed > 0 or sought < AT_TEMPERATURE)
    return is_held and math.isfinite(target) and (sought != PRESSURE or target >= 0)


@jit
def temperature(
    equation: Equation, substance: Substance, sought: int, fixed: float, target: float
) -> tuple[float, float]:
    """T and the density; NaN if there is no such state."""
    if sought >= AT_TEMPERATURE:
        rho = _on_isotherm(equation, substance, fixed, target)
        return (fixed, rho) if fixed > 0 and rho > 0 else (math.nan, math.nan)
    searched_from = searched_to = math.nan
    for attempt in range(41):
        # Start from the typical temperature, then from ever higher and lower ones in turn.
        start = (
            substance.typical_T * 1.4 ** ((attempt + 1) // 2 * (1 if attempt % 2 else -1))
            if attempt
            else substance.typical_T
        )
        if searched_from <= start <= searched_to or start < 0.1 * substance.epsilon:
            continue
        coldest = substance.coldest_T if sought >= AT_PRESSURE and not attempt else 0.0
        result = _search(equation, substance, sought, fixed, target, start, coldest)
        T, rho, across, ended = result
        if not math.isnan(T):
            if abs(across - rho) > 1e-9 * rho:
                return _homogeneous(equation, substance, sought, fixed, target, result)
            return T, rho
        if ended != start:
            searched_from, searched_to = min(start, ended), max(start, ended)
    return math.nan, math.nan
