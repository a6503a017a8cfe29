"""Estimate log gamma under each hypothesis, then average the answers.

Arrays run over hypotheses first, then samples, then bins.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from tailkit._auto.power.bins import Bins
from tailkit._auto.power.prior import bias_law, log_prior, shares
from tailkit._core.checks import Array
from tailkit._core.tails import normal_quantile

Z95 = normal_quantile(0.95)
_FEW = 9  # samples, beyond which it is faster to invert the covariance


class GLSFit(NamedTuple):
    """Generalised least squares for y = log gamma + f + noise, under each hypothesis."""

    estimate: Array
    variance: Array
    log_likelihood: Array  # with log gamma integrated out
    weights: Any = None  # of the bins: they sum to 1
    precision: Any = None  # the inverse of the covariance of y
    weighted_residual: Any = None  # the precision times the residuals


def least_squares(y: Array, mean: Array, covariance: Array) -> GLSFit:
    """Fit a constant to ``y - mean``, whose errors have the given covariance."""
    precision = np.linalg.inv(covariance)
    variance = 1 / precision.sum(axis=(1, 2))[:, None]
    weights = precision.sum(axis=2) * variance
    residuals = y - mean[:, None, :]
    estimate = (residuals @ weights[:, :, None])[..., 0]
    residuals -= estimate[..., None]
    weighted_residual = residuals @ precision
    misfit = np.einsum("hsb,hsb->hs", residuals, weighted_residual)
    volume = _log_determinant(np.linalg.cholesky(covariance)) - np.log(variance)
    return GLSFit(estimate, variance, -(misfit + volume) / 2, weights, precision, weighted_residual)


def _log_determinant(cholesky: Array) -> Array:
    return 2 * np.log(np.diagonal(cholesky, axis1=1, axis2=2)).sum(axis=1, keepdims=True)


def _few_samples(y: Array, mean: Array, covariance: Array) -> GLSFit:
    """The first three fields of ``least_squares`` for a few samples, in a third of the time.

    Bordering the covariance by a row v puts v, whitened, in that row of its Cholesky factor.
    """
    samples, size = y.shape
    residuals = y - mean[:, None, :]
    start = residuals.mean(axis=2)
    width = size + 1 + samples
    border = np.arange(size, width)
    bordered = np.zeros((len(mean), width, width))  # only the lower triangle is read
    bordered[:, :size, :size] = covariance
    bordered[:, size, :size] = 1
    bordered[:, size + 1 :, :size] = residuals - start[..., None]
    bordered[:, border, border] = 1e100
    factor = np.linalg.cholesky(bordered)
    ones = factor[:, size, None, :size]
    residuals = factor[:, size + 1 :, :size]
    variance = 1 / np.vecdot(ones, ones)
    shift = np.vecdot(ones, residuals) * variance
    misfit = np.square(residuals - shift[..., None] * ones).sum(axis=2)
    volume = _log_determinant(factor[:, :size, :size]) - np.log(variance)
    return GLSFit(start + shift, variance, -(misfit + volume) / 2)


def posterior_weights(fits: GLSFit, effective_size: float) -> tuple[Array, Array]:
    """Each hypothesis's posterior probability, and its weight in the estimate.

    The weight is the probability over the variance: an error counts for more where a small one
    was within reach.
    """
    score = log_prior(effective_size)[:, None] + fits.log_likelihood
    probability = np.exp(np.maximum(score - score.max(axis=0), -40))  # no slow underflow
    weight = probability / fits.variance
    return probability / probability.sum(axis=0), weight / weight.sum(axis=0)


def half_width(probability: Array, offset: Array, sd: Array, steps: int = 10) -> Array:
    """The h for which (-h, h) holds 95% of a mixture of normal laws centred at ``offset``.

    It is found by Newton's method, with a bisection whenever a step leaves the bracket.
    """
    reach = np.abs(offset) + Z95 * sd
    low = reach.min(axis=0) / 2
    high = reach.max(axis=0) * 2
    h = np.exp((probability * np.log(reach)).sum(axis=0))
    for _ in range(steps):
        above = (h - offset) / sd
        below = (h + offset) / sd
        excess = (probability * (ndtr(-above) + ndtr(-below))).sum(axis=0) - 0.05
        slope = (probability * (density(above) + density(below)) / sd).sum(axis=0)
        low = np.where(excess > 0, h, low)
        high = np.where(excess > 0, high, h)
        newton = h + excess / (slope + 1e-12)
        if np.all(np.abs(newton - h) < 1e-7 * h):  # the step left is about the square of this
            return newton
        h = np.where((low <= newton) & (newton <= high), newton, np.sqrt(low * high))
    return h


def density(z: Array) -> Array:
    """The standard normal density."""
    return np.exp(-np.minimum(z * z, 80) / 2) / (2 * np.pi) ** 0.5


def log_gamma(bins: Bins) -> tuple[Array, Array]:
    """The estimate of log gamma, and the standard error that gives its 95% interval."""
    mean, covariance = bias_law(shares(bins.edges, bins.m))
    fit = _few_samples if len(bins.y) <= _FEW else least_squares
    fits = fit(bins.y, mean, covariance + bins.noise)
    probability, weight = posterior_weights(fits, bins.effective_size)
    centre = (weight * fits.estimate).sum(axis=0)
    return centre, half_width(probability, fits.estimate - centre, np.sqrt(fits.variance)) / Z95
