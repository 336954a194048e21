"""The measured columns of a table, in molar SI, with their relative errors."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.base.errors import InputError
from hotfluid.io.reading.component_titles import read_component_title
from hotfluid.io.reading.fractions import titled_fractions
from hotfluid.io.reading.reader import Reader
from hotfluid.substances.fractions import mean_mass
from hotfluid.substances.mixture import Mixture
from hotfluid.substances.variables import to_molar


class Columns:
    """Every density becomes "V", or "V/V0" if it is relative."""

    def __init__(self, mixture: Mixture, reader: Reader):
        self._mixture, self.reader = mixture, reader
        self.values: dict[str, Array] = {}
        self.errors: dict[str, Array] = {}
        #: What the account should say of some rows.
        self.notes: dict[str, Any] = {}
        fractions = titled_fractions(mixture, reader)
        self.x = fractions.x if fractions else None
        self.take(("T", "p", "sound_speed", "shock_velocity", "particle_velocity"))
        self._take_volume("V", ("rho", "V"))
        self._take_volume("V/V0", ("rho/rho0", "V/V0"))
        for name in mixture.names if len(mixture.names) > 1 else ():
            self._take_activity(name)

    def _take_activity(self, name: str) -> None:
        reader = self.reader
        titles = {k: read_component_title(text, self._mixture.names) for k, text in enumerate(reader.texts)}
        scales = {k: own.scale for k, own in titles.items() if own and own[:2] == ("activity", name)}
        found = [k for k in scales if k in reader.named] or list(scales)
        if len(found) > 1:
            raise InputError(
                f"{reader.table.name}: {' and '.join(map(reader.quoted, found))} could each be the activity of {name}; "
                f"say which, as in --given 'a({name})={found[0] + 1}'"
            )
        if found:
            self.values[f"activity_{name}"] = reader.numbers(found[0], scales[found[0]], f"the activity of {name}")

    def take_starts(self) -> None:
        self.take(("T0", "p0", "u0"), with_errors=False)
        self._take_volume("V0", ("rho0", "V0"))

    def take(self, keys: Iterable[str], with_errors: bool = True) -> None:
        for key in keys:
            for index in self.reader.measured(key):
                self._take(key, index, with_errors)

    def _molar(self, index: int) -> Array:
        name, values = to_molar(self._mixture, *self.reader.variable(index), self.x)
        if name in ("rho", "mass_density"):
            mass = (
                1.0
                if name == "rho"
                else self._mixture.required_mass()
                if self.x is None
                else mean_mass(self._mixture, self.x)
            )
            with np.errstate(divide="ignore", over="ignore"):
                return mass / values
        return values

    def _take(self, key: str, index: int, with_errors: bool) -> None:
        reader = self.reader
        self.values[key] = self._molar(index)
        if not with_errors or (errors := reader.relative_errors(index)) is None:
            return
        # An error of 0 in p or T means that it is exact. In the measured value it would outweigh all the rest.
        lacking = ~(np.isfinite(errors) & ((errors > 0) | (key in ("p", "T"))))
        if lacking.all():
            self.notes[f"the errors of {key} are all blank or 0, and are not used"] = np.arange(len(errors))
            return
        rows = np.flatnonzero(lacking & (self.values[key] > 0))
        self.notes[f"given the median relative error of {key}, as their own is blank or 0"] = rows
        self.errors[key] = np.where(lacking, np.median(errors[~lacking]), errors)

    def _take_volume(self, key: str, ways: tuple[str, str]) -> None:
        """Of several ways to give it, the first that is named, plain, or has errors. The others must agree."""
        reader, found, refusals = self.reader, list[int](), []
        for way in ways:
            try:
                found += reader.measured(way)
            except InputError as error:
                refusals.append(
                    (any(reader.title(k).is_plain or reader.title(k).unit for k in reader.holding(way)), error)
                )
        if refusals and (not found or any(matters for matters, _ in refusals)):
            raise refusals[0][1]
        if key == "V/V0" and "V" in self.values:
            reader.reasons |= dict.fromkeys(found, "another column gives the volume")
            return
        if not found:
            return

        def standing(k: int) -> tuple[bool, bool]:
            return k not in reader.named, bool(reader.title(k).words or "atom" in reader.title(k).unit)

        first, *others = sorted(found, key=lambda k: (*standing(k), reader.error_column(k) is None, k))
        self._take(key, first, key != "V0")
        for other in others:
            reader.reasons[other] = "another column gives the volume"
            if standing(other) == standing(first) and self._differs(self.values[key], other):
                raise reader.question([first, other], "the volume, and they differ")

    def _differs(self, volumes: Array, index: int) -> bool:
        with self.reader.aside(), suppress(InputError), np.errstate(all="ignore"):
            ratios = np.abs(self._molar(index) / volumes - 1)
            return bool(np.isfinite(ratios).any() and np.median(ratios[np.isfinite(ratios)]) > 0.02)
        return False
