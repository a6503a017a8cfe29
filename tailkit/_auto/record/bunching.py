"""Whether the largest values lie too close together, as under a soft limit or for repeats.

Under a generalised Pareto tail of shape xi, the gap below the i-th largest value, times
i^(1 + xi), is nearly exponential with one mean for all i. So the share that the first few take
of the sum of the first many has a beta law. Heavier tails give larger shares, so the test takes a
cautious shape, from values lower down and between -1 and 0.
"""

import numpy as np
from scipy.special import betainc

from tailkit._auto.record.ordered import Ordered
from tailkit._auto.record.pilot import DEEPEST, pilot_rank, pilot_shape
from tailkit._core.checks import Array

_FEW = np.array([3, 4, 5, 7, 9, 12, 16, 22, 30])  # the numbers of top gaps that are tried
_MANY = 4  # each is set against so many times as many
_FALSE_ALARMS = 0.0008  # for each of those numbers


def bunched(ordered: Ordered) -> Array:
    """How many of each sample's largest values are bunched, or 0."""
    top = ordered.largest(9 * DEEPEST + 1)
    few = _FEW[ordered.n // 2 >= _MANY * _FEW]
    if few.size == 0:
        return np.zeros(len(top), dtype=int)
    many = _MANY * few
    with np.errstate(all="ignore"):
        shape = _cautious_shape(top, pilot_rank(ordered.n))
        gaps = top[:, : many[-1]] - top[:, 1 : many[-1] + 1]
        weights = np.arange(1, many[-1] + 1) ** (1 + shape[:, None])
        sums = np.cumsum(gaps * weights, axis=1)
        # Rounding may hide one step, which is at most the smallest gap that shows.
        step = np.where(gaps > 0, gaps, np.inf).min(axis=1, keepdims=True)
        hidden = np.where((gaps == 0).any(axis=1, keepdims=True), step, 0) * weights[:, few - 1]
        share = np.minimum((sums[:, few - 1] + hidden) / sums[:, many - 1], 1)
        p_value = np.nan_to_num(betainc(few, many - few, share), nan=1)
    return np.where(p_value.min(axis=1) < _FALSE_ALARMS, few[p_value.argmin(axis=1)] + 1, 0)


def _cautious_shape(top: Array, r: int) -> Array:
    """Pickands's estimate in base 3, lowered to allow for its noise."""
    pickands = pilot_shape(top[:, r], top[:, 3 * r], top[:, 9 * r])
    return np.clip(np.where(np.isfinite(pickands), pickands - 0.5 / r**0.5, -1), -1, 0)
