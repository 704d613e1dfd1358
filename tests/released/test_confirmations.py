"""A confirmation outlasts a change to the doubt's sentence, but not a change to its facts."""

from dataclasses import replace

import pytest

import hmwidgets as hm
from hmwidgets.core import doubts, margins, verdict_doubts
from hmwidgets.core.doubts import key_of
from hmwidgets.widgets.kit.state.state import store_of

from ..common import read
from ..widgets.helpers import act
from .test_files_and_links import FOLDER, LINKS, SAVED

TWINS = "Trial,HR,Lower 95% CI,Upper 95% CI\nA,0.5,0.4,0.62\nA,0.6,0.45,0.8\nC,1.1,0.7,1.73"


@pytest.fixture
def reword(monkeypatch):
    def reworded(kind, message, *more):
        return hm.Doubt(kind, f"In other words: {message}", *more)

    def start():
        for module in (doubts, margins, verdict_doubts):
            monkeypatch.setattr(module, "Doubt", reworded, raising=False)

    return start


def kinds(found):
    return [doubt.kind for doubt in found]


@pytest.mark.parametrize("name", [name for name, held in SAVED.items() if held.get("confirmed")])
def test_what_a_release_saved_as_confirmed_stays_so_when_reworded_and_read_again(name, reword, tmp_path):
    still_open = kinds(hm.load(FOLDER / name).doubts)
    reword()
    hm.load(FOLDER / name).save(tmp_path / "again.json")
    for path in (FOLDER / name, tmp_path / "again.json"):
        store = store_of(hm.State(hm.load(path)))
        store.read(store.table.source)
        assert (kinds(store.latest.confirmed), kinds(store.latest.doubts)) == (
            SAVED[name]["confirmed"],
            still_open,
        )
        assert any(doubt.message.startswith("In other words") for doubt in store.latest.confirmed)


@pytest.mark.parametrize("link", [link for link in LINKS if "accept=" in link], ids=lambda link: link[:30])
def test_so_does_what_a_link_holds(link, reword):
    reword()
    explorer = getattr(hm, LINKS[link]["widget"])()
    act(explorer, "link", link.partition(".ipynb")[2])
    assert not explorer.state.analysis.doubts
    assert explorer.state.analysis.confirmed


def test_a_new_key_outlasts_rewording_but_not_other_facts(reword):
    keys = [key_of(doubt) for doubt in hm.analyze(read(TWINS), "fisher").doubts]
    reword()
    assert kinds(hm.analyze(read(TWINS), "fisher", accept=keys).confirmed) == ["independence", "method"]
    assert kinds(hm.analyze(read(TWINS), "stouffer", accept=keys).doubts) == ["method"]
    assert kinds(hm.analyze(read(TWINS.replace("A,", "B,")), "fisher", accept=keys).doubts) == [
        "independence"
    ]


def test_doubts_without_facts_are_told_apart():
    first, second = hm.Doubt("scale", "One thing."), hm.Doubt("scale", "Another.")
    trials = replace(hm.Trials.from_pvalues([0.01, 0.01]), doubts=(first, second))
    assert hm.analyze(trials, accept=[key_of(first)]).doubts == (second,)
