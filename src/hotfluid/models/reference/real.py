"""Real substances: a potential on `reference`, plus a small correction that is fitted to the substance's data.

Equation:   that of `reference`, with a smooth function of T added to B and to each c_k.
Parameters: an Exp-6 potential and the correction for each species, in data/real, which `build` makes.
Range:      where the state is a fluid of whole molecules, whose V is known to 3% and its sound speed to 10%.
Reference:  docs/accuracy.md.
"""

from dataclasses import replace

from hotfluid.models.reference.equation import REFERENCE

REAL = replace(
    REFERENCE,
    name="real",
    summary="For built-in and built substances: reference, corrected to their data, with errors",
    ranges={"exp6": REFERENCE.ranges["exp6"]},
    recommended=False,
    needs="evidence",
    meant_for="substances from build, and the built-in species",
    range_note="a fluid of whole molecules, known to 3% in V and 10% in the sound speed",
    # Hot, so that a search meets no root in the supercooled fluid first.
    lowest_start=2000.0,
)
