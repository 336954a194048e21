"""Regenerate data/ideal_gas.json from Cantera's copy of the NASA polynomials, and below 200 K from CoolProp."""

import json
from pathlib import Path

import cantera
import numpy as np
from CoolProp.CoolProp import PropsSI

from hotfluid.substances.ideal_gas import heat_capacity, table_through

NAMES = {
    "Ar": "argon",
    "He": "helium",
    "H2": "hydrogen",
    "N2": "nitrogen",
    "O2": "oxygen",
    "CO": "carbon monoxide",
    "CO2": "carbon dioxide",
    "CH4": "methane",
    "H2O": "water",
    "Ne": "neon",
    "Kr": "krypton",
    "Xe": "xenon",
    "NH3": "ammonia",
    "D2": "deuterium",
}


def cold_pieces(formula):
    """CoolProp's hydrogen and deuterium are the normal forms. Well below a triple point, cp is held."""
    name = {"CO": "CO", "CO2": "CO2"}.get(formula, NAMES[formula])
    coldest = 0.7 * PropsSI("Ttriple", name)

    def cp(T):
        return PropsSI("Cp0molar", "T", T.clip(coldest, 1000), "Dmolar", 1e-9, name) / PropsSI("gas_constant", name)

    table, T = table_through(cp).round(16), np.linspace(min(coldest / 0.7, 199), 200)
    print(f"{formula}: within {np.abs(heat_capacity(table, T) / cp(T) - 1).max():.2%}")
    return {key: [*map(float, row[:5]), 0.0, 0.0] for key, row in zip(("0-70 K", "70-200 K"), table)}


def main() -> None:
    known = {species.name: species for species in cantera.Species.list_from_file("nasa_gas.yaml")}
    gases = {}
    for formula, name in NAMES.items():
        thermo = known[formula].input_data["thermo"]
        low, high = thermo["data"][0], thermo["data"][-1]
        assert thermo["temperature-ranges"] == [200, 1000, 6000] or low == high
        mass = round(known[formula].molecular_weight / 1000, 10)
        gases[formula] = {"name": name, "molar_mass": mass, "200-1000 K": low, "1000-6000 K": high}
        is_atom = low[0] == 2.5 and not any(low[1:5])
        gases[formula] |= {"0-70 K": low, "70-200 K": low} if is_atom else cold_pieces(formula)
    source = "McBride, Gordon and Reno, NASA TM-4513 (1993), from Cantera's nasa_gas.yaml; below 200 K, CoolProp"
    path = Path(__file__).parents[1] / "src/hotfluid/data/ideal_gas.json"
    path.write_text(json.dumps({"source": source, "gases": gases}, indent=1) + "\n")


if __name__ == "__main__":
    main()
