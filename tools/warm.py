"""Do once what every page's kernel would do for itself. `tools.kernels` forks them from here."""

import contextlib
import gc
import io
from importlib import import_module

from IPython.core import pylabtools
from matplotlib.figure import Figure

import tailkit as tk
from tools.figures import print_figure

# Never load the inline backend here: it hooks itself into a kernel only as it is imported.
for name in (
    "ipykernel.kernelapp", "ipykernel.debugger", "matplotlib.pyplot",
    "scipy.stats", "scipy.signal", "seaborn", "altair", "joblib", "tqdm", "tailkit._auto.assembly",
    "jupyter_book.cli.main", "tools.kernels", "tailkit.plot", "tailkit.book._captioned",
    "pandas.io.formats.style", "IPython.core.completerlib", "sqlite3",
):  # fmt: skip
    import_module(name)

vars(pylabtools).update(print_figure=print_figure)

# SymPy builds its table of integrals, and Matplotlib its parser of mathematics, on first use.
with contextlib.redirect_stdout(io.StringIO()):
    tk.book.steps(
        "Integral(y**a*exp(-y), (y, 0, oo)) + Limit((1 + a/k)**k, k, oo)",
        ("a*Gamma(a) + exp(a)", "a first use"),
        given="a > 0",
    )
    figure = Figure()
    figure.add_subplot(xscale="log", xlabel=r"$\gamma$")
    figure.savefig(io.BytesIO())

# The collector would walk all of this again and again, and so copy it into each fork.
gc.freeze()
gc.set_threshold(100_000)
