"""Build the built-in species from their files in data/sources, into the package.

    python scripts/fit_real.py [FORMULA ...]

It needs CoolProp, Cantera, and other people's data in ../shared/data/outside. `real_report.py` prints the figures.
"""

import sys
import warnings

from real.tables import SOURCES, write_tables

from hotfluid.cli.main import main
from hotfluid.data import FOLDER
from hotfluid.substances.species import formulas

if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"):
        write_tables()
    for formula in sys.argv[1:] or formulas():
        if code := main(
            ["build", str(SOURCES / f"{formula}.toml"), "--output", str(FOLDER / f"real/{formula}.toml"), "--overwrite"]
        ):
            sys.exit(code)
