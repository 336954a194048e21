"""The fluid at its melting point."""

from typing import Any, NamedTuple

import numpy as np

from hotfluid.base.errors import InputError
from hotfluid.base.labels import aligned
from hotfluid.substances.recipes import Description
from hotfluid.substances.variables import read_variable
from hotfluid.thermo.fluid import Fluid, fixed_core
from hotfluid.thermo.state import State
from hotfluid.thermo.validity.diagnosis import Diagnosis
from hotfluid.thermo.validity.errors import ByName, Linear
from hotfluid.thermo.validity.status import IS_ON_STABLE_BRANCH, Reason


class _OnLine(NamedTuple):
    """The `Origin` of melting points at this variable."""

    name: str

    def changes(self, linear: Linear, rows: Any) -> ByName:
        T, p = (linear.vector(name) / linear.table[name][:, None] for name in "Tp")
        slope, moved = linear.core.validity.melting_changes(linear.table, T.shape[1] - 2)
        change = linear.holding(linear.vector(self.name), T - slope[:, None] * p - linear.of(moved))
        return lambda name: change(linear.vector(name))


def melting(fluid: Description | Fluid, *, T: Any = None, p: Any = None) -> State:
    """The fluid at its melting point, at the temperatures `T` or the pressures `p`.

    For the model `real` the line rests on measurements, and is `extrapolated` beyond them. For the others it is where
    the potential's fluid freezes. Where a temperature has several melting pressures, it gives the first at which
    compression freezes the fluid. Below the triple point there is none.
    """
    core = fixed_core(fluid)
    if (T is None) == (p is None):
        raise InputError("a melting point needs one of T and p")
    given, labels = aligned({"p": p} if T is None else {"T": T})
    name, values = read_variable(core.mixture, *given.popitem())
    table = core.validity.melting_points(name, values, core.states)
    missed = ~IS_ON_STABLE_BRANCH[table.reasons]
    valid = (np.isfinite(values) & ((values > 0) if name == "T" else (values >= 0))).ravel()
    table.blank(missed, np.where(valid[missed], Reason.NO_MELTING, Reason.INVALID))
    Diagnosis(core, (name,)).add(table, (values,), values.shape).report(values.shape)
    return State(table, values.shape, core, labels, origin=_OnLine(name))
