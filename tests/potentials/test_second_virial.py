from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from support import AVOGADRO, component, outside, paper

import hotfluid as hf


def test_both_columns_of_han_2009():
    table = paper("han2009_b2")
    assert hf.virial("lj", table.T_reduced)["B2_star"] == approx(table.B_lj, abs=4e-4)
    assert hf.virial(hf.Exp6(13, core="hard"), table.T_reduced)["B2_star"] == approx(table.B_exp6, abs=4e-4)


def test_lennard_jones_landmarks():
    assert hf.virial("lj", 1)["B2_star"] == approx(-2.5380813, rel=1e-7)
    assert hf.virial("lj", 3.417925)["B2"] < 0 < hf.virial("lj", 3.417935)["B2"]


def test_series_and_quadrature_agree():
    T = np.geomspace(0.05, 1e6, 50)
    series, quadrature = (hf.virial("lj", T, method=method) for method in ("series", "quadrature"))
    for name in ("B2", "dB2_dT", "d2B2_dT2"):
        assert quadrature[name] == approx(series[name], rel=1e-10, abs=0)


@pytest.mark.parametrize("potential", [hf.Exp6(11), hf.Exp6(11, core="hard"), hf.Exp6(20)], ids=repr)
@pytest.mark.parametrize("T", [0.5, 150])
def test_quadrature_against_an_adaptive_one(potential, T):
    edges = [0, potential.core_radius, 1, 3, np.inf]
    pieces = [
        quad(lambda r: np.expm1(-potential.energy(r) / T) * r * r, a, b, epsabs=1e-13)[0] for a, b in pairwise(edges)
    ]
    assert hf.virial(potential, T)["B2"] == approx(-2 * np.pi * sum(pieces), rel=1e-10)


def test_exp6_and_its_derivatives_against_nist_potter():
    table = outside("exp6_B2")
    for alpha, rows in table[table.T_star < 15].groupby("alpha"):
        ours = hf.virial(hf.Exp6(alpha, core="hard"), rows.T_star)
        for name, column in (("B2", "B2_rm3"), ("dB2_dT", "dB2_dTstar_rm3"), ("d2B2_dT2", "d2B2_dTstar2_rm3")):
            assert ours[name] == approx(rows[column], rel=2e-6, abs=2e-7 * (name == "B2"))


def test_published_fit_holds_in_its_range_and_warns_outside():
    T = np.geomspace(1, 200, 30)
    exact = hf.virial(hf.Exp6(13, core="hard"), T)["B2_star"]
    assert hf.virial("exp6", T, method="fit")["B2_star"] == approx(exact, abs=5.5e-4)
    with pytest.warns(hf.StatusWarning, match="below the range of the published fit"):
        hf.virial("exp6", 0.5, method="fit")


def test_reaching_the_core_gives_a_warning():
    with pytest.warns(hf.StatusWarning, match="core"):
        hf.virial(hf.Exp6(11), 150)


def test_a_mixture_sums_over_its_pairs_in_real_units():
    result = hf.virial({component("lj", "A", 100, 3): 0.25, component("lj", "B", 400, 5): 0.75}, 200)
    assert result["B2_A_B"] == approx(-2.5380813 * 2 * np.pi / 3 * AVOGADRO * 4e-10**3, rel=1e-7)
    assert result["B2"] == approx((result["B2_A_A"] + 6 * result["B2_A_B"] + 9 * result["B2_B_B"]) / 16, rel=1e-12)


@pytest.mark.parametrize("T", [0, -1, np.nan, [1, np.inf]])
def test_bad_temperatures_are_refused(T):
    with pytest.raises(hf.InputError, match="temperature"):
        hf.virial("lj", T)
