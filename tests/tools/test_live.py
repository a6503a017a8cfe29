"""The code that runs in the browser, run here without the packages that a browser lacks."""

import importlib.util
import io
import json
import re
import subprocess
import sys
from html import unescape

import numpy as np
import pytest
import scipy.special
import sympy as sp

import tailkit as tk
from tailkit.book import Step
from tailkit.book._steps import checked_forms
from tools import pages
from tools.live import inside, runtime, site
from tools.live.inside import estimate

STAND_INS = pages.ROOT / "tools/live/inside/stand_ins"
VALUES = tk.models.pareto(0.7).sample(60, rng=1) * 800
COLUMNS = {
    "plain": "\n".join(map(str, VALUES)),
    "heading and blanks": "Paid\r\n" + "\r\n\r\n".join(f"{x:.2f}" for x in VALUES) + "\r\n\r\n",
    "decimal commas": "Schaden\n" + "\n".join(f"{x:.2f}".replace(".", ",") for x in VALUES),
    "thousands": "Paid\n" + "\n".join(f"{x:,.2f}" for x in VALUES),
    "thousands, whole": "\n".join(f"{x:,.0f}" for x in [*VALUES, 2_500_000]),
    "German thousands": "\n".join(
        f"{x:_.2f} €".replace(".", ",").replace("_", ".") for x in VALUES
    ),
    "spaces": "Montant\n" + "\n".join(f"{x:,.1f}".replace(",", "\u202f") for x in VALUES),
    "missing": "size\n"
    + "\n".join("NA" if j % 9 == 4 else f"{x:.3e}" for j, x in enumerate(VALUES)),
    "comment": "size\n" + "\n".join([*map(str, VALUES[:9]), "# checked", *map(str, VALUES[9:])]),
    "a word": "size\n" + "\n".join([*map(str, VALUES[:30]), "about 5", *map(str, VALUES[30:])]),
    "a total": "size\n" + "\n".join(f"{x:.0f}" for x in [*VALUES.round(), VALUES.round().sum()]),
    "two ways": "\n".join(f"{1 + j % 7},{100 + 13 * j}" for j in range(60)),
}
CAPPED = tk.models.pareto(0.5).sample(1000, rng=2)
BARE_COMMAS = "\n".join(f"{x:.1f}".replace(".", ",") for x in VALUES)
WITHOUT_PANDAS = f"""
import json, sys
sys.path.insert(0, {str(STAND_INS)!r})
sys.modules["matplotlib"] = None
from tools.live.inside import column, reply
def read(text):
    try:
        reading = column.read(text)
    except ValueError as error:
        return str(error)
    return [reading.values.tolist(), reading.column, reading.rows, reading.skipped]
columns, requests = json.load(sys.stdin)
replies = {{name: json.loads(reply("estimate", json.dumps(one))) for name, one in requests.items()}}
print(json.dumps({{name: read(text) for name, text in columns.items()}} | replies))
"""


def pasted(text, *flags):
    return {"source": "paste", "text": text, "flags": flags}


def drawn(**changes):
    usual = {"law": "frechet", "gamma": "0.5", "n": "500", "seed": "3", "flags": []}
    return {"source": "law"} | usual | changes


REQUESTS = {
    "a sample": drawn(),
    "a bounded sample": drawn(law="generalised_pareto", gamma="-0.4", flags=["--tail=left"]),
    "bare commas": pasted(BARE_COMMAS),
    "bare commas, declared": pasted(BARE_COMMAS, "--decimal=comma"),
    "a cap": pasted("\n".join(map(str, np.fmin(CAPPED, 4)))),
    "tabs": pasted("a\tb\n" + "1\t2\n" * 50),
    "commas": pasted("date,flow\n" + "2001-01-01,2.5\n" * 50),
    "too many": pasted("1\n" * 1_000_001),
    "nothing": pasted(" \n"),
    "a bad quantile": pasted(COLUMNS["plain"], "--quantile=2"),
    "no years": pasted(COLUMNS["plain"], "--return-period=10"),
    "a bad size": drawn(n="many"),
    "a bad gamma": drawn(gamma="-1"),
}


@pytest.fixture(scope="module")
def as_in_a_browser():
    given = json.dumps([COLUMNS, REQUESTS])
    command = [sys.executable, "-c", WITHOUT_PANDAS]
    done = subprocess.run(command, input=given, capture_output=True, text=True, cwd=pages.ROOT)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.filterwarnings("ignore::tailkit.ReadWarning")
@pytest.mark.parametrize("name", COLUMNS)
def test_a_pasted_column_is_read_or_refused_as_the_command_would(as_in_a_browser, name):
    try:
        reading = tk.read(io.BytesIO(COLUMNS[name].encode()))
        expected = [reading.values.tolist(), reading.column, reading.rows, reading.skipped]
    except tk.InputError as error:
        expected = str(error)
    assert as_in_a_browser[name] == expected


def test_a_drawn_sample_gets_the_librarys_numbers_and_all_five_estimators(as_in_a_browser):
    x = tk.models.frechet(0.5).sample(500, rng=3)
    reply = as_in_a_browser["a sample"]
    numbers = json.loads(reply["json"])
    assert numbers["gamma"] == pytest.approx(tk.estimate(x).gamma, rel=1e-9)
    assert numbers["quantile"]["high"] == pytest.approx(
        tk.estimate(x).quantile(0.999).high, rel=1e-9
    )
    k = reply["paths"]["start"]
    at_k = {row["estimator"]: row["gamma"] for row in reply["paths"]["rows"] if row["k"] == k}
    paths = {"Hill": tk.hill, "RBM": tk.rbm, "BLUE": tk.blue, "mean excess": tk.mean_excess}
    expected = {name: path(x).at(k).gamma for name, path in paths.items()}
    assert at_k == pytest.approx(expected | {"SRCEN": tk.growth.srcen(x, b=8).gamma})


def test_decimal_commas_with_no_heading_are_read_once_they_are_declared(as_in_a_browser):
    numbers = json.loads(as_in_a_browser["bare commas, declared"]["json"])
    assert numbers["gamma"] == pytest.approx(tk.estimate(VALUES.round(1)).gamma, rel=1e-9)


def test_values_at_a_cap_are_drawn_as_censored_and_the_paths_say_that_they_ignore_it(
    as_in_a_browser,
):
    reply = as_in_a_browser["a cap"]
    marked = {(one["value"], one["share"]) for one in reply["tail"]["points"] if one["censored"]}
    assert marked == {(4, np.mean(CAPPED >= 4))}
    assert "censored values as complete" in reply["paths"]["notes"][0]
    assert "censored" not in str(as_in_a_browser["a sample"]["paths"]["notes"])


def test_an_estimator_that_cannot_be_drawn_is_named_with_the_reason(monkeypatch, tmp_path):
    for name, content in site.readings():
        (tmp_path / name.removeprefix("readings/")).write_bytes(content)
    monkeypatch.setattr(estimate, "READINGS", tmp_path)
    for name in site.DATA_SETS:
        paths = estimate.run({"source": "bundled", "name": name, "flags": []})["paths"]
        shown = {row["estimator"] for row in paths["rows"]}
        for missing in {"Hill", "RBM", "BLUE", "mean excess", "SRCEN"} - shown:
            assert any(note.startswith(missing) for note in paths["notes"]), (name, missing)


def test_a_lower_tail_is_drawn_in_the_datas_own_sign(as_in_a_browser):
    points = as_in_a_browser["a bounded sample"]["tail"]["points"]
    assert points[0]["value"] == tk.models.generalised_pareto(-0.4).sample(500, rng=3).min()


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("tabs", "several columns.*tailkit estimate"),
        ("commas", "several columns.*tailkit estimate"),
        ("bare commas", "several columns.*Decimal mark"),
        ("too many", "at most a million.*tailkit estimate"),
        ("nothing", "Nothing was pasted"),
        ("a bad quantile", "not in the range"),
        ("no years", "year"),
        ("a bad size", "whole numbers"),
        ("a bad gamma", "gamma"),
    ],
)
def test_what_the_page_cannot_take_is_named(as_in_a_browser, name, message):
    assert re.search(message, as_in_a_browser[name]["error"])


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("ndtr", [[-30, -2, 0, 5, np.nan]]),
        ("ndtri", [[0, 1e-200, 0.3, 0.999, 1, 2]]),
        ("expit", [[-800, -3, 0, 40]]),
        ("logit", [[0, 1e-9, 0.5, 0.99]]),
        ("gamma", [[0.01, 2.5, 300]]),
        ("gammaln", [[0.01, 2.5, 300]]),
        ("digamma", [[0.5, 1, 1e6]]),
        ("polygamma", [1, [0.5, 1, 1e6]]),
        ("gammainc", [[0.3, 2], [0.01, 5]]),
        ("betainc", [[3, 10, 2], [40, 2000, -1], [0.1, 0.004, 0.5]]),
        ("stdtrit", [[3, 17], [0.9975, 0.1]]),
    ],
)
def test_a_stand_in_agrees_with_scipy(name, arguments):
    spec = importlib.util.spec_from_file_location("special", STAND_INS / "scipy/special.py")
    spec.loader.exec_module(special := importlib.util.module_from_spec(spec))
    found, expected = (getattr(module, name)(*arguments) for module in (special, scipy.special))
    np.testing.assert_allclose(found, expected, rtol=1e-11)


def check(source):
    return json.loads(inside.reply("chain", json.dumps({"source": source})))


def test_a_chains_source_gives_the_same_chain_without_its_callers_symbols():
    lines = [
        "$\\mu$",
        Step("Expectation(f(X))", 'the "mean" of $\\gamma X$\\', defined=True),
        ("c/2", r"half of $\gamma$"),
        Step("c", "a bound", relation="<"),
        Step("$c'$", "a theorem", cited=True, source="A name <a-label>"),
    ]
    options = {"where": {"f(x)": "c*x"}, "random": {"X": "Uniform(0, 1)"}}
    html = checked_forms(lines, **options, symbols={"c": sp.Symbol("c", positive=True)})[
        "text/html"
    ]
    assert check(unescape(re.search('data-source="([^"]*)"', html)[1])) == {"html": html}


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("steps('x', ('x', 'r')", "Cannot read row 1"),
        ("print(1)", "one call of steps"),
        ("steps('x', (__import__('os').getcwd(), 'r'))", "quotation marks"),
        ("steps('x', Step('x'))", "not a step"),
        ("steps('x', ('x', 'r'), gven='x > 0')", "not understood"),
        ("steps('x', ('x', 'r'), given=5)", "not understood|Cannot read"),
        ("steps('x', ('-x', 'r'))", "line 2.*it is false. At x ="),
    ],
)
def test_a_typed_chain_is_parsed_and_never_run(source, message):
    assert re.search(message, check(source)["error"])


def drafts_in(page):
    text = page.read_text(encoding="utf-8")
    return re.findall(r"^(?:```|~~~)python\n(steps\(.*?^\))$", text, re.DOTALL | re.MULTILINE)


def test_each_example_to_start_from_holds():
    examples = drafts_in(pages.ROOT / "book/reference/check-a-derivation.md")
    assert examples and all("html" in check(source) for source in examples)


# Each exercise's draft, by page: the line at which it breaks, or what fills its gaps.
DRAFTS = {
    "hill/derivations": 4,
    "rbm/derivations-bias": 4,
    "blue/derivations-hill": 3,
    "mean-excess/derivations": 3,
    "growth/derivations-variance": 4,
    "rbm/derivations-rule": ["-2*rho*c*C**2*k**(1 - 2*rho)"],
    "blue/derivations": ["k*(k + 1)*(2*k + 1)/2"],
    "mean-excess/derivations-bias": [
        "Integral((s/t)**kappa*log(t/s), (s, 0, t))",
        "(1 + kappa)**-2",
    ],
    "growth/derivations": ["1/(2*r*gamma)", "2*r*gamma*log(b)"],
}


@pytest.mark.parametrize("name", DRAFTS)
def test_an_exercise_on_a_link_can_be_answered_in_its_draft(name):
    (draft,) = drafts_in(pages.ROOT / f"book/{name}.md")
    if isinstance(DRAFTS[name], int):
        assert re.search(f"line {DRAFTS[name]},.*it is false", check(draft)["error"])
        return
    assert "in place of each" in check(draft)["error"]
    assert "it is false" in check(draft.replace("???", "1"))["error"]
    for answer in DRAFTS[name]:
        draft = draft.replace("???", answer, 1)
    assert "html" in check(draft)


def test_every_exercise_on_a_false_or_missing_link_has_a_draft():
    asks = re.compile(r"\{exercise\}.*(false|missing) link")
    found = {page for page in pages.pages() if asks.search(page.read_text(encoding="utf-8"))}
    assert found == {pages.ROOT / f"book/{name}.md" for name in DRAFTS}


def test_without_npm_the_site_gets_no_runtime_and_the_reason_is_given(monkeypatch, tmp_path):
    monkeypatch.setattr(runtime, "STORE", tmp_path / "store")
    monkeypatch.setenv("PATH", str(tmp_path))
    (tmp_path / "live").mkdir()
    with pytest.raises(runtime.Unavailable, match="npm is not installed"):
        site.write(tmp_path / "live")
    assert not (tmp_path / "live").exists()


def test_every_bundled_data_set_is_offered():
    assert set(site.DATA_SETS) == set(tk.datasets.catalogue().index)
