import json

import pytest

import hmwidgets as hm
from hmwidgets.widgets.kit.state.state import store_of

from ..common import TESTS

# Written by the first release. Never regenerate it: it stands for the files that users hold.
VERSION_1 = TESTS / "reference/saved_version_1.json"


def test_a_version_1_file_opens_whole():
    analysis = hm.load(VERSION_1)
    assert (analysis.weights, analysis.alpha, analysis.level) == ((2, 1), 0.001, 0.99)
    assert (analysis.trials.names, analysis.trials.hypothetical) == (("Zürich", "=1+1"), (False, True))
    assert analysis.z == pytest.approx([2.5937348, 1.8807936])
    assert analysis.trials.original.z == pytest.approx([2.5937348, 2.1721427])
    assert "Left out by choice: East." in analysis.notes
    dashboard = hm.Dashboard()
    dashboard.load(VERSION_1)
    assert (dashboard.question, dashboard.explorer("effect").null) == ("effect", 0.9)
    assert dashboard.explorer("region").methods == ("harmonic", "tippett")
    assert store_of(dashboard.state).table.source.marks.unticked == {4}


@pytest.mark.parametrize(
    "analysis",
    [
        hm.load(VERSION_1),
        hm.analyze(
            hm.datasets.carvedilol(), "stouffer", "precision", use="estimates", heterogeneity="additive"
        ),
        hm.analyze(hm.Trials.from_pvalues([1e-300, 0.7])),
    ],
)
def test_saving_and_opening_changes_nothing(analysis, tmp_path):
    analysis.save(tmp_path / "first.json")
    again = hm.load(tmp_path / "first.json")
    again.save(tmp_path / "second.json")
    assert (tmp_path / "first.json").read_bytes() == (tmp_path / "second.json").read_bytes()
    assert (repr(again), again.z.tolist()) == (repr(analysis), analysis.z.tolist())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99}, "newer hmwidgets.*version 99.*Update"),
        ({"format": "other"}, "not an analysis saved by hmwidgets"),
        ({"trials": {}}, "damaged: 'title' is missing"),
        ({"settings": {"alpha": 3}}, "alpha is 3"),
        ({"settings": {"colour": 3}}, "damaged.*colour"),
        ({"views": 3}, "damaged"),
    ],
)
def test_other_files_get_a_clear_message(change, message, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(json.loads(VERSION_1.read_bytes()) | change))
    with pytest.raises(ValueError, match=message):
        hm.load(tmp_path / "a.json")
