"""What a mixture's activities and chemical potentials are relative to. Results have a row for each component."""

from functools import lru_cache

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.models.registry import MODELS
from hotfluid.substances.ideal_gas import STANDARD_PRESSURE, standard_gibbs
from hotfluid.substances.mixing import PAIRWISE
from hotfluid.substances.mixture import Mixture
from hotfluid.thermo.solvers.solver import Evaluator
from hotfluid.thermo.table import LN_PHI_ROW


@lru_cache(maxsize=64)
def _pure(mixture: Mixture, model: str) -> Evaluator:
    return Evaluator(mixture, MODELS[model], PAIRWISE if MODELS[model].mixture_constants else "vdw1f")


def pure_ln_phi(mixture: Mixture, model: str | None, T: Array, p: Array) -> Array:
    """Of the pure fluids, supercooled where they would be solid. A state of release 1 does not know its model."""
    found = np.full((len(mixture.fractions), len(T)), np.nan)
    for i in range(len(found) if model else 0):
        found[i] = _pure(mixture.of([i]), model).evaluate(("T", "p"), T, p, T.shape, whole=False)[0][LN_PHI_ROW]
    return found


def ideal_gibbs(mixture: Mixture, T: Array, p: Array) -> Array:
    """Of the pure ideal gases."""
    compression = T * np.log(p / (1.0 if mixture.reduced else STANDARD_PRESSURE))
    return mixture.gas_constant * (
        np.array([standard_gibbs(c._ideal_table(), T) for c in mixture.components]) + compression
    )
