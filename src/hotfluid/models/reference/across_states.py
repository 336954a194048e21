"""`reference` for a batch of states.

The functions of T are looked up once for each state, and laid out in rows. The rest runs across the states in vectors,
and so do the steps toward a given pressure.
"""

from typing import Any

from hotfluid.base.arrays import Array
from hotfluid.models.reference.form import POWERS, assembled, packing
from hotfluid.numerics.batches import BATCH, JET_ROWS, RHO_ROW, ROOM, T_ROW, TARGET_ROW
from hotfluid.numerics.compiling import inline
from hotfluid.numerics.jet import Jet
from hotfluid.numerics.vector_tables import FOUR_SIZE, look_up_twelve, store_four
from hotfluid.numerics.vectors import LANES, get, load, plain_log, put, put_spaced, store, transposed

# A state's twelve functions with their derivatives: first in rows, by table, derivative and lane; then state by state.
_NUMBERS = 3 * FOUR_SIZE
_BY_STATE, _LOG_T = ROOM + _NUMBERS * BATCH, ROOM + 2 * _NUMBERS * BATCH
_STEPS = 3


@inline
def _function(batch: Array, k: int, number: int) -> Jet:
    at = ROOM + BATCH * (number // LANES * FOUR_SIZE + number % LANES) + k
    slope = get(batch, at + LANES * BATCH)
    return Jet(get(batch, at), slope, 0.0, get(batch, at + 2 * LANES * BATCH) - slope, 0.0, 0.0)


@inline
def _energy(batch: Array, k: int) -> Jet:
    volume = _function(batch, k, POWERS)
    eta, z = packing(volume, get(batch, RHO_ROW + k))
    f = t = tt = by_z = t_by_z = by_zz = 0.0
    for power in range(POWERS - 1, -1, -1):
        c = _function(batch, k, power)
        by_zz, by_z, t_by_z = by_zz * z.v + by_z, by_z * z.v + f, t_by_z * z.v + t
        f, t, tt = f * z.v + c.v, t * z.v + c.t, tt * z.v + c.tt
    series = Jet(f, t, by_z * z.r, tt, t_by_z * z.r, by_z * z.rr + 2 * by_zz * z.r * z.r)
    return assembled(volume, _function(batch, k, POWERS + 1), eta, series)


@inline
def batch_helmholtz(c: Any, batch: Array, count: int, solves: bool) -> None:
    for k in range(BATCH):
        put(batch, _LOG_T + k, plain_log(get(batch, T_ROW + k)) + c.shift)
    for k in range(count):
        for table, four in enumerate(look_up_twelve(c.tables, get(batch, _LOG_T + k))):
            store_four(batch, _BY_STATE // FOUR_SIZE + 3 * k + table, four)
    for k in range(0, count, LANES):
        for row in range(0, _NUMBERS, LANES):
            at = _BY_STATE + _NUMBERS * k + row
            first, second = load(batch, at), load(batch, at + _NUMBERS)
            columns = transposed(first, second, load(batch, at + 2 * _NUMBERS), load(batch, at + 3 * _NUMBERS))
            for lane in range(LANES):
                store(batch, ROOM + BATCH * (row + lane) + k, columns[lane])
    for _ in range(_STEPS if solves else 0):
        for k in range(BATCH):
            a, rho = _energy(batch, k), get(batch, RHO_ROW + k)
            put(batch, RHO_ROW + k, rho + (get(batch, TARGET_ROW + k) - rho * (1 + a.r)) / (1 + 2 * a.r + a.rr))
    for k in range(BATCH):
        put_spaced(batch, JET_ROWS + k, BATCH, _energy(batch, k))
