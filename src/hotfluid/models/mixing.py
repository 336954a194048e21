"""One-fluid mixing rules (Zhou 1986): each replaces a mixture by one fluid with averaged parameters.

    vdw1f:      L³ = <L³>,  epsilon L³ = <epsilon L³>
    conformal:  L  = <L>,   epsilon    = <epsilon>

where <q> is the sum of x_i x_j q_ij. Both average alpha with the weights x_i x_j epsilon_ij L_ij³.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hotfluid._arrays import Array
from hotfluid._errors import unknown
from hotfluid.potentials.pair import Exp6, Potential

PAIRWISE = "pairwise"
RULES = {
    PAIRWISE: "A mixture free energy that holds when hot and dense; for reference, and its default",
    "vdw1f": "Van der Waals one-fluid rule: averages L³ and epsilon L³",
    "conformal": "One-fluid rule that averages L and epsilon",
}


class OneFluid(NamedTuple):
    potential: Potential
    #: A row a component: n ∂/∂n_i of ln epsilon, of ln L³, and of the parameter that `Jet.x` stands for.
    partials: Array


def find_rule(name: object) -> str:
    if (rule := str(name).lower()) not in RULES:
        raise unknown("mixing rule", name, RULES)
    return rule


def one_fluid(pairs: Sequence[Sequence[Potential]], fractions: Sequence[float], rule: str) -> OneFluid:
    x = np.array(fractions)
    main = pairs[int(x.argmax())][int(x.argmax())]

    def ratios(name: str) -> Array:
        # Relative to the main component, so that a pure fluid keeps its parameters to the last bit.
        return np.array([[getattr(pair, name) for pair in row] for row in pairs]) / getattr(main, name)

    def mean(q: Array) -> tuple[float, Array]:
        """<q>, and n ∂ln<q>/∂n_i."""
        value = float(x @ q @ x)
        return value, 2 * (q @ x) / value - 2

    epsilon, length = ratios("epsilon"), ratios("length")
    strength, d_strength = mean(epsilon * length**3)
    if rule == "vdw1f":
        volume, d_volume = mean(length**3)
        depth, d_depth = strength / volume, d_strength - d_volume
    else:
        size, d_size = mean(length)
        volume, d_volume = size**3, 3 * d_size
        depth, d_depth = mean(epsilon)
    changes = {"epsilon": main.epsilon * depth, "length": main.length * volume ** (1 / 3)}
    changes["lambda_"] = float(x @ np.array([[pair.lambda_ for pair in row] for row in pairs]) @ x)
    d_parameter = d_volume
    if isinstance(main, Exp6):
        weighted, d_weighted = mean(ratios("alpha") * epsilon * length**3)
        changes["alpha"] = main.alpha * (weighted / strength)
        d_parameter = changes["alpha"] * (d_weighted - d_strength)
    return OneFluid(main._resized(**changes), np.column_stack([d_depth, d_volume, d_parameter]))
