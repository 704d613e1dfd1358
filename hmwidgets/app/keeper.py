"""Opens a page on its link or on what the tab has kept, and hands the tab every change to keep."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Callable
from typing import Any

from traitlets import Bool, Unicode

from ..core import resources
from ..core.checks import InputError
from ..data import saved, saved_shape
from ..widgets.kit.browser.page_part import PagePart
from ..widgets.kit.browser.scripts import script
from ..widgets.kit.views.frame import frame_of
from ..widgets.kit.views.widget import BaseWidget
from ..work.saving import Bulky
from ..work.value import Work
from . import tab

_RESTORED = "Your analysis was brought back from this browser tab."


def _packed(content: Any) -> str:
    return base64.b64encode(zlib.compress(json.dumps(content).encode(), 3)).decode()


def _unpacked(text: str) -> Any:
    return saved_shape.parse_json(
        zlib.decompressobj().decompress(base64.b64decode(text), saved.MAX_SAVED_BYTES)
    )


class Keeper(PagePart):
    _esm = script() + resources.text_of(__package__, "keeper.js")

    data = Unicode("").tag(sync=True)  # both are empty while the page is as it started
    choices = Unicode("").tag(sync=True)
    notice = Unicode("").tag(sync=True)
    is_open = Bool(False).tag(sync=True)

    def __init__(self, view: BaseWidget, after_link: Callable[[], None] = lambda: None) -> None:
        super().__init__(frame_of(view).owner)
        self._after_link = after_link
        self._frame = frame_of(view)
        self._bulky: list[Bulky] = []
        self._packed_data = ""
        self._start, self._last = self._frame.store.work, self._frame.store.work
        self._frame.store.watch(self._keep)
        self.on_msg(self._receive)

    def _snapshot(self, work: Work) -> tuple[str, str]:
        """The data are empty if the table on the page cannot be kept."""
        taken = tab.snapshot(work, self._frame.owner)
        if list(map(id, taken.bulky)) != list(map(id, self._bulky)):
            data = tab.data_to_json(taken.bulky)
            self._bulky = taken.bulky
            self._packed_data = "" if None in data[: taken.needed] else _packed(data)
        return self._packed_data, _packed(taken.choices)

    def _keep(self) -> None:
        if (work := self._frame.store.work) is self._last:
            return
        self._last, is_started_again = work, work.file is self._start.file
        data, choices = ("", "") if work == self._start else self._snapshot(work)
        if is_started_again and not data:
            choices = ""  # a first table that is too large to keep is there after a reload all the same
        is_as_at_the_start = is_started_again and work.views == self._start.views
        self.change(data=data, choices=choices, notice="" if is_as_at_the_start else self.notice)

    def _receive(self, _: Any, message: dict[str, Any], buffers: Any) -> None:
        with self.hold_sync():
            if not self.is_open:
                self._open(str(message.get("link", "")), message.get("kept"))
                self.is_open = True

    def _open(self, link: str, kept: Any) -> None:
        store = self._frame.store
        if link:
            self._frame.panel.act("link", link)
            store.start_here()
            self._after_link()
            self._start = self._last = store.work
            self.data = self.choices = ""
        try:
            if kept:
                data, choices = map(_unpacked, kept)
                tab.restore(self._frame, data, choices)
                self.notice = _RESTORED
        except (ValueError, TypeError, LookupError, AttributeError, zlib.error) as error:
            reason = error if isinstance(error, InputError) else "It is damaged."
            self.notice = f"Your analysis could not be brought back, so this is not its result. {reason}"
