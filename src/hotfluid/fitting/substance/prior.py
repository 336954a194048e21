"""What a correction may be before any data are seen, as a factor of its coefficients' covariance.

Each part says by what share V may differ from the potential's, so the correction scales like the free energy itself.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from hotfluid.base.arrays import Array
from hotfluid.base.units import AVOGADRO, GAS_CONSTANT
from hotfluid.fitting.substance.gaussian import compact, smooth_factor
from hotfluid.fitting.substance.surface import DENSEST, HOTTEST, Surface
from hotfluid.potentials.freezing import freezing_density


class Leeway(NamedTuple):
    #: The molecule's size may differ, as a function of the energy of its collisions alone. That is what another pair
    #: potential would do, and so it keeps the dependence on T close to the potential's.
    size: float
    #: What no pair potential does: a share of V, and its growth with packing.
    broad: float
    growth: float
    #: How far cv/R, and the thermal pressure as a share, may be from the potential's in the hot fluid.
    cv: float
    thermal: float


#: A molecule has a shape, and bonds that yield.
ATOM, MOLECULE = Leeway(0.06, 0.012, 0.03, 0.5, 0.25), Leeway(0.08, 0.025, 0.07, 1.5, 0.6)
#: How far each part reaches: in the logarithm of the energy; and in ln T and in packing.
_SIZE_REACH, _BROAD_REACH, _DETAIL_REACH = 2.5, (1.5, 0.3), (0.4, 0.12)
#: The size is the less sure, the harder the collisions: by this power of pV/R over that at about 1 GPa, in K.
_SIZE_GROWTH, _USUAL_ENERGY = 0.25, 4000
#: The detail of the cold fluid has this size at the critical temperature, and falls as it gets hotter.
_DETAIL = 0.03
_END, _END_REACH = 0.08, (0.8, 0.12)
#: The second difference of cv/R that may be, in steps of 0.2 in ln T. It doubles by a packing of 0.7.
_CV_BEND = 0.045


class Fields:
    """Random smooth changes of V on a grid of T and packing, as changes of the coefficients."""

    def __init__(self, surface: Surface, critical_T: float):
        self._log_T, self._packings = (
            np.linspace(surface.start, np.log(HOTTEST), 2 * surface.knots),
            DENSEST * np.linspace(0.05, 1, 40) ** 2,
        )
        self.T, self.eta, rho = surface.grid(np.exp(self._log_T), self._packings)
        # The potential's own equation means little in the cold. Every limit is smooth, as a kink would show in cv.
        held = np.hypot(self.T, 1.5 * critical_T)
        base, virial = surface.base(held, rho), surface.base(self.T, 1e-3 * rho / self.eta)["Z"] * 1e3
        self.Z, self.stiffness = np.hypot(1 + base["Z"], 0.3), np.hypot(base["stiffness"], 2 * self.eta)
        self.p, self._cooling = self.Z * rho * GAS_CONSTANT * held, held / self.T
        self._excess = np.hypot(base["stiffness"] - base["Z"], 2 * self.eta) * self._cooling
        # Z changes by the stiffness times ln V. The first two stand for a thin fluid's, which passes through zero.
        thin = 8 * self.eta * (1 + 1.2 * critical_T / self.T), virial * self.eta / (1 + (self.eta / 0.1) ** 2)
        self.scale = np.linalg.norm([*thin, self.stiffness * self._cooling], axis=0)
        self._inverse = linalg.pinv(surface.terms(self.T, rho)["Z"] / self.scale[:, None], rtol=1e-9)

    def of_volume(self, sizes: Array, reach: tuple[float, float]) -> Array:
        both = np.kron(
            smooth_factor(self._log_T, reach[0], len(self._log_T) // 2), smooth_factor(self._packings, reach[1], 16)
        )
        return self._inverse @ (sizes[:, None] * both)

    def of_size(self, size: float) -> Array:
        energy = np.log(self.T * self._cooling * self.Z)
        points = np.linspace(energy.min(), energy.max(), 200)
        modes = np.transpose(
            [np.interp(energy, points, mode) for mode in smooth_factor(points, _SIZE_REACH, 60, rough=True).T]
        )
        sizes = size * (1 / (_USUAL_ENERGY * np.exp(-energy) + 0.02) + 0.3) ** _SIZE_GROWTH
        return self._inverse @ ((sizes * self._excess / self.scale)[:, None] * modes)


def _tame_rows(surface: Surface, leeway: Leeway, critical_T: float) -> Array:
    """Changes that should be within 1: of cv and the thermal pressure, and of how cv bends with T.

    Volumes alone would let cv wave, to follow each isotherm's scatter. The cold fluid has more leeway.
    """
    temperatures, packings = np.exp(np.arange(np.log(surface.coldest), np.log(30_000), 0.2)), np.linspace(0.15, 1.35, 9)
    T, eta, rho = surface.grid(temperatures, packings)
    base, terms, cold = surface.base(T, rho), surface.terms(T, rho), 1 + 8 * np.minimum(critical_T / T, 1.5) ** 4
    # Deep in the solid, the least change of the cold energy would show in both, and nothing depends on them.
    own = surface.potential
    cold *= 1 + (rho * AVOGADRO * own.length**3 / freezing_density(own, own._reduced_temperature(T)) / 1.15) ** 12
    cv = terms["cv"] / (3 * leeway.cv * cold + 3 * np.maximum(np.abs(base["cv"] - 1.5) - 2, 0))[:, None]
    thermal = terms["thermal"] / (3 * leeway.thermal * cold * (2 + np.abs(base["thermal"])))[:, None]
    bends = np.diff(terms["cv"].reshape(len(temperatures), len(packings), -1), 2, axis=0).reshape(-1, surface.size)
    inner = np.s_[len(packings) : -len(packings)]
    return np.r_[cv, thermal, bends / (_CV_BEND * (1 + (eta / 0.7) ** 2) * cold)[inner, None]]


def tamed(surface: Surface, factor: Array, leeway: Leeway, critical_T: float) -> Array:
    """A square factor, without what would take cv and the thermal pressure far from the potential's."""
    factor = compact(factor)
    rows = _tame_rows(surface, leeway, critical_T) @ factor
    return linalg.solve_triangular(linalg.cholesky(rows.T @ rows + np.eye(factor.shape[1])), factor.T, trans="T").T


def at_the_end(fields: Fields, states: dict[str, Array]) -> Array:
    """Room for what a reference equation does near its highest pressures, where it often rests on no data.

    The fit follows it there. Without this room it would take the bend for a trend, and carry it on to 100 GPa.
    """
    p, hottest = fields.p / states["p"].max(), states["T"].max()
    window = 2 * p / (1 + p**2) / (1 + (fields.T / (1.5 * hottest)) ** 4)
    return fields.of_volume(_END * window * np.sqrt(min(states["p"].max() / 1e9, 1)), _END_REACH)


def prior_factor(surface: Surface, fields: Fields, leeway: Leeway, critical_T: float, ends: list[Array]) -> Array:
    parts = [
        fields.of_size(leeway.size),
        fields.of_volume(leeway.broad + leeway.growth * fields.eta, _BROAD_REACH),
        fields.of_volume(_DETAIL * (0.05 + critical_T / np.hypot(fields.T, critical_T / 2)), _DETAIL_REACH),
    ]
    return tamed(surface, np.hstack(parts + ends), leeway, critical_T)
