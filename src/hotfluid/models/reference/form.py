"""The closed form of `reference`, around its power series; see `equation.py`.

It is written here alone. The kernels compile it, the export traces it, and `basis.py` runs it on arrays for the fits.
"""

from typing import Any

from hotfluid.numerics.compiling import inline
from hotfluid.numerics.jet import Jet, at_fixed_density, variables

#: The powers of z in the series; the constants of z; and the packing at which B fades.
POWERS, KNEE, STRETCH, FADE = 10, 0.7, 3.2, 0.2


@inline
def series_variable(eta: Any) -> Any:
    """z."""
    return STRETCH * eta / (eta + KNEE) - 1.0


@inline
def packing(volume: Jet, rho: Any) -> tuple[Jet, Jet]:
    """eta and z. Derivatives at fixed eta are mostly zero, and so cost nothing; `assembled` turns them back."""
    eta = variables(1.0, volume.v * rho)[1]
    return eta, series_variable(eta)


@inline
def linear_part(eta: Any, virial: Any, series: Any) -> Any:
    """What a second virial coefficient, over eta/rho, and the sum of c_k z^k add. It takes arrays or Jets."""
    growth, fading = eta * (eta + KNEE), 1.0 / (1.0 + eta * eta / FADE**2)
    return virial * (eta * fading * fading) + growth * growth * series


@inline
def at_packing(volume: Any, B: Any, eta: Any, series: Any) -> Any:
    return 4.0 * eta + linear_part(eta, B / volume - 4.0, series)


@inline
def assembled(volume: Jet, B: Jet, eta: Jet, series: Jet) -> Jet:
    """The free energy, from the sum of c_k z^k."""
    return at_fixed_density(at_packing(volume, B, eta, series), volume)
