from pytest import approx
from support import SAMPLES

import hotfluid as hf

QUICK = "-N 108 --steps 600 --equilibrate 100 --seed 1"


def test_the_command_gives_the_python_result_and_fills_its_folder(cli, tmp_path):
    (record,) = cli(f"simulate exp6 --alpha 12 -T 40 --rho 2 {QUICK} --format json --output run").records
    run = hf.simulate(hf.Exp6(12), T=40, rho=2, N=108, steps=600, equilibrate=100, seed=1)
    names = ("Z", "Z_err", "p", "p_err", "u_res", "u_res_err", "phase")
    assert {name: record[name] for name in names} == {name: getattr(run, name) for name in names}
    files = {"run.json", "result.json", "summary.png", "snapshot.xyz", "rdf.csv", "blocks.csv", "profile.csv"}
    assert files <= {path.name for path in (tmp_path / "run").iterdir()}


def test_real_units_for_the_cutoff_and_the_time_step(cli):
    line = f"simulate CO2 -T 3000 -V 25cm3/mol {QUICK} --cutoff 8angstrom --dt 1fs --format json"
    (record,) = cli(line).records
    assert (record["cutoff"] * 1e10, record["dt"] * 1e15, record["V"] * 1e6) == approx((8, 1, 25))


def test_a_sweep_over_a_table_or_a_grid(cli, tmp_path):
    records = cli(f"simulate CO2 --input {SAMPLES / 'states.csv'} {QUICK} --format json").records
    assert [record["sample"] for record in records] == ["first", "second", "third"]
    outcome = cli(f"simulate lj -T 5,20 --rho 0.5:1:3 {QUICK} --plot sweep.png")
    assert len(outcome.out.splitlines()) == 7
    assert max(map(len, outcome.out.splitlines())) <= 80
    assert (tmp_path / "sweep.png").exists()


def test_a_blow_up_prints_no_averages(cli):
    outcome = cli("simulate lj -T 100 --rho 2 --dt 0.05")
    assert (outcome.code, outcome.out) == (2, "")
    assert "blew up" in outcome.err
