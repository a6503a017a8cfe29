"""Figures in one style. Each function that draws takes axes as ``ax`` and returns them."""

from tailkit.plot._diagnostic import diagnostic
from tailkit.plot._mean_excess import mean_excess
from tailkit.plot._paths import estimate, path, truth
from tailkit.plot._return_levels import return_levels
from tailkit.plot._style import COLOURS, line, style, use_style
from tailkit.plot._survival import survival

__all__ = [
    "COLOURS", "diagnostic", "estimate", "line", "mean_excess", "path", "return_levels", "style",
    "survival", "truth", "use_style",
]  # fmt: skip
