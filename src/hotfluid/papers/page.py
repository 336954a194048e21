"""A report as one self-contained HTML page."""

import base64
import io
import math
from collections.abc import Mapping
from html import escape
from typing import Any

from hotfluid._version import __version__
from hotfluid.papers.items import Figure, Item, Table, Verdict

_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem; color: #1c1c1c; }
h2 { margin-top: 3rem; border-bottom: 1px solid #bbb; }
img { max-width: 100%; }
.rows { max-height: 22rem; overflow: auto; border: 1px solid #ddd; width: fit-content; max-width: 100%; }
table { border-collapse: collapse; font-size: 0.85rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.15rem 0.6rem; text-align: right; }
th { position: sticky; top: 0; background: #eee; }
tr:nth-child(even) { background: #f7f7f7; }
ul.verdicts { list-style: none; padding: 0; }
.holds, .fails { display: inline-block; width: 3.2rem; font-weight: 600; }
.holds { color: #176b2c; }
.fails { color: #b3261e; }
"""


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return escape(value)
    return f"{value:.5g}" if math.isfinite(value) else ""


def _verdict(verdict: Verdict) -> str:
    word = "holds" if verdict.holds else "fails"
    return f'<li><span class="{word}">{word}</span> {escape(verdict.text)}</li>'


def _table(table: Table) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in table.columns)
    rows = "\n".join(
        f"<tr>{''.join(f'<td>{_cell(value)}</td>' for value in row)}</tr>" for row in zip(*table.columns.values())
    )
    return (
        f'<ul class="verdicts">{"".join(map(_verdict, table.verdicts))}</ul>\n'
        f'<div class="rows"><table><tr>{head}</tr>\n{rows}</table></div>\n<p>As data: <code>{table.name}.csv</code></p>'
    )


def _figure(figure: Figure) -> str:
    image = io.BytesIO()
    figure.figure.savefig(image, format="png", dpi=100)
    return (
        f'<img alt="{escape(figure.title)}" src="data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}">'
    )


def page(papers: Mapping[str, tuple[str, list[Item]]], effort: float) -> str:
    """From each paper's citation and items."""
    contents, sections = [], []
    for name, (citation, items) in papers.items():
        verdicts = [verdict.holds for item in items if isinstance(item, Table) for verdict in item.verdicts]
        contents.append(
            f'<li><a href="#{name}">{escape(citation)}</a> {sum(verdicts)} of {len(verdicts)} checks hold.</li>'
        )
        sections.append(f'<h2 id="{name}">{escape(citation.partition(":")[0])}</h2>')
        for item in items:
            sections += [f"<h3>{escape(item.title)}</h3>", f"<p>{escape(item.note)}</p>" * bool(item.note)]
            sections.append(_table(item) if isinstance(item, Table) else _figure(item))
    length = "short; <code>--full</code> makes them longer" if effort <= 1 else "long"
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>The papers, recomputed</title><style>{_STYLE}</style></head><body>",
            "<h1>The papers, recomputed</h1>",
            f"<p>hotfluid {__version__} computed every value marked “ours”, and every verdict. A difference is ours",
            f"less the printed value. Errors are one standard error. The simulations are {length}.</p>",
            f"<ul>{''.join(contents)}</ul>",
            *sections,
            "</body></html>\n",
        ]
    )
