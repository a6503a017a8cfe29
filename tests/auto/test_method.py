"""The automatic estimate's parts, each against an independent calculation."""

from dataclasses import astuple

import numpy as np
import pytest
from scipy import integrate, optimize, stats
from scipy.special import polygamma

import tailkit as tk
from tailkit._auto.power.bins import plain_bins, table_bins
from tailkit._auto.power.curve import Curve
from tailkit._auto.power.posterior import Z95, _few_samples, half_width, least_squares
from tailkit._auto.power.prior import COLUMNS, FILE, TABLE, bias_law, read_table, shares
from tailkit._auto.record.clustering import inflation
from tailkit._auto.record.light import score
from tailkit._auto.record.ordered import FrequencyTable

X = tk.models.burr(0.5, -1).sample(2000, rng=1)


def test_pareto_bins_are_unbiased_with_the_stated_noise():
    bins = plain_bins(np.sort(tk.models.pareto(0.7).sample((4000, 200), rng=1))[:, ::-1])
    z = (bins.y - np.log(0.7)) / np.sqrt(np.diag(bins.noise))
    assert np.abs(z.mean(axis=0)).max() < 4 / np.sqrt(4000)
    np.testing.assert_allclose(np.cov(z.T), np.eye(z.shape[1]), atol=0.09)


def test_a_burr_hypothesis_is_the_burr_law():
    row = dict.fromkeys(COLUMNS, 0.0) | {"r": 0.6, "burr": 1, "start": 0.5}
    t = np.array([0.001, 0.1, 0.8])
    mean, covariance = bias_law(t[:, None], np.array([list(row.values())]))
    np.testing.assert_allclose(2 * np.expm1(mean[0]), tk.models.burr(2, -0.6).A(1 / t))
    assert not covariance.any()


def test_every_hypothesis_vanishes_in_the_limit_and_has_a_valid_covariance():
    mean, covariance = bias_law(np.array([[0], [1e-4], [0.01], [0.3], [0.9]]))
    assert not mean[:, 0].any() and not covariance[:, 0].any()
    assert np.linalg.eigvalsh(covariance).min() > -1e-9


def test_least_squares_is_the_posterior_under_a_flat_prior():
    rng = np.random.default_rng(2)
    root, mean, y = rng.normal(size=(2, 4, 6)), rng.normal(size=(2, 4)), rng.normal(size=4)
    fits = least_squares(y[None], mean, root @ root.mT)
    theta = np.linspace(-30, 30, 6001)
    for j in range(2):
        density = stats.multivariate_normal(mean[j], root[j] @ root[j].T).pdf(y - theta[:, None])
        evidence = np.log(integrate.trapezoid(density, theta)) + 1.5 * np.log(2 * np.pi)
        centre = np.average(theta, weights=density)
        assert fits.log_likelihood[j, 0] == pytest.approx(evidence)
        assert fits.estimate[j, 0] == pytest.approx(centre)
        assert fits.variance[j, 0] == pytest.approx(
            np.average((theta - centre) ** 2, weights=density)
        )


@pytest.mark.parametrize("samples", [1, 5])
def test_the_shortcut_for_a_few_samples_is_least_squares(samples):
    rng = np.random.default_rng(2)
    root, mean = rng.normal(size=(3, 4, 6)), rng.normal(size=(3, 4))
    given = rng.normal(size=(samples, 4)), mean, root @ root.mT
    for short, full in zip(_few_samples(*given)[:3], least_squares(*given)[:3], strict=True):
        np.testing.assert_allclose(short, full, rtol=1e-10)


def test_half_width_holds_95_per_cent_of_awkward_mixtures():
    rng = np.random.default_rng(3)
    p = rng.dirichlet(np.full(6, 0.3), 500).T
    offset, sd = rng.normal(0, 0.1, (6, 500)), np.geomspace(0.01, 1, 6)[:, None]
    h = half_width(p, offset, sd)
    mass = (p * (stats.norm.cdf(h, offset, sd) - stats.norm.cdf(-h, offset, sd))).sum(axis=0)
    np.testing.assert_allclose(mass, 0.95, atol=1e-3)


def test_the_estimate_and_interval_follow_the_documented_formula():
    bins = plain_bins(np.sort(X[None])[:, ::-1])
    mean, covariance = bias_law(shares(bins.edges, bins.m))
    fits, fit = least_squares(bins.y, mean, covariance + bins.noise), tk.estimate(X)
    theta, v = fits.estimate[:, 0], fits.variance[:, 0]
    worth = np.sum(1 / polygamma(1, np.diff(bins.edges)))
    p = np.exp(TABLE[:, 0] + fits.log_likelihood[:, 0]) * (worth / 1000) ** (
        TABLE[:, 1] / np.log(10)
    )
    assert np.log(fit.gamma) == pytest.approx(np.average(theta, weights=p / v))
    low, high = (stats.norm.cdf(np.log(end), theta, v**0.5) for end in fit.confidence_interval())
    assert np.average(high - low, weights=p) == pytest.approx(0.95)
    assert fit.k == round((fit.gamma / fit.se) ** 2)
    assert fit.threshold == np.sort(X)[-fit.k - 1]


def test_the_curve_ends_at_the_estimate_and_its_interval():
    curve, fit = Curve(plain_bins(np.sort(X[None])[:, ::-1]), X.size), tk.estimate(X)
    assert curve.slopes[0, -1] == pytest.approx(fit.gamma)
    error_factor = curve._error_factor(np.eye(curve.starts.size)[-1], Z95)
    assert fit.gamma * error_factor[0] == pytest.approx(fit.confidence_interval().high)


def test_a_table_without_ties_has_the_plain_bins():
    plain, table = (
        plain_bins(np.sort(X[None])[:, ::-1]),
        table_bins(FrequencyTable.of(np.sort(X)[::-1])),
    )
    for name in ("edges", "y", "noise", "floors"):
        np.testing.assert_allclose(getattr(table, name), getattr(plain, name), atol=1e-9)


def test_an_exactly_rounded_power_law_has_a_constant_local_index():
    values = np.arange(3000.0, 0, -1)
    above = np.round(1e15 * (values - 0.5) ** -2).astype(np.int64)
    bins = table_bins(FrequencyTable(values, np.diff(above, prepend=0)), censored=above[0])
    np.testing.assert_allclose(np.exp(bins.y), 0.5, rtol=1e-3)


def test_rounded_bins_have_the_stated_noise():
    rows = np.round(tk.models.pareto(0.25).sample((600, 4000), rng=4))
    lowest = [table_bins(FrequencyTable.of(np.sort(row)[::-1])) for row in rows]
    shift = 1 / 2  # the lowest bin holds the value 2, and the step is 1
    stated = np.mean([bins.noise[-1, -1] for bins in lowest]) - shift**2 / 6
    assert np.var([bins.y[0, -1] for bins in lowest]) == pytest.approx(stated, rel=0.2)


@pytest.mark.parametrize("cap", [1.5, 50])
def test_the_score_is_standard_normal_under_an_exponential_tail(cap):
    z = []
    for row in np.random.default_rng(5).exponential(size=(1000, 1500)):
        e = np.sort(np.minimum(row, cap))[::-1]
        total, variance = score(e, np.ones(e.size), np.count_nonzero(e == cap))
        z.append(total / np.sqrt(variance))
    assert abs(np.mean(z)) < 0.15 and np.std(z) == pytest.approx(1, abs=0.1)


def test_repeating_each_value_three_times_triples_the_variances():
    series = np.repeat(tk.models.pareto(1).sample(100_000, rng=6), 3)
    np.testing.assert_allclose(astuple(inflation(series, [5.0], np.log)), 3, rtol=0.2)


def test_shortfall_is_the_mean_of_the_quantiles_beyond():
    fit = tk.estimate(X, assume="power")
    depth = np.linspace(0, 22, 221)
    beyond = [fit.quantile(1 - 0.01 * np.exp(-d)) * np.exp(-d) for d in depth]
    assert fit.expected_shortfall(0.99) == pytest.approx(integrate.simpson(beyond, x=depth), 1e-3)


@pytest.mark.parametrize("p", [0.8, 0.99, 0.9999, 1 - 1e-10])
def test_exceedance_inverts_quantile(p):
    fit = tk.estimate(X, assume="power")
    assert fit.exceedance(fit.quantile(p)) == pytest.approx(1 - p)


def test_the_intervals_for_a_quantile_and_a_probability_agree():
    fit = tk.estimate(X, assume="power")
    x = optimize.brentq(lambda x: fit.exceedance(x).high - 1e-3, 5, 1e3)
    assert x == pytest.approx(fit.quantile(0.999).high, rel=0.05)


def test_the_hypotheses_are_read_by_name(tmp_path):
    rows = [line.split(",")[::-1] for line in FILE.read_text(encoding="utf-8").splitlines()]
    (tmp_path / "reversed.csv").write_text("\n".join(map(",".join, rows)), encoding="utf-8")
    np.testing.assert_array_equal(read_table(tmp_path / "reversed.csv"), TABLE)
    assert TABLE.size == 1344
