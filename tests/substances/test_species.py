import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from support import SAMPLES, outside, paper

import hotfluid as hf
from hotfluid.models.registry import MODELS
from hotfluid.substances.species import formulas, volume_errors
from hotfluid.thermo.fluid import core_of

#: The lowest and highest temperature, and the highest pressure, inside each equation's published range.
RANGES = {
    "Ar": (500, 700, 1e9),
    "He": (500, 1500, 1e9),
    "H2": (500, 1000, 2e9),
    "N2": (500, 1000, 2.2e9),
    "O2": (250, 300, 80e6),
    "CO": (400, 500, 1e8),
    "CO2": (500, 1100, 8e8),
    "CH4": (500, 625, 1e9),
    "H2O": (1000, 1273, 1e9),
}


@pytest.mark.parametrize("formula", RANGES)
@pytest.mark.parametrize("spread", [np.linspace, np.geomspace])
def test_volumes_against_coolprop_at_states_that_were_not_fitted(formula, spread):
    low, high, p_max = RANGES[formula]
    T, p = np.random.default_rng(1).uniform(low, high, 100), spread(p_max / 150, p_max, 100)
    s = hf.Fluid(formula, model="reference").state(T=T, p=p)
    assert np.abs(s.V * PropsSI("Dmolar", "T", T, "P", p, formula) - 1).mean() < (0.025 if formula == "H2O" else 0.01)
    assert set(s.status) == {"ok"}


def test_co2_on_the_tables_of_han_2016():
    co2 = hf.Fluid("CO2", model="reference")
    cool = paper("han2016_co2_1000K")
    assert np.abs(co2.state(T=1000, p=cool.p_GPa * 1e9).V * 1e6 / cool.V_nist_cm3_mol - 1).mean() < 0.006
    # Below 5 GPa this table disagrees with that one by 2%; docs/species.md has the figures.
    md = paper("han2016_co2_md").query("p_GPa > 13")
    s = co2.state(T=md.T_K, p=md.p_GPa * 1e9)
    assert np.abs(s.V * 1e6 / md.V_md_cm3_mol - 1)[s.status != "solid"].mean() < 0.009


def test_water_against_first_principles_and_its_measured_hugoniot():
    table = outside("h2o_dftmd").query("phase == 'fluid' and T_K <= 4000")
    water = hf.Fluid("water", model="reference")
    s = water.state(T=table.T_K, p=table.p_kbar * 1e8)
    assert np.abs(table.rho_g_per_cm3 * 1e3 / s.mass_density - 1).mean() < 0.03
    table = outside("h2o_hugoniot").query("5 <= p_GPa <= 40")
    shock = hf.hugoniot(water, T0=298.15, rho0="0.997 g/cm3", p=table.p_GPa * 1e9)
    assert np.abs(shock.mass_density / (table.rho_g_per_cm3 * 1e3) - 1).mean() < 0.04


@pytest.mark.parametrize("formula", formulas())
def test_every_species_works_with_every_model_and_obeys_its_range(formula):
    assert hf.Fluid(formula.lower()).model == "real"
    for model in MODELS.keys() - {"derived"}:
        assert hf.Fluid(formula, model=model).state(T=2500, p=1e7).Z == approx(1, abs=0.05)
    fluid = hf.Fluid(formula, model="reference")
    limits = core_of(fluid).mixture.limits
    s = fluid.state(T=[limits.T_max, 1.05 * limits.T_max, limits.T_max], p=[1e7, 1e7, 1.02 * limits.p_max])
    assert s.status[0] == ("ok" if limits.T_max <= 6000 else "extrapolated")  # Where the ideal-gas data end.
    assert "ok" not in s.status[1:]
    assert 0 < max(volume_errors(formula, "reference").values()) < 3


def test_a_warning_says_whose_range_ends():
    with pytest.warns(hf.StatusWarning, match="hotter than the range of the fluid's parameters, T = 500 K to 1000 K"):
        hf.Fluid("N2", model="reference").state(T=3000, p=1e9)


def test_reference_gives_the_nine_species_what_release_1_gave():
    for formula, rows in pd.read_csv(SAMPLES / "reference-v1.csv").groupby("species"):
        s = hf.Fluid(formula, model="reference").state(T=rows["T"], p=rows.p)
        assert np.c_[s.V, s.u, s.cv] == approx(rows[["V", "u", "cv"]].to_numpy(), rel=1e-9, nan_ok=True)
        assert list(s.status) == list(rows.status)


def test_names_and_mixtures_of_species(cli):
    assert len(formulas()) == 14
    assert hf.Fluid("Carbon Dioxide") == hf.Fluid("CO2")
    (record,) = cli("state CO2:0.7,N2:0.3 -T 900 -p 1GPa --format json").records
    ideal = 0.7 * hf.Fluid("CO2").state(T=900, p=1e9).V + 0.3 * hf.Fluid("N2").state(T=900, p=1e9).V
    assert (record["V"], len(record["ln_phi"]), record["status"]) == (approx(ideal, rel=0.01), 2, "ok")
