"""`hotfluid reproduce`."""

import logging
import textwrap
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from hotfluid.cli import options
from hotfluid.cli.console import emit, progress, say

_EFFORT = {False: 1.0, True: 10.0}


def reproduce(
    output: Annotated[Path, Option(metavar="FOLDER", help="Where report.html and the CSV files go.")],
    paper: Annotated[
        str | None, Argument(help="zhao2010, han2009, han2016, zhou1986 or entropy-closure. Default: all.")
    ] = None,
    full: Annotated[bool, Option("--full", help="Simulate ten times as long.")] = False,
    overwrite: options.Overwrite = False,
) -> None:
    """Recompute the five papers, as one HTML report.

    All five take some minutes. If it is stopped, the same command resumes.

    \b
    Examples:
      hotfluid reproduce --output report/
      hotfluid reproduce han2009 --output han/
    """
    from hotfluid.papers.items import Table
    from hotfluid.papers.reproduce import reproduce as write_report

    logging.getLogger("hotfluid.resume").disabled = True  # There are hundreds of runs.
    try:
        with progress("simulations") as advance:
            papers = write_report(paper, output, _EFFORT[full], overwrite, advance)
    except KeyboardInterrupt:
        say("stopped; run the same command to resume")
        raise typer.Exit(130) from None
    finally:
        logging.getLogger("hotfluid.resume").disabled = False
    for name, items in papers.items():
        for table in (item for item in items if isinstance(item, Table)):
            lines = [f"  {'holds' if verdict.holds else 'FAILS'}  {verdict.text}" for verdict in table.verdicts]
            emit([f"{name}, {table.title}\n", *(textwrap.fill(s, 80, subsequent_indent=" " * 9) + "\n" for s in lines)])
    emit([f"\nThe report is {output / 'report.html'}\n"])
