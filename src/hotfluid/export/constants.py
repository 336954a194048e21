"""The numbers that `template.c` needs, as C."""

import textwrap
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.export.tracing import number
from hotfluid.numerics.tables import LOG_T, TERMS
from hotfluid.substances.ideal_gas import BREAKS
from hotfluid.thermo.core import Core
from hotfluid.thermo.phases.borders import split_tables, two_phase_table

_GUESS_ROWS = 65


def _braces(values: Array) -> str:
    if values.ndim == 1:
        return (
            "{" + "\n ".join(textwrap.wrap(", ".join(map(number, values.tolist())), 116, break_on_hyphens=False)) + "}"
        )
    return "{\n" + ",\n".join(map(_braces, values)) + "}"


def _declaration(name: str, value: Any) -> str:
    if isinstance(value, int):
        return f"#define {name} {int(value)}"
    values = np.asarray(value, dtype=float)
    sizes = "".join(f"[{size}]" for size in values.shape)
    return f"static const double {name}{sizes} = {_braces(values) if values.ndim else number(float(values))};"


def _guesses(core: Core) -> dict[str, Any]:
    """Energies on the stretch through the typical temperature; before and after it, far too low and too high."""
    substance = core.solver.substance
    unit, shares = 2.5 / substance.volume, np.linspace(0, 0.8, _GUESS_ROWS)[:, None]
    T, rho = substance.typical_T * 1.1 ** np.arange(-40.0, 25), unit * shares / (1 - shares)
    table = core.solver.properties(("T", "rho"), T, rho, shape := (len(rho), len(T)))
    rises = table["cv"].reshape(shape) > 0.25 * substance.R
    above, below = (
        np.minimum.accumulate(rises[:, 40:], axis=1),
        np.minimum.accumulate(rises[:, 40::-1], axis=1)[:, :0:-1],
    )
    u = np.where(np.c_[below, above], table["u"].reshape(shape), np.where(substance.typical_T > T, -1e200, 1e200))
    rounded = np.vectorize(lambda x: float(f"{x:.6g}"))
    return {"GUESS_ROWS": _GUESS_ROWS, "GUESS_DENSITY": unit, "GUESS_T": T, "GUESS_U": rounded(u)}


def constants_code(core: Core, standing: str, status_tables: dict[str, Array]) -> str:
    """For the code and the tables that `status_code` gives."""
    substance, own = core.solver.substance, core.solver.constants[0]
    two_phase, (splits, doubts) = two_phase_table(core), split_tables(core)
    constants = {
        "HAS_MAP": int("across(" in standing),
        "IS_MIXTURE": int(len(core.mixture.present) > 1),
        "GAS_CONSTANT": substance.R,
        "MOLAR_MASS": substance.molar_mass,
        "EPSILON": substance.epsilon,
        "TYPICAL_T": substance.typical_T,
        "BREAKS": BREAKS,
        "IDEAL_GAS": substance.ideal,
        "PIECES": LOG_T.pieces,
        "TERMS": TERMS,
        "TABLE_START": LOG_T.start + substance.log_epsilon - own["shift"],
        "TABLE_WIDTH": LOG_T.width,
        "FUNCTIONS": np.concatenate(own["tables"], axis=-1),
        "TWO_PHASE_ROWS": len(two_phase),
        "TWO_PHASE": two_phase,
        "SPLITS_ROWS": len(splits),
        "SPLITS": splits,
        "MAY_SPLIT_ROWS": len(doubts),
        "MAY_SPLIT": doubts,
    }
    constants |= _guesses(core) | status_tables
    return "\n".join(_declaration(name, value) for name, value in constants.items())
