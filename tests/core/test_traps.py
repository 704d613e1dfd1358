"""The places where the obvious formula gives a wrong verdict."""

import math
from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

import hmwidgets as hm
from hmwidgets.report.words import numbers
from hmwidgets.report.words.notes import Urgent

from ..common import as_printed, from_z, notes_naming


@pytest.mark.parametrize(("n", "alpha"), [(11, 1 / 1600), (5, 0.05), (2, 1 / 1600)])
def test_an_inequality_is_no_success(n, alpha):
    analysis = hm.analyze(from_z([5] * (n - 1) + [-0.1]), alpha=alpha)
    assert math.isnan(analysis.pvalue)
    assert (analysis.lower_bound, analysis.success) == (0.5**n, False)
    assert ("p > 0.25" if n == 2 else "no combined p-value") in str(analysis)
    assert "nan" not in repr(analysis)


def test_a_z_of_zero_is_no_success():
    analysis = hm.analyze(from_z([5] * 11 + [0]))
    assert math.isnan(analysis.pvalue)
    assert (analysis.lower_bound, analysis.success) == (0.5**12, False)
    assert hm.analyze(from_z([5, 0])).pvalue == pytest.approx(0.25, rel=1e-12)


@pytest.mark.parametrize("n", [11, 12, 50, 1000])
def test_with_many_trials_direction_is_enough(n):
    bounds = hm.pvalue_bounds(n)
    assert (hm.critical_value(n), bounds.necessary, bounds.sufficient) == (0, 0.5, 0.5)
    analysis = hm.analyze(from_z([0.01] * n))
    assert (analysis.success, analysis.type_one_error) == (True, 0.5**n)
    assert notes_naming(analysis, numbers.probability(0.5**n, 3))


def test_six_trials_have_no_95_percent_interval():
    analysis = hm.analyze(from_z([1, 2, 3, 4, 5, 6]))
    found = analysis.confidence_interval(0.95)
    assert (found.low, found.high, found.level) == (1, 6, 1 - 1 / 32)
    assert "96.875% interval" in str(analysis)
    assert analysis.confidence_interval(0.99).low < 1


def test_the_pvalue_function_is_no_number_between_the_estimates():
    values = hm.analyze(from_z([1, 2, 3])).pvalue_function([0.5, 1, 1.5, 2, 3, 3.5])
    assert np.isnan(values).tolist() == [False, False, True, True, False, False]
    assert values[[1, 4]] == pytest.approx(0.25)


def test_the_direction_never_follows_the_data():
    harmful = hm.analyze(hm.Trials.from_ratios([2, 3], [1.5, 2], [2.67, 4.5]))
    assert not harmful.success
    assert "Benefit means a lower ratio" in str(harmful)
    assert not hm.analyze(from_z([-6, -6])).success


def test_reported_pvalues_follow_the_chosen_direction():
    arguments = [0.5, 0.5], [0.4, 0.4], [0.625, 0.625]
    assert hm.analyze(hm.Trials.from_ratios(*arguments, pvalues=[1e-8, 1e-8])).success
    assert not hm.analyze(hm.Trials.from_ratios(*arguments, benefit="higher", pvalues=[1e-8, 1e-8])).success
    with pytest.raises(ValueError, match="opposite directions for Trial 2"):
        hm.Trials.from_estimates([1, -1], [0.3, 0.3], pvalues=[0.001, 0.001])


def test_reported_pvalues_and_estimates_that_disagree():
    trials = hm.Trials.from_estimates([2, 2], [1, 1], pvalues=[0.01, 0.01])
    reported, estimated = hm.analyze(trials), hm.analyze(trials, use="estimates")
    assert (reported.success, estimated.success) == (True, False)
    assert reported.confidence_interval() == estimated.confidence_interval()
    assert reported.notes[0] != estimated.notes[0]
    assert all(isinstance(analysis.notes[1], Urgent) for analysis in (reported, estimated))
    assert not any(isinstance(note, Urgent) for note in hm.analyze(hm.datasets.carvedilol()).notes)


def test_tiny_pvalues_are_never_zero():
    analysis = hm.analyze(from_z([40, 40]))
    assert "p = 4.7e-698" in str(analysis)
    assert analysis.pvalue > 0


@pytest.mark.parametrize("alpha", [1 / 1600, 3.167124183e-5, 0.05])
@pytest.mark.parametrize("factor", [1 + sign * 10.0**-k for sign in (1, -1) for k in (1, 2, 3, 5, 8, 11)])
def test_printed_numbers_show_the_side_of_the_threshold(alpha, factor):
    p, threshold = numbers.against(math.log(alpha * factor), math.log(alpha))
    assert (Decimal(p) <= Decimal(threshold)) == (factor < 1)
    assert hm.analyze(hm.Trials.from_pvalues([alpha * factor]), alpha=alpha).success == (factor < 1)


@pytest.mark.parametrize("method", ["two-trials", "liberal"])
def test_exactly_at_the_threshold_is_success(method):
    assert hm.analyze(hm.Trials.from_pvalues([0.025, 0.025]), method).success


def test_a_limit_is_never_rounded_onto_no_effect():
    assert numbers.effects([0.14, 0.9966], True) == ["0.140", "0.997"]
    assert numbers.effects([0.00004, 2.5], False) == ["0.00004", "2.50000"]
    assert numbers.more_than(1 / 32) == "> 0.03125"


def test_fishers_threshold_on_the_product():
    product = math.exp(-stats.chi2.isf(1 / 1600, 4) / 2)
    assert as_printed(product, "0.0000581")
    assert hm.required_pvalue(hm.Trials.from_pvalues([0.01]), "fisher") == pytest.approx(product / 0.01)


def test_precision_weights_give_the_harmonic_mean_of_squared_estimates():
    sizes, estimates, kappa = np.array([50, 200]), np.array([0.4, 0.3]), 1.7
    se = kappa / np.sqrt(sizes)
    expected = np.sqrt(sizes).sum() ** 2 / 2 * stats.hmean(estimates**2) / kappa**2
    assert hm.harmonic_mean_test(estimates / se, se**-2).statistic == pytest.approx(expected)


def test_dependence_breaks_the_guarantee():
    rate = hm.simulate_null(2, correlation=1, draws=400_000).direction_free
    exact = stats.chi2.sf(stats.chi2.isf(0.05, 1) / 2, 1)
    assert as_printed(exact, "0.166")
    assert rate.observed == pytest.approx(exact, abs=0.002)


def test_users_are_told_the_assumptions():
    report = hm.analyze(from_z([3])).report()
    assert "independent, well-powered trials" in report
    assert "approved" not in report
