"""A least-squares problem: which parameters are free, and the weighted residuals at any values of them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.base.errors import InputError, unknown
from hotfluid.base.values import convert_scalar
from hotfluid.fitting.measured.data import Data, Measurements
from hotfluid.fitting.measured.deviations import modelled, predicted_values
from hotfluid.potentials.pair import Potential, parameters, with_parameters
from hotfluid.substances.component import Limits
from hotfluid.substances.fractions import component_index
from hotfluid.substances.mixture import Mixture, Recipe
from hotfluid.thermo.fluid import Fluid, core_of
from hotfluid.thermo.state import State

_LENGTHS = (1.5e-10, 12e-10)
_BOUNDS = {"epsilon": (1.0, 5000.0), "sigma": _LENGTHS, "r_min": _LENGTHS, "alpha": (10.0, 18.0), "lambda": (0.0, 1e4)}
_KINDS = {"epsilon": ("temperature",), "lambda": ("temperature",), "sigma": ("length",), "r_min": ("length",)}
#: The relative error that data without errors are taken to have, for weighing them against the rest.
ASSUMED_ERROR = 0.01
# A point at which the model has no state counts as this far off, relatively.
_MISSED = 1.0


def _value(name: str, value: Any) -> float:
    number, kind = convert_scalar(value, _KINDS.get(name, ("length",)), name)
    if _KINDS.get(name) == ("length",) and not kind and number > 1e-6:
        raise InputError(f"{name} = {number:g} needs a unit, as in 3.6angstrom")
    return number


def _pair(name: str, values: Any, what: str) -> tuple[float, float]:
    if not isinstance(values, list | tuple) or len(values) != 2:
        raise InputError(f"{what} of {name} is two values")
    return _value(name, values[0]), _value(name, values[1])


def _chosen_pair(mixture: Mixture, pair: Any) -> tuple[int, int]:
    count = len(mixture.names)
    if pair is None and count <= 2:
        return 0, count - 1
    indices = {component_index(mixture, name) for name in pair} if isinstance(pair, list | tuple) else set()
    if len(indices) != 2:
        raise InputError("a fit of a mixture is of one unlike pair; name its two components, as in --pair H2O,CO2")
    return min(indices), max(indices)


def _errors(fluid: Fluid, data: Measurements, state: State) -> Any:
    """Of ln(model / data): an error in p or T counts by how far it moves the model."""
    if data.errors is None:
        return ASSUMED_ERROR
    misses = data.errors[:, 0].copy()
    for k, name in ((1, "p"), (2, "T")):
        if data.errors[:, k].any():
            if data.kind == "pVT":
                slope = -data.p / state.bulk_modulus if name == "p" else data.T * state.expansivity
            else:
                moved = predicted_values(core_of(fluid), data._replace(**{name: getattr(data, name) * 1.001}))
                slope = np.log(modelled(moved, data.quantity) / modelled(state, data.quantity)) / np.log(1.001)
            misses -= np.nan_to_num(slope, nan=0.3) * data.errors[:, k]
    errors = np.linalg.norm(misses, axis=0)
    return np.where(errors > 0, errors, np.median(errors[errors > 0]) if errors.any() else ASSUMED_ERROR)


class Problem:
    def __init__(
        self,
        fluid: Fluid,
        data: Data,
        fixed: Mapping[str, Any],
        free: Iterable[str],
        bounds: Mapping[str, Any],
        priors: Mapping[str, Any],
        pair: Any = None,
    ):
        self._fluid, (self.sets, self.account) = fluid, data
        #: The components whose potential is fitted.
        self.pair = _chosen_pair(core_of(fluid).mixture, pair)
        self.values = parameters(self.potential(fluid))
        for name in {*fixed, *free, *bounds, *priors} - self.values.keys():
            raise unknown("parameter", name, self.values)
        self.values |= {name: _value(name, value) for name, value in fixed.items() if value is not None}
        asked = {*free, *bounds, *priors}
        # Data on mixtures seldom tell more of an unlike pair than its two sizes.
        usual = [
            n
            for n, value in self.values.items()
            if value and n in _BOUNDS and (self.pair == (0, 0) or n not in ("alpha", "lambda"))
        ]
        self.names = [name for name in self.values if name not in fixed and (name in usual or name in asked)]
        if not self.names:
            raise InputError("every parameter is fixed, so there is nothing to fit")
        for name in set(self.names) - _BOUNDS.keys() - bounds.keys():
            raise InputError(f"to fit {name}, give its bounds")
        limits = {
            name: _pair(name, bounds[name], "a bound") if name in bounds else _BOUNDS[name] for name in self.names
        }
        self.priors = {name: _pair(name, value, "a prior") for name, value in priors.items() if name in self.names}
        for name, (low, high) in limits.items():
            if not low < high or (name in self.priors and self.priors[name][1] <= 0):
                raise InputError(f"{name}: the lower bound must be below the upper, and a prior's width positive")
            self.values[name] = min(max(self.values[name], low), high)
        #: The solver works on values over these.
        self.scale = np.array([self.values[name] or 3 * self.values["epsilon"] for name in self.names])
        self.low, self.high = np.array([limits[name] for name in self.names]).T / self.scale
        self.start = np.array([self.values[name] for name in self.names]) / self.scale
        self.has_errors = any(own.errors is not None for own in self.sets)
        for corner in (self.low, self.high):
            self.fluid(np.where([name in bounds or name == "lambda" for name in self.names], corner, self.start))

    def potential(self, fluid: Fluid) -> Potential:
        return core_of(fluid).mixture.pairs[self.pair[0]][self.pair[1]]

    def fluid(self, x: Array, limits: Limits = Limits(), source: str = "") -> Fluid:  # noqa: B008 (immutable)
        component, values = self._fluid.components[0], self.values | dict(zip(self.names, (x * self.scale).tolist()))
        if self.pair != (0, 0):
            first, second = (self._fluid.components[k].name for k in self.pair)
            return Fluid(self._fluid, pairs={(first, second): values})
        potential = with_parameters(component.potential, values)
        # The sizes in an empirical equation say nothing of freezing, so a species' own line stays with them.
        own = core_of(self._fluid).mixture.provenances[0]
        part = component._bare(
            potential=potential, limits=limits, freezing=own.freezing, source=source, has_liquid=own.has_liquid
        )
        return Fluid(replace(Recipe(component.name, (part,)), model=self._fluid.model))

    def residuals(self, x: Array) -> Array:
        """Over their errors: those of the data, and then those of the priors."""
        fluid, parts = self.fluid(x), []
        for data in (data.of(fluid) for data in self.sets):
            state = predicted_values(core_of(fluid), data)
            with np.errstate(invalid="ignore", divide="ignore"):
                deviations = np.nan_to_num(np.log(modelled(state, data.quantity) / data.values), nan=_MISSED)
                parts.append(deviations / _errors(fluid, data, state))
        values = dict(zip(self.names, x * self.scale))
        parts.append([(values[name] - mean) / width for name, (mean, width) in self.priors.items()])
        return np.concatenate(parts)
