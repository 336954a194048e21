"""The stable density at (T*, p*), and whether a state is stable, by the ladder of `ladder.py`."""

from functools import lru_cache
from typing import Any

from hotfluid.models.model import Model
from hotfluid.numerics.compiling import apart, call_for_float, inline, pack
from hotfluid.numerics.native import batch_address, model_address
from hotfluid.numerics.vectors import get
from hotfluid.potentials.pair import Potential
from hotfluid.substances.mixture import Mixture
from hotfluid.thermo.solvers.isotherm import Equation, Outline
from hotfluid.thermo.solvers.ladder import DENSITY, FILL, IS_STABLE, RUNGS, SPACING, START, outline_at, packed_equation


@lru_cache(maxsize=64)
def equation_for(model: Model, potential: Potential, mixture: Mixture | None = None) -> tuple[Any, Any]:
    """The packed `Equation`, and the packed constants, which must live as long as it does.

    With `mixture`, it is the model's own free energy for that.
    """
    constants = pack(
        model.mixture_constants(mixture) if mixture and model.mixture_constants else model.constants(potential)
    )
    code = model_address(model.residual_helmholtz, constants.dtype)
    equation = packed_equation(code, constants.ctypes.data, model.scale(potential) / potential.sigma_ratio**3)
    equation["batch_code"] = batch_address(model.batch_helmholtz, constants.dtype) if model.batch_helmholtz else 0
    return equation, constants


@inline
def _rung(equation: Equation, rung: int) -> Outline:
    if get(equation.outlines, 4 * rung + 3) == 0:
        call_for_float(equation.ladder_code, (equation, FILL, 0.0, 1.0 * rung, 0.0, 0.0, 0.0))
    return outline_at(equation, 4 * rung)


@inline
def is_plainly_stable(equation: Equation, log_T: float, rho: float) -> bool:
    """Far from any edge, by rungs that are filled already. It has no branch, and takes any number."""
    position = (log_T - START) / SPACING
    inside = (position >= 0) & (position < RUNGS - 1)
    at, outlines = 4 * int(position if inside else 0.0), equation.outlines
    is_single = get(outlines, at + 1) + get(outlines, at + 5) == 0
    return inside & is_single & (rho < 0.9 * get(outlines, at + 3)) & (rho < 0.9 * get(outlines, at + 7))


@inline
def _guess(equation: Equation, position: float, target: float) -> float:
    """Interpolate between two rungs, and invert by a cubic through the two nearest nodes."""
    rung = int(position)
    weight = position - rung
    ys, slopes = equation.pressures, equation.slopes
    k, stride = 0, 32
    while stride:
        y = ys[rung, k + stride] * (1 - weight) + ys[rung + 1, k + stride] * weight
        k += stride * (y <= target)
        stride >>= 1
    k = min(k, len(equation.nodes) - 2)
    y0 = ys[rung, k] * (1 - weight) + ys[rung + 1, k] * weight
    rise = ys[rung, k + 1] * (1 - weight) + ys[rung + 1, k + 1] * weight - y0
    left, width = equation.nodes[k], equation.nodes[k + 1] - equation.nodes[k]
    bend0 = rise / (slopes[rung, k] * (1 - weight) + slopes[rung + 1, k] * weight) - width
    bend1 = rise / (slopes[rung, k + 1] * (1 - weight) + slopes[rung + 1, k + 1] * weight) - width
    t = (target - y0) / rise
    guess = left + t * (width + (1 - t) * ((1 - t) * bend0 - t * bend1))
    return guess if left <= guess <= left + width else min(target, width) if k == 0 else left


@inline
def first_guess(equation: Equation, log_T: float, target: float) -> tuple[float, float, float]:
    """Of rho*, and the bounds within which a root is surely stable. They are equal if the ladder gives none."""
    position = (log_T - START) / SPACING
    if not 0 <= position < RUNGS - 1:
        return min(target, equation.densest_loop), 0.0, 0.0
    cold, hot = _rung(equation, int(position)), _rung(equation, int(position) + 1)
    guess = _guess(equation, position, target)
    vapour, liquid = 0.999 * min(cold.vapour, hot.vapour), 1.001 * max(cold.liquid, hot.liquid)
    end = 0.99 * min(cold.end, hot.end)
    return (guess, liquid, end) if guess > vapour else (guess, 0.0, min(vapour, end))


@apart
def stable_density(equation: Equation, T: float, log_T: float, target: float) -> float:
    """The stable rho* at which p*/T* is `target`, or NaN."""
    if target == 0:
        return 0.0
    guess, low, high = first_guess(equation, log_T, target)
    return call_for_float(equation.ladder_code, (equation, DENSITY, T, target, guess, low, high))


@inline
def is_stable(equation: Equation, T: float, log_T: float, rho: float) -> bool:
    return call_for_float(equation.ladder_code, (equation, IS_STABLE, T, log_T, rho, 0.0, 0.0)) != 0
