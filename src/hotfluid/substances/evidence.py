"""What the data say of a species beyond its potential: a correction, an error bar, and where it melts and breaks.

scripts/fit_real.py makes the files, in data/real.
"""

import json
import math
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.data import FOLDER
from hotfluid.numerics.log_grid import LogGrid
from hotfluid.substances.correction import Correction

#: The map of errors spans 40 to 20,700 K, and 1 bar to 254 GPa. The lines span 1 Pa to 1100 GPa.
MAP_T, MAP_P = LogGrid(math.log(40), 0.125, 51), LogGrid(math.log(1e5), 0.25, 60)
LINE_P = LogGrid(0.0, 0.04, 695)
#: Molecules are whole up to this share of broken ones. Near that line, the odds of breaking go as this power of T.
MOST_BROKEN, BREAKING_POWER = 0.05, 11


@dataclass(frozen=True)
class Evidence:
    #: Names the species and the fit.
    key: str
    correction: Correction = field(compare=False, repr=False)
    #: ln(V_err / V) by `MAP_T` and `MAP_P`; NaN where nothing is known.
    errors: Array = field(compare=False, repr=False)
    #: By `LINE_P`: the melting temperature, and that above which the molecules are not whole.
    melting: Array = field(compare=False, repr=False)
    whole: Array = field(compare=False, repr=False)
    #: The melting line starts at the first of these pressures, and rests on measurements up to the second.
    melting_range: tuple[float, float] = field(compare=False, repr=False)
    #: All of that as plain numbers, for a file or a pickle.
    record: dict[str, Any] = field(compare=False, repr=False)

    def melting_T(self, p: Any) -> Array:
        return np.interp(np.log(np.maximum(p, 1.0)), np.log(LINE_P.points()), self.melting)

    def __setstate__(self, stored: dict[str, Any]) -> None:
        from hotfluid.compat.pickles import old_evidence

        vars(self).update(vars(old_evidence(stored)))

    def __reduce__(self) -> tuple[Any, ...]:
        return evidence_from, (self.record,)


def line_through(points: Any) -> Array:
    """A line by `LINE_P`, from some of its pressures and temperatures."""
    p, T = np.log(points).T
    return np.exp(np.interp(np.log(LINE_P.points()), p, T))


@cache
def stored(formula: str) -> dict[str, Any]:
    return json.loads((FOLDER / "real" / f"{formula}.json").read_text(encoding="utf-8"))


def evidence_from(record: dict[str, Any]) -> Evidence:
    return Evidence(
        record["key"],
        Correction(record["first_knot"], np.array(record["correction"])),
        np.array(record["log_errors_tenths"], dtype=float) / 10,
        line_through(record["melting"]),
        line_through(record["whole"]),
        tuple(record["melting_range"]),
        record,
    )
