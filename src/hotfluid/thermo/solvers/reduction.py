"""From a mixture of fixed composition and a model to one equation in reduced units."""

import math
from typing import Any, NamedTuple

import numpy as np

from hotfluid.models.model import Blend, Model
from hotfluid.numerics.tables import LOG_T
from hotfluid.potentials.pair import Potential, is_one_family, shape
from hotfluid.substances.ideal_gas import STANDARD_PRESSURE
from hotfluid.substances.mixing import PAIRWISE, one_fluid
from hotfluid.substances.mixture import Mixture
from hotfluid.thermo.properties import Substance
from hotfluid.thermo.solvers.density import equation_for


class Reduction(NamedTuple):
    #: Its sizes are the units of the equation.
    potential: Potential
    #: The packed `Equation`, and what it refers to.
    equation: Any
    constants: Any


def is_pairwise(mixture: Mixture, model: Model, rule: str) -> bool:
    return bool(model.mixture_constants) and (rule == PAIRWISE or len(mixture.fractions) == 1)


def is_by_component(mixture: Mixture, model: Model, rule: str) -> bool:
    """Whether a one-fluid rule has no one fluid, and so takes the mean of the components' own equations."""
    return rule != PAIRWISE and (model.takes_evidence or not is_one_family(p for row in mixture.pairs for p in row))


def common_unit(mixture: Mixture, model: Model) -> Potential:
    """The first component's potential, with sizes between those of all, whatever their fractions."""
    first, *_ = own = [row[i] for i, row in enumerate(mixture.pairs)]
    sizes = {
        name: getattr(first, name) * math.exp(np.mean([math.log(getattr(p, name) / getattr(first, name)) for p in own]))
        for name in ("epsilon", "length")
    }
    if model.takes_evidence:  # Then a correction is tabulated in the same pieces in every mixture.
        sizes["epsilon"] = math.exp(LOG_T.width * math.floor(math.log(sizes["epsilon"]) / LOG_T.width))
    return first._resized(**sizes)


def blend_of(mixture: Mixture, model: Model) -> Blend:
    unit = common_unit(mixture, model)
    pairs = tuple(tuple(pair._in_units(unit.epsilon, unit.length) for pair in row) for row in mixture.pairs)
    blend = Blend(pairs, mixture.fractions, first_release=mixture.first_release)
    if model.takes_evidence:
        evidence = tuple(part.evidence for part in mixture.parameters)
        return blend._replace(evidence=evidence, epsilon=unit.epsilon, corrections=mixture.corrections)
    return blend


def reduction(mixture: Mixture, model: Model, rule: str) -> Reduction:
    mixture = mixture.without_absent()
    potential = one_fluid(mixture.pairs, mixture.fractions, rule)
    if is_pairwise(mixture, model, rule):
        blend = blend_of(mixture, model)
        return Reduction(potential, *equation_for(model, blend.pairs[0][0], blend))
    return Reduction(potential, *equation_for(model, potential if model.density_scale else shape(potential)))


def substance_of(mixture: Mixture, potential: Potential, typical_T: float) -> Substance:
    return Substance(
        R=mixture.gas_constant,
        epsilon=potential.epsilon,
        log_epsilon=math.log(potential.epsilon),
        volume=mixture.avogadro * potential.length**3,
        molar_mass=mixture.molar_mass,
        standard_pressure=1.0 if mixture.reduced else STANDARD_PRESSURE,
        ideal=mixture.ideal_table(),
        typical_T=typical_T,
    )
