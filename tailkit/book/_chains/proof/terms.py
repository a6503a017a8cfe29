"""Take SymPy values apart."""

from functools import cache, lru_cache
from itertools import product
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

OPEN = (sp.Sum, sp.Integral, sp.Product)  # left standing when they have no closed form
CORNERS = (sp.Abs, sp.Min, sp.Max, sp.Heaviside)
JUMPS = (sp.floor, sp.ceiling, sp.Heaviside)


class Draw(AppliedUndef):
    """The standard variable behind a declared one. Its arguments are its indices, and then the
    parameters of its law."""


def is_number(value: Any) -> bool:
    """SymPy counts the integral of an unknown function as a number, and this does not."""
    return bool(value.is_number) and not value.atoms(AppliedUndef)


def is_finite(value: Any) -> bool:
    if isinstance(value, OPEN):  # its range may be infinite
        return is_finite(value.function)
    if value in (sp.oo, -sp.oo, sp.zoo, sp.nan) or isinstance(value, sp.AccumBounds):
        return False
    if value.is_Pow and value.base == 0:
        return False
    return all(map(is_finite, value.args))


def terms(body: Any, y: Any) -> list[Any]:
    """The body multiplied out in y, with whatever is free of y left whole."""
    if not body.has(y):
        return [body]
    if body.is_Add:
        return [term for part in body.args for term in terms(part, y)]
    if body.is_Mul:
        return _products([terms(factor, y) for factor in body.args])
    if body.is_Pow and body.exp.is_Integer and body.exp > 0:
        return _products([terms(body.base, y)] * int(body.exp))
    if isinstance(body, sp.log):
        return list(sp.Add.make_args(sp.expand_log(body)))
    return [body.replace(sp.Pow, _split_power)]


def _split_power(base: Any, exponent: Any) -> Any:
    """A power of a product, with each factor that is not negative raised by itself."""
    result = sp.S.One
    rest = sp.S.One
    for factor in sp.Mul.make_args(base):
        inner, times = factor.as_base_exp()
        if inner.is_nonnegative:
            result *= inner ** sp.expand(times * exponent)
        else:
            rest *= factor
    return result * rest**exponent


def _products(factors: list[list[Any]]) -> list[Any]:
    found = [sp.S.One]
    for choices in factors:
        found = list(sp.Add.make_args(sp.Add(*(a * b for a, b in product(found, choices)))))
    return found


def peel(node: Any) -> tuple[Any, Any, Any, Any]:
    """The body, the variable and the two ends of the outermost sum, integral or product."""
    body, *inner, (variable, low, high) = node.args
    return (node.func(body, *inner) if inner else body), variable, low, high


def depth(value: Any) -> int:
    """How deeply sums, integrals and products are nested in a value."""
    own = len(value.limits) if isinstance(value, OPEN) else 0
    return own + max(map(depth, value.args), default=0)


@cache
def _index(level: int, whole: bool, positive: bool) -> Any:
    name = ("i" if whole else "x") + (str(level) if level else "")
    return sp.Dummy(name, real=True, integer=whole or None, positive=positive or None)


def left_open(kind: Any, body: Any, x: Any, low: Any, high: Any) -> Any:
    """A sum, integral or product whose variable is named by its depth, so that equal ones match."""
    index = _index(depth(body), kind is not sp.Integral, bool(x.is_positive))
    return kind(body.xreplace({x: index}), (index, low, high))


def unknowns(value: Any, x: Any) -> set[Any]:
    """The unknown functions and random variables in a value, and sums of them, that vary with x."""
    parts = value.atoms(AppliedUndef, *OPEN)
    return {one for one in parts if x in one.free_symbols and one.atoms(AppliedUndef)}


def oscillations(value: Any, x: Any) -> set[Any]:
    """The parts of a value that may change sign infinitely often as x varies."""
    waves = {one for one in value.atoms(sp.sin, sp.cos) if one.has(x)}
    powers = {one for one in value.atoms(sp.Pow) if one.exp.has(x) and one.exp.is_integer}
    return waves | {one for one in powers if one.base.is_negative}


@lru_cache(maxsize=10_000)
def slope(value: Any, x: Any) -> Any:
    """The coefficient of x in a value that is linear in x, and otherwise None."""
    if not value.is_polynomial(x):
        return None
    coefficient = sp.expand(value.diff(x))
    return None if coefficient == 0 or coefficient.has(x) else coefficient


@lru_cache(maxsize=10_000)
def root(value: Any, x: Any) -> Any:
    """The x at which a value that is linear in x vanishes."""
    return sp.expand(sp.cancel(-value.subs(x, 0) / slope(value, x)))
