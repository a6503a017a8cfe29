"""Whether the large values come in clusters, and how much information that costs."""

import numpy as np

from tailkit._checks import Array

_LAGS = 10
_CRITICAL = 3.2  # standard errors: about one independent sample in 300 goes beyond


def clustered(large: Array) -> Array:
    """Whether, in each row of flags, large values follow each other more often than by chance.

    The autocorrelation at lag 1 finds short clusters, and the sum over ten lags long ones.
    """
    m = large.shape[-1]

    def count(flags: Array) -> Array:  # counting along an axis is ten times as slow
        return np.array([np.count_nonzero(row) for row in flags])

    share = np.clip(count(large), 1, m - 1) / m
    lags = range(1, _LAGS + 1)
    pairs = np.array([count(large[:, lag:] & large[:, :-lag]) / (m - lag) for lag in lags])
    scores = (pairs - share**2) / (share * (1 - share)) * np.sqrt(m)
    return np.maximum(scores[0], scores.sum(axis=0) / np.sqrt(_LAGS)) > _CRITICAL


def is_sorted(series: Array) -> bool:
    """Whether the values run up or down in a few long stretches, as after sorting."""

    def turns(part: Array) -> int:
        rises = (part[1:] > part[:-1])[part[1:] != part[:-1]]
        return int(np.count_nonzero(rises[1:] != rises[:-1]))

    few = max(2, series.size / 100)  # the first twentieth usually has more, which saves time
    return turns(series[: series.size // 20]) <= few and turns(series) <= few


def _variance_ratio(times: Array, terms: Array, m: int) -> float:
    """The variance of sums over sliding blocks, over what independent terms would give.

    The series has m terms, which are 0 but at ``times``. Long blocks slide in longer strides.
    """
    block, totals = round(m**0.5), np.cumsum(terms)
    starts, mean = np.arange(0, m - block + 1, max(block // 64, 1)), totals[-1] / m
    counts = np.searchsorted(times, [starts, starts + block])
    before, after = np.where(counts > 0, totals[counts - 1], 0)
    independent = block * (1 - block / m) * (terms @ terms / m - mean**2)
    spread = np.mean((after - before - block * mean) ** 2)
    return float(spread / independent) if independent > 0 else 1.0


def inflation(series: Array, thresholds: Array) -> Array:
    """The factors by which clusters raise the variance of Hill's estimate and of a count.

    Each is the largest over the thresholds, since clusters may tighten further out.
    """
    factors = [[1.0, 1.0]]
    for threshold in thresholds:
        if (times := np.flatnonzero(series > threshold)).size:
            logs = np.log(series[times])
            both = logs - logs.mean(), np.ones(times.size)
            factors.append([_variance_ratio(times, terms, series.size) for terms in both])
    return np.max(factors, axis=0)
