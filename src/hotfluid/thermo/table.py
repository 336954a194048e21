"""The table in which states are worked out and kept: a column a state.

Its rows are the `Properties`, the reason for the status, ln(phi) of each component, and V_err if the model has one.
A mixture always has a row for V_err, and then rows of partial volumes and of mole fractions.
"""

from hotfluid.numerics.compiling import inline
from hotfluid.thermo.properties import Properties

ROWS = {name: row for row, name in enumerate(Properties._fields)}
T_ROW, P_ROW, RHO_ROW = ROWS["T"], ROWS["p"], ROWS["rho"]
REASON_ROW = len(ROWS)
LN_PHI_ROW = REASON_ROW + 1
V_ROW, Z_ROW, CV_ROW, MODULUS_ROW = ROWS["V"], ROWS["Z"], ROWS["cv"], ROWS["bulk_modulus"]
S_ROW = ROWS["s"]


@inline
def error_row(components: int) -> int:
    return LN_PHI_ROW + components


@inline
def volume_row(components: int) -> int:
    return LN_PHI_ROW + components + 1


@inline
def fraction_row(components: int) -> int:
    return LN_PHI_ROW + 2 * components + 1
