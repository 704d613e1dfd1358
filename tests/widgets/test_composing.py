"""The public parts together, and what a notebook user guesses should work."""

import base64
import io
import json
import math
import re
from xml.etree import ElementTree

import bqplot
import pandas as pd
import pytest
import traitlets

import hmwidgets as hm
from hmwidgets.report.markup import join
from hmwidgets.widgets.kit.state.state import store_of
from hmwidgets.widgets.kit.views.frame import frame_of

from ..common import ROOT, table_of_counts
from .helpers import EXPLORERS, act, downloaded, link_to, scenes_of, text_of, upload

COUNTS = table_of_counts([(10, 100, 30, 100), (20, 200, 50, 200)])
PARTS = [hm.VerdictCard, hm.ForestPlot, hm.TrialEditor, hm.ReportMenu]


@pytest.mark.parametrize("kind", [*PARTS, *EXPLORERS, hm.Dashboard])
def test_a_state_is_taken_as_the_first_argument(kind):
    state = hm.State(hm.datasets.carvedilol())
    assert kind(state).state is state


def test_the_parts_follow_an_upload_and_show_no_result_until_it_is_checked():
    editor = hm.TrialEditor()
    others = [kind(editor.state) for kind in (hm.VerdictCard, hm.ForestPlot, hm.PValueFunctionPlot)]
    reports = hm.ReportMenu(editor.state)
    upload(editor, COUNTS)
    assert store_of(editor.state).asks_about_table
    assert not re.search(
        "standard|interval for|Trial 1", " ".join(map(text_of, others)).replace("The interval", "")
    )
    act(editor, next(name for name in editor._panel.actions if name.startswith("answer/benefit/Fewer")))
    assert "These 2 trials meet" in text_of(others[0])
    assert "0.26 (0.12 to 0.57)" in text_of(others[1])  # 10/90 over 30/70, with Woolf's interval
    assert b"These 2 trials meet" in downloaded(reports, "download/report.html")


def test_a_verdict_card_without_an_editor_asks_for_itself():
    card = hm.VerdictCard(pd.read_csv(io.StringIO(COUNTS)))
    assert "No verdict yet" in card.sentence
    assert "Is this your table?" in text_of(card)


@pytest.mark.parametrize(("benefit", "sign"), [("lower", 1), ("higher", -1)])
def test_reading_options_go_beside_a_table(benefit, sign, tmp_path):
    (path := tmp_path / "trials.csv").write_text(COUNTS)
    for table in (path, pd.read_csv(path)):
        trials = hm.PValueFunctionPlot(table, benefit=benefit, measure="RR").state.trials
        assert (trials.measure, sign * trials.z[0] > 0) == ("RR", True)


def test_reading_options_without_a_table_are_refused():
    with pytest.raises(hm.InputError, match="benefit"):
        hm.PValueFunctionPlot(hm.datasets.carvedilol(), benefit="higher")


def test_title_height_and_limits_reach_the_screen_and_the_figure():
    plot = hm.PValueFunctionPlot(renderer="svg", title="<b>Mortality", height=222, xlim=(0.2, 2))
    scene = scenes_of(plot)[0]
    assert "&lt;b&gt;Mortality" in plot._panel.html
    assert (scene.height, scene.x.low, scene.x.high) == pytest.approx((222, -1.609438, 0.693147))
    assert b"Mortality" in downloaded(plot, "file/svg")


def test_a_curve_outside_the_axes_says_so():
    assert "Outside the axes" not in text_of(hm.PowerExplorer())
    assert "Outside the axes" in text_of(hm.PowerExplorer(ylim=(200, 300)))


def test_a_subclass_validates():
    class Cautious(hm.RejectionRegionExplorer):
        @traitlets.validate("p1", "alpha")
        def _at_most(self, proposal):
            return min(proposal.value, 0.01)

    explorer = Cautious(alpha=0.05)
    explorer.p1 = 0.4
    assert (explorer.p1, explorer.state.alpha) == (0.01, 0.01)


def test_an_own_mark_is_in_the_still_picture():
    plot = hm.PValueFunctionPlot()
    figure = plot.figures[0]
    scales = {"x": figure.scale_x, "y": figure.scale_y}
    figure.marks = [*figure.marks, bqplot.Lines(x=[0.8, 0.8], y=[0.01, 1], colors=["#ab12cd"], scales=scales)]
    encoded = re.search(r"base64,([^\"]+)", join(frame_of(plot).outputs.still()))[1]
    assert b"#ab12cd" in base64.b64decode(encoded)


def test_control_characters_in_a_name_leave_svg_well_formed():
    trials = hm.Trials.from_estimates([0.5, 0.6], [0.2, 0.2], names=["A\x00\x0b", "B\x1b"])
    explorer = hm.SensitivityExplorer(trials)
    still = base64.b64decode(re.search(r"base64,([^\"]+)", join(frame_of(explorer).outputs.still()))[1])
    for drawing in (still, downloaded(explorer, "file/svg")):
        assert ElementTree.fromstring(drawing).tag.endswith("svg")


@pytest.mark.slow
@pytest.mark.parametrize("kind", EXPLORERS)
def test_every_explorer_downloads_its_table_and_picture(kind):
    explorer = kind()
    if hasattr(explorer, "methods"):  # until they are chosen, a program is given more than is drawn
        explorer.methods = explorer.methods
    numbers = explorer.to_dataframe().select_dtypes("number").dropna(axis=1).to_numpy().ravel().tolist()
    sheets = pd.read_excel(io.BytesIO(downloaded(explorer, "file/xlsx")), header=None, sheet_name=None)
    workbook = [cell for sheet in sheets.values() for cell in sheet.to_numpy().ravel()]
    assert numbers
    assert all(any(cell == pytest.approx(number) for cell in workbook) for number in numbers[:20])
    assert downloaded(explorer, "file/csv").count(b"\n") > len(explorer.to_dataframe())
    for ending, start in {"svg": b"<?xml", "png": b"\x89PNG", "pdf": b"%PDF"}.items():
        assert downloaded(explorer, f"file/{ending}").startswith(start)


def test_a_moved_trial_is_a_marked_what_if_that_a_link_carries():
    plot = hm.PValueFunctionPlot(_in_app=True, trial="223")
    real = plot.interval
    plot.estimate, plot.relative_size = 0.9, 4
    trials = hm.datasets.carvedilol()
    estimates, errors = trials.estimate.copy(), trials.se.copy()
    estimates[2], errors[2] = -0.1053605, errors[2] / 2
    expected = hm.analyze(hm.Trials.from_estimates(-estimates, errors)).confidence_interval()
    assert (plot.interval.low, plot.interval.high) == pytest.approx(
        (math.exp(-expected.high), math.exp(-expected.low))
    )
    assert "What-if" in text_of(plot)
    opened = hm.PValueFunctionPlot(_in_app=True)
    act(opened, "link", "?" + link_to(plot, True)[0].partition("?")[2])
    assert opened.interval.high == pytest.approx(plot.interval.high)
    act(plot, "restore")
    assert plot.interval == real


def test_the_one_sided_view_describes_a_one_sided_interval():
    plot = hm.PValueFunctionPlot(trials := hm.datasets.carvedilol(), alternative="less", level=0.99)
    upper = hm.analyze(trials, level=0.98).confidence_interval().high
    assert "99% one-sided interval" in plot.sentence
    assert f"{upper:.2f}" in plot.sentence
    assert "two-sided" not in plot.sentence


@pytest.mark.parametrize(("paradox", "rule"), [("two-moderate", "fisher"), ("near-miss", "two-trials")])
def test_a_paradox_shows_the_rule_that_it_is_about(paradox, rule):
    explorer = hm.RejectionRegionExplorer(methods=["harmonic"])
    act(explorer, next(name for name in explorer._panel.actions if name.endswith(paradox)))
    assert rule in explorer.methods


def test_the_manual_prints_the_notebook_that_is_tested():
    (cell,) = json.loads((ROOT / "notebooks/examples/own-app.ipynb").read_text("utf-8"))["cells"]
    assert f"```python\n{''.join(cell['source'])}\n```" in (ROOT / "docs/own-app.md").read_text("utf-8")
