"""The trials' data as a report gives them: each arm's events or mean beside the result."""

from __future__ import annotations

from dataclasses import replace

from ..core.analysis import Analysis
from ..core.arms import Arm
from ..core.trials import details_of
from .summaries import trials_table
from .tables import Table
from .words import names, numbers


def _kind(arm: Arm) -> str:
    if arm.events is None:
        return "mean (patients)"
    return "events / patients" if arm.time is None else "events / time"


def _cell(arm: Arm) -> str:
    if arm.events is not None:
        return f"{arm.events:,.10g} / {arm.time or arm.patients:,.10g}"
    patients = f" ({arm.patients:,.10g})" if arm.patients else ""
    return "" if arm.mean is None else numbers.plain(arm.mean, 6) + patients


def data_table(analysis: Analysis) -> Table:
    trials, table = analysis.trials, replace(trials_table(analysis), caption="The data", marked=None)
    arms = details_of(trials).arms
    if (first := next(filter(None, arms), None)) is None:
        return table
    # A what-if result no longer belongs to its counts.
    known = [None if is_moved else pair for pair, is_moved in zip(arms, trials.hypothetical, strict=True)]
    labels = names.arms(trials.topic)
    labels = labels if labels[0] != labels[1] else ("treatment", "control")
    each = {
        f"{names.capitalised(label)}: {_kind(first[side])}": [
            _cell(pair[side]) if pair else "" for pair in known
        ]
        for side, label in enumerate(labels)
    }
    name, *results = table.columns.items()
    return replace(table, columns=dict([name, *each.items(), *results]))
