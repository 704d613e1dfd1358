"""The planner's and the sensitivity analysis's answers, fed back into analyze."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr, ndtri

import hmwidgets as hm

from ..common import METHODS, WEIGHTED, from_z, random_trials, read, reference_cases
from ..widgets.helpers import text_of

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


def test_no_size_shrinks_the_heterogeneity():
    analysis = hm.analyze(hm.Trials.from_estimates([0.2, 0.45], [0.1, 0.1]), heterogeneity="additive")
    plan = hm.plan_next_trial(analysis, relative_size=2.74)
    assert (round(plan.chance, 2), round(plan.ceiling, 2), plan.size) == (0.44, 0.51, math.inf)
    assert "none passes 51%" in hm.NextTrialPlanner(analysis).sentence
    half = hm.plan_next_trial(analysis, power=0.44)
    assert hm.plan_next_trial(analysis, relative_size=half.size).chance == pytest.approx(0.44)


@pytest.mark.parametrize(("inputs", "value", "rtol"), reference_cases("next_trial_power_peer"))
def test_predictive_power_against_a_peer(inputs, value, rtol):
    # Under the two-trials rule, the second trial needs the z of the root of alpha.
    alpha, se = ndtr(-inputs["needed_z"]) ** 2, inputs["effect_variance"] ** 0.5
    analysis = hm.analyze(hm.Trials.from_estimates([5], [se]), "two-trials", alpha=alpha)
    options = {"effect": inputs["effect"], "relative_size": (se / inputs["se"]) ** 2}
    assert hm.plan_next_trial(analysis, predictive=True, **options).chance == pytest.approx(value, rel=rtol)


def test_predictive_beside_conditional_power():
    analysis = hm.analyze(hm.datasets.respire())
    plan = hm.plan_next_trial(analysis, relative_size=hm.plan_next_trial(analysis).size)
    assert (round(plan.chance, 3), round(plan.predictive_chance, 3)) == (0.8, 0.686)


def test_a_size_that_becomes_the_weight_is_a_doubt():
    analysis = hm.analyze(hm.Trials.from_estimates([0.25], [0.1]), weights="precision")
    assert "1.80 α" in hm.plan_next_trial(analysis).doubts[0].message
    assert repr(hm.plan_next_trial(analysis)).startswith("Check first")
    fixed = hm.plan_next_trial(analysis, fixed_weight=True, relative_size=5)
    assert (fixed.doubts, fixed.required_pvalue) == ((), hm.required_pvalue(analysis.trials))
    assert "1.80 α" in hm.NextTrialPlanner(analysis).sentence
    assert "1.80 α" not in hm.NextTrialPlanner(analysis, fixed_weight=True).sentence


def test_every_form_of_a_plan_warns_of_the_second_chance():
    analysis = hm.analyze(hm.datasets.respire())
    plan = hm.plan_next_trial(analysis)
    for text in (
        repr(plan),
        plan._repr_html_(),
        plan.to_dataframe().caution[0],
        text_of(hm.NextTrialPlanner(analysis)),
    ):
        assert "1.87 α" in text
        assert "sequential design" in text


@pytest.mark.parametrize(("allocation", "events"), [(1, 247), (2, 278)])
def test_events_for_a_hazard_ratio(allocation, events):
    """Schoenfeld: (1 + r)²/r × (1.96 + 0.8416)² / log(0.7)² is 246.8 and 277.6."""
    analysis = hm.analyze(hm.Trials.from_ratios([0.6], [0.45], [0.8], measure="HR"), "two-trials")
    assert hm.plan_next_trial(analysis, effect=0.7, allocation=allocation).events == events


@pytest.mark.parametrize("measure", ["OR", "RR", "RD", "MD", "SMD"])
@pytest.mark.parametrize("allocation", [1, 2])
def test_a_trial_of_so_many_patients_has_the_planned_standard_error(measure, allocation):
    means = "m1i,sd1i,n1i,m2i,sd2i,n2i\n"
    table = means + "9,10,900,10,10,900" if "MD" in measure else "ai,n1i,ci,n2i\n1850,10000,2000,10000"
    plan = hm.plan_next_trial(
        hm.analyze(read(table, measure=measure, benefit="lower")), allocation=allocation
    )
    n0 = round(plan.patients / (1 + allocation))
    n1 = allocation * n0
    counts = f"ai,n1i,ci,n2i\n{round(0.185 * n1)},{n1},{round(0.2 * n0)},{n0}"
    new = read(f"{means}9,10,{n1},10,10,{n0}" if "MD" in measure else counts, measure=measure)
    assert new.se[0] == pytest.approx(plan.se, rel=1e-3)
    assert f"{plan.patients:,} patients" in repr(plan)
    assert f"{allocation} : 1 allocation" in repr(plan)


def test_a_typed_control_risk():
    analysis = hm.analyze(hm.Trials.from_ratios([1.6], [1.2], [2.13], "higher", measure="RR"))
    assert hm.plan_next_trial(analysis).patients is None
    assert "give the outcome's frequency on control" in repr(hm.plan_next_trial(analysis))
    assert "20.0% on control and 32.0% on treatment" in repr(hm.plan_next_trial(analysis, control_risk=0.2))
    with pytest.raises(ValueError, match=r"risk of 1\.28 on treatment, which is impossible"):
        hm.plan_next_trial(analysis, control_risk=0.8)


@pytest.mark.parametrize("size", [1, 3])
@pytest.mark.parametrize("heterogeneity", ["additive", "multiplicative"])
def test_the_required_p_is_the_trials_own_under_heterogeneity(heterogeneity, size):
    analysis = hm.analyze(hm.Trials.from_estimates([0.45, 0.85], [0.1, 0.1]), heterogeneity=heterogeneity)
    p, se = hm.plan_next_trial(analysis, relative_size=size).required_pvalue, 0.1 / size**0.5
    then = hm.Trials.from_estimates([0.45, 0.85, stats.norm.isf(p) * se], [0.1, 0.1, se])
    held = then.widened(tau2=0.07) if heterogeneity == "additive" else then.widened(phi=8)
    assert hm.analyze(held).pvalue == pytest.approx(1 / 1600, rel=1e-6)


@pytest.mark.parametrize("allocation", [0.5, 1, 2])
@pytest.mark.parametrize(
    ("ratio", "margin"), [(0.2, 0.7), (0.3, 0.6), (0.5, 0.8), (0.7, 1), (3, 1.5), (1, 1.3)]
)
def test_the_events_reach_their_power(ratio, margin, allocation):
    benefit = "higher" if ratio > margin else "lower"
    first = hm.Trials.from_estimates(
        [np.log(ratio)], [abs(np.log(ratio / margin)) / 2.2], benefit, measure="HR"
    )
    plan = hm.plan_next_trial(hm.analyze(first, margin=margin), allocation=allocation)
    treated = np.arange(plan.events + 1)  # with rare events, their split between the arms is binomial
    a, b = np.maximum(treated, 0.5), np.maximum(plan.events - treated, 0.5)
    z = np.sign(ratio - margin) * np.log(a / b / allocation / margin) / np.sqrt(1 / a + 1 / b)
    chance = stats.binom.pmf(treated, plan.events, allocation * ratio / (1 + allocation * ratio))
    assert chance[z >= stats.norm.isf(plan.required_pvalue)].sum() > 0.75


def test_a_printed_plan_gives_both_sizes_and_marks_what_if_values():
    first = hm.Trials.from_ratios([0.5], [0.36], [0.694], measure="HR")
    analysis = hm.analyze(first, weights="precision", accept=["method"])
    plan = hm.plan_next_trial(analysis, effect=0.85)
    there = hm.plan_next_trial(analysis, effect=0.85, relative_size=plan.size).required_pvalue
    assert plan.required_pvalue_at_size == there != plan.required_pvalue
    assert "the planned size, 143 events" in str(plan)
    assert "where the largest p is 0.0093" in str(plan)
    assert "What-if" in str(hm.plan_next_trial(hm.analyze(first.with_pvalue(0, 0.001))))


@pytest.mark.parametrize(("ratio", "shrunk"), [(1.1, 1.1), (0.81, 0.9)])
def test_shrinkage_never_makes_a_plan_bolder(ratio, shrunk):
    analysis = hm.analyze(hm.Trials.from_estimates([np.log(ratio)], [0.07], measure="HR"), margin=1.3)
    assert hm.plan_next_trial(analysis, shrinkage=0.5).effect == pytest.approx(shrunk)
    assert ("not shrunk" in hm.NextTrialPlanner(analysis, assume="shrunken").sentence) == (ratio > 1)


def test_a_size_too_small_for_the_approximation_is_called_so():
    analysis = hm.analyze(hm.datasets.carvedilol())
    plan = hm.plan_next_trial(analysis, effect=0.5)
    assert (plan.too_small, plan.sizing.fewest) == (True, 30)  # 10 on treatment and 20 on control
    for text in (str(plan), hm.NextTrialPlanner(analysis, assume="given", effect=0.5).sentence):
        assert "too small for the approximation" in text
        assert "Plan for at least 30 events" in text
    assert not hm.plan_next_trial(analysis, effect=0.9).too_small
