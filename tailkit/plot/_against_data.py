"""What the figures that set a fit beside its data have in common."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter
from numpy.typing import ArrayLike

from tailkit._core import checks
from tailkit._core.censored import any_censored
from tailkit._core.checks import Array
from tailkit._core.doubts import InputError
from tailkit._core.results import Estimate
from tailkit._core.sample import is_batch
from tailkit._estimate import estimate
from tailkit.plot._style import COLOURS

DOTS: Any = {"linestyle": "", "marker": ".", "color": COLOURS["grey"], "label": "data"}
CENSORED: Any = {
    "linestyle": "",
    "markersize": 5,
    "fillstyle": "none",
    "color": COLOURS["red"],
    "label": "censored",
}
BAND: Any = {"alpha": 0.15, "linewidth": 0, "label": "95% interval"}


def checked(
    x: ArrayLike,
    fit: Estimate | None,
    tail: str | None,
    counts: ArrayLike | None,
    nan_policy: str,
    censored: ArrayLike | None,
) -> Estimate:
    """The estimate given, or else the automatic one."""
    if fit is None:
        fit = estimate(
            x, tail=tail or "right", counts=counts, nan_policy=nan_policy, censored=censored
        )
    if not isinstance(fit, Estimate) or is_batch(fit):
        raise InputError("fit must be the estimate of one sample, such as tailkit.estimate(x).")
    checks.choice("tail", tail or fit.tail, [fit.tail])
    if fit._censored is None and any_censored(x, censored):
        raise InputError("Some values are censored, but fit ignores that. Give it the flags too.")
    return fit


def draw_points(ax: Axes, x: Array, y: Array, censored: Array, marker: str) -> None:
    """Dots, and for censored values a ``marker`` that points to where the real ones lie."""
    ax.plot(x[~censored], y[~censored], **DOTS)
    if censored.any():
        ax.plot(x[censored], y[censored], marker=marker, **CENSORED)


def plain_ticks(axis: Axis) -> None:
    """Label a logarithmic axis of under two decades with a few plain numbers."""
    low, high = axis.get_view_interval()
    if axis.get_scale() == "log" and high / 100 < low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)) if high / 5 > low else MaxNLocator(4))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())
