"""During a drag, only what is in sight is drawn."""

import random
import re
from collections import defaultdict

import comm
import pytest

import hmwidgets as hm
from hmwidgets.widgets.kit.browser.pacing import PACING
from hmwidgets.widgets.kit.views.frame import frame_of

from .helpers import EXPLORERS, scenes_of, text_of


def tell(view, **message):
    view._panel._receive(None, message, [])


@pytest.fixture
def after_a_step():
    """The dragged explorer, and two that are scrolled away and still show the old level."""
    state = hm.State(hm.datasets.carvedilol())
    dragged, *away = (hm.BoundsTable(state=state) for _ in range(3))
    for view in away:
        tell(view, unseen=["panel", "charts"])
    tell(dragged, token="1", name="alpha:slider", value=30)
    assert state.alpha != 0.000625
    yield dragged, *away
    PACING.catch_up()


def is_behind(view):
    return "α = 0.000625," in text_of(view)


def test_a_panel_that_leaves_the_screen_has_no_other_drawn(after_a_step):
    dragged, first, second = after_a_step
    tell(dragged, unseen=["charts"])
    assert list(map(is_behind, (dragged, first, second))) == [False, True, True]


def test_a_panel_that_comes_into_sight_is_drawn_at_once_and_the_rest_later(after_a_step):
    _, first, second = after_a_step
    tell(first, unseen=[])
    assert list(map(is_behind, (first, second))) == [False, True]
    PACING.catch_up()
    assert not is_behind(second)


def step(view, name, position):
    tell(view, token=str(random.random()), name=f"{name}:slider", value=position)


def parts_of(view):
    return ["charts", *re.findall(r'data-part="([^"]*)"', view._panel.html)]


def shown_by(view):
    return view._panel.html


@pytest.fixture
def region():
    """On an app's page, with nothing in sight but its sentence and first sliders."""
    view = hm.RejectionRegionExplorer(_in_app=True)
    tell(view, unseen=parts_of(view))
    yield view
    PACING.catch_up()
    view.close()


def test_a_part_waits_while_it_is_unseen_and_follows_as_it_comes_into_sight(region):
    step(region, "p1", 20)
    assert "At p₁ = 1e-5 " in text_of(region)
    assert '<div data-part="sharing" data-waits=""></div>' in region._panel.html
    tell(region, unseen=[part for part in parts_of(region) if part != "sharing"])
    assert "p=1e-05," in region._panel.html  # in the link


def test_a_part_that_goes_out_of_sight_has_nothing_drawn(region, monkeypatch):
    step(region, "p1", 20)
    with monkeypatch.context() as patch:
        patch.setattr(frame_of(region), "_render", pytest.fail)
        tell(region, unseen=[*parts_of(region), "another"])
    PACING.catch_up()
    assert "p=1e-05," in region._panel.html


def test_a_slider_in_an_unseen_part_still_works_and_stays_on_offer(region):
    """It may keep the keyboard's focus after it is scrolled away."""
    tell(region, unseen=["rarer"])
    step(region, "p1", 20)
    assert '<option value="alpha">' in region._panel.html
    step(region, "alpha", 0)
    assert region.alpha == 1e-8
    assert re.search(r'data-name="alpha:slider"[^>]* value="0"', region._panel.html)


def test_an_observer_is_never_given_a_part_that_waits(region):
    places = []
    region.observe(lambda _: places.append(scenes_of(region)[0].handles[0][0]), "p1")
    step(region, "p1", 20)
    assert places == [pytest.approx(4.2649, abs=1e-4)]  # the z-score of 1e-5


def test_a_failed_picture_leaves_no_unseen_part_standing(region, monkeypatch):
    assert "hm-rules" in shown_by(region)
    monkeypatch.setattr(type(region), "_guides", lambda *_: 1 / 0)
    step(region, "p1", 20)
    assert "could not be drawn" in text_of(region)
    assert "hm-rules" not in shown_by(region)
    assert "hm-scene" not in region._panel.html


@pytest.mark.slow
@pytest.mark.parametrize("kind", EXPLORERS)
def test_at_rest_a_page_is_the_same_whatever_was_unseen(kind):
    rng, (paced, plain) = random.Random(kind.__name__), (kind(_in_app=True) for _ in range(2))
    for _ in range(8):
        tell(paced, unseen=[part for part in parts_of(paced) if rng.random() < 0.7])
        name, last = rng.choice(
            re.findall(r'data-name="(\w+):slider" min="0" max="(\d+)"', plain._panel.html)
        )
        position = rng.randint(0, int(last))
        for view in (paced, plain):
            step(view, name, position)
    PACING.catch_up()
    assert shown_by(paced) == shown_by(plain) != shown_by(kind(_in_app=True))


def curves_in_bqplot(view):
    _, charts = view.children[0].children
    return charts.children[0].marks[0].y.tobytes()


def test_plain_svg_stands_in_for_bqplot_until_the_slider_stops():
    view = hm.RejectionRegionExplorer(renderer="bqplot")
    before = curves_in_bqplot(view)
    step(view, "alpha", 30)
    in_svg = hm.RejectionRegionExplorer(renderer="svg", alpha=view.alpha)
    paths = re.findall(r'<path d="[^"]{100,}"', shown_by(in_svg))
    assert paths
    assert all(path in shown_by(view) for path in paths)
    assert curves_in_bqplot(view) == before
    PACING.catch_up()
    assert "data-hides-figures" not in shown_by(view)
    assert curves_in_bqplot(view) == curves_in_bqplot(hm.RejectionRegionExplorer(alpha=view.alpha))


def test_a_figure_that_a_program_holds_follows_every_step():
    view = hm.RejectionRegionExplorer()
    assert view.figures
    before = curves_in_bqplot(view)
    step(view, "alpha", 30)
    assert curves_in_bqplot(view) != before
    assert "data-hides-figures" not in shown_by(view)


@pytest.fixture
def sent(monkeypatch):
    """By the id of each widget that is made from now on, the traits in each of its updates."""
    updates = defaultdict(list)

    class Comm(comm.base_comm.BaseComm):
        def publish_msg(self, msg_type, data=None, **_):
            if msg_type == "comm_msg":
                updates[self.comm_id].append(data["state"])

    monkeypatch.setattr(comm, "create_comm", Comm)
    yield updates
    PACING.catch_up()


def test_a_step_is_one_message_for_the_whole_dashboard(sent):
    dashboard = hm.Dashboard(picture="bounds", renderer="svg")
    bounds, other = dashboard.explorer("bounds"), dashboard._panel
    before = other.html
    sent.clear()
    step(bounds, "alpha", 30)
    assert list(sent) == [bounds._panel.model_id]
    (message,) = sent[bounds._panel.model_id]
    assert message["changes_of_others"][other.key] == {"html": other.html}
    assert other.html != before
    PACING.catch_up()
    assert sent[other.model_id] == [{"html": other.html}]


def test_a_change_by_a_program_does_not_wait_for_the_slider_to_rest(sent):
    dashboard = hm.Dashboard(picture="bounds", renderer="svg")
    before = dashboard._panel.html
    sent.clear()
    step(dashboard.explorer("bounds"), "alpha", 30)
    dashboard.alpha = 0.000625
    assert sent[dashboard._panel.model_id][-1] == {"html": before}


def test_a_panel_that_was_carried_answers_its_own_slider_at_once(sent):
    dashboard = hm.Dashboard(picture="bounds", renderer="svg")
    bounds, absolute = dashboard.explorer("bounds"), dashboard.explorer("absolute")
    step(bounds, "p1", 30)
    assert absolute._panel.key in bounds._panel.changes_of_others
    tell(absolute, token="next", name="baseline:slider", value=10)
    assert sent[absolute._panel.model_id][-1]["answered"] == "next"


def test_a_widget_in_another_output_gets_a_message_of_its_own(sent):
    """Colab shows each output in a frame of its own, which a carried change would not reach."""
    state = hm.State(hm.datasets.carvedilol())
    dragged, other = (hm.BoundsTable(state=state, renderer="svg") for _ in range(2))
    sent.clear()
    step(dragged, "alpha", 30)
    assert sent[other._panel.model_id] == [{"html": other._panel.html}]
    assert dragged._panel.changes_of_others == {}
