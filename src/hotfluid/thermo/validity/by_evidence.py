"""How far a state of `real` or `derived` is trusted: its V_err, and whether it is a fluid of whole molecules.

Each component counts by its mole fraction: in the error, in the melting temperature and in the share that is broken.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.base.units import GAS_CONSTANT
from hotfluid.numerics.compiling import inline, kernel, pack
from hotfluid.numerics.vectors import get, plain_log
from hotfluid.substances.evidence import BREAKING_POWER, LINE_P, MAP_P, MAP_T, MOST_BROKEN, Ruler
from hotfluid.substances.mixing import PAIRWISE
from hotfluid.substances.mixture import Mixture
from hotfluid.substances.unlike import unlike_errors
from hotfluid.thermo.table import (
    MODULUS_ROW,
    P_ROW,
    REASON_ROW,
    RHO_ROW,
    T_ROW,
    error_row,
    fraction_row,
)
from hotfluid.thermo.validity.status import Reason

#: The largest V_err / V of a state that is `ok`.
MOST_ERROR = 0.03
#: As the first of `Unlike.errors`, for any pair under a one-fluid rule.
_ONE_FLUID_ERROR = 0.05
# In r_min^-3. A thinner fluid below its melting temperature is the vapour over the crystal.
CONDENSED = 0.55
_UNDER, _OVER = 1 - 1e-9, 1 + 1e-9


class Known(NamedTuple):
    """A component's `Evidence`, for compiled code."""

    errors: Array
    melting: Array
    whole: Array
    #: r_min³, for a mole.
    volume: float


def knowledge(mixture: Mixture, rule: str) -> tuple[Any, Array] | None:
    """A packed `Known` for each component, and the errors of the pairs; None if a component has no evidence."""
    records = []
    for part in mixture.parameters:
        if not (evidence := part.evidence):
            return None
        volume = mixture.avogadro * part.component.potential.length**3
        records.append(pack(Known(np.exp(evidence.errors), evidence.melting, evidence.whole, volume)))
    errors = np.zeros((len(records), len(records), 2))
    for i, j in zip(*np.tril_indices(len(records), -1)):
        dense, thin = unlike_errors(mixture.parameters[i], mixture.parameters[j], pair := mixture.pairs[i][j])
        errors[i, j] = max(dense, _ONE_FLUID_ERROR * (rule != PAIRWISE)), thin * 500 * mixture.avogadro * pair.length**3
    return np.concatenate(records), errors


def derived_errors(mixture: Mixture, T: Array, rho: Array, bulk_modulus: Array) -> Array:
    """V_err of `derived`: an error in Z changes V the more, the softer the fluid is."""
    potential, derivation = mixture.pairs[0][0], mixture.parameters[0].derivation
    assert derivation
    error = derivation.Z_error(T / potential.epsilon, rho * mixture.avogadro * potential.length**3)
    with np.errstate(all="ignore"):
        return np.where(bulk_modulus > 0, error * mixture.gas_constant * T / bulk_modulus, np.nan)


@inline
def _place(ruler: Ruler, logarithm: float) -> tuple[int, float]:
    """The interval, and the share of it; held at the ends."""
    position = min(max((logarithm - ruler.start) / ruler.spacing, 0.0), ruler.size - _OVER)
    return int(position), position - int(position)


@inline
def _is_before_end(ruler: Ruler, logarithm: float) -> bool:
    return logarithm <= ruler.start + ruler.spacing * (ruler.size - 1)


@inline
def _between(values: Array, place: tuple[int, float]) -> float:
    k, share = place
    return values[k] + share * (values[k + 1] - values[k])


def at_pressure(line: Array, p: Any) -> Array:
    """A line by `LINE_P`, as `judge` reads it."""
    return np.interp(np.log(np.maximum(p, 1.0)), np.log(LINE_P.points()), line)


@inline
def judged(
    known: Any, unlike: Array, fractions: Array, first: int, stride: int, T: float, p: float, rho: float, modulus: float
) -> tuple[float, Reason]:
    """V_err / V of a stable state, and the reason for its status. Its fractions lie `stride` apart in a flat array."""
    log_T, log_p = plain_log(T), plain_log(max(p, 1.0))
    (row, weight), column, on_line = _place(MAP_T, log_T), _place(MAP_P, log_p), _place(LINE_P, log_p)
    error = melting = broken = volume = dense = thin = 0.0
    for i in range(len(known)):
        x = get(fractions, first + i * stride) if len(known) > 1 else 1.0
        if x > 0:
            own = known[i]
            cold = _between(own.errors[row], column)
            error += x * (cold + weight * (_between(own.errors[row + 1], column) - cold))
            melting += x * _between(own.melting, on_line)
            odds = min(T / _between(own.whole, on_line), 100.0) ** BREAKING_POWER * MOST_BROKEN
            broken += x * odds / (odds + 1 - MOST_BROKEN)
            volume += x * own.volume
            for j in range(i):
                weight_ij, at = 2 * x * get(fractions, first + j * stride), 2 * (i * len(known) + j)
                dense, thin = dense + 2 * weight_ij * get(unlike, at), thin + weight_ij * get(unlike, at + 1)
    if dense:
        # An error in B2 changes Z, and that changes V the more, the softer the fluid is.
        stiffness = modulus / (rho * GAS_CONSTANT * T) if rho > 0 else 1.0
        dense, thin = dense * rho * volume / (rho * volume + 0.5), thin * rho / (T * max(stiffness, 0.1))
        error = math.sqrt(error * error + dense * dense + thin * thin)
    if broken > MOST_BROKEN:
        # Each broken molecule of a thin gas takes about twice the room. When dense, V changes by about a tenth.
        Z = p / (rho * GAS_CONSTANT * T) if rho > 0 else 1.0
        error = math.hypot(error, (broken - MOST_BROKEN) * (0.1 + 0.9 / max(Z, 1.0) ** 3))
    if not (log_T >= MAP_T.start and _is_before_end(MAP_T, log_T) and _is_before_end(MAP_P, log_p)):
        error = math.nan
    if T < melting * _UNDER and rho * volume > CONDENSED:
        return error, Reason.BELOW_MELTING
    if broken > MOST_BROKEN * _OVER:
        return error, Reason.BROKEN
    return error, Reason.NONE if error <= MOST_ERROR else Reason.UNCERTAIN if error > 0 else Reason.UNKNOWN


@kernel
def judge(known: Any, unlike: Array, table: Array, start: int, end: int) -> int:
    """After `all_properties`: fill in V_err and the reasons. Return how many states are not `ok`."""
    flagged, errors, stride = 0, table[error_row(len(known))], table.shape[1]
    for i in range(start, end):
        errors[i] = math.nan
        if table[REASON_ROW, i] < Reason.TWO_PHASE.value:
            T, p, rho, first = (
                table[T_ROW, i],
                table[P_ROW, i],
                table[RHO_ROW, i],
                fraction_row(len(known)) * stride + i,
            )
            modulus = table[MODULUS_ROW, i] if len(known) > 1 else 0.0
            error, reason = judged(known, unlike, table, first, stride, T, p, rho, modulus)
            errors[i] = error * (1 / rho)
            if reason != Reason.NONE:
                table[REASON_ROW, i] = reason.value
        flagged += table[REASON_ROW, i] != 0
    return flagged
