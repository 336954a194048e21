"""States with velocities: behind a shock, and after a release."""

from typing import Any

from hotfluid.base.arrays import Array
from hotfluid.substances.mixture import Mixture
from hotfluid.thermo.state import State


class Wave(State):
    """States that a wave has set moving. Velocities are in the frame in which the very first state is at rest."""

    #: Rows: the shock's velocity, and the particles'.
    _speeds: Array
    #: 1 for a wave that runs forward, and -1 for one that runs back.
    _direction: int = 1
    #: The errors that follow from that of a measured velocity, by column.
    _errors: dict[str, Array] | None = None

    def __init__(self, table: Array, shape: tuple[int, ...], mixture: Mixture, speeds: Array, model: str | None = None):
        super().__init__(table, shape, mixture, model)
        speeds.setflags(write=False)
        self.__dict__["_speeds"] = speeds

    def __reduce__(self) -> tuple[Any, ...]:
        extras = {"_labels": self._labels, "_direction": self._direction, "_errors": self._errors}
        return type(self), (self._table, self.shape, self._mixture, self._speeds, self._model), extras

    def _one(self, values: Array) -> Any:
        return values.reshape(self.shape) if self.shape else values.item()

    @property
    def particle_velocity(self) -> Any:
        return self._one(self._speeds[1])

    def _columns(self, split: bool = True, everything: bool = False) -> dict[str, Any]:
        return super()._columns(split, everything) | {"particle_velocity": self._speeds[1]}


class Shock(Wave):
    """The states behind a shock. Make one with `hugoniot` or `impedance_match`.

    Its two velocities are in the frame in which the fluid ahead of the first shock is at rest.
    """

    @property
    def shock_velocity(self) -> Any:
        return self._one(self._speeds[0])

    @property
    def errors(self) -> dict[str, Any]:
        """After `impedance_match`: the standard errors that the measured velocity's gives, by the quantity's name."""
        return {name: self._one(values) for name, values in (self._errors or {}).items()}

    def _columns(self, split: bool = True, everything: bool = False) -> dict[str, Any]:
        errors = {f"{name}_err": values for name, values in (self._errors or {}).items()}
        speeds = {"shock_velocity": self._speeds[0], "particle_velocity": self._speeds[1]}
        return speeds | super()._columns(split, everything) | errors
