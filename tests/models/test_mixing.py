import pytest
from pytest import approx
from support import component

import hotfluid as hf
from hotfluid.thermo.fluid import core_of

A, B = component("exp6", "A", 100, 3, 12), component("exp6", "B", 400, 5, 12)


@pytest.mark.parametrize(
    ("rule", "epsilon", "length"),
    [("vdw1f", (2700 + 2 * 200 * 64 + 400 * 125) / 280, 70 ** (1 / 3)), ("conformal", 225, 4)],
)
def test_an_equimolar_mixture_is_the_one_fluid_worked_by_hand(rule, epsilon, length):
    mixture = hf.Fluid({A: 0.5, B: 0.5}, model="vlw", mixing=rule).state(T=3000, V=30e-6)
    pure = hf.Fluid(component("exp6", "X", epsilon, length, 12), model="vlw").state(T=3000, V=30e-6)
    assert (mixture.Z, mixture.u) == approx((pure.Z, pure.u), rel=1e-12)
    assert mixture.s - pure.s == approx(5.763146, rel=1e-6)  # R ln 2


def test_a_pair_override_replaces_only_what_it_names():
    pair = core_of(hf.Fluid({A: 0.5, B: 0.5}, pairs={("B", "A"): {"r_min": "4.5 angstrom"}})).mixture.pairs[0][1]
    assert (pair.epsilon, pair.r_min * 1e10, pair.alpha) == approx((200, 4.5, 12))
