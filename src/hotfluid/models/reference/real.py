"""Real substances: a potential on `reference`, plus a small correction that is fitted to the substance's data.

Equation:   that of `reference`, with a smooth function of T added to B and to each c_k.
Parameters: an Exp-6 potential and the correction for each species, in data/real, which scripts/fit_real.py makes.
Range:      where the state is a fluid of whole molecules, and V_err is at most 3%.
Reference:  docs/accuracy.md.
"""

from dataclasses import replace

from hotfluid.models.reference.equation import REFERENCE

REAL = replace(
    REFERENCE,
    name="real",
    summary="For the built-in species: reference, corrected to their data, with an error bar",
    ranges={"exp6": REFERENCE.ranges["exp6"]},
    recommended=False,
    needs="evidence",
    meant_for="the built-in species",
    range_note="a fluid of whole molecules, with V_err at most 3%",
    # Hot, so that a search meets no root in the supercooled fluid first.
    lowest_start=2000.0,
)
