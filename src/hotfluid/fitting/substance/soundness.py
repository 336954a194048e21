"""The last step of the fit: the smallest change of the coefficients that makes the fluid sound.

It is stable up to 20,000 K. From 450 K and 0.7 GPa, its forces add to cv, and compression speeds up sound;
that holds up to 12,000 K at least, and to 40,000 K where the potential's wall is high enough.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.base.units import GAS_CONSTANT
from hotfluid.fitting.substance.gaussian import nearest_inside
from hotfluid.fitting.substance.surface import DENSEST, Surface
from hotfluid.potentials.pair import core_temperature

_PACKINGS = np.linspace(0.025, DENSEST, 60)


def made_sound(
    surface: Surface,
    coefficients: Array,
    factor: Array,
    critical_T: float,
    melting_T: Callable[[Array], Array],
    ideal_cv: Callable[[Array], Array],
) -> Array | None:
    """Smallest by the covariance, of which `factor` is one. None if there is no such change. `ideal_cv` is over R."""
    core_T = surface.potential._temperature(core_temperature(surface.potential))
    temperatures = np.exp(np.arange(np.log(0.9 * surface.coldest), np.log(np.clip(core_T, 21_000, 42_000)), 0.06))
    T, eta, rho = surface.grid(temperatures, _PACKINGS)
    terms, ideal = surface.terms(T, rho), ideal_cv(T)
    start = {name: own + terms[name] @ coefficients for name, own in surface.base(T, rho).items()}
    slopes = {name: terms[name] @ factor for name in ("Z", "cv", "thermal", "stiffness")}
    loop = (T < 1.03 * critical_T) & (eta < 0.6 * (1 - 0.45 * (T / critical_T) ** 2))
    step, is_last = np.zeros(factor.shape[1]), eta == DENSEST
    # The pressure says where each limit applies. The sound speed is not linear, so it waits until cv is sound.
    for turn in range(5):
        now = {name: start[name] + own @ step for name, own in slopes.items()}
        p = np.maximum.accumulate(
            ((1 + now["Z"]) * ~loop * rho * GAS_CONSTANT * T).reshape(len(temperatures), -1), axis=1
        ).ravel()
        near = (T > 0.7 * melting_T(p)) & (p < 2.6e11) & ~loop
        is_hot = near & (T > 450) & (T < core_T) & (p > 0.7e9)
        # Beyond this, a soft potential's pairs sink into its core.
        has_wall = T < 2 * core_T
        ratio = (1 + now["thermal"]) / np.maximum(ideal + now["cv"], 1)
        sound, by_step = (
            1 + now["stiffness"] + (1 + now["thermal"]) * ratio,
            slopes["stiffness"] + ratio[:, None] * (2 * slopes["thermal"] - ratio[:, None] * slopes["cv"]),
        )
        rise = np.roll(by_step, -1, axis=0) - by_step
        limits: list[tuple[Array, Array, Any, Any]] = [
            # A cold quantum fluid has less heat capacity than its gas. Water shrinks when warmed below 277 K.
            (
                slopes["cv"],
                np.where(is_hot, np.minimum(0.5 * eta, 0.05), np.where(T < 100, -1.2, -0.5)) - start["cv"],
                1,
                (T > 0.3 * melting_T(p)) & ~loop,
            ),
            (slopes["thermal"], np.where(T < 300, -1.0, 0.3) - 1 - start["thermal"], 1 + 5 * eta, near & has_wall),
            (
                slopes["stiffness"],
                0.02 + 2 * np.clip(eta / 0.5 - 1, 0, 1) * (1 + eta) ** 3 - 1 - start["stiffness"],
                1 + 30 * eta**2,
                ~loop,
            ),
            (
                rise,
                0.03 * np.abs(sound) - (np.roll(sound, -1) - sound - rise @ step),
                np.abs(sound) + 1,
                is_hot & has_wall & ~is_last & (turn > 0),
            ),
        ]
        rows = np.concatenate(
            [(np.c_[own, least] / (unit + 0 * T)[:, None])[where] for own, least, unit, where in limits]
        )
        step = nearest_inside(rows[:, :-1], rows[:, -1], step)
    # Each limit has a margin, so a small shortfall is none.
    return coefficients + factor @ step if (rows[:, :-1] @ step - rows[:, -1]).min() > -0.1 else None
