"""Refit the built-in species, measure their errors with every model, and write their files into the package.

    python scripts/fit_species.py [FORMULA ...]

It needs CoolProp, and other people's data in ../shared/data/outside. Low pressures alone push alpha toward 15, which
is too stiff at 10 GPa, so alpha is held at the value from shock work unless there are data at high pressure.
"""

import json
import math
import sys
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI

import hotfluid as hf
from hotfluid.base.files import write_text
from hotfluid.base.units import AVOGADRO
from hotfluid.data import FOLDER
from hotfluid.fitting.potential.species import choice_for, fitted, for_other_models
from hotfluid.models.registry import MODELS
from hotfluid.substances.component import Limits
from hotfluid.substances.entries import potential_entries
from hotfluid.substances.fluid_file import inline_table, limits_text
from hotfluid.substances.ideal_gas import gases

OUTSIDE = Path(__file__).parents[2] / "shared/data/outside"


class Species(NamedTuple):
    coolprop: str
    equation: str
    #: The part of the equation's published range that is fitted, in K and Pa.
    T: tuple[float, float]
    p_max: float
    #: epsilon in K and r_min in angstrom to start from, and alpha.
    start: tuple[float, float, float]
    options: dict = {"fixed": ["alpha"]}  # noqa: RUF012 (never changed)


POLAR = {"free": ["lambda"], "bounds": {"alpha": (11, 16)}, "priors": {"alpha": (13, 1)}}
SPECIES = {
    "Ar": Species("Argon", "Tegeler and others 1999", (500, 700), 1e9, (122, 3.85, 13.2)),
    "He": Species("Helium", "Ortiz-Vega and others 2023", (500, 1500), 1e9, (11, 2.97, 13.1)),
    "H2": Species("Hydrogen", "Leachman and others 2009", (500, 1000), 2e9, (36, 3.43, 11)),
    "N2": Species("Nitrogen", "Span and others 2000", (500, 1000), 2.2e9, (100, 4.1, 13)),
    # Its equation ends at 300 K, which says little of the hot fluid; so the values from shock work are priors.
    "O2": Species(
        "Oxygen",
        "Schmidt and Wagner 1985",
        (250, 300),
        80e6,
        (125, 3.86, 13.2),
        {"fixed": ["alpha"], "priors": {"epsilon": (125, 2), "r_min": (3.86e-10, 0.005e-10)}},
    ),
    "CO": Species("CO", "Lemmon and Span 2006", (400, 500), 1e8, (105, 4.15, 13)),
    "CO2": Species("CO2", "Span and Wagner 1996", (500, 1100), 8e8, (200, 4.2, 13), POLAR),
    "CH4": Species("Methane", "Setzmann and Wagner 1991", (500, 625), 1e9, (150, 4.25, 13)),
    "H2O": Species("Water", "Wagner and Pruss 2002", (1000, 1273), 1e9, (250, 3.2, 13), POLAR),
    "Ne": Species("Neon", "Thol and others 2019", (500, 725), 1e9, (40, 3.15, 13)),
    "Kr": Species("Krypton", "Lemmon and Span 2006", (500, 750), 2e8, (170, 4.1, 13)),
    "Xe": Species("Xenon", "Lemmon and Span 2006", (500, 750), 7e8, (235, 4.47, 13)),
    "NH3": Species(
        "Ammonia", "Gao and others 2023", (600, 725), 1e9, (250, 3.7, 12), {"fixed": ["alpha"], "free": ["lambda"]}
    ),
    "D2": Species("Deuterium", "Richardson and others 2014", (500, 600), 2e9, (36, 3.43, 11)),
}
#: Han, Guo and Long's constants for CO2: epsilon in K, and b0 = 2 pi N_A sigma³ / 3 in m³/mol.
PUBLISHED = {"vhl": (181.8, 67.30e-6), "vlw": (205.0, 85.05e-6)}
PUBLISHED_RANGE = Limits(700, 5100, 111.1e9)


def coolprop_states(formula):
    species = SPECIES[formula]
    pressures = species.p_max * np.r_[0.01, 0.03, 0.06, np.linspace(0.1, 1, 7)]
    T, p = (grid.ravel() for grid in np.meshgrid(np.linspace(*species.T, 5), pressures))
    return pd.DataFrame({"T": T, "p": p, "V": 1 / PropsSI("Dmolar", "T", T, "P", p, species.coolprop)})


def high_pressure_states(formula):
    """Their source, and the states."""
    if formula == "Ar":
        table = pd.read_csv(OUTSIDE / "ar_hugoniot_calculated.csv").iloc[1:]
        states = {"T": table.T_K, "p": table.p_GPa * 1e9, "V": table.V_cm3_per_mol * 1e-6}
        return "the Hugoniot calculated by Ross, Mao, Bell and Xu 1986", pd.DataFrame(states)
    if formula == "CO2":
        table = pd.read_csv(FOLDER / "papers/han2016_co2_md.csv")
        states = {"T": table.T_K, "p": table.p_GPa * 1e9, "V": table.V_md_cm3_mol * 1e-6}
        return "the MD of Belonoshko and Saxena 1991, where it is fluid", pd.DataFrame(states)
    if formula == "H2O":
        table = pd.read_csv(OUTSIDE / "h2o_dftmd.csv").query("phase == 'fluid' and T_K <= 4000")
        states = {
            "T": table.T_K,
            "p": table.p_kbar * 1e8,
            "V": gases()["H2O"]["molar_mass"] / table.rho_g_per_cm3 / 1e3,
            # So that together they weigh as much as the more numerous states below 1 GPa.
            "error": 0.01 * math.sqrt(len(table) / len(coolprop_states(formula))),
        }
        return "the first-principles MD of French and others 2009", pd.DataFrame(states)
    return None, None


def fluid_part(formula, potential, states):
    found = hf.Fluid(hf.Component(potential, ideal_gas=formula)).state(T=states["T"], p=states.p)
    return states[found.status != "solid"]


def refit(formula):
    species = SPECIES[formula]
    source, high = high_pressure_states(formula)
    data = {f"{species.equation}, by CoolProp": coolprop_states(formula)}
    if formula == "CO2":  # It weighs double: the MD's volumes are 2% smaller where the two meet, and less sure.
        table = pd.read_csv(FOLDER / "papers/han2016_co2_1000K.csv")
        states = {"T": table.T_K, "p": table.p_GPa * 1e9, "V": table.V_nist_cm3_mol * 1e-6, "error": 0.005}
        data["Span and Wagner at 1000 K, as in Han 2016"] = pd.DataFrame(states)
    epsilon, r_min, alpha = species.start
    best = hf.Exp6(alpha, epsilon=epsilon, r_min=r_min * 1e-10)
    for _ in range(3 if source else 1):  # Which of the CO2 states are solid depends on the fit.
        data |= {source: fluid_part(formula, best, high) if formula == "CO2" else high} if source else {}
        best = fitted(formula, best, "reference", data, **species.options)
    low = dict(list(data.items())[:1])
    potentials = for_other_models(formula, best, data, low, species.options)
    for model, (epsilon, b0) in PUBLISHED.items() if formula == "CO2" else ():
        potentials[model] = hf.LennardJones(epsilon=epsilon, sigma=math.cbrt(3 * b0 / (2 * math.pi * AVOGADRO)))

    lines = [
        "# Made by scripts/fit_species.py.",
        f'ideal_gas = "{formula}"',
        "",
        "[potentials]",
    ]
    lines += [
        f"{key} = {inline_table(potential_entries(p, 12 if formula == 'CO2' and key in PUBLISHED else 6))}"
        for key, p in potentials.items()
    ]
    for name, model in ((name, model) for name, model in MODELS.items() if not model.needs):
        key = choice_for(model, potentials)
        published = formula == "CO2" and key in PUBLISHED
        used = low if potentials[key].kind == "lj" and not published else data
        states = pd.concat(used.values())
        limits = PUBLISHED_RANGE if published else Limits(states["T"].min(), states["T"].max(), states.p.max())
        fluid = hf.Fluid(hf.Component(potentials[key], ideal_gas=formula), model=name)
        errors = {}
        for title, part in used.items():
            found = fluid.state(T=part["T"], p=part.p)
            # Only where the model itself claims to hold.
            inside = np.isin(found.status, ["ok", "solid"]) & part["T"].between(limits.T_min, limits.T_max)
            if inside.any():
                errors[json.dumps(title)] = f"{100 * np.abs(found.V / part.V - 1)[inside].mean():.2f}"
        origin = "Han, Guo and Long 2016" if published else "our fit"
        lines += [
            "",
            f"[models.{name}]",
            f'potential = "{key}"',
            f'source = "{origin}"',
            f"range = {limits_text(limits)}",
        ]
        lines.append(f"volume_errors_percent = {inline_table(errors)}")
        if name == "reference":
            print(formula, best, errors, flush=True)
    write_text(FOLDER / "species" / f"{formula}.toml", "\n".join(lines) + "\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore", hf.StatusWarning)
    for chosen in sys.argv[1:] or SPECIES:
        refit(chosen)
