import CoolProp
import numpy as np
import pytest
from pytest import approx
from real import report
from support import outside, outside_path

import hotfluid as hf
from hotfluid.substances.species import formulas

SPECIES = formulas()


@pytest.mark.parametrize("formula", ["Ne", "Ar", "Kr", "Xe"])
def test_melting_temperatures_against_the_measurements_that_were_set_aside(formula):
    outside_path("noble_melting.csv")
    for source in report.plan_of(formula).sources:
        for rows in (rows for rows in source.rows if rows.quantity == "melting T" and rows.is_aside):
            misses = np.abs(hf.melting(formula, p=rows.p).T / rows.values - 1)
            assert misses.mean() < (0.01 if "compilation" in source.name else 0.06)


@pytest.mark.parametrize(("formula", "name"), [("N2", "Nitrogen"), ("O2", "Oxygen"), ("CO", "CO"), ("CO2", "CO2")])
def test_melting_temperatures_against_coolprop(formula, name):
    peer = CoolProp.AbstractState("HEOS", name)
    p = np.geomspace(1e6, 0.99 * peer.melting_line(CoolProp.iP_max, -1, -1), 12)
    assert hf.melting(formula, p=p).T == approx(
        [peer.melting_line(CoolProp.iT, CoolProp.iP, own) for own in p], rel=0.002
    )


def test_the_molecules_melt_where_they_are_measured_to():
    rows = outside("melting_points").query("species == 'O2'")
    assert hf.melting("O2", T=rows.T_K).p.tolist() == approx((rows.p_GPa * 1e9).tolist(), rel=0.02)
    rows = outside("h2o_melting").query("source == 'Queyroux 2020'")  # The others are upper bounds.
    assert np.abs(hf.melting("H2O", p=rows.p_GPa * 1e9).T / rows.T_K - 1).mean() < 0.02
    point = outside("melting_points").query("species == 'CH4'").iloc[0]
    found = hf.melting("CH4", p=point.p_GPa * 1e9)
    assert abs(found.T - point.T_K) < 2 * found.T_err < 0.04 * found.T


def test_hydrogens_line_has_a_maximum():
    """Eremets and Trojan 2009 found 1050 ± 60 K at 106 GPa, and 880 ± 50 K at 146 GPa."""
    line = hf.melting("H2", p=[106e9, 146e9])
    assert line.T[1] < line.T[0] and (np.abs(line.T - [1050, 880]) < [120, 100]).all()


@pytest.mark.parametrize("formula", report.NOBLE)
def test_the_dense_fluid_is_a_little_larger_than_its_measured_crystal(formula):
    outside_path("noble_melting.csv")
    growth = report.growth_at_melting(formula, np.geomspace(5e9, 1e11, 12))
    assert 0.5 < growth.min() and growth.max() < 5


def test_hydrogen_at_room_temperature_freezes_where_it_is_measured_to():
    assert hf.melting("H2", T=300).p == approx(5.4e9, rel=0.02)  # Datchi and others 2000.


def test_lennard_jones_against_published_freezing_points():
    rows = outside("lj_melting").query("T_star >= 1").dropna(subset="p_star")
    assert np.abs(hf.melting("lj", T=rows.T_star).p / rows.p_star - 1).mean() < 0.03


@pytest.mark.parametrize(
    "fluid",
    [*SPECIES, {"Ar": 0.5, "N2": 0.5}, hf.Fluid("Ar", model="reference"), hf.Fluid("N2", model="ross")],
    ids=str,
)
def test_the_line_is_where_the_status_turns_solid_and_goes_both_ways(fluid):
    fluid, p = hf.Fluid(fluid), np.geomspace(0.7e9, 9e9, 12)
    line = hf.melting(fluid, p=p)
    assert set(line.status) <= {"ok", "extrapolated"} and (np.diff(line.T) > 0).all()
    assert hf.melting(fluid, T=line.T).p == approx(p, rel=1e-8)
    solid = fluid.state(T=line.T * [[0.999], [1.001]], p=p).status == "solid"
    assert solid[0].all() and not solid[1].any()


def test_beyond_the_measurements_and_below_the_triple_point():
    with pytest.warns(hf.StatusWarning, match="rests on no measurement"):
        assert hf.melting("N2", p=3e9).status == "extrapolated"
    for fluid, given in (("Ar", {"T": 60}), ("Ar", {"p": 1e3}), ("lj", {"T": 0.5})):
        with pytest.raises(hf.NoSolutionError, match="below its triple point"):
            hf.melting(fluid, **given)
    assert hf.melting("Ar", T=[[300, 60, np.nan]]).status.tolist() == [["ok", "no-solution", "invalid"]]
    with pytest.raises(hf.InputError, match="one of T and p"):
        hf.melting("Ar")


def test_the_command(cli, tmp_path):
    records = cli("melting Ar -p 1GPa:20GPa:3 --format json --plot m.png").records
    assert [r["T"] for r in records] == list(hf.melting("Ar", p=[1e9, 10.5e9, 20e9]).T)
    assert (tmp_path / "m.png").exists()
    assert cli("melting O2 -p 30GPa --strict").code == 1
