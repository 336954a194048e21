"""Extended XYZ files, as ASE and OVITO read and write them."""

import io
import re
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hotfluid._arrays import Array, Integers
from hotfluid._errors import InputError
from hotfluid._text import read_text

_ELEMENTS = {"He", "Ne", "Ar", "Kr", "Xe"}


class Frame(NamedTuple):
    """A cubic periodic box of particles, in angstrom or in reduced units."""

    box: float
    positions: Array
    kinds: list[str]

    def kind_numbers(self, names: tuple[str, ...]) -> Integers:
        """Each particle's component: by name, by number from 1, or else in the order in which the kinds appear."""
        found = list(dict.fromkeys(self.kinds))
        for known in (names, tuple(str(i + 1) for i in range(len(names))), tuple(found)):
            if len(known) == len(names) and set(found) <= set(known):
                numbers = {kind: i for i, kind in enumerate(known)}
                return np.array([numbers[kind] for kind in self.kinds], np.int32)
        raise InputError(
            f"the start has the kinds {', '.join(found[:9])}, and the fluid the components {', '.join(names)}"
        )


def frame_text(box: float, positions: Array, kinds: Integers, names: tuple[str, ...], step: int) -> str:
    """A molecule is no element, so its symbol is X; the column `type` numbers the components from 1."""
    symbols = [name if name in _ELEMENTS else "X" for name in names]
    header = f'Lattice="{box!r} 0 0 0 {box!r} 0 0 0 {box!r}" Properties=species:S:1:pos:R:3:type:I:1 pbc="T T T"'
    rows = zip((positions % box).tolist(), kinds.tolist())
    body = "".join(f"{symbols[k]} {x:.10g} {y:.10g} {z:.10g} {k + 1}\n" for (x, y, z), k in rows)
    return f"{len(positions)}\n{header} step={step}\n{body}"


def _box(comment: str) -> float:
    match = re.search(r'lattice\s*=\s*"([^"]*)"', comment, re.IGNORECASE)
    if not match:
        raise ValueError('the box is missing; give it as Lattice="L 0 0 0 L 0 0 0 L"')
    cell = np.array(match[1].split(), dtype=float)
    if (
        cell.size != 9
        or not 0 < cell[0] < np.inf
        or not np.allclose(cell, cell[0] * np.eye(3).ravel(), 0, 1e-8 * cell[0])
    ):
        raise ValueError("the box must be a cube")
    return float(cell[0])


def _columns(comment: str) -> tuple[int, int]:
    """Those of the kind and of x."""
    match = re.search(r'properties\s*=\s*"?([^\s"]+)', comment, re.IGNORECASE)
    words = (match[1] if match else "species:S:1:pos:R:3").lower().split(":")
    starts = dict(zip(words[::3], np.cumsum([0, *map(int, words[2::3])]).tolist()))
    if "pos" not in starts or not starts.keys() & {"type", "species"}:
        raise ValueError("Properties must name pos, and species or type")
    return starts["type" if "type" in starts else "species"], starts["pos"]


def read_frame(path: Path, most: int) -> Frame:
    """The file's last frame."""
    lines = ((n, line) for n, line in enumerate(io.StringIO(read_text(path)), 1))
    number, block = 0, []
    try:
        for number, line in lines:  # noqa: B007 (the message uses it)
            if line.strip():
                if not line.strip().isdecimal() or not 2 <= int(line) <= most:
                    raise ValueError(f"expected a count of particles from 2 to {most:,}, not {line.strip()[:30]!r}")
                if len(block := list(islice(lines, int(line) + 1))) <= int(line):
                    raise ValueError(f"the file ends before its {int(line)} particles do")
        if not block:
            raise ValueError("the file is empty")
        number, comment = block[0]
        box, (kind, x) = _box(comment), _columns(comment)
        positions, kinds = np.empty((len(block) - 1, 3)), []
        for row, (number, line) in enumerate(block[1:]):  # noqa: B007 (the message uses it)
            if len(words := line.split()) < max(kind + 1, x + 3):
                raise ValueError("expected a kind and three coordinates")
            positions[row] = [float(word.lower().replace("d", "e")) for word in words[x : x + 3]]
            if not np.abs(positions[row]).max() < 1e6 * box:
                raise ValueError("a coordinate is not finite, or far outside the box")
            kinds.append(words[kind])
    except ValueError as error:
        raise InputError(f"{path}, line {max(number, 1)}: {error}") from None
    return Frame(box, positions, kinds)
