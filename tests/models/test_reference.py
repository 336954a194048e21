"""`reference`, its mixing rule and the freezing line, against runs that they were not fitted to and others' data."""

import numpy as np
import pandas as pd
import pytest
from mixture_sets import fluid_of
from pytest import approx
from support import ROOT, ZHOU_STATE, R, component, lammps, outside, zhou_mixture

import hotfluid as hf
from hotfluid.models.registry import MODELS
from hotfluid.potentials.freezing import freezing_density
from hotfluid.thermo.fluid import core_of
from hotfluid.thermo.solvers.kernels import survey

POTENTIALS = [hf.LennardJones(), *(hf.Exp6(alpha) for alpha in (11, 11.7, 13, 14.4, 16))]


def held_out(name):
    runs = pd.concat(map(pd.read_csv, (ROOT / "data").glob(f"{name}*.csv")))
    return runs.query("held_out and phase == 'fluid' and crystallinity < 0.02 and displacement > 2 and T >= 1.5")


@pytest.mark.parametrize(("kind", "mean", "worst"), [("lj", 0.002, 0.006), ("exp6", 0.003, 0.01)])
def test_the_held_out_runs(kind, mean, worst):
    runs = held_out(kind)
    states = [hf.Fluid(hf.Exp6(r.alpha) if r.alpha else "lj").state(T=r.T, rho=r.rho) for r in runs.itertuples()]
    Z, u = np.array([(s.Z, s.u_res) for s in states]).T
    assert len(runs) > 30
    assert np.abs(Z / runs.Z - 1).mean() < mean
    assert (np.abs(Z - runs.Z) < worst * runs.Z + 2 * runs.Z_err).all()
    assert (np.abs(u - runs.u_res) / (runs.u_res.abs() + runs["T"])).mean() < 0.003


def test_the_fluid_of_lammps():
    table = lammps("lj_grid").query("phase == 'fluid'")
    s = hf.Fluid("lj").state(T=table.T_reduced, V=table.V_reduced)
    hot = table.T_reduced >= 1.5
    # Its own errors are about 0.25%, so the mean says most about a bias.
    assert abs((s.Z / table.Z - 1)[hot].mean()) < 0.001
    assert (np.abs(s.Z - table.Z) < 0.006 * table.Z + 2 * table.Z_err)[hot].all()
    assert "solid" not in s.status


def test_the_cold_liquid_of_nist():
    table = outside("nist_lj_nvt_mc")
    p = hf.Fluid("lj").state(T=table.T_star, rho=table.rho_star).p
    assert (np.abs(p - table.p_star) < 0.05 + 2 * table.p_err_star.fillna(0)).all()


def test_the_critical_temperature():
    equation = core_of("lj").solver.equation
    assert survey(equation, 1.32 * 0.98).liquid > 0 == survey(equation, 1.32 * 1.02).liquid


@pytest.mark.parametrize("potential", POTENTIALS, ids=repr)
def test_it_is_stable_well_past_freezing(potential):
    fluid = hf.Fluid(potential)
    T = np.geomspace(*core_of(fluid).validity.model_T, 150)
    checked = MODELS["reference"].range(potential).densest(potential, T)
    top = 1.3 * np.where(np.isfinite(line := freezing_density(potential, T)), line, checked)
    for t, densest in zip(T, top):
        dome, rho = survey(core_of(fluid).solver.equation, t), np.linspace(1e-4, densest, 300)
        s = fluid.state(T=t, rho=rho[(rho < dome.vapour) | (rho > dome.liquid)])
        assert dome.liquid < 0.95 / potential.sigma_ratio**3 and (t < 1.7 or not dome.liquid), t
        assert (s.cv > 0).all() and (s.bulk_modulus > 0).all(), t


@pytest.mark.parametrize("potential", POTENTIALS, ids=repr)
def test_it_has_the_exact_second_virial_coefficient(potential):
    T = np.array([0.8, 5, 100])
    assert (hf.Fluid(potential).state(T=T, rho=1e-7).Z - 1) / 1e-7 == approx(hf.virial(potential, T)["B2"], rel=1e-5)


def test_when_hot_lennard_jones_scales_as_soft_spheres():
    T = np.array([1e5, 1e6, 1e7])
    s = hf.Fluid("lj").state(T=T, rho=0.5 * T**0.25)
    assert s.Z == approx(s.Z[-1], rel=0.01)
    assert s.u_res / T == approx((s.Z - 1) / 4, rel=0.02)


def test_the_freezing_line_against_published_coexistence():
    table = outside("lj_melting")
    assert (
        np.abs(freezing_density(hf.LennardJones(), table.T_star.to_numpy()) / table.rho_liquid_star - 1).mean() < 0.02
    )


def test_the_mixtures_of_zhou_against_lammps():
    states = [hf.Fluid(zhou_mixture(case)).state(**ZHOU_STATE) for case in range(1, 6)]
    assert [s.Z for s in states[:4]] == approx(lammps("zhou_mixtures").Z[:4].tolist(), rel=0.02)
    assert [s.status == "ok" for s in states] == [True, True, True, True, False]


@pytest.mark.parametrize("name", ["species", "exp6", "lj", "species_far"])
def test_the_held_out_mixtures(name):
    runs = pd.read_csv(ROOT / f"data/mixtures_{name}.csv").query("held_out and displacement > 2 and separation < 6")
    states = [fluid_of(run).state(T=run["T"], V=run["volume"]) for run in runs.to_dict("records")]
    errors = [abs(s.Z / Z - 1) for s, Z in zip(states, runs.Z) if s.status == "ok"]
    assert len(errors) > 15 and np.mean(errors) < 0.003


def test_the_pairwise_rule_is_exact_when_dilute_and_blind_to_labels():
    a, b, twin = (
        component("exp6", "A", 50, 3.2, 12),
        component("exp6", "B", 300, 4.3, 14),
        component("exp6", "C", 300, 4.3, 14),
    )
    binary, split = hf.Fluid({a: 0.4, b: 0.6}), hf.Fluid({a: 0.4, b: 0.1, twin: 0.5})
    assert (binary.state(T=2000, rho=0.01).Z - 1) / 0.01 == approx(hf.virial(binary, 2000)["B2"], rel=1e-5)
    assert split.state(T=2000, p=1e10).ln_phi == approx(binary.state(T=2000, p=1e10).ln_phi[[0, 1, 1]], rel=1e-9)


def varying(name, epsilon, r_min, lambda_):
    return hf.Component(hf.Exp6(13, epsilon=epsilon, r_min=r_min, lambda_=lambda_), name=name, ideal_gas="Ar")


@pytest.mark.parametrize("method", ["md", "mc"])
@pytest.mark.parametrize("x", [1.0, 0.5])
def test_a_well_depth_that_varies_gives_the_same_energy_and_heat_capacity_by_simulation(method, x):
    fluid = hf.Fluid({varying("A", 100, 3.6e-10, 1500): x, varying("B", 150, 3.8e-10, 0): 1 - x})
    s = fluid.state(T=1000, V=30e-6)
    run = hf.simulate(fluid, T=1000, V=30e-6, N=256, method=method, steps=10_000 if method == "md" else 4000, seed=1)
    expected = {"Z": s.Z, "u_res": s.u_res, "cv_res": s.cv - 1.5 * R, "dp_dT": s.expansivity * s.bulk_modulus}
    for name, value in expected.items():
        assert getattr(run, name) == approx(value, abs=3.5 * getattr(run, f"{name}_err") + 0.02 * abs(value)), name


def test_a_well_depth_that_varies_enters_the_virial_coefficient_and_its_slopes():
    T = 900 * np.array([0.999, 1, 1.001])
    B = hf.virial(varying("A", 100, 3.6e-10, 450), T)
    assert B["B2"][1] == approx(hf.virial(varying("A", 150, 3.6e-10, 0), 900)["B2"], rel=1e-12, abs=0)
    assert B["dB2_dT"][1] == approx(np.gradient(B["B2"], T)[1], rel=1e-5, abs=0)
    assert B["d2B2_dT2"][1] == approx(np.gradient(B["dB2_dT"], T)[1], rel=1e-5, abs=0)
    with pytest.raises(hf.InputError, match="varies with temperature; use reference"):
        hf.Fluid(varying("A", 100, 3.6e-10, 450), model="ross")
