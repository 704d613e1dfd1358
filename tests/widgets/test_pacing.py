"""During a drag, only what is in sight is drawn."""

import pytest

import hmwidgets as hm
from hmwidgets.widgets.kit.pacing import PACING

from .helpers import text_of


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
