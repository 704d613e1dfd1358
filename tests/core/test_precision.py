"""Against the defining formulas in mpmath."""

import mpmath as mp
import numpy as np
import pytest

import hmwidgets as hm

from ..common import from_z, random_trials

COUNTS = [1, 2, 3, 5, 8, 13, 25, 50]


@pytest.fixture(autouse=True)
def _many_digits():
    with mp.workdps(120):
        yield


def root_statistic(z, weights):
    return sum(map(mp.sqrt, weights)) / mp.sqrt(
        sum(w / mp.mpf(x) ** 2 for w, x in zip(weights, z, strict=True))
    )


@pytest.mark.parametrize("strength", [0.01, 1, 12])
@pytest.mark.parametrize("n", COUNTS)
def test_harmonic_log_pvalue(n, strength):
    rng = np.random.default_rng(n)
    z, weights = (strength * rng.uniform(0.2, 4, n)).tolist(), rng.uniform(0.1, 10, n).tolist()
    tail = mp.ncdf(-root_statistic(z, weights))
    for alternative, sign, expected in [
        ("greater", 1, tail / 2 ** (n - 1)),
        ("less", -1, tail / 2 ** (n - 1)),
        ("two-sided", -1, 2 * tail / 2 ** (n - 1)),
        ("none", 1, 2 * tail),
    ]:
        found = hm.harmonic_mean_test(sign * np.array(z), weights, alternative).log_pvalue
        assert found == pytest.approx(float(mp.log(expected)), rel=1e-12, abs=1e-12)


@pytest.mark.parametrize("scale", [1e-6, 1e-3, 1, 1e3, 1e6])
@pytest.mark.parametrize("weighting", ["equal", "precision"])
@pytest.mark.parametrize("n", COUNTS)
def test_harmonic_limits(n, weighting, scale):
    trials = random_trials(np.random.default_rng(n), n, scale)
    level = 1 - min(0.05, 2.0**-n / 2)
    found = hm.analyze(trials, weights=weighting).confidence_interval(level)
    pairs = [(mp.mpf(estimate), mp.mpf(se)) for estimate, se in zip(trials.estimate, trials.se, strict=True)]
    weights = [1 if weighting == "equal" else se**-2 for _, se in pairs]

    def pvalue(mu):
        return mp.ncdf(-root_statistic([(estimate - mu) / se for estimate, se in pairs], weights)) * 4 / 2**n

    assert found.low < trials.estimate.min() <= trials.estimate.max() < found.high
    # The exact limit lies within 1e-9 of ours if the exact p-value crosses 1 - level in that stretch.
    for limit, outwards in [(found.low, -1), (found.high, 1)]:
        step = outwards * mp.mpf(1e-9) * min(abs(limit), scale)
        assert pvalue(limit + step) < 1 - mp.mpf(level) < pvalue(limit - step)


def exact_rival(method, z):
    n, p = len(z), [mp.ncdf(-x) for x in z]
    if method == "edgington":
        total = sum(p)
        return sum(
            (-1) ** k * mp.binomial(n, k) * (total - k) ** n for k in range(int(total) + 1)
        ) / mp.factorial(n)
    return {
        "two-trials": lambda: max(p) ** n,
        "fisher": lambda: mp.gammainc(n, -sum(map(mp.log, p)), mp.inf, regularized=True),
        "stouffer": lambda: mp.ncdf(-mp.fsum(z) / mp.sqrt(n)),
        "pearson": lambda: mp.gammainc(n, 0, -sum(mp.log1p(-x) for x in p), regularized=True),
        "tippett": lambda: -mp.expm1(n * mp.log1p(-min(p))),
    }[method]()


@pytest.mark.slow
@pytest.mark.parametrize("method", ["two-trials", "fisher", "stouffer", "pearson", "edgington", "tippett"])
@pytest.mark.parametrize("centre", [-1, 0, 1, 4, 12, 42])
@pytest.mark.parametrize("n", COUNTS)
def test_rival_log_pvalues(n, centre, method):
    z = np.random.default_rng(n).normal(centre, 1, n).tolist()
    expected = float(mp.log(exact_rival(method, z)))
    assert hm.analyze(from_z(z), method).log_pvalue == pytest.approx(expected, rel=1e-12, abs=1e-12)


def test_edgington_beyond_the_smallest_float():
    z = [2.5] * 400
    with mp.workdps(400):
        expected = float(mp.log(exact_rival("edgington", z)))
    assert expected < -1000
    assert hm.analyze(from_z(z), "edgington").log_pvalue == pytest.approx(expected, rel=1e-12)


def test_edgington_median_between_distant_trials():
    # For two trials it is the average weighted by 1/SE.
    found = hm.analyze(hm.Trials.from_estimates([0, 40], [1, 3]), "edgington").confidence_interval()
    assert found.estimate == pytest.approx(10, rel=1e-9)
