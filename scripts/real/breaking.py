"""Where each species' molecules break: a table of temperatures by pressure, for its file of sources."""

from functools import cache

import cantera
import numpy as np
import pandas as pd
from scipy import optimize

from hotfluid.fitting.substance.melting import thinned
from hotfluid.substances.evidence import LINE_P, MOST_BROKEN

PRESSURES = LINE_P.points()
#: What a molecule breaks into. Products that need new bonds, as N2 from NH3 or soot from CH4, are left out.
FRAGMENTS = {
    "H2": "H",
    "D2": "D",
    "N2": "N",
    "O2": "O",
    "CO": "C O",
    "CO2": "CO O O2 C",
    "CH4": "CH3 CH2 CH C H H2",
    "NH3": "NH2 NH N H H2",
    "H2O": "OH H O H2 O2",
}
_HYDROGEN = [(15, 4000), (40, 3000), (75, 2000), (100, 1000)]
#: In GPa and K: the ends of the whole molecules in the dense fluid. Beyond the last pressure there are none.
DENSE_LIMITS = {
    # Model-labelled, from where the first-principles sets turn soft.
    "H2": _HYDROGEN,
    "D2": _HYDROGEN,
    "N2": [(41.2, 5000), (63, 3500)],
    # For these three, it is only where the sets end.
    "NH3": [(22.9, 3000)],
    "CH4": [(45.6, 3000)],
    "H2O": [(77.6, 4000)],
    # Nellis and others 1991, J. Chem. Phys. 95, 5268: from shocks.
    "CO2": [(34, 4500)],
    # Zhang and others 2011, arXiv:1105.5002: from first principles, on the Hugoniot.
    "CO": [(8, 6000)],
}
_HOTTEST_THERMOCHEMISTRY = 6000


@cache
def _species():
    return {species.name: species for species in cantera.Species.list_from_file("nasa_gas.yaml")}


def _breaking(formula, p):
    """The temperature at which the ideal gas has `MOST_BROKEN` of its molecules in fragments."""
    gas = cantera.Solution(thermo="ideal-gas", species=[_species()[n] for n in (formula, *FRAGMENTS[formula].split())])

    def excess(T):
        gas.TPX = T, p, {formula: 1}
        gas.equilibrate("TP")
        return 1 - gas[formula].Y[0] - MOST_BROKEN

    hottest = _HOTTEST_THERMOCHEMISTRY
    return optimize.brentq(excess, 500, hottest, xtol=0.1) if excess(hottest) > 0 else hottest


def _ionising(formula, p):
    """Likewise for a noble gas, whose fragments are an ion and an electron. Heat capacities are held above 6000 K."""
    T0, R = _HOTTEST_THERMOCHEMISTRY, cantera.gas_constant
    atom, ion, electron = (_species()[name].thermo for name in (formula, f"{formula}+", "Electron"))
    h, s, cp = ((getattr(ion, q)(T0) + getattr(electron, q)(T0) - getattr(atom, q)(T0)) / R for q in ("h", "s", "cp"))
    needed = np.log(MOST_BROKEN**2 / (1 - MOST_BROKEN**2) * p / atom.reference_pressure)
    return optimize.brentq(lambda T: s + cp * np.log(T / T0) - (h + cp * (T - T0)) / T - needed, 2000, 1e5)


def whole_line(formula):
    """The ideal gas's line, held beyond 1 GPa, and from 0.1 to 2 GPa giving way to the dense limits."""
    p = np.geomspace(1, 1e9, 28)
    ideal = [(_breaking if formula in FRAGMENTS else _ionising)(formula, one) for one in p]
    T = np.exp(np.interp(np.log(PRESSURES), np.log(p), np.log(ideal)))
    if formula in DENSE_LIMITS:
        # The limits are round numbers, and rows that lie on them count as whole.
        p, hottest = 1.05 * np.transpose(DENSE_LIMITS[formula])
        dense = np.interp(PRESSURES / 1e9, [*p, 1.3 * p[-1]], [*hottest, 200])
        weight = np.clip(np.log(PRESSURES / 1e8) / np.log(20), 0, 1)
        T = np.minimum(T ** (1 - weight) * dense**weight, np.where(dense < T, T, _HOTTEST_THERMOCHEMISTRY))
    return pd.DataFrame(thinned(T, 1e-3), columns=["p [Pa]", "T [K]"])
