"""The fluid at its melting point."""

import warnings
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.base.errors import InputError, StatusWarning
from hotfluid.base.labels import aligned
from hotfluid.substances.evidence import LINE_P
from hotfluid.substances.recipes import Description
from hotfluid.substances.variables import read_variable
from hotfluid.thermo.fluid import Fluid
from hotfluid.thermo.solvers.solver import Evaluator
from hotfluid.thermo.state import State
from hotfluid.thermo.table import P_ROW, REASON_ROW
from hotfluid.thermo.validity.diagnosis import Diagnosis
from hotfluid.thermo.validity.status import LINE_TEMPERATURES, Reason


def _first_rise(line: Array, values: Array) -> tuple[Any, Any]:
    """For each value, the first interval in which the line rises to it, and whether there is one."""
    intervals, found = np.zeros(values.shape, int), np.zeros(values.shape, bool)
    rising = np.flatnonzero(line[1:] > line[:-1])
    for stretch in reversed(np.split(rising, np.flatnonzero(np.diff(rising) > 1) + 1) if rising.size else []):
        inside = (line[stretch[0]] <= values) & (values <= line[stretch[-1] + 1])
        intervals[inside] = stretch[np.searchsorted(line[stretch + 1], values[inside])]
        found |= inside
    return intervals, found


def _measured(evaluator: Evaluator, name: str, values: Array) -> Array:
    """On the line that `real` has from measurements."""
    present = [(x, part.evidence) for x, part in evaluator.mixture.present if part.evidence]
    p = values
    lowest = max(evidence.melting_range[0] for _, evidence in present)
    if name == "T":
        pressures = np.r_[lowest, LINE_P.points()[LINE_P.points() > lowest]]
        line = evaluator.melting_temperature(pressures)
        k, found = _first_rise(line, values)
        with np.errstate(all="ignore"):
            share = np.where(found, (values - line[k]) / (line[k + 1] - line[k]), np.nan)
        T, p = values, pressures[k] * (pressures[k + 1] / pressures[k]) ** share
    else:
        T = np.where((lowest <= p) & (p <= LINE_P.points()[-1]), evaluator.melting_temperature(p), np.nan)
    table = evaluator.evaluate(("T", "p"), T, p, values.shape)[0]
    measured = (len(present) == 1) & (table[P_ROW] <= present[0][1].melting_range[1])
    table[REASON_ROW, ~measured & (table[REASON_ROW] == Reason.NONE)] = Reason.UNMEASURED
    return table


def _by_criterion(evaluator: Evaluator, name: str, values: Array) -> Array:
    """Where the potential's fluid freezes."""
    from scipy.optimize.elementwise import find_root

    ladder = LINE_TEMPERATURES * evaluator.substance.epsilon

    def frozen(T: Array) -> Array:
        with np.errstate(invalid="ignore", divide="ignore"):
            rho = np.interp(np.log(T), np.log(ladder), evaluator.bounds.freezing, np.nan, np.nan) * (1 - 1e-12)
        return evaluator.evaluate(("T", "rho"), T, rho, T.shape)[0]

    T = values
    if name == "p":
        line = frozen(ladder)
        stable = (line[REASON_ROW] < Reason.TWO_PHASE) & (line[P_ROW] > 0)
        # With the rung before, so that the search reaches down to the triple point.
        k, found = _first_rise(np.where(stable | np.roll(stable, -1), line[P_ROW], np.nan), values)
        T = np.full(values.shape, np.nan)
        if found.any():
            bracket = ladder[k[found]], ladder[k[found] + 1]
            T[found] = find_root(lambda T, p: frozen(T)[P_ROW].reshape(T.shape) - p, bracket, args=(values[found],)).x
    table = frozen(T)
    if name == "p":
        table[P_ROW] = values.ravel()
    return table


def melting(fluid: Description | Fluid, *, T: Any = None, p: Any = None) -> State:
    """The fluid at its melting point, at the temperatures `T` or the pressures `p`.

    For the model `real` the line rests on measurements, and is `extrapolated` beyond them. For the others it is where
    the potential's fluid freezes. Where a temperature has several melting pressures, it gives the first at which
    compression freezes the fluid. Below the triple point there is none.
    """
    fluid = Fluid(fluid)
    if (T is None) == (p is None):
        raise InputError("a melting point needs one of T and p")
    given, labels = aligned({"p": p} if T is None else {"T": T})
    name, values = read_variable(fluid._mixture, *given.popitem())
    evaluator = fluid._evaluator
    table = (_measured if evaluator.knowledge else _by_criterion)(evaluator, name, values)
    missed = (table[REASON_ROW] >= Reason.TWO_PHASE) & (table[REASON_ROW] <= Reason.INVALID)
    valid = (np.isfinite(values) & ((values > 0) if name == "T" else (values >= 0))).ravel()
    table[:, missed] = np.nan
    table[REASON_ROW, missed] = np.where(valid[missed], Reason.NO_MELTING, Reason.INVALID)
    diagnosis = Diagnosis(evaluator, fluid._recipe, (name,))
    diagnosis.add(table, (values,), values.shape)
    if not values.shape and (error := diagnosis.error()):
        raise error
    if warning := diagnosis.warning():
        warnings.warn(warning, StatusWarning, stacklevel=2)
    return State(table, values.shape, fluid._mixture, fluid.model)._labelled(labels)
