"""An answer in plain words, and as JSON."""

import json
import math
from dataclasses import asdict
from textwrap import fill

from tailkit._cli.answer import Answer
from tailkit._read.table import printable, several

_MOMENTS = {
    ("finite", "finite"): "The mean and the variance are finite.",
    ("finite", "undecided"): "The mean is finite; the variance may not be.",
    ("finite", "infinite"): "The mean is finite, but the variance is not.",
    ("undecided", "undecided"): "The mean and the variance may both be infinite.",
    ("undecided", "infinite"): "The variance is infinite, and the mean may be.",
    ("infinite", "infinite"): "Neither the mean nor the variance is finite.",
}


def number(value: float, digits: int = 3) -> str:
    """So many significant digits, without an exponent at everyday sizes."""
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "infinity"
    rounded = float(f"{value:.{digits}g}")
    return (
        f"{rounded:,.0f}" if 10 ** (digits - 1) <= abs(rounded) < 1e13 else f"{value:#.{digits}g}"
    )


def interval(low: float, high: float) -> str:
    """Two ends, with enough digits to tell them apart."""
    digits = next((d for d in range(3, 9) if number(low, d) != number(high, d)), 3)
    return "none" if math.isnan(low) else f"{number(low, digits)} to {number(high, digits)}"


def verdict(answer: Answer) -> str:
    """What the estimate means, for a reader who has not met gamma."""
    fit = answer.fit
    side = {"right": "upper tail", "left": "lower tail", "both": "tail of the absolute values"}
    subject = f"The {side[fit.tail]}"
    if answer.returns:
        moves = {"right": "rises", "left": "falls", "both": "rises and falls together"}
        subject = f"The tail of the log returns ({moves[fit.tail]})"
    if fit.warned("no-power-tail") or not fit.gamma > 0.01:
        return f"{subject} does not look like a power law, so do not rely on the figures below."
    rival = fit.method == "auto" and fit.versus_lognormal().fits_as_well
    return (
        f"{subject} is estimated as a power law: far out, values twice as large are about "
        f"{number(2**fit.alpha)} times as rare. {_MOMENTS[fit.moment(1), fit.moment(2)]}"
        + " A lognormal tail, whose moments are all finite, fits these data at least as well."
        * rival
    )


def figures(answer: Answer) -> list[tuple[str, str, str, str]]:
    """Name, estimate, 95% interval and meaning of each headline figure."""
    fit, quantile = answer.fit, answer.quantile
    passes = {"right": "exceeds this", "left": "falls further", "both": "is larger in size"}
    return [
        ("gamma", number(fit.gamma), interval(*fit.confidence_interval()),
         "extreme value index"),
        ("alpha", number(fit.alpha), interval(*fit.confidence_interval(of="alpha")),
         "tail exponent, 1/gamma"),
        (f"{100 * answer.p:.15g}% quantile", number(quantile),
         interval(quantile.low, quantile.high),
         f"1 in {round(1 / (1 - answer.p), 1):,.15g} {passes[fit.tail]}"),
    ]  # fmt: skip


def account(answer: Answer) -> list[str]:
    """How many points were read and used, and how the file was understood."""
    fit, reading = answer.fit, answer.reading
    values = several(fit.n, "log return" if answer.returns else "value")
    k, threshold = f"{round(fit.k):,}", number(fit.threshold)
    used = (
        f"The automatic estimate weighs many thresholds; it is as informative as the largest {k} "
        f"values (above {threshold}) of an exact power law. Its intervals allow for bias."
        if fit.method == "auto"
        else f"The rule {fit.method} used the largest {k} (above {threshold})."
    )
    return [f"Read {values} from {several(reading.rows, 'row')}.", used, *reading.notes]


def as_text(answer: Answer, written: list[str]) -> str:
    rows = [("", "estimate", "95% interval", ""), *figures(answer)]
    a, b, c = (max(len(row[i]) for row in rows) for i in range(3))
    table = [
        f"  {name:<{a}}  {value:>{b}}  {ends:<{c}}  {why}".rstrip()
        for name, value, ends, why in rows
    ]
    blocks = [
        answer.title,
        _wrapped(verdict(answer)),
        "\n".join(table),
        _wrapped(" ".join(account(answer))),
        *(_wrapped(f"Warning ({w.code}): {w.message}", "  ") for w in answer.warnings),
        "\n".join(f"Wrote {printable(name)}" for name in written),
    ]
    return "\n\n".join(filter(None, blocks))


def _wrapped(text: str, indent: str = "") -> str:
    return fill(printable(text), 79, subsequent_indent=indent, break_on_hyphens=False)


def as_json(answer: Answer) -> str:
    """Strict JSON: a number that is infinite or undefined is null."""

    def finite(**numbers: float) -> dict[str, float | None]:
        return {name: x if math.isfinite(x) else None for name, x in numbers.items()}

    fit, reading, quantile = answer.fit, answer.reading, answer.quantile
    low, high = fit.confidence_interval()
    alpha_low, alpha_high = fit.confidence_interval(of="alpha")
    fields = {
        **finite(gamma=fit.gamma, low=low, high=high, se=fit.se),
        **finite(alpha=fit.alpha, alpha_low=alpha_low, alpha_high=alpha_high),
        **finite(k=fit.k, threshold=fit.threshold, n=fit.n),
        "method": fit.method,
        "tail": fit.tail,
        "quantile": finite(p=answer.p, value=quantile.value, low=quantile.low, high=quantile.high),
        "column": reading.column,
        "rows": reading.rows,
        "skipped": reading.skipped,
        "notes": reading.notes,
        "warnings": [asdict(warning) for warning in answer.warnings],
    }
    return json.dumps(fields, indent=2, allow_nan=False)
