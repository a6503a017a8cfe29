"""Whether the largest few values lie too far beyond the rest for any tail, however heavy.

Measured from the right origin, a generalised Pareto tail of positive shape is a power tail, whose
scaled log-spacings are exponential with one mean. So the ratio of one spacing to the mean of the
next w exceeds r with probability (1 + r/w)^-w. From a higher origin, which suits a heavier tail,
the spacings shrink towards the top, and that probability is smaller.
"""

import numpy as np

from tailkit._auto.record.ordered import Ordered
from tailkit._auto.record.pilot import pilot_rank, pilot_shape
from tailkit._core.checks import Array

_FALSE_ALARMS = np.repeat([0.004, 0.001, 0.00005], [1, 4, 20])  # for 1, 2, ... outliers
_WINDOW = 45  # spacings, at the most
_LEAST_SHAPE = 0.25  # that the test allows for
_CAUTION = 0.2  # added to the shape that the body suggests, since the top may be heavier


def count_outliers(ordered: Ordered, leeway: Array | float = 1) -> Array:
    """How many of each sample's largest values are outliers, if gaps may be ``leeway`` as wide."""
    n = ordered.n
    most = min(_FALSE_ALARMS.size, max(n // 20, 2))
    window = min(_WINDOW, n // 4)
    top = ordered.largest(most + window + 1)
    if window < 5:
        return np.zeros(len(top), dtype=int)
    with np.errstate(all="ignore"):
        heights = top - _cautious_origin(ordered, len(top))[:, None]
        gaps = top[:, :-1] - top[:, 1:]
        spacings = np.arange(1, most + window + 1) * np.log1p(gaps / heights[:, 1:])
        totals = spacings.cumsum(axis=1)
        own = spacings[:, :most]
        usual = (totals[:, window:] - totals[:, :most]) / window
        if (is_tied := gaps[:, most:] == 0).any():  # rounding may add or hide one step
            step = np.where(gaps > 0, gaps, np.inf).min(axis=1, keepdims=True)
            step = np.where(is_tied.any(axis=1, keepdims=True), step, 0)
            own = own - np.arange(1, most + 1) * np.log1p(step / heights[:, 1 : most + 1])
            usual = usual + np.log1p(step / heights[:, window + 1 :])
        critical = window * (_FALSE_ALARMS[:most] ** (-1 / window) - 1)
        is_wide = own > np.reshape(leeway, (-1, 1)) * critical * usual
    return (is_wide * np.arange(1, most + 1)).max(axis=1)


def _cautious_origin(ordered: Ordered, samples: int) -> Array:
    """The origin for a shape well above Pickands's estimate, but no higher than the median."""
    r = pilot_rank(ordered.n)
    ranks = (r, 3 * r, 9 * r, ordered.n // 2)
    high, middle, low, median = (ordered.threshold(np.full(samples, k)) for k in ranks)
    pickands = pilot_shape(high, middle, low)
    standard_error = 0.8 / r**0.5
    shape = np.maximum(pickands + standard_error + _CAUTION, _LEAST_SHAPE)
    return np.fmin(middle - (high - middle) / (3**shape - 1), median)
