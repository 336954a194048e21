"""The speed of reading a table, beside pandas, and how its time and memory grow with the rows."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from timing import best_times, peak_megabytes, report

from hotfluid.cli.reading import read_states
from hotfluid.thermo.fluid import core_of

READ = """
import hotfluid, pathlib
from hotfluid.cli.reading import read_states
from hotfluid.thermo.fluid import core_of
read_states(core_of("N2").mixture, {{}}, pathlib.Path({!r}))
"""


def table(path, rows):
    T, p = np.random.default_rng(1).uniform([500, 1], [3000, 20], (rows, 2)).T
    pd.DataFrame({"sample": [f"s{k}" for k in range(rows)], "T [K]": T.round(1), "p [GPa]": p.round(4)}).to_csv(
        path, index=False
    )
    return path


if __name__ == "__main__":
    mixture = core_of("N2").mixture
    with tempfile.TemporaryDirectory() as folder:
        one, small, large = (table(Path(folder, f"{rows}.csv"), rows) for rows in (1, 250_000, 1_000_000))
        a, b, peer = best_times(
            *(lambda path=path: read_states(mixture, {}, path) for path in (small, large)),
            lambda: pd.read_csv(large),
            rounds=2,
        )
        report("Reading a million rows; over pandas", f"{b:.2f} s against {peer:.2f} s", b / peer)
        report("Time a row, a million over 250,000", f"{b:.2f} s and {a:.2f} s", b / a / 4, most=1.25)
        base, a, b = (peak_megabytes(READ.format(str(path))) for path in (one, small, large))
        report(
            "Memory a row, a million over 250,000",
            f"{b - base:.0f} MB and {a - base:.0f} MB",
            (b - base) / (a - base) / 4,
            most=1.25,
        )
