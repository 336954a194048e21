import json
import shutil
import signal
import subprocess
import sys
import time
from functools import partial

import ase.io
import numpy as np
import pytest
from pytest import approx
from support import SAMPLES, ZHOU_STATE, zhou_mixture

import hotfluid as hf
from hotfluid.simulation import run

OPTIONS = {"T": 20, "rho": 1.2, "N": 108, "equilibrate": 250, "seed": 1}


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(run, "CHECKPOINT_SECONDS", 0)
    monkeypatch.setattr(hf.Simulation, "plot", lambda *_, **__: None)


def same(a, b):
    return np.array_equal(a.positions, b.positions) and a.to_pandas().equals(b.to_pandas())


@pytest.mark.parametrize("way", [{}, {"thermostat": "andersen"}, {"thermostat": "none"}, {"method": "mc"}], ids=str)
@pytest.mark.parametrize("first", [1000, 1033])
def test_a_run_made_longer_equals_an_unbroken_one(tmp_path, way, first):
    options = OPTIONS | way | {"trajectory": 300}
    whole = hf.simulate("lj", **options, steps=2000, output=tmp_path / "a")
    hf.simulate("lj", **options, steps=first, output=tmp_path / "b")
    assert same(hf.simulate("lj", **options, steps=2000, output=tmp_path / "b"), whole)
    assert same(hf.simulate("lj", **options, steps=2000), whole)
    for name in ("trajectory.xyz", "rdf.csv", "result.json"):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()


@pytest.mark.parametrize("stop_at", [200, 900])
def test_an_interrupted_run_resumes_with_its_own_seed(tmp_path, stop_at):
    def interrupt(done, total):
        if done >= stop_at:
            raise KeyboardInterrupt

    options = OPTIONS | {"seed": None, "thermostat": "none", "steps": 1500}
    with pytest.raises(KeyboardInterrupt):
        hf.simulate("lj", **options, output=tmp_path, progress=interrupt)
    seen = []
    resumed = hf.simulate("lj", **options, output=tmp_path, progress=lambda done, total: seen.append(done))
    assert seen[0] > stop_at
    assert same(resumed, hf.simulate("lj", **options | {"seed": resumed.seed}))


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_command_resumes(tmp_path, cli, how):
    line = f"simulate lj -T 20 --rho 1.2 -N 108 --steps 30000 --seed 1 --format json --output {tmp_path}/run"
    code = "import hotfluid.simulation.run as r, hotfluid.cli.main as m; r.CHECKPOINT_SECONDS = 0; exit(m.main())"
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # A script's background job ignores it.
    whole = cli(line.partition(" --output")[0]).records
    with subprocess.Popen(
        [sys.executable, "-c", code, *line.split()], stderr=subprocess.PIPE, text=True, preexec_fn=heed
    ) as process:
        while not list(tmp_path.glob("run/checkpoint-*.npz")) and process.poll() is None:
            time.sleep(0.01)
        assert "in use" in cli(line).err
        process.send_signal(how)
        assert "Traceback" not in process.communicate()[1]
    assert process.returncode == {signal.SIGKILL: -9, signal.SIGINT: 130}[how]
    run.CHECKPOINT_SECONDS = 10
    outcome = cli(line)
    assert "resuming" in outcome.err
    assert outcome.records == whole


@pytest.mark.parametrize("damage", [lambda data: data[: len(data) // 2], lambda data: data[:900] + b"xx" + data[902:]])
def test_a_damaged_checkpoint_is_reported_and_the_one_before_used(tmp_path, caplog, damage):
    hf.simulate("lj", **OPTIONS, steps=500, output=tmp_path)
    last = max(tmp_path.glob("checkpoint-*.npz"))
    last.write_bytes(damage(last.read_bytes()))
    with caplog.at_level("INFO", "hotfluid"):
        assert same(hf.simulate("lj", **OPTIONS, steps=800, output=tmp_path), hf.simulate("lj", **OPTIONS, steps=800))
    assert f"{last} is damaged" in caplog.text
    assert "resuming at step 400" in caplog.text


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"T": 21}, "its T is 20.0, not 21.0"),
        ({"seed": 2}, "its seed is 1, not 2"),
        ({"cutoff": 2}, "its cutoff is the default"),
        ({"T": [20, 21]}, "its kind is one state"),
        ({"steps": 100}, "already holds 200 steps"),
    ],
)
def test_the_folder_of_a_different_run_is_refused_and_left_alone(tmp_path, change, cause):
    hf.simulate("lj", **OPTIONS, steps=200, output=tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(hf.InputError, match=cause):
        hf.simulate("lj", **OPTIONS | {"steps": 200} | change, output=tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_folder_of_other_files_is_refused(tmp_path):
    (tmp_path / "result.json").write_text("mine")
    with pytest.raises(hf.InputError, match="other files"):
        hf.simulate("lj", **OPTIONS, output=tmp_path)


def test_a_folder_of_version_1_opens_whole(tmp_path):
    folder = shutil.copytree(SAMPLES / "run-v1", tmp_path / "run")
    (stored,) = json.loads((folder / "result.json").read_text())
    again = hf.simulate("exp6", T=20, rho=1.2, N=32, steps=300, output=folder, progress=lambda *_: pytest.fail("ran"))
    assert (again.Z, again.Z_err, again.seed) == approx((stored["Z"], stored["Z_err"], stored["seed"]), rel=1e-9)
    assert hf.simulate("exp6", T=20, rho=1.2, N=32, steps=400, output=folder).steps == 400


@pytest.mark.parametrize(
    ("sample", "arguments"),
    [
        ("run-v1-species", {"fluid": "CO2", "T": 3000, "p": 10e9}),
        ("sweep-v1-species", {"fluid": {"H2O": 0.5, "H2": 0.5}, "T": 2300, "p": [10e9, 20e9]}),
        ("run-v2-species", {"fluid": "CO2", "T": 2300, "p": 2e9, "cutoff": 3.8e-10, "trajectory": None}),
        (
            "sweep-v2-species",
            {"fluid": "H2O:0.5,CO2:0.5", "T": 2300, "p": [1e9, 2e9], "cutoff": 3.8e-10, "trajectory": None},
        ),
    ],
)
def test_an_old_folder_of_a_species_extends_with_its_command(tmp_path, caplog, sample, arguments):
    folder = shutil.copytree(SAMPLES / sample, tmp_path / "run")
    stored = [json.loads(path.read_text())[0]["Z"] for path in folder.rglob("result.json")]
    arguments = {"N": 32, "equilibrate": 100, "plots": False, "trajectory": 0, "seed": 1, "output": folder} | arguments
    assert np.sort(hf.simulate(**arguments, steps=200).Z, axis=None) == approx(sorted(stored), rel=1e-9)
    assert np.all(hf.simulate(**arguments, steps=300).steps == 300)
    assert len(list(folder.rglob("result.json"))) == len(stored)
    assert all(
        pair in caplog.text for pair in json.loads((folder / "run.json").read_text())["inputs"]["pairs"].values()
    )


def test_a_species_runs_its_potential_at_the_pressure_asked_for_and_says_so(cli):
    outcome = cli("simulate H2 -T 2000K -p 20GPa -N 256 --steps 1000 --equilibrate 300 --seed 1 --format json")
    assert outcome.records[0]["p"] == approx(20e9, rel=0.015)
    assert repr(hf.Fluid("H2").components[0].potential) in outcome.err


def test_a_trajectory_opens_in_ase_and_what_ase_writes_starts_a_run(tmp_path):
    fluid = zhou_mixture(3)
    end = hf.simulate(fluid, **ZHOU_STATE, N=108, steps=600, equilibrate=0, trajectory=200, output=tmp_path / "run")
    frames = ase.io.read(tmp_path / "run/trajectory.xyz", ":")
    assert [frame.info["step"] for frame in frames] == [200, 400, 600]
    assert frames[-1].get_volume() == approx(108 * 25)
    assert frames[-1].positions == approx(end.positions * 1e10, abs=1e-8)
    ase.io.write(tmp_path / "ase.xyz", frames)
    again = hf.simulate(fluid, T=4000, start=tmp_path / "ase.xyz", steps=0, equilibrate=0)
    assert np.array_equal(again.kinds, end.kinds)
    assert (again.V, again.positions) == (approx(end.V), approx(end.positions, abs=1e-17))
