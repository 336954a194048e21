import json
import shutil

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import SAMPLES

import hotfluid as hf


@pytest.mark.parametrize("name", ["run-v1", "run-v1-species", "run-v2", "run-v2-species"])
def test_a_stored_run_loads_whole_and_is_left_as_it_is(name, tmp_path):
    folder = shutil.copytree(SAMPLES / name, tmp_path / name)
    before, run = {path: path.read_bytes() for path in folder.iterdir()}, hf.load(folder)
    stored = json.loads((folder / "result.json").read_text())[0]
    assert all(getattr(run, key) == value for key, value in stored.items() if value is not None)
    assert run.series["Z"] == approx(pd.read_csv(folder / "series.csv").Z) and list(run.rdf) == ["r", "g"]
    assert len(run.positions) / run.box**3 == approx(run.rho * (1 if "species" not in name else 6.02214076e23), rel=0.1)
    assert run.structure_factor["S"][-20:].mean() == approx(1, abs=0.1) and np.isfinite(run.h_res)
    run.plot(tmp_path / "run.png")
    assert before == {path: path.read_bytes() for path in folder.iterdir()}


def test_a_run_of_version_2_goes_on(tmp_path):
    folder = shutil.copytree(SAMPLES / "run-v2", tmp_path / "run")
    options = {"T": 20, "p": 200, "N": 32, "ensemble": "npt", "precision": "mixed", "plots": False}
    longer = hf.simulate("lj", **options, steps=500, output=folder)
    assert longer.series["V"][:60] == approx(hf.load(SAMPLES / "run-v2").series["V"], rel=1e-12)


def test_a_sweep_of_release_1_loads():
    sweep, stored = hf.load(SAMPLES / "sweep-v1-species"), pd.read_csv(SAMPLES / "sweep-v1-species/results.csv")
    assert sweep.p == approx(stored["p [Pa]"], rel=1e-15) and list(sweep.ensemble) == ["nvt", "nvt"]


def test_a_sweep_keeps_its_order_and_its_failures_and_loads_when_unfinished(tmp_path):
    sweep = hf.simulate(
        "lj", T=[3, 900, 2], rho=0.8, dt=0.005, N=108, steps=200, equilibrate=200, seed=1, output=tmp_path
    )
    assert hf.load(tmp_path).to_pandas().equals(sweep.to_pandas())
    (tmp_path / "results.csv").unlink()
    assert list(hf.load(tmp_path).Z) == [sweep.Z[2], sweep.Z[0]]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("result.json", None, "not finished"),
        ("run.json", None, "no run.json"),
        ("result.json", "[", "damaged"),
        ("rdf.csv", "r,g\n1\n", "damaged"),
        ("run.json", '{"version": 9}', "upgrade"),
    ],
)
def test_what_cannot_be_loaded_says_why(tmp_path, name, text, message):
    folder = shutil.copytree(SAMPLES / "run-v1", tmp_path / "run")
    (folder / name).write_text(text) if text else (folder / name).unlink()
    with pytest.raises(hf.InputError, match=message):
        hf.load(folder)
