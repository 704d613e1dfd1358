"""What every widget shares: a state, a panel, and one redraw for each change."""

from __future__ import annotations

from typing import Any

import ipywidgets

from ...core import checks
from ...core.analysis import SETTINGS, Analysis
from ...core.checks import InputError
from ...core.trials import Trials
from ...report.markup import Content
from .controls import Controls
from .frame import Frame
from .panel import Panel
from .state import State, store_of
from .traits import derived_traits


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
        self._state = state or State(self._default_trials() if trials is None else trials)
        self._store = store_of(self._state)
        self._frame = Frame(self, self._store, self._render, in_sight=not hidden)
        if for_state := {name: settings.pop(name) for name in SETTINGS if name in settings}:
            self._state.update(**for_state)
        # Settings first: they say which trial a p-value is meant for.
        for name in sorted(settings, key=lambda name: name not in self._frame.settings):
            setattr(self, name, settings[name])
        self._panel = self._frame.panel = Panel(self._frame.redrawing)
        self._controls = Controls(self._panel, self)
        super().__init__(_dom_classes=["hm", "hm-view"])
        self.children = self._build()
        self._store.subscribe(self._state_changed)
        self._frame.start()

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

    def _state_changed(self) -> None:
        self._frame.refresh()

    def close(self) -> None:
        if getattr(self, "comm", None) is not None:
            self._store.unsubscribe(self._state_changed)
            for widget in (self._panel.layout, self._panel, self.layout):
                widget.close()
            super().close()

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={getattr(self, name)!r}" for name in derived_traits(self))
        return f"{type(self).__name__}({settings})"
