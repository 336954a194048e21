"""Shock and isentropic paths."""

import logging
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array, gauss_legendre
from hotfluid.base.errors import InputError, StatusWarning
from hotfluid.base.labels import aligned
from hotfluid.substances.recipes import Description
from hotfluid.thermo.fluid import Fluid
from hotfluid.thermo.paths.points import squeezes, temperatures
from hotfluid.thermo.paths.starts import Start, one_of, path_start, start_of
from hotfluid.thermo.paths.waves import Shock, Wave
from hotfluid.thermo.state import State
from hotfluid.thermo.table import P_ROW, REASON_ROW, RHO_ROW, ROWS, S_ROW, V_ROW
from hotfluid.thermo.validity.diagnosis import Diagnosis
from hotfluid.thermo.validity.status import STATUSES, Reason

_log = logging.getLogger("hotfluid")
_NODES, _WEIGHTS = gauss_legendre(np.linspace(0, 1, 9), 6)


def announced_start(fluid: Fluid, doubts: list[str], start: Any, phase: str | None, **given: Any) -> Start:
    """From an earlier result, or from T0 and the rest."""
    if start is not None:
        if phase or any(value is not None for value in given.values()):
            raise InputError("give the start by start= or by T0 and the rest, not both")
        return start_of(fluid, start)
    notes: list[str] = []
    found = path_start(fluid, **{"u0": None} | given, phase=phase, doubts=doubts, notes=notes)
    _log.info("%s", found.text(fluid._mixture))
    for note in notes:
        _log.warning("%s", note)
    return found


def _spread(start: Start, values: Array) -> tuple[Start, Array]:
    """To one shape."""
    try:
        values, *own = np.broadcast_arrays(values, *start)
    except ValueError:
        raise InputError(
            f"the shapes of the start, {np.shape(start.T)}, and the points, {values.shape}, do not broadcast"
        ) from None
    return Start(*own), values


def path_table(
    fluid: Fluid, T: Array, held: tuple[str, Array], asked: tuple[str, Array], doubts: list[str], what: str
) -> Array:
    """The states at T and a `held` variable, with the call's one warning. The points were `asked` for by another."""
    (name, values), shape = asked, T.shape
    table, _ = fluid._evaluator.evaluate(("T", held[0]), T, held[1], shape)
    is_valid = np.isfinite(values) & ((values >= 0) | name.endswith("velocity"))
    table[REASON_ROW, (np.isnan(T) & is_valid).ravel()] = Reason.NO_SOLUTION
    diagnosis = Diagnosis(fluid._evaluator, fluid._recipe, (name,), what)
    diagnosis.add(table, (values,), shape)
    if not shape and (error := diagnosis.error()):
        raise error
    if doubts := [*doubts, *filter(None, [diagnosis.warning()])]:
        warnings.warn("; ".join(doubts), StatusWarning, stacklevel=4 if what == "Hugoniot" else 3)
    return table


def _speeds(fluid: Fluid, start: Start, table: Array, still: Any) -> Array:
    """Relative to the fluid ahead."""
    p0, V0, sound_speed, still = map(np.ravel, (start.p, start.V, start.sound_speed, still))
    work, squeeze = (table[P_ROW] - p0) * V0 / fluid._mixture.molar_mass, 1 - table[V_ROW] / V0
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(still, [sound_speed + 0 * work, 0 * work], np.sqrt([work / squeeze, work * squeeze]))


def shock_states(fluid: Fluid, start: Start, name: str, values: Array, doubts: list[str]) -> Shock:
    """At pressures or densities."""

    def excess(table: Array, u0: Array, p0: Array, V0: Array) -> Array:
        with np.errstate(invalid="ignore"):
            return table[ROWS["u"]] - u0 - (table[P_ROW] + p0) * (V0 - table[V_ROW]) / 2

    start, values = _spread(start, values)
    T = temperatures(fluid._evaluator, name, values, start.T, excess, start.u, start.p, start.V)
    p, V = fluid._evaluator.evaluate(("T", name), T, values, T.shape, whole=False)[0][[P_ROW, V_ROW]].reshape(
        2, *T.shape
    )
    rise, squeeze = 1 - start.p / np.maximum(p, 1e-200), 1 - V / start.V
    still = (np.abs(rise) < 1e-9) & (np.abs(squeeze) < 1e-9)
    T = np.where(still | ((rise > 0) & (squeeze > 0)), T, np.nan)  # A shock only compresses.
    table = path_table(fluid, T, (name, values), (name, values), doubts, "Hugoniot")
    return Shock(table, T.shape, fluid._mixture, _speeds(fluid, start, table, still), fluid.model)


def driven_states(fluid: Fluid, start: Start, particle: Callable[..., Array], *more: Any) -> tuple[Array, Array, Array]:
    """T, V and the particle velocity behind the shock in which that is `particle(1 - V/V0, V0, *more)`."""
    mass = fluid._mixture.required_mass()

    def rise(x: Array, V0: Array, *own: Array) -> Array:
        speed = particle(x, V0, *own)
        return np.where(speed > 0, mass / V0 * speed * speed / x, np.nan)

    x, T = squeezes(fluid._evaluator, (start.p, start.V, start.u), rise, *more)
    return T, start.V * (1 - x), particle(x, start.V, *more)


def _by_velocity(fluid: Fluid, start: Start, name: str, asked: Array, relative: Array, doubts: list[str]) -> Shock:
    is_shock = name == "shock_velocity"
    start, relative = _spread(start, relative)
    possible = np.where(is_shock & (relative < start.sound_speed), np.nan, relative)  # No shock is slower than sound.
    T, V, particle = driven_states(fluid, start, lambda x, V0, speed: speed * (x if is_shock else 1), possible)
    still = (relative == 0) & (not is_shock) & ~start.measured.astype(bool)
    T, V = np.where(still, [start.T, start.V], [T, V])
    table = path_table(fluid, T, ("V", V), (name, asked), doubts, "Hugoniot")
    with np.errstate(invalid="ignore", divide="ignore"):
        speeds = np.where(still, [start.sound_speed, relative], [particle / (1 - V / start.V), particle])
    speeds[1 - is_shock] = relative + 0 * T
    return Shock(table, T.shape, fluid._mixture, speeds.reshape(2, -1), fluid.model)


def _frame(start: Any) -> tuple[Any, int]:
    """The velocity of the fluid ahead, and the new wave's direction: back into a fluid that a wave has passed."""
    return (start.particle_velocity, -start._direction) if isinstance(start, Wave) else (0.0, 1)


def _in_frame(wave: Wave, ahead: Any, direction: int) -> Any:
    speeds = np.broadcast_to(ahead, wave.shape).ravel() + direction * wave._speeds
    speeds.setflags(write=False)
    wave.__dict__.update(_speeds=speeds, _direction=direction)
    return wave


def hugoniot(
    fluid: Description | Fluid,
    *,
    T0: Any = None,
    p0: Any = None,
    V0: Any = None,
    rho0: Any = None,
    u0: Any = None,
    p: Any = None,
    V: Any = None,
    rho: Any = None,
    up: Any = None,
    Us: Any = None,
    phase: str | None = None,
    start: State | None = None,
) -> Shock:
    """The states behind a shock, at the pressures `p`, at `V` or `rho`, or at the velocities `up` or `Us`.

    The fluid ahead is at rest at T0, and p0, V0 or rho0; near boiling it is the liquid, unless `phase` is "gas". With a
    volume, p0 overrides the pressure there, and u0 always overrides the energy. With `start`, an earlier shock, this
    is a second one, reflected into the moving fluid. The result is a `State` with `shock_velocity` and
    `particle_velocity`. Those, `up` and `Us` are in the frame in which the first fluid is at rest.
    """
    fluid, doubts = Fluid(fluid), list[str]()
    points, labels = aligned({"p": p, "V": V, "rho": rho, "particle_velocity": up, "shock_velocity": Us})
    name, values = one_of(fluid, "p, V, rho, up and Us", **points)
    ahead = announced_start(fluid, doubts, start, phase, T0=T0, p0=p0, V0=V0, rho0=rho0, u0=u0)
    (speed, direction), values = _frame(start), _spread(ahead, values)[1]
    if name.endswith("velocity"):
        found = _by_velocity(fluid, ahead, name, values, direction * (values - speed), doubts)
    else:
        found = shock_states(fluid, ahead, name, values, doubts)
    return _in_frame(found, speed, direction)._labelled(labels or getattr(start, "_labels", None))


def _gain(fluid: Fluid, start: Start, rho: Array, doubts: list[str]) -> Array:
    """The integral of c d ln(rho) along the isentrope, which is that of dp/(rho c)."""
    with np.errstate(divide="ignore", invalid="ignore"):
        span, s = np.log(rho * np.ravel(start.V)), np.ravel(start.s)[:, None]
        nodes = np.exp(np.outer(span, _NODES)) / np.ravel(start.V)[:, None]
    table = fluid._evaluator.evaluate(("rho", "s"), nodes, s, nodes.shape)[0]
    passed = {*STATUSES[table[REASON_ROW].reshape(nodes.shape)[np.isfinite(span)].astype(int)].flat} & {
        "unstable",
        "solid",
    }
    doubts += [f"on its way the isentrope passes states that are {status}" for status in sorted(passed)]
    return span * (table[ROWS["sound_speed"]].reshape(nodes.shape) @ _WEIGHTS)


def isentrope(
    fluid: Description | Fluid,
    *,
    T0: Any = None,
    p0: Any = None,
    V0: Any = None,
    rho0: Any = None,
    p: Any = None,
    V: Any = None,
    rho: Any = None,
    phase: str | None = None,
    start: State | None = None,
) -> State:
    """The states that have the entropy of the start, at the pressures `p`, or at `V` or `rho`.

    The start is as in `hugoniot`. From a shock as `start`, this is its release: a wave that runs back into the moving
    fluid. The result then has a `particle_velocity`, which rises as the pressure falls.
    """
    fluid, doubts = Fluid(fluid), list[str]()
    points, labels = aligned({"p": p, "V": V, "rho": rho})
    name, values = one_of(fluid, "p, V and rho", **points)
    ahead, values = _spread(announced_start(fluid, doubts, start, phase, T0=T0, p0=p0, V0=V0, rho0=rho0), values)
    T = temperatures(fluid._evaluator, name, values, ahead.T, lambda table, s: table[S_ROW] - s, ahead.s, cools=True)
    if start is None:
        doubts = [doubt.partition("; if")[0] for doubt in doubts]
        table = path_table(fluid, T, (name, values), (name, values), doubts, "isentrope")
        return State(table, T.shape, fluid._mixture, fluid.model)._labelled(labels)
    gain = _gain(
        fluid, ahead, fluid._evaluator.evaluate(("T", name), T, values, T.shape, whole=False)[0][RHO_ROW], doubts
    )
    table = path_table(fluid, T, (name, values), (name, values), doubts, "isentrope")
    found = Wave(table, T.shape, fluid._mixture, np.array([np.nan * gain, gain]), fluid.model)
    return _in_frame(found, *_frame(start))._labelled(labels or start._labels)
