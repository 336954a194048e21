"""State variables, from the kind of unit that they were given in to molar SI."""

from typing import Any

from hotfluid._arrays import Array
from hotfluid._errors import InputError
from hotfluid._quantities import INPUT_KINDS, QUANTITIES
from hotfluid._units import AVOGADRO, convert
from hotfluid.substances.mixture import Mixture


def to_molar(mixture: Mixture, name: str, values: Array, kind: str | None) -> tuple[str, Array]:
    """The variable's name and values. `kind` is the kind of SI unit that they are in, or None for the fluid's own."""
    if kind is None:
        return name, values
    if mixture.reduced:
        raise InputError(
            f"{QUANTITIES[name].title}: this fluid is in reduced units, so {name} is a plain number; "
            "for real units, give its potential's sizes"
        )
    if kind == "mass density":
        return "mass_density", values
    if kind.startswith("specific"):
        return name, values * mixture.required_mass()
    return name, values * AVOGADRO if kind == "volume" else values


def read_variable(mixture: Mixture, name: str, value: Any) -> tuple[str, Array]:
    """From numbers, text or a pint quantity."""
    return to_molar(mixture, name, *convert(value, INPUT_KINDS[name], QUANTITIES[name].title))
