"""What every pair potential has. docs/adding-a-potential.md shows how to make a new kind.

A potential is a shape and two sizes. Its methods work in reduced units: r in `length`, energy in `epsilon`. A kind must
give its `energy`; for all else the defaults suit a smooth potential whose well, of depth 1, is at r = 1.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from hotfluid.base.arrays import Array, gauss_legendre
from hotfluid.base.errors import InputError, unknown
from hotfluid.base.pickles import by_name
from hotfluid.base.units import BOLTZMANN, GAS_CONSTANT
from hotfluid.base.values import convert_scalar, plain_number
from hotfluid.compat.names import old_names
from hotfluid.potentials.pair_loops import TABLE_LOOP, PairLoop

SIGMA_OVER_R_MIN = 2 ** (-1 / 6)
ENERGY_KINDS = ("temperature", "molar energy", "energy")


def in_kelvin(energy: Any, kind: str | None) -> Any:
    return energy / {"energy": BOLTZMANN, "molar energy": GAS_CONSTANT}.get(kind or "", 1.0)


def _sizes(epsilon: Any, length: Any, name: str, reduced: bool) -> tuple[float, float, bool]:
    """Check the sizes; return them as kelvin and metres, or as they are where reduced."""
    if reduced or (epsilon is None and length is None):
        given = {"epsilon": epsilon, name: length}
        sizes = [1.0 if value is None else plain_number(value, f"a reduced {key}") for key, value in given.items()]
        if not all(1e-3 <= size <= 1e3 for size in sizes):
            raise InputError(f"a reduced epsilon and {name} must lie between 0.001 and 1000")
        return sizes[0], sizes[1], True
    if epsilon is None or length is None:
        raise InputError(f"give both epsilon and {name}, or neither for reduced units")
    depth = in_kelvin(*convert_scalar(epsilon, ENERGY_KINDS, "epsilon"))
    if not 0.1 <= depth <= 1e5:
        raise InputError(
            f"epsilon/k = {depth:g} K is no molecule's well depth (0.1 to 100000 K); "
            "give kelvin, or a unit as in '1 kJ/mol'"
        )
    size, _ = convert_scalar(length, ("length",), name)
    if not 0.5e-10 <= size <= 50e-10:
        raise InputError(
            f"{name} = {size:g} m is no molecule's size (0.5 to 50 angstrom); give metres, or a unit as in "
            "'3.6 angstrom', or ask for reduced units"
        )
    return depth, size, False


@dataclass(frozen=True, init=False, repr=False)
class Potential:
    epsilon: float
    length: float
    reduced: bool
    lambda_: float

    #: Its name in a fluid file.
    kind: ClassVar[str]
    length_name: ClassVar[str] = "r_min"
    #: The Lennard-Jones sigma with the same position of the minimum, in `length`.
    sigma_ratio: ClassVar[float] = SIGMA_OVER_R_MIN
    #: The fields that fix its shape: numbers, and choices with their defaults. The constructor takes them by name.
    _numbers: ClassVar[tuple[str, ...]] = ()
    _choices: ClassVar[dict[str, str]] = {}
    #: The one of those numbers that the one-fluid rules average, if there is one.
    _steepness_name: ClassVar[str] = ""
    #: How the simulator computes it.
    _loop: ClassVar[PairLoop] = TABLE_LOOP

    def energy(self, r: ArrayLike, derivative: int = 0) -> Array:
        """u/epsilon at r/length, or its first or second derivative."""
        raise NotImplementedError

    @property
    def _minimum(self) -> float:
        """Where the well is deepest."""
        return self.sigma_ratio / SIGMA_OVER_R_MIN

    @property
    def _floor(self) -> float:
        """The energy there."""
        return -1.0

    @property
    def _core(self) -> float:
        """The radius inside which the energy is a convention; 0 if there is none."""
        return 0.0

    @property
    def _is_hard(self) -> bool:
        """Whether the energy is infinite in the core."""
        return False

    @property
    def _barrier(self) -> float:
        """The largest energy that means anything."""
        return math.inf

    @property
    def _core_note(self) -> str:
        """For when pairs come too close: the cause and the remedy."""
        return "pairs reach the potential's core, so the results depend on its form"

    @property
    def _breakpoints(self) -> tuple[float, ...]:
        """Where, outside the core, it is not smooth."""
        return ()

    @property
    def _reach(self) -> float:
        """Beyond this it is zero."""
        return math.inf

    def _edges(self, start: float, end: float) -> Array:
        """Of panels on which a Boltzmann factor is smooth."""
        panels = math.ceil(math.log(end / start) / math.log(1.06))
        return np.union1d(np.geomspace(start, end, panels + 1), [r for r in self._breakpoints if start < r < end])

    def _rule_beyond(self, start: float) -> tuple[Array, Array]:
        """Nodes from there to infinity, and weights that include r²."""
        end = max(3.0, start, *self._breakpoints)
        r, w = gauss_legendre(self._edges(start, end), 10)
        x, wx = gauss_legendre(np.array([0, 0.5, 0.8, 1]), 10)
        return np.r_[r, end / x], np.r_[w * r**2, wx * end**3 / x**4]

    def _tail(self, cutoff: float) -> float:
        """The integral of u r² from `cutoff`, which lies outside the core, to infinity."""
        r, weights = self._rule_beyond(cutoff)
        return float(self.energy(r) @ weights)

    def _closed_terms(self) -> tuple[float, float, float] | None:
        """(A, B, C), if outside the core u = A exp(B (1 - r)) - C/r⁶, or with B = 0, u = A/r¹² - C/r⁶."""
        return None

    def _second_virial(self, method: str) -> Callable[[Array], Array] | None:
        """Its own way to B2 by this name, if it has one; see `second_virial.py`."""
        return None

    def _softened(self) -> Self:
        """With a force at every distance."""
        return self

    def _unlike(self, other: Self) -> dict[str, Any]:
        """The shape of an unlike pair, as fields."""
        return {name: math.sqrt(getattr(self, name) * getattr(other, name)) for name in self._numbers}

    def _remade(self, **arguments: Any) -> Self:
        """From the constructor's arguments but `reduced` and the choices, which it checks."""
        arguments |= {name: getattr(self, name) for name in (*self._choices, "reduced")}
        return type(self)(**arguments)

    @property
    def _steepness(self) -> float:
        return getattr(self, self._steepness_name, 0.0)

    def _with_steepness(self, steepness: float) -> Self:
        return self._resized(**{self._steepness_name: steepness}) if self._steepness_name else self

    def _resized(self, **changes: Any) -> Self:
        """A copy with other values, unchecked."""
        copy = object.__new__(type(self))
        copy.__dict__.update({f.name: getattr(self, f.name) for f in fields(self)} | changes)
        return copy

    def _in_units(self, energy: float, length: float) -> Self:
        sizes = {"epsilon": self.epsilon / energy, "length": self.length / length, "lambda_": self.lambda_ / energy}
        return self._resized(**sizes, reduced=True)

    def _at(self, T: float) -> Self:
        """With the well depth that it has at this temperature, held fixed."""
        return self._resized(epsilon=self.epsilon * (1 + self.lambda_ / T), lambda_=0.0)

    def _reduced_temperature(self, T: Any) -> Any:
        return T / (self.epsilon * (1 + self.lambda_ / T))

    def _temperature(self, reduced_T: float) -> float:
        plain = reduced_T * self.epsilon
        return plain * (1 + math.sqrt(1 + 4 * self.lambda_ / plain)) / 2

    def _set_sizes(self, epsilon: Any, length: Any, reduced: bool, lambda_: Any) -> None:
        epsilon, length, reduced = _sizes(epsilon, length, self.length_name, reduced)
        lambda_ = plain_number(lambda_, "lambda") if reduced else convert_scalar(lambda_, ("temperature",), "lambda")[0]
        if not 0 <= lambda_ <= 1e3 * epsilon:
            raise InputError(f"lambda = {lambda_:g} must lie between 0 and 1000 times epsilon/k")
        self.__dict__.update(epsilon=epsilon, length=length, reduced=reduced, lambda_=lambda_)

    def _shape_texts(self) -> list[str]:
        return [f"{name}={getattr(self, name):.10g}" for name in self._numbers]

    def __repr__(self) -> str:
        """Run folders know their potentials by this."""
        texts = self._shape_texts()
        if not (self.reduced and self.epsilon == self.length == 1 and not self.lambda_):
            texts += [f"epsilon={self.epsilon:.10g}", f"{self.length_name}={self.length:.10g}"]
            texts += [f"lambda_={self.lambda_:.10g}"] * bool(self.lambda_) + ["reduced=True"] * self.reduced
        texts += [f"{name}={value!r}" for name, value in choices(self).items() if value != self._choices[name]]
        return f"{type(self).__name__}({', '.join(texts)})"

    @property
    def _b0(self) -> float:
        """2 pi sigma^3 / 3, the unit of B*, in `length` cubed."""
        return 2 * math.pi / 3 * self.sigma_ratio**3


def shape(potential: Potential) -> Potential:
    """The same potential in its own reduced units."""
    return potential._resized(epsilon=1.0, length=1.0, lambda_=0.0, reduced=True)


def pickled(potential: Potential) -> tuple[Any, ...]:
    """For the `__reduce__` of a public formula."""
    if not type(potential).__module__.startswith("hotfluid."):  # A user's subclass has no public name of ours.
        return object.__new__, (type(potential),), vars(potential)
    arguments = {name.replace("lambda", "lambda_"): value for name, value in parameters(potential).items()}
    return by_name(type(potential).__name__, **arguments, **choices(potential), reduced=potential.reduced)


def is_one_family(potentials: Iterable[Potential]) -> bool:
    """Whether they differ in no more than their sizes and steepness."""
    return len({shape(potential)._with_steepness(1.0) for potential in potentials}) == 1


def core_temperature(potential: Potential) -> float:
    """The T* above which pairs reach the core often enough for its form to matter."""
    return potential._barrier / 10


def unlike_pair(first: Potential, second: Potential) -> Potential:
    """The arithmetic means of the lengths and of lambda, and the geometric means of the rest. They are of one kind."""
    if first == second:
        return first
    changes = {"epsilon": math.sqrt(first.epsilon * second.epsilon), "length": (first.length + second.length) / 2}
    changes["lambda_"] = (first.lambda_ + second.lambda_) / 2
    return first._resized(**changes, **first._unlike(second))


def parameters(potential: Potential) -> dict[str, float]:
    """Its numbers, by their names in a fluid file."""
    own = {name: getattr(potential, name) for name in potential._numbers}
    return {"epsilon": potential.epsilon, potential.length_name: potential.length, **own, "lambda": potential.lambda_}


def choices(potential: Potential) -> dict[str, str]:
    return {name: getattr(potential, name) for name in potential._choices}


def with_parameters(potential: Potential, changes: dict[str, Any]) -> Potential:
    """A copy with some of its `parameters` changed, and checked."""
    arguments: dict[str, Any] = parameters(potential)
    for key in changes.keys() - arguments.keys():
        raise unknown("parameter", key, arguments)
    arguments |= changes
    return potential._remade(lambda_=arguments.pop("lambda"), **arguments)


__getattr__ = old_names(__name__)
