"""Sends all that a slider step changes on one page in a single message.

The browser then draws the picture and the verdict in the same frame, so they never disagree.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, ClassVar
from uuid import uuid4

from anywidget import AnyWidget
from traitlets import Dict, Unicode

from .pacing import PACING


class PagePart(AnyWidget):
    """A widget that is shown together with the others that have the same number for their ``page``."""

    _carrier: ClassVar[PagePart | None] = None  # the part whose slider is making a step

    key = Unicode().tag(sync=True)
    changes_of_others = Dict().tag(sync=True)  # in the last step, by each part's key

    def __init__(self, page: int) -> None:
        super().__init__(key=uuid4().hex)
        self._page = page
        self._held_message = ExitStack()

    @contextmanager
    def carrying(self) -> Iterator[None]:
        """Answer a step in one message, which also holds what changes in the page's other parts."""
        self._send_held_message()
        with self.hold_sync():
            self.changes_of_others = {}
            PagePart._carrier = self
            try:
                yield
            finally:
                PagePart._carrier = None

    def change(self, **values: Any) -> None:
        """Set these traits, and have them sent with the step that is under way, if there is one."""
        changes = {name: value for name, value in values.items() if value != getattr(self, name)}
        if not changes:
            return
        carrier = PagePart._carrier
        if carrier is not None and carrier is not self and carrier._page == self._page:  # noqa: SLF001
            self._hand_to(carrier, changes)
        else:
            self._send_held_message()
            PACING.send_with_step(self)
        with self.hold_sync():
            for name, value in changes.items():
                setattr(self, name, value)

    def _hand_to(self, carrier: PagePart, changes: dict[str, Any]) -> None:
        earlier = carrier.changes_of_others.get(self.key, {})
        carrier.changes_of_others = carrier.changes_of_others | {self.key: earlier | changes}
        # Its own message follows when the slider stops, for any other window on this kernel.
        self._held_message.enter_context(self.hold_sync())
        PACING.put_off(self._send_held_message)

    def _send_held_message(self) -> None:
        self._held_message.close()
