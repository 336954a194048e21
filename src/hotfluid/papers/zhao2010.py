"""Zhao, Cui and Fan 2010: An improvement of Tsien's equation of state in high-temperature and high-pressure gases."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.io.plots.figures import new_figure
from hotfluid.models.tsien import TSIEN_IMPROVED
from hotfluid.papers.items import Figure, Item, Table, compared, percent, printed, verdict
from hotfluid.papers.workshop import Workshop
from hotfluid.potentials.freezing import freezing_density
from hotfluid.potentials.lennard_jones import LennardJones
from hotfluid.simulation.result import Simulation
from hotfluid.thermo.fluid import Fluid

_DT, _CUTOFF = 5e-4, 4.0
_RDF_STATES = ((1.0, 0.6363), (1.0, 1.4142), (5.0, 1.4142))
_SETTINGS = (
    "Velocity Verlet with the paper's time step of 0.0005 and Andersen thermostat. Its cutoff of 4 is cut to half the "
    "box where that is less. Fluids have its 1000 particles, and start from a melt. No perfect fcc crystal has that "
    "many, so states beyond our freezing line start from a crystal of 864. The phase is what the run itself shows."
)


def _run(workshop: Workshop, seed: int, T: float, V: float) -> Simulation:
    frozen = 1 / V > 1.03 * freezing_density(LennardJones(), np.array(T))
    name, state = f"zhao-T{T:g}-V{V:g}", {"T": T, "V": V, "seed": seed}
    # The paper's time step is too short to melt or relax anything in a short run, so ours does that first.
    start = {"N": 864, "start": "fcc"} if frozen else {"N": 1000}
    ready = workshop.simulate(f"{name}-start", "lj", **state, **start, equilibrate=workshop.steps(600), steps=0)
    paper = {"dt": _DT, "cutoff": min(_CUTOFF, ready.box / 2), "thermostat": "andersen"}
    return workshop.simulate(name, "lj", **state, **paper, start=ready, equilibrate=100, steps=workshop.steps(3000))


def _table_1(table: dict[str, Any], ours: dict[str, Any]) -> Table:
    T, fluid = table["T_reduced"], ours["phase"] == "fluid"
    difference, error = percent(ours["Z"], table["Z_md"]), 100 * ours["Z_err"] / table["Z_md"]
    groups = {
        "The fluid at T* = 1": fluid & (T == 1),
        "The fluid from T* = 2 to 5": fluid & (T > 1) & (T <= 5),
        "The fluid above T* = 5": fluid & (T > 5),
        "The solid": ~fluid,
    }
    verdicts = [verdict(what, difference[rows], 5, "%", error[rows]) for what, rows in groups.items()]
    gap = ours["p_planes"] - ours["p"]
    verdicts.append(
        verdict(
            "Pressure across planes against the virial",
            gap / np.hypot(ours["p_planes_err"], ours["p_err"]),
            4,
            " errors",
        )
    )
    columns = {"T*": T, "V*": table["V_reduced"], **compared("Z", table["Z_md"], ours["Z"]), "Z error": ours["Z_err"]}
    columns |= {"Z across planes": ours["Z"] * ours["p_planes"] / ours["p"], "N": ours["N"], "phase": ours["phase"]}
    return Table("zhao2010_table1", "Table 1: Z by molecular dynamics", columns, tuple(verdicts), _SETTINGS)


def _trace(run: Simulation) -> Figure:
    figure, (axis,) = new_figure()
    axis.plot(run.series["step"] * _DT, run.series["T"], lw=0.8, label="kinetic temperature")
    axis.axhline(run.T, color="C1", label="thermostat")
    axis.set(xlabel="reduced time", ylabel="T*")
    axis.legend()
    return Figure("The temperature under the Andersen thermostat", figure, f"At T* = {run.T:g} and V* = {run.V:.4g}.")


def _cuts(table: dict[str, Any], ours: dict[str, Any]) -> Figure:
    figure, axes = new_figure(1, 2)
    cell, values = Fluid("lj", model="ljd"), {"T": table["T_reduced"], "V": table["V_reduced"]}
    for axis, along, fixed, levels in zip(axes, "VT", "TV", ((2, 5, 20, 100), (0.4242, 0.6363, 0.9899, 1.4142))):
        x = np.geomspace(values[along].min(), values[along].max(), 80)
        for colour, level in enumerate(levels):
            rows, style = values[fixed] == level, {"color": f"C{colour}"}
            axis.plot(x, cell.state(errors=None, **{along: x, fixed: level}).Z, label=f"{fixed}* = {level:g}", **style)
            axis.errorbar(values[along][rows], ours["Z"][rows], ours["Z_err"][rows], fmt="o", ms=4, **style)
            axis.plot(values[along][rows], table["Z_md"][rows], "x", **style)
        axis.set(
            xlabel=f"{along}*", ylabel="Z", yscale="log", xscale="log" if along == "T" else "linear", ylim=(0.3, 2000)
        )
        axis.legend(fontsize="small")
    return Figure(
        "Isotherms and isochores", figure, "Lines: the cell theory, ljd. Dots: our MD. Crosses: the paper's MD."
    )


def _structure(runs: dict[tuple[float, float], Simulation]) -> Figure:
    figure, axes = new_figure(1, 3)
    for axis, (T, V) in zip(axes, _RDF_STATES):
        axis.plot(runs[T, V].rdf["r"], runs[T, V].rdf["g"])
        axis.set(xlabel="r / σ", ylabel="g(r)", title=f"T* = {T:g}, V* = {V:g}: {runs[T, V].phase}")
    return Figure("The radial distribution function", figure)


def _tsien_form(constants: Any, T: Array, V: Array) -> Array:
    A, beta, m, n = constants
    return 1 + 1 / np.maximum(A * T**m * V**n - beta, 1e-9)


def _refits(table: dict[str, Any], ours: dict[str, Any]) -> Table:
    from scipy.optimize import least_squares

    T, V, listed = table["T_reduced"], table["V_reduced"], np.isfinite(table["Z_improved_tsien"])
    published = TSIEN_IMPROVED.constants(None)
    cases = {
        "printed constants, on its table": (table["Z_md"], listed, False),
        "refitted to its table": (table["Z_md"], listed, True),
        "printed constants, on our MD": (ours["Z"], listed, False),
        "refitted to our MD": (ours["Z"], listed, True),
        "refitted to our MD, fluid only": (ours["Z"], listed & (ours["phase"] == "fluid"), True),
    }
    rows, verdicts = [], []
    for case, (Z, chosen, refit) in cases.items():

        def residuals(constants: Any, Z: Array = Z, chosen: Any = chosen) -> Array:
            return percent(_tsien_form(constants, T[chosen], V[chosen]), Z[chosen])

        constants = least_squares(residuals, published, x_scale=published).x if refit else published
        errors = np.abs(residuals(constants))
        rows.append([*constants, len(errors), errors.mean(), errors.max()])
        verdicts.append(verdict(f"The claim of 10%, {case}", errors, 10, "%"))
    names = ("A", "beta", "m", "n", "states", "mean error [%]", "largest error [%]")
    note = "Z = 1 + 1/(A T*^m V*^n - β), by least squares in the relative error, on the states of table 2."
    return Table(
        "zhao2010_fits",
        "Tsien's form, fitted again",
        {"fit": list(cases), **dict(zip(names, np.array(rows).T))},
        tuple(verdicts),
        note,
    )


def _table_2(table: dict[str, Any], ours: dict[str, Any]) -> Table:
    rows = np.isfinite(table["Z_improved_tsien"])
    T, V, theirs = (table[name][rows] for name in ("T_reduced", "V_reduced", "Z_improved_tsien"))
    improved, original = (Fluid("lj", model=model).state(T=T, V=V).Z for model in ("tsien-improved", "tsien"))
    columns = {"T*": T, "V*": V, **compared("Z", theirs, improved), "Z tsien": original, "Z our MD": ours["Z"][rows]}
    verdicts = [verdict("The printed values", percent(improved, theirs), 2, "%")]
    hot = (ours["phase"][rows] == "fluid") & (T >= 20)
    for model, Z in (("tsien-improved", improved), ("tsien", original)):
        verdicts.append(
            verdict(f"{model} against our MD of the fluid from T* = 20", percent(Z, ours["Z"][rows])[hot], 10, "%")
        )
    note = "The printed constants are rounded, which matters most near the pole."
    return Table("zhao2010_table2", "Table 2: the improved equation", columns, tuple(verdicts), note)


def items(workshop: Workshop) -> Iterator[Item]:
    table = printed("zhao2010_lj_md")
    states = list(zip(table["T_reduced"].tolist(), table["V_reduced"].tolist()))
    runs = dict(zip(states, workshop.each(lambda i: _run(workshop, i, *states[i]), range(len(states)))))
    names = ("Z", "Z_err", "p", "p_err", "p_planes", "p_planes_err", "N", "phase")
    ours = {name: np.array([getattr(run, name) for run in runs.values()]) for name in names}
    yield _table_1(table, ours)
    yield _trace(runs[_RDF_STATES[2]])
    yield _cuts(table, ours)
    yield _structure(runs)
    yield _table_2(table, ours)
    yield _refits(table, ours)
