"""Shock measurements: any two of p, V and the two velocities give the others, from the state ahead."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.base.errors import InputError
from hotfluid.thermo.fluid import Fluid, core_of, fixed_core
from hotfluid.thermo.paths.starts import Start, path_start

US, UP = "shock_velocity", "particle_velocity"
#: The first pair that a row has is the one that is used.
_PAIRS = (("p", "V"), (US, UP), ("p", UP), ("p", US), (US, "V"), (UP, "V"))


class Ahead(NamedTuple):
    """The state ahead of a shock, as the user gave it."""

    T0: Any = None
    p0: Any = None
    V0: Any = None
    rho0: Any = None
    u0: Any = None
    phase: str | None = None

    def start(self, fluid: Fluid, doubts: list[str] | None = None) -> Start:
        if self.T0 is None:
            raise InputError("the state ahead of a shock needs T0")
        # A table's notes, such as that the liquid is taken, are given with its doubts.
        found: list[str] = [] if doubts is None else doubts
        return path_start(fixed_core(fluid), *self, found, found).start

    def with_row(self, own: Mapping[str, Any]) -> "Ahead":
        """With a row's own values in place of these."""
        own = {name: value for name, value in own.items() if np.isfinite(value)}
        return (self._replace(rho0=None) if "V0" in own else self)._replace(**own)


def _jump(pair: tuple[str, str], known: Mapping[str, Array], start: Start, mass: float) -> tuple[Array, Array]:
    """p and V."""
    first, second = known[pair[0]], known[pair[1]]
    if pair == ("p", "V"):
        return first, second
    if pair[0] == "p":
        other = (first - start.p) * start.V / (mass * second)
        shock, particle = (other, second) if pair[1] == UP else (second, other)
    elif pair[1] == "V":
        squeeze = 1 - second / start.V
        shock, particle = (first, first * squeeze) if pair[0] == US else (first / squeeze, first)
    else:
        shock, particle = first, second
    return start.p + mass / start.V * shock * particle, start.V * (1 - particle / shock)


class Shots(NamedTuple):
    #: By name: p, V, "V/V0" and the velocities, with NaN where a row has none; and their relative errors.
    values: dict[str, Array]
    errors: dict[str, Array]
    #: The different starts, and each row's.
    aheads: list[Ahead]
    numbers: Any

    def part(self, rows: Any) -> "Shots":
        values, errors = ({name: column[rows] for name, column in own.items()} for own in self[:2])
        return Shots(values, errors, self.aheads, self.numbers[rows])

    def solved(self, fluid: Fluid) -> tuple[Start, Array, Array, Array]:
        """Each row's start, p and V; and for two independent errors, the changes that each makes in ln V and ln p."""
        starts = np.array([ahead.start(fluid) for ahead in self.aheads], dtype=float)
        start, known, errors = Start(*starts[self.numbers].T), dict(self.values), dict(self.errors)
        if "V/V0" in known:
            known["V"] = known.pop("V/V0") * start.V
            errors |= {"V": errors["V/V0"]} if "V/V0" in errors else {}
        p, V = known.get("p", np.nan * start.V), np.nan * start.V
        changes, has_errors = np.zeros((2, 2, len(V))), np.zeros(len(V), bool)
        for pair in (pair for pair in _PAIRS if {*pair} <= known.keys()):
            mass = 1.0 if pair == ("p", "V") else core_of(fluid).mixture.required_mass()
            with np.errstate(all="ignore"):
                own_p, own_V = _jump(pair, known, start, mass)
                has = (known[pair[0]] > 0) & (known[pair[1]] > 0) & (own_V > 0) & (own_p > 0)
                p, V = np.where(has & np.isnan(V), [own_p, own_V], [p, V])
                for k, name in enumerate(pair):
                    if name in errors:
                        moved = _jump(pair, known | {name: known[name] * (1 + 1e-7)}, start, mass)
                        change = np.log([moved[1] / own_V, moved[0] / own_p]) * 1e7 * errors[name]
                        changes[k] = np.where(has & ~has_errors, change, changes[k])
            has_errors |= has & bool({*pair} & errors.keys())
        return start, p, V, changes
