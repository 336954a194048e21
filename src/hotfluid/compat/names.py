"""Where the classes that old pickles name are now. It imports nothing of ours until one of them is asked for."""

import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

_ERRORS = ("HotfluidError", "InputError", "NoSolutionError", "SimulationError", "StatusWarning")
_GONE = {
    "hotfluid._errors": dict.fromkeys(_ERRORS, "hotfluid"),
    "hotfluid.fitting.fit": {"Fit": "hotfluid"},
    "hotfluid.thermo.labels": {"Labels": "hotfluid.base.labels"},
    "hotfluid.thermo.waves": dict.fromkeys(("Shock", "Wave"), "hotfluid.thermo.paths.waves"),
}
_MOVED = _GONE | {
    "hotfluid.potentials.pair": dict.fromkeys(("Exp6", "LennardJones"), "hotfluid"),
    "hotfluid.substances.component": dict.fromkeys(("Liquid", "Parameters"), "hotfluid.compat.pickles"),
    "hotfluid.thermo.state": {"Shock": "hotfluid"},
}


def old_names(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a module that classes have left."""

    def find(name: str) -> Any:
        if name not in _MOVED[module]:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return resolve_name(f"{_MOVED[module][name]}:{name}")

    return find


class _OldModules:
    """Finds and loads a stand-in for each module that is gone."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _GONE else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = old_names(module.__name__)


def find_old_modules() -> None:
    sys.meta_path.append(_OldModules())
