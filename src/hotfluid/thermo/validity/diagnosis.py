"""Statuses in words: the one warning of a call, and the error of a scalar one."""

import math
from dataclasses import replace

import numpy as np

from hotfluid.base.arrays import Array
from hotfluid.base.errors import HotfluidError, InputError, NoSolutionError
from hotfluid.base.quantities import quantity_text
from hotfluid.models.registry import MODELS
from hotfluid.potentials.pair import core_temperature
from hotfluid.substances.evidence import MOST_BROKEN
from hotfluid.substances.fractions import Fractions, fault
from hotfluid.substances.mixing import one_fluid
from hotfluid.substances.mixture import Recipe
from hotfluid.thermo.solvers.kernels import survey
from hotfluid.thermo.solvers.solver import Evaluator
from hotfluid.thermo.table import P_ROW, REASON_ROW, RHO_ROW, T_ROW, error_row
from hotfluid.thermo.validity.by_evidence import MOST_ERROR
from hotfluid.thermo.validity.status import STATUSES, Reason, on_line


class Diagnosis:
    """Counts the reasons in one or more tables, and keeps the first state with each."""

    def __init__(self, evaluator: Evaluator, recipe: Recipe, given: tuple[str, ...], path: str = ""):
        """`given` names the variables that fix the states, alone or with a `path`."""
        self._evaluator, self._recipe, self._given, self._path = evaluator, recipe, given, path
        self._counts = np.zeros(len(Reason), dtype=int)
        self._examples: dict[Reason, dict[str, float]] = {}
        self._fractions: dict[Reason, Fractions] = {}

    def add(
        self, table: Array, values: tuple[Array | float, ...], size: tuple[int, ...], fractions: Fractions | None = None
    ) -> None:
        flagged = np.flatnonzero(table[REASON_ROW] != 0)
        reasons = table[REASON_ROW].take(flagged).astype(np.intp)
        counts = np.bincount(reasons, minlength=len(Reason))
        counts[0] = table.shape[1] - len(flagged)
        self._counts += counts
        for reason in map(Reason, (np.flatnonzero(counts[1:]) + 1).tolist()):
            i = int(flagged[np.argmax(reasons == reason)])
            example = {"T": table[T_ROW, i], "p": table[P_ROW, i], "rho": table[RHO_ROW, i]}
            if self._evaluator.knowledge:
                example["error"] = table[error_row(self._evaluator.count), i] * max(example["rho"], 1e-300)
            example.update({name: np.broadcast_to(value, size).flat[i] for name, value in zip(self._given, values)})
            self._examples.setdefault(reason, example)
            if fractions:
                self._fractions.setdefault(reason, fractions.part(i))

    def warning(self) -> str | None:
        if not self._examples:
            return None
        total, reasons = self._counts.sum(), sorted(self._examples)
        if total == 1:
            text = f"the state is {STATUSES[reasons[0]]}: {self._cause(reasons[0])}"
        else:
            parts = [f"{self._counts[r]} {STATUSES[r]} ({self._cause(r)})" for r in reasons]
            text = f"{self._counts[1:].sum()} of {total} states are not ok: {'; '.join(parts)}"
        better = self._better_model()
        return f"{text}. Try the model '{better}'" if better else text

    def error(self) -> HotfluidError | None:
        """What a call for one state raises, if anything."""
        if invalid := [reason for reason in self._examples if STATUSES[reason] == "invalid"]:
            return InputError(f"invalid state: {self._cause(invalid[0])}")
        missing = [reason for reason in self._examples if STATUSES[reason] == "no-solution"]
        return NoSolutionError(self._cause(missing[0])) if missing else None

    def _text(self, name: str, value: float) -> str:
        return quantity_text(name, value, self._evaluator.mixture.reduced)

    def _density(self, rho: float) -> str:
        return f"{self._text('rho', rho)}, {self._text('V', 1 / rho)}" if rho else self._text("rho", rho)

    def _line(self, evaluator: Evaluator, line: Array, T: float) -> str:
        return self._density(on_line(line, math.log(T / evaluator.substance.epsilon)))

    def _cause(self, reason: Reason) -> str:
        evaluator, example = self._evaluator, self._examples[reason]
        given, mixture = ", ".join(self._text(name, example[name]) for name in self._given), evaluator.mixture
        if fractions := self._fractions.get(reason):
            if reason == Reason.FRACTIONS:
                return fault(mixture, fractions.given, fractions.kind)
            given += ", " + " + ".join(f"{x:.3g} {name}" for x, name in zip(fractions.x, mixture.names) if x)
            evaluator = Evaluator(
                replace(mixture, fractions=tuple(fractions.x.tolist())), evaluator.model, evaluator.mixing
            )
        bounds, model = evaluator.bounds, f"'{evaluator.model.name}'"
        match reason:
            case Reason.COLD | Reason.HOT:
                span = f"{self._text('T', bounds.T_min)} to {self._text('T', bounds.T_max).partition(' = ')[2]}"
                cold, (coldest, hottest) = reason == Reason.COLD, evaluator.model_T
                if bounds.T_min > coldest if cold else bounds.T_max < hottest:
                    model = "the fluid's parameters"
                pairs = (pair for row in mixture.pairs for pair in row)
                notes = [f": {p._core_note}" for p in pairs if example["T"] > p._temperature(core_temperature(p))]
                return f"{'colder' if cold else 'hotter'} than the range of {model}, {span}{''.join(notes[:1])}"
            case Reason.THIN:
                return f"less dense than the range of {model}, which starts at {self._density(bounds.rho_min)}"
            case Reason.DENSE:
                line = self._line(evaluator, bounds.rho_max, example["T"])
                return f"denser than the range of {model}, which ends at {line}"
            case Reason.PRESSURE:
                model = model if evaluator.model.made_for else "the fluid's parameters"
                return f"above the range of {model}, which ends at {self._text('p', bounds.p_max)}"
            case Reason.PARAMETERS:
                return str(evaluator.doubt)
            case Reason.IDEAL_GAS:
                return f"above the range of the ideal-gas data, which ends at {self._text('T', bounds.ideal_T_max)}"
            case Reason.NEGATIVE_CV:
                return f"the heat capacity of {model} is negative, as at {given}"
            case Reason.SOLID:
                line = self._line(evaluator, bounds.freezing, example["T"])
                return f"at {self._text('T', example['T'])} the fluid freezes at {line}"
            case Reason.SPLITS:
                return f"the mixture would split into two fluids, as at {given}"
            case Reason.TWO_PHASE:
                return f"inside the two-phase region of {model} or past the end of its stable branch, as at {given}"
            case Reason.FALLING:
                return f"the pressure of {model} falls with density, as at {given}"
            case Reason.UNCERTAIN:
                return f"V_err is over {MOST_ERROR:.0%} of V: {example['error']:.1%} at {given}"
            case Reason.UNKNOWN:
                return f"V_err is unknown, as there are no data near {given}"
            case Reason.BROKEN:
                also = f", and V_err is {example['error']:.1%} of V" * bool(example["error"] > MOST_ERROR)
                return f"the molecules are not whole: over {MOST_BROKEN:.0%} would break or ionise at {given}{also}"
            case Reason.BELOW_MELTING:
                melts = float(evaluator.melting_temperature(example["p"]))
                return f"at {self._text('p', example['p'])} the fluid freezes below {self._text('T', melts)}"
            case Reason.UNMEASURED:
                return f"the melting line rests on no measurement at {given}"
            case Reason.NO_MELTING:
                return (
                    f"{model} has no melting point at {given}: that is below its triple point, or past its line's end"
                )
            case Reason.NO_SOLUTION:
                given = f"{given} on the {self._path}" if self._path else given
                given += ", which ends where the fluid boils or condenses" * (self._path == "isentrope")
                return f"{model} has no state at {given}{self._limit(evaluator, example['T'])}"
        return f"{given}; each value must be finite, T and V positive, and p and density not negative"

    def _limit(self, evaluator: Evaluator, T: float) -> str:
        substance = evaluator.substance
        end = survey(evaluator.equation, T / substance.epsilon).end if T > 0 else math.inf
        if not 0 < end < math.inf:
            return ""
        return f"; at that temperature its stable branch ends at {self._density(end / substance.volume)}"

    def _better_model(self) -> str | None:
        """The best other model whose range holds the first state of each kind that is out of range."""
        reasons = [*map(Reason, range(Reason.PARAMETERS, Reason.SOLID)), Reason.NO_SOLUTION]
        examples = [self._examples[reason] for reason in reasons if reason in self._examples]
        examples = [example for example in examples if example["T"] > 0]
        for name in self._recipe.model_names(MODELS) if examples and not self._evaluator.model.takes_evidence else ():
            model = MODELS[name]
            if model is self._evaluator.model or not model.recommended:
                continue
            try:
                mixture = self._recipe.mixture(name)
            except InputError:  # The user's unlike pairs are for another kind of potential.
                continue
            if mixture.objection(model.objection):
                continue
            potential = one_fluid(mixture.pairs, mixture.fractions, "vdw1f")
            checked, limits, volume = model.range(potential), mixture.limits, mixture.avogadro * potential.length**3
            if not model.doubt(potential) and all(
                checked.T[0] <= potential._reduced_temperature(e["T"]) <= checked.T[1]
                and limits.T_min <= e["T"] <= limits.T_max
                and not (
                    e["p"] > limits.p_max or e["rho"] * volume < checked.rho[0] or e["rho"] * volume > checked.rho[1]
                )
                for e in examples
            ):
                return name
        return None
