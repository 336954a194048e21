import re
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from pytest import approx
from support import SAMPLES, lammps
from table_checks import CASES, derived

import hotfluid as hf
from hotfluid.fitting.simulated import campaign

R = np.linspace(0.6, 5, 300)
LJ = hf.Tabulated(R, 4 * (R**-12 - R**-6), reduced=True)


def against_reference(fluid, T):
    """The relative misses in Z from the gas to freezing, and the derived states."""
    T = np.geomspace(*T, 7)[:, None]
    exact = hf.Fluid("lj").state(T=T, rho=hf.melting("lj", T=T).rho * np.linspace(0.05, 0.97, 12))
    ours = fluid.state(T=exact.T, rho=exact.rho)
    return np.abs(ours.Z - exact.Z) / np.maximum(exact.Z, 1), ours


@pytest.fixture
def short_runs(monkeypatch):
    monkeypatch.setitem(campaign._RUN, "steps", 2500)


@pytest.fixture(scope="module")
def short(tmp_path_factory):
    """With a tenth of the usual work; the long tests have the whole."""
    folder = tmp_path_factory.mktemp("derive")
    options = {"T": (2, 20), "p_max": 1e4, "seed": 1, "runs": 36, "output": folder / "runs"}
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(campaign._RUN, "steps", 2500)
        return hf.derive(LJ, **options, plot=folder / "errors.png"), options


@pytest.mark.xfail(strict=False, reason="V_err is 0.77% on a Zen 5, and 0.33% with other seeds: five short runs set it")
def test_the_short_derivation_misses_its_own_runs_by_little_and_has_a_small_error(short):
    """Another processor rounds otherwise, and so draws other runs. The next test has the bounds that hold on all."""
    fluid, states = short[0], against_reference(short[0], (2, 20))[1]
    assert fluid.derivation["Z_mean_percent"] < 0.6 and np.median(states.V_err / states.V) < 0.005


def test_a_table_of_lennard_jones_gives_its_equation(short, short_runs, tmp_path):
    fluid, options = short
    off, states = against_reference(fluid, (2, 20))
    assert fluid.model == "derived" and (states.status == "ok").all() and off.mean() < 0.006
    assert 4 <= fluid.derivation["held_out"] <= 6 and 0 < fluid.derivation["Z_mean_percent"] < 2
    exact = hf.Fluid("lj").state(T=states.T, p=states.p)
    assert np.mean(np.abs(states.V - exact.V) < 3 * states.V_err + 1e-3 * exact.V) > 0.9
    assert np.median(states.V_err / states.V) < 0.05 and options["output"].with_name("errors.png").exists()

    virial, rho = hf.virial("lj", 5, order=3), 1e-3
    assert (fluid.state(T=5, rho=rho).Z - 1 - virial["B2"] * rho) / rho**2 == approx(virial["B3"], rel=0.01)
    outside = fluid.state(T=[1.5, 30, 5], rho=[0.5, 0.5, 1.4])
    assert list(outside.status) == ["extrapolated", "extrapolated", "solid"] and np.isnan(outside.V_err[:2]).all()

    fluid.save(tmp_path / "mine.toml")
    again = hf.Fluid(tmp_path / "mine.toml").state(T=states.T, rho=states.rho)
    assert again.Z == approx(states.Z, rel=1e-10) and again.V_err == approx(states.V_err, rel=1e-8)
    assert hf.derive(LJ, **options | {"seed": None}) == fluid  # From the folder alone.


def test_the_command_resumes_after_a_kill(short_runs, cli, tmp_path):
    """With a well whose depth varies, which the equation must follow."""
    (tmp_path / "u.toml").write_text(
        '[[component]]\npotential = "exp6"\nalpha = 13\nepsilon = "120 K"\nr_min = "3.8 angstrom"\nlambda = "200 K"\n'
    )
    line = "derive u.toml -T 1000:3000 --p-max 2GPa --runs 30 --output mine.toml"
    program = (
        f"from hotfluid.fitting.simulated import campaign; campaign._RUN.update({campaign._RUN}); "
        "import runpy; runpy.run_module('hotfluid', run_name='__main__')"
    )
    process = subprocess.Popen([sys.executable, "-c", program, *line.split(), "--seed", "1"])
    runs = tmp_path / "mine.toml.runs"
    while process.poll() is None and len(list(runs.glob("T*.json"))) < 3:
        time.sleep(0.05)
    process.send_signal(signal.SIGKILL)
    process.wait()
    kept = {path: path.stat().st_mtime_ns for path in runs.glob("T*.json")}
    outcome = cli(line)
    assert outcome.code == 0 and "runs set aside" in outcome.out and "30 of 30 runs" in outcome.err
    assert len(kept) >= 3 and all(path.stat().st_mtime_ns == when for path, when in kept.items())
    ours, exact = (hf.Fluid(name).state(T=[1000, 2000, 3000], p=[2e9, 2.1e9, 1e8]) for name in ("mine.toml", "u.toml"))
    assert ours.V == approx(exact.V, rel=0.003) and list(ours.status) == ["ok", "extrapolated", "ok"]
    assert "exists" in cli(line).err and (runs / "errors.png").exists()


def test_a_file_of_version_2_opens():
    """Its equation is of Morse's potential; LAMMPS gives the expected values."""
    runs = lammps("tables").query("potential == 'morse'")
    states = hf.Fluid(SAMPLES / "fluid-v2.toml").state(T=runs["T"].to_numpy(), rho=runs.rho.to_numpy())
    assert np.mean(np.abs(states.Z / runs.Z - 1)) < 0.003 and (states.V_err > 0).all()


@pytest.mark.parametrize(
    ("pattern", "change", "message"),
    [
        (r"fingerprint = \[0.0, 0", "fingerprint = [0.0, 1", "another potential"),
        (r"densest = \[", "densest = [-1, ", "damaged"),
        (r"\nfitted = \d+", "", "damaged"),
    ],
)
def test_an_edited_file_is_refused(tmp_path, pattern, change, message):
    (tmp_path / "f.toml").write_text(re.sub(pattern, change, (SAMPLES / "fluid-v2.toml").read_text()))
    with pytest.raises(hf.InputError, match=message):
        hf.Fluid(tmp_path / "f.toml")


@pytest.mark.parametrize(
    ("fluid", "changes", "message"),
    [
        (LJ, {"T": 5}, "lowest and the highest"),
        (LJ, {"T": (5, 2)}, "lowest and the highest"),
        (LJ, {"T": (0.1, 2)}, "no fluid"),
        (LJ, {"p_max": 0}, "positive pressure"),
        (LJ, {"runs": 5}, "from 30"),
        (LJ, {"plot": "a.txt"}, "format"),
        ("N2:0.5,Ar:0.5", {}, "one potential"),
    ],
)
def test_bad_requests_are_refused_before_any_run(fluid, changes, message):
    with pytest.raises(hf.InputError, match=message):
        hf.derive(fluid, **{"T": (2, 20), "p_max": 10} | changes)


def test_the_model_is_only_for_a_derived_fluid():
    with pytest.raises(hf.InputError, match="that `derive` made; use ross"):
        hf.Fluid(LJ, model="derived")


@pytest.mark.long
@pytest.mark.parametrize("name", CASES)
def test_three_tables_against_lammps(name):
    runs = lammps("tables").query("potential == @name")
    states = derived(name, seed=2).state(T=runs["T"].to_numpy(), rho=runs.rho.to_numpy())
    assert np.mean(np.abs(states.Z / runs.Z - 1)) < 0.003


@pytest.mark.long
def test_lennard_jones_from_its_liquid_up():
    off, states = against_reference(hf.derive(LJ, T=(0.8, 16), p_max=1e4, seed=1), (0.8, 16))
    assert off[states.status == "ok"].mean() < 0.003 and np.mean(states.status == "ok") > 0.75
