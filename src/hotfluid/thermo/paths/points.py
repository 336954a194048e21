"""Points on a path, by a scan for the crossing and then a bracketed root. They work on arrays of points."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.thermo.core import Core
from hotfluid.thermo.table import Table
from hotfluid.thermo.validity.status import IS_FLUID, Reason

#: The temperatures that are searched, over the initial one; and the values of 1 - V/V0.
_LADDER = np.r_[
    np.geomspace(0.01, 0.8, 30), 0.9, 0.97, 1.03, 1.1, np.geomspace(1.25, 3000, 50), np.geomspace(3500, 3e4, 12)
]
#: A release cools much further than any shock.
_COOLING = np.r_[np.geomspace(1e-3, 0.008, 10), _LADDER]
_SQUEEZES = np.r_[np.geomspace(1e-7, 0.03, 12), np.linspace(0.05, 0.97, 47)]
_BATCH = 5000
_UNSTABLE = (Reason.TWO_PHASE, Reason.FALLING)


def _roots(function: Callable[..., Array], ladder: Array, ranks: Callable[..., Array], arguments: Any) -> Array:
    """Where the function rises through zero; NaN where it never does. Of several intervals, that of least rank.

    `ranks` takes the intervals' upper ends, and the function's other arguments.
    """
    from scipy.optimize.elementwise import find_root

    arguments = np.array(np.broadcast_arrays(*arguments))
    flat, result = arguments.reshape(len(arguments), -1), np.full(arguments[0].size, np.nan)
    for start in range(0, result.size, _BATCH):
        batch = flat[:, start : start + _BATCH]
        found = function(ladder, *batch[..., None])
        crossings = (found[:, :-1] <= 0) & (found[:, 1:] > 0)
        rows = np.flatnonzero(crossings.any(axis=1))
        if rows.size:
            order = np.where(crossings, 0.0, np.inf)
            point, interval = np.nonzero(crossings & (crossings.sum(axis=1, keepdims=True) > 1))
            if point.size:
                order[point, interval] = ranks(ladder[interval + 1], *batch[:, point])
            k = order[rows].argmin(axis=1)
            roots = find_root(
                function, (ladder[k], ladder[k + 1]), args=tuple(batch[:, rows]), tolerances={"xrtol": 1e-14}
            )
            # A jump across zero, as at boiling, is no root.
            scale = np.abs(found[rows, k]) + np.abs(found[rows, k + 1])
            result[start + rows] = np.where(np.abs(roots.f_x) <= 1e-8 * scale + 1e-12, roots.x, np.nan)
    return result.reshape(arguments.shape[1:])


def temperatures(
    core: Core,
    name: str,
    values: Array,
    T0: Any,
    excess: Callable[..., Array],
    *more: Any,
    cools: bool = False,
) -> Array:
    """For each value of p or a density, the T at which `excess(row, *more)` is zero; `row` gives a property by name.

    Deep in the solid an equation means nothing, and has false roots. So the coldest root that is a fluid goes first,
    unless it is colder than the model's range; and then the hottest of the others.
    """
    ladder = _COOLING if cools else _LADDER

    def at(warming: Array, value: Array, start: Array, *own: Array) -> Array:
        shape = np.broadcast_shapes(warming.shape, value.shape)
        table = core.solver.properties(("T", name), warming * start, value, shape)
        return excess(lambda name: table[name].reshape(shape), *own)

    def ranks(warming: Array, value: Array, start: Array, *own: Array) -> Array:
        T = warming * start
        reasons = core.states(("T", name), T, value, T.shape).reasons
        is_fluid = IS_FLUID[reasons] | (reasons == Reason.SPLITS)
        return np.where(is_fluid & (T >= core.validity.model_T[0]), T, 1e30 / T)

    return T0 * _roots(at, ladder, ranks, (values, T0, *more))


def squeezes(core: Core, ahead: tuple[Any, Any, Any], rise: Callable[..., Array], *more: Any) -> tuple[Array, Array]:
    """1 - V/V0 and T behind the shock whose pressure rises by `rise(1 - V/V0, V0, *more)`, from this p, V and u."""

    def states(
        solve: Callable[..., Table], x: Array, p0: Array, V0: Array, u0: Array, *own: Array
    ) -> tuple[Table, Array]:
        p = p0 + rise(x, V0, *own)
        return solve(("V", "u"), V0 * (1 - x), u0 + (p + p0) * V0 * x / 2, p.shape), p

    def excess(*arguments: Array) -> Array:
        table, p = states(core.solver.properties, *arguments)
        return table["p"].reshape(p.shape) / p - 1

    def ranks(x: Array, *arguments: Array) -> Array:
        """The weakest that is a stable fluid."""
        table = states(core.solver.properties, x, *arguments)[0]
        return x + np.isin(table["reason"], _UNSTABLE) + (table["cv"] <= 0)

    with np.errstate(all="ignore"):
        x = _roots(excess, _SQUEEZES, ranks, (*ahead, *more))
        table = states(core.solver.properties, x, *ahead, *more)[0]
    # Far past the end of its stable branch, an equation's pressure falls through every value again.
    is_false = np.isin(table["reason"], _UNSTABLE).reshape(x.shape)
    return np.where(is_false, np.nan, x), np.where(is_false, np.nan, table["T"].reshape(x.shape))
