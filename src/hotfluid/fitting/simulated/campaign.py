"""The runs of one derivation: an even spread, some set aside, and then more where the fit is least sure."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.base.errors import InputError, SimulationError
from hotfluid.fitting.simulated.equations import States, measured, usable
from hotfluid.fitting.simulated.least_squares import Basis, Solution, best_fit, misses
from hotfluid.fitting.simulated.region import Region
from hotfluid.models.reference.derived import range_terms
from hotfluid.models.reference.terms import exact_columns
from hotfluid.potentials.freezing import freezing_density
from hotfluid.potentials.pair import Potential
from hotfluid.simulation.folder import new_seed, stored_seed
from hotfluid.simulation.plan import Request
from hotfluid.simulation.sweep import sweep
from hotfluid.substances.derivation import Derivation, frozen
from hotfluid.thermo.fluid import core_of

# No cubic crystal has this many particles, which helps a fluid a little past freezing to stay one.
_RUN = {"N": 560, "steps": 10_000, "equilibrate": 1000}
_THIN = 0.3
_DEGREES, _ROUNDS = (5, 7, 9), 3
#: What the cutoff, the box and the time step may leave in Z, as a share of Z - 1.
_FLOOR = 3e-4
_MAP = (17, 13)


def _terms(ends: tuple[float, float], degree: int, potential: Potential, T: Array) -> Array:
    return range_terms(T, ends, degree)


def _scale(Z: Any) -> Any:
    """What an error in Z is a share of: Z, but 1 in a liquid near zero pressure."""
    return np.maximum(np.abs(Z), 1)


class Campaign:
    def __init__(
        self,
        region: Region,
        runs: int,
        seed: int | None,
        folder: Path | None,
        threads: int,
        scheduler: str | None,
        progress: Callable[[float, float], Any] | None,
    ):
        self.seed = seed if seed is not None else (folder and stored_seed(folder)) or new_seed()
        self._region, self._total, self._progress = region, runs, progress or (lambda done, total: None)
        self._folder, self._threads, self._scheduler = folder, threads, scheduler
        self._bases = [Basis(partial(_terms, region.T, n), np.arange(n + 1.0)) for n in _DEGREES]
        self._batches: list[Any] = []

    @property
    def _runs(self) -> Any:
        import pandas

        return pandas.concat(self._batches, ignore_index=True)

    def _simulate(self, T: Array, rho: Array, held_out: Any) -> None:
        """Thin states collide seldom, and so need more steps."""
        is_thin = rho * exact_columns(self._region.potential, T)[:, 0] < _THIN
        for rows, length in ((is_thin, 2.0), (~is_thin, 0.6)):
            if rows.any():
                self._batch(T[rows], rho[rows], np.broadcast_to(held_out, T.shape)[rows], round(length * _RUN["steps"]))

    def _batch(self, T: Array, rho: Array, held_out: Any, steps: int) -> None:
        done, options = sum(map(len, self._batches)), dict[str, Any](_RUN, steps=steps)
        request = Request(**options, seed=self.seed, precision="mixed")
        result = sweep(
            core_of(self._region.potential).mixture,
            *(T, rho, request, self._folder, self._threads, self._scheduler),
            lambda finished, _: self._progress(done + finished, self._total),
        )
        runs = result.to_pandas()
        if (runs.phase == "failed").mean() > 0.3:
            raise SimulationError(f"most runs failed: {next(note for note in result.notes if 'failed' in note)}")
        if any(self._region.potential._core_note in note for note in result.notes):
            raise InputError(f"at the highest pressure {self._region.potential._core_note}, or lower p_max")
        is_known = np.isfinite(np.array(list(measured(runs).values()))).all(axis=(0, 1))
        self._batches.append(runs.assign(held_out=held_out, usable=usable(runs) & is_known))

    def _part(self, held_out: bool) -> tuple[Any, States]:
        runs = self._runs.query("usable and held_out == @held_out")
        if len(runs) < (1 if held_out else 8):
            raise SimulationError("too few runs stayed fluid; ask for higher temperatures")
        return runs, States(self._region.potential, runs["T"], runs.rho)

    def _pressure(self, T: Array, rho: Array) -> Array:
        Z = 1 + self._solution.predicted(States(self._region.potential, T.ravel(), rho.ravel()))["Z"]
        return Z.reshape(T.shape) * T * rho

    def _Z_rows(self, T: Array, rho: Array) -> tuple[Array, Array, Array]:
        """Z, the terms that it is linear in, and the coefficients' covariance."""
        solution = self._solution
        rows = States(self._region.potential, T, rho).columns(solution.basis.terms)["Z"]
        return 1 + rows @ np.r_[1, solution.coefficients], rows[:, 1:], solution.covariance

    def _least_sure(self, count: int, seed: int) -> tuple[Array, Array]:
        """Each is chosen as if those before it had been run. None lies beside a run that was dropped."""
        T, rho = self._region.candidates(512, seed, self._pressure)
        dropped = self._runs.query("not usable")[["T", "rho"]].to_numpy()
        apart = np.abs(np.log(np.c_[T, rho][:, None] / dropped)) / [0.15, 0.05]
        is_open = (apart.max(axis=-1) > 1).all(axis=-1)
        T, rho = T[is_open], rho[is_open]
        Z, rows, covariance = self._Z_rows(T, rho)
        rows, chosen = rows / _scale(Z)[:, None], list[int]()
        for _ in range(min(count, len(T))):
            variances = np.einsum("si,ij,sj->s", rows, covariance, rows)
            variances[chosen] = 0
            chosen.append(best := int(variances.argmax()))
            gain = covariance @ rows[best]
            covariance = covariance - np.outer(gain, gain) / (variances[best] + 1e-6)
        return T[chosen], rho[chosen]

    def run(self) -> Derivation:
        """With the region's range, and no fingerprint."""
        region, guides, aside = self._region, self._region.guides(), self._total // 6
        first = region.candidates(1 << (4 * self._total).bit_length(), 1)
        count = self._total - _ROUNDS * (self._total // 10)
        # The last of the even spread are set aside, before any is run.
        self._simulate(first[0][:count], first[1][:count], np.arange(len(first[0][:count])) >= count - aside)
        self._solution: Solution = best_fit(*self._part(False), guides, self._bases)
        for turn in range(_ROUNDS):
            self._simulate(*self._least_sure(self._total // 10, 2 + turn), False)
            self._solution = best_fit(*self._part(False), guides, self._bases)
        return self._derivation()

    def _errors(self, T: Array, rho: Array) -> Array:
        """Of Z, by the covariance: widened if cross-validation missed by more than the runs' own errors."""
        Z, rows, covariance = self._Z_rows(T, rho)
        variances = np.einsum("si,ij,sj->s", rows, covariance, rows) * max(self._solution.score, 1)
        return np.sqrt(variances + (_FLOOR * (Z - 1)) ** 2)

    def _derivation(self) -> Derivation:
        region, (aside, states) = self._region, self._part(True)
        off = misses(self._solution, aside, states)["Z"]
        # If the runs that were set aside miss by more than the errors allow, all errors grow to match.
        expected = np.hypot(self._errors(states.T, states.rho), aside.Z_err.to_numpy())
        widening, percent = (
            max(float(np.sqrt(np.mean((off / expected) ** 2))), 1.0),
            100 * np.abs(off) / _scale(aside.Z),
        )
        densest = region.densest(region.temperatures(np.linspace(0, 1, 2 * _MAP[0] - 1)), self._pressure)
        T, rho = region.temperatures(np.linspace(0, 1, _MAP[0])), np.outer(densest[::2], np.linspace(0, 1, _MAP[1]))
        errors = widening * self._errors(np.repeat(T, _MAP[1]), rho.ravel()).reshape(_MAP)
        short = np.vectorize(lambda x: float(f"{x:.3g}"))
        return Derivation(
            *(region.T, region.p_max, (), frozen(self._solution.by_power()), frozen(densest), frozen(short(errors))),
            *(len(self._part(False)[0]), int((~self._runs.usable).sum()), len(aside)),
            *short([percent.mean(), percent.max()]).tolist(),
        )

    def doubts(self, found: Derivation) -> list[str]:
        solid, doubts = self._runs.query("phase == 'solid'"), []
        if found.mean_error > 0.3:
            doubts.append(f"Z misses the runs set aside by {found.mean_error:.2g}%; use more runs, or a narrower range")
        if early := (solid.rho < 0.97 * freezing_density(self._region.potential, solid["T"].to_numpy())).sum():
            doubts.append(f"{early} runs froze below the freezing line, so that is too dense for this potential")
        return doubts

    def overview(self) -> dict[str, Any]:
        """For the plot: every run, with the fit's miss and the run's error in percent; and the freezing line."""
        runs, T = self._runs, self._region.temperatures(np.linspace(0, 1, 100))
        good = runs[runs.usable]
        off = misses(self._solution, good, States(self._region.potential, good["T"], good.rho))["Z"]
        runs = runs.assign(miss=100 * off / _scale(good.Z), error=100 * runs.Z_err / _scale(runs.Z))
        line = {"line_T": T, "line_rho": freezing_density(self._region.potential, T)}
        return {name: runs[name].to_numpy() for name in ("T", "rho", "usable", "held_out", "miss", "error")} | line
