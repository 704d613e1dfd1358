"""The half of an explorer that its author writes, and what the author may call."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar, TypeVar

from ....core import checks
from ....core.analysis import Analysis, workings
from ....core.checks import InputError
from ....core.libraries import why_not_bqplot
from ....core.settings import SETTINGS
from ....core.trials import Trials
from ....report.markup import Content
from ....work import parts
from ..state.state import READING_OPTIONS
from ..state.traits import (
    Derived,
    Level,
    Limits,
    MaybeWord,
    Word,
    Words,
    derived_traits,
    limits,
    shared,
    text,
)
from ..views.frame import Option, Setting, frame_of
from ..views.widget import BaseWidget
from .settings import Labelled
from .ui import Ui
from .view import Drag, View

Kept = TypeVar("Kept")

RENDERERS = ("bqplot", "svg")
_BUTTONS = ("restore", "standard", "own_weights", "watch", "download")  # controls that are no setting
_SECTIONS = ("title", "sentence", "plot", "legend", "details", "controls")
_KEYWORDS_AND_FIELDS_OF_LINKS = ("trials", "data", "p", "example", "what_if", *SETTINGS, *READING_OPTIONS)


def usual_renderer(widget: BaseWidget) -> str:
    return "svg" if frame_of(widget).in_app or why_not_bqplot() else "bqplot"


def check_renderer(name: str, value: Any) -> str:
    if checks.choice(name, value, RENDERERS) == "bqplot" and why_not_bqplot():
        raise InputError(f"Drawing with bqplot needs {why_not_bqplot()}.", name)
    return value


class Parts(Setting):
    """The trait ``parts``, which lists the sections and controls to show. ``optional`` names further ones."""

    def __init__(self, *optional: str) -> None:
        super().__init__(_SECTIONS, lambda _, parts: parts)
        self._optional = optional

    def set(self, obj: Any, value: Any) -> None:
        parts = tuple(value) if isinstance(value, list | tuple) and value else (value,)
        known = [
            *_SECTIONS,
            *(name for name in derived_traits(obj) if name not in ("parts", "methods")),
            *_BUTTONS,
            *self._optional,
        ]
        sliders = [f"p{index + 1}" for index in range(len(obj.pvalues))] if "pvalues" in known else []
        super().set(obj, tuple(checks.choice("parts", part, [*known, *sliders]) for part in parts))


class Declaration(BaseWidget):
    """What the author of an explorer may declare and call. ``Explorer`` documents these names."""

    name: ClassVar[str] = ""
    heading: ClassVar[str] = ""
    introduction: ClassVar[str] = ""
    how_to_read: ClassVar[str | None] = None
    is_about_verdict: ClassVar[bool] = True
    describes_side_effects: ClassVar[bool] = False
    ignores: ClassVar[tuple[str, ...]] = ("level",)

    alpha: Level = shared("alpha")
    parts: Words = Parts()
    renderer: Word = Option(usual_renderer, check_renderer)
    title: MaybeWord = Option(None, text)
    height: Derived[int | None, int | None] = Option(None, partial(checks.whole, low=100, high=2000))
    xlim: Limits = Option(None, limits)
    ylim: Limits = Option(None, limits)
    vary: Derived[Any, Any] = Option(None, lambda _, sliders: sliders)  # it is checked when it is recorded

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.name = cls.name or ("" if cls.__module__.startswith("hmwidgets.") else cls.__name__.lower())
        for name, member in vars(cls).items():
            is_taken = name in _KEYWORDS_AND_FIELDS_OF_LINKS or any(
                hasattr(base, name) and not isinstance(getattr(base, name), Labelled)
                for base in cls.__bases__
            )
            if isinstance(member, Labelled) and is_taken:
                raise InputError(
                    f"Every explorer has “{name}” already. Give your setting another name.", name
                )

    # What the author writes

    def view(self, analysis: Analysis) -> View:
        """Say what to show for this ``analysis``. An ``InputError`` is shown in place of the picture."""
        raise InputError(f"{type(self).__name__} needs a method view(self, analysis) that returns a View.")

    def controls(self) -> Content:
        """Make the controls. By default there is one for each ``Slider``, ``Choice`` and ``Switch``."""
        members = {
            name: member for base in reversed(type(self).__mro__) for name, member in vars(base).items()
        }
        return [member.control(self.ui) for member in members.values() if isinstance(member, Labelled)]

    def more_controls(self) -> Content:
        """Make the rarer controls, which stand under everything else."""
        return None

    def default_trials(self) -> Trials | None:
        """Give the trials to show if the user gives none. None stands for the example."""
        return None

    def numbers(self) -> Any:
        """Give the table for ``to_dataframe``. None stands for that of the view."""
        return None

    def downloads(self) -> Mapping[str, Any]:
        """Give the tables to download by name, if they are not just that of ``to_dataframe``."""
        return {}

    def drags(self) -> Sequence[Drag | None]:
        """Say for each plot what dragging its points does, if anything."""
        return ()

    @property
    def needs_trials(self) -> bool:
        """False for an explorer that is about no given trials."""
        return True

    @property
    def arrangement(self) -> str:
        """Where its controls stand: ``"beside"`` the plots, ``"beside-with-key"``, or ``"below"`` them.

        ``"stacked"`` also puts the plots under each other, and ``"compact"`` has no heading, plots or folds.
        """
        return "beside"

    # What the author may call

    @property
    def analysis(self) -> Analysis:
        """The analysis that ``view`` gets. While a table cannot be read, it is the last one made."""
        return self._store.latest

    @property
    def ui(self) -> Ui:
        """Makes controls, folds and keys."""
        return self._ui

    @property
    def has_own_marks(self) -> bool:
        """Whether a program has asked for its ``figures``, and may draw on them."""
        return self._frame.is_lent

    def is_set(self, name: str) -> bool:
        """Say whether the setting with this ``name`` was given a value, and no longer follows its default."""
        return name in self._frame.chosen or name in self._frame.defaults

    def pin(self, name: str) -> None:
        """Keep the setting with this ``name`` at the value that it has, though its default may move."""
        self._frame.keep(name, getattr(self, name))

    def unset(self, name: str) -> None:
        """Let the setting with this ``name`` follow its default again."""
        self._frame.take_settings({key: value for key, value in self._frame.chosen.items() if key != name})

    def move_trials(self, pvalues: Mapping[int, float]) -> None:
        """Give trials other one-sided ``pvalues``, by their positions, as a what-if."""
        steps = workings(self._store.latest)
        trials = self.state.trials
        for index, p in pvalues.items():
            trials = steps.with_pvalue(index, checks.number("p", p, 0, 1), trials)
        self.state.trials = trials

    def suppose(self, pvalues: Sequence[float] | None = None, **settings: Any) -> None:
        """Change ``settings`` of the state or of the explorer, until ``state.restore()``.

        ``pvalues`` first puts made-up trials, under the paper's settings, in place of the state's.
        """
        with self._store.transaction():
            if pvalues is not None:
                self._store.change_part(parts.supposing, tuple(pvalues))
            for name, value in settings.items():
                if name in SETTINGS:
                    self._store.change_part(parts.trying, **{name: value})
                else:
                    self._frame.suppose(name, value)

    def steady(self, name: str, make: Callable[[], Kept]) -> Kept:
        """Return ``make()``, but while a point is dragged, what it last gave under this ``name``.

        An axis that followed the point would run away from the hand.
        """
        kept = self._frame.steady
        if name not in kept or not self._frame.is_dragged():
            kept[name] = make()
        return kept[name]

    @property
    def _key(self) -> str:  # type: ignore[override]
        return self.name

    def _default_trials(self) -> Trials | None:
        return self.default_trials()
