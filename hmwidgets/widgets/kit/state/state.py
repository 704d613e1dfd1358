"""The one state that linked widgets share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypedDict, Unpack

from numpy.typing import ArrayLike
from traitlets import All, HasTraits

from ....core.analysis import Analysis, analyze
from ....core.checks import InputError
from ....core.outcomes import Outcomes
from ....core.trials import Trials
from ....data.examples import example
from ....data.saved_files import SavedOutcomes
from ..browser.pacing import TURN
from .store import Store
from .traits import (
    Announcer,
    Derived,
    Level,
    MaybeNumber,
    MaybeWord,
    Number,
    Weights,
    Word,
    Words,
    observable,
)


def _of_analysis(name: str) -> Derived:
    return Derived(
        lambda state: getattr(store_of(state).latest, name),
        lambda state, value: state.update(**{name: value}),
    )


class Settings(TypedDict, total=False):
    method: str
    weights: ArrayLike
    alpha: float | str
    level: float
    use: str
    heterogeneity: str
    margin: float | None
    accept: Iterable[str]
    best_of: ArrayLike | None
    planned: bool


class Changes(Settings, total=False):
    trials: Any


class State(HasTraits):
    """The ``trials`` and the ``settings`` of ``analyze``, as observable traits. Widgets given one state are
    linked.

    A value that does not fit raises ``InputError`` and changes nothing.

    Examples
    --------
    >>> state = State(weights="precision")
    >>> round(state.analysis.pvalue, 5)
    0.00034
    """

    trials: Derived[Trials, Any] = _of_analysis("trials")
    method: Word = _of_analysis("method")
    weights: Weights = _of_analysis("weights")
    alpha: Level = _of_analysis("alpha")
    level: Number = _of_analysis("level")
    use: Word = _of_analysis("use")
    heterogeneity: Word = _of_analysis("heterogeneity")
    margin: MaybeNumber = _of_analysis("margin")
    accept: Words = _of_analysis("accept")
    best_of: Derived[tuple[int, ...] | None, ArrayLike | None] = _of_analysis("best_of")
    planned: Derived[bool, bool] = _of_analysis("planned")
    outcome: MaybeWord = Derived(
        lambda state: None if store_of(state).shelf.in_overview else store_of(state).shelf.opened,
        lambda state, name: store_of(state).shelf.open(name),
    )

    def __init__(
        self, trials: Trials | Analysis | Outcomes | Any = None, **settings: Unpack[Settings]
    ) -> None:
        super().__init__()
        start = example("carvedilol") if trials is None or isinstance(trials, Outcomes) else trials
        self._store = Store(start if isinstance(start, Analysis) else analyze(start))
        self._announcer = Announcer(self)
        self._store.subscribe(self._announcer.announce)
        if isinstance(trials, Outcomes):
            self._store.shelf.show(SavedOutcomes(trials))
        self.update(**settings)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy has the trials, settings and outcomes, but no observers and no widgets."""
        outcomes = self._store.shelf.saved({})
        return _restored, (outcomes or self.analysis,)

    def observe(self, handler: Callable[..., Any], names: Any = All, type: Any = "change") -> None:
        """Call ``handler`` when a setting or number in ``names`` changes; ``type`` is as in traitlets."""
        self._announcer.watch(names)
        super().observe(handler, names, type)

    @observable
    def analysis(self) -> Analysis:
        """The current result. It raises while the table on the page cannot be read."""
        if self._store.problem is not None:
            raise InputError(f"There is no result until the table can be read. {self._store.problem}")
        return self._store.latest

    @observable
    def outcomes(self) -> Outcomes | None:
        """All outcomes as they are now, if there are several. ``outcome`` names the one that is open."""
        return self._store.shelf.outcomes

    def update(self, **changes: Unpack[Changes]) -> None:
        """Make several ``changes`` at once. New trials reset the settings that no longer fit them."""
        with TURN:
            self._store.update(**changes)

    def restore(self) -> None:
        """Undo every what-if change, and the settings that a preset brought with it."""
        with TURN:
            self._store.restore()


def _restored(kept: Analysis | SavedOutcomes) -> State:
    if isinstance(kept, Analysis):
        return State(kept)
    state = State()
    store_of(state).shelf.show(kept)
    return state


def store_of(state: State) -> Store:
    """What a state keeps, for the package's own widgets."""
    return state._store  # noqa: SLF001
