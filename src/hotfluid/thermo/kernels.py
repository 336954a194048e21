"""The compiled loops over states.

They work in place on columns `start` to `end` of a table, a column a state.
Its rows are the `Properties`, the reason for the status, and ln(phi) of each component.
A solver fills in T and rho; `all_properties` fills in the rest.
"""

import math
from typing import Any

from hotfluid._arrays import Array
from hotfluid._compile import kernel
from hotfluid._simd import put_column
from hotfluid.models.native import call_model
from hotfluid.thermo.density import is_stable
from hotfluid.thermo.isotherm import Outline, outline
from hotfluid.thermo.properties import Properties, density, properties, residual
from hotfluid.thermo.status import Reason, standing
from hotfluid.thermo.temperature import ENTHALPY, PRESSURE, temperature

ROWS = {name: row for row, name in enumerate(Properties._fields)}
T_ROW, P_ROW, RHO_ROW = ROWS["T"], ROWS["p"], ROWS["rho"]
REASON_ROW = len(ROWS)
LN_PHI_ROW = REASON_ROW + 1


@kernel
def solve_density(equations: Any, substances: Any, table: Array, start: int, end: int) -> None:
    equation, substance = equations[0], substances[0]
    for i in range(start, end):
        T, p = table[T_ROW, i], table[P_ROW, i]
        valid = 0 < T < math.inf and 0 <= p < math.inf
        table[RHO_ROW, i] = density(equation, substance, T, math.log(T), p) if valid else math.nan
        table[REASON_ROW, i] = not valid


@kernel
def solve_temperature(
    equations: Any, substances: Any, table: Array, sought: int, row: int, start: int, end: int
) -> None:
    equation, substance = equations[0], substances[0]
    for i in range(start, end):
        fixed, target = table[RHO_ROW if sought < ENTHALPY else P_ROW, i], table[row, i]
        valid = 0 <= fixed < math.inf and math.isfinite(target) and (sought != PRESSURE or target >= 0)
        found = temperature(equation, substance, sought, fixed, target) if valid else (math.nan, math.nan)
        table[T_ROW, i], table[RHO_ROW, i] = found
        table[REASON_ROW, i] = not valid


@kernel
def all_properties(
    equations: Any,
    substances: Any,
    all_bounds: Any,
    partials: Array,
    table: Array,
    first: int,
    second: int,
    start: int,
    end: int,
) -> int:
    """Keep the given rows, `first` and `second`, to the last bit. Return how many states are not `ok`."""
    equation, substance, bounds = equations[0], substances[0], all_bounds[0]
    solved = first != T_ROW or second == P_ROW
    flagged = 0
    for i in range(start, end):
        T, rho = table[T_ROW, i], table[RHO_ROW, i]
        reason = Reason.NO_SOLUTION if solved and table[REASON_ROW, i] == 0 else Reason.INVALID
        if 0 < T < math.inf and 0 <= rho < math.inf:
            reason = Reason.NO_SOLUTION
            a = residual(equation, substance, T, rho)
            if math.isfinite(a.v + a.r + a.t):
                log_T = math.log(T)
                state = properties(substance, T, log_T, rho, a)
                given = table[first, i], table[second, i]
                put_column(table, i, state)
                table[first, i], table[second, i] = given
                # A liquid at low pressure gets its Z from a difference of large terms; the given p is exact.
                Z = table[P_ROW, i] / (rho * substance.R * T) if rho > 1e-300 else 1.0
                common = a.v + a.r - math.log(Z)
                for k in range(len(partials)):
                    change = a.r * partials[k, 1] - a.t * partials[k, 0] + a.x * partials[k, 2]
                    if substance.constants_stride and rho > 0:
                        own = equation.constants + k * substance.constants_stride
                        change = (
                            call_model(equation.code, own, T / substance.epsilon, rho * substance.volume).x
                            if k
                            else a.x
                        )
                    table[LN_PHI_ROW + k, i] = common + change
                log_T -= substance.log_epsilon
                stable = is_stable(equation, T / substance.epsilon, log_T, rho * substance.volume)
                reason = standing(bounds, state, log_T, stable)
        if reason.value >= Reason.NO_SOLUTION.value:
            for row in range(len(table)):
                table[row, i] = math.nan
        table[REASON_ROW, i] = reason.value
        flagged += reason != Reason.NONE
    return flagged


@kernel
def survey(equations: Any, reduced_T: float) -> Outline:
    return outline(equations[0], reduced_T)
