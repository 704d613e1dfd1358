"""The trials and settings behind a page, and the only code that changes them."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from ....core import checks
from ....core.analysis import Analysis, analyze, as_trials, changed, confirmations_of, settings_of, workings
from ....core.checks import InputError
from ....core.doubts import Doubt, Offer, key_of
from ....core.levels import TWO_TRIALS
from ....core.methods import HARMONIC
from ....core.outcomes import Outcomes
from ....core.selection import check_best_of
from ....core.settings import SETTINGS
from ....core.small_samples import SMALL_SAMPLE, is_offered
from ....core.trials import Trials, made_up, real, to_restore
from ....data.examples import example_key, programme_key
from ....data.origin import table_of
from ....data.outcomes import fitting, result_of
from ....data.reading import Reading
from ....data.saved_files import SavedOutcomes
from ....data.source import Source
from ....data.table_view import TableView
from .shelf import Shelf

_PAPER_SETTINGS = {
    "alpha": TWO_TRIALS,
    "weights": "equal",
    "use": "reported",
    "heterogeneity": "none",
    "margin": None,
    "best_of": None,
}
_ABOUT_ONE_TABLE: dict[str, Any] = {"accept": (), "margin": None, "best_of": None, "planned": False}


class Store:
    """``State`` is its public face; views use it directly."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._problem: InputError | None = None
        self._table: TableView | None = None
        self._reading: tuple[Trials, Reading | None] | None = None
        self._earlier: Source | SavedOutcomes | None = None
        self._is_pointing = False
        self.confirmations = 0  # of a table, so far
        self._reset_note = ""
        self._before_preset: dict[str, Any] = {}
        self._holds = 0
        self.shelf = Shelf(self)
        self._listeners: list[weakref.WeakMethod[Callable[[], None]]] = []

    @property
    def latest(self) -> Analysis:
        """The last analysis that could be made. While there is a ``problem`` it must not be shown."""
        return self._analysis

    @property
    def problem(self) -> InputError | None:
        """Why the table on the page cannot be read, if it cannot."""
        return self._problem

    @property
    def table(self) -> TableView:
        """The table on the page, readable or not."""
        if self._table is None:
            self._table = TableView.behind(self._analysis.trials)
        return self._table

    @property
    def earlier(self) -> Source | SavedOutcomes | None:
        """The user's own table, after another has taken its place."""
        return self._earlier

    def set_aside(self, table: Source | SavedOutcomes) -> None:
        if isinstance(table, SavedOutcomes):
            self._earlier = table if programme_key(table.outcomes) is None else self._earlier
        elif example_key(table) is None and any(any(line.cells) for line in table.grid.rows[1:]):
            self._earlier = table

    @property
    def reset_note(self) -> str:
        """Which settings had to give way to the latest trials."""
        return self._reset_note

    @property
    def reading(self) -> Reading | None:
        """How the table gave the real trials, if it did."""
        trials = real(self._analysis.trials)
        if self._reading is None or self._reading[0] is not trials:
            self._reading = trials, self.table.reading_of(trials)
        return self._reading[1]

    @property
    def open_direction(self) -> Doubt | None:
        """The doubt that a page settles before it shows any result, so that no verdict sways the choice."""
        doubts = () if self._problem else self._analysis.doubts
        found = next((doubt for doubt in doubts if doubt.kind == "benefit"), None)
        return found if found and self.table.source.options.benefit is None else None

    @property
    def asks_about_table(self) -> bool:
        """Whether a page shows the table to be checked, and no result yet."""
        is_unsure = any(doubt.kind == "columns" for doubt in self._analysis.doubts)
        return self._problem is not None or is_unsure or self._is_pointing or self.open_direction is not None

    def reread(self, source: Source) -> None:
        """A check that is under way lasts until the user ends it: more columns may be wrong than one."""
        self._is_pointing = self.asks_about_table
        self.read(source)

    def confirm_table(self, answer: Offer | None = None) -> None:
        """It holds for the table's columns, and so outlasts the editing of a cell."""
        source = self.table.source.taking(answer) if answer else self.table.source
        self._is_pointing, self.confirmations = False, self.confirmations + 1
        unsure = [doubt for doubt in self._analysis.doubts if doubt.kind == "columns"]
        if answer is None and self.reading is None:  # its numbers came with it, and must stay
            self.update(accept=(*self._analysis.accept, *map(key_of, unsure)))
        else:
            self.read(source.choosing(accept=(*source.options.accept, *["columns"] * len(unsure))))

    def confirm(self, doubt: Doubt) -> None:
        self.update(accept=(*self._analysis.accept, key_of(doubt)))

    def name(self, what: str, text: str) -> None:
        """One of the topic's names. Nothing else changes, not even what is still to be undone."""
        if self.shelf.kept is not None and what != "outcome":
            self.shelf.name(what, text)
            return
        self._analysis = replace(self._analysis, trials=self._analysis.trials.named(**{what: text}))
        self._table = None
        self._publish()

    def take(self, offer: Offer) -> None:
        if offer.choices.keys() <= set(SETTINGS):
            self.update(**offer.choices)
        else:
            self.read(self.table.source.taking(offer))

    def subscribe(self, listener: Callable[[], None], *, first: bool = False) -> None:
        """Held weakly, so that a state which lives on keeps no forgotten view alive."""
        self._listeners.insert(0 if first else len(self._listeners), weakref.WeakMethod(listener))

    def unsubscribe(self, listener: Callable[[], None]) -> None:
        self._listeners = [held for held in self._listeners if held() != listener]

    def update(self, **changes: Any) -> None:
        for name in changes:
            checks.choice("A setting", name, ("trials", *SETTINGS))
        old = self._analysis.trials
        if "trials" in changes:
            changes["trials"] = as_trials(changes["trials"])
        trials = changes.get("trials", old)
        unfit = self._unfit(trials)
        resets = {name: value for name, value in unfit.items() if name not in changes}
        is_what_if = trials.original is not None and real(trials) is real(old)
        is_other = real(trials) is not real(old)
        unconfirmed = (
            {"accept": (), "planned": False} if is_other else {}
        )  # what was checked held for the earlier trials
        self._analysis = changed(self._analysis, **{**resets, **unconfirmed, **changes})
        if resets or changes.keys() - {"trials", "accept", "planned"}:
            names = checks.listing([f"{name} is now {value!r}" for name, value in resets.items()])
            self._reset_note = names and f"Check the settings: to suit these trials, {names}."
        if "trials" in changes and not is_what_if:
            self._problem, self._before_preset = None, {}
            if is_other and (self._table is None or self._table.source is not table_of(trials)):
                self.shelf.clear()
            if self._table is not None and self._table.source is not table_of(trials):
                self._table, self._is_pointing = None, False
        self._publish()

    def open(self, analysis: Analysis) -> None:
        """Replace the table, the trials and every setting."""
        self._table, self._is_pointing = None, False
        self.shelf.clear()
        self.update(trials=analysis.trials, **settings_of(analysis))

    def read(self, source: Source, *, fresh: bool = False) -> None:
        """Put a table on the page. It stays there even if it cannot be read, so nothing typed is lost.

        ``fresh`` says that it is another table, not an edit of the last one.
        """
        self._table, self._is_pointing = TableView.of(source), self._is_pointing and not fresh
        try:
            reading = self._table.read()
        except InputError as error:
            if fresh:
                self._analysis = changed(self._analysis, **_ABOUT_ONE_TABLE)
            self.fail(error)
            return
        trials = reading.trials
        self._reading = trials, reading
        settings: dict[str, Any] = (
            {"accept": confirmations_of(self._analysis), "planned": self._analysis.planned}
            | self._before_preset
            | (_ABOUT_ONE_TABLE if fresh else {})
        )
        weights = settings.get("weights", self._analysis.weights)
        same_rows = not fresh and len(trials) == len(real(self._analysis.trials))
        if same_rows and not isinstance(weights, str) and len(weights) == len(trials):
            settings = settings | {"weights": weights}  # a renamed trial keeps its weight
        if same_rows and len(self._analysis.best_of or ()) == len(trials):
            settings = {"best_of": self._analysis.best_of} | settings
        if trials.measure != real(self._analysis.trials).measure:
            settings = settings | ({"margin": None} if "margin" in settings else {})
        self.update(trials=trials, **fitting(trials, settings))

    def load(self, source: Source, *, as_one: bool = False) -> None:
        """Another table. If it holds several outcomes, their overview comes before it."""
        with self.at_once():
            self.shelf.clear()
            self.read(source, fresh=True)
            if not as_one and self.table.opens_on_outcomes:
                self.split()

    def split(self) -> None:
        self._split(self.table.outcomes)

    def split_doses(self) -> None:
        """To test them all, sharing the level."""
        self._split(self.table.doses, "holm")

    def _split(self, sheets: dict[str, Source], rule: str | None = None) -> None:
        settings = {
            name: value for name, value in settings_of(self._analysis).items() if name not in _ABOUT_ONE_TABLE
        }
        settings |= {} if isinstance(settings["weights"], str) else {"weights": "equal"}
        results = {
            name: result_of(sheet, partial(fitting, settings=settings)) for name, sheet in sheets.items()
        }
        if results:
            with self.at_once():
                outcomes = Outcomes(results, self._analysis.alpha, rule, tuple(results) if rule else ())
                self.shelf.attach(SavedOutcomes(outcomes, whole=self.table.source), in_overview=True)

    def snapshot(self) -> tuple[Any, ...]:
        return self._analysis, self._problem, self._table, self._before_preset, self._is_pointing

    def resume(self, snapshot: tuple[Any, ...], alpha: float | None = None) -> None:
        """By default at the present level, which all outcomes share."""
        alpha, self._reset_note = alpha or self._analysis.alpha, ""
        self._analysis, self._problem, self._table, self._before_preset, self._is_pointing = snapshot
        self.set_level(alpha)

    def set_level(self, alpha: float) -> None:
        if alpha != self._analysis.alpha:
            self._analysis = changed(self._analysis, alpha=alpha)
        self._publish()

    def take_up(self, result: Analysis | InputError, sheet: Source | None) -> None:
        """An outcome that has not been opened before."""
        if isinstance(result, Analysis):
            self.resume((result, None, None, {}, False))
        else:
            self.resume((analyze(self._analysis.trials), result, sheet and TableView.of(sheet), {}, False))

    def fail(self, error: InputError) -> None:
        self._problem = error
        self._publish()

    def suppose(self, pvalues: tuple[float, ...]) -> None:
        """Show made-up trials under the paper's settings, until ``restore``."""
        current = {name: getattr(self._analysis, name) for name in (*_PAPER_SETTINGS, "method")}
        current["accept"] = confirmations_of(self._analysis)
        before = self._before_preset or current
        self.update(trials=made_up(pvalues, to_restore(self._analysis.trials)), **_PAPER_SETTINGS)
        self._before_preset = before

    def restore(self) -> None:
        self.update(trials=real(self._analysis.trials), **self._before_preset)

    @contextmanager
    def at_once(self) -> Iterator[None]:
        """Make any number of changes, and tell the views once."""
        self._holds += 1
        try:
            yield
        finally:
            self._holds -= 1
            self._publish()

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        before, shelf = (self._analysis, self._problem, self._table), dict(vars(self.shelf))
        try:
            yield
        except InputError:
            self._analysis, self._problem, self._table = before
            vars(self.shelf).update(shelf)
            self._publish()
            raise

    def _unfit(self, trials: Trials) -> dict[str, Any]:
        """The defaults for those settings that cannot apply to these trials."""
        now = self._analysis
        defaults: dict[str, Any] = {}
        if trials.se is None:
            defaults = {"use": "reported", "heterogeneity": "none"}
        if now.use == SMALL_SAMPLE and not is_offered(trials):
            defaults["use"] = "reported"
        if trials.se is None or trials.measure != now.trials.measure:
            defaults["margin"] = None
        if len(trials) < workings(now).method.fewest_trials:
            defaults["method"] = HARMONIC.name
        if len(trials) > workings(now).method.most_weighted_trials:
            defaults["weights"] = "equal"
        if now.best_of and trials.names != now.trials.names:
            known = dict(zip(now.trials.names, now.best_of, strict=True))
            defaults["best_of"] = check_best_of([known.get(name, 1) for name in trials.names], trials.names)
        own_weights = not isinstance(now.weights, str)
        if trials.names != now.trials.names if own_weights else trials.se is None:
            defaults["weights"] = "equal"
        return {name: value for name, value in defaults.items() if getattr(now, name) != value}

    def _publish(self) -> None:
        if self._holds:
            return
        self._listeners = [held for held in self._listeners if held() is not None]
        for listener in filter(None, [held() for held in self._listeners]):
            listener()
