"""Give each page the scripts it needs, all served with the site, and no others."""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

BUNDLE = "vega-bundle.js"


def _write_bundle(app: Sphinx, env: Any, names: list[str]) -> None:
    import vl_convert

    target = Path(app.outdir) / "_static" / BUNDLE
    if not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]
        # Wrapped, because the bundle's global `_` clashes with Sphinx's.
        target.write_text(f"(()=>{{{bundle}\n}})();", encoding="utf-8")


def _page_scripts(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    # Thebe is unused, yet its script is emitted twice, which throws on every page.
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes}".lower()
    ]
    if 'class="tk-slider"' in context.get("body", ""):
        app.add_js_file(BUNDLE)


def setup(app: Sphinx) -> None:
    app.connect("env-before-read-docs", _write_bundle, priority=600)  # while the first pages run
    app.connect("html-page-context", _page_scripts, priority=900)
