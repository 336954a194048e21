import pickle
import runpy

import numba
import numpy as np
import pytest
from pytest import approx
from support import ROOT, outside

import hotfluid as hf
from hotfluid.substances.species import formulas

ROSS_ARGON = hf.Component(hf.Exp6(13.2, epsilon=122, r_min=3.85e-10), ideal_gas="Ar")


def test_a_shock_in_dilute_argon_is_that_of_a_perfect_gas():
    shock = hf.hugoniot("Ar", T0=300, p0=10, p=100)
    assert shock.rho / hf.Fluid("Ar").state(T=300, p=10).rho == approx(41 / 14, rel=1e-5)


@pytest.mark.parametrize(
    ("fluid", "T0", "p0"),
    [("Ar", 300, 100_000), ({"CO2": 0.7, "N2": 0.3}, 800, 10**8), ("lj", 2, 1), ("H2O", 1200, 10**8)],
)
def test_the_jump_conditions_hold(fluid, T0, p0):
    ahead, s = hf.Fluid(fluid).state(T=T0, p=p0), hf.hugoniot(fluid, T0=T0, p0=p0, p=p0 * np.array([[2, 10], [30, 60]]))
    Us, up = s.shock_velocity, s.particle_velocity
    assert ahead.mass_density * Us == approx(s.mass_density * (Us - up), rel=1e-8)
    assert s.p - p0 == approx(ahead.mass_density * Us * up, rel=1e-8)
    assert (s.h - ahead.h) * s.rho / s.mass_density == approx((Us**2 - (Us - up) ** 2) / 2, rel=1e-8)
    assert (s.s > ahead.s).all()
    assert hf.hugoniot(fluid, T0=T0, p0=p0, V=s.V).p == approx(s.p, rel=1e-6)
    assert np.array_equal(pickle.loads(pickle.dumps(s)).shock_velocity, Us)


def test_the_weakest_shock_is_sound_and_an_expansion_is_no_shock():
    s = hf.hugoniot("N2", T0=600, p0=1e8, p=[1e8, 1.0001e8, 5e7, np.nan])
    assert s.shock_velocity[:2] == approx(hf.Fluid("N2").state(T=600, p=1e8).sound_speed, rel=1e-4)
    assert list(s.status) == ["ok", "ok", "no-solution", "invalid"]
    with pytest.raises(hf.NoSolutionError, match="on the Hugoniot"):
        hf.hugoniot("Ar", T0=300, p0=10, rho=1)


def test_the_argon_hugoniot_of_ross_1986():
    table = outside("ar_hugoniot_calculated")
    first, rest = table.iloc[0], table.iloc[1:]
    V, p = rest.V_cm3_per_mol * 1e-6, rest.p_GPa.to_numpy() * 1e9
    assert hf.Fluid(ROSS_ARGON).state(T=rest.T_K, V=V).p == approx(p, rel=0.02)
    assert hf.hugoniot(ROSS_ARGON, T0=first.T_K, V0=first.V_cm3_per_mol * 1e-6, V=V).p == approx(p, rel=0.03)


def test_the_initial_energy_can_be_given():
    start = {"T0": 87, "V0": 28.64e-6, "p0": 0, "p": 1e10}
    usual = hf.hugoniot("Ar", **start)
    u0 = usual.u - usual.p * (28.64e-6 - usual.V) / 2
    assert hf.hugoniot("Ar", **start, u0=u0).T == approx(usual.T, rel=1e-9)
    assert hf.hugoniot("Ar", **start, u0=u0 + 1000).T > usual.T + 10


def test_an_isentrope_keeps_the_entropy_and_becomes_the_perfect_gas():
    start = hf.Fluid("N2").state(T=3000, p=2e10)
    path = hf.isentrope("N2", T0=3000, p0=2e10, p=np.geomspace(2e10, 1e8, 5))
    assert (path.s, path.T[0]) == (approx(start.s, rel=1e-10), approx(3000, rel=1e-9))
    assert hf.isentrope("N2", T0=3000, V0=start.V, rho=path.rho).p == approx(path.p, rel=1e-8)
    assert hf.isentrope("He", T0=600, p0=10, p=320).T == approx(2400, rel=1e-5)


def test_an_isentrope_does_not_jump_to_a_root_deep_in_the_solid():
    assert hf.isentrope("N2", T0=1300, p0=7.7e9, p=np.linspace(30e9, 44e9, 8)).T.min() > 1900
    assert hf.isentrope("He", T0=2200, p0=7.8e9, p=7.8e9).T == approx(2200, rel=1e-9)


@pytest.mark.parametrize("fluid", [*formulas(), "air", "H2:0.8,He:0.2"])
@pytest.mark.parametrize("model", ["real", "reference"])
def test_random_isentropes_and_releases_agree_with_the_state_of_that_entropy(fluid, model):
    fluid, random, compared = hf.Fluid(fluid, model=model), np.random.default_rng(18), 0
    for T0, p0 in np.exp(random.uniform(np.log([700, 1e8]), np.log([4000, 2e10]), (6, 2))):
        start, p = fluid.state(T=T0, p=p0), np.r_[p0, p0 * np.exp(random.uniform(-2, 2, 10))]
        if start.status == "solid":
            continue
        shock = hf.hugoniot(fluid, T0=T0, p0=p0, p=2 * p0)
        assert shock.T > T0 and hf.hugoniot(fluid, T0=T0, p0=p0, up=shock.particle_velocity).T == approx(shock.T)
        for begin, s in (({"T0": T0, "p0": p0}, start.s), ({"start": shock}, shock.s)):
            known = fluid.state(p=p, s=s)
            kept = np.isin(known.status, ["ok", "extrapolated"])
            assert hf.isentrope(fluid, **begin, p=p).T[kept] == approx(known.T[kept], rel=1e-7)
            assert hf.isentrope(fluid, **begin, V=known.V).T[kept] == approx(known.T[kept], rel=1e-7)
            compared += kept.sum()
    assert compared > 30


def test_the_commands_print_and_plot_over_data(cli, tmp_path):
    (tmp_path / "shots.csv").write_text("up [km/s],Us [km/s]\n2,4.5\n3,6.1\n")
    line = "hugoniot Ar --T0 87K --V0 28.64cm3/mol -p 1GPa:35GPa:5"
    records = cli(f"{line} --format json --input shots.csv --plot h.png").records
    assert records[-1]["shock_velocity"] == hf.hugoniot("Ar", T0=87, V0=28.64e-6, p=35e9).shock_velocity
    assert max(map(len, cli(line).out.splitlines())) <= 80
    assert len(cli("isentrope N2 --T0 3000K --p0 20GPa -p 20GPa:0.1GPa:5 --plot i.png").out.splitlines()) == 7
    assert {path.name for path in tmp_path.glob("*.png")} == {"h.png", "i.png"}
    assert "needs a unit" in cli("hugoniot Ar --T0 87K --V0 28.64 -p 1GPa").err


def test_compiled_code_can_call_a_fluid():
    fluid = hf.Fluid({"CO2": 0.7, "N2": 0.3})
    s, molar, specific = fluid.state(T=2000, p=5e9), fluid.flow_function(), fluid.flow_function(per_mass=True)
    assert numba.njit(lambda rho, u: molar(rho, u))(s.rho, s.u) == approx((5e9, 2000, s.sound_speed), rel=1e-9)
    assert specific(s.mass_density, s.u * s.rho / s.mass_density) == approx((5e9, 2000, s.sound_speed), rel=1e-9)
    assert np.isnan(molar(-1.0, 0.0)).all()


def test_the_shock_tube_example_lands_on_the_hugoniot(capsys):
    found = runpy.run_path(ROOT / "examples/shock_tube.py", run_name="__main__")
    assert found["speed"] == approx(found["exact"].particle_velocity, rel=0.01)
    assert "GPa" in capsys.readouterr().out
