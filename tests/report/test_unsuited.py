"""Many small trials: the standard is not met, and the pooled result follows everywhere."""

import json
import re

import numpy as np
import pytest
from scipy.stats import norm

import hmwidgets as hm
from hmwidgets.cli import main

from ..common import counts, from_z, many_small_trials, table_of_counts, visible_text
from ..widgets.helpers import act, text_of

TRIALS = counts(many_small_trials())
POOLED = "they show benefit: odds ratio 0.76"


@pytest.mark.parametrize("margin", [None, 0.95])
def test_unanimity_is_the_chance_that_all_trials_agree(margin):
    precision = TRIALS.se**-2
    benefit = np.log(margin or 1) - precision @ TRIALS.estimate / precision.sum()
    analysis = hm.analyze(TRIALS, margin=margin)
    assert analysis.suitability.unanimity == pytest.approx(norm.cdf(benefit / TRIALS.se).prod(), rel=1e-9)
    assert (analysis.suitability.suits, analysis.success) == (False, False)


@pytest.mark.parametrize(
    ("z", "method", "suits"),
    [
        ([*[1.2] * 15, -0.5], "harmonic", False),
        ([*[1.2] * 15, -0.5], "liberal", False),
        ([*[1.2] * 15, -0.5], "two-trials", True),  # another method
        ([*[1.2] * 15, 0.01], "harmonic", True),  # it succeeds
        ([*[0.8] * 15, -0.5], "harmonic", True),  # the pooled result falls short
        ([*[2.5] * 6, -0.5], "harmonic", False),
        ([*[2.5] * 5, -0.5], "harmonic", True),  # six equal trials are not too many
        ([12, *[0.3] * 8, -0.1], "harmonic", True),  # one trial carries the pooled result
        ([*[3.5] * 12, *[-2.9] * 6], "harmonic", True),  # the count shows real harm
        ([*[1.4] * 15, -2.9], "harmonic", False),
        ([*[1.4] * 15, -3.0], "harmonic", True),  # harm beyond bad luck: Φ⁻¹(0.025/16) = −2.96
        ([4, 0.8], "harmonic", True),  # a strong trial hides a failed one
        ([norm.isf(0.0001), 0], "harmonic", True),
    ],
)
def test_each_condition(z, method, suits):
    for trials in (from_z(z), hm.Trials.from_pvalues(norm.sf(z))):
        analysis = hm.analyze(trials, method)
        assert analysis.suitability.suits == suits
        assert analysis.suitability.unanimity == pytest.approx(norm.cdf(np.mean(z)) ** len(z))
        assert ("any one can veto the rest" in str(analysis)) != suits


@pytest.mark.slow
def test_without_any_effect_the_test_is_called_unsuited_less_often_than_its_level():
    draws = np.random.default_rng(1).standard_normal((1500, 12))
    unsuited = np.mean([not hm.analyze(from_z(z), alpha=0.025).suitability.suits for z in draws])
    assert unsuited < 0.025


@pytest.mark.slow
def test_every_output_gives_the_pooled_result_and_no_excuse(tmp_path, capsys):
    analysis, table = hm.analyze(TRIALS), tmp_path / "table.csv"
    table.write_text(table_of_counts(many_small_trials()))
    analysis.save_tables(tmp_path / "tables.csv")
    analysis.save_figure(tmp_path / "forest.svg", figure="forest")
    main(["analyze", str(table), "--benefit", "lower", "--json"])
    printed = json.loads(capsys.readouterr().out)
    assert (printed["suits"], printed["success"]) == (False, False)
    first_page = visible_text(analysis.report().partition("<h2>Data")[0].partition("</style>")[2])
    for text in (
        repr(analysis),
        printed["verdict"],
        first_page,
        text_of(hm.Dashboard(analysis)),
        (tmp_path / "tables.csv").read_text(encoding="utf-8"),
        visible_text((tmp_path / "forest.svg").read_text(encoding="utf-8")),
        str(hm.plan_next_trial(analysis)),
        repr(hm.sensitivity(analysis)),
        hm.EvidenceBudget(analysis).sentence,
        hm.SensitivityExplorer(analysis).sentence,
    ):
        assert POOLED in text
        assert not re.search(r"no evidence against|to be expected|no answer", text)
    assert POOLED in visible_text(hm.Dashboard(analysis)._ticker())
    assert not re.search(r"99\.99|p > ", first_page)


@pytest.mark.slow
@pytest.mark.parametrize("trials", [TRIALS, from_z([2, 2.1, 1.9, 2.2, 1.5, 2.4])])
def test_without_a_harmonic_interval_the_first_page_has_a_meta_analysis(trials):
    pooled = hm.meta_analysis(trials, model="reml", interval="hartung-knapp")
    report = hm.analyze(trials).report()
    for page in (report.partition("<h2>Appendix")[0], hm.Dashboard(trials)._parts[3]._panel.html):
        rows = visible_text(re.search(r"<tfoot>.*</tfoot>", page, re.S)[0])
        assert f"Pooled (random) {pooled.estimate:.2f} ({pooled.low:.2f} to {pooled.high:.2f})" in rows
        assert "Prediction {:.2f} to {:.2f}".format(*pooled.prediction) in rows
    assert "Pooled (random)" not in text_of(hm.Dashboard())


@pytest.mark.slow
@pytest.mark.parametrize("heterogeneity", ["none", "additive"])
def test_a_page_has_one_tau_squared(heterogeneity):
    analysis = hm.analyze(hm.datasets.carvedilol(), heterogeneity=heterogeneity)
    plot = hm.PValueFunctionPlot(analysis, methods=["dersimonian-laird", "reml", "hartung-knapp"])
    for text in (visible_text(analysis.report()), text_of(plot)):
        assert set(re.findall(r"τ² = (\d[\d.]*\d)", text)) == {"0.111"}  # metafor: 0.11133


@pytest.mark.parametrize(
    ("question", "says"),
    [
        ("evidence", "real benefit"),
        ("effect", "By random-effects meta-analysis, the 95% interval"),
        ("fragility", "Without any one trial, the random-effects estimate"),
        ("next", "In a new trial the true value would likely lie between"),
        ("rules", "not for your 33"),
    ],
)
def test_each_question_answers_or_says_what_does(question, says):
    dashboard = hm.Dashboard(TRIALS, question=question)
    assert says in text_of(dashboard)
    assert not re.search("could not be drawn|rescue the claim|stop for futility", text_of(dashboard))


def test_the_pictures_that_do_not_apply_can_still_be_shown():
    dashboard = hm.Dashboard(TRIALS, picture="region")
    assert "The count of trials with a real effect does apply" in text_of(dashboard)
    assert hm.RejectionRegionExplorer.heading not in text_of(dashboard)
    act(dashboard, "show_all")
    assert hm.RejectionRegionExplorer.heading in text_of(dashboard)


def test_the_range_without_one_trial():
    tau2 = hm.meta_analysis(TRIALS, model="reml").tau2
    weights = (1 - np.eye(33)) / (TRIALS.se**2 + tau2)
    means = np.exp(weights @ TRIALS.estimate / weights.sum(axis=1))
    assert f"between {means.min():.2f} and {means.max():.2f}" in text_of(
        hm.Dashboard(TRIALS, question="fragility")
    )


@pytest.mark.slow
def test_widening_says_that_its_level_is_approximate_wherever_it_is_stated():
    trials = hm.Trials.from_ratios([0.6, 0.9, 1.05], [0.45, 0.75, 0.85], [0.8, 1.08, 1.297], measure="HR")
    analysis = hm.analyze(trials, heterogeneity="additive")
    dashboard, report = hm.Dashboard(analysis), visible_text(analysis.report())
    for text in (str(analysis), " ".join(analysis.notes), repr(analysis.compare()), dashboard._ticker()):
        assert "approximate" in text.lower()
    assert "at a nominal overall one-sided significance level" in report
    assert "0.60 (0.45 to 0.80)" in report
    assert "0.60 (0.45 to 0.80)" in text_of(dashboard)


def test_two_widened_trials_succeed_11_times_too_often():
    y = np.random.default_rng(0).standard_normal((1_000_000, 2)) * 2**0.5  # I² = 50%
    z = y / np.sqrt(np.maximum(1, y.var(axis=1, ddof=1)))[:, None]
    assert hm.analyze(hm.Trials.from_estimates(y[3], [1, 1]), heterogeneity="additive").z == pytest.approx(
        z[3]
    )
    assert round(1600 * np.mean(hm.harmonic_mean_test(z).pvalue <= 1 / 1600)) == 11
