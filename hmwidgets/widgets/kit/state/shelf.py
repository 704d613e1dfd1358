"""The outcomes of a programme. One at a time is taken into the store, and the others wait here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ....core.analysis import Analysis, changed, confirmations_of, settings_of
from ....core.checks import InputError, listing
from ....core.doubts import Doubt, key_of
from ....core.outcomes import Outcomes, Result, readable, results_of, with_results
from ....core.trials import real
from ....data.origin import table_of
from ....data.outcomes import Unread, fitting, name_among, result_of
from ....data.saved_files import SavedOutcomes, Views
from ....data.source import Source

if TYPE_CHECKING:
    from .store import Store

CHOOSE_ONE = InputError("There are several outcomes; choose one of them.", "outcome")


def sheet_of(result: Result) -> Source | None:
    return table_of(real(result.trials)) if isinstance(result, Analysis) else getattr(result, "source", None)


def lacks_direction(result: Result) -> bool:
    sheet = sheet_of(result)
    is_doubted = isinstance(result, Analysis) and any(doubt.kind == "benefit" for doubt in result.doubts)
    return is_doubted and sheet is not None and sheet.options.benefit is None


def is_unsure(result: Result) -> bool:
    return isinstance(result, Analysis) and any(doubt.kind == "columns" for doubt in result.doubts)


class Shelf:
    """``kept`` is as of the last change of outcome or plan, and its ``opened`` is the one in the store."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self.clear()

    def clear(self) -> None:
        self.kept: SavedOutcomes | None = None
        self.in_overview = self._is_asking = False
        self.identity = object()
        self._left: dict[str, Any] = {}  # the store as each outcome was left
        self._current: tuple[Any, Outcomes] | None = None

    @property
    def opened(self) -> str | None:
        return self.kept.opened if self.kept else None

    @property
    def outcomes(self) -> Outcomes | None:
        """With the opened one as it is now, and all at the store's level."""
        if self.kept is None:
            return None
        store, name = self._store, self.kept.opened
        now = store.latest, store.problem
        if self._current is None or self._current[0] != now:
            outcomes = self._current[1] if self._current else self.kept.outcomes
            outcomes = replace(outcomes, alpha=store.latest.alpha)
            if name is not None:
                result = store.latest if store.problem is None else Unread(store.problem, store.table.source)
                outcomes = with_results(outcomes, {name: result})
            self._current = now, outcomes
        return self._current[1]

    @property
    def is_asking(self) -> bool:
        """Whether directions or columns are still to be settled, so that no result may show."""
        results = results_of(self.outcomes).values() if self.outcomes else ()
        return self._is_asking or any(lacks_direction(result) or is_unsure(result) for result in results)

    def saved(self, views: Views) -> SavedOutcomes | None:
        """``views`` are those of the opened outcome."""
        if self.kept is None or self.outcomes is None:
            return None
        every = {**self.kept.views, **({self.opened: views} if self.opened else {})}
        return replace(
            self.kept, outcomes=self.outcomes, views=every, opened=None if self.in_overview else self.opened
        )

    def keep_views(self, name: str, views: Views) -> None:
        self.kept = self.kept and replace(self.kept, views={**self.kept.views, name: views})

    def attach(self, kept: SavedOutcomes, *, in_overview: bool) -> None:
        """The store holds its opened outcome already."""
        self.clear()
        self.kept, self.in_overview = kept, in_overview
        self._is_asking = in_overview and self.is_asking

    def show(self, kept: SavedOutcomes) -> None:
        with self._store.at_once():
            self._store.set_level(kept.outcomes.alpha)
            self.attach(replace(kept, opened=None), in_overview=True)
            self._store.fail(CHOOSE_ONE)
            self.open(kept.opened)

    def _put(self, outcomes: Outcomes, **changes: Any) -> None:
        assert self.kept is not None
        self.kept, self._current = replace(self.kept, outcomes=outcomes, **changes), None

    def _take(self, name: str) -> None:
        assert self.kept is not None
        result = results_of(self.kept.outcomes)[name]
        if name in self._left:
            self._store.resume(self._left.pop(name))
        else:
            self._store.take_up(result, sheet_of(result))

    def open(self, name: str | None) -> None:
        """None goes back to the overview, and leaves the store as it is."""
        if (outcomes := self.outcomes) is None:
            raise InputError("These trials have one outcome; there is no other to choose.", "outcome")
        name = None if name is None else name_among(name, outcomes, "outcome")
        with self._store.at_once():
            if name not in (None, self.opened):
                if self.opened:
                    self._left[self.opened] = self._store.snapshot()
                self._put(outcomes, opened=name)
                self._take(str(name))
            self.in_overview = name is None

    def plan(self, rule: str | None, order: Iterable[str]) -> None:
        assert self.outcomes is not None
        with self._store.at_once():
            self._put(replace(self.outcomes, rule=rule, order=tuple(order)))

    def _change(self, names: Iterable[str], change: Callable[[Result], Result]) -> None:
        assert self.outcomes is not None
        results = {name: change(results_of(self.outcomes)[name]) for name in names}
        with self._store.at_once():
            self._put(with_results(self.outcomes, results))
            self._left = {name: left for name, left in self._left.items() if name not in results}
            if self.opened in results:
                self._take(str(self.opened))

    def reread(self, names: Iterable[str], choose: Callable[[Source], Source]) -> None:
        def change(result: Result) -> Result:
            settings: Mapping[str, Any] = {}
            if isinstance(result, Analysis):
                settings = settings_of(result) | {"accept": confirmations_of(result)}
            sheet = sheet_of(result)
            return (
                result
                if sheet is None
                else result_of(choose(sheet), lambda trials: fitting(trials, settings))
            )

        self._change(names, change)

    def confirm(self, names: Iterable[str], doubt: Doubt) -> None:
        def change(result: Result) -> Result:
            assert isinstance(result, Analysis)
            return changed(result, accept=(*result.accept, key_of(doubt)))

        self._change(names, change)

    def name(self, what: str, text: str) -> None:
        def change(result: Result) -> Result:
            if isinstance(result, Analysis):
                return replace(result, trials=result.trials.named(**{what: text}))
            sheet = sheet_of(result)
            return (
                result
                if sheet is None
                else Unread(result, replace(sheet, topic=replace(sheet.topic, **{what: text})))
            )

        self._change(self.outcomes or (), change)

    def end_asking(self) -> None:
        assert self.outcomes is not None
        results = results_of(self.outcomes)
        if lacking := [f"“{name}”" for name, result in results.items() if lacks_direction(result)]:
            raise InputError(f"Say first which direction is benefit for {listing(lacking, 5)}.")
        self._is_asking = False
        unsure = [name for name, result in readable(self.outcomes).items() if is_unsure(result)]
        self.reread(unsure, lambda sheet: sheet.choosing(accept=(*sheet.options.accept, "columns")))
