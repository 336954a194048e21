"""The maps of V_err in docs/accuracy.md."""

import numpy as np
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

import hotfluid as hf
from hotfluid.substances.evidence import LINE_P
from hotfluid.thermo.fluid import core_of
from real.report import melting_points
from real.sources import SPECIES, dense_rows

LEVELS = [0, 0.1, 0.3, 1, 2, 3, 5, 10, 20, 100]


def _draw(axis, formula):
    fluid, species = hf.Fluid(formula), SPECIES[formula]
    p, T = np.geomspace(1e7, 1.5e11, 240), np.geomspace(150, 12_000, 240)
    state, evidence = fluid.state(T=T[:, None], p=p), core_of(fluid).mixture.provenances[0].evidence
    errors = np.where(state.status == "solid", np.nan, 100 * state.V_err / state.V)
    colours = axis.pcolormesh(p / 1e9, T, errors, norm=BoundaryNorm(LEVELS, 256), cmap="RdYlBu_r")
    axis.contour(p / 1e9, T, errors, [3], colors="k", linewidths=0.5)
    line_p, measured = LINE_P.points() / 1e9, LINE_P.points() <= evidence.melting_range[1]
    axis.plot(line_p[measured], evidence.melting[measured], "k", label="melting, measured")
    axis.plot(line_p[~measured], evidence.melting[~measured], "k--", label="melting, continued")
    axis.plot(line_p, evidence.whole, ":", color="darkgreen", lw=2, label="end of whole molecules")
    edge = min(species.p_max, hf.melting(formula, T=[species.T[2]]).p[0]) / 1e9
    axis.plot([0.01, edge, edge], [species.T[2], species.T[2], np.interp(edge, line_p, evidence.melting)], "w", lw=1.2)
    rows = dense_rows(formula).query("use")
    axis.plot(rows.p / 1e9, rows["T"], "k.", ms=3, label="dense data")
    for name, p, T in melting_points(formula):
        if name.startswith("rows"):
            axis.plot(p / 1e9, T, "x", color="0.45", ms=3)
    axis.set(xscale="log", yscale="log", xlim=(0.01, 150), ylim=(150, 12_000))
    axis.set_title(formula, loc="left")
    return colours


def draw_maps(path):
    figure = Figure(figsize=(12, 11), layout="constrained")
    axes = figure.subplots(4, 4, sharey=True).ravel()
    for axis, formula in zip(axes, SPECIES):
        colours = _draw(axis, formula)
    for axis in axes[len(SPECIES) :]:
        axis.set_axis_off()
    axes[-2].plot([], [], color="0.8", label="CoolProp's range (white)")
    axes[-2].plot([], [], "x", color="0.45", label="melting points set aside")
    handles = axes[0].get_legend_handles_labels()[0] + axes[-2].get_legend_handles_labels()[0]
    axes[-2].legend(handles=handles, loc="center", frameon=False)
    figure.colorbar(colours, cax=axes[-1].inset_axes((0.1, 0, 0.12, 1)), label="V_err [% of V]", format="%g")
    figure.supxlabel("pressure [GPa]")
    figure.supylabel("temperature [K]")
    figure.savefig(path, dpi=85)
