"""Which of a row's two arms is the control, where its cells name them."""

from __future__ import annotations

import re

from ..columns.vocabulary import plain
from ..columns.words import compared, is_control, puts_control_first
from ..roles import ARMS
from ..source import fold
from .scan import Record, RowError, Scan

_MAY_COMPARE = re.compile(r"[A-Za-z]{2}.* .*[A-Za-z]|[A-Za-z]/[A-Za-z]")  # a quick way past numbers


def arm_names(scan: Scan, record: Record) -> tuple[str, str]:
    """As the row gives them, first arm first; empty where it gives none."""
    first, second = (scan.layout.candidates.get(f"label_{arm}") for arm in ARMS)
    return record.cells[first[0]] if first else "", record.cells[second[0]] if second else ""


def control_comes_first(scan: Scan, record: Record) -> bool:
    first, second = arm_names(scan, record)
    if scan.options.control is not None and fold(scan.options.control) in (fold(first), fold(second)):
        return fold(scan.options.control) == fold(first)
    return bool(first) and is_control(first) and not is_control(second)


def arms_in_order(scan: Scan, record: Record) -> tuple[str, ...]:
    """The endings of the roles that hold this row's treatment arm and its control arm."""
    if not control_comes_first(scan, record):
        return ARMS
    scan.swapped[record.name] = None
    return ARMS[::-1]


def required(scan: Scan, role: str, what: str) -> int:
    column = scan.column(role)
    if column is None:
        raise RowError(f"no column gives {what} of the {role.rpartition('_')[2]} arm.")
    return column


def single_count(scan: Scan, record: Record, column: int) -> float:
    count, total = record.read(column, scan.parser.count)
    if total is not None:
        raise record.fail(column, "must be a single number")
    return count


def patients(scan: Scan, record: Record, arm: str) -> float:
    return single_count(scan, record, required(scan, f"total_{arm}", "the number of patients"))


def stated_first(scan: Scan, record: Record) -> str:
    """The control's name, if the row or the text around the table compares control with treatment."""
    if control_comes_first(scan, record):
        return arm_names(scan, record)[0]
    layout, chosen = scan.layout, scan.options.control
    described = zip(record.cells, layout.meanings, strict=True)
    texts = [cell for cell, meaning in described if meaning.role in (None, "comparison", "outcome", "name")]
    for text in filter(_MAY_COMPARE.search, [*texts, *layout.asides]):
        first, *others = compared(text)
        words = first.split()[-3:]
        if others and chosen is not None and fold(first).endswith(plain(chosen)):
            return chosen
        if others and puts_control_first(text) and is_control(" ".join(words)):
            return words[-1] if is_control(words[-1]) else " ".join(words[-2:])
    return ""


def is_chosen_control(scan: Scan, name: str) -> bool:
    return scan.options.control is not None and fold(name) == fold(scan.options.control)
