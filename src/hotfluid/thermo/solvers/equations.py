"""From a mixture of fixed composition and a model to one equation in reduced units."""

import math
from typing import Any

from hotfluid.models.model import Model
from hotfluid.potentials.pair import Potential, is_one_family, shape
from hotfluid.substances.ideal_gas import STANDARD_PRESSURE
from hotfluid.substances.mixing import PAIRWISE, one_fluid
from hotfluid.substances.mixture import Mixture
from hotfluid.thermo.properties import Substance
from hotfluid.thermo.solvers.density import equation_for


def is_pairwise(mixture: Mixture, model: Model, rule: str) -> bool:
    return bool(model.mixture_constants) and (rule == PAIRWISE or len(mixture.fractions) == 1)


def is_by_component(mixture: Mixture, rule: str) -> bool:
    """Whether a one-fluid rule has no one fluid, and so takes the mean of the components' own equations."""
    return rule != PAIRWISE and (mixture.is_corrected or not is_one_family(p for row in mixture.pairs for p in row))


def equation_of(mixture: Mixture, model: Model, rule: str) -> tuple[Any, Any]:
    """As `equation_for`, in the units of the mixture's `one_fluid`."""
    mixture = mixture.without_absent()
    potential = one_fluid(mixture.pairs, mixture.fractions, rule)
    # A plain potential's equation depends on its shape alone, so a fit of its sizes finds that in the cache.
    is_plain = len(mixture.pairs) == 1 and not (mixture.is_corrected or potential.lambda_)
    if is_pairwise(mixture, model, rule) and not is_plain:
        return equation_for(model, mixture.pairs[0][0], mixture)
    return equation_for(model, potential if model.density_scale else shape(potential))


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
        coldest_T=0.9
        * min((own.evidence.record.get("coldest", 0) for own in mixture.provenances if own.evidence), default=0),
    )
