"""All of a step's changes in one message, so that the browser draws once and not after each.

Once a page has a courier it carries every change to a ``Carried`` widget, so none can overtake another.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

from anywidget import AnyWidget
from ipywidgets import Widget

from .scripts import script

_SHORT = 500


class Courier(AnyWidget):
    """It needs no view. It goes on duty when its browser end reports, which only a Voilà page's does."""

    _esm = script("courier.js")
    on_duty: ClassVar[Courier | None] = None

    def __init__(self) -> None:
        super().__init__()
        self.is_gathering = False
        self._changes: list[dict[str, Any]] = []
        self._texts: list[bytes] = []
        self.on_msg(self._report_for_duty)

    def _report_for_duty(self, *_: Any) -> None:
        Courier.on_duty = self

    def carry(self, model_id: str, state: dict[str, Any]) -> None:
        """Markup goes as bytes, which no one on the way has to escape, sign or parse."""
        texts = [name for name, value in state.items() if isinstance(value, str) and len(value) > _SHORT]
        self._texts += [state.pop(name).encode(errors="replace") for name in texts]
        self._changes.append({"id": model_id, "state": state, "texts": texts})
        if not self.is_gathering:
            self.deliver()

    def deliver(self) -> None:
        changes, texts, self._changes, self._texts = self._changes, self._texts, [], []
        if changes:
            self.send({"changes": changes}, texts)


class Carried(Widget):
    """Its state must hold no binary data."""

    def send_state(self, key: Any = None) -> None:
        if Courier.on_duty is None or self.comm is None:
            super().send_state(key)
        elif state := self.get_state(key):
            Courier.on_duty.carry(self.model_id, state)


@contextmanager
def together() -> Iterator[None]:
    courier = Courier.on_duty
    if courier is None or courier.is_gathering:
        yield
        return
    courier.is_gathering = True
    try:
        yield
    finally:
        courier.is_gathering = False
        courier.deliver()
