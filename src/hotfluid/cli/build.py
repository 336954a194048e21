"""`hotfluid build`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hotfluid.cli import options
from hotfluid.cli.console import say


def build(
    sources: Annotated[Path, Argument(metavar="SOURCES", help="A file of sources, in TOML.")],
    output: Annotated[Path | None, Option(metavar="FILE", help="The fluid file to write.")] = None,
    plot: Annotated[Path | None, Option(metavar="FILE", help="Draw the deviations: .png, .pdf or .svg.")] = None,
    form: options.OutputFormat = options.Format.table,
    overwrite: options.Overwrite = False,
) -> None:
    """Your own substance on the model real, from measurements, CoolProp or a pair potential.

    It prints how far the fit lies from each source, in percent.

    \b
    Examples:
      hotfluid build h2s-sources.toml --output h2s.toml --plot deviations.png
      hotfluid state h2s.toml -T 600K -p 0.1GPa --errors
    """
    import numpy as np

    from hotfluid.base.errors import InputError
    from hotfluid.base.files import check_target
    from hotfluid.base.quantities import Quantity
    from hotfluid.cli.console import emit
    from hotfluid.fitting.substance.build import build as run
    from hotfluid.io.writing.output import render

    if output:
        if output.exists() and sources.exists() and output.samefile(sources):
            raise InputError(f"{output} is the file of sources; give the fluid file another name")
        check_target(output, overwrite)
    fluid = run(sources, plot=plot, overwrite=overwrite)
    rows = [row | {"set_aside": "yes" if row["set_aside"] else "no"} for row in fluid.deviations or []]
    names = ("quantity", "set_aside", "rows", "mean_percent", "worst_percent", "source")
    if output:
        fluid.save(output, overwrite=overwrite)
    emit(render(form, [{name: np.array([row[name] for row in rows]) for name in names}], Quantity))
    say(f"wrote {output}" if output else "note: nothing was saved; --output writes the fluid file")
