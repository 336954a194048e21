"""Units: from text and pint quantities to SI floats.

The usual units are in a table, because pint takes longer to start than the rest of a command takes to run, and
because people write them in any letter case. Everything else goes to pint.
"""

import math
import re
import unicodedata
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from hotfluid._arrays import Array
from hotfluid._errors import InputError

AVOGADRO = 6.02214076e23
BOLTZMANN = 1.380649e-23
GAS_CONSTANT = AVOGADRO * BOLTZMANN

SI = {
    "temperature": "K",
    "pressure": "Pa",
    "molar density": "mol/m3",
    "mass density": "kg/m3",
    "molar volume": "m3/mol",
    "specific volume": "m3/kg",
    "volume": "m3",
    "energy": "J",
    "molar energy": "J/mol",
    "specific energy": "J/kg",
    "molar entropy": "J/(mol K)",
    "specific entropy": "J/(kg K)",
    "length": "m",
    "time": "s",
    "speed": "m/s",
    "molar mass": "kg/mol",
}

COMMON = {
    "temperature": {"K": 1, "kK": 1e3, "degC": 1, "degF": 5 / 9},
    "pressure": {
        "Pa": 1,
        "mPa": 1e-3,
        "hPa": 100,
        "kPa": 1e3,
        "MPa": 1e6,
        "GPa": 1e9,
        "TPa": 1e12,
        "bar": 1e5,
        "mbar": 100,
        "kbar": 1e8,
        "Mbar": 1e11,
        "atm": 101325,
        "psi": 6894.757293168364,
    },
    "molar density": {"mol/m3": 1, "kmol/m3": 1e3, "mol/L": 1e3, "mol/dm3": 1e3, "mol/cm3": 1e6},
    "mass density": {"kg/m3": 1, "g/L": 1, "kg/L": 1e3, "g/mL": 1e3, "g/cm3": 1e3, "g/cc": 1e3},
    "molar volume": {
        "m3/mol": 1,
        "m3/kmol": 1e-3,
        "L/mol": 1e-3,
        "dm3/mol": 1e-3,
        "cm3/mol": 1e-6,
        "cc/mol": 1e-6,
        "mL/mol": 1e-6,
    },
    "specific volume": {"m3/kg": 1, "cm3/g": 1e-3},
    "volume": {"angstrom3": 1e-30, "nm3": 1e-27},
    "energy": {"J": 1, "eV": 1.602176634e-19},
    "molar energy": {"J/mol": 1, "kJ/mol": 1e3},
    "specific energy": {"J/kg": 1, "kJ/kg": 1e3, "J/g": 1e3, "kJ/g": 1e6, "MJ/kg": 1e6, "mJ/kg": 1e-3},
    "molar entropy": {"J/(mol K)": 1, "J/mol/K": 1, "J/K/mol": 1, "kJ/(mol K)": 1e3, "kJ/mol/K": 1e3},
    "specific entropy": {"J/(kg K)": 1, "J/kg/K": 1, "kJ/(kg K)": 1e3, "kJ/kg/K": 1e3, "J/(g K)": 1e3},
    "length": {"m": 1, "nm": 1e-9, "pm": 1e-12, "angstrom": 1e-10},
    "speed": {"m/s": 1, "km/s": 1e3},
    "time": {"ps": 1e-12, "fs": 1e-15},
    "molar mass": {"kg/mol": 1, "g/mol": 1e-3},
}
_OFFSETS = {"degC": 273.15, "degF": 459.67 * 5 / 9}
# Pint would read C as coulomb and A as ampere; no quantity of ours is either.
_SPELLINGS = {
    **dict.fromkeys(["c", "°c", "oc", "° c", "deg c", "celsius", "°с"], "degC"),
    **dict.fromkeys(["f", "°f", "deg f"], "degF"),
    **dict.fromkeys(["°k", "kelvin", "к"], "K"),
    **dict.fromkeys(["a", "å"], "angstrom"),
    **dict.fromkeys(["a3", "å3"], "angstrom3"),
    "па": "Pa",
    "гпа": "GPa",
    "бар": "bar",
    "кбар": "kbar",
}

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
_QUANTITY = re.compile(rf"\s*({NUMBER})\s*(.*?)\s*", re.DOTALL)
# Names with small whole powers, and nothing else: pint would evaluate any arithmetic, such as 9**9**9.
_FACTOR = r"(?:°?[^\W\d]+(?:-?\d)?(?![^\W_]))"
_UNIT = re.compile(rf"\(?{_FACTOR}\)?(?:[ /]\(?{_FACTOR}\)?){{0,5}}")


class Unit(NamedTuple):
    """A value in this unit is `value * scale + offset` in the SI unit of its kind."""

    kind: str
    scale: float
    offset: float = 0.0


_TABLE = {
    name: Unit(kind, float(scale), _OFFSETS.get(name, 0.0))
    for kind, scales in COMMON.items()
    for name, scale in scales.items()
}


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def pint_spelling(unit: str) -> str:
    return re.sub(r"(?<=[^\W\d])(-?\d)", r"**\1", unit)


def _tidy(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).replace("−", "-").strip()
    text = re.sub(r"(?<=[^\W\d])(?:\^|\*\*)(?=-?\d)", "", text)
    text = re.sub(r"[\s*·⋅]+|(?<=[^\W\d])\.(?=[^\W\d])", " ", text)
    return re.sub(r" ?/ ?", "/", text)


def _from_pint(name: str) -> Unit | None:
    # Pint's parser raises errors of many kinds, and all of them mean the same to us.
    with suppress(Exception):
        zero, one = (_registry().Quantity(x, pint_spelling(name)) for x in (0.0, 1.0))
        for kind, si in SI.items():
            if one.is_compatible_with(pint_spelling(si)):
                offset = zero.m_as(pint_spelling(si))
                return Unit(kind, one.m_as(pint_spelling(si)) - offset, offset)
    return None


@lru_cache(maxsize=1024)
def _lookup(text: str) -> tuple[tuple[str, Unit], ...]:
    """Every unit that `text` can mean."""
    name = _tidy(text) if len(text) < 60 else ""
    name = _SPELLINGS.get(name.lower(), name)
    if name in _TABLE:
        return ((name, _TABLE[name]),)
    if alike := tuple((other, unit) for other, unit in _TABLE.items() if other.lower() == name.lower()):
        return alike
    unit = _from_pint(name) if _UNIT.fullmatch(name) else None
    return ((name, unit),) if unit else ()


def is_unit(text: str, kinds: tuple[str, ...] = tuple(SI)) -> bool:
    return any(unit.kind in kinds for _, unit in _lookup(text))


def example_units(kinds: tuple[str, ...]) -> str:
    favourite = {"pressure": "GPa", "molar volume": "cm3/mol", "mass density": "g/cm3", "length": "angstrom"}
    return " or ".join(favourite.get(kind, SI[kind]) for kind in kinds[:2])


def parse_unit(text: str, kinds: tuple[str, ...], what: str) -> Unit:
    """The unit that `text` names, which must be of one of `kinds`. `what` names the quantity in errors."""
    found = {name: unit for name, unit in _lookup(text) if unit.kind in kinds}
    if not found:
        raise InputError(f"{what}: {text!r} is not a unit of {kinds[0]}; use one such as {example_units(kinds)}")
    if len(found) > 1:
        raise InputError(f"{what}: {text!r} could be {' or '.join(found)}; write it in the right letter case")
    return next(iter(found.values()))


def split_quantity(text: str) -> tuple[float, str] | None:
    """The number that `text` starts with and the rest of it, or None."""
    match = _QUANTITY.fullmatch(text.replace("−", "-")) if len(text) < 200 else None
    return (float(match[1].lower().replace("d", "e")), match[2]) if match else None


def is_pint(value: object) -> bool:
    return hasattr(value, "units") and hasattr(value, "m_as")


def convert(value: Any, kinds: tuple[str, ...], what: str) -> tuple[Array, str | None]:
    """Numbers, a pint quantity or text such as "20 GPa", in SI. The kind is None where no unit was given."""
    if is_pint(value):
        for kind in kinds:
            if value.is_compatible_with(si := pint_spelling(SI[kind])):
                return np.asarray(value.m_as(si), dtype=float), kind
        if not value.dimensionless:
            raise InputError(f"{what}: '{value.units}' is not a unit of {kinds[0]}")
        value = value.m_as("")
    if isinstance(value, str):
        parts = split_quantity(value)
        if parts is None:
            raise InputError(f"{what}: cannot read {value[:40]!r}; expected a number and its unit")
        if not parts[1]:
            return np.asarray(parts[0]), None
        unit = parse_unit(parts[1], kinds, what)
        return np.asarray(parts[0] * unit.scale + unit.offset), unit.kind
    try:
        if isinstance(value, list | tuple) and value and is_pint(value[0]):
            return convert(type(value[0]).from_list(list(value)), kinds, what)
        if np.iscomplexobj(value) or np.asarray(value).dtype == bool:
            raise TypeError
        if np.ma.isMaskedArray(value):
            value = np.ma.filled(value.astype(float), np.nan)
        return np.asarray(value, dtype=float), None
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what}: expected real numbers or a quantity, not {value!r:.60}") from None


def convert_scalar(value: Any, kinds: tuple[str, ...], what: str) -> tuple[float, str | None]:
    """As `convert`, for one finite number."""
    number, kind = convert(value, kinds, what)
    if number.ndim or not math.isfinite(number):
        raise InputError(f"{what}: expected one finite number, not {value!r:.60}")
    return float(number), kind


def plain_number(value: Any, what: str) -> float:
    """One finite number that has no unit."""
    if isinstance(value, bool) or not isinstance(value, int | float | np.integer | np.floating):
        raise InputError(f"{what} must be a plain number, not {value!r:.60}")
    return convert_scalar(value, (), what)[0]
