"""One pass over the trials' cells, which gathers what is worth saying about them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import TypeVar

from ...core.checks import InputError, listing
from ...core.doubts import Doubts, Offer
from ..cells import CellError, Parser, is_missing
from ..grid import NEW_LINE, STRUCK, UNREADABLE, Grid
from ..recipe import Recipe, TrialRow
from ..roles import side_by_side
from ..source import Question

T = TypeVar("T")


class BadRows(Question):
    """Every row that cannot be used, with the offer to leave them out."""

    is_about_most = False


class RowError(ValueError):
    """One row's problem, complete but for the trial's name."""


@dataclass(frozen=True)
class Record:
    trial: TrialRow
    header: tuple[str, ...]
    cells: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.trial.name

    def filled(self, column: int | None) -> bool:
        return column is not None and not is_missing(self.cells[column])

    def fail(self, column: int, problem: str) -> RowError:
        return RowError(f"column {self.header[column]!r}: {self.cells[column][:60]!r} {problem}.")

    def read(self, column: int, parse: Callable[[str], T]) -> T:
        cell = self.cells[column]
        if not self.filled(column):
            raise RowError(f"column {self.header[column]!r}: the value is missing.")
        if UNREADABLE in cell:
            raise RowError(
                f"column {self.header[column]!r}: the cell holds a picture, a formula or a symbol that "
                "cannot be read. Type the number as plain text."
            )
        if STRUCK in cell:
            raise self.fail(column, "is struck out, wholly or in part; type the number that holds")
        if cell.startswith("=") and not cell[1:].strip().replace(".", "").isdigit():
            raise self.fail(
                column, "is a formula that was never calculated; open the workbook and save it again"
            )
        try:
            return parse(cell)
        except CellError as error:
            problem = "holds two values, one a line; keep one" if NEW_LINE in cell else str(error)
            raise self.fail(column, problem) from None


def records_in(grid: Grid, recipe: Recipe) -> list[Record]:
    """With one row an arm, the control arm's cells follow the treatment arm's."""
    sheet = grid.turned(recipe.header_row) if recipe.shape == "columns" else grid
    width, has_arms = len(recipe.header), recipe.shape == "arms"

    def cells(number: int) -> tuple[str, ...]:
        found = sheet.cells(number)
        return found if len(found) == width else (*found[:width], *[""] * (width - len(found)))

    header = recipe.header * (2 if has_arms else 1)
    return [
        Record(trial, header, cells(trial.row) + cells(trial.control_row) if has_arms else cells(trial.row))
        for trial in recipe.trials
    ]


def roles_in(recipe: Recipe) -> Mapping[str, int]:
    """The positions in a record's cells."""
    return (
        side_by_side(dict(recipe.columns), len(recipe.header)) if recipe.shape == "arms" else recipe.columns
    )


@dataclass
class Scan:
    recipe: Recipe
    records: list[Record]
    notes: list[str] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)
    used: dict[int, str] = field(default_factory=dict)
    problems: dict[str, list[str]] = field(default_factory=dict)
    file_notes: tuple[str, ...] = ()  # from opening it: a wrong guess there may be why rows fail
    doubts: Doubts = field(default_factory=Doubts)
    levels: set[float | None] = field(default_factory=set)  # of the limits that gave a standard error
    eventless: list[Record] = field(default_factory=list)  # left out, as they give no ratio

    def __post_init__(self) -> None:
        self.roles, self.parser = roles_in(self.recipe), Parser(self.recipe.decimal)

    def probe(self, **changes: object) -> Scan:
        """A reading of its own, which leaves no trace in this one."""
        return Scan(replace(self.recipe, **changes), self.records)  # type: ignore[arg-type]

    def has(self, *roles: str) -> bool:
        return all(role in self.roles for role in roles)

    def shares_cell(self, role: str, other: str) -> bool:
        return role in self.roles and self.roles[role] == self.roles.get(other)

    def column(self, role: str) -> int | None:
        """The column that plays a role, if there is one. It is noted as used."""
        if (column := self.roles.get(role)) is not None:
            self.used.setdefault(column, role)
        return column

    def required(self, role: str, what: str) -> int:
        if (column := self.column(role)) is None:
            arm = f" of the {role.rpartition('_')[2]} arm" if role.endswith(("treatment", "control")) else ""
            raise RowError(f"no column gives {what}{arm}.")
        return column

    def whole_number(self, record: Record, role: str, *, halves: bool = False) -> float:
        column = self.required(role, "the number of patients")
        count, total = record.read(column, lambda cell: self.parser.count(cell, halves=halves))
        if total is not None:
            raise record.fail(column, "must be a single number")
        return count

    def each(self, read: Callable[[Record], T]) -> dict[str, T]:
        """Read every row. A bad one goes on the list of problems, so that all are reported together."""
        results = {}
        for record in self.records:
            try:
                results[record.name] = read(record)
            except RowError as error:
                self.problems.setdefault(record.name, []).append(str(error))
        return results

    @contextmanager
    def only(self, names: Collection[str]) -> Iterator[None]:
        """Read some of the rows in a way of their own. Rows left out meanwhile stay out."""
        everyone, wanted = self.records, set(names)
        self.records = [record for record in everyone if record.name in wanted]
        yield
        kept = {record.name for record in self.records}
        self.records = [record for record in everyone if record.name in kept or record.name not in wanted]

    def leave_out(self, names: Iterable[str]) -> None:
        unwanted = set(names)
        self.records = [record for record in self.records if record.name not in unwanted]

    def raise_problems(self) -> None:
        names = [trial.name for trial in self.recipe.trials]
        if bad := [name for name in names if name in self.problems]:
            lines = [f"{name}, {text}" for name in bad for text in dict.fromkeys(self.problems[name])]
            heading = "One row cannot be used:" if len(bad) == 1 else f"{len(bad)} rows cannot be used:"
            exact = [f"{name} (1)" if f"{name} (2)" in names else name for name in bad]
            offers = (
                [Offer(f"Leave out {listing(bad, 4)}", {"exclude": exact})] if len(bad) < len(names) else []
            )
            error = BadRows("\n".join([*self.file_notes, heading, *lines]), "exclude", offers)
            error.is_about_most = 2 * len(bad) > len(names)
            raise error
        if not self.records:
            raise InputError(" ".join(["No trial is left to analyse.", *self.notes]))
