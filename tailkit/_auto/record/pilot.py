"""A rough shape from values below the top, which the tests of the top values start from."""

import numpy as np

from tailkit._core.checks import Array

DEEPEST = 50  # the rank r at the most. The shape comes from the ranks r, 3r and 9r.


def pilot_rank(n: int) -> int:
    """The rank r, for a sample of n."""
    return min(n // 18, DEEPEST)


def pilot_shape(high: Array, middle: Array, low: Array) -> Array:
    """Pickands's estimate in base 3, from the values at the three ranks."""
    return np.log((high - middle) / (middle - low)) / np.log(3)
