"""A success or a count that rests on one approximation is doubted, and no doubt leads towards success."""

import math

import numpy as np
import pytest
from scipy import stats

import hmwidgets as hm
from hmwidgets.core.arms import Arm
from hmwidgets.core.background import LEFT_BEHIND
from hmwidgets.core.exact import exact_z

from ..common import counts, kinds_of, means
from ..widgets.helpers import act, notices_on

ALPHA = 1 / 1600


@pytest.mark.parametrize("cells", [(1, 300, 3, 100), (0, 20, 7, 25), (40, 41, 30, 44), (90, 1159, 118, 1157)])
@pytest.mark.parametrize("odds", [1, 1.7])
def test_the_mid_p_of_counts_is_scipys(cells, odds):
    x1, n1, x0, n0 = cells
    split = stats.nchypergeom_fisher(n1 + n0, n1, x1 + x0, odds)
    z = exact_z("OR", math.log(odds), (Arm(x1, n1), Arm(x0, n0)))
    assert stats.norm.cdf(z) == pytest.approx(split.cdf(x1) - split.pmf(x1) / 2, rel=1e-8)


def test_the_mid_p_of_rates_and_the_t_test_are_scipys():
    split = stats.binom(12, 1.5 * 200 / (1.5 * 200 + 100))
    z = exact_z("IRR", math.log(1.5), (Arm(3, time=200), Arm(9, time=100)))
    assert stats.norm.cdf(z) == pytest.approx(split.cdf(3) - split.pmf(3) / 2, rel=1e-9)
    z = exact_z("MD", 0.0, (Arm(patients=3, mean=9, se=3), Arm(patients=12, mean=-1, se=4)))
    assert stats.norm.sf(z) == pytest.approx(stats.t.sf(2, 2), rel=1e-9)


@pytest.mark.parametrize(
    ("trials", "settings", "other"),
    [
        (counts([(1, 40, 0, 40), (1, 42, 0, 39)], measure="RD"), {"margin": 0.1}, "small"),
        (means([(11.4, 1, 5, 10, 1, 5), (21.45, 1.02, 5, 20, 1, 5)]), {}, "small"),
        (counts([(0, 30, 6, 30), (0, 31, 7, 30)]), {"use": "small-sample"}, "large"),
    ],
)
def test_a_success_that_only_one_test_gives_is_doubted(trials, settings, other):
    dashboard = hm.Dashboard(trials, **settings)
    assert (dashboard.state.analysis.success, kinds_of(dashboard.state.analysis)) == (True, ["approximation"])
    act(dashboard, f"answer/approximation/Use the {other}-sample test")
    assert (dashboard.state.analysis.success, dashboard.state.analysis.doubts) == (False, ())
    dashboard.state.trials = hm.datasets.carvedilol()
    assert (notices_on(dashboard).get("use") == LEFT_BEHIND) == (other == "small")


def test_a_success_that_exact_tests_do_not_give_is_doubted():
    (doubt,) = hm.analyze(means([(12.3, 1, 3, 10, 2, 12), (22.3, 1.01, 3, 20, 2, 12)])).doubts
    assert (doubt.cause, doubt.facts[0]) == ("verdict", "t test on the smaller arm's degrees of freedom")


def test_a_failure_is_never_pointed_to_a_kinder_test():
    trials = counts([(1, 300, 3, 100), (1, 303, 3, 101)], measure="RR")
    assert (hm.analyze(trials).success, hm.analyze(trials, use="small-sample").success) == (False, True)
    assert hm.analyze(trials).doubts == ()


def test_large_trials_raise_no_doubt():
    assert hm.analyze(counts([(100, 1000, 150, 1000), (90, 900, 130, 880)])).doubts == ()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n1", "n0", "risk", "measure", "use"),
    [
        (300, 100, 0.02, "RR", "small-sample"),
        (400, 100, 0.01, "RR", "small-sample"),
        (100, 300, 0.05, "RD", "estimates"),
        (20, 20, 0.5, "RD", "estimates"),
    ],
)
def test_undoubted_successes_hold_the_level(n1, n0, risk, measure, use):
    """Exactly, for two trials. Alone, these z-scores give 2.2, 3.3, 5.9 and 2.0 times the level."""
    cells = [(a, n1, c, n0) for a in range(21) for c in range(min(n0, 35) + 1) if a + c]
    chance = np.array([stats.binom.pmf(a, n1, risk) * stats.binom.pmf(c, n0, risk) for a, _, c, _ in cells])
    steps = hm.analyze(counts(cells, measure=measure), use=use)._workings
    every = [steps.own_z, *(rival.z for rival in steps.rivals)]
    costs = [np.where(z > 0, np.maximum(z, 1e-9) ** -2, np.inf) for z in every]
    met = [cost[:, None] + cost <= 4 / stats.norm.isf(2 * ALPHA) ** 2 for cost in costs]
    assert chance @ met[0] @ chance > 1.9 * ALPHA
    assert chance @ np.all(met, axis=0) @ chance < 1.1 * ALPHA


@pytest.mark.slow
def test_the_count_holds_its_level_in_sparse_reviews_without_an_effect():
    rng, sizes, claims = np.random.default_rng(0), np.arange(86, 116), []
    for _ in range(200):
        rows = zip(rng.binomial(sizes, 0.05), sizes, rng.binomial(3 * sizes, 0.05), 3 * sizes, strict=True)
        analysis = hm.analyze(counts(rows, measure="RD"))
        count = hm.partial_conjunction(analysis)
        claims.append((count.at_least > 0, count.at_least > 0 and "approximation" not in kinds_of(analysis)))
        assert ("rests on an approximation" in str(count)) >= (claims[-1] == (True, False))
    claimed, undoubted = np.mean(claims, axis=0)
    assert claimed > 0.1
    assert undoubted < 0.025 + 2 * math.sqrt(0.025 / 200)
