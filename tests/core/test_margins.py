"""Non-inferiority, and superiority by a margin, against peers and by shifting the data."""

import json
import math

import numpy as np
import pytest

import hmwidgets as hm
from hmwidgets.cli import main

from ..common import METHODS, TESTS, as_printed, random_trials, read, reference_cases, visible_text
from ..widgets.helpers import act, link_to, text_of, upload

EINSTEIN = hm.datasets.einstein()


@pytest.mark.parametrize(("inputs", "value", "rtol"), reference_cases("shifted_null_peer"))
def test_against_peers(inputs, value, rtol):
    trials = hm.Trials.from_estimates(inputs["estimates"], inputs["se"], inputs["benefit"], measure="HR")
    analysis = hm.analyze(trials, inputs["method"], margin=math.exp(inputs["margin"]))
    assert analysis.pvalue == pytest.approx(value, rel=rtol)


def test_the_examples():
    assert as_printed(1e7 * hm.analyze(EINSTEIN, margin=2).pvalue, "2.89")
    assert as_printed(hm.analyze(EINSTEIN, margin=1.5).pvalue, "0.00224")
    assert hm.analyze(hm.datasets.inpulsis()).success
    assert hm.analyze(hm.datasets.inpulsis(endpoint="exacerbation")).lower_bound == 0.25


@pytest.mark.parametrize("method", [*METHODS, "2-of-n"])
@pytest.mark.parametrize("margin", [-0.2, 0.1])
def test_a_margin_is_a_shift_of_the_data(method, margin):
    trials = random_trials(np.random.default_rng(4), 3)
    analysis = hm.analyze(trials, method, margin=margin)
    shifted = hm.analyze(hm.Trials.from_estimates(trials.estimate - margin, trials.se), method)
    assert analysis.log_pvalue == pytest.approx(shifted.log_pvalue, nan_ok=True)
    assert analysis.confidence_interval() == hm.analyze(trials, method).confidence_interval()
    assert hm.sensitivity(analysis).tipping_z == pytest.approx(hm.sensitivity(shifted).tipping_z)
    assert hm.plan_next_trial(analysis).size == pytest.approx(hm.plan_next_trial(shifted).size)
    assert hm.BoundsTable(analysis).placements == hm.BoundsTable(shifted).placements


@pytest.mark.slow
def test_the_headline_names_the_claim():
    for margin, claim in [
        (2, "non-inferiority, with a margin of 2"),
        (0.9, "superiority by a margin of 0.9"),
    ]:
        analysis = hm.analyze(EINSTEIN, margin=margin)
        assert f"two-trials standard for {claim} on the hazard ratio." in str(analysis)
        assert f"The claim tested was {claim}" in visible_text(analysis.report())
        assert claim in text_of(hm.RejectionRegionExplorer(analysis))
    with_margin = hm.analyze(hm.datasets.carvedilol(), margin=1.1)
    assert with_margin.z == pytest.approx(hm.analyze(hm.datasets.carvedilol(), margin=1.1, use="estimates").z)


def test_a_moved_pvalue_is_against_the_margin():
    explorer = hm.SensitivityExplorer(EINSTEIN, margin=2, trial=1, p=0.025)
    assert explorer.state.analysis.z[1] == pytest.approx(1.959964)
    assert explorer.state.trials.estimate[1] == pytest.approx(math.log(2) - 1.959964 * EINSTEIN.se[1])


@pytest.mark.parametrize(
    ("trials", "margin", "message"),
    [
        (EINSTEIN, -1, "margin is -1.0; it must be a number above 0"),
        (EINSTEIN, math.nan, "margin is nan"),
        (hm.datasets.inpulsis(), 1e300, "too far from the estimates"),
        (hm.Trials.from_pvalues([0.01]), 1.3, "A margin needs each trial's estimate"),
    ],
)
def test_impossible_margins(trials, margin, message):
    with pytest.raises(ValueError, match=message):
        hm.analyze(trials, margin=margin)


def test_files_links_and_the_command(tmp_path, capsys):
    table = str(TESTS / "data/exports-and-layouts/non-inferiority.csv")
    assert main(["analyze", table]) == 0
    assert "Test non-inferiority with the margin 1.3: --margin 1.3" in capsys.readouterr().out
    assert (
        main(["analyze", table, "--margin", "1.3", "--strict", "--json", "--save", str(tmp_path / "a.json")])
        == 0
    )
    assert (
        json.loads(capsys.readouterr().out)["settings"]["margin"]
        == hm.load(tmp_path / "a.json").margin
        == 1.3
    )
    other = hm.PValueFunctionPlot()
    act(other, "link", link_to(hm.PValueFunctionPlot(EINSTEIN, margin=2), False)[0].partition(".ipynb")[2])
    assert (other.state.margin, other.null) == (2, 2)


def test_a_tables_margin_is_offered_and_belongs_to_that_table():
    dashboard = hm.Dashboard()
    upload(dashboard, "Trial,MD,SE,NI margin\nA,0.1,0.4,2\nB,-0.2,0.5,2")
    act(dashboard, "answer/benefit/A higher score on treatment")
    assert dashboard.state.margin is None
    act(dashboard, "answer/margin/Test non-inferiority with the margin -2")
    assert (dashboard.state.margin, dashboard.state.analysis.success) == (-2, True)
    act(dashboard, "example", "einstein")
    assert "for non-inferiority, with a margin of 2" in text_of(dashboard)
    act(dashboard, "example", "carvedilol")
    assert dashboard.state.margin is None
    assert hm.analyze(read("Trial,MD,SE,NI margin\nA,0.1,0.4,2")).margin is None
