"""Fit the unlike pairs of the model `real`, and print the figures of docs/mixtures.md.

    python scripts/fit_pairs.py [--report]

Each pair gets factors on the combining rules' parameters, and water's a small correction too. It needs teqp, and
../shared/data/outside. The report's comparison with Duan and Zhang 2006 needs the package DiadFit, which is only run.
"""

import json
import sys
import warnings

import numpy as np
import pandas as pd
from real.mixture_data import (
    aranovich_newton,
    gupta_critical,
    helium_hydrogen,
    multi_fluid_states,
    opening_pressure,
    seward_franck,
)
from scipy import optimize

import hotfluid as hf
from hotfluid.base.files import write_text
from hotfluid.base.units import AVOGADRO, GAS_CONSTANT
from hotfluid.data import FOLDER
from hotfluid.substances.unlike import with_factors
from hotfluid.thermo.fluid import core_of, fluid_of

#: The factors, and how far their logarithms may stray; then how far each coefficient of the correction may.
NAMES, LEEWAY = ("epsilon", "length", "alpha", "lambda_"), np.array([0.4, 0.04, 0.02, 0.5, *[1, 3, 3, 3] * 2])
#: The least errors of a pair, which are assumed.
FLOOR = np.array([0.005, 0.02])


def binary(first, second, record):
    own = [hf.Fluid(name).components[0].potential for name in (first, second)]
    pair, correction = with_factors(*own, record.get("factors", {})), tuple(record.get("correction", ()))
    return fluid_of(
        core_of([first, second]).changed(
            pairs=((own[0], pair), (pair, own[1])), corrections=(((), correction), (correction, ()))
        )
    )


def water_carbon_dioxide(fluid):
    """Also to the multi-fluid model in teqp, below 0.1 GPa. Their equation would split the fluid above 3 GPa however
    hot it is, which the last rows forbid."""
    T, p, x = (a.ravel() for a in np.meshgrid([873, 1073, 1273], [0.6e9, 1e9, 1.4e9], [0.08, 0.3, 0.5, 0.7, 0.92]))
    activities = np.log(fluid.state(T=T, p=p, x={"H2O": x}).activity / aranovich_newton(T, p, x)).ravel()
    thin = multi_fluid_states().query("first == 'H2O' and second == 'CO2'")
    state = fluid.state(T=thin["T"], p=thin.p, x=[0.5, 0.5])
    fugacities = (state.ln_phi - thin[["ln_phi1", "ln_phi2"]].to_numpy()).ravel()
    splitting = np.maximum(
        _tendency(fluid, [800, 900, 1200, 1500, 2000, 2500], [2e9, 4e9, 7e9, 1e10, 1e10, 2e10])[0] - 0.9, 0
    )
    return np.r_[activities / 0.02, np.log(state.V / thin.V) / 0.01, fugacities / 0.03, splitting / 0.03]


def _tendency(fluid, T, p):
    """The largest of -d ln(phi2/phi1) / d ln(x2/x1), which is 1 on the critical curve, and the x2 that has it."""
    ratio = np.linspace(-3, 3, 61)
    ln_phi = fluid.state(T=np.c_[T], p=np.c_[p], x={fluid.components[1].name: 1 / (1 + np.exp(-ratio))}).ln_phi
    found = -np.diff(ln_phi[..., 1] - ln_phi[..., 0]) / np.diff(ratio)
    weights = np.exp(30 * (found - found.max(axis=1, keepdims=True)))
    return found.max(axis=1), weights @ (1 / (1 + np.exp(-ratio[1:] + 0.05))) / weights.sum(axis=1)


def water_hydrogen(fluid):
    """Nearer to water's own critical point, the measured curve tells of the pure equation and not of the pair."""
    T, measured = np.array([850, 1125, 1375, 1750, 2100]), seward_franck().query("p > 6e7")
    p, x = gupta_critical(T)
    hot, cool = _tendency(fluid, T, p), _tendency(fluid, measured["T"], measured.p)
    volumes = fluid.state(T=measured["T"], p=measured.p, x={"H2": measured.x}).V / measured.V.to_numpy()
    return np.r_[
        (hot[0] - 1) / 0.02,
        (hot[1] - x) / 0.3,
        (cool[0] - 1) / 0.06,
        (cool[1] - measured.x) / 0.1,
        np.log(volumes) / 0.05,
    ]


def mixing_misses(fluid, rows):
    """In ln V, less the source's own offsets for the two pure fluids, which come from the rows that are fitted."""
    state = fluid.state(T=rows["T"], p=rows.p, x={"He": rows.x})
    misses, shares = np.log(state.V / rows.V.to_numpy()), state.x * state.partial_volume / state.V[:, None]
    for own in rows.groupby("series").indices.values():
        used = own[~rows.held_out.to_numpy()[own]]
        misses[own] -= shares[own] @ np.linalg.lstsq(shares[used], misses[used])[0]
    return misses


def hydrogen_helium(fluid):
    return mixing_misses(fluid, rows := helium_hydrogen())[~rows.held_out] / 0.008


FITS = {
    ("H2O", "CO2"): (
        water_carbon_dioxide,
        "Fitted to the activities of Aranovich and Newton 1999, and to teqp below 0.1 GPa",
    ),
    ("H2O", "H2"): (
        water_hydrogen,
        "Fitted to the critical curves of Gupta and others 2025, and of Seward and Franck 1981",
    ),
    ("H2", "He"): (hydrogen_helium, "Fitted to the volumes of mixing of Schöttler and Redmer 2018"),
}


def fitted(names, count):
    """With the first so many parameters free."""

    def record(x):
        values = np.pad(x, (0, len(LEEWAY) - count)) * LEEWAY
        return {
            "factors": dict(zip(NAMES, np.exp(values[:4]).tolist())),
            "correction": values[4:].tolist() * (count > 4),
        }

    def residuals(x):
        return np.r_[np.nan_to_num(FITS[names][0](binary(*names, record(x - 10))), nan=100), x - 10]

    best = optimize.least_squares(residuals, np.full(count, 10.0), diff_step=1e-5, ftol=1e-4)
    print(names, f"chi² {2 * best.cost:.1f} of {len(best.fun)}", (best.x - 10).round(1), flush=True)
    return json.loads(json.dumps(record(best.x - 10)), parse_float=lambda text: float(f"{float(text):.5g}"))


def _as_errors(fluid, state, misses):
    """The root mean squares of ln V in the dense states, and of B2 in the thin ones, as `Unlike.errors` has them."""
    volume = AVOGADRO * core_of(fluid).mixture.pairs[0][1].length ** 3
    by_B2 = 0.5 * 500 * volume * state.rho**2 * GAS_CONSTANT / state.bulk_modulus
    fluid_states, dense = np.isin(state.status, ["ok", "extrapolated"]), state.p > 5e8
    parts = (fluid_states & dense, np.ones_like(misses)), (fluid_states & ~dense, by_B2)
    return np.array([np.linalg.norm(misses[rows]) / (np.linalg.norm(unit[rows]) or 1) for rows, unit in parts])


def difference(names, record, other):
    given = {"T": np.geomspace(750, 3000, 5)[:, None], "p": np.geomspace(3e7, 3e10, 10), "x": [0.5, 0.5]}
    fluid = binary(*names, record)
    state = fluid.state(**given)
    return _as_errors(fluid, state, np.log(binary(*names, other).state(**given).V / state.V))


def against_multi_fluid(fluid):
    rows = multi_fluid_states().groupby(["first", "second"]).get_group(core_of(fluid).mixture.names)
    state = fluid.state(T=rows["T"], p=rows.p, x=[0.5, 0.5])
    return fluid, state, np.log(state.V / rows.V.to_numpy())


def carried_over(size):
    """For water with a larger non-polar gas: this factor on r_min, and a B2 that is fitted to teqp's N2 and CH4."""

    def record(x):
        return {"factors": {"length": round(size, 4)}, "correction": [float(x[0]), 0, 0, 0, float(x[1]), 0, 0, 0]}

    def residuals(x):
        return np.r_[*(against_multi_fluid(binary("H2O", gas, record(x)))[2] / 0.02 for gas in ("N2", "CH4")), x]

    return record(optimize.least_squares(residuals, [0.5, 0.5], diff_step=1e-4, ftol=1e-4).x.round(4))


def refit():
    """A fitted pair's errors are how far a fit with fewer parameters lies from it. A rule's are how far it misses
    the pairs that it was not made from."""
    wet, light, dry = FITS
    known = {names: fitted(names, len(LEEWAY) if names != dry else 3) for names in FITS}
    errors = {names: difference(names, known[names], fitted(names, 2 if names == dry else 8)) for names in FITS}
    errors[wet][1] = _as_errors(*against_multi_fluid(binary(*wet, known[wet])))[1]
    others = carried_over(float(np.mean([fitted(names, 2)["factors"]["length"] for names in (wet, light)])))
    peers = set(zip(multi_fluid_states()["first"], multi_fluid_states()["second"])) - {wet}

    def missed(record, water):
        return [_as_errors(*against_multi_fluid(binary(*n, record))) for n in peers if (n[0] == "H2O") == water]

    def pooled(*groups):
        return np.max([np.sqrt(np.mean(np.square(group), axis=0)) for group in groups], axis=0)

    plain = pooled([difference(dry, known[dry], {})], missed({}, False), [errors[dry]])
    carried = pooled(
        [plain],
        [errors[wet]],
        [errors[light]],
        [difference(names, known[names], others) for names in (wet, light)],
        missed(others, True),
    )
    polar = pooled([carried], [difference(names, known[names], {}) for names in (wet, light)], missed({}, True))

    def entry(record, own, source):
        return (
            {"factors": {}, "correction": []}
            | record
            | {"errors": np.hypot(FLOOR, own).round(3).tolist(), "source": source}
        )

    rules = {
        "water with He or Ne": entry(known[light], carried, "No data: as H2-H2O"),
        "water with another non-polar gas": entry(
            others, carried, "No dense data: larger than additive, as CO2-H2O and H2-H2O are"
        ),
        "non-polar": entry({}, plain, "No data: the combining rules, for two non-polar gases"),
        "polar": entry({}, polar, "No data: the combining rules, for NH3 with any other"),
    }
    own = {"-".join(sorted(names)): entry(known[names], errors[names], FITS[names][1]) for names in FITS}
    write_text(
        FOLDER / "real/pairs.json", json.dumps({"fitted": own, "others": rules}, indent=1, ensure_ascii=False) + "\n"
    )


def report():
    T, p, x = np.random.default_rng(11).uniform([900, 0.6e9, 0.1], [1250, 1.4e9, 0.9], (500, 3)).T
    for model in ("real", "reference"):
        misses = (
            hf.Fluid(["H2O", "CO2"], model=model).state(T=T, p=p, x={"H2O": x}).activity / aranovich_newton(T, p, x) - 1
        )
        print(f"H2O-CO2 activities, {model}: mean {np.abs(misses).mean():.2%}, at worst {np.abs(misses).max():.2%}")
    print("H2O-H2 opens at", {T: round(opening_pressure(T) / 1e9, 2) for T in (1000, 1500, 2000)}, "GPa")
    measured = seward_franck().query("p > 6e7")
    ladder = np.arange(550.0, 800)
    splits = np.isfinite(hf.solvus(["H2O", "H2"], T=ladder, p=np.c_[measured.p])[0].V)
    print("  its critical T less Seward and Franck's:", ladder[splits.sum(axis=1)] - measured["T"].to_numpy())
    rows = helium_hydrogen()
    for name, fluid in (("fitted", hf.Fluid(["H2", "He"])), ("by the combining rules", binary("H2", "He", {}))):
        misses = np.abs(mixing_misses(fluid, rows)[rows.held_out])
        print(f"H2-He, {name}: {len(misses)} rows set aside, {misses.mean():.2%}")
    for names, _ in multi_fluid_states().groupby(["first", "second"]):
        _, state, misses = against_multi_fluid(hf.Fluid(names))
        print(f"{'-'.join(names)} from teqp: {np.abs(misses).mean():.2%}, V_err {np.mean(state.V_err / state.V):.2%}")
    ladder, p = np.arange(400.0, 2500, 10), np.array([0.1, 0.25, 1, 3, 5, 10])
    for gas in ("CO2", "CH4", "N2", "He"):
        splits = np.isfinite(hf.solvus(["H2O", gas], T=ladder, p=np.c_[p] * 1e9)[0].V)
        print(f"H2O-{gas} splits at {p} GPa up to", (splits * ladder).max(axis=1), "K")
    import DiadFit

    T, p, x = (a.ravel() for a in np.meshgrid([1073.15, 1673.15], [0.2e9, 1e9, 5e9], [0.25, 0.75], indexing="ij"))
    ours = hf.Fluid(["H2O", "CO2"]).state(T=T, p=p, x={"H2O": x})
    peer = DiadFit.calc_prop_knownP_EOS_DZ2006(P_kbar=pd.Series(p / 1e8), T_K=pd.Series(T), XH2O=pd.Series(x))
    shown = {"T": T, "p": p / 1e9, "x": x, "V": ours.V * 1e6, "V_err": ours.V_err * 1e6, "status": ours.status}
    shown |= {"a_H2O": ours.activity[:, 0], "a_CO2": ours.activity[:, 1]}
    print(pd.concat([pd.DataFrame(shown), peer.filter(regex="(?i)volume|activity")], axis=1).round(3).to_string())


if __name__ == "__main__":
    warnings.simplefilter("ignore", hf.StatusWarning)
    report() if "--report" in sys.argv else refit()
