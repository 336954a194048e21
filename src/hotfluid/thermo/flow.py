"""A fluid as a function that a user's own compiled code can call."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir

from hotfluid.base.errors import InputError
from hotfluid.numerics.compiling import array_at, inline, intrinsic, native, pack
from hotfluid.numerics.jet import constant
from hotfluid.substances.evidence import LINE_P, MAP_P, MAP_T
from hotfluid.thermo.phases.borders import is_inside, split_table
from hotfluid.thermo.properties import Properties, Substance, properties, residual
from hotfluid.thermo.solvers.isotherm import Equation
from hotfluid.thermo.solvers.kernels import reason_of
from hotfluid.thermo.solvers.solver import Evaluator
from hotfluid.thermo.solvers.temperature import ENERGY, is_usable, temperature
from hotfluid.thermo.validity.by_evidence import Known, judged
from hotfluid.thermo.validity.status import CODES, IS_FLUID, UNBOUNDED, Reason

_RESULT = numba.types.UniTuple(numba.float64, 4)
# Compiled callers hold addresses into these, and nothing tells us when the last of them is gone.
_in_use: list[Any] = []
_KNOWN = pack(Known(np.zeros((MAP_T.size, MAP_P.size)), np.zeros(LINE_P.size), np.zeros(LINE_P.size), 0.0)).dtype
_BOUNDS = pack(UNBOUNDED).dtype


class Standing(NamedTuple):
    """The addresses of what the status needs, and the sizes of the last two."""

    bounds: int
    unlike: int
    fractions: int
    known: int
    splits: int
    components: int
    split_values: int


@inline
def _solved(equation: Equation, substance: Substance, rho: float, u: float) -> Properties:
    T = temperature(equation, substance, ENERGY, rho, u)[0] if is_usable(ENERGY, rho, u) else math.nan
    return properties(
        substance, T, math.log(T), rho, residual(equation, substance, T, rho) if T > 0 else constant(math.nan)
    )


def flow_state(equation: Equation, substance: Substance, standing: Standing, rho: float, u: float, out: Any) -> None:
    state = _solved(equation, substance, rho, u)
    out[0] = (state.p, state.T, state.sound_speed, 0.0)


def flow_status(equation: Equation, substance: Substance, standing: Standing, rho: float, u: float, out: Any) -> None:
    state = _solved(equation, substance, rho, u)
    T, p, modulus, log_T = state.T, state.p, state.bulk_modulus, math.log(state.T)
    reason = Reason.NO_SOLUTION if is_usable(ENERGY, rho, u) else Reason.INVALID
    if math.isfinite(p):
        reason = reason_of(
            equation, substance, array_at(standing.bounds, 1, _BOUNDS)[0], log_T, (T, rho, p, state.cv, modulus)
        )
    if standing.components and reason.value < Reason.TWO_PHASE.value:
        known = array_at(standing.known, standing.components, _KNOWN)
        unlike, x = array_at(standing.unlike, 1, np.float64), array_at(standing.fractions, 1, np.float64)
        own = judged(known, unlike, x, 0, 1, T, p, rho, modulus)[1]
        reason = reason if own == Reason.NONE else own
    if (
        IS_FLUID[reason.value]
        and p > 0
        and is_inside(array_at(standing.splits, standing.split_values, np.float64), log_T, math.log(p))
    ):
        reason = Reason.SPLITS
    out[0] = (p, T, state.sound_speed, float(CODES[reason.value]))


@cache
def _address(function: Callable[..., None], *records: Any) -> int:
    return native(
        function, (*map(numba.from_dtype, records), numba.float64, numba.float64, numba.types.CPointer(_RESULT))
    )


def _standing(evaluator: Evaluator) -> Any:
    known, unlike = evaluator.knowledge or (np.zeros(0), np.zeros(1))
    arrays = (
        evaluator.packed_bounds,
        unlike,
        np.array(evaluator.mixture.fractions),
        known,
        split_table(evaluator).ravel(),
    )
    _in_use.append(arrays)
    return pack(Standing._make([*(array.ctypes.data for array in arrays), len(known), len(arrays[-1])]))


def flow_function(evaluator: Evaluator, per_mass: bool, status: bool) -> Callable[[float, float], tuple[Any, ...]]:
    if math.isnan(evaluator.substance.ideal[0, 0]):
        raise InputError("a state from u needs cv_ideal or ideal_gas for every component")
    mass = evaluator.mixture.required_mass() if per_mass else 1.0
    records = (
        evaluator.equation,
        evaluator.packed_substance,
        _standing(evaluator) if status else pack(Standing(*[0] * 7)),
    )
    code = _address(flow_status if status else flow_state, *(record.dtype for record in records))
    addresses = (code, *(record.ctypes.data for record in records))
    _in_use.append((evaluator, records))

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        # As dynamic addresses, so that Numba refuses to cache a caller, which would outlive them.
        code, *pointers = (context.add_dynamic_addr(builder, address, info="hotfluid") for address in addresses)
        out = numba.core.cgutils.alloca_once(builder, context.get_value_type(_RESULT))
        values = [*pointers, *arguments, out]
        builder.call(
            builder.bitcast(code, ir.FunctionType(ir.VoidType(), [v.type for v in values]).as_pointer()), values
        )
        return builder.load(out)

    call = intrinsic(lambda _, rho, u: (_RESULT(numba.float64, numba.float64), emit))

    def with_status(rho: float, u: float) -> tuple[float, float, float, int]:
        p, T, sound_speed, code = call(rho / mass, u * mass)
        return p, T, sound_speed, int(code)

    return numba.njit(nogil=True)(with_status if status else lambda rho, u: call(rho / mass, u * mass)[:3])
