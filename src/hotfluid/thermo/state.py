"""The result of `Fluid.state`."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NoReturn, Self

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.base.errors import InputError
from hotfluid.base.labels import Labels
from hotfluid.base.quantities import BY_COMPONENT, header, quantity, quantity_text
from hotfluid.substances.mixture import Mixture
from hotfluid.thermo.activity import ideal_gibbs, pure_ln_phi
from hotfluid.thermo.solvers.blocks import ALL_ROWS
from hotfluid.thermo.table import LN_PHI_ROW, P_ROW, REASON_ROW, ROWS, T_ROW, error_row, fraction_row, volume_row
from hotfluid.thermo.validity.by_evidence import derived_errors
from hotfluid.thermo.validity.status import STATUSES

#: The set of rows that most callers want, and that the status needs.
FIRST_ROWS = sum(1 << ROWS[name] for name in ("T", "p", "rho", "u", "s", "cv", "sound_speed"))
# After so many single rows, all the rest are worked out together.
_SINGLY = 1


class _Row:
    """A property of a `State`: a float, or a read-only array."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._row = ROWS[name]

    def __get__(self, state: "State | None", owner: type) -> Any:
        if state is None:
            return self
        return (
            state._filled(1 << self._row)[self._row].reshape(state.shape)
            if state.shape
            else state._cells.item(self._row)
        )


class State:
    """Every property of one state, or of an array of them, in SI or reduced units.

    Energies, entropies and heat capacities are molar. `_res` is relative to the ideal gas at the same T and V.
    `bulk_modulus` is isothermal. What belongs to each component has those along its last axis.
    Make one with `Fluid.state`.
    """

    T = _Row()
    p = _Row()
    rho = _Row()
    V = _Row()
    mass_density = _Row()
    Z = _Row()
    u = _Row()
    h = _Row()
    s = _Row()
    a = _Row()
    g = _Row()
    u_res = _Row()
    h_res = _Row()
    s_res = _Row()
    a_res = _Row()
    cv = _Row()
    cp = _Row()
    sound_speed = _Row()
    bulk_modulus = _Row()
    expansivity = _Row()
    gruneisen = _Row()

    shape: tuple[int, ...]
    _cells: Array
    #: The set of rows that are still to be filled, the function that fills a set, and how often it has been called.
    _pending: tuple[int, Callable[[int], None], int] | None = None
    _mixture: Mixture
    _model: str | None
    _labels: Labels | None = None

    def __init__(self, table: Array, shape: tuple[int, ...], mixture: Mixture, model: str | None = None):
        table.setflags(write=False)
        self.__dict__.update(_cells=table, shape=shape, _mixture=mixture, _model=model)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a State cannot be changed")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a State cannot be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        return State, (self._table, self.shape, self._mixture, self._model), {"_labels": self._labels}

    def _defer(self, filled: int, finish: Callable[[int], None]) -> None:
        self.__dict__["_pending"] = ALL_ROWS & ~filled, finish, 0

    def _filled(self, rows: int) -> Array:
        """The table, in which at least this set of rows is filled."""
        if (pending := self._pending) and pending[0] & rows:
            lacking, finish, calls = pending
            finish(now := lacking & rows if calls < _SINGLY else lacking)
            self.__dict__["_pending"] = (lacking & ~now, finish, calls + 1) if lacking & ~now else None
        return self._cells

    @property
    def _table(self) -> Array:
        return self._filled(ALL_ROWS)

    def _labelled(self, labels: Labels | None) -> Self:
        """Before it is handed out. Labels that do not span the whole shape are dropped."""
        self.__dict__["_labels"] = labels if labels and labels.shape == self.shape else None
        return self

    def _rows(self, start: int, count: int, otherwise: Any) -> Array:
        """Those that the table has only for some fluids, or did not have in release 1."""
        rows = self._cells[start : start + count]
        return rows if len(rows) else np.broadcast_to(otherwise, (count, self._cells.shape[1]))

    def _shaped(self, rows: Array) -> Array:
        shaped = rows.T.reshape(*self.shape, len(rows))
        shaped.setflags(write=False)
        return shaped

    @property
    def _ln_phi(self) -> Array:
        return self._table[LN_PHI_ROW : LN_PHI_ROW + len(self._mixture.fractions)]

    @property
    def _x(self) -> Array:
        own = self._mixture.fractions
        return self._rows(fraction_row(len(own)), len(own), np.array([own]).T)

    @property
    def ln_phi(self) -> Array:
        """The logarithms of the fugacity coefficients."""
        return self._shaped(self._ln_phi)

    @property
    def x(self) -> Array:
        """The mole fractions."""
        return self._shaped(self._x)

    def _times_fractions(self, logarithms: Array) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return self._shaped(np.exp(np.log(self._x) + logarithms))

    @cached_property
    def fugacity(self) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._times_fractions(self._ln_phi + np.log(self._table[P_ROW]))

    @cached_property
    def activity(self) -> Array:
        """The fugacity over that of the pure fluid at the same T and p."""
        if len(self._mixture.fractions) == 1:
            return self._shaped(1 + 0 * self._ln_phi)
        return self._times_fractions(
            self._ln_phi - pure_ln_phi(self._mixture, self._model, self._table[T_ROW], self._table[P_ROW])
        )

    @cached_property
    def chemical_potential(self) -> Array:
        T, p = self._table[T_ROW], self._table[P_ROW]
        with np.errstate(divide="ignore", invalid="ignore"):
            ideal = ideal_gibbs(self._mixture, T, p)
            return self._shaped(ideal + self._mixture.gas_constant * T * (np.log(self._x) + self._ln_phi))

    @property
    def partial_volume(self) -> Array:
        count = len(self._mixture.fractions)
        return self._shaped(self._rows(volume_row(count), count, self._table[ROWS["V"]] if count == 1 else np.nan))

    @property
    def V_err(self) -> Any:
        """One standard uncertainty of V at this T and p; NaN where it is not known."""
        errors = self._rows(error_row(len(self._mixture.fractions)), 1, np.nan)[0]
        if self._model == "derived":
            errors = derived_errors(self._mixture, *(np.ravel(row) for row in (self.T, self.rho, self.bulk_modulus)))
        return errors.reshape(self.shape) if self.shape else errors.item()

    @property
    def status(self) -> Any:
        """`ok`, `extrapolated`, `solid`, `unstable`, `no-solution` or `invalid`: a str, or an array of them."""
        if not self.shape:
            return str(STATUSES[int(self._cells.item(REASON_ROW))])
        if "_status" not in self.__dict__:
            statuses = STATUSES.take(self._cells[REASON_ROW].astype(np.intp), mode="clip").reshape(self.shape)
            statuses.setflags(write=False)
            self.__dict__["_status"] = statuses
        return self.__dict__["_status"]

    def _columns(self, split: bool = True, everything: bool = False) -> dict[str, Any]:
        """Flat columns by name. `split` gives each component's its own; `everything` gives a pure fluid x and so on."""
        names = self._mixture.names

        def by_component(name: str) -> dict[str, Array]:
            values = getattr(self, name).reshape(-1, len(names))
            titles = [f"{name}_{own}" for own in names] if len(names) > 1 else [name]
            return dict(zip(titles, values.T)) if split else {name: values}

        columns: dict[str, Any] = {name: self._table[row] for name, row in ROWS.items()} | by_component("ln_phi")
        columns |= {"status": np.ravel(self.status), "V_err": np.ravel(self.V_err)}
        for name in BY_COMPONENT if len(names) > 1 or everything else ():
            columns |= by_component(name)
        return columns

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each state, and the inputs' index.

        Its `attrs["headers"]` gives each column's name with its unit.
        """
        import pandas

        index = self._labels and self._labels.index
        if self._labels and index is None and self.shape:
            index = self.to_xarray()["status"].to_series().index
        frame = pandas.DataFrame(self._columns(), index=index)
        frame.attrs["headers"] = {name: header(name, quantity(name, self._mixture.reduced)) for name in map(str, frame)}
        return frame

    def to_xarray(self) -> Any:
        """A Dataset with the inputs' dimensions and coordinates, and `component` for what each component has."""
        try:
            import xarray
        except ImportError:
            raise InputError("to_xarray needs the package xarray; run: pip install xarray") from None

        labels = self._labels or Labels(self.shape, tuple(f"dim_{k}" for k in range(len(self.shape))), {})
        variables = {}
        for name, column in self._columns(split=False).items():
            found, dims = quantity(name, self._mixture.reduced), labels.dims + ("component",) * (column.ndim - 1)
            attrs = {"long_name": found.title} | ({} if name == "status" else {"units": found.si or "1"})
            # An input that is its own coordinate keeps that name, and its own unit.
            own = f"{name}_state" if name in labels.coords or name in labels.dims else name
            variables[own] = (dims, column.reshape(self.shape + column.shape[1:]), attrs)
        return xarray.Dataset(variables, {**labels.coords, "component": list(self._mixture.names)})

    def __repr__(self) -> str:
        if self.shape:
            counts = ", ".join(f"{n} {status}" for status, n in zip(*np.unique(self.status, return_counts=True)))
            return f"<State of shape {self.shape}: {counts or 'empty'}>"
        values = ", ".join(quantity_text(name, getattr(self, name), self._mixture.reduced) for name in ("T", "p", "V"))
        return f"<State {values}, Z = {self.Z:.5g}: {self.status}>"


def __getattr__(name: str) -> Any:
    """Release 1's pickles look for `Shock` here."""
    if name != "Shock":
        raise AttributeError(name)
    from hotfluid.thermo.paths.waves import Shock

    return Shock
