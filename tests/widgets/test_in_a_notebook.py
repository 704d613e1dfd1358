"""Widgets and results among a statistician's other tools: numpy, pickle, matplotlib and threads."""

import copy
import io
import pickle
import threading

import bqplot
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import hmwidgets as hm
from hmwidgets.widgets.kit.browser.pacing import PACING

from .helpers import EXPLORERS, act, text_of

TWO_OUTCOMES = """Trial,Outcome,HR,SE
North,Death,0.74,0.11
South,Death,0.81,0.09
North,Stroke,0.9,0.2
South,Stroke,0.7,0.2"""


def test_an_interval_is_an_array_of_its_limits():
    interval = hm.analyze(hm.datasets.carvedilol(), weights="precision", level=0.99875).confidence_interval()
    assert np.asarray(interval).round(2).tolist() == [0.17, 0.97]  # the paper's
    assert np.array([interval, interval], dtype=np.float32).shape == (2, 2)


@pytest.mark.parametrize("copied", [lambda state: pickle.loads(pickle.dumps(state)), copy.deepcopy])
def test_a_copy_of_a_state_keeps_its_settings_and_what_ifs_and_is_not_linked(copied):
    state = hm.State(hm.datasets.carvedilol(), weights="precision", level=0.99)
    what_if = hm.SensitivityExplorer(state=state, trial="223", p=0.256)
    twin = copied(state)
    assert (twin.weights, twin.level, twin.analysis.success) == ("precision", 0.99, False)
    twin.restore()
    assert round(twin.analysis.pvalue, 5) == 0.00034  # the paper's
    assert what_if.p == pytest.approx(0.256)


def test_a_pickled_state_keeps_all_outcomes(tmp_path):
    (tmp_path / "both.csv").write_text(TWO_OUTCOMES, encoding="utf-8")
    state = hm.State(hm.analyze_outcomes(tmp_path / "both.csv", benefit="lower"))
    state.outcome = "Stroke"
    state.margin = 1.3
    twin = pickle.loads(pickle.dumps(state))
    assert (twin.outcome, twin.margin) == ("Stroke", 1.3)
    twin.outcome = "Death"
    assert twin.margin is None
    assert np.exp(twin.trials.estimate) == pytest.approx([0.74, 0.81])


@pytest.mark.parametrize(("choices", "answer"), [([1, 2], 1), ([1.0, 2.5], 1), (np.arange(1, 3), 1)])
def test_a_self_check_takes_numbers(choices, answer):
    check = hm.SelfCheck("How many?", choices, answer=answer, why="Count them.")
    act(check, next(iter(check._panel.actions)))
    assert check.guess == 1
    assert "Right" in text_of(check)
    with pytest.raises(hm.InputError, match="answer is '3'"):
        hm.SelfCheck("How many?", choices, answer=3, why="")


@pytest.fixture
def marked():
    plot = hm.PValueFunctionPlot(hm.datasets.carvedilol())
    figure = plot.figures[0]
    figure.title = "From $1 to $2"
    figure.marks = [
        *figure.marks,
        bqplot.Lines(x=[0.5, 0.5], y=[0.001, 1], colors=["magenta"]),
        bqplot.Label(x=[0.5], y=[0.01], text=[r"Worth $\frac$"]),
    ]
    return plot


@pytest.mark.slow
@pytest.mark.parametrize("has_axes", [False, True])
def test_matplotlib_gets_the_title_and_own_marks_on_their_ticks(marked, has_axes):
    mine = Figure()
    left, right = mine.subplots(1, 2)
    figure = marked.to_matplotlib(ax=right if has_axes else None)
    figure.savefig(io.BytesIO(), format="png")  # text with dollar signs is no formula
    axes = right.child_axes[0] if has_axes else figure.axes[0]
    assert (figure is mine) == has_axes
    assert not left.lines
    assert "From $1 to $2" in [right.get_title(), *(text.get_text() for text in figure.texts)]
    (line,) = (line for line in axes.lines if to_hex(line.get_color()) == "#ff00ff")
    across, up = (
        dict(zip((label.get_text() for label in axis.get_ticklabels()), axis.get_ticklocs(), strict=True))
        for axis in (axes.xaxis, axes.yaxis)
    )
    assert line.get_xydata()[0] == pytest.approx([across["0.5"], up["0.001"]])
    (label,) = (text for text in axes.texts if text.get_text().startswith("Worth"))
    assert label.get_position() == pytest.approx((across["0.5"], up["0.01"]))


def test_a_mark_that_cannot_be_copied_is_named(marked):
    marked.figures[0].marks = [*marked.figures[0].marks, bqplot.Bars(x=[0.5], y=[0.1])]
    with pytest.warns(UserWarning, match="The Bars mark is left out"):
        marked.to_matplotlib()


@pytest.mark.slow
@pytest.mark.parametrize("kind", EXPLORERS)
def test_every_explorer_draws_into_one_axes(kind):
    axes = Figure().subplots()
    kind().to_matplotlib(ax=axes)
    assert all(plot.lines or plot.patches for plot in axes.child_axes or [axes])


def test_each_plot_may_have_an_axes_of_its_own():
    explorer = hm.RejectionRegionExplorer(full_figure=True)
    explorer.to_matplotlib(ax=(pair := Figure().subplots(1, 2)))
    assert all(axes.lines and not axes.child_axes for axes in pair)
    with pytest.raises(hm.InputError, match="one matplotlib Axes, or 2 of them"):
        explorer.to_matplotlib(ax=Figure().subplots(1, 3))


def test_a_cell_waits_for_a_step_that_another_thread_is_making():
    """Or it takes itself for part of that step, and its own widget is not drawn."""
    dragged, other = hm.RejectionRegionExplorer(), hm.BoundsTable()
    other._panel.unseen = {"panel"}
    in_step, cell_ran = threading.Event(), threading.Event()

    def linger(_):
        in_step.set()
        cell_ran.wait(0.3)  # comes true only if the cell does not wait its turn

    dragged.observe(linger, "p1")
    message = {"token": "1", "name": "p1:slider", "value": 3}
    step = threading.Thread(target=dragged._panel._receive, args=[None, message, []])
    step.start()
    assert in_step.wait(30)
    other.n = 7
    shown = text_of(other)
    cell_ran.set()
    step.join()
    assert "With 7 trials" in shown
    assert not PACING.is_sliding
