import numpy as np
import pytest
from pytest import approx
from support import component, outside

import hotfluid as hf
from hotfluid.potentials.higher_virial import sampled, third


class HardSphere:
    epsilon = sigma_ratio = 1.0

    def __init__(self, length=1.0):
        self.length = length

    def energy(self, r):
        return np.where(r < 1, np.inf, 0.0)

    def _reduced_temperature(self, T):
        return T


def test_b3_against_the_thesis_of_chaparro():
    table = outside("lj_virial_B2_B3").query("T_star >= 1.2")
    assert hf.virial("lj", table.T_star, order=3)["B3"] == approx(table.B3_sigma6, rel=1e-4)


def test_hard_spheres_have_boltzmanns_coefficient():
    value, error = sampled([[HardSphere()]], np.ones(1), 1.0, 4, 10**6, 1, lambda _: None)
    assert error < 0.02 * value
    assert value == approx(0.2869495 * (2 * np.pi / 3) ** 3, abs=3 * error)


@pytest.mark.parametrize("core", ["tangent", "hard"])
def test_sampling_and_transforms_agree_on_b3_of_an_exp6_mixture(core):
    a, b, c = (hf.Exp6(11, epsilon=e, r_min=r, core=core, reduced=True) for e, r in ((1, 1), (2, 1.3), (1.2, 1.1)))
    pairs, x = [[a, c], [c, b]], np.array([0.7, 0.3])
    value, error = sampled(pairs, x, 200.0, 3, 10**6, 1, lambda _: None)
    assert error < 0.01 * value
    assert third(pairs, x, 200.0) == approx(value, abs=3 * error)


def test_real_units_scale_as_powers_of_the_volume(cli):
    real = hf.virial(component("lj", "A", 100, 3), 1000, order=4, samples=100_000)
    (reduced,) = cli("virial lj -T 10 --order 4 --samples 100000 --format json").records
    volume = real["B2"] / reduced["B2"]
    assert (real["B3"] / volume**2, real["B4_err"] / volume**3) == approx((reduced["B3"], reduced["B4_err"]), rel=1e-6)


@pytest.mark.parametrize(
    ("T", "samples"), [(100, 10**6), *(pytest.param(T, None, marks=pytest.mark.long) for T in (2, 10, 100))]
)
def test_b4_and_b5_against_schultz_and_kofke(T, samples):
    table = outside("lj_virial_B4_B5").query(f"T_star == {T}").set_index("n")
    ours = hf.virial("lj", T, order=5, **({"samples": samples} if samples else {}))
    for n in (4, 5):
        value, error = ours[f"B{n}"], ours[f"B{n}_err"]
        print(f"B{n} = {value:.5f} ± {error:.5f}; theirs {table.Bn_sigma3nm3[n]}")
        assert value == approx(table.Bn_sigma3nm3[n], abs=3 * np.hypot(error, table.Bn_err_sigma3nm3[n]))
        assert T == 2 or error < (0.03 if samples else 0.01) * value
