import sys

import h5py
import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray
from pytest import approx
from support import SAMPLES, on_a_small_disk

import hotfluid as hf
from hotfluid.export import grid

LINE = "table N2 -T 90:2000:12 --rho 0.05g/cm3:1.6g/cm3:9 --output"


def test_bad_cells_are_masked_and_the_rest_are_sound(cli, monkeypatch):
    monkeypatch.setattr(grid, "BATCH", 50)
    assert cli(LINE, "n2.nc").code == 0
    data = xarray.load_dataset("n2.nc")
    status = np.array(data.status.flag_meanings.split())[data.status]
    s = hf.Fluid("N2").state(T=data["T"].values[:, None], mass_density=data.mass_density.values)
    assert np.array_equal(status, s.status)
    assert {"ok", "solid", "unstable"} <= {*status.flat}
    good = np.isin(status, ["ok", "extrapolated"])
    assert np.array_equal(np.isfinite(data.p), good)
    assert (data.cv.values[good] > 0).all() and (data.sound_speed.values[good] > 0).all()
    assert np.array_equal(data.u.values[good], s.u[good])
    assert (data.p.units, data.model, "298.15 K" in data.energy_zero, "r_min" in data.parameters) == (
        "Pa",
        "real",
        True,
        True,
    )


def test_csv_holds_the_same_and_reads_back(cli):
    cli(LINE, "n2.nc")
    cli(LINE, "n2.csv")
    assert pd.read_csv("n2.csv", comment="#")["p [Pa]"].tolist() == approx(
        xarray.load_dataset("n2.nc").p.values.ravel(), nan_ok=True
    )
    assert len(cli("state N2 --input n2.csv --given T,mass_density --format json").records) == 108
    assert "exists" in cli(LINE, "n2.csv").err


def test_tables_of_version_1_open_whole(cli):
    stored = xarray.load_dataset(SAMPLES / "table-v1.nc")
    cli("table lj --model mbwr -T 1,2 --rho 0.3,0.8 --output now.nc")
    xarray.testing.assert_allclose(xarray.load_dataset("now.nc")[list(stored)], stored)
    assert stored.attrs.keys() <= xarray.load_dataset("now.nc").attrs.keys()
    records = cli("state lj --model mbwr --given T,rho --format json --input", SAMPLES / "table-v1.csv").records
    assert records[-1]["Z"] == approx(records[-1]["Z (input)"], rel=1e-12)


def test_a_missing_extra_gives_the_command_that_installs_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "h5netcdf", None)
    assert 'pip install ".[netcdf]"' in cli(LINE, "n2.nc").err


@pytest.mark.parametrize("name", ["n2.nc", "n2.csv"])
def test_a_full_disk_leaves_the_old_file_and_no_other(cli, tmp_path, name):
    cli("state N2 -T 500 --rho 1g/cm3")  # Compiles, while there is room.
    (tmp_path / name).write_text("old")
    done = on_a_small_disk(*LINE.split(), name, "--overwrite")
    assert (done.returncode, done.stderr) == (2, f"error: cannot write {name}: File too large\n")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_that_does_not_fit_on_the_disk_is_an_error(cli, tmp_path, monkeypatch, unbuffered):
    line = "state N2 -T 500:900:200 -p 1GPa --format csv"
    cli(line)
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    with (tmp_path / "out.csv").open("w") as file:
        done = on_a_small_disk(*line.split(), stdout=file)
    assert (done.returncode, done.stderr) == (2, "error: File too large\n")


def test_netcdf_is_as_c_programs_and_the_cf_conventions_expect(cli):
    assert "sorted" in cli("table N2:0.8,Ar:0.2 -T 1000,500,2000,500 --rho 2g/cm3,1g/cm3 --output a.nc").err
    with h5py.File("a.nc") as file:  # A string of fixed length is NC_CHAR.
        texts = [file.attrs.get_id("model"), file["p"].attrs.get_id("units"), file["status"].attrs.get_id("long_name")]
        assert [text.dtype.kind for text in texts] == ["S"] * 3
    with netCDF4.Dataset("a.nc") as file:
        assert (file.Conventions, "_FillValue" in file["T"].ncattrs(), file["T"][:].tolist()) == (
            "CF-1.8",
            False,
            [500, 1000, 2000],
        )
    assert xarray.load_dataset("a.nc").p.sel(T=2000, mass_density=1000).item() > 1e9


@pytest.mark.parametrize(
    "axes",
    [
        "--rho 0.2g/cm3:1.2g/cm3:4 -u 0.5MJ/kg:3MJ/kg:5",
        "-T 600:2000:4 -p 1bar:2GPa:5",
        "-p 1GPa:2GPa:4 -s 4.5kJ/kg/K:5kJ/kg/K:5",
    ],
)
def test_other_grids_per_unit_mass(cli, axes):
    assert cli(f"table N2 {axes} --per-mass --output t.nc").code == 0
    with xarray.open_dataset("t.nc") as table:
        state, mass = (
            hf.Fluid("N2").state(T=table["T"].broadcast_like(table.Z), p=table.p.broadcast_like(table.Z)),
            0.028014,
        )
        assert table.Z.shape == (4, 5) and table.table_version == 2 and table.axes.split() == list(table.Z.dims)
        for name, unit in (("u", "J/kg"), ("s", "J/(kg K)"), ("cv", "J/(kg K)"), ("V", "m3/kg")):
            assert table[name].broadcast_like(table.Z).values == approx(getattr(state, name) / mass, rel=1e-4)
            assert table[name].units == unit


def test_fill_leaves_no_nan_and_keeps_the_statuses(cli):
    line = "table Ar -T 90:900:12 --rho 0.01g/cm3:3g/cm3:15 --output"
    assert cli(f"{line} plain.csv").code == cli(f"{line} filled.csv --fill").code == 0
    plain, filled = (
        pd.read_csv(name, comment="#").drop(columns="V_err [m3/mol]") for name in ("plain.csv", "filled.csv")
    )
    assert (
        filled.notna().all().all()
        and {"solid", "unstable"} <= {*filled.status}
        and (filled.status == plain.status).all()
    )
    assert filled[plain.notna().all(axis=1)].equals(plain.dropna())
    solid = filled[(filled.status == "solid") & (filled["T [K]"] > 400)]
    exact = hf.Fluid("Ar").state(T=solid["T [K]"].to_numpy(), rho=solid["rho [mol/m3]"].to_numpy())
    assert len(solid) and solid["p [Pa]"].to_numpy() == approx(exact.p)


def test_a_table_of_version_2_opens():
    table = pd.read_csv(SAMPLES / "table-v2.csv", comment="#")
    p, V = table["p [Pa]"].to_numpy(), table["V [m3/kg]"].to_numpy()
    assert len(table) == 9 and (table["h [J/kg]"] - table["u [J/kg]"]).to_numpy() == approx(p * V)
    assert 1 / V == approx(hf.Fluid("N2").state(T=table["T [K]"], p=p).mass_density, rel=0.05)
