"""The laws on which the hypotheses are fitted: each family draws its own parameters.

Round values of rho get extra weight, since they are what models use. The estimate cannot learn
that gamma is often round: it sees only the shape of the bias. Only ``slow`` has rho > -0.5.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import special

from benchmarks.tuning.algebra import (
    LOG_ODDS,
    STEP,
    Law,
    V,
    added,
    inverted,
    larger,
    mixed,
    multiplied,
    smaller,
)

E, NORMAL = -np.log(V), -special.ndtri(V)  # exponential and normal quantiles


def between(g: Generator, low: float, high: float) -> float:
    """A number whose logarithm is uniform."""
    return float(np.exp(g.uniform(np.log(low), np.log(high))))


def rate(g: Generator) -> float:
    """A value of -rho."""
    return g.choice([0.5, 0.5, 0.75, 1, 1, 2, *(between(g, 0.5, top) for top in (1, 3, 3))])


def index(g: Generator) -> float:
    """A value of gamma."""
    return between(g, 0.3, 1.2)


def large_index(g: Generator) -> float:
    """A value of gamma for a law with a shift in it, which makes rho at least -gamma."""
    return g.choice([0.5, 1, between(g, 0.5, 1), between(g, 0.5, 1), between(g, 0.5, 2)])


def pareto(g: Generator, gamma: float = 0) -> Law:
    return Law(1 / V, 1).power(gamma or index(g))


def frechet(g: Generator, gamma: float = 0) -> Law:
    return Law(-1 / np.log1p(-V), 1).power(gamma or index(g))


def burr(g: Generator, gamma: float = 0, r: float = 0) -> Law:
    r = r or rate(g)
    return Law(np.expm1(r * E) ** (1 / r), 1).power(gamma or index(g))


def lomax(g: Generator, gamma: float = 0) -> Law:
    gamma = gamma or large_index(g)
    return burr(g, gamma, gamma)


def beta_prime(a: float, b: float) -> Law:
    x = np.geomspace(1e-6 ** (1 / a), 1e15 ** (1 / b), 900)
    return inverted(lambda x: special.betainc(b, a, 1 / (1 + x)), x, 1 / b)


def student(g: Generator, gamma: float = 0) -> Law:
    nu = 1 / gamma if gamma else g.choice([1, 2, 3, 4, g.uniform(1, 4), g.uniform(0.7, 4)])
    return beta_prime(0.5, nu / 2).power(0.5).moved(times=nu**0.5)


def fisher(g: Generator) -> Law:
    """The F law, or a power of it: the generalised beta law of incomes."""
    law = beta_prime(between(g, 0.5, 6), 1 / large_index(g))
    return law.power(g.choice([1, index(g) / law.gamma]))


def inverse_gamma(g: Generator) -> Law:
    b = 1 / large_index(g)
    return Law(1 / special.gammaincinv(b, V), 1 / b).power(g.choice([1, 1, 1, 0.5]))


def dagum(g: Generator) -> Law:
    return Law(1 / np.expm1(-np.log1p(-V) / between(g, 0.3, 4)), 1).power(index(g))


def stable(g: Generator) -> Law:
    """The positive part of a stable law, as a function of an angle times a power of E."""
    alpha = g.choice([g.uniform(0.4, 0.95), g.uniform(1.05, 1.8), g.uniform(1.05, 1.8)])
    tilt = np.arctan(g.choice([0, 0, 0.5, 1]) * np.tan(np.pi * alpha / 2)) / alpha
    rest = (np.pi / 2 + tilt) * V
    turn = alpha * (np.pi / 2 + tilt - rest)
    a = np.sin(turn) * np.sin(rest + turn) ** (1 / alpha - 1) / np.sin(rest) ** (1 / alpha)
    factor = (E if alpha > 1 else -np.log1p(-V)) ** (1 - 1 / alpha)
    return multiplied(Law(a, 1 / alpha), Law(factor))


def hall(g: Generator) -> Law:
    """A quantile function with two terms."""
    r, gamma = rate(g), index(g)
    largest = min(1.5, 0.9 * gamma / max(r - gamma, 1e-9))  # keeps the quantiles in order
    b = g.choice([g.uniform(-0.9, -0.2) * min(1, 2 * gamma), g.uniform(0.2, 1) * largest])
    return Law(V**-gamma * (1 + b * V**r), gamma)


def two_powers(g: Generator) -> Law:
    """A survival function with two terms."""
    r, x = rate(g), 10 / V - 9
    second = g.choice([0.5, g.uniform(0.2, 0.8), -g.uniform(0.3, 1) / r])
    return inverted(lambda x: (1 - second + second * x**-r) / x, x, 1).power(index(g))


def one_term(g: Generator) -> Law:
    """A local index with two terms."""
    r, b = rate(g), g.choice([g.uniform(-0.9, -0.2), g.uniform(0.2, 2)])
    return Law(np.exp(-b * V**r / r) / V, 1).power(index(g))


def heavy(g: Generator, gamma: float) -> Law:
    """A plain law to build on."""
    kinds: list[Callable[..., Law]] = [pareto, pareto, pareto, frechet, frechet, burr, student]
    return kinds[g.integers(len(kinds))](g, gamma)


def light(g: Generator) -> Law:
    """A positive law without a power tail, with a median of 1."""
    shapes = [np.exp(between(g, 0.3, 1) * NORMAL)] * 2 + [E, E ** (1 / between(g, 0.8, 3)), 1 - V]
    law = Law(shapes[g.integers(len(shapes))])
    return law.moved(times=1 / float(law.isf(np.array(0.5))))


def shifted(g: Generator) -> Law:
    by = g.choice([-g.uniform(0.2, 1), -g.uniform(0.2, 1), between(g, 0.3, 2), between(g, 0.5, 4)])
    return heavy(g, large_index(g)).moved(by)


def extreme_value(g: Generator) -> Law:
    gamma = large_index(g)
    return frechet(g, gamma).moved(gamma * g.choice([0, 0, g.uniform(0, 4)]) - 1)


def off_centre(g: Generator) -> Law:
    """Student's law with a location."""
    half = student(g, large_index(g))
    q = np.where(V < 0.5, 1, -1) * half.isf(2 * np.minimum(V, 1 - V))
    return Law(q + g.uniform(-1, 3), half.gamma)


def splice(g: Generator) -> Law:
    """A power tail on another body. Its slope may or may not continue the body's."""
    p, gamma = g.choice([0.1, 0.2, between(g, 0.05, 0.5), between(g, 0.1, 0.7)]), index(g)
    body, kind = light(g), g.random()
    if kind < 0.15:
        body = pareto(g, gamma * g.choice([between(g, 0.4, 0.8), between(g, 1.3, 2.5)]))
    slope = float(np.log(body.isf(0.99 * p) / body.isf(p)) / -np.log(0.99))
    if kind > 0.7 and 0.15 < slope < 2:
        gamma = slope
    tail = (V / p) ** -gamma
    if 0.15 < kind < 0.3:  # a generalised Pareto tail
        gamma = large_index(g)
        tail = 1 + np.clip(slope / gamma, 0.5, 2) * ((V / p) ** -gamma - 1)
    return Law(np.where(p > V, body.isf(p) * tail, body.q), gamma)


def mixture(g: Generator) -> Law:
    tail, other = heavy(g, index(g)), light(g).moved(times=between(g, 0.3, 1.2))
    if g.random() < 0.4:
        other = heavy(g, tail.gamma / (1 + rate(g)))
    return mixed(tail, other.power(min(1, 2 * tail.gamma)), between(g, 0.15, 0.7))


def total(g: Generator) -> Law:
    """A heavy-tailed value plus noise, or plus another of its kind."""
    law = heavy(g, large_index(g))
    noise = [law, light(g), light(g), Law(NORMAL)][g.integers(4)]
    return added(law, noise if noise is law else noise.moved(times=between(g, 0.3, 1.2)))


def product(g: Generator) -> Law:
    law = heavy(g, index(g))
    if g.random() < 0.5:
        law = pareto(g, law.gamma)
    spread = law.gamma * between(g, 0.4, 1.5)
    return multiplied(law, (Law(1 - V) if g.random() < 0.3 else light(g)).power(spread))


def extreme_of_two(g: Generator) -> Law:
    a = heavy(g, index(g))
    if g.random() < 0.5:
        return smaller(a, heavy(g, a.gamma)) if g.random() < 0.3 else larger(a, a)
    return larger(a, heavy(g, a.gamma / (1 + rate(g))))


def truncated(g: Generator) -> Law:
    """Values recorded only above a threshold."""
    kinds: list[Callable[..., Law]] = [burr, lomax, student, frechet]
    return kinds[g.integers(len(kinds))](g).top(g.uniform(0.1, 0.9))


def nameless(g: Generator) -> Law:
    """A random bias, so that a resemblance to a known law is not trusted too far."""
    r = g.choice([0.5, 1, between(g, 0.5, 2)])
    f = -g.choice([0, 1, 1]) * np.log1p(-(V ** rate(g)))
    f += g.choice([0.2, 0.4, 0.6]) * g.standard_normal(3) @ V ** (r * np.arange(1, 4)[:, None])
    slope = np.exp(f) * (1 - V)
    logs = -STEP * (np.cumsum(slope) - slope / 2) - LOG_ODDS[0]
    return Law(np.exp(np.maximum(logs, -60)), 1).power(index(g))


def bent(g: Generator) -> Law:
    """A textbook law with one small term more."""
    kinds: list[Callable[..., Law]] = [burr, student, frechet, fisher, pareto]
    law, r = kinds[g.integers(len(kinds))](g), between(g, 0.5, 1.5)
    slopes = -np.diff(np.log(np.maximum(law.q, 1e-100))) * np.exp(g.normal(0, 0.3) * V[1:] ** r)
    return Law(law.q[0] * np.exp(-np.append(0, np.cumsum(slopes))), law.gamma)


def slow(g: Generator) -> Law:
    r = g.uniform(0.2, 0.45)
    log_gamma = Law(np.exp(special.gammainccinv(g.choice([0.5, 1.5, 2]), V)), 1).power(index(g))
    laws = [burr(g, r=r), student(g, r / 2), lomax(g, r), heavy(g, r).moved(0.7), log_gamma]
    return laws[g.integers(len(laws))]


# Each family's share of the laws, in per cent.
FAMILIES: dict[Callable[[Generator], Law], int] = {
    pareto: 6,
    frechet: 5,
    burr: 9,
    lomax: 4,
    student: 8,
    fisher: 5,
    inverse_gamma: 3,
    dagum: 3,
    stable: 3,
    hall: 5,
    two_powers: 4,
    one_term: 2,
    shifted: 7,
    extreme_value: 2,
    off_centre: 2,
    splice: 8,
    mixture: 2,
    total: 3,
    product: 4,
    extreme_of_two: 2,
    truncated: 2,
    nameless: 3,
    bent: 4,
    slow: 4,
}
