"""What a report is made of."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hotfluid.data import FOLDER


class Verdict(NamedTuple):
    holds: bool
    text: str


class Table(NamedTuple):
    #: That of its CSV file.
    name: str
    title: str
    columns: Mapping[str, Any]
    verdicts: tuple[Verdict, ...] = ()
    note: str = ""


class Figure(NamedTuple):
    title: str
    figure: Any
    note: str = ""


Item: TypeAlias = Table | Figure


def printed(name: str) -> dict[str, Any]:
    """A paper's own table, by column; NaN where nothing was printed."""
    table = np.genfromtxt(FOLDER / "papers" / f"{name}.csv", delimiter=",", names=True)
    return {column: np.array(table[column]) for column in table.dtype.names or ()}


def percent(ours: Any, theirs: Any) -> Any:
    return 100 * (np.asarray(ours) / theirs - 1)


def verdict(what: str, differences: Any, tolerance: Any, unit: str = "", errors: Any = None) -> Verdict:
    """Whether every difference is within the tolerance, plus three errors where it has them."""
    size = np.abs(np.ravel(differences))
    within = size <= tolerance + (0 if errors is None else 3 * np.nan_to_num(errors))
    limit = f"{tolerance:g}{unit}" if np.ndim(tolerance) == 0 else "one unit of the last printed digit"
    limit += "" if errors is None else " plus three errors"
    mean, largest = (np.nanmean(size), np.nanmax(size)) if np.isfinite(size).any() else (math.nan, math.nan)
    summary = f"mean difference {mean:.3g}{unit}, largest {largest:.3g}{unit}"
    return Verdict(
        bool(size.size and within.all()), f"{what}: {within.sum()} of {size.size} within {limit}; {summary}."
    )


def compared(name: str, theirs: Any, ours: Any, relative: bool = True) -> dict[str, Any]:
    """The three columns of a comparison."""
    difference = (
        {f"{name} difference [%]": percent(ours, theirs)} if relative else {f"{name} difference": ours - theirs}
    )
    return {f"{name} printed": theirs, f"{name} ours": ours} | difference
