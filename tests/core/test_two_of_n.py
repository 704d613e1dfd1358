"""The 2-of-n rule and the one-trial standard, against independent calculations."""

import mpmath
import numpy as np
import pytest

import hmwidgets as hm
from hmwidgets.core.methods import TWO_OF_N

from ..common import from_z, reference_cases


@pytest.mark.parametrize(("inputs", "value", "rtol"), reference_cases("k_of_n_pvalue"))
def test_pvalue(inputs, value, rtol):
    assert hm.analyze(hm.Trials.from_pvalues(inputs["p"]), "2-of-n").pvalue == pytest.approx(value, rel=rtol)


def test_far_in_the_tail():
    expected = float(mpmath.log(3) + 2 * mpmath.log(mpmath.ncdf(-40)))
    assert hm.analyze(from_z([50, 40, 1]), "2-of-n").log_pvalue == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(("inputs", "value", "rtol"), reference_cases("k_of_n_threshold"))
def test_what_the_second_success_needs(inputs, value, rtol):
    so_far = hm.Trials.from_pvalues([1e-5, *[0.4] * (inputs["n"] - 2)])
    assert hm.required_pvalue(so_far, "2-of-n") == pytest.approx(value, rel=rtol)


@pytest.mark.parametrize(("inputs", "value", "rtol"), reference_cases("k_of_n_performance"))
def test_power_and_expected_trials(inputs, value, rtol):
    n, mean = len(inputs["means"]), inputs["means"][0]
    assert hm.project_power(0.8, n, "2-of-n") == pytest.approx(value["power"], rel=rtol)
    assert TWO_OF_N.expected_trials(mean, n, 1 / 1600) == pytest.approx(value["expected_trials"], rel=rtol)


@pytest.mark.parametrize(("inputs", "value", "rtol"), reference_cases("k_of_n_limit"))
def test_limits(inputs, value, rtol):
    found = hm.analyze(
        hm.Trials.from_estimates(inputs["estimates"], inputs["se"]), "2-of-n"
    ).confidence_interval()
    assert {0.025: found.low, 0.5: found.estimate, 0.975: found.high}[inputs["a"]] == pytest.approx(
        value, rel=rtol
    )


def test_error_rates():
    assert [hm.error_rates(n, method="2-of-n").partial for n in (2, 3)] == pytest.approx([0.025, 1])
    z = np.random.default_rng(1).standard_normal((400_000, 4))
    assert TWO_OF_N.succeeds(z, np.ones(4), 0.01).mean() == pytest.approx(
        0.01, abs=4 * (0.01 / 400_000) ** 0.5
    )


def test_one_trial_is_too_few():
    with pytest.raises(ValueError, match="2-of-n rule needs at least 2 trials"):
        hm.analyze(from_z([5]), "2-of-n")
    state = hm.State(method="2-of-n")
    state.trials = from_z([5])
    assert state.method == "harmonic"
    assert "<h1>" in hm.analyze(from_z([3, 3]), "2-of-n").report()


def test_the_one_trial_standard():
    analysis = hm.analyze(hm.Trials.from_pvalues([0.024]), alpha="one-trial")
    assert (analysis.alpha, analysis.success) == (0.025, True)
    assert "meets the one-trial standard. One-sided p = 0.024, within the threshold of 0.025" in str(analysis)
