import pickle

import numpy as np
import pint
import pytest
from pytest import approx
from scipy.integrate import quad

import hotfluid as hf
from hotfluid.potentials.pair import unlike_pair

POTENTIALS = [hf.LennardJones(), hf.Exp6(11), hf.Exp6(13), hf.Exp6(16, core="hard")]


def test_tangent_core_is_that_of_zhou_1986():
    potential = hf.Exp6(13)
    assert potential.core_radius == approx(0.293744, rel=2e-6)
    assert potential.energy(0.1, derivative=1) == approx(-49193.1, rel=2e-6)
    assert potential.energy(0.0) == approx(19886, rel=5e-5)


def test_hard_core_is_that_of_han_2009():
    potential = hf.Exp6(13, core="hard")
    assert potential.core_radius == approx(0.246972, rel=2e-6)
    assert potential.energy([0.24, potential.core_radius]) == approx([np.inf, 7110.09], rel=1e-6)


@pytest.mark.parametrize("potential", POTENTIALS, ids=repr)
def test_well_derivatives_and_tail(potential):
    assert potential.energy(2 ** (1 / 6) * potential.sigma_ratio) == approx(-1, rel=1e-14)
    r = np.linspace(0.5, 3, 20)
    for order in (0, 1):
        slope = (potential.energy(r + 1e-6, order) - potential.energy(r - 1e-6, order)) / 2e-6
        assert potential.energy(r, order + 1) == approx(slope, rel=1e-7)
    assert potential._tail(1.3) == approx(quad(lambda r: potential.energy(r) * r * r, 1.3, np.inf)[0], rel=1e-9)


def test_sizes_may_be_floats_text_or_quantities():
    units = pint.UnitRegistry()
    for epsilon, sigma in [("120 K", "0.34 nm"), (120 * units.K, 3.4 * units.angstrom), ("0.9977355 kJ/mol", "3.4 Å")]:
        potential = hf.LennardJones(epsilon=epsilon, sigma=sigma)
        assert (potential.epsilon, potential.sigma * 1e10) == approx((120, 3.4), rel=1e-7)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: hf.Exp6(13, epsilon=100, r_min=3.6e-10, sigma=3.2e-10), "not sigma"),
        (lambda: hf.LennardJones(epsilon=100, r_min=3.6e-10, sigma=3.2e-10), "not r_min"),
        (lambda: hf.Exp6(6), "alpha = 6"),
        (lambda: hf.Exp6(float("nan")), "alpha"),
        (lambda: hf.Exp6(13, epsilon=100, r_min="3.5e-10 angstrom"), "r_min = 3.5e-20 m"),
        (lambda: hf.Exp6(13, epsilon=100, r_min=3.5), "r_min = 3.5 m"),
        (lambda: hf.Exp6(13, epsilon=1.4e-21, r_min=3.5e-10), "give kelvin"),
        (lambda: hf.Exp6(13, epsilon=100), "both"),
        (lambda: hf.Exp6(13, core="tangant"), "did you mean 'tangent'"),
    ],
)
def test_bad_parameters_are_refused_when_the_potential_is_made(make, cause):
    with pytest.raises(hf.InputError, match=cause):
        make()


def test_unlike_pairs_follow_the_combining_rules():
    pair = unlike_pair(hf.Exp6(9, epsilon=100, r_min=3e-10), hf.Exp6(16, epsilon=400, r_min=5e-10))
    assert (pair.alpha, pair.epsilon, pair.r_min * 1e10) == approx((12, 200, 4))


def test_potentials_are_frozen_values():
    potential = hf.Exp6(12, epsilon=100, r_min=3e-10)
    assert {potential} == {pickle.loads(pickle.dumps(potential))}
    with pytest.raises(AttributeError):
        potential.alpha = 13
