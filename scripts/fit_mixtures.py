"""Fit the `pairwise` rule's addition to unlike pairs to data/mixtures*.csv. A fifth of the runs are kept out.

python scripts/fit_mixtures.py [--report]
"""

import json
import sys
import warnings
from functools import cache

import numpy as np
import pandas as pd
from fit_reference import TARGET
from mixture_sets import fluid_of
from simulation_sets import DATA

import hotfluid as hf
from hotfluid.base.files import write_text
from hotfluid.base.units import BOLTZMANN, GAS_CONSTANT
from hotfluid.fitting.simulated.equations import time_step_corrected
from hotfluid.fitting.simulated.mixing_rule import fit_rule, unbounded
from hotfluid.models.reference import terms as tables
from hotfluid.thermo.fluid import core_of
from hotfluid.thermo.validity.status import LINE_TEMPERATURES


def usable():
    """The runs that stayed one fluid, in K and angstrom, corrected for the time step and for their size."""
    runs = pd.read_csv(DATA / "mixtures.csv").assign(set="first", depth12=1.0, size12=1.0, separation=0.0)
    runs[["u_res", "u_res_err", "cv_res"]] /= GAS_CONSTANT  # This set is in SI.
    runs["dp_dT"] *= 1e-30 / BOLTZMANN
    others = [pd.read_csv(path).assign(set=path.stem[9:]) for path in sorted(DATA.glob("mixtures_*.csv"))]
    runs = pd.concat([runs, *others]).eval("rho = 1 / volume")
    runs = runs.query("phase == 'fluid' and crystallinity < 0.02 and displacement > 2 and separation < 6")
    keys = ["T", "volume", "count1", "epsilon1", "epsilon2"]
    runs = runs.assign(far=runs.set.str.endswith("_far"), set=runs.set.str.removesuffix("_far")).reset_index(drop=True)
    # The simulator itself took the time step's bias out of the far sets.
    early = time_step_corrected(runs[~runs.far], pd.read_csv(DATA / "mixture_long_steps.csv"), keys)
    runs = pd.concat([early, runs[runs.far]]).sort_index()
    fluids = [fluid_of(run) for run in runs.to_dict("records")]
    return unbounded(runs, [core_of(fluid).mixture for fluid in fluids]), fluids


def inside(runs, fluids):
    """Whether each run lies in the range of the pure equation, for all its pairs."""
    bounds = [core_of(fluid).validity.bounds for fluid in fluids]
    densest = [np.interp(T / np.exp(b.log_epsilon), LINE_TEMPERATURES, b.rho_max) for T, b in zip(runs["T"], bounds)]
    return np.array([T <= b.T_max for T, b in zip(runs["T"], bounds)]) & (runs.rho <= densest).to_numpy()


def report(runs, within):
    rows = runs.to_dict("records")
    errors = pd.DataFrame(
        {
            rule: [100 * abs(fluid_of(r, mixing=rule).state(T=[r["T"]], rho=r["rho"]).Z[0] / r["Z"] - 1) for r in rows]
            for rule in ("pairwise", "vdw1f", "conformal")
        }
    )
    changed = (runs.size12 != 1).to_numpy()
    dense = (runs.set == "species") & (runs.Z * runs.rho * runs["T"] * BOLTZMANN * 1e30 > 10e9) & (runs.count3 == 0)
    hydrogen = dense & (runs.epsilon1.isin([29.04, 13.24]) | runs.epsilon2.isin([29.04, 13.24]) & (runs.r_min1 < 3.5))
    groups = {
        "in range": within,
        "  with the combining rules": within & ~changed,
        "  with a changed unlike pair": within & changed,
        "  H2O-H2 and H2-He above 10 GPa": within & hydrogen,
        "  Lennard-Jones": within & (runs.set == "lj"),
        "  the far sets": within & runs.far,
        "  the other sets": within & ~runs.far,
        "beyond the pure equation's range": ~within,
    }
    for name, chosen in groups.items():
        found = errors[np.asarray(chosen)]
        print(
            f"{name}, {len(found)} runs:", *(f"{k} {v.mean():.2f}%, at worst {v.max():.2f}%;" for k, v in found.items())
        )
    worst = runs.assign(error=errors.pairwise)[within].nlargest(5, "error")
    print(worst.filter(regex="^(T|Z|error|separation|size12|(count|epsilon|r_min|alpha)[12])$").round(2).to_string())


def main():
    runs, fluids = usable()
    within, out = inside(runs, fluids), runs.held_out.to_numpy()
    if "--report" in sys.argv:
        report(runs[out].reset_index(drop=True), within[out])
        return
    # What users will mix counts more.
    weights = np.where((runs.set == "species") & (runs.size12 == 1), 1.5, 1)[~out]
    mixtures = [core_of(fluid).mixture for fluid, aside in zip(fluids, out) if not aside]
    coefficients = fit_rule(runs[~out].reset_index(drop=True), mixtures, within[~out], weights)
    stored = json.loads(TARGET.read_text())
    stored["unlike"] = [[[float(f"{c:.6g}") for c in row] for row in part] for part in coefficients]
    write_text(TARGET, json.dumps(stored).replace("], [", "],\n[") + "\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore", hf.StatusWarning)
    # Each pass over the runs meets more potentials than the package keeps tables of.
    tables._table = cache(tables._table.__wrapped__)
    main()
