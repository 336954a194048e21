"""Tables as laboratories write them. The files are invented; their argon values are those of `reference`, rounded."""

import csv
import io
import shlex

import pytest
from pytest import approx
from support import SAMPLES

COMMANDS = {
    "compare": "compare Ar --model reference",
    "fit": "fit Ar --model reference --fix alpha --starts 1",
    "state": "state CO2",
}
LIQUID = "--T0 87K --rho0 1.395g/cm3"


@pytest.fixture
def run(cli):
    def call(command, name, options=""):
        line = f"{COMMANDS.get(command, command)} --format json {options}"
        return cli("", *shlex.split(line), "--input", SAMPLES / "cases" / name)

    return call


@pytest.mark.parametrize(
    ("name", "options", "points", "most", "words"),
    [
        ("precompressed.csv", "--T0 600K --p0 2GPa", 4, 0.01, "4 shocks"),
        ("start_by_shot.csv", LIQUID, 6, 0.5, "rho0 from 'rho0 [g/cm3]'"),
        ("initial_density.csv", LIQUID, 3, 0.03, "rho0 from 'rho initial [g/cm3]'"),
        ("initial_temperature.csv", LIQUID, 3, 0.03, "T0 from 'T initial [K]'"),
        ("hidden_row.xlsx", "", 6, 4, "hidden in the workbook, but used; --skip-hidden leaves hidden rows out: 1 row"),
        ("hidden_row.xlsx", "--skip-hidden", 5, 0.01, "left out, as hidden: line 5"),
        ("errors_in_brackets.csv", "", 3, 0.02, "with errors in its cells"),
        ("errors_in_cells.csv", "", 2, 0.02, "with errors in its cells"),
        ("blank_error.csv", "", 3, 0.01, "as their own is blank or 0: 1 row, line 3"),
        ("zero_error.csv", "", 3, 0.01, "with errors from 'p_err'"),
        ("sparse_sound_speed.csv", "", 5, 0.01, "4 volumes and 1 sound speed"),
        ("sparse_temperature.csv", LIQUID, 5, 0.03, "2 volumes and 3 shocks"),
        ("second_header.csv", "", 4, 0.01, "T from 'T [C]'"),
        ("grouped_thousands.csv", "", 4, 1, "1.200 is read as 1200"),
        ("shock_letters.csv", LIQUID, 2, 0.03, "shock_velocity from 'D [km/s]'"),
        ("relative_volume.csv", LIQUID, 2, 0.03, "V/V0 from 'V/V0'"),
        ("merged_cells.xlsx", "", 4, 0.01, "4 volumes"),
        ("two_sheets.xlsx", "", 2, 0.01, "the sheets '1200 K' are not read"),
        ("two_sheets.xlsx", "--sheet '1200 K'", 2, 0.01, "sheet '1200 K': 2 rows"),
        ("two_sheets.xlsx", "--sheet all", 4, 0.01, "sheet '800 K'"),
        ("own_title.txt", "--given 'T,rho,Pr[GPa]'", 1, 0.5, "p from 'Pr[GPa]', in GPa, with errors from 'errPr'"),
        ("own_title.txt", "--given 'p=Pr'", 1, 0.5, "p from 'Pr[GPa]', in GPa"),
        ("unit_after_comma.tab", "", 4, 30, "sound_speed from 'vp,km/s'"),
    ],
)
def test_compare(run, name, options, points, most, words):
    outcome = run("compare", name, options)
    (record,) = outcome.records
    assert (record["points"], words in outcome.err) == (points, True), outcome.err
    assert record["V_mean_percent"] < most


def test_each_shot_starts_from_its_own_temperature_too(cli, tmp_path):
    header, *rows = (SAMPLES / "cases/start_by_shot.csv").read_text().splitlines()
    (tmp_path / "a.csv").write_text(
        "\n".join([f"{header},T0", *(row + (",87" if "A" in row else ",300") for row in rows)])
    )
    assert cli(f"{COMMANDS['compare']} --input a.csv --format json").records[0]["V_max_percent"] < 0.04


@pytest.mark.parametrize(("title", "cell"), [("V0/V", 1.584), ("rho0/rho", 0.6313), ("V / Vo", 0.6313)])
def test_a_relative_volume_either_way_up(cli, tmp_path, title, cell):
    (tmp_path / "a.csv").write_text(f"P [GPa],{title}\n4,{cell}\n")  # The first row of shock_letters.csv.
    (found,) = cli(f"{COMMANDS['compare']} {LIQUID} --input a.csv --format json").records
    assert found["V_max_percent"] < 0.05


def test_a_shocks_temperature_is_said_not_to_be_compared(cli, tmp_path):
    (tmp_path / "a.csv").write_text("up [km/s],Us [km/s],T [K]\n1.028,2.79,\n1.558,3.681,2000\n")
    assert "whose T is not compared: 1 row, line 3" in cli(f"{COMMANDS['compare']} {LIQUID} --input a.csv").err


@pytest.mark.parametrize(("unit", "cell"), [("Pa", "1.96133×10^9"), ("Pa", "1.96133 x 10^9"), ("kg/cm²", "20000")])
def test_powers_of_ten_in_cells_and_bridgmans_unit(cli, tmp_path, unit, cell):
    (tmp_path / "a.csv").write_text(f"T [K],p [{unit}]\n1000,{cell}\n", encoding="utf-8")
    assert cli("state CO2 --input a.csv --format json").records[0]["p"] == approx(20000 * 9.80665e4)


def test_a_download_of_an_isotherm(run):
    outcome = run("compare N2", "isotherm_download.txt")
    assert outcome.records[0]["sound_speed_mean_percent"] < 1.5 and "not positive: 1 row, line 2" in outcome.err
    assert run("state N2", "isotherm_download.txt", "--given p,s").records[1]["s"] == 156.7


@pytest.mark.parametrize(
    "name", ["errors_plain", "errors_joined", "errors_plus_minus", "errors_sigma", "errors_of_temperature"]
)
def test_errors_weigh_a_fit(run, name):
    (record,) = run("fit", f"{name}.csv").records
    assert record["epsilon"] == approx(115, abs=3)


@pytest.mark.parametrize(
    "title", ["sigV", "u(V)", "esd", "1σ", "+/-", "ΔV", "e_V", "V (std. dev.)", "errV", "SD", "V_unc", "sigma_V"]
)
def test_more_titles_of_errors(run, cli, tmp_path, title):
    text = (SAMPLES / "cases/errors_plain.csv").read_text().replace("V_err", title)
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    assert cli(f"{COMMANDS['fit']} --format json --input a.csv").records == run("fit", "errors_plain.csv").records


def test_errors_of_velocities_and_in_percent(run):
    assert run("fit", "errors_of_velocities.csv", f"--fix epsilon {LIQUID}").records[0]["r_min"] == approx(
        3.876e-10, rel=1e-3
    )
    for name in ("percent_cells.xlsx", "percent_signs.csv"):
        assert run("fit", name).records[0]["reduced_chi_squared"] == approx(0.88, abs=0.03)
    for name in ("errors_in_brackets.csv", "errors_in_cells.csv", "blank_error.csv", "zero_error.csv"):
        assert run("fit", name, "--fix epsilon").records[0]["reduced_chi_squared"] < 0.1


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("time_and_temperature.csv", "", {"T": [1500, 1800]}),
        ("numbers_and_text.xlsx", "--decimal ,", {"p": [1.125e9, 1.5e9, 2.5e9]}),
        ("hash_in_first_cell.csv", "", {"T": [600, 700, 800], "shot": ["#12", "A13", "#14"]}),
        ("gauge.csv", "", {"p": [201325]}),
        ("no_leading_zero.txt", "", {"p": [2e9, 5e8]}),
        ("labels_first.txt", "", {"T": [1000]}),
        ("logarithm.csv", "", {"p": [10**9.3]}),
        ("units_in_comment.dat", "", {"T": [1273.15]}),
        ("errors_in_brackets.csv", "--given T,p", {"p": [1e9, 2e9, 6e9]}),
        ("errors_in_cells.csv", "--given T,p", {"T": [800, 1200]}),
        ("text_thousands.xlsx", "", {"T": [1500, 2250.5]}),
        ("prefixed_titles.csv", "", {"T": [1423.15], "mass_density": [850]}),
        ("unit_with_hyphen.txt", "--given p,s", {"s": [5593.7 * 0.044009, 5379.5 * 0.044009]}),
        ("hidden_sheet.xlsx", "", {"T": [2000]}),
        ("two_line_cell.csv", "", {"note": ["run 3, cell A, top\nsecond line", "a\n# b", "x"]}),
        ("two_line_title.csv", "", {"p": [1e9]}),
        ("factor_in_unit.csv", "", {"p": [1e9]}),
        ("unit_inside_title.csv", "", {"T": [1400], "p": [1e9]}),
        ("log_table.txt", "", {"T": [1000], "p": [10**9.3]}),
        ("two_temperatures.csv", "--given T=4", {"T": [1423.15]}),
        ("factor_in_title.csv", "--given 'p[kbar]=2'", {"p": [1e9]}),
        ("formulas.xlsx", "", {"status": ["ok", "invalid", "invalid", "extrapolated"]}),
    ],
)
def test_state(run, name, options, expected):
    records = run("state", name, options).records
    for key, values in expected.items():
        assert [record[key] for record in records] == (values if type(values[0]) is str else approx(values, rel=1e-5))


@pytest.mark.parametrize(
    ("command", "name", "code", "words"),
    [
        ("state", "two_temperatures.csv", 2, "'T_h (°C)' and 'Trapping T (°C)' could each be T"),
        ("state", "factor_in_title.csv", 2, "times or divided by"),
        ("state", "formulas.xlsx", 0, "line 3: a formula has no saved value"),
        ("state CO2:0.7,H2O:0.3", "composition_by_row.csv", 0, "'XH2O', 'XCO2' is not used; to take each row's own"),
    ],
)
def test_questions_and_warnings(run, command, name, code, words):
    outcome = run(command, name)
    assert (outcome.code, words in outcome.err) == (code, True), outcome.err


def test_text_passes_through_unchanged(cli, tmp_path):
    (tmp_path / "a.csv").write_text((SAMPLES / "cases/quoted_text.csv").read_text() + '800,1.5," a  b "\n900,1.5,\n')
    out = cli("state CO2 --format csv --input a.csv --columns cells").out
    assert list(csv.reader(io.StringIO(out))) == [["cells"], ["3,4"], ["12,345"], [" a  b "], [""]]


@pytest.mark.parametrize(
    ("text", "options", "code", "words"),
    [
        ("T_wall [K],p [GPa]\n900,1", "", 0, "though 'wall' is not understood"),
        ("t,p [GPa]\n900,1", "", 0, "t is often a time"),
        ("# temperatures in °C\nT,p [GPa]\n900,1", "", 2, "speaks of '°C'"),
        ("T [K],p [GPa]\n°C,GPa\n900,1", "", 2, "has the unit °C too"),
        ("T [K],V [cm3]\n900,30", "", 2, "no molecule's"),
        ("1000/T [K],p [GPa]\n1.1,1", "", 2, "times or divided by"),
        ("T [K],p [GPa]\n900-950,1\n900,1", "", 0, "line 2: '900-950' is not a number"),
        ("id,T [K],p [GPa]\na,900,1\nmean,950,2", "", 0, "2 rows"),
        ("900 1\n950 2", "", 2, "--given 'T[K]=1,p[GPa]=2'"),
        ("900 1\n950 2", "--given T[K]=1,p[GPa]=2", 0, "2 rows"),
        ("heat,squeeze\n900,1", "--given T[degC]=heat,squeeze=p[kbar]", 0, "p from 'squeeze', in kbar"),
    ],
)
def test_nothing_that_could_change_a_number_is_dropped_in_silence(cli, tmp_path, text, options, code, words):
    (tmp_path / "a.txt").write_text(text, encoding="utf-8")
    outcome = cli(f"state CO2 --input a.txt {options}")
    assert (outcome.code, words in outcome.err) == (code, True), outcome.err


@pytest.mark.parametrize(
    ("options", "name", "value"),
    [
        ("Ar -T 1000 -V 2.4J/bar", "V", 24e-6),
        ("Ar -T 1000 -p 1000psia", "p", 6894757.3),
        ("Ar -T 1000 -p 10bara", "p", 1e6),
        ("Ar -T 1000 -p 10barg", "p", 1101325),
        ("Ar -T 1000 -p 10kb", "p", 1e9),
        ("Ar -T 0.5eV -p 0.1Mb", "p", 1e10),
        ("Ar -T 0.5eV -p 0.1Mb", "T", 5802.259),
        ("N2 -T 1000 -V 20Å3/atom", "V", 40e-30 * 6.02214076e23),
        ("N2 -T 1000 -V 40Å3/molecule", "V", 40e-30 * 6.02214076e23),
        ("air -T 1000 -p 1bar", "mass_density", 0.3482),
        ("air:0.5,O2:0.5 -T 1000 -p 1bar", "x", [0.3906, 0.6048, 0.0046]),
    ],
)
def test_units_and_names_of_the_field(cli, options, name, value):
    assert cli(f"state {options} --format json").records[0][name] == approx(value, rel=3e-4)


def test_a_zero_for_an_o(cli):
    assert "did you mean 'H2O'" in cli("state H20 -T 1000 -p 1GPa").err
