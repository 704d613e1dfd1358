"""The replication explorer plans only for a result that it tests."""

import pytest

import hmwidgets as hm
from hmwidgets.widgets.kit.views.frame import frame_of


@pytest.mark.parametrize(("side_effect", "has_tables"), [(False, True), (True, False)])
def test_a_side_effect_gets_no_table_of_plans(side_effect, has_tables):
    trials = hm.Trials.from_ratios([0.74, 0.81], [0.59, 0.67], [0.93, 0.98], measure="HR")
    explorer = hm.ReplicationExplorer(hm.analyze(trials, side_effect=side_effect), original=0)
    assert ("<table" in frame_of(explorer).panel.html) == has_tables
