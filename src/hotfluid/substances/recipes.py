"""From whatever names a fluid to its recipe."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from hotfluid.base.errors import InputError, unknown
from hotfluid.base.values import plain_number
from hotfluid.potentials.pair import Potential
from hotfluid.potentials.registry import POTENTIALS, find_kind, is_formula
from hotfluid.substances.component import Component
from hotfluid.substances.entries import TableReader
from hotfluid.substances.fluid_file import read_fluid_file
from hotfluid.substances.mixture import MAX_COMPONENTS, Recipe, check_count
from hotfluid.substances.species import OUR_FIT, find_species, formulas

Part: TypeAlias = str | Potential | Component
Description: TypeAlias = Part | os.PathLike[str] | Mapping[Any, float] | Sequence[Part]

#: Dry air, as Lemmon and others 2000 take it; from CoolProp's mixture of that name.
_AIR = {"N2": 0.7812, "O2": 0.2096, "Ar": 0.0092}


def _part(part: object) -> str | Component:
    if isinstance(part, Component):
        # A user's own substance keeps its data. The component of a species stands for its potential alone.
        return part if part._provenance.evidence and part._provenance.source != OUR_FIT else part._bare()
    if isinstance(part, Recipe):
        if len(part.parts) > 1:
            raise InputError(f"a component of a mixture is one substance, and {part.name} is {len(part.parts)}")
        return part.parts[0]
    if isinstance(part, Potential):
        return Component(part)
    if not isinstance(part, str):
        raise InputError(
            f"a fluid is a name, a file, a potential, a list of those or a mapping of mole fractions, not {part!r:.60}"
        )
    if formula := find_species(part):
        return formula
    if is_formula(kind := find_kind(part)):
        return _part(kind())
    if formula := find_species(part.replace("0", "O")):
        raise InputError(f"unknown fluid {part!r}; did you mean '{formula}', with the letter O?")
    kinds = [name for name, kind in POTENTIALS.items() if is_formula(kind)]
    raise unknown("fluid", part, [*formulas(), "air", *kinds], ", or a fluid file (.toml)")


def _name(part: str | Component) -> str:
    return part if isinstance(part, str) else part.name


def _composition(text: str) -> list[tuple[str, float]]:
    check_count(text.count(",") + 1)
    items = []
    for item in text.split(","):
        name, _, fraction = item.rpartition(":")
        try:
            items.append((name.strip(), float(fraction)))
        except ValueError:
            raise InputError(f"cannot read {item!r} as name:fraction; write a mixture as A:0.7,B:0.3") from None
    return items


def _with_air(items: list[tuple[Any, Any]], share: Any) -> list[tuple[Any, Any]]:
    """With its gases in place of air."""
    if share is None:
        raise InputError("air is a mixture itself; give it a fraction, as in air:0.9,H2O:0.1, or name N2, O2 and Ar")
    total = {name: plain_number(share, "a mole fraction") * x for name, x in _AIR.items()}
    for part, x in items:
        if not (isinstance(part, str) and part.strip().lower() == "air"):
            key = (isinstance(part, str) and find_species(part)) or part
            total[key] = total.get(key, 0) + plain_number(x, "a mole fraction")
    return list(total.items())


def _is_file(description: object) -> bool:
    if not isinstance(description, str):
        return isinstance(description, os.PathLike)
    if find_species(description) or is_formula(find_kind(description)) or description.lower() == "air":
        return False
    if "," in description and description.lower().endswith(".toml"):  # A list, as H2O,mine.toml.
        return os.path.isfile(description)  # noqa: PTH113
    return description.lower().endswith(".toml") or os.path.isfile(description)  # noqa: PTH113 (never raises)


def recipe_for(description: Description, read_table: TableReader) -> Recipe:
    if _is_file(description):
        return read_fluid_file(Path(description), read_table)  # type: ignore[arg-type]
    if isinstance(description, str) and description.strip().lower() in ("air", "dry air"):
        return Recipe("air", tuple(_AIR), tuple(_AIR.values()))
    items: list[tuple[Any, float | None]]
    if isinstance(description, list | tuple):
        items = [(part, None) for part in description]
    elif isinstance(description, str) and "," in description and ":" not in description:
        items = [(part.strip(), None) for part in description.split(",", MAX_COMPONENTS)]
    elif isinstance(description, Mapping):
        items = list(description.items())
    elif isinstance(description, str) and ":" in description:
        items = [*_composition(description)]
    else:
        items = [(description, 1.0)]
    if airs := [x for part, x in items if isinstance(part, str) and part.strip().lower() == "air"]:
        items = _with_air(items, airs[0])
    check_count(len(items))
    parts = tuple(_part(recipe_for(part, read_table) if _is_file(part) else part) for part, _ in items)
    if len(set(parts)) < len(parts):
        raise InputError("a component is given twice")
    given = isinstance(description, Mapping) or items[0][1] is not None
    return Recipe(" + ".join(map(_name, parts)), parts, tuple(fraction for _, fraction in items) if given else None)
