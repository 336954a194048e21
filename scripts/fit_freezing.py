"""Find where the fcc crystal and the `reference` fluid coexist, and calibrate the freezing criterion on that.

The crystals are in data/crystals.csv. The coexistence points go to data/freezing.csv, and the criterion into the
package. The method is in hotfluid/fitting/simulated/freezing.py.
"""

import json
import warnings

import numpy as np
import pandas as pd
from fit_reference import TARGET
from simulation_sets import DATA, potential

import hotfluid as hf
from hotfluid.base.files import write_text
from hotfluid.fitting.simulated.freezing import calibrated, coexistence
from hotfluid.potentials.freezing import criterion_terms, general_terms


def main():
    runs = pd.read_csv(DATA / "crystals.csv").query("crystallinity > 0.9 and displacement < 0.08")
    rows = []
    for (alpha, rho), isochore in runs.groupby(["alpha", "rho"]):
        try:
            if len(isochore) >= 3:
                rows.append((alpha, *coexistence(potential(alpha), rho, isochore), rho))
        except (ValueError, StopIteration) as error:
            print(f"no coexistence for alpha = {alpha}, rho = {rho}: {error}")
    points = pd.DataFrame(rows, columns=["alpha", "T", "p", "rho_fluid", "rho_solid"]).query("p > 0.01")
    write_text(DATA / "freezing.csv", points.to_csv(index=False, float_format="%.5g"))

    stored = json.loads(TARGET.read_text()) | {"freezing": {}}
    for kind, rows in (("lj", points[points.alpha == 0]), ("exp6", points[points.alpha > 0]), ("any", points)):
        measure = general_terms if kind == "any" else criterion_terms
        shapes, T = [potential(alpha) for alpha in rows.alpha], rows["T"].to_numpy()
        coefficients, found = calibrated(measure, shapes, T, rows.rho_fluid.to_numpy())
        errors = 100 * np.abs(found / T - 1)
        print(
            f"{kind}: {len(rows)} points; the criterion's T is off by {errors.mean():.2f}%, at most {errors.max():.2f}%"
        )
        stored["freezing"][kind] = [float(f"{c:.6g}") for c in coefficients]
    write_text(TARGET, json.dumps(stored).replace("], [", "],\n[") + "\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore", hf.StatusWarning)
    main()
