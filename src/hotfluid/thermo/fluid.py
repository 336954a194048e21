"""A fluid: a composition and a model."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from hotfluid.base.errors import InputError, StatusWarning
from hotfluid.base.files import check_target, write_text
from hotfluid.base.labels import aligned
from hotfluid.io.reading.potential_tables import read_potential_table
from hotfluid.models.registry import MODELS, find_model
from hotfluid.potentials.pair import Potential
from hotfluid.substances.component import Component, Parameters
from hotfluid.substances.fluid_file import fluid_file_text
from hotfluid.substances.fractions import by_component, read_fractions
from hotfluid.substances.mixing import PAIRWISE, find_rule
from hotfluid.substances.mixture import Mixture, PairChanges, Recipe
from hotfluid.substances.recipes import Description, recipe_for
from hotfluid.substances.variables import read_pair
from hotfluid.thermo.solvers.blocks import ALL_ROWS
from hotfluid.thermo.solvers.solver import PAIRS, Evaluator, state_pair
from hotfluid.thermo.state import FIRST_ROWS, State
from hotfluid.thermo.table import ROWS
from hotfluid.thermo.validity.diagnosis import Diagnosis

_VARIABLES = ("T", "p", "rho", "V", "mass_density", "u", "h", "s")
# From so many states on, the rarer properties are worked out only when asked for.
_LAZY_FROM = 10_000
_PLAIN = (float, int, np.float64)


def _is_derived(recipe: Recipe) -> bool:
    first, *others = recipe.parts
    return not (others or isinstance(first, str) or first.derivation is None)


def _suitable_models(recipe: Recipe) -> list[str]:
    """The models that take this fluid, best first."""
    own = [part.component.potential for part in recipe.parts if not isinstance(part, str)]
    known = all(isinstance(part, str) or part.evidence for part in recipe.parts)
    models = [MODELS[name] for name in recipe.model_names(MODELS)]
    own += [
        changes["potential"] for changes in recipe.pairs.values() if isinstance(changes.get("potential"), Potential)
    ]
    models = [m for m in models if (known or not m.takes_evidence) and (_is_derived(recipe) or not m.made_for)]
    return [m.name for m in models if not any(map(m.objection, own))]


@dataclass(frozen=True, init=False, repr=False)
class Fluid:
    """A pure fluid or a mixture, with the model that describes it.

    `fluid` is a species ("CO2"), a potential, a `Component`, a mapping of any of those to mole fractions, the path
    of a fluid file, or another `Fluid`. A list of them is a mixture to which each state brings its own fractions.
    `model` is the best one for it by default. `mixing` is the mixing rule.
    `pairs` overrides the parameters of unlike pairs, as in `{("A", "B"): {"epsilon": "120 K"}}`, or gives
    their potentials.
    """

    model: str
    mixing: str
    _mixture: Mixture
    _recipe: Recipe = field(compare=False)

    def __init__(
        self,
        fluid: "Description | Fluid | Recipe",
        *,
        model: str | None = None,
        mixing: str | None = None,
        pairs: PairChanges | None = None,
    ):
        recipe = (
            fluid._recipe
            if isinstance(fluid, Fluid)
            else fluid
            if isinstance(fluid, Recipe)
            else recipe_for(fluid, read_potential_table)
        )
        recipe = recipe.with_pairs(pairs or {})
        recipe = replace(recipe, model=model or recipe.model, mixing=mixing or recipe.mixing)
        suitable = _suitable_models(recipe)
        kept = fluid.model if isinstance(fluid, Fluid) else None
        chosen = find_model(recipe.model or kept or (suitable or ["reference"])[0])
        mixture = recipe.mixture(chosen.name)
        if chosen.takes_evidence and not any(part.evidence for part in mixture.parameters):
            raise InputError(f"the model '{chosen.name}' is for the built-in species; use {' or '.join(suitable)}")
        if objection := mixture.objection(chosen.objection):
            derive = "" if "reference" in suitable else ", or make its own equation with `derive`"
            raise InputError(f"{objection}; use {' or '.join(suitable)}{derive}")
        if chosen.made_for and not _is_derived(recipe):
            raise InputError(
                f"the model '{chosen.name}' is for a fluid that `derive` made; use {' or '.join(suitable)}"
            )
        rule = find_rule(recipe.mixing or (PAIRWISE if chosen.mixture_constants else "vdw1f"))
        if rule == PAIRWISE and not chosen.mixture_constants:
            raise InputError(
                f"the mixing rule '{rule}' belongs to the models 'real' and 'reference'; use vdw1f or conformal"
            )
        varies = not chosen.takes_evidence and any(pair.lambda_ for row in mixture.pairs for pair in row)
        if rule != PAIRWISE and len(mixture.pairs) > 1 and varies:
            raise InputError(
                f"the mixing rule '{rule}' takes no well depth that varies with temperature; use '{PAIRWISE}', or "
                "the model 'ross'"
            )
        self.__dict__.update(model=chosen.name, mixing=rule, _mixture=mixture, _recipe=recipe)

    @property
    def components(self) -> tuple[Component, ...]:
        return self._mixture.components

    @property
    def fractions(self) -> tuple[float, ...] | None:
        """The mole fractions, in the order of `components`; None if each state brings its own."""
        return self._mixture.fractions if self._mixture.fixed else None

    @property
    def derivation(self) -> dict[str, float] | None:
        """For the model `derived`: the runs that were fitted, dropped and held out, and the errors in Z on the last."""
        if self.model != "derived" or not (own := self._mixture.parameters[0].derivation):
            return None
        counts = {name: getattr(own, name) for name in ("fitted", "dropped", "held_out")}
        return counts | {"Z_mean_percent": own.mean_error, "Z_max_percent": own.largest_error}

    def save(self, path: str | Path, *, overwrite: bool = False) -> None:
        """Write a fluid file that needs no other file."""
        check_target(Path(path), overwrite)
        write_text(Path(path), fluid_file_text(self._recipe, self.model, {}))

    @cached_property
    def _any_composition(self) -> Evaluator:
        return Evaluator(self._mixture, MODELS[self.model], self.mixing)

    @cached_property
    def _evaluator(self) -> Evaluator:
        """For the fluid's own fractions."""
        self._mixture.check_fixed()
        return self._any_composition

    def _uncorrected(self) -> "Fluid":
        """The fluid of its pair potentials alone, on `reference`."""
        parts = tuple(Parameters(part.component) for part in self._mixture.parameters)
        fluid = Fluid(replace(self._recipe, parts=parts, model="reference", mixing=PAIRWISE))
        return fluid._with(pairs=self._mixture.pairs)

    def _with(self, **changes: Any) -> "Fluid":
        """With other fields in its mixture, which its recipe does not know of."""
        fluid = object.__new__(Fluid)
        fluid.__dict__.update(self.__getstate__(), _mixture=replace(self._mixture, **changes))
        return fluid

    def __getstate__(self) -> dict[str, Any]:
        # The evaluator holds addresses, which mean nothing to another process.
        return {name: value for name, value in self.__dict__.items() if not isinstance(value, Evaluator)}

    def __repr__(self) -> str:
        parts = ", ".join(f"{name}:{x:g}" for name, x in zip(self._mixture.names, self.fractions or ()))
        what = (
            f"{parts or ', '.join(self._mixture.names)} by {self.mixing}"
            if len(self.components) > 1
            else self._mixture.names[0]
        )
        return f"<Fluid {what}, model {self.model}>"

    def state(
        self,
        *,
        T: Any = None,
        p: Any = None,
        rho: Any = None,
        V: Any = None,
        mass_density: Any = None,
        u: Any = None,
        h: Any = None,
        s: Any = None,
        x: Any = None,
        w: Any = None,
    ) -> State:
        """Every property, from two of T, p and rho; from rho or p with u, h or s; or from (T, s).

        `V` or `mass_density` may stand for `rho`. Values are SI floats, arrays that broadcast, quantities, or
        text such as "20 GPa". Any status but `ok` gives one `StatusWarning`. A scalar state that does not exist
        raises `NoSolutionError`, and an unphysical one `InputError`; in an array they are NaN.

        Mole fractions `x`, or mass fractions `w`, take the place of the fluid's own, and broadcast too. Give a mapping
        by component, of which one may be left as the rest, or an array whose last axis runs over the components.
        """
        given = {name: v for name, v in zip(_VARIABLES, (T, p, rho, V, mass_density, u, h, s)) if v is not None}
        pair: Any = tuple(given)
        if pair not in PAIRS:
            state_pair(pair)
        a, b = given.values()
        shape: tuple[int, ...] = ()
        fractions: Any = None
        labels = None
        if x is None and w is None:
            self._mixture.check_fixed("give each state's with x= or w=, or ")
        if x is not None or w is not None or type(a) not in _PLAIN or type(b) not in _PLAIN:
            given, labels = aligned(given | {"x": by_component(self._mixture, x), "w": by_component(self._mixture, w)})
            x, w = given.pop("x"), given.pop("w")
            fractions = None if x is None and w is None else read_fractions(self._mixture, x, w)
            pair, a, b, shape = read_pair(self._mixture, given, fractions and fractions.x)
            fractions = fractions and fractions.flat(shape)
        evaluator = self._any_composition
        rows = FIRST_ROWS if shape and evaluator.count == 1 and math.prod(shape) >= _LAZY_FROM else ALL_ROWS
        table, flagged = evaluator.evaluate(pair, a, b, shape, fractions and fractions.x, rows=rows)
        if flagged:
            diagnosis = Diagnosis(evaluator, self._recipe, pair)
            diagnosis.add(table, (a, b), shape, fractions)
            if not shape and (error := diagnosis.error()):
                raise error
            warnings.warn(str(diagnosis.warning()), StatusWarning, stacklevel=2)
        if rows == ALL_ROWS:
            state = State(table, shape, self._mixture, self.model)
        else:
            state = State(table.view(), shape, self._mixture, self.model)
            state._defer(rows | 1 << ROWS[pair[0]] | 1 << ROWS[pair[1]], partial(evaluator.finish, table, pair))
        return state._labelled(labels) if labels else state

    def flow_function(
        self, *, per_mass: bool = False, status: bool = False
    ) -> Callable[[float, float], tuple[Any, ...]]:
        """A compiled function from (rho, u) to (p, T, sound speed), which your own Numba functions can call.

        It takes mol/m³ and J/mol, or with `per_mass` kg/m³ and J/kg. It gives NaN where there is no state. With
        `status` a fourth value follows: 0 for `ok`, and then 1 to 5 in the order of `State.status`.
        """
        from hotfluid.thermo.flow import flow_function

        return flow_function(self._evaluator, per_mass, status)
