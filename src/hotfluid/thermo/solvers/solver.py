"""A mixture and a model, packed for the compiled loops."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.base.errors import InputError
from hotfluid.models.model import Model
from hotfluid.numerics.batches import new_batch
from hotfluid.numerics.compiling import available_cores, pack
from hotfluid.substances.fractions import mean_mass
from hotfluid.substances.mixture import Mixture
from hotfluid.thermo.properties import Substance
from hotfluid.thermo.solvers.blocks import ALL_ROWS, new_block
from hotfluid.thermo.solvers.kernels import all_properties, solve_temperature
from hotfluid.thermo.solvers.ladder import EQUATION
from hotfluid.thermo.solvers.mixed_states import DENSITY, NOTHING, apply_extents, component_properties, mixed_properties
from hotfluid.thermo.solvers.mixer import LOWEST_START, Mixer, mixer_for
from hotfluid.thermo.solvers.reduction import is_by_component, reduction, substance_of
from hotfluid.thermo.solvers.stability import mark_splits
from hotfluid.thermo.solvers.temperature import (
    AT_DENSITY,
    AT_PRESSURE,
    AT_TEMPERATURE,
    ENERGY,
    ENTHALPY,
    ENTROPY,
    PRESSURE,
)
from hotfluid.thermo.table import (
    LN_PHI_ROW,
    P_ROW,
    REASON_ROW,
    RHO_ROW,
    ROWS,
    T_ROW,
    error_row,
    fraction_row,
)
from hotfluid.thermo.validity.by_evidence import at_pressure, judge, knowledge
from hotfluid.thermo.validity.ranges import extent, fixed_range, model_range
from hotfluid.thermo.validity.status import LINE_TEMPERATURES, UNBOUNDED, Reason

_PIECE = 20_000
_scratch = threading.local()
DENSITIES = ("rho", "V", "mass_density")
_SOUGHT = {"u": ENERGY, "h": ENTHALPY, "s": ENTROPY}
#: The pairs that fix a state, in the order of `Fluid.state`'s arguments, with what the temperature search seeks.
PAIRS: dict[tuple[str, str], tuple[int, str] | None] = {
    ("T", "p"): None,
    **{("T", name): None for name in DENSITIES},
    **{("p", name): (PRESSURE, "p") for name in DENSITIES},
    **{(name, key): (sought + AT_DENSITY, key) for name in DENSITIES for key, sought in _SOUGHT.items()},
    **{("p", key): (sought + AT_PRESSURE, key) for key, sought in _SOUGHT.items()},
    ("T", "s"): (ENTROPY + AT_TEMPERATURE, "s"),
}


def state_pair(names: Any) -> tuple[str, str]:
    """The names in their standard order, if they fix a state."""
    names = tuple(names)
    for pair in (names, names[::-1]):
        if pair in PAIRS:
            return pair
    raise InputError(
        f"a state needs two of its variables, and got {', '.join(names) or 'none'}. The pairs are (T, p), "
        "(T, rho), (p, rho), (T, s), and rho or p with u, h or s; V or mass_density may stand for rho"
    )


def _in_pieces(fill: Callable[[int, int], int], count: int) -> int:
    if count <= _PIECE:
        return fill(0, count)
    # In pieces also on one thread: they stay in the cache between the kernels, and Ctrl-C gets through.
    starts = range(0, count, _PIECE)
    if available_cores() == 1:
        return sum(map(fill, starts, [*starts[1:], count]))
    with ThreadPoolExecutor(available_cores()) as pool:
        return sum(pool.map(fill, starts, [*starts[1:], count]))


def _compile_ahead(known: tuple[Any, Array] | None) -> None:
    """Of a first state's code, a second process takes the main kernel; this one takes `judge`, and then the model."""
    if not all_properties.is_in_use:
        table, substance = np.empty((error_row(1) + 1, 0)), pack(Substance(0, 0, 0, 0, 0, 0, np.zeros((4, 7)), 0))
        records = np.empty(0, EQUATION), substance, pack(UNBOUNDED)
        all_properties.compile_ahead(*records, table, 0, 0, 0, 0, 0, new_block(), new_batch())
        if known:
            judge(known[0][:1], known[1], table, 0, 0)


class Evaluator:
    """Its equation, substance and bounds are those of the mixture's own fractions."""

    def __init__(self, mixture: Mixture, model: Model, mixing: str):
        if model.made_for and (derivation := mixture.parameters[0].derivation):
            model = model.made_for(derivation)
        self.mixture, self.model, self.mixing, self.count = mixture, model, mixing, len(mixture.fractions)
        self.knowledge = knowledge(mixture, mixing) if model.takes_evidence else None
        _compile_ahead(self.knowledge)
        shared = len(mixture.present) > 1 and is_by_component(mixture, model, mixing)
        self._reduction = self._mixer.held_at(mixture.fractions) if shared else reduction(mixture, model, mixing)
        potential, self.equation, _ = self._reduction
        self.bounds, self.model_T, self.doubt = fixed_range(mixture, model, mixing, potential.epsilon)
        self.has_errors = self.knowledge is not None or model.made_for is not None
        typical_T = max(math.sqrt(math.prod(self.model_T)), LOWEST_START * model.takes_evidence)
        self.substance = substance_of(mixture, potential, typical_T)
        self.packed_substance, self.packed_bounds = (
            pack(self.substance),
            pack(UNBOUNDED if self.knowledge else self.bounds),
        )
        self._rows = fraction_row(self.count) + self.count if self.count > 1 else LN_PHI_ROW + 1 + bool(self.knowledge)

    @cached_property
    def _mixer(self) -> Mixer:
        return mixer_for(self.mixture, self.model, self.mixing)

    def melting_temperature(self, p: Any, x: Any = None) -> Array:
        """By the evidence: the mean of the components'."""
        lines = [part.evidence.melting for part in self.mixture.parameters if part.evidence]
        return np.sum(
            [own * at_pressure(line, p) for own, line in zip(self.mixture.fractions if x is None else x, lines)], 0
        )

    def _table(self, pair: tuple[str, str], a: Any, b: Any, size: tuple[int, ...], x: Array | None) -> Array:
        """With the given values, and the density if one of them gives it."""
        table = np.empty((self._rows, math.prod(size)))
        if size:
            table[ROWS[pair[0]]].reshape(size)[...], table[ROWS[pair[1]]].reshape(size)[...] = a, b
        else:
            table[ROWS[pair[0]], 0], table[ROWS[pair[1]], 0] = a, b
        if self.count > 1:
            table[error_row(self.count)] = np.nan
            table[fraction_row(self.count) :] = np.array([self.mixture.fractions]).T if x is None else x
        elif x is not None:
            table[ROWS[pair[0]], np.isnan(x[0])] = np.nan
        if "V" in pair:
            with np.errstate(divide="ignore", over="ignore"):
                np.divide(1, table[ROWS["V"]], out=table[RHO_ROW])
            table[RHO_ROW, table[ROWS["V"]] < 0] = np.nan
        elif "mass_density" in pair:
            mass = self.mixture.required_mass() if x is None else mean_mass(self.mixture, x)
            np.divide(table[ROWS["mass_density"]], mass, out=table[RHO_ROW])
        return table

    def evaluate(
        self,
        pair: tuple[str, str],
        a: Any,
        b: Any,
        size: tuple[int, ...],
        x: Array | None = None,
        whole: bool = True,
        by_component: bool = False,
        rows: int = ALL_ROWS,
    ) -> tuple[Array, int]:
        """The kernels' table for the values a and b, which broadcast to `size`, and the count that is not `ok`.

        `x` has a row of mole fractions for each component, and a column for each state. Unless `whole`, only the
        rows of `Properties` are filled, and with `by_component` those of the components; the reasons are not.
        For a pure fluid, `rows` may leave some for `finish`.
        """
        table, search = self._table(pair, a, b, size, x), PAIRS[pair]
        if search and search[0] != PRESSURE:
            self._check_ideal_gas(search[1], x)
        each, equation, substance = x is not None and self.count > 1, self.equation, self.packed_substance
        rows |= 1 << REASON_ROW | 1 << ROWS[pair[0]] | 1 << ROWS[pair[1]]

        def fill(start: int, end: int) -> int:
            if each:
                self._fill_each(table, pair, start, end, whole)
                flagged = 0
            else:
                if search:
                    solve_temperature.compiled(equation, substance, table, search[0], ROWS[search[1]], start, end)
                flagged = self._properties(table, pair, rows, start, end)
            if self.knowledge and whole:
                flagged = judge.compiled(*self.knowledge, table, start, end)
            if self.count == 1 or not (whole or by_component):
                return flagged
            with self._mixer.worker() as worker:
                if not each:
                    component_properties.compiled(*worker[:3], table, start, end)
                return mark_splits.compiled(*worker[:3], table, start, end) if whole else 0

        flagged = _in_pieces(fill, table.shape[1])
        if flagged and x is not None and not each:
            table[REASON_ROW, np.isnan(x[0])] = Reason.FRACTIONS
        if flagged and self.knowledge and pair == ("T", "p"):
            self._mark_crystals(table, np.broadcast_to(a, size), np.broadcast_to(b, size), x)
        return table, flagged

    def _properties(self, table: Array, pair: tuple[str, str], rows: int, start: int, end: int) -> int:
        if not hasattr(_scratch, "arrays"):
            _scratch.arrays = new_block(), new_batch()
        records = self.equation, self.packed_substance, self.packed_bounds
        return all_properties.compiled(
            *records, table, ROWS[pair[0]], ROWS[pair[1]], rows, start, end, *_scratch.arrays
        )

    def finish(self, table: Array, pair: tuple[str, str], rows: int) -> None:
        """Fill in this set of rows, which `evaluate` left out."""
        _in_pieces(lambda start, end: self._properties(table, pair, rows, start, end), table.shape[1])

    def splits(self, T: Array, p: Array) -> Any:
        """Whether the mixture would split at these states; and whether that matters: not far beyond freezing."""
        table = self.evaluate(("T", "p"), T, p, T.shape, whole=False, by_component=True)[0]
        (T_row, p_row, rho), substance = table[[T_ROW, P_ROW, RHO_ROW]], self.substance
        if self.knowledge:
            is_deep = (T_row < 0.95 * self.melting_temperature(p_row / 1.5)) & (rho * substance.volume > 0.8)
        else:
            is_deep = rho > 1.2 * np.interp(T_row / substance.epsilon, LINE_TEMPERATURES, self.bounds.freezing)
        matters = np.isfinite(rho) & ~is_deep
        table[REASON_ROW] = np.where(matters, Reason.NONE, Reason.NO_SOLUTION)
        with self._mixer.worker() as worker:
            mark_splits.compiled(*worker[:3], table, 0, T.size)
        return (table[REASON_ROW] == Reason.SPLITS).reshape(T.shape), matters.reshape(T.shape)

    @property
    def constants(self) -> Any:
        """Those of its equation, packed."""
        return self._reduction.constants

    def _check_ideal_gas(self, name: str, x: Array | None) -> None:
        lacking = x is None and math.isnan(self.substance.ideal[0, 0])
        for component, own in zip(self.mixture.components, () if x is None else x):
            lacking |= math.isnan(component._ideal_table()[0, 0]) and (own > 0).any()
        if lacking:
            raise InputError(f"a state from {name} needs cv_ideal or ideal_gas for every component")

    def _fill_each(self, table: Array, pair: tuple[str, str], start: int, end: int, whole: bool) -> None:
        """States that each have their own composition."""
        sought, name = PAIRS[pair] or (DENSITY if pair[1] == "p" else NOTHING, "T")
        with self._mixer.worker() as worker:
            mixed_properties.compiled(
                *worker[:3], table, sought, ROWS[name], ROWS[pair[0]], ROWS[pair[1]], start, end, new_block()
            )
        columns = start + np.flatnonzero(table[REASON_ROW, start:end] < Reason.TWO_PHASE)
        if whole and columns.size and not self.knowledge:
            x = table[fraction_row(self.count) :].take(columns, axis=1)
            found = model_range(self.mixture, self.model, self.mixing, x, table[T_ROW, columns])
            apply_extents.compiled(np.ascontiguousarray(extent(self.mixture, found, x).T), table, columns)

    def _mark_crystals(self, table: Array, T: Array, p: Array, x: Array | None) -> None:
        """Far below its melting line a substance is solid, even where the equation has no supercooled fluid left."""
        missed = np.flatnonzero(table[REASON_ROW] == Reason.NO_SOLUTION)
        if missed.size:
            frozen = missed[T.flat[missed] < self.melting_temperature(p.flat[missed], x if x is None else x[:, missed])]
            table[REASON_ROW, frozen] = Reason.BELOW_MELTING
            table[T_ROW, frozen], table[P_ROW, frozen] = T.flat[frozen], p.flat[frozen]
