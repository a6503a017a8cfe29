"""Build a two-page book with the real configuration, and change things under it."""

import csv
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from tools.pages import ROOT

PAGE = r"""---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {name: python3, display_name: Python 3, language: python}
---
# A page

```{code-cell} ipython3
from tailkit import book
value = float(open("tailkit/value.py").read())
book.quote(value=f"{value:.2f}")
book.score("wager", "Table 1", "reproduced", f"z = {value} <b>", holds=value < 4)
```

We find {glue:text}`value`, as {cite:t}`hill1975` did: $\Var X$.
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    root = tmp_path_factory.mktemp("book")
    for folder in ("book/references", "book/_static", "tools"):
        shutil.copytree(ROOT / folder, root / folder)
    config = (ROOT / "_config.yml").read_text(encoding="utf-8")
    config = config.replace('url: ""', "url: https://github.com/OWNER/NAME")
    (root / "_config.yml").write_text(config, encoding="utf-8")
    (root / "_toc.yml").write_text("format: jb-book\nroot: index\nchapters:\n- file: page\n")
    (root / "index.md").write_text(
        "# Front\n\n```{records} scores\n```\n\n```{bibliography}\n```\n"
    )
    (root / "page.md").write_text(PAGE)
    (root / "tailkit").mkdir()
    for file in ("conftest.py", "pyproject.toml"):
        shutil.copy(ROOT / file, root)

    def build(value):
        (root / "tailkit/value.py").write_text(str(value))
        command = [Path(sys.executable).with_name("jupyter-book"), "build", root, "-W"]
        return subprocess.run(command, capture_output=True, text=True, errors="replace")

    return root / "_build/html", build


def test_a_library_edit_reaches_the_page_the_scorecard_and_the_download(site):
    html, build = site
    for value in (1.5, 1.5, 2.5):  # a clean build, a cache hit, an edit
        assert (result := build(value)).returncode == 0, result.stderr
        with (html / "scorecard.csv").open(encoding="utf-8", newline="") as file:
            assert list(csv.reader(file)) == [
                ["paper", "item", "verdict", "evidence", "page", "claim"],
                ["wager", "Table 1", "reproduced", f"z = {value} <b>", "page.html", ""],
            ]
        assert f"z = {value} &lt;b&gt;" in (html / "index.html").read_text(encoding="utf-8")
        *_, code, prose = nbformat.read(html / "_sources/page.ipynb", 4).cells
        assert len(code.outputs) == 1
        assert prose.source == rf"We find {value}0, as Hill (1975) did: $\operatorname{{Var}} X$."
    page = (html / "page.html").read_text(encoding="utf-8")
    assert ">2.50</span>" in page
    assert re.search(r'"tk-unbroken"><span class="math[^<]*Var X[^<]*</span>\.</span>', page)
    assert "mybinder.org/v2/gh/OWNER/NAME/gh-pages?labpath=_sources%2Fpage.ipynb" in page
    assert "google.com/github/OWNER/NAME/blob/gh-pages/_sources/page.ipynb" in page


def test_an_edit_to_one_page_reruns_only_that_page(site):
    html, build = site
    root = html.parent.parent
    (root / "_toc.yml").write_text((root / "_toc.yml").read_text() + "- file: other\n")
    (root / "other.md").write_text(PAGE.replace("Table 1", "Table 2"))
    said = build(2.5).stdout
    assert "Ran other" in said and "Ran page" not in said and "Executing notebook" not in said


DRAWS = """
```{code-cell} ipython3
import numpy as np
rng, name = np.random.default_rng(1), "the page's"
"hidden";
```

```{code-cell} ipython3
:tags: [self-check, remove-cell]
name = rng.random()
assert name < LIMIT
```

```{code-cell} ipython3
print(name, rng.random())
```
"""


def test_the_build_takes_the_pages_that_passed_their_tests_and_runs_the_others(site):
    html, build = site
    root = html.parent.parent
    limits = {"passed": "1", "failed": "0", "edited": "2", "partly": "3"}
    toc = "format: jb-book\nroot: index\nchapters:\n"
    (root / "_toc.yml").write_text(toc + "".join(f"- file: {name}\n" for name in limits))
    for name, limit in limits.items():
        page = PAGE.replace("tailkit/value.py", (root / "tailkit/value.py").as_posix())
        page = page.replace("Table 1", f"Table {limit}") + DRAWS.replace("LIMIT", limit)
        (root / f"{name}.md").write_text(page)
    (root / "tailkit/value.py").write_text("2.5")

    command = [sys.executable, "-m", "pytest", "-k", "not (partly and 3)"]
    command += [f"{name}.md" for name in limits]
    tested = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert "1 failed, 14 passed" in tested.stdout, tested.stdout + tested.stderr
    (root / "edited.md").write_text((root / "edited.md").read_text().replace("np.", "np. "))

    built = build(2.5)
    assert built.returncode == 0, built.stderr
    assert [name for name in limits if f"Ran {name}" not in built.stdout] == ["passed"]
    assert "Executing notebook" not in built.stdout
    taken, run = (nbformat.read(html / f"_sources/{n}.ipynb", 4) for n in ("passed", "failed"))
    assert [cell.outputs for cell in taken.cells[-2:]] == [cell.outputs for cell in run.cells[-2:]]
    assert taken.cells[-1].outputs[0].text.startswith("the page's 0.")


def test_a_result_that_no_longer_supports_its_verdict_fails_the_build(site):
    result = site[1](9.0)
    assert result.returncode != 0 and "no longer supports" in result.stdout + result.stderr
