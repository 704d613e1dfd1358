"""Statements without which a right number would mislead."""

import pytest

import hmwidgets as hm

from ..common import as_printed, visible_text


def test_the_interval_that_matches_the_standard():
    analysis = hm.analyze(hm.datasets.respire())
    assert (analysis.success, analysis.confidence_interval().high < 1) == (False, True)
    matching = analysis.confidence_interval(0.99875)
    assert matching.high > 1
    assert f"asks for more: the test's own 99.875% interval ({matching.low:.2f} to" in str(analysis)
    assert "99.875%" not in str(hm.analyze(hm.datasets.carvedilol()))  # there the two agree


def test_how_weak_the_lightest_trial_may_be():
    analysis = hm.analyze(hm.Trials.from_pvalues([0.2, 0.0001]), weights=[1, 10])
    assert "Trial 1, may be as weak as p = 0.23 if the others are strong; with equal weights, 0.065" in str(
        analysis
    )


@pytest.mark.slow
def test_tipping_points_state_that_they_hold_the_heterogeneity_fixed(tmp_path):
    analysis = hm.analyze(hm.Trials.from_estimates([0.3, 0.6], [0.1, 0.1]), heterogeneity="additive")
    result = hm.sensitivity(analysis)
    assert result.tipping_pvalue[1] == 0
    assert hm.analyze(hm.Trials.from_estimates([0.3, 0.3], [0.1, 0.1]), heterogeneity="additive").success
    analysis.save_figure(tmp_path / "figure.svg", figure="sensitivity")
    for text in (
        repr(result),
        result.to_dataframe().assumption[0],
        visible_text(analysis.report()),
        hm.SensitivityExplorer(analysis).sentence,
        hm.RejectionRegionExplorer(analysis).sentence,
        visible_text((tmp_path / "figure.svg").read_text(encoding="utf-8")),
    ):
        assert "holds τ² at its present estimate" in text


def test_with_weights_the_liberal_version_can_exceed_alpha_beyond_two_trials():
    assert as_printed(hm.error_rates(3, method="liberal", weights=[1, 1, 25]).overall, "0.00104")
    assert hm.error_rates(3, method="liberal").overall < 1 / 1600
