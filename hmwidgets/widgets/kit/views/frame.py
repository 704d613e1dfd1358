"""A view's working parts: its panel, the settings chosen for it, and when it is drawn."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ....core import checks
from ....core.checks import InputError
from ....data.saved import Saved
from ....data.saved_files import SavedOutcomes
from ....report.markup import Content, join, tag
from ....report.words.glossary import explained
from ..browser.pacing import PACING, TURN
from ..browser.panel import Panel
from ..browser.sight import Sight
from ..state.store import Store
from ..state.traits import Announcer, Derived, derived_traits

_SILENT = (
    "The calculation is not answering, so the numbers here may be out of date. "
    "What you typed is still here to copy."
)


class Setting(Derived[Any, Any]):
    """A widget's own setting. Until it is chosen, a callable ``default`` lets it follow the analysis,
    or with ``follows_view`` the widget itself.

    ``check(name, value)`` returns the value to keep or raises. A setting ``about_data`` names trials or
    lies on their scale: its check takes the trials too, and other trials reset it.
    """

    def __init__(
        self, default: Any, check: Callable[..., Any], *, about_data: bool = False, follows_view: bool = False
    ) -> None:
        super().__init__(self._chosen_or_default, self._choose)
        self.follows_view = follows_view
        self._fallback, self._check, self.about_data = default, check, about_data

    def usual(self, if_it_follows: Any) -> Any:
        return if_it_follows if callable(self._fallback) else self._fallback

    def _chosen_or_default(self, view: Any) -> Any:
        frame = frame_of(view)
        if self.name in frame.chosen:
            return frame.chosen[str(self.name)]
        if not callable(self._fallback):
            return self._fallback
        return self._fallback(view if self.follows_view else frame.store.latest)

    def _choose(self, view: Any, value: Any) -> None:
        frame = frame_of(view)
        context = [frame.store.latest.trials] if self.about_data else []
        frame.choose(str(self.name), self._check(self.name, value, *context))


class Frame:
    """Nothing is drawn until ``start``, so that a view can first take its settings and build its parts."""

    panel: Panel
    outputs: Any  # its Outputs

    def __init__(
        self,
        view: Any,
        name: str,
        store: Store,
        render: Callable[[], Content],
        *,
        in_sight: bool,
        in_app: bool,
    ) -> None:
        self.view, self.name, self.store = view, name, store
        self.make_part: Callable[[str], Any] = lambda name: None  # parts are made when first needed
        self.settings = {name: t for name, t in derived_traits(view).items() if isinstance(t, Setting)}
        self.parts: dict[str, Frame] = {}  # of the explorers that this view holds, by name
        self._render, self.announcer = render, Announcer(view)
        self.sight = Sight(lambda: self.panel, self.refresh)
        self._after_drawing: Callable[[], None] | None = None
        self._chosen: dict[str, Any] = {}
        self._holds, self._in_sight, self._in_app = 1, in_sight, in_app
        self.has_host = not in_sight  # only a dashboard starts a view out of sight
        self._dataset = self._identity()
        if in_app:
            self.announcer.mute()

    @property
    def chosen(self) -> Mapping[str, Any]:
        """The view's own settings that were chosen, and no longer follow their default."""
        return self._chosen

    @property
    def in_app(self) -> bool:
        """Whether the view is on an app page, the only place where a link to an explorer leads anywhere."""
        return self._in_app

    def start(self) -> None:
        self._holds = 0
        self.refresh()

    def follow_drawing(self, follower: Callable[[], None] | None) -> None:
        """Have it called whenever this view or one of its parts has been drawn."""
        self._after_drawing = follower
        for part in self.parts.values():
            part.follow_drawing(follower)

    def add_part(self, name: str, part: Frame) -> None:
        self.parts[name] = part
        self.follow_drawing(self._after_drawing)

    def _named(self) -> dict[str, Frame]:
        return {**self.parts, self.name: self}

    def chosen_views(self) -> dict[str, dict[str, Any]]:
        """The settings that the user chose for this view and for each of its parts."""
        return {name: dict(frame.chosen) for name, frame in sorted(self._named().items()) if frame.chosen}

    def open(self, opened: Saved | SavedOutcomes) -> None:
        """Show a saved analysis in full, or change nothing."""
        with TURN, self.store.all_or_nothing():
            if isinstance(opened, SavedOutcomes):
                self.store.shelf.show(opened)
            else:
                self.store.open(opened.analysis)
                self.take_views(opened.views)

    def take_views(self, views: Mapping[str, Mapping[str, Any]]) -> None:
        for name in views.keys() - {self.name}:
            self.make_part(name)
        for name, frame in self._named().items():
            frame.take_settings(views.get(name, {}))

    def place(self, *, in_sight: bool) -> None:
        if in_sight != self._in_sight:
            self._in_sight = in_sight
            self.refresh()

    def choose(self, name: str, checked: Any) -> None:
        self.keep(name, checked)
        self.refresh()

    def keep(self, name: str, checked: Any) -> None:
        """Fix a setting at a value that it shows already, so that it stops following its default."""
        self._chosen[name] = checked

    def reset(self, checked: Mapping[str, Any]) -> None:
        self._chosen, self._dataset = dict(checked), self._identity()

    def take_settings(self, settings: Mapping[str, Any]) -> None:
        """Replace all of the view's own settings, or none of them."""
        for name in settings:
            checks.choice("A setting", name, list(self.settings))
        before, self._chosen, self._dataset = self._chosen, {}, self._identity()
        with self.redrawing():
            try:
                for name in filter(settings.__contains__, self.settings):
                    setattr(self.view, name, settings[name])
            except InputError:
                self._chosen = before
                raise

    @contextmanager
    def redrawing(self) -> Iterator[None]:
        """Make any number of changes, and draw once."""
        with TURN:
            self._holds += 1
            try:
                yield
            finally:
                self._holds -= 1
                self.refresh()

    def refresh(self) -> None:
        with TURN:
            self._refresh()

    def _refresh(self) -> None:
        if self._dataset != self._identity():
            self._dataset = self._identity()
            self._chosen = {name: v for name, v in self._chosen.items() if not self.settings[name].about_data}
        if self._holds:
            return
        # The panel in use never waits, or its slider would jump back to the last drawn value.
        if self._in_sight and PACING.is_sliding and "panel" in self.panel.unseen and not self.panel.acting:
            PACING.put_off(self.refresh)
        elif self._in_sight:
            self.panel.actions = {}
            with self.sight.drawing():
                markup = join(self._render(), tag("p.hm-silence", _SILENT, role="alert"))
            self.panel.html = explained(markup)
            if self._after_drawing:
                PACING.after_step(self._after_drawing)
        self.announcer.announce()

    def _identity(self) -> tuple[Any, ...]:
        return self.store.latest.trials.names, self.store.latest.trials.measure


def frame_of(view: Any) -> Frame:
    """A view's working parts, for the rest of the package."""
    return view._frame  # noqa: SLF001
