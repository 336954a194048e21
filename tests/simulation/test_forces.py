import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import outside, outside_path

import hotfluid as hf
from hotfluid.potentials.pair import unlike_pair
from hotfluid.simulation.engine import driver
from hotfluid.simulation.engine.driver import Engine, Metropolis
from hotfluid.simulation.engine.md import Motion
from hotfluid.simulation.engine.workspace import ENERGY, FIRST_PLANE, HYPERVIRIAL, PAIRS, PLANES, VIRIAL
from hotfluid.simulation.plan import Request, make_plan
from hotfluid.simulation.start import lattice
from hotfluid.simulation.stepper import Stepper
from hotfluid.simulation.system import System
from hotfluid.thermo.fluid import core_of

PURE = {"lj": hf.LennardJones(), "exp6": hf.Exp6(11)}
R = np.geomspace(0.5, 5, 300)
SECOND = {
    "lj": hf.LennardJones(epsilon=2, sigma=1.2, reduced=True),
    "exp6": hf.Exp6(14, epsilon=2, r_min=1.2, reduced=True),
}


def scattered(kind, mixed, N, rho, seed, spread=0.15):
    tables = (hf.Tabulated(size * R, depth * PURE["lj"].energy(R), reduced=True) for size, depth in ((1, 1), (1.2, 2)))
    parts = ([PURE[kind], SECOND[kind]] if kind in PURE else [*tables])[: 1 + mixed]
    random = np.random.default_rng(seed)
    kinds = random.integers(len(parts), size=N).astype(np.int32)
    pairs = tuple(tuple(unlike_pair(a, b) for b in parts) for a in parts)
    system = System(pairs, tuple(np.bincount(kinds, minlength=len(parts))), 5.0, (N / rho) ** (1 / 3))
    return system, lattice(system) + random.normal(0, spread * system.spacing, (N, 3)), kinds


def all_pairs(system, positions, kinds, cutoff):
    """Separations, distances, and u with two derivatives, the slow and plain way."""
    d = positions[:, None] - positions
    d -= system.box * np.round(d / system.box)
    r = np.linalg.norm(d, axis=-1) + np.diag([1e9] * len(kinds))
    u = np.zeros((3, *r.shape))
    for (i, j), pair in np.ndenumerate(np.array(system.pairs)):
        chosen = (kinds[:, None] == i) & (kinds == j) & (r < cutoff)
        for order in range(3):
            u[order][chosen] = pair.epsilon * pair.energy(r[chosen] / pair.length, order) / pair.length**order
    return d, r, u


@settings(max_examples=60)
@given(
    st.sampled_from(list(PURE)),
    st.booleans(),
    st.integers(2, 400),
    st.sampled_from([0.01, 0.5, 2.0]),
    st.floats(0.2, 1),
    st.integers(0, 99),
)
def test_any_system_gives_the_sums_over_all_pairs(kind, mixed, N, rho, share, seed):
    # Exp-6 is scattered so widely that pairs enter its core.
    system, positions, kinds = scattered(kind, mixed, N, rho, seed, 0.1 if kind == "lj" else 2)
    cutoff = max(share * system.box / 2, 0.45)
    d, r, u = all_pairs(system, positions, kinds, cutoff)
    ours = Engine(system, cutoff, 0.1 * seed / 99 * system.box).measure(positions, kinds, True)
    sums = [u[0].sum() / 2, -(r * u[1]).sum() / 2, (r * u[1] + r * r * u[2]).sum() / 2]
    assert ours.samples[0, [ENERGY, VIRIAL, HYPERVIRIAL]] == approx(sums, rel=1e-10, abs=1e-10)
    forces = -(d * (u[1] / r)[..., None]).sum(axis=1)
    assert ours.velocities == approx(forces, abs=1e-11 * (1 + np.abs(forces).max()))
    assert ours.distances.sum() == (r < cutoff).sum() // 2


@pytest.mark.parametrize("mixed", [False, True])
@pytest.mark.parametrize("kind", ["lj", "exp6", "table"])
@pytest.mark.parametrize(("single", "bits"), [(True, None), (False, 256), (True, 256), (False, None)])
def test_every_precision_and_width_gives_those_sums(kind, mixed, single, bits, monkeypatch):
    if bits:
        monkeypatch.setattr(driver, "widest_vector", lambda: bits)
    system, positions, kinds = scattered(kind, mixed, 301, 0.9, 1, 0.1)
    d, r, u = all_pairs(system, positions, kinds, 2.6)
    ours, tolerance = Engine(system, 2.6, 0.3, single=single).measure(positions, kinds, True), 3e-5 if single else 3e-6
    sums = [u[0].sum() / 2, -(r * u[1]).sum() / 2, (r * u[1] + r * r * u[2]).sum() / 2, (r < 2.6).sum() / 2]
    assert ours.samples[0, [ENERGY, VIRIAL, HYPERVIRIAL, PAIRS]] == approx(sums, rel=tolerance)
    forces = -(d * (u[1] / r)[..., None]).sum(axis=1)
    assert ours.velocities == approx(forces, abs=tolerance * np.abs(forces).max())
    assert ours.distances.sum() == sums[-1]
    if mixed and (kind == "exp6" or not bits):
        arguments = positions, kinds, np.arange(301, dtype=np.int32), 0.2, np.random.default_rng(1).random((100, 6))
        moved = Metropolis(system, 2.6, single).sweep(*arguments)[0]
        monkeypatch.undo()
        assert moved == approx(Metropolis(system, 2.6).sweep(*arguments)[0], rel=1e-12)


@pytest.mark.parametrize(("T", "rho"), [(20, 1.0), (0.8, 0.85), (2, 0.1)])
def test_lists_that_last_longer_miss_almost_nothing(T, rho):
    """The last sample of a stretch, from old lists, against that of new ones at the same positions."""
    plan = make_plan(core_of("lj").mixture, T, rho, Request(N=500, cutoff=2.5, equilibrate=300), 1)
    stepper, settings, missed = Stepper(plan, 1), plan.settings, []
    now = stepper.equilibrate(stepper.equilibrate(stepper.equilibrate(stepper.begin())))
    engine = Engine(plan.system, 2.5, settings.skin, tolerance=settings.tolerance)
    for steps in range(10, 110, 2):
        before, after = (
            engine.move(
                now.positions,
                now.velocities,
                now.kinds,
                Motion(n, 1, settings.dt, settings.dt, T, 1.0, 1e9, False),
                np.zeros((n, 3)),
                np.zeros((n, 0, 4)),
            )
            for n in (steps, steps + 1)
        )
        missed.append(after.samples[-1, VIRIAL] - engine.measure(before.positions, now.kinds).samples[0, VIRIAL])
    assert abs(np.mean(missed)) / (3 * 500 * T) < 3e-6
    assert (
        after.lists_made
        < 0.7
        * Engine(plan.system, 2.5, settings.skin)
        .move(
            now.positions,
            now.velocities,
            now.kinds,
            Motion(109, 1, settings.dt, settings.dt, T, 1.0, 1e9, False),
            np.zeros((109, 3)),
            np.zeros((109, 0, 4)),
        )
        .lists_made
    )


def test_the_stress_across_a_plane_is_the_force_of_the_pairs_that_cross_it():
    system, positions, kinds = scattered("exp6", True, 200, 1.5, 1)
    d, r, u = all_pairs(system, positions, kinds, 2.5)
    ours = Engine(system, 2.5, 0.2).measure(positions, kinds).samples[0, FIRST_PLANE:]
    for plane in (0, 5, PLANES - 1):
        above = (positions[:, 2] - plane * system.box / PLANES) % system.box
        crossing = above[:, None] < d[..., 2]
        near = np.minimum(above, system.box - above) < system.box / PLANES
        kinetic = system.T * near.sum() / (2 * system.box / PLANES)
        assert ours[plane] == approx(-(u[1] * d[..., 2] / r)[crossing].sum() + kinetic, rel=1e-10)


@pytest.mark.parametrize("kind", PURE)
def test_forces_are_the_slope_of_the_energy(kind):
    system, positions, kinds = scattered(kind, True, 150, 1.0, 2)
    engine, direction = Engine(system, 2.5, 0.3), np.random.default_rng(3).normal(size=positions.shape)
    ahead, behind = (engine.measure(positions + h * direction, kinds).samples[0, ENERGY] for h in (1e-7, -1e-7))
    assert (behind - ahead) / 2e-7 == approx((engine.measure(positions, kinds).velocities * direction).sum(), rel=1e-6)


def test_a_droplet_that_overflows_the_lists_gets_more_room():
    drop, positions, kinds = scattered("lj", False, 500, 1.0, 4)
    system = System(drop.pairs, drop.counts, 1.0, 60.0)
    energy = all_pairs(system, positions, kinds, 5)[2][0].sum() / 2
    assert Engine(system, 5, 0.5).measure(positions, kinds).samples[0, ENERGY] == approx(energy, rel=1e-11)
    moved = Metropolis(system, 5).sweep(positions, kinds, np.arange(500, dtype=np.int32), 0.1, np.full((1, 6), 0.5))
    assert moved[2][1] == 1


@pytest.mark.parametrize(("kind", "N"), [("lj", 60), ("exp6", 60), ("exp6", 450)])
def test_monte_carlo_makes_the_decisions_of_a_plain_metropolis_loop(kind, N):
    system, positions, kinds = scattered(kind, True, N, 0.7, 5)
    numbers = np.random.default_rng(6).random((120, 6)) ** [2, 1, 1, 1, 1, 1]
    ours = Metropolis(system, 2.1).sweep(positions, kinds, np.arange(N, dtype=np.int32), 0.4, numbers)
    energy = all_pairs(system, positions, kinds, 2.1)[2][0].sum() / 2
    for row in numbers:
        x, k, i, j = positions.copy(), kinds.copy(), int(row[1] * N), int(row[2] * N)
        if row[0] < 0.1:
            k[[i, j]] = k[[j, i]]
        else:
            x[i] += 0.4 * (2 * row[2:5] - 1)
        new = all_pairs(system, x, k, 2.1)[2][0].sum() / 2
        if np.log(row[5]) < (energy - new) / system.T:
            positions, kinds, energy = x, k, new
    assert ours[0] == approx(positions, rel=1e-13)
    assert np.array_equal(ours[1], kinds)
    assert ours[2].min() > 0


@pytest.mark.parametrize(("kind", "N", "spread"), [("lj", 60, 0.1), ("lj", 900, 0.4), ("exp6", 450, 0.15)])
def test_energies_that_are_kept_change_no_decision(kind, N, spread):
    """The widest spread starts with overlaps, whose energies are huge."""
    system, positions, kinds = scattered(kind, False, N, 0.7, 5, spread)
    keeping, fresh, order = Metropolis(system, 2.1), Metropolis(system, 2.1), np.arange(N, dtype=np.int32)
    plain = positions
    for numbers in np.random.default_rng(6).random((8, N, 6)):
        positions = keeping.sweep(positions, kinds, order, 0.4, numbers)[0]
        for row in numbers:
            plain = fresh.sweep(plain.copy(), kinds, order, 0.4, row[None])[0]
    kept, exact = keeping._known[1], all_pairs(system, positions, kinds, 2.1)[2][0].sum(axis=1)
    assert np.array_equal(positions, plain) and np.isfinite(kept).mean() > 0.9
    assert kept[np.isfinite(kept)] == approx(exact[np.isfinite(kept)], rel=1e-9, abs=1e-9)


def test_the_nist_configurations_to_every_printed_digit():
    for row in outside("nist_lj_config_reference").itertuples():
        options = {"T": 1, "start": outside_path(f"nist_lj_config{row.config}.xyz"), "cutoff": row.rc_sigma}
        bare, whole = (hf.simulate("lj", **options, steps=0, equilibrate=0, tail=tail) for tail in (False, True))
        ours = row.N * np.array([bare.u_res, 3 * (bare.Z - 1), whole.u_res - bare.u_res])
        assert [float(f"{value:.4e}") for value in ours] == [row.U_pair_eps, row.W_pair_eps, row.U_tail_eps]


@pytest.mark.parametrize("method", ["md", "mc"])
def test_the_tail_is_counted_once(method):
    options = {"T": 2, "rho": 0.8, "N": 108, "cutoff": 2.5, "steps": 50, "equilibrate": 0, "seed": 1, "method": method}
    on, off = (hf.simulate("lj", **options, tail=tail) for tail in (True, False))
    assert (on.u_res - off.u_res, on.p - off.p) == approx((-0.42835, -0.68442), abs=1e-5)
