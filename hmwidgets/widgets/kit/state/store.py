"""What a view may ask of the user's work, and do to it. Results are derived here, and cached."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

from ....core import checks
from ....core.analysis import Analysis, as_trials
from ....core.checks import InputError
from ....core.doubts import Doubt, Offer
from ....core.outcomes import Outcomes
from ....core.settings import SETTINGS
from ....core.trials import Trials, real
from ....data.formats.sheets import Sheet
from ....data.reading import Reading
from ....data.source import Question, Source
from ....data.table_view import TableView
from ....work import files, parts, programmes
from ....work.value import File, Part, Table, work_on
from .holder import Holder


class Store(Holder):
    """``State`` is its public face; views use it directly."""

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(work_on(Part(analysis)))
        self.confirmations = 0  # of a table, so far; each one shuts the editor
        self.askers: WeakKeyDictionary[Any, str] = (
            WeakKeyDictionary()
        )  # views that ask about the table, by kind
        self._view: tuple[Source | Trials, TableView] | None = None
        self._reading: tuple[Trials, Reading | None] | None = None
        self._outcomes: tuple[Table, Outcomes] | None = None
        self._levelled: dict[str, tuple[Part, Part]] = {}

    @property
    def latest(self) -> Analysis:
        """The last analysis that could be made. While there is a ``problem`` it must not be shown."""
        return self.work.part.analysis

    @property
    def problem(self) -> InputError | None:
        """Why the table on the page cannot be read, if it cannot."""
        return self.work.part.problem

    def check_readable(self) -> None:
        if self.problem is not None:
            raise InputError(f"There is no result until the table can be read. {self.problem}")

    @property
    def table(self) -> TableView:
        """The table on the page, readable or not."""
        return self._view_of(self.work.part)

    def _view_of(self, part: Part) -> TableView:
        shown = part.unread or real(part.analysis.trials)
        if self._view is None or self._view[0] is not shown:
            self._view = shown, TableView.of(shown) if isinstance(shown, Source) else TableView.behind(shown)
        return self._view[1]

    @property
    def reading(self) -> Reading | None:
        """How the table gave the real trials, if it did."""
        trials = real(self.latest.trials)
        if self._reading is None or self._reading[0] is not trials:
            self._reading = trials, self.table.reading_of(trials)
        return self._reading[1]

    @property
    def outcomes(self) -> Outcomes | None:
        """All as they are now, at one level."""
        table = self.work.table
        if not table.is_split:
            return None
        if self._outcomes is None or self._outcomes[0] is not table:
            known, self._levelled = self._levelled, {}
            for name, part in table.outcomes.items():  # only those that changed are worked out again
                start = known[name][1] if name in known and known[name][0] is part else part
                self._levelled[name] = part, parts.at_level(start, self.latest.alpha)
            levelled = {name: part for name, (_, part) in self._levelled.items()}
            self._outcomes = table, programmes.outcomes_of(replace(table, outcomes=levelled))
        return self._outcomes[1]

    @property
    def opened(self) -> str | None:
        return self.work.table.opened if self.work.table.is_split else None

    @property
    def in_overview(self) -> bool:
        return self.work.table.in_overview

    @property
    def has_what_if(self) -> bool:
        return parts.has_what_if(self.work.part)

    @property
    def open_direction(self) -> Doubt | None:
        """The doubt that a page settles before it shows any result, so that no verdict sways the choice."""
        doubts = () if self.problem else self.latest.doubts
        found = next((doubt for doubt in doubts if doubt.kind == "benefit"), None)
        return found if found and self.table.source.options.benefit is None else None

    @property
    def asks_about_table(self) -> bool:
        """Whether a page shows the table to be checked, and no result yet."""
        is_unsure = any(doubt.kind == "columns" for doubt in self.latest.doubts)
        return bool(self.problem or is_unsure or self.work.part.is_pointing or self.open_direction)

    @property
    def asks_about_outcomes(self) -> bool:
        """Whether directions or columns are still to be settled, so that no result may show."""
        table = self.work.table
        return table.is_split and (table.is_asking or programmes.has_questions(table))

    @property
    def asks_for_sheet(self) -> bool:
        return self.problem is not None and self.work.part.unread is None and self.problem.argument == "sheet"

    def add_asker(self, view: Any, kind: str) -> None:
        """The other views then leave the questions about the table to it."""
        self.askers[view] = kind
        self.set(self.work)

    def remove_asker(self, view: Any) -> None:
        if self.askers.pop(view, None):
            self.set(self.work)

    def change_part(self, action: Callable[..., Part], *arguments: Any, **keywords: Any) -> None:
        self.set(self.work.with_part(action(self.work.part, *arguments, **keywords)))

    def change_table(self, action: Callable[..., Table], *arguments: Any) -> None:
        self.set(self.work.with_table(action(self.work.table, *arguments)))

    def update(self, **changes: Any) -> None:
        """Set trials or settings outright. On the list of outcomes, a setting is meant for them all."""
        for name in changes:
            checks.choice("A setting", name, ("trials", *SETTINGS))
        if "trials" in changes:
            changes["trials"] = as_trials(changes["trials"])
        if "trials" not in changes and changes.keys() - {"alpha"} and self.in_overview:
            self.change_table(programmes.chosen_for_all, changes)
            return
        part = parts.chosen(self.work.part, **changes)
        if real(part.analysis.trials) is real(self.latest.trials):
            self.set(self.work.with_part(part))
        else:
            self.set(files.in_place(self.work, Table(part)))

    def dismiss_notices(self) -> None:
        """The user has seen which settings were carried over to this table."""
        table = self.work.table.with_parts(lambda part: parts.with_notices(part, ()))
        self.set(self.work.with_table(table))

    def confirm(self, doubt: Doubt) -> None:
        self.change_part(parts.confirmed, doubt)

    def take(self, offer: Offer) -> None:
        if offer.choices.keys() <= SETTINGS.keys():
            self.update(**offer.choices)
        else:
            self.read(self.table.source.taking(offer))

    def name(self, what: str, text: str) -> None:
        """The title and the arms' names are those of all outcomes."""
        if self.work.table.is_split and what != "outcome":
            names = self.work.table.outcomes
            self.change_table(programmes.with_each, names, lambda part: parts.named(part, what, text))
        else:
            self.change_part(parts.named, what, text)

    @property
    def is_planned(self) -> bool:
        table = self.work.table
        concerned = table.outcomes.values() if table.in_overview else [self.work.part]
        return all(part.analysis.planned for part in concerned)

    def say_planned(self, was_planned: bool) -> None:
        self.update(planned=bool(was_planned))

    def _read(self, part: Part, source: Source) -> Part:
        view = TableView.of(source)
        part = parts.read(part, view)
        self._view = part.unread or part.analysis.trials, view
        if part.problem is None:
            self._reading = part.analysis.trials, view.read()
        return part

    def read(self, source: Source) -> None:
        """Put an edit of the table on the page."""
        self.change_part(self._read, source)

    def reread(self, source: Source) -> None:
        """A check that is under way lasts until the user ends it: more columns may be wrong than one."""
        part = replace(self.work.part, is_pointing=self.asks_about_table)
        self.set(self.work.with_part(self._read(part, source)))

    def confirm_table(self, answer: Offer | None = None) -> None:
        """It holds for the table's columns, and so outlasts the editing of a cell."""
        source = self.table.source.taking(answer) if answer else self.table.source
        part, self.confirmations = replace(self.work.part, is_pointing=False), self.confirmations + 1
        unsure = [doubt for doubt in self.latest.doubts if doubt.kind == "columns"]
        if answer is None and self.reading is None:  # its numbers came with it, and must stay
            part = parts.confirmed(part, *unsure)
        else:
            part = self._read(
                part, source.choosing(accept=(*source.options.accept, *(d.kind for d in unsure)))
            )
        self.set(self.work.with_part(part))

    def _new_table(self, source: Source) -> Table:
        """If it holds several outcomes, their overview comes before it."""
        TableView.of(source).check_size()  # one that is too large to show is refused before anything changes
        table = Table(self._read(parts.blank_after(self.work.part), source))
        view = self._view_of(table.whole)
        sheets = view.outcomes if view.opens_on_outcomes else {}
        return programmes.split(table, source, sheets) if sheets else table

    def load(self, source: Source) -> None:
        self.set(files.opening(self.work, File({None: self._new_table(source)})))

    def load_sheets(self, sheets: Mapping[str, Sheet], filename: str) -> None:
        from ....data.content import from_sheets

        try:
            source = from_sheets(sheets, None, filename)
        except Question as question:
            sheet, table = None, Table(replace(parts.blank_after(self.work.part), problem=question))
        else:
            sheet, table = source.sheet, self._new_table(source)
        self.set(files.opening(self.work, File({sheet: table}, sheet, sheets, filename)))

    def choose_sheet(self, name: str | None) -> None:
        from ....data.content import from_sheets

        file = self.work.file
        if name is not None and name != file.sheet:
            table = file.tables.get(name) or self._new_table(from_sheets(file.sheets, name, file.name))
            self.set(files.on_sheet(self.work, name, table))

    def open(self, file: File) -> None:
        """Show a saved file. A ``Frame`` checks and takes its pictures' settings."""

        def with_offers(part: Part) -> Part:
            return part if part.problem is programmes.CHOOSE_ONE else parts.with_offers(part)

        tables = {name: table.with_parts(with_offers) for name, table in file.tables.items()}
        self.set(files.opening(self.work, replace(file, tables=tables)))

    def go_back(self) -> None:
        self.set(files.back(self.work))

    def split(self) -> None:
        if sheets := self.table.outcomes:
            self.change_table(programmes.split, self.table.source, sheets)

    def split_doses(self) -> None:
        """To test them all, sharing the level."""
        self.change_table(programmes.split, self.table.source, self.table.doses, "holm")

    def open_outcome(self, name: str | None) -> None:
        self.change_table(programmes.opened, name)

    def plan(self, rule: str | None, order: Iterable[str] | None = None) -> None:
        self.change_table(programmes.planned, rule, order)

    def share_data(self, agrees: bool) -> None:
        self.set(self.work.with_table(replace(self.work.table, shares_data=bool(agrees))))
