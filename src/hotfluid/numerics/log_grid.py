"""Values on grids of evenly spaced logarithms, joined by straight lines and held beyond the ends."""

import math
from typing import NamedTuple

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.numerics.compiling import inline
from hotfluid.numerics.vectors import get


class LogGrid(NamedTuple):
    start: float
    spacing: float
    size: int

    def points(self) -> Array:
        return np.exp(self.start + self.spacing * np.arange(self.size))


@inline
def end_of(grid: LogGrid) -> float:
    return grid.start + grid.spacing * (grid.size - 1)


@inline
def _place(grid: LogGrid, logarithm: float) -> tuple[int, float]:
    """The interval, and the share of it."""
    position = min(max((logarithm - grid.start) / grid.spacing, 0.0), grid.size - 1.000000001)
    return int(position), position - int(position)


@inline
def _between(values: Array, k: int, share: float) -> float:
    low, high = get(values, k), get(values, k + 1)
    return math.inf if high == math.inf else low + share * (high - low)


@inline
def on_line(values: Array, grid: LogGrid, logarithm: float) -> float:
    k, share = _place(grid, logarithm)
    return _between(values, k, share)


@inline
def on_map(values: Array, rows: LogGrid, columns: LogGrid, by_row: float, by_column: float) -> float:
    (row, weight), (column, share) = _place(rows, by_row), _place(columns, by_column)
    low = _between(values, row * columns.size + column, share)
    return low + weight * (_between(values, (row + 1) * columns.size + column, share) - low)
