"""What every registered model must satisfy, with each potential that it takes. For `real`, see test_real.py."""

import pickle

import numpy as np
import pytest
from pytest import approx
from support import AVOGADRO, R, component, kinds_of, slope

import hotfluid as hf
from hotfluid.models.registry import MODELS
from hotfluid.thermo.fluid import core_of
from hotfluid.thermo.properties import Properties
from hotfluid.thermo.solvers.kernels import survey

EPSILON, LENGTH = 150.0, 3.8
VOLUME = AVOGADRO * (LENGTH * 1e-10) ** 3
CASES = [(name, kind) for name, model in MODELS.items() for kind in kinds_of(model) if not model.needs]
SLOW = ("wca", "ljd", "entropy-closure")
pytestmark = pytest.mark.parametrize(("model", "kind"), CASES)


def make(model, kind):
    return hf.Fluid(component(kind, "A", EPSILON, LENGTH), model=model)


def grid(fluid, count):
    """States over the model's whole range."""
    checked = MODELS[fluid.model].range(fluid.components[0].potential)
    T = np.geomspace(*checked.T, count)[:, None] * EPSILON
    return fluid.state(T=T, rho=np.linspace(max(checked.rho[0], 1e-3), checked.rho[1], count) / VOLUME)


def trusted(fluid, count=9):
    states = grid(fluid, count)
    ok = states.status == "ok"
    assert ok.sum() > count
    return states.T[ok], states.rho[ok]


def test_derivatives_against_finite_differences(model, kind):
    fluid = make(model, kind)
    T, rho = trusted(fluid)
    s = fluid.state(T=T, rho=rho)
    assert s.p == approx(rho**2 * slope(lambda x: fluid.state(T=T, rho=x).a, rho), rel=1e-6)
    assert s.s == approx(-slope(lambda x: fluid.state(T=x, rho=rho).a, T), rel=1e-6, abs=1e-6)
    assert s.s_res == approx(-slope(lambda x: fluid.state(T=x, rho=rho).a_res, T), rel=1e-6, abs=1e-6)
    assert s.cv == approx(slope(lambda x: fluid.state(T=x, rho=rho).u, T), rel=1e-6, abs=1e-6)
    assert s.bulk_modulus == approx(rho * slope(lambda x: fluid.state(T=T, rho=x).p, rho), rel=1e-6)
    assert s.cp == approx(slope(lambda x: fluid.state(T=x, p=s.p).h, T), rel=1e-5, abs=1e-5)
    assert s.expansivity == approx(slope(lambda x: fluid.state(T=x, p=s.p).V, T) / s.V, rel=1e-5)


def test_sound_speed_and_gruneisen_are_slopes_of_the_isentrope(model, kind):
    fluid = make(model, kind)
    T, rho = trusted(fluid)
    s = fluid.state(T=T, rho=rho)
    along = {name: slope(lambda x, n=name: getattr(fluid.state(p=x, s=s.s), n), s.p) for name in ("mass_density", "T")}
    assert s.sound_speed == approx(along["mass_density"] ** -0.5, rel=1e-5)
    assert s.gruneisen == approx(along["T"] / T * s.mass_density / along["mass_density"], rel=1e-5)


def test_maxwell_relation(model, kind):
    fluid = make(model, kind)
    T, rho = trusted(fluid)
    ds_dV = slope(lambda V: fluid.state(T=T, V=V).s, 1 / rho)
    assert ds_dV == approx(slope(lambda x: fluid.state(T=x, rho=rho).p, T), rel=1e-6)


@pytest.mark.parametrize("mixing", [None, "conformal"])
def test_fugacities_are_derivatives_of_the_free_energy_and_obey_gibbs_duhem(model, kind, mixing):
    parts = [component(kind, "A", 150, 3.8, 13), component(kind, "B", 110, 3.3, 12), component(kind, "C", 200, 4, 14.5)]
    T, rho = (values[len(values) // 2] for values in trusted(make(model, kind)))
    x = np.array([0.5, 0.3, 0.2])

    def state(n, **given):
        fluid = hf.Fluid(
            dict(zip(parts, n / n.sum())), model=model, mixing=mixing, pairs={("A", "B"): {"epsilon": 140}}
        )
        return fluid.state(T=T, **given)

    def total(i, n_i):
        n = np.where(np.arange(3) == i, n_i, x)
        return n.sum() * state(n, rho=rho * n.sum()).a_res / (R * T)

    s = state(x, rho=rho)
    expected = [slope(lambda n_i, i=i: total(i, n_i), x[i], 1e-3) - np.log(s.Z) for i in range(3)]
    assert s.ln_phi == approx(expected, rel=1e-6, abs=1e-8)
    change = slope(lambda n: state(np.array([n, 0.3, 0.2]), p=s.p).ln_phi, 0.5, 1e-3)
    assert abs(x @ change) < 1e-5 * np.abs(change).max()


def test_zero_fractions_give_the_pure_fluid(model, kind):
    pure = make(model, kind)
    T, rho = trusted(pure)
    parts = {pure.components[0]: 1, component(kind, "B", 50, 3, 12): 0, component(kind, "C", 300, 5, 15): 0}
    mixed = hf.Fluid(parts, model=model).state(T=T, rho=rho)
    assert np.array_equal(mixed.g, pure.state(T=T, rho=rho).g)
    assert mixed.ln_phi[:, 0] == approx(pure.state(T=T, rho=rho).ln_phi[:, 0], rel=1e-12)
    assert np.isfinite(mixed.ln_phi).all()


def test_dilute_limit(model, kind):
    fluid = make(model, kind)
    T = 5 * EPSILON
    for s in (fluid.state(T=T, rho=0), fluid.state(T=T, p=0)):
        assert (s.Z, s.p, s.rho, s.u_res, s.s_res, s.a_res, s.ln_phi[0]) == (1, 0, 0, 0, 0, 0, 0)
        assert (s.cp, s.sound_speed, s.expansivity) == approx((2.5 * R, (5 / 3 * R * T / 0.04) ** 0.5, 1 / T))
    thin = fluid.state(T=T, rho=np.array([1e-9, 1e-100]) / VOLUME)
    assert thin.Z == approx(1, abs=1e-6)
    if model != "entropy-closure-paper":  # It starts its integral at rho* = 0.01, so it has no exact dilute limit.
        assert thin.cp == approx(2.5 * R, rel=1e-6)


@pytest.mark.parametrize("pair", ["T p", "T V", "T mass_density", "p rho", "rho u", "p h", "p s"])
@pytest.mark.parametrize("thorough", [False, pytest.param(True, marks=pytest.mark.long)])
def test_every_pair_converges_on_a_fine_grid_over_the_range(model, kind, pair, thorough):
    fluid = make(model, kind)
    s = grid(fluid, 200 if thorough or not model.startswith(SLOW) else 20)
    # Where a model's heat capacity is negative, a caloric pair has a second root, and that is the stable one.
    unique = s.status == "ok" if pair[0] != "T" else np.isin(s.status, ["ok", "extrapolated", "solid"])
    back = fluid.state(**{name: getattr(s, name)[unique] for name in pair.split()})
    np.testing.assert_allclose(back.T, s.T[unique], rtol=1e-8)
    np.testing.assert_allclose(back.rho, s.rho[unique], rtol=1e-8)
    assert np.array_equal(back.status, s.status[unique])


def test_no_false_root_beyond_the_range(model, kind):
    fluid = make(model, kind)
    T, rho = np.geomspace(0.6, 2000, 12)[:, None] * EPSILON, np.geomspace(0.01, 30, 70) / VOLUME
    s = fluid.state(T=T, rho=rho)
    exists = s.p > 0
    back = fluid.state(T=s.T[exists], p=s.p[exists])
    stable = s.status[exists] != "unstable"
    np.testing.assert_allclose(back.rho[stable], s.rho[exists][stable], rtol=1e-7)
    assert not (back.status == "unstable").any()
    found = back.status != "no-solution"
    np.testing.assert_allclose(fluid.state(T=back.T[found], rho=back.rho[found]).p, back.p[found], rtol=1e-6)


def test_the_ladder_of_isotherms_agrees_with_each_states_own(model, kind):
    fluid = make(model, kind)
    for T in np.random.default_rng(1).uniform(0.65, 1.45, 30):
        own = survey(core_of(fluid).solver.equation, T)
        if own.liquid and 1.00001 * own.liquid < own.end:
            s = fluid.state(T=T * EPSILON, rho=np.outer([own.vapour, own.liquid], [0.99999, 1.00001]) / VOLUME)
            assert (s.status == "unstable").tolist() == [[False, True], [True, False]]
            s = fluid.state(T=T * EPSILON, rho=np.array([own.vapour, own.liquid]) / VOLUME)
            assert s.g[0] == approx(s.g[1], rel=1e-8) or s.p[1] > 1.001 * s.p[0]  # Or they have no pressure in common.


def test_the_ladder_knows_where_a_stable_branch_ends(model, kind):
    fluid = make(model, kind)
    for T in np.random.default_rng(2).uniform(0.65, 6, 100):
        own = survey(core_of(fluid).solver.equation, T)
        if 1.02 * own.liquid < own.end < 0.98 * own.vapour or 0 < 1.02 * own.liquid < own.end < np.inf:
            s = fluid.state(T=T * EPSILON, rho=own.end * np.array([0.99, 0.9999, 1.0001, 1.01]) / VOLUME)
            assert np.isin(s.status, ["unstable", "no-solution"]).tolist() == [False, False, True, True], T


def test_broadcasting(model, kind):
    fluid = make(model, kind)
    T, rho = np.array([[900], [1000], [1100]]), np.array([1000, 2000, np.nan, 4000])
    s = fluid.state(T=T, rho=rho)
    assert all(getattr(s, name).shape == (3, 4) and getattr(s, name).dtype == float for name in Properties._fields)
    assert (s.status.shape, s.ln_phi.shape) == ((3, 4), (3, 4, 1))
    assert np.array_equal(s.status == "invalid", np.isnan(s.Z))
    assert np.array_equal(np.isnan(s.Z), np.isnan(T + rho))
    assert s.g[1, 3] == fluid.state(T=1000, rho=4000).g
    empty = fluid.state(T=[], p=1e9)
    assert (empty.Z.shape, empty.status.shape, empty.ln_phi.shape) == ((0,), (0,), (0, 1))


def test_pickling(model, kind):
    fluid = make(model, kind)
    s = grid(fluid, 3)
    assert pickle.loads(pickle.dumps(fluid)) == fluid
    assert np.array_equal(grid(pickle.loads(pickle.dumps(fluid)), 3).cp, s.cp, equal_nan=True)
    assert pickle.loads(pickle.dumps(s)).to_pandas().equals(s.to_pandas())
