"""Run the pages that the cache lacks side by side, while Sphinx reads those that are done."""

import gc
import os
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from jupyter_cache.executors.utils import single_nb_execution
from pybtex.backends import plaintext
from pybtex.plugin import register_plugin
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ExtensionError
from sphinx.util import logging

from tools import kernels
from tools.pages import has_code, pages, read

_CORES = os.cpu_count() or 1


class _Runner:
    def __init__(self) -> None:
        # One more than the cores, since a kernel is idle while it starts and stops.
        self.pool = ThreadPoolExecutor(_CORES + 1)
        self.running: dict[str, Future[Any]] = {}

    def start(self, app: Sphinx, env: Any, names: list[str]) -> None:
        """Start every missing page, and have Sphinx read the pages in the same order."""
        root, cache = Path(app.srcdir), get_cache(app.config.nb_execution_cache_path)
        # The longest pages are near the end of the book, and must not be left for last.
        order = {p.relative_to(root).with_suffix("").as_posix(): p for p in pages(root)[::-1]}
        names.sort(key=lambda name: list(order).index(name) if name in order else -1)
        missing = {}
        for name, page in order.items():
            if name in names and has_code(page):
                try:
                    cache.match_cache_notebook(notebook := read(page))
                except KeyError:
                    missing[name] = notebook, str(page.parent)
        if len(missing) > 1:
            os.environ.update(kernels.ONE_CORE)
        for name, (notebook, folder) in missing.items():
            self.running[name] = self.pool.submit(
                single_nb_execution,
                notebook,
                folder,
                app.config.nb_execution_timeout,
                allow_errors=False,
                skip_cells_with_tag="self-check",  # no reader sees them, and the tests run them
                kernel_manager_class=kernels.manager(),
            )

    def wait(self, app: Sphinx, name: str, source: list[str]) -> None:
        """Put a page's results in the cache, just before Sphinx looks for them there."""
        if name not in self.running:
            return
        result = self.running.pop(name).result()
        if result.err is not None:
            raise ExtensionError(f"{name} failed:\n{result.exc_string}")
        logging.getLogger(__name__).info(f"Ran {name} in {result.time:.1f} s")
        page = str(app.env.doc2path(name))
        get_cache(app.config.nb_execution_cache_path).cache_notebook_bundle(
            CacheBundleIn(result.nb, page, data={"execution_seconds": result.time}),
            check_validity=False,
            overwrite=True,
        )

    def stop(self, app: Sphinx, error: Exception | None) -> None:
        self.pool.shutdown(cancel_futures=True)


def _warm_up(app: Sphinx, config: Config) -> None:
    """With no cache every page must run, so load the kernels' libraries while Sphinx starts."""
    if not Path(config.nb_execution_cache_path).exists():
        os.environ.update(kernels.ONE_CORE)
        kernels.manager()


def _write_on_all_cores(app: Sphinx, env: Any) -> None:
    """Set only now, because reading in several processes would bypass the runner."""
    app.parallel = _CORES + 1  # Sphinx counts its own process, which mostly waits
    gc.freeze()  # or the collector would walk every page's tree, and so copy it into each process


def setup(app: Sphinx) -> None:
    gc.set_threshold(100_000)  # Sphinx makes millions of objects that live to the end
    # Or each citation would search every installed package for this class.
    register_plugin("pybtex.backends", "plaintext", plaintext.Backend, force=True)
    runner = _Runner()
    app.connect("config-inited", _warm_up, priority=600)  # once the cache has been chosen
    app.connect("env-before-read-docs", runner.start)
    app.connect("source-read", runner.wait)
    app.connect("env-updated", _write_on_all_cores)
    app.connect("build-finished", runner.stop)
