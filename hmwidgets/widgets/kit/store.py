"""The trials and settings behind a page, and the only code that changes them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ...core import checks
from ...core.analysis import SETTINGS, Analysis, analyze, changed, settings_of
from ...core.checks import InputError
from ...core.levels import TWO_TRIALS
from ...core.trials import Trials, made_up, real, to_restore
from ...data.columns.layout import Layout
from ...data.interpret import interpret
from ...data.origin import table_of
from ...data.reader import source_of
from ...data.source import Source

_PAPER_SETTINGS = {"alpha": TWO_TRIALS, "weights": "equal", "use": "reported", "heterogeneity": "none"}


class Store:
    """``State`` is its public face; views use it directly."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._problem: InputError | None = None
        self._layout: Layout | None = None
        self._reset_note = ""
        self._before_preset: dict[str, Any] = {}
        self._listeners: list[Callable[[], None]] = []

    @property
    def latest(self) -> Analysis:
        """The last analysis that could be made. While there is a ``problem`` it must not be shown."""
        return self._analysis

    @property
    def problem(self) -> InputError | None:
        """Why the table on the page cannot be read, if it cannot."""
        return self._problem

    @property
    def table(self) -> Layout:
        """The table on the page, readable or not."""
        if self._layout is None:
            self._layout = Layout(source_of(self._analysis.trials))
        return self._layout

    @property
    def reset_note(self) -> str:
        """Which settings had to give way to the latest trials."""
        return self._reset_note

    def subscribe(self, listener: Callable[[], None]) -> None:
        self._listeners.append(listener)

    def unsubscribe(self, listener: Callable[[], None]) -> None:
        self._listeners.remove(listener)

    def update(self, **changes: Any) -> None:
        for name in changes:
            checks.choice("A setting", name, ("trials", *SETTINGS))
        old = self._analysis.trials
        trials = changes.get("trials", old)
        unfit = self._unfit(trials) if isinstance(trials, Trials) else {}
        resets = {name: value for name, value in unfit.items() if name not in changes}
        self._analysis = changed(self._analysis, **resets, **changes)
        if resets or changes.keys() - {"trials"}:
            names = checks.listing([f"{name} is now {value!r}" for name, value in resets.items()])
            self._reset_note = names and f"Check the settings: to suit these trials, {names}."
        is_what_if = trials.original is not None and real(trials) is real(old)
        if "trials" in changes and not is_what_if:
            self._problem, self._before_preset = None, {}
            if self._layout is not None and self._layout.source is not table_of(trials):
                self._layout = None
        self._publish()

    def open(self, analysis: Analysis) -> None:
        """Replace the table, the trials and every setting."""
        self._layout = None
        self.update(trials=analysis.trials, **settings_of(analysis))

    def read(self, source: Source, *, fresh: bool = False) -> None:
        """Put a table on the page. It stays there even if it cannot be read, so nothing typed is lost.

        ``fresh`` says that it is another table, not an edit of the last one.
        """
        self._layout = Layout(source)
        try:
            trials = interpret(self._layout)
        except InputError as error:
            self.fail(error)
            return
        settings = self._before_preset
        weights = settings.get("weights", self._analysis.weights)
        same_rows = not fresh and len(trials) == len(real(self._analysis.trials))
        if same_rows and not isinstance(weights, str) and len(weights) == len(trials):
            settings = settings | {"weights": weights}  # a renamed trial keeps its weight
        fitting = {name: value for name, value in settings.items() if _fits(trials, name, value)}
        self.update(trials=trials, **fitting)

    def fail(self, error: InputError) -> None:
        self._problem = error
        self._publish()

    def suppose(self, pvalues: tuple[float, ...]) -> None:
        """Show made-up trials under the paper's settings, until ``restore``."""
        current = {name: getattr(self._analysis, name) for name in (*_PAPER_SETTINGS, "method")}
        before = self._before_preset or current
        self.update(trials=made_up(pvalues, to_restore(self._analysis.trials)), **_PAPER_SETTINGS)
        self._before_preset = before

    def restore(self) -> None:
        self.update(trials=real(self._analysis.trials), **self._before_preset)

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        before = self._analysis, self._problem, self._layout
        try:
            yield
        except InputError:
            self._analysis, self._problem, self._layout = before
            self._publish()
            raise

    def _unfit(self, trials: Trials) -> dict[str, Any]:
        """The defaults for those settings that cannot apply to these trials."""
        now = self._analysis
        defaults: dict[str, Any] = {}
        if trials.se is None:
            defaults = {"use": "reported", "heterogeneity": "none"}
        own_weights = not isinstance(now.weights, str)
        if trials.names != now.trials.names if own_weights else trials.se is None:
            defaults["weights"] = "equal"
        return {name: value for name, value in defaults.items() if getattr(now, name) != value}

    def _publish(self) -> None:
        for listener in list(self._listeners):
            listener()


def _fits(trials: Trials, name: str, value: Any) -> bool:
    try:
        analyze(trials, **{name: value})
    except InputError:
        return False
    return True
