"""The built-in species. Each has one file, with a set of parameters for each model that it works with."""

import tomllib
from functools import cache
from typing import Any

from hotfluid._errors import InputError
from hotfluid.data import FOLDER
from hotfluid.substances.component import Component, Liquid, Parameters
from hotfluid.substances.entries import read_limits, read_potential
from hotfluid.substances.ideal_gas import spellings


@cache
def formulas() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in (FOLDER / "species").glob("*.toml")))


def find_species(name: str) -> str | None:
    """The formula of the species with this formula or name, in any letter case."""
    return spellings(formulas()).get(name.strip().lower().replace("₂", "2"))


@cache
def _file(formula: str) -> dict[str, Any]:
    return tomllib.loads((FOLDER / "species" / f"{formula}.toml").read_text(encoding="utf-8"))


def volume_errors(formula: str, model: str) -> dict[str, float]:
    """The mean errors in percent, by the data against which they were measured."""
    return _file(formula)["models"][model]["volume_errors_percent"]


@cache
def parameter_sets(formula: str) -> dict[str, Parameters]:
    """By model, the default first.

    All share the freezing line of the best potential: the sizes in an empirical equation say nothing of freezing.
    """
    data = _file(formula)
    potentials = {key: read_potential(table) for key, table in data["potentials"].items()}
    return {
        model: Parameters(
            Component(potentials[table["potential"]], name=formula, ideal_gas=data["ideal_gas"]),
            read_limits(table["range"]),
            None if table["potential"] == "best" else potentials["best"],
            table["source"],
            Liquid(**data["liquid"]),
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
