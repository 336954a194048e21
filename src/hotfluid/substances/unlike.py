"""The potential of an unlike pair of components, and how well it is known.

With the model `real`, some pairs are fitted to data. Water with another non-polar gas takes over what it shares with
those. scripts/fit_pairs.py makes data/real/pairs.json.
"""

import json
from functools import cache
from typing import Any, NamedTuple

from hotfluid.data import FOLDER
from hotfluid.potentials.pair import Potential, unlike_pair
from hotfluid.substances.component import Component
from hotfluid.substances.correction import PairCorrection
from hotfluid.substances.species import OUR_FIT

#: Deuterium has hydrogen's pairs.
_ALIKE = {"D2": "H2"}


class Unlike(NamedTuple):
    potential: Potential
    correction: PairCorrection = PairCorrection()


@cache
def stored_pairs() -> dict[str, Any]:
    return json.loads((FOLDER / "real/pairs.json").read_text(encoding="utf-8"))


def record_for(one: Component, other: Component, known: dict[str, Any]) -> dict[str, Any]:
    """A user's substance has no pair of its own, whatever its name."""
    names = sorted(_ALIKE.get(c.name, c.name) if c._provenance.source == OUR_FIT else "" for c in (one, other))
    polar = sum(bool(c._provenance.evidence and c._provenance.evidence.record["polar"]) for c in (one, other))
    kind = "polar" if polar else "non-polar"
    if polar == 1 and "H2O" in names:
        kind = "water with another non-polar gas"
    return known["fitted"].get("-".join(names)) or known["others"][kind]


def with_factors(first: Potential, second: Potential, factors: dict[str, float]) -> Potential:
    """The combining rules' potential, with some of its fields multiplied."""
    plain = unlike_pair(first, second)
    return plain._resized(**{name: getattr(plain, name) * factor for name, factor in factors.items()})


def unlike(one: Component, other: Component) -> Unlike:
    if not ((evidence := one._provenance.evidence) and other._provenance.evidence) or one == other:
        return Unlike(unlike_pair(one.potential, other.potential))
    record = record_for(one, other, stored_pairs())
    shift = evidence.draw(" with ".join(sorted((one.name, other.name))), 3)
    correction = PairCorrection(
        tuple(record["correction"]),
        tuple(record["errors"]),
        tuple(shift.tolist()) * bool(shift.any()),
        record["has_known_gap"],
    )
    return Unlike(with_factors(one.potential, other.potential, record["factors"]), correction)


def with_worst_errors(correction: PairCorrection) -> PairCorrection:
    """A potential that the user has changed is known no better than the worst of ours."""
    worst = tuple(stored_pairs()["others"]["polar"]["errors"])
    return correction._replace(errors=worst, has_known_gap=False) if any(correction.errors) else correction
