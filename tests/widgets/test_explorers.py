import math

import ipywidgets
import numpy as np
import pytest
import traitlets

import hmwidgets as hm
from hmwidgets.core.analysis import workings
from hmwidgets.core.methods import METHODS as RULES
from hmwidgets.report.pictures import region
from hmwidgets.widgets.explorers import listing
from hmwidgets.widgets.kit.views.frame import frame_of

from ..common import METHODS, as_printed, from_z, random_trials
from .helpers import EXPLORERS, act, link_to, open_widgets, scenes_of, text_of

DATA = {
    "one": from_z([2]),
    "p-values": hm.Trials.from_pvalues([0.01, 0.2, 0.03]),
    "against": from_z([3, -1, 2]),
    "zero": from_z([0, 0]),
    "huge": from_z([40, 400]),
    "tiny scale": random_trials(np.random.default_rng(0), 6, 1e-6),
    "vast scale": random_trials(np.random.default_rng(0), 12, 1e6),
    "many": random_trials(np.random.default_rng(0), 120),
    "near one": hm.Trials.from_ratios([0.995, 0.997], [0.991, 0.994], [0.999, 1.0]),
}


@pytest.mark.slow
@pytest.mark.parametrize("trials", DATA.values(), ids=DATA)
@pytest.mark.parametrize("kind", EXPLORERS)
def test_every_explorer_has_words_for_any_trials(kind, trials):
    explorer = kind(trials)
    if hasattr(explorer, "methods"):
        explorer.methods = [*METHODS[2:], "harmonic"]
    words = text_of(explorer).split()
    assert explorer.sentence.endswith(".")
    assert "could not be drawn" not in explorer.sentence
    assert not {"nan", "inf", "None"} & set(words)


@pytest.mark.parametrize("kind", [*EXPLORERS, hm.Dashboard])
def test_bad_settings_raise_and_change_nothing(kind):
    with pytest.raises(ValueError, match=r"'alpah'; choose one of .*'alpha'"):
        kind(alpah=0.01)
    widget = kind(alpha="1/1000")
    with pytest.raises(ValueError, match="alpha is 2"):
        widget.alpha = 2
    assert widget.alpha == 0.001


@pytest.mark.parametrize("kind", [*EXPLORERS, hm.Dashboard])
def test_closing_leaves_no_widget_behind(kind):
    before = set(open_widgets())
    kind().close()
    assert set(open_widgets()) == before


def test_widgets_on_one_state_are_linked_and_observable():
    explorer = hm.RejectionRegionExplorer(hm.datasets.carvedilol(), axes=("223", "239"))
    plot, bounds = hm.PValueFunctionPlot(state=explorer.state), hm.BoundsTable(state=explorer.state)
    slider, seen = ipywidgets.FloatText(), []
    traitlets.link((explorer, "p1"), (slider, "value"))
    bounds.observe(lambda change: seen.append(change.new), "alpha")
    plot.weights = "precision"
    assert as_printed(plot.interval.high, "0.74")
    slider.value = 0.256
    assert as_printed(explorer.to_dataframe().pvalue[0], "0.0027")
    assert "223 (what-if)" in text_of(bounds)
    explorer.state.restore()
    explorer.alpha = 0.01
    assert (slider.value, seen) == (0.128, [0.01])


def test_a_pvalue_given_as_a_keyword_goes_to_the_trial_named():
    for explorer in (
        hm.SensitivityExplorer(p=0.256, trial="223"),
        hm.RejectionRegionExplorer(hm.datasets.carvedilol(), p1=0.256, axes=("223", "220")),
    ):
        assert as_printed(explorer.state.analysis.pvalue, "0.0012")


def test_moving_made_up_trials_does_not_swap_the_axes():
    explorer = hm.RejectionRegionExplorer()
    act(explorer, "link", "?p=0.01,0.1,0.2")
    explorer.p1 = 0.001
    assert (explorer.axes, explorer.p1) == ((1, 2), 0.001)
    explorer = hm.RejectionRegionExplorer()
    act(explorer, "link", "?p=0.01,0.1,0.2")
    explorer.drags()[1].move(0, 3, 3)
    assert explorer.axes == (1, 2)


def test_a_refused_entry_stays_beside_its_field():
    explorer = hm.RejectionRegionExplorer()
    act(explorer, "p1", "1.5")
    assert "p1 is 1.5; it must be a number between 0 and 1, both excluded. Still using 0.026." in text_of(
        explorer
    )
    assert 'value="1.5"' in explorer._panel.html
    act(explorer, "p1", "1/50")
    assert (explorer.p1, "Still using" in text_of(explorer)) == (0.02, False)


@pytest.mark.parametrize("n", [2, 4])
@pytest.mark.parametrize("method", METHODS)
def test_the_drawn_boundary_separates_the_verdicts(method, n):
    analysis = hm.analyze(from_z([2.5, 1.8, 1.4, 2.2][:n]), weights=[1, 3, 2, 1][:n])
    z1, z2 = region.boundary(region.Plane.of(analysis, (1, 0)), method, -1, 5)
    assert len(z1) > 20
    for shift, success in [(1e-6, True), (-1e-6, False)]:
        z = np.tile(analysis.z, (len(z1), 1))
        z[:, 1], z[:, 0] = z1 + shift, z2 + shift
        assert (
            RULES[method].succeeds(z, RULES[method].usable(workings(analysis).weights), 1 / 1600) == success
        ).all()


def test_a_paradox_is_undone_with_its_settings():
    explorer = hm.RejectionRegionExplorer(hm.datasets.carvedilol(), weights=[1, 2, 3, 4, 5], alpha=0.01)
    explorer.show_paradox("one-null")
    explorer.show_paradox("two-moderate")
    explorer.weight_ratio = 1
    assert explorer.to_dataframe().set_index("method").success[["harmonic", "fisher"]].tolist() == [
        True,
        False,
    ]
    explorer.state.restore()
    assert (len(explorer.state.trials), explorer.state.weights, explorer.alpha) == (5, (1, 2, 3, 4, 5), 0.01)


def test_the_bounds_table():
    table = hm.BoundsTable()
    frame = table.to_dataframe()
    assert (frame.shape, list(frame.columns), table.placements) == ((6, 5), [2, 3, 4, 5, 6], [])
    assert as_printed(frame.loc[(1 / 1600, "necessary"), 3], "0.17")
    table.units, table.n, table.alpha = "z", 8, 0.001
    assert table.to_dataframe().loc[(0.001, "sufficient"), 8] == pytest.approx(1.1358962 / math.sqrt(8))
    placed = hm.BoundsTable(hm.Trials.from_pvalues([0.05, 0.1, 0.2]))
    assert placed.placements == ["sufficient", "in between", "rules success out"]


def test_the_harmonic_curve_stops_at_a_labelled_band():
    plot = hm.PValueFunctionPlot(null=0.5)
    scene = scenes_of(plot)[0]
    x, log_p = scene.strokes["harmonic"]
    assert not ((x > math.log(0.22) + 1e-9) & (x < math.log(0.72) - 1e-9)).any()
    assert np.nanmax(log_p) == pytest.approx(math.log(1 / 16))
    assert scene.texts[0].text == "Between the estimates, only p > 0.0625 is known"
    assert math.isnan(plot.pvalue)
    assert "lies inside it, with two-sided p > 0.0625" in plot.sentence


def test_the_planner_says_what_a_number_of_events_would_need():
    need = "needs each trial's estimate"
    assert need in hm.NextTrialPlanner(hm.Trials.from_pvalues([0.01])).sentence
    assert need not in hm.NextTrialPlanner(hm.datasets.respire()).sentence


def test_the_planner_speaks_plainly():
    planner = hm.NextTrialPlanner(hm.Trials.from_pvalues([0.1]))
    assert planner.sentence.startswith("No further trial can rescue the claim")
    assert "fixed in advance" in text_of(planner)
    planner.assume = "given"
    assert "needs each trial's estimate" in planner.sentence


def test_a_hidden_explorer_does_no_work(monkeypatch):
    dashboard = hm.Dashboard(question="effect")
    plot = dashboard.explorer("effect")
    dashboard.question = "next"
    with monkeypatch.context() as patch:
        patch.setattr(frame_of(plot), "_render", pytest.fail)
        dashboard.state.level = 0.99
    dashboard.question = "effect"
    assert "the 99% interval" in text_of(plot)


@pytest.mark.parametrize(
    "make",
    [
        lambda: hm.RejectionRegionExplorer(p1=0.003, weight_ratio=2, methods="tippett", show_bounds=False),
        lambda: hm.PValueFunctionPlot(hm.datasets.orbit(), null=0.8, level=0.9, methods=["reml", "fisher"]),
        lambda: hm.BoundsTable(n=9, alpha=1e-5, units="z"),
        lambda: hm.PowerExplorer(n=4, relative_size=2, weight_by_size=True),
        lambda: hm.NextTrialPlanner(assume="given", effect=0.8, reference="220"),
        lambda: hm.SensitivityExplorer(trial="223", p=0.256, weights="precision"),
        lambda: hm.NullDistributionLab(n=3, trial_weights=[1, 2, 3], seed=7, correlation=0.5),
    ],
)
def test_a_link_opens_the_same_picture(make):
    explorer = make()
    other = type(explorer)()
    act(other, "link", link_to(explorer, False)[0].partition(".ipynb")[2])
    assert text_of(other) == text_of(explorer)


def test_own_data_enters_a_link_only_on_request():
    trials = hm.Trials.from_estimates([0.1234, 0.5678], [0.05, 0.2], names=["Secret", "Other"])
    explorer = hm.PValueFunctionPlot(trials, null=0.1234, weights=[77, 1])
    link, _ = link_to(explorer, False)
    assert link == (
        "effect.ipynb?example=carvedilol&method=harmonic&alpha=0.000625&level=0.95&use=reported&heterogeneity=none"
        "&pooling=auto&methods=harmonic,pooled&show_trials=false"
    )
    other = hm.PValueFunctionPlot()
    act(other, "link", link_to(explorer, True)[0].partition(".ipynb")[2])
    assert (other.state.trials.names, other.sentence) == (trials.names, explorer.sentence)


@pytest.mark.parametrize(
    "query",
    [
        "?alpha=0.01&trial_power=7",
        "?trial_powr=0.9",
        "?alpha=1e999",
        "?trial_power=nan",
        "?example=carvedilol&what_if=1e30:0.5",
        "?p=0.1,2",
        "?data=AAAA",
        "?example=../x",
        "?axes=0,0",
        "?p=&alpha=",
    ],
)
def test_a_bad_link_gives_a_message_and_the_defaults(query):
    explorer = hm.RejectionRegionExplorer()
    before = repr(explorer)
    act(explorer, "link", query)
    assert "This link could not be followed" in text_of(explorer)
    assert repr(explorer) == before


def test_the_power_slider_brings_its_rings_into_view():
    explorer = hm.RejectionRegionExplorer(full_figure=False)
    act(explorer, "trial_power", "700%")
    assert not explorer.show_contours
    act(explorer, "trial_power", "90")
    assert "results at 90% power" in text_of(explorer)


def test_the_regions_say_that_each_failing_rule_fails():
    """With "and", it could mean that one of them is met."""
    methods = ["harmonic", "fisher"]
    failing, passing = (hm.RejectionRegionExplorer(p1=p, p2=p, methods=methods) for p in (0.3, 0.001))
    assert "is not met by the harmonic mean test or Fisher's method." in failing.sentence
    assert "is met by the harmonic mean test and Fisher's method." in passing.sentence


def test_each_explorer_is_listed_under_its_own_name():
    assert [kind.name for kind in listing.EXPLORERS.values()] == list(listing.EXPLORERS)
