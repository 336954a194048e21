"""From a fit's covariance to what is stored of it: its largest modes, and the maps by which the status goes."""

import numpy as np
from scipy.ndimage import maximum_filter

from hotfluid.base.arrays import Array
from hotfluid.base.units import GAS_CONSTANT
from hotfluid.fitting.substance.regression import Regression
from hotfluid.substances.evidence import MAP_PACKING, MAP_T
from hotfluid.thermo.core import Core
from hotfluid.thermo.validity.errors import Given, Linear
from hotfluid.thermo.validity.evidence_rule import LEAST_STIFFNESS

#: The modes that are kept hold this share of each variance, at all but a hundredth of the states.
_KEPT = 0.9


def largest_modes(regression: Regression, factor: Array) -> Array:
    """Each quantity counts by its own error, so the small errors near the data are kept as well as the large ones."""
    surface = regression.surface
    T, _, rho = surface.grid(
        np.exp(np.arange(np.log(surface.coldest), np.log(20_000), 0.15)), 1.2 * np.linspace(0.05, 1, 24) ** 2
    )
    terms = surface.terms(T, rho)
    p = (1 + surface.base(T, rho)["Z"] + terms["Z"] @ regression.coefficients) * rho * GAS_CONSTANT * T
    rows = (
        np.concatenate([own[(T > 0.8 * regression.line.at(p)) & (p > 0) & (p < 3e11)] for own in terms.values()])
        @ factor
    )
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    vectors = np.linalg.eigh(rows.T @ rows)[1][:, ::-1]
    shares = np.quantile(np.cumsum((rows @ vectors) ** 2, axis=1), 0.01, axis=0)
    return factor @ vectors[:, : np.argmax(shares >= _KEPT) + 1]


def error_maps(regression: Regression, core: Core) -> Array:
    """See `Evidence.error_maps`. Below its coldest data, which only a trace may be, it has the errors there."""
    T, _, rho = regression.surface.grid(MAP_T.points().clip(regression.surface.coldest / 1.2), MAP_PACKING.points())
    linear = Linear(core, T, rho, np.ones((1, len(T))))
    with np.errstate(all="ignore"):
        table, fitted = linear.table, core.mixture.provenances[0].evidence
        assert fitted
        modes = fitted.spread.shape[-1] + 3  # Without the allowance for broken molecules, which have their own line.
        stiffness = table["bulk_modulus"] / (rho * GAS_CONSTANT * T)
        at_pressure = Given(("T", "p")).changes(linear, np.arange(len(T)))("sound_speed")
        sound = np.where(stiffness[:, None] > LEAST_STIFFNESS, at_pressure, linear.vector("sound_speed")[:, 2:])
        sound *= (2 * table["sound_speed"] * core.mixture.molar_mass / (GAS_CONSTANT * T))[:, None]
        errors = np.array(
            [np.linalg.norm(own[:, :modes], axis=1) for own in (linear.vector("Z")[:, 2:], sound)]
        ).reshape(2, MAP_T.size, -1)
    # Inside the two-phase region there is no sound speed; a neighbour's error stands in.
    errors = np.where(np.isfinite(errors), errors, maximum_filter(np.nan_to_num(errors), (1, 5, 5)))
    return np.log(np.where(errors > 0, 1.02 * errors, 1e4).clip(1e-8, 1e4))
