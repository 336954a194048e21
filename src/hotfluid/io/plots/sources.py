"""The plot of `build`: a substance beside its sources."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np

from hotfluid.io.plots.figures import new_figure, save


def plot_sources(parts: list[dict[str, Any]], title: str, path: Path) -> None:
    """A row of panels for each quantity, against p and against T. Hollow points were set aside; bars are our errors."""
    quantities, sources = (list(dict.fromkeys(part[key] for part in parts)) for key in ("quantity", "source"))
    figure, axes = new_figure(len(quantities), 2, title)
    figure.set_size_inches(10.5, 1.2 + 0.25 * len(sources) + 2.2 * len(quantities))
    for k, axis in enumerate(axes):
        along, unit = (("p", 1e9), ("T", 1))[k % 2]
        shown = [part for part in parts if part["quantity"] == quantities[k // 2] and np.isfinite(part[along]).any()]
        for part in shown:
            x, y, colour = part[along] / unit, 100 * part["misses"], f"C{sources.index(part['source'])}"
            axis.errorbar(x, y, 100 * np.nan_to_num(part["errors"]), fmt="none", ecolor=colour, alpha=0.2, lw=0.8)
            axis.plot(x, y, "o", ms=3.5, mew=0.7, color=colour, fillstyle="none" if part["set_aside"] else "full")
        if not shown:
            axis.set_axis_off()
            continue
        axis.axhline(0, color="0.4", lw=0.8)
        axis.set(xscale="log", xlabel="pressure [GPa]" if along == "p" else "temperature [K]")
        axis.set_yscale("symlog", linthresh=0.1)
        axis.set_ylim(min(axis.get_ylim()[0], -0.1), max(axis.get_ylim()[1], 0.1))
        axis.yaxis.set_major_formatter("{x:g}")
        axis.set_ylabel(f"{quantities[k // 2].replace('_', ' ')}\nours less theirs [%]")
    handles = [axes[0].plot([], [], "o", ms=4, color=f"C{k}")[0] for k in range(len(sources))]
    handles += axes[0].plot([], [], "o", ms=4, color="0.3", fillstyle="none")
    names = [textwrap.shorten(name, 60, placeholder="…").replace("$", r"\$") for name in sources]
    figure.legend(
        handles, [*names, "set aside; bars are our errors"], loc="outside lower center", ncols=2, frameon=False
    )
    save(figure, path)
