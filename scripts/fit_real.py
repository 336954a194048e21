"""Refit the model `real`, and print the figures of docs/accuracy.md.

    python scripts/fit_real.py            # refit every species, and write src/hotfluid/data/real
    python scripts/fit_real.py --report   # only print the figures, and draw the maps

It needs CoolProp, Cantera, and other people's data in ../shared/data/outside.
"""

import hashlib
import json
import sys
import warnings

import numpy as np
import pandas as pd
from real import errors, lines, report
from real.maps import draw_maps
from real.regression import Regression
from real.sources import SPECIES, fitted_rows, fitted_states

import hotfluid as hf
from hotfluid.base.files import write_text
from hotfluid.data import FOLDER
from hotfluid.substances.evidence import MAP_P, MAP_T
from hotfluid.substances.mixture import Recipe
from hotfluid.substances.species import real_component


def fluid_of(formula, record):
    """The key names the numbers, since caches go by it."""
    record["key"] = f"{formula} {hashlib.sha256(json.dumps(record | {'key': ''}).encode()).hexdigest()[:8]}"
    return hf.Fluid(Recipe(formula, (real_component(formula, record),)))


def refit(formula, trials):
    rows = fitted_rows(formula)
    regression = Regression(formula, fitted_states(formula), rows)
    potential, correction = regression.surface.potential, regression.surface.correction(regression.coefficients)
    melting, measured = lines.melting_line(formula, potential)
    record = {
        "key": "",
        "potential": {name: getattr(potential, name) for name in ("alpha", "epsilon", "r_min", "lambda_")},
        "volume_errors_percent": {},
        "melting_range": measured,
        "melting": melting,
        "whole": lines.whole_line(formula),
        "first_knot": round(correction.start, 12),
        "correction": [[float(f"{value:.9g}") for value in row] for row in correction.values],
        "log_errors_tenths": np.zeros((MAP_T.size, MAP_P.size)).tolist(),
    }
    fluid = fluid_of(formula, record)
    scale = errors.factor(trials, formula, len(rows) > 0)
    record["log_errors_tenths"] = errors.error_map(formula, regression, fluid, scale)
    record["volume_errors_percent"] = report.volume_errors(formula, fluid)
    fluid_of(formula, record)
    entries = (f"{json.dumps(k)}: {json.dumps(v, separators=(',', ':'))}" for k, v in record.items())
    text = "{\n" + ",\n".join(entries).replace("],[", "],\n[") + "\n}\n"
    write_text(FOLDER / "real" / f"{formula}.json", text)


if __name__ == "__main__":
    warnings.simplefilter("ignore", hf.StatusWarning)
    # D2 has the rows of H2, which must not count twice.
    trials = pd.concat(errors.left_out(f) for f in SPECIES if f != "D2" and len(fitted_rows(f)))
    if "--report" not in sys.argv:
        (FOLDER / "real").mkdir(exist_ok=True)
        for formula in SPECIES:
            refit(formula, trials)
    report.everything(trials)
    draw_maps(FOLDER.parents[2] / "docs/figures/real.png")
