"""Odds ratios, risk ratios and risk differences from each arm's events, as metafor's escalc gives them."""

from __future__ import annotations

import math
import re

from ...core.arms import Arm
from ..cells import CellError, clean
from ..roles import both
from .effect import Effect
from .scan import Record, Scan

MEASURES = ("OR", "RR", "RD")
_WITH_BRACKET = re.compile(r"([^()]+?) ?\(([^()]+)\)")


def is_corrected(scan: Scan, record: Record) -> bool:
    """Whether the row has a zero that was typed as 0.5 already."""
    columns = (scan.roles[role] for role in both("events") if scan.has(role))
    return any(re.match(r"0[.,]50*( ?/|$)", record.cells[column]) for column in columns)


def _total(scan: Scan, record: Record, arm: str, events: float) -> float:
    if scan.shares_cell(f"total_{arm}", f"events_{arm}"):
        raise record.fail(scan.roles[f"events_{arm}"], "must give events and patients, as in 18/240")
    if not scan.has(f"total_{arm}") and scan.has(f"nonevents_{arm}"):
        return events + scan.whole_number(record, f"nonevents_{arm}", halves=is_corrected(scan, record))
    return scan.whole_number(record, f"total_{arm}", halves=is_corrected(scan, record))


def _counted(scan: Scan, record: Record, column: int, arm: str, text: str) -> Arm:
    events, total = record.read(column, lambda _: scan.parser.count(text, halves=is_corrected(scan, record)))
    return Arm(events, _total(scan, record, arm, events) if total is None else total)


def _count_beside_percentage(
    scan: Scan, record: Record, column: int, arm: str, parts: tuple[str, ...]
) -> Arm:
    """Of "70 (14.0)" and "14.0 (70)", the arithmetic shows which number is the count."""
    is_a_percentage = scan.roles.get(f"percent_{arm}") == column
    percent_first = "%" in parts[0] or "/" in parts[1] or (is_a_percentage and "%" not in parts[1])
    orders = [parts[::-1], parts] if percent_first else [parts, parts[::-1]]
    for count, percent in orders:
        try:
            scan.parser.count(count)
            printed = scan.parser.number(percent)
        except CellError:
            continue
        found = _counted(scan, record, column, arm, count)
        assert found.events is not None
        if (
            found.patients
            and abs(100 * found.events / found.patients - printed.value) <= 2 * printed.rounding
        ):
            return found
    found = _counted(scan, record, column, arm, orders[0][0])
    assert found.events is not None
    printed = record.read(column, lambda _: scan.parser.number(orders[0][1]))
    # A Kaplan–Meier percentage differs a little from the plain one.
    if found.patients and abs(100 * found.events / found.patients - printed.value) > 1 + printed.value / 4:
        scan.doubts.add(
            "scale",
            "count-and-percentage",
            f"Check {record.name}: in {record.cells[column]!r} the count and the percentage do not fit its "
            f"{found.patients:g} patients. It was read as {found.events:g} events.",
            [record.name],
            facts=[record.cells[column], found.patients],
        )
    return found


def _from_percentage(scan: Scan, record: Record, arm: str) -> Arm:
    column = scan.required(f"percent_{arm}", "the events")
    if found := _WITH_BRACKET.fullmatch(clean(record.cells[column])):
        return _count_beside_percentage(scan, record, column, arm, found.groups())
    percent, total = record.read(column, scan.parser.number).value, scan.whole_number(record, f"total_{arm}")
    if not 0 <= percent <= 100:
        raise record.fail(column, "is not a percentage from 0 to 100")
    return Arm(round(percent * total / 100), total)


def read_arm(scan: Scan, record: Record, arm: str) -> Arm:
    column = scan.column(f"events_{arm}")
    if column is None:
        found, column = _from_percentage(scan, record, arm), scan.required(f"percent_{arm}", "the events")
    elif parts := _WITH_BRACKET.fullmatch(clean(record.cells[column])):
        found = _count_beside_percentage(scan, record, column, arm, parts.groups())
    elif record.cells[column].endswith("%"):
        raise record.fail(column, "is a percentage; choose this column as the arm's percentage")
    else:
        found = _counted(scan, record, column, arm, record.cells[column])
    assert found.events is not None
    if not found.patients or found.events > found.patients:
        raise record.fail(column, f"events are impossible among {found.patients:g} patients")
    return found


def cells_of(treatment: Arm, control: Arm) -> list[float]:
    """Events and non-events on treatment, then on control."""
    pairs = [(arm.events or 0.0, arm.patients or 0.0) for arm in (treatment, control)]
    return [count for events, total in pairs for count in (events, total - events)]


def effect(treatment: Arm, control: Arm, measure: str) -> Effect:
    cells = cells_of(treatment, control)
    a, b, c, d = (count + (0.5 if 0 in cells else 0) for count in cells)
    n1, n2 = a + b, c + d
    if measure == "OR":
        estimate, variance = math.log(a * d / (b * c)), 1 / a + 1 / b + 1 / c + 1 / d
    elif measure == "RR":
        estimate, variance = math.log(a / n1 / (c / n2)), b / a / n1 + d / c / n2
    else:
        estimate, variance = a / n1 - c / n2, a * b / n1**3 + c * d / n2**3
    return Effect(estimate, math.sqrt(variance), arms=(treatment, control))
