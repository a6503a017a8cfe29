"""The resampling behind the double bootstrap, and the search for its two minima."""

import numpy as np

from tailkit._numerics import Array

_DRAWS = 2**19  # resampled values held at once
_WIDE = 1600  # resamples in a batch, from which it is faster to advance them all together


def bootstrap_error(depth: Array, size: int, resamples: int, rng: np.random.Generator) -> Array:
    """The sum of (M_2 - 2 M_1^2)^2 over resamples of a smaller size, at k = 1..size-1."""
    rows = depth.reshape(-1, depth.shape[-1])
    k = np.arange(1.0, size)
    error = np.zeros((len(rows), size - 1))
    step = max(1, _DRAWS // size)
    for done in range(0, resamples, step):
        ranks = np.sort(rng.integers(rows.shape[1], size=(min(step, resamples - done), size)))
        if len(rows) * len(ranks) >= _WIDE:
            error += _rank_by_rank(rows, ranks)
            continue
        for row, total in zip(rows, error, strict=True):
            d = row[ranks]
            mean = np.cumsum(d[:, :-1], axis=-1) / k
            spread = np.cumsum(d[:, :-1] ** 2, axis=-1) / k - mean**2
            # M_2 - 2 M_1^2 is the variance of the log-excesses less their squared mean.
            total += ((spread - (d[:, 1:] - mean) ** 2) ** 2).sum(axis=0)
    return error


def _rank_by_rank(rows: Array, ranks: Array) -> Array:
    """The same sum for a batch, whose running sums advance side by side."""
    depth = np.ascontiguousarray(rows.T)
    error = np.empty((ranks.shape[1] - 1, len(rows)))
    d = depth[ranks[:, 0]]
    total, squares = np.zeros((2, *d.shape))
    for k in range(1, ranks.shape[1]):
        total += d
        squares += d * d
        mean = total / k
        d = depth[ranks[:, k]]
        gap = squares / k - mean**2 - (d - mean) ** 2
        error[k - 1] = np.einsum("ij,ij->j", gap, gap)
    return error.T


def joint_minima(first: Array, second: Array, step: int) -> tuple[Array, Array]:
    """The k_1 >= k_2 at which the errors of the larger and smaller resample are least.

    Repeats among the top values of a resample can make a false minimum at a tiny k. The sign
    of one is k_2 > k_1, and the search then starts ``step`` higher.
    """
    k1 = np.zeros(len(first), np.intp)
    k2 = np.ones(len(first), np.intp)
    last = second.shape[-1]
    for lowest in [*range(2, last, step), last]:
        if not (rows := k2 > k1).any():
            break
        k1[rows] = lowest + first[rows, lowest - 1 :].argmin(axis=-1)
        k2[rows] = lowest + second[rows, lowest - 1 :].argmin(axis=-1)
    return k1, k2
