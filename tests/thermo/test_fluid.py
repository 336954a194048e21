import multiprocessing
import warnings
from concurrent.futures import ProcessPoolExecutor

import cantera
import numpy as np
import pint
import pytest
import teqp
from CoolProp.CoolProp import PropsSI
from pytest import approx
from support import SAMPLES, R, component

import hotfluid as hf
from hotfluid.substances.ideal_gas import gases
from hotfluid.thermo.solvers.density import equation_for

MBWR = hf.Fluid("lj", model="mbwr")
VHL = hf.Fluid("CO2", model="vhl")


@pytest.mark.parametrize("formula", gases())
def test_ideal_gas_against_cantera(formula):
    thermo = next(s for s in cantera.Species.list_from_file("nasa_gas.yaml") if s.name == formula).thermo
    T = np.array([200, 298.15, 999, 1000, 1001, 3000, 6000])
    fluid = hf.Fluid(hf.Component(hf.LennardJones(epsilon=30, sigma=3e-10), ideal_gas=formula), model="mbwr")
    s = fluid.state(T=T, p=1e-3)
    assert s.cp == approx([thermo.cp(t) / 1000 for t in T], rel=1e-7)
    assert s.h == approx([thermo.h(t) / 1000 for t in T], rel=1e-7, abs=1e-3)
    assert s.s == approx([thermo.s(t) / 1000 + R * np.log(1e8) for t in T], rel=1e-7)


@pytest.mark.parametrize("formula", ["H2", "D2", "N2", "O2", "CO", "CH4"])
def test_the_cold_ideal_gas_against_coolprop(formula):
    """Its hydrogen and deuterium are the normal forms."""
    name = {"H2": "Hydrogen", "D2": "Deuterium"}.get(formula, formula)
    T = np.linspace(PropsSI("Ttriple", name), 199, 40)
    s, warm = (hf.Fluid(formula, model="reference").state(T=own, rho=1e-9) for own in (T, 300))
    assert s.cp == approx(PropsSI("Cp0molar", "T", T, "Dmolar", 1e-9, name), rel=0.01)
    known = PropsSI("Smolar", "T", np.r_[T, 300], "Dmolar", 1e-9, name)
    assert s.s - warm.s == approx(known[:-1] - known[-1], abs=0.04)


def test_extrapolation_has_the_same_status_both_ways_and_the_warning_names_the_range():
    with pytest.warns(hf.StatusWarning, match=r"'mbwr', T\* = 0.7 to 6"):
        by_density = MBWR.state(T=100, rho=2)
    assert by_density.status == MBWR.state(T=100, p=by_density.p).status == "extrapolated"


def test_a_call_gives_one_warning_with_the_counts_or_none():
    with warnings.catch_warnings(record=True, action="always") as caught:
        MBWR.state(T=2, rho=[0.1, 0.5])
        assert not caught
        s = MBWR.state(T=[2, 9, 9, 1.5, 0.8, -1], rho=[0.5, 0.5, 0.6, 1.15, 0.3, 0.5])
    assert list(s.status) == ["ok", "extrapolated", "extrapolated", "solid", "unstable", "invalid"]
    assert len(caught) == 1
    assert "5 of 6 states are not ok: 2 extrapolated" in str(caught[0].message)
    assert caught[0].filename == __file__


def test_the_warning_suggests_a_better_model():
    with pytest.warns(hf.StatusWarning, match="Try the model"):
        hf.Fluid("lj", model="tsien").state(T=3, rho=0.9)


def test_a_crystal_is_called_solid():
    assert hf.Fluid("lj").state(T=1, rho=1.2).status == "solid"
    assert MBWR.state(T=1, rho=1.1).status == "solid"
    assert VHL.state(T=[800, 3000], p=20e9).status.tolist() == ["solid", "ok"]


def test_a_state_with_a_negative_heat_capacity_is_never_ok():
    s = hf.Fluid("lj", model="tsien-improved").state(T=np.geomspace(2, 100, 50)[:, None], rho=np.linspace(1, 2.8, 50))
    assert (s.cv < 0).any()
    assert (s.cv[s.status == "ok"] > 0).all()


@pytest.mark.parametrize("order", [1, -1])
def test_the_stable_phase_is_found_in_either_order(order):
    equation_for.cache_clear()
    fluid = hf.Fluid("lj", model="mbwr")
    vapour, liquid = [fluid.state(T=0.8, p=p) for p in [0.004, 0.006][::order]][::order]
    assert vapour.rho < 0.01 < 0.79 < liquid.rho
    assert vapour.status == liquid.status == "ok"


@pytest.mark.parametrize("T", [0.75, 1.0, 1.25, 1.3, 1.312])
def test_the_two_phase_region_is_that_of_teqp(T):
    width = 0.56 * (1.313 - T) ** 0.35 if T < 1.3 else 0.8 * (1.313 - T) ** 0.5
    peer = teqp.make_model({"kind": "LJ126_Johnson1993", "model": {}})
    liquid, vapour = peer.pure_VLE_T(T, 0.31 + width, max(0.31 - width, 0.003 if T < 0.9 else 0.03), 100)
    s = MBWR.state(T=T, rho=np.outer([vapour, liquid], [1 - 1e-6, 1 + 1e-6]))
    assert s.status.tolist() == [["ok", "unstable"], ["unstable", "ok"]]


def test_an_enthalpy_between_liquid_and_vapour_gives_an_unstable_state_that_has_it():
    ends = MBWR.state(T=[1.0, 1.25], p=0.05)
    h = np.linspace(*ends.h, 9)
    s = MBWR.state(p=0.05, h=h)
    assert list(s.status[3:6]) == ["unstable"] * 3
    again = MBWR.state(T=s.T, rho=s.rho)
    assert (again.h, again.p) == (approx(h, rel=1e-7), approx(0.05, rel=1e-7))


def test_past_the_pole_the_error_names_the_limiting_density():
    with pytest.raises(hf.NoSolutionError, match=r"V\* = 0.43377"):  # 0.177 / (0.278 · 10^(1/6))
        hf.Fluid("lj", model="tsien").state(T=10, V=0.4)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"T": -1, "p": 1e9}, "invalid"),
        ({"T": 1000, "p": -1e9}, "invalid"),
        ({"T": 1000, "V": 0}, "invalid"),
        ({"rho": np.nan, "u": 1}, "invalid"),
        ({"T": 1000}, "two of its variables"),
        ({"T": 1000, "h": 1}, "two of its variables"),
        ({"T": 1000, "p": "500kg"}, "pressure: 'kg'"),
        ({"T": 1000, "p": 1j}, "real numbers"),
        ({"T": [1, 2], "p": [1, 2, 3]}, "broadcast"),
    ],
)
def test_bad_input_names_its_cause(given, cause):
    with pytest.raises(hf.InputError, match=cause):
        VHL.state(**given)


def test_units_give_equal_answers():
    units = pint.UnitRegistry()
    s = VHL.state(T=1000, p=5e8)
    for p in ("500MPa", "5kbar", "0.5 GPa", 5 * units.kbar, [0.5 * units.GPa]):
        assert VHL.state(T=units.Quantity(726.85, "degC"), p=p).V == approx(s.V, rel=1e-12)
    specific = VHL.state(rho=s.mass_density * units("kg/m^3"), u=s.u / 44.009 * units("kJ/kg"))
    assert specific.T == approx(1000, rel=1e-9)
    with pytest.raises(hf.InputError, match="reduced units"):
        MBWR.state(T=300 * units.K, rho=0.5)


def test_what_needs_a_missing_mass_or_heat_capacity_is_nan():
    fluid = hf.Fluid(hf.LennardJones(epsilon=120, sigma=3.4e-10), model="mbwr")
    s = fluid.state(T=600, p=1e8)
    assert np.isnan([s.mass_density, s.u, s.cp, s.sound_speed]).all()
    assert np.isfinite([s.Z, s.u_res, s.bulk_modulus, s.expansivity]).all()
    with pytest.raises(hf.InputError, match="cv_ideal"):
        fluid.state(p=1e8, h=0)
    with pytest.raises(hf.InputError, match="molar_mass"):
        fluid.state(T=600, mass_density=100)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: hf.Fluid("C02"), "did you mean 'CO2'"),
        (lambda: hf.Fluid("CO2", model="vhll"), "did you mean 'vhl'"),
        (lambda: hf.Fluid("CO2", mixing="vdw"), "did you mean 'vdw1f'"),
        (lambda: hf.Fluid("lj", model="vhl"), "real size"),
        (lambda: hf.Fluid("exp6", model="mbwr"), "is for lj"),
        (lambda: hf.Fluid({"CO2": 0.5}), "add up to 0.5"),
        (lambda: hf.Fluid({"lj": 0.5, "exp6": 0.5}), "cannot be mixed"),
        (lambda: hf.Fluid({component("lj", f"c{i}", 100, 3): 1 / 51 for i in range(51)}), "1 to 50 components"),
    ],
)
def test_bad_fluids_are_refused(make, cause):
    with pytest.raises(hf.InputError, match=cause):
        make()


def test_fluids_and_states_cannot_be_changed():
    T = np.array([1000.0, 2000.0])
    s = VHL.state(T=T, p=1e9)
    T[0] = 5
    assert s.T[0] == 1000
    for target, name in ((s, "T"), (VHL, "model")):
        with pytest.raises(AttributeError):
            setattr(target, name, 1)
    with pytest.raises(ValueError, match="read-only"):
        s.Z[0] = 1


def test_threads_and_earlier_calls_do_not_change_a_bit():
    T, p = np.geomspace(0.7, 900, 50_000), np.tile([0.01, 0.1, 5, 40], 12_500)
    equation_for.cache_clear()
    whole = hf.Fluid("lj").state(T=T, p=p)
    equation_for.cache_clear()
    assert np.array_equal(hf.Fluid("lj").state(T=T[::-7], p=p[::-7]).g, whole.g[::-7])


def test_a_mixture_gives_the_serial_result_in_spawned_workers():
    fluid = hf.Fluid(SAMPLES / "fluid-v1.toml")
    serial = [fluid.state(T=T, p=5e9).g for T in (1000, 1500)]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert [pool.submit(fluid.state, T=T, p=5e9).result().g for T in (1000, 1500)] == serial


@pytest.mark.parametrize("pair", [("rho", "s"), ("V", "h"), ("T", "s"), ("p", "u")])
@pytest.mark.parametrize(("name", "own"), [("N2", {}), ("H2O", {}), (["H2O", "CO2"], {"x": [0.3, 0.7]})], ids=str)
def test_the_pairs_of_flow_codes_give_their_state_back(pair, name, own):
    fluid = hf.Fluid(name)
    exact = fluid.state(T=np.geomspace(900, 4000, 7)[:, None], p=np.geomspace(1, 2e10, 15), **own)
    found = fluid.state(**{key: getattr(exact, key) for key in pair}, **own)
    assert (found.T, found.p) == (approx(exact.T, rel=1e-9), approx(exact.p, rel=1e-8))
    assert np.array_equal(found.status, exact.status)
    bad = fluid.state(**{pair[0]: [-1, getattr(exact, pair[0])[0, 5]], pair[1]: [1, np.nan]}, **own)
    assert list(bad.status) == ["invalid", "invalid"]
