"""Estimates of gamma from the rate at which a sum of powers grows (McElroy and Politis, 2007).

If alpha < 2r, the sum S(n) of x^(2r) over n values grows like n^(2r gamma). Otherwise it grows
like n, and every estimator here tends to 1/(2r): none can detect an alpha above 2r.

Nothing is sorted, so there is no k and no threshold. Signs do not matter, so the estimate is for
the heavier of the two tails. Order does: pass the series in time order. The data are not centred.
"""

from dataclasses import dataclass
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tailkit._core import checks
from tailkit._core.base import Result, Summary, announced, counted, frozen
from tailkit._core.checks import Array
from tailkit._core.doubts import DataWarning, FitWarning, InputError, MethodWarning
from tailkit._core.sample import Data, Sample, batched, check, is_batch, require_whole
from tailkit._numerics.sums import log_norm

__all__ = ["GrowthEstimate", "GrowthPath", "bas", "cen", "ms", "path", "rcen", "scen", "srcen"]

_GRID = 50  # each block size costs a pass over the data
_ZERO_SUM = (
    "it takes the logarithm of a sum over b values that are all zero. "
    "Choose a larger b, or leave out the idle stretches."
)
_UNIT = MethodWarning(
    "unit-dependent",
    "Multiplying x by c adds log(c)/log(n) to log S/(2r log n), so another unit gives another "
    "answer. srcen is the same in every unit.",
)


def _near_bound(gamma: Any, r: int, b: Any) -> Any:
    """Whether gamma is within reach of what a light tail gives: a rule of thumb, not a test.

    On normal noise 2r gamma - 1 tends to 0, but in small blocks is up to about r^2/(b log b).
    """
    return 2 * r * gamma - 1 < 0.1 + (0 if b is None else r * r / (b * np.log(b)))


def _too_light(subject: str, r: int) -> FitWarning:
    return MethodWarning(
        "ceiling",
        f"{subject} near or beyond alpha = 2r = {2 * r}, the most that this method can detect. "
        f"Lighter tails, even normal ones, give such values, so the moment of order {2 * r} may "
        "well be finite. Try a larger r, and compare with tailkit.estimate.",
    )


def _in_blocks(
    gamma: Array, source: Any, method: str, b: int, blocks: int, r: int
) -> "GrowthEstimate":
    """The estimate of a sample or a path at one block size."""
    if not is_batch(source) and np.isnan(gamma):
        raise InputError(f"{method} is undefined at b = {b}: {_ZERO_SUM}")
    return announced(
        GrowthEstimate(gamma=gamma, r=r, n=source.n, method=method, b=b, blocks=blocks)
    )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class _Growth(Result):
    gamma: Any
    r: int
    n: int
    method: str


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class GrowthEstimate(_Growth):
    """One estimate from the growth of a sum. For a batch, ``gamma`` is an array.

    There is no interval: one from the spread of the blocks would ignore a bias as large.

    Attributes
    ----------
    gamma
        The estimate of the extreme value index.
    r
        Half the power that was summed.
    n
        The length of the series.
    method
        The name of the function that made it.
    b, blocks
        The block size, and how many blocks of b^2 values were averaged. Values after the last
        block are not used. Both are None for ``bas`` and ``ms``, which use every value.

    Examples
    --------
    >>> tk.growth.srcen(tk.datasets.load("danish"), b=10)
    Growth estimate: srcen, r = 1
      gamma    0.7002 (no interval)
      alpha    1.428
      blocks   21 with b = 10: the first 2,100 of n = 2,167 values
    """

    b: int | None = None
    blocks: int | None = None

    @property
    def warnings(self) -> tuple[FitWarning, ...]:
        """Reasons to doubt the result. The codes are "unit-dependent" and "ceiling"."""
        found = (_UNIT,) if self.b is None else ()
        if is_batch(self):
            return found + counted(MethodWarning, self._warned)
        return (*found, _too_light("The estimate is", self.r)) if self._warned["ceiling"] else found

    @property
    def _warned(self) -> dict[str, Any]:
        near = _near_bound(self.gamma, self.r, self.b)
        return {"ceiling": near & (self.gamma > 0) if self.b is None else near}

    def _summary(self) -> Summary:
        if is_batch(self):
            rows = [("samples", str(len(self.gamma)))]
        else:
            rows = [("gamma", f"{self.gamma:.4g} (no interval)")]
            if self.gamma > 0:
                rows.append(("alpha", f"{self.alpha:.4g}"))
        if self.b is None or self.blocks is None:
            rows.append(("n", f"{self.n:,}"))
        else:
            used = f"the first {self.blocks * self.b**2:,} of n = {self.n:,} values"
            rows.append(("blocks", f"{self.blocks:,} with b = {self.b}: {used}"))
        return f"Growth estimate: {self.method}, r = {self.r}", rows


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class GrowthPath(_Growth):
    """Estimates over block sizes, as read-only arrays. For a batch there is a row per sample.

    Attributes
    ----------
    gamma
        The estimate at each block size; NaN where it is undefined.
    b
        The block sizes.
    r, n, method
        As in :class:`GrowthEstimate`.

    Examples
    --------
    >>> path = tk.growth.path(np.arange(1, 17))
    >>> path.b, path.blocks, round(path.at(4).gamma, 6)
    (array([2, 3, 4]), array([4, 1, 1]), 0.707021)
    """

    b: Array
    _axes = 1

    @property
    def blocks(self) -> Array:
        """How many blocks of b^2 values each estimate averages."""
        return frozen(self.n // self.b**2)

    @property
    def warnings(self) -> tuple[FitWarning, ...]:
        """Reasons to doubt the path, coded "zeros", or "ceiling" if half of it is near."""
        if is_batch(self):
            return ()
        found = []
        sizes = f"of {self.b.size} block sizes"
        if (near := _near_bound(self.gamma, self.r, self.b).sum()) >= self.b.size / 2:
            found.append(_too_light(f"At {near} {sizes} the estimate is", self.r))
        if undefined := np.isnan(self.gamma).sum():
            message = f"{self.method} is undefined at {undefined} {sizes}: {_ZERO_SUM}"
            found.append(DataWarning("zeros", message))
        return tuple(found)

    def at(self, b: int) -> GrowthEstimate:
        """The estimate at one block size."""
        b = checks.count("b", b, 2)
        if b not in self.b:
            raise InputError(
                f"b = {b} is not on this path, which has {self.b.size} block sizes from "
                f"{self.b.min()} to {self.b.max()}. For another, call {self.method}(x, b)."
            )
        return _in_blocks(
            self.gamma[..., np.argmax(self.b == b)], self, self.method, b, self.n // b**2, self.r
        )

    def to_frame(self) -> Any:
        """The path as a pandas table indexed by b."""
        return self._frame("b", {"alpha": self.alpha, "blocks": self.blocks})

    def __len__(self) -> int:
        return self.b.size

    def _summary(self) -> Summary:
        span = f"{self.b.size} from b = {self.b.min()} to {self.b.max()}"
        rows = [("sizes", f"{span}; n = {self.n:,}")]
        if is_batch(self):
            rows.append(("samples", str(len(self.gamma))))
        else:
            for i in np.unique(np.linspace(0, self.b.size - 1, 5).round().astype(int)):
                text = f"gamma {self.gamma[i]:.4g}, alpha {self.alpha[i]:.4g}"
                rows.append((f"b = {self.b[i]}", text))
        return f"Growth path: {self.method}, r = {self.r}", rows


def _series(x: Data, nan_policy: str) -> Sample:
    sample = check(x, nan_policy, varied=False)
    require_whole(sample, "A growth estimator")
    return sample


def _slope(magnitudes: Array, b: int, r: int, *, every: bool) -> Array:
    """The mean over blocks of the growth from ``every`` sub-block, or the first, to the block."""
    blocks = magnitudes.shape[-1] // b**2
    parts = log_norm(magnitudes[..., : blocks * b**2].reshape(*magnitudes.shape[:-1], -1, b, b), r)
    with np.errstate(invalid="ignore", under="ignore"):
        parts -= parts.max(axis=-1, keepdims=True)
        whole = log_norm(np.exp(parts), r)
        rise = whole - (parts.mean(axis=-1) if every else parts[..., 0])
    gamma = rise.mean(axis=-1) / np.log(b)
    return np.where(np.isfinite(gamma), gamma, np.nan)


def _largest_b(n: int) -> int:
    if n < 4:
        raise InputError(
            f"x is too short: it has {n} values and the smallest block holds 4. Pass more data."
        )
    return isqrt(n)


def _block_size(b: object, n: int) -> int:
    size = checks.count("b", b, 2)
    largest = _largest_b(n)
    if size > largest:
        raise InputError(
            f"b = {size} is out of range: a block holds b^2 values, and x has {n}. "
            f"Choose b from 2 to {largest}."
        )
    return size


def _blocked(sample: Sample, b: int | None, r: int, method: str) -> GrowthEstimate:
    """With no b, one block as large as the series allows."""
    r = checks.count("r", r)
    smoothed = method in ("scen", "srcen")
    b = _block_size(b, sample.n) if smoothed else _largest_b(sample.n)
    blocks = sample.n // b**2 if smoothed else 1
    magnitudes = np.abs(sample.values[..., : blocks * b**2])
    gamma = _slope(magnitudes, b, r, every=method in ("rcen", "srcen"))
    return _in_blocks(gamma, sample, method, b, blocks, r)


def _basic(sample: Sample, r: int) -> Array:
    gamma = log_norm(np.abs(sample.values), r) / np.log(sample.n)
    if not is_batch(sample) and np.isinf(gamma):
        raise InputError(
            f"All {sample.n} values of x are zero, so their sum has no logarithm. "
            "Check that this is the right column."
        )
    return np.where(np.isinf(gamma), np.nan, gamma)


@batched
def bas(x: Data, r: int = 1, *, nan_policy: str = "raise") -> GrowthEstimate:
    r"""The basic estimator: the logarithm of the sum against the logarithm of its length.

    .. math:: \text{BAS} = \frac{\log \sum_{t=1}^n X_t^{2r}}{2r \log n}.

    Source: McElroy and Politis (2007), Section 2.1. It depends on the unit, and may be negative.

    Parameters
    ----------
    x
        The series: anything one-dimensional, or a :class:`~tailkit.Batch`.
    r
        Half the power to sum, a whole number. The method needs alpha < 2r.
    nan_policy
        "raise" refuses NaN and infinity; "omit" leaves them out and closes the gaps.

    Examples
    --------
    >>> round(tk.growth.bas(np.arange(1, 17)).gamma, 6)
    1.318362
    """
    sample = _series(x, nan_policy)
    r = checks.count("r", r)
    return announced(GrowthEstimate(gamma=_basic(sample, r), r=r, n=sample.n, method="bas"))


@batched
def ms(x: Data, *, nan_policy: str = "raise") -> GrowthEstimate:
    r"""Meerschaert and Scheffler's estimator: :func:`bas` with r = 1, but never negative.

    .. math:: \text{MS} = \frac{\max(\log \sum_{t=1}^n X_t^2,\, 0)}{2 \log n}.

    Source: McElroy and Politis (2007), Section 2.1. For the original of Meerschaert and
    Scheffler (1998), subtract the mean of x first. It depends on the unit.

    Examples
    --------
    >>> x = np.arange(1, 17)
    >>> round(tk.growth.ms(x - x.mean()).gamma, 6), tk.growth.ms(x / 100).gamma
    (1.051174, 0.0)
    """
    sample = _series(x, nan_policy)
    gamma = np.maximum(_basic(sample, 1), 0)
    return announced(GrowthEstimate(gamma=gamma, r=1, n=sample.n, method="ms"))


@batched
def cen(x: Data, r: int = 1, *, nan_policy: str = "raise") -> GrowthEstimate:
    r"""The centred estimator: the growth from the first b values to the first b^2.

    .. math:: \text{CEN} = \frac{\log S(b^2) - \log S(b)}{2r \log b},
              \qquad S(m) = \sum_{t=1}^m X_t^{2r}, \quad b = \lfloor \sqrt n \rfloor.

    Source: McElroy and Politis (2007), Section 2.2, where n is a square; here the values after
    the first b^2 are not used. The arguments are those of :func:`bas`.

    Examples
    --------
    >>> round(tk.growth.cen(np.arange(1, 17)).gamma, 6)
    1.410001
    """
    return _blocked(_series(x, nan_policy), None, r, "cen")


@batched
def rcen(x: Data, r: int = 1, *, nan_policy: str = "raise") -> GrowthEstimate:
    r"""The robust centred estimator: :func:`cen` averaged over all b sub-blocks.

    .. math:: \text{RCEN} = \frac1b \sum_{j=1}^b \frac{\log S(b^2) - \log S_j}{2r \log b},
              \qquad S_j = \sum_{t=(j-1)b+1}^{jb} X_t^{2r}.

    Source: McElroy and Politis (2007), equation (6). It is never below
    1/(2r). The arguments are those of :func:`bas`.

    Examples
    --------
    >>> round(tk.growth.rcen(np.arange(1, 17)).gamma, 6)
    0.707021
    """
    return _blocked(_series(x, nan_policy), None, r, "rcen")


@batched
def scen(x: Data, b: int, r: int = 1, *, nan_policy: str = "raise") -> GrowthEstimate:
    r"""The smoothed centred estimator: :func:`cen` averaged over blocks of b^2 values.

    .. math:: \text{SCEN}(b) = \frac1K \sum_{m=1}^K \text{CEN}(\text{block } m),
              \qquad K = \lfloor n/b^2 \rfloor.

    Source: McElroy and Politis (2007), Section 2.2. The arguments are those of :func:`srcen`.

    Examples
    --------
    >>> round(tk.growth.scen(np.arange(1, 17), b=2).gamma, 6)
    0.826373
    """
    return _blocked(_series(x, nan_policy), b, r, "scen")


@batched
def srcen(x: Data, b: int, r: int = 1, *, nan_policy: str = "raise") -> GrowthEstimate:
    r"""The estimator that the paper recommends: :func:`rcen` averaged over blocks of b^2 values.

    .. math:: \text{SRCEN}(b) = \frac1K \sum_{m=1}^K \text{RCEN}(\text{block } m),
              \qquad K = \lfloor n/b^2 \rfloor.

    Source: McElroy and Politis (2007), Section 2.3. It is the same in every unit. Its alpha is
    never above 2r, whatever the data, so a value below 2 is no proof of infinite variance.

    Parameters
    ----------
    x
        The series, in time order: anything one-dimensional, or a :class:`~tailkit.Batch`.
    b
        The block size, from 2 to the square root of n; the paper's example is the cube root.
        The last n - K b^2 values are not used.
    r
        Half the power to sum, a whole number. The method needs alpha < 2r.
    nan_policy
        "raise" refuses NaN and infinity; "omit" leaves them out and closes the gaps.

    Examples
    --------
    >>> fit = tk.growth.srcen(np.arange(1, 17), b=2)
    >>> round(fit.gamma, 6), [warning.code for warning in fit.warnings]
    (0.566403, ['ceiling'])
    """
    return _blocked(_series(x, nan_policy), b, r, "srcen")


@batched
def path(
    x: Data,
    b: ArrayLike | None = None,
    r: int = 1,
    *,
    method: str = "srcen",
    nan_policy: str = "raise",
) -> GrowthPath:
    r"""SRCEN or SCEN at many block sizes, to be read as one reads a Hill plot.

    .. math:: b \mapsto \text{SRCEN}(b), \qquad 2 \le b \le \sqrt n.

    Source: McElroy and Politis (2007), Figure 4. To simulate a whole path, use
    :func:`~tailkit.replicate`.

    Parameters
    ----------
    x, r, nan_policy
        As in :func:`srcen`.
    b
        A block size or a list of them. By default all there are, or about 50 spaced
        geometrically if there are more.
    method
        "srcen" or "scen".

    Examples
    --------
    >>> tk.growth.path(np.arange(1, 17), b=[2, 4]).gamma.round(4)
    array([0.5664, 0.707 ])
    """
    checks.choice("method", method, ("srcen", "scen"))
    magnitudes = np.abs(_series(x, nan_policy).values)
    r = checks.count("r", r)
    n = magnitudes.shape[-1]
    if b is None:
        b = np.arange(2, _largest_b(n) + 1)
        if b.size > _GRID:
            b = np.unique(np.geomspace(2, b[-1], _GRID).round())
    sizes = [_block_size(size, n) for size in np.array(b, dtype=object, ndmin=1)]
    if not sizes:
        raise InputError("b is empty. Pass a block size, or a list of them.")
    gamma = np.stack([_slope(magnitudes, size, r, every=method == "srcen") for size in sizes], -1)
    return announced(GrowthPath(gamma=gamma, r=r, n=n, method=method, b=np.array(sizes)))
