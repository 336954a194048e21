"""What the unlike pairs of `real` are fitted to, and checked against."""

import itertools
from functools import cache

import numpy as np
import pandas as pd
from scipy import optimize

import hotfluid as hf
from hotfluid.base.units import GAS_CONSTANT
from real.tables import held_out, outside


def aranovich_newton(T, p, x):
    """The activities of H2O and CO2 along a last axis, by their equation of 1999. x is water's mole fraction."""
    kilobars = p / 1e8
    W = (12893 - 6.501 * T) * (1 - np.exp(-20 * kilobars)) + 1.0112 * T * kilobars
    V1, V2 = (hf.Fluid(name).state(T=T, p=p).V for name in ("H2O", "CO2"))
    shared = W * V1 * V2 / ((V1 + V2) * (x * V1 + (1 - x) * V2) ** 2 * GAS_CONSTANT * T)
    return np.stack([x * np.exp((1 - x) ** 2 * V2 * shared), (1 - x) * np.exp(x**2 * V1 * shared)], axis=-1)


def gupta_critical(T):
    """The pressure, and hydrogen's mole fraction, on the H2O-H2 critical curve of Gupta and others 2025."""
    asymmetry = 2.62 - 0.68 / (T / 1000)
    p = (2 * GAS_CONSTANT * T + 599.08 - 16.08 * T) / (-26.12 + 981.78 / (T / 1000) ** 2)
    return p * 1e9, asymmetry / (1 + asymmetry)


def opening_pressure(T):
    """The lowest at which H2O-H2 splits."""
    p = np.geomspace(3e8, 3e10, 400)
    return float(p[np.isfinite(hf.solvus(["H2O", "H2"], T=T, p=p)[0].V).argmax()])


@cache
def seward_franck():
    rows = outside("h2o_h2_critical")
    return pd.DataFrame({"T": rows.T_K, "p": rows.p_GPa * 1e9, "x": rows.x_H2, "V": rows.V_cm3_mol * 1e-6})


@cache
def helium_hydrogen():
    """The series that run from pure H2 to pure He while the molecules are whole: three isochores and an isobar."""
    rows = outside("h2_he_dftmd").query("T_K <= 3000 and p_GPa < 30 or T_K == 2000 and 49 < p_GPa < 54")
    rows = pd.DataFrame({"T": rows.T_K, "p": rows.p_GPa * 1e9, "x": rows.x_He_molecules, "V": rows.V_cm3_mol * 1e-6})
    return rows.assign(series=rows["T"] + (rows.p > 3e10), held_out=held_out(rows.p)).reset_index(drop=True)


@cache
def multi_fluid_states():
    """Equimolar states of pairs for which teqp's multi-fluid models have been fitted to measurements."""
    import teqp

    names = {"H2O": "Water", "N2": "Nitrogen", "CH4": "Methane", "H2": "Hydrogen", "Ar": "Argon", "He": "Helium"}
    dry = [("N2", "CO2"), ("CH4", "CO2"), ("CH4", "N2"), ("CH4", "H2"), ("N2", "Ar"), ("N2", "He")]
    rows, x = [], np.array([0.5, 0.5])
    for pair in [*dry, ("H2O", "N2"), ("H2O", "CH4"), ("H2O", "CO2")]:
        model = teqp.build_multifluid_model([names.get(name, name) for name in pair], teqp.get_datapath())
        wet = (625.0, 700.0, 900.0) if pair[1] == "CO2" else (700.0, 800.0)
        for T in wet if pair[0] == "H2O" else (350.0, 450.0):
            for rho in (3000.0, 7000.0, 12000.0):
                p = rho * model.get_R(x) * T * (1 + model.get_Ar01(T, rho, x))
                ln_phi = dict(zip(("ln_phi1", "ln_phi2"), np.log(model.get_fugacity_coefficients(T, rho * x))))
                rows.append({"first": pair[0], "second": pair[1], "T": T, "p": p, "V": 1 / rho} | ln_phi)
    return pd.DataFrame(rows)


@cache
def cool_water_carbon_dioxide():
    """Fugacity coefficients by the multi-fluid model in teqp, around the top of the gap. x is that of CO2."""
    import teqp

    model, rows = teqp.build_multifluid_model(["Water", "CO2"], teqp.get_datapath()), []
    for T, p, x in itertools.product((500.0, 550.0, 600.0), (6e7, 2e8), (0.05, 0.25, 0.5, 0.85)):
        z = np.array([1 - x, x])

        def excess(rho, T=T, p=p, z=z):
            return rho * model.get_R(z) * T * (1 + model.get_Ar01(T, rho, z)) - p

        ladder = np.linspace(56_000, 5000, 200)
        k = next(k for k, rho in enumerate(ladder) if excess(rho) < 0)
        rho = optimize.brentq(excess, ladder[k], ladder[k - 1])
        rows.append((T, p, x, *np.log(model.get_fugacity_coefficients(T, rho * z))))
    return pd.DataFrame(rows, columns=["T", "p", "x", "ln_phi1", "ln_phi2"])


def henry_constants(gas):
    """T, and in Pa the constant of a gas in water, by IAPWS's guideline of 2004. The package iapws is only run."""
    from iapws._iapws import _Henry

    T = np.linspace(300, 540, 7)
    return T, np.array([_Henry(own, gas) for own in T]) * 1e6
