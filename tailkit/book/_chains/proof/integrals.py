"""Definite integrals, worked out only where they surely converge.

The power rule, integration by parts and Euler's integrals are applied here, since SymPy's own
search can take minutes over symbolic powers, and knows the signs of the symbols but not their
ranges.
"""

from typing import Any

import sympy as sp

from tailkit.book._chains.proof import expansions
from tailkit.book._chains.proof.signs import Signs
from tailkit.book._chains.proof.terms import (
    OPEN,
    is_finite,
    left_open,
    peel,
    slope,
    terms,
    unknowns,
)
from tailkit.book._chains.refusals import Refusal, Undecided, Unsettled, readable

_RISE = sp.Dummy("s", positive=True)


def integral(body: Any, y: Any, low: Any, high: Any, signs: Signs) -> Any:
    """The integral of a function that has no pole between its ends."""
    if unknowns(body, y):
        return _of_an_unknown(body, y, low, high, signs)
    if low == -sp.oo and high == sp.oo:  # each half must converge, or the two could cancel
        body = _centred(body, y)
        right = sp.Dummy(y.name, positive=True)
        halves = (body.subs(y, right), body.subs(y, -right))
        return sum(integral(half, right, sp.S.Zero, sp.oo, signs) for half in halves)
    if body.has(sp.exp):
        parts = [_by_parts(term, y, low, high, signs) for term in terms(body, y)]
        if None not in parts:
            return sp.Add(*parts)
    if y.is_positive:
        parts = [_by_rule(term, y, low, high, signs) for term in terms(body, y)]
        if None not in parts:
            return sp.Add(*parts)
    if body.has(sp.log(y)) and (low, high) in ((0, 1), (1, sp.oo)):
        z = sp.Dummy(y.name, positive=True)
        place = sp.exp(-z if low == 0 else z)
        parts = [
            _by_rule(one, z, sp.S.Zero, sp.oo, signs) for one in terms((body * y).subs(y, place), z)
        ]
        if None not in parts:
            return sp.Add(*parts)
    shown = readable(sp.Integral(body, (y, low, high)))
    convergent = converges(body, y, low, high, signs)
    if convergent is False:
        raise Refusal(f"{shown} diverges, so it is not finite")
    on_half_line = convergent and (low, high) == (0, sp.oo)
    if on_half_line and (result := _by_continuation(body, y, signs)) is not None:
        return result
    if any(jump.has(y) for jump in body.atoms(sp.floor, sp.ceiling)):
        raise Undecided(f"{shown} has jumps. Write it as a sum")
    result = signs.without_cases(sp.integrate(body, (y, low, high)))
    failed = result.has(sp.Integral) or not is_finite(result)
    if convergent and failed and not result.has(sp.Piecewise):
        return left_open(sp.Integral, body, y, low, high)
    return settled(result, shown, signs)


def settled(result: Any, shown: str, signs: Signs) -> Any:
    """SymPy's result, in the one of its cases that holds here."""
    result = signs.without_cases(result)
    for cases in result.atoms(sp.Piecewise):
        for condition in sorted(cases.atoms(sp.Rel), key=str):
            if signs.decides(condition) is None and not condition.has(sp.oo, -sp.oo):
                gap = (condition.lhs - condition.rhs).replace(sp.arg, lambda one: one - sp.pi)
                inner = signs.corners(signs.without_cases(gap))
                raise Unsettled(signs.hinge(inner[0] if inner else gap))
    if result.has(sp.Integral, sp.Piecewise):
        raise Undecided(
            f"SymPy cannot work out {shown}, which may diverge. Substitute or integrate by parts "
            "first, or check the step at a point with at="
        )
    return result


def converges(body: Any, y: Any, low: Any, high: Any, signs: Signs) -> bool | None:
    """Whether the integral converges absolutely at both ends, or None if that is not known."""
    if not (low == -sp.oo or high == sp.oo or signs.proves(high - low, "nonnegative")):
        return None
    u = sp.Dummy(positive=True)
    found: list[bool | None] = []
    for end, inward in ((low, 1), (high, -1)):
        near = (
            body.subs(y, -inward * u) if end.is_infinite else body.subs(y, end + inward / u) / u**2
        )
        try:
            found.append(expansions.converges(near, u, signs.sign))
        except expansions.NoExpansion:
            found.append(None)
    return False if False in found else None if None in found else True


def _of_an_unknown(body: Any, y: Any, low: Any, high: Any, signs: Signs) -> Any:
    """An unknown function is taken to be smooth. If that does not make the integral converge,
    its convergence becomes a proviso."""
    if body.has(sp.Derivative):
        result = sp.integrate(body, (y, low, high))
        if not result.has(sp.Integral, sp.Piecewise) and not result.has(sp.oo, -sp.oo):
            return result
    for term in terms(body, y):
        varying = term.as_independent(y, as_Add=False)[1]
        if not surely_converges(varying, y, low, high, signs):
            if not unknowns(varying, y):
                raise Refusal(f"the integral of {readable(varying)} may diverge")
            signs.provisos.add(left_open(sp.Integral, varying, y, low, high))
    return left_open(sp.Integral, body, y, low, high)


def surely_converges(term: Any, y: Any, low: Any, high: Any, signs: Signs) -> bool:
    """Whether the term is an integrable function times continuous ones, on a finite range."""
    known = sp.S.One
    for factor in sp.Mul.make_args(term):
        if not unknowns(factor, y):
            known *= factor
            continue
        if low.is_infinite or high.is_infinite:
            return False
        if not (_is_continuous(factor, {y}, signs) or _is_running(factor, y, low, high, signs)):
            return False
    bounded = known.is_polynomial(y) and low.is_finite and high.is_finite
    return bool(bounded or converges(known, y, low, high, signs))


def _is_running(value: Any, y: Any, low: Any, high: Any, signs: Signs) -> bool:
    """Whether the value is an integral from ``low`` up to y, which converges up to ``high``."""
    if not isinstance(value, sp.Integral):
        return False
    body, x, start, stop = peel(value)
    if (start, stop) != (low, y) or body.has(y):
        return False
    return all(surely_converges(term, x, low, high, signs) for term in terms(body, x))


def _is_continuous(value: Any, variables: set[Any], signs: Signs) -> bool:
    """Whether the value is continuous in these variables, at the ends of their ranges too."""
    if not value.has(*variables) or value.is_Symbol:
        return True
    if isinstance(value, sp.Integral):
        body, inner, *ends = peel(value)
        finite = all(end.is_polynomial(*variables) and end.is_finite for end in ends)
        return finite and _is_continuous(body, variables | {inner}, signs)
    if value.is_Pow and not signs.proves(value.exp, "positive"):
        return False
    if isinstance(value, (sp.log, sp.gamma, sp.polygamma, sp.zeta, sp.expint, *OPEN)):
        return False
    return all(_is_continuous(part, variables, signs) for part in value.args)


def _centred(body: Any, y: Any) -> Any:
    """A polynomial times exp(a y^2 + b y), moved along the line until b is zero."""
    parts = []
    for term in terms(body, y):
        rest, exponent = _beside_exponential(term)
        curvature = exponent.diff(y, 2)
        if not (rest.is_polynomial(y) and curvature.is_negative and not curvature.has(y)):
            return body
        moved = y - exponent.diff(y).subs(y, 0) / curvature
        parts.append(rest.subs(y, moved) * sp.exp(sp.expand(exponent.subs(y, moved))))
    return sp.Add(*parts)


def _parts(term: Any, y: Any) -> tuple[Any, Any, int, Any]:
    """The term as constant * y^(rise - 1) * log(y)^logs * others."""
    constant, rest = term.as_independent(y, as_Add=False)
    rise = sp.S.One
    logs = 0
    others = sp.S.One
    for factor in sp.Mul.make_args(rest):
        base, power = factor.as_base_exp()
        if base == y and not power.has(y):
            rise += power
        elif base == sp.log(y) and power.is_Integer and power > 0:
            logs += int(power)
        else:
            others *= factor
    return constant, sp.cancel(rise), logs, sp.powsimp(others)


def _by_continuation(body: Any, y: Any, signs: Signs) -> Any:
    """A convergent sum of gamma integrals and powers, of which the terms diverge at zero.

    Frullani's integral is one. Times y^e, it is an analytic function of e. So each gamma integral
    keeps its formula, each power gives nothing, and the poles cancel as e tends to zero.
    """
    u = sp.Dummy(positive=True)
    total = sp.S.Zero
    for term in terms(body, y):
        constant, rise, logs, others = _parts(term, y)
        if others == 1:
            continue
        transform = (
            _euler(others, y, sp.oo, sp.S.One, signs) if isinstance(others, sp.exp) else None
        )
        if transform is None:
            return None
        transform = transform.replace(sp.gamma, lambda z: sp.gamma(z + 3) / (z * (z + 1) * (z + 2)))
        total += constant * transform.diff(_RISE, logs).subs(_RISE, rise + 1 / u)
    try:
        return expansions.limit(total, u, signs.sign)
    except Undecided:
        return None


def _by_parts(term: Any, y: Any, low: Any, high: Any, signs: Signs) -> Any:
    """The integral of a polynomial times exp(a + b y), or else None."""
    polynomial, exponent = _beside_exponential(term)
    rate = slope(exponent, y)
    if rate is None or not polynomial.is_polynomial(y) or not signs.proves(rate, "nonzero"):
        return None
    primitive = sp.S.Zero
    while polynomial != 0:
        primitive += polynomial / rate
        polynomial = -polynomial.diff(y) / rate
    ends = []
    for end in (low, high):
        if not end.is_infinite:
            ends.append((primitive * sp.exp(exponent)).subs(y, end))
        elif signs.proves(-rate * sp.sign(end), "positive"):
            ends.append(0)
        else:
            return None
    return ends[1] - ends[0]


def _beside_exponential(term: Any) -> tuple[Any, Any]:
    """The term as g exp(h): g and h."""
    factors = sp.Mul.make_args(term)
    rest = sp.Mul(*(one for one in factors if not isinstance(one, sp.exp)))
    return rest, sp.expand(sp.Add(*(one.exp for one in factors if isinstance(one, sp.exp))))


def _by_rule(term: Any, y: Any, low: Any, high: Any, signs: Signs) -> Any:
    """The integral of one term, by the power rule or as one of Euler's, or else None."""
    constant, rise, logs, others = _parts(term, y)
    if others == 1:
        result = _power_rule(rise, logs, low, high, signs)
    elif low == 0 and (transform := _euler(others, y, high, rise, signs)) is not None:
        result = transform.diff(_RISE, logs).subs(_RISE, rise)  # each log is a derivative
    else:
        return None
    return None if result is None else constant * result


def _power_rule(rise: Any, logs: int, low: Any, high: Any, signs: Signs) -> Any:
    ends = []
    for end in (low, high):
        if end in (0, sp.oo):
            if not signs.proves(rise if end == 0 else -rise, "positive"):
                return None
            ends.append(0)
        elif rise == 0:
            ends.append(sp.log(end) ** (logs + 1) / (logs + 1))
        elif signs.proves(rise, "nonzero"):
            if not signs.proves(end, "positive") and (logs or not signs.proves(rise, "positive")):
                return None  # the end may be zero
            by_parts = (
                (-1) ** j * sp.ff(logs, j) * sp.log(end) ** (logs - j) / rise ** (j + 1)
                for j in range(logs + 1)
            )
            ends.append(end**rise * sum(by_parts))
        else:
            return None
    return ends[1] - ends[0]


def _euler(g: Any, y: Any, high: Any, rise: Any, signs: Signs) -> Any:
    """The integral of y^(s - 1) g(y) from zero, as a function of s, if it converges at ``rise``.

    With z = c y^q, it is a gamma integral if g is exp(-z), and a beta integral if g is a power
    of 1 + z or of 1 - z.
    """
    base, power = g.as_base_exp()
    is_gamma = isinstance(g, sp.exp)
    level, varying = sp.expand(power if is_gamma else base).as_independent(y, as_Add=True)
    c, monomial = sp.factor_terms(varying).as_independent(y, as_Add=False)
    variable, q = sp.powsimp(monomial).as_base_exp()
    if variable != y or q.has(y) or (power.has(y) and not is_gamma):
        return None
    shape = _RISE / q
    if is_gamma and high == sp.oo:
        positive = [-c]
        transform = sp.exp(level) * (-c) ** -shape * sp.gamma(shape)
    elif not is_gamma and high == sp.oo:
        positive = [level, c, -power - shape]
        beta = sp.gamma(shape) * sp.gamma(-power - shape) / sp.gamma(-power)
        transform = level**power * (c / level) ** -shape * beta
    elif not is_gamma and sp.expand(base.subs(y, high)) == 0:
        positive = [level, q, power + 1]
        beta = sp.gamma(shape) * sp.gamma(power + 1) / sp.gamma(shape + power + 1)
        transform = level**power * high**_RISE * beta
    else:
        return None
    if all(signs.proves(one.subs(_RISE, rise), "positive") for one in [shape, *positive]):
        return transform / signs.without_cases(sp.Abs(q))
    return None
