import subprocess
import sys

from pytest import approx

from hotfluid.models.registry import MODELS


def test_virial_in_reduced_and_real_units(cli):
    assert cli("virial lj -T 1,10 --format json").records[0]["B2_star"] == approx(-2.5380813)
    header, row = cli("virial CO2 --model vhl -T 181.8K --format csv").out.splitlines()
    assert header.startswith("T [K],B2 [m3/mol],dB2_dT [m3/(mol K)]")
    assert float(row.split(",")[1]) == approx(-2.5380813 * 67.30e-6, rel=1e-7)


def test_list_names_every_model_and_species(cli):
    assert {entry["name"] for entry in cli("list --format json").records} >= {*MODELS, "CO2", "vdw1f"}
    lines = cli("list").out.splitlines()
    assert "Models" in lines
    assert max(map(len, lines)) <= 80


def test_help_has_examples(cli):
    assert "hotfluid state CO2 -T 3000K -p 20GPa" in cli("state --help").out


def test_a_closed_pipe_gives_no_traceback():
    line = "-m hotfluid state lj -T 2:20:300 --rho 0.1:0.9:300 --format csv"
    with subprocess.Popen([sys.executable, *line.split()], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"T,p,")
        process.stdout.close()
        assert b"Error" not in process.stderr.read()
