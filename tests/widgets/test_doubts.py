"""Doubts on the page: asked first, settled with one click, and carried by files and links."""

import json
import re

import pytest

import hmwidgets as hm
from hmwidgets.data import migration

from ..common import TESTS, read
from ..data.test_doubts import COUNTS, named
from .helpers import act, link_to, markup_of, saved_by, text_of, upload, views_of


def click(widget, label):
    markup = "".join(view._panel.html for view in views_of(widget))
    act(widget, re.search(rf'data-name="(answer/[^"]*)">{label}<', markup)[1])


def test_the_direction_is_asked_before_any_result():
    dashboard = hm.Dashboard()
    upload(dashboard, COUNTS + "Oak,61,402,88,399\nAsh,57,396,90,410")
    assert markup_of(dashboard).count('data-name="answer/benefit/') == 2
    assert not re.search(r"the two-trials standard|p = |met\b", text_of(dashboard))
    assert dashboard.state.analysis.success  # Python still answers, under the default
    act(dashboard, "download/report.html")
    assert "Say first which direction" in text_of(dashboard)
    click(dashboard, "More events on treatment")
    assert "do not meet" in text_of(dashboard)
    assert "In Oak, on treatment 61 of 402 patients had the event, and on control 88 of 399" in text_of(
        dashboard
    )


def test_a_confirmation_holds_for_that_doubt_alone(tmp_path):
    dashboard = hm.Dashboard()
    upload(dashboard, named("Men", "Women"))
    assert "hm-verdict hm-open" in dashboard._parts[1]._panel.html
    click(dashboard, "They share no patients")
    assert "These 2 trials meet" in text_of(dashboard)
    (tmp_path / "saved.json").write_bytes(saved_by(dashboard))
    assert len(hm.load(tmp_path / "saved.json").confirmed) == 1
    act(dashboard, "cell/0/1", "0.75 (0.60-0.94)")
    assert dashboard.state.analysis.doubts == ()
    act(dashboard, "cell/0/0", "Women")
    assert "Check first" in text_of(dashboard)
    upload(dashboard, named("Men", "Women"))
    assert "Check first" in text_of(dashboard)


def test_a_suggested_reading_takes_one_click():
    dashboard = hm.Dashboard()
    upload(dashboard, "Trial,Aspirin,Heparin\nA,18/240,35/238")
    click(dashboard, "“Heparin” is the treatment arm, and “Aspirin” the control")
    assert dashboard.state.analysis.z == pytest.approx([-2.4665482])


def test_a_link_carries_its_doubts_and_confirmations():
    explorer, other = hm.PValueFunctionPlot(read(named("Men", "Women"))), hm.PValueFunctionPlot()
    act(other, "link", link_to(explorer, True)[0].partition(".ipynb")[2])
    assert other.sentence.startswith("Check first: that the trials are independent.")
    click(explorer, "They share no patients")
    act(other, "link", link_to(explorer, True)[0].partition(".ipynb")[2])
    assert (other.state.analysis.doubts, len(other.state.analysis.confirmed)) == ((), 1)


def test_a_version_1_file_gains_the_doubts_of_its_table(tmp_path):
    path = TESTS / "released/916e634/saved/edited-with-warnings.json"
    assert {doubt.kind for doubt in hm.load(path).doubts} >= {"benefit", "independence", "hidden"}
    assert hm.load(TESTS / "released/916e634/saved/every-view.json").doubts == ()
    content = json.loads(path.read_bytes())
    content["trials"]["z"][0] *= -1  # as if that release had misread the row
    (tmp_path / "misread.json").write_text(json.dumps(content))
    analysis = hm.load(tmp_path / "misread.json")
    assert analysis.trials.z[0] == -3
    assert analysis.doubts[0] == migration._READ_OTHERWISE
