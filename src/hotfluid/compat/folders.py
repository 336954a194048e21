"""The fluid with which an old run folder goes on, where today's defaults would give another."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hotfluid.compat.first_rule import with_first_rule
from hotfluid.potentials.exp6 import Exp6
from hotfluid.potentials.pair import Potential
from hotfluid.simulation.folder import stored_inputs
from hotfluid.simulation.plan import pair_texts
from hotfluid.substances.species import OUR_FIT
from hotfluid.substances.unlike import record_for, with_factors
from hotfluid.thermo.core import Core, core_for


def _of_release_2(core: Core) -> Core:
    """With the potentials that the built-in species and their pairs had then."""
    stored = json.loads(Path(__file__).with_name("second_potentials.json").read_text(encoding="utf-8"))
    parts = core.mixture.components
    own = [
        Exp6(**stored["potentials"][one.name]) if one._provenance.source == OUR_FIT else one.potential for one in parts
    ]

    def pair(i: int, j: int) -> Potential:
        is_fitted = parts[i] != parts[j] and parts[i]._provenance.evidence and parts[j]._provenance.evidence
        return with_factors(own[i], own[j], record_for(parts[i], parts[j], stored)["factors"] if is_fitted else {})

    pairs = tuple(tuple(pair(i, j) for j in range(len(own))) for i in range(len(own)))
    return core.changed(components=tuple(one._with(potential=u) for one, u in zip(parts, own)), pairs=pairs)


def with_stored_potentials(core: Core, folder: Path) -> Core:
    """In release 1, a species ran the potential that it has on `reference`; in release 2, that of an earlier fit."""
    if not core.mixture.is_corrected or not (stored := stored_inputs(folder).get("pairs")):
        return core
    if stored == pair_texts(core.recipe.mixture("reference")):
        return core_for(replace(core.recipe, model="reference"), None)
    if stored != pair_texts(core.mixture) and stored == pair_texts((earlier := _of_release_2(core)).mixture):
        return earlier
    return core


def with_stored_rule(core: Core, folder: Path) -> Core:
    """A folder that names no mixing rule has its densities from that of release 1."""
    with suppress(OSError, ValueError, TypeError):
        if "mixing_rule" not in json.loads((folder / "run.json").read_text(encoding="utf-8")):
            return replace(core, model=with_first_rule(core.model))
    return core
