"""The range of a symbol, and how to put it into an expression.

A range goes in by substitution: x > a becomes x = a + u with u > 0, and a < x < b becomes
x = (a + b u)/(1 + u). SymPy can then read a sign off the factors.
"""

import random
from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp

from tailkit.book._chains.proof.terms import slope


class Range(NamedTuple):
    """Where a symbol lies. A closed end belongs to the range."""

    symbol: Any
    low: Any = -sp.oo
    high: Any = sp.oo
    closed: tuple[bool, bool] = (False, False)

    def ends(self) -> list[tuple[Any, int, bool]]:
        """Each finite end, the direction that leads inward from it, and whether it is closed."""
        both = [(self.low, 1, self.closed[0]), (self.high, -1, self.closed[1])]
        return [(end, inward, closed) for end, inward, closed in both if not end.is_infinite]

    def xreplace(self, values: dict[Any, Any]) -> "Range":
        symbol, low, high = (one.xreplace(values) for one in (self.symbol, self.low, self.high))
        return Range(symbol, low, high, self.closed)


@lru_cache(maxsize=1000)  # with the same new symbols each time, SymPy remembers their signs
def covers(span: Range) -> list[list[Any]]:
    """Ways to write its symbol. The cases of any one way take in the whole range."""
    whole = bool(span.symbol.is_integer)
    found = []
    for end, inward, closed in span.ends():
        if whole and end.is_integer:
            gap = sp.Dummy(integer=True, nonnegative=True) + (0 if closed else 1)
        else:
            gap = sp.Dummy(nonnegative=True) if closed else sp.Dummy(positive=True)
        found.append([end + inward * gap])
    if len(found) == 2:
        u = sp.Dummy(positive=True)
        inside = (span.low + span.high * u) / (1 + u)
        closed_ends = [end for end, _, closed in span.ends() if closed]
        found.insert(2 if whole else 0, [inside, *closed_ends])
    return found or [[span.symbol]]


def throughout(value: Any, kind: str, ranges: tuple[Range, ...]) -> bool:
    """Whether the value is "positive" or "nonnegative" wherever its symbols lie."""
    ranges = _that_matter(value, ranges)
    for point in _trial_points(ranges):  # a search for a proof is slow when there is none
        trial = value if value.has(sp.Derivative) else value.xreplace(point)
        if trial.is_number and (trial.is_negative or (trial == 0 and kind == "positive")):
            return False
    return _by_substitution(value, kind, ranges)


def _that_matter(value: Any, ranges: tuple[Range, ...]) -> tuple[Range, ...]:
    """The ranges of the symbols in the value, and of the symbols that bound those."""
    symbols = value.free_symbols
    kept = []
    for span in reversed(ranges):
        if span.symbol in symbols:
            kept.append(span)
            symbols = symbols | span.low.free_symbols | span.high.free_symbols
    return tuple(reversed(kept))


@lru_cache(maxsize=1000)
def _trial_points(ranges: tuple[Range, ...]) -> list[dict[Any, Any]]:
    """A few points in the ranges, at their ends and far from them."""
    rng = random.Random(0)
    points = []
    for _ in range(8):
        point: dict[Any, Any] = {}
        for span in ranges:
            x = span.symbol
            ends = [(end.xreplace(point), inward) for end, inward, _ in span.ends()]
            distance = rng.choice([0, 0, 1, 7] if x.is_integer else [0, sp.Rational(1, 9), 2, 30])
            if x not in point:
                end, inward = rng.choice(ends or [(sp.S.Zero, 1), (sp.S.Zero, -1)])
                point[x] = end + inward * distance
                if len(ends) == 2 and not _lies_in(span, point):
                    share = sp.Rational(rng.randint(1, 9), 10)
                    inside = (1 - share) * ends[0][0] + share * ends[1][0]
                    point[x] = sp.floor(inside) if x.is_integer else inside
                elif not _lies_in(span, point):
                    point[x] = end + inward
            if not _lies_in(span, point):
                break
        else:
            points.append(point)
    return points


def _lies_in(span: Range, point: dict[Any, Any]) -> bool:
    x = point[span.symbol]
    for end, inward, closed in span.ends():
        gap = inward * (x - end.xreplace(point))
        if not (gap.is_nonnegative if closed else gap.is_positive):
            return False
    return x.is_number and (x.is_integer or not span.symbol.is_integer)


@lru_cache(maxsize=10_000)
def _by_substitution(value: Any, kind: str, ranges: tuple[Range, ...]) -> bool:
    """A symbol with two bounds on one side has several ranges, and any one of them may serve."""
    if getattr(value, f"is_{kind}"):
        return True
    if value.is_negative or value.has(sp.nan, sp.zoo):
        return False
    symbols = value.free_symbols
    while ranges and ranges[-1].symbol not in symbols:
        ranges = ranges[:-1]
    if not ranges:
        forms = (sp.expand, _as_one_fraction, sp.factor)
        return any(getattr(form(value), f"is_{kind}") for form in forms)
    x = ranges[-1].symbol
    earlier = tuple(span for span in ranges if span.symbol != x)
    rate = slope(value, x)
    if rate is not None and rate.is_Rational:  # a line is least at one of its ends
        ends = [end for span in ranges if span.symbol == x for end in span.ends()]
        return any(
            _by_substitution(
                sp.expand(value.subs(x, end)), kind if closed else "nonnegative", earlier
            )
            for end, inward, closed in ends
            if inward * rate > 0
        )
    return any(
        all(_by_substitution(value.subs(x, case), kind, earlier) for case in cover)
        for span in reversed(ranges)
        if span.symbol == x
        for cover in covers(span)
    )


def _as_one_fraction(value: Any) -> Any:
    numerator, denominator = sp.together(value).as_numer_denom()
    return sp.expand(numerator) / denominator
