"""The errors and the warning that hotfluid raises."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class HotfluidError(Exception):
    """The base of every error that hotfluid raises on purpose."""


class InputError(HotfluidError, ValueError):
    """An argument or a file that cannot be used. The message names the cause."""


class NoSolutionError(HotfluidError, ValueError):
    """The model has no state with the given values."""


class SimulationError(HotfluidError, RuntimeError):
    """A simulation that could not go on, and has no averages."""


class StatusWarning(UserWarning):
    """A result that was computed, but is not to be trusted without a look."""


def unknown(what: str, word: object, known: Iterable[str], remedy: str = "") -> InputError:
    """The error for a misspelt name, with the nearest known one."""
    import difflib

    names = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(str(word).lower(), names, n=1, cutoff=0.55)
    hint = f"did you mean '{names[nearest[0]]}'? " if nearest else ""
    return InputError(f"unknown {what} {word!r}; {hint}Known: {', '.join(names.values())}{remedy}")


@contextmanager
def within(place: str) -> Iterator[None]:
    """Put the place in front of an `InputError`'s message."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
