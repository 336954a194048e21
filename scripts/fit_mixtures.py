"""Fit the `pairwise` rule's addition to unlike pairs to data/mixtures*.csv. A fifth of the runs are kept out.

python scripts/fit_mixtures.py [--report]
"""

import json
import sys
import warnings
from functools import cache

import numpy as np
import pandas as pd
from fit_reference import TARGET, time_step_corrected
from mixture_sets import fluid_of
from simulation_sets import DATA

import hotfluid as hf
from hotfluid.base.files import write_text
from hotfluid.base.units import BOLTZMANN, GAS_CONSTANT
from hotfluid.fitting.simulated.equations import finite_size_corrected
from hotfluid.models.model import Blend
from hotfluid.models.reference import terms as tables
from hotfluid.models.reference.mixture import blended, functions_of
from hotfluid.models.reference.terms import FADE, KNEE, POWERS, STRETCH
from hotfluid.models.reference.unlike import PLAIN, SHAPES, TO_POWERS, terms
from hotfluid.thermo.fluid import core_of
from hotfluid.thermo.validity.status import LINE_TEMPERATURES

#: Of the coefficients; and the step in ln T and ln rho that gives derivatives.
SHAPE, STEP = (9, 14, 4), 1e-3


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

    def stiffness(warming, compression):
        T, rho = runs["T"].to_numpy() * warming, runs.rho.to_numpy() * compression
        plain = [_free_energy(*state, np.zeros(SHAPE), [0] * 3, [-10, 0, 10]) for state in zip(fluids, T, rho)]
        low, middle, high = np.transpose(plain)
        return 1 + (high - low) / (20 * STEP) + (high + low - 2 * middle) / (10 * STEP) ** 2

    return finite_size_corrected(runs, stiffness), fluids


def _columns(fluid, T, coefficients):
    mixture = Blend(core_of(fluid).mixture.pairs, fluid.fractions)
    indices = zip(*np.tril_indices(len(mixture.pairs)))
    functions = np.array([functions_of(mixture, i, j, T, coefficients) for i, j in indices])
    return blended(functions, fluid.fractions), functions[..., 0]


def _powers(eta):
    return (eta * (eta + KNEE))[:, None] ** 2 * np.vander(STRETCH * eta / (eta + KNEE) - 1, POWERS, increasing=True)


def _free_energy(fluid, T, rho, coefficients, T_steps=(-1, 1, 0, 0), rho_steps=(0, 0, -1, 1)):
    c, _ = _columns(fluid, T * np.exp(STEP * np.array(T_steps)), coefficients)
    eta = c[:, 0] * rho * np.exp(STEP * np.array(rho_steps))
    return 4 * eta + (c[:, 1] / c[:, 0] - 4) * eta / (1 + (eta / FADE) ** 2) ** 2 + (c[:, 2:] * _powers(eta)).sum(1)


def _slopes(a):
    """Z less 1, and u/kT."""
    return np.array([a[3] - a[2], a[0] - a[1]]) / (2 * STEP)


def design(fluid, T, rho):
    """Z and u/kT of each coefficient."""
    T, pairs, x = T * np.exp(STEP * np.array([-1, 1, 0, 0])), core_of(fluid).mixture.pairs, fluid.fractions
    columns, volumes = _columns(fluid, T, np.zeros(SHAPE))
    powers, a = _powers(columns[:, 0] * rho * np.exp(STEP * np.array([0, 0, -1, 1]))), np.zeros((4, np.prod(SHAPE)))
    for i, j, own in zip(*np.tril_indices(len(x)), volumes):
        if i > j:  # As `unlike.addition`, for each coefficient alone.
            differences, factors = terms(pairs[i][i], pairs[j][j], pairs[i][j], T)
            share = (own / columns[:, 0])[:, None]
            factors = np.r_[factors[:PLAIN] * share, factors[PLAIN:] * (1 - share)]
            each = np.einsum("dte,fte,ek->tdfk", differences * (powers @ TO_POWERS), factors, SHAPES)
            a += 2 * x[i] * x[j] * each.reshape(a.shape)
    return _slopes(a)


def inside(runs, fluids):
    """Whether each run lies in the range of the pure equation, for all its pairs."""
    ranges = [fluid._evaluator for fluid in fluids]
    densest = [
        np.interp(T / e.substance.epsilon, LINE_TEMPERATURES, e.bounds.rho_max) for T, e in zip(runs["T"], ranges)
    ]
    return np.array([T <= e.bounds.T_max for T, e in zip(runs["T"], ranges)]) & (runs.rho <= densest).to_numpy()


def fit(runs, fluids, within):
    """By ridge regression, whose penalty comes from cross-validation. Runs that are missed by much count less."""
    states = list(zip(fluids, runs["T"], runs.rho))
    measured = np.array([runs.Z - 1, runs.u_res / runs["T"]])
    missing = measured - np.transpose([_slopes(_free_energy(*state, np.zeros(SHAPE))) for state in states])
    errors = np.array([np.hypot(runs.Z_err, 0.0015 * runs.Z), 0.004 * (np.abs(measured[1]) + 1)]) * np.where(
        within, 1, 3
    )
    rows = np.concatenate([np.transpose([design(*state) for state in states], (1, 0, 2)), missing[..., None]], axis=-1)
    errors /= np.where((runs.set == "species") & (runs.size12 == 1), 1.5, 1)  # What users will mix counts more.
    rows /= errors[..., None]

    def solve(chosen, ridge):
        flat = chosen.reshape(-1, chosen.shape[-1])
        gram = flat.T @ flat
        return np.r_[np.linalg.solve(gram[:-1, :-1] + ridge * np.eye(len(gram) - 1), gram[:-1, -1]), -1]

    weighted = rows / np.sqrt(np.maximum(np.abs(rows @ solve(rows, 10)) / 1.5, 1))[..., None]

    def score(ridge):
        misses = [rows[0, k::8] @ solve(np.delete(weighted, np.s_[k::8], axis=1), ridge) for k in range(8)]
        misses = np.abs(
            np.concatenate([(m * errors[0, k::8] / runs.Z[k::8])[within[k::8]] for k, m in enumerate(misses)])
        )
        print(f"  ridge {ridge:g}: cross-validated Z {100 * misses.mean():.3f}%, at worst {100 * misses.max():.2f}%")
        return np.mean(misses**1.5)

    return solve(weighted, min(10.0 ** np.arange(-1, 3.1, 0.5), key=score))[:-1].reshape(SHAPE)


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
    coefficients = fit(runs[~out].reset_index(drop=True), [f for f, o in zip(fluids, out) if not o], within[~out])
    stored = json.loads(TARGET.read_text())
    stored["unlike"] = [[[float(f"{c:.6g}") for c in row] for row in part] for part in coefficients]
    write_text(TARGET, json.dumps(stored).replace("], [", "],\n[") + "\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore", hf.StatusWarning)
    # Each pass over the runs meets more potentials than the package keeps tables of.
    tables._table = cache(tables._table.__wrapped__)
    main()
