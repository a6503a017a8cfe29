"""Put a survey's findings into words: what was found, why it matters, and what to do."""

from typing import Any

from tailkit._auto._survey import Survey
from tailkit._results import FitWarning

ENOUGH = 200


def flags(found: Survey) -> dict[str, Any]:
    """Which warnings apply: one truth value for all the rows, or one for each."""
    return {
        "no-power-tail": found.light,
        "capped": found.cap[1] > 0,
        "ties": found.heap[1] > 0,
        "dependent": found.inflation is not None,
        "few-points": found.m - found.cap[1] < ENOUGH,
    }


def worded(found: Survey, *, automatic: bool) -> tuple[FitWarning, ...]:
    """The warnings for one sample. Only the automatic estimate can act on what was found."""

    def remedy(done: str) -> str:
        return done if automatic else "This rule ignores that: leave out method= to allow for it."

    messages = {
        "no-power-tail": (
            f"The largest of the {found.m:,} positive values give no evidence of a power tail: "
            "they thin out about as fast as an exponential law or faster, or the record was cut "
            "off. This estimate is positive on any data, so it and its quantiles may mislead. Use "
            "tailkit.gpd_ml, tailkit.moment or tailkit.mean_excess, which allow gamma <= 0."
        ),
        "capped": (
            f"{found.cap[1]:,} values equal the maximum, {found.cap[0]:g}, which looks like a "
            "limit. Taken at face value they make the tail look too light. "
        )
        + remedy(
            "They were treated as censored, so gamma and the quantiles describe the law without "
            "the limit. Check that it is one, and not a code for a missing value."
        ),
        "ties": (
            f"The values are rounded or counted: {found.heap[1]:,} of them equal "
            f"{found.heap[0]:g}. Ties put steps in a Hill plot and bias an estimate at one k. "
        )
        + remedy(
            "Each was treated as known only to within its rounding step, and the interval "
            "allows for that. Use the unrounded values if you have them."
        ),
        "dependent": (
            "The large values come in clusters, in the order given, so they hold less "
            "information than independent ones: the variance of an estimate is about "
            f"{found.inflation or 1:.1f} times as large. "
        )
        + remedy(
            "The intervals allow for that. Quantiles describe a single observation, not a "
            "cluster. Keep the order: shuffle only if you know the values to be independent."
        ),
        "few-points": (
            f"Only {found.m - found.cap[1]:,} values are positive and below any cap. With fewer "
            f"than {ENOUGH}, the tail can hardly be told from the body, and the result rests "
            "largely on assumptions. Quote the interval rather than the estimate, and get more "
            "data if you can."
        ),
    }
    return tuple(FitWarning(code, messages[code]) for code, on in flags(found).items() if on)
