import numpy as np
import pytest
import teqp
from pytest import approx
from support import paper

import hotfluid as hf

TABLES = ("han2016_co2_md", "han2016_co2_1000K")


def volume_errors(model, name):
    table = paper(name)
    V = hf.Fluid("CO2", model=model).state(T=table.T_K, p=table.p_GPa * 1e9).V * 1e6
    return np.abs(V / table[f"V_{model}_cm3_mol"].to_numpy() - 1)


def test_vhl_gives_the_135_co2_volumes_printed_in_han_2016():
    errors = np.concatenate([volume_errors("vhl", name) for name in TABLES])
    assert len(errors) == 135
    assert errors.max() < 0.06e-2


def test_vlw_gives_the_co2_volumes_printed_in_han_2016_but_for_row_27():
    errors = np.concatenate([volume_errors("vlw", name) for name in TABLES])
    assert np.delete(errors, 26).max() < 0.11e-2


@pytest.mark.parametrize(("model", "p"), [("vhl", 17.277e9), ("vlw", 15.877e9)])
def test_co2_pressure_at_3000_k(model, p):
    assert hf.Fluid("CO2", model=model).state(T=3000, V=18e-6).p == approx(p, rel=5e-5)


def test_vlw_takes_the_exp6_second_coefficient_of_han_2009():
    B, w = 0.4600, 1.5
    Z = 1 + B * w + B * 20**-0.25 * (w**2 + w**3 / 2**4 + w**4 / 3**5)
    assert hf.Fluid("exp6", model="vlw").state(T=20, rho=w / (2 * np.pi / 3 / 2**0.5)).Z == approx(Z, rel=2e-4)


def test_mbwr_agrees_with_teqp():
    peer, x = teqp.make_model({"kind": "LJ126_Johnson1993", "model": {}}), np.array([1.0])
    rng = np.random.default_rng(1)
    for T, rho in zip(rng.uniform(0.7, 6, 300), rng.uniform(1e-3, 1.25, 300)):
        s, A = hf.Fluid("lj", model="mbwr").state(T=T, rho=rho), peer.get_deriv_mat2(T, rho, x)
        stiffness = s.bulk_modulus / (rho * T)
        ours = (s.a_res / T, s.Z, s.u_res / T, s.cv, stiffness, s.expansivity * T * stiffness)
        theirs = (A[0, 0], 1 + A[0, 1], A[1, 0], 1.5 - A[2, 0], 1 + 2 * A[0, 1] + A[0, 2], 1 + A[0, 1] - A[1, 1])
        assert ours == approx(theirs, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(
    ("model", "A", "beta", "m", "n"), [("tsien", 0.278, 0.177, 1 / 6, 1), ("tsien-improved", 0.103, 0.006, 0.6, 3.5)]
)
def test_tsien_pressure_and_energy_are_those_of_zhao_2010(model, A, beta, m, n):
    state = hf.Fluid("lj", model=model).state(T=50, V=0.9)
    assert state.Z == approx(1 + 1 / (A * 50**m * 0.9**n - beta), rel=1e-13)
    assert state.u_res / 50 == approx((state.Z - 1) * m / n, rel=1e-13)


def test_tsien_improved_gives_table_2_of_zhao_2010_as_far_as_its_rounded_constants_allow():
    table = paper("zhao2010_lj_md").dropna()
    Z = hf.Fluid("lj", model="tsien-improved").state(T=table.T_reduced, V=table.V_reduced).Z
    errors = np.abs(Z / table.Z_improved_tsien - 1)
    assert errors.mean() < 0.015
    assert errors.max() < 0.087
