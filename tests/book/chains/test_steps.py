"""Chains: true ones pass, and false, undefined or undecided ones are refused by line."""

import threading
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from tailkit.book import Step, _board, _steps, steps
from tailkit.book._chains.notation import Notation

TRUE = [
    ("Integral((y**rho - 1)/(rho*y**2), (y, 1, oo))", "1/(1 - rho)", "rho < 0", ""),
    ("Integral(log(y)**2/y**2, (y, 1, oo))", "2", "", ""),
    ("Integral(4/(a*b)*exp(-2*y*(1/a + 1/b)), (y, 0, oo))", "2/(a + b)", "a > 0, b > 0", ""),
    ("Integral(y**g, (y, 0, 1))", "1/(1 + g)", "-1 < g < 0", ""),
    (
        "Integral(Min(s, t)*(s*t)**(-g - 1), (s, 0, 1), (t, 0, 1))",
        "2/((1 - g)*(1 - 2*g))",
        "g < 0",
        "",
    ),
    ("Integral(exp(-y**2), (y, -oo, oo))", "sqrt(pi)", "", ""),
    ("Integral(y**(a - 1)*exp(-y), (y, 0, oo))", "Gamma(a)", "a > 0", ""),
    ("Sum(i**(1 - rho) - (i - 1)**(1 - rho), (i, 1, k))", "k**(1 - rho)", "rho < 0, k >= 1", "k"),
    ("Sum(i*(L[i] - L[i + 1]), (i, 1, k))", "Sum(L[i] - L[k + 1], (i, 1, k))", "k >= 1", "k"),
    ("Sum(g**2/k**2, (i, 1, k))", "g**2/k", "k >= 1, g > 0", "k"),
    ("Sum(1/(i*(i + 1)), (i, 1, k))", "k/(k + 1)", "k >= 1", "k"),
    ("Sum(Min(i, j), (i, 1, k))", "j*(j + 1)/2 + j*(k - j)", "1 <= j <= k", "j k"),
    ("Sum(q**i, (i, 0, oo))", "1/(1 - q)", "0 < q < 1", ""),
    ("2*i**2/Max(i, j) - i*(i - 1)/Max(i - 1, j)", "(i**2 + i)/j", "1 < i < j", "i j"),
    (
        "binomial(n - i - 1, s - 1)/binomial(n - i, s - 1)",
        "1 - (s - 1)/(n - i)",
        "i >= 1, s >= 2, n >= i + s",
        "i s n",
    ),
    ("binomial(n - 1, s - 1)/binomial(n, s)", "s/n", "1 <= s <= n", "s n"),
    ("Limit((1 - 2/(a*k))**(k*y), k, oo)", "exp(-2*y/a)", "a > 0, y > 0", ""),
    ("Limit((y**r - 1)/r, r, 0)", "log(y)", "y > 1", ""),
    (
        "Derivative(g**2/k + b**2*(k/n)**(-2*r), k)",
        "-g**2/k**2 - 2*r*b**2*(k/n)**(-2*r)/k",
        "k > 0, n > 0, r < 0",
        "",
    ),
    ("Subs(Derivative(1/k + k/a**2, k), k, 2*a)", "3/(4*a**2)", "a > 0, k > 0", ""),
    ("log(U(t*y)/U(t))", "log(U(t*y)) - log(U(t))", "U > 0", ""),
    ("(k**2 - 1)/(k - 1)", "k + 1", "k != 1", ""),
    ("1/a + 1/b", "(a + b)/(a*b)", "", ""),
    ("1/(b - a**2) - 1/(d - a*c)", "(d - a*c - b + a**2)/((b - a**2)*(d - a*c))", "", ""),
    ("Product(1 - 1/i, (i, 2, n))", "1/n", "n >= 2", "n"),
]
BREAKS = ["2*({})", "-({})", "({}) + 1/10**14", "({})*(1 + 1/10**20)", "({}) + 1"]


@pytest.mark.parametrize(("left", "right", "conditions", "whole"), TRUE)
def test_a_true_link_passes_and_a_broken_copy_is_refused(left, right, conditions, whole):
    steps(left, (right, "true"), given=conditions, whole=whole)
    for broken in BREAKS:
        with pytest.raises(AssertionError, match=r"line 2.*\(the slip\)"):
            steps(left, (broken.format(right), "the slip"), given=conditions, whole=whole)


@given(
    st.lists(st.tuples(st.integers(-9, 9), st.integers(0, 6)), min_size=1, max_size=4),
    st.integers(1, 5),
    st.sampled_from([2, 3, 4]),
    st.fractions(-3, 3, max_denominator=10**12).filter(bool),
)
def test_a_random_chain_passes_and_breaks_at_the_line_that_was_changed(terms, top, line, slip):
    area = sum(Fraction(c * top ** (p + 1), p + 1) for c, p in terms)
    chain = [
        f"Integral({' + '.join(f'({c})*y**{p}' for c, p in terms)}, (y, 0, {top}))",
        " + ".join(f"({c})*Integral(y**{p}, (y, 0, {top}))" for c, p in terms),
        " + ".join(f"({c})*{top}**{p + 1}/{p + 1}" for c, p in terms),
        str(area),
    ]
    steps(chain[0], *((one, "calculus") for one in chain[1:]))
    chain[line - 1] += f" + ({slip})"
    with pytest.raises(AssertionError, match=f"line {line},.*false"):
        steps(chain[0], *((one, "calculus") for one in chain[1:]))


@pytest.mark.parametrize(
    ("left", "right", "conditions", "why"),
    [
        ("Integral(1/(y - a)**2, (y, 0, 2*a))", "-2/a", "a > 0", "pole"),
        ("Integral(1/(y - a)**2, (y, 0, a))", "-1/a", "a > 0", "finite|diverge"),
        ("Sum(1/(i - 3) - 1/(i - 2), (i, 1, k))", "-1/2 - 1/(k - 2)", "k > 5", "pole"),
        ("Integral(tan(y)**2, (y, 0, a))", "tan(a) - a", "a > 0", "pole"),
        ("Integral(sec(y)**2, (y, 0, a))", "tan(a)", "a > 0", "does not know"),
        ("Integral(1/y, (y, 0, 1)) - Integral(1/y, (y, 0, 1))", "0", "", "finite"),
        ("Integral(1/y, (y, 1, oo))", "oo", "", "finite"),
        ("Integral(y/(1 + y**2), (y, -oo, oo))", "0", "", "finite"),
        ("Integral(y**p, (y, 0, 1))", "1/(p + 1)", "p != -1", "finite|diverge"),
        ("Integral(y**p, (y, 0, 1))", "1/(p + 1)", "p < -1", "finite|diverge"),
        ("Integral(exp(-a*y), (y, 0, oo))", "1/a", "a != 0", "diverge"),
        ("Integral(y*exp(-a*y), (y, 1, oo))", "(a + 1)*exp(-a)/a**2", "a != 0", "diverge"),
        ("Integral(y*exp(-y), (y, -oo, 0))", "-1", "", "diverge"),
        ("Integral(sin(y), (y, 0, oo))", "1", "", "finite"),
        ("Sum(2**i, (i, 0, oo))", "-1", "", "finite"),
        ("Sum(q**i, (i, 0, oo))", "1/(1 - q)", "q > 1", "finite|diverge"),
        ("Integral(1/y**2, (y, 1, a))", "1 - 1/a", "a != 0", "pole"),
        ("Sum(i, (i, 5, 2))", "-7", "", "backwards"),
        ("Sum(1, (i, 1, a))", "a", "a > 0", "whole"),
        ("(1 + 1e-17)/a - 1/a", "0", "a > 0", "float"),
        (sp.Float(0.5), "1/2", "", "float"),
        (0.5, "1/2", "", "float"),
        ("(k**2 - 1)/(k - 1)", "k + 1", "k > 0", "divides by k - 1"),
        ("(k - 1)/(k - 1)", "1", "", "divides by k - 1"),
        ("1/(1/a)", "a", "", "divides by a"),
        ("0/0", "0/0", "", "pole"),
        ("Limit(Abs(x)/x, x, 0)", "1", "", "two sides"),
        ("Limit(Abs(x - 1)/x, x, oo)", "-1", "0 < x < 1", "false"),
        ("Limit(A(t), t, oo)", "0", "", "unknown function"),
        ("sqrt(x**2)", "x", "", "false"),
        ("log(x*y)", "log(x) + log(y)", "", "log may be undefined"),
        ("Sum(Z[i], (i, 1, k))", "k*Z[1]", "k > 0", "false"),
        ("Subs(Derivative(Abs(x), x), x, -1)", "-1", "x > 0", "range"),
        ("10**10**10", "1", "", "too large"),
        (r"$\E Z$", "1", "", "label"),
        (sp.Symbol("x", positive=True) - sp.Symbol("x"), "0", "", "two symbols"),
    ],
)
def test_a_trap_is_refused(left, right, conditions, why):
    with pytest.raises(AssertionError, match=f"line [12].*({why})"):
        steps(left, (right, "a trap"), given=conditions, whole="k")


def test_limits_approximations_inequalities_and_numbers_can_pass_and_fail():
    for left, good, bad, how in [
        ("k/(2*k + 1)", "1/2", "1", {"limit": "k -> oo"}),
        ("exp(-2/(a*k))", "1 - 2/(a*k)", "1 - 3/(a*k)", {"limit": "k -> oo", "error": "1/k"}),
        ("k/(k + a)", "1", "1/2", {"relation": "<"}),
        (
            "Integral(y**2/cosh(a*y), (y, 0, oo))",
            "pi**3/(8*a**3)",
            "pi**3/(8*a**3) + 1/10**14",
            {"at": {"a": 2}},
        ),
    ]:
        steps(left, Step(good, "true", **how), given="a > 0, k > 0")
        with pytest.raises(AssertionError, match="line 2"):
            steps(left, Step(bad, "false", **how), given="a > 0, k > 0")


@pytest.mark.parametrize(
    ("left", "right"),
    [("Sum(2**i, (i, 0, oo))", "-1"), ("Integral(1/y, (y, 0, 1))", "Integral(1/y, (y, 0, 1))")],
)
def test_a_numerical_check_refuses_what_diverges(left, right):
    with pytest.raises(AssertionError, match="line 2"):
        steps(left, Step(right, "a trap", at={}))


def test_checking_resumes_after_a_cited_step():
    cited = Step("Sum(g**2/k**2, (i, 1, k))", "independence", cited=True)
    steps("$V$", cited, ("g**2/k", "count"), given="k >= 1", whole="k")
    with pytest.raises(AssertionError, match="line 3"):
        steps("$V$", cited, ("g**2", "count"), given="k >= 1", whole="k")


def test_sympy_objects_and_the_callers_symbols_bring_their_assumptions_into_view(capsys):
    rho, y = sp.Symbol("rho", negative=True), sp.Symbol("y", positive=True)
    steps(sp.Integral(y ** (rho - 2), (y, 1, sp.oo)), (1 / (1 - rho), "the power rule"))
    steps("Integral(y**(rho - 2), (y, 1, oo))", ("1/(1 - rho)", "the power rule"))
    assert capsys.readouterr().out.count("for \\rho < 0\n") == 2
    odd = sp.Symbol("lambda", positive=True)
    steps(sp.sqrt(odd**2 + 2 * odd + 1), (odd + 1, "a square"))


def test_definitions_are_used_and_shown(capsys):
    where = {"w(a, y)": "a*exp(-a*y)", "m": "Integral(y*w(b, y), (y, 0, oo))"}
    steps("m", ("1/b", "by parts"), given="b > 0", where=where)
    assert "where w" in capsys.readouterr().out
    with pytest.raises(AssertionError, match="false"):
        steps("m", ("b", "by parts"), given="b > 0", where=where)


def test_a_check_that_never_ends_is_stopped_in_any_thread(monkeypatch):
    def forever(*_):
        while True:
            pass

    monkeypatch.setattr(sp, "integrate", forever)
    errors = []

    def run():
        with pytest.raises(AssertionError, match=r"line 2.*undecided after 0.5 seconds") as error:
            steps("Integral(sin(y), (y, 0, pi))", ("2", "slow"), seconds=0.5)
        errors.append(error)

    run()
    thread = threading.Thread(target=run)
    thread.start()
    thread.join()
    assert len(errors) == 2


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("-(i - 1) + 2*i - i", r"-\left(i - 1\right) + 2\,i - i"),
        ("n - (i - 1)", r"n - \left(i - 1\right)"),
        ("a*(b/c)", r"a\,\frac{b}{c}"),
        ("2*(1/3)", r"2 \cdot \frac{1}{3}"),
        ("y**(1/(a*b))", r"{y}^{1/\left(a\,b\right)}"),
        ("(-x)**2", r"{\left(-x\right)}^{2}"),
        ("(a**b)**c", r"{\left({a}^{b}\right)}^{c}"),
        ("a*-b", r"a\,\left(-b\right)"),
        ("-2*a*b", r"-2\,a\,b"),
        ("exp(-2*y/a)", r"e^{-2\,y/a}"),
        ("Sum(i + 1, (i, 1, k))*k", r"\left(\sum_{i=1}^{k} \left(i + 1\right)\right)\,k"),
    ],
)
def test_the_page_keeps_the_authors_form_and_every_needed_bracket(text, latex):
    notation = Notation()
    assert notation.latex(notation.parse(text)) == latex


def test_each_kind_of_step_has_its_own_mark_and_a_reason_stays_text(monkeypatch):
    shown = []
    monkeypatch.setattr(_steps, "show", shown.append)
    steps(
        "$m$",
        Step("(k + 1)/k", "a", defined=True),
        ("1 + 1/k", "<script>alert(1)</script> for $k > 0$"),
        Step("exp(1/k)", "c", limit="k -> oo", error="1/k"),
        Step("1", "d", limit="k -> oo"),
        Step("Integral(exp(-y), (y, 0, oo))", "e", at={}),
        Step("$Z$", "f", cited=True, relation="=d", source="<b>a theorem <a-label>"),
        Step("$Y$", "g", heuristic=True, relation="~"),
        given="k > 0",
    )
    html = shown[0]["text/html"]
    assert all(html.count(f'tk-mark-{mark}"') == 1 for mark in _board.MARKS)
    assert '<cite data-target="a-label">&lt;b&gt;a theorem</cite>' in html
    assert "<script>" not in html and r"\(k &gt; 0\)" in html


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (["x"], {}, "needs a step"),
        (["x", "x"], {}, "Line 2.*pair"),
        (["x", ("x", "")], {}, "Line 2.*pair"),
        (["x", ("2x", "r")], {}, "Cannot read line 2"),
        (["x", ("__import__('os').getpid()", "r")], {}, "Cannot read line 2"),
        (["x", ("x", "r")], {"given": "x"}, "conditions"),
        (["x", ("x", "r")], {"given": "x > 1, x < 0"}, "contradict"),
    ],
)
def test_bad_input_is_explained(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        steps(*arguments, **options)
