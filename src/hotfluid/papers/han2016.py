"""Han, Guo and Long 2016: High temperature and high pressure equation of state of carbon dioxide."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.io.plots.figures import new_figure
from hotfluid.models.vhl import C_STAR, D_STAR, VHL
from hotfluid.papers.items import Figure, Item, Table, compared, percent, printed, verdict
from hotfluid.papers.workshop import Workshop
from hotfluid.potentials.higher_virial import FEWEST_SAMPLES
from hotfluid.potentials.lennard_jones import LennardJones
from hotfluid.potentials.second_virial import power_sum
from hotfluid.thermo.fluid import Fluid, core_of
from hotfluid.thermo.virial import virial

_TABLES = (
    ("han2016_co2_md", "V_md_cm3_mol", "han2016_table3", "Table 3: CO2 against molecular dynamics"),
    ("han2016_co2_1000K", "V_nist_cm3_mol", "han2016_table4", "Table 4: CO2 at 1000 K against Span and Wagner"),
)
_PRINTED_A = -0.00243
#: That of vlw for CO2, in K.
_BOYLE = 700.7


def _volumes(model: str, table: dict[str, Any]) -> Array:
    return Fluid("CO2", model=model).state(T=table["T_K"], p=table["p_GPa"] * 1e9).V * 1e6


def _comparison(source: str, reference: str, name: str, title: str) -> Table:
    table = printed(source)
    columns, verdicts = {"T [K]": table["T_K"], "p [GPa]": table["p_GPa"], "V data": table[reference]}, []
    for model, tolerance in (("vhl", 0.06), ("vlw", 0.11)):
        ours, theirs = _volumes(model, table), table[f"V_{model}_cm3_mol"]
        columns |= compared(f"V {model}", theirs, ours)
        near = (np.abs(table["T_K"] - _BOYLE) < 1) & (model == "vlw")
        verdicts.append(verdict(f"The printed {model} volumes", percent(ours, theirs)[~near], tolerance, "%"))
        if near.any():
            verdicts.append(
                verdict("The vlw volume at the Boyle temperature", percent(ours, theirs)[near], tolerance, "%")
            )
    verdicts.append(verdict("vhl against the data", percent(columns["V vhl ours"], table[reference]), 4, "%"))
    note = f"Volumes are in cm³/mol. Near {_BOYLE} K, where B* is 0, the vlw volume hangs on the last digits of B*."
    return Table(name, title, columns, tuple(verdicts), note)


def _errors() -> Figure:
    figure, axes = new_figure(2, 2)
    for row, (source, reference, _, title) in enumerate(_TABLES):
        table = printed(source)
        for axis, model in zip(axes[2 * row :], ("vhl", "vlw")):
            errors = percent(_volumes(model, table), table[reference])
            dots = axis.scatter(table["p_GPa"], errors, c=table["T_K"], s=14, vmin=700, vmax=5100)
            axis.set(xlabel="pressure [GPa]", ylabel="error in volume [%]", xscale="linear" if row else "log")
            axis.set_title(f"{model}, {title[:7].lower()}: mean {np.abs(errors).mean():.3g}%")
    figure.colorbar(dots, ax=axes, label="temperature [K]")
    return Figure("The errors of both equations", figure)


def _misprint() -> Iterator[Item]:
    table = printed(_TABLES[0][0])
    T, p, theirs = table["T_K"], table["p_GPa"], table["V_vhl_cm3_mol"]
    model = replace(VHL, constants=lambda potential: VHL.constants(potential)._replace(a=_PRINTED_A))
    states = replace(core_of(Fluid("CO2", model="vhl")), model=model).states(("T", "p"), T, p * 1e9, T.shape)
    volumes = {f"a = {_PRINTED_A}, as printed": states["V"] * 1e6, "a = -0.0243": _volumes("vhl", table)}
    columns = {"T [K]": T, "p [GPa]": p, **compared("V", theirs, next(iter(volumes.values())))}
    verdicts = tuple(verdict(f"Table 3 with {case}", percent(V, theirs), 0.06, "%") for case, V in volumes.items())
    yield Table("han2016_misprint", "The constant a as printed", columns, verdicts, "Volumes are in cm³/mol.")
    figure, (axis,) = new_figure()
    for case, V in volumes.items():
        axis.plot(p, percent(V, theirs), ".", label=case)
    axis.set(xlabel="pressure [GPa]", ylabel="from the printed volume [%]", xscale="log")
    axis.legend()
    yield Figure("The effect of the misprint", figure)


def _coefficients(workshop: Workshop) -> Iterator[Item]:
    T, b0 = np.array([1.5, 2, 3, 4, 6, 10, 15, 20, 30, 50]), LennardJones()._b0
    samples = max(int(2e6 * workshop.effort), FEWEST_SAMPLES)
    found = workshop.each(lambda t: virial("lj", t, order=4, samples=samples, seed=int(10 * t)), T.tolist())
    C, D, error = (np.array([row[name] for row in found]) / b0**n for name, n in (("B3", 2), ("B4", 3), ("B4_err", 3)))
    fits = power_sum(T, C_STAR)[0], power_sum(T, D_STAR)[0]
    used = T > 3.85
    verdicts = (
        verdict("C* from T* = 4", percent(C, fits[0])[used], 2, "%"),
        verdict("D* from T* = 4", percent(D, fits[1])[used], 2, "%", 100 * (error / D)[used]),
    )
    columns = {"T*": T, **compared("C*", fits[0], C), **compared("D*", fits[1], D), "D* error": error}
    note = "The printed values come from the paper's fits; ours are B3/b0² and B4/b0³ of the Lennard-Jones fluid."
    yield Table("han2016_coefficients", "The third and fourth virial coefficients", columns, verdicts, note)
    figure, axes = new_figure(1, 2)
    fine = np.geomspace(T[0], T[-1], 100)
    for axis, name, terms, ours, bars in zip(axes, ("C*", "D*"), (C_STAR, D_STAR), (C, D), (None, error)):
        axis.plot(fine, power_sum(fine, terms)[0], label="the paper's fit")
        axis.errorbar(T, ours, bars, fmt="o", ms=4, label="ours")
        axis.set(xscale="log", xlabel="T*", ylabel=name)
        axis.minorticks_off()
        axis.set_xticks(ticks := [2, 5, 10, 20, 50], map(str, ticks))
        axis.legend()
    yield Figure("C* and D*", figure)


def items(workshop: Workshop) -> Iterator[Item]:
    yield from (_comparison(*table) for table in _TABLES)
    yield _errors()
    yield from _misprint()
    yield from _coefficients(workshop)
