"""The labels of a user's values, which results keep: a pandas index, or xarray's dimensions and coordinates."""

import sys
import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

from hotfluid.base.errors import InputError, StatusWarning


class Labels(NamedTuple):
    shape: tuple[int, ...]
    dims: tuple[Any, ...]
    coords: Any
    index: Any = None


def _are(values: Mapping[Any, Any], module: str, name: str) -> list[Any]:
    """The keys of those of this type. A library that has not been imported has made none."""
    kind = getattr(sys.modules.get(module), name, None)
    return [key for key, value in values.items() if kind and isinstance(value, kind)]


def _by_dimension(values: dict[Any, Any], keys: list[Any]) -> Labels:
    import xarray

    try:
        arrays = xarray.broadcast(*xarray.align(*(values[key] for key in keys), join="exact"))
    except ValueError as error:
        raise InputError(f"the xarray inputs do not have the same coordinates: {str(error)[:200]}") from None
    values.update(zip(keys, arrays))
    coords = {name: coordinate.variable for array in arrays for name, coordinate in array.coords.items()}
    return Labels(arrays[0].shape, arrays[0].dims, coords)


def _by_index(values: dict[Any, Any], keys: list[Any]) -> Labels | None:
    index = values[keys[0]].index
    for key in keys[1:]:
        if not (own := values[key].index).equals(index):
            if not (own.is_unique and len(own) == len(index) and index.is_unique and own.isin(index).all()):
                text = (
                    "the pandas inputs have different indexes, so they are paired by position, and the result has none"
                )
                warnings.warn(text, StatusWarning, stacklevel=4)
                return None
            values[key] = values[key].reindex(index)
    name = index.name if isinstance(index.name, str) else "index"
    return Labels((len(index),), (name,), {name: index.to_flat_index()}, index)


def aligned(given: Mapping[str, Any]) -> tuple[dict[str, Any], Labels | None]:
    """The values, also those inside a mapping, lined up by their labels; and those labels."""
    flat = {
        (name, key): inner
        for name, value in given.items()
        for key, inner in (value.items() if isinstance(value, Mapping) else [(None, value)])
    }
    arrays, series = _are(flat, "xarray", "DataArray"), _are(flat, "pandas", "Series")
    if not arrays and not series:
        return dict(given), None
    labels = _by_dimension(flat, arrays) if arrays else _by_index(flat, series)
    return {
        name: {key: flat[name, key] for key in value} if isinstance(value, Mapping) else flat[name, None]
        for name, value in given.items()
    }, labels
