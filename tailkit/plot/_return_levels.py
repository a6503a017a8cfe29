"""Return levels against return periods, with the data."""

from typing import cast

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from tailkit._auto.annual import GevTail
from tailkit._auto.annual.sliding import sliding_maxima
from tailkit._core.checks import Array
from tailkit._core.doubts import InputError
from tailkit._core.results import Estimate
from tailkit._core.tails import Basis
from tailkit._estimate import in_time_order
from tailkit._positions import fitted, largest
from tailkit.plot._against_data import BAND, DOTS, checked, draw_points, plain_ticks
from tailkit.plot._style import COLOURS, axes


def return_levels(
    x: ArrayLike,
    fit: Estimate | None = None,
    *,
    per_year: float | None = None,
    period: float | None = None,
    tail: str | None = None,
    counts: ArrayLike | None = None,
    ax: Axes | None = None,
    nan_policy: str = "raise",
    censored: ArrayLike | None = None,
) -> Axes:
    """Draw the level exceeded once in each period, its pointwise 95% band, and the data.

    The i-th largest of n values is drawn at a period of n/(i - 1/2) values. The levels have a
    logarithmic axis if they are positive and span more than a factor of 30. Where the levels
    come from annual maxima, the dots are quantiles of the sliding maxima. A lower tail is
    drawn in the data's own sign. Triangles mark censored values, and the periods of the data are
    then Kaplan and Meier's.

    Parameters
    ----------
    x, fit, tail, counts, nan_policy, censored
        As for :func:`diagnostic`.
    per_year
        The number of values in a year, by default from the dates. Without either, periods are in
        values.
    period
        A period to mark. The curve runs on to it, or to ten times the length of the record.

    Examples
    --------
    >>> ax = tk.plot.return_levels(tk.datasets.load("rain"), per_year=365.25, period=100)
    >>> ax.get_xlabel()
    'return period, years'
    """
    fit = checked(x, fit, tail, counts, nan_policy, censored)
    has_years = per_year is not None or fit.method == "gev" or fit._timing.calendar is not None
    basis = fit._basis(per_year if has_years else 1)
    (_, values, shares, is_censored), _ = largest(x, counts, fit, nan_policy)
    marked = None if period is None else fit.return_level(period, basis.per_year)
    longest = max(10 * basis.years, 2 * (period or 0))
    if basis.maxima:
        shortest = min(0.5, period or np.inf)
        observed, values = _maxima(x, fit, basis, nan_policy)
        periods = np.geomspace(shortest, longest, 60)
        curve = [basis.maxima.return_level(fit._fit, T, basis.per_year, 0.95) for T in periods]
        level, low, high = np.minimum(np.transpose(curve), fit._bound)
    else:
        shortest = min(max(2, min(10, fit.n / 30)) / basis.per_year, period or np.inf)
        observed = 1 / shares / basis.per_year
        share, level, low, high = fitted(
            fit, 1 / np.geomspace(shortest, longest, 60) / basis.per_year
        ).T
        periods = 1 / share / basis.per_year
    if periods.size < 2:
        raise InputError(
            f"The {fit.method} estimator gives no quantiles. Pass tailkit.estimate(x)."
        )

    ax = axes(ax)
    black = COLOURS["black"]
    sign = -1 if fit.tail == "left" else 1
    shown = observed >= shortest
    extremes = "annual minima" if fit.tail == "left" else "annual maxima"
    if basis.maxima:
        dots = DOTS if basis.too_short else DOTS | {"label": extremes}
        ax.plot(observed[shown], sign * values[shown], **dots)
    else:
        marker = "v" if fit.tail == "left" else "^"
        draw_points(ax, observed[shown], sign * values[shown], is_censored[shown], marker)
    ax.plot(periods, sign * level, color=black, label="fit")
    drawn = sign * np.append(values[shown], level)
    ax.set(xscale="log", yscale="log" if 0 < 30 * drawn.min() < drawn.max() else "linear")
    if marked is not None:
        spread = [[marked - marked.low], [min(marked.high, np.finfo(float).max) - marked]][::sign]
        look = {"color": COLOURS["red"], "capsize": 4, "label": f"once in {period:,.7g}"}
        ax.errorbar(period, sign * marked, spread, fmt="o", **look)  # type: ignore[arg-type]
    ax.set_ylim(ax.get_ylim())  # the far end of the band would squash the data
    ax.fill_between(periods, sign * low, sign * np.minimum(high, 1e300), color=black, **BAND)
    name = {"right": "return level", "left": "level undercut", "both": "return level of $|x|$"}
    ax.set_xlabel(f"return period, {'years' if has_years else 'values'}")
    ax.set(ylabel=name[fit.tail], xlim=(shortest, longest))
    if longest < 1e7:
        ax.xaxis.set_major_formatter("{x:,.10g}")
    plain_ticks(ax.yaxis)
    ax.legend(loc="lower left" if fit.tail == "left" else "upper left")
    return ax


def _maxima(x: ArrayLike, fit: Estimate, basis: Basis, nan_policy: str) -> tuple[Array, Array]:
    """Periods and quantiles of the sliding maxima: one for each year, as for annual maxima."""
    series = in_time_order(x, fit.tail, nan_policy)[0].values
    maxima = sliding_maxima(series, cast(GevTail, basis.maxima).window)
    totals = np.cumsum(maxima.weights)
    years = round(totals[-1])
    below = (np.arange(years) + 0.5) / years
    periods = -maxima.window / basis.per_year / np.log(below)
    return periods, maxima.values[totals.searchsorted(below * totals[-1])]
