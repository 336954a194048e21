"""Fit the unlike pairs of the model `real`, and print the figures of docs/mixtures.md.

    python scripts/fit_pairs.py [--report]

Each pair gets factors on the combining rules' parameters, and water's a small correction too. It needs teqp, iapws and
../shared/data/outside. The report's comparison with Duan and Zhang 2006 needs the package DiadFit, which is only run.
"""

import json
import sys
import warnings

import numpy as np
import pandas as pd
from real.mixture_data import (
    aranovich_newton,
    cool_water_carbon_dioxide,
    gupta_critical,
    helium_hydrogen,
    henry_constants,
    multi_fluid_states,
    opening_pressure,
    seward_franck,
)
from scipy import optimize

import hotfluid as hf
from hotfluid.base.files import write_text
from hotfluid.data import FOLDER
from hotfluid.fitting.substance.pairs import ALL_PARAMETERS, as_errors, binary, difference, fit_pair, tendency
from hotfluid.thermo.fluid import core_of

#: Assumed: the least errors of a pair's size and B; the share of its attraction that is unknown where no data fix it;
#: and that of a pair with a polar molecule. See `pair_sizes`.
FLOOR, UNKNOWN_SHARE, POLAR = np.array([0.01, 0.02]), 0.05, 0.75


def water_carbon_dioxide(fluid):
    """Also to the multi-fluid model in teqp, up to 0.2 GPa. Their equation would split the fluid above 3 GPa however
    hot it is, which the last rows forbid."""
    T, p, x = (a.ravel() for a in np.meshgrid([873, 1073, 1273], [0.6e9, 1e9, 1.4e9], [0.08, 0.3, 0.5, 0.7, 0.92]))
    activities = np.log(fluid.state(T=T, p=p, x={"H2O": x}).activity / aranovich_newton(T, p, x)).ravel()
    thin = multi_fluid_states().query("first == 'H2O' and second == 'CO2'")
    state = fluid.state(T=thin["T"], p=thin.p, x=[0.5, 0.5])
    fugacities = (state.ln_phi - thin[["ln_phi1", "ln_phi2"]].to_numpy()).ravel()
    splitting = np.maximum(
        tendency(fluid, [800, 900, 1200, 1500, 2000, 2500], [2e9, 4e9, 7e9, 1e10, 1e10, 2e10])[0] - 0.9, 0
    )
    cool = cool_water_carbon_dioxide()
    ln_phi = fluid.state(T=cool["T"], p=cool.p, x={"CO2": cool.x}).ln_phi
    mixing = (ln_phi - cool[["ln_phi1", "ln_phi2"]].to_numpy()).ravel()
    return np.r_[mixing / 0.12, activities / 0.02, np.log(state.V / thin.V) / 0.01, fugacities / 0.03, splitting / 0.03]


def water_hydrogen(fluid):
    """Nearer to water's own critical point, the measured curve tells of the pure equation and not of the pair."""
    T, measured = np.array([850, 1125, 1375, 1750, 2100]), seward_franck().query("p > 6e7")
    p, x = gupta_critical(T)
    hot, cool = tendency(fluid, T, p), tendency(fluid, measured["T"], measured.p)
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
        "Fitted to the activities of Aranovich and Newton 1999, and to teqp up to 0.2 GPa",
    ),
    ("H2O", "H2"): (
        water_hydrogen,
        "Fitted to the critical curves of Gupta and others 2025, and of Seward and Franck 1981",
    ),
    ("H2", "He"): (hydrogen_helium, "Fitted to the volumes of mixing of Schöttler and Redmer 2018"),
}


def fitted(names, count=ALL_PARAMETERS):
    record = fit_pair(names, FITS[names][0], count)
    misses = FITS[names][0](binary(names, record))
    print(names, f"{count} parameters: chi² {misses @ misses:.1f} of {len(misses)}", flush=True)
    return json.loads(json.dumps(record), parse_float=lambda text: float(f"{float(text):.5g}"))


def against_multi_fluid(fluid):
    rows = multi_fluid_states().groupby(["first", "second"]).get_group(core_of(fluid).mixture.names)
    state = fluid.state(T=rows["T"], p=rows.p, x=[0.5, 0.5])
    return fluid, state, np.log(state.V / rows.V.to_numpy())


def carried_over(size):
    """For water with a larger non-polar gas: this factor on r_min, and a B2 that is fitted to teqp's N2 and CH4."""

    def record(x):
        return {"factors": {"length": round(size, 4)}, "correction": [float(x[0]), 0, 0, 0, float(x[1]), 0, 0, 0]}

    def residuals(x):
        return np.r_[*(against_multi_fluid(binary(("H2O", gas), record(x)))[2] / 0.02 for gas in ("N2", "CH4")), x]

    return record(optimize.least_squares(residuals, [0.5, 0.5], diff_step=1e-4, ftol=1e-4).x.round(4))


def dissolved(gas, record):
    """With the part of the correction for hydrogen bonds fitted to Henry's constant of this gas in water."""
    T, known = henry_constants(gas)

    def changed(x):
        return record | {"correction": [*record["correction"][:8], 0, *map(float, x), 0]}

    def residuals(x):
        state = binary(("H2O", gas), changed(x)).state(T=T, p=6e6, x=[1, 0])
        return np.r_[(state.ln_phi[:, 1] + np.log(6e6 / known)) / 0.1, x / 10]

    best = optimize.least_squares(residuals, [1.0, 1.0], diff_step=1e-4, ftol=1e-4)
    print(gas, f"in water: Henry's constant within {0.1 * np.abs(best.fun[:-2]).max():.2f} in its logarithm")
    return changed(best.x.round(4))


def refit():
    """A fitted pair's errors are how far a fit with fewer parameters lies from it. A rule's are how far it misses
    the pairs that it was not made from."""
    wet, light, dry = FITS
    known = {wet: fitted(wet), light: fitted(light, 12), dry: fitted(dry, 3)}
    errors = {names: difference(names, known[names], fitted(names, count)) for names, count in zip(FITS, (12, 8, 2))}
    errors[wet][1] = as_errors(*against_multi_fluid(binary(wet, known[wet])))[1]
    others = carried_over(float(np.mean([fitted(names, 2)["factors"]["length"] for names in (wet, light)])))
    peers = set(zip(multi_fluid_states()["first"], multi_fluid_states()["second"])) - {wet}

    def missed(record, water):
        return [as_errors(*against_multi_fluid(binary(n, record))) for n in peers if (n[0] == "H2O") == water]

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

    def entry(record, own, source, is_polar, share=UNKNOWN_SHARE, has_known_gap=False):
        sizes = [*np.hypot(FLOOR, own).round(3).tolist(), share, POLAR * is_polar]
        return (
            {"factors": {}, "correction": []}
            | record
            | {"errors": sizes, "source": source, "has_known_gap": has_known_gap}
        )

    rules = {
        "water with another non-polar gas": entry(
            others, carried, "No dense data: larger than additive, as CO2-H2O and H2-H2O are", True
        ),
        "non-polar": entry({}, plain, "No data: the combining rules, for two non-polar gases", False),
        "polar": entry({}, polar, "No data: the combining rules, for a polar molecule with any other", True),
    }
    own = {
        "-".join(sorted(names)): entry(known[names], errors[names], FITS[names][1], names != dry, 0, names == light)
        for names in FITS
    }
    for gas in ("He", "Ne"):
        source = "No dense data: as H2-H2O, and fitted to Henry's constant of IAPWS 2004"
        own[f"H2O-{gas}"] = entry(dissolved(gas, known[light]), carried, source, True)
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
    for name, fluid in (("fitted", hf.Fluid(["H2", "He"])), ("by the combining rules", binary(("H2", "He"), {}))):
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
