"""The numbers that `template.c` needs, as C."""

import math
import textwrap
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.numerics.tables import LOG_T, TERMS
from hotfluid.substances.evidence import BREAKING_POWER, LINE_P, MAP_P, MAP_T, MOST_BROKEN
from hotfluid.substances.ideal_gas import BREAKS
from hotfluid.thermo.phases.borders import split_table, two_phase_table
from hotfluid.thermo.solvers.solver import Evaluator
from hotfluid.thermo.table import CV_ROW, ROWS
from hotfluid.thermo.validity.by_evidence import CONDENSED, MOST_ERROR
from hotfluid.thermo.validity.status import LINE_SPACING, LINE_START

_GUESS_ROWS = 65


def _number(x: float) -> str:
    return repr(x) if math.isfinite(x) else "NAN" if math.isnan(x) else "-" * (x < 0) + "INFINITY"


def _braces(values: Array) -> str:
    if values.ndim == 1:
        return (
            "{" + "\n ".join(textwrap.wrap(", ".join(map(_number, values.tolist())), 116, break_on_hyphens=False)) + "}"
        )
    return "{\n" + ",\n".join(map(_braces, values)) + "}"


def _declaration(name: str, value: Any) -> str:
    if isinstance(value, int):
        return f"#define {name} {int(value)}"
    values = np.asarray(value, dtype=float)
    sizes = "".join(f"[{size}]" for size in values.shape)
    return f"static const double {name}{sizes} = {_braces(values) if values.ndim else _number(float(values))};"


def _guesses(evaluator: Evaluator) -> dict[str, Any]:
    """Energies on the stretch through the typical temperature; before and after it, far too low and too high."""
    substance = evaluator.substance
    unit, shares = 2.5 / substance.volume, np.linspace(0, 0.8, _GUESS_ROWS)[:, None]
    T, rho = substance.typical_T * 1.1 ** np.arange(-40.0, 25), unit * shares / (1 - shares)
    table = evaluator.evaluate(("T", "rho"), T, rho, (len(rho), len(T)), whole=False)[0].reshape(-1, len(rho), len(T))
    rises = table[CV_ROW] > 0.25 * substance.R
    above, below = (
        np.minimum.accumulate(rises[:, 40:], axis=1),
        np.minimum.accumulate(rises[:, 40::-1], axis=1)[:, :0:-1],
    )
    u = np.where(np.c_[below, above], table[ROWS["u"]], np.where(substance.typical_T > T, -1e200, 1e200))
    rounded = np.vectorize(lambda x: float(f"{x:.6g}"))
    return {"GUESS_ROWS": _GUESS_ROWS, "GUESS_DENSITY": unit, "GUESS_T": T, "GUESS_U": rounded(u)}


def _evidence(evaluator: Evaluator) -> dict[str, Any]:
    assert evaluator.knowledge
    (known, unlike), x = evaluator.knowledge, np.array(evaluator.mixture.fractions)
    pairs, known, x = np.einsum("i,j,ijk->k", x, x, unlike) * [4, 2], known[x > 0], x[x > 0]
    return {
        "COMPONENTS": len(x),
        "FRACTIONS": x,
        "MAP_ROWS": MAP_T.size,
        "MAP_COLUMNS": MAP_P.size,
        "LINE_POINTS": LINE_P.size,
        "MAP_T": MAP_T[:2],
        "MAP_P": MAP_P[:2],
        "LINE_P": LINE_P[:2],
        "BREAKING_POWER": BREAKING_POWER,
        "MOST_BROKEN": MOST_BROKEN,
        "MOST_ERROR": MOST_ERROR,
        "CONDENSED": CONDENSED,
        "SIZE": x @ known["volume"],
        "UNLIKE": pairs,
        "ERRORS": np.tensordot(x, known["errors"], 1),
        "MELTING": x @ known["melting"],
        "WHOLE": known["whole"],
    }


def _range(evaluator: Evaluator) -> dict[str, Any]:
    bounds = evaluator.bounds
    return {
        "IS_CHECKED": int(bounds.parameters_checked),
        "LINE_POINTS": len(bounds.freezing),
        "LINE_T": (LINE_START + evaluator.substance.log_epsilon, LINE_SPACING),
        "T_RANGE": (bounds.T_min, min(bounds.T_max, bounds.ideal_T_max)),
        "HIGHEST_PRESSURE": bounds.p_max,
        "DENSEST": bounds.rho_max,
        "FREEZING": bounds.freezing,
    }


def constants_code(evaluator: Evaluator) -> str:
    substance, own = evaluator.substance, evaluator.constants[0]
    two_phase, splits = two_phase_table(evaluator), split_table(evaluator)
    constants = {
        "HAS_EVIDENCE": int(bool(evaluator.knowledge)),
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
    }
    constants |= _guesses(evaluator) | (_evidence if evaluator.knowledge else _range)(evaluator)
    return "\n".join(_declaration(name, value) for name, value in constants.items())
