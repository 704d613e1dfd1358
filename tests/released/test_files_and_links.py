"""Files and links that each release made, with what it read from them. Never regenerate them."""

import json

import pytest

import hmwidgets as hm

from ..common import TESTS
from ..widgets.helpers import act, saved_by, text_of
from .surface import facts

FOLDER = TESTS / "released"
ANY_SENTENCE = object()
SAVED = {
    f"{path.parent.name}/saved/{name}.json": held
    for path in sorted(FOLDER.glob("*/saved.json"))
    for name, held in json.loads(path.read_bytes()).items()
}
OUTCOMES = {
    f"{path.parent.name}/outcomes/{name}.json": held
    for path in sorted(FOLDER.glob("*/outcomes.json"))
    for name, held in json.loads(path.read_bytes()).items()
}
LINKS = {
    link: shown
    for path in sorted(FOLDER.glob("*/links.json"), reverse=True)
    for link, shown in json.loads(path.read_bytes()).items()
}


def assert_holds(current, released, path=""):
    """Everything released is still there; later formats may add keys."""
    if released is ANY_SENTENCE:
        assert current, path
    elif isinstance(released, dict):
        for key, value in released.items():
            assert_holds(current[key], value, f"{path}/{key}")
    elif isinstance(released, list):
        assert len(current) == len(released), path
        for now, then in zip(current, released, strict=True):
            assert_holds(now, then, path)
    else:
        assert current == (pytest.approx(released, rel=1e-12) if isinstance(released, float) else released), (
            path
        )


@pytest.mark.parametrize("name", SAVED)
def test_a_saved_file_gives_the_same_analysis(name):
    assert_holds(facts(hm.load(FOLDER / name)), SAVED[name])


@pytest.mark.parametrize("name", OUTCOMES)
def test_saved_outcomes_give_the_same_analyses(name):
    outcomes, released = hm.load(FOLDER / name), OUTCOMES[name]
    assert list(outcomes.established) == released["established"]
    assert list(outcomes.problems) == released["problems"]
    assert_holds(
        {outcome: facts(outcomes[outcome]) for outcome in released["outcomes"]}, released["outcomes"]
    )


@pytest.mark.parametrize("name", [*SAVED, *OUTCOMES])
def test_the_dashboard_keeps_all_of_a_saved_file(name):
    dashboard, released = hm.Dashboard(), json.loads((FOLDER / name).read_bytes())
    dashboard.load(FOLDER / name)
    for part in filter(None, [released, *(one["analysis"] for one in released.get("outcomes", ()))]):
        del part["version"], part["written_by"]
    for outcome in released.get("outcomes", ()):
        if outcome.get("problem"):
            outcome["problem"] = ANY_SENTENCE  # its table is read afresh
    assert_holds(json.loads(saved_by(dashboard)), released)


@pytest.mark.parametrize("link", LINKS, ids=lambda link: link[:40])
def test_a_link_opens_the_same_picture(link):
    released = LINKS[link]
    explorer = getattr(hm, released["widget"])()
    act(explorer, "link", link.partition(".ipynb")[2])
    assert "could not be followed" not in text_of(explorer)
    assert_holds({name: getattr(explorer, name) for name in released["settings"]}, released["settings"])
    if released["analysis"]:
        # An example is read afresh, so the wording of its reading and its notes is today's.
        expected = {key: value for key, value in released["analysis"].items() if key != "reading"}
        expected["notes"] = [ANY_SENTENCE for _ in expected["notes"]]
        assert_holds(facts(explorer.state.analysis), expected)
