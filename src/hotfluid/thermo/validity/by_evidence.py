"""The validity of a real substance: a state is `ok` if it is a fluid of whole molecules whose error is small.

Each component counts by its mole fraction: in the error, in the melting temperature and in the share that is broken.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.base.units import GAS_CONSTANT
from hotfluid.models.model import Model
from hotfluid.numerics.compiling import inline, kernel, pack
from hotfluid.numerics.log_grid import end_of, on_line, on_map
from hotfluid.numerics.vectors import get, plain_log
from hotfluid.substances.evidence import BREAKING_POWER, LINE_P, MAP_P, MAP_T, MOST_BROKEN
from hotfluid.substances.mixing import PAIRWISE, one_fluid
from hotfluid.substances.mixture import MAX_COMPONENTS, Mixture
from hotfluid.substances.unlike import unlike_errors
from hotfluid.thermo.table import CV_ROW, MODULUS_ROW, P_ROW, REASON_ROW, RHO_ROW, T_ROW, Table, fraction_row
from hotfluid.thermo.validity.status import IS_ON_STABLE_BRANCH, IS_STABLE, UNBOUNDED, Reason
from hotfluid.thermo.validity.validity import Rule, States, Validity, first_rise

#: The largest V_err / V of a state that is `ok`.
MOST_ERROR = 0.03
#: As the first of `Unlike.errors`, for any pair under a one-fluid rule.
_ONE_FLUID_ERROR = 0.05
# In r_min^-3. A thinner fluid below its melting temperature is the vapour over the crystal.
_CONDENSED = 0.55


class PackedEvidence(NamedTuple):
    """A component's `Evidence`, for compiled code."""

    errors: Array
    melting: Array
    whole: Array
    #: r_min³, for a mole.
    volume: float
    #: The `Unlike.errors` of its pair with each component before it.
    dense_errors: Array
    thin_errors: Array
    #: The fluid's own mole fractions, of all components.
    fractions: Array


class Assessment(NamedTuple):
    """What the evidence says of one state."""

    #: V_err / V, of the whole molecules.
    error: float
    melting_T: float
    broken_share: float
    #: The density in r_min^-3.
    packed: float
    log_T: float
    log_p: float


@inline
def _assessed(
    records: Any, fractions: Array, first: int, stride: int, T: float, rho: float, p: float, modulus: float
) -> Assessment:
    """The state's mole fractions lie `stride` apart in a flat array."""
    log_T, log_p = plain_log(T), plain_log(max(p, 1.0))
    error = melting = broken = volume = dense = thin = 0.0
    for i in range(len(records)):
        x = get(fractions, first + i * stride) if len(records) > 1 else 1.0
        if x > 0:
            own = records[i]
            error += x * on_map(own.errors, MAP_T, MAP_P, log_T, log_p)
            melting += x * on_line(own.melting, LINE_P, log_p)
            odds = min(T / on_line(own.whole, LINE_P, log_p), 100.0) ** BREAKING_POWER * MOST_BROKEN
            broken += x * odds / (odds + 1 - MOST_BROKEN)
            volume += x * own.volume
            for j in range(i):
                weight = 2 * x * get(fractions, first + j * stride)
                dense, thin = dense + 2 * weight * own.dense_errors[j], thin + weight * own.thin_errors[j]
    if dense:
        # An error in B2 changes Z, and that changes V the more, the softer the fluid is.
        stiffness = modulus / max(rho * GAS_CONSTANT * T, 1e-300)
        dense, thin = dense * rho * volume / (rho * volume + 0.5), thin * rho / (T * max(stiffness, 0.1))
        error = math.sqrt(error * error + dense * dense + thin * thin)
    return Assessment(error, melting, broken, rho * volume, log_T, log_p)


@inline
def _is_on_map(found: Assessment) -> bool:
    return MAP_T.start <= found.log_T <= end_of(MAP_T) and found.log_p <= end_of(MAP_P)


@inline
def _verdict(found: Assessment, T: float, cv: float) -> Reason:
    # A state on a limit is inside it, whichever pair of inputs it was solved from.
    if T < found.melting_T * (1 - 1e-9) and found.packed > _CONDENSED:
        return Reason.BELOW_MELTING
    if found.broken_share > MOST_BROKEN * (1 + 1e-9):
        return Reason.BROKEN
    if not (_is_on_map(found) and found.error > 0):
        return Reason.UNKNOWN
    if found.error > MOST_ERROR:
        return Reason.UNCERTAIN
    return Reason.NEGATIVE_CV if cv <= 0 else Reason.NONE


@inline
def _reason(records: Any, T: float, rho: float, p: float, cv: float, modulus: float) -> Reason:
    return _verdict(_assessed(records, records[0].fractions, 0, 1, T, rho, p, modulus), T, cv)


@inline
def _column(records: Any, cells: Array, i: int) -> Assessment:
    stride, modulus = cells.shape[1], cells[MODULUS_ROW, i] if len(records) > 1 else 0.0
    first = fraction_row(len(records)) * stride + i
    return _assessed(records, cells, first, stride, cells[T_ROW, i], cells[RHO_ROW, i], cells[P_ROW, i], modulus)


@kernel
def _mark(records: Any, cells: Array, start: int, end: int) -> None:
    for i in range(start, end):
        if IS_STABLE[int(cells[REASON_ROW, i])]:
            cells[REASON_ROW, i] = _verdict(_column(records, cells, i), cells[T_ROW, i], cells[CV_ROW, i]).value


@kernel
def _relative_errors(records: Any, cells: Array, errors: Array) -> None:
    for i in range(len(errors)):
        if IS_ON_STABLE_BRANCH[int(cells[REASON_ROW, i])] and cells[RHO_ROW, i] >= 0:
            found, rho = _column(records, cells, i), cells[RHO_ROW, i]
            # Each broken molecule of a thin gas takes about twice the room. When dense, V changes by about a tenth.
            Z = cells[P_ROW, i] / (rho * GAS_CONSTANT * cells[T_ROW, i]) if rho > 0 else 1.0
            allowance = max(found.broken_share - MOST_BROKEN, 0.0) * (0.1 + 0.9 / max(Z, 1.0) ** 3)
            errors[i] = math.hypot(found.error, allowance) if _is_on_map(found) else math.nan


class ByEvidence(Validity):
    has_errors = True
    packed_bounds = pack(UNBOUNDED)

    def __init__(self, mixture: Mixture, model: Model, mixing: str):
        super().__init__(mixture, model, mixing)
        self._evidence = [own.evidence for own in mixture.provenances if own.evidence]
        self._records = np.concatenate([pack(self._packed(i)) for i in range(len(self._evidence))])
        self.rule = Rule(_reason, self._records)
        # Now, so that a first run compiles it while it waits for the main kernel.
        _mark(self._records, Table(1, 0).cells, 0, 0)

    def _packed(self, i: int) -> PackedEvidence:
        mixture, evidence, (dense, thin, fractions) = self.mixture, self._evidence[i], np.zeros((3, MAX_COMPONENTS))
        for j, pair in enumerate(mixture.pairs[i][:i]):
            dense[j], thin[j] = unlike_errors(mixture.components[i], mixture.components[j], pair)
            dense[j] = max(dense[j], _ONE_FLUID_ERROR * (self.mixing != PAIRWISE))
            thin[j] *= 500 * mixture.avogadro * pair.length**3
        fractions[: len(mixture.fractions)] = mixture.fractions
        volume = mixture.avogadro * mixture.components[i].potential.length ** 3
        return PackedEvidence(np.exp(evidence.errors), evidence.melting, evidence.whole, volume, dense, thin, fractions)

    @property
    def summary(self) -> str:
        return "a fluid of whole molecules whose volume is known to 3%, at most from 40 to 20,700 K and up to 254 GPa"

    def _melting_T(self, p: Any, x: Any = None) -> Array:
        shares = zip(self.mixture.fractions if x is None else x, self._evidence)
        return np.sum([share * own.melting_T(p) for share, own in shares], axis=0)

    def mark(self, table: Table, start: int, end: int) -> None:
        _mark.compiled(self._records, table.cells, start, end)

    def mark_unsolved(self, table: Table, T: Array, p: Array, x: Array | None) -> None:
        """Far below its melting line a substance is solid, even where the equation has no supercooled fluid left."""
        if (missed := np.flatnonzero(table["reason"] == Reason.NO_SOLUTION)).size:
            frozen = missed[T.flat[missed] < self._melting_T(p.flat[missed], x if x is None else x[:, missed])]
            table["reason"][frozen] = Reason.BELOW_MELTING
            table["T"][frozen], table["p"][frozen] = T.flat[frozen], p.flat[frozen]

    def cause(self, reason: Reason, example: Table, given: str) -> str:
        error, p = self._relative_errors(example).item(), example["p"].item()
        match reason:
            case Reason.UNCERTAIN:
                return f"V_err is over {MOST_ERROR:.0%} of V: {error:.1%} at {given}"
            case Reason.UNKNOWN:
                return f"V_err is unknown, as there are no data near {given}"
            case Reason.BROKEN:
                also = f", and V_err is {error:.1%} of V" * bool(error > MOST_ERROR)
                return f"the molecules are not whole: over {MOST_BROKEN:.0%} would break or ionise at {given}{also}"
            case Reason.BELOW_MELTING:
                return f"at {self.text('p', p)} the fluid freezes below {self.text('T', float(self._melting_T(p)))}"
        return f"the melting line rests on no measurement at {given}"

    def _relative_errors(self, table: Table) -> Array:
        errors = np.full(table.count, np.nan)
        _relative_errors(self._records, table.cells, errors)
        return errors

    def volume_errors(self, table: Table) -> Array:
        with np.errstate(divide="ignore"):
            return self._relative_errors(table) / table["rho"]

    def melting_points(self, name: str, values: Array, states: States) -> Table:
        present = [own for x, own in zip(self.mixture.fractions, self._evidence) if x > 0]
        lowest, p = max(own.melting_range[0] for own in present), values
        if name == "T":
            pressures = np.r_[lowest, LINE_P.points()[LINE_P.points() > lowest]]
            line = self._melting_T(pressures)
            k, found = first_rise(line, values)
            with np.errstate(all="ignore"):
                share = np.where(found, (values - line[k]) / (line[k + 1] - line[k]), np.nan)
            T, p = values, pressures[k] * (pressures[k + 1] / pressures[k]) ** share
        else:
            T = np.where((lowest <= p) & (p <= LINE_P.points()[-1]), self._melting_T(p), np.nan)
        table = states(("T", "p"), T, p, values.shape)
        measured = (len(present) == 1) & (table["p"] <= present[0].melting_range[1])
        table["reason"][~measured & (table["reason"] == Reason.NONE)] = Reason.UNMEASURED
        return table

    def is_far_beyond_freezing(self, table: Table) -> Any:
        length = one_fluid(self.mixture.pairs, self.mixture.fractions, self.mixing).length
        is_dense = table["rho"] * self.mixture.avogadro * length**3 > 0.8
        return is_dense & (table["T"] < 0.95 * self._melting_T(table["p"] / 1.5))
