"""A potential's free energy plus a correction that is linear in its coefficients, in plain NumPy for the fit."""

import numpy as np
from numpy.polynomial import chebyshev

import hotfluid as hf
from hotfluid.base.units import AVOGADRO, GAS_CONSTANT
from hotfluid.models.reference.form import FADE, KNEE, POWERS, STRETCH
from hotfluid.models.reference.terms import tabulated_columns
from hotfluid.substances.correction import SPACING, Correction, knot_weights

#: Each less its ideal part: a/RT, Z, u/RT, cv/R, (dp/dT)/(rho R) and (dp/d rho)/RT.
QUANTITIES = ("a", "Z", "u", "cv", "thermal", "stiffness")
HOTTEST = 60_000
_STEP = 1e-3


def _with_derivatives(function, x):
    low, middle, high = (function(x + k * _STEP) for k in (-1, 0, 1))
    return middle, (high - low) / (2 * _STEP), (high + low - 2 * middle) / _STEP**2


def _shapes(log_eta):
    eta = np.exp(log_eta)[:, None]
    series = chebyshev.chebvander(STRETCH * eta[:, 0] / (eta[:, 0] + KNEE) - 1, POWERS - 1)
    return np.c_[eta / (1 + (eta / FADE) ** 2) ** 2, (eta * (eta + KNEE)) ** 2 * series]


class Surface:
    def __init__(self, potential, coldest):
        self.potential, self.start = potential, np.log(coldest / 2)
        self.knots = int((np.log(HOTTEST) - self.start) / SPACING) + 2
        self._fluid = hf.Fluid(hf.Component(potential, molar_mass=0.04, cv_ideal=1.5 * GAS_CONSTANT), model="reference")

    def volume(self, T):
        """eta/rho, in m³/mol."""
        u = self.potential
        return tabulated_columns(u, u._reduced_temperature(np.asarray(T)))[..., 0] * AVOGADRO * u.length**3

    def base(self, T, rho):
        """The potential's own `QUANTITIES`."""
        s, RT = self._fluid.state(T=T, rho=rho), GAS_CONSTANT * np.asarray(T)
        stiffness = s.bulk_modulus / (s.rho * RT)
        values = s.a_res / RT, s.Z - 1, s.u_res / RT, s.cv / GAS_CONSTANT - 1.5
        return dict(zip(QUANTITIES, (*values, s.expansivity * s.T * stiffness - 1, stiffness - 1)))

    def terms(self, T, rho, names=QUANTITIES):
        """For each quantity, a row a state and a column a coefficient."""
        log_T = np.log(np.asarray(T))
        w, w1, w2 = (x[:, None] for x in _with_derivatives(lambda x: np.log(self.volume(np.exp(x))), log_T))
        f = _with_derivatives(lambda x: knot_weights(self.start, self.knots, x), log_T)
        g, g1, g2 = _with_derivatives(_shapes, np.log(np.asarray(rho)) + w[:, 0])
        # What multiplies the knots' weights, and their first two derivatives in ln T.
        factors = {
            "a": [g],
            "Z": [g1],
            "u": [-g1 * w1, -g],
            "cv": [-g1 * (w1 + w2) - g2 * w1**2, -g - 2 * g1 * w1, -g],
            "thermal": [g1 + g2 * w1, g1],
            "stiffness": [g1 + g2],
        }
        return {
            name: sum(a[:, :, None] * b[:, None] for a, b in zip(f, factors[name])).reshape(
                -1, self.knots * (POWERS + 1)
            )
            for name in names
        }

    def values(self, T, rho, coefficients, names=QUANTITIES):
        base = self.base(T, rho)
        return {name: base[name] + terms @ coefficients for name, terms in self.terms(T, rho, names).items()}

    def density(self, T, p, coefficients, guess):
        """The root that Newton's method finds from the guess."""
        rho, target = np.array(guess), np.asarray(p / (GAS_CONSTANT * T))
        for _ in range(40):
            at = self.values(T, rho, coefficients, ("Z", "stiffness"))
            step = np.clip((target / rho - 1 - at["Z"]) / np.maximum(1 + at["stiffness"], 0.02), -0.15, 0.15)
            rho *= np.exp(step)
            if np.abs(step).max(initial=0) < 1e-6:
                break
        return rho

    def correction(self, coefficients):
        """With powers of z in place of Chebyshev polynomials."""
        values = coefficients.reshape(self.knots, -1)
        to_powers = np.array(
            [np.pad(chebyshev.cheb2poly(np.eye(k + 1)[k]), (0, POWERS - 1 - k)) for k in range(POWERS)]
        )
        return Correction(self.start, np.c_[values[:, 0], values[:, 1:] @ to_powers])
