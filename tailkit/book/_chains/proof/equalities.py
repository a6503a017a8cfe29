"""Prove that the difference of two lines is zero."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import sympy as sp

from tailkit.book._chains.proof.partial_sums import standard
from tailkit.book._chains.proof.ranges import Range, covers
from tailkit.book._chains.proof.signs import Signs
from tailkit.book._chains.proof.terms import OPEN, depth

_INDUCTIONS = 2  # one inside another, as a double sum needs


class Induction(NamedTuple):
    """A gap as a function of the whole symbol of ``span``, with its first case and its change."""

    gap: Any
    span: Range
    first: Any
    step: Any
    inside: Signs  # what is known of the symbol from which a step is taken


def is_zero(gap: Any, signs: Signs, inductions: int = _INDUCTIONS) -> bool:
    if gap == 0:
        return True
    plain = standard(gap, signs)
    if _by_algebra(plain, signs, [_multiplied_out]):
        return True
    if inductions and plain.has(sp.Sum):
        for induction in inductions_on(gap, signs):
            is_constant = is_zero(induction.step, induction.inside, inductions - 1)
            if is_constant and is_zero(induction.first, signs, inductions - 1):
                return True
    by_powers = partial(_with_positive_bases, signs=signs)
    tactics = [by_powers, sp.simplify, _in_gammas, _with_factored_bases, _in_exponentials]
    return _by_algebra(plain, signs, tactics)


def inductions_on(gap: Any, signs: Signs) -> Iterator[Induction]:
    """Forms of the gap that may yield to induction.

    The gap is first divided by the coefficient of its deepest sum, if that is positive.
    """
    for span in reversed(signs.ranges):
        k = span.symbol
        if not (k.is_integer and k in gap.free_symbols and span.low.is_integer and span.closed[0]):
            continue
        span = signs.free_copy(span, whole=True)
        m = span.symbol
        whole_range = signs.within(span)
        inside = signs.within(span._replace(high=span.high - 1))
        for general in dict.fromkeys([gap.xreplace({k: m}), _in_the_ends(gap, k, m)]):
            general = _monic(standard(general, whole_range), whole_range)
            if general.has(m) and whole_range.defines(general):
                first = general.subs(m, span.low)
                step = general.subs(m, m + 1) - general
                yield Induction(general, span, first, step, inside)


def _in_the_ends(value: Any, k: Any, m: Any) -> Any:
    """The value with m for k in the ends of its sums only, which is a more general claim."""

    def moved(node: Any) -> Any:
        return sp.Sum(node.function, *(span.xreplace({k: m}) for span in node.limits))

    return value.replace(lambda node: isinstance(node, sp.Sum), moved)


def _monic(gap: Any, signs: Signs) -> Any:
    sums = [one for one in gap.atoms(sp.Sum) if one.free_symbols <= gap.free_symbols]
    if not sums:
        return gap
    deepest = max(sums, key=lambda one: (depth(one), str(one)))
    symbol = sp.Dummy()
    coefficient = sp.factor(gap.xreplace({deepest: symbol}).diff(symbol))
    for size in (coefficient, -coefficient):
        if not size.has(symbol, *OPEN) and signs.proves(size, "positive"):
            return gap / size
    return gap


def _by_algebra(gap: Any, signs: Signs, tactics: list[Callable[[Any], Any]]) -> bool:
    gap = gap.xreplace({one: sp.Dummy(real=True) for one in gap.atoms(*OPEN)})
    gap = with_shifted_digammas(signs.without_cases(gap))
    if any(tactic(gap) == 0 for tactic in tactics):
        return True
    cases = [gap]
    for span in reversed(signs.ranges):
        if any(one.has(span.symbol) for one in cases):
            cases = [one.subs(span.symbol, case) for one in cases for case in covers(span)[0]]
    return cases != [gap] and all(any(tactic(one) == 0 for tactic in tactics) for one in cases)


def with_shifted_digammas(value: Any) -> Any:
    """Write each polygamma in terms of the least one whose argument differs by a whole number."""
    families = defaultdict(list)
    for call in value.atoms(sp.polygamma):
        order, argument = call.args
        offset, base = sp.expand(argument).as_coeff_Add()
        families[order, base + offset % 1].append((offset // 1, call))
    shifted = {}
    for (order, base), members in families.items():
        least = min(offset for offset, _ in members)
        for offset, call in members:
            passed = sum((base + j) ** -(order + 1) for j in range(least, offset))
            start = sp.polygamma(order, base + least)
            shifted[call] = start + (-1) ** order * sp.factorial(order) * passed
    return value.xreplace(shifted)


def _with_positive_bases(value: Any, signs: Signs) -> Any:
    """Write each power of a product or a ratio with one power for each of its positive factors."""

    def split(base: Any, exponent: Any) -> Any:
        factors = [one.as_base_exp() for one in sp.Mul.make_args(sp.factor(base))]
        sized = [(-one if signs.proves(-one, "positive") else one, times) for one, times in factors]
        if exponent.is_Integer or not signs.proves(base, "positive"):
            return base**exponent
        if not all(signs.proves(one, "positive") for one, _ in sized):
            return base**exponent
        return sp.Mul(*(sp.expand(one) ** (times * exponent) for one, times in sized))

    return _multiplied_out(sp.powsimp(value.replace(sp.Pow, split), combine="exp"))


def _multiplied_out(value: Any) -> Any:
    value = value.replace(sp.log, lambda inside: sp.expand_log(sp.log(sp.factor(inside))))
    return sp.expand(sp.together(value).as_numer_denom()[0])


def _in_gammas(value: Any) -> Any:
    value = with_shifted_digammas(value.replace(sp.polygamma, _by_duplication)).rewrite(sp.gamma)
    expanded = _multiplied_out(
        value.replace(sp.gamma, lambda x: sp.expand_func(sp.gamma(sp.expand(x))))
    )
    return expanded if expanded == 0 else sp.gammasimp(value)


def _by_duplication(order: Any, argument: Any) -> Any:
    """Legendre's duplication formula, for a polygamma at twice a symbol."""
    if not sp.expand(argument).as_coeff_Add()[1].as_coeff_Mul()[0].is_even:
        return sp.polygamma(order, argument)
    halves = sp.polygamma(order, argument / 2) + sp.polygamma(order, (argument + 1) / 2)
    return halves / 2 ** (order + 1) + (sp.log(2) if order == 0 else 0)


def _with_factored_bases(value: Any) -> Any:
    split = value.replace(sp.Pow, lambda base, power: sp.factor(base) ** sp.factor(power))
    return sp.simplify(sp.powdenest(sp.expand_power_base(split)))


def _in_exponentials(value: Any) -> Any:
    value = (
        value.rewrite(sp.erf).rewrite(sp.Ei, sp.expint).rewrite([sp.sinh, sp.cosh, sp.tanh], sp.exp)
    )
    return _multiplied_out(value)
