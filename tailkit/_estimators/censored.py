"""Hill's estimator and generalised Pareto maximum likelihood, where some values are censored.

An exact excess adds its density to the likelihood, and a censored one its survival probability:
see book/practice/claims.md. Divide the excesses y by the largest, and let t = gamma/scale. With m
of them exact, the best gamma for a given t is G = sum log(1 + t y) / m, summed over all of them.
Multiplying gamma and the scale by e^w then lowers the log-likelihood by m (w + e^-w - 1).
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from tailkit._core.censored import ASSUMPTION, sorted_flags
from tailkit._core.checks import Array
from tailkit._core.path import Path, gpd_path, path_of
from tailkit._core.sample import Sample, largest_k, top_values
from tailkit._core.tails import Fit, GeneralisedParetoTail, normal_quantile

_NOTE = f"The fit allows for the censored values. {ASSUMPTION}"
_SCAN = np.sinh(np.linspace(-3.5, 7, 121))  # of s = log(1 + t)
_STEP = 1e-3  # in s, for derivatives


def censored_hill(sample: Sample, k: Array, plain: Array) -> Path:
    """Hill's ``plain`` estimates, divided by the uncensored share of the top k."""
    exact = np.cumsum(~sorted_flags(sample))[k - 1]
    exact = np.where(exact > 0, exact, np.nan)
    gamma = plain * k / exact
    note = f"The interval assumes independent data and ignores bias. {_NOTE}"
    return path_of(sample, k, gamma, "hill", note=note, **_fields(sample, k, gamma / exact**0.5))


def censored_gpd_ml(sample: Sample, k: Array, **fields: Any) -> Path:
    """The path of maximum likelihood, with standard errors from the observed information."""
    top = top_values(sample, largest_k(k) + 1)
    tail = CensoredProfileTail("gpd_ml", top, sorted_flags(sample)[: top.size])
    with np.errstate(all="ignore"):
        gamma, scale, se = np.transpose([tail.likelihood(m).maximum() for m in k])
    fields |= _fields(sample, k, np.where(gamma > -0.5, se, np.nan)) | {"_fitted_tail": tail}
    return gpd_path(sample, k, gamma, scale, "gpd_ml", "gamma > -1/2", remark=f" {_NOTE}", **fields)


def _fields(sample: Sample, k: Array, se: Array) -> dict[str, Any]:
    order = np.argsort(k)
    return {"_se": partial(_looked_up, k[order], se[order]), "_censored": sorted_flags(sample)}


def _looked_up(known_k: Array, se: Array, gamma: Array, k: Array) -> Array:
    return se[known_k.searchsorted(k)]


class _Likelihood:
    """The likelihood of the excesses over one threshold, as a function of s = log(1 + t)."""

    def __init__(self, excesses: Array, censored: Array) -> None:
        self.largest = excesses[0]
        self.y = excesses / self.largest
        self.is_exact = ~censored
        self.m = np.count_nonzero(self.is_exact)

    def profile(self, s: Array) -> tuple[Array, Array, Array]:
        """At each s: the best gamma, its scale, and their log-likelihood."""
        t = np.where(s == 0, 1e-100, np.expm1(s))
        logs = (np.log1p(one * self.y) for one in t)
        total, exact_total = np.transpose([(row.sum(), row[self.is_exact].sum()) for row in logs])
        gamma = total / self.m
        return gamma, self.largest * gamma / t, -self.m * np.log(gamma / t) - exact_total

    def maximum(self) -> tuple[float, float, float]:
        """gamma, the scale and gamma's standard error at the highest local maximum, or NaN."""
        gamma, _, height = self.profile(_SCAN)
        is_peak = (height[1:-1] > height[:-2]) & (height[1:-1] >= height[2:]) & (gamma[1:-1] > -1)
        if self.m < 2 or not is_peak.any():
            return np.nan, np.nan, np.nan
        i = np.argmax(np.where(is_peak, height[1:-1], -np.inf))
        s = _SCAN[i : i + 3]
        for _ in range(14):  # each round keeps a third of the bracket
            grid = np.linspace(s[0], s[-1], 7)
            i = np.argmax(self.profile(grid[1:-1])[2])
            s = grid[i : i + 3]
        gamma, scale, height = self.profile(s[1] + _STEP * np.array([-1, 0, 1]))
        slope = (gamma[2] - gamma[0]) / 2
        curvature = -np.diff(height, 2)[0]
        variance = slope**2 / curvature + gamma[1] ** 2 / self.m
        return gamma[1], scale[1], np.sqrt(variance)


@dataclass(frozen=True, eq=False)
class CensoredProfileTail(GeneralisedParetoTail):
    """Intervals are ranges over the region where the censored deviance is below z^2.

    The share above the threshold is Kaplan and Meier's, and is taken as normal on the log scale.
    """

    top: Array
    censored: Array

    def likelihood(self, k: int) -> _Likelihood:
        """The likelihood of the top k values."""
        return _Likelihood(self.top[:k] - self.top[k], self.censored[:k])

    def _region(self, fit: Fit, level: float) -> tuple[Array, Array, Array]:
        likelihood = self.likelihood(int(fit.k))
        z = normal_quantile(level)
        centre = np.log1p(np.divide(fit.gamma, np.array([fit.scale])) * likelihood.largest)
        floor = likelihood.profile(centre)[2] - z**2 / 2

        # Step outwards on each side until the region is left, and lay a grid between those ends.
        strides = z / likelihood.m**0.5 * 1.3 ** np.arange(-4, 26)
        ends = []
        for way in (-1, 1):
            steps = np.clip(centre + way * strides, _SCAN[0], _SCAN[-1])
            is_inside = likelihood.profile(steps[:-1])[2] > floor
            ends.append(steps[np.append(is_inside, False).argmin()])
        gamma, scale, height = likelihood.profile(
            np.append(centre, np.linspace(ends[0], ends[1], 100))
        )

        # What is left of z^2 is split between the scale and the share.
        w = np.linspace(-1, 1, 81)[:, None] * (z / likelihood.m**0.5 + z**2 / likelihood.m)
        room = 2 * (height - floor - likelihood.m * (w + np.expm1(-w)))
        inside = (room >= 0) & (gamma * np.exp(w) >= -1)
        margin = np.sqrt(room[inside] * fit.share_variance)
        return (
            np.tile((gamma * np.exp(w))[inside], 2),
            np.tile((scale * np.exp(w))[inside], 2),
            fit.share * np.exp(np.append(-margin, margin)),
        )
