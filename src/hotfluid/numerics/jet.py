"""Automatic derivatives: numbers that carry their own, through arithmetic in Python and in compiled code."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

from numba import extending, types

from hotfluid.numerics.compiling import OPTIONS, inline, inline_without_nan
from hotfluid.numerics.helpers import HELPER


class Jet(NamedTuple):
    """A value `v` and its derivatives.

    `t` and `r` are T ∂/∂T and rho ∂/∂rho; `tt`, `tr` and `rr` are the second derivatives, scaled alike.
    Arithmetic does not know what the two directions are, so a caller may seed them with others, such as composition.
    """

    v: float
    t: float
    r: float
    tt: float
    tr: float
    rr: float

    def __add__(self, other: Jet | float) -> Jet:  # type: ignore[override]
        return _apply(operator.add, self, other)

    def __mul__(self, other: Jet | float) -> Jet:  # type: ignore[override]
        return _apply(operator.mul, self, other)

    def __sub__(self, other: Jet | float) -> Jet:
        return _apply(operator.sub, self, other)

    def __truediv__(self, other: Jet | float) -> Jet:
        return _apply(operator.truediv, self, other)

    def __radd__(self, other: float) -> Jet:
        return _apply(operator.add, other, self)

    def __rmul__(self, other: float) -> Jet:  # type: ignore[override]
        return _apply(operator.mul, other, self)

    def __rsub__(self, other: float) -> Jet:
        return _apply(operator.sub, other, self)

    def __rtruediv__(self, other: float) -> Jet:
        return _apply(operator.truediv, other, self)

    def __pow__(self, exponent: float) -> Jet:
        return _apply(operator.pow, self, exponent)

    def __neg__(self) -> Jet:
        return _scale(self, -1.0)


# In Python its parts may be arrays, and so an array must leave the arithmetic to it.
Jet.__array_ufunc__ = None  # type: ignore[attr-defined]
JET = types.NamedUniTuple(types.float64, len(Jet._fields), Jet)


@inline
def constant(value: float) -> Jet:
    return Jet(value, 0.0, 0.0, 0.0, 0.0, 0.0)


@inline
def variables(T: float, rho: float) -> tuple[Jet, Jet]:
    return Jet(T, T, 0.0, 0.0, 0.0, 0.0), Jet(rho, 0.0, rho, 0.0, 0.0, 0.0)


# Values are computed apart from derivatives, so that they keep their NaN while the compiler drops every product
# with a derivative that is known to be zero, as most are.
@inline_without_nan
def chain(a: Jet, f: float, f1: float, f2: float) -> Jet:
    """f(a), from the value and the first two derivatives of f at a.v."""
    t, r = f2 * a.t, f2 * a.r
    return Jet(f, f1 * a.t, f1 * a.r, f1 * a.tt + t * a.t, f1 * a.tr + t * a.r, f1 * a.rr + r * a.r)


@inline
def _add(a: Jet, b: Jet) -> Jet:
    return Jet(a.v + b.v, a.t + b.t, a.r + b.r, a.tt + b.tt, a.tr + b.tr, a.rr + b.rr)


@inline
def _shift(a: Jet, b: float) -> Jet:
    return Jet(a.v + b, a.t, a.r, a.tt, a.tr, a.rr)


@inline
def _scale(a: Jet, b: float) -> Jet:
    return chain(a, a.v * b, b, 0.0)


@inline
def _multiply(a: Jet, b: Jet) -> Jet:
    return _product(a, b, a.v * b.v)


@inline_without_nan
def _product(a: Jet, b: Jet, value: float) -> Jet:
    return Jet(
        value,
        a.t * b.v + a.v * b.t,
        a.r * b.v + a.v * b.r,
        a.tt * b.v + 2 * a.t * b.t + a.v * b.tt,
        a.tr * b.v + a.t * b.r + a.r * b.t + a.v * b.tr,
        a.rr * b.v + 2 * a.r * b.r + a.v * b.rr,
    )


@inline
def _homogeneous(a: Jet, f: float, n: float) -> Jet:
    """a^n, whose value is f. Dividing by a.v first keeps the derivatives finite at tiny densities."""
    return chain(_scale(a, 1 / a.v), f, n * f, n * (n - 1) * f)


@inline
def _inverse(a: Jet) -> Jet:
    return _homogeneous(a, 1 / a.v, -1.0)


@inline
def at_fixed_density(a: Jet, factor: Jet) -> Jet:
    """From derivatives in T and `factor` · rho to those in T and rho. The factor must not depend on rho."""
    q = _scale(factor, 1 / factor.v)
    tt = a.tt + q.t * (2 * a.tr + q.t * a.rr) + q.tt * a.r
    return Jet(a.v, a.t + q.t * a.r, a.r, tt, a.tr + q.t * (a.r + a.rr), a.rr)


# Each operator for (Jet, Jet), (Jet, number) and (number, Jet).
_RULES: dict[Any, tuple[Callable[[Any, Any], Jet] | None, ...]] = {
    operator.add: (lambda a, b: _add(a, b), lambda a, b: _shift(a, b), lambda a, b: _shift(b, a)),
    operator.mul: (lambda a, b: _multiply(a, b), lambda a, b: _scale(a, b), lambda a, b: _scale(b, a)),
    operator.sub: (
        lambda a, b: _add(a, _scale(b, -1.0)),
        lambda a, b: _shift(a, -b),
        lambda a, b: _shift(_scale(b, -1.0), a),
    ),
    operator.truediv: (
        lambda a, b: _multiply(a, _inverse(b)),
        lambda a, b: _scale(a, 1 / b),
        lambda a, b: _scale(_inverse(b), a),
    ),
    operator.pow: (None, lambda a, b: _homogeneous(a, a.v**b, b), None),
}
_CASES = {(True, True): 0, (True, False): 1, (False, True): 2}


def _apply(operation: Any, a: Jet | float, b: Jet | float) -> Jet:
    rule = _RULES[operation][_CASES[isinstance(a, Jet), isinstance(b, Jet)]]
    return rule(a, b) if rule else NotImplemented


def _overload(operation: Any, *also: Any) -> None:
    def choose(a, b):  # type: ignore[no-untyped-def]  # Numba wants the same signature as the rules'.
        case = _CASES.get((a == JET, b == JET))
        return None if case is None else _RULES[operation][case]

    for spelling in (operation, *also):
        extending.overload(spelling, jit_options={"forceinline": True, **OPTIONS, **HELPER})(choose)


_overload(operator.add, operator.iadd)
_overload(operator.sub, operator.isub)
_overload(operator.mul, operator.imul)
_overload(operator.truediv)
_overload(operator.pow)
extending.overload(operator.neg, jit_options=OPTIONS | HELPER)(
    lambda a: (lambda a: _scale(a, -1.0)) if a == JET else None
)


@inline
def exp(a: Jet) -> Jet:
    value = math.exp(a.v)
    return chain(a, value, value, value)


@inline
def expm1(a: Jet) -> Jet:
    value = math.expm1(a.v) if abs(a.v) < 0.1 else math.exp(a.v) - 1  # exp is the faster.
    return chain(a, value, value + 1, value + 1)


@inline
def log(a: Jet) -> Jet:
    return chain(_scale(a, 1 / a.v), math.log(a.v), 1.0, -1.0)


@inline
def log1p(a: Jet) -> Jet:
    slope = 1 / (1 + a.v)
    return chain(a, math.log1p(a.v), slope, -slope * slope)


@inline
def sqrt(a: Jet) -> Jet:
    return _homogeneous(a, math.sqrt(a.v), 0.5)


@inline
def sin(a: Jet) -> Jet:
    return chain(a, math.sin(a.v), math.cos(a.v), -math.sin(a.v))


@inline
def cos(a: Jet) -> Jet:
    return chain(a, math.cos(a.v), -math.sin(a.v), -math.cos(a.v))
