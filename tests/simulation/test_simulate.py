import pickle

import numpy as np
import pytest
import teqp
from pytest import approx
from support import ZHOU_STATE, R, lammps, paper, zhou_mixture

import hotfluid as hf

WAYS = {
    "bussi": {},
    "andersen": {"thermostat": "andersen", "steps": 15_000},
    "nve": {"thermostat": "none", "steps": 15_000},
    "mc": {"method": "mc", "steps": 4000},
}


@pytest.mark.parametrize("way", WAYS)
def test_every_property_against_the_equation_of_thol_2016(way):
    run = hf.simulate("lj", T=4, rho=0.9, N=256, **{"steps": 8000, "equilibrate": 1000, "seed": 1} | WAYS[way])
    A = teqp.make_model({"kind": "LJ126_TholJPCRD2016", "model": {}}).get_deriv_mat2(run.T, 0.9, np.array([1.0]))
    expected = {
        "Z": 1 + A[0, 1],
        "p_planes": 0.9 * run.T * (1 + A[0, 1]),
        "u_res": run.T * A[1, 0],
        "cv_res": -A[2, 0],
        "dp_dT": 0.9 * (1 + A[0, 1] - A[1, 1]),
        "dp_drho": run.T * (1 + 2 * A[0, 1] + A[0, 2]),
    }
    for name, value in expected.items():
        error = getattr(run, f"{name}_err")
        assert 0 < error < 0.1 * abs(value), name
        assert getattr(run, name) == approx(value, abs=3.5 * error + 0.003 * abs(value)), name
    assert (run.phase, run.T, run.notes) == ("fluid", approx(4, rel=0.03), ())
    assert run.rdf["g"][-30:].mean() == approx(1, abs=0.03)
    assert run.profile["p"].mean() == approx(run.p_planes, rel=2e-3)


def test_a_thin_cold_gas_binds_as_many_pairs_as_its_second_virial_coefficient_says():
    run = hf.simulate("lj", T=0.9, rho=0.002, N=500, steps=8000, seed=1)
    assert run.u_res == approx(-0.002 * 0.9**2 * hf.virial("lj", 0.9)["dB2_dT"], abs=3.5 * run.u_res_err)
    assert run.p_planes == approx(run.p, abs=3.5 * run.p_planes_err)


def test_constant_energy_is_conserved():
    run = hf.simulate("exp6", T=20, rho=1.6, N=256, thermostat="none", steps=3000, seed=1)
    total = run.series["u_res"] + 1.5 * run.series["T"]
    assert abs(total[:100].mean() - total[-100:].mean()) < 2e-3 * 20


def test_a_mixture_in_real_units_against_lammps_and_zhou():
    theirs = lammps("zhou_mixtures").iloc[3]
    md = hf.simulate(zhou_mixture(4), **ZHOU_STATE, N=500, steps=3000, equilibrate=1000, seed=1)
    assert (md.Z, md.u_res / R) == (approx(theirs.Z, rel=5e-3), approx(theirs.U_K, rel=0.015))
    assert md.p == approx(md.Z * R * 4000 / ZHOU_STATE["V"])
    assert list(md.rdf) == ["r", "g_A_A", "g_A_B", "g_B_B"]
    assert 1e-16 < md.dt < 1e-14
    mc = hf.simulate(zhou_mixture(4), **ZHOU_STATE, N=108, method="mc", seed=1)
    assert mc.Z - 1 == approx(paper("zhou1986_mixtures").Zm1_monte_carlo[3], rel=0.01)
    assert mc.acceptance == approx(0.35, abs=0.05)


def test_md_and_mc_share_the_exp6_core_and_warn_of_it():
    runs = []
    for method in ("md", "mc"):
        with pytest.warns(hf.StatusWarning, match="core"):
            runs.append(hf.simulate(hf.Exp6(11), T=150, rho=3, N=108, method=method, steps=8000, seed=1))
    assert runs[0].Z == approx(runs[1].Z, abs=3.5 * np.hypot(runs[0].Z_err, runs[1].Z_err))


@pytest.mark.parametrize("core", ["tangent", "hard"])
def test_a_thin_hot_gas_has_the_second_virial_coefficient_of_its_core(core):
    potential = hf.Exp6(10, core=core)
    run = hf.simulate(potential, T=300, rho=0.2, N=108, method="mc", steps=8000, seed=1)
    B = hf.virial(potential, 300)["B2"]
    assert run.Z - 1 == approx(B * 0.2 + 0.6 * (B * 0.2) ** 2, abs=3.5 * run.Z_err + 0.02 * B * 0.2)


@pytest.mark.parametrize(("T", "rho"), [(100, 2), (1000, 4), (0.7, 0.85), (0.7, 1e-3), (1, 2.8)])
def test_the_defaults_are_stable(T, rho):
    run = hf.simulate("lj", T=T, rho=rho, N=131, steps=2000, equilibrate=500, seed=1)
    assert abs(run.energy_drift) < 2e-5


def test_phase_comes_from_order_and_from_diffusion():
    options = {"N": 256, "steps": 2500, "equilibrate": 500, "seed": 1}
    crystal, melted = (hf.simulate("lj", T=T, rho=1.2, start="fcc", **options) for T in (1, 10))
    glass = hf.simulate(zhou_mixture(5), T=1000, V=ZHOU_STATE["V"], **options)
    assert (crystal.phase, melted.phase, glass.phase) == ("solid", "fluid", "solid")
    assert crystal.crystallinity > 0.9 > 0.1 > glass.crystallinity


def test_a_run_goes_on_until_the_target_error():
    run = hf.simulate("lj", T=20, rho=1.2, N=108, target_error="0.2%", seed=1)
    assert 0.0015 < run.Z_err / run.Z <= 0.002
    with pytest.warns(hf.StatusWarning, match="did not reach"):
        hf.simulate("lj", T=20, rho=1.2, N=108, target_error=1e-5, steps=2500)
    with pytest.warns(hf.StatusWarning, match="too short"):
        hf.simulate("lj", T=20, rho=1.2, N=108, steps=100)


@pytest.mark.parametrize("thermostat", ["bussi", "andersen"])
def test_threads_do_not_change_a_bit(thermostat):
    options = {"T": 20, "rho": 1, "N": 9000, "cutoff": 2, "steps": 30, "equilibrate": 0, "thermostat": thermostat}
    one, three = (hf.simulate("lj", **options, seed=1, threads=threads) for threads in (1, 3))
    assert np.array_equal(one.positions, three.positions)
    assert (one.Z, one.p_planes) == (three.Z, three.p_planes)
    assert pickle.loads(pickle.dumps(one)).Z == one.Z


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"T": 100, "rho": 2, "dt": 0.05}, "blew up.*time step 0.05 is too long"),
        ({"T": 100, "rho": 2, "dt": 0.05, "N": 5000, "threads": 2}, "blew up"),
        ({"T": 100, "rho": 2, "dt": 0.004}, "blew up"),
        ({"N": 108, "rho": 1.2, "cutoff": 2.5}, "exceeds half the box .*at most 2.24, or at least 150 particles"),
        ({"N": 2_000_001}, "limit of 2,000,000"),
        ({"N": 10.5}, "whole number"),
        ({"T": -1}, "positive"),
        ({"rho": None}, "needs T, and one of"),
        ({"method": "MD"}, "did you mean 'md'"),
        ({"method": "mc", "dt": 0.001}, "belong to the method md"),
        ({"cutoff": "3 nm"}, "reduced units"),
        ({"start": "fccc"}, "did you mean 'fcc'"),
        ({"target_error": "5"}, "share of Z"),
    ],
)
def test_what_cannot_run_stops_with_its_cause(options, cause):
    with pytest.raises(hf.HotfluidError, match=cause):
        hf.simulate("lj", **{"T": 2, "rho": 0.8} | options)


@pytest.mark.parametrize("fluid", ["lj", "exp6"])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('3\nLattice="9 0 0 0 9 0 0 0 9"\nX 1 1 1\nX 4 4 4\nX 10 1 1\n', "particles [13] and [13] .*overlap"),
        ('3\nLattice="9 0 0 0 9 0 0 0 8"\nX 1 1 1\nX 4 4 4\nX 6 1 1\n', "line 2: the box must be a cube"),
        ('3\nLattice="9 0 0 0 9 0 0 0 9"\nX 1 1 1\nX 4 nan 4\nX 6 1 1\n', "line 4: a coordinate"),
        ('3\nLattice="9 0 0 0 9 0 0 0 9"\nX 1 1 1\n', "ends before"),
        ('2\nLattice="9 0 0 0 9 0 0 0 9"\nA 1 1 1\nB 3 3 3\n', "kinds A, B"),
        ("2\nno box\nX 1 1 1\nX 3 3 3\n", "box is missing"),
    ],
)
def test_a_bad_start_is_refused(tmp_path, fluid, text, cause):
    (tmp_path / "start.xyz").write_text(text)
    with pytest.raises(hf.HotfluidError, match=cause):
        hf.simulate(fluid, T=2, start=tmp_path / "start.xyz")
