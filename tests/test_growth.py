"""The growth estimators against exact rational arithmetic, closed forms and invariances."""

import pickle
from dataclasses import FrozenInstanceError
from fractions import Fraction
from functools import partial
from math import isqrt, log

import numpy as np
import pandas as pd
import pytest
from scipy import special

import tailkit as tk
from tailkit import growth

UNIT_FREE = {
    "cen": growth.cen,
    "rcen": growth.rcen,
    "scen": partial(growth.scen, b=3),
    "srcen": partial(growth.srcen, b=3),
}
ALL = {"bas": growth.bas, "ms": growth.ms, **UNIT_FREE}
X = tk.models.student(1.2).sample(110, rng=1)


def codes(result):
    return [warning.code for warning in result.warnings]


def log_sum(values, r):
    total = sum(Fraction(value) ** (2 * r) for value in values)
    return log(total.numerator) - log(total.denominator)


def by_definition(x, b, r, sub_blocks, blocks):
    slopes = []
    for m in range(blocks):
        block = x[m * b * b : (m + 1) * b * b]
        for j in range(sub_blocks):
            rise = log_sum(block, r) - log_sum(block[j * b : (j + 1) * b], r)
            slopes.append(rise / (2 * r * log(b)))
    return np.mean(slopes)


@pytest.mark.parametrize("r", [1, 2, 5])
@pytest.mark.parametrize(
    "x",
    [X, tk.models.stable(0.05).sample(110, rng=2), 10 ** np.linspace(-300, 300, 50)],
    ids=["student", "alpha-0.05", "600-decades"],
)
def test_every_estimator_equals_its_definition(x, r):
    n, root = len(x), isqrt(len(x))
    assert growth.bas(x, r).gamma == pytest.approx(log_sum(x, r) / (2 * r * log(n)))
    assert growth.cen(x, r).gamma == pytest.approx(by_definition(x, root, r, 1, 1))
    assert growth.rcen(x, r).gamma == pytest.approx(by_definition(x, root, r, root, 1))
    for b in (2, 3, 7):
        assert growth.scen(x, b, r).gamma == pytest.approx(by_definition(x, b, r, 1, n // b**2))
        assert growth.srcen(x, b, r).gamma == pytest.approx(by_definition(x, b, r, b, n // b**2))


def test_cen_and_rcen_use_one_block_even_when_two_would_fit():
    assert growth.cen(X[:8]).gamma == growth.cen(X[:4]).gamma
    assert growth.rcen(X[:8]).gamma == growth.rcen(X[:4]).gamma


def test_ms_is_bas_cut_off_at_zero():
    assert growth.ms([3, -4]).gamma == pytest.approx(log(25) / log(4))
    assert growth.bas([0.3, -0.4]).gamma == pytest.approx(-1)
    assert growth.ms([0.3, -0.4]).gamma == 0
    assert np.isnan(growth.ms([0.3, -0.4]).alpha)


@pytest.mark.parametrize("r", [1, 2, 3])
def test_a_series_of_ones_sits_on_the_ceiling(r):
    for estimator in (growth.bas, *UNIT_FREE.values()):
        fit = estimator(np.ones(100), r=r)
        assert fit.alpha == pytest.approx(2 * r)
        assert "ceiling" in codes(fit)


@pytest.mark.parametrize("unit", [1e-300, 1e-9, -1, 1e300])
def test_units_and_signs(unit):
    signs = np.resize([1, -1, -1], X.size)
    for estimator in UNIT_FREE.values():
        assert estimator(unit * signs * X).gamma == pytest.approx(estimator(X).gamma, rel=1e-11)
    moved = growth.bas(unit * X, 2).gamma - growth.bas(X, 2).gamma
    assert moved == pytest.approx(log(abs(unit)) / log(X.size))


def test_mean_on_normal_noise_is_a_difference_of_digammas():
    b, noise = 4, tk.Batch(np.random.default_rng(3).standard_normal((4000, 160)))
    exact = (special.digamma(b * b / 2) - special.digamma(b / 2)) / (2 * log(b))
    for estimator in (growth.scen, growth.srcen):
        gamma = estimator(noise, b).gamma
        assert abs(gamma.mean() - exact) < 4 * gamma.std() / np.sqrt(gamma.size)
    assert growth.srcen(noise, b).alpha.max() < 2


@pytest.mark.parametrize("r", [1, 2, 3])
def test_the_ceiling_warning_tells_light_tails_from_heavy(r):
    rng = np.random.default_rng(4)
    light, heavy = rng.standard_normal(20_000), rng.standard_cauchy(20_000)
    for b in (2, 3, 7, 20):
        assert codes(growth.srcen(light, b, r)) == ["ceiling"]
    for b in (7, 20):
        assert codes(growth.srcen(heavy, b, r)) == []
    assert codes(growth.path(light, r=r)) == ["ceiling"]
    assert codes(growth.path(heavy, [7, 20], r)) == []


def test_a_tail_well_inside_the_range_gets_no_ceiling_warning():
    assert codes(growth.srcen(tk.models.stable(1.5).sample(20_000, rng=6), 7)) == []


def test_bas_and_ms_say_that_they_depend_on_the_unit():
    for estimator in (growth.bas, growth.ms):
        assert codes(estimator(100 * X)) == codes(estimator(X / 1e6)) == ["unit-dependent"]


@pytest.mark.parametrize("name", ALL)
def test_a_batch_equals_its_rows_and_gives_nan_where_one_raises(name):
    rows = np.array([X, X[::-1], 0 * X])
    gamma = ALL[name](tk.Batch(rows)).gamma
    assert gamma[:2] == pytest.approx([ALL[name](row).gamma for row in rows[:2]])
    assert np.isnan(gamma[2]) and not gamma.flags.writeable
    with pytest.raises(ValueError, match="zero"):
        ALL[name](rows[2])


@pytest.mark.parametrize("name", ALL)
def test_results_are_immutable_and_print(name):
    x = X.copy()
    fit = ALL[name](pd.Series(x))
    assert np.array_equal(x, X)
    assert (fit.method, fit.n, fit.alpha) == (name, 110, 1 / fit.gamma)
    assert type(fit.gamma) is float and not hasattr(fit, "confidence_interval")
    assert f"{fit.gamma:.4g}" in repr(fit) and f"{fit.alpha:.4g}" in fit._repr_html_()
    assert repr(pickle.loads(pickle.dumps(fit))) == repr(fit)
    assert "samples" in repr(ALL[name](tk.Batch([X, X])))
    with pytest.raises(FrozenInstanceError):
        fit.gamma = 1


def test_the_values_left_over_are_reported():
    assert "the first 98 of n = 110" in repr(growth.srcen(X, 7))


def test_zeros_matter_only_when_they_fill_a_sub_block():
    x = X.copy()
    x[3:6] = 0
    assert growth.srcen(x, 4).gamma == pytest.approx(by_definition(x, 4, 1, 4, 6))
    assert growth.scen(x, 3).gamma == pytest.approx(by_definition(x, 3, 1, 1, 12))
    with pytest.raises(ValueError, match="all zero"):
        growth.srcen(x, 3)
    path = growth.path(x, [3, 4])
    assert np.isnan(path.gamma).tolist() == [True, False] and "zeros" in codes(path)
    with pytest.raises(ValueError, match="all zero"):
        path.at(3)


@pytest.mark.parametrize("method", ["srcen", "scen"])
def test_a_path_is_the_estimator_at_each_block_size(method):
    path = growth.path(X, r=2, method=method)
    fits = [getattr(growth, method)(X, b, 2) for b in range(2, 11)]
    assert [repr(path.at(b)) for b in path.b] == [repr(fit) for fit in fits]
    assert path.to_frame().blocks.to_dict() == {fit.b: fit.blocks for fit in fits}
    assert len(path) == 9 and f"{fits[0].gamma:.4g}" in repr(path)
    both = growth.path(tk.Batch([X, X]), [5, 3], 2, method=method)
    assert both.gamma[1] == pytest.approx(path.gamma[[3, 1]])
    assert both.at(3).gamma == pytest.approx([fits[1].gamma] * 2)


def test_a_long_series_gets_a_grid():
    b = growth.path(np.arange(10_000)).b
    assert (b[0], b[-1]) == (2, 100) and 30 < b.size <= 50


def test_missing_values_raise_or_are_omitted():
    gappy = np.insert(X, 5, np.nan)
    for estimator in (*ALL.values(), growth.path):
        with pytest.raises(ValueError, match="NaN"):
            estimator(gappy)
        assert np.array_equal(estimator(gappy, nan_policy="omit").gamma, estimator(X).gamma)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: growth.srcen(X, 11), "from 2 to 10"),
        (lambda: growth.srcen(X, 1), "b is 1"),
        (lambda: growth.scen(X, 2.5), "b is 2.5"),
        (lambda: growth.bas(X, 0), "r is 0"),
        (lambda: growth.rcen(X, 1.5), "r is 1.5"),
        (lambda: growth.cen([1, 2, 3]), "too short"),
        (lambda: growth.path(X, []), "empty"),
        (lambda: growth.path(X, [[2, 3]]), "whole number"),
        (lambda: growth.path(X, method="hill"), "method is"),
        (lambda: growth.path(X, [2, 4]).at(3), "not on this path"),
        (lambda: growth.bas(tk.Batch([X], n=1000)), "whole samples"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_simulation_gives_the_errors_printed_in_table_1():
    estimators = [growth.bas, partial(growth.srcen, b=7)]
    table = tk.simulate(
        tk.models.stable(1), estimators, n=1000, replications=1000, rng=5, of="alpha"
    )
    assert (abs(table.rmse - [0.1321, 0.0883]) < 4 * np.sqrt(2) * table.rmse_se).all()
    assert table.intervals.sum() == table.failures.sum() == 0
