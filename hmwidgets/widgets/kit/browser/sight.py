"""The parts of a panel that no one sees. While a slider moves, they stay as they were."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from ....report.markup import Content, Html, join, tag
from .pacing import PACING, Work
from .panel import Action, Panel

Made = TypeVar("Made")
_Kept = dict[str, tuple[Any, dict[str, Action]]]  # by part: what it showed, and what its controls do


class Sight:
    def __init__(self, panel: Callable[[], Panel], redraw: Work) -> None:
        self._panel, self._redraw = panel, redraw
        self._before: _Kept = {}
        self._now: _Kept | None = None

    @contextmanager
    def drawing(self) -> Iterator[None]:
        """Only a drawing of the panel waits: whoever else asks for a part gets it as it is now."""
        now: _Kept = {}
        self._now = now
        try:
            yield
        finally:
            self._before, self._now = now, None

    def _waits(self, part: str) -> bool:
        """Whether the part was drawn before, and can stay so until the slider stops."""
        if self._now is None or not PACING.is_sliding:
            return False
        panel = self._panel()
        made, actions = self._before.get(part, (None, {}))
        return made is not None and part in panel.unseen and panel.acting not in actions

    def unless_unseen(self, part: str, make: Callable[[], Made]) -> Made:
        """Return ``make()``, or what it last gave if the part waits."""
        if (now := self._now) is None:
            return make()
        panel = self._panel()
        if self._waits(part):
            made, actions = self._before[part]
            PACING.put_off(self._redraw)
            panel.actions |= actions
        else:
            others = set(panel.actions)
            made = make()
            actions = {name: action for name, action in panel.actions.items() if name not in others}
        now[part] = made, actions
        return made

    def part(self, name: str, make: Callable[[], Content]) -> Html:
        """Markup that the browser watches. It is unseen when scrolled away, or in a fold that is shut.

        While it waits it is sent empty, and ``patch.js`` leaves what it held.
        """
        waits = self._waits(name)
        content = self.unless_unseen(name, lambda: join(make()))
        return tag("div", None if waits else content, data_part=name, data_waits=waits)
