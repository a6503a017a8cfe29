"""The book's own Sphinx extension: fresh results, downloads, gallery, verdicts and course."""

from typing import Any

from sphinx.application import Sphinx

from tools.bookfix import (
    cache,
    course,
    downloads,
    gallery,
    launch,
    links,
    live,
    parallel,
    punctuation,
    records,
    scorecard,
    scripts,
    sidebar,
    tables,
)


def setup(app: Sphinx) -> dict[str, Any]:
    for_pages = (cache, parallel, scripts, sidebar, downloads, launch, tables, records, punctuation)
    for part in (*for_pages, scorecard, links, live, gallery, course):
        part.setup(app)
    return {"parallel_read_safe": False}
