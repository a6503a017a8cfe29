"""Keep a formula and its punctuation on one line. A browser would break between the two."""

import re
from typing import Any

from sphinx.application import Sphinx

_FORMULA = re.compile(r'(\(?)(<span class="math\b[^"]*">[^<]*</span>)([.,;:?!)]*)')


def _joined(match: re.Match[str]) -> str:
    before, _, after = match.groups()
    return f'<span class="tk-unbroken">{match[0]}</span>' if before or after else match[0]


def _join(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if "body" in context:
        context["body"] = _FORMULA.sub(_joined, context["body"])


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", _join)
