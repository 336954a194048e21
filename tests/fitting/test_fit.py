import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import component, paper

import hotfluid as hf
from hotfluid.data import FOLDER
from hotfluid.numerics import compiling
from hotfluid.thermo.fluid import core_of

TRUE = {"epsilon": 150, "r_min": 3.8e-10, "alpha": 13.5}
TRUTH, START = hf.Fluid(component("exp6", "X", 150, 3.8, 13.5)), component("exp6", "X", 195, 2.66, 11)
GRID = TRUTH.state(T=np.repeat([600, 1200, 2500, 4000], 6), p=np.tile(np.geomspace(5e7, 4e9, 6), 4))
CO2_TABLE = FOLDER / "papers/han2016_co2_md.csv"


def noisy(name, share, seed):
    values = getattr(GRID, name) * (1 + share * np.random.default_rng(seed).normal(size=24))
    return {"T": GRID.T, "p": GRID.p, name: values, f"{name}_err": share * values}


def test_exact_data_give_back_their_parameters_from_a_start_30_percent_off_and_nothing_is_compiled():
    compiled = len(compiling._natives)
    result = hf.fit(START, {"T": GRID.T, "p": GRID.p, "mass_density": GRID.mass_density}, starts=1)
    assert result.parameters == approx(TRUE | {"lambda": 0}, rel=1e-5, abs=0)
    assert (result.undetermined, len(compiling._natives)) == ((), compiled)


@pytest.mark.parametrize("name", ["V", "sound_speed"])
def test_noisy_data_give_back_their_parameters_within_the_stated_uncertainty(name):
    fits = [hf.fit(TRUTH, noisy(name, 0.002, seed), starts=1) for seed in range(6)]
    pulls = np.array([[(f.parameters[key] - TRUE[key]) / f.uncertainties[key] for key in TRUE] for f in fits])
    assert np.abs(pulls).max() < 3
    assert np.sqrt(np.mean(pulls**2)) == approx(1, abs=0.55)
    assert np.mean([f.reduced_chi_squared for f in fits]) == approx(1, abs=0.35)
    assert np.diag(fits[0].correlation) == approx(1)


def test_one_dilute_isotherm_is_not_identifiable_until_priors_are_given(cli, tmp_path):
    s = TRUTH.state(T=1000, p=np.linspace(1e5, 1e6, 10))
    data = {"T": 1000, "p": s.p, "V": s.V}
    with pytest.warns(hf.StatusWarning, match="not identifiable"):
        assert "epsilon" in hf.fit(START, data, starts=1).undetermined
    assert (
        hf.fit(TRUTH, data, fixed=["alpha"], priors={"epsilon": (150, 5), "r_min": (3.8e-10, 1e-11)}).undetermined == ()
    )
    pd.DataFrame({"T": 1000, "p [Pa]": s.p, "V [m3/mol]": s.V}).to_csv(tmp_path / "thin.csv")
    outcome = cli("fit exp6 --input thin.csv --starts 1 --output x.toml")
    assert (outcome.code, "not identifiable" in outcome.err, (tmp_path / "x.toml").exists()) == (1, True, False)


def test_weights_bounds_and_fixed_values():
    data = noisy("V", 0.001, 1)
    data["V"][5], data["V_err"][5] = 2 * data["V"][5], 1.0
    result = hf.fit(START, data, fixed={"alpha": 13.5}, starts=1)
    assert (result.parameters["r_min"] * 1e10, list(result.uncertainties)) == (
        approx(3.8, rel=3e-3),
        ["epsilon", "r_min"],
    )
    with pytest.warns(hf.StatusWarning, match="alpha ended on a bound"):
        assert hf.fit(START, data, bounds={"alpha": (11, 12)}, starts=1).parameters["alpha"] == approx(12)


@pytest.mark.parametrize("names", [("p", "V"), ("shock_velocity", "particle_velocity")])
def test_shock_data(names):
    ahead = {"T0": 130, "V0": 27e-6, "p0": 0}
    shock = hf.hugoniot(TRUTH, **ahead, p=np.linspace(2e9, 3e10, 6))
    start = component("exp6", "X", 150, 3.6, 13.5)
    result = hf.fit(
        start, {name: getattr(shock, name) for name in names}, fixed=["alpha", "epsilon"], starts=1, **ahead
    )
    assert result.parameters["r_min"] * 1e10 == approx(3.8, rel=1e-5)


@pytest.mark.parametrize(("model", "limit"), [("vhl", 0.97), ("ross", 0.9)])
def test_refits_to_the_95_co2_states(cli, tmp_path, model, limit):
    line = f"fit CO2 --input {CO2_TABLE} --given T,p,V_md_cm3_mol --model {model} --starts 1"
    (record,) = cli(f"{line} --format json --output co2.toml --plot r.png").records
    table, fluid = paper("han2016_co2_md"), hf.Fluid(tmp_path / "co2.toml")
    error = 100 * np.abs(fluid.state(T=table.T_K, p=table.p_GPa * 1e9).V * 1e6 / table.V_md_cm3_mol - 1).mean()
    assert record["V_mean_percent"] == approx(error, rel=1e-6)
    assert error <= limit
    assert (fluid.model, tuple(core_of(fluid).mixture.limits)) == (model, approx((700.8, 5060, 111.1e9)))
    assert "exists" in cli(f"{line} --output co2.toml").err


@pytest.mark.parametrize("title", ["V_err [cm3/mol]", "dV", "error [%]", "sigma_V (mL/mol)", "V uncertainty %"])
def test_error_columns_in_a_table(cli, tmp_path, title):
    data = noisy("V", 0.002, 1)
    errors = np.full(24, 0.2) if "%" in title else data["V_err"] * 1e6
    columns = {"T": GRID.T, "p (GPa)": GRID.p / 1e9, "V_cm3_mol": data["V"] * 1e6, title: errors}
    pd.DataFrame(columns).to_csv(tmp_path / "in.csv", index=False)
    options = "--fix alpha=13.5 --prior epsilon=150K:50K --starts 1"
    (record,) = cli(f"fit exp6 --input in.csv {options} --format json").records
    same = hf.fit(TRUTH, data, fixed=["alpha"], priors={"epsilon": (150, 50)}, starts=1)
    assert (record["epsilon"], record["epsilon_err"]) == approx(
        (same.parameters["epsilon"], same.uncertainties["epsilon"]), rel=1e-3
    )


def test_compare_gives_the_mean_errors_of_han_2016(cli, tmp_path):
    table = paper("han2016_co2_1000K")
    found = hf.compare(
        "CO2", {"T": table.T_K, "p": table.p_GPa * 1e9, "V": table.V_nist_cm3_mol * 1e-6}, models=["vhl", "vlw"]
    )
    assert found.V_mean_percent.tolist() == approx([0.698, 11.99], rel=1e-3)
    line = f"compare CO2 --input {CO2_TABLE} --given T,p,V_md_cm3_mol --model vhl,vlw"
    assert [r["V_mean_percent"] for r in cli(f"{line} --format json --plot d.png").records] == approx(
        [0.93, 20.2], rel=3e-3
    )
    assert max(map(len, cli(line).out.splitlines())) <= 80
    assert (tmp_path / "d.png").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"fixed": ["alpa"]}, "did you mean 'alpha'"),
        ({"fixed": ["alpha", "epsilon", "r_min"]}, "nothing to fit"),
        ({"bounds": {"alpha": (14, 12)}}, "lower bound"),
        ({"bounds": {"alpha": (2, 12)}}, "alpha = 2"),
        ({"priors": {"r_min": (3.8, 0.1)}}, "needs a unit"),
        ({"data": {"p": [1e9], "V": [2e-5]}}, "no temperatures"),
        ({"data": {"T": [900], "p": [1e9]}}, "data are p with a volume"),
        ({"data": {"T": [900], "P": [1e9], "V": [3e-5]}}, "needs a unit"),
        ({"fluid": "CO2:0.5,N2:0.3,Ar:0.2"}, "one unlike pair"),
    ],
)
def test_bad_input(arguments, cause):
    with pytest.raises(hf.InputError, match=cause):
        hf.fit(**{"fluid": START, "data": noisy("V", 0.01, 1)} | arguments)
