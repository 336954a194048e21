"""The fluid with which an old run folder goes on, where today's defaults would give another."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hotfluid.compat.first_rule import with_first_rule
from hotfluid.simulation.folder import stored_inputs
from hotfluid.simulation.plan import pair_texts
from hotfluid.thermo.core import Core, core_for


def with_stored_potentials(core: Core, folder: Path) -> Core:
    """In release 1, a species ran the potential that it has on `reference`."""
    if core.mixture.is_corrected and stored_inputs(folder).get("pairs") == pair_texts(core.recipe.mixture("reference")):
        return core_for(replace(core.recipe, model="reference"), None)
    return core


def with_stored_rule(core: Core, folder: Path) -> Core:
    """A folder that names no mixing rule has its densities from that of release 1."""
    with suppress(OSError, ValueError, TypeError):
        if "mixing_rule" not in json.loads((folder / "run.json").read_text(encoding="utf-8")):
            return replace(core, model=with_first_rule(core.model))
    return core
