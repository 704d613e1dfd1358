"""Rate ratios from each arm's events and person-time, as metafor's escalc gives them."""

from __future__ import annotations

import math

from ...core.arms import Arm
from .counts import is_corrected
from .effect import Effect
from .scan import Record, Scan

MEASURES = ("IRR",)


def read_arm(scan: Scan, record: Record, arm: str) -> Arm:
    column = scan.required(f"events_{arm}", "the events")
    count, _, beside = record.cells[column].partition("/")
    events = record.read(column, lambda _: scan.parser.count(count, halves=is_corrected(scan, record)))[0]
    if not scan.shares_cell(f"events_{arm}", f"time_{arm}"):
        column = scan.required(f"time_{arm}", "the person-time")
        beside = record.cells[column]
    time = record.read(column, lambda _: scan.parser.number(beside.partition("(")[0])).value
    if not 1e-100 < time < 1e100:
        raise record.fail(column, "must give a person-time above 0")
    return Arm(events, time=time)


def effect(treatment: Arm, control: Arm, measure: str) -> Effect:
    counts = treatment.events or 0.0, control.events or 0.0
    x1, x2 = (count + (0.5 if 0 in counts else 0) for count in counts)
    assert treatment.time
    assert control.time
    estimate = math.log(x1 / treatment.time) - math.log(x2 / control.time)
    return Effect(estimate, math.sqrt(1 / x1 + 1 / x2), arms=(treatment, control))
