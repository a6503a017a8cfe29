"""Print a page's figure with one drawing, where a notebook takes two.

Matplotlib draws a figure once to lay it out, and again on a canvas cropped to what it measured.
"""

from typing import Any

import matplotlib as mpl
from IPython.core import pylabtools
from matplotlib.figure import Figure

_notebooks_own: Any = pylabtools.print_figure


def print_figure(figure: Figure, fmt: str = "png", **options: Any) -> Any:
    """Like IPython's function of this name. The canvas changes only if something spills over."""
    engine = figure.get_layout_engine()
    if engine is None or not figure.axes:
        return _notebooks_own(figure, fmt, **options)
    engine.execute(figure)
    drawn = figure.get_tightbbox()
    if all(figure.bbox_inches.contains(x, y) for x, y in drawn.corners()):
        options["bbox_inches"] = None
    with mpl.rc_context({"figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)
        printed = _notebooks_own(figure, fmt, **options)
    figure.set_layout_engine(engine)
    return printed
