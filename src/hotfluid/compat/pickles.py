"""The pickles of releases 1 and 2, which hold private classes and the layout of a state's table.

A `Fluid` is made anew from its recipe, so a species in it is today's, as in a fluid file. A `State` keeps its values.
"""

from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.models.registry import MODELS
from hotfluid.substances.component import Component
from hotfluid.substances.correction import PairCorrection
from hotfluid.substances.mixture import Mixture, Recipe
from hotfluid.substances.species import formulas
from hotfluid.thermo.core import Core, core_for
from hotfluid.thermo.paths.waves import FROM_VELOCITY
from hotfluid.thermo.state import State
from hotfluid.thermo.table import Table
from hotfluid.thermo.validity.errors import Given
from hotfluid.thermo.validity.status import Reason

#: The first rows of a table. ln(phi) of each component follows; and in release 2 V_err, partial volumes and fractions.
_ROWS = """T p rho V mass_density Z u h s a g u_res h_res s_res a_res cv cp sound_speed bulk_modulus expansivity
    gruneisen reason"""
_REASONS = """NONE NEGATIVE_CV IDEAL_GAS PARAMETERS PRESSURE THIN DENSE COLD HOT SOLID TWO_PHASE FALLING NO_SOLUTION
    INVALID UNCERTAIN UNKNOWN BROKEN BELOW_MELTING UNMEASURED NO_MELTING SPLITS FRACTIONS MISCIBLE"""


class Liquid:
    """What release 1 knew of a species' liquid. Today a flag stands for it."""

    def __new__(cls, *_: Any) -> Any:
        return True


class Parameters:
    """A component, followed by its provenance."""

    def __new__(cls, component: Component, *provenance: Any) -> Any:
        own = dict(zip(("limits", "freezing", "source", "has_liquid", "evidence", "derivation"), provenance))
        return component._with(**own | {"has_liquid": bool(own.get("has_liquid"))})


def mixture_fields(stored: dict[str, Any]) -> dict[str, Any]:
    if "parameters" not in stored:
        return stored
    corrections = tuple(tuple(map(PairCorrection, row)) for row in stored.get("corrections", ()))
    return {"components" if name == "parameters" else name: value for name, value in stored.items()} | {
        "corrections": corrections
    }


def evidence_record(stored: dict[str, Any]) -> dict[str, Any]:
    """Enough for the equation, which gives an old state its activities."""
    return {"first_knot": stored["correction"].start, "correction": stored["correction"].values.tolist()}


def old_fluid(stored: dict[str, Any]) -> Core:
    return core_for(stored["_recipe"], stored["model"])


def _core_of(mixture: Mixture, model: str | None) -> Core:
    """Release 1 did not store a state's model."""
    names, fractions = [own.name for own in mixture.components], mixture.fractions if mixture.fixed else None
    is_fitted = any(own.source.startswith("hotfluid") or not own.has_liquid for own in mixture.provenances)
    if {*names} <= {*formulas()} and not is_fitted:
        return core_for(Recipe(" + ".join(names), tuple(names), fractions), model or "reference")
    unlike = zip(*np.tril_indices(len(names), -1)) if len({*names}) == len(names) else ()
    pairs = {(names[i], names[j]): {"potential": mixture.pairs[i][j]} for i, j in unlike}
    return core_for(Recipe(" + ".join(names), mixture.components, fractions, pairs), model)


def old_state(cells: Any, mixture: Any, *more: Any) -> tuple[Table, Core, None, dict[str, Array], Given | None]:
    """The new arguments of a `State` but its shape. The old ones end with a wave's speeds, and the model's name."""
    model, count = next((own for own in more if isinstance(own, str)), None), len(mixture.fractions)
    table, names = Table(count, cells.shape[1]), _ROWS.split()
    table.blank(slice(None), Reason.NONE)
    for name, row in zip(names, cells):
        table[name] = row
    table["reason"] = np.array([Reason[name] for name in _REASONS.split()])[table.reasons]
    table["ln_phi"], errors, volumes, x = np.split(cells[len(names) :], [count, count + 1, 2 * count + 1])
    extras = {} if model == "derived" else {"V_err": errors[0] if len(errors) else np.full(table.count, np.nan)}
    if count > 1:
        table["partial_volume"], table["x"] = (volumes, x) if len(x) else (np.nan, np.array([mixture.fractions]).T)
        extras["activity"] = np.full((count, table.count), np.nan)
        if model:  # By the equation that the state came from.
            own = Core(Recipe("", ()), mixture, MODELS[model], "")
            extras["activity"] = State(table, (table.count,), own).activity.T
    if isinstance(speeds := more[0], np.ndarray):
        extras |= {"shock_velocity": speeds[0], "particle_velocity": speeds[1], "direction": np.array(1)}
    return table, _core_of(mixture, model), None, extras, Given(("T", "p")) if model == "derived" else None


def old_attributes(stored: dict[str, Any], extras: dict[str, Array]) -> dict[str, Any]:
    """Those that release 2 set on a state after it was made."""
    errors = {FROM_VELOCITY + name: values for name, values in (stored.get("_errors") or {}).items()}
    direction = {"direction": np.array(stored["_direction"])} if "_direction" in stored else {}
    return {"_labels": stored.get("_labels"), "_extras": extras | errors | direction}
