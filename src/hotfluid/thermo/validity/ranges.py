"""The range of a model and of a fluid's parameters, and the freezing line, at any compositions and temperatures.

Mole fractions run along the first axis of `x`. Temperatures and densities are in the fluid's units.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.models.model import Model
from hotfluid.models.reference.mixture import DEPTH_RATIO, SIZE_RATIO
from hotfluid.models.reference.terms import tabulated_columns
from hotfluid.potentials.freezing import freezing_density
from hotfluid.potentials.pair import Potential, shape
from hotfluid.substances.ideal_gas import BREAKS
from hotfluid.substances.mixing import Pairs, mean_sizes, one_fluid
from hotfluid.substances.mixture import Mixture
from hotfluid.thermo.solvers.equations import is_pairwise
from hotfluid.thermo.validity.status import LINE_TEMPERATURES, Extent

_LOG_LINE = np.log(LINE_TEMPERATURES)


class ModelRange(NamedTuple):
    """Densities are of particles."""

    T_min: Any
    T_max: Any
    thinnest: Any
    densest: Any
    freezing: Any
    #: For each reason why the parameters may be outside the range, where it holds.
    doubts: dict[str, Any]
    #: Over k.
    p_max: Any = math.inf


def _one_fluids(pairs: Pairs, x: Array, rule: str, sized: bool) -> Any:
    """epsilon and L³; and the potentials with their states, by shape. Several shapes are rounded, to be few."""
    unit = pairs[0][0]
    depth, volume, steepness = mean_sizes(pairs, x, rule, unit)
    shapes = unit._steepness * steepness if unit._steepness else volume if sized else np.ones_like(volume)
    if np.ptp(shapes) > 1e-12:
        shapes = np.round(shapes, 2) if unit._steepness else np.exp(np.round(np.log(shapes), 3))
    order = np.argsort(shapes)
    groups = []
    for rows in np.split(order, np.flatnonzero(np.diff(shapes[order]) > 1e-12) + 1):
        value = float(shapes[rows[0]])
        own = unit._with_steepness(value) if unit._steepness else unit._resized(length=unit.length * value ** (1 / 3))
        groups.append((own, rows))
    return unit.epsilon * depth, unit.length**3 * volume, groups


def _one_fluid(mixture: Mixture, model: Model, rule: str, x: Array, T: Array) -> ModelRange:
    epsilon, volume, groups = _one_fluids(mixture.pairs, x, rule, bool(model.density_scale))
    low, high, thinnest, densest, freezing = np.zeros((5, len(T)))
    doubts: dict[str, Any] = {}
    for potential, rows in groups:
        checked = model.range(potential)
        low[rows], high[rows], thinnest[rows] = *checked.T, checked.rho[0]
        densest[rows] = checked.densest(potential, T[rows] / epsilon[rows])
        if doubt := model.doubt(potential):
            doubts.setdefault(doubt, np.zeros(len(T), bool))[rows] = True
    pairs = mixture.freezing_pairs()
    depth, size, groups = _one_fluids(pairs, x, "vdw1f", False)
    depth = depth * (1 + np.einsum("i...,j...,ij", x, x, [[pair.lambda_ for pair in row] for row in pairs]) / T)
    for potential, rows in groups:
        freezing[rows] = freezing_density(potential, T[rows] / depth[rows]) / size[rows]
    return ModelRange(
        low * epsilon,
        high * epsilon,
        thinnest / volume,
        densest / volume,
        freezing,
        doubts,
        checked.p * epsilon / volume,
    )


@lru_cache(maxsize=1300)
def _log_volumes(potential: Potential) -> Array:
    return np.log(tabulated_columns(potential, LINE_TEMPERATURES)[:, 0])


def _pairwise(mixture: Mixture, model: Model, x: Array, T: Array) -> ModelRange:
    """A limit on the density is the weighted mean of the packing fractions at which the pairs' own fluids meet it."""
    volume, densest, freezing = np.zeros((3, len(T)))
    lowest, highest = np.full((3, len(T)), math.inf), np.zeros((3, len(T)))
    doubts: dict[str, Any] = {}
    for i, j in zip(*np.tril_indices(len(x))):
        pair, weight = mixture.pairs[i][j], x[i] * x[j] * (1 + (j < i))
        if not (present := weight > 0).any():
            continue
        reduced_T, checked = pair._reduced_temperature(T), model.range(pair)
        own = np.exp(np.interp(np.log(reduced_T), _LOG_LINE, _log_volumes(shape(pair))))
        share = weight * own * pair.length**3
        volume += share
        densest += share * np.minimum(own * checked.rho[1], checked.packing)
        freezing += share * own * np.where(present, freezing_density(pair, reduced_T), 0)
        coldest, hottest = map(pair._temperature, checked.T)
        np.minimum(lowest, [[hottest], [pair.length], [pair.epsilon]], out=lowest, where=present)
        np.maximum(highest, [[coldest], [pair.length], [pair.epsilon]], out=highest, where=present)
        if doubt := model.doubt(pair):
            doubts[doubt] = doubts.get(doubt, False) | present
    for k, what, most in ((1, "size", SIZE_RATIO), (2, "well depth", DEPTH_RATIO)):
        doubts[f"the mixing rule was checked up to a ratio of {most:g} in {what}"] = (
            highest[k] > most * (1 + 1e-9) * lowest[k]
        )
    return ModelRange(highest[0], lowest[0], 0 * T, densest / volume**2, freezing / volume**2, doubts)


def model_range(mixture: Mixture, model: Model, rule: str, x: Array, T: Array) -> ModelRange:
    pairwise = is_pairwise(mixture, model, rule) or mixture.is_corrected
    found = _pairwise(mixture, model, x, T) if pairwise else _one_fluid(mixture, model, rule, x, T)
    unknown = [c.name for c in mixture.components if mixture.is_corrected and not c._provenance.evidence]
    return found._replace(doubts={f"'{model.name}' has no data on {name}": True for name in unknown} | found.doubts)


def extent(mixture: Mixture, found: ModelRange, x: Array) -> Array:
    """The rows of an `Extent`: where both the model and the components' parameters were checked."""
    own = np.array([[*c._provenance.limits, BREAKS[-1] if c.ideal_gas else math.inf] for c in mixture.components])
    T_min = np.where(x > 0, own[:, :1], 0).max(axis=0)
    T_max, p_max, ideal_T_max = (np.where(x > 0, own[:, k, None], math.inf).min(axis=0) for k in (1, 2, 3))
    doubted = sum(found.doubts.values(), np.zeros(x.shape[1]))
    rho_min, rho_max, freezing = (rho / mixture.avogadro for rho in (found.thinnest, found.densest, found.freezing))
    p_max = np.minimum(p_max, found.p_max * mixture.gas_constant / mixture.avogadro)
    T_min, T_max = np.maximum(T_min, found.T_min), np.minimum(T_max, found.T_max)
    return np.array(Extent(T_min, T_max, rho_min, rho_max, p_max, ideal_T_max, doubted == 0, freezing))


def temperature_range(mixture: Mixture, model: Model, rule: str) -> tuple[float, float]:
    """The model's own, at the mixture's fractions."""
    centre = one_fluid(mixture.pairs, mixture.fractions, rule).epsilon
    found = model_range(mixture, model, rule, np.array([mixture.fractions]).T, np.array([centre]))
    return float(found.T_min[0]), float(found.T_max[0])


def typical_temperature(mixture: Mixture, model: Model, rule: str) -> float:
    return math.sqrt(math.prod(temperature_range(mixture, model, rule)))
