"""Why a state is not `ok`. Each reason belongs to one status. Pickled states hold the numbers, so new ones go last."""

import math
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.base.quantities import STATUS_CODES
from hotfluid.numerics.compiling import inline
from hotfluid.numerics.vectors import get

#: Limits on the density are tabulated at these temperatures, in units of the model's epsilon.
LINE_START, LINE_SPACING, _COUNT = -3.0, 0.025, 700
LINE_TEMPERATURES = np.exp(LINE_START + LINE_SPACING * np.arange(_COUNT))


class Reason(IntEnum):
    NONE = 0
    NEGATIVE_CV = 1
    IDEAL_GAS = 2
    PARAMETERS = 3
    PRESSURE = 4
    THIN = 5
    DENSE = 6
    COLD = 7
    HOT = 8
    SOLID = 9
    TWO_PHASE = 10
    FALLING = 11
    NO_SOLUTION = 12
    INVALID = 13
    UNCERTAIN = 14
    UNKNOWN = 15
    BROKEN = 16
    BELOW_MELTING = 17
    UNMEASURED = 18
    NO_MELTING = 19
    SPLITS = 20
    FRACTIONS = 21
    MISCIBLE = 22


_NOT_EXTRAPOLATED = {
    "ok": [Reason.NONE],
    "solid": [Reason.SOLID, Reason.BELOW_MELTING],
    "unstable": [Reason.TWO_PHASE, Reason.FALLING, Reason.SPLITS],
    "no-solution": [Reason.NO_SOLUTION, Reason.NO_MELTING, Reason.MISCIBLE],
    "invalid": [Reason.INVALID, Reason.FRACTIONS],
}
STATUSES = np.array([next((k for k, v in _NOT_EXTRAPOLATED.items() if r in v), "extrapolated") for r in Reason])
CODES = np.array([STATUS_CODES.index(status) for status in STATUSES])
IS_FLUID = np.isin(STATUSES, ["ok", "extrapolated"])


class Extent(NamedTuple):
    """Where both the model and the fluid's parameters were checked, in the fluid's units, at one temperature."""

    T_min: Any
    T_max: Any
    rho_min: Any
    rho_max: Any
    p_max: Any
    ideal_T_max: Any
    parameters_checked: Any
    freezing: Any


class Bounds(NamedTuple):
    """An `Extent` at all temperatures."""

    T_min: float
    T_max: float
    rho_min: float
    rho_max: Array
    p_max: float
    ideal_T_max: float
    parameters_checked: float
    freezing: Array


_NO_LINE = np.full(_COUNT, math.inf)
UNBOUNDED = Bounds(0.0, math.inf, 0.0, _NO_LINE, math.inf, math.inf, 1.0, _NO_LINE)


@inline
def on_line(line: Array, log_reduced_T: float) -> float:
    position = min(max((log_reduced_T - LINE_START) / LINE_SPACING, 0.0), _COUNT - 1.001)
    k = np.uint32(position)  # Numba tests a signed index for Python's negative ones.
    low, high = line[k], line[k + np.uint32(1)]
    return math.inf if high == math.inf else low + (position - k) * (high - low)


@inline
def extent_at(b: Bounds, log_reduced_T: float) -> Extent:
    rho_max, freezing = on_line(b.rho_max, log_reduced_T), on_line(b.freezing, log_reduced_T)
    return Extent(b.T_min, b.T_max, b.rho_min, rho_max, b.p_max, b.ideal_T_max, b.parameters_checked, freezing)


@inline
def is_plainly_within(b: Bounds, log_reduced_T: float, T: float, rho: float, p: float) -> bool:
    """A quick test, without a branch, that passes most states of which `standing` would find nothing to say."""
    position = (log_reduced_T - LINE_START) / LINE_SPACING
    inside = (position >= 0) & (position < _COUNT - 1.001)
    k = int(position if inside else 0.0)
    inside &= (rho < get(b.freezing, k)) & (rho < get(b.freezing, k + 1)) & (rho >= b.rho_min)
    inside &= (rho < get(b.rho_max, k)) & (rho < get(b.rho_max, k + 1)) & (p <= b.p_max)
    return inside & (b.T_min <= T) & (min(b.T_max, b.ideal_T_max) >= T) & (b.parameters_checked != 0)


@inline
def standing(bounds: Extent, T: float, rho: float, p: float, cv: float) -> Reason:
    """Of a stable state."""
    # A state on a limit is inside it, whichever pair of inputs it was solved from.
    under, over = 1 - 1e-9, 1 + 1e-9
    if rho > bounds.freezing:
        return Reason.SOLID
    if bounds.T_max * over < T:
        return Reason.HOT
    if bounds.T_min * under > T:
        return Reason.COLD
    if rho > bounds.rho_max * over:
        return Reason.DENSE
    if rho < bounds.rho_min * under:
        return Reason.THIN
    if p > bounds.p_max * over:
        return Reason.PRESSURE
    if not bounds.parameters_checked:
        return Reason.PARAMETERS
    if bounds.ideal_T_max * over < T:
        return Reason.IDEAL_GAS
    return Reason.NEGATIVE_CV if cv <= 0 else Reason.NONE
