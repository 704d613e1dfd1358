"""The one state that linked widgets share."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from traitlets import HasTraits, Int

from ...core import checks
from ...core.analysis import SETTINGS, Analysis, analyze, changed
from ...core.checks import InputError
from ...core.levels import TWO_TRIALS
from ...core.trials import Trials, made_up, real, to_restore
from ...data.columns.layout import Layout
from ...data.examples import example
from ...data.interpret import interpret
from ...data.origin import table_of
from ...data.reader import source_of
from ...data.source import Source
from .traits import Derived, announce


def _of_analysis(name: str) -> Derived:
    return Derived(
        lambda state: getattr(state._analysis, name), lambda state, value: state.update(**{name: value})
    )


class State(HasTraits):
    """Trials and the settings of ``analyze``, as observable traits. Widgets given one state are linked.

    A value that does not fit raises ``InputError`` and changes nothing.

    Examples
    --------
    >>> state = State(weights="precision")
    >>> round(state.analysis.pvalue, 5)
    0.00034
    """

    trials = _of_analysis("trials")
    method = _of_analysis("method")
    weights = _of_analysis("weights")
    alpha = _of_analysis("alpha")
    level = _of_analysis("level")
    use = _of_analysis("use")
    heterogeneity = _of_analysis("heterogeneity")

    _revision = Int(0)

    def __init__(self, trials: Trials | Analysis | None = None, **settings: Any) -> None:
        super().__init__()
        start = example("carvedilol") if trials is None else trials
        self._analysis = start if isinstance(start, Analysis) else analyze(start)
        self._problem: InputError | None = None
        self._layout: Layout | None = None  # the table on the page, which may not be readable yet
        self._reset_note = ""
        self._before_preset: dict[str, Any] = {}
        self.update(**settings)

    @property
    def analysis(self) -> Analysis:
        """The current result. It raises while the table on the page cannot be read."""
        if self._problem is not None:
            raise InputError(f"There is no result until the table can be read. {self._problem}")
        return self._analysis

    def update(self, **changes: Any) -> None:
        """Change several things at once. New trials reset the settings that no longer fit them."""
        for name in changes:
            checks.choice("A setting", name, ("trials", *SETTINGS))
        trials, old = changes.get("trials", self.trials), self.trials
        resets = self._unfit(trials) if isinstance(trials, Trials) else {}
        resets = {name: value for name, value in resets.items() if name not in changes}
        self._analysis = changed(self._analysis, **resets, **changes)
        if resets or changes.keys() - {"trials"}:
            names = checks.listing([f"{name} is now {value!r}" for name, value in resets.items()])
            self._reset_note = names and f"Check the settings: to suit these trials, {names}."
        if "trials" in changes and (real(trials) is not real(old) or trials.original is None):
            self._problem, self._before_preset = None, {}
            if self._layout is not None and self._layout.source is not table_of(trials):
                self._layout = None
        self._publish()

    def restore(self) -> None:
        """Undo every what-if change, and the settings that a preset brought with it."""
        self.update(trials=real(self.trials), **self._before_preset)

    def _unfit(self, trials: Trials) -> dict[str, Any]:
        unfit: dict[str, Any] = {}
        if trials.se is None:
            unfit = {"use": "reported", "heterogeneity": "none"}
        if trials.se is None if isinstance(self.weights, str) else trials.names != self.trials.names:
            unfit["weights"] = "equal"
        return {name: value for name, value in unfit.items() if getattr(self, name) != value}

    def _publish(self) -> None:
        self._revision += 1
        announce(self)

    def _suppose(self, pvalues: tuple[float, ...]) -> None:
        """Show made-up trials under the paper's settings, until ``restore``."""
        paper = {"alpha": TWO_TRIALS, "weights": "equal", "use": "reported", "heterogeneity": "none"}
        before = self._before_preset or {name: getattr(self, name) for name in (*paper, "method")}
        self.update(trials=made_up(pvalues, to_restore(self.trials)), **paper)
        self._before_preset = before

    @property
    def _table(self) -> Layout:
        if self._layout is None:
            self._layout = Layout(source_of(self.trials))
        return self._layout

    def _read(self, source: Source, *, fresh: bool = False) -> None:
        """Put a table on the page. It stays there even if it cannot be read, so nothing typed is lost."""
        self._layout = Layout(source)
        try:
            trials = interpret(self._layout)
        except InputError as error:
            self._fail(error)
            return
        settings = self._before_preset
        weights = settings.get("weights", self.weights)
        if (
            not isinstance(weights, str)
            and not fresh
            and len(weights) == len(trials) == len(real(self.trials))
        ):
            settings = settings | {"weights": weights}  # a renamed trial keeps its weight
        self.update(
            trials=trials,
            **{name: value for name, value in settings.items() if self._fits(trials, name, value)},
        )

    def _fits(self, trials: Trials, name: str, value: Any) -> bool:
        try:
            analyze(trials, **{name: value})
        except InputError:
            return False
        return True

    def _fail(self, error: InputError) -> None:
        self._problem = error
        self._publish()

    @contextmanager
    def _all_or_nothing(self) -> Iterator[None]:
        before = self._analysis, self._problem, self._layout
        try:
            yield
        except InputError:
            self._analysis, self._problem, self._layout = before
            self._publish()
            raise
