"""The `pairwise` rule of release 1. It serves only to find the densities in that release's folders."""

from dataclasses import replace
from functools import cache

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.data import fitted
from hotfluid.models.model import Model
from hotfluid.models.reference.equation import ReferenceConstants, from_blend
from hotfluid.models.reference.mixture import blended, common_unit, tabulated_pairs
from hotfluid.substances.mixture import Mixture


def _correction(mixture: Mixture, volumes: Array) -> Array:
    """To the first three c_k, from each pair's eta/rho."""
    x, d = np.array(mixture.fractions), np.cbrt(volumes)
    own = np.einsum("ii...->i...", d)
    m1, m2, m3 = (np.tensordot(x, own**n, 1) for n in (1, 2, 3))
    spread, skew = 1 - m2 * m2 / (m1 * m3), m3 / m1**3 - 3 * m2 / m1**2 + 2
    unit = common_unit(mixture).length
    hardness = (own.T / [row[i].length / unit * row[i]._minimum for i, row in enumerate(mixture.pairs)]).T
    mean = np.tensordot(x, hardness, 1)
    non_additivity = np.einsum("i,j,ij...", x, x, d) / m1 - 1
    alignment = np.tensordot(x, hardness * own, 1) / (mean * m1) - 1
    measures = [spread, spread * (mean - 0.55), spread**2, skew, non_additivity, alignment]
    return np.stack(measures, axis=-1) @ np.array(fitted()["mixtures"])


def _constants(mixture: Mixture) -> ReferenceConstants:
    functions = tabulated_pairs(mixture, np.zeros(np.shape(fitted()["unlike"])))
    values = blended(functions, mixture.fractions)
    i, j = np.indices((len(mixture.pairs),) * 2)
    numbers = np.maximum(i, j) * (np.maximum(i, j) + 1) // 2 + np.minimum(i, j)
    values[..., 2:5] += _correction(mixture, functions[numbers, ..., 0])
    return from_blend(mixture, values)


@cache
def with_first_rule(model: Model) -> Model:
    return replace(model, mixture_constants=_constants) if model.mixture_constants else model
