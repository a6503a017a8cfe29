"""Make each page's sidebar from the table of contents, with a template in the theme's own markup.

The theme would copy, write and parse the contents of the whole book again for each page, which
takes a third of the time that writing the site does.
"""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from tools.pages import contents, named_pages


class _Entry(NamedTuple):
    page: str | None  # a part has no page of its own
    title: str
    below: list["_Entry"]
    leads_to: list[str]  # its own page, and all those below it


def _entry(env: BuildEnvironment, written: dict[str, Any]) -> _Entry:
    page = written.get("file")
    title = written.get("caption") or written.get("title") or env.titles[written["file"]].astext()
    below = [_entry(env, one) for one in written.get("chapters") or written.get("sections", [])]
    return _Entry(page, title, below, list(named_pages(written)))


@cache
def _parts(env: BuildEnvironment) -> list[_Entry]:
    return [_entry(env, part) for part in contents(Path(env.srcdir)).get("parts", [])]


def _add_parts(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    context["parts"] = _parts(app.env)


def _add_template(app: Sphinx, config: Config) -> None:
    config.templates_path.insert(0, str(Path(__file__).with_name("templates")))


def setup(app: Sphinx) -> None:
    app.connect("config-inited", _add_template)
    app.connect("html-page-context", _add_parts, priority=400)  # before the theme draws the sidebar
