"""A method is one object: registered in one place, it turns up everywhere."""

import re

import numpy as np
import pytest
from scipy.special import log_ndtr, ndtr, ndtri

import hmwidgets as hm
from hmwidgets.core.methods import METHODS, OrderMethod

from .common import ROOT, visible_text
from .widgets.helpers import act, text_of


class WorstTrial(OrderMethod):
    """The largest p-value must itself reach alpha."""

    name = "worst"
    label = "Worst-trial rule"
    short_label = "Worst"
    label_in_sentence = "the worst-trial rule"
    colours = ("#123456", "#abcdef")

    def deciding(self, values):
        return values.min(axis=-1)

    def log_pvalue(self, z, weights):
        return log_ndtr(-self.deciding(z))

    def sufficient_z(self, weights, alpha):
        return float(-ndtri(alpha))

    def needed_z(self, others, weights, alpha):
        each = self.sufficient_z(weights, alpha)
        return np.where((others >= each).all(axis=-1), each, np.inf)

    def power(self, means, weights, alpha):
        return ndtr(means - self.sufficient_z(weights, alpha)).prod(axis=-1)


@pytest.fixture
def analysis(monkeypatch):
    monkeypatch.setitem(METHODS, "worst", WorstTrial())
    return hm.analyze(hm.Trials.from_estimates([2.5, 3], [1, 1]), alpha=0.025)


def row_of(result):
    return result.to_dataframe().set_index("method").loc["worst"]


def test_the_comparison(analysis):
    assert row_of(analysis.compare()).pvalue == pytest.approx(0.0062097, rel=1e-4)


def test_the_region(analysis):
    explorer = hm.RejectionRegionExplorer(analysis)
    act(explorer, "methods/worst")
    assert "Worst-trial rule" in text_of(explorer)
    assert any("var(--hm-worst)" in mark.colors for figure in explorer.figures for mark in figure.marks)
    assert "--hm-worst: #123456" in explorer._panel._css


def test_power(analysis):
    assert row_of(hm.PowerExplorer(alpha=0.025, trial_power=0.9)).project_power == pytest.approx(0.81)


def test_the_planner(analysis):
    assert row_of(hm.NextTrialPlanner(analysis)).required_pvalue == pytest.approx(0.025)


@pytest.mark.slow
def test_the_report(analysis):
    assert "Worst-trial rule 0.0062" in visible_text(analysis.report())
    chosen = hm.analyze(analysis.trials, "worst")
    assert "trials with the worst-trial rule" in visible_text(chosen.report())
    assert chosen.confidence_interval().low == pytest.approx(2.5 - 1.959964)


def test_no_other_code_asks_for_a_method_by_name_or_class():
    names = "|".join(METHODS)
    classes = "|".join({kind.__name__ for method in METHODS.values() for kind in type(method).__mro__[:-2]})
    asking = re.compile(
        rf'(==|!=|METHODS\[) ?"({names})"|"({names})" (not )?in |isinstance\(.*\b({classes})\b'
    )
    sources = [path for path in (ROOT / "hmwidgets").rglob("*.py") if path.parent.name != "methods"]
    assert [path.name for path in sources if asking.search(path.read_text(encoding="utf-8"))] == []
