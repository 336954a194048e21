"""The modified Benedict-Webb-Rubin equation for the Lennard-Jones fluid.

Equation:   p = rho T + sum of A_i rho^(i+1), i = 1..8, + exp(-gamma rho²) · sum of B_i rho^(2i+1), i = 1..6.
Parameters: gamma = 3, and 32 coefficients of powers of T* in A_i and B_i.
Range:      0.7 <= T* <= 6 and rho* up to 1.25.
Reference:  Johnson, Zollweg and Gubbins 1993.
"""

from typing import NamedTuple

import numpy as np

from hotfluid._arrays import Array
from hotfluid._compile import inline
from hotfluid.models.jet import Jet, expm1, sqrt
from hotfluid.models.model import Model, Range

# fmt: off
X = (
    0.8623085097507421, 2.976218765822098, -8.402230115796039, 0.1054136629203555,
    -0.8564583828174598, 1.582759470107601, 0.7639421948305453, 1.753173414312048,
    2798.291772190376, -0.04839422026085766, 0.9963265197721936, -36.98000291272493,
    20.84012299434647, 83.05402124717286, -957.4799715203068, -147.7746229234994,
    63.98607852471505, 16.03993673294834, 68.05916615864378, -2791.293578795945,
    -6.245128304568454, -8116.83610495841, 14.88735559561229, -10593.46754655084,
    -113.1607632802822, -8867.771540418822, -39.86982844450543, -4689.270299917261,
    259.3535277438717, -2694.523589434903, -721.8487631550215, 172.1802063863269,
)
# fmt: on


class MbwrConstants(NamedTuple):
    x: Array
    gamma: float = 3.0


@inline
def second_virial(T: Jet, x: Array) -> Jet:
    """A_1 / T."""
    b = 1.0 / T
    return x[0] + x[1] * sqrt(b) + b * (x[2] + b * (x[3] + b * x[4]))


@inline
def residual_helmholtz(T: Jet, rho: Jet, c: MbwrConstants) -> Jet:
    x = c.x
    b = 1.0 / T
    b2 = b * b
    b3 = b2 * b
    A_over_T = (
        second_virial(T, x),
        x[5] + x[6] * b + x[7] * b2 + x[8] * b3,
        x[9] + x[10] * b + x[11] * b2,
        x[12] * b,
        x[13] * b2 + x[14] * b3,
        x[15] * b2,
        x[16] * b2 + x[17] * b3,
        x[18] * b3,
    )
    B_over_b3_T = (
        x[19] + x[20] * b,
        x[21] + x[22] * b2,
        x[23] + x[24] * b,
        x[25] + x[26] * b2,
        x[27] + x[28] * b,
        x[29] + x[30] * b + x[31] * b2,
    )
    polynomial = A_over_T[7] / 8.0
    for i in range(7, 0, -1):
        polynomial = polynomial * rho + A_over_T[i - 1] / i

    # G_i is the integral of rho^(2i-1) exp(-gamma rho²). Integration by parts gives each from the one before.
    square = rho * rho
    G = expm1(-c.gamma * square) / (-2 * c.gamma)
    boundary = 1 / (2 * c.gamma) - G
    gaussian = B_over_b3_T[0] * G
    for i in range(1, 6):
        boundary = boundary * square
        G = G * (i / c.gamma) - boundary
        gaussian = gaussian + B_over_b3_T[i] * G
    return polynomial * rho + gaussian * b3


MBWR = Model(
    name="mbwr",
    summary="32-term fit to simulations of the cool fluid",
    reference="Johnson, Zollweg and Gubbins 1993",
    residual_helmholtz=residual_helmholtz,
    constants=lambda _: MbwrConstants(np.array(X)),
    ranges={"lj": Range(T=(0.7, 6), rho=(0, 1.25))},
    recommended=True,
)
