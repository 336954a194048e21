"""`hotfluid derive`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from hotfluid.cli import options
from hotfluid.cli.console import emit, progress, say


def derive(
    fluid: Annotated[
        str, Argument(metavar="POTENTIAL", help="A fluid file with one component, a species, lj or exp6.")
    ],
    T: Annotated[
        str, Option("-T", "--T", "--temperature", metavar="LOW:HIGH", help="The range; K if no unit is given.")
    ],
    p_max: Annotated[str, Option(metavar="VALUE", help="The highest pressure, as 50GPa.")],
    output: Annotated[Path, Option(metavar="FILE", help="The fluid file to write. The runs go in FILE.runs.")],
    seed: options.Seed = None,
    runs: Annotated[int, Option(help="How many states to simulate.")] = 120,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    alpha: options.Alpha = None,
    core: options.Core = None,
    plot: Annotated[Path | None, Option(metavar="FILE", help="Draw the errors here. Default: in FILE.runs.")] = None,
    overwrite: options.Overwrite = False,
) -> None:
    """A pair potential's own equation of state, from simulations of it.

    It takes a few minutes. If it is stopped, the same command resumes.

    \b
    Examples:
      hotfluid derive potential.toml -T 300:5000 --p-max 50GPa --output mine.toml
      hotfluid state mine.toml -T 1000K -p 10GPa
    """
    from hotfluid.base.errors import InputError
    from hotfluid.base.files import check_target
    from hotfluid.cli.reading import read_fluid, read_values
    from hotfluid.fitting.simulated.derive import derive as run
    from hotfluid.io.plots.figures import check_plot
    from hotfluid.substances.variables import to_molar
    from hotfluid.thermo.fluid import core_of

    check_target(output, overwrite)
    if plot:
        check_plot(plot, overwrite)
    chosen, folder = read_fluid(fluid, alpha, core), output.with_name(f"{output.name}.runs")
    if T.count(":") + T.count(",") != 1:
        raise InputError(f"-T is the lowest and the highest temperature, as 300:5000, not {T}")
    ends, pressures = (
        to_molar(core_of(chosen).mixture, *read_values(name, text, core_of(chosen).mixture.reduced).variable())[1]
        for name, text in (("T", f"{T}:2" if ":" in T else T), ("p", p_max))
    )
    picture = plot or folder / "errors.png"
    try:
        with progress("runs", in_lines=True) as advance:
            found = run(
                chosen,
                T=ends,
                p_max=pressures.squeeze(),
                seed=seed,
                runs=runs,
                output=folder,
                plot=picture,
                overwrite=True,
                threads=threads,
                scheduler=scheduler,
                progress=advance,
            )
    except KeyboardInterrupt:
        say("stopped; run the same command to resume")
        raise typer.Exit(130) from None
    found.save(output, overwrite=overwrite)
    figures = found.derivation or {}
    emit(
        [
            f"wrote {output}, model derived, from {figures['fitted']} runs; {figures['dropped']} more froze or split\n",
            f"error in Z on the {figures['held_out']} runs set aside: mean {figures['Z_mean_percent']:.2g}%, ",
            f"largest {figures['Z_max_percent']:.2g}%; see {picture}\n",
        ]
    )
