"""Impedance matching: the shock that a flyer, or a shocked standard, drives into a fluid."""

from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.base.errors import InputError
from hotfluid.base.labels import aligned
from hotfluid.base.units import split_quantity
from hotfluid.base.values import convert, convert_scalar, plain_number
from hotfluid.substances.recipes import Description
from hotfluid.substances.variables import read_variable
from hotfluid.thermo.fluid import Fluid, fixed_core
from hotfluid.thermo.paths.common import Doubts, Frame, ahead_of, announced_start, path_table
from hotfluid.thermo.paths.errors import OnHugoniot
from hotfluid.thermo.paths.hugoniot import driven_states
from hotfluid.thermo.paths.waves import FROM_VELOCITY, Shock

_STEP = 1e-4


def _material(standard: Any, reduced: bool) -> tuple[float, float, float]:
    if not isinstance(standard, list | tuple) or len(standard) != 3:
        raise InputError("the standard is its density, c0 and s, as ('2.70 g/cm3', '5.35 km/s', 1.34)")
    density, c0 = (
        convert_scalar(x, (kind,), f"the standard's {kind}")[0] for x, kind in zip(standard, ("mass density", "speed"))
    )
    s = plain_number(standard[2], "the standard's s")
    if not (density > 0 and c0 > 0 and 0 <= s < 5):
        raise InputError("the standard's density and c0 must be positive, and its s between 0 and 5")
    if not reduced and (density < 30 or c0 < 30):
        raise InputError("the standard's density and c0 are in kg/m3 and m/s; or give units, as '2.70 g/cm3'")
    return density, c0, s


def impedance_match(
    fluid: Description | Fluid,
    *,
    standard: Any,
    flyer: Any = None,
    Us: Any = None,
    up: Any = None,
    error: Any = 0.0,
    T0: Any,
    p0: Any = None,
    V0: Any = None,
    rho0: Any = None,
    u0: Any = None,
    phase: str | None = None,
) -> Shock:
    """The shock in a fluid, from a velocity that was measured in a solid.

    `standard` is the solid's density, c0 and s, with Us = c0 + s up. Either it hits the fluid, or a plate of itself, at
    the velocity `flyer`; or it carries a shock with the velocity `Us` or `up` into the fluid. Its release is taken as
    the mirror image of its Hugoniot. `error` is the standard error of that velocity, perhaps as "1%", and
    `Shock.errors` has those that follow from it. The start is as in `hugoniot`.
    """
    core, doubts = fixed_core(fluid), Doubts()
    (density, c0, s), mass = _material(standard, core.mixture.reduced), core.mixture.required_mass()
    given, labels = aligned({name: x for name, x in (("flyer", flyer), ("Us", Us), ("up", up)) if x is not None})
    if len(given) != 1:
        raise InputError("give one measured velocity: flyer, or the standard's Us or up")
    name, measured = given.popitem()
    measured = read_variable(core.mixture, "particle_velocity", measured)[1]
    if isinstance(error, str) and (percent := split_quantity(error)) and percent[1] == "%":
        error = np.abs(measured) * percent[0] / 100
    spread = convert(error, ("speed",), "the velocity's error")[0]
    if not (spread >= 0).all() or spread.shape not in ((), measured.shape) or (name == "Us" and not s):
        raise InputError("the error is one value from 0 up, or one for each velocity; and Us needs an s above 0")
    departure = announced_start(core, doubts, None, phase, T0=T0, p0=p0, V0=V0, rho0=rho0, u0=u0)
    start = departure.start
    # The velocity at which the solid's mirrored Hugoniot has no pressure, and its slope in the measured one.
    slope = {"flyer": 1.0, "up": 2.0, "Us": 2 / (s or 1)}[name]
    free = slope * (measured - c0 * (name == "Us"))

    def particle(x: Array, V0: Array, free: Array) -> Array:
        """Where the fluid's rho0 up²/x equals the solid's density (c0 + s d) d, with d = free - up."""
        a, b, c = mass / (V0 * x * density) - s, c0 + 2 * s * free, np.where(free > 0, (c0 + s * free) * free, np.nan)
        return 2 * c / (b + np.sqrt(b * b + 4 * a * c))

    T, V, speed = driven_states(core, start, particle, np.multiply.outer([1, 1 + _STEP, 1 - _STEP], free))
    shock = speed / (1 - V / start.V)
    values = {"p": start.p + mass / start.V * shock * speed, "T": T, "mass_density": mass / V}
    values |= {"shock_velocity": shock, "particle_velocity": speed}
    table = path_table(core, T[0, ...], ("V", V[0]), ("measured_velocity", measured), doubts, "Hugoniot")
    extras = Frame().extras(free.shape, shock_velocity=shock[0], particle_velocity=speed[0])
    with np.errstate(invalid="ignore", divide="ignore"):
        for key, own in values.items():
            extras[FROM_VELOCITY + key] = np.ravel(np.abs(own[1] - own[2]) / (2 * _STEP * free) * slope * spread)
    impedance = np.ravel(density * (c0 + 2 * s * (free - speed[0])))
    origin = OnHugoniot(ahead_of(departure, free.shape), "standard", impedance, np.ravel(slope * spread + 0 * free))
    return Shock(table, free.shape, core, labels, extras, origin)
