"""The planner's and the sensitivity analysis's answers, fed back into analyze."""

import math

import numpy as np
import pytest
from scipy.special import ndtri

import hmwidgets as hm

from ..common import METHODS, WEIGHTED, from_z, random_trials

SETTINGS = [(method, "equal") for method in METHODS] + [(method, "precision") for method in WEIGHTED]


def assert_largest(limit, succeeds):
    if limit in (0, 1):
        assert succeeds(1e-300 if limit == 0 else 1 - 1e-12) == (limit == 1)
    else:
        assert succeeds(limit)
        beyond = limit + 1e-5 * min(limit, 1 - limit) + 5e-16
        assert beyond >= 1 or not succeeds(beyond)


@pytest.mark.parametrize("n", [1, 2, 4, 11, 50])
@pytest.mark.parametrize("method", METHODS)
def test_the_required_pvalue_is_the_largest_that_succeeds(method, n):
    for seed in range(5):
        p = np.random.default_rng(seed).uniform(0, min(0.05 * n, 0.5), n).tolist()
        limit = hm.required_pvalue(hm.Trials.from_pvalues(p), method)
        assert_largest(limit, lambda new, p=p: hm.analyze(hm.Trials.from_pvalues([*p, new]), method).success)


def test_nothing_rescues_a_trial_against():
    analysis = hm.analyze(from_z([3] * 12 + [-0.1]), weights="precision")
    plan = hm.plan_next_trial(analysis)
    assert (plan.required_pvalue, plan.chance, plan.size, plan.se) == (0, 0, math.inf, None)


@pytest.mark.parametrize("options", [{}, {"shrinkage": 0.4}, {"effect": 0.25, "power": 0.9}])
@pytest.mark.parametrize(("method", "weights"), SETTINGS)
def test_a_trial_of_the_planned_size_has_the_wanted_power(method, weights, options):
    estimate, se = [0.42, 0.5], [0.2, 0.25]
    plan = hm.plan_next_trial(hm.analyze(hm.Trials.from_estimates(estimate, se), method, weights), **options)
    pooled = np.average(estimate, weights=np.array(se) ** -2)
    assert plan.effect == pytest.approx(options.get("effect", pooled * (1 - options.get("shrinkage", 0))))
    assert plan.size == pytest.approx((0.2 / plan.se) ** 2)
    # The new estimate exceeds this value with exactly the wanted probability.
    borderline = plan.effect - ndtri(options.get("power", 0.8)) * plan.se
    for shift, success in [(1e-6, True), (-1e-6, False)]:
        trials = hm.Trials.from_estimates([*estimate, borderline + shift], [*se, plan.se])
        assert hm.analyze(trials, method, weights).success is success
    analysis = hm.analyze(hm.Trials.from_estimates(estimate, se), method, weights)
    at_size = hm.plan_next_trial(analysis, **options, relative_size=plan.size)
    assert at_size.chance == pytest.approx(options.get("power", 0.8))


def test_a_given_ratio_and_an_effect_on_the_wrong_side():
    analysis = hm.analyze(hm.datasets.carvedilol())
    assert hm.plan_next_trial(analysis, effect=0.8).expected_z == pytest.approx(
        -math.log(0.8) / 0.288427, rel=1e-5
    )
    assert hm.plan_next_trial(analysis, effect=1.2).size == math.inf


@pytest.mark.parametrize("n", [1, 2, 5, 12])
@pytest.mark.parametrize(("method", "weights"), SETTINGS)
def test_tipping_points_and_leave_one_out(method, weights, n):
    trials = random_trials(np.random.default_rng(n + 3), n)
    result = hm.sensitivity(hm.analyze(trials, method, weights))
    for i, limit in enumerate(result.tipping_pvalue):
        assert_largest(limit, lambda p, i=i: hm.analyze(trials.with_pvalue(i, p), method, weights).success)
        if n > 1:
            rest = hm.Trials.from_estimates(np.delete(trials.estimate, i), np.delete(trials.se, i))
            without = hm.analyze(rest, method, weights)
            assert result.log_pvalue_without[i] == pytest.approx(without.log_pvalue)
            assert result.success_without[i] == without.success


def test_shares():
    assert hm.sensitivity(hm.analyze(from_z([1, 2]), weights=[1, 2])).share == pytest.approx([2 / 3, 1 / 3])
    assert hm.sensitivity(hm.analyze(from_z([0, 2]))).share.tolist() == [1, 0]
