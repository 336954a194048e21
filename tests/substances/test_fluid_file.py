import pytest
from pytest import approx
from support import SAMPLES

import hotfluid as hf
from hotfluid.thermo.fluid import core_of

TEXT = (SAMPLES / "fluid-v1.toml").read_text()


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "f.toml").write_bytes(text.encode(encoding))
    return hf.Fluid(tmp_path / "f.toml")


def test_version_1_opens_whole():
    fluid = hf.Fluid(SAMPLES / "fluid-v1.toml")
    a, b = fluid.components
    assert (fluid.model, fluid.mixing, fluid.fractions) == ("vlw", "conformal", (0.25, 0.75))
    assert (a.potential.r_min * 1e10, a.molar_mass, a.cv_ideal) == approx((3.6, 0.04, 12.47))
    assert (b.potential.r_min * 1e10, b.molar_mass, b.ideal_gas) == (approx(4.1), 0.028014, "N2")
    assert core_of(fluid).mixture.pairs[1][0].epsilon == 105
    assert list(fluid.state(T=[1900, 2100, 1900], p=[9e9, 9e9, 11e9]).status) == ["ok", "extrapolated", "extrapolated"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_from_windows_open(tmp_path, encoding):
    text = TEXT.replace("angstrom", "Å").replace("\n", "\r\n")
    assert load(tmp_path, text, encoding) == hf.Fluid(SAMPLES / "fluid-v1.toml")


def test_a_component_may_be_a_species_or_in_reduced_units(tmp_path):
    assert load(tmp_path, '[[component]]\nname = "co2"') == hf.Fluid("CO2")
    reduced = load(tmp_path, 'units = "reduced"\n[[component]]\npotential = "lj"\nepsilon = 2\nsigma = 2')
    assert reduced.state(T=4, rho=0.1).Z == approx(hf.Fluid("lj").state(T=2, rho=0.8).Z, rel=1e-12)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('epsilon = "100 K"', 'epsilom = "100 K"', "component 1: unknown key 'epsilom'; did you mean 'epsilon'"),
        ('"0.41 nm"', "4.1", "component 2: r_min = 4.1 needs a unit"),
        ('"0.41 nm"', '"4.1 K"', "'K' is not a unit of length"),
        ('"0.41 nm"', "0.41 nm", "not valid TOML"),
        ("version = 1", "version = 4", "upgrade"),
        ("fraction = 0.25", "", '"fraction" is missing'),
        ("fraction = 0.25", "fraction = 25", "add up to 25.75"),
        ('["A", "B"]', '["A", "C"]', "unknown component in a pair 'C'"),
        ('"N2"', '"N3"', "unknown ideal gas"),
        ("[[pair]]", "[pair]", "double brackets"),
    ],
)
def test_mistakes_are_named(tmp_path, old, new, cause):
    with pytest.raises(hf.InputError, match=cause):
        load(tmp_path, TEXT.replace(old, new))
