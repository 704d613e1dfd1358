"""A reading under review: what was proposed, and what applying it gave."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property

from ...core.doubts import Doubts
from ..apply.trials import Applied
from ..propose.left_out import left_out_of
from ..propose.proposal import Proposal


class Review:
    """Its records are the trials that count, with all of their cells. Columns are those of ``layout``."""

    def __init__(self, proposal: Proposal, applied: Applied) -> None:
        self.proposal, self.applied, self.draft = proposal, applied, proposal.draft
        self.layout, self.options, self.recipe = self.draft.layout, self.draft.options, self.draft.recipe
        self.header, self.effects = self.draft.header, applied.effects
        self.scan, self.used, self.parser = applied.scan, applied.scan.used, applied.scan.parser
        counted = set(applied.trials.names)
        self.records = [record for record in self.draft.records if record.name in counted]
        self.left_out = left_out_of(proposal, counted)
        self.doubts = Doubts(self.draft.doubts | applied.scan.doubts)

    @cached_property
    def turned(self) -> set[str]:
        """The trials that were read with their control first."""
        from_arms = {name for name, effect in self.effects.items() if effect.arms}
        return {
            r.name for r in self.records if (r.trial.swapped if r.name in from_arms else r.trial.inverted)
        }

    @cached_property
    def on_the_sheet(self) -> dict[int, str]:
        """The role of each of the sheet's own columns that gave the result."""
        recipe = self.proposal.recipe
        read = {column % len(recipe.header) for column in self.used}
        roles = reversed(list(recipe.columns.items()))  # of two in one cell, the first
        found = {column: role for role, column in roles if column in read or role in ("name", "arm")}
        return dict(sorted(found.items()))

    def cells(self, column: int) -> dict[str, str]:
        return {record.name: record.cells[column] for record in self.records}

    def entries(self, header_pattern: str) -> Iterator[tuple[str, dict[str, str]]]:
        """The header, and the cells by trial, of each column whose whole name matches."""
        for column, header in enumerate(self.header):
            if re.fullmatch(header_pattern, header.replace("_", " "), re.I):
                yield header, self.cells(column)
