"""The constants that both perturbation theories take."""

from typing import NamedTuple

from hotfluid._arrays import Array
from hotfluid.models.hard_spheres import power_tables
from hotfluid.models.jet_potential import described
from hotfluid.models.tables import diameter_table
from hotfluid.potentials.pair import Potential


class PerturbationConstants(NamedTuple):
    u: Array
    powers: Array
    diameter: Array


def constants(potential: Potential) -> PerturbationConstants:
    return PerturbationConstants(described(potential), power_tables(), diameter_table(potential))
