"""Join each drawn tail to the sample's own curve, so that the data can overrule the fit.

A probability q is handled as the count n q of values that a sample is expected to hold beyond.
Going up, a spliced tail has four parts.

1. Below its threshold it follows the sample's curve.
2. Up to the *anchor*, which has ten values beyond it, it follows its fit, but may stray from that
   curve by no more than one standard error of a rank.
3. From there to a count of about 1, it returns to its fit.
4. Beyond that it is free, so that far out the rungs can disagree.

Clustered values count as fewer throughout.
"""

from typing import NamedTuple

import numpy as np

from tailkit._auto.ladder.bayes import Draws
from tailkit._auto.ladder.empirical import MANY, EmpiricalCurve
from tailkit._auto.record.clustering import Inflation
from tailkit._core.checks import Array
from tailkit._core.tails import gpd_excess, gpd_survival

_LEEWAY = 1.0  # standard errors of a rank


class ParetoPieces(NamedTuple):
    """For each draw, a generalised Pareto tail with ``expected`` values above its threshold."""

    threshold: Array
    expected: Array
    shape: Array
    scale: Array

    def count_above(self, x: Array) -> Array:
        """n P(X > x): the equation labelled ladder-tail in book/practice/automatic.md."""
        return self.expected * gpd_survival(self.shape, self.scale, x - self.threshold)

    def value(self, count: Array | float) -> Array:
        """The value with this count above it: the equation labelled ladder-level."""
        return self.threshold + gpd_excess(self.shape, self.scale, self.expected / count)


class SplicedTails:
    """One whole tail for each draw."""

    def __init__(self, draws: Draws, curve: EmpiricalCurve, inflation: Inflation) -> None:
        self._curve = curve

        # How far a draw's counts lie from the sample's, in standard errors of independent values.
        z = draws.z.ravel()
        widening = np.sqrt(inflation.count)
        self._own_errors = z * widening
        self._least_errors = (z - _LEEWAY) * widening
        self._most_errors = (z + _LEEWAY) * widening

        threshold = draws.threshold.ravel()
        shape = draws.shape.ravel()
        scale = draws.scale.ravel()
        expected = self._shifted(draws.rank.ravel(), self._own_errors)
        self.fitted = ParetoPieces(threshold, expected, shape, scale)

        anchor_rank = max(MANY * inflation.index, curve.censored + 0.5)
        anchor = np.maximum(curve.value(anchor_rank), threshold)
        anchor_scale = np.maximum(scale + shape * (anchor - threshold), 0)
        self.anchored = ParetoPieces(anchor, self._count_below_anchor(anchor), shape, anchor_scale)

        # A depth is the log of a ratio of counts. Part 3 has one here, and another in the fit.
        self.free_count = np.minimum(1, self.anchored.expected / 2)
        self._depth = np.log(self.anchored.expected / self.free_count)
        self._fit_depth = np.log(np.maximum(self.fitted.count_above(anchor) / self.free_count, 2))

    def count_above(self, x: Array) -> Array:
        """Each draw's expected count above x."""
        anchor, anchor_count, shape, scale = self.anchored
        fit_depth = -np.log(gpd_survival(shape, scale, x - anchor))
        beyond = anchor_count * np.exp(-_stretched(fit_depth, self._fit_depth, self._depth))
        return np.where(x > anchor, beyond, self._count_below_anchor(x))

    def value(self, count: Array | float) -> Array:
        """Each draw's value with this expected count above it: the inverse of ``count_above``."""
        is_beyond = count < self.anchored.expected
        beyond = self.anchored.threshold + self.excess_over_anchor(count)
        if np.all(is_beyond):
            return beyond
        return np.where(is_beyond, beyond, self._value_below_anchor(count))

    def excess_over_anchor(self, count: Array | float) -> Array:
        """How far beyond the anchor each draw has this count above it."""
        depth = np.log(self.anchored.expected / count)
        fit_depth = _stretched(depth, self._depth, self._fit_depth)
        return gpd_excess(self.anchored.shape, self.anchored.scale, np.exp(fit_depth))

    def _count_below_anchor(self, x: Array) -> Array:
        rank = self._curve.rank(x)
        least = self._shifted(rank, self._least_errors)
        most = self._shifted(rank, self._most_errors)
        held = np.clip(self.fitted.count_above(x), least, most)
        is_fitted = x >= self.fitted.threshold
        if np.all(is_fitted):
            return held
        return np.where(is_fitted, held, self._shifted(rank, self._own_errors))

    def _value_below_anchor(self, count: Array | float) -> Array:
        threshold = self.fitted.threshold
        own = self._curve.value(self._shifted(count, -self._own_errors))
        least = self._curve.value(self._shifted(count, -self._least_errors))
        most = self._curve.value(self._shifted(count, -self._most_errors))
        held = np.clip(self.fitted.value(count), least, most)
        held = np.clip(held, threshold, self.anchored.threshold)
        return np.where(count <= self.fitted.expected, held, np.minimum(own, threshold))

    def _shifted(self, count: Array | float, errors: Array) -> Array:
        """A count moved by so many standard errors of the sample's own curve."""
        n = self._curve.n
        angle = self._curve.moved(np.arcsin(np.sqrt(np.minimum(count / n, 1))), errors)
        least = 0.1 / n**0.5  # a count of 0.01, since 0 has no logarithm
        return n * np.sin(np.clip(angle, least, np.pi / 2)) ** 2


def _stretched(depth: Array, old: Array, new: Array) -> Array:
    """Stretch the depths from 0 to ``old`` so that they reach ``new``, and move the rest along."""
    return np.where(depth < old, depth * new / old, depth - old + new)
