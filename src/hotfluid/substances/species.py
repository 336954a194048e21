"""The built-in species. Each has a file for the model `real`, and one with a set of parameters for each other model."""

import tomllib
from functools import cache
from typing import Any

from hotfluid.base.errors import InputError
from hotfluid.data import FOLDER
from hotfluid.substances.component import Component
from hotfluid.substances.entries import read_limits, read_potential
from hotfluid.substances.evidence import Evidence
from hotfluid.substances.ideal_gas import spellings

#: The source of a built-in species on `real`.
OUR_FIT = "our fit"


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
    """The mean errors in percent, by the data against which they were measured. Those of `real` were set aside."""
    if evidence := species_component(formula, model)._provenance.evidence:
        rows = [row for row in evidence.record["deviations"] if row["quantity"] == "V" and row["set_aside"]]
        return {row["source"]: row["mean_percent"] for row in rows}
    return _file(formula)["models"][model]["volume_errors_percent"]


def _real(formula: str) -> Component:
    """From the fluid file that `hotfluid build` made of data/sources."""
    table = tomllib.loads((FOLDER / "real" / f"{formula}.toml").read_text(encoding="utf-8"))["component"][0]
    component = Component(read_potential(table), name=formula, ideal_gas=table["ideal_gas"])
    return component._with(source=OUR_FIT, has_liquid=True, evidence=Evidence(table["real"]))


@cache
def _parameter_sets(formula: str) -> dict[str, Component]:
    """By model, the best first, without `real`.

    All share the freezing line of the best potential: the sizes in an empirical equation say nothing of freezing.
    """
    data = _file(formula)
    potentials = {key: read_potential(table) for key, table in data["potentials"].items()}
    return {
        model: Component(potentials[table["potential"]], name=formula, ideal_gas=data["ideal_gas"])._with(
            limits=read_limits(table["range"]),
            freezing=None if table["potential"] == "best" else potentials["best"],
            source=table["source"],
            has_liquid=True,
        )
        for model, table in data["models"].items()
    }


def models_of(formula: str) -> list[str]:
    """Those that it has parameters for, the best first."""
    return ["real", *_parameter_sets(formula)]


@cache
def species_component(formula: str, model: str) -> Component:
    if model == "real":
        return _real(formula)
    sets = _parameter_sets(formula)
    if model not in sets:
        raise InputError(
            f"{formula} has no parameters for the model '{model}'; use {' or '.join(models_of(formula))}, "
            "or give your own in a fluid file"
        )
    return sets[model]
