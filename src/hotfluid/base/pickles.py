"""A pickle holds a public name and arguments by name, so that what lies behind them is free to change."""

from typing import Any

import hotfluid

VERSION = 3


def by_name(kind: str, /, **arguments: Any) -> tuple[Any, ...]:
    """For `__reduce__`. The arguments are those of the constructor, or of the class's `_restored` if it has one."""
    return hotfluid._restored, (kind, VERSION, arguments)
