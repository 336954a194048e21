"""Check that a change leaves results as they were: a large seeded set of states, paths and short simulations.

    python scripts/same_results.py record before.npz    # on the old commit
    python scripts/same_results.py check before.npz     # on the new one; it lists what differs

It uses public names only, so it runs on any release from the second on.
"""

import sys
import warnings
from pathlib import Path

import numpy as np

import hotfluid as hf

SPECIES = ["He", "Ne", "Ar", "Kr", "Xe", "H2", "D2", "N2", "O2", "CO", "CO2", "CH4", "NH3", "H2O"]
THEORIES = ["reference", "ross", "wca", "ljd", "vlw"]
CLOSURES = ["entropy-closure", "entropy-closure-paper", "entropy-closure-generalised"]
PAIRS = [("T", "rho"), ("p", "V"), ("rho", "u"), ("V", "h"), ("rho", "s"), ("p", "u"), ("p", "h"), ("p", "s")]
# Rounding alone reaches this in a liquid at low pressure, whose Z is a difference of large terms.
TOLERANCE = 1e-5


def fluids():
    yield from ((name, {"model": model}) for name in SPECIES for model in ("real", "reference"))
    yield from (("lj", {"model": model}) for model in (*THEORIES, "mbwr", "tsien", "tsien-improved", *CLOSURES))
    yield from (("exp6", {"model": model}) for model in THEORIES)
    yield from (("CO2", {"model": model}) for model in ("vhl", "vlw", "ross"))
    for name in ("air", "H2O:0.6,CO2:0.4", "H2:0.8,He:0.2", "H2O:0.7,H2:0.3,N2:0", "H2O,CO2", "N2,CH4,H2"):
        yield from ((name, {"model": model}) for model in ("real", "reference"))
    for name in ("N2:0.3,Ar:0.7", "N2,Ar"):
        yield from ((name, own) for own in ({"mixing": "vdw1f"}, {"model": "ross", "mixing": "conformal"}))
    yield {"N2": 0.5, hf.Component(hf.Exp6(epsilon=120, r_min=3.8e-10), ideal_gas="Ar"): 0.5}, {"model": "real"}
    yield "H2O:0.5,CO2:0.5", {"pairs": {("H2O", "CO2"): {"epsilon": 200}}}
    yield str(Path(__file__).parents[1] / "tests/samples/fluid-v2.toml"), {}


def calls(fluid, random):
    reduced, count = fluid.components[0].potential.reduced, 60 if fluid.model in ("wca", "ljd") else 400
    low, high = ([0.6, 1e-3], [300, 3000]) if reduced else ([60, 1e4], [25_000, 2e11])
    T, p = np.exp(random.uniform(np.log(low), np.log(high), (count, 2))).T
    own = {} if fluid.fractions else {"x": random.dirichlet(np.ones(len(fluid.components)), count)}
    first = fluid.state(T=T, p=p, **own)
    yield "T p", lambda: first
    for pair in (*PAIRS, ("T", "s")):
        yield " ".join(pair), lambda pair=pair: fluid.state(**{name: getattr(first, name) for name in pair}, **own)
    yield "dense", lambda: fluid.state(T=T, rho=np.nanmax(first.rho) * random.uniform(size=count) ** 2, **own)
    if own:
        yield from ((f"solvus {k}", lambda k=k: hf.solvus(fluid, T=T[:40], p=p[:40])[k]) for k in (0, 1))
        return
    yield "large", lambda: fluid.state(T=np.tile(T, 30), p=np.tile(p, 30)) if count > 60 else first
    yield "melting T", lambda: hf.melting(fluid, T=T[:30])
    yield "melting p", lambda: hf.melting(fluid, p=p[:30])
    yield "virial", lambda: hf.virial(fluid, T[:10])
    start, speeds = ({"T0": 4, "p0": 2}, 3) if reduced else ({"T0": 800, "p0": 3e8}, 1000)
    ladder, speeds = start["p0"] * np.geomspace(0.1, 100, 8), speeds * np.arange(1, 5)
    yield "isentrope", lambda: hf.isentrope(fluid, **start, p=ladder)
    yield "hugoniot", lambda: hf.hugoniot(fluid, **start, p=ladder)
    yield "up", lambda: hf.hugoniot(fluid, **start, up=speeds)
    yield "release", lambda: hf.isentrope(fluid, start=hf.hugoniot(fluid, **start, up=speeds), p=start["p0"])
    yield "second", lambda: hf.hugoniot(fluid, start=hf.hugoniot(fluid, **start, up=speeds), up=0)
    yield "liquid", lambda: hf.hugoniot(fluid, T0=85, p0=1e5, Us=2 * speeds)
    yield "match", lambda: hf.impedance_match(fluid, standard=(2700, 5350, 1.34), flyer=speeds, error=9, **start)
    yield "scalar", lambda: fluid.state(T=T[0], p=p[0])


def everything():
    for k, (name, options) in enumerate(fluids()):
        label = f"{k} {name if isinstance(name, str) and len(name) < 30 else ''} {options}"
        for what, call in calls(hf.Fluid(name, **options), np.random.default_rng(k)):
            yield f"{label} {what}", call
    short = {"N": 108, "steps": 200, "equilibrate": 100, "seed": 1}
    for name, state in (("lj", {"T": 3, "rho": 0.8}), ("exp6", {"T": 9, "rho": 1.2}), ("CO2", {"T": 2000, "V": 3e-5})):
        for method in ("md", "mc"):
            yield f"{name} {method}", lambda a=name, b=state, c=method: hf.simulate(a, **b, **short, method=c)
    yield "mixture md", lambda: hf.simulate("H2O:0.5,CO2:0.5", T=2000, V=2e-5, **short)


def results():
    for label, call in everything():
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                found = call()
                found = found if isinstance(found, dict) else found.to_pandas()
            except hf.HotfluidError as error:
                found = {"error": str(error)}
        yield f"{label}: warnings", np.array(" | ".join(str(one.message) for one in caught))
        for name in found:
            column = np.asarray(found[name])
            yield f"{label}: {name}", column.astype(str) if column.dtype == object else column


def differences(old, new):
    if new is None or old.shape != new.shape:
        return "missing"
    if old.dtype.kind == "U":
        return (old != new).any() and f"{old[old != new][0]!s} -> {new[old != new][0]!s}"
    # Energies and entropies pass through zero.
    floor = np.median(np.abs(old[np.isfinite(old)])) if np.isfinite(old).any() else 0
    apart = ~np.isclose(new, old, rtol=TOLERANCE, atol=TOLERANCE * floor, equal_nan=True)
    return apart.any() and f"{apart.sum()} of {old.size}, as {old[apart][0]!r} -> {new[apart][0]!r}"


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    (task, path), found = sys.argv[1:], dict(results())
    if task == "record":
        np.savez(path, **found)
    else:
        stored = np.load(path)
        faults = [f"{name}: {text}" for name in stored if (text := differences(stored[name], found.get(name)))]
        print(
            *faults,
            f"{len(faults)} of {len(stored)} columns differ, of {sum(a.size for a in found.values())} values",
            sep="\n",
        )
        sys.exit(bool(faults))
