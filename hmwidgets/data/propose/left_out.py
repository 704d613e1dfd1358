"""What a proposal leaves out of its table, and the other ways to read the table that would put it in."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from ...core.scope import BY_CHOICE, NO_EVENTS, NO_RESULT, NO_ROW, LeftOut
from ..grid import fold
from ..source import Source, several
from .absent import absent_in
from .layout import Layout
from .proposal import Proposal

_MOST_CHOICES = 4


def _unticked(layout: Layout, analysed: Collection[str]) -> list[str]:
    """A row that shares its name with one that counts is told from it by its number."""
    rows = [i for i, kind in layout.kinds.items() if kind == "unticked" and layout.looks_like_a_trial(i)]
    return [
        f"{name} (row {layout.table.rows[i].number})" if (name := layout.row_name(i)) in analysed else name
        for i in rows
    ]


def left_out_of(proposal: Proposal, analysed: Collection[str]) -> tuple[LeftOut, ...]:
    draft, layouts = proposal.draft, dict.fromkeys([proposal.layout, proposal.trial_layout])
    names = {fold(proposal.layout.row_name(i)) for i in proposal.layout.selected}
    unticked = [name for layout in layouts for name in _unticked(layout, analysed)]
    by_reason = {
        BY_CHOICE: list(dict.fromkeys(unticked)) if proposal.arms else unticked,
        NO_RESULT: draft.unreported,
        NO_EVENTS: [record.name for record in draft.records if record.name not in analysed],
        NO_ROW: [
            name for name in (*proposal.source.absent, *absent_in(proposal.layout)) if fold(name) not in names
        ],
    }
    return tuple(LeftOut(name, reason) for reason, found in by_reason.items() for name in found)


def choices_of(proposal: Proposal) -> tuple[str, ...]:
    """Those that leave some row out."""
    layouts = dict.fromkeys([proposal.layout, proposal.trial_layout])
    narrowing = (layout for layout in layouts if len(layout.selected) < len(layout.table.rows))
    return *proposal.source.chosen, *(choice for layout in narrowing for choice in layout.choices())


def _filters(proposal: Proposal) -> list[str]:
    """The columns of ``where``, but for the outcome's: another outcome is another question."""
    layout = proposal.layout
    return [
        name
        for name in proposal.source.options.where
        if layout.table.find(name) not in layout.with_role("outcome")
    ]


def with_every_row(proposal: Proposal, *, keeps_choices: bool) -> Source:
    source, dropped = proposal.source, [] if keeps_choices else _filters(proposal)
    where = {name: values for name, values in source.options.where.items() if name not in dropped}
    listed = frozenset(source.options.rows or ())
    marks = replace(source.marks, unticked=frozenset(), confirmed=source.marks.confirmed | listed)
    return replace(source, marks=marks).choosing(where=where, exclude=(), rows=None)


def other_choices(proposal: Proposal) -> dict[str, Source]:
    """For a choice among a few doses or populations, the table under each of the others."""
    source, found = proposal.source, {}
    for name in _filters(proposal):
        layout = proposal.trial_layout if proposal.layout.table.find(name) is None else proposal.layout
        rows = list(filter(layout.looks_like_a_trial, range(len(layout.table.rows))))
        chosen = set(map(fold, several(source.options.where[name])))
        for value in layout.values(layout.table.column(name, "where"), rows):
            if value and fold(value) not in chosen:
                found[f"{name} = {value}"] = source.choosing(where={**source.options.where, name: value})
    return found if len(found) <= _MOST_CHOICES else {}
