"""A built-in species' potentials for the models that take a bare one. Data are DataFrames of T, p and V, by source."""

from collections.abc import Mapping
from typing import Any

from hotfluid.fitting.potential.fit import fit
from hotfluid.models.model import Model
from hotfluid.potentials.exp6 import Exp6
from hotfluid.potentials.lennard_jones import LennardJones
from hotfluid.potentials.pair import Potential
from hotfluid.substances.component import Component


def fitted(formula: str, start: Potential, model: str, data: Mapping[str, Any], **options: Any) -> Any:
    """A column "error" gives relative errors, which are otherwise 1%."""
    weighted = [part.assign(V_err=part.get("error", 0.01) * part.V) for part in data.values()]
    component = Component(start, name=formula, ideal_gas=formula)
    return fit(component, weighted, model=model, starts=1, **options).fluid.components[0].potential


def for_other_models(
    formula: str, best: Exp6, data: Mapping[str, Any], low: Mapping[str, Any], options: dict[str, Any]
) -> dict[str, Potential]:
    """From the best one, on `reference`. Lennard-Jones gets only the `low` pressures: its wall is too stiff beyond."""
    potentials, depth = dict[str, Potential](best=best), best._at(1000).epsilon
    if best.lambda_:
        plain = Exp6(best.alpha, epsilon=depth, r_min=best.r_min)
        potentials["exp6"] = fitted(formula, plain, "reference", data, **options | {"free": []})
    priors = {"epsilon": (depth, 0.3 * depth)}
    lj = fitted(formula, LennardJones(epsilon=depth, sigma=0.88 * best.r_min), "reference", low, priors=priors)
    # vlw fails below the Boyle temperature, so keep that below the data.
    bounds = {"epsilon": (1, min(part["T"].min() for part in low.values()) / 5)}
    vlw = fitted(formula, lj, "vlw", low, priors=priors, bounds=bounds)
    return potentials | {"lj": lj, "vhl": fitted(formula, lj, "vhl", low, priors=priors), "vlw": vlw}


def choice_for(model: Model, potentials: Mapping[str, Potential]) -> str:
    """Which of those a model takes."""
    if model.name in potentials:
        return model.name
    return next(key for key in ("best", "exp6", "lj") if key in potentials and not model.objection(potentials[key]))
