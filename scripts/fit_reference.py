"""Fit `reference` to data/lj.csv and data/exp6.csv, and write its coefficients into the package.

A fifth of the runs are kept out, to report on. The method is in hotfluid/fitting/simulated/reference.py.
"""

import json
import sys
import warnings
from pathlib import Path

import pandas as pd
from simulation_sets import DATA

import hotfluid as hf
from hotfluid.base.files import write_text
from hotfluid.fitting.simulated.equations import time_step_corrected, usable
from hotfluid.fitting.simulated.least_squares import misses
from hotfluid.fitting.simulated.reference import fit_reference, states_of

TARGET = Path(__file__).parents[1] / "src/hotfluid/data/reference.json"
#: The highest degrees in the three variables of `temperature_terms`, and of their sum.
DEGREES = {
    "lj": [(n, 0, 0, n) for n in (5, 7, 9)],
    "exp6": [(5, 3, 2, 5), (6, 4, 3, 6), (7, 5, 3, 7)],
}


def usable_runs(kind):
    runs = pd.concat(map(pd.read_csv, sorted(DATA.glob(f"{kind}*.csv"))), ignore_index=True)
    return runs[usable(runs)].reset_index(drop=True)


def refit(kind):
    runs = time_step_corrected(usable_runs(kind), pd.read_csv(DATA / "long_steps.csv"), ["alpha", "T", "rho"])
    training, test = runs[~runs.held_out], runs[runs.held_out & (runs["T"] >= 1.5)]
    solution = fit_reference(training, DEGREES[kind])
    off = misses(solution, test, states_of(test))
    Z, u = 100 * abs(off["Z"] / test.Z), 100 * abs(off["u"]) / (abs(test.u_res / test["T"]) + 1)
    print(f"{kind}: {len(training)} runs fitted, with chi² {solution.score:.2f}; {len(test)} held out from T* = 1.5.")
    print(f"  Z is off by {Z.mean():.3f}% on average and {Z.max():.3f}% at worst; u by {u.mean():.3f}% on average.")
    return {
        "penalty": solution.penalty,
        "degrees": solution.basis.terms.keywords["degrees"],
        "coefficients": [[float(f"{c:.12g}") for c in row] for row in solution.by_power()],
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore", hf.StatusWarning)
    stored = json.loads(TARGET.read_text()) if TARGET.exists() else {}
    stored |= {kind: refit(kind) for kind in sys.argv[1:] or DEGREES}
    write_text(TARGET, json.dumps(stored).replace("], [", "],\n[") + "\n")
