"""The built-in species. Each has one file, with a set of parameters for each model that it works with."""

import math
import tomllib
from functools import cache
from typing import Any

from hotfluid._errors import InputError
from hotfluid._units import AVOGADRO, convert_scalar
from hotfluid.data import FOLDER
from hotfluid.potentials.pair import LennardJones, Potential
from hotfluid.substances.component import Component, Parameters
from hotfluid.substances.entries import read_limits, read_potential
from hotfluid.substances.ideal_gas import spellings


@cache
def formulas() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in (FOLDER / "species").glob("*.toml")))


def find_species(name: str) -> str | None:
    """The formula of the species with this formula or name, in any letter case."""
    return spellings(formulas()).get(name.strip().lower().replace("₂", "2"))


def _potential(table: dict[str, Any]) -> Potential:
    if "b0" not in table:
        return read_potential(table)
    b0, _ = convert_scalar(table["b0"], ("molar volume",), "b0")
    return LennardJones(epsilon=table["epsilon"], sigma=math.cbrt(3 * b0 / (2 * math.pi * AVOGADRO)))


@cache
def parameter_sets(formula: str) -> dict[str, Parameters]:
    """By model, the default first."""
    data = tomllib.loads((FOLDER / "species" / f"{formula}.toml").read_text(encoding="utf-8"))
    freezing = _potential(data["freezing"])
    return {
        model: Parameters(
            Component(_potential(table), name=formula, ideal_gas=data["ideal_gas"]),
            read_limits(table["range"]),
            freezing,
            table["source"],
        )
        for model, table in data["models"].items()
    }


def species_parameters(formula: str, model: str) -> Parameters:
    sets = parameter_sets(formula)
    if model not in sets:
        raise InputError(
            f"{formula} has no parameters for the model '{model}'; use {' or '.join(sets)}, "
            "or give your own in a fluid file"
        )
    return sets[model]
