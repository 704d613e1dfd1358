"""The changes that a user makes on a sheet. Rows and columns go by their positions in the layout."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

from ..core.checks import InputError
from .grid import Row, fold, tidy_cell, unique
from .limits import check_shape
from .propose import revman
from .propose.layout import Layout
from .propose.proposal import Proposal
from .source import Marks, Options, Source


def steady(proposal: Proposal) -> Source:
    """With the layout's own rows and its header fixed, so that no edit makes the guesses jump."""
    source, table = proposal.source, proposal.layout.table
    if not table.is_turned:
        return source.choosing(header_row=table.header_row)
    grid = replace(
        source.grid.turned(table.header_row),
        rows=tuple(Row(row.number, row.cells[: table.width]) for row in (Row(1, table.header), *table.rows)),
        asides=table.asides,
    )
    return replace(source, grid=grid).choosing(header_row=1, shape="trials")


def _with_row(source: Source, number: int, cells: list[str] | None) -> Source:
    return source.edited(grid=source.grid.with_row(number, cells))


def _as_typed(source: Source, number: int) -> Source:
    return replace(source, marks=replace(source.marks, typed=source.marks.typed | {number}))


def _loses_its_name(layout: Layout, index: int, column: int, cells: list[str]) -> bool:
    """Whether nothing would be left by which to name a trial as missing."""
    is_emptied = not any(cell for i, cell in enumerate(cells) if i not in layout.grouping_columns)
    return is_emptied and bool(layout.table.rows[index].cells[column]) and layout.looks_like_a_trial(index)


def with_cell(source: Source, index: int, column: int, text: str) -> Source:
    proposal = Proposal(source)
    source, layout = steady(proposal), proposal.layout
    number, name = layout.table.rows[index].number, layout.name_column
    cells = list(source.grid.cells(number))
    cells += [""] * (layout.table.width - len(cells))
    cells[column] = tidy_cell(text[:1000])
    # Among named trials the reader refuses a row without a name, so a new one gets a stand-in.
    is_new = layout.kinds.get(index) == "empty" and cells[column]
    if is_new:
        source = _as_typed(source, number)
    elif not can_simply_go(source, layout.table.rows[index]) and _loses_its_name(
        layout, index, column, cells
    ):
        raise InputError("A trial of the opened table keeps a name. To leave it out, untick its row.")
    if is_new and name is not None and not cells[name] and any(layout.values(name)):
        cells[name] = unique([*layout.names, layout.row_name(index)])[-1]
    return _with_row(source, number, cells)


def _unlisted(proposal: Proposal, source: Source) -> Source:
    """With a list of rows turned into marks, which single rows can then change."""
    if (listed := source.options.rows) is None:
        return source
    others = {row.number for row in proposal.layout.table.rows} - set(listed)
    marks = replace(
        source.marks, unticked=source.marks.unticked | others, confirmed=source.marks.confirmed | set(listed)
    )
    return replace(source, marks=marks).choosing(rows=None)


def _excluding(proposal: Proposal, index: int) -> set[str]:
    """The entries of ``exclude`` that mean this row."""
    layout = proposal.layout
    if not (unwanted := proposal.source.options.exclude):
        return set()
    names = set(map(fold, layout.answers_to.get(index, ())))
    return {name for name in unwanted if fold(name) in names}


def _marked(proposal: Proposal, source: Source, index: int, ticked: bool | None) -> Source:
    number, source = {proposal.layout.table.rows[index].number}, _unlisted(proposal, source)
    marks = source.marks
    # Ticking a row that looked pooled says that it is a trial after all; there is one named TOTAL.
    marks = replace(
        marks,
        unticked=marks.unticked | number if ticked is False else marks.unticked - number,
        confirmed=marks.confirmed | number if ticked else marks.confirmed - number,
        summary=marks.summary - number,
    )
    gone = _excluding(proposal, index)
    return source.edited(marks=marks).choosing(
        exclude=[name for name in source.options.exclude if name not in gone]
    )


def with_tick(source: Source, index: int, ticked: bool) -> Source:
    return _marked(Proposal(source), source, index, ticked)


def with_row_turned(source: Source, index: int) -> Source:
    """With treatment and control the other way round in this row, or back again."""
    number = Proposal(source).layout.table.rows[index].number
    return source.edited(marks=replace(source.marks, turned=source.marks.turned ^ {number}))


def can_simply_go(source: Source, row: Row) -> bool:
    """Whether the user typed this row, or it is empty."""
    return row.number in source.marks.typed or not any(row.cells)


def without_row(source: Source, index: int) -> Source:
    """A row of the opened table stays, unticked, so that every result names it as left out."""
    proposal = Proposal(source)
    row = proposal.layout.table.rows[index]
    if not can_simply_go(source, row):
        return with_tick(source, index, False)
    source = _marked(proposal, steady(proposal), index, None)
    marks = Marks(*(numbers - {row.number} for numbers in vars(source.marks).values()))
    return _with_row(replace(source, marks=marks), row.number, None)


def with_new_row(source: Source) -> Source:
    proposal = Proposal(source)
    source, layout = _unlisted(proposal, steady(proposal)), proposal.layout
    check_shape(len(source.grid.rows) + 1, layout.table.width)
    cells = [""] * layout.table.width
    placing = revman.placing_columns(layout.table.header) if layout.is_export else []
    for column in (*layout.grouping_columns, *placing):  # it belongs to the analysis in view
        if column < len(cells):
            cells[column] = next(iter(layout.values(column)), "")
    number = source.grid.rows[-1].number + 1
    return _with_row(_as_typed(source, number), number, cells)


def with_new_column(source: Source) -> Source:
    proposal = Proposal(source)
    source, table = steady(proposal), proposal.layout.table
    check_shape(len(table.rows), table.width + 1)
    if not (number := source.options.header_row):  # the names so far become a row of their own
        rows = tuple(Row(row.number + 1, row.cells) for row in source.grid.rows)
        marks = Marks(*(frozenset(n + 1 for n in numbers) for numbers in vars(source.marks).values()))
        hidden = frozenset(n + 1 for n in source.grid.hidden)
        grid = replace(source.grid, rows=rows, hidden=hidden, header=())
        source, number = replace(source, grid=grid, marks=marks).choosing(header_row=1), 1
    return _with_row(source, number, list(unique([*table.header[: table.width], "New column"])))


def with_roles(
    source: Source, column: int, roles: Collection[str], shown: Mapping[int, Collection[str]]
) -> Source:
    """``shown`` holds each column's roles so far. A role that is taken away passes to its only rival."""
    proposal = Proposal(source)
    layout, header = proposal.layout, proposal.layout.table.header
    chosen = proposal.source.options.columns
    columns = {
        role: name for role, name in chosen.items() if name is None or layout.table.find(name) != column
    }
    for old in shown.get(column, ()):
        rivals = [i for i, its_roles in shown.items() if i != column and old in its_roles]
        columns[old] = header[rivals[0]] if len(rivals) == 1 else None
    return proposal.source.choosing(columns=columns | dict.fromkeys(roles, header[column]))


def laid_out(source: Source, **choices: object) -> Source:
    """With another ``header_row`` or ``shape``. What was said of the earlier columns is dropped."""
    proposal = Proposal(source)
    if (choices.get("shape", proposal.shape) == "columns") != (proposal.shape == "columns"):
        source = replace(source, marks=Marks())
    accept = [kind for kind in source.options.accept if kind != "columns"]
    return source.choosing(
        **choices, columns={}, where={}, exclude=(), rows=None, control=None, accept=accept
    )


def split_at(source: Source, separator: str | None) -> Source:
    """Its text again, in other cells. What was said of the earlier rows and columns is dropped."""
    from .content import open_content

    again = open_content(source.text, source.title, separator=separator, sheet=source.sheet)
    return replace(again, options=Options(benefit=source.options.benefit), topic=source.topic)
