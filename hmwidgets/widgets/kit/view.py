"""What every widget shares: a state, a panel, and one redraw for each change."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets

from ...core import checks
from ...core.analysis import SETTINGS, Analysis
from ...core.checks import InputError
from ...core.trials import Trials
from ...report.markup import Content, join, tag
from .controls import Controls
from .panel import Panel
from .state import State
from .traits import announce, derived_traits, own_settings

_SILENT = (
    "The calculation is not answering, so the numbers here may be out of date. "
    "What you typed is still here to copy."
)


class View(ipywidgets.VBox):
    """A subclass renders itself as HTML in ``_render``, and may put other widgets beside its panel."""

    def __init__(
        self, trials: Trials | Analysis | None = None, *, state: State | None = None, **settings: Any
    ) -> None:
        if state is not None and (trials is not None or not isinstance(state, State)):
            raise InputError(
                "Give either trials or state=State(...), which holds trials of its own.", "state"
            )
        own, hidden = derived_traits(self), settings.pop("_hidden", False)
        for name in settings:
            checks.choice("A keyword", name, list(dict.fromkeys([*own, *SETTINGS])))
        self._chosen: dict[str, Any] = {}
        self._holds, self._in_sight = 1, not hidden
        self._state = state or State(self._default_trials() if trials is None else trials)
        self._dataset = self._identity()
        if for_state := {name: settings.pop(name) for name in SETTINGS if name in settings}:
            self._state.update(**for_state)
        # Settings first: they say which trial a p-value is meant for.
        for name in sorted(settings, key=lambda name: name not in own_settings(self)):
            setattr(self, name, settings[name])
        self._panel = Panel(self._redrawing)
        self._controls = Controls(self._panel, self)
        super().__init__(_dom_classes=["hm", "hm-view"])
        self.children = self._build()
        self._state.observe(self._state_changed, "_revision")
        self._holds = 0
        self._refresh()

    @property
    def state(self) -> State:
        """Pass it as ``state=`` to link another widget to this one."""
        return self._state

    def _default_trials(self) -> Trials | None:
        return None

    def _build(self) -> list[ipywidgets.Widget]:
        return [self._panel]

    def _render(self) -> Content:
        raise NotImplementedError

    def _identity(self) -> tuple[Any, ...]:
        return self._state.trials.names, self._state.trials.measure

    def _state_changed(self, _: Any) -> None:
        if self._dataset != self._identity():
            self._dataset = self._identity()
            for name, setting in own_settings(self).items():
                if setting.about_data:
                    self._chosen.pop(name, None)
        self._refresh()

    @contextmanager
    def _redrawing(self) -> Iterator[None]:
        """Make any number of changes, and draw once."""
        self._holds += 1
        try:
            yield
        finally:
            self._holds -= 1
            self._refresh()

    def _refresh(self) -> None:
        if self._holds:
            return
        if self._in_sight:
            self._panel.actions = {}
            self._panel.html = join(self._render(), tag("p.hm-silence", _SILENT, role="alert"))
        announce(self)

    def _take_settings(self, settings: dict[str, Any]) -> None:
        """Replace all of the widget's own settings, or none of them."""
        own = list(own_settings(self))
        before, self._chosen = self._chosen, {}
        with self._redrawing():
            try:
                for name in sorted(
                    settings, key=lambda name: own.index(checks.choice("A setting", name, own))
                ):
                    setattr(self, name, settings[name])
            except InputError:
                self._chosen = before
                raise

    def close(self) -> None:
        if getattr(self, "comm", None) is not None:
            self._state.unobserve(self._state_changed, "_revision")
            for widget in (self._panel.layout, self._panel, self.layout):
                widget.close()
            super().close()

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={getattr(self, name)!r}" for name in derived_traits(self))
        return f"{type(self).__name__}({settings})"
