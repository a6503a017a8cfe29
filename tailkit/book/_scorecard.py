"""Verdicts and errata, made by the cells that check them. The build collects their records."""

import json
from html import escape

import numpy as np

from tailkit._core import checks
from tailkit.book._display import show, typeset

PAPERS = {
    "pere": "Pere",
    "wager": "Wager",
    "gomes-figueiredo": "Gomes and Figueiredo",
    "husler-li": "Hüsler and Li",
    "mcelroy-politis": "McElroy and Politis",
}
VERDICTS = ("reproduced", "redrawn", "partly", "corrected", "stand-in", "not reproduced")


def _require(holds: object, claim: str) -> None:
    if not isinstance(holds, bool | np.bool_):
        raise ValueError(f"holds is {holds!r:.40}. Pass one true or false value.")
    if not holds:
        raise AssertionError(f"The result no longer supports the page: {claim}")


def _card(record: dict[str, str], badge: str, lines: list[tuple[str, str]]) -> None:
    checks.choice("paper", record["paper"], list(PAPERS))
    title = f"{PAPERS[record['paper']]}, {record['item']}"
    body = "".join(
        f"<div>{f'<em>{label}</em> ' if label else ''}{typeset(text)}</div>"
        for label, text in lines
    )
    html = (
        f'<div class="tk-card" data-record="{escape(json.dumps(record))}">'
        f'<span class="tk-badge tk-{badge.replace(" ", "-")}">{badge}</span> '
        f"<strong>{escape(title)}</strong>{body}</div>"
    )
    plain = " ".join(part for line in lines for part in line if part)
    show({"text/html": html, "text/plain": f"[{badge}] {title}: {plain}"})


def score(paper: str, item: str, verdict: str, evidence: str, *, holds: object) -> None:
    """Give a figure, table or formula its row in the scorecard.

    ``holds`` is the computed condition behind the verdict; if it is false, the page fails.

    Examples
    --------
    >>> tk.book.score("pere", "Table 1", "reproduced", "rms z = 1.01", holds=1.01 < 1.15)
    [reproduced] Pere, Table 1: rms z = 1.01
    """
    checks.choice("verdict", verdict, VERDICTS)
    _require(holds, f"{item} is marked {verdict!r}, but {evidence}")
    record = {"paper": paper, "item": item, "verdict": verdict, "evidence": evidence}
    _card({"type": "score", **record}, verdict, [("", evidence)])


def erratum(
    paper: str, item: str, *, printed: str, correct: str, evidence: str, kind: str, holds: object
) -> None:
    """Record a correction, if the computed condition ``holds``.

    ``kind`` is "substance" if a claim or a number changes, and "slip" for a misprint, which
    may be the transcription's. Pass ``holds=None`` for a slip that is shown by reading alone.

    Examples
    --------
    >>> tk.book.erratum("pere", "Definition 2.4", printed="limit in x", correct="limit in t",
    ...                 evidence="x is still free on the right.", kind="slip", holds=None)
    [slip] Pere, Definition 2.4: Printed: limit in x Correct: limit in t Evidence: x is ...
    """
    checks.choice("kind", kind, ("substance", "slip"))
    if holds is not None or kind == "substance":
        _require(holds, f"{item} should read {correct!r}, but {evidence}")
    texts = {"printed": printed, "correct": correct, "evidence": evidence}
    record = {"type": "erratum", "paper": paper, "item": item, "kind": kind, **texts}
    lines = [(f"{label.capitalize()}:", text) for label, text in texts.items()]
    _card(record, "erratum" if kind == "substance" else "slip", lines)


def cited(paper: str, item: str, reason: str) -> None:
    """List a result that the book quotes and does not check.

    Examples
    --------
    >>> tk.book.cited("pere", "Theorem 3.5", "A converse; the proof is analysis.")
    [cited] Pere, Theorem 3.5: A converse; the proof is analysis.
    """
    _card(
        {"type": "cited", "paper": paper, "item": item, "reason": reason}, "cited", [("", reason)]
    )
