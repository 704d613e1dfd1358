"""A recipe in the making."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from ...core.checks import listing
from ...core.doubts import Doubts
from ..apply.scan import Record, Scan
from ..recipe import Recipe
from ..roles import ARMS, ROLES
from ..source import Options, Question
from .layout import Layout
from .offers import arm_readings, offer_of


@dataclass
class Draft:
    """Its recipe has one row a trial, on the layout's columns. ``unreported`` names those left out."""

    layout: Layout
    recipe: Recipe
    records: list[Record]
    notes: list[str] = field(default_factory=list)
    doubts: Doubts = field(default_factory=Doubts)
    unreported: list[str] = field(default_factory=list)

    @property
    def options(self) -> Options:
        return self.layout.table.options

    @property
    def header(self) -> tuple[str, ...]:
        return self.layout.table.header

    def scan(self) -> Scan:
        """To try the recipe as it stands."""
        return Scan(self.recipe, self.records)

    def set(self, **changes: Any) -> None:
        self.recipe = replace(self.recipe, **changes)

    def set_records(self, records: Iterable[Record]) -> None:
        self.records = list(records)
        self.set(trials=tuple(record.trial for record in self.records))

    def take(self, **columns: int) -> None:
        self.set(columns={**self.recipe.columns, **columns})

    def drop(self, roles: Iterable[str]) -> None:
        unwanted = set(roles)
        self.set(
            columns={role: column for role, column in self.recipe.columns.items() if role not in unwanted}
        )

    def tied(self, role: str, among: list[int] | None = None) -> list[int]:
        """The columns that are equally good for a role, and better than any other."""
        columns, meanings = among or self.layout.candidates.get(role, []), self.layout.meanings
        return [i for i in columns if meanings[i].rank == meanings[columns[0]].rank]

    def only(self, role: str, among: list[int] | None = None) -> int:
        """The column for a role; two equally good ones are a question."""
        if len(tied := self.tied(role, among)) > 1:
            sample = self.layout.sample
            whole_arms = islice(arm_readings(sample), 8) if role.endswith(ARMS) else ()
            raise Question(
                f"The columns {listing([repr(self.header[i]) for i in tied])} could each be the "
                f"{ROLES[role].lower()}. Choose one.",
                "columns",
                [*(offer_of(i, role, sample) for i in tied), *whole_arms],
            )
        return tied[0]
