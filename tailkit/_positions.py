"""Where a figure puts the data and the fit. It needs no Matplotlib, so a browser can load it."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tailkit._auto.counts import frequency_table, written_out
from tailkit._core.censored import check_censored, kaplan_meier
from tailkit._core.checks import Array
from tailkit._core.doubts import InputError
from tailkit._core.results import Estimate
from tailkit._core.sample import Sample, top_values
from tailkit._estimate import side

_MOST = 10**7


class Points(NamedTuple):
    """Some of the values, largest first, and where a plot puts them."""

    k: Array  # their ranks, spaced geometrically
    values: Array
    shares: Array  # of the law beyond each, by Kaplan and Meier's estimate
    censored: Array

    def where(self, kept: Array) -> "Points":
        """The points that are marked."""
        return Points(*(column[kept] for column in self))


def largest(
    x: ArrayLike, counts: ArrayLike | None, fit: Estimate, nan_policy: str
) -> tuple[Points, Array]:
    """The points to draw, and the largest values.

    Of a frequency table, at most the top ``_MOST`` values are written out.
    """
    if counts is None:
        sample = side(check_censored(x, None, nan_policy), fit.tail)
        top = top_values(sample, sample.n)
        ranks = np.arange(1, sample.n + 1)
        written = top
    else:
        values, repeats = frequency_table(x, counts, nan_policy)
        values = side(Sample(values), fit.tail).values
        order = np.argsort(values)[::-1]
        top = values[order]
        ranks = np.cumsum(repeats[order])
        written = written_out(top, repeats[order], _MOST)
    if ranks[-1] != fit.n:
        raise InputError(
            f"x has {ranks[-1]:,} values, but fit was made from {fit.n:,}. Pass the same x."
        )
    k = np.unique(np.geomspace(1, fit.n - 1, 1500).round().astype(np.int64))
    values = top[np.searchsorted(ranks, k)]
    if fit._censored is None:
        is_capped = k <= fit._capped
        shares = np.where(is_capped, fit._capped, k - 0.5) / fit.n
        return Points(k, values, shares, is_capped), written
    # An exact value stands halfway up its step, and a censored one on the level.
    steps = np.append(0, kaplan_meier(fit._censored)[0])
    steps[0] = steps[1] * fit._censored[0]
    return Points(k, values, (steps[k - 1] + steps[k]) / 2, fit._censored[k - 1]), written


def fitted(fit: Estimate, shares: Array) -> Array:
    """Rows of (share, quantile, low, high), for those shares that the fit reaches."""
    rows = []
    for share in shares[shares < 1]:
        with suppress(ValueError):
            quantile = fit._quantity(fit._levels.quantile, 0.95, share)
            rows.append((share, quantile.value, quantile.low, quantile.high))
    table = np.reshape(rows, (-1, 4))
    return table[np.isfinite(table[:, 1])]
