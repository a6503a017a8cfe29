"""One figure by which to judge an estimate."""

from typing import Any, cast

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter
from numpy.typing import ArrayLike

from tailkit._auto.ladder import LadderTail
from tailkit._core.checks import Array
from tailkit._core.doubts import InputError
from tailkit._core.results import Estimate
from tailkit._core.sample import Sample
from tailkit._core.tails import PairedTail
from tailkit._estimators import hill as estimators
from tailkit._positions import Points, fitted, largest
from tailkit.plot._against_data import BAND, DOTS, checked, draw_points, plain_ticks
from tailkit.plot._style import COLOURS, line, style
from tailkit.plot._title import set_title

_ABOVE: Any = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0.2}


def diagnostic(
    x: ArrayLike,
    fit: Estimate | None = None,
    *,
    tail: str | None = None,
    counts: ArrayLike | None = None,
    title: str | None = None,
    ax: ArrayLike | None = None,
    nan_policy: str = "raise",
    censored: ArrayLike | None = None,
) -> Array:
    """Draw the paths with the estimate, the log-log tail with the fit, and a quantile plot.

    Trust the estimate if the paths stay within the dotted funnel of noise as k falls, the data
    stay near the fitted curve, and the quantile plot follows the diagonal. Large samples are
    thinned.

    Where the automatic estimate finds no power tail, the first panel shows the shape above each
    of its thresholds, and the values have linear axes. It shows those shapes, too, where values
    are censored at several limits. Triangles mark censored values,
    and the data are placed by Kaplan and Meier's estimate.

    Parameters
    ----------
    x, counts, nan_policy, censored
        The sample, as for :func:`tailkit.estimate`.
    fit
        An estimate made from that sample. By default, the automatic one.
    tail
        By default the tail of ``fit``, or else "right".
    title
        Plain text for the top of the figure.
    ax
        Three axes to draw in. The three axes used are returned.

    Examples
    --------
    >>> paths, log_log, quantiles = tk.plot.diagnostic(tk.datasets.load("danish"))
    >>> log_log.get_yscale()
    'log'
    """
    fit = checked(x, fit, tail, counts, nan_policy, censored)
    if fit.method == "gev":
        raise InputError("This figure judges a fit to single values. Use plot.return_levels.")
    points, top = largest(x, counts, fit, nan_policy)
    positive = points.where(points.values > 0)
    with style():
        if ax is None:
            panels = plt.subplot_mosaic("aa;bc", figsize=(7, 6))[1]
            ax = np.array(list(panels.values()))
        axes = np.ravel(ax)
        if axes.size != 3:
            raise InputError(f"ax holds {axes.size} axes. Pass three, or leave ax out.")
        if (shapes := _rung_shapes(fit)) is not None:
            _draw_shapes(axes[0], shapes, fit)
            logs = (
                bool(points.censored.any())
                and fit.shape > 0
                and 2 * np.count_nonzero(top > 0) > fit.n
            )
            _draw_tail(axes[1], axes[2], positive if logs else points, fit, bool(logs))
        elif (top := top[top > 0]).size > 2:
            _draw_paths(axes[0], points.k[points.k < top.size], top, fit)
            _draw_tail(axes[1], axes[2], positive, fit, logs=True)
        else:
            axes[0].text(0.5, 0.5, "Hill's path needs positive values", ha="center", va="center")
            _draw_tail(axes[1], axes[2], points, fit, logs=False)
        if fit.tail == "left":
            _label_in_own_sign(axes[1], axes[2])
        if title is not None:
            set_title(axes[0].figure, title)
    return axes


def _label_in_own_sign(tail: Axes, versus: Axes) -> None:
    """A lower tail is drawn as -x, which a logarithmic axis needs, and labelled as x."""
    tail.set_ylabel("share of the sample below $x$")
    for ax in (tail, versus):
        ax.tick_params(axis="x", labelrotation=45)  # minus signs make the labels too wide
    for axis in (tail.xaxis, versus.xaxis, versus.yaxis):
        axis.set_major_formatter(lambda value, _: f"{0 - value:.8g}".replace("-", "\N{MINUS SIGN}"))
        axis.set_minor_formatter(NullFormatter())


def _rung_shapes(fit: Estimate) -> Array | None:
    """The shape on each rung, if the ladder gives the quantiles and a power tail is in doubt."""
    pair = fit._fitted_tail
    doubted = fit.warned("no-power-tail") or fit.warned("no-gamma")
    if not doubted or not isinstance(pair, PairedTail) or pair.given_power:
        return None
    pool = cast(LadderTail, pair.general).pool()
    return pool.rung_shapes(0.95) if pool else None


def _draw_shapes(ax: Axes, rungs: Array, fit: Estimate) -> None:
    k, value, low, high = rungs.T
    look = {"color": COLOURS["blue"], "capsize": 3, "label": "one threshold"}
    ax.errorbar(k, value, [value - low, high - value], fmt="o", **look)  # type: ignore[arg-type]
    ax.axhline(fit.shape, color=COLOURS["black"], label=f"pooled: {fit.shape:.2f}")
    ax.axhspan(fit.shape.low, fit.shape.high, color=COLOURS["black"], **BAND)
    ax.set(xscale="log", xlabel="number of excesses, $k$", ylabel="shape")
    plain_ticks(ax.xaxis)
    ax.legend(ncols=3, **_ABOVE)


def _draw_paths(ax: Axes, k: Array, values: Array, fit: Estimate) -> None:
    flags = (
        np.arange(values.size) < fit._capped
        if fit._censored is None
        else fit._censored[: values.size]
    )
    sample: Any = Sample(values, censored=flags if flags.any() else None)
    hill = estimators.hill(sample, k).gamma
    half = k[2 * k <= k[-1]]
    ax.plot(k, hill, linewidth=1.1, **line("hill"))
    if not flags.any():  # smooHill would ignore the censoring
        ax.plot(half, estimators.smoohill(sample, half).gamma, **line("smoohill"))
    low, high = fit.confidence_interval()
    name = line(fit.method)["label"]
    ax.axhline(fit.gamma, color=COLOURS["black"], label=f"{name}: {fit.gamma:.3g}")
    if np.isfinite(low):
        ax.axhspan(low, high, color=COLOURS["black"], **BAND)
    # Where Hill's estimate would lie, nineteen times in twenty, if the tail were an exact power.
    noise = 1.96 * abs(fit.gamma) / np.sqrt(k)
    funnel: Any = {"color": COLOURS["blue"], "linewidth": 0.9, "linestyle": ":"}
    ax.plot(k, fit.gamma + noise, label="Hill's noise", **funnel)
    ax.plot(k, fit.gamma - noise, **funnel)
    first = min(5, k[-1] // 2)
    shown = np.append(hill[(k >= first) & (k <= max(k[-1] / 3, 5))], [low, high, fit.gamma])
    shown = np.append(shown, fit.gamma + np.array([-1, 1]) * np.interp(25, k, noise))
    bottom = np.nanmin(shown)
    top = np.nanmax(shown)
    pad = 0.15 * (top - bottom) or 0.1
    ax.set(xscale="log", xlabel="number of excesses, $k$", ylabel=r"estimate of $\gamma$")
    ax.set(ylim=(bottom - pad, top + pad), xlim=(first, k[-1]))
    ax.legend(ncols=5, columnspacing=1, handlelength=1.5, **_ABOVE)


def _draw_tail(tail: Axes, versus: Axes, points: Points, fit: Estimate, logs: bool) -> None:
    """The values have logarithmic axes if ``logs``, and must then be positive."""
    k, values, shares, censored = points
    upper = k <= np.fmax(0.6 * k[-1], fit.k)
    grid = np.append(np.geomspace(0.5 / fit.n / 3, shares[upper][-1], 40), fit.k / fit.n)
    table = fitted(fit, np.sort(grid))
    share, value, low, high = (table[table[:, 1] > 0] if logs else table).T
    scale = "log" if logs else "linear"
    draw_points(tail, values[upper], shares[upper], censored[upper], ">")
    if censored.any():
        tail.legend(loc="lower left")
    tail.set(xlabel="value, $x$", ylabel="share of the sample above $x$")
    tail.set(xscale=scale, yscale="log", title="The tail and its fit")
    versus.set(xlabel="fitted quantile", ylabel="observed value", title="Quantile plot")
    if share.size < 2:
        versus.text(0.5, 0.5, "this estimate gives\nno quantiles", ha="center", va="center")
        return
    tail.plot(value, share, color=COLOURS["black"], label="fit")
    tail.set_xlim(tail.get_xlim())
    tail.fill_betweenx(share, low, high, color=COLOURS["black"], **BAND)
    inside = (shares <= share[-1]) & ~censored
    expected = np.interp(np.log(shares[inside]), np.log(share), np.log(value) if logs else value)
    expected = np.exp(expected) if logs else expected
    versus.plot(expected, values[inside], **DOTS)
    ends = [value[-1], expected.max(initial=value[-1])]
    versus.plot(ends, ends, color=COLOURS["black"], linewidth=0.8)
    versus.set(xscale=scale, yscale=scale)
    if np.abs(ends).max() >= 1e4:  # level labels so long would overlap
        versus.tick_params(axis="x", labelrotation=45)
    for axis in (tail.xaxis, versus.xaxis, versus.yaxis):
        plain_ticks(axis)
