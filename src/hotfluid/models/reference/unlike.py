"""What the `pairwise` rule adds to an unlike pair, as unequal spheres pack otherwise than equal ones.

Three measures say how the pair's components differ at the same packing: their diameters, their attractions, and their
residual entropies, which tell how much each has yielded. The addition is of second order in those differences, and of
first order in how far the pair's own measures lie from its components' means. So it vanishes for like components. Its
coefficients, in data/reference.json, are fitted to our simulations by scripts/fit_mixtures.py.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from hotfluid.base.arrays import Array
from hotfluid.models.reference.basis import shapes_at, values_at
from hotfluid.models.reference.form import KNEE, POWERS, STRETCH
from hotfluid.models.reference.terms import tabulated_columns
from hotfluid.potentials.pair import Potential, core_temperature

# The addition is worked out at 16 packings, from the gas to about 1.5, and then fitted by the c_k.
_Z = 0.09 + 1.09 * chebyshev.chebpts1(16)
PACKINGS = KNEE * (_Z + 1) / (STRETCH - 1 - _Z)
#: From values there to the nearest c_k, each relative to the size of the series at its packing.
TO_POWERS = np.linalg.pinv(np.vander(_Z, POWERS, increasing=True)) / shapes_at(PACKINGS)[:, 1]
#: How a coefficient may vary with packing. The factor makes the fit's one penalty heavier on the higher degrees.
BY_PACKING = chebyshev.chebvander(_Z, 3) * 0.4 ** np.arange(4)
#: Of the factors, so many come first that do not go with the mixture's mean size.
PLAIN = 9
#: The c_k of the three shapes that a fitted pair's correction multiplies. They are largest near a packing of 0.45,
#: where the data are, and fade beyond; their polynomial is centred on 0.3.
FADING = (
    np.vander((PACKINGS - 0.3) / (PACKINGS + 0.3) * 3, 3, increasing=True).T
    * (PACKINGS / (1 + (PACKINGS / 0.45) ** 2)) ** 2
) @ TO_POWERS.T

# The measures level off where the pure equation's range ends: at this packing, and between these T*.
_DENSEST, _COLDEST, _HOTTEST = 0.95, 1.2, 2000
_HELD = PACKINGS / (1 + (PACKINGS / _DENSEST) ** 6) ** (1 / 6)
# The constants below are choices of scale, not results of the fit: they make the terms about 1 over the simulated
# mixtures, so that one ridge penalty suits all. After a change to any, the coefficients must be fitted again.
#: A difference of 1 is 20% in diameter, or 40% in the residual entropy.
_SIZE_UNIT, _ENTROPY_UNIT = 0.2, 0.4
#: The usual fall of ln(diameter) over a factor e in T, and how much it varies.
_USUAL_SOFTNESS, _SOFTNESS_UNIT = 0.12, 0.15
#: Differences level off here, so that a mixture far beyond the simulated ones stays finite.
_LARGEST_DIFFERENCE = 6
#: A pair lies about this much nearer to its components' mean than they do to each other.
_NEARER = 4


class _Measures(NamedTuple):
    """Of a pair's own fluid, by T and by packing. The first three are those whose differences count."""

    size: Array
    entropy: Array
    attraction: Array
    softness: Array
    #: The logarithm of the part of Z that the repulsion gives, which sets the size of the whole addition.
    repulsion: Array


def _measures(pair: Potential, T: Array) -> Array:
    """Slopes span a factor e in T and 10% in packing, to be smooth. Each `hypot` keeps a logarithm finite."""
    reduced_T = pair._reduced_temperature(T)
    columns = tabulated_columns(pair, np.multiply.outer(np.exp([-0.5, 0, 0.5]), reduced_T))
    a, log_d = values_at(columns, _HELD), np.log(columns[..., :1] * pair.length**3) / 3
    excess = (values_at(columns, _HELD * 1.05) - values_at(columns, _HELD / 1.05)) / (2 * np.log(1.05))
    softness = log_d[0] - log_d[2]
    # Over that of a thin gas of hard spheres.
    entropy = (a[1] + a[2] - a[0] - 3 * softness * excess[1]) / (4 * _HELD)
    found = _Measures(
        size=log_d[1] / _SIZE_UNIT,
        entropy=np.log(np.hypot(entropy, 0.1)) / _ENTROPY_UNIT,
        attraction=4 / np.sqrt(reduced_T[..., None] + 1) - 1,
        softness=(softness - _USUAL_SOFTNESS) / _SOFTNESS_UNIT,
        repulsion=np.log(np.hypot(1 + excess[1] + excess[2] - excess[0], 0.3)),
    )
    return np.array(np.broadcast_arrays(*found))


def _levelled(differences: Array) -> Array:
    return _LARGEST_DIFFERENCE * np.tanh(differences[:3] / _LARGEST_DIFFERENCE)


def terms(first: Potential, second: Potential, pair: Potential, T: Array) -> tuple[Array, Array]:
    """The addition to a is bilinear in these: nine kinds of difference, and what multiplies them, by T and packing."""
    three = (first, second, pair)
    coldest = max(own._temperature(_COLDEST) for own in three)
    hottest = max(min(own._temperature(min(2 * core_temperature(own), _HOTTEST)) for own in three), 2 * coldest)
    T = (T**4 + coldest**4) ** 0.25 / (1 + (T / hottest) ** 4) ** 0.25
    one, other, own = (_measures(potential, T) for potential in three)
    mean = _Measures(*(one + other) / 2)
    between, beside = _levelled(one - other), _levelled((own - mean) * _NEARER)
    differences = np.array([*(between[i] * between[j] for i in range(3) for j in range(i + 1)), *beside])
    # The smaller a factor's weight, the harder the penalty holds its coefficients back.
    main = [np.ones_like(own[0]), 0.4 * mean.attraction, mean.softness, 0.2 * between[0] ** 2, 0.4 * beside[0]]
    further = [0.1 * between[0] * between[1], 0.3 * beside[1], 0.1 * mean.attraction**2, 0.5 * mean.softness**2]
    # It starts as eta², which leaves the second virial coefficient exact.
    growth = PACKINGS**2 / (1 + 3 * PACKINGS**2)
    return differences * np.exp(mean.repulsion) * growth, np.array([*main, *further, *main])


def addition(differences: Array, factors: Array, coefficients: Array) -> tuple[Array, Array]:
    """To the c_k; and the part of them that grows with the mixture's mean size, which the last factors give."""
    values = np.einsum("d...e,dfe->f...e", differences, coefficients @ BY_PACKING.T) * factors
    return values[:PLAIN].sum(axis=0) @ TO_POWERS.T, values[PLAIN:].sum(axis=0) @ TO_POWERS.T
