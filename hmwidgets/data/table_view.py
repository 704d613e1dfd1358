"""A user's table as a page shows it, readable or not. Pages know nothing else of the guessing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from ..core.checks import MAX_TRIALS, InputError
from ..core.trials import Trials
from .grid import Row, fold
from .outcomes import doses_in, outcomes_in
from .propose.one_analysis import splitting_column
from .propose.proposal import Proposal
from .reader import proposal_of
from .reading import Reading, read, reading_of
from .roles import both
from .source import Options, Source


@dataclass(frozen=True)
class Cells:
    """Rows and columns go by their positions. The first ``width`` columns are the sheet's own."""

    source: Source
    header: tuple[str, ...]
    rows: Sequence[Row]
    width: int
    above: Sequence[Row]
    header_row: int
    shape: str
    kinds: Mapping[int, str]  # of each row that the filters keep: "trial", "empty", or why it is left out
    selected: Sequence[int]
    excluded: frozenset[int]  # by name
    summaries: frozenset[int]  # the numbers of a program's own pooled rows
    name_column: int | None
    guesses: Mapping[int, str]
    chosen: Sequence[tuple[int, str]]
    filters: Mapping[int, str]  # each filtered column's name in ``where``

    def entries(self, column: int) -> list[str]:
        cells = dict.fromkeys(row.cells[column] for row in self.rows if row.number not in self.summaries)
        return [cell for cell in {fold(cell): cell for cell in cells}.values() if cell][:MAX_TRIALS]


def _cells_of(proposal: Proposal) -> Cells:
    layout, table = proposal.layout, proposal.layout.table
    guesses = {i: m.role for i, m in enumerate(layout.meanings) if m.role and m.role != "name"}
    unwanted = set(map(fold, proposal.source.options.exclude))
    names = layout.answers_to if unwanted else {}
    return Cells(
        proposal.source,
        table.header,
        table.rows,
        table.width,
        table.above,
        table.header_row,
        proposal.shape,
        layout.kinds,
        layout.selected,
        frozenset(i for i, own in names.items() if unwanted.intersection(map(fold, own))),
        table.marks.summary,
        layout.name_column,
        proposal.arms.roles if proposal.arms else guesses,
        [(table.column(name, "columns"), role) for role, name in table.options.columns.items() if name],
        {table.column(name, "where"): name for name in table.options.where},
    )


@dataclass(frozen=True, eq=False)
class TableView:
    """Each part is worked out when it is first needed."""

    _proposal: Proposal

    @classmethod
    def of(cls, source: Source) -> TableView:
        return cls(Proposal(source))

    @classmethod
    def behind(cls, trials: Trials) -> TableView:
        return cls(proposal_of(trials))

    @property
    def source(self) -> Source:
        return self._proposal.source

    def check_size(self) -> None:
        _ = self._proposal.header

    @cached_property
    def _reading(self) -> Reading:
        return read(self._proposal)

    def read(self) -> Reading:
        return self._reading

    def reading_of(self, trials: Trials) -> Reading | None:
        return reading_of(trials, self._proposal)

    @cached_property
    def _showable(self) -> Proposal:
        """Options that name rows or columns which the sheet lacks must not hide it."""
        try:
            _ = self._proposal.layout.kinds, self._proposal.layout.meanings
        except InputError:
            return Proposal(replace(self.source, options=Options(benefit=self.source.options.benefit)))
        return self._proposal

    @cached_property
    def cells(self) -> Cells:
        return _cells_of(self._showable)

    @cached_property
    def outcomes(self) -> dict[str, Source]:
        """A sheet for each, if it holds several."""
        return outcomes_in(self._proposal)

    @property
    def opens_on_outcomes(self) -> bool:
        """Not where a column merely words each trial's outcome in its own way."""
        layout = self._proposal.layout if self.outcomes else None
        return layout is not None and (layout.may_list_outcomes or not layout.with_role("outcome"))

    @cached_property
    def doses(self) -> dict[str, Source]:
        return doses_in(self._proposal)

    @cached_property
    def dividing_column(self) -> str | None:
        """The one that shows its rows to be several analyses."""
        with suppress(InputError):
            layout = self._showable.trial_layout
            return None if (column := splitting_column(layout)) is None else layout.table.header[column]
        return None

    @cached_property
    def arm_names(self) -> list[str]:
        layout, arms = self._showable.layout, self._showable.arms
        labels = [i for role in both("label") for i in layout.candidates.get(role, ())]
        columns = labels if arms is None else [] if arms.arm is None else [arms.arm]
        names = (name for i in columns for name in layout.values(i, layout.trial_rows[:MAX_TRIALS]))
        return list(dict.fromkeys(filter(None, names)))
