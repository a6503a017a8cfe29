"""The build's quicker way to print a figure gives the picture that Matplotlib would."""

import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from tools.figures import print_figure


def figure(title):
    made = Figure(figsize=(4, 3), layout="constrained")
    ax = made.add_subplot(xscale="log", xlabel="$k$", title=title)
    made.colorbar(ax.scatter([1, 10, 100], [1, 3, 2], c=[1, 2, 3]))
    return made


@pytest.mark.parametrize("title, box", [("It fits", None), ("It spills over. " * 9, "tight")])
def test_the_picture_is_matplotlibs_own_and_nothing_is_cut_off(title, box):
    figure(title).savefig(usual := io.BytesIO(), bbox_inches=box)
    drawn = figure(title)
    ours = Image.open(io.BytesIO(print_figure(drawn, bbox_inches="tight")))
    assert np.array_equal(ours, Image.open(usual))
    assert (ours.width > 4 * drawn.dpi) == (box == "tight")
    assert drawn.get_constrained_layout()
