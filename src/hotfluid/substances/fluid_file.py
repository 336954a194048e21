"""Fluid files. The format is described in docs/formats.md."""

import json
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from hotfluid.base.errors import InputError, unknown, within
from hotfluid.base.text import read_text
from hotfluid.potentials.pair import parameters
from hotfluid.substances.component import Component, Limits
from hotfluid.substances.derivation import derivation_entries, read_derivation
from hotfluid.substances.entries import (
    TableReader,
    check_keys,
    potential_entries,
    potential_keys,
    read_limits,
    read_potential,
)
from hotfluid.substances.evidence import evidence_entries, read_evidence
from hotfluid.substances.ideal_gas import TABLE_SHAPE
from hotfluid.substances.mixture import Recipe, check_count
from hotfluid.substances.species import find_species

VERSION = 3
_MAX_BYTES = 20_000_000
_TOP_KEYS = ("version", "units", "model", "mixing", "component", "pair")
_EXTRAS = ("name", "molar_mass", "cv_ideal", "ideal_gas")
_COMPONENT_KEYS = (*_EXTRAS, "fraction", "range", "source", "freezing", "derived", "real", "ideal_table")


def _tables(data: dict[str, Any], key: str) -> list[Any]:
    if not isinstance(tables := data.get(key, []), list):
        raise InputError(f"write each {key} under [[{key}]], with double brackets")
    return tables


def _ideal_table(rows: Any) -> tuple[tuple[float, ...], ...]:
    if rows is None:
        return ()
    with suppress(TypeError, ValueError):
        if (values := np.array(rows, dtype=float)).shape == TABLE_SHAPE and np.isfinite(values).all():
            return tuple(map(tuple, values.tolist()))
    raise InputError("ideal_table is damaged; run build again")


def _component(table: dict[str, Any], reduced: bool, read_table: TableReader) -> str | Component:
    check_keys(table, (*_COMPONENT_KEYS, *potential_keys()), reduced)
    if table.keys() <= {"name", "fraction"} and (formula := find_species(str(table.get("name")))):
        return formula
    if reduced and "range" in table:
        raise InputError("a range is for components in real units")
    component = Component(
        read_potential(table, reduced, read_table), **{key: table[key] for key in _EXTRAS if key in table}
    )
    if freezing := table.get("freezing"):
        check_keys(freezing, potential_keys(), reduced)
        freezing = read_potential(freezing, reduced)
    with within("derived"):
        derived = read_derivation(table["derived"], component.potential) if "derived" in table else None
    with within("real"):
        evidence = read_evidence(table["real"], repr(component.potential)) if "real" in table else None
    component = component._with(evidence=evidence, ideal_table=_ideal_table(table.get("ideal_table")))
    limits, source = read_limits(table.get("range", {})), str(table.get("source", ""))
    return component._with(limits=limits, freezing=freezing or None, source=source, derivation=derived)


def _recipe(name: str, data: dict[str, Any], read_table: TableReader) -> Recipe:
    if type(version := data.get("version", 1)) is not int or version < 1:
        raise InputError(f"version must be a whole number without quotes, not {version!r}")
    if version > VERSION:
        raise InputError(f"this hotfluid reads fluid files up to version {VERSION}, not {version!r}; upgrade it")
    check_keys(data, _TOP_KEYS)
    if (units := data.get("units", "real")) not in ("real", "reduced"):
        raise unknown("units", units, ("real", "reduced"))
    components = _tables(data, "component")
    if not components:
        raise InputError("there is no [[component]]")
    check_count(len(components))
    parts, fixed = [], any(isinstance(table, dict) and "fraction" in table for table in components)
    for number, table in enumerate(components, 1):
        with within(f"component {number}"):
            parts.append(_component(table, units == "reduced", read_table))
            if "fraction" not in table and fixed:
                raise InputError('the key "fraction" is missing; give it for every component, or for none')
    pairs: dict[Any, Any] = {}
    for number, table in enumerate(_tables(data, "pair"), 1):
        with within(f"pair {number}"):
            check_keys(table, ("components", *potential_keys()), units == "reduced")
            if not isinstance(names := table.pop("components", None), list):
                raise InputError('it needs the names of its two components, as in components = ["A", "B"]')
            if (pair := tuple(map(str, names))) in pairs:
                raise InputError("it is given twice")
            is_whole = table.keys() & {"potential", "table", "r"}
            pairs[pair] = {"potential": read_potential(table, units == "reduced", read_table)} if is_whole else table
    fractions = tuple(table["fraction"] for table in components) if fixed else None
    return Recipe(name, tuple(parts), fractions, pairs, data.get("model"), data.get("mixing"))


def read_fluid_file(path: Path, read_table: TableReader) -> Recipe:
    def beside(name: Path, *arguments: Any, **keys: Any) -> Any:
        return read_table(path.parent / name, *arguments, **keys)

    text = read_text(path, max_bytes=_MAX_BYTES)
    with within(str(path)):
        try:
            return _recipe(path.stem, tomllib.loads(text), beside)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(f"not valid TOML: {error}. Text and values with units go in straight quotes") from None


def inline_table(entries: dict[str, str]) -> str:
    return "{ " + ", ".join(f"{key} = {value}" for key, value in entries.items()) + " }"


def limits_text(limits: Limits) -> str:
    units = {"T_min": ("K", 1), "T_max": ("K", 1), "p_max": ("GPa", 1e9)}
    return inline_table({key: f'"{getattr(limits, key) / scale:.12g} {unit}"' for key, (unit, scale) in units.items()})


def _text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _component_entries(part: str | Component) -> dict[str, str]:
    if isinstance(part, str):
        return {"name": _text(part)}
    component, own = part, part._provenance
    optional = {
        "molar_mass": component.molar_mass and f'"{component.molar_mass * 1e3:.12g} g/mol"',
        "cv_ideal": component.cv_ideal and f'"{component.cv_ideal:.12g} J/(mol K)"',
        "ideal_gas": component.ideal_gas and f'"{component.ideal_gas}"',
        "ideal_table": own.ideal_table and "[\n" + "".join(f"    {list(row)},\n" for row in own.ideal_table) + "]",
        "range": own.limits != Limits() and limits_text(own.limits),
        "freezing": own.freezing and inline_table(potential_entries(own.freezing, 12)),
        "source": own.source and _text(own.source),
    }
    entries = {"name": _text(component.name)} | potential_entries(component.potential, 12)
    return entries | {key: str(value) for key, value in optional.items() if value}


def fluid_file_text(recipe: Recipe, model: str, uncertainties: dict[str, float]) -> str:
    """The uncertainties are of its last table, which is what a fit changes."""
    mixture, tables = recipe.mixture(model), []
    for part, x in zip(recipe.parts, mixture.fractions):
        share = {"fraction": repr(x)} if mixture.fixed and len(recipe.parts) > 1 else {}
        tables.append(("component", _component_entries(part) | share))
        if not isinstance(part, str) and (derivation := part._provenance.derivation):
            tables.append(("component.derived", derivation_entries(derivation)))
        if not isinstance(part, str) and (evidence := part._provenance.evidence):
            tables.append(("component.real", evidence_entries(evidence)))
    for names in recipe.pairs:
        i, j = ([component.name for component in mixture.components].index(name) for name in names)
        pair = mixture.pairs[i][j]
        own = {"lambda": "0.0" if mixture.reduced else '"0 K"'} | potential_entries(pair, 12)
        if own.keys() >= parameters(pair).keys():  # Its numbers are enough.
            own = {key: own[key] for key in parameters(pair)}
        tables.append(("pair", {"components": f"[{_text(names[0])}, {_text(names[1])}]"} | own))
    for name, error in uncertainties.items():
        if name in tables[-1][1]:
            tables[-1][1][name] += f"  # ± {error * (1e10 if name in ('sigma', 'r_min') else 1):.2g}"
    is_new = any(kind == "component.derived" or "r" in entries for kind, entries in tables)
    is_built = any(kind == "component.real" or "ideal_table" in entries for kind, entries in tables)
    lines = [
        f"version = {3 if is_built else 2 if is_new else 1}",
        *['units = "reduced"'] * mixture.reduced,
        f'model = "{model}"',
        *[f"mixing = {_text(str(recipe.mixing))}"] * bool(recipe.mixing),
    ]
    for kind, entries in tables:
        lines += [
            "",
            f"[{kind}]" if "." in kind else f"[[{kind}]]",
            *(f"{key} = {value}" for key, value in entries.items()),
        ]
    return "\n".join(lines) + "\n"
