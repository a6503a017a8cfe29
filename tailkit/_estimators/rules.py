"""Six rules for choosing k: the four that Wager (2014) compares, and two from other packages.

A rule takes positive values only, so n counts those, and works along the last axis.
Wager gives no formulas for his three competitors: ours are reconstructions.
"""

from collections.abc import Callable
from inspect import signature
from math import isqrt
from typing import Any, NamedTuple

import numpy as np

from tailkit._core import checks
from tailkit._core.base import counted
from tailkit._core.checks import Array
from tailkit._core.doubts import InputError, Message, MethodWarning, option
from tailkit._core.path import hill_se
from tailkit._core.results import Estimate
from tailkit._core.sample import (
    Sample,
    by_positive_count,
    is_batch,
    log_gaps,
    spacings,
    usable,
)
from tailkit._core.tails import ParetoTail
from tailkit._estimators.hill import hill_values
from tailkit._estimators.rbm import threshold_rank
from tailkit._numerics.bootstrap import bootstrap_error, joint_minima
from tailkit._numerics.rbm_sums import rbm_values

_FEWEST_FOR_DISTANCE = 10  # below this many points, a distance is all noise
# Guillou and Hall's critical value, and Drees and Kaufmann's epsilon and multiple of n^(1/4).
_CRITICAL_BIAS = 1.25
_EPSILON = 0.7
_STRAY = 2.5


class Choice(NamedTuple):
    """What a rule gives for each sample."""

    k: Array
    gamma: Array
    degenerate: Array | bool = False  # whether the bootstrap's resamples were


def entry(array: Array, index: Array) -> Array:
    """One entry from each row."""
    return np.take_along_axis(array, np.asarray(index)[..., None], axis=-1)[..., 0]


def _first(crossed: Array, lowest: int) -> Array:
    """The first k that is marked, where column 0 is k = ``lowest``; else the last."""
    return lowest + np.where(crossed.any(axis=-1), crossed.argmax(axis=-1), crossed.shape[-1] - 1)


def _bias_slope(sample: Sample, h: Array, beta: float) -> Array:
    """The least-squares b in E Z_j = gamma + b (j/(k+1))^beta, at each k that h holds."""
    k = np.arange(1.0, h.shape[-1] + 1)
    weighted = np.cumsum((k / k.size) ** beta * spacings(sample, k.size), axis=-1)
    weighted /= k * ((k + 1) / k.size) ** beta
    return (1 + beta) ** 2 * (1 + 2 * beta) / beta**2 * (weighted - h / (1 + beta))


def wager(sample: Sample, *, search: str = "author") -> Choice:
    """Minimise slope^2 + G^2/(2k) along the random block maxima path (equation 7)."""
    checks.choice("search", search, ("author", "printed", "restricted"))
    n = sample.n
    s = np.arange(2, (n if search == "printed" else n // 2) + 1)
    g = rbm_values(spacings(sample, n - 1), s)
    s = s[:-1]
    slope = np.diff(g, axis=-1) * (s if search == "author" else 1 / np.log1p(1 / s))
    best = np.argmin(slope**2 + g[..., :-1] ** 2 * s / (4 * n), axis=-1)
    return Choice(k=2 * n / s[best], gamma=entry(g, best))


def guillou_hall(sample: Sample, *, start: int | None = None) -> Choice:
    """Stop at the first k >= start where the bias statistic passes 1.25."""
    n = sample.n
    if start is None:  # floor(n^0.6), in integers: floating point is one short at n = 243
        start = round(n**0.6)
        if start**5 > n**3:
            start -= 1
    if (start := checks.count("start", start)) >= n:
        if is_batch(sample):
            return Choice(k=np.array(np.nan), gamma=np.array(np.nan))
        raise InputError(f"start is {start}, but x has {n} positive values. Pass {n - 1} or less.")
    h = hill_values(sample, n - 1)
    statistic = np.sqrt(np.arange(1, n) / 12) * np.abs(_bias_slope(sample, h, beta=1.0))
    k = _first((statistic > _CRITICAL_BIAS * h)[..., start - 1 :], start)
    return Choice(k, gamma=entry(h, k - 1))


def drees_kaufmann(sample: Sample, *, power: int = 1) -> Choice:
    """Extrapolate from the k at which the Hill path first strays by r and by r^0.7."""
    checks.choice("power", power, (1, 2))
    n = sample.n
    h = hill_values(sample, n - 1)
    pilot = h[..., isqrt(4 * n) - 1]

    def first_to_stray(r: Array) -> Array:
        # max_i sqrt(i) |H(i) - H(k)| > r says that H(k) has left some earlier band H(i) ± r/sqrt(i)
        path = h[..., 1:]
        band = np.asarray(r)[..., None] / np.sqrt(np.arange(2, n))
        above = path > np.minimum.accumulate(path + band, axis=-1)
        return _first(above | (path < np.maximum.accumulate(path - band, axis=-1)), 2)

    r = _STRAY * pilot * n**0.25
    ratio = first_to_stray(r**_EPSILON) / first_to_stray(r) ** _EPSILON
    best = ratio ** (1 / (1 - _EPSILON)) * np.cbrt(2 * pilot**power) / 3
    k = np.clip(best, 1, n - 1).astype(np.intp)
    return Choice(k, gamma=entry(h, k - 1))


def bdgs(sample: Sample, *, rho: float = -1.0) -> Choice:
    """The median, over m = 3..n/2, of the k that minimises the error estimated at m."""
    n = sample.n
    beta = -checks.between("rho", rho, -20, -0.01)
    h = hill_values(sample, n - 1)
    m = np.arange(3.0, n // 2 + 1)
    b = _bias_slope(sample, h[..., : n // 2], beta)[..., 2:]
    gamma = h[..., 2 : n // 2] - b / (1 + beta)
    with np.errstate(all="ignore"):
        ratio = np.where(b == 0, np.inf, (gamma * (1 + beta) / b) ** 2 / (2 * beta * m))
    k = np.clip(np.median(m * ratio ** (1 / (1 + 2 * beta)), axis=-1), 1, n - 1).astype(np.intp)
    return Choice(k, gamma=entry(h, k - 1))


def kolmogorov_smirnov(sample: Sample, *, candidates: int = 200) -> Choice:
    """The k whose fitted Pareto law is nearest to the excesses (Clauset, Shalizi and Newman).

    It tries ``candidates`` values of k, spaced geometrically from 10, or all if there are fewer.
    The distance is the exact supremum, over the k values above the threshold. The package
    powerlaw counts the threshold too, and looks at one side of each step, so where two minima
    are nearly equal it may take the other.
    """
    n = sample.n
    candidates = checks.count("candidates", candidates, 2)
    grid = np.arange(_FEWEST_FOR_DISTANCE, n)
    if grid.size > candidates:
        grid = np.unique(
            np.geomspace(_FEWEST_FOR_DISTANCE, n - 1, candidates).round().astype(np.intp)
        )
    h = hill_values(sample, n - 1)
    depth = _depths(sample)
    distances = []
    for k in grid:
        with np.errstate(all="ignore"):
            fitted = np.exp((depth[..., :k] - depth[..., k, None]) / h[..., k - 1, None])
        distance = np.abs(fitted - (np.arange(k) + 0.5) / k).max(axis=-1) + 0.5 / k
        distances.append(np.where(h[..., k - 1] > 0, distance, np.inf))
    best = grid[np.argmin(distances, axis=0)]
    return Choice(k=best, gamma=entry(h, best - 1))


def _depths(sample: Sample) -> Array:
    """log(x_1 / x_i) for i = 1..n."""
    return np.insert(np.cumsum(log_gaps(sample, sample.n - 1), axis=-1), 0, 0.0, axis=-1)


def double_bootstrap(
    sample: Sample, *, resamples: int = 200, rng: int | np.random.Generator | None = 0
) -> Choice:
    """The rule of Danielsson, de Haan, Peng and de Vries (2001), with their constant.

    With k_1 and k_2 the best k for resamples of n_1 = n/sqrt(2) and n_2 = n_1^2/n values,

        k = k_1^2/k_2 * (log k_1 / (2 log n_1 - log k_1))^(2 - 2 log k_1 / log n_1).

    The package tailestim takes the square root of the last factor, so its k is larger.
    """
    n = sample.n
    resamples = checks.count("resamples", resamples)
    generator = np.random.default_rng(rng)
    depth = _depths(sample)
    n1 = int(n / np.sqrt(2))
    first, second = (bootstrap_error(depth, m, resamples, generator) for m in (n1, n1 * n1 // n))
    k1, k2 = joint_minima(first, second, max(1, n // 200))
    share = np.log(k1) / np.log(n1)
    best = k1**2.0 / k2 * (share / (2 - share)) ** (2 - 2 * share)
    k = np.clip(best.round(), 2, n - 1).astype(np.intp).reshape(depth.shape[:-1])
    # Equal top values make the error exactly 0, so its minimum says nothing of the tail.
    degenerate = (
        (entry(first, k1 - 1) == 0)
        | (entry(second, k2 - 1) == 0)
        | (np.minimum(k1, k2) <= 2)
        | (best < 2)
    )
    gamma = entry(hill_values(sample, n - 1), k - 1)
    return Choice(k, gamma, degenerate.reshape(k.shape))


# Each rule, with the fewest positive values that it can work on.
RULES: dict[str, tuple[Callable[..., Choice], int]] = {
    "rbm": (wager, 6),
    "guillou-hall": (guillou_hall, 6),
    "drees-kaufmann": (drees_kaufmann, 6),
    "bdgs": (bdgs, 6),
    "ks": (kolmogorov_smirnov, 12),
    "double-bootstrap": (double_bootstrap, 20),
}

_NAIVE = MethodWarning(
    "naive-interval",
    Message(
        "This interval ignores bias and the choice of k, so it covers the true index less often "
        "than it says. For an interval that allows for both, leave out ",
        option("method"),
        ".",
    ),
)
_DEGENERATE = MethodWarning(
    "degenerate-resamples",
    Message(
        "The bootstrap's resamples are degenerate: their error is least where their top values are "
        "equal or at the end of the search, so the chosen k means little. Ties, a cap or a small "
        "sample cause this. Leave out ",
        option("method"),
        ".",
    ),
)


def select(sample: Sample, method: str, options: dict[str, Any]) -> Estimate:
    """Apply a rule to the positive values of a sample, or of each row of a batch."""
    rule, fewest = RULES[method]
    known = list(signature(rule).parameters)[1:]
    if unknown := [name for name in options if name not in known]:
        raise InputError(f"method={method!r} has no option {unknown[0]!r}. It takes {known}.")
    usable(sample, fewest, method)
    k, gamma, threshold = (np.full(sample.values.shape[:-1], np.nan) for _ in range(3))
    degenerate = np.zeros(k.shape, dtype=bool)
    for rows, group in by_positive_count(sample):
        if group.n >= fewest:
            k[rows], gamma[rows], degenerate[rows] = rule(group, **options)
            rank = threshold_rank(group.n, k[rows])
            threshold[rows] = np.where(np.isnan(k[rows]), np.nan, entry(group.values, rank))
    largest = sample.values.max(axis=-1)
    if not is_batch(sample) and threshold == largest:
        raise InputError(
            option("method", method),
            f" chose k = {k:.0f}, where the values do not vary: {np.sum(sample.values == largest)} "
            f"of them equal the maximum, {largest:g}. If that is a cap, leave out ",
            option("method"),
            ": the automatic estimate treats them as censored.",
        )
    gamma[threshold == largest] = np.nan
    numbers: dict[str, Any] = {"gamma": gamma, "se": hill_se(gamma, k), "threshold": threshold}
    numbers["k"] = k if method == "rbm" or is_batch(sample) else int(k)
    if is_batch(sample):
        numbers["_warned"] = {_DEGENERATE.code: degenerate}
        found = counted(MethodWarning, numbers["_warned"])
    else:
        found = (_DEGENERATE,) if degenerate else ()
    return Estimate(
        **numbers, n=sample.n, method=method, warnings=(_NAIVE, *found), _fitted_tail=ParetoTail()
    )
