"""What a model consists of."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.numerics.jet import Jet
from hotfluid.potentials.diameter import barker_henderson
from hotfluid.potentials.pair import Potential, core_temperature, shape
from hotfluid.substances.derivation import Derivation
from hotfluid.substances.mixture import Mixture

#: In a model's ranges, this stands for every kind of potential that is not named there.
ANY = "any"


class Range(NamedTuple):
    """Where a model was checked, in the potential's reduced units."""

    T: tuple[float, float]
    rho: tuple[float, float]
    #: For a potential that has a steepness.
    alpha: tuple[float, float] = (0.0, math.inf)
    #: The largest packing fraction of spheres of the Barker-Henderson diameter.
    packing: float = math.inf
    p: float = math.inf

    def densest(self, potential: Potential, T: Array) -> Array:
        if self.packing == math.inf:
            return np.full_like(T, self.rho[1])
        return np.minimum(self.packing / (math.pi / 6 * barker_henderson(shape(potential), T) ** 3), self.rho[1])


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    summary: str
    reference: str
    #: The residual Helmholtz energy over NkT, from T*, rho* and the constants. NaN where there is no state.
    residual_helmholtz: Callable[[Jet, Jet, Any], Jet]
    #: The constants for a potential: a NamedTuple of floats and arrays, whose shapes never change.
    constants: Callable[[Any], Any]
    #: By kind of potential. The model takes no other kinds.
    ranges: Mapping[str, Range]
    #: For a model that is not a function of reduced variables alone: the factor on the densities of its range.
    #: Such a model needs real sizes.
    density_scale: Callable[[Any], float] | None = None
    #: Whether a warning may suggest it: it is known to be close to its potential's fluid over its whole range.
    recommended: bool = False
    #: For a model with a mixture free energy of its own: its constants, in the units of the `vdw1f` fluid.
    mixture_constants: Callable[[Mixture], Any] | None = None
    #: A faster way for many states: from the constants, a batch (`batches.py`), its count, and whether to take Newton's
    #: steps toward the batch's pressures first.
    batch_helmholtz: Callable[[Any, Array, int, bool], None] | None = None
    #: For a model whose numbers come with the components: the field of `Provenance` that holds them; and in words,
    #: which fluids it is for and what its range is.
    needs: str = ""
    meant_for: str = ""
    range_note: str = ""
    #: Searches in temperature start no lower than this, in K.
    lowest_start: float = 0.0
    #: If its `constants` and `ranges` are a fluid's own: the model that has them.
    made_for: "Callable[[Derivation], Model] | None" = None

    def objection(self, potential: Potential) -> str | None:
        """Why the model cannot take this potential, if it cannot."""
        if not self.ranges.keys() & {potential.kind, ANY}:
            return f"the model '{self.name}' is for {' and '.join(self.ranges)} potentials, not {potential.kind}"
        if self.density_scale and potential.reduced:
            return f"the model '{self.name}' depends on the molecule's real size, so it has no reduced form"
        if potential.lambda_ and not (self.mixture_constants or self.made_for):
            return f"the model '{self.name}' takes no well depth that varies with temperature"
        return None

    def _own_range(self, potential: Potential) -> Range:
        return self.ranges.get(potential.kind) or self.ranges[ANY]

    def doubt(self, potential: Potential) -> str | None:
        """Why the potential's shape is outside the model's range, if it is."""
        low, high = self._own_range(potential).alpha
        if potential._steepness and not low - 1e-9 <= potential._steepness <= high + 1e-9:
            return f"the range of '{self.name}' is alpha = {low:g}" + f" to {high:g}" * (high > low)
        return None

    def scale(self, potential: Potential) -> float:
        return self.density_scale(potential) if self.density_scale else 1.0

    def range(self, potential: Potential) -> Range:
        plain, scale = self._own_range(potential), self.scale(potential)
        hottest = max(min(plain.T[1], core_temperature(potential)), plain.T[0])
        return plain._replace(T=(plain.T[0], hottest), rho=(plain.rho[0] * scale, plain.rho[1] * scale))
