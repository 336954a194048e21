"""`hotfluid list`."""

import textwrap
from typing import Any

from hotfluid.cli import options
from hotfluid.cli.console import emit


def _entries() -> list[dict[str, str]]:
    from hotfluid.base.quantities import quantity_text
    from hotfluid.models.registry import MODELS
    from hotfluid.potentials.pair import parameters
    from hotfluid.potentials.registry import POTENTIALS, is_formula
    from hotfluid.substances.ideal_gas import gases
    from hotfluid.substances.mixing import RULES
    from hotfluid.substances.species import formulas, species_component, volume_errors
    from hotfluid.substances.unlike import stored_pairs
    from hotfluid.thermo.fluid import Fluid

    entries: list[tuple[str, str, str, list[str]]] = []
    for formula in formulas():
        default, best = "real", species_component(formula, "real")
        sizes = ", ".join(quantity_text(name, v, False) for name, v in parameters(best.potential).items() if v)
        details = [
            f"mean error in V: {error:g}% from {data}" for data, error in volume_errors(formula, default).items()
        ]
        limits = species_component(formula, "reference")._provenance.limits
        details.append(f"with reference: {limits.T_min:g} to {limits.T_max:g} K, up to {limits.p_max / 1e9:g} GPa")
        entries.append(("species", formula, f"{gases()[formula]['name']}; {default}, Exp-6 with {sizes}", details))
    known = stored_pairs()
    for name, record in (known["fitted"] | known["others"]).items():
        adds = f"the error of the pair's volume is {record['errors'][0]:.1%}"
        entries.append(("unlike pair", name, record["source"], [adds]))
    for kind, potential in POTENTIALS.items():
        summary = "Any potential, by its points in a fluid file; `hotfluid derive` makes its equation"
        if is_formula(potential):
            summary = f"{potential.__name__} in reduced units; default model {Fluid(kind).model}"
        entries.append(("potential", kind, summary, []))
    for model in MODELS.values():
        details = [
            f"{kind}: T* {r.T[0]:g} to {r.T[1]:g}, rho* {r.rho[0]:.4g} to {r.rho[1]:.4g}"
            + (f", alpha {r.alpha[0]:g}" + f" to {r.alpha[1]:g}" * (r.alpha[1] > r.alpha[0])) * (r.alpha[0] > 0)
            + f", packing up to {r.packing:g}" * (r.packing < 1)
            for kind, r in model.ranges.items()
        ]
        details = [model.range_note] if model.range_note else details
        entries.append(("model", model.name, f"{model.summary} ({model.reference})", details))
    entries += [("mixing rule", name, summary, []) for name, summary in RULES.items()]
    return [{"kind": k, "name": n, "summary": s, "range": " | ".join(d)} for k, n, s, d in entries]


def list_everything(form: options.OutputFormat = options.Format.table) -> None:
    """The species, unlike pairs, models and mixing rules, with their ranges."""
    from hotfluid.base.quantities import Quantity
    from hotfluid.io.writing.output import render

    entries = _entries()
    if form != "table":
        columns: dict[str, Any] = {key: [entry[key] for entry in entries] for key in entries[0]}
        emit(render(form, [columns], Quantity))
        return
    width, kind = 13, ""
    for entry in entries:
        if entry["kind"] != kind:
            emit(["\n" * bool(kind), entry["kind"].capitalize().removesuffix("s"), "s\n"])
            kind = entry["kind"]
        indent = f"  {entry['name']} ".ljust(width)
        if len(indent) > width:
            emit([indent.rstrip(), "\n"])
            indent = " " * width
        for text in filter(None, (entry["summary"], *entry["range"].split(" | "))):
            emit([textwrap.fill(text, 80, initial_indent=indent, subsequent_indent=" " * (width + 2)), "\n"])
            indent = " " * width
