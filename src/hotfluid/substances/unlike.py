"""The potential of an unlike pair of components, and how well it is known.

With the model `real`, some pairs are fitted to data. Water with another non-polar gas takes over what it shares with
those. scripts/fit_pairs.py makes data/real/pairs.json.
"""

import math
from typing import Any, NamedTuple

from hotfluid.potentials.pair import Potential, unlike_pair
from hotfluid.substances.component import Component
from hotfluid.substances.evidence import stored

_POLAR = ("H2O", "NH3")
#: Deuterium has hydrogen's pairs.
_ALIKE = {"D2": "H2"}


class Unlike(NamedTuple):
    potential: Potential
    #: For `pair_correction`, if it has one.
    correction: tuple[float, ...] = ()
    #: What it adds to V_err / V when equimolar and dense; and the error of its B2, over r_min³ · 500 K / T.
    errors: tuple[float, float] = (math.nan, math.nan)


def _record(first: str, second: str) -> dict[str, Any]:
    known = stored("pairs")
    names = sorted(_ALIKE.get(name, name) for name in (first, second))
    polar = [name for name in names if name in _POLAR]
    kind = "polar" if polar else "non-polar"
    if polar == ["H2O"]:
        kind = "water with He or Ne" if {*names} & {"He", "Ne"} else "water with another non-polar gas"
    return known["fitted"].get("-".join(names)) or known["others"][kind]


def with_factors(first: Potential, second: Potential, factors: dict[str, float]) -> Potential:
    """The combining rules' potential, with some of its fields multiplied."""
    plain = unlike_pair(first, second)
    return plain._resized(**{name: getattr(plain, name) * factor for name, factor in factors.items()})


def unlike(one: Component, other: Component) -> Unlike:
    if not (one._provenance.evidence and other._provenance.evidence) or one == other:
        return Unlike(unlike_pair(one.potential, other.potential))
    record = _record(one.name, other.name)
    potential = with_factors(one.potential, other.potential, record["factors"])
    return Unlike(potential, tuple(record["correction"]), tuple(record["errors"]))


def unlike_errors(first: Component, second: Component, used: Potential) -> tuple[float, float]:
    """A potential that the user has changed is known no better than the worst of ours."""
    own = unlike(first, second)
    return own.errors if used == own.potential else tuple(stored("pairs")["others"]["polar"]["errors"])
