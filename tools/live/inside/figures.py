"""The numbers behind the data page's figures. The page only draws them."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

import tailkit as tk
from tailkit._cli.answer import Answer
from tailkit._cli.comparison import compared
from tailkit._cli.summary import interval, number
from tailkit._core.checks import Array
from tailkit._core.path import Path
from tailkit._core.sample import Sample
from tailkit._estimate import side
from tailkit._positions import fitted, largest

# The first four papers' estimators. The growth rate is the fifth, and has no k.
PATHS = {"Hill": tk.hill, "RBM": tk.rbm, "BLUE": tk.blue, "mean excess": tk.mean_excess}
GROWTH = "SRCEN"
_FEWEST = 5
_IGNORED_LIMITS = (
    "Unlike the fit above, these five estimators take the censored values as complete, so they "
    "describe the record, and not the law behind it."
)


def tail(found: Answer) -> dict[str, Any]:
    """The largest values and the fitted quantiles, each with the share of values beyond it."""
    fit = found.fit
    sign = found.question.sign
    curve = fitted(fit, np.geomspace(0.1 / fit.n, 0.5, 25))
    share, value, low, high = curve[np.isfinite(curve).all(axis=1)].T
    points, _ = largest(found.reading.values, found.reading.counts, fit, "raise")
    if value.size:
        points = points.where(points.values >= min(value.min(), points.values[0]))
    shown = sign * np.concatenate([low, high, points.values])
    return {
        "points": _records(
            value=sign * points.values, share=points.shares, censored=points.censored
        ),
        "curve": _records(share=share, value=sign * value, low=sign * low, high=sign * high),
        "log": bool(0 < 5 * shown.min() < shown.max()),
        "left": sign < 0,
    }


def _records(**columns: Array) -> list[dict[str, Any]]:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def paths(found: Answer) -> dict[str, Any]:
    """Each estimator at each k of a grid, as a number to draw and as text for the table."""
    in_order = found.reading.counts is None
    x = side(Sample(found.reading.values), found.fit.tail).values if in_order else compared(found)
    highest = min(int(np.count_nonzero(x > 0)) - 1, x.size // 2)
    if highest <= _FEWEST:
        return {"k": [], "rows": [], "notes": ["Too few values are positive to draw the paths."]}
    grid = np.unique(np.geomspace(_FEWEST, highest, 80).round().astype(int)).tolist()
    rows = []
    notes = [_IGNORED_LIMITS] if found.has_limits else []
    for name, estimator in PATHS.items():
        try:
            rows += _along(name, estimator(x, k=grid), grid)
        except ValueError as error:
            notes.append(f"{name}: {error}")
    if not in_order:
        notes.append(f"{GROWTH} needs the values in their order, which a table of counts lacks.")
    else:
        try:
            block = max(2, round(x.size ** (1 / 3)))
            growth = tk.growth.srcen(x, b=block)
        except ValueError as error:
            notes.append(f"{GROWTH}: {error}")
        else:
            rows += [_row(GROWTH, k, growth) for k in grid]
            notes.append(f"{GROWTH} has no k. It uses all the values, in blocks with b = {block}.")
            notes += [f"{GROWTH}: {warning.message}" for warning in growth.warnings]
    start = min(grid, key=lambda k: abs(k - math.sqrt(highest) * 3))
    drawn = [row["gamma"] for row in rows if row["gamma"] is not None] or [0]
    low, high = np.quantile(drawn, [0.03, 0.97])  # the first few k can be wild
    margin = max(0.1, (high - low) / 5)
    limits = [low - margin, high + margin]
    return {"k": grid, "start": start, "limits": limits, "rows": rows, "notes": notes}


def _along(name: str, path: Path, grid: list[int]) -> list[dict[str, Any]]:
    """A row for each k at which the path has a value. With none at all, this raises the reason."""
    rows = []
    for k in grid:
        with suppress(ValueError):
            rows.append(_row(name, k, path.at(k)))
    return rows or [_row(name, grid[0], path.at(grid[0]))]


def _row(name: str, k: int, fit: Any) -> dict[str, Any]:
    gamma = float(fit.gamma)
    ends = "not available" if name == GROWTH else interval(*fit.confidence_interval())
    drawn = gamma if math.isfinite(gamma) else None
    return {"estimator": name, "k": k, "gamma": drawn, "text": number(gamma), "interval": ends}
