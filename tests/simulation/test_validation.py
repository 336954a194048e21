"""The simulator against other people's results. `make validate` runs these and prints the figures."""

import numpy as np
import pytest
from pytest import approx
from support import ZHOU_STATE, lammps, outside, paper, zhou_mixture

import hotfluid as hf

pytestmark = pytest.mark.long
LENGTH = {"md": {"steps": 10_000, "equilibrate": 1000}, "mc": {"steps": 2500, "equilibrate": 600}}


def check(ours, Z, Z_err):
    share = np.abs(ours.Z - Z) / (3 * np.hypot(ours.Z_err, Z_err) + 1e-3 * np.abs(Z))
    planes = (ours.p_planes - ours.p) / np.hypot(ours.p_planes_err, ours.p_err)
    print(
        f"Shares of the allowance in Z: {np.round(share, 2).tolist()}; planes less virial, in errors: {planes.round(1)}"
    )
    assert share.max() < 1
    assert np.abs(planes).max() < 3.5


@pytest.mark.parametrize("method", ["md", "mc"])
def test_the_nist_nvt_table(method):
    table = outside("nist_lj_nvt_mc")
    T, rho = table.T_star.to_numpy(), table.rho_star.to_numpy()
    ours = hf.simulate("lj", T=T, rho=rho, N=500, cutoff=3, method=method, seed=1, threads=1)
    check(ours, table.p_star / (rho * T), table.p_err_star.fillna(0) / (rho * T))


@pytest.mark.parametrize("method", ["md", "mc"])
def test_twenty_fluid_states_of_lammps(method):
    fluid = lammps("lj_grid").query("phase == 'fluid'")
    table = fluid.iloc[np.linspace(0, len(fluid) - 1, 20).astype(int)]
    ours = hf.simulate("lj", T=table.T_reduced, V=table.V_reduced, method=method, seed=1, threads=1, **LENGTH[method])
    check(ours, table.Z, table.Z_err)
    assert set(ours.phase) == {"fluid"}


@pytest.mark.parametrize("case", range(1, 6))
def test_monte_carlo_gives_the_mixtures_of_zhou_1986(case):
    ours = hf.simulate(zhou_mixture(case), **ZHOU_STATE, method="mc", N=108, steps=20_000, equilibrate=5000, seed=1)
    printed = paper("zhou1986_mixtures").Zm1_monte_carlo[case - 1]
    print(f"Z - 1 = {ours.Z - 1:.3f} ± {ours.Z_err:.3f}, printed {printed}; {ours.phase}")
    assert ours.Z - 1 == approx(printed, rel=0.03 if case == 5 else 0.01)


@pytest.mark.parametrize("method", ["md", "mc"])
def test_two_thirds_of_100_seeds_lie_within_one_error(method):
    runs = hf.simulate(
        "lj", T=[20] * 100, rho=1.2, N=108, method=method, steps=3000, equilibrate=500, seed=1, threads=1
    )
    within = {
        name: int((abs(getattr(runs, name) - getattr(runs, name).mean()) < getattr(runs, f"{name}_err")).sum())
        for name in ("Z", "u_res", "cv_res", "dp_dT", "dp_drho", "p_planes")
    }
    print(within)
    assert 58 <= within["Z"] <= 78
    assert all(52 <= count <= 84 for count in within.values())
