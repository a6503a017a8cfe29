"""Find the book's pages, and read them as notebooks."""

from collections.abc import Iterator
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

import jupytext
import yaml
from nbformat import NotebookNode

ROOT = Path(__file__).parent.parent
QUIET = ("--IPKernelApp.log_level=ERROR",)  # arguments for a kernel that runs a page


def contents(root: Path = ROOT) -> dict[str, Any]:
    """The table of contents, as it is written."""
    return yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))


def named_pages(entry: Any) -> Iterator[str]:
    """The pages that an entry of the table of contents names, with those below it."""
    if isinstance(entry, list):
        for part in entry:
            yield from named_pages(part)
    elif isinstance(entry, dict):
        for name, value in entry.items():
            yield from [value] if name in ("root", "file") else named_pages(value)


def pages(root: Path = ROOT) -> list[Path]:
    """Every page, in the order of the table of contents."""
    return [root / f"{name}.md" for name in named_pages(contents(root))]


def has_code(page: Path) -> bool:
    """Whether the page is a notebook."""
    return page.read_text(encoding="utf-8").startswith("---\njupytext:")


@cache
def _parsed(text: str) -> NotebookNode:
    return jupytext.reads(text, fmt="md:myst")


def read(page: Path) -> NotebookNode:
    """The page as a notebook, with its Markdown still in MyST."""
    return deepcopy(_parsed(page.read_text(encoding="utf-8")))


def title(page: Path) -> str:
    """The page's first heading."""
    lines = page.read_text(encoding="utf-8").splitlines()
    return next(line[2:] for line in lines if line.startswith("# "))


def tags(cell: NotebookNode) -> list[str]:
    """A cell's tags."""
    return cell.metadata.get("tags", [])
