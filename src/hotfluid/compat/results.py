"""The results of release 1's simulations, which lack some of today's columns."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hotfluid.base.units import GAS_CONSTANT

_UNKNOWN = ("V_err", "h", "h_err", "h_res_err")


def completed(values: Mapping[str, Any], reduced: bool) -> dict[str, Any]:
    """With those, as far as they follow from its own."""
    if "ensemble" in values:
        return dict(values)
    later = {name: np.full(np.shape(values["Z"]), np.nan) for name in _UNKNOWN}
    with np.errstate(all="ignore"):
        later["h_res"] = values["u_res"] + (values["Z"] - 1) * values["T"] * (1.0 if reduced else GAS_CONSTANT)
        later["compressibility"] = 1 / np.multiply(values["rho"], values["dp_drho"])
        later["compressibility_err"] = later["compressibility"] ** 2 * values["rho"] * values["dp_drho_err"]
    later |= {"ensemble": np.full(np.shape(values["Z"]), "nvt"), "precision": np.full(np.shape(values["Z"]), "double")}
    return dict(values) | {
        name: column if np.ndim(column) else np.asarray(column).item() for name, column in later.items()
    }
