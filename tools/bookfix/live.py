"""Give the site its live parts, if their runtime can be had. If not, show none of their buttons.

The directive ``{live} data`` places the form for a reader's data, and ``{live} chain`` an editor.
"""

import json
from pathlib import Path
from typing import Any

import jinja2
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

import tailkit as tk
from tools.bookfix.scripts import BUNDLE
from tools.live import runtime, site

_LEFT_OUT = "This copy of the book was built without its live parts, which need npm."
_CURVES = {"Hill": "hill", "RBM": "rbm", "BLUE": "blue", "mean excess": "mean_excess"}


def _is_live(app: Sphinx) -> bool:
    return (Path(app.outdir) / "live" / "contents.json").exists()


def _form() -> str:
    colours = {label: tk.plot.line(name)["color"] for label, name in _CURVES.items()}
    colours["SRCEN"] = tk.plot.COLOURS["purple"]
    text = (Path(site.__file__).parent / "form.html").read_text(encoding="utf-8")
    template = jinja2.Template(text, autoescape=True)
    return template.render(colours=json.dumps(colours), data_sets=site.DATA_SETS)


class Live(SphinxDirective):
    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        if (part := self.arguments[0]) not in ("data", "chain"):
            raise self.error(f"Unknown live part {part!r}. Choose data or chain.")
        if not _is_live(self.env.app):
            return [nodes.note("", nodes.paragraph(text=_LEFT_OUT))]
        html = _form() if part == "data" else '<div class="tk-own-chain"></div>'
        return [nodes.raw("", html, format="html")]


def _write_runtime(app: Sphinx, env: Any, names: list[str]) -> None:
    try:
        site.write(Path(app.outdir) / "live")
    except runtime.Unavailable as why:
        message = f"The chain editor and the page for a reader's data are left out, since {why}."
        logging.getLogger(__name__).info(message)


def _page_scripts(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    body = context.get("body", "")
    has_chains = 'class="tk-steps"' in body or 'class="tk-own-chain"' in body
    has_form = 'class="tk-data"' in body
    if not _is_live(app) or not (has_chains or has_form):
        return
    app.add_css_file("live.css")
    app.add_js_file("live.js")
    if has_chains:
        app.add_js_file("live-chains.js")
        app.env.domaindata["math"]["has_equations"][page] = context["has_maths_elements"] = True
    if has_form:
        app.add_js_file(BUNDLE)
        app.add_js_file("live-data.js")


def setup(app: Sphinx) -> None:
    app.add_directive("live", Live)
    app.connect("env-before-read-docs", _write_runtime, priority=600)  # while the first pages run
    app.connect("html-page-context", _page_scripts, priority=400)
