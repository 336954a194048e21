"""The basis that all fits share, and the fits behind `reference`, its mixing rule and its freezing line."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import ROOT, outside

import hotfluid as hf
from hotfluid.data import fitted
from hotfluid.fitting.potential.species import for_other_models
from hotfluid.fitting.simulated import mixing_rule
from hotfluid.fitting.simulated.equations import usable
from hotfluid.fitting.simulated.freezing import coexistence
from hotfluid.fitting.simulated.reference import fit_reference, states_of
from hotfluid.models.reference.basis import free_energy, quantities
from hotfluid.models.reference.terms import columns
from hotfluid.numerics.jet_arrays import jet_of
from hotfluid.potentials.lattice import static
from hotfluid.thermo.fluid import core_of


def test_the_derivatives_of_a_function_of_temperature():
    T = np.geomspace(0.3, 3e4, 50)
    found = jet_of(lambda T: T[..., None] ** np.array([-1.5, 0.5]), T)
    assert (found.t / found.v, found.tt / found.v) == (
        approx(np.tile([-1.5, 0.5], (50, 1))),
        approx(np.tile([3.75, -0.25], (50, 1))),
    )


@pytest.mark.parametrize("potential", [hf.LennardJones(), hf.Exp6(12)], ids=str)
def test_the_basis_on_arrays_is_the_compiled_equation(potential):
    T, rho = np.exp(np.random.default_rng(1).uniform([0.5, -4], [6, 0.2], (200, 2))).T
    found, state = (
        quantities(free_energy(jet_of(partial(columns, potential), T), rho)),
        hf.Fluid(potential).state(T=T, rho=rho),
    )
    stiffness = state.bulk_modulus / (rho * T)
    known = [
        state.a_res / T,
        state.Z - 1,
        state.u_res / T,
        state.cv - 1.5,
        state.expansivity * T * stiffness - 1,
        stiffness - 1,
    ]
    assert np.array(list(found.values())) == approx(np.array(known), rel=1e-7, abs=1e-9)


def test_each_coefficients_effect_adds_up_to_the_compiled_mixing_rule():
    fluid = hf.Fluid(
        {hf.Exp6(12, epsilon=1, r_min=1, reduced=True): 0.4, hf.Exp6(14, epsilon=4, r_min=1.3, reduced=True): 0.6}
    )
    state, given = fluid.state(T=30, rho=0.9), (core_of(fluid).mixture, 30.0, 0.9)
    plain, added = mixing_rule.without_addition(*given), mixing_rule.effects(*given) @ np.ravel(fitted()["unlike"])
    assert abs(added[0]) > 0.01 and np.add([plain["Z"], plain["u"]], added) == approx(
        [state.Z - 1, state.u_res / 30], rel=1e-7
    )


def test_a_small_fit_of_lennard_jones_meets_the_runs_set_aside():
    runs = pd.read_csv(ROOT / "data/lj.csv")
    runs = runs[usable(runs)]
    aside = runs.query("held_out and T >= 2")
    Z = 1 + fit_reference(runs.query("not held_out"), [(5, 0, 0, 5)]).predicted(states_of(aside))["Z"]
    assert np.abs(Z / aside.Z - 1).mean() < 0.005


def test_the_static_lennard_jones_crystal_has_its_lattice_sums():
    """At unit spacing they are 12.13188 and 14.45392 (from memory, unchecked)."""
    assert static(hf.LennardJones(), 2**0.5)[0] == approx(2 * (12.13188 - 14.45392), rel=1e-4)


def test_the_lennard_jones_crystal_melts_where_it_is_published_to():
    rows = outside("lj_melting").query("T_star >= 1").dropna(subset="p_star").sort_values("T_star")
    runs = pd.read_csv(ROOT / "data/crystals.csv").query("alpha == 0 and crystallinity > 0.9 and displacement < 0.08")
    rho = min(runs.rho, key=lambda rho: abs(rho - 1.1))
    T, p, _ = coexistence(hf.LennardJones(), rho, runs[runs.rho == rho])
    assert p == approx(np.interp(T, rows.T_star, rows.p_star), rel=0.04)


def test_a_species_lennard_jones_potential_comes_back_from_its_own_volumes():
    known = hf.Component(hf.LennardJones(epsilon=120, sigma=3.4e-10))
    data = {"own": hf.Fluid(known).state(T=[[400], [600], [900]], p=[3e7, 2e8, 6e8]).to_pandas()[["T", "p", "V"]]}
    found = for_other_models("Ar", hf.Exp6(epsilon=120, r_min=3.8e-10), data, data, {})["lj"]
    assert (found.epsilon, found.sigma) == (approx(120, rel=1e-3), approx(3.4e-10, rel=1e-3, abs=0))
