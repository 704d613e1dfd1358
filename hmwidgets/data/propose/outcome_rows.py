"""A table whose rows belong to several outcomes, as one sheet an outcome. Rows keep their numbers."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from ...core.topic import LONGEST_NAME, Topic
from ..grid import Row, fold, unique
from ..source import Source
from . import revman
from .absent import absent_from, trials_by_outcome
from .layout import Layout
from .naming import title_in
from .proposal import Proposal

_UNNAMED = "No outcome given"


def _outcome_column(layout: Layout) -> int | None:
    """Not if each row words its outcome in its own way: that is one outcome, or none."""
    column = next((i for i in layout.with_role("outcome") if len(layout.values(i)) > 1), None)
    if column is None or layout.is_export:
        return column
    return column if layout.repeated or len(layout.values(column)) < len(layout.trial_rows) else None


def _with_names(proposal: Proposal, column: int) -> dict[int, Row]:
    """The sheet's own cells by position. A merged cell names its trial in the first of its rows only."""
    layout, rows, name, seen = proposal.layout, {}, "", set[str]()
    for index in layout.selected:
        row, at = layout.table.rows[index], layout.name_column
        cells = list(row.cells[: layout.table.width])
        if at is not None and layout.kinds[index] == "trial":
            name, seen = (cells[at], set()) if cells[at] else (name, seen)
            cells[at] = name if proposal.arms or row.cells[column] not in seen else ""
            seen.add(row.cells[column])
        rows[index] = Row(row.number, tuple(cells))
    return rows


def by_rows(proposal: Proposal) -> dict[str, Source]:
    source, layout = proposal.source, proposal.layout
    if (column := _outcome_column(layout)) is None:
        return {}
    table, groups, around = layout.table, defaultdict[str, list[int]](list), []
    for index, kind in layout.kinds.items():
        if kind in ("footnote", "units", "empty"):
            around.append(Row(table.rows[index].number, source.grid.cells(table.rows[index].number)))
        else:
            groups[fold(table.rows[index].cells[column])].append(index)
    top = source.grid.rows[: source.grid.position(table.header_row + 1)]
    rows, values, parts = _with_names(proposal, column), layout.values(column), {}
    shared, notes = Topic(title_in(proposal)[:LONGEST_NAME]), (*source.grid.notes, *layout.filter_note())
    known = trials_by_outcome(layout, column)
    for value, name in zip(values, unique(value[:LONGEST_NAME] or _UNNAMED for value in values), strict=True):
        own = groups[fold(value)]
        numbers, trials = {rows[i].number for i in own}, {fold(layout.row_name(i)) for i in own}
        body = sorted([*around, *(rows[i] for i in own)], key=lambda row: row.number)
        options = replace(
            source.options,
            where={},
            exclude=tuple(trial for trial in source.options.exclude if fold(trial) in trials),
            rows=source.options.rows and tuple(number for number in source.options.rows if number in numbers),
        )
        outcome = revman.without_number(name) if layout.is_export else name
        parts[name] = replace(
            source,
            grid=replace(source.grid, rows=(*top, *body), notes=notes),
            options=options,
            title=f"{source.title}: {name}".removeprefix(": "),
            topic=replace(source.topic.over(shared), outcome=outcome),
            absent=absent_from([value], known, layout.is_export),
            chosen=(*source.chosen, *layout.choices()),
        )
    return parts
