"""Tables of properties on a (T, density) grid, for flow codes. The format is described in docs/formats.md."""

import io
import json
from collections.abc import Iterable, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from hotfluid._errors import InputError
from hotfluid._files import atomically
from hotfluid._quantities import quantity
from hotfluid.io.output import Columns, render

VERSION = 1
SUFFIXES = (".nc", ".csv")
#: A cell's status is stored as its place in this list.
STATUS_CODES = ("ok", "extrapolated", "solid", "unstable", "no-solution", "invalid")


def check_writer(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot tell the format of {path}; end its name with .nc (NetCDF) or .csv")
    if path.suffix.lower() == ".nc":
        try:
            import h5netcdf  # noqa: F401
            import h5py  # noqa: F401
            import xarray  # noqa: F401
        except ImportError:
            raise InputError('NetCDF needs an extra; in a clone of hotfluid, run: pip install ".[netcdf]"') from None


def _netcdf(
    path: Path, axes: Mapping[str, Any], batches: Iterable[Columns], about: dict[str, Any], reduced: bool
) -> None:
    import xarray

    def described(name: str) -> dict[str, Any]:
        return {"long_name": quantity(name, reduced).title, "units": quantity(name, reduced).si or "1"}

    shape, whole, done = tuple(map(len, axes.values())), dict[str, Any](), 0
    for columns in batches:
        codes = sum(code * (columns["status"] == status) for code, status in enumerate(STATUS_CODES))
        for name, values in (dict(columns) | {"status": np.asarray(codes, np.int8)}).items():
            if name not in axes:
                whole.setdefault(name, np.empty(shape, values.dtype)).ravel()[done : done + len(values)] = values
        done += len(columns["status"])
    flags = {"flag_values": np.arange(len(STATUS_CODES), dtype=np.int8), "flag_meanings": " ".join(STATUS_CODES)}
    variables = {
        name: (tuple(axes), values, flags if name == "status" else described(name)) for name, values in whole.items()
    }
    coordinates = {name: (name, values, described(name)) for name, values in axes.items()}
    # Through memory, as HDF5 crashes the process when a write of its own fails.
    content = io.BytesIO()
    dataset: Any = xarray.Dataset(variables, coordinates, about)
    dataset.to_netcdf(content, engine="h5netcdf")
    path.write_bytes(content.getbuffer())


def write_grid(
    path: Path, axes: Mapping[str, Any], batches: Iterable[Columns], about: dict[str, Any], reduced: bool
) -> None:
    """The batches hold the cells in order, with the last axis changing fastest."""
    about = {"table_version": VERSION} | about
    with atomically(path) as partial:
        if path.suffix.lower() == ".nc":
            _netcdf(partial, axes, batches, about, reduced)
            return
        comments = [f"# {key}: {json.dumps(value)}\n" for key, value in about.items()]
        with partial.open("w", encoding="utf-8", newline="") as file:
            file.writelines(chain(comments, render("csv", batches, lambda name: quantity(name, reduced))))
